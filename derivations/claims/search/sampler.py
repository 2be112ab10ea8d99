"""Random points that meet the assumptions, and the places along a line that deserve a look."""

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import cycle, pairwise

import sympy as sp

from wearout.derivations.claims.expressions import BINDERS, KINK, by_name, gap_of
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.search.judge import Judge
from wearout.derivations.claims.search.points import (
    Coordinate,
    Point,
    admits,
    as_fraction,
    identified,
    linear_numerator,
    significant,
    zeros_along,
)
from wearout.derivations.claims.specimens import Family, families

_ROUND = [Fraction(x) for x in ("0", "1", "1", "2", "3", "4", "5", "10", "1/2", "1/3", "1/4", "1/10", "3/2", "100")]
_ZERO_BITS = 160
_REPAIRS = 6


class Sampler:
    def __init__(self, judge: Judge) -> None:
        case = judge.case
        self._judge, self.symbols = judge, case.free
        self.random = random.Random(0)
        self.families = families(case.obligation.trend, case.has_renewal) if case.has_law else []
        self._next_family = cycle(self.families)
        self._assumes_integrals = sp.Tuple(*case.constraints).has(sp.Integral)
        self._unused_laws: dict[Family, dict[sp.Symbol, Coordinate]] = {}
        numbers = {abs(Fraction(each.p, each.q)) for each in case.formulas.atoms(sp.Rational)} - {0}
        self.literals = sorted(numbers | {1 / each for each in numbers}) or [Fraction(1)]

    def draw(self, *, wide: bool) -> Point | None:
        """A point of ordinary or of any size, or None if this try did not meet the assumptions."""
        family = next(self._next_family, None)
        values: dict[sp.Symbol, Coordinate] = {}
        reach = self.random.choice((1, 1, 2, 3, 6, 12, 30))
        share = self.random.choice((0.3, 0.6, 1)) if len(self.symbols) + bool(family) > 1 else 1
        for symbol in [*self.symbols, *(family.parameters if family else ())]:
            while True:
                is_wide = wide and self.random.random() < share
                size = self._any_size(symbol, reach, values) if is_wide else self._ordinary_size(symbol)
                x = size * self.random.choice((1, -1))
                if admits(symbol, x):
                    values[symbol] = x
                    break
        if family and self._assumes_integrals and not wide and self.random.random() < 0.9:
            # A law is kept until it has served, as its mean is dear and then known.
            values |= self._unused_laws.setdefault(family, {symbol: values[symbol] for symbol in family.parameters})
        point = self._repaired(Point(values, family, self.random.randrange(840)))
        if point and family:
            self._unused_laws.pop(family, None)
        return point

    def _ordinary_size(self, symbol: sp.Symbol) -> Fraction:
        if symbol.is_integer:
            return Fraction(self.random.randrange(7))
        return Fraction(self.random.randrange(5, self.random.choice((32, 64, 128)), 2), 32)

    def _any_size(self, symbol: sp.Symbol, reach: int, others: dict[sp.Symbol, Coordinate]) -> Fraction:
        choice = self.random.random()
        if choice < 0.2:
            size = self.random.choice(_ROUND)
        elif choice < 0.3:
            size = self.random.choice(self.literals) * self.random.choice((1, 1, 2, Fraction(1, 2), 10))
        elif choice < 0.37 and others:
            size = abs(as_fraction(self.random.choice(list(others.values()))))
        else:
            size = significant(Fraction(10 ** self.random.uniform(0 if symbol.is_integer else -reach, reach + 0.5)), 3)
        return Fraction(round(size) + self.random.randrange(2)) if symbol.is_integer else size

    def _repaired(self, point: Point) -> Point | None:
        """Move one symbol at a time across the edge of an assumption that fails."""
        if not self._judge.case.constraints:
            return point
        broken = self._broken(point)
        for _ in range(_REPAIRS):
            if not broken or not (options := self._levers(self.random.choice(broken), point)):
                break
            symbol = self.random.choice(options)
            tries = [(self._broken(new), new) for new in self._across_edges(point, symbol)]
            judged = [(failing, new) for failing, new in tries if failing is not None]
            if judged:
                broken, point = min(judged, key=lambda each: len(each[0]))
        return point if broken == [] else None

    def _broken(self, point: Point) -> list[sp.Basic] | None:
        self._judge.meter.work += 40
        with self._judge.limited(), suppress(v.NoValue):
            scope = self._judge.scope(point, self._judge.start_bits)
            return None if scope is None else self._judge.broken(point, scope)
        return None

    def _levers(self, condition: sp.Basic, point: Point) -> list[sp.Symbol]:
        gaps = [gap_of(each) for each in condition.atoms(sp.Rel)]
        symbols = by_name(condition.free_symbols & point.values.keys())
        linear = [symbol for symbol in symbols if all(linear_numerator(gap, symbol) for gap in gaps)]
        return linear if linear and (condition.has(*BINDERS) or self.random.random() < 0.7) else symbols

    def _across_edges(self, point: Point, symbol: sp.Symbol) -> list[Point]:
        edges = [as_fraction(edge) for edge in self.edges(point, symbol)]
        share = Fraction(self.random.randrange(3, 30, 2), 32)
        places = [a + (b - a) * share for a, b in pairwise(edges)]
        for edge, side in ((edges[:1], -1), (edges[-1:], 1)):
            places += [x + side * (abs(x) or 1) * share / (1 - share) for x in edge]
        if symbol.is_integer:
            places = [Fraction(rounding(x)) for x in places + edges for rounding in (math.floor, math.ceil)]
        else:
            places = [_short(x, edges) for x in places] or edges
        self.random.shuffle(places)
        return [point.moved(symbol, x) for x in [*places, *edges] if admits(symbol, x)][:8]

    def edges(self, point: Point, symbol: sp.Symbol) -> list[Coordinate]:
        """Where, along the symbol, an assumption or its own domain begins or ends."""
        gaps = [gap_of(each) for whole in self._judge.case.constraints for each in whole.atoms(sp.Rel)]
        found = {zero for gap in gaps for zero in self.zeros(gap, point, symbol)}
        if symbol.is_nonnegative or symbol.is_nonpositive:
            found.add(Fraction(0))
        return sorted(found, key=as_fraction)

    def zeros(self, expr: sp.Expr, point: Point, symbol: sp.Symbol) -> Iterator[Coordinate]:
        if symbol not in expr.free_symbols:
            return
        judge = self._judge
        judge.meter.work += 60
        bits = judge.start_bits if expr.has(sp.Integral) else _ZERO_BITS + judge.extra_bits
        found = []
        with judge.limited(), suppress(v.NoValue):
            if (scope := judge.scope(point, bits)) is not None:
                law = judge.meter.law
                for kink in [v.ZERO, *law.kinks] if law and expr.has(KINK) else [v.ZERO]:
                    found += zeros_along(expr, symbol, scope | {KINK.name: kink}, judge.meter)
        for zero in found:
            exact = v.exact(zero)
            yield exact if exact is not None else identified(v.fraction(v.middle(zero, bits)), max(bits - 40, 44))

    def line(self, point: Point, symbol: sp.Symbol, count: int) -> list[Fraction]:
        """About so many places, rising, from edge to edge of the stretch that the point is in."""
        here = point.near(symbol)
        edges = [as_fraction(edge) for edge in self.edges(point, symbol)]
        low = max((edge for edge in edges if edge <= here), default=None)
        high = min((edge for edge in edges if edge > here), default=None)
        half = max(2, count // (2 if low is not None or high is not None else 4))
        jitter = self.random.random()
        # Most are of ordinary size. If there are many, the outermost reach 1e-30 and 1e30.
        reach, bend = (30, 5.5) if count > 100 else (8, 3) if count > 30 else (2.5, 1)
        powers = [math.sinh(bend * (n + jitter) / half) * reach / math.sinh(bend) for n in range(-half, half)]
        steps = [significant(Fraction(10**power), 4) for power in powers]
        if count > 60:
            steps += [each * factor for each in self.literals[:: len(self.literals) // 8 + 1] for factor in (1, 2)]
        if symbol.is_integer:
            steps = [Fraction(round(x) + index % 2) for index, x in enumerate(steps)] + list(map(Fraction, range(half)))
        if low is not None and high is not None:
            places = (
                [low + x for x in steps] if symbol.is_integer else [low + (high - low) * x / (1 + x) for x in steps]
            )
            places = [low, *(x for x in places if x < high), high]
        else:
            origin = low if low is not None else high or Fraction(0)
            sides = (1,) if low is not None else (-1,) if high is not None else (1, -1)
            places = [origin, *(origin + side * x for x in steps for side in sides)]
        whole = {Fraction(round(x)) for x in places} if symbol.is_integer else set(places)
        return sorted(x for x in whole if admits(symbol, x))


def _short(x: Fraction, edges: list[Fraction]) -> Fraction:
    """With few digits, but still well clear of the edges."""
    room = min(abs(x - edge) for edge in edges) / 8
    return next((near for digits in (2, 4, 8, 16, 32) if abs((near := significant(x, digits)) - x) <= room), x)
