"""The calculus of an objective, done once for an abstract law."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import sympy as sp

from wearout.derivations.abstract import Downtime, F, H, I, LawFunction, M, R, running_integrals, t


class Stationarity(NamedTuple):
    """The slope of the minimised objective (minus the objective, for a maximum) is factor * condition."""

    condition: sp.Expr
    factor: sp.Expr
    """Not negative. Where it is 0, as in a gap of the density, the objective is flat."""


def as_ratio(objective: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Reward and length of a cycle. An objective that is not written as a ratio has length 1."""
    return sp.fraction(objective) if objective.is_Mul or objective.is_Pow else (objective, sp.S.One)


@lru_cache(maxsize=128)
def stationarity(objective: sp.Expr, maximize: bool) -> Stationarity:
    if isinstance(objective, sp.Piecewise) and not any(case.has(t) for _, case in objective.args):
        cases = [(stationarity(formula, maximize), case) for formula, case in objective.args]
        return Stationarity(*(sp.Piecewise(*((one[part], case) for one, case in cases)) for part in range(2)))
    reward, length = as_ratio(-objective if maximize else objective)
    slope = reward.diff(t) * length - reward * length.diff(t)
    if not objective.has(LawFunction):
        return _explicit_stationarity(slope, 1 / length**2)
    condition, factor = _strip(_common_factors(multiplied_out(slope.subs(F(t), 1 - R(t)))), 1 / length**2)
    return Stationarity(collected(condition), factor)


def _explicit_stationarity(slope: sp.Expr, factor: sp.Expr) -> Stationarity:
    # Taken for a denominator and cleared, exp(-t) would become exp(t), which overflows.
    decays = sorted((one for one in slope.atoms(sp.exp) if one.exp.could_extract_minus_sign()), key=str)
    hidden = {one: sp.Dummy(positive=True) for one in decays if not slope.has(sp.Integral)}
    slope = slope.xreplace(hidden)
    top, bottom = (slope, sp.S.One) if slope.has(sp.Integral, sp.Piecewise) else sp.together(slope).as_numer_denom()
    shown = {dummy: one for one, dummy in hidden.items()}
    return Stationarity(*(part.xreplace(shown) for part in _strip(sp.factor_terms(top / bottom), factor)))


def _common_factors(slope: sp.Expr) -> sp.Expr:
    """Unlike factor_terms, it keeps the integral of a sum whole: its terms may diverge."""
    integrals = [one for one in sorted(slope.atoms(sp.Integral), key=sp.default_sort_key) if one.function.is_Add]
    return _sparing(integrals, sp.factor_terms, slope)


def _sparing(parts: list[sp.Expr], change: Callable[[sp.Expr], sp.Expr], expression: sp.Expr) -> sp.Expr:
    """Apply a change that does not look inside these parts."""
    hidden = {part: sp.Dummy() for part in parts}
    return change(expression.xreplace(hidden)).xreplace({dummy: part for part, dummy in hidden.items()})


def collected(expression: sp.Expr) -> sp.Expr:
    """A sum with one term for each product of functions of t, and its coefficient factored."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(multiplied_out(expression)):
        constant, varying = term.as_independent(t, as_Add=False)
        groups[varying] = groups.get(varying, sp.S.Zero) + constant
    return sp.Add(*(varying * _factored(constant) for varying, constant in groups.items()))


def _factored(constant: sp.Expr) -> sp.Expr:
    return sp.factor(constant) if constant.is_polynomial() else sp.factor_terms(constant)


def _strip(slope: sp.Expr, factor: sp.Expr) -> Stationarity:
    condition = sp.S.One
    for part in sp.Mul.make_args(slope):
        if part.is_positive or (isinstance(part, LawFunction) and part != slope):
            factor *= part
        elif part.is_negative:
            factor, condition = -factor * part, -condition
        else:
            condition *= part
    return Stationarity(condition, factor)


def multiplied_out(expression: sp.Expr) -> sp.Expr:
    """Expand products of sums, and leave integrals, exponents and arguments as they are."""
    kept = sorted(expression.atoms(sp.Integral, sp.Function, sp.Derivative), key=sp.default_sort_key)
    kept += sorted(
        (one for one in expression.atoms(sp.Pow) if one.base.is_Add and one.exp != 2), key=sp.default_sort_key
    )
    return _sparing(kept, partial(sp.expand, power_base=False, power_exp=False, log=False), expression)


def start_value(objective: sp.Expr) -> sp.Expr | None:
    """The objective's limit at t = 0, where that is the same for every law."""
    growing = [F(t), H(t), I(t), M(t), *running_integrals(objective), *objective.atoms(Downtime)]
    start = dict.fromkeys(growing, sp.S.Zero) | {R(t): sp.S.One}
    reward, length = (part.xreplace(start).subs(t, 0) for part in as_ratio(objective))
    if length == 0:
        return sp.sign(reward) * sp.oo if reward.is_nonzero and as_ratio(objective)[1].is_negative is not True else None
    value = reward / length
    return None if value.has(LawFunction, sp.nan, sp.zoo, sp.Integral) else sp.cancel(value)


final_rate = sp.Symbol("final_hazard", positive=True)
"""In `final_value`: the limit of H(t)/t."""


def final_value(objective: sp.Expr, final_survival: sp.Expr = sp.S.Zero) -> sp.Expr | None:
    """The objective's limit at infinity, in terms of `final_rate` and of its integrals taken up to oo.

    It holds for every law whose survival function falls to `final_survival`. None where it depends on more than that.
    """
    if objective.has(M, Downtime):
        return None
    totals = {one: sp.Dummy(positive=True) for one in [I(t), *running_integrals(objective)]}
    survival = sp.Dummy(positive=True)
    far = objective.xreplace(totals).xreplace({R(t): survival, F(t): 1 - survival, H(t): final_rate * t})
    far = far.replace(
        lambda node: isinstance(node, sp.exp) and node.exp.is_nonpositive and node.has(t), lambda _: sp.S.Zero
    )
    if far.has(LawFunction, sp.Integral) or not far.is_rational_function(t):
        return None
    top, bottom = (sp.Poly(part, t) for part in sp.together(far).as_numer_denom()) if far.has(t) else (None, None)
    if top is not None and bottom is not None:
        if top.degree() != bottom.degree() or (objective.has(H) and not (top.LC() / bottom.LC()).has(final_rate)):
            return None
        far = top.LC() / bottom.LC()
    far = far.subs(survival, final_survival)
    if far.has(sp.nan, sp.zoo):
        return None
    return far.xreplace({dummy: one.subs(t, sp.oo) for one, dummy in totals.items()})
