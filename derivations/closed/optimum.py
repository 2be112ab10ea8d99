"""Which root or kink is the global optimum, and for which parameters."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest

import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import t
from wearout.derivations.closed.course import Course, Span, sign_is
from wearout.derivations.closed.equations import real_roots
from wearout.derivations.closed.polynomials import Root
from wearout.derivations.closed.regions import has_sign, resolved
from wearout.derivations.closed.tidying import grouped, tidy
from wearout.derivations.parameters import Parameter
from wearout.derivations.precise.functions import Evaluator, number
from wearout.derivations.precise.running import NoValue
from wearout.derivations.precise.samples import samples

_SAMPLES = 80
_SHORT = 12


@dataclass(frozen=True)
class Candidate:
    """A local optimum, where `guard` holds."""

    time: sp.Expr
    value: sp.Expr
    guard: sp.Basic


@dataclass(frozen=True)
class Optimum:
    time: sp.Expr | None
    """None where the global optimum is never interior."""
    value: sp.Expr | None
    exists_if: sp.Basic
    local: tuple[Candidate, ...]


def closed_optimum(course: Course) -> Optimum | None:
    """The best of all local optima and both ends, if every stationary point has a formula."""
    candidates = _candidates(course)
    if candidates is None:
        return None
    contests = [sp.false if course.an_end_is_best else _wins(course, one, candidates) for one in candidates]
    if None in contests:
        return None
    winners = [(one, wins) for one, wins in zip(candidates, contests, strict=True) if course.settled(wins) != sp.false]
    if not winners:
        return Optimum(None, None, sp.false, tuple(candidates)) if course.settled(course.crossed) == sp.false else None
    winners.sort(key=lambda pair: sp.count_ops(pair[0].time))
    exists = course.crossed | ~course.told_by_ends & sp.Or(*(wins for _, wins in winners))
    if len(winners) == 1:
        ((best, wins),) = winners
        shortest = min((course.settled(one & _defined(best.time)) for one in (wins, exists)), key=sp.count_ops)
        return Optimum(best.time, best.value, grouped(shortest), tuple(candidates))
    cases = [*(grouped(course.settled(wins)) for _, wins in winners[:-1]), sp.true]
    time = sp.Piecewise(*((one.time, case) for (one, _), case in zip(winners, cases, strict=True)))
    value = sp.Piecewise(*((one.value, case) for (one, _), case in zip(winners, cases, strict=True)))
    return Optimum(time, value, grouped(course.settled(exists)), tuple(candidates))


def _candidates(course: Course) -> list[Candidate] | None:
    candidates = []
    for span, after in zip_longest(course.spans, course.spans[1:]):
        if after and span.jump_to(after) is None:
            return None
        smooth = after is not None and course.settled(sign_is(span.jump_to(after), 0)) == sp.true
        found = _in_span(course, span, span.crossed(0) if smooth else span.crossed())
        if found is None:
            return None
        candidates += found
        if after and not smooth:
            guard = has_sign(after.low, 1) & has_sign(span.last, -1, 0) & has_sign(after.first, 0, 1)
            candidates.append(Candidate(after.low, sp.factor(span.objective.subs(t, after.low)), guard))
    return [one for one in candidates if course.settled(one.guard) != sp.false] if course.spans else None


def _in_span(course: Course, span: Span, crossed: sp.Basic) -> list[Candidate] | None:
    known = course.known
    told = course.settled(span.told_by_ends | crossed) == sp.true
    if told and course.settled(crossed) == sp.false:
        return []
    found = real_roots(known.inward(span.condition.xreplace({t: span.low + t})) if span.low else span.condition, t)
    if found is None:
        return None
    roots = []
    for root in found:
        time = span.low + known.outward(root.value)
        inside = () if span.high == sp.oo else (span.high - time,)
        roots.append(Root(time, (*map(known.outward, root.needs), *inside)))
    minima = upward_roots(span.condition, roots, course.problem.parameters, course.problem.constraints)
    candidates = []
    for root in minima:
        guard = crossed if told else sp.true
        if not told or len(minima) > 1:
            guard &= sp.And(*(has_sign(tidy(need), 1) for need in root.needs))
        time = tidy(resolved(root.value, known))
        candidates.append(Candidate(time, _value(span, time), guard))
    return candidates


def upward_roots(
    expr: sp.Expr, roots: list[Root], parameters: Sequence[Parameter], constraints: Sequence[sp.Basic]
) -> list[Root]:
    """The roots at which, for some parameters, `expr` turns from negative to positive."""
    minima: set[Root] = set()
    with mp.workdps(40):
        for values in samples(parameters, constraints, _SAMPLES if roots else 0, decades=2):
            evaluator = Evaluator({symbol: number(value) for symbol, value in values.items()})
            condition = evaluator.function(expr, t)
            for root in set(roots) - minima:
                with suppress(NoValue):
                    if all(evaluator.value(need) > 0 for need in root.needs):
                        time = evaluator.value(root.value)
                        if condition(time * (1 - 1e-12)) < 0 < condition(time * (1 + 1e-12)):
                            minima.add(root)
            if len(minima) == len(roots):
                break
    return [root for root in roots if root in minima]


def _wins(course: Course, candidate: Candidate, candidates: list[Candidate]) -> sp.Basic | None:
    sense = -1 if course.problem.maximize else 1
    rivals = (one for one in candidates if one != candidate)
    beats = [~rival.guard | has_sign(sense * (rival.value - candidate.value), 0, 1) for rival in rivals]
    for end, repels in enumerate((sign_is(course.spans[0].first, -1), sign_is(course.spans[-1].last, 1))):
        if course.settled(~candidate.guard | repels) != sp.true:
            limit = course.values[end]
            if limit is None:
                return None
            beats.append(repels | has_sign(sense * (limit - candidate.value), 1))
    return candidate.guard & (course.told_by_ends | sp.And(*beats))


def _defined(formula: sp.Expr) -> sp.Basic:
    """Where it does not divide by zero. A parameter that may be 0 can change the kind of the equation."""
    formula = formula.replace(sp.Piecewise, lambda *_: sp.Dummy())
    divisors = [one.base for one in formula.atoms(sp.Pow) if one.exp.is_negative and one.base.is_polynomial()]
    return sp.And(*(has_sign(divisor, -1, 1) for divisor in divisors))


def _value(span: Span, time: sp.Expr) -> sp.Expr:
    formulas = [span.marginal, span.objective] if sp.count_ops(time) <= _SHORT else [span.marginal]
    forms = [tidy(formula.xreplace({t: time})) for formula in formulas]
    return min(forms, key=lambda form: (form.has(sp.nan, sp.zoo), sp.count_ops(form)))
