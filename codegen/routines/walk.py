"""An adaptive walk from t = 0 onwards, panel by panel and across the kinks. It also checks the law."""

from math import exp, inf, isfinite, isnan, log, pow
from typing import NamedTuple

from wearout.codegen.routines.law import Model, next_kink
from wearout.codegen.routines.panel import Panel
from wearout.codegen.routines.places import (
    ROUNDING,
    Place,
    direction,
    early_place,
    integral_count,
    integrands,
    place_at,
    read,
    sized_hazard,
    sized_wear,
    with_jump,
)
from wearout.codegen.routines.status import BAD_START, NEGATIVE_HAZARD, UNDEFINED, UNDETERMINED

# Squares of times in this range neither overflow nor underflow.
EARLIEST = 1e-150
LATEST = 1e150
MOST_STEPS = 60000
# Past this wear the survival function nears underflow, and a ratio such as R/R is lost through no fault of the model.
FAINT_WEAR = 600.0
# A kink is approached and left at this relative distance.
MARGIN = 8.881784197001252e-16


class Walk(NamedTuple):
    place: Place
    origin: float
    """The last kink."""
    step: float
    """In the logarithm of the time since the origin."""
    ended: bool
    """The longest possible life is over."""
    finished: bool
    status: int
    """Negative if the law is at fault, at the time of `place`."""
    smallest: float
    """The least magnitude that a reading has had. One that is huge from the start is not overflowing."""


def magnitude(place: Place) -> float:
    return max(place.reading.size, abs(place.reading.value))


def first_with_digits(p: Model, time: float) -> float:
    """Go back from `time`, by a factor of 1e8 at most, while the slope's sign stands well clear of rounding."""
    earliest = time
    for _ in range(13):
        reading = early_place(p, 0.25 * earliest).reading
        if not (abs(reading.condition) > 1e3 * ROUNDING * reading.size and reading.size > 1e-280):
            break
        earliest *= 0.25
    return earliest


def start_walk(p: Model, until: float) -> Walk:
    """Skip the early times, at which nothing fails and the condition is one power of time."""
    limit = min(until, next_kink(p, 0.0))
    time = min(EARLIEST, 1e-20 * limit)
    start = time
    late_start = 0.0
    previous = 0.0
    growth = 0.0
    previous_hazard = 0.0
    last_rise = 0.0
    seen = 0
    for _ in range(40):
        here = early_place(p, time)
        defined = isfinite(here.hazard + here.reading.size + here.reading.condition) and here.reading.size > 0.0
        # A formula that cancels at 0 has no digits until later.
        defined = defined and (direction(here.reading) != 0.0 or here.hazard != 0.0 or here.wear != 0.0)
        ratio = here.reading.condition / previous
        steady = seen < 2 or abs(ratio - growth) <= 1e-3 * growth
        # With no closed form to vouch for the wear, the hazard too has to be one power of time.
        known, _ = sized_wear(p, time)
        rise = here.hazard / previous_hazard
        steady = steady and (
            isfinite(known) or (here.hazard > 0.0 and (seen < 2 or abs(rise - last_rise) <= 1e-3 * rise))
        )
        previous_hazard = here.hazard
        last_rise = rise
        quiet = abs(here.wear) < 1e-12 and abs(here.hazard) * time < 1e-12 and steady
        moving = (quiet if defined else seen == 0) and time < limit
        late_start = time if defined and seen == 0 and time > start else late_start
        start = time if defined and seen == 0 else (max(start, 1e-8 * time) if moving and defined else start)
        seen += 1 if defined else 0
        previous = here.reading.condition
        growth = ratio
        time *= 1e8
        if not moving:
            break
    # The stride that left the times without digits may have passed an optimum too.
    if late_start > 0.0:
        earliest = first_with_digits(p, late_start)
        turned = direction(early_place(p, earliest).reading) != direction(early_place(p, late_start).reading)
        start = earliest if turned or start < 2.0 * late_start else start
    place = early_place(p, start)
    known, _ = sized_wear(p, start)
    half, _ = sized_hazard(p, 0.5 * start)
    exponent = 1.0 + log(place.hazard / half) / log(2.0)
    gathered = start * place.hazard / exponent if exponent > 1e-4 else 0.0
    diverges = not exponent > 1e-4 and start * place.hazard > 1e-9
    offset = abs(known - gathered) > 1e-9 + 0.5 * abs(gathered) and isfinite(known)
    status = BAD_START if diverges or offset else 0
    if not (isfinite(place.hazard) and isfinite(place.wear)):
        status = BAD_START if known == inf or known == -inf else UNDEFINED
    return Walk(place, 0.0, 6.0, False, status < 0, status, magnitude(place))


def next_stop(p: Model, walk: Walk, until: float) -> float:
    """Where the next panel should end. Just before a kink, this is the present time."""
    time = walk.place.time
    stop = max(walk.origin + (time - walk.origin) * exp(walk.step), time * (1.0 + MARGIN))
    return max(time, min(min(stop, until), next_kink(p, time) * (1.0 - MARGIN)))


def at_pole(place: Place, distance: float) -> bool:
    """Whether the hazard is infinite within this relative distance, and so ends every life."""
    return place.hazard * place.time * distance > 1e-3


def hop(p: Model, walk: Walk) -> Walk:
    """Cross the kink just ahead."""
    left = walk.place
    kink = next_kink(p, left.time)
    time = kink * (1.0 + MARGIN)
    before, _ = sized_wear(p, left.time)
    after, size = sized_wear(p, time)
    rate, _ = sized_hazard(p, time)
    ended = walk.ended or (at_pole(left, MARGIN) and left.wear > 0.1) or rate == inf
    ended = ended or (after == inf and isfinite(before))
    jump = after - before if isfinite(size) and abs(after - before) > 8.0 * ROUNDING * size else 0.0
    jump = inf if ended else jump
    totals = with_jump(p, kink, left.wear, jump, left.totals)
    status = NEGATIVE_HAZARD if jump < -1e-12 else 0
    return Walk(place_at(p, time, left.wear + jump, totals, ended), kink, 2.0, ended, status < 0, status, walk.smallest)


def settled(p: Model, before: Place, place: Place) -> bool:
    """Whether so little life is left that it can change neither the integrals nor the objective."""
    rest = integrands(p, place.time, place.hazard, place.wear)
    small = 1e-19 / place.time
    done = abs(rest.first) <= small * abs(place.totals.first) and abs(rest.second) <= small * abs(place.totals.second)
    done = done and abs(rest.third) <= small * abs(place.totals.third)
    done = done and (place.wear > 45.0 or (integral_count(p) > 0 and place.totals.first != 0.0))
    value = place.reading.value
    spent = read(p, place.time, place.hazard, place.hazard_size, inf, place.totals)
    level = place.wear > 45.0 or abs(value - before.reading.value) <= 4.0 * ROUNDING * abs(value)
    return done and level and abs(spent.value - value) <= 4.0 * ROUNDING * abs(value) and isfinite(spent.size)


def advance(p: Model, walk: Walk, panel: Panel, error: float) -> Walk:
    """Take the panel if its error is at most 1, and choose the next step."""
    start = walk.place
    place = panel.end
    span = log((place.time - walk.origin) / (start.time - walk.origin))
    defined = not isnan(error) and error < inf
    tiny = place.time - start.time <= 1e-13 * place.time
    taken = defined and (error <= 1.0 or tiny)
    factor = min(max(0.8 * pow(error, -0.08), 0.25), 3.0) if defined else 0.25
    # Without a closed form of the wear, only the nodes can find a burst of hazard.
    known, _ = sized_wear(p, start.time)
    longest = 40.0 if start.wear == inf else (10.0 if isfinite(known) or place.wear < 1e-12 else 1.0)
    longest = 10.0 if longest < 10.0 and place.wear > 1e3 else longest
    step = min(factor * (max(span, walk.step) if taken and error < 0.01 else span), longest)
    ended = walk.ended
    finished = False
    status = 0
    if taken:
        if panel.negative_at < inf:
            status = NEGATIVE_HAZARD
            place = Place(panel.negative_at, place.hazard, place.hazard_size, place.wear, place.totals, place.reading)
        elif place.wear < inf and settled(p, start, place):
            place = place_at(p, place.time, inf, place.totals, ended)
        soaring = place.reading.size > max(1e250, 1e20 * walk.smallest) and direction(place.reading) > 0.0
        huge = (place.wear > 1e200 and place.wear < inf) or soaring
        finished = (
            status < 0
            or huge
            or place.time >= LATEST
            or (panel.blurred and place.wear > 50.0 and next_kink(p, place.time) == inf)
        )
    else:
        place = start
        overflowing = start.wear > 1e30 or magnitude(start) > max(1e100, 1e20 * walk.smallest)
        if not defined and at_pole(start, 1e-11) and tiny:
            ended = True
            place = place_at(p, start.time, inf, with_jump(p, start.time, start.wear, inf, start.totals), True)
            step = 1.0
        elif not defined and (tiny or (overflowing and span < 0.5)):
            finished = True
            faint = start.wear > FAINT_WEAR and start.wear < inf
            status = 0 if overflowing else (UNDETERMINED if faint else UNDEFINED)
    finished = finished or (ended and abs(place.reading.value) == inf)
    smallest = magnitude(place) if magnitude(place) < walk.smallest or isnan(walk.smallest) else walk.smallest
    return Walk(place, walk.origin, step, ended, finished, status, smallest)
