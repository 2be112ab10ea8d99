"""block: Replace at failure and at every multiple of t.
Law: Weibull, cumulative hazard (t/scale)^shape
Model: minimise (cf*M(t) + cp)/t
Source: lecture notes on block and age replacement
Condition: cf*t*m(t) - cf*M(t) - cp = 0
R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
Domain: shape positive, scale positive, cp positive, cf positive
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

PARAMETERS = {
    "shape": ("finite and positive", lambda x: x > 0.0),
    "scale": ("finite and positive", lambda x: x > 0.0),
    "cp": ("finite and positive", lambda x: x > 0.0),
    "cf": ("finite and positive", lambda x: x > 0.0),
}
FAILURES = {
    -1: "a parameter is not finite or is outside the model's domain",
    -2: "the computation did not converge for these parameters",
    -3: "with these parameters the failure rate is negative somewhere",
    -4: "with these parameters survival does not start at 1",
    -5: "with these parameters the formula has no real value somewhere",
}
REGIMES = np.array(["interior", "zero", "never"])
# For wearout's own runtime.
FIELDS = {
    "optimum": "float",
    "value": "float",
    "baseline": "float",
    "status": "int",
    "proved": "bool",
}
PER_ASSET = False


def solve(**parameters: Any) -> Any:
    """The global optimum, its value, and the regime: "interior", "zero", or "never" with an infinite optimum.

    Parameters broadcast together. Bad input raises TypeError or ValueError, and non-convergence ArithmeticError.

    - shape: the law's shape (positive)
    - scale: its scale, in units of time (positive)
    - cp: cost of a planned replacement (positive)
    - cf: cost of a replacement after failure (positive)
    """
    found = run_in_chunks(kernel, checked_arguments(parameters, PARAMETERS), CHUNK)
    raise_failures(found.status, FAILURES)
    return found.optimum, found.value, REGIMES[found.status]


BAD_PARAMETER = -1
FIRST_CAPACITY = 256
UNDETERMINED = -2
TRIAL = 8
ORDER = 16
"""Coefficients of a polynomial, and nodes of the rule."""
LEGENDRE = 24
MONOMIALS = 280
HEADER = 536
POWERS = 4
PREFIX = 20
ROW = 36
PIECE = 8
ROOM = 256
"""The size of the array of pieces, for each row of the tables."""
KINK_SUMS = 1024
SHORTEST = 1e-280
"""The same for the first panel, in units of time."""
LONGEST = 1e+150
CAPACITY = 1
WISH = 2
CUT = 3
NODES = np.array([-0.9887186220549766, -0.941035402704115, -0.8571740937696823, -0.7403379488928179,
        -0.5950144898997919, -0.42678782748494587, -0.24212262270604393, -0.04811538307353028, 0.14777832181337175,
        0.33803039005991975, 0.5153294780626855, 0.6728619212112202, 0.8045734013587561, 0.9054008198116666,
        0.9714610905263484, 1.0])
"""Radau's rule. It is exact for a product of two of the polynomials, and collocation at its nodes is stable."""
BAD_START = -4
COUNT = 0
"""The header."""
END = 1
COMPLETE = 5
NARROWEST = 6e-14
"""A panel this narrow, relative to its end, is kept whatever its error: its nodes can hardly be told apart."""
WEIGHTS = np.array([0.02889713901681433, 0.06618950861013644, 0.10099567962178391, 0.13192569993306813,
        0.157786921804202, 0.1775847927527395, 0.1905582942553551, 0.19620878823903168, 0.19431908971156783,
        0.18496178148866535, 0.16849639784992249, 0.14555554522020225, 0.11702035310386005, 0.08398528144496518,
        0.04770222694768572, 0.0078125])
TOTAL = 2
EPSILON = 1.1e-16
FAULT_TIME = 7
NEGATIVE_HAZARD = -3
UNDEFINED = -5
START = 0
"""A row. TOTAL is the integral up to START, and POWERS are the coefficients of the powers of z."""
ERROR = 3
ORIGIN = 4
FULL = 3
"""The status of a table that has run out of rows. The caller starts again with GROWTH times as many."""
TIE = 1e-12
"""Values this close, relative to their size, cannot be told apart."""
COUNTS_ROW = 0
"""A piece of a convolution: the rows of its two polynomials, the range of z in each, its half length and its
    value.
"""
COUNTS_MIDDLE = 1
COUNTS_HALF = 2
LAW_ROW = 3
LAW_MIDDLE = 4
LAW_HALF = 5
HALF = 6
WORK = 6
PRODUCT = 7
NEGLIGIBLE = 1e-15
"""Where F(t/2) is below this, M(t) is F(t) to the last digit."""
CROWD = 200
"""So many panels in next to no time mean that they cannot get past a jump of M."""
MOST_WORK = 10000000.0
"""Products of two panels that one table may cost."""
FIRST_SAMPLES = 256
"""Samples of the first panel. They fall geometrically, and ever faster, to 0."""
JUMP = 1e-05
"""A relative change this large, in next to no time, is a jump."""
EXCESS_SAMPLES = 64
FAR_SAMPLES = 256
INTERIOR = 0
NEVER = 2
ZERO = 1
MOST_GROWTHS = 3
GROWTH = 6


class Model(NamedTuple):
    """The parameters, and constants made from them."""

    shape: Any
    cp: Any
    cf: Any
    inverse_scale: Any


class Aim(NamedTuple):
    """The form of the equation, and where its solution has to be accurate."""

    by_density: Any
    floor: Any
    earliest: Any


class Counted(NamedTuple):
    total: Any
    rate: Any
    error: Any


class Best(NamedTuple):
    """The state of a search from left to right."""

    time: Any
    value: Any
    lowest: Any
    last: Any
    falling: Any


class Answer(NamedTuple):
    """An optimum. Where the law is at fault, `optimum` holds the time at which that shows."""

    optimum: Any
    value: Any
    baseline: Any
    status: Any
    proved: Any


def prepare(shape, scale, cp, cf):
    inverse_scale = 1.0 / scale
    return Model(shape, cp, cf, inverse_scale)


def cdf(p, t):
    return -np.expm1(-np.power(p.inverse_scale * t, p.shape))


def failed_by(p, t):
    """F. Long past the end of life a formula may overflow. Where it is undefined earlier, the table of R says so."""

    def chance_if_not():
        return np.float64(0.0)

    chance = branch(t > 0.0, (cdf, p, t), (chance_if_not,))
    # Adding 0 turns -0 into 0.
    return where(np.isnan(chance), 1.0, chance + 0.0)


def quantile_below(p, chance, high):
    """A time, at most `high`, by which a failure has at most this chance. It is within a factor 2 of the largest."""
    time = high
    for _ in range(140):
        if time <= SHORTEST or failed_by(p, time / 256.0) <= chance:
            break
        time = time / 256.0
    for _ in range(8):
        if time <= SHORTEST or failed_by(p, time) <= chance:
            break
        time = time / 2.0
    return time


def open_table(table, capacity, width):
    """Prepares an array of HEADER + capacity * ROW zeros. `width` is the first panel to try."""
    table[CAPACITY] = np.float64(capacity)
    table[WISH] = width
    table[CUT] = np.inf
    # Legendre's polynomials by their recurrence: their values at the nodes, and their powers of z.
    j = across(0, ORDER, 1, axes=0)
    if j.size:
        table[LEGENDRE + j] = 1.0
        table[LEGENDRE + ORDER + j] = NODES[j]
    table[MONOMIALS] = 1.0
    table[MONOMIALS + ORDER + 1] = 1.0
    for k in range(2, ORDER):
        j = across(0, ORDER, 1, axes=0)
        if j.size:
            at = LEGENDRE + k * ORDER + j
            table[at] = (np.float64(2 * k - 1) * NODES[j] * table[at - ORDER] - np.float64(k - 1) * table[at
                    - 2 * ORDER]) / np.float64(k)
            at = MONOMIALS + k * ORDER + j
            table[at] = (np.float64(2 * k - 1) * table[at - ORDER - 1] * np.float64(np.minimum(j, 1))
                    - np.float64(k - 1) * table[at - 2 * ORDER]) / np.float64(k)


def next_kink(p, t):
    kink = np.float64(np.inf)
    return kink


def list_kink_sums(p, sums):
    """The times at which M may bend: sums of the law's kinks, those of fewest terms first. A 0 ends the list."""
    largest_term = np.zeros(max(KINK_SUMS, 1))
    kinks = 0
    kink = next_kink(p, np.float64(0.0))
    for _ in range(64):
        if not kink < np.inf:
            break
        sums[kinks] = kink
        largest_term[kinks] = np.float64(kinks)
        kinks = kinks + 1
        kink = next_kink(p, kink)
    count = kinks
    for source in range(KINK_SUMS):
        if source >= count or (kinks == 1 and count > ORDER):
            break
        for term in range(whole(largest_term[source]), kinks):
            if count < KINK_SUMS:
                sums[count] = sums[source] + sums[term]
                largest_term[count] = np.float64(term)
                count = count + 1


def cumulative_hazard(p, t):
    return np.power(p.inverse_scale * t, p.shape)


def start_status(p):
    """BAD_START if H does not tend to 0 with t, else 0."""
    sooner = cumulative_hazard(p, np.float64(1e-150))
    later = cumulative_hazard(p, np.float64(1e-75))
    return where((abs(sooner) > 1e-09) & np.logical_not(abs(sooner) < 0.99 * abs(later)), BAD_START, 0)


def last_row(table):
    return HEADER + (whole(table[COUNT]) - 1) * ROW


def frontier(table):
    """Where the table ends."""
    return table[last_row(table) + END] if table[COUNT] > 0.0 else np.float64(0.0)


def trial_end(table, kink):
    """The end of the next panel to try, which does not pass `kink`."""
    start = frontier(table)
    limit = np.minimum(kink, table[CUT])
    width = np.maximum(table[WISH], np.maximum(0.5 * NARROWEST * start, SHORTEST))
    return limit if limit <= start + 1.1 * width else start + width


def survival(p, t):
    return np.exp(-np.power(p.inverse_scale * t, p.shape))


def interpolate(table, values):
    """Makes the trial polynomial the one that takes these values at the nodes."""
    k = across(0, ORDER, 1, axes=0)
    if k.size:
        moment = add_up(lambda j: WEIGHTS[j] * values[j] * table[LEGENDRE + k * ORDER + j], across(0, ORDER, 1, axes=1))
        table[TRIAL + k] = (np.float64(k) + 0.5) * moment


def grand_total(table):
    """The integral up to the frontier. It waits in the next row."""
    return table[last_row(table) + ROW + TOTAL]


def chance_noise(p, t):
    return np.float64(0.0)


def tail(table):
    """The trial polynomial's last coefficients, which bound its error."""
    return abs(table[TRIAL + ORDER - 2]) + abs(table[TRIAL + ORDER - 1])


def error_from(table, first):
    """The trial polynomial's error, given the true value at the panel's start, where there is no node."""
    reached = np.sum(table[span(TRIAL + 2 * 0, ORDER // 2, 2)] - table[span(TRIAL + 2 * 0 + 1, ORDER // 2, 2)])
    return np.maximum(tail(table), 0.25 * abs(reached - first))


def first_rise(values, first):
    """The first node at which a survival function rises by more than rounding, or ORDER."""
    found = ORDER
    least = first
    for j in range(ORDER):
        found = min(found, j) if values[j] > least * (1.0 + 1e-11) + 1e-14 else found
        least = np.minimum(least, values[j])
    return found


def spare_width(table, tolerance):
    """How much wider the trial panel could have been, judged by the degree that it really needed."""
    degree = ORDER
    for k in range(ORDER - 1, 0, -1):
        if abs(table[TRIAL + k]) > tolerance:
            break
        degree = k
    decades = np.log(np.maximum((abs(table[TRIAL]) + abs(table[TRIAL + 1])) / tolerance, 1000.0))
    return np.minimum(np.exp(decades * (1.0 / np.float64(degree) - 1.0 / (np.float64(ORDER) - 2.5))), 4.0)


def settle(table, end, error, tolerance, kink):
    """Keeps the trial panel if its error allows, and chooses the next width. `kink` is where it had to stop."""
    start = frontier(table)
    width = end - start
    kept = error <= tolerance or width <= np.maximum(NARROWEST * end, 2.0 * SHORTEST)
    if kept:
        row = last_row(table) + ROW
        table[row + START] = start
        table[row + END] = end
        table[row + ERROR] = error
        table[row + ROW + TOTAL] = table[row + TOTAL] + width * table[TRIAL]
        j = across(0, ORDER, 1, axes=0)
        if j.size:
            (table[row + POWERS + j]) = dot(lambda k: (table[TRIAL + k], table[MONOMIALS + k * ORDER + j]),
                    across(0, ORDER, 1, axes=1))
        table[COUNT] = table[COUNT] + 1.0
        growth = spare_width(table, np.maximum(tolerance, SHORTEST)) if error <= tolerance else np.float64(2.0)
        if end >= np.minimum(kink, table[CUT]):
            table[WISH] = np.maximum(table[WISH], width * growth)
            table[ORIGIN] = end
        elif start > table[ORIGIN] and 4.0 * width > start - table[ORIGIN]:
            # Panels that leave a singular point widen with their distance from it.
            table[WISH] = (width * np.minimum(growth * np.minimum((end - table[ORIGIN]) / (start - table[ORIGIN]), 2.0),
                    6.0))
        else:
            table[WISH] = width * growth
    else:
        shrinkage = 0.8 * np.power(tolerance / error, 1.0 / 12.0)
        table[WISH] = width * (np.minimum(shrinkage, 0.7) if shrinkage > 0.1 else np.float64(0.1))
    table[CUT] = np.inf
    return kept


def polynomial(table, row, z):
    """The function on one panel."""
    value = table[row + POWERS + ORDER - 1]
    for k in range(ORDER - 2, -1, -1):
        value = value * z + table[row + POWERS + k]
    return value


def legendre_moments(z, terms, rules, moments):
    """Applies rules of 2 ORDER points z to each Legendre polynomial. `terms` has the weights, and room to work."""
    size = 2 * ORDER * rules
    j = across(0, size, 1, axes=0)
    if j.size:
        terms[size + j] = terms[j] * z[j]
    for k in range(2, ORDER):
        near = np.float64(2 * k - 1) / np.float64(k)
        far = np.float64(k - 1) / np.float64(k)
        j = across(0, size, 1, axes=0)
        if j.size:
            terms[k * size + j] = near * z[j] * terms[(k - 1) * size + j] - far * terms[(k - 2) * size + j]
    i = across(0, rules * ORDER, 1, axes=0)
    if i.size:
        first = i % ORDER * size + i // ORDER * 2 * ORDER
        moments[i] = add_up(lambda j: terms[first + j], across(0, 2 * ORDER, 1, axes=1))


def compress(table):
    """Gives the newest row a rule on [0, its end] for integrating a polynomial against the tabulated function.

    A convolution then passes in one step over all the narrow panels that crowd towards 0.
    """
    row = last_row(table)
    share = table[row + START] / table[row + END]
    half = 0.5 * (table[row + END] - table[row + START])
    z = np.zeros(max(2 * ORDER, 1))
    terms = np.zeros(max(2 * ORDER * ORDER, 1))
    j = across(0, ORDER, 1, axes=0)
    if j.size:
        z[j] = share * (NODES[j] + 1.0) - 1.0
        terms[j] = where(share > 0.0, inside(table, row - ROW + PREFIX + j), 0.0)
        z[ORDER + j] = 1.0 - (1.0 - share) * (1.0 - NODES[j])
        terms[ORDER + j] = half * WEIGHTS[j] * polynomial(LaneArray(table[:, None]), row, NODES[j])
    moments = np.zeros(max(ORDER, 1))
    legendre_moments(z, terms, 1, moments)
    j = across(0, ORDER, 1, axes=0)
    if j.size:
        shape = add_up(lambda k: (np.float64(k) + 0.5) * moments[k] * table[LEGENDRE + k * ORDER + j],
                across(0, ORDER, 1, axes=1))
        table[row + PREFIX + j] = WEIGHTS[j] * shape


def is_full(table):
    return table[COUNT] + 1.0 >= table[CAPACITY]


def tabulate_survival(p, law, until, mean):
    """Extends the table of R past `until`, or until nothing is left. Far below the `mean` life it may be coarse."""
    values = np.zeros(max(ORDER, 1))
    status = 0
    for _ in range(1000000):
        start = frontier(law)
        if status != 0 or start > until or law[COMPLETE] > 0.0:
            break
        kink = next_kink(p, start)
        end = trial_end(law, kink)
        width = end - start
        j = across(0, ORDER, 1, axes=0)
        if j.size:
            values[j] = survival(p, end - 0.5 * width * (1.0 - NODES[j]))
        interpolate(law, values)
        first = survival(p, start) if start > 0.0 else np.float64(1.0)
        left = values[ORDER - 1]
        # An error in R counts once for each renewal that falls within the panel's width.
        renewals = np.maximum(width / (grand_total(law) + width * left), 1.0) if start > 0.0 else np.float64(1.0)
        tolerance = (2e-14 * np.maximum(0.01 * mean / end, 1.0) / renewals + 8.0 * EPSILON * (first - left) * end
                / width)
        tolerance = tolerance + 8.0 * chance_noise(p, end)
        error = error_from(law, first)
        rise = first_rise(values, first)
        if rise < ORDER:
            law[FAULT_TIME] = end - 0.5 * width * (1.0 - NODES[rise])
            status = NEGATIVE_HAZARD
        elif np.isnan(error) and width <= NARROWEST * end:
            # A formula need not be defined past the end of life.
            law[FAULT_TIME] = end
            law[COMPLETE] = np.float64(1.0) if first <= 1e-12 else np.float64(0.0)
            status = 0 if first <= 1e-12 else UNDEFINED
        elif settle(law, end, error, tolerance, kink):
            compress(law)
            law[COMPLETE] = np.float64(1.0) if left * end <= 1e-17 * grand_total(law) else np.float64(0.0)
            status = UNDEFINED if np.isnan(error) else FULL if is_full(law) else 0
    return status


def hazard(p, t):
    return p.shape * np.power(p.inverse_scale * t, p.shape) / t


def mean_life(p, law):
    """The integral of a table of R that is complete or reaches LONGEST. Beyond that, R is taken for a power of t."""
    mean = grand_total(law)
    if law[COMPLETE] == 0.0 and law[COUNT] > 0.0:
        end = frontier(law)
        index = end * hazard(p, end)
        mean = mean + end * survival(p, end) / (index - 1.0) if index > 1.0 + 1e-09 else np.float64(np.inf)
    return mean


def objective_at(p, t, total):
    return (p.cp + p.cf * total) / t


def end_limit(near, middle, far):
    """The limit of a formula, from its values at three times that are each 1e30 times the last. NaN if unclear."""

    def limit_if_so(far):
        return far

    def limit_if_not(near, middle, far):

        def limit_if_so2(far):
            return np.copysign(np.inf, far)

        def limit_if_not2(near, middle, far):
            taken = (far == 0.0) | ((1.0 - abs(far / middle) >= 0.9999 * (1.0 - abs(middle / near)))
                    & (0.9999 * (1.0 - abs(middle / near)) > 0.0))
            not_taken = np.logical_not(taken)
            limit = np.float64(0.0)
            return where(not_taken, np.nan, limit)

        return branch((abs(far) > abs(middle)) & (abs(far - middle) >= 0.5 * abs(middle - near)), (limit_if_so2, far),
                (limit_if_not2, near, middle, far))

    limit = branch(np.isinf(far) | (abs(far - middle) <= TIE * abs(far)), (limit_if_so, far),
            (limit_if_not, near, middle, far))
    return limit


def limit_at_infinity(p, unit, mean):
    """The objective's limit. M(t)/t tends to 1/mean. If that is 0, the limit must not depend on how fast."""
    values = np.zeros(max(6, 1))
    i = across(0, 6, 1, axes=0)
    if i.size:
        span_ = np.power(1e+30, np.float64(i % 3) + 1.0)
        values[i] = objective_at(p, span_ * unit, span_ * unit / mean + where((i > 2) & (mean == np.inf),
                np.sqrt(span_), 0.0))
    limit = end_limit(values[0], values[1], values[2])
    return (limit if abs(end_limit(values[3], values[4], values[5]) - limit) <= 1e-12 * abs(limit) or mean < np.inf
            else np.nan)


def least_mean(p, t):
    """A lower bound on the mean of a life cut off at t."""
    time = quantile_below(p, np.float64(0.9), t) if t > 0.0 else np.float64(0.0)
    return time * (1.0 - failed_by(p, time))


def density(p, t):
    part = survival(p, t)

    def chosen_if_so(p, t, part):
        return hazard(p, t) * part

    def chosen_if_not():
        return np.float64(0.0)

    chosen = branch(part > 0.0, (chosen_if_so, p, t, part), (chosen_if_not,))
    return chosen


def sample_density(p, start, end, values):
    """f at the nodes of a panel. At its end f may jump, and the value from the left is taken."""
    j = across(0, ORDER, 1, axes=0)
    if j.size:
        values[j] = density(p, np.minimum(start + 0.5 * (end - start) * (1.0 + NODES[j]), end * (1.0 - 2.0 * EPSILON)))


def relative_tolerance(values, start, end, floor):
    """The error that leaves every value on a panel right to 11 digits, or as right as the rounding of time does."""
    least = abs(values[0])
    flattest = np.float64(np.inf)
    for j in range(1, ORDER):
        least = np.minimum(least, abs(values[j]))
        flattest = np.minimum(flattest, abs(values[j] - values[j - 1]) / (NODES[j] - NODES[j - 1]))
    return 1e-11 * np.maximum(least, floor) + 100.0 * EPSILON * flattest * end / (end - start)


def tabulate_density(p, law, until, floor):
    """Extends the table of f past `until`, with relative accuracy down to `floor`. The first panel is negligible."""
    values = np.zeros(max(ORDER, 1))
    status = 0
    for _ in range(1000000):
        start = frontier(law)
        if status != 0 or start > until or law[COMPLETE] > 0.0:
            break
        kink = next_kink(p, start)
        end = trial_end(law, kink)
        width = end - start
        sample_density(p, start, end, values)
        interpolate(law, values)
        left = survival(p, end)
        # A spike between the nodes shows in the mass.
        missed = (abs(width * law[TRIAL] - (survival(p, start) - left)) > 1e-13 + 8.0 * EPSILON * end * law[TRIAL])
        tolerance = relative_tolerance(values, start, end, floor) if start > 0.0 else np.float64(np.inf)
        error = np.float64(np.inf) if missed else tail(law)
        if settle(law, end, error, tolerance, kink):
            compress(law)
            law[COMPLETE] = np.float64(1.0) if left <= 1e-17 * np.minimum(floor * end, 1.0) else np.float64(0.0)
            status = FULL if is_full(law) else 0
            # A pole away from 0 holds mass that no panel can place.
            if (not abs(law[TRIAL]) * width <= 1e-12) and (not (error <= tolerance and width > 1e-09 * end)):
                status = UNDETERMINED
    return status


def row_at(table, t):
    """The first row that ends at or after t, or else the last."""
    low = 0
    high = whole(table[COUNT]) - 1

    def iterate(table, t, low, high):
        loop = Loop()
        for _ in range(20):
            leaving = low >= high
            if every_lane(leaving):
                break
            table, t, low, high = loop.leave(leaving, low, (table, t, low, high))
            middle = (low + high) // 2
            before = table[HEADER + middle * ROW + END] < t
            low = where(before, middle + 1, low)
            high = where(before, high, middle)
        return loop.results(low)

    low = iterate(table, t, low, high)
    return HEADER + low * ROW


def convolve_basis(law, width, matrix):
    """At each node of the trial panel, the convolution of the law with each Legendre polynomial on that panel."""
    z = np.zeros(max(2 * ORDER * ORDER, 1))
    terms = np.zeros(max(2 * ORDER * ORDER * ORDER, 1))
    rows = np.zeros(max(ORDER, 1))
    i = across(0, ORDER, 1, axes=0)
    if i.size:
        rows[i] = np.float64(row_at(LaneArray(law[:, None]), 0.5 * width * (1.0 + NODES[i])))
    n = across(0, ORDER * ORDER, 1, axes=0)
    if n.size:
        node = n // ORDER
        j = n % ORDER
        row = whole(rows[node])
        at = n + node * ORDER
        low = law[row + START]
        z[at] = NODES[node] - low * (1.0 + NODES[j]) / width
        terms[at] = where(low > 0.0, inside(law, row - ROW + PREFIX + j), 0.0)
        half = 0.5 * (np.minimum(0.5 * width * (1.0 + NODES[node]), law[row + END]) - low)
        passed = half * (1.0 + NODES[j])
        z[at + ORDER] = NODES[node] - 2.0 * (low + passed) / width
        (terms[at + ORDER]) = (half * WEIGHTS[j] * polynomial(LaneArray(law[:, None]), row,
                2.0 * passed / (law[row + END] - low) - 1.0))
    legendre_moments(z, terms, ORDER, matrix)


def list_pieces(law, counts, offset, pieces, first):
    """Cuts the convolution over the kept panels, at `offset` past the frontier, where either factor changes panel.

    Gives the new end of the list, and the rows of m and of the law for the last stretch to 0, if there is one.
    Times count back from the frontier, so that a long horizon costs no digits.
    """
    now = frontier(counts)
    row = last_row(counts)
    law_row = row_at(LaneArray(law[:, None]), offset)
    law_last = last_row(law)
    at = first
    done = np.float64(0.0)
    stop2 = (row + law_last) // ROW + 1
    for _ in range(stop2):
        if row < HEADER or law_row > law_last:
            break
        lag = now - counts[row + END] + offset
        if done == 0.0 and now + offset <= law[law_row + END] and lag >= law[law_row + START]:
            break
        width = counts[row + END] - counts[row + START]
        stop = np.minimum(width, law[law_row + END] - lag)
        if stop > done:
            law_width = law[law_row + END] - law[law_row + START]
            pieces[at + COUNTS_ROW] = np.float64(row)
            pieces[at + COUNTS_MIDDLE] = 1.0 - (done + stop) / width
            pieces[at + COUNTS_HALF] = (stop - done) / width
            pieces[at + LAW_ROW] = np.float64(law_row)
            pieces[at + LAW_MIDDLE] = (2.0 * (lag - law[law_row + START]) + done + stop) / law_width - 1.0
            pieces[at + LAW_HALF] = (stop - done) / law_width
            pieces[at + HALF] = 0.5 * (stop - done)
            at = at + PIECE
        if stop < width:
            done = np.maximum(done, stop)
            law_row = law_row + ROW
        else:
            done = np.float64(0.0)
            row = row - ROW
    return (at, row if law_row <= law_last else 0, min(law_row, law_last))


def value_at(table, row, t):
    return polynomial(table, row, 2.0 * (t - table[row + START]) / (table[row + END] - table[row + START]) - 1.0)


def convolve_past(law, counts, width, pieces, past):
    """At each node of the trial panel, the part of the convolution that the kept panels make."""
    now = frontier(counts)
    ends = np.zeros(max(ORDER + 1, 1))
    rows = np.zeros(max(ORDER, 1))
    law_rows = np.zeros(max(ORDER, 1))
    for i in range(ORDER):
        offset = 0.5 * width * (1.0 + NODES[i])
        parts = list_pieces(law, counts, offset, pieces, whole(ends[i]))
        ends[i + 1] = np.float64(parts[0])
        rows[i] = np.float64(parts[1])
        law_rows[i] = np.float64(parts[2])
    counts[WORK] = counts[WORK] + ends[ORDER] / np.float64(PIECE)
    stop = whole(ends[ORDER]) // PIECE
    n = across(0, stop, 1, axes=0)
    if n.size:
        at = n * PIECE
        row = whole(pieces[at + COUNTS_ROW])
        middle = pieces[at + COUNTS_MIDDLE]
        half = pieces[at + COUNTS_HALF]
        law_row = whole(pieces[at + LAW_ROW])
        law_middle = pieces[at + LAW_MIDDLE]
        law_half = pieces[at + LAW_HALF]
        (pieces[at + PRODUCT]) = (pieces[at + HALF] * add_up(lambda j: WEIGHTS[j] * spread(polynomial,
                LaneArray(counts[:, None]), row, middle - half * NODES[j]) * spread(polynomial, LaneArray(law[:, None]),
                law_row, law_middle + law_half * NODES[j]), across(0, ORDER, 1, axes=1)))
    i = across(0, ORDER, 1, axes=0)
    if i.size:
        time = now + 0.5 * width * (1.0 + NODES[i])
        prefix_row = np.maximum(whole(rows[i]), HEADER)
        reach = 0.5 * counts[prefix_row + END]
        stretch = add_up(lambda j: counts[prefix_row + PREFIX + j] * spread(value_at, LaneArray(law[:, None]),
                whole(law_rows[i]), time - reach * (1.0 + NODES[j])), across(0, ORDER, 1, axes=1))
        past[i] = where(rows[i] >= np.float64(HEADER), stretch, 0.0)
    for i in range(ORDER):
        past[i] = (past[i] + add_up(lambda n: pieces[n * PIECE + PRODUCT], across(whole(ends[i]) // PIECE,
                whole(ends[i + 1]) // PIECE, 1, axes=0)))


def solve_trial(matrix, right, table):
    """Solves for the trial polynomial, by Gauss-Jordan elimination with row pivoting."""
    pivots = np.zeros(max(ORDER, 1))
    used = np.zeros(max(ORDER, 1))
    factors = np.zeros(max(ORDER, 1))
    pivot_row = np.zeros(max(ORDER, 1))
    for k in range(ORDER):
        pivot = 0
        largest = np.float64(-1.0)
        for i in range(ORDER):
            if used[i] == 0.0 and (not abs(matrix[i * ORDER + k]) <= largest):
                pivot = i
                largest = abs(matrix[i * ORDER + k])
        pivots[k] = np.float64(pivot)
        used[pivot] = 1.0
        i = across(0, ORDER, 1, axes=0)
        if i.size:
            factors[i] = matrix[i * ORDER + k] / matrix[pivot * ORDER + k]
            pivot_row[i] = matrix[pivot * ORDER + i]
        factors[pivot] = 0.0
        known = right[pivot]
        n = across(0, ORDER * ORDER, 1, axes=0)
        if n.size:
            matrix[n] = matrix[n] - factors[n // ORDER] * pivot_row[n % ORDER]
        i = across(0, ORDER, 1, axes=0)
        if i.size:
            right[i] = right[i] - factors[i] * known
    k = across(0, ORDER, 1, axes=0)
    if k.size:
        table[TRIAL + k] = right[whole(pivots[k])] / matrix[whole(pivots[k]) * ORDER + k]


def total_at(table, row, t):
    """The integral of the function from 0 to a time in this panel."""
    passed = t - table[row + START]
    z = 2.0 * passed / (table[row + END] - table[row + START]) - 1.0
    # Synthetic division of the antiderivative by z + 1 gives the mean over [-1, z].
    quotient = np.float64(0.0)
    mean = np.float64(0.0)
    for k in range(ORDER - 1, -1, -1):
        quotient = table[row + POWERS + k] / np.float64(k + 1) - quotient
        mean = mean * z + quotient
    return table[row + TOTAL] + passed * mean


def collocate(p, aim, law, counts, end, pieces):
    """Makes the trial polynomial satisfy the equation at the nodes up to `end`. Gives the error allowed in it."""
    start = frontier(counts)
    width = end - start
    matrix = np.zeros(max(ORDER * ORDER, 1))
    past = np.zeros(max(ORDER, 1))
    values = np.zeros(max(ORDER, 1))
    convolve_basis(law, width, matrix)
    convolve_past(law, counts, width, pieces, past)
    if aim.by_density:
        sample_density(p, start, end, values)
        n = across(0, ORDER * ORDER, 1, axes=0)
        if n.size:
            matrix[n] = counts[LEGENDRE + n % ORDER * ORDER + n // ORDER] - matrix[n]
        i = across(0, ORDER, 1, axes=0)
        if i.size:
            past[i] = past[i] + where(np.isnan(values[i]), 0.0, inside(values, i))
        solve_trial(matrix, past, counts)
        i = across(0, ORDER, 1, axes=0)
        if i.size:
            values[i] = dot(lambda k: (counts[TRIAL + k], counts[LEGENDRE + k * ORDER + i]),
                    across(0, ORDER, 1, axes=1))
        tolerance = relative_tolerance(values, start, end, aim.floor) if start > 0.0 else np.float64(np.inf)
    else:
        i = across(0, ORDER, 1, axes=0)
        if i.size:
            values[i] = failed_by(p, end - 0.5 * width * (1.0 - NODES[i]))
            past[i] = values[i] - past[i]
        # The residual is the error in m times the mean of a life cut off at the panel's width.
        lifetime = matrix[(ORDER - 1) * ORDER]
        solve_trial(matrix, past, counts)
        first = failed_by(p, start)
        size = np.float64(1.0) if failed_by(p, 0.5 * end) <= NEGLIGIBLE else np.maximum(first, aim.floor)
        law_row = row_at(LaneArray(law[:, None]), end)
        mean = total_at(LaneArray(law[:, None]), law_row, np.minimum(end, law[law_row + END]))
        rounding = end * (values[ORDER - 1] - first) / width + 4.0 * mean * abs(counts[TRIAL])
        noise = EPSILON * rounding + chance_noise(p, end)
        tolerance = (1e-12 * size * np.maximum(0.001 * aim.earliest / end, 1.0) + 200.0 * noise) / lifetime
    return tolerance


def cut_at(table, end, suspect):
    """After a refusal of the panel up to `end`: if a kink is suspected inside it, the next trial ends there."""
    if suspect < end:
        table[CUT] = suspect
        table[WISH] = end - frontier(table)


def sharpest_kink(sums, start, end):
    """The sum of fewest kinks that lies inside a panel, or infinity."""
    found = np.float64(np.inf)
    for i in range(KINK_SUMS):
        if start * (1.0 + NARROWEST) < sums[i] and sums[i] < end * (1.0 - NARROWEST):
            found = sums[i]
        if found < np.inf or sums[i] == 0.0:
            break
    return found


def extend_renewal(p, aim, law, counts, sums, pieces, until):
    """Extends the table of m, and that of the law with it, as far as `until` or a little beyond."""
    mean = least_mean(p, aim.earliest)
    status = 0
    for _ in range(1000000):
        start = frontier(counts)
        if status != 0 or start >= until:
            break
        kink = next_kink(p, start)
        end = trial_end(counts, np.minimum(kink, 2.0 * until))
        if aim.by_density:
            status = tabulate_density(p, law, end, aim.floor)
        else:
            status = tabulate_survival(p, law, end, mean)
        if status != 0:
            break
        tolerance = collocate(p, aim, law, counts, end, pieces)
        if settle(counts, end, tail(counts), tolerance, kink):
            compress(counts)
            status = (FULL if is_full(counts) else 0) if np.isfinite(tail(counts)) else UNDETERMINED
        else:
            cut_at(counts, end, sharpest_kink(sums, start, end))
        stuck = counts[max(last_row(counts) - CROWD * ROW, HEADER) + START] > (1.0 - 1e-09) * start
        status = UNDETERMINED if counts[WORK] > MOST_WORK or stuck else status
    return status


def renewals(p, table, row, t):
    """M and m from the table, held within F <= M <= F/R and f <= m, which decide them where they are small."""
    first = failed_by(p, t)
    rate = density(p, t)

    def result_if_so(first, rate):
        return Counted(first, rate, np.float64(0.0))

    def result_if_not(table, row, t, first, rate):
        total = np.minimum(np.maximum(total_at(table, row, t), first), first / (1.0 - first))
        tabulated = value_at(table, row, t)
        return Counted(total, where(rate > tabulated, rate, tabulated), table[row + ERROR])

    result = branch((failed_by(p, 0.5 * t) <= NEGLIGIBLE) & np.logical_not(np.isnan(rate)), (result_if_so, first, rate),
            (result_if_not, table, row, t, first, rate))
    return result


def condition_at(p, t, total, rate):
    return p.cf * rate * t - p.cp - p.cf * total


def refine(p, table, row, low, high):
    """The time in a bracket at which the objective stops falling."""
    for _ in range(80):
        middle = np.sqrt(low) * np.sqrt(high)
        if not (low < middle and middle < high):
            break
        here = renewals(p, LaneArray(table[:, None]), row, middle)
        if condition_at(p, middle, here.total, here.rate) < 0.0:
            low = middle
        else:
            high = middle
    return high


def scan_panel(p, table, row, best):
    """Carries the search across one more panel. The rate may jump where panels meet."""
    start = table[row + START]
    end = table[row + END]
    count = ORDER + 1 if start > 0.0 else FIRST_SAMPLES
    times = np.zeros(max(count, 1))
    values = np.zeros(max(count, 1))
    slopes = np.zeros(max(count, 1))
    i = across(0, count, 1, axes=0)
    if i.size:
        back = np.float64(count - 1 - i)
        t = np.maximum(end * np.power(0.5, 0.125 * back + 3e-05 * back * back * back), 1e-300)
        taken = start > 0.0
        t = where(taken, where(i > 0, start + 0.5 * (end - start) * (1.0 + inside(NODES, np.minimum(i, ORDER) - 1)),
                start), t)
        t = np.minimum(np.maximum(t, start * (1.0 + 4.0 * EPSILON)), end * (1.0 - 4.0 * EPSILON))
        here = renewals(p, LaneArray(table[:, None]), row, t)
        times[i] = t
        values[i] = objective_at(p, t, here.total)
        slopes[i] = condition_at(p, t, here.total, here.rate)
    parts = best
    time = parts.time
    value = parts.value
    lowest = parts.lowest
    last = parts.last
    falling = parts.falling
    # The objective itself may jump where panels meet, and its lower side is a minimum if it falls towards the jump.
    if abs(values[0] - last) > JUMP * abs(last) and (falling if last < values[0] else slopes[0] >= 0.0):
        parts2 = (start, np.minimum(last, values[0])) if np.minimum(last, values[0]) < value else (time, value)
        time = parts2[0]
        value = parts2[1]
    for i in range(count):
        before = max(i - 1, 0)
        lowest = values[i] if values[i] < lowest else lowest
        # Between two samples the objective cannot dip far below them, compared with how it moves around them.
        swing = abs(values[max(i - 2, 0)] - values[before]) + abs(values[min(i + 1, count - 1)] - values[i])
        promising = (not np.minimum(values[before], values[i])
                - 2.0 * (swing + abs(values[i] - values[before])) > value)
        if falling and slopes[i] >= 0.0 and promising:
            turn = refine(p, table, row, times[before], times[i]) if i > 0 else start
            there = objective_at(p, turn, renewals(p, LaneArray(table[:, None]), row, turn).total)
            if there < value:
                time = turn
                value = there
                lowest = np.minimum(lowest, there)
        falling = slopes[i] < 0.0
    return Best(time, value, lowest, values[count - 1], falling)


def least_excess(p, law, counts, mean):
    """A lower bound on Z(t) = 1 + M(t) - t/mean for every t past the table's end T.

    By Wald's identity Z >= 0. Beyond T, Z(t) is the mean of Z at the first point below T of a walk that steps back
    from t by lifetimes. So it is at least the minimum over [T/2, T], times the chance that the walk lands there.
    """
    half = 0.5 * frontier(counts)
    excesses = np.zeros(max(EXCESS_SAMPLES + 1, 1))
    least = np.float64(np.inf)
    stop = HEADER + whole(counts[COUNT]) * ROW
    for row in range(row_at(LaneArray(counts[:, None]), half), stop, 36):
        start = np.maximum(counts[row + START], half)
        i = across(0, EXCESS_SAMPLES + 1, 1, axes=0)
        if i.size:
            t = start + (counts[row + END] - start) * np.float64(i) / np.float64(EXCESS_SAMPLES)
            excesses[i] = 1.0 + total_at(LaneArray(counts[:, None]), row, t) - t / mean
        for i in range(EXCESS_SAMPLES):
            least = np.minimum(least, np.minimum(excesses[i], excesses[i + 1]) - abs(excesses[i + 1] - excesses[i]))
    lived = total_at(LaneArray(law[:, None]), row_at(LaneArray(law[:, None]), half), np.minimum(half, frontier(law)))
    missed = (1.0 + total_at(LaneArray(counts[:, None]), row_at(LaneArray(counts[:, None]), half), half)) * (1.0
            - failed_by(p, half) + (mean - lived) / half)
    return np.maximum(least, 0.0) * (1.0 - missed) if missed < 1.0 else np.float64(0.0)


def nothing_later(p, law, counts, mean, target):
    """Whether the objective stays above `target` past the table, even if M keeps to its lower bound."""
    end = frontier(counts)
    reached = grand_total(counts)
    excess = least_excess(p, law, counts, mean)
    below = np.zeros(max(FAR_SAMPLES, 1))
    i = across(0, FAR_SAMPLES, 1, axes=0)
    if i.size:
        t = (end * np.power(2.0, 0.03 * np.float64(i) + 1e-05 * np.float64(i) * np.float64(i) * np.float64(i)))
        below[i] = where(objective_at(p, t, np.maximum(t / mean - 1.0 + excess, reached)) < target, 1.0, 0.0)
    return np.sum(below[span(0, FAR_SAMPLES)]) == 0.0


def to_beat(best, limit):
    """What a later time would have to undercut to matter. `limit` is the value at infinity, or NaN."""
    value = where(limit < best.lowest, limit, best.lowest)
    return value - TIE * abs(value)


def is_pinned(p, table, time, value):
    """Whether the objective surely falls just before this time and rises just after, for all the rate's error."""
    pinned = True
    for corner in range(4):
        side = np.float64(1.0) if corner < 2 else np.float64(-1.0)
        t = time * (1.0 + 1e-07 * side)
        here = renewals(p, LaneArray(table[:, None]), row_at(LaneArray(table[:, None]), t), t)
        rate = here.rate + (np.float64(0.25) if corner % 2 == 0 else np.float64(-0.25)) * here.error
        jumped = objective_at(p, t, here.total) > value + JUMP * abs(value)
        pinned = pinned and (jumped or side * condition_at(p, t, here.total, rate) > 0.0)
    return pinned


def conclude(p, table, best, at_zero, at_infinity):
    """The best of the local minima and the two ends. A limit that is unknown is NaN."""
    end = at_zero if at_zero < at_infinity or np.isnan(at_infinity) else at_infinity
    if best.value < np.inf and (not best.value >= end - TIE * abs(best.value)):
        time = best.time
        value = best.value
        status = INTERIOR if is_pinned(p, table, time, value) else UNDETERMINED
    elif end == at_infinity:
        time = np.float64(np.inf)
        value = end
        status = NEVER
    else:
        time = np.float64(0.0)
        value = end
        status = ZERO
    # A sample below the winner means that a minimum or a limit has escaped.
    if not value <= best.lowest + 10.0 * TIE * abs(best.lowest):
        status = UNDETERMINED
    return Answer(time if status >= 0 else np.nan, value if status >= 0 else np.nan, at_infinity, status, False)


def limit_at_zero(p, unit):
    values = np.zeros(max(3, 1))
    i = across(0, 3, 1, axes=0)
    if i.size:
        t = unit * np.power(1e-30, np.float64(i) + 2.0)
        values[i] = objective_at(p, t, cdf(p, t))
    return end_limit(values[0], values[1], values[2])


def search_renewals(p, grows_with_m, floor, capacity):
    """One search, with M accurate in the relative sense down to `floor`."""
    law = np.zeros(max(HEADER + capacity * ROW, 1))
    counts = np.zeros(max(HEADER + capacity * ROW, 1))
    pieces = np.zeros(max(capacity * ROOM, 1))
    sums = np.zeros(max(KINK_SUMS, 1))
    unit = quantile_below(p, np.float64(0.1), np.float64(1.0))
    for _ in range(1000):
        if (not cdf(p, 2.0 * unit) <= 0.1) or unit > LONGEST:
            break
        unit = unit * 2.0
    open_table(law, capacity, unit)
    open_table(counts, capacity, unit)
    list_kink_sums(p, sums)
    status = start_status(p)
    if status == 0:
        status = tabulate_survival(p, law, np.float64(LONGEST), np.float64(0.0))
    fault_time = law[FAULT_TIME] if law[FAULT_TIME] > 0.0 and status < 0 else np.nan
    mean = mean_life(p, law)
    at_infinity = limit_at_infinity(p, mean if mean < np.inf else unit, mean)
    best = Best(np.nan, np.float64(np.inf), np.float64(np.inf), np.nan, False)
    until = 2.0 * unit
    for _ in range(2000):
        scanned = whole(counts[COUNT])
        if status == 0:
            status = extend_renewal(p, Aim(False, floor, np.float64(0.0)), law, counts, sums, pieces, until)
        if status != 0:
            break
        stop = whole(counts[COUNT])
        for index in range(scanned, stop):
            best = scan_panel(p, counts, HEADER + index * ROW, best)
        # For another objective the bound says nothing until it is M itself, to rounding.
        bounded = grows_with_m or grand_total(counts) > 10000000000000.0
        if bounded and nothing_later(p, law, counts, mean, to_beat(best, at_infinity)):
            break
        until = 1.5 * frontier(counts)
        status = UNDETERMINED if until > LONGEST else 0
    answer = Answer(fault_time, np.nan, np.nan, status, False)
    if status == 0:
        answer = conclude(p, counts, best, limit_at_zero(p, unit), at_infinity)
        # Too small an M for this floor: the caller may try again from there.
        if answer.status == UNDETERMINED:
            answer = Answer(best.time, np.nan, np.nan, UNDETERMINED, False)
    return answer


def renewal_optimum(p, grows_with_m):
    """The global minimum. If a larger M never lowers the objective, bounds on M end the search early."""
    floor = np.float64(0.001)
    capacity = FIRST_CAPACITY
    growths = 0
    answer = Answer(np.nan, np.nan, np.nan, UNDETERMINED, False)
    for _ in range(12):
        answer = search_renewals(p, grows_with_m, floor, capacity)
        chance = (cdf(p, answer.optimum) if answer.status == INTERIOR or answer.status == UNDETERMINED else np.nan)
        if answer.status == FULL and growths < MOST_GROWTHS:
            capacity = capacity * GROWTH
            growths = growths + 1
        elif NEGLIGIBLE < chance and chance < floor:
            floor = 0.01 * chance
        else:
            capacity = 0
        if capacity == 0:
            break
    undetermined = answer.status == FULL or answer.status == UNDETERMINED
    return Answer(np.nan, np.nan, np.nan, UNDETERMINED, False) if undetermined else answer


def kernel(shape, scale, cp, cf):
    result = Answer(np.nan, np.nan, np.nan, BAD_PARAMETER, False)
    p = prepare(shape, scale, cp, cf)

    def result_if_so(p):
        return one_by_one(renewal_optimum, p, True)

    result = when((shape > 0.0) & np.isfinite(shape) & (scale > 0.0) & np.isfinite(scale) & (cp > 0.0) & np.isfinite(cp)
            & (cf > 0.0) & np.isfinite(cf), (result_if_so, p), result)
    return result


CHUNK = 16384
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) == condition.size if has_lanes(condition) else condition)


def any_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) if has_lanes(condition) else condition)


def keep_freed_memory() -> None:
    """Until it has freed one large block, glibc hands each chunk's memory back to the system, at a heavy price."""
    np.empty(2**21)


def whole(x: Any) -> Any:
    """x rounded towards zero. NaN gives 0, and huge values the nearest limit."""
    if has_lanes(x):
        return np.clip(np.nan_to_num(x), -9e18, 9e18).astype(np.int64)
    return int(max(-9e18, min(x, 9e18))) if x == x else 0


def like(record: Any, members: list[Any]) -> Any:
    return tuple.__new__(type(record), members)


def where(condition: Any, yes: Any, no: Any) -> Any:
    if not has_lanes(condition):
        chosen = yes if condition else no
        # Python's own floats raise an error on division by zero.
        return np.float64(chosen) if type(chosen) is float else chosen
    if isinstance(yes, tuple):
        return like(yes, [where(condition, *pair) for pair in zip(yes, no, strict=True)])
    if condition.size > 1000 and np.shape(no) == condition.shape and np.ndim(yes) < 2 and not any_lane(condition):
        return no
    return np.where(condition, yes, no)


def chosen_lanes(condition: Any) -> Any:
    """Where a condition holds. A single lane goes on as scalars, which are quicker."""
    index = condition.nonzero()[0]
    return index[0] if index.size == 1 else index


def gather(value: Any, index: Any, size: int) -> Any:
    """The chosen lanes of a value that has `size` of them."""
    if isinstance(value, tuple):
        return like(value, [gather(member, index, size) for member in value])
    if has_lanes(value):
        return value[index]
    return value.restricted(index, size) if hasattr(value, "restricted") else value


def merge(shape: Any, pieces: list[tuple[Any, Any]]) -> Any:
    """One value from (index, value) pieces."""
    first = pieces[0][1]
    if first is None:
        return None
    if isinstance(first, tuple):
        return like(first, [merge(shape, [(at, value[i]) for at, value in pieces]) for i in range(len(first))])
    merged = np.zeros(shape, np.result_type(first))
    flat = merged.reshape(-1)
    for index, value in pieces:
        flat[index] = value
    return merged


def branch(condition: Any, then: tuple[Any, ...], otherwise: tuple[Any, ...]) -> Any:
    """An `if` with an `else`. Each side is a function with its arguments, and runs on its own lanes only."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return otherwise[0](*otherwise[1:])
    sides = ((chosen_lanes(condition), then), (chosen_lanes(~condition), otherwise))
    return merge(condition.size, [(at, side[0](*gather(side[1:], at, condition.size))) for at, side in sides])


def when(condition: Any, then: tuple[Any, ...], unchanged: Any = None) -> Any:
    """An `if` with no `else`: a function with its arguments, and the result for the lanes that skip it."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return unchanged
    index = chosen_lanes(condition)
    changed = then[0](*gather(then[1:], index, condition.size))
    return merge(condition.size, [(slice(None), unchanged), (index, changed)])


class Loop:
    """Keeps the results of the lanes that have left a loop."""

    def __init__(self) -> None:
        self.finished: list[tuple[Any, Any]] = []

    def leave(self, done: Any, results: Any, carried: Any) -> Any:
        """Notes the results of the lanes that are done, and gives what the others carry on with."""
        if not any_lane(done):
            return carried
        if not self.finished:
            self.size, self.running = done.size, np.arange(done.size)
        leaving, staying = chosen_lanes(done), chosen_lanes(~done)
        self.finished.append((self.running[leaving], gather(results, leaving, done.size)))
        self.running = self.running[staying]
        return gather(carried, staying, done.size)

    def results(self, last: Any) -> Any:
        return merge(self.size, [*self.finished, (self.running, last)]) if self.finished else last


class LaneArray:
    """An array for each lane, as the columns of a matrix. One column serves them all until they differ."""

    def __init__(self, matrix: Any) -> None:
        self.shared = [matrix]
        self.index: Any = None
        self.size = 1

    def __len__(self) -> int:
        return len(self.shared[0])

    def restricted(self, index: Any, size: int) -> "LaneArray":
        view = LaneArray(None)
        view.shared = self.shared
        view.index, view.size = (index, size) if self.index is None else (gather(self.index, index, size), self.size)
        return view

    @property
    def shape(self) -> tuple[int, ...]:
        """That of one element's lanes."""
        width = self.shared[0].shape[1]
        return np.shape(self.index) if self.index is not None else (width,) if width > 1 else ()

    def widened(self, size: int) -> Any:
        if self.shared[0].shape[1] < size:
            self.shared[0] = np.repeat(self.shared[0], size, axis=1)
        return self.shared[0]

    def __getitem__(self, rows: Any) -> Any:
        matrix = self.shared[0]
        if matrix.shape[1] == 1:
            return matrix[rows, 0]
        if self.index is None:
            return matrix.take(rows[..., 0] if has_lanes(rows) else rows, axis=0)
        return matrix[rows, self.index]

    def __setitem__(self, rows: Any, value: Any) -> None:
        if self.index is None:
            matrix = self.widened(value.shape[-1] if has_lanes(value) else 1)
            matrix[rows[..., 0] if has_lanes(rows) else rows] = value
        else:
            self.widened(self.size)[rows, self.index] = value


def shapes(value: Any) -> Iterator[tuple[int, ...]]:
    if isinstance(value, tuple):
        for member in value:
            yield from shapes(member)
    else:
        yield getattr(value, "shape", ())


def one_by_one(routine: Callable[..., Any], *arguments: Any) -> Any:
    """Calls a routine that takes a single asset, for each lane in turn."""

    def column(value: Any) -> Any:
        if not hasattr(value, "restricted"):
            return value
        return value.widened(value.size)[:, 0 if value.index is None else value.index]

    shape = np.broadcast_shapes(*shapes(arguments))
    if not shape:
        return routine(*map(column, arguments))
    return merge(shape, [(i, routine(*map(column, gather(arguments, i, shape[0])))) for i in range(shape[0])])


def across(start: int, stop: int, step: int, axes: int) -> Any:
    """All values of a counter at once, on an axis of its own ahead of `axes` others."""
    return np.arange(start, stop, step).reshape((-1,) + (1,) * axes)


def plain(value: Any) -> Any:
    return value.flat[0] if value.size == 1 else value


def add_up(term: Callable[[Any], Any], counter: Any) -> Any:
    terms = term(counter)
    if np.ndim(terms) < counter.ndim:
        terms = terms + 0 * counter
    return plain(terms.sum(axis=0))


def dot(factors: Callable[[Any], tuple[Any, Any]], counter: Any) -> Any:
    """The total of products, without storing them."""
    return plain(np.einsum("j...,j...->...", *factors(counter)))


def span(first: int, count: int, step: int = 1) -> slice:
    """The slice of `count` elements from `first` on."""
    stop = first + count * step
    return slice(first, stop if stop >= 0 else None, step) if count > 0 else slice(0, 0)


def inside(array: Any, index: Any) -> Any:
    """Reads an array on a side that may not be taken, where the index may be out of range."""
    return array[np.clip(index, 0, len(array) - 1)]


def spread(routine: Callable[..., Any], *arguments: Any, taken: Any = None) -> Any:
    """Calls a routine with a lane for each element of its broadcast arguments, or each that is taken."""
    shape = np.broadcast_shapes(*shapes((taken, *arguments)))
    if not shape:
        return routine(*arguments)

    def flatten(value: Any) -> Any:
        if isinstance(value, tuple):
            return like(value, [flatten(member) for member in value])
        if hasattr(value, "restricted"):
            return value.restricted(flatten(np.arange(shape[-1])), shape[-1])
        return np.broadcast_to(value, shape).ravel() if has_lanes(value) else value

    flat, size = flatten(arguments), int(np.prod(shape))
    starts = range(0, size, CHUNK)
    chunks: list[Any] = [slice(start, start + CHUNK) for start in starts]
    if has_lanes(taken):
        index = flatten(taken).nonzero()[0]
        chunks = [index[chunk] for chunk in chunks if chunk.start < index.size]
    return merge(shape, [(chunk, routine(*gather(flat, chunk, size))) for chunk in chunks])


def first_place(wrong: Any) -> str:
    return f" at index {', '.join(map(str, np.argwhere(wrong)[0]))}" if np.ndim(wrong) else ""


def checked_arguments(given: dict[str, Any], rules: dict[str, tuple[str, Callable[[Any], Any]]]) -> list[Any]:
    """The arguments in the kernel's order, broadcast together. `lambda_` may stand for `lambda`."""
    named = {name if name in rules else name.removesuffix("_"): value for name, value in given.items()}
    if set(named) != set(rules) or len(named) < len(given):
        raise TypeError(f"the parameters are {', '.join(rules) or 'none'}, not {', '.join(given) or 'none'}")
    arguments = []
    for name, (requirement, holds) in rules.items():
        if np.iscomplexobj(named[name]):
            raise TypeError(f"{name} must be real")
        values = np.asarray(named[name], dtype=np.float64)
        with np.errstate(all="ignore"):
            wrong = ~(np.isfinite(values) & holds(values))
        if wrong.any():
            raise ValueError(f"{name} must be {requirement}, not {values[wrong][0]}{first_place(wrong)}")
        arguments.append(values)
    return list(np.broadcast_arrays(*arguments))


def raise_failures(status: Any, messages: dict[int, str]) -> None:
    if np.any(status < 0):
        code = int(np.extract(status < 0, status)[0])
        raise (ArithmeticError if code == -2 else ValueError)(messages[code] + first_place(status < 0))


def run_in_chunks(kernel: Callable[..., Any], columns: list[Any], length: int) -> Any:
    """The kernel's record, with an array of the columns' shape in each field."""
    shape = columns[0].shape if columns else ()
    with np.errstate(all="ignore"):
        if not shape:
            return kernel(*(column[()] for column in columns))
        if not columns[0].size:
            sample = kernel(*(np.float64(np.nan) for _ in columns))
            return like(sample, [np.empty(shape, np.result_type(member)) for member in sample])
        results = None
        keep_freed_memory()
        for start in range(0, columns[0].size, length):
            chunk = slice(start, start + length) if length > 1 else start
            part = kernel(*(column.flat[chunk if any(column.strides) else 0] for column in columns))
            results = results or like(part, [np.empty(shape, np.result_type(member)) for member in part])
            for result, member in zip(results, part, strict=True):
                result.reshape(-1)[chunk] = member
    return results
