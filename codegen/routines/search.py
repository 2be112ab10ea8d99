"""The global minimum of any objective: walk the whole time axis, and compare every local minimum, kink and end."""

from math import inf, isfinite, isnan, log, nan, sqrt
from typing import NamedTuple

from wearout.codegen.language import Array, hook, rarely, zeros
from wearout.codegen.routines.early_root import sharpened
from wearout.codegen.routines.law import Model
from wearout.codegen.routines.limits import value_at_infinity, value_at_zero
from wearout.codegen.routines.panel import cross_panel
from wearout.codegen.routines.places import ROUNDING, Place, Reading, direction, integral_count, read, sized_wear
from wearout.codegen.routines.status import INTERIOR, NEVER, UNDETERMINED, ZERO, Answer
from wearout.codegen.routines.walk import LATEST, MOST_STEPS, Walk, advance, hop, next_stop, start_walk

# After so many panels without a lower value, a model that needs no integrals is only sampled.
PATIENCE = 1500


class Candidate(NamedTuple):
    time: float
    value: float
    doubt: float
    """How far rounding could move the time, relatively."""


class Scan(NamedTuple):
    """What the condition's signs at the nodes of a panel show. An upward crossing lies between low and high."""

    changes: int
    heading: float
    low: float
    high: float
    below: float
    above: float


@hook
def bounded_by_corners(p: Model) -> bool:
    """Whether the objective depends on the time and the wear alone, and is monotone in each."""
    raise NotImplementedError


def scan(times: Array, conditions: Array, sizes: Array, heading: float) -> Scan:
    changes = 0
    low = times[0]
    below = conditions[0]
    high = inf
    above = 0.0
    for j in range(16):
        sign = direction(Reading(0.0, conditions[j], sizes[j]))
        changes += 1 if sign * heading < 0.0 else 0
        if high == inf and sign < 0.0:
            low = times[j]
            below = conditions[j]
        if high == inf and sign > 0.0 and heading < 0.0:
            high = times[j]
            above = conditions[j]
        heading = heading if sign == 0.0 else sign
    return Scan(changes, heading, low, high, below, above)


def refine(p: Model, walk: Walk, found: Scan) -> Candidate:
    """The root in a bracket, by secant steps that fall back on halving."""
    times = zeros(16)
    conditions = zeros(16)
    sizes = zeros(16)
    low = found.low
    high = found.high
    older = low
    older_condition = found.below
    time = high
    reading = Reading(nan, found.above, 0.0)
    for iteration in range(120):
        secant = time - reading.condition * ((time - older) / (reading.condition - older_condition))
        fitting = secant > low and secant < high and (iteration < 8 or iteration % 2 == 0)
        older = time
        older_condition = reading.condition
        time = secant if fitting else sqrt(low) * sqrt(high)
        time = max(time, walk.place.time * (1.0 + ROUNDING))
        reading = cross_panel(p, walk.place, walk.origin, time, walk.ended, times, conditions, sizes).end.reading
        low = time if reading.condition < 0.0 else low
        high = high if reading.condition < 0.0 else time
        if abs(reading.condition) <= 0.5 * ROUNDING * reading.size or abs(time - older) <= 2.0 * ROUNDING * time:
            break
    slope = (found.above - found.below) / log(found.high / found.low)
    doubt = ROUNDING * reading.size / slope
    if doubt > 1e-14 and walk.origin == 0.0:
        time = sharpened(p, time)
    return Candidate(time, reading.value, doubt)


def lower(value: float, other: float) -> bool:
    """Whether a value beats another by more than rounding."""
    return value < other - 4e-15 * abs(value) or (value == -inf and other > -inf)


def as_good(value: float, other: float) -> bool:
    """Whether a value is no worse than another, within the errors of the walk."""
    return value <= other or value <= other + 1e-9 * abs(other)


def better(candidate: Candidate, best: Candidate) -> Candidate:
    return candidate if lower(candidate.value, best.value) else best


def least_possible(p: Model, start: Place, end: Place) -> float:
    """A bound on the objective between two places: the wear rises, so it lies between its values at the ends."""
    worn_early = read(p, start.time, 0.0, 0.0, end.wear, start.totals).value
    worn_late = read(p, end.time, 0.0, 0.0, start.wear, start.totals).value
    return min(min(worn_early, worn_late), min(start.reading.value, end.reading.value))


@rarely
def search(p: Model) -> Answer:
    times = zeros(16)
    conditions = zeros(16)
    sizes = zeros(16)
    walk = start_walk(p, LATEST)
    heading = direction(walk.place.reading)
    best = Candidate(nan, inf, 0.0)
    at_zero = value_at_zero(p, walk.place.reading.value)
    if heading >= 0.0:
        # Were the limit the worse, the minimum would lie before the earliest time.
        sound = as_good(at_zero, walk.place.reading.value)
        best = Candidate(0.0, at_zero if sound else walk.place.reading.value, 0.0 if sound else inf)
    # The lowest value met anywhere. The answer has to match it.
    record = min(best.value, walk.place.reading.value)
    # Knowing the limit early lets the walk pass over what cannot beat it.
    far = inf
    last_wear, _ = sized_wear(p, LATEST)
    if bounded_by_corners(p) and isfinite(last_wear):
        far = value_at_infinity(p, walk.place, False, 1.0, False)
        far = far if isfinite(far) else inf
    faint = False
    life_end = inf
    exact = True
    idle = 0
    calm_since = walk.place.time
    for _ in range(MOST_STEPS):
        if walk.finished:
            break
        start = walk.place
        stop = next_stop(p, walk, LATEST)
        if stop == start.time:
            walk = hop(p, walk)
            turn = direction(walk.place.reading)
            if heading < 0.0 and (turn > 0.0 or lower(start.reading.value, walk.place.reading.value)):
                best = better(Candidate(walk.origin, start.reading.value, 0.0), best)
            if turn > 0.0:
                best = better(Candidate(walk.origin, walk.place.reading.value, 0.0), best)
            heading = heading if turn == 0.0 else turn
            calm_since = walk.origin
        else:
            panel = cross_panel(p, start, walk.origin, stop, walk.ended, times, conditions, sizes)
            found = scan(times, conditions, sizes, heading)
            error = max(max(panel.law_error, panel.condition_error), 30.0 if found.changes > 1 else 0.0)
            target = min(record, far)
            excluded = bounded_by_corners(p) and panel.wear_known and least_possible(p, start, panel.end) > target
            level = start.wear == inf and not lower(panel.end.reading.value, record)
            level = level and not lower(start.reading.value, panel.end.reading.value)
            sampling = idle > PATIENCE and integral_count(p) == 0
            skipped = error > 1.0 and (excluded or level or sampling)
            if error < inf and (excluded or level or sampling):
                error = 0.0 if excluded or level or stop < 2.0 * start.time else min(error, 0.06)
            moved = advance(p, walk, panel, error)
            if moved.place.time > start.time and moved.status == 0:
                if found.high < inf and (level or not skipped) and not excluded:
                    candidate = refine(p, walk, found)
                    # Once the law is spent, values tie, and only the last minimum can be real.
                    faint = level if lower(candidate.value, best.value) else faint
                    best = candidate if faint and level else better(candidate, best)
                heading = found.heading
                exact = exact and (panel.wear_known or level or not skipped)
                idle = 0 if lower(panel.end.reading.value, target) and not sampling else idle + 1
                calm_since = stop if found.changes > 0 or start.wear < 1.0 and start.wear > 0.0 else calm_since
            walk = moved
        life_end = min(life_end, start.time) if walk.ended else inf
        record = walk.place.reading.value if walk.place.reading.value < record else record

    baseline = value_at_infinity(p, walk.place, walk.ended, calm_since, exact)
    falling = heading <= 0.0 or walk.ended
    never = lower(baseline, best.value) or isnan(best.time)
    never = never or (falling and (faint or best.time == 0.0 and heading < 0.0) and not lower(best.value, baseline))
    # An action planned for the end of the longest life is never taken.
    never = never or (best.time >= life_end and as_good(baseline, best.value))
    value = baseline if never else best.value
    sound = walk.finished and (never or best.doubt < 1e-6) and as_good(value, record)
    # An objective that is still falling at the end may yet pass below the best.
    sound = sound and not (isnan(baseline) and heading < 0.0 and exact)
    # What was passed over for the early limit's sake stays out only if the answer is as good as that limit.
    sound = sound and as_good(value, far)
    status = NEVER if never else (ZERO if best.time == 0.0 else INTERIOR)
    answer = Answer(inf if never else best.time, value, baseline, status, False)
    if walk.status < 0 or not sound:
        answer = Answer(walk.place.time, nan, nan, walk.status if walk.status < 0 else UNDETERMINED, False)
    return answer
