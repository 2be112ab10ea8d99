"""Whether a user's formula behaves as a lifetime law, as far as a count has used it."""

from math import inf, isnan, nan, pow

from wearout.codegen.routines.law import Model, cumulative_hazard, hazard
from wearout.codegen.routines.status import BAD_START, NEGATIVE_HAZARD, UNDETERMINED, Quantity

PROBES = 64


def start_status(p: Model) -> int:
    """BAD_START if H does not tend to 0 with t, else 0."""
    sooner, later = cumulative_hazard(p, 1e-150), cumulative_hazard(p, 1e-75)
    return BAD_START if abs(sooner) > 1e-9 and not abs(sooner) < 0.99 * abs(later) else 0


def checked_count(p: Model, t: float, value: float) -> Quantity:
    """A count by time t with its status. If the hazard is negative before t, the value is a time at which it is."""
    fault = inf
    for i in range(PROBES):
        # Evenly spaced at first, and then ever closer to 0.
        age = t * (1.0 - i / PROBES) * pow(0.5, pow(2.0 * i / PROBES, 8.0))
        fault = age if age > 0.0 and hazard(p, age) < 0.0 else fault
    status = start_status(p)
    if status < 0:
        result = Quantity(nan, status)
    elif fault < inf:
        result = Quantity(fault, NEGATIVE_HAZARD)
    else:
        result = Quantity(value, UNDETERMINED if isnan(value) else 0)
    return result
