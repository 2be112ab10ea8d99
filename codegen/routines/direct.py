"""The optimum of an objective whose condition is proved to turn at most once.

Such a condition crosses zero upwards once at most, so that crossing and the two ends are the only candidates.
The unknown is s = log(t/unit), in which most conditions are close to a + b exp(k s).
"""

from math import inf, isfinite, log1p, nan
from typing import NamedTuple

from wearout.codegen.language import hook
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


@hook
def outline(p: Model) -> Outline:
    raise NotImplementedError


@hook
def local(p: Model, s: float) -> Local:
    raise NotImplementedError


@hook
def rough_start(p: Model) -> tuple[float, float, float]:
    """Condition, slope and bend at s = 0 of a simpler model with nearly the same root."""
    raise NotImplementedError


@hook
def optimum_at(p: Model, s: float) -> float:
    raise NotImplementedError


def curved_step(newton: float, rate: float) -> float:
    """The step to the root of the curve a + b exp(rate * s) that osculates the condition. It is of third order."""
    growth = rate * newton
    series = 1.0 - growth * (0.5 - growth * (1.0 / 3.0 - 0.25 * growth))
    return log1p(growth) / rate if abs(growth) > 0.01 else newton * series


def solve_directly(p: Model) -> tuple[Answer, float]:
    """The minimum, and how far rounding could move it, relatively."""
    ends = outline(p)
    condition, slope, bend = rough_start(p)
    s = curved_step(-condition / slope, bend / slope)
    s = s if abs(s) < 100.0 else 0.0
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
    searching = ends.proved and (ends.early > 0.0 or ends.late > 0.0)
    searched = searching
    for iteration in range(150):
        if not searching:
            break
        here = local(p, s)
        inverse = 1.0 / here.slope
        newton = -here.condition * inverse
        rate = here.bend * inverse
        step = curved_step(newton, rate)
        usable = isfinite(here.size)
        reliable = here.slope > 1e-12 * here.slope_size
        distance = abs(here.condition)
        close = distance < 1e-5 * here.size and abs(newton) * (1.0 + abs(rate)) < 1e-5
        close = close and reliable and abs(newton) * here.slope_size <= 4.0 * here.slope
        lost = usable and distance <= 4e-16 * here.size
        if usable and (close or (lost and reliable)):
            step = step if close else 0.0
            s += step
            value = here.value + 0.5 * here.gain * here.condition * step
            error = 2.2e-16 * here.size * inverse
            searching = False
        elif iteration < 2 and usable and reliable and abs(step) < 2.0:
            # Most searches end after one or two short steps, which need no bracket.
            s += step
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
            value = here.value if usable else value
            crossing = low_kind > 0.0 and high_kind > 0.0
            width = high - low
            # Every other late step halves the bracket, so that the search ends whatever the steps do.
            fitting = reliable and abs(step) <= reach and s + step > low and s + step < high
            fitting = fitting and (iteration < 10 or iteration % 2 == 0)
            leap = s + reach if rightwards else s - reach
            s = s + step if fitting else (0.5 * (low + high) if width < inf else leap)
            s = min(max(s, LOWEST), HIGHEST)
            reach = reach if fitting else 2.0 * reach
            narrow = width < (5e-16 * (1.0 + abs(s)) if crossing else 1e-6)
            error = (abs(s - first_lost) if first_lost < inf else 0.0) if narrow and crossing else error
            searching = not (narrow or low >= HIGHEST or high <= LOWEST)
    optimum = optimum_at(p, s)
    found = error < inf
    tie = 1e-15 * abs(value)
    inside = found and optimum > 0.0 and optimum < inf
    inside = inside and (ends.early > 0.0 or value <= ends.at_zero + tie)
    inside = inside and (ends.late > 0.0 or value <= ends.at_infinity + tie)
    zero = ends.at_zero <= ends.at_infinity
    end = ends.at_zero if zero else ends.at_infinity
    sound = ends.proved and not searching and (zero or ends.at_infinity < ends.at_zero)
    # A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
    unbounded = searched and not found and low_kind * high_kind != 0.0
    beaten = found and value < end - 1e-9 * abs(end)
    at_end = not beaten and (abs(value - end) <= 1e-9 * abs(end) or not unbounded)
    sound = sound and (error <= 1e-6 if inside else at_end)
    status = INTERIOR if inside else (ZERO if zero else NEVER)
    optimum = optimum if inside else (0.0 if zero else inf)
    value = value if inside else end
    answer = Answer(
        optimum if sound else nan, value if sound else nan, ends.at_infinity, status if sound else UNDETERMINED, True
    )
    return answer, error if inside else 0.0
