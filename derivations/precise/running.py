"""An integral as a function of its upper end, at any precision.

The integrand is interpolated once by Chebyshev panels, so that further values cost no evaluations of it. That is what
makes an integral of an integral affordable. Each stretch between kinks is mapped onto the whole real line, where a
singular end or a heavy tail becomes an exponential decay.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from operator import mul
from typing import Any, TypeAlias

from mpmath import libmp, mp

from wearout.derivations.errors import UndeterminedError
from wearout.derivations.precise.arithmetic import bare

Real: TypeAlias = Any
RealFunction: TypeAlias = Callable[[Real], Real]

FARTHEST = 2**16
"""How far the real line is followed. What has not died away by then is taken to diverge."""
MOST_PANELS = 1000
_MOST_DIGITS = 500
"""The cost grows with about the third power of the digits."""
_NARROWEST = 2.0**-22
"""A panel that has to be narrower has met a pole or a jump that nobody located."""
NOT_REAL = "not a real number"


class NoValue(ArithmeticError):
    """A formula has no real value at this point, or none could be computed."""


@lru_cache(maxsize=8)
def _rule(bits: int) -> tuple[list[Real], list[list[int]], list[int]]:
    """Chebyshev nodes, with their cosine transform and Fejér's weights as integers scaled by 2**bits."""
    n = max(32, bits // 4)
    with mp.workprec(bits + 10):
        cosines = [mp.cospi(mp.mpf(j) / (2 * n)) for j in range(4 * n)]
        scaled = [int(mp.ldexp(2 * cosine / n, bits)) for cosine in cosines]
    transform = [[scaled[k * (2 * j + 1) % (4 * n)] for j in range(n)] for k in range(n)]
    weights = [transform[0][j] - sum(2 * transform[k][j] // (k * k - 1) for k in range(2, n, 2)) for j in range(n)]
    return cosines[1 : 2 * n : 2], transform, weights


@lru_cache(maxsize=512)
def _nodes(low: Real, high: Real, bits: int) -> list[Real]:
    middle, half = (low + high) / 2, (high - low) / 2
    return [middle + half * node for node in _rule(bits)[0]]


@lru_cache(maxsize=2**14)
def _exp(z: Any, bits: int) -> Real:
    """Most integrals have the same panels on the mapped line."""
    return mp.make_mpf(libmp.mpf_exp(z, bits, libmp.round_nearest))


class _Panel:
    """The interpolant of a function on [low, high]. The arithmetic is on integers, which is far quicker than mpf."""

    def __init__(self, function: RealFunction, low: Real, high: Real) -> None:
        self.bits = mp.prec + 16
        _, self.transform, weights = _rule(self.bits)
        self.middle, self.half = (low + high) / 2, (high - low) / 2
        values = [bare(function(node)) for node in _nodes(low, high, self.bits)]
        if any(exponent and not mantissa for _, mantissa, exponent, _ in values):
            raise NoValue("an integrand is not finite")
        sizes = (exponent + length for _, mantissa, exponent, length in values if mantissa)
        self.exponent = max(sizes, default=0) - self.bits
        self.values = [libmp.to_int(libmp.mpf_shift(value, -self.exponent)) for value in values]
        self.size = mp.ldexp(max(map(abs, self.values)), self.exponent)
        self.total = self.half * mp.ldexp(sum(map(mul, weights, self.values)), self.exponent - self.bits)

    def _coefficient(self, k: int) -> int:
        return int(sum(map(mul, self.transform[k], self.values)) >> self.bits)

    def error(self, share: float = 1) -> Real:
        """The error of the integral, were only this share of the terms kept."""
        end = int(share * len(self.values))
        return self.half * mp.ldexp(sum(abs(self._coefficient(k)) for k in range(end - 3, end)), self.exponent)

    @cached_property
    def _series(self) -> list[int]:
        first, *others = map(self._coefficient, range(len(self.values)))
        return [first // 2, *others]

    @cached_property
    def _antiderivative(self) -> list[int]:
        c = [2 * self._series[0], *self._series[1:], 0, 0]
        terms = [(c[k - 1] - c[k + 1]) // (2 * k) for k in range(1, len(c) - 1)]
        return [sum(terms[0::2]) - sum(terms[1::2]), *terms]

    def _clenshaw(self, series: list[int], z: Real) -> Real:
        x = int(mp.ldexp((z - self.middle) / self.half, self.bits))
        near = far = 0
        for term in series[:0:-1]:
            near, far = term + (x * near >> (self.bits - 1)) - far, near
        return mp.ldexp(series[0] + (x * near >> self.bits) - far, self.exponent)

    def at(self, z: Real) -> Real:
        return self._clenshaw(self._series, z)

    def up_to(self, z: Real) -> Real:
        return self.half * self._clenshaw(self._antiderivative, z)


def _exact_sum(one: Real, other: Real) -> Real:
    return mp.make_mpf(libmp.mpf_add(bare(one), bare(other)))


class _Stretch:
    """The integral from `low` of a function that is smooth up to `high`, built from left to right as it is needed."""

    def __init__(self, function: RealFunction, low: Real, high: Real, scale: Real) -> None:
        self.function, self.low, self.high = function, low, high
        self.length, self.endless = high - low, mp.isinf(high)
        self.scale = min(scale, self.length)
        self.tolerance = mp.mpf(2) ** (-mp.prec * 7 // 8)
        self.size = abs(self._mapped(mp.zero))
        self.reach = self.scale / 4
        self.whole = self._plain(low, high) if self.length <= 4 * scale else None
        self.head = self.whole or self._plain(low, low + self.reach)
        self.ends = [self._place(low + self.reach) if self.head else self._start()]
        self.sums = [self.head.total if self.head else mp.zero]
        self.panels: list[_Panel] = []
        self.width = max(1, -self.ends[0] / 2)
        self.tries, self.obstacle = 0, "an integrand is too rough to integrate"
        self.exhausted = False

    def _plain(self, low: Real, high: Real) -> _Panel | None:
        """One panel up to an end of the stretch. Where the function is smooth there, it saves a dozen mapped ones."""
        panel = _Panel(self.function, low, high)
        allowed = self.tolerance * abs(panel.total)
        if panel.error() > allowed:
            return None
        # Early failures may all be over before the first node.
        probes = [(low, 1, octave) for octave in range(8, mp.prec * 3 // 4, 8) if low == self.low]
        probes += [(high, -1, octave) for octave in (8, 16, 24) if high == self.high]
        for end, side, octave in probes:
            distance = mp.ldexp(high - low, -octave)
            point = _exact_sum(end, side * distance)
            if distance * abs(self.function(point) - panel.at(point)) > allowed:
                return None
        return panel

    def _place(self, x: Real) -> Real:
        step = (x - self.low) * (1 if self.endless else self.length / (self.high - x))
        return mp.log(step / self.scale)

    def _mapped(self, z: Real) -> Real:
        # The sums are exact, so that a formula which subtracts the end again finds the distance unrounded.
        step = self.scale * _exp(bare(z), mp.prec)
        if self.endless:
            return self.function(_exact_sum(self.low, step)) * step
        share = self.length / (self.length + step)
        distance = step * share
        point = _exact_sum(self.low, distance) if step < self.length else _exact_sum(self.high, -self.length * share)
        return self.function(point) * distance * share

    def _start(self) -> Real:
        """A place to the left of which nothing counts."""
        z, previous = mp.mpf(-1), mp.inf
        while z >= -FARTHEST:
            value = abs(self._mapped(z))
            self.size = max(self.size, value)
            if value <= min(previous, self.tolerance * self.size) and (self.size or z < -mp.prec):
                return z
            z, previous = 2 * z, value
        raise NoValue("an integral diverges at its lower end")

    def _extend(self) -> None:
        low = self.ends[-1]
        self.width = min(self.width, max(1, -low / 2, low))
        while True:
            self.tries += 1
            if self.tries > MOST_PANELS or self.width < _NARROWEST:
                raise NoValue(self.obstacle)
            try:
                panel = _Panel(self._mapped, low, low + self.width)
            except NoValue as error:  # The values that are wanted may all lie before the trouble.
                self.obstacle, self.width = str(error), self.width / 4
                continue
            allowed = self.tolerance * max(self.size, panel.size * min(1, self.width))
            if panel.error() <= allowed:
                break
            self.width /= 2
        self.panels.append(panel)
        self.ends.append(low + self.width)
        self.sums.append(self.sums[-1] + panel.total)
        self.size = max(self.size, abs(self.sums[-1]))
        self.exhausted = low >= 6 and panel.size * low <= self.tolerance * self.size and (self.size or low > mp.prec)
        if panel.error(0.75) <= allowed:
            self.width *= 2

    def up_to(self, x: Real) -> Real:
        if self.whole:
            return self.whole.up_to(x) if x < self.high else self.whole.total
        if x >= self.high:
            return self._total
        z = self._place(x)
        if z <= self.ends[0]:
            return self.head.up_to(x) if self.head else mp.zero
        while self.ends[-1] < z:
            if self.exhausted and abs(self._mapped(z)) <= self.tolerance * self.size:
                return self.sums[-1]
            self._extend()
        index = bisect_left(self.ends, z) - 1
        return self.sums[index] + self.panels[index].up_to(z)

    @cached_property
    def _total(self) -> Real:
        if mp.isfinite(self.high) and (tail := self._plain(self.high - self.reach, self.high)):
            return self.up_to(self.high - self.reach) + tail.total
        while not self.exhausted:
            # Something that still grows this far out never comes back.
            growing = self.ends[-1] > mp.prec and abs(self.panels[-1].total) > abs(self.sums[-1]) / 4
            if self.ends[-1] > FARTHEST or (growing and self.panels[-1].size >= self.panels[-2].size * (1 - 1e-9)):
                return mp.sign(self.sums[-1]) * mp.inf
            self._extend()
        return self.sums[-1]


class RunningIntegral:
    """x -> the integral of `function` from `origin` to x, which may be infinite.

    About seven eighths of the working digits are right, relative to the integral as far as `origin + scale` or x.
    """

    def __init__(self, function: RealFunction, origin: Real, scale: Real, kinks: Iterable[Real] = ()) -> None:
        if mp.dps > _MOST_DIGITS * 3 // 2:
            raise UndeterminedError(f"this model needs quadrature, which gives {_MOST_DIGITS} digits. Ask for fewer.")
        self.function, self.scale = function, scale
        self.edges = [origin]
        for kink in [*sorted(kinks), mp.inf]:
            if kink > self.edges[-1] + mp.ldexp(abs(self.edges[-1]), 16 - mp.prec):
                self.edges.append(kink)
        self.stretches: list[_Stretch] = []

    def __call__(self, x: Real) -> Real:
        total = mp.zero
        for index, low in enumerate(self.edges):
            if x <= low or mp.isinf(total):
                break
            if index == len(self.stretches):
                self.stretches.append(_Stretch(self.function, low, self.edges[index + 1], self.scale))
            total += self.stretches[index].up_to(x)
        return total
