"""Proofs that a function of t changes sign at most once, which leaves an objective at most one local optimum."""

from typing import NamedTuple

import sympy as sp

from wearout.derivations.abstract import F, I, LawFunction, R, r, t
from wearout.derivations.calculus import collected, multiplied_out
from wearout.derivations.laws import Law
from wearout.derivations.pieces import monomial

_MOST_OPERATIONS = 150


class Signs(NamedTuple):
    """Wherever `holds`, the function has the sign of `early` up to some time, and the sign of `late` after it.

    Either stretch may be empty.
    """

    early: sp.Expr
    late: sp.Expr
    holds: sp.Basic = sp.true

    @property
    def steady(self) -> sp.Basic:
        """Where there is no change of sign at all."""
        return sp.true if self.early == self.late else self.early * self.late >= 0

    def times(self, other: "Signs") -> "Signs":
        holds = sp.And(self.holds, other.holds, sp.Or(self.steady, other.steady))
        return Signs(self.early * other.early, self.late * other.late, holds)


_POSITIVE = Signs(sp.S.One, sp.S.One)


def hazard_trend(law: Law) -> Signs | None:
    """The signs of the hazard's slope, or None where they could not be shown."""
    if law.kinks or law.hazard.has(sp.Piecewise, sp.Max, sp.Min, sp.Abs):
        return None
    if not law.hazard.has(sp.erf, sp.erfc, sp.uppergamma, sp.lowergamma, sp.Integral):
        return signs(law.hazard.diff(t))
    # Glaser (1980): the hazard turns no more often than -f'/f does, and ends in the same direction.
    return signs(law.density_decay.diff(t)) if law.name or law.given == "pdf" else None


def condition_trend(condition: sp.Expr, law: Law | None) -> Signs | None:
    """The signs of the slope of an abstract condition. They may involve I(oo), the mean life."""
    if not condition.has(LawFunction):
        return signs(condition.diff(t))
    total = _POSITIVE
    for factor in sp.Mul.make_args(sp.factor_terms(_slope(condition))):
        found = hazard_trend(law) if law and factor == r(t).diff(t) else _abstract_signs(factor)
        if found is None:
            return None
        total = total.times(found)
    return total


def _slope(expression: sp.Expr) -> sp.Expr:
    return multiplied_out(expression.subs(F(t), 1 - R(t)).diff(t))


def _abstract_signs(factor: sp.Expr) -> Signs | None:
    if not factor.has(t):
        return Signs(factor, factor)
    if factor.is_nonnegative:
        return _POSITIVE
    if not all(part.is_nonnegative or not part.has(t) for part in sp.Mul.make_args(sp.factor_terms(_slope(factor)))):
        return None
    # It is monotone, so its ends tell all.
    factor = collected(factor.subs(F(t), 1 - R(t)))
    early, late = (factor.subs({R(t): survival, I(t): life}) for survival, life in ((1, 0), (0, I(sp.oo))))
    return None if early.has(t) or late.has(t) else Signs(_or_else(early, late), _or_else(late, early))


def _or_else(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    first, second = _sign_of(first), _sign_of(second)
    return sp.Piecewise((second, sp.Eq(first, 0)), (first, True))


def signs(formula: sp.Expr) -> Signs | None:
    """The signs of a formula for t > 0, by Descartes' rule for powers with any real exponents."""
    if formula.has(sp.Piecewise, sp.Integral, sp.Derivative) or sp.count_ops(formula) > _MOST_OPERATIONS:
        return None
    if formula.is_nonnegative and formula.has(t) and formula.is_zero is False:
        return _POSITIVE
    total = _POSITIVE
    for factor in sp.Mul.make_args(sp.factor_terms(sp.together(formula))):
        found = _signs_of_factor(factor)
        if found is None:
            return None
        total = total.times(found)
    return total


def _signs_of_factor(factor: sp.Expr) -> Signs | None:
    if factor.is_positive:
        return _POSITIVE
    if not factor.has(t):
        return Signs(factor, factor)
    groups: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(multiplied_out(factor)):
        constant, varying = term.as_independent(t, as_Add=False)
        power = monomial(varying)
        if power is not None:
            constant, varying = constant * power[0], t ** power[1]
        groups[varying] = sp.factor_terms(groups.get(varying, sp.S.Zero) + constant)
    groups = {varying: groups[varying] for varying in sorted(groups, key=sp.default_sort_key) if groups[varying] != 0}
    if set(groups) == {sp.S.One, sp.log(t)} and groups[sp.log(t)].is_nonzero:
        return Signs(-groups[sp.log(t)], groups[sp.log(t)])
    if not all(varying.is_positive for varying in groups):
        return None
    powers = _as_two_powers(groups)
    if powers is not None:
        return _two_powers(*powers)
    coefficients = [_sign_of(one) for one in groups.values()]
    alike = sp.And(*(one >= 0 for one in coefficients)) | sp.And(*(one <= 0 for one in coefficients))
    return Signs(sp.Add(*coefficients), sp.Add(*coefficients), alike)


def _as_two_powers(groups: dict[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(a, b, p) if the sum changes sign as a + b*t**p does: one term outgrows, or falls behind, all the others."""
    if all(one.is_nonnegative for one in groups.values()):
        return None
    for varying, constant in groups.items():
        ratios = [monomial(sp.powsimp(other / varying)) for other in groups if other != varying]
        gaps = [ratio[1] for ratio in ratios if ratio is not None]
        rest = [groups[other] for other in groups if other != varying]
        one_way = all(gap.is_positive for gap in gaps) or all(gap.is_negative for gap in gaps)
        one_sign = all(one.is_nonnegative for one in rest) or all(one.is_nonpositive for one in rest)
        if gaps and len(gaps) == len(rest) and (len(rest) == 1 or (one_way and one_sign)):
            return constant, sp.Add(*rest), gaps[0]
    return None


def _two_powers(first: sp.Expr, second: sp.Expr, gap: sp.Expr) -> Signs:
    """The signs of first + second * t**gap."""
    one, other = _sign_of(first), _sign_of(second)
    low, high = _or_else(one, other), _or_else(other, one)
    level = sp.Piecewise((low, one * other >= 0), (first + second, True))
    return Signs(
        sp.Piecewise((low, gap > 0), (high, gap < 0), (level, True)),
        sp.Piecewise((high, gap > 0), (low, gap < 0), (level, True)),
    )


def _sign_of(constant: sp.Expr) -> sp.Expr:
    """Drop the positive factors, which might underflow."""
    factors = sp.Mul.make_args(sp.factor_terms(constant))
    return sp.Mul(*(sp.S.NegativeOne if one.is_negative else one for one in factors if not one.is_positive))
