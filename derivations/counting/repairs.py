"""Minimal repairs of length tau in calendar time, in mpmath."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import count, pairwise

from mpmath import mp

from wearout.derivations.precise.running import NoValue, Real, RealFunction

_MOST_HALVINGS = 12


def poisson(k: Real, mean: Real) -> Real:
    if not mean or mp.isinf(mean):
        return mp.mpf(k == 0 and not mean)
    with mp.extraprec(max(mp.mag(k + mean), 0) + 10):
        return mp.exp(k * mp.log(mean) - mean - mp.loggamma(k + 1))


def surely_below(mean: Real) -> Real:
    """A number that a Poisson count with this mean exceeds, with a chance of 1 to within rounding."""
    return mean if mp.isinf(mean) else max(mean - mp.sqrt(2 * mp.prec * mean) - 1, 0)


def gamma_chance(shape: Real, x: Real) -> Real:
    """The regularised lower incomplete gamma function."""
    return mp.one if shape < surely_below(x) else poisson(shape, x) * mp.hyp1f1(1, shape + 1, x, maxterms=10**7)


class Repairs:
    """It belongs to the precision at which it was made."""

    def __init__(self, wear: RealFunction, kinks: list[Real], tau: Real) -> None:
        self.wear, self.kinks, self.tau = wear, [mp.zero, *kinks], tau
        self.known: tuple[Real, Real] | None = None

    def come_by(self, k: int, service: Real) -> Real:
        """The chance that the k-th breakdown comes within this much service."""
        return gamma_chance(k, self._wear(service)) if k else mp.one

    def chance(self, k: int, time: Real) -> Real:
        done = time - k * self.tau
        return poisson(k, self._wear(done)) + self._come_between(k, done, done + self.tau)

    def downtime(self, time: Real) -> tuple[Real, Real]:
        """The mean downtime, and its slope."""
        if not time or not self.tau:
            return mp.zero, mp.zero
        # A root finder asks for times that differ in late digits only.
        if self.known and abs(time - self.known[0]) < 1e-9 * min(time, self.tau):
            total = self.known[1] + _integral(self._under_repair, self.known[0], time, rough=False)
        else:
            doubtful = list(self._doubtful(time))
            total = (doubtful[0] - 1) * self.tau
            for k in doubtful:
                total += self._over_repair(lambda service, k=k: self.come_by(k, service), k, time, total)  # type: ignore[misc]
        self.known = time, total
        return total, self._under_repair(time)

    def downtime_given(self, k: int, time: Real) -> Real:
        if not k or not self.tau:
            return mp.zero
        done = time - k * self.tau
        over = poisson(k, self._wear(done))
        last = self._over_repair(lambda service: over + self._come_between(k, done, service), k, time, mp.zero)
        return (k - 1) * self.tau + last / self.chance(k, time)

    def _wear(self, service: Real) -> Real:
        return self.wear(service) if service > 0 else mp.zero

    def _come_between(self, k: int, early: Real, late: Real) -> Real:
        low, high = self._wear(early), self._wear(late)
        if not k or low == high:
            return mp.zero
        if low > k + 1:
            return _upper_tail(k, low) - _upper_tail(k, high)
        return gamma_chance(k, high) - gamma_chance(k, low)

    def _doubtful(self, time: Real) -> Iterator[int]:
        """The breakdowns whose repair is neither surely over by this time nor surely still to come."""
        possible = range(1, int(min(time / self.tau, 2**62)) + 2)
        first = 1 + bisect_left(possible, True, key=lambda k: k >= surely_below(self._wear(time - k * self.tau)))
        largest = self.come_by(first, time - (first - 1) * self.tau)
        for k in count(first):
            yield k
            if self.come_by(k + 1, time - k * self.tau) <= mp.eps * largest:
                return

    def _under_repair(self, time: Real) -> Real:
        return mp.fsum(
            self._come_between(k, time - k * self.tau, time - (k - 1) * self.tau) for k in self._doubtful(time)
        )

    def _over_repair(self, rising: RealFunction, k: int, time: Real, beside: Real) -> Real:
        """The integral over the service times at which a k-th repair would be going on. `beside` is added to it."""
        low, high = max(time - k * self.tau, 0), time - (k - 1) * self.tau
        size = max(rising(high), beside / self.tau)
        if high <= low or not size:
            return mp.zero
        edges = [low, *(kink for kink in self.kinks if low < kink < high), high]
        return size * mp.fsum(
            _integral(
                lambda x: rising(x) / size,
                a,
                b,
                rough=any(a - (b - a) / 4 < kink < b + (b - a) / 4 for kink in self.kinks),
            )
            for a, b in pairwise(edges)
        )


def _upper_tail(k: int, mean: Real) -> Real:
    """The chance of fewer than k events, for a mean above k."""
    total = term = poisson(k - 1, mean)
    for j in range(k - 1, 0, -1):
        if term <= mp.eps * total:
            break
        term *= j / mean
        total += term
    return total


def _integral(function: RealFunction, low: Real, high: Real, rough: bool, halvings: int = 0) -> Real:
    """Of a function of size 1 or less. A `rough` one may be singular at or near an end."""
    method, degree = ("tanh-sinh", None) if rough else ("gauss-legendre", 4 + mp.prec // 150)
    mean, error = mp.quad(
        lambda x: function(low + (high - low) * x), [0, 1], method=method, maxdegree=degree, error=True
    )
    if error <= 1000 * mp.eps:
        return mean * (high - low)
    if halvings == _MOST_HALVINGS:
        raise NoValue("an integrand is too rough")
    middle = (low + high) / 2
    return _integral(function, low, middle, rough, halvings + 1) + _integral(
        function, middle, high, rough, halvings + 1
    )
