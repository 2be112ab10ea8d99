"""A root that comes so early that the hazard has hardly moved from a positive start.

There the condition is a small difference of terms such as r*I and F. Its slope holds r' instead, which does not
cancel, so the condition is computed again as the integral of its slope.
"""

from wearout.codegen.language import each, hook, zeros
from wearout.codegen.routines.law import Model, hazard
from wearout.codegen.routines.lobatto import NODES, accumulate, bulk, roughness
from wearout.codegen.routines.places import Totals, integrands, read


@hook
def condition_slope(p: Model, t: float, rate: float, wear: float, totals: Totals) -> float:
    """NaN where the model is not smooth."""
    raise NotImplementedError


def sharpened(p: Model, time: float) -> float:
    """The root after one Newton step, or as it was if 16 nodes do not resolve the model from 0 to there."""
    rates = zeros(16)
    scaled = zeros(16)
    for j in each(0, 16):
        rates[j] = hazard(p, time * NODES[j])
        scaled[j] = time * rates[j]
    wear = zeros(16)
    accumulate(scaled, 0.0, wear)
    first_rates = zeros(16)
    second_rates = zeros(16)
    third_rates = zeros(16)
    for j in each(0, 16):
        growth = integrands(p, time * NODES[j], rates[j], wear[j])
        first_rates[j] = time * growth.first
        second_rates[j] = time * growth.second
        third_rates[j] = time * growth.third
    first = zeros(16)
    second = zeros(16)
    third = zeros(16)
    accumulate(first_rates, 0.0, first)
    accumulate(second_rates, 0.0, second)
    accumulate(third_rates, 0.0, third)
    slopes = zeros(16)
    for j in each(0, 16):
        slopes[j] = condition_slope(p, time * NODES[j], rates[j], wear[j], Totals(first[j], second[j], third[j]))
    gained = zeros(16)
    accumulate(slopes, 0.0, gained)
    step = (read(p, 0.0, rates[0], rates[0], 0.0, Totals(0.0, 0.0, 0.0)).condition + time * gained[15]) / slopes[15]
    resolved = roughness(slopes) < 1e-13 * bulk(slopes) and roughness(rates) < 1e-13 * bulk(rates)
    return time - step if resolved and abs(step) < 1e-6 * time else time
