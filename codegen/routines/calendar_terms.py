"""Minimal repairs of length tau in calendar time: the chance of each number of breakdowns.

The k-th breakdown has come by time T if it comes within T - (k - 1) tau of service, whose chance is
P(k, H(T - (k - 1) tau)), with P the regularised lower incomplete gamma function.
"""

from math import copysign, exp, inf, isnan, nan, pi, sqrt

from wearout.codegen.routines.law import Model, cumulative_hazard, hazard
from wearout.codegen.routines.special_error import erfc
from wearout.codegen.routines.special_gamma import gamma_density, incomplete_gamma, log_shortfall
from wearout.codegen.routines.tables import EPSILON

GAUSS_OFFSET = 0.3872983346207417
"""Of the outer nodes of Gauss's three-point rule from the middle of [0, 1]."""
MANY = 1e5
"""From this many breakdowns on, Temme's expansion gives their chances to within rounding (DLMF 8.12)."""
TEMME = (
    -0.3333333333333333,
    0.08333333333333333,
    -0.014814814814814815,
    0.0011574074074074073,
    0.0003527336860670194,
    -0.0001787551440329218,
    3.919263178522438e-05,
    -2.185448510679992e-06,
)
"""The powers of eta in its first term."""


def wear(p: Model, service: float) -> float:
    """H, which is 0 before the start."""
    total = 0.0
    if service > 0.0:
        total = cumulative_hazard(p, service)
        # Quadrature fails on a hazard that overflows.
        if isnan(total):
            total = inf if service * hazard(p, service) > 1e100 else nan
    return total


def poisson(k: float, mean: float) -> float:
    chance, _ = gamma_density(k + 1.0, min(mean, 1e300))
    return exp(-mean) if k == 0.0 else chance


def poisson_tails(k: float, mean: float) -> tuple[float, float]:
    """The chances of at least k events, and of fewer."""
    if k < MANY:
        both = incomplete_gamma(k, mean)
        reached, short = both.lower, both.upper
    else:
        exponent = min(log_shortfall(k, min(mean, 2.0 * k)), 800.0)
        eta = copysign(sqrt(2.0 * exponent / k), mean - k)
        series = 0.0
        for i in range(8):
            series = series * eta + TEMME[7 - i]
        series += (-1.0 / 540.0 + eta * (-1.0 / 288.0 + eta * (1.0 / 378.0 - eta / 1010.0)) + 25.0 / 6048.0 / k) / k
        tail = 0.5 * erfc(sqrt(exponent)) + copysign(1.0, eta) * series * exp(-exponent) / sqrt(2.0 * pi * k)
        reached, short = (tail, 1.0 - tail) if mean < k else (1.0 - tail, tail)
    return reached, short


def come_by(p: Model, k: float, service: float) -> float:
    """The chance that the k-th breakdown comes within this much service."""
    total = wear(p, service)
    chance = 0.0
    if total != 0.0:
        chance, _ = poisson_tails(k, total)
    return chance


def come_within(p: Model, k: float, service: float, length: float) -> float:
    """The chance that the k-th breakdown comes in the last `length` of this much service. NaN if H falls there."""
    low, high = wear(p, service - length), wear(p, service)
    rise = high - low
    chance = 0.0
    settled = high == 0.0 or low == inf
    # Over a short stretch the two chances cancel, and their density is integrated instead.
    if length < service and rise * (abs(low - k + 1.0) + sqrt(k - 1.0)) <= 0.05 * low and not settled:
        gathered = 0.0
        for i in range(3):
            age = service - length * (0.5 + GAUSS_OFFSET * (i - 1))
            part = length * (8.0 if i == 1 else 5.0) / 18.0 * hazard(p, age)
            gathered += part
            chance += part * poisson(k - 1.0, cumulative_hazard(p, age))
        # The rule is trusted where it gives the rise of H to within rounding.
        settled = abs(gathered - rise) <= 16.0 * EPSILON * (high + service * gathered / length)
    if not settled:
        came, waiting = poisson_tails(k, low)
        come, still_waiting = poisson_tails(k, high)
        chance = come - came if came < 0.5 else waiting - still_waiting
    return nan if rise < -1e-12 * abs(high) or low < 0.0 else max(chance, 0.0)


def breakdown_chance(p: Model, k: float, t: float, tau: float) -> float:
    """p(k, t): the k-th repair is over and nothing has failed since, or it is still going on."""
    chance = poisson(k, wear(p, t - k * tau))
    if k > 0.0 and tau > 0.0:
        chance += come_within(p, k, t - (k - 1.0) * tau, tau)
    return chance
