"""All real roots of an equation, found by changing its variable until it is polynomial or of Lambert's form.

SymPy's `solve` is not used: it drops branches of W, and returns complex or negative roots without saying when.
"""

from collections.abc import Iterator
from functools import reduce

import sympy as sp

from wearout.derivations.closed.polynomials import Root, polynomial_roots, power_roots
from wearout.derivations.closed.tidying import holding

MOST_CHANGES = 4
"""Changes of variable, one inside another."""
MOST_EQUATIONS = 30
_MOST_TO_EXPAND = 30
_MOST_PARTS = 6
"""Distinct exponentials, logarithms and fractional powers. No change of variable removes so many."""

_POSITIVE = sp.Dummy("y", positive=True)
_REAL = sp.Dummy("y", real=True)


def real_roots(expr: sp.Expr, x: sp.Symbol) -> list[Root] | None:
    """Formulas among which is every root of `expr` that the sign of x allows, or None if they were not found."""
    hyperbolic = (sp.sinh, sp.cosh, sp.tanh, sp.coth)
    expr = expr.replace(lambda part: isinstance(part, hyperbolic) and part.has(x), lambda part: part.rewrite(sp.exp))
    if _has_other_functions(expr, x) and sp.count_ops(expr) <= _MOST_TO_EXPAND:
        expr = holding(sp.expand, expr)
    if _has_other_functions(expr, x):
        return None
    if any(x in part.free_symbols for part in expr.atoms(sp.Integral, sp.Sum)):
        return None
    parts = {
        one for one in expr.atoms(sp.exp, sp.log, sp.Pow) if one.has(x) and not (one.is_Pow and one.exp.is_Integer)
    }
    orders = {one.exp.as_coeff_Add()[1].as_coeff_Mul()[1] for one in parts if one.is_Pow and not one.exp.has(x)}
    if len(parts) > _MOST_PARTS or (len(orders - {1, 0}) > 1 and len(parts) > len(orders)):
        return None
    return _roots(expr, x, MOST_CHANGES, set())


def _has_other_functions(expr: sp.Expr, x: sp.Symbol) -> bool:
    return any(part.has(x) and not isinstance(part, sp.exp | sp.log) for part in expr.atoms(sp.Function))


def _roots(expr: sp.Expr, x: sp.Symbol, changes: int, tried: set[sp.Expr]) -> list[Root] | None:
    roots = []
    for factor in _factors(expr, x):
        found = _factor_roots(factor, x, changes, tried)
        if found is None:
            return None
        roots += found
    if x.is_positive:
        roots = [Root(root.value, (*root.needs, root.value)) for root in roots]
    return [root for root in roots if not any(need.is_nonpositive for need in root.needs)]


def _factors(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The factors of the numerator that can vanish."""
    exponents = expr.replace(sp.exp, lambda argument: sp.exp(sp.expand(argument)))
    numerator = sp.together(_expand(exponents, x)).as_numer_denom()[0]
    bases = []
    for factor in sp.Mul.make_args(sp.factor(numerator)):
        base, exponent = factor.as_base_exp()
        if base.has(x) and not exponent.has(x) and not exponent.is_negative and not base.is_nonzero:
            bases.append(_with_a_constant(_expand(base, x), x))
    return bases


def _with_a_constant(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """A sum in which every term has a power of a positive x, divided by the simplest of them."""
    terms = [sp.powsimp(term, combine="exp") for term in sp.Add.make_args(expr)]
    powers = [term.as_powers_dict().get(x, sp.S.Zero) for term in terms]
    if not x.is_positive or 0 in powers:
        return expr
    lowest = min(sp.ordered(powers), key=sp.count_ops)
    return sp.Add(*(sp.powsimp(term / x**lowest, combine="exp") for term in terms))


def _expand(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Multiplied out, with every exponential written with exp."""
    expr = expr.replace(lambda part: part.is_Pow and part.exp.has(x), lambda part: sp.exp(part.exp * sp.log(part.base)))
    return sp.expand(expr)


def _factor_roots(expr: sp.Expr, x: sp.Symbol, changes: int, tried: set[sp.Expr]) -> list[Root] | None:
    if expr.is_polynomial(x):
        return polynomial_roots(sp.Poly(expr, x))
    roots = _lambert_roots(expr, x)
    if roots is not None or not changes or expr in tried or len(tried) >= MOST_EQUATIONS:
        return roots
    tried.add(expr)
    for y, inverse in _changes(expr, x):
        roots = _roots(_substitute(expr, x, inverse), y, changes - 1, tried)
        if roots is not None:
            return [Root(_undo(inverse, y, root.value), root.needs) for root in roots]
    return None


def _lambert_roots(expr: sp.Expr, x: sp.Symbol) -> list[Root] | None:
    """The roots of an equation that can be put as (x + shift)**n * exp(rate*x) = constant."""
    by_rate: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(expr):
        growth = sp.Mul(*(part for part in sp.Mul.make_args(term) if isinstance(part, sp.exp) and part.has(x)))
        rate = sp.expand(sp.diff(growth, x) / growth)
        by_rate[rate] = by_rate.get(rate, 0) + term / growth * growth.subs(x, 0)
    if len(by_rate) != 2 or any(rate.has(x) for rate in by_rate):
        return None
    (first_rate, first), (second_rate, second) = by_rate.items()
    constant, varying = sp.factor(-first / second).as_independent(x, as_Add=False)
    base, n = sp.powsimp(varying, combine="exp").as_base_exp()
    slope = sp.diff(base, x)
    if slope == 0 or slope.has(x) or n.has(x):
        return None
    # base * exp(rate*base) is an n-th root of `target`, so rate*base is a value of W.
    rate = sp.factor((first_rate - second_rate) / (n * slope))
    offset = base.subs(x, 0)
    target = sp.exp(sp.factor(n * rate * offset)) / constant
    roots = []
    for root in power_roots(target, n):
        argument = sp.powsimp(sp.factor_terms(rate * root.value), combine="exp")
        above = argument + sp.exp(-1)
        for branch, needs in ((0, (above,)), (-1, (above, -argument))):
            value = sp.LambertW(argument, branch) / sp.factor(rate * slope) - sp.factor(offset / slope)
            roots.append(Root(value, root.needs + needs))
    return roots


def _changes(expr: sp.Expr, x: sp.Symbol) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """New variables that the equation suggests, each with x in terms of it."""
    powers = [part for part in sp.ordered(expr.atoms(sp.Pow)) if part.base.has(x)]
    logs = [part for part in sp.ordered(expr.atoms(sp.log)) if part.has(x)]
    exps = [part for part in sp.ordered(expr.atoms(sp.exp)) if part.has(x)]
    # What stands under a logarithm or a fractional power is positive.
    for inner in [part.args[0] for part in logs] + [part.base for part in powers if not part.exp.is_integer]:
        top, bottom = sp.together(inner).as_numer_denom()
        if inner != x and not sp.diff(top, x).has(x) and not sp.diff(bottom, x).has(x):
            held = sp.Dummy()
            linear = top.subs(x, held) - _POSITIVE * bottom.subs(x, held)
            yield _POSITIVE, sp.factor(-linear.subs(held, 0) / sp.diff(linear, held))
    if x.is_positive:
        joined = sp.ordered(sp.powsimp(expr, combine="exp", deep=True).atoms(sp.Pow))
        exponents = [part.exp for part in joined if part.base == x]
        for step in common_steps([e for e in exponents if not e.is_integer] or exponents):
            if step != 1:
                yield _POSITIVE, _POSITIVE ** (1 / step)
        if sp.log(x) in logs:
            yield _REAL, sp.exp(_REAL)
    rates = [sp.diff(part.exp, x) for part in exps]
    for step in common_steps([rate for rate in rates if not rate.has(x)]):
        yield _POSITIVE, sp.log(_POSITIVE) / step


def common_steps(values: list[sp.Expr]) -> list[sp.Expr]:
    """For each family of values that are rational multiples of one another, their greatest common divisor."""
    families: dict[sp.Expr, list[sp.Expr]] = {}
    for value in values:
        multiple, unit = sp.factor(value).as_coeff_Mul()
        families.setdefault(unit, []).append(abs(multiple))
    return [unit * reduce(sp.gcd, multiples) for unit, multiples in families.items()]


def _substitute(expr: sp.Expr, x: sp.Symbol, inverse: sp.Expr) -> sp.Expr:
    # SymPy joins no powers whose exponents might be infinite, as 1/(b - 1) might.
    changed = expr.xreplace({x: inverse}).replace(
        lambda part: part.is_Pow and part.base.is_Pow and part.base.base == _POSITIVE,
        lambda part: _POSITIVE ** (part.base.exp * part.exp),
    )
    changed = changed.replace(sp.log, lambda argument: sp.expand_log(sp.log(sp.factor(argument))))
    return sp.powsimp(changed, combine="exp", deep=True).replace(
        lambda part: part.is_Pow and not part.exp.is_Integer, lambda part: sp.factor(part.base) ** sp.cancel(part.exp)
    )


def _undo(inverse: sp.Expr, y: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """The old variable at this value of the new."""
    if inverse.is_Pow and inverse.base == y:
        return power_roots(value, 1 / inverse.exp)[0].value
    return inverse.xreplace({y: value})
