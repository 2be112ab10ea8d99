"""The objective's limits at both ends of a walk. NaN stands for a limit that could not be established."""

from math import copysign, exp, inf, isfinite, isnan, log, nan, pow

from wearout.codegen.language import hook, zeros
from wearout.codegen.routines.law import Model
from wearout.codegen.routines.places import (
    Place,
    Totals,
    direction,
    early_place,
    integrands,
    place_at,
    read,
    sized_hazard,
    sized_wear,
)
from wearout.codegen.routines.walk import EARLIEST, LATEST


@hook
def final_hazard(p: Model) -> float:
    """As derived, or NaN."""
    raise NotImplementedError


@hook
def final_value(p: Model, rate: float, wear: float, totals: Totals) -> float:
    """As derived from the limits of the hazard, the wear and the integrals, or NaN."""
    raise NotImplementedError


def extrapolate(a: float, b: float, c: float, d: float) -> float:
    """The limit of a function from four values at times in geometric sequence. It is exact for u + v t^k."""
    earlier = c - (c - b) * ((c - b) / ((c - b) - (b - a)))
    later = d - (d - c) * ((d - c) / ((d - c) - (c - b)))
    one_way = (d > c and c > b and b > a) or (d < c and c < b and b < a)
    limit = later if abs(later - earlier) <= 1e-10 * abs(later) and one_way else nan
    if one_way and abs(d - c) >= 0.999999 * abs(c - b) and abs(c - b) >= 0.999999 * abs(b - a):
        limit = copysign(inf, d - c)
    elif abs(d - c) <= 1e-14 * abs(d) or abs(d) == inf:
        limit = d
    elif abs(d) <= 1e-10 * abs(c) or (one_way and abs(later) <= 1e-3 * abs(d) and isnan(limit)):
        limit = 0.0
    return 0.0 if abs(limit) <= 1e-9 * abs(d - c) and abs(d) < inf else limit


def value_at_zero(p: Model, first: float) -> float:
    """`first` is the objective where the walk starts."""
    value = read(p, 0.0, nan, nan, 0.0, Totals(0.0, 0.0, 0.0)).value
    if isnan(value):
        values = zeros(4)
        sloping = False
        for j in range(4):
            reading = early_place(p, EARLIEST * pow(1e25, float(3 - j))).reading
            values[j] = reading.value
            sloping = sloping or direction(reading) != 0.0
        value = extrapolate(values[0], values[1], values[2], values[3])
        # Where no slope can be made out, the objective is level, or it underflows, or these values are noise.
        value = value if sloping or abs(value - first) <= 1e-6 * abs(first) + 1e-100 else nan
    return value


def scaled_integrands(p: Model, t: float, wear: float) -> Totals:
    rate, _ = sized_hazard(p, t)
    found = integrands(p, t, rate, wear)
    return Totals(t * found.first, t * found.second, t * found.third)


def completed(total: float, rate: float, rate_before: float, steady: bool) -> float:
    """An integral up to infinity, from t times its integrand at the last time and at 1/e of it."""
    decay = log(rate_before / rate)
    tail = rate / decay if decay > 1e-9 else copysign(inf, rate)
    return total if rate == 0.0 or abs(tail) <= 1e-14 * abs(total) else (total + tail if steady else nan)


def grown(total: float, rate: float, rate_before: float, stretch: float, otherwise: float) -> float:
    """An integral at `stretch` times the last time, if it grows as one power of time. The rates are as above."""
    exponent = rate / total
    as_power = exponent > 1e-3 and abs(log(rate / rate_before) - exponent) <= 1e-9
    return total * pow(stretch, exponent) if as_power else otherwise


def value_at_infinity(p: Model, place: Place, ended: bool, calm_since: float, exact: bool) -> float:
    """`calm_since` is when the model last changed its ways. Unless `exact`, the place's wear is only rough."""
    time = place.time
    known, _ = sized_wear(p, LATEST)
    closed = isfinite(known) and not ended
    last = LATEST if closed or place.wear == inf else time
    ratio = min(max(pow(last / calm_since, 1.0 / 6.0), 1.2), 1e25)
    # A tail is completed only where the survival function falls as one power of time.
    power = time * place.hazard
    earlier, _ = sized_hazard(p, time / ratio)
    steady = abs(power - time / ratio * earlier) <= 1e-9 * (1.0 + power)
    faded = place.wear * exp(-power / place.wear)
    now = scaled_integrands(p, time, place.wear)
    then = scaled_integrands(p, time * exp(-1.0), place.wear - power if steady else faded)
    so_far = place.totals
    totals = so_far
    if place.wear < inf:
        totals = Totals(
            completed(so_far.first, now.first, then.first, steady),
            completed(so_far.second, now.second, then.second, steady),
            completed(so_far.third, now.third, then.third, steady),
        )
    rates = zeros(4)
    values = zeros(4)
    for j in range(4):
        at = last / pow(ratio, float(3 - j))
        known, _ = sized_wear(p, at)
        wear = known if closed else place.wear * pow(at / time, power / place.wear)
        totals_there = Totals(
            grown(so_far.first, now.first, then.first, at / time, totals.first),
            grown(so_far.second, now.second, then.second, at / time, totals.second),
            grown(so_far.third, now.third, then.third, at / time, totals.third),
        )
        sample = place_at(p, at, inf if place.wear == inf else wear, totals_there, ended)
        rates[j] = known / at if closed else sample.hazard
        values[j] = sample.reading.value
    rate = inf if ended else final_hazard(p)
    rate = extrapolate(rates[0], rates[1], rates[2], rates[3]) if isnan(rate) else rate
    value = final_value(p, rate, place.wear if power < 1e-12 and steady else inf, totals)
    if isnan(value):
        value = extrapolate(values[0], values[1], values[2], values[3])
        value = value if closed or exact or abs(value) == inf else nan
    return value
