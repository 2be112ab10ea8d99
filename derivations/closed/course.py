"""How a problem's condition runs from t = 0 to the end of life: its smooth stretches, their limits and trends."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import sympy as sp
from sympy.core.relational import Relational

from wearout.derivations.abstract import LawFunction, t
from wearout.derivations.calculus import collected
from wearout.derivations.closed.concrete import Concrete
from wearout.derivations.closed.ends import LawEnds, Limit, abstract_end, limit_by_cases, limit_by_series
from wearout.derivations.closed.known import Known
from wearout.derivations.closed.observed import belies, ends_life
from wearout.derivations.closed.regions import has_sign, pruned, resolved, simplified
from wearout.derivations.closed.shape import marginal
from wearout.derivations.closed.slopes import condition_slope, trend_of
from wearout.derivations.parameters import gaps
from wearout.derivations.pieces import Piece, in_sequence, pieces
from wearout.derivations.trends import Signs


@dataclass(frozen=True)
class Span:
    """A stretch of time on which the condition and the objective are smooth."""

    low: sp.Expr
    high: sp.Expr
    condition: sp.Expr
    objective: sp.Expr
    marginal: sp.Expr
    """What the objective equals at a stationary point."""
    first: Limit
    last: Limit
    """The condition's limits at the two ends."""
    trend: Signs | None
    """The signs of the condition's slope."""

    @property
    def rising(self) -> sp.Basic:
        if self.trend is None:
            return sp.false
        return self.trend.holds & has_sign(self.trend.early, 0, 1) & has_sign(self.trend.late, 0, 1)

    def jump_to(self, after: "Span") -> Limit:
        return None if after.first is None or self.last is None else after.first - self.last

    def crossed(self, *ending: int) -> sp.Basic:
        """Where the condition starts negative and ends positive, so that there is a local optimum between."""
        crossed = sign_is(self.first, -1) & sign_is(self.last, 1, *ending)
        if self.trend is None:
            return crossed
        # It adds nothing, but settles many cases without looking at the limits.
        return crossed & (~self.trend.holds | has_sign(self.trend.early, 1) | has_sign(self.trend.late, 1))

    @property
    def told_by_ends(self) -> sp.Basic:
        """Where there is a local optimum only if `crossed`: the condition is monotone, or turns away from 0."""
        if self.trend is None:
            return sp.false
        early, late, holds = self.trend
        falling = has_sign(early, 0, -1) & has_sign(late, 0, -1)
        if self.first is None or self.last is None:
            return holds & falling
        dips = has_sign(early, -1) & has_sign(self.first, -1)
        peaks = has_sign(late, -1) & has_sign(self.last, 1)
        return self.rising | holds & (falling | dips | peaks)


def sign_is(limit: Limit, *signs: int) -> sp.Basic:
    """Where a limit is known to have one of these signs."""
    return sp.false if limit is None else has_sign(limit, *signs)


class Course:
    """`condition` is abstract, with the sign of the slope of the minimised objective."""

    def __init__(self, concrete: Concrete, condition: sp.Expr) -> None:
        self.concrete, self.condition = concrete, condition
        self.problem, self.known = concrete.problem, concrete.known
        self.ends = LawEnds(concrete) if self.problem.law else None
        self._settled: dict[sp.Basic, sp.Basic] = {}

    @cached_property
    def spans(self) -> list[Span]:
        """In order. None are given where the order of the kinks is open, or the objective jumps."""
        problem = self.problem
        formulas = (self.condition, problem.objective, marginal(problem.objective))
        joint = sp.Function("together")(*map(self.concrete, formulas))
        if not (problem.law and problem.law.kinks) and not _switches(joint):
            return [self._whole(*joint.args)]
        found, end = pieces(joint, gaps(problem.constraints)), self.end_of_life
        if found is None or not in_sequence(found) or joint.has(LawFunction):
            return []
        if len(found) == 1 and end == sp.oo:
            return [self._whole(*joint.args)]
        spans: list[Span] = []
        for low, high, formula in found:
            if low != end and (not spans or spans[-1].high != end):
                spans.append(self._part(Piece(low, end if high == sp.oo else high, formula)))
        jumps = (one.objective.subs(t, one.high) - two.objective.subs(t, two.low) for one, two in pairwise(spans))
        return spans if all(sp.simplify(jump) == 0 for jump in jumps) else []

    @property
    def crossed(self) -> sp.Basic:
        """Where the objective improves away from both ends, so that the optimum is interior."""
        if len(self.spans) == 1:
            return self.spans[0].crossed()
        return sign_is(self.spans[0].first, -1) & sign_is(self.spans[-1].last, 1)

    @cached_property
    def told_by_ends(self) -> sp.Basic:
        """Where the optimum is interior only if `crossed`, and there is then no other local one."""
        told = self._told_by_trends
        return told if self._is_exact(told) else told | self._never_positive

    @property
    def crossed_is_necessary(self) -> bool:
        return self._is_exact(self.told_by_ends)

    def _is_exact(self, told: sp.Basic) -> bool:
        return bool(self.settled(self.crossed | told) == sp.true)

    @property
    def _never_positive(self) -> sp.Basic:
        """Where every term of the condition is negative, as when a failure costs no more than a planned stop."""
        terms = [term.as_independent(t, as_Add=False) for term in sp.Add.make_args(collected(self.condition))]
        if not self.problem.law or not all(varying.is_nonnegative for _, varying in terms):
            return sp.false
        return sp.And(*(has_sign(constant, -1, 0) for constant, _ in terms))

    @property
    def _told_by_trends(self) -> sp.Basic:
        if len(self.spans) == 1:
            return self.spans[0].told_by_ends
        if any(span.first is None or span.last is None for span in self.spans):
            return sp.false
        jumps = (sign_is(before.jump_to(after), 0, 1) for before, after in pairwise(self.spans))
        return sp.And(*jumps, *(span.rising for span in self.spans))

    @property
    def both_ends_are_worst(self) -> bool:
        return all(value == (-sp.oo if self.problem.maximize else sp.oo) for value in self.values)

    @cached_property
    def an_end_is_best(self) -> bool:
        """Whether the objective plainly never beats its limit, as where that is a cost of 0."""
        final, sense = self.values[1], -1 if self.problem.maximize else 1
        if final is None or final.has(sp.oo, -sp.oo, sp.Piecewise):
            return False
        return bool(sp.factor_terms(sense * sp.together(self.problem.objective - final)).is_nonnegative)

    def settled(self, condition: sp.Basic) -> sp.Basic:
        """In plain relations among the user's parameters. The mean life is at first only something positive."""
        if condition not in self._settled:
            plain = self._simplified(condition)
            filled = _restored(plain, self.ends.means(plain)) if self.ends else plain
            self._settled[condition] = plain if filled == plain else self._simplified(filled)
        return self._settled[condition]

    def _simplified(self, condition: sp.Basic) -> sp.Basic:
        """An integral of something positive is treated as one more positive parameter."""
        totals = (one for one in condition.atoms(sp.Integral) if self.known.signs(one.function) == {1})
        held = {one: sp.Dummy(positive=True) for one in sp.ordered(totals) if one.limits[0][1:] == (0, sp.oo)}
        plain = pruned(simplified(condition.xreplace(held), self.known), self.known)
        return _restored(plain, {dummy: one for one, dummy in held.items()})

    @cached_property
    def values(self) -> tuple[Limit, Limit]:
        """The objective at t = 0, and at the end of life."""
        return self._value(sp.S.Zero), self._value(sp.oo)

    def _value(self, end: sp.Expr) -> Limit:
        if not self.spans:
            return None
        span = self.spans[-1 if end else 0]
        found = self.ends.value(self.problem.objective, end) if self.ends else None
        if found is not None and self._is_seen(span.objective, end, found):
            return resolved(self._with_means(found), self.known)
        if (span.low, span.high) == (0, sp.oo):
            return self._limit(span.objective, end)
        return _limit_within(span.objective, span.low, span.high, end, self.known)

    def _limit(self, formula: sp.Expr, end: sp.Expr) -> Limit:
        found = limit_by_cases(formula, end, self.known)
        if found is not None:
            return found if self._is_seen(formula, end, found) else None
        found = limit_by_series(formula, end)
        return None if found is None or belies(self.problem, formula, end, found) else found

    def _is_seen(self, formula: sp.Expr, end: sp.Expr, limit: sp.Expr) -> bool:
        """The rules for limits suppose that integrals converge, which a user's formula need not do."""
        problem = self.problem
        if problem.law is None or (problem.law.name and not problem.spec.policy_text) or (end and problem.law.kinks):
            return True
        return not belies(problem, formula, end, self._with_means(limit))

    def _with_means(self, expr: sp.Basic) -> sp.Basic:
        return expr.xreplace(self.ends.means(expr)) if self.ends else expr

    @cached_property
    def end_of_life(self) -> sp.Expr:
        law = self.problem.law
        if law is None:
            return sp.oo
        for kink in law.kinks:
            is_zero = law.survival.subs(t, kink).subs(self.known.forward) == 0
            if is_zero or (not law.name and ends_life(self.problem, kink)):
                return kink
        return sp.oo

    def _whole(self, condition: sp.Expr, objective: sp.Expr, value: sp.Expr) -> Span:
        limits = []
        for end in (sp.S.Zero, sp.oo):
            found = self.ends.condition(self.condition, end) if self.ends else None
            if not self.ends and condition.has(LawFunction):
                found = abstract_end(condition, end)
            seen = found is not None and self._is_seen(condition, end, found)
            limits.append(found if seen else self._limit(condition, end))
        trend = condition_slope(self.condition, condition, self.problem.law)
        return Span(sp.S.Zero, sp.oo, condition, objective, value, limits[0], limits[1], trend)

    def _part(self, piece: Piece) -> Span:
        low, high, (condition, objective, value) = piece.low, piece.high, piece.formula.args
        if high != sp.oo:
            condition, objective, value = (_before(formula, high) for formula in (condition, objective, value))
        first, last = (_limit_within(condition, low, high, end, self.known) for end in (sp.S.Zero, sp.oo))
        trend = trend_of(_stretched(condition.diff(t), low, high, self.known), slope=True)
        trend = trend and Signs(*map(self.known.outward, trend))
        return Span(low, high, condition, objective, value, first, last, trend)


def _switches(formula: sp.Expr) -> bool:
    return bool(pieces(formula) != [Piece(sp.S.Zero, sp.oo, formula)])


def _restored(condition: sp.Basic, parts: dict[sp.Expr, sp.Expr]) -> sp.Basic:
    """With parts put into its relations. SymPy would try to decide each, which is slow and fails on infinities."""
    relations = (one for one in condition.atoms(Relational) if one.has(*parts))
    return condition.xreplace(
        {one: one.func(*(side.xreplace(parts) for side in one.args), evaluate=False) for one in relations}
    )


def _before(formula: sp.Expr, end: sp.Expr) -> sp.Expr:
    """With powers taken out of logarithms where t < end makes their bases positive."""
    left = sp.Dummy(positive=True)

    def logarithm(argument: sp.Expr) -> sp.Expr:
        base, power = argument.as_base_exp()
        return power * sp.log(base) if sp.factor(base.subs(t, end - left)).is_positive else sp.log(argument)

    return formula.replace(sp.log, logarithm)


def _stretched(formula: sp.Expr, low: sp.Expr, high: sp.Expr, known: Known) -> sp.Expr:
    """With t running over all positive numbers as it did from `low` to `high`, in symbols that show their signs."""
    inside = low + t if high == sp.oo else (low + high * t) / (1 + t)
    moved = known.inward(formula.xreplace({t: inside}))
    if high == sp.oo:
        return moved
    return moved.replace(lambda part: part.is_Add and part.is_rational_function(t), sp.factor)


def _limit_within(formula: sp.Expr, low: sp.Expr, high: sp.Expr, end: sp.Expr, known: Known) -> Limit:
    edge = high if end else low
    if edge not in (0, sp.oo):
        value = formula.subs(t, edge)
        if not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) and not any(one.base == 0 for one in value.atoms(sp.Pow)):
            return value
    found = limit_by_cases(_stretched(formula, low, high, known) if edge != 0 else formula, end, known)
    return None if found is None else known.outward(found)
