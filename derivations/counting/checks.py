"""The counting results against quadrature of their definitions, in mpmath. A mismatch raises UndeterminedError."""

from collections.abc import Callable, Iterator
from functools import cache

import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import H, t
from wearout.derivations.counting import steps
from wearout.derivations.counting.renewal_forms import closed_renewal
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.laws import Law
from wearout.derivations.precise.functions import Evaluator, number
from wearout.derivations.precise.running import Real, RealFunction
from wearout.derivations.precise.samples import samples

DIGITS = 50
_WORKING_DIGITS = 60

Comparison = tuple[str, Real, Real]


def _hazard(x: Real) -> Real:
    """It stands for any hazard: nothing about it is special."""
    return x / 3 + 5 / (7 + x)


def _wear(x: Real) -> Real:
    return x**2 / 6 + 5 * mp.log1p(x / 7) if x > 0 else mp.zero


def _confirm(comparisons: Callable[[], Iterator[Comparison]]) -> int:
    with mp.workdps(_WORKING_DIGITS):
        found = list(comparisons())
        for name, expected, derived in found:
            if not mp.almosteq(expected, derived, mp.mpf(10) ** -DIGITS, 0):
                raise UndeterminedError(
                    f"the derivation failed its check: {name} is {mp.nstr(expected, 15)}, "
                    f"but the derived formula gives {mp.nstr(derived, 15)}."
                )
    return len(found)


@cache
def _rule() -> list[tuple[Real, Real]]:
    return [(x, w) for x, w in mp._gauss_legendre.calc_nodes(5, mp.prec)]


def _integral(function: RealFunction, low: Real, high: Real) -> Real:
    half = (high - low) / 2
    return half * mp.fsum(w * function(low + half * (1 + x)) for x, w in _rule())


def _next_breakdown(previous: RealFunction | None, k: int, time: Real, tau: Real) -> RealFunction:
    """The density in calendar time of the k-th breakdown, from that of the one before. It is Braglia's (12)."""
    start = (k - 1) * tau

    def restarted(x: Real) -> Real:
        return mp.exp(_wear(x - start + tau)) * previous(x) if previous else mp.zero

    earlier = Evaluator({}, time, meanings={H: restarted}).integral(H(t), t, start - tau) if previous else None
    return lambda x: _hazard(x - start) * mp.exp(-_wear(x - start)) * (earlier(x - tau) if earlier else 1)


def _repair_comparisons(time: Real, tau: Real) -> Iterator[Comparison]:
    found, density = steps.calendar(), None
    for k in (1, 2, 3):
        density = _next_breakdown(density, k, time, tau)
        evaluator = Evaluator({steps.k: mp.mpf(k), steps.tau: tau, t: time}, time, meanings={H: _wear})
        start, turn = (k - 1) * tau, max(time - tau, (k - 1) * tau)
        finished = _integral(density, start, turn)
        over = _integral(lambda x, f=density, a=start: f(x) * mp.exp(_wear(x - a) - _wear(time - a - tau)), start, turn)  # type: ignore[misc]
        going = _integral(density, turn, time)
        spent = _integral(lambda x, f=density: f(x) * (time - x), turn, time)  # type: ignore[misc]
        if not tau:
            yield f"p({k}, t)", over, evaluator.value(steps.poisson().chance)
            continue
        yield f"p({k}, t) from the integrals", over + going, evaluator.value(found.by_integrals)
        yield f"p({k}, t) from order statistics", over + going, evaluator.value(found.by_order)
        yield f"the chance of working after {k} repairs", over, evaluator.value(found.working)
        for name, expected, integral in (
            (f"the time in repair {k}", tau * finished + spent, found.repair),
            (f"the time in repair {k} as the last", tau * over + spent, found.last_repair),
        ):
            variable, low, high = integral.limits[0]
            integrand = evaluator.function(integral.function, variable)
            yield name, expected, _integral(integrand, evaluator.value(low), evaluator.value(high))


@cache
def check_service() -> int:
    """Checks the generalized Poisson distribution with its mean and variance. Gives the number of comparisons."""

    def comparisons() -> Iterator[Comparison]:
        time, found = mp.mpf(9) / 7, steps.poisson()
        yield from _repair_comparisons(time, mp.zero)
        evaluator = Evaluator({t: time}, meanings={H: _wear})
        chance = evaluator.function(found.chance, steps.k)
        mean = mp.fsum(k * chance(k) for k in range(80))
        yield "the mean count", mean, evaluator.value(found.mean)
        yield "its variance", mp.fsum((k - mean) ** 2 * chance(k) for k in range(80)), evaluator.value(found.variance)

    return _confirm(comparisons)


@cache
def check_calendar() -> int:
    """Checks p(k, t) and the downtimes where two repairs fit and a third may have begun."""
    return _confirm(lambda: _repair_comparisons(mp.mpf(9) / 7, mp.mpf(1) / 2))


def check_renewal(law: Law) -> int:
    """Checks that a closed form of M solves the renewal equation."""
    closed = closed_renewal(law)
    if closed is None:
        return 0

    def comparisons() -> Iterator[Comparison]:
        for values in samples(law.parameters, law.constraints, 2, decades=0.3):
            evaluator = Evaluator({symbol: number(value) for symbol, value in values.items()})
            renewals, cdf, density = (evaluator.function(one, t) for one in (closed, law.cdf, law.density))
            time = abs(evaluator.value(sp.S(law.mean))) * 5 / 7
            convolution = mp.quad(lambda x, f=density, M=renewals, end=time: M(end - x) * f(x), [0, time / 100, time])
            yield "the renewal function", cdf(time) + convolution, renewals(time)

    return _confirm(comparisons)
