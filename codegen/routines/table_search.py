"""The global minimum of an objective that holds a tabulated count (M or the mean downtime) and its rate."""

from math import copysign, inf, isinf, isnan, nan, pow, sqrt
from typing import NamedTuple

from wearout.codegen.language import Array, each, hook, per_asset, zeros
from wearout.codegen.routines.law import Model
from wearout.codegen.routines.status import INTERIOR, NEVER, UNDETERMINED, ZERO, Answer
from wearout.codegen.routines.tables import END, EPSILON, NODES, ORDER, START, row_at

TIE = 1e-12
"""Values this close, relative to their size, cannot be told apart."""
JUMP = 1e-5
"""A relative change this large, in next to no time, is a jump."""
FIRST_SAMPLES = 256
"""Samples of the first panel. They fall geometrically, and ever faster, to 0."""


class Counted(NamedTuple):
    total: float
    rate: float
    error: float
    """Of the rate."""


class Best(NamedTuple):
    """The state of a search from left to right."""

    time: float
    value: float
    lowest: float
    """The least value sampled, whether at a minimum or not."""
    last: float
    """The value at the last sample."""
    falling: bool
    """Whether the objective falls at the last sample."""


@hook
def counted(p: Model, table: Array, row: int, t: float) -> Counted:
    """The count at a time within this row's panel."""
    raise NotImplementedError


@hook
def objective_at(p: Model, t: float, total: float) -> float:
    """The objective to be minimised."""
    raise NotImplementedError


@hook
def condition_at(p: Model, t: float, total: float, rate: float) -> float:
    """A positive multiple of its slope."""
    raise NotImplementedError


def end_limit(near: float, middle: float, far: float) -> float:
    """The limit of a formula, from its values at three times that are each 1e30 times the last. NaN if unclear."""
    if isinf(far) or abs(far - middle) <= TIE * abs(far):
        limit = far
    elif abs(far) > abs(middle) and abs(far - middle) >= 0.5 * abs(middle - near):
        limit = copysign(inf, far)
    elif far == 0.0 or 1.0 - abs(far / middle) >= 0.9999 * (1.0 - abs(middle / near)) > 0.0:
        limit = 0.0
    else:
        limit = nan
    return limit


def to_beat(best: Best, limit: float) -> float:
    """What a later time would have to undercut to matter. `limit` is the value at infinity, or NaN."""
    value = limit if limit < best.lowest else best.lowest
    return value - TIE * abs(value)


@per_asset
def refine(p: Model, table: Array, row: int, low: float, high: float) -> float:
    """The time in a bracket at which the objective stops falling."""
    for _ in range(80):
        middle = sqrt(low) * sqrt(high)
        if not low < middle < high:
            break
        here = counted(p, table, row, middle)
        if condition_at(p, middle, here.total, here.rate) < 0.0:
            low = middle
        else:
            high = middle
    return high


@per_asset
def scan_panel(p: Model, table: Array, row: int, best: Best) -> Best:
    """Carries the search across one more panel. The rate may jump where panels meet."""
    start, end = table[row + START], table[row + END]
    count = ORDER + 1 if start > 0.0 else FIRST_SAMPLES
    times = zeros(count)
    values = zeros(count)
    slopes = zeros(count)
    for i in each(0, count):
        back = float(count - 1 - i)
        t = max(end * pow(0.5, 0.125 * back + 3e-5 * back * back * back), 1e-300)
        if start > 0.0:
            t = start + 0.5 * (end - start) * (1.0 + NODES[min(i, ORDER) - 1]) if i > 0 else start
        t = min(max(t, start * (1.0 + 4.0 * EPSILON)), end * (1.0 - 4.0 * EPSILON))
        here = counted(p, table, row, t)
        times[i] = t
        values[i] = objective_at(p, t, here.total)
        slopes[i] = condition_at(p, t, here.total, here.rate)
    time, value, lowest, last, falling = best
    # The objective itself may jump where panels meet, and its lower side is a minimum if it falls towards the jump.
    if abs(values[0] - last) > JUMP * abs(last) and (falling if last < values[0] else slopes[0] >= 0.0):
        time, value = (start, min(last, values[0])) if min(last, values[0]) < value else (time, value)
    for i in range(count):
        before = max(i - 1, 0)
        lowest = values[i] if values[i] < lowest else lowest
        # Between two samples the objective cannot dip far below them, compared with how it moves around them.
        swing = abs(values[max(i - 2, 0)] - values[before]) + abs(values[min(i + 1, count - 1)] - values[i])
        promising = not min(values[before], values[i]) - 2.0 * (swing + abs(values[i] - values[before])) > value
        if falling and slopes[i] >= 0.0 and promising:
            turn = refine(p, table, row, times[before], times[i]) if i > 0 else start
            there = objective_at(p, turn, counted(p, table, row, turn).total)
            if there < value:
                time, value, lowest = turn, there, min(lowest, there)
        falling = slopes[i] < 0.0
    return Best(time, value, lowest, values[count - 1], falling)


@per_asset
def is_pinned(p: Model, table: Array, time: float, value: float) -> bool:
    """Whether the objective surely falls just before this time and rises just after, for all the rate's error."""
    pinned = True
    for corner in range(4):
        side = 1.0 if corner < 2 else -1.0
        t = time * (1.0 + 1e-7 * side)
        here = counted(p, table, row_at(table, t), t)
        rate = here.rate + (0.25 if corner % 2 == 0 else -0.25) * here.error
        jumped = objective_at(p, t, here.total) > value + JUMP * abs(value)
        pinned = pinned and (jumped or side * condition_at(p, t, here.total, rate) > 0.0)
    return pinned


@per_asset
def conclude(p: Model, table: Array, best: Best, at_zero: float, at_infinity: float) -> Answer:
    """The best of the local minima and the two ends. A limit that is unknown is NaN."""
    end = at_zero if at_zero < at_infinity or isnan(at_infinity) else at_infinity
    if best.value < inf and not best.value >= end - TIE * abs(best.value):
        time, value = best.time, best.value
        status = INTERIOR if is_pinned(p, table, time, value) else UNDETERMINED
    elif end == at_infinity:
        time, value, status = inf, end, NEVER
    else:
        time, value, status = 0.0, end, ZERO
    # A sample below the winner means that a minimum or a limit has escaped.
    if not value <= best.lowest + 10.0 * TIE * abs(best.lowest):
        status = UNDETERMINED
    return Answer(time if status >= 0 else nan, value if status >= 0 else nan, at_infinity, status, False)
