"""The search itself: ordinary points, edges and special places, all magnitudes, whole lines, and descent.

It is seeded and its budget is counted in work, not time, so a verdict is the same on every machine.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise, product

import sympy as sp

from wearout.derivations.claims.cases import Case
from wearout.derivations.claims.expressions import BINDERS, KINKS, by_name, gap_of, spots
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.compiling import compiled
from wearout.derivations.claims.search.descent import descend, descend_along, dips
from wearout.derivations.claims.search.judge import Finding, Judge, Status, hidden_terms
from wearout.derivations.claims.search.points import (
    Coordinate,
    Point,
    as_fraction,
    is_polynomial,
    linear_numerator,
    significant,
)
from wearout.derivations.claims.search.sampler import Sampler
from wearout.derivations.claims.search.screening import suspects

BUDGET = 600_000
"""The work for one relation at an effort of 1. A unit is about two microseconds."""

FEWEST_POINTS = 5

_FAR_POWERS = (50, 100, 300, 1000, 2000)
_GLANCE, _LOOK, _STARE = 25_000, 250_000, 1_000_000
_PRECISE_BITS = 200
_FINE_BITS = 1000


class Refuted(Exception):
    def __init__(self, judge: Judge, finding: Finding) -> None:
        self.judge, self.finding = judge, finding


class _Spent(Exception):
    """A stage has used its share of the budget."""


@dataclass
class Evidence:
    """What a search saw, short of a counterexample."""

    held: list[Finding] = field(default_factory=list)
    ordinary: list[Finding] = field(default_factory=list)
    """Every finding at a point of ordinary size that meets the assumptions."""
    doubts: list[tuple[str, Point]] = field(default_factory=list)
    """Reasons why the claim cannot be said to hold, even with a proof."""
    holes: list[tuple[str, Point]] = field(default_factory=list)
    """Single points at which one side has no value, and around which the claim holds."""
    touches: list[Point] = field(default_factory=list)
    """Where the sides of a strict inequality seem to meet."""
    valueless: str = ""


class Hunt:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.judge = Judge(case)
        self.evidence = Evidence()
        self._sampler = Sampler(self.judge)
        self._stop = 0.0
        self._is_constant = not case.free and not case.has_law
        self._is_strict = case.obligation.relation.rel_op in ("<", ">")

    def glance(self) -> None:
        """A few ordinary points, at which most false claims fail."""
        self._run(lambda: self._ordinary(8 if self.case.roots else 3), _GLANCE)

    def search(self, effort: float, *, is_proved: bool) -> None:
        """Raises Refuted at a counterexample."""
        if self.judge.is_equation or self._is_constant:
            self._run(lambda: self._closely(is_proved), BUDGET * effort / 5)
        if self._is_constant:
            return
        fewest = 1 if is_proved else max(FEWEST_POINTS, int(max(8, len(self._sampler.families)) * effort))
        stages = [
            (lambda: self._ordinary(max(int(40 * effort), 2 * fewest) + len(self._sampler.families), fewest), 3),
            (self._around_optimum, 2),
            (self._suspects, 0 if is_proved else 1),
            (lambda: self._special_places(int(6 * effort) + 1), 3),
            (lambda: self._any_size(int(500 * effort)), 3),
            (self._far_out, 0 if self.judge.is_costly or self.case.has_law else 1),
            (lambda: self._lines(int(5 * effort) + 1), 3 if self.judge.is_equation else 6),
            (lambda: self._descents(int(4 * effort)), 0 if self.judge.is_equation else 3),
        ]
        end = self.judge.meter.work + BUDGET * effort
        for index, (stage, share) in enumerate(stages):
            shares = sum(later for _, later in stages[index:])
            budget = share and max(end - self.judge.meter.work, BUDGET * effort * shares / 36) * share / shares
            # Beside a proof, a stage that cannot pay for one point is left out.
            if budget > (self._cost() if is_proved and index else 0):
                self._run(stage, budget)

    def _run(self, stage: Callable[[], None], budget: float) -> None:
        self._stop = self.judge.meter.work + budget
        with suppress(_Spent):
            stage()

    def _check_budget(self) -> None:
        if self.judge.meter.work > self._stop:
            raise _Spent

    def _test(self, point: Point, allowance: float = _GLANCE, wanted: int = 0) -> Finding:
        self._check_budget()
        return self._judged(point, allowance, wanted)

    def _judged(self, point: Point, allowance: float, wanted: int = 0) -> Finding:
        finding = self.judge.examine(point, allowance, wanted)
        if finding.status is Status.FAILS:
            finding = self.judge.recheck(finding, _STARE)
            if finding.status is Status.FAILS:
                raise Refuted(self.judge, finding)
            if finding.status is Status.HARD:
                self.evidence.doubts.append((f"it seems to fail, but on a recheck {finding.reason}", point))
        if finding.status is Status.HOLDS:
            self.evidence.held.append(finding)
        elif finding.status is Status.LOPSIDED:
            is_hole = finding.is_pole and self._holds_beside(point, allowance)
            (self.evidence.holes if is_hole else self.evidence.doubts).append((finding.reason, point))
        elif finding.status is Status.OUTSIDE:
            self.evidence.valueless = self.evidence.valueless or finding.reason
        return finding

    def _holds_beside(self, point: Point, allowance: float) -> bool:
        """Whether a slight move of the continuous symbols, each by its own share, gives both sides a value."""
        found = set()
        for side in (1, -1):
            moved = point
            for index, symbol in enumerate(each for each in point.values if not each.is_integer):
                x = point.near(symbol)
                moved = moved.moved(symbol, x + side * (abs(x) or 1) * Fraction(1, 1000 * 7**index))
            found.add(self.judge.examine(moved, allowance).status)
        return Status.LOPSIDED not in found and found != {Status.OUTSIDE}

    def _ordinary(self, count: int, fewest: int = 1) -> None:
        """Until the claim has held at the fewest points, only the number of tries is limited, and not their cost."""
        for attempt in range(1 if self._is_constant and not self.case.roots else 4 * count + 20):
            if len(self.evidence.held) >= fewest or attempt > 12 * fewest:
                self._check_budget()
            # Some assumptions admit no point of ordinary size.
            if point := self._sampler.draw(wide=attempt > 5 and not self.evidence.ordinary):
                finding = self._judged(point, _STARE if self._is_constant else _LOOK if attempt < 2 else 2 * _GLANCE)
                if finding.status is Status.OUTSIDE:
                    continue
                self.evidence.ordinary.append(finding)
                if (
                    finding.status is Status.TIE
                    and point.family
                    and point.family.kind.endswith(("rests", "constant", "late"))
                ):
                    self.evidence.touches.append(point)
                is_hopeless = finding.status is Status.HARD and self.judge.meter.work > self._stop
                if (
                    (count := count - 1) <= 0
                    or is_hopeless
                    and len(self.evidence.held) < len(self.evidence.ordinary) / 2
                ):
                    return

    def _closely(self, is_proved: bool) -> None:
        """The points that held, again, at a precision that shows the smallest errors."""
        is_cheap = not self.case.formulas.has(*BINDERS)
        bits = (_FINE_BITS if is_cheap and not is_proved else _PRECISE_BITS) + self.judge.extra_bits
        if is_proved and self._cost() > 2 * _GLANCE:
            return
        for finding in self.evidence.held[: 1 if is_proved else 8]:
            self._test(finding.point, _LOOK if is_proved else _STARE, bits)

    def _cost(self) -> float:
        """The mean work for a point that held."""
        return self.judge.meter.work / max(1, len(self.evidence.held))

    def _bases(self, count: int) -> Iterator[Point]:
        """Points to start from: where the claim was closest to failing, and others at random."""
        modest = [finding for finding in self.evidence.held if finding.point.is_modest] or self.evidence.held
        closest = sorted(modest, key=lambda finding: finding.margin)
        # With a single symbol, every start gives the same line, unless assumptions cut it into several.
        if len(self._sampler.symbols) == 1 and not self._sampler.families:
            count = min(count, 4 if self.case.constraints else 2)
        for index in range(min(count * (2 if self._sampler.families else 1), len(modest))):
            yield (self._sampler.random.choice(modest) if index % 2 else closest[index // 2]).point

    def _any_size(self, count: int) -> None:
        for _ in range(count):
            self._check_budget()
            self.judge.meter.work += 50
            if point := self._sampler.draw(wide=True):
                self._test(point)

    def _suspects(self) -> None:
        for point in suspects(self.case):
            self._judged(point, _GLANCE)

    def _far_out(self) -> None:
        """One symbol at a time, at sizes where a logarithm or a small power has at last outgrown a constant."""
        for base in self._bases(2):
            for power, symbol, side in product(_FAR_POWERS, base.values, (1, -1)):
                for x in (Fraction(10) ** power, Fraction(10) ** -power):
                    self._test(base.moved(symbol, side * x))

    def _around_optimum(self) -> None:
        """If the claimed place is off by d, every place within 2d on one side of it is better."""
        variable, optimum = self.case.obligation.variable, self.case.obligation.optimum
        if variable is None or optimum is None:
            return
        bits = (_PRECISE_BITS if self.judge.is_costly else _FINE_BITS) + self.judge.extra_bits
        for base in self._bases(6):
            self._check_budget()
            with self.judge.limited(_STARE), suppress(v.NoValue):
                scope = self.judge.scope(base, bits) or {}
                place = scope[variable.name] = compiled(optimum)(scope, self.judge.meter)
                sides, digits = self._downhill(variable, scope)
                x = v.exact(place) or v.fraction(v.middle(place, bits))
                for step in [v.ONE] if variable.is_integer else [(abs(x) or v.ONE) / 10**n for n in digits]:
                    for side in sides if variable in base.values else ():
                        self._judged(base.moved(variable, x + side * step), 4 * _STARE)

    def _downhill(self, variable: sp.Symbol, scope: v.Scope) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """On which sides of the claimed place to look, and at how many digits from it."""
        finest = 45 + self.judge.extra_bits // 3
        try:
            slope = compiled(self.case.obligation.descent)(scope, self.judge.meter)
        except v.NoValue:
            return (1, -1), (2, 9, finest)
        if variable.is_integer or not (side := v.sign(slope)) or not v.is_finite(slope):
            return (1, -1), (2, 9)
        if self.case.obligation.relation.has(*KINKS):
            return (side, -side), (2, 9, finest)
        return (side,), (2, 9, int(min(max(-0.302 * v.size(slope), 10), 400)) + 10)

    def _special_places(self, count: int) -> None:
        relation = self.case.obligation.relation
        gaps = [gap_of(each) for whole in self.case.constraints for each in whole.atoms(sp.Rel)]
        formulas = [*gaps, *spots(sp.Tuple(*relation.args), sums=True), *self._sampler.symbols]
        if not self.judge.is_equation and not relation.has(*BINDERS):
            formulas.append(gap_of(relation))
        for base in self._bases(count):
            # Staying on each special place in turn also finds those that take several symbols to reach.
            walker = base
            for formula in formulas:
                for symbol in by_name(formula.free_symbols & base.values.keys()):
                    self._check_budget()
                    places = self._landmarks(formula, base, symbol)
                    for place in _beside(places, symbol, self.judge.is_costly):
                        self._test(base.moved(symbol, place))
                    if places and not formula.is_Symbol:
                        moved = walker.moved(symbol, self._sampler.random.choice(places))
                        walker = moved if self._test(moved).status is Status.HOLDS else walker

    def _landmarks(self, formula: sp.Expr, base: Point, symbol: sp.Symbol) -> list[Coordinate]:
        is_linear = linear_numerator(formula, symbol) is not None
        if not is_linear and formula.has(*BINDERS):
            return []
        turning = [formula.diff(symbol)] if not is_linear and is_polynomial(formula, symbol) else []
        return [zero for each in (formula, *turning) for zero in self._sampler.zeros(each, base, symbol)]

    def _lines(self, count: int) -> None:
        budget = self._stop - self.judge.meter.work
        for base in self._bases(count):
            symbols = list(base.values)
            self._sampler.random.shuffle(symbols)
            for symbol in sorted(symbols, key=lambda each: each != self.case.obligation.variable):
                self._line(base, symbol, int(min(400, max(10, budget / self._cost() / (2 * len(symbols))))))

    def _line(self, base: Point, symbol: sp.Symbol, count: int) -> None:
        self._check_budget()
        places = self._sampler.line(base, symbol, count)
        # From the middle outwards, as the ends cost most.
        order = sorted(range(len(places)), key=lambda index: abs(index - len(places) // 2))
        found = {index: self._test(base.moved(symbol, places[index])) for index in order}
        if not self.judge.is_equation:
            findings = [found[index] for index in range(len(places))]
            for index in dips(findings)[:12]:
                self._descend_along(symbol, findings[index - 1 : index + 2])

    def _descend_along(self, symbol: sp.Symbol, bracket: list[Finding]) -> None:
        touch = descend_along(self._test, symbol, bracket, self.judge.extra_bits)
        if touch and self._is_strict and touch.point.is_modest:
            self.evidence.touches.append(touch.point)

    def _descents(self, count: int) -> None:
        if len(self._sampler.symbols) == 1 and not self._sampler.families:
            return
        budget = self._stop - self.judge.meter.work
        for base in self._bases(count):
            evaluations = int(min(120 * len(base.values), max(30, budget / self._cost() / 2)))
            best = descend(self._test, self._test(base), evaluations)
            for digits in (1, 2, 4):
                values = {symbol: significant(best.point.near(symbol), digits) for symbol in base.values}
                self._test(Point(dict(values), base.family, base.branch))
            for symbol in base.values:
                x = best.point.near(symbol)
                step = 1 if symbol.is_integer else abs(x) / 1000
                around = [self._test(best.point.moved(symbol, x + side * step)) for side in (-1, 1)]
                if dips(bracket := [around[0], best, around[1]]):
                    self._descend_along(symbol, bracket)


def _beside(places: list[Coordinate], symbol: sp.Symbol, is_costly: bool) -> Iterator[Coordinate]:
    """The places, their close neighbours on both sides, and the middles between them."""
    near = sorted(map(as_fraction, places))
    if symbol.is_integer:
        yield from (Fraction(round(x) + step) for x in near for step in (0, -1, 1))
        return
    yield from places
    yield from ((a + b) / 2 for a, b in pairwise(near))
    for digits in (2, 12) if is_costly else (1, 3, 6, 12, 35):
        yield from (x + side * (abs(x) or Fraction(1)) / 10**digits for x in near for side in (1, -1))


def terms_never_seen(evidence: Evidence) -> bool:
    """Whether some term of an equation was lost in the rounding at every point."""
    return bool(set.intersection(*map(hidden_terms, evidence.held)))
