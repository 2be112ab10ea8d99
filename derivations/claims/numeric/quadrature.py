"""Adaptive quadrature with an error estimate that is relative to the integral of the magnitude.

mpmath's own quad stops at an absolute error, and returns its best guess when it fails. Here a peak that the nodes
missed, a kink or a divergence shows as a failure, since a wrong value would refute a true claim.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from mpmath import libmp as lib

from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.rules import Diverges, Estimate, Integrand, gauss, tanh_sinh
from wearout.derivations.claims.numeric.values import Box, Meter, NoValue, Raw, TooHard, Value

SLACK_BITS = 24
_MOST_STEPS = 700


@dataclass
class _Panel:
    """A part of a piece on which the integrand is smooth. Only the piece's own ends may be singular."""

    integrand: Integrand
    piece: tuple[Box, Box]
    low: Raw
    high: Raw
    meter: Meter
    singular: bool = False
    estimate: Estimate = field(init=False)
    _estimates: Iterator[Estimate] = field(init=False)

    def __post_init__(self) -> None:
        start, end = self.piece
        ends = (
            start if self.low == start[1] else (self.low, self.low),
            end if self.high == end[0] else (self.high, self.high),
        )
        self._estimates = gauss(self.integrand, *ends, self.meter)
        first = None if self.singular else next(self._estimates, None)
        if first is None:
            self.singular = True
            self._estimates = tanh_sinh(self.integrand, *ends, self.meter)
            first = next(self._estimates)
        self.estimate = first

    def refined(self) -> list["_Panel"]:
        if better := next(self._estimates, None):
            self.estimate = better
            return [self]
        cut = self._cut()
        return [self._part(self.low, cut), self._part(cut, self.high)]

    def _part(self, low: Raw, high: Raw) -> "_Panel":
        outer = low == self.piece[0][1] or high == self.piece[1][0]
        part = _Panel(self.integrand, self.piece, low, high, self.meter, self.singular and outer)
        # Halving gains many bits on a smooth function, and few beside a singularity.
        if outer and not part.singular and part.estimate.error > self.estimate.error - 12:
            return _Panel(self.integrand, self.piece, low, high, self.meter, singular=True)
        return part

    def _cut(self) -> Raw:
        """The middle, on a logarithmic scale where the panel spans many magnitudes of distance from an end."""
        width = v.log2(lib.mpf_sub(self.high, self.low))
        for end, near, move in ((self.piece[0][1], self.low, lib.mpf_add), (self.piece[1][0], self.high, lib.mpf_sub)):
            distance = v.log2(lib.mpf_sub(near, end))
            if distance == -math.inf:
                distance = v.log2(lib.mpf_sub(self.estimate.peak, end)) + 3
            if -1e6 < distance < width - 5:
                return move(near, (0, 1, round((distance + width) / 2), 1))  # type: ignore[no-any-return]
        return _between(self.low, self.high, 1, 1)


def _between(low: Raw, high: Raw, share: int, shift: int) -> Raw:
    """The point at share / 2**shift of the way."""
    step = lib.mpf_shift(lib.mpf_mul(lib.mpf_sub(high, low), lib.from_int(share)), -shift)
    return lib.mpf_add(low, step)  # type: ignore[no-any-return]


def integrate(f: Callable[[Box], Value], low: Value, high: Value, breaks: Sequence[Value], meter: Meter) -> Value:
    """The integral from low to high >= low. `breaks` are where f may have a kink, a peak or a singularity."""
    bits = meter.bits
    inside = [
        point
        for point in (v.ZERO, *breaks)
        if v.sign(v.subtract(point, low, bits)) == v.sign(v.subtract(high, point, bits)) == 1
    ]
    ends = [v.box(low, bits)]
    for point in sorted(inside, key=lambda point: v.fraction(v.middle(point, bits))):
        if v.sign(v.subtract(point, ends[-1], bits)) == 1:
            ends.append(v.box(point, bits))
    ends.append(v.box(high, bits))
    meter.depth += 1
    try:
        return _sum_of_pieces(lambda x: v.box(f(x), bits), ends, meter)
    finally:
        meter.depth -= 1


def _sum_of_pieces(f: Integrand, ends: list[Box], meter: Meter) -> Value:
    panels: list[_Panel] = []
    divergences = set()
    for start, end in pairwise(ends):
        try:
            panels += _first_panels(f, start, end, meter)
        except Diverges as divergence:
            divergences.add(divergence.sign)
    try:
        if not divergences:
            return _refine(panels, meter)
    except Diverges as divergence:
        divergences.add(divergence.sign)
    if len(divergences) > 1:
        raise v.Undefined("has an integral that diverges both ways")
    return v.INFINITY if divergences == {1} else v.negated(v.INFINITY)


def _refine(panels: list[_Panel], meter: Meter) -> Value:
    for _ in range(_MOST_STEPS):
        magnitude = max(panel.estimate.magnitude for panel in panels)
        noise = max(v.error(panel.estimate.value) for panel in panels)
        worst = max(panels, key=lambda panel: panel.estimate.error)
        if worst.estimate.error <= max(magnitude - meter.bits + SLACK_BITS, noise + 4):
            total = v.add((panel.estimate.value for panel in panels), meter.bits)
            return v.widened(total, worst.estimate.error + math.log2(len(panels)) + 2, meter.bits)
        panels = [panel for panel in panels if panel is not worst] + worst.refined()
    raise TooHard("an integral does not converge numerically")


def _first_panels(f: Integrand, start: Box, end: Box, meter: Meter) -> list[_Panel]:
    if v.infinite_sign(start):
        mirrored = v.box(v.negated(end), meter.bits)
        return _first_panels(lambda x: f(v.box(v.negated(x), meter.bits)), mirrored, v.INFINITY, meter)
    if v.infinite_sign(end):
        return _endless_panels(f, start, meter)
    if not (v.is_finite(start) and v.is_finite(end) and lib.mpf_lt(start[1], end[0])):
        raise v.Unresolved
    if max(abs(start[1][2]), abs(end[0][2])) > 100_000:
        raise TooHard("a limit of an integral is out of range")
    low, high = start[1], end[0]
    cuts = []
    if meter.careful and meter.depth == 1:
        reach = math.floor(v.log2(lib.mpf_sub(high, low))) - 2
        scales = range(max(reach - 220, min(reach - 40, -110)), reach, 5) if meter.many_scales else ()
        cuts = [lib.mpf_add(low, (0, 1, scale, 1)) for scale in scales] + [_between(low, high, 7, 4)]
    return [_Panel(f, (start, end), a, b, meter) for a, b in pairwise([low, *cuts, high])]


def _mass(f: Integrand, origin: Raw, scale: int) -> float:
    """log2 of roughly what the integrand gives at a distance of 2**scale from the origin."""
    x = lib.mpf_add(origin, (0, 1, scale, 1))
    try:
        value = f((x, x))
    except NoValue:
        return -math.inf
    return v.size(value) + scale if v.sign(value) else -math.inf


def _humps(f: Integrand, origin: Raw, scales: Sequence[int]) -> list[Raw]:
    """Where the mass peaks, over many magnitudes of distance from the origin."""
    masses = [_mass(f, origin, scale) for scale in scales]
    peaks = [i for i in range(1, len(scales) - 1) if masses[i - 1] < masses[i] >= masses[i + 1]]
    highest = sorted(sorted(peaks, key=lambda i: -masses[i])[:4])
    return [lib.mpf_add(origin, (0, 1, scales[i], 1)) for i in highest]


def _check_growth(f: Integrand) -> None:
    """Raises Diverges if the integrand keeps its sign and grows, as far out as any peak could lie."""
    try:
        far = [f(((0, 3, scale, 2), (0, 3, scale, 2))) for scale in (120, 200, 2000, 40_000, 10**6)]
    except NoValue:
        return
    sizes, signs = [min(map(v.log2, value)) for value in far], {v.sign(value) for value in far}
    if signs in ({1}, {-1}) and sizes == sorted(sizes) and sizes[-1] > -v.LARGEST_LOGARITHM:
        raise Diverges(signs.pop() or 0)


def _drowning(f: Integrand, origin: Raw, scale: int, mass: float, bits: int) -> tuple[int, float] | None:
    """The scale from which cancellation leaves only rounding, as in 1 - F(u), and log2 of the mass that this hides."""

    def hidden(scale: int) -> float:
        x = lib.mpf_add(origin, (0, 1, scale, 1))
        try:
            value = f((x, x))
        except NoValue:
            return -math.inf
        return v.size(value) + scale if v.sign(value) is None else -math.inf

    if hidden(scale + 2 * bits) > mass - bits:
        for further in range(scale + 1, scale + 2 * bits):
            if (rest := hidden(further)) > -math.inf:
                return (further, rest + 8) if rest < mass - bits / 6 else None
    return None


def _endless_panels(f: Integrand, start: Box, meter: Meter) -> list[_Panel]:
    """Panels of growing width around the bulk, and the tail beyond them turned inside out."""
    origin = start[1]
    if abs(origin[2]) > 100_000:
        raise TooHard("a limit of an integral is out of range")
    scale, mass = 0, _mass(f, origin, 0)
    for step in (2, -2):
        while abs(scale) < 120:
            further = _mass(f, origin, scale + step)
            if further <= mass and (step > 0 or mass > -1e70):
                break
            scale, mass = scale + step, further
    if scale >= 120:
        _check_growth(f)
    if abs(scale) >= 120:
        scale = 0
    scales = [scale + meter.careful]
    while len(scales) < 5 and _mass(f, origin, scales[-1]) > mass - meter.bits:
        scales.append(scales[-1] + 2)
    cuts = [lib.mpf_add(origin, (0, 1, each, 1)) for each in scales]
    if meter.careful and meter.depth == 1:
        finer = range(min(scale, 0) - 100, scale, 5) if meter.many_scales else ()
        cuts += [lib.mpf_add(origin, (0, 1, each, 1)) for each in finer] + _humps(f, origin, range(-100, 140, 3))
        cuts = sorted(set(cuts), key=v.fraction)
    drowning = _drowning(f, origin, scale, mass, meter.bits)
    if drowning:
        end = lib.mpf_add(origin, (0, 1, drowning[0], 1))
        cuts = [*(cut for cut in cuts if lib.mpf_lt(cut, end)), end]
    reach = lib.mpf_sub(cuts[-1], origin)

    def tail(y: Box) -> Box:
        if drowning:
            return v.widened(v.ZERO, drowning[1], meter.bits)
        distance = v.divide((reach, reach), y, meter.bits)
        x = v.box(v.add(((origin, origin), distance), 2 * meter.bits), meter.bits)
        return v.box(v.multiply((f(x), v.divide(distance, y, meter.bits)), meter.bits), meter.bits)

    last = lib.mpf_add(cuts[-1], reach)
    unit = (v.box(Fraction(0), 1), v.box(Fraction(1), 1))
    panels = [_Panel(f, (start, (last, last)), a, b, meter) for a, b in pairwise([origin, *cuts])]
    return [*panels, _Panel(tail, unit, lib.fzero, lib.fone, meter, singular=not drowning)]
