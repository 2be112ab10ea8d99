"""The signs of a formula's slope, in more of the ways in which they may show than a kernel relies on."""

from collections.abc import Iterator

import sympy as sp

from wearout.derivations.abstract import LawFunction, running_integrals, t
from wearout.derivations.calculus import collected
from wearout.derivations.closed.equations import common_steps
from wearout.derivations.closed.known import Known
from wearout.derivations.closed.shape import hazard_weight
from wearout.derivations.closed.tidying import holding
from wearout.derivations.laws import Law
from wearout.derivations.trends import Signs, condition_trend, hazard_trend, signs

_MOST_OPERATIONS = 90
_RISING = Law("", (), "hazard", t)


def condition_slope(abstract: sp.Expr, concrete: sp.Expr, law: Law | None) -> Signs | None:
    """Of a condition, given both in the abstract functions and in the law's own."""
    if not abstract.has(LawFunction):
        return trend_of(concrete)
    found, weight = condition_trend(abstract, law), hazard_weight(abstract)
    if (found and found.holds == sp.true) or weight is None or law is None:
        return found or trend_of(concrete)
    positive = {one: sp.Dummy(positive=True) for one in running_integrals(weight) if one.function.is_positive}
    constant, varying = weight.as_independent(t, as_Add=False)
    plain = Signs(constant, constant) if varying.xreplace(positive).is_positive else condition_trend(abstract, _RISING)
    hazard = hazard_trend(law)
    if not (hazard and hazard.holds == sp.true) and not law.hazard.has(sp.erfc, sp.uppergamma):
        hazard = trend_of(law.hazard) or hazard
    return plain.times(hazard) if plain and hazard else found


def trend_of(formula: sp.Expr, slope: bool = False) -> Signs | None:
    """`slope` says that the formula is the slope already."""
    if formula.has(LawFunction, sp.Sum):
        return None
    partial = None
    for found in _attempts(formula if slope else formula.diff(t)):
        if found and found.holds == sp.true:
            return found
        partial = partial or found
    return partial


def _attempts(change: sp.Expr) -> Iterator[Signs | None]:
    yield signs(change)
    if sp.count_ops(change) <= _MOST_OPERATIONS and not change.has(sp.Integral):
        top, bottom = sp.together(change).as_numer_denom()
        if Known().signs(bottom) <= {0, 1}:
            yield signs(holding(sp.factor, sp.powsimp(sp.expand(top))))
        yield _in_exponentials(change)
        if sp.count_ops(change) <= _MOST_OPERATIONS // 2:
            yield signs(collected(sp.expand(change)))


def _in_exponentials(change: sp.Expr) -> Signs | None:
    """With exp(rate*t) - 1 for t, which also runs over the positive numbers."""
    change = change.rewrite([sp.sinh, sp.cosh, sp.tanh], sp.exp)
    rates = [call.exp / t for call in change.atoms(sp.exp) if call.has(t)]
    steps = common_steps(rates)
    if len(steps) != 1 or not steps[0].is_positive or steps[0].has(t):
        return None
    changed = change.xreplace({sp.exp(rate * t): (1 + t) ** (rate / steps[0]) for rate in rates})
    plain = not change.xreplace({sp.exp(rate * t): sp.Dummy() for rate in rates}).has(t)
    return signs(sp.factor(changed)) if plain else None
