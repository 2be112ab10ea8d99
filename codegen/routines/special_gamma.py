"""The gamma function and the incomplete gamma functions.

Errors are a few ulps, times the function's own condition number where that is large.
"""

from math import exp, expm1, inf, log, log1p, nan, pi, pow, sqrt
from typing import NamedTuple

from wearout.codegen.language import every_lane, floor

# (1/gamma(1 + z) - 1)/z on [-1/2, 1/2], highest power first.
RECIPROCAL_GAMMA = (
    5.1041498417163275e-09,
    4.939580133523849e-09,
    -2.056750434568255e-07,
    1.1335045480626792e-06,
    -1.250484796492716e-06,
    -2.01349556850396e-05,
    0.0001280502813722699,
    -0.00021524166229467653,
    -0.0011651675917944975,
    0.007218943245911072,
    -0.00962197152787899,
    -0.04219773455552084,
    0.1665386113822915,
    -0.042002635034095515,
    -0.6558780715202539,
    0.5772156649015329,
)
# x times Stirling's correction, in 1/x^2, highest power first.
STIRLING = (
    -0.029550653594771242,
    0.00641025641025641,
    -0.0019175269175269176,
    0.0008417508417508417,
    -0.0005952380952380953,
    0.0007936507936507937,
    -0.002777777777777778,
    0.08333333333333333,
)


class Incomplete(NamedTuple):
    """The gamma law of unit scale at one point."""

    lower: float
    upper: float
    density: float
    hazard: float
    log_upper: float
    deficit: float
    """1 - hazard."""
    log_scaled: float
    """log(upper) + x. Left of the mean its error is relative to x."""
    next_lower: float
    """The lower function of shape a + 1."""


def reciprocal_gamma_slope(z: float) -> float:
    """(1/gamma(1 + z) - 1)/z, for |z| <= 1/2."""
    total = RECIPROCAL_GAMMA[0]
    for i in range(1, 16):
        total = total * z + RECIPROCAL_GAMMA[i]
    return total


def gamma(x: float) -> float:
    """The gamma function, by its recurrence from [1/2, 3/2]."""
    y = 172.0 if x > 172.0 else x
    above = 1.0
    for _ in range(172):
        if every_lane(not y > 1.5):
            break
        above = above * (y - 1.0) if y > 1.5 else above
        y = y - 1.0 if y > 1.5 else y
    below = y if y < 0.5 else 1.0
    z = y if y < 0.5 else y - 1.0
    if z < -0.5:
        # By the last step the product has overflowed, and the result is 0.
        for _ in range(180):
            if every_lane(not z < -0.5):
                break
            below = below * (z + 1.0) if z < -0.5 else below
            z = z + 1.0 if z < -0.5 else z
        below = nan if x == floor(x) else below
    return above / (below * (1.0 + z * reciprocal_gamma_slope(z)))


def stirling_correction(x: float) -> float:
    """log(gamma(x)) less Stirling's formula, for x >= 10."""
    inverse = 1.0 / x
    total = STIRLING[0]
    for i in range(1, 8):
        total = total * (inverse * inverse) + STIRLING[i]
    return total * inverse


def log_gamma(x: float) -> float:
    """log(gamma(x)), for x >= 0."""
    if x >= 10.0:
        result = (x - 0.5) * (log(x) - 1.0) + (0.4189385332046727 + stirling_correction(x))
    elif x >= 0.5 and x <= 2.5:
        # gamma(x) - 1 keeps its digits at the zeros 1 and 2.
        z = x - 2.0 if x > 1.5 else x - 1.0
        slope = reciprocal_gamma_slope(z)
        result = log1p(z * (1.0 - slope if x > 1.5 else -slope) / (1.0 + z * slope))
    else:
        result = nan if x < 0.0 else log(gamma(x))
    return result


def gamma_series(a: float, x: float) -> float:
    """The sum of x^n/(a (a + 1) ... (a + n)) over n >= 0, kept as one fraction to save the divisions."""
    power = 1.0
    top = 1.0
    bottom = a
    unfinished = True
    for i in range(0, 48000, 6):
        base = a + float(i)
        for j in range(1, 7):
            factor = base + float(j)
            power *= x
            top = top * factor + power
            bottom *= factor
        # Once the terms are this small, the rest is below x/6 times the last.
        unfinished = power * x > 3e-16 * top
        if every_lane(not unfinished):
            break
        if top > 1e100:
            power /= top
            bottom /= top
            top = 1.0
    return nan if unfinished else top / bottom


def gamma_fraction(a: float, x: float) -> float:
    """The tail T of Legendre's continued fraction: upper_gamma(a, x) = x^a exp(-x)/(x - a + 1 + (a - 1) T).

    It needs x >= max(a, 1), or a far below 0. The differences of its convergents are summed.
    """
    gap = x - a
    ratio = 1.0 / (gap + 3.0)
    first = ratio
    term = ratio
    rest = 0.0
    for i in range(2, 5000):
        n = float(i)
        pull = n * (n - a) * ratio
        ratio = 1.0 / (gap + (2.0 * n + 1.0) - pull)
        term *= pull * ratio
        rest += term
        if every_lane(not abs(term) > 3e-17 * first):
            break
    return nan if abs(term) > 1e-16 * first else first + rest


def upper_gamma_near_pole(a: float, x: float) -> float:
    """upper_gamma(a, x) for |a| <= 1/2 and 0 < x <= 1, with the pole of gamma(a) cancelled by hand."""
    term = -1.0
    total = 0.0
    for i in range(1, 20):
        term *= x * (-1.0 / float(i))
        total += term / (a + float(i))
        if every_lane(not abs(term) > 1e-16):
            break
    slope = reciprocal_gamma_slope(a)
    logarithm = log(x)
    power = pow(x, a)
    rise = power - 1.0 if power > 2.0 else expm1(a * logarithm)
    return power * total - slope / (1.0 + a * slope) - (logarithm if abs(a) < 1e-100 else rise / a)


def lower_gamma(a: float, x: float, weight: float) -> float:
    """The integral of u^(a - 1) exp(-u) over [0, x], for a > 0, given weight = x^a exp(-x)."""
    if x > a + 14.0:
        result = gamma(a)
        # Further out the upper part is below rounding.
        if x < 2.0 * a + 40.0 or result == inf:
            upper = weight / (x - a + 1.0 + (a - 1.0) * gamma_fraction(a, x))
            result = result if result == inf else result - upper
    else:
        result = (nan if x < 0.0 else weight) * gamma_series(a, x)
    return result


def upper_gamma(a: float, x: float) -> float:
    """The integral of u^(a - 1) exp(-u) from x >= 0 to infinity, for any real a."""
    # In two halves, since x^a may overflow where the product does not.
    half = pow(x, 0.5 * a) * exp(-0.5 * x)
    if x <= 0.0:
        result = nan if x < 0.0 else (inf if a <= 0.0 else gamma(a))
    elif x > 1400.0:
        result = exp((a - 1.0) * log(x) - x) if x < inf else 0.0
        if result > 0.0 and result < inf:
            result *= x / (x - a + 1.0 + (a - 1.0) * gamma_fraction(a, x))
    elif (x >= a and x >= 1.0) or a < -20.0:
        result = half * (half / (x - a + 1.0 + (a - 1.0) * gamma_fraction(a, x)))
    elif a > 0.5:
        result = inf if a > 171.6 else gamma(a) - half * (half * gamma_series(a, x))
    else:
        # Step down from the shape within 1/2 of 0. `scaled` is upper_gamma(b, x)/(x^b exp(-x)).
        b = a + floor(0.5 - a)
        scaled = upper_gamma_near_pole(b, x) / (pow(x, b) * exp(-x))
        for _ in range(20):
            if every_lane(not b > a + 0.5):
                break
            scaled = (x * scaled - 1.0) / (b - 1.0) if b > a + 0.5 else scaled
            b = b - 1.0 if b > a + 0.5 else b
        result = half * (half * scaled)
    return result


def log_shortfall(a: float, x: float) -> float:
    """x - a - a log(x/a), without cancellation near x = a."""
    v = (x - a) / (x + a)
    if abs(v) < 0.4:
        # log(x/a) = 2 atanh(v)
        total = 0.0
        for i in range(19):
            total = (total + 1.0 / float(39 - 2 * i)) * (v * v)
        result = v * (x - a - 2.0 * a * total)
    else:
        result = x - a - a * log(x / a)
    return result


def gamma_density(a: float, x: float) -> tuple[float, float]:
    """The density x^(a - 1) exp(-x)/gamma(a), and x times it. Neither underflows before its time."""
    if a < 10.0:
        base = 0.0 if x > 800.0 else pow(x, a if a < 1.0 else a - 1.0) * exp(-x) / gamma(a)
        density = (inf if x == 0.0 else base / x) if a < 1.0 else base
        weight = base if a < 1.0 else base * x
    else:
        weight = exp(-log_shortfall(a, x) - stirling_correction(a)) * sqrt(a / (2.0 * pi))
        density = 0.0 if x == 0.0 else weight / x
    return density, weight


def incomplete_gamma(a: float, x: float) -> Incomplete:
    """The regularised incomplete gamma functions and their kin, for x >= 0. NaN near x = a once a passes 2e7."""
    y = 1e300 if x > 1e300 else x
    density, weight = gamma_density(a, y)
    if x >= (1.0 if a < 1.5 else a + 0.5):
        tail = gamma_fraction(a, y)
        rate = y - a + 1.0 + (a - 1.0) * tail
        upper = weight / rate
        lower = 1.0 - upper
        next_lower = lower - weight / a
        hazard = rate / y
        deficit = (a - 1.0) * (1.0 - tail) / x
        log_hazard = log(hazard) if deficit > 0.5 else log1p(-deficit)
        if a < 10.0:
            log_scaled = 0.0 if a == 1.0 else (a - 1.0) * log(x) - log_gamma(a) - log_hazard
        else:
            log_scaled = a + (a - 1.0) * log(x / a) - 0.5 * log(2.0 * pi * a) - stirling_correction(a) - log_hazard
        log_upper = log(upper) if upper > 1e-250 else -inf
        if not upper > 1e-250 and x < inf:
            log_upper = log_scaled - x
    else:
        first_term = nan if x < 0.0 else weight / a
        next_lower = first_term * x * gamma_series(a + 1.0, x)
        lower = first_term + next_lower
        upper = 1.0 - lower
        near_pole = 0.0
        if a < 1.5 and x > 0.0:
            near_pole = upper_gamma_near_pole(a if a < 0.5 else a - 1.0, x) / gamma(a)
            upper = near_pole if a < 0.5 else upper
        hazard = density / upper
        # upper - density is the upper function of shape a - 1, which keeps its digits as a tends to 1.
        deficit = (a - 1.0) * near_pole / upper if a >= 0.5 and a < 1.5 and x > 0.0 else 1.0 - hazard
        log_upper = log(upper) if lower > 0.5 else log1p(-lower)
        log_scaled = 0.0 if a == 1.0 else log_upper + x
    return Incomplete(lower, upper, density, hazard, log_upper, deficit, log_scaled, next_lower)
