"""Antiderivatives by a few rules that cover the formulas of this field.

SymPy's `integrate` takes many seconds on some of these and is wrong on others. The rules here always end, and
give the same result on every machine. None means that they do not apply.
"""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp
from sympy.simplify.fu import TR8

from wearout.derivations.abstract import t
from wearout.derivations.pieces import linear_root, monomial

_DEEPEST = 7
_MOST_TERMS = 40
_HIGHEST_DEGREE = 12

Rule = Callable[[sp.Expr, int], sp.Expr | None]


@lru_cache(maxsize=4096)
def antiderivative(formula: sp.Expr, depth: int = 0) -> sp.Expr | None:
    """A function of t whose derivative is the smooth `formula`, for t > 0."""
    constant, varying = formula.as_independent(t, as_Add=False)
    if not formula.has(t):
        return formula * t
    if depth > _DEEPEST or formula.has(sp.Integral, sp.Sum, sp.Piecewise, sp.floor, sp.ceiling, sp.sign, sp.Derivative):
        return None
    for rule in _RULES:
        found = rule(varying, depth + 1)
        if found is not None:
            return constant * found
    return None


def _term_by_term(formula: sp.Expr, depth: int) -> sp.Expr | None:
    if not formula.is_Add or len(formula.args) > _MOST_TERMS:
        return None
    parts = [antiderivative(term, depth - 1) for term in formula.args]
    return None if None in parts else sp.Add(*parts)


def _power(formula: sp.Expr, depth: int) -> sp.Expr | None:
    coefficient, power = monomial(formula) or (None, None)
    if power is None:
        return None
    if power == -1:
        return coefficient * sp.log(t)
    if formula.is_Pow and formula.base != t:
        return t / formula.base * formula.base ** (formula.exp + 1) / (power + 1)
    return sp.powsimp(t * formula) / sp.expand(power + 1)


def _split_exponential(formula: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(g, q) with formula = g * exp(q)."""
    rest, exponent = sp.S.One, sp.S.Zero
    for factor in sp.Mul.make_args(formula):
        base, power = factor.as_base_exp()
        if power.has(t) and not base.has(t):
            exponent += power * sp.log(base)
        else:
            rest *= factor
    return rest, exponent


def _degree(formula: sp.Expr) -> int | None:
    if not formula.is_polynomial(t) or _has_high_power(formula):
        return None
    return int(sp.degree(formula, t)) if formula.has(t) else 0


def _has_high_power(formula: sp.Expr) -> bool:
    return any(power.base.is_Add and power.exp.is_Number and abs(power.exp) > _HIGHEST_DEGREE
               for power in formula.atoms(sp.Pow))  # fmt: skip


def _incomplete_gamma(formula: sp.Expr, depth: int) -> sp.Expr | None:
    """t**p * exp(-b * t**c)."""
    rest, exponent = _split_exponential(formula)
    front, decay = monomial(rest), monomial(-exponent)
    if front is None or decay is None or not (decay[0].is_positive and decay[1].is_positive):
        return None
    order = sp.cancel((front[1] + 1) / decay[1])
    if order.is_nonpositive or (order.is_Number and order > _HIGHEST_DEGREE):
        return None
    size = sp.powdenest(sp.expand_power_base(front[0] * decay[0] ** -order), force=True)
    return sp.powsimp(size) / decay[1] * sp.lowergamma(order, -exponent)


def _polynomial_times_exponential(formula: sp.Expr, depth: int) -> sp.Expr | None:
    """P(t) * exp(q), with q of degree 1 or a downward parabola: lower the degree of P by parts."""
    rest, exponent = _split_exponential(formula)
    degree, bend = _degree(rest), _degree(exponent)
    if degree is None or degree > _HIGHEST_DEGREE or bend not in (1, 2):
        return None
    slope, front = sp.expand(exponent.diff(t)), sp.S.Zero
    while rest != 0 and (rest.has(t) or bend == 1):
        quotient, remainder = sp.div(rest, slope, t)
        front, rest = front + quotient, sp.expand(remainder - quotient.diff(t))
    if rest == 0:
        return front * sp.exp(exponent)
    curvature, peak = -slope.diff(t) / 2, linear_root(slope)
    if not curvature.is_nonnegative or peak is None:
        return None
    argument = sp.sqrt(curvature) * (t - peak)
    # Past the peak erf is close to 1, and its differences would lose digits.
    bell = -sp.erfc(argument) if (-peak * curvature).is_nonnegative else sp.erf(argument)
    height = sp.exp(sp.expand(exponent.subs(t, peak)))
    return front * sp.exp(exponent) + rest * height * sp.sqrt(sp.pi) / (2 * sp.sqrt(curvature)) * bell


def _wave(formula: sp.Expr, depth: int) -> sp.Expr | None:
    """P(t) * exp(a*t) * sin or cos of a line, by parts."""
    waves = [factor for factor in sp.Mul.make_args(formula) if isinstance(factor, sp.sin | sp.cos)]
    if len(waves) != 1 or _degree(waves[0].args[0]) != 1:
        return None
    wave = waves[0]
    rest, exponent = _split_exponential(formula / wave)
    if _degree(rest) is None or _degree(exponent) not in (0, 1):
        return None
    growth, frequency = exponent.diff(t), wave.args[0].diff(t)
    once = sp.exp(exponent) * (growth * wave - wave.diff(t)) / (growth**2 + frequency**2)
    remainder = antiderivative(_expand(rest.diff(t) * once), depth)
    return None if remainder is None else rest * once - remainder


def _derivative_divides(formula: sp.Expr, depth: int) -> sp.Expr | None:
    """A constant multiple of the derivative of something that the formula itself suggests."""
    guesses = []
    for factor in sp.Mul.make_args(formula):
        base, power = factor.as_base_exp()
        if power.has(t):
            guesses += [
                factor,
                *(factor * t * other for other in sp.Mul.make_args(formula) if other.has(t) and monomial(other)),
            ]
        elif base != t:
            guesses.append(sp.log(base) if power == -1 else base ** (power + 1))
    for guess in guesses:
        ratio = _without_time(formula / guess.diff(t)) if guess.diff(t) != 0 else None
        if ratio is not None:
            return ratio * sp.powsimp(guess)
    return None


def _without_time(ratio: sp.Expr) -> sp.Expr | None:
    if sp.count_ops(ratio) > 120 or _has_high_power(ratio):
        return None
    # Two numbers rule out nearly every guess, at a fraction of the algebra's cost.
    symbols = sorted(ratio.free_symbols - {t}, key=str)
    sample = ratio.xreplace({symbol: sp.Float(0.6 + 0.17 * place) for place, symbol in enumerate(symbols)})
    one, other = (sample.xreplace({t: sp.Float(time)}).evalf() for time in (0.37, 0.91))
    if not (one.is_number and one.is_finite and other.is_finite and abs(one - other) <= 1e-9 * abs(one)):
        return None
    top, bottom = (sp.expand(part, multinomial=False, log=False) for part in ratio.as_numer_denom())
    reduced = sp.powsimp(sp.cancel(top / bottom))
    return None if reduced.has(t) else reduced


def _expand(formula: sp.Expr) -> sp.Expr:
    """Multiply out at the top level only, so that exponents and arguments keep their form."""
    terms = []
    for term in sp.Add.make_args(formula):
        products = [sp.S.One]
        for factor in sp.Mul.make_args(term):
            base, power = factor.as_base_exp()
            multiplied_out = base.is_Add and base.has(t) and power.is_Integer and 0 < power <= _HIGHEST_DEGREE
            for part in [base.args] * int(power) if multiplied_out else [(factor,)]:
                products = list(sp.Add.make_args(sp.Add(*(one * other for one in products for other in part))))
        terms += products
    return sp.Add(*terms)


def _multiplied_out(formula: sp.Expr, depth: int) -> sp.Expr | None:
    expanded = formula.rewrite([sp.sinh, sp.cosh], sp.exp)
    expanded = _expand(TR8(expanded) if expanded.has(sp.sin, sp.cos) else expanded)
    return None if expanded == formula else antiderivative(expanded, depth)


def _shifted(formula: sp.Expr, depth: int) -> sp.Expr | None:
    """Take a line inside a power or a function as the new variable."""
    lines = _inner_lines(formula)
    if len(lines) != 1:
        return None
    (line,) = lines
    slope, variable = line.diff(t), sp.Dummy(positive=True)
    moved = formula.xreplace({line: variable}).xreplace({t: (variable - line.subs(t, 0)) / slope})
    moved = moved.xreplace({variable: t})
    # A line that this has put into an exponent could only be shifted back.
    if any(_inner_lines(call.exp) for call in moved.atoms(sp.exp)):
        return None
    found = antiderivative(moved, depth)
    return None if found is None else found.xreplace({t: line}) / slope


def _inner_lines(formula: sp.Expr) -> set[sp.Expr]:
    inner = [power.base for power in formula.atoms(sp.Pow)]
    inner += [call.args[0] for call in formula.atoms(sp.log, sp.erf, sp.erfc)]
    return {factor for part in inner for factor in sp.Mul.make_args(part) if factor.is_Add and _degree(factor) == 1}


def _logarithmic_time(formula: sp.Expr, depth: int) -> sp.Expr | None:
    """Take log(t) as the new variable."""
    if not formula.has(sp.log):
        return None
    variable = sp.Dummy(real=True)
    moved = sp.expand_log((formula * t).subs(t, sp.exp(variable)))
    constant, varying = moved.xreplace({variable: t}).as_independent(t, as_Add=False)
    found = _polynomial_times_exponential(varying, depth)
    return None if found is None else constant * found.xreplace({t: sp.log(t)})


def _by_parts(formula: sp.Expr, depth: int) -> sp.Expr | None:
    """A power of t times a function that differentiation simplifies."""
    simplifying = sp.erf | sp.erfc | sp.uppergamma | sp.lowergamma | sp.log | sp.atan
    for factor in sp.Mul.make_args(formula):
        if not isinstance(factor, simplifying) or not _is_plain(factor.args[-1]):
            continue
        once = _power(formula / factor, depth)
        remainder = None if once is None else antiderivative(once * factor.diff(t), depth + 2)
        if remainder is not None:
            return once * factor - remainder
    return None


def _is_plain(argument: sp.Expr) -> bool:
    in_logarithm = argument.xreplace({sp.log(t): t})
    return monomial(argument) is not None or _degree(in_logarithm) is not None


def _rational(formula: sp.Expr, depth: int) -> sp.Expr | None:
    """A polynomial over a*t**2 + c."""
    top, bottom = formula.as_numer_denom()
    if _degree(top) is None or _degree(bottom) != 2:
        return None
    square, linear, constant = sp.Poly(bottom, t).all_coeffs()
    if linear != 0 or not (square / constant).is_positive:
        return None
    quotient, remainder = sp.div(top, bottom, t)
    rate = sp.sqrt(square / constant)
    return (
        sp.Poly(quotient, t).integrate().as_expr()
        + remainder.diff(t) * sp.log(1 + (rate * t) ** 2) / (2 * square)
        + remainder.subs(t, 0) * sp.atan(rate * t) / (constant * rate)
    )


_RULES: tuple[Rule, ...] = (
    _term_by_term,
    _power,
    _polynomial_times_exponential,
    _incomplete_gamma,
    _wave,
    _rational,
    _logarithmic_time,
    _derivative_divides,
    _shifted,
    _by_parts,
    _multiplied_out,
)
