"""What follows from a policy's objective for any law: the condition, its value, limits, thresholds and bounds."""

from functools import cached_property
from typing import NamedTuple

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.abstract import Downtime, F, H, I, LawFunction, M, R, r, t
from wearout.derivations.calculus import collected, start_value, stationarity
from wearout.derivations.closed.ends import abstract_end, abstract_final_value
from wearout.derivations.closed.known import Known
from wearout.derivations.closed.regions import has_sign, simplified
from wearout.derivations.closed.shape import as_equation, by_parts, hazard_weight, marginal, shortest, tidy_ratio
from wearout.derivations.closed.tidying import grouped
from wearout.derivations.problem import Problem
from wearout.derivations.steps.sheet import Sheet, compare, equal

_NOTATION = {
    R: "R is the survival function",
    F: "F = 1 - R",
    r: "r the hazard",
    H: "H its integral",
    I: "I the integral of R, so that I(oo) is the mean",
    M: "M the renewal function and m its slope",
    Downtime: "Downtime the mean time spent under repair and UnderRepair its slope",
}
_MOST_OPERATIONS = 25
_RULES = {R: "R' = -r R", H: "H' = r", I: "I' = R"}

_PRINTED = {
    "earning-rate": {
        "condition": "(2)",
        "value": "(3)",
        "limits": "(4)",
        "thresholds": "(5), (6)",
        "bounds": "Theorem 2",
    },
    "repair-limit": {
        "condition": "(12)",
        "value": "(13)",
        "limits": "(14), (15)",
        "thresholds": "(16), (17)",
        "bounds": "Theorem 4",
    },
    "downtime": {"condition": "(8)"},
}
"""The numbers under which a policy's source prints the results, for readers to compare."""


class Bound(NamedTuple):
    """At an interior optimum, `side` (an abstract expression in t) is at most (sign 1) or at least (-1) `limit`."""

    side: sp.Expr
    sign: int
    limit: sp.Expr

    def at(self, time: sp.Expr) -> sp.Basic:
        return compare(self.side.subs(t, time), "<=" if self.sign > 0 else ">=", self.limit)


class AnyLaw:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.sense = problem, -1 if problem.maximize else 1
        self.slope = stationarity(problem.objective, problem.maximize)
        self.condition = shortest(self.slope.condition)
        self.equation = as_equation(self.condition)
        self.marginal = marginal(problem.objective)
        self.weight = hazard_weight(self.condition)
        self.premised = Known.of((*problem.constraints, *problem.premises))

    @cached_property
    def limits(self) -> dict[sp.Expr, sp.Expr]:
        """The objective at each end at which it is known."""
        objective = self.problem.objective
        found = {sp.S.Zero: start_value(objective), sp.oo: abstract_final_value(objective)}
        totals = {one.subs(t, sp.oo): abstract_end(parts, sp.oo) for one, parts in by_parts(objective).items()}
        means = {total: mean for total, mean in totals.items() if mean == I(sp.oo)}
        return {end: value.xreplace(means) for end, value in found.items() if value is not None}

    @cached_property
    def direction(self) -> int:
        """1 if the hazard must rise for a minimum to be found this way, and -1 if it must fall."""
        return -1 if self.weight is not None and self._signs(self.weight) <= {-1, 0} else 1

    @cached_property
    def thresholds(self) -> dict[sp.Expr, sp.Expr]:
        """The hazard at each end with which the objective is level there."""
        found = {}
        for end in (sp.S.Zero, sp.oo):
            limit, rate = abstract_end(self.condition, end), sp.Dummy()
            line = sp.S.Zero if limit is None else limit.xreplace({r(end): rate})
            if self.weight is not None and line.has(rate) and not line.diff(rate).has(rate):
                found[end] = tidy_ratio(-line.subs(rate, 0) / line.diff(rate))
        return found

    def write(self, sheet: Sheet) -> None:
        """From the slope of the objective to the cases in which the optimum is interior."""
        name, (left, right, multiplier) = sheet.objective, self.equation
        slopes = [sp.Mul(self.sense * self.slope.factor, self.slope.condition)]
        if self.condition == self.slope.condition:
            slopes.append(sp.Mul(self.sense * self.slope.factor * multiplier, left - right))
        rules = [text for function, text in _RULES.items() if self.problem.objective.has(function)]
        sheet.say(
            "Differentiate" + (f", with {' and '.join(rules)}" if rules else ""),
            equal(name(t).diff(t), min(slopes, key=sp.count_ops)),
        )
        if self.condition != self.slope.condition:
            sheet.say("Write its integrals in R", *(equal(*pair) for pair in by_parts(self.slope.condition).items()))
        if t not in left.free_symbols:
            sheet.say("Its sign never changes, so there is no interior optimum")
            return
        sheet.say(f"So an interior optimum solves{self._printed('condition')}", equal(left, right))
        if self.marginal != self.problem.objective:
            sheet.say(
                f"There the objective equals the ratio of the slopes of its two parts{self._printed('value')}",
                equal(name(sheet.optimum), self.marginal.subs(t, sheet.optimum)),
            )
        if self.limits:
            limits = (equal(name(end), value) for end, value in self.limits.items())
            sheet.say(f"At the ends the objective tends to{self._printed('limits')}", *limits)
        if self.weight is not None:
            self._write_trend(sheet)

    def _write_trend(self, sheet: Sheet) -> None:
        left, right, _ = self.equation
        q = sp.Function(sheet.name("q"))
        slope = sp.factor_terms(collected(left.subs(F(t), 1 - R(t)).diff(t)))
        sheet.say(
            "Call the left side of the condition q. Its slope is that of the hazard, weighted",
            equal(q(t).diff(t), slope),
        )
        provisos = list(self.problem.premises)
        if self._signs(self.weight) >= {-1, 1}:
            provisos.append(grouped(compare(self.weight, ">", 0)))
        if provisos:
            sheet.say("In the rest of this section, suppose that", *provisos)
        names = {end: self._threshold_name(sheet, end) for end in self.thresholds}
        if self.thresholds:
            sheet.say(
                f"The condition holds at an end if the hazard there is{self._printed('thresholds')}",
                *(equal(names[end], value) for end, value in self.thresholds.items()),
            )
        below, above = ("<", ">")[:: self.direction]
        needs = [compare(r(end), above if end else below, names[end]) for end in self.thresholds]
        if sp.oo not in self.thresholds and self._signs(self.equation.multiplier) in ({1}, {-1}):
            needs.append(compare(q(sp.oo), ">" if self._signs(self.equation.multiplier) == {1} else "<", right))
        trend, contrary = ("rises", "falls")[:: self.direction]
        start = abstract_end(self.condition, sp.S.Zero)
        starts_right = sp.S.Zero in self.thresholds or (start is not None and self._signs(start) == {-1})
        if starts_right and len(needs) == 1 + (sp.S.Zero in self.thresholds):
            sheet.say(f"If the hazard {trend}, the optimum is the only root, and is interior exactly when", *needs)
            failing = "t = 0 is best where the first fails, and never where the second does"
            sheet.say(f"Otherwise {failing if len(needs) == 2 else 'it is best never to act'}")
        if (better := self._never_beats_zero()) is not None:
            sheet.say(
                f"If instead the hazard {contrary}, one of the ends is best. It is never rather than t = 0 when", better
            )

    def _never_beats_zero(self) -> sp.Basic | None:
        if len(self.limits) < 2 or any(value.has(r(sp.oo)) or value.is_infinite for value in self.limits.values()):
            return None
        # An end that has no finite value when a duration is 0 is of no interest here.
        durations = (has_sign(one.symbol, 1) for one in self.problem.parameters if one.domain == "nonnegative")
        known = self.premised.also(simplified(one, self.premised) for one in durations)
        better = simplified(has_sign(self.sense * (self.limits[0] - self.limits[sp.oo]), 1), known, splits=0)
        return grouped(better) if better.is_Relational else None

    def write_bounds(self, sheet: Sheet) -> list[Bound]:
        def say(text: str, *bounds: Bound) -> list[Bound]:
            sheet.say(text, *(bound.at(sheet.optimum) for bound in bounds))
            return list(bounds)

        found = []
        if self._value_follows_hazard():
            found += say(
                "An interior optimum is no worse than the ends, and its value depends on the hazard alone. If the "
                f"hazard {'rises' if self.direction > 0 else 'falls'}, that bounds it from above"
                + self._printed("bounds")
                + (". The better end gives the tighter bound" if len(self.thresholds) > 1 else ""),
                *(Bound(r(t), self.direction, self._threshold_name(sheet, end)) for end in self.thresholds),
            )
        elif self.marginal != self.problem.objective:
            final, trial = self.limits.get(sp.oo), sheet.symbol("s", "t_trial")
            useful = final is not None and not final.has(r(sp.oo), sp.Integral) and not final.is_infinite
            rival = "never acting" if useful else f"acting at any other time {trial}"
            limit = final if useful else sheet.objective(trial)
            scale, side = self.marginal.as_independent(t, as_Add=False)
            bound = (
                Bound(side, self.sense, limit / scale) if scale.is_positive else Bound(self.marginal, self.sense, limit)
            )
            if sp.count_ops(self.marginal) <= _MOST_OPERATIONS:
                found += say(f"An interior optimum is no worse than {rival}, so", bound)
        sides = {sign: self._extreme_left(-sign) for sign in (-1, 1)}
        extremes = [
            Bound(varying, sign, sp.factor_terms(self.equation.right - constant))
            for sign, side in sides.items()
            if side is not None and side.has(t) and (sign < 0 or not side.has(LawFunction))
            for constant, varying in [side.as_independent(t, as_Add=True)]
        ]
        if extremes:
            ranges = "I(t) lies between 0 and t, and R and F between 0 and 1" if self.condition.has(I) else None
            found += say(f"Since {ranges or 'no count or integral is negative'}, the condition also gives", *extremes)
        return found

    def _value_follows_hazard(self) -> bool:
        """Whether the value at an optimum is known to worsen steadily as the hazard there moves in `direction`."""
        rate = sp.Dummy(positive=True)
        value = self.marginal.xreplace({r(t): rate})
        if not self.thresholds or value.has(t) or self._signs(self.weight) >= {-1, 1}:
            return False
        return self._signs(sp.factor(self.sense * value.diff(rate))) == {self.direction}

    def _threshold_name(self, sheet: Sheet, end: sp.Expr) -> sp.Symbol:
        return sheet.symbol(("M" if end else "m") + ("1" if self.direction > 0 else "2"))

    def _extreme_left(self, sign: int) -> sp.Expr | None:
        """The most (1) or the least (-1) that the condition's left side can be, given only the hazard at t."""
        left = self.equation.left
        ranges = {I(t): (0, t), R(t): (0, 1), F(t): (0, 1), H(t): (0, None), M(t): (0, None)}
        ranges |= {one: (0, None) for one in abstract.running_integrals(left) if one.function.is_nonnegative}
        for part, (least, most) in ranges.items():
            held = sp.Dummy(positive=True)
            line = left.xreplace({part: held})
            if line != left:
                signs = self._signs(line.diff(held)) - {0}
                extreme = most if signs == {sign} else least
                if len(signs) != 1 or extreme is None:
                    return None
                left = line.subs(held, extreme)
        return None if left == self.equation.left else left

    def _signs(self, expr: sp.Expr) -> frozenset[int]:
        positive = [one for one in abstract.running_integrals(expr) if one.function.is_positive]
        return self.premised.signs(expr.xreplace({one: sp.Dummy(positive=True) for one in positive}))

    def _printed(self, result: str) -> str:
        numbers = None if self.problem.spec.optional else _PRINTED.get(self.problem.policy.name, {}).get(result)
        author = self.problem.policy.source.split()[0]
        return f" [{author}, {numbers}]" if numbers else ""


def notation(expr: sp.Expr) -> str:
    """A sentence on the law's functions."""
    used = {R, r, *([F, I] if expr.has(M, sp.Integral) else []), *([H] if expr.has(Downtime) else [])}
    return ", ".join(text for function, text in _NOTATION.items() if function in used or expr.has(function))
