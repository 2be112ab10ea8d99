"""Integrals, sums and limits worked out by rules, for an arbitrary law too. What is left is in one standard form."""

from functools import lru_cache

import sympy as sp

from wearout.derivations.abstract import H, M, m, r, t
from wearout.derivations.antiderivatives import antiderivative
from wearout.derivations.asymptotics import limit_at_infinity, limit_at_zero
from wearout.derivations.claims.expressions import BINDERS, JUMPS, KINKS, LAW_FUNCTIONS, Slope, linear_parts, unfolded
from wearout.derivations.claims.proof.algebra import at, in_hazard_terms, is_zero
from wearout.derivations.claims.proof.attempts import NoProof
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import substitute

_MOST_TERMS = 60


@lru_cache(maxsize=4096)
def worked_out(expr: sp.Expr) -> sp.Expr:
    if not expr.has(*BINDERS):
        return in_hazard_terms(expr)
    if isinstance(expr, sp.Limit):
        body, variable, point, side = expr.args
        return limit(worked_out(body), variable, point, str(side))
    if not isinstance(expr, BINDERS):
        return in_hazard_terms(expr.func(*map(worked_out, expr.args)))
    body, variable, low, high = unfolded(expr)
    low, high = worked_out(low), worked_out(high)
    if isinstance(expr, sp.Integral):
        return sp.Add(*(c * _integral(g, variable, low, high) for c, g in _terms(worked_out(body), variable)))
    if (high - low).is_Integer and high - low < _MOST_TERMS:
        terms = [worked_out(substitute(body, {variable: low + n})) for n in range(high - low + 1)]
        return sp.Add(*terms) if isinstance(expr, sp.Sum) else sp.Mul(*terms)
    if isinstance(expr, sp.Product):
        return expr
    return sp.Add(*(c * _sum(g, variable, low, high) for c, g in _terms(worked_out(body), variable)))


def _terms(body: sp.Expr, variable: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """The body as a sum of constants times functions of the variable."""
    # Constant parts, and arguments, must keep their form.
    kept = {each: sp.Dummy(positive=each.is_positive) for each in body.atoms(*BINDERS, *LAW_FUNCTIONS, sp.Piecewise)}
    expanded = sp.expand(body.xreplace(kept), power_base=False, log=False)
    collected: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(expanded):
        factors = sp.Mul.make_args(sp.factor_terms(term).xreplace({dummy: each for each, dummy in kept.items()}))
        varying, constant = sp.sift(factors, lambda factor: variable in factor.free_symbols, binary=True)
        collected[sp.Mul(*varying)] = collected.get(sp.Mul(*varying), sp.S.Zero) + sp.Mul(*constant)
    if len(collected) > _MOST_TERMS:
        raise NoProof
    return [(constant, function) for function, constant in collected.items()]


def _standard(body: sp.Expr, variable: sp.Symbol, **facts: bool) -> tuple[sp.Expr, sp.Symbol]:
    """With a variable that depends only on how deeply it is nested."""
    symbol = sp.Symbol(f"bound.{len(body.atoms(*BINDERS))}.{sum(facts.values())}", **facts)
    return body.xreplace({variable: symbol}), symbol


def _integral(g: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    if u not in g.free_symbols:
        return g * (high - low)
    times = {each.args[0] for each in g.atoms(*LAW_FUNCTIONS) if each.has(u)}
    if len(times) == 1 and (time := times.pop()) != u and (line := linear_parts(time, u)) and line[0].is_nonzero:
        new = sp.Dummy(real=True)
        moved = g.xreplace({time: new}).xreplace({u: (new - line[1]) / line[0]}) / line[0]
        ends = [sp.expand(line[0] * end + line[1]) for end in (low, high)]
        return sp.Add(*(c * _integral(h, new, *ends) for c, h in _terms(moved, new)))
    if r(u) in sp.Mul.make_args(g) and low is -sp.oo:
        low = sp.S.Zero
    if (closed := _by_rules(g, u, low, high)) is not None:
        return closed
    body, variable = _standard(g, u, real=True)
    return sp.Add(*(side * sp.Integral(body, (variable, 0, end)) for side, end in ((1, high), (-1, low)) if end != 0))


def _by_rules(g: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    if not any(each.has(u) for each in g.atoms(*LAW_FUNCTIONS)):
        return _elementary(g, u, low, high)
    for rate, total in ((r(u), H), (m(u), M), (Slope(u, 1), r)):
        level = sp.Dummy(nonnegative=True)
        inner = (g / rate).xreplace({total(u): level})
        if u not in inner.free_symbols:
            return _elementary(inner, level, *(in_hazard_terms(total(end)) for end in (low, high)))
    survival = sp.exp(-H(u))
    weight = g / (r(u) * survival)
    if weight.has(*LAW_FUNCTIONS, *KINKS) or not (weight.is_polynomial(u) or weight.func is sp.exp):
        return None
    ends = [
        limit(weight * survival, u, end, "+") if end.is_infinite else at(weight * survival, u, end)
        for end in (low, high)
    ]
    return ends[0] - ends[1] + worked_out(sp.Integral(weight.diff(u) * survival, (u, low, high)))


def _elementary(g: sp.Expr, u: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """By an antiderivative that differentiates back to the integrand. The rules hold for a positive variable."""
    if g.has(*BINDERS, *KINKS) or low is -sp.oo:
        return None
    if not (low.is_extended_nonnegative and high.is_extended_nonnegative or _is_entire(g, u)):
        return None
    names = _out_of_the_way(g, u)
    g = g.xreplace(names)
    base, exponent = g.as_base_exp()
    line = linear_parts(base, t) if not exponent.has(t) and (exponent + 1).is_positive else None
    primitive = base ** (exponent + 1) / (line[0] * (exponent + 1)) if line and line[0] != 0 else antiderivative(g)
    if primitive is None or not is_zero(primitive.diff(t) - g):
        return None
    primitive = primitive.xreplace({new: old for old, new in names.items()})
    try:
        return limit(primitive, u, high, "-") - limit(primitive, u, low, "+")
    except NoProof:
        return None


def _is_entire(g: sp.Expr, u: sp.Symbol) -> bool:
    parts = [each for each in g.atoms(sp.Pow, sp.Function) if each.has(u)]
    return all(
        isinstance(p, sp.exp | sp.sin | sp.cos) or p.is_Pow and p.exp.is_integer and p.exp.is_nonnegative for p in parts
    )


def _out_of_the_way(expr: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """Renames the variable as the engine's t, and hides what the engine's rules would take for their own."""
    hidden = [each for each in expr.atoms(*LAW_FUNCTIONS, *BINDERS) if variable not in each.free_symbols] + [t]
    return {each: sp.Dummy(real=True, positive=each.is_positive) for each in hidden if each != variable} | {variable: t}


def _sum(g: sp.Expr, j: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Poisson's sums in closed form. Others keep only a standard variable."""
    if not (high - low + 1).is_extended_nonnegative or not low.is_Integer or not 0 <= low < _MOST_TERMS:
        return sp.Sum(g, (j, low, high))
    if g == 1:
        return high - low + 1
    for shift in range(3):
        bases = [each.base for each in g.atoms(sp.Pow) if each.exp == j]
        if len(bases) == 1 and is_zero(g - sp.ff(j, shift).expand(func=True) * bases[0] ** j / sp.factorial(j)):
            x, last = bases[0], high - shift
            if high is sp.oo or (last + 1).is_positive:
                share = 1 if high is sp.oo else sp.uppergamma(last + 1, x) / sp.factorial(last)
                return x**shift * sp.exp(x) * share - sp.Add(*(g.xreplace({j: n}) for n in map(sp.S, range(low))))
    if j**2 in sp.Mul.make_args(g) and g.has(sp.factorial(j)):
        return _sum(g / j * (j - 1), j, low, high) + _sum(g / j, j, low, high)
    body, variable = _standard(g, j, integer=True, nonnegative=True)
    return sp.Sum(body, (variable, low, high))


def limit(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, side: str) -> sp.Expr:
    """Raises NoProof where the rules do not give it."""
    if x not in expr.free_symbols:
        return expr
    if expr.has(*JUMPS):
        raise NoProof
    if any(x in each.free_symbols for each in expr.atoms(*LAW_FUNCTIONS, *BINDERS)):
        try:
            return _limit_with_law(expr, x, point)
        except InputError:
            raise NoProof from None
    if point is not sp.oo and not any(each.base.has(x) and each.exp.has(x) for each in expr.atoms(sp.Pow)):
        try:
            value = at(expr, x, point)
        except InputError:
            value = sp.nan
        if not point.is_infinite and not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
            return value
    if point is sp.oo or point == 0 and side == "+":
        names = _out_of_the_way(expr, x)
        found = (limit_at_infinity if point is sp.oo else limit_at_zero)(expr.xreplace(names))
        if found is not None and not found.has(sp.Piecewise, sp.nan):
            return found.xreplace({new: old for old, new in names.items()})
    raise NoProof


def _limit_with_law(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """By the limits of the parts, refusing every product of a part that vanishes with one that may be unbounded."""
    if any(x in each.function.free_symbols for each in expr.atoms(sp.Integral, sp.Sum)) or expr.has(Slope):
        raise NoProof
    if point.is_infinite and point is not sp.oo:
        raise NoProof
    if expr.is_Add:
        value = sp.Add(*(limit(term, x, point, "+") for term in expr.args))
    elif expr.is_Pow and expr.exp.is_Integer:
        value = limit(expr.base, x, point, "+") ** expr.exp
    else:
        value = _limit_of_product(expr, x, point) if expr.is_Mul else at(expr, x, point)
    if value.has(sp.nan, sp.zoo):
        raise NoProof
    return value


def _limit_of_product(term: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    constant, varying = term.as_independent(x, as_Add=False)
    survival = sp.exp(-H(x))
    # A finite mean leaves no room for t*R(t), and a monotone hazard none for t*r(t) at 0.
    if point is sp.oo and varying == x * survival:
        return sp.S.Zero
    if (
        point == 0
        and r(x) in sp.Mul.make_args(varying)
        and (varying / r(x) == x or _is_partial_mean(varying / r(x), x))
    ):
        return sp.S.Zero
    factors = [limit(factor, x, point, "+") for factor in sp.Mul.make_args(varying)]
    if 0 in factors and any(factor.has(r) or factor.is_infinite for factor in factors):
        raise NoProof
    return constant * sp.Mul(*factors)


def _is_partial_mean(expr: sp.Expr, x: sp.Symbol) -> bool:
    return (
        isinstance(expr, sp.Integral)
        and expr.function == sp.exp(-H(expr.variables[0]))
        and expr.limits[0][1:] == (0, x)
    )
