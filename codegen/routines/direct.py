"""The optimum of an objective whose condition is proved to turn at most once.

Such a condition crosses zero upwards once at most, so that crossing and the two ends are the only candidates.
The unknown is s = log(t/unit), in which most conditions are close to a + b exp(k s). A few steps on such curves
find nearly every root, and a bracket settles the rest.
"""

from math import inf, isfinite, isnan, log1p, nan, sqrt
from typing import NamedTuple

from wearout.codegen.language import hook, rarely
from wearout.codegen.routines.law import Model
from wearout.codegen.routines.status import INTERIOR, NEVER, UNDETERMINED, ZERO, Answer

LOWEST = -690.0
HIGHEST = 709.0


class Outline(NamedTuple):
    """The signs of the condition's slope at early and at late times, and the minimised objective at both ends."""

    early: float
    late: float
    proved: bool
    at_zero: float
    at_infinity: float
    unworn: float
    """The condition before any wear. It only guides the steps."""


class Local(NamedTuple):
    """The model at one s. A size is the sum of the terms' magnitudes, which sets the rounding error."""

    condition: float
    size: float
    slope: float
    slope_size: float
    bend: float
    value: float
    gain: float
    """The slope of the value is gain * condition."""


class Root(NamedTuple):
    """Where a search ended. The error is how far rounding could move s, and is infinite where there is no root."""

    s: float
    value: float
    error: float
    ended: bool
    out_of_range: bool
    """Whether a root may lie beyond the range of doubles."""


@hook
def outline(p: Model) -> Outline:
    raise NotImplementedError


@hook
def local(p: Model, s: float) -> Local:
    raise NotImplementedError


@hook
def rough_root(p: Model) -> float:
    """The root of a simpler model. It may be NaN."""
    raise NotImplementedError


@hook
def optimum_at(p: Model, s: float) -> float:
    raise NotImplementedError


def step_to_root(condition: float, slope: float, bend: float, unworn: float) -> float:
    """A step of third order, to the root of a curve that osculates the condition."""
    inverse = 1.0 / slope
    newton = -condition * inverse
    rate = bend * inverse
    growth = rate * newton
    step = newton * (1.0 - growth * (0.5 - growth * (1.0 / 3.0 - 0.25 * growth)))
    if abs(growth) > 0.05:
        # From afar the curve is unworn + exp(a parabola), or failing that a + b exp(rate * s).
        excess = -condition / unworn
        parabolic = excess > -0.999999 and excess < inf
        logarithm = log1p(excess if parabolic else growth)
        length = (condition - unworn) * inverse
        radical = sqrt(max(1.0 + 2.0 * logarithm * (1.0 - rate * length), 0.0))
        step = logarithm * (-2.0 * length if parabolic else 1.0) / (1.0 + radical if parabolic else rate)
    return step


def is_last_step(here: Local) -> bool:
    """Whether the condition rises here, and the root is so near that a step's own error is below rounding."""
    distance = abs(here.condition / here.slope)
    nearby = distance * (here.slope + abs(here.bend)) < 1e-5 * here.slope and abs(here.condition) < 1e-5 * here.size
    reliable = here.slope > here.slope_size * (1e-12 + 0.25 * distance)
    return nearby and reliable and here.size < inf


def follow_slope(p: Model, ends: Outline, start: float) -> Root:
    """Steps with no bracket. There is one upward crossing at most, so any that they reach is the right one."""
    s = start
    value = nan
    error = inf
    for _ in range(7):
        here = local(p, s)
        step = step_to_root(here.condition, here.slope, here.bend, ends.unworn)
        if not (here.slope > 0.0 and abs(step) < 3.0):
            towards_rise = -1.0 if ends.early > 0.0 else 1.0
            step = (3.0 if here.condition < 0.0 else -3.0) if here.slope > 0.0 else towards_rise
        s += step
        if abs(here.condition) < 1e-5 * here.size:
            value = here.value + 0.5 * here.gain * here.condition * step
            error = 2.2e-16 * here.size / here.slope if is_last_step(here) else inf
        if error < inf:
            break
    return Root(s, value, error, error < inf, False)


@rarely
def bracket_root(p: Model, ends: Outline, start: float) -> Root:
    """Closes a bracket on the crossing, or on the place which shows that there is none."""
    s = start
    low = -inf
    high = inf
    # At each end of the bracket: 1 where the condition has the sign of a crossing, 0 where it heads away from
    # one, and -1 where nothing is known because that end is open or overflows.
    low_kind = -1.0
    high_kind = -1.0
    reach = 2.0
    value = nan
    error = inf
    first_lost = inf
    stepped = False
    ended = False
    for iteration in range(150):
        here = local(p, s)
        step = step_to_root(here.condition, here.slope, here.bend, ends.unworn)
        usable = isfinite(here.size)
        reliable = here.slope > 1e-12 * here.slope_size
        last = is_last_step(here)
        lost = usable and abs(here.condition) <= 4e-16 * here.size
        if last or (lost and reliable):
            step = step if last else 0.0
            s += step
            value = here.value + 0.5 * here.gain * here.condition * step
            error = 2.2e-16 * here.size / here.slope
            ended = True
        else:
            # Without a slope to go by, the error is judged from where rounding first hid the sign.
            first_lost = s if lost and first_lost == inf else first_lost
            below = here.condition < 0.0
            away = here.slope < 0.0 and (ends.late <= 0.0 if below else ends.early <= 0.0)
            rightwards = ((not away) if below else away) if usable else s < 0.0
            kind = (0.0 if away else 1.0) if usable else -1.0
            low = s if rightwards else low
            low_kind = kind if rightwards else low_kind
            high = high if rightwards else s
            high_kind = high_kind if rightwards else kind
            # Next to the largest double, terms of the value may overflow where those of the condition do not.
            value = here.value if usable and (optimum_at(p, s) < 1e290 or isnan(value)) else value
            crossing = low_kind > 0.0 and high_kind > 0.0
            width = high - low
            # At least every other late step halves the bracket, so that the search ends whatever the steps do.
            fitting = reliable and abs(step) <= reach and s + step > low and s + step < high
            fitting = fitting and (iteration < 10 or not stepped)
            stepped = fitting
            leap = s + reach if rightwards else s - reach
            s = s + step if fitting else (0.5 * (low + high) if width < inf else leap)
            s = min(max(s, LOWEST), HIGHEST)
            reach = reach if fitting else 2.0 * reach
            narrow = width < (5e-16 * (1.0 + abs(s)) if crossing else 1e-6)
            error = (abs(s - first_lost) if first_lost < inf else 0.0) if narrow and crossing else error
            ended = narrow or low >= HIGHEST or high <= LOWEST
        if ended:
            break
    return Root(s, value, error, ended, error == inf and low_kind * high_kind != 0.0)


def solve_directly(p: Model) -> tuple[Answer, float]:
    """The minimum, and how far rounding could move it, relatively."""
    ends = outline(p)
    root = Root(0.0, nan, inf, True, False)
    if ends.proved and (ends.early > 0.0 or ends.late > 0.0):
        start = rough_root(p)
        start = start if abs(start) < 100.0 else 0.0
        root = follow_slope(p, ends, start)
        if not root.ended:
            root = bracket_root(p, ends, start)
    optimum = optimum_at(p, root.s)
    value = root.value
    found = root.error < inf
    tie = 1e-15 * abs(value)
    interior = found and optimum > 0.0 and optimum < inf
    interior = interior and (ends.early > 0.0 or value <= ends.at_zero + tie)
    interior = interior and (ends.late > 0.0 or value <= ends.at_infinity + tie)
    sound = root.error <= 1e-6
    status = INTERIOR
    if not interior:
        zero = ends.at_zero <= ends.at_infinity
        end = ends.at_zero if zero else ends.at_infinity
        beaten = found and value < end - 1e-9 * abs(end)
        # A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
        at_end = abs(value - end) <= 1e-9 * abs(end) or not root.out_of_range
        sound = at_end and not beaten
        status = ZERO if zero else NEVER
        optimum = 0.0 if zero else inf
        value = end
    # A minimum that is infinite has overflowed.
    sound = sound and ends.proved and root.ended and value < inf
    if not sound or isnan(ends.at_zero) or isnan(ends.at_infinity):
        status = UNDETERMINED
        optimum = nan
        value = nan
    return Answer(optimum, value, ends.at_infinity, status, True), root.error if interior else 0.0
