"""Renewals and breakdowns in mpmath, to the working precision. What is out of reach raises UndeterminedError.

Parameters come as exact values by name. None of this shares its method with the kernels.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from itertools import count

import sympy as sp
from mpmath import mp
from mpmath.libmp import NoConvergence

from wearout.derivations.abstract import t
from wearout.derivations.counting.inversion import inverted_renewal
from wearout.derivations.counting.renewal_forms import gamma_form, weibull_shape
from wearout.derivations.counting.repairs import Repairs, gamma_chance, poisson, surely_below
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.formulas import substitute
from wearout.derivations.laws import Law
from wearout.derivations.precise.functions import Evaluator, number
from wearout.derivations.precise.running import NoValue, Real
from wearout.derivations.timebox import OutOfTime, within

Values = Mapping[str, sp.Expr]
Exact = tuple[tuple[sp.Symbol, sp.Expr], ...]

SECONDS = 60
_LEVELS = 9
_MOST_SERIES_TERMS = 400


def renewal(law: Law, values: Values, time: Real) -> tuple[Real, Real]:
    """M and m: by a series where one serves, and else from the Laplace transform."""
    exact, tolerance = _exact(law, values), mp.eps / 1024
    total, rate = _settled("the renewal function", lambda level: _renewal(law, exact, time, tolerance, 2**level))
    return total, rate


def downtime(law: Law, values: Values, time: Real, tau: Real) -> tuple[Real, Real]:
    """The mean downtime by a calendar time, and the chance of being under repair then."""
    total, rate = _settled("the mean downtime", lambda _: _repairs(law, values, time, tau).downtime(mp.mpf(time)))
    return total, rate


def breakdowns(law: Law, values: Values, k: int, time: Real, tau: Real) -> Real:
    """The chance of exactly k breakdowns by a calendar time."""
    return _settled("the probability", lambda _: (_repairs(law, values, time, tau).chance(k, mp.mpf(time)),))[0]


def downtime_given(law: Law, values: Values, k: int, time: Real, tau: Real) -> Real:
    """The mean downtime, given exactly k breakdowns."""
    return _settled("the downtime", lambda _: (_repairs(law, values, time, tau).downtime_given(k, mp.mpf(time)),))[0]


def mean_life(law: Law, values: Values, rough: Real) -> Real:
    """`rough` tells a quadrature where to look."""
    exact = _exact(law, values)
    return _settled("the mean life", lambda _: (_evaluator(exact, mp.mpf(rough)).value(law.mean),))[0]


def quantity(task: str, law: Law, values: Values, own: Mapping[str, Real], rough: Real) -> Real:
    """What the kernel for a task computes. `own` holds those of t, k and tau that the task takes."""
    time, k, tau = own.get("t"), int(own.get("k", 0)), own.get("tau")
    compute: dict[str, Callable[[], Real]] = {
        "mean-life": lambda: mean_life(law, values, rough),
        "renewal": lambda: renewal(law, values, time)[0],
        "renewal-density": lambda: renewal(law, values, time)[1],
        "breakdowns": lambda: breakdowns(law, values, k, time, tau),
        "mean-downtime": lambda: downtime(law, values, time, tau)[0],
        "downtime-given": lambda: downtime_given(law, values, k, time, tau),
    }
    return compute[task]()


def _settled(name: str, attempt: Callable[[int], tuple[Real, ...]]) -> tuple[Real, ...]:
    """The results, once two attempts with ever more spare digits agree to the working precision."""
    bits = mp.prec

    def attempts() -> tuple[Real, ...] | None:
        previous: tuple[Real, ...] = ()
        spare = 0
        for level in range(_LEVELS):
            # A 0 may be all that cancellation has left, so it is believed only past the range of doubles.
            spare += 1200 if previous and not previous[0] else 16 if level < 6 else 256
            with mp.workprec(bits + spare):
                results = attempt(level)
                if previous and all(
                    mp.almosteq(a, b, 2 ** mp.mpf(-bits), 0) for a, b in zip(results, previous, strict=True)
                ):
                    return results
            previous = results
        return None

    try:
        results, reason = within(SECONDS, attempts), "it does not settle"
    except OutOfTime:
        results, reason = None, f"it takes more than {SECONDS} s"
    except (NoValue, NoConvergence, ZeroDivisionError) as error:
        results, reason = None, str(error) or "a division by zero"
    finally:
        mp.prec = bits
    if results is None:
        raise UndeterminedError(f"{name} is out of reach at this precision: {reason}. Ask for fewer digits, or none.")
    return tuple(+result for result in results)


def _exact(law: Law, values: Values) -> Exact:
    return tuple((one.symbol, sp.S(values[one.name])) for one in law.parameters)


def _evaluator(exact: Exact, scale: Real) -> Evaluator:
    return Evaluator({symbol: number(value) for symbol, value in exact}, scale or 1)


def _repairs(law: Law, values: Values, time: Real, tau: Real) -> Repairs:
    return _kept_repairs(law, _exact(law, values), mp.mag(time or 1), tau, mp.prec)


@lru_cache(maxsize=8)
def _kept_repairs(law: Law, exact: Exact, octave: int, tau: Real, bits: int) -> Repairs:
    evaluator = _evaluator(exact, mp.ldexp(1, octave - 2))
    return Repairs(evaluator.function(law.cumulative_hazard, t), evaluator.kinks(law.formula, t), mp.mpf(tau))


def _renewal(law: Law, exact: Exact, time: Real, tolerance: Real, effort: float) -> tuple[Real, Real]:
    time = mp.mpf(time)
    evaluator = _evaluator(exact, time)
    cdf, density = evaluator.function(law.cdf, t), evaluator.function(law.density, t)
    if not time:
        return mp.zero, density(time)
    if (gamma := gamma_form(law)) is not None:
        return _gamma_series(evaluator.value(gamma.shape), evaluator.value(gamma.rate), time)
    if (shape := weibull_shape(law)) is not None:
        series = _weibull_series(evaluator.value(shape), evaluator.function(law.cumulative_hazard, t)(time), time)
        if series is not None:
            return series
    # Two failures by t need one life shorter than t/2.
    if cdf(time / 2) <= tolerance and cdf(time / 2) * cdf(time) <= tolerance * time * density(time):
        return cdf(time), density(time)
    # F is often written as 1 - R, and a small one has lost digits.
    with mp.extraprec(max(-mp.mag(cdf(time) or 1), 0)):
        return inverted_renewal(substitute(law.cdf, dict(exact)), time, effort)


def _gamma_series(shape: Real, rate: Real, time: Real) -> tuple[Real, Real]:
    """The n-th renewal has a gamma law of n times the shape, since its transform is the n-th power."""
    x = rate * time
    certain = int(surely_below(x) / shape)
    total, density = mp.mpf(certain), mp.zero
    # The last of the certain ones may still hold all the density, in a valley of m.
    for n in count(max(certain, 1)):
        chance, peak = gamma_chance(n * shape, x), rate * poisson(n * shape - 1, x)
        total, density = total + (chance if n > certain else 0), density + peak
        if n * shape > x and chance <= mp.eps * total and peak <= mp.eps * density:
            break
    return total, density


def _weibull_series(shape: Real, wear: Real, time: Real) -> tuple[Real, Real] | None:
    """M as a power series in H. None where its terms grow for too long."""
    if wear > 40:
        return None
    # The terms reach about exp(H) before they fall.
    with mp.extraprec(128):
        total = density = mp.zero
        for k, coefficient in enumerate(
            weibull_coefficients(shape, mp.prec, 100 if wear < 1 else _MOST_SERIES_TERMS), 1
        ):
            term = coefficient * wear**k
            total, density = total + term, density + k * term
            if k > 2 * wear + 2 and abs(term) < mp.ldexp(abs(density), 100 - mp.prec):
                return total, density * shape / time
    return None


@lru_cache(maxsize=8)
def weibull_coefficients(shape: Real, bits: int, terms: int) -> list[Real]:
    """Of H, H^2, ... in M. Each power of t has a power of s for its transform, and m* = f* + f* m* relates them."""
    gammas = [mp.gamma(k * shape + 1) for k in range(1, terms + 1)]
    of_cdf = [(-1) ** k * gamma / mp.factorial(k + 1) for k, gamma in enumerate(gammas)]
    found: list[Real] = []
    for k in range(terms):
        found.append(of_cdf[k] + mp.fdot(of_cdf[:k], found[::-1]))
    return [one / gamma for one, gamma in zip(found, gammas, strict=True)]
