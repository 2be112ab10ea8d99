"""Sums over all breakdowns in calendar time: their mean number N, the chance of being under repair, the downtime.

The chance of being under repair is N(T) - N(T - tau), so the mean downtime is the integral of N over [T - tau, T].
"""

from math import inf, isnan, nan, sqrt

from wearout.codegen.language import Array, each, floor, per_asset, zeros
from wearout.codegen.routines.calendar_terms import breakdown_chance, come_by, come_within, poisson, wear
from wearout.codegen.routines.law import Model, next_kink
from wearout.codegen.routines.tables import (
    EPSILON,
    FIRST_CAPACITY,
    HEADER,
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
    open_table,
    settle,
    trial_end,
)

MOST_TERMS = 200000.0

# What is summed. The last two add up to 1: one is exact where it is small, and the other is quicker.
BREAKDOWNS = 0
UNDER_REPAIR = 1
WORKING = 2


def most_breakdowns(mean: float) -> float:
    """A number that a Poisson count with this mean stays below, with a chance of 1 to within rounding."""
    return mean + 9.0 * sqrt(mean) + 25.0


def window(p: Model, t: float, tau: float) -> tuple[float, float]:
    """The last breakdown that has surely come by t (or the first of all), and one that surely has not."""
    bound = floor(min(t / tau, most_breakdowns(wear(p, t)))) + 1.0
    sure, unsure, possible, impossible = 1.0, bound, 1.0, bound
    for _ in range(64):
        if not max(unsure - sure, impossible - possible) > 1.0:
            break
        k = floor(0.5 * (sure + unsure))
        come = wear(p, t - k * tau) >= most_breakdowns(k) + 15.0
        sure, unsure = (k, unsure) if come else (sure, k)
        k = floor(0.5 * (possible + impossible))
        absent = k >= most_breakdowns(wear(p, t - (k - 1.0) * tau))
        possible, impossible = (possible, k) if absent else (k, impossible)
    return sure, impossible


def term(p: Model, what: int, k: float, t: float, tau: float) -> float:
    service = t - (k - 1.0) * tau
    if what == BREAKDOWNS:
        chance = come_by(p, k, service)
    elif what == UNDER_REPAIR:
        chance = come_within(p, k, service, tau)
    else:
        chance = poisson(k - 1.0, wear(p, service))
    return chance


@per_asset
def strided_sums(
    p: Model, what: int, tau: float, times: Array, firsts: Array, spans: Array, strides: Array, sums: Array
) -> None:
    """The sums from every so many terms, by the trapezoidal rule. With a stride of 1 they are the sums themselves."""
    terms = 0.0
    for j in range(ORDER):
        terms = max(terms, spans[j] / strides[j])
    count = int(terms) + 2 if terms < MOST_TERMS else 0
    for j in each(0, ORDER):
        total = strides[j] * sum(term(p, what, firsts[j] + strides[j] * i, times[j], tau) for i in range(count))
        passed = firsts[j] - 0.5 * (strides[j] + 1.0) if what == BREAKDOWNS else 0.0
        sums[j] = passed + total if count > 0 else nan


@per_asset
def breakdown_sums(p: Model, what: int, tau: float, times: Array, sums: Array) -> float:
    """One of the sums at ORDER times. Gives a bound on their relative rounding error.

    Where thousands of breakdowns are in doubt, the terms change smoothly and a hundred of them give the sum.
    """
    firsts = zeros(ORDER)
    spans = zeros(ORDER)
    strides = zeros(ORDER)
    for j in each(0, ORDER):
        first, last = window(p, times[j], tau)
        firsts[j] = first
        spans[j] = last - first
        strides[j] = floor((last - first) / 48.0) if first > 1.0 and last - first > 144.0 else 1.0
    noise = EPSILON * (8.0 if what == BREAKDOWNS else 100.0 + 20.0 * sqrt(firsts[ORDER - 1]))
    strided_sums(p, what, tau, times, firsts, spans, strides, sums)
    # A kink or a season among the terms shows as a difference between two strides. Then all of them are added.
    if sum(strides[j] for j in range(ORDER)) > ORDER:
        others = zeros(ORDER)
        for j in each(0, ORDER):
            strides[j] = max(strides[j] - 1.0, 1.0)
        strided_sums(p, what, tau, times, firsts, spans, strides, others)
        if sum(float(abs(sums[j] - others[j]) > 4.0 * noise * sums[j]) for j in range(ORDER)) > 0.0:
            for j in each(0, ORDER):
                strides[j] = 1.0
            strided_sums(p, what, tau, times, firsts, spans, strides, sums)
    return noise


@per_asset
def shifted_kink(p: Model, tau: float, low: float, high: float) -> float:
    """A time between these two that is 0 or a kink of the law, plus a whole number of repairs. Else infinity."""
    found = inf
    kink = 0.0
    margin = 1e-13 * high
    for _ in range(64):
        if not kink < high:
            break
        found = min(found, kink + tau * max(floor((low + margin - kink) / tau) + 1.0, 0.0))
        kink = next_kink(p, kink)
    return found if found < high - margin else inf


@per_asset
def mean_breakdowns(p: Model, t: float, tau: float) -> float:
    times = zeros(ORDER)
    sums = zeros(ORDER)
    for j in each(0, ORDER):
        times[j] = t
    breakdown_sums(p, BREAKDOWNS, tau, times, sums)
    return sums[0]


@per_asset
def last_repair_integral(p: Model, k: float, t: float, tau: float) -> float:
    """The integral over the last tau before t of N, or for k > 0 of the chance that exactly k breakdowns come by t,
    the last of them by then. Both rise, so the panels run back from t and the largest part comes first.
    """
    length = min(tau, t - max(k - 1.0, 0.0) * tau)
    table = zeros(HEADER + FIRST_CAPACITY * ROW)
    open_table(table, FIRST_CAPACITY, length)
    times = zeros(ORDER)
    values = zeros(ORDER)
    first = breakdown_chance(p, k, t, tau) if k > 0.0 else mean_breakdowns(p, t, tau)
    for _ in range(10 * FIRST_CAPACITY):
        start = frontier(table)
        if start >= length or is_full(table) or not first > 0.0:
            break
        end = trial_end(table, length)
        width = end - start
        for j in each(0, ORDER):
            back = end - 0.5 * width * (1.0 - NODES[j])
            times[j] = t - back
            if k > 0.0:
                done = poisson(k, wear(p, t - k * tau))
                values[j] = done + come_within(p, k, t - (k - 1.0) * tau - back, tau - back)
        if k == 0.0:
            breakdown_sums(p, BREAKDOWNS, tau, times, values)
        interpolate(table, values)
        error = error_from(table, first)
        tolerance = 1e-12 * (grand_total(table) / width + table[TRIAL])
        tolerance += 16.0 * EPSILON * t * (first - values[ORDER - 1]) / width
        if isnan(error):
            first = nan
        elif settle(table, end, error, tolerance, length):
            first = values[ORDER - 1]
        else:
            kink = shifted_kink(p, tau, t - end, t - start)
            cut_at(table, end, t - kink if kink < inf else inf)
    return grand_total(table) if first == 0.0 or (frontier(table) >= length and first > 0.0) else nan


@per_asset
def mean_downtime(p: Model, t: float, tau: float) -> float:
    """The mean time spent in repairs by calendar time t."""
    return last_repair_integral(p, 0.0, t, tau) if t > 0.0 and tau > 0.0 else 0.0


@per_asset
def downtime_given(p: Model, k: float, t: float, tau: float) -> float:
    """The same, given exactly k breakdowns: Braglia's tau_k(T). NaN if their chance is 0 or underflows."""
    downtime = 0.0
    if k > 0.0 and tau > 0.0:
        chance = breakdown_chance(p, k, t, tau)
        downtime = (k - 1.0) * tau + last_repair_integral(p, k, t, tau) / chance if chance > 1e-290 else nan
    return downtime
