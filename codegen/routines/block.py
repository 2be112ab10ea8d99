"""The global optimum of block replacement, and of any other objective that holds the renewal function."""

from math import inf, isnan, nan, pow, sqrt

from wearout.codegen.language import Array, each, per_asset, zeros
from wearout.codegen.routines.counting_checks import start_status
from wearout.codegen.routines.law import Model, cdf, density
from wearout.codegen.routines.renewal import NEGLIGIBLE, ROOM, Aim, extend_renewal
from wearout.codegen.routines.renewal_law import (
    KINK_SUMS,
    LONGEST,
    failed_by,
    list_kink_sums,
    mean_life,
    quantile_below,
    tabulate_survival,
)
from wearout.codegen.routines.status import INTERIOR, UNDETERMINED, Answer
from wearout.codegen.routines.table_search import Best, Counted, conclude, end_limit, objective_at, scan_panel, to_beat
from wearout.codegen.routines.tables import (
    COUNT,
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
    frontier,
    grand_total,
    open_table,
    row_at,
    total_at,
    value_at,
)

FAR_SAMPLES = 256
EXCESS_SAMPLES = 64


def renewals(p: Model, table: Array, row: int, t: float) -> Counted:
    """M and m from the table, held within F <= M <= F/R and f <= m, which decide them where they are small."""
    first, rate = failed_by(p, t), density(p, t)
    if failed_by(p, 0.5 * t) <= NEGLIGIBLE and not isnan(rate):
        result = Counted(first, rate, 0.0)
    else:
        total = min(max(total_at(table, row, t), first), first / (1.0 - first))
        tabulated = value_at(table, row, t)
        result = Counted(total, rate if rate > tabulated else tabulated, table[row + ERROR])
    return result


@per_asset
def least_excess(p: Model, law: Array, counts: Array, mean: float) -> float:
    """A lower bound on Z(t) = 1 + M(t) - t/mean for every t past the table's end T.

    By Wald's identity Z >= 0. Beyond T, Z(t) is the mean of Z at the first point below T of a walk that steps back
    from t by lifetimes. So it is at least the minimum over [T/2, T], times the chance that the walk lands there.
    """
    half = 0.5 * frontier(counts)
    excesses = zeros(EXCESS_SAMPLES + 1)
    least = inf
    for row in range(row_at(counts, half), HEADER + int(counts[COUNT]) * ROW, ROW):
        start = max(counts[row + START], half)
        for i in each(0, EXCESS_SAMPLES + 1):
            t = start + (counts[row + END] - start) * i / EXCESS_SAMPLES
            excesses[i] = 1.0 + total_at(counts, row, t) - t / mean
        for i in range(EXCESS_SAMPLES):
            least = min(least, min(excesses[i], excesses[i + 1]) - abs(excesses[i + 1] - excesses[i]))
    lived = total_at(law, row_at(law, half), min(half, frontier(law)))
    missed = (1.0 + total_at(counts, row_at(counts, half), half)) * (1.0 - failed_by(p, half) + (mean - lived) / half)
    return max(least, 0.0) * (1.0 - missed) if missed < 1.0 else 0.0


@per_asset
def nothing_later(p: Model, law: Array, counts: Array, mean: float, target: float) -> bool:
    """Whether the objective stays above `target` past the table, even if M keeps to its lower bound."""
    end, reached = frontier(counts), grand_total(counts)
    excess = least_excess(p, law, counts, mean)
    below = zeros(FAR_SAMPLES)
    for i in each(0, FAR_SAMPLES):
        t = end * pow(2.0, 0.03 * i + 1e-5 * i * i * i)
        below[i] = float(objective_at(p, t, max(t / mean - 1.0 + excess, reached)) < target)
    return sum(below[i] for i in range(FAR_SAMPLES)) == 0.0


@per_asset
def limit_at_infinity(p: Model, unit: float, mean: float) -> float:
    """The objective's limit. M(t)/t tends to 1/mean. If that is 0, the limit must not depend on how fast."""
    values = zeros(6)
    for i in each(0, 6):
        span = pow(1e30, i % 3 + 1.0)
        values[i] = objective_at(p, span * unit, span * unit / mean + (sqrt(span) if i > 2 and mean == inf else 0.0))
    limit = end_limit(values[0], values[1], values[2])
    return limit if abs(end_limit(values[3], values[4], values[5]) - limit) <= 1e-12 * abs(limit) or mean < inf else nan


@per_asset
def limit_at_zero(p: Model, unit: float) -> float:
    values = zeros(3)
    for i in each(0, 3):
        t = unit * pow(1e-30, i + 2.0)
        values[i] = objective_at(p, t, cdf(p, t))
    return end_limit(values[0], values[1], values[2])


@per_asset
def search_renewals(p: Model, grows_with_m: bool, floor: float, capacity: int) -> Answer:
    """One search, with M accurate in the relative sense down to `floor`."""
    law = zeros(HEADER + capacity * ROW)
    counts = zeros(HEADER + capacity * ROW)
    pieces = zeros(capacity * ROOM)
    sums = zeros(KINK_SUMS)
    unit = quantile_below(p, 0.1, 1.0)
    for _ in range(1000):
        if not cdf(p, 2.0 * unit) <= 0.1 or unit > LONGEST:
            break
        unit *= 2.0
    open_table(law, capacity, unit)
    open_table(counts, capacity, unit)
    list_kink_sums(p, sums)
    status = start_status(p)
    if status == 0:
        status = tabulate_survival(p, law, LONGEST, 0.0)
    fault_time = law[FAULT_TIME] if law[FAULT_TIME] > 0.0 and status < 0 else nan
    mean = mean_life(p, law)
    at_infinity = limit_at_infinity(p, mean if mean < inf else unit, mean)
    best = Best(nan, inf, inf, nan, False)
    until = 2.0 * unit
    for _ in range(2000):
        scanned = int(counts[COUNT])
        if status == 0:
            status = extend_renewal(p, Aim(False, floor, 0.0), law, counts, sums, pieces, until)
        if status != 0:
            break
        for index in range(scanned, int(counts[COUNT])):
            best = scan_panel(p, counts, HEADER + index * ROW, best)
        # For another objective the bound says nothing until it is M itself, to rounding.
        bounded = grows_with_m or grand_total(counts) > 1e13
        if bounded and nothing_later(p, law, counts, mean, to_beat(best, at_infinity)):
            break
        until = 1.5 * frontier(counts)
        status = UNDETERMINED if until > LONGEST else 0
    answer = Answer(fault_time, nan, nan, status, False)
    if status == 0:
        answer = conclude(p, counts, best, limit_at_zero(p, unit), at_infinity)
        # Too small an M for this floor: the caller may try again from there.
        if answer.status == UNDETERMINED:
            answer = Answer(best.time, nan, nan, UNDETERMINED, False)
    return answer


@per_asset
def renewal_optimum(p: Model, grows_with_m: bool) -> Answer:
    """The global minimum. If a larger M never lowers the objective, bounds on M end the search early."""
    floor = 1e-3
    capacity = FIRST_CAPACITY
    growths = 0
    answer = Answer(nan, nan, nan, UNDETERMINED, False)
    for _ in range(12):
        answer = search_renewals(p, grows_with_m, floor, capacity)
        chance = cdf(p, answer.optimum) if answer.status == INTERIOR or answer.status == UNDETERMINED else nan
        if answer.status == FULL and growths < MOST_GROWTHS:
            capacity *= GROWTH
            growths += 1
        elif NEGLIGIBLE < chance < floor:
            floor = 0.01 * chance
        else:
            capacity = 0
        if capacity == 0:
            break
    undetermined = answer.status == FULL or answer.status == UNDETERMINED
    return Answer(nan, nan, nan, UNDETERMINED, False) if undetermined else answer
