"""The renewal function or density at many times, from one solution of the renewal equation."""

from math import inf, isnan, nan

from wearout.codegen.language import Array, each, per_asset, zeros
from wearout.codegen.routines.counting_checks import start_status
from wearout.codegen.routines.law import Model, density, next_kink
from wearout.codegen.routines.renewal import NEGLIGIBLE, ROOM, Aim, extend_renewal
from wearout.codegen.routines.renewal_law import KINK_SUMS, failed_by, list_kink_sums, quantile_below
from wearout.codegen.routines.status import BAD_PARAMETER, UNDETERMINED, Quantity
from wearout.codegen.routines.table_search import end_limit
from wearout.codegen.routines.tables import (
    END,
    ERROR,
    FAULT_TIME,
    FIRST_CAPACITY,
    FULL,
    GROWTH,
    HEADER,
    MOST_GROWTHS,
    ROW,
    START,
    open_table,
    row_at,
    total_at,
    value_at,
)

ACCURACY = 1e-10
LEAST_DENSITY = 1e-290


@per_asset
def fill_from_table(
    p: Model, aim: Aim, capacity: int, horizon: float, of_density: bool, points: Array, values: Array, count: int
) -> int:
    """Solves up to `horizon`, and fills in those missing values whose estimated error is small enough."""
    law = zeros(HEADER + capacity * ROW)
    counts = zeros(HEADER + capacity * ROW)
    pieces = zeros(capacity * ROOM)
    sums = zeros(KINK_SUMS)
    width = quantile_below(p, NEGLIGIBLE, 1e-4 * aim.earliest) if aim.by_density else quantile_below(p, 0.1, horizon)
    open_table(law, capacity, width)
    open_table(counts, capacity, width)
    list_kink_sums(p, sums)
    status = extend_renewal(p, aim, law, counts, sums, pieces, horizon)
    for i in each(0, count if status == 0 else 0):
        t = min(points[i], horizon)
        row = row_at(counts, t)
        total, rate, error = total_at(counts, row, t), value_at(counts, row, t), counts[row + ERROR]
        width = counts[row + END] - counts[row + START]
        # Where m falls to 0, no more can be asked than the value at a time within rounding of t.
        slope = abs(value_at(counts, row, t + 1e-6 * width) - rate) / (1e-6 * width)
        at_edge = min(t - counts[row + START], counts[row + END] - t) <= 1e-14 * t
        vanishes = at_edge and abs(rate) <= 10.0 * error <= 1e-13 * total / t
        blurred = vanishes or error <= 2e-14 * t * slope
        if not of_density:
            value = total
            good = 0.25 * error * width <= ACCURACY * total or (t == counts[row + END] and total > 1e-3)
        elif aim.by_density:
            # In this form each renewal adds its rounding error.
            value = 0.0 if vanishes else max(rate, 0.0)
            good = error + 1e-14 * total * rate <= ACCURACY * max(rate, aim.floor)
            good = blurred or (good and (rate >= aim.floor or aim.floor <= LEAST_DENSITY))
        else:
            value = rate
            good = error + 1e-13 * total / t <= ACCURACY * rate
        if good and isnan(values[i]):
            values[i] = value
    for i in each(0, count if status < 0 and law[FAULT_TIME] > 0.0 else 0):
        values[i] = law[FAULT_TIME]
    return status


@per_asset
def missing_range(points: Array, values: Array, count: int) -> tuple[float, float]:
    earliest = inf
    latest = 0.0
    for i in range(count):
        if isnan(values[i]):
            earliest = min(earliest, points[i])
            latest = max(latest, points[i])
    return earliest, latest


def first_density(p: Model) -> float:
    """The limit of f at 0, where its formula may be 0/0."""
    limit = end_limit(density(p, 1e-90), density(p, 1e-120), density(p, 1e-150))
    return density(p, 0.0) if isnan(limit) else limit


@per_asset
def renewal_values(p: Model, of_density: bool, points: Array, values: Array, count: int) -> int:
    """M or m at the points, to ten digits or better. A value that could not be established is NaN.

    Where the law is at fault, the values hold the time at which that shows.
    """
    status = start_status(p)
    first_rate = first_density(p) if of_density else 0.0
    for i in each(0, count):
        t = points[i]
        # Two failures by t need one life shorter than t/2.
        second = failed_by(p, 0.5 * t)
        first = failed_by(p, t)
        if of_density:
            rate = density(p, t) if t > 0.0 else first_rate
            values[i] = rate if second == 0.0 or abs(second) <= NEGLIGIBLE * min(t * rate / first, 1.0) else nan
        else:
            values[i] = first if abs(second) <= NEGLIGIBLE and 0.0 <= first <= 1.0 else nan
        values[i] = values[i] if status == 0 else nan
    depth = 1e-6
    # What the first form leaves goes to the density's form, with a floor that sinks until it is below every value.
    for stage in range(7):
        earliest, horizon = missing_range(points, values, count)
        if status != 0 or horizon == 0.0:
            break
        if stage == 0:
            # Next to a kink m may have a pole, which magnifies the errors of a coarse start.
            aim = Aim(False, 1.0, 0.0 if next_kink(p, 0.0) < horizon else earliest)
        else:
            floor = max(depth * failed_by(p, earliest) / horizon, LEAST_DENSITY)
            aim = Aim(True, floor if stage < 6 else LEAST_DENSITY, earliest)
            depth = depth * depth * depth
        capacity = FIRST_CAPACITY
        for _ in range(MOST_GROWTHS + 1):
            status = fill_from_table(p, aim, capacity, horizon, of_density, points, values, count)
            if status != FULL:
                break
            capacity *= GROWTH
    earliest, horizon = missing_range(points, values, count)
    return status if status < 0 else (UNDETERMINED if earliest < inf else 0)


@per_asset
def renewal_series(p: Model, valid: bool, of_density: bool, points: Array, values: Array, count: int) -> int:
    """The same for a kernel's entry point. If the model is not `valid`, or a point is no time, all values are NaN."""
    status = BAD_PARAMETER
    if valid and sum(float(not 0.0 <= points[i] < inf) for i in range(count)) == 0.0:
        status = renewal_values(p, of_density, points, values, count)
    for i in each(0, count if status == BAD_PARAMETER else 0):
        values[i] = nan
    return status


@per_asset
def renewals_by(p: Model, t: float) -> Quantity:
    """M at one time."""
    points = zeros(1)
    values = zeros(1)
    points[0] = t
    status = renewal_values(p, False, points, values, 1)
    return Quantity(values[0], status)
