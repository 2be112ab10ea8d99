"""The model at one chosen time."""

from math import inf, isfinite, nan, sqrt

from wearout.codegen.language import hook, rarely, zeros
from wearout.codegen.routines.law import Model
from wearout.codegen.routines.panel import cross_panel
from wearout.codegen.routines.places import Totals, place_at, sized_wear
from wearout.codegen.routines.status import UNDETERMINED, Point
from wearout.codegen.routines.walk import MARGIN, MOST_STEPS, advance, hop, next_stop, start_walk


@hook
def point_from(p: Model, t: float, rate: float, wear: float, totals: Totals) -> Point:
    raise NotImplementedError


@hook
def level(p: Model, t: float) -> float:
    """What is reported in place of t. It rises with t."""
    raise NotImplementedError


@rarely
def walk_to(p: Model, time: float) -> Point:
    times = zeros(16)
    conditions = zeros(16)
    sizes = zeros(16)
    # A planned action at a kink comes just before whatever the kink brings.
    until = time * (1.0 - MARGIN)
    walk = start_walk(p, until)
    for _ in range(MOST_STEPS):
        if walk.finished or walk.place.time >= until:
            break
        stop = next_stop(p, walk, until)
        if stop == walk.place.time:
            walk = hop(p, walk)
        else:
            panel = cross_panel(p, walk.place, walk.origin, stop, walk.ended, times, conditions, sizes)
            walk = advance(p, walk, panel, panel.law_error)
    place = walk.place
    if place.wear == inf:
        place = place_at(p, until, inf, place.totals, walk.ended)
    known, _ = sized_wear(p, until)
    wear = known if place.wear == inf and isfinite(known) and not walk.ended else place.wear
    point = point_from(p, place.time, inf if walk.ended else place.hazard, wear, place.totals)
    if walk.status < 0 or place.time < until:
        point = Point(nan, nan, nan, nan, nan, walk.status if walk.status < 0 else UNDETERMINED)
    return point


def time_of_level(p: Model, target: float) -> float:
    """The inverse of `level`, or NaN for a level that is never reached."""
    low = 1e-150
    high = 1e150
    for _ in range(70):
        middle = sqrt(low * high) if high > 2.0 * low else 0.5 * (low + high)
        under = level(p, middle) < target
        low = middle if under else low
        high = high if under else middle
    return high if low > 1e-150 and high < 1e150 else nan
