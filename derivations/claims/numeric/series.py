"""Long and infinite sums, and limits."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, pairwise

from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.quadrature import SLACK_BITS, integrate
from wearout.derivations.claims.numeric.values import Meter, TooHard, Value

Term = Callable[[Value], Value]

LONGEST_SUM = 3000
_MOST_BITS = 8000
_FAR = (10**4, 10**6, 10**9, 10**13, 10**20, 10**30, 10**45)


def summed(term: Term, first: int, last: int | None, settled: int, smooth: bool, meter: Meter) -> Value:
    """The sum from first to last, which is None for infinity.

    Past the index `settled` the terms have no more kinks or peaks. `smooth` terms make sense between whole numbers.
    """
    bits = meter.bits
    head = (3 if meter.careful else 2) * bits + max(0, settled - first)
    if last is not None and last - first <= (head + bits if smooth else LONGEST_SUM):
        return v.add((term(Fraction(j)) for j in range(first, last + 1)), bits)
    terms: list[Value] = []
    largest = -math.inf
    for j in range(first, first + (head if smooth else LONGEST_SUM + head)):
        if last is not None and j > last:
            return v.add(terms, bits)
        terms.append(term(Fraction(j)))
        largest = max(largest, v.size(terms[-1]))
        if len(terms) > 16 and v.LARGEST_LOGARITHM < abs(largest) < math.inf:
            raise TooHard("the terms of a sum are out of range")
        if j > settled and len(terms) % 16 == 0 and _has_died(term, terms, j, last, largest - bits - 8):
            return v.widened(v.add(terms, bits), largest - bits + 4, bits)
    if last is None and (side := _divergence(term, first)):
        return v.multiply((Fraction(side), v.INFINITY), bits)
    if last is None and _alternate(terms[-bits:]):
        return _by_averaging(term, terms, meter)
    if smooth:
        with suppress(v.NotReal, v.Undefined):
            return v.add((*terms, _by_gregory(term, first + head, last, meter)), bits)
    raise TooHard("a sum is too long")


def _by_averaging(term: Term, terms: list[Value], meter: Meter) -> Value:
    bits = meter.bits
    sizes = [v.size(terms[-bits]), v.size(terms[-1]), *(v.size(term(Fraction(j))) for j in _FAR)]
    if sizes != sorted(sizes, reverse=True) or sizes[-1] > sizes[-2] - 0.1:
        raise TooHard("a sum does not converge numerically")
    return v.add((*terms[:-bits], _euler_sum(terms[-bits:], bits)), bits)


def _alternate(terms: list[Value]) -> bool:
    return all((v.sign(a) or 0) * (v.sign(b) or 0) < 0 for a, b in pairwise(terms))


def _euler_sum(terms: list[Value], bits: int) -> Value:
    """The sum of an alternating series that starts so: its partial sums, averaged again and again."""

    def averaged(count: int) -> Value:
        shares = accumulate(math.comb(count, n) for n in range(count))
        return v.add(
            (v.multiply((1 - Fraction(s, 2**count), t), bits) for s, t in zip(shares, terms, strict=False)), bits
        )

    best = averaged(len(terms))
    return v.widened(best, v.size(v.subtract(best, averaged(len(terms) - 9), bits)) + 2, bits)


def wave_integral(f: Term, start: Value, half_period: Value, meter: Meter) -> Value:
    """The integral to infinity of a wave that fades slowly, as a series of half periods."""
    bits = meter.bits
    ends = [v.add((start, v.multiply((Fraction(n), half_period), bits)), bits) for n in range(bits // 3 + 10)]
    terms = [integrate(f, a, b, (), meter) for a, b in pairwise(ends)]
    if not _alternate(terms):
        raise TooHard("an integral does not converge numerically")
    return _euler_sum(terms, bits)


def _has_died(term: Term, terms: list[Value], index: int, last: int | None, negligible: float) -> bool:
    """Whether the latest terms no longer count, nor do a few far ahead, each times the number that it stands for."""
    if max(map(v.size, terms[-16:])) > negligible:
        return False
    ahead = {index + step + odd for step in (*(2**n for n in range(4, 14)), *_FAR[:3]) for odd in (0, 1)}
    for j in sorted(ahead | ({last} if last is not None else set())):
        if last is None or j <= last:
            try:
                if v.size(term(Fraction(j))) + math.log2(j - index or 1) > negligible + 12:
                    return False
            except TooHard:
                break
    return True


def _divergence(term: Term, first: int) -> int:
    """The sign of a series whose terms fall no faster than 1/j, else 0."""
    try:
        pairs = [[term(Fraction(abs(first) + j + odd)) for odd in (0, 1)] for j in _FAR[-3:]]
    except v.NoValue:
        return 0
    signs = {v.sign(each) for pair in pairs for each in pair}
    sizes = [v.size(pair[0]) for pair in pairs]
    if signs == {-1, 1} and sizes == sorted(sizes) and sizes[0] > -20:
        raise v.Undefined("has a series that does not converge")
    masses = [size + math.log2(j) for size, j in zip(sizes, _FAR[-3:], strict=True)]
    slack = 1e-6 if abs(masses[0]) < v.LARGEST_LOGARITHM else -1
    if signs in ({1}, {-1}) and all(later - earlier >= -slack for earlier, later in pairwise(masses)):
        return signs.pop() or 0
    return 0


def _by_gregory(term: Term, first: int, last: int | None, meter: Meter) -> Value:
    """Gregory's formula: the integral, corrected by finite differences at the ends."""
    bits = meter.bits
    end = v.INFINITY if last is None else Fraction(last)
    parts = [integrate(term, Fraction(first), end, (), meter)]
    if v.is_finite(parts[0]):
        for start, step in ((first, 1), (last, -1)):
            if start is not None:
                parts.append(_end_correction(term, start, step, v.size(parts[0]) - bits + SLACK_BITS, meter))
    return v.add(parts, bits)


def _end_correction(term: Term, start: int, step: int, negligible: float, meter: Meter) -> Value:
    bits = meter.bits
    coefficients = [Fraction(1)]
    differences: list[Value] = []
    parts = []
    for order in range(bits // 2):
        meter.spend(4 * order)
        row = [term(Fraction(start + step * order))]
        for earlier in differences:
            row.append(v.subtract(row[-1], earlier, 2 * bits))
        differences = row
        # These are the coefficients of x / log(1 + x).
        coefficients.append(sum((c * (-1) ** n / (n + 2) for n, c in enumerate(reversed(coefficients))), v.ZERO))
        parts.append(v.multiply((coefficients[-1], row[-1]), bits))
        latest = max(map(v.size, parts[-3:]))
        if order >= 3 and latest <= max(negligible, v.error(parts[-1]) + 2):
            return v.widened(v.add(parts, bits), latest + 4, bits)
    raise TooHard("a sum does not converge numerically")


def approached(f: Term, target: Value, side: int, meter: Meter) -> Value:
    """The limit at the target from one side, from values at distances that are each the square of the last."""
    bits = meter.bits
    values: list[Value] = []
    depth = bits // (3 if meter.careful else 4)
    if 4 * depth > _MOST_BITS / 2:
        raise TooHard("a limit would take too long at the precision that is needed")
    for _ in range(5):
        try:
            values.append(_close_to(f, target, side, depth, meter))
        except (TooHard, v.Unresolved):
            if len(values) < 3:
                raise
            break
        depth *= 2
        if len(values) < 3:
            continue
        steps = [v.subtract(later, earlier, bits) for earlier, later in pairwise(values[-3:])]
        before, change = map(v.size, steps)
        if change < v.size(values[-1]) - bits + SLACK_BITS or change < min(before - bits, -bits):
            return v.widened(values[-1], change + 2, bits)
        if change == -math.inf:
            return values[-1]
    direction = v.sign(steps[1])
    if direction and direction == v.sign(steps[0]):
        if change >= before - 1e-9 and (change > before + 0.5 or abs(change - before) < 1e-3):
            return v.multiply((Fraction(direction), v.INFINITY), bits)
        if change < before - 0.9:
            return v.widened(values[-1], change + 2 + min(0, change - before + 8), bits)
    raise TooHard("a limit does not settle numerically")


def _close_to(f: Term, target: Value, side: int, depth: int, meter: Meter) -> Value:
    """The value at a distance of 2**-depth, with the precision raised until cancellation leaves enough of it."""
    bits = meter.bits
    if v.infinite_sign(target):
        # Odd and even in turn, so that a sequence which alternates does not pass for one that settles.
        x = Fraction(v.infinite_sign(target) * ((3 << depth) + depth.bit_length() % 2))
    else:
        x = v.fraction(v.box(target, 40 * bits)[side > 0]) + Fraction(side * 3, 1 << depth)
    value: Value | None = None
    try:
        for extra in (0, 2 * depth, 6 * depth):
            meter.bits = min(bits + extra, _MOST_BITS)
            try:
                value = f(x)
            except v.Unresolved:
                continue
            if v.good_bits(value) > bits - 2 * SLACK_BITS or v.size(value) < -2 * bits:
                break
    finally:
        meter.bits = bits
    if value is None:
        raise v.Unresolved
    return value
