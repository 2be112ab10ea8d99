"""One step along the time axis: the wear, the integrals and the condition at 16 nodes.

The nodes are spread in the logarithm of the time since the last kink. So powers of time are smooth, however
singular they are at the kink, and units do not matter.
"""

from math import exp, inf, isfinite, log, nan
from typing import NamedTuple

from wearout.codegen.language import Array, each, zeros
from wearout.codegen.routines.law import Model
from wearout.codegen.routines.lobatto import NODES, accumulate, bulk, roughness
from wearout.codegen.routines.places import (
    ROUNDING,
    Place,
    Totals,
    integral_count,
    integrands,
    place_at,
    read,
    sized_hazard,
    sized_wear,
    with_jump,
)

# What the nodes may leave unresolved. The error of the step itself is near the square of this.
RESOLUTION = 1e-9


class Panel(NamedTuple):
    """An error is in units of what is allowed, and NaN where the model is not defined."""

    end: Place
    law_error: float
    condition_error: float
    wear_known: bool
    """The wear at the end comes from its closed form, and so is right whatever the errors."""
    blurred: bool
    """Rounding has swamped the hazard."""
    negative_at: float
    """A time at which the hazard is negative, or infinity."""


def integrate(rates: Array, start: float, allowed: float, totals: Array) -> float:
    """Fill in one integral at the nodes, and give its error."""
    accumulate(rates, start, totals)
    return roughness(rates) / (allowed * (bulk(rates) + 1e-3 * abs(start)) + 1e-300)


def cross_panel(
    p: Model, start: Place, origin: float, stop: float, ended: bool, times: Array, conditions: Array, sizes: Array
) -> Panel:
    """Go from `start` to the time `stop`, and fill in the three arrays."""
    span = log((stop - origin) / (start.time - origin))
    # Near a kink the nodes themselves are rounded.
    allowed = RESOLUTION + 200.0 * ROUNDING * stop / (stop - start.time)
    stretch = zeros(16)
    rates = zeros(16)
    rate_sizes = zeros(16)
    wearing = zeros(16)
    for j in each(0, 16):
        offset = (start.time - origin) * exp(span * NODES[j])
        times[j] = stop if j == 15 else origin + offset
        stretch[j] = span * offset
        rate, size = sized_hazard(p, times[j])
        rates[j] = 0.0 if ended else rate
        rate_sizes[j] = 0.0 if ended else (size if isfinite(size) else abs(rate))
        wearing[j] = rates[j] * stretch[j]
    gained = zeros(16)
    accumulate(wearing, 0.0, gained)
    # Rounding excuses roughness only while it is small, or next to a pole it would excuse anything.
    blur = 50.0 * ROUNDING * sum(rate_sizes[j] * stretch[j] for j in range(16)) / 16.0
    noise = min(blur, 1e-4 * bulk(wearing) + 1e-15)
    law_error = roughness(wearing) / (allowed * (bulk(wearing) + 1e-3 * start.wear) + noise + 1e-40)
    first = zeros(16)
    second = zeros(16)
    third = zeros(16)
    if integral_count(p) > 0:
        first_rates = zeros(16)
        second_rates = zeros(16)
        third_rates = zeros(16)
        for j in each(0, 16):
            growth = integrands(p, times[j], rates[j], start.wear + gained[j])
            first_rates[j] = growth.first * stretch[j]
            second_rates[j] = growth.second * stretch[j]
            third_rates[j] = growth.third * stretch[j]
        # An integrand is as noisy as the hazard in it.
        loose = allowed + noise / (bulk(wearing) + 1e-300)
        law_error = max(law_error, integrate(first_rates, start.totals.first, loose, first))
        if integral_count(p) > 1:
            law_error = max(law_error, integrate(second_rates, start.totals.second, loose, second))
        if integral_count(p) > 2:
            law_error = max(law_error, integrate(third_rates, start.totals.third, loose, third))
    for j in each(0, 16):
        totals = Totals(first[j], second[j], third[j])
        reading = read(p, times[j], rates[j], rate_sizes[j], start.wear + gained[j], totals)
        conditions[j] = reading.condition
        sizes[j] = reading.size
    condition_error = roughness(conditions) / (allowed * bulk(sizes) + 1e-300)

    # Where the wear has a closed form, it exposes a burst of hazard that fell between the nodes.
    wear = start.wear + gained[15]
    totals = Totals(first[15], second[15], third[15])
    before, before_size = sized_wear(p, start.time)
    after, after_size = sized_wear(p, stop)
    wear_known = False
    if isfinite(before_size) and start.wear < inf:
        slack = 100.0 * ROUNDING * (before_size + after_size) + (allowed - 0.99 * RESOLUTION) * abs(wear) + noise
        missed = abs(after - before - gained[15]) / (slack + 1e-40)
        # Where the nodes resolve the hazard, an infinite closed form has only overflowed.
        lost = after == inf and law_error > 1.0
        law_error = max(law_error, missed) if isfinite(after_size) else (nan if lost else law_error)
        wear_known = after_size < 32.0 * after and before_size < 32.0 * after
        if wear_known:
            totals = with_jump(p, stop, wear, after - wear, totals)
            wear = after
    negative_at = inf
    if sum(1.0 if rates[j] < 0.0 else 0.0 for j in range(16)) > 0.0:
        for j in range(16):
            negative = rates[j] < -100.0 * ROUNDING * rate_sizes[j] and negative_at == inf
            negative_at = times[j] if negative else negative_at
    blurred = blur > 1e-5 * bulk(wearing)
    return Panel(place_at(p, stop, wear, totals, ended), law_error, condition_error, wear_known, blurred, negative_at)
