"""The best calendar time between overhauls, among all the local optima that the rhythm of the repairs makes."""

from math import inf, isnan, nan, pow, sqrt

from wearout.codegen.language import Array, each, per_asset, zeros
from wearout.codegen.routines.calendar_sums import (
    UNDER_REPAIR,
    WORKING,
    breakdown_sums,
    mean_downtime,
    most_breakdowns,
    shifted_kink,
)
from wearout.codegen.routines.calendar_terms import wear
from wearout.codegen.routines.counting_checks import checked_count
from wearout.codegen.routines.law import Model, hazard
from wearout.codegen.routines.limits import final_hazard
from wearout.codegen.routines.status import UNDETERMINED, Answer
from wearout.codegen.routines.table_search import Best, Counted, conclude, end_limit, objective_at, scan_panel, to_beat
from wearout.codegen.routines.tables import (
    EPSILON,
    ERROR,
    FIRST_CAPACITY,
    FULL,
    GROWTH,
    HEADER,
    MOST_GROWTHS,
    NODES,
    ORDER,
    ROW,
    TRIAL,
    cut_at,
    error_from,
    frontier,
    grand_total,
    interpolate,
    is_full,
    last_row,
    open_table,
    settle,
    total_at,
    trial_end,
    value_at,
)

FAR_SAMPLES = 1024


def downtimes(p: Model, table: Array, row: int, t: float) -> Counted:
    """The mean downtime and the chance of being under repair."""
    return Counted(total_at(table, row, t), value_at(table, row, t), table[row + ERROR])


@per_asset
def add_panel(p: Model, theta: float, tau: float, table: Array, first: float) -> float:
    """Extends the table of the chance of being under repair, which is `first` at its end. Gives that at the new end."""
    start = frontier(table)
    lost = theta + grand_total(table)
    times = zeros(ORDER)
    values = zeros(ORDER)
    last = nan
    for _ in range(400):
        end = trial_end(table, inf)
        width = end - start
        for j in each(0, ORDER):
            times[j] = end - 0.5 * width * (1.0 - NODES[j])
        noise = breakdown_sums(p, WORKING if first > 0.1 else UNDER_REPAIR, tau, times, values)
        noise = noise * sum(values[j] for j in range(ORDER)) / ORDER
        if first > 0.1:
            for j in each(0, ORDER):
                values[j] = 1.0 - values[j]
        interpolate(table, values)
        error = error_from(table, first)
        if isnan(error):
            break
        # At an optimum the chance equals the share of time lost. A very narrow panel need only keep the total right.
        tolerance = max(1e-12 * lost / (end + theta), 1e-14 * lost / width) + 4.0 * noise
        tolerance += 32.0 * EPSILON * end * (abs(table[TRIAL + 1]) + abs(table[TRIAL + 2])) / width
        if error <= tolerance and width > 2.0 * tau:
            # The downtime by its own formula tells whether anything has slipped between the nodes.
            gap = abs(theta + mean_downtime(p, end, tau) - lost - width * table[TRIAL])
            error = gap / width if gap > 1e-11 * lost + width * tolerance else error
        if settle(table, end, error, tolerance, inf):
            last = values[ORDER - 1]
            break
        if width <= 3.0 * tau:
            cut_at(table, end, shifted_kink(p, tau, start, end))
    return last


@per_asset
def least_service(p: Model, t: float, tau: float) -> float:
    """A service time that has surely been reached by calendar time t."""
    low, high = 1e-100 * t, t
    for _ in range(24):
        middle = sqrt(low) * sqrt(high)
        reached = middle + tau * most_breakdowns(abs(wear(p, middle))) <= t
        low, high = (middle, high) if reached else (low, middle)
    return low


@per_asset
def nothing_later(p: Model, theta: float, tau: float, t: float, target: float) -> bool:
    """Whether the share of time lost stays above `target` after t.

    With S the service done by then, the mean downtime is that of tau H(S) less what is left of the last repair. So
    it is enough that the share in service time, with theta shortened by that rest, stays above for every possible S.
    """
    least = least_service(p, t, tau)
    below = zeros(FAR_SAMPLES)
    for i in each(0, FAR_SAMPLES):
        service = least * pow(2.0, i / 256.0 + 100.0 * pow(i / FAR_SAMPLES, 5.0))
        total, load = wear(p, service), tau * hazard(p, service)
        # Once the repairs have lost their rhythm, one in progress is half done on average.
        rest = 0.5 * tau * load / (1.0 + load) if total > 50.0 * (1.0 + load) * (1.0 + load) else tau
        below[i] = float((1.0 - target) * (theta - rest + tau * total) < target * service)
    return least > 1e-90 * t and sum(below[i] for i in range(FAR_SAMPLES)) == 0.0


@per_asset
def search_calendar(p: Model, theta: float, tau: float, capacity: int) -> Answer:
    table = zeros(HEADER + capacity * ROW)
    open_table(table, capacity, tau)
    near, middle, far = 1e30 * tau, 1e60 * tau, 1e90 * tau
    load = tau * final_hazard(p)
    if isnan(load):
        load = tau * end_limit(wear(p, near) / near, wear(p, middle) / middle, wear(p, far) / far)
    at_infinity = 1.0 / (1.0 + 1.0 / load)
    best = Best(nan, inf, inf, nan, False)
    chance = 0.0
    asked = 0.0
    status = 0
    for _ in range(capacity):
        if at_infinity == 0.0 or status != 0:
            break
        chance = add_panel(p, theta, tau, table, chance)
        if isnan(chance):
            status = UNDETERMINED
            break
        best = scan_panel(p, table, last_row(table), best)
        due = frontier(table) > 1.1 * asked
        asked = frontier(table) if due else asked
        if due and nothing_later(p, theta, tau, asked, to_beat(best, at_infinity)):
            break
        status = FULL if is_full(table) else 0
    answer = Answer(nan, nan, nan, status, False)
    fault = checked_count(p, far if load < 0.0 else max(frontier(table), tau) + tau, 0.0)
    if fault.status < 0:
        answer = Answer(fault.value, nan, nan, fault.status, False)
    elif status == 0:
        answer = conclude(p, table, best, objective_at(p, 0.0, 0.0), at_infinity)
    return answer


@per_asset
def calendar_optimum(p: Model, theta: float, tau: float) -> Answer:
    """The global minimum of the share of time lost."""
    capacity = GROWTH * FIRST_CAPACITY
    answer = Answer(nan, nan, nan, FULL, False)
    for _ in range(MOST_GROWTHS):
        answer = search_calendar(p, theta, tau, capacity)
        if answer.status != FULL:
            break
        capacity *= GROWTH
    return Answer(nan, nan, nan, UNDETERMINED, False) if answer.status == FULL else answer
