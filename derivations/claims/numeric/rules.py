"""Two quadrature rules, each as a sequence of better estimates that ends when the rule stops making headway."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

from mpmath import libmp as lib

from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.values import LARGEST_LOGARITHM, Box, Meter, Raw, TooHard, Undefined, Unresolved

Integrand = Callable[[Box], Box]
Term = tuple[Raw, Raw, Box]
"""A node, its weight, and the integrand there."""

_NODE_WEIGHT = 5
_FURTHEST_STEP = 10


class Diverges(Exception):
    def __init__(self, sign: int) -> None:
        self.sign = sign


class Estimate(NamedTuple):
    value: Box
    """Its width is the rounding, and whatever else more nodes would not cure."""
    magnitude: float
    """log2 of the integral of the magnitude."""
    error: float
    """log2 of the rule's error."""
    peak: Raw
    """The node that gave most."""


def _total(terms: list[Term], scale: Raw, bits: int) -> Estimate:
    lows = [lib.mpf_mul(weight, value[0]) for _, weight, value in terms]
    highs = [lib.mpf_mul(weight, value[1]) for _, weight, value in terms]
    low, high, magnitude = (
        lib.mpf_mul(scale, lib.mpf_sum(parts, bits + 10, absolute=absolute), bits + 10)
        for parts, absolute in ((lows, False), (highs, False), (highs, True))
    )
    if not v.is_finite((low, high)):
        raise Unresolved
    peak = max(range(len(terms)), key=lambda i: highs[i][2] + highs[i][3] if highs[i][1] else -math.inf)
    size = v.log2(magnitude)
    return Estimate(v.widened((low, high), size - bits + 2, bits), size, math.inf, terms[peak][0])


def _change(old: Estimate, new: Estimate, bits: int) -> float:
    return v.log2(lib.mpf_sub(v.middle(old.value, bits + 10), v.middle(new.value, bits + 10), 20))


def _next_error(before: float, change: float) -> float:
    """The error that is left if the last step gained no more than the one before, as beside a singularity."""
    return change + min(0.0, change - before + 6) if math.isfinite(before) and math.isfinite(change) else change


@cache
def _legendre(n: int, bits: int) -> list[tuple[Raw, Raw, Raw]]:
    """The nodes on [0, 1], their weights, and their weights in extrapolating to 1.

    By Newton's method on whole numbers, where mpmath's own would take seconds. Mirror images follow one another.
    """
    one = 1 << bits
    nodes = []
    for index in range(n // 2):
        x = int(math.cos(math.pi * (index + 0.75) / (n + 0.5)) * 2**53) << (bits - 53)
        step = one
        while abs(step) > 1 << 20:
            before, now = one, x
            for k in range(2, n + 1):
                before, now = now, (((2 * k - 1) * x * now >> bits) - (k - 1) * before) // k
            gap = one - (x * x >> bits)
            slope = (n * (before - (x * now >> bits)) << bits) // gap
            step = (now << bits) // slope
            x -= step
        weight = lib.from_man_exp((1 << 4 * bits) // (gap * slope * slope), -bits)
        for side in (-1, 1):
            reach = lib.from_man_exp(side * (1 << 3 * bits) // ((one - side * x) * slope), -bits)
            nodes.append((lib.from_man_exp(one + side * x, -bits - 1), weight, reach))
    return nodes


def _table_bits(bits: int) -> int:
    return (bits + 50) // 128 * 128 + 128


def gauss(f: Integrand, start: Box, end: Box, meter: Meter) -> Iterator[Estimate]:
    """Gauss-Legendre rules of doubling order. There are none if an end is plainly singular."""
    bits, low, high = meter.bits, start[1], end[0]
    width = lib.mpf_sub(high, low)
    try:
        edges = [f(start), f(end)]
    except v.NoValue:
        return
    if not all(map(v.is_finite, edges)):
        return
    slivers = max(v.size(edges[0]) + v.error(start), v.size(edges[1]) + v.error(end)) + 1
    old, before, old_misses, n = None, math.inf, [math.inf] * 2, 6
    while n <= max(48, min(bits // 2.5, 400)):
        meter.spend(n * _NODE_WEIGHT)
        terms = []
        table = _legendre(n, _table_bits(bits))
        for node, weight, _ in table:
            x = lib.mpf_add(low, lib.mpf_mul(width, node, bits + 20))
            terms.append((x, weight, f((x, x))))
        new = _total(terms, width, bits)
        misses = [_miss(edge, terms, table, side, bits) for side, edge in enumerate(edges)]
        if old is not None:
            change = _change(old, new, bits)
            # Where more nodes do not foretell an edge any better, a thin layer lies between them and the edge.
            layers = [miss for miss, old_miss in zip(misses, old_misses, strict=True) if miss > old_miss - 2]
            error = max(_next_error(before, change), max(layers, default=-math.inf) + v.log2(width) - math.log2(n))
            yield new._replace(value=v.widened(new.value, slivers, bits), error=error)
            gained = new.magnitude - change
            if layers or gained < n / 3 or gained < 1.6 * (new.magnitude - before):
                return
            before = change
        old, old_misses, n = new, misses, 2 * n


def _miss(edge: Box, terms: list[Term], table: list[tuple[Raw, Raw, Raw]], side: int, bits: int) -> float:
    """log2 of how far the polynomial through the nodes is from the value at an edge, if that is more than rounding."""
    parts = [lib.mpf_mul(table[index ^ (1 - side)][2], term[2][0]) for index, term in enumerate(terms)]
    miss = v.log2(lib.mpf_sum([*parts, lib.mpf_neg(edge[0])], bits + 10))
    noise = max(v.error(edge), v.error(terms[side][2]), v.error(terms[-1][2]), v.size(terms[side][2]) - bits)
    return miss if miss > noise + 12 else -math.inf


@cache
def _double_exponential(numerator: int, level: int, bits: int) -> tuple[Raw, Raw]:
    """At the step numerator / 2**level: the distance from the end of [0, 1], and the weight."""
    cosh, sinh = lib.mpf_cosh_sinh(lib.from_man_exp(numerator, -level), bits)
    odds = lib.mpf_exp(lib.mpf_mul(sinh, lib.from_int(3)), bits)
    distance = lib.mpf_div(lib.fone, lib.mpf_add(lib.fone, odds, bits), bits)
    slope = lib.mpf_mul(distance, lib.mpf_sub(lib.fone, distance, bits), bits)
    return distance, lib.mpf_mul(slope, lib.mpf_mul(cosh, lib.from_int(3)), bits)


class _Side:
    """The nodes of the tanh-sinh rule that run from the middle towards one end."""

    def __init__(self, f: Integrand, end: Box, width: Raw, upper: bool, meter: Meter) -> None:
        self._f, self._width, self._meter = f, width, meter
        self._origin, self._move = (end[0], lib.mpf_sub) if upper else (end[1], lib.mpf_add)
        # Beside an end that is not zero, a node is only as exact as the sums that the integrand forms with it.
        rounding = v.size(end) - (meter.bits if v.error(end) > -math.inf else 8 * meter.bits)
        self._nearest = max(v.error(end), rounding) + 3
        self._reach = float(_FURTHEST_STEP)
        self._first = int(upper)
        self._masses: dict[float, tuple[float, float, int | None]] = {}
        self.cut_short = False

    def terms(self, level: int, largest: float) -> Iterator[Term]:
        """The nodes that this level adds, until they no longer count beside the largest so far."""
        bits = self._meter.bits
        small = 0
        for numerator in count(1, 2) if level > 1 else count(self._first):
            step = numerator / 2**level
            if step >= self._reach:
                self.cut_short |= step >= _FURTHEST_STEP
                return
            self._meter.spend(2 * _NODE_WEIGHT)
            share, weight = _double_exponential(numerator, level, _table_bits(bits))
            distance = lib.mpf_mul(share, self._width, bits + 20)
            value = self._value(distance, step)
            if value is None:
                self._reach, self.cut_short = step, True
                return
            self._masses[step] = (v.size(value) + v.log2(distance), v.log2(share), v.sign(value))
            yield self._move(self._origin, distance), weight, value
            size = v.size(value) + v.log2(weight)
            largest = max(largest, size)
            small = small + 1 if step >= 3 and (size < largest - bits or size == -math.inf) else 0
            if small > (level == 1):
                self._reach = min(self._reach, step)
                return

    def _value(self, distance: Raw, step: float) -> Box | None:
        if step > 1 and v.log2(distance) < self._nearest:
            return None
        x = self._move(self._origin, distance)
        try:
            value = self._f((x, x))
        except (Unresolved, Undefined, TooHard):
            if step < 2 or self._meter.work > self._meter.limit:
                raise
            return None
        # Near an end, cancellation can leave a value that is all rounding and far above its neighbours.
        if step >= 2 and v.sign(value) is None:
            inner = self._masses[max(each for each in self._masses if each < step)][0]
            if v.size(value) + v.log2(distance) > inner:
                return None
        return value

    def rest(self) -> float:
        """log2 of what lies beyond the last node."""
        if not self.cut_short:
            return -math.inf
        steps = sorted(self._masses)
        (inner, inner_depth, inner_sign), (outer, depth, sign) = self._masses[steps[-2]], self._masses[steps[-1]]
        if outer == -math.inf:
            return outer
        if sign is None and outer < max(mass for mass, _, _ in self._masses.values()) - self._meter.bits + 16:
            return outer + 8  # Only rounding is left, as in (1 - exp(-u))/u.
        if abs(outer) > LARGEST_LOGARITHM and outer <= inner:
            return outer + abs(outer) * 1e-9
        decay = (inner - outer) / (inner_depth - depth)
        if decay > 1e-7:
            return outer - math.log2(min(decay, 1)) + 4
        if sign and sign == inner_sign and depth < -100 and self._rises_steadily(steps[-5:]):
            raise Diverges(sign)
        raise Unresolved if sign is None or depth >= -100 else TooHard("an integral does not converge numerically")

    def _rises_steadily(self, steps: list[float]) -> bool:
        """Whether the integrand keeps its sign and follows one power, or a steeper one, as no oscillation does."""
        masses = [self._masses[step] for step in steps]
        slopes = [(b[0] - a[0]) / (a[1] - b[1]) for a, b in zip(masses, masses[1:], strict=False)]
        steady = max(slopes) - min(slopes) < 0.02 and min(slopes) > -1e-9 or slopes == sorted(slopes) and slopes[0] > 0
        return steady and len({mass[2] for mass in masses}) == 1


def tanh_sinh(f: Integrand, start: Box, end: Box, meter: Meter) -> Iterator[Estimate]:
    """The tanh-sinh rule at halving steps, which copes with singular ends."""
    bits, width = meter.bits, lib.mpf_sub(end[0], start[1])
    sides = [_Side(f, start, width, False, meter), _Side(f, end, width, True, meter)]
    terms: list[Term] = []
    old, before, largest = None, math.inf, -math.inf
    for level in range(1, bits.bit_length()):
        for side in sides:
            terms += side.terms(level, largest)
        new = _total(terms, lib.mpf_shift(width, -level), bits)
        largest = new.magnitude - v.log2(width)
        rest = max(side.rest() for side in sides)
        if old is not None:
            change = _change(old, new, bits)
            yield new._replace(value=v.widened(new.value, rest, bits), error=_next_error(before, change))
            gained = new.magnitude - change
            if level >= 4 and (gained < 2**level / 2 or gained < 1.4 * (new.magnitude - before)):
                return
            before = change
        old = new
