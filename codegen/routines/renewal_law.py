"""What the renewal equation needs of a law: its survival function or density as a table, and the sums of its kinks."""

from math import inf, isnan

from wearout.codegen.language import Array, each, per_asset, zeros
from wearout.codegen.routines.early_wear import chance_noise
from wearout.codegen.routines.law import Model, cdf, density, hazard, next_kink, survival
from wearout.codegen.routines.status import NEGATIVE_HAZARD, UNDEFINED, UNDETERMINED
from wearout.codegen.routines.tables import (
    COMPLETE,
    COUNT,
    END,
    EPSILON,
    FAULT_TIME,
    FULL,
    LEGENDRE,
    NARROWEST,
    NODES,
    ORDER,
    PREFIX,
    ROW,
    SHORTEST,
    START,
    TRIAL,
    WEIGHTS,
    error_from,
    frontier,
    grand_total,
    interpolate,
    is_full,
    last_row,
    polynomial,
    settle,
    tail,
    trial_end,
)

KINK_SUMS = 1024
LONGEST = 1e150


def failed_by(p: Model, t: float) -> float:
    """F. Long past the end of life a formula may overflow. Where it is undefined earlier, the table of R says so."""
    chance = cdf(p, t) if t > 0.0 else 0.0
    # Adding 0 turns -0 into 0.
    return 1.0 if isnan(chance) else chance + 0.0


@per_asset
def quantile_below(p: Model, chance: float, high: float) -> float:
    """A time, at most `high`, by which a failure has at most this chance. It is within a factor 2 of the largest."""
    time = high
    for _ in range(140):
        if time <= SHORTEST or failed_by(p, time / 256.0) <= chance:
            break
        time /= 256.0
    for _ in range(8):
        if time <= SHORTEST or failed_by(p, time) <= chance:
            break
        time /= 2.0
    return time


@per_asset
def list_kink_sums(p: Model, sums: Array) -> None:
    """The times at which M may bend: sums of the law's kinks, those of fewest terms first. A 0 ends the list."""
    largest_term = zeros(KINK_SUMS)
    kinks = 0
    kink = next_kink(p, 0.0)
    for _ in range(64):
        if not kink < inf:
            break
        sums[kinks] = kink
        largest_term[kinks] = kinks
        kinks += 1
        kink = next_kink(p, kink)
    count = kinks
    for source in range(KINK_SUMS):
        if source >= count or (kinks == 1 and count > ORDER):
            break
        for term in range(int(largest_term[source]), kinks):
            if count < KINK_SUMS:
                sums[count] = sums[source] + sums[term]
                largest_term[count] = term
                count += 1


@per_asset
def sharpest_kink(sums: Array, start: float, end: float) -> float:
    """The sum of fewest kinks that lies inside a panel, or infinity."""
    found = inf
    for i in range(KINK_SUMS):
        if start * (1.0 + NARROWEST) < sums[i] < end * (1.0 - NARROWEST):
            found = sums[i]
        if found < inf or sums[i] == 0.0:
            break
    return found


@per_asset
def compress(table: Array) -> None:
    """Gives the newest row a rule on [0, its end] for integrating a polynomial against the tabulated function.

    A convolution then passes in one step over all the narrow panels that crowd towards 0.
    """
    row = last_row(table)
    share = table[row + START] / table[row + END]
    half = 0.5 * (table[row + END] - table[row + START])
    z = zeros(2 * ORDER)
    terms = zeros(2 * ORDER * ORDER)
    for j in each(0, ORDER):
        z[j] = share * (NODES[j] + 1.0) - 1.0
        terms[j] = table[row - ROW + PREFIX + j] if share > 0.0 else 0.0
        z[ORDER + j] = 1.0 - (1.0 - share) * (1.0 - NODES[j])
        terms[ORDER + j] = half * WEIGHTS[j] * polynomial(table, row, NODES[j])
    moments = zeros(ORDER)
    legendre_moments(z, terms, 1, moments)
    for j in each(0, ORDER):
        shape = sum((k + 0.5) * moments[k] * table[LEGENDRE + k * ORDER + j] for k in range(ORDER))
        table[row + PREFIX + j] = WEIGHTS[j] * shape


@per_asset
def legendre_moments(z: Array, terms: Array, rules: int, moments: Array) -> None:
    """Applies rules of 2 ORDER points z to each Legendre polynomial. `terms` has the weights, and room to work."""
    size = 2 * ORDER * rules
    for j in each(0, size):
        terms[size + j] = terms[j] * z[j]
    for k in range(2, ORDER):
        near = (2 * k - 1) / k
        far = (k - 1) / k
        for j in each(0, size):
            terms[k * size + j] = near * z[j] * terms[(k - 1) * size + j] - far * terms[(k - 2) * size + j]
    for i in each(0, rules * ORDER):
        first = (i % ORDER) * size + (i // ORDER) * 2 * ORDER
        moments[i] = sum(terms[first + j] for j in range(2 * ORDER))


@per_asset
def relative_tolerance(values: Array, start: float, end: float, floor: float) -> float:
    """The error that leaves every value on a panel right to 11 digits, or as right as the rounding of time does."""
    least = abs(values[0])
    flattest = inf
    for j in range(1, ORDER):
        least = min(least, abs(values[j]))
        flattest = min(flattest, abs(values[j] - values[j - 1]) / (NODES[j] - NODES[j - 1]))
    return 1e-11 * max(least, floor) + 100.0 * EPSILON * flattest * end / (end - start)


@per_asset
def least_mean(p: Model, t: float) -> float:
    """A lower bound on the mean of a life cut off at t."""
    time = quantile_below(p, 0.9, t) if t > 0.0 else 0.0
    return time * (1.0 - failed_by(p, time))


@per_asset
def tabulate_survival(p: Model, law: Array, until: float, mean: float) -> int:
    """Extends the table of R past `until`, or until nothing is left. Far below the `mean` life it may be coarse."""
    values = zeros(ORDER)
    status = 0
    for _ in range(1000000):
        start = frontier(law)
        if status != 0 or start > until or law[COMPLETE] > 0.0:
            break
        kink = next_kink(p, start)
        end = trial_end(law, kink)
        width = end - start
        for j in each(0, ORDER):
            values[j] = survival(p, end - 0.5 * width * (1.0 - NODES[j]))
        interpolate(law, values)
        first = survival(p, start) if start > 0.0 else 1.0
        left = values[ORDER - 1]
        # An error in R counts once for each renewal that falls within the panel's width.
        renewals = max(width / (grand_total(law) + width * left), 1.0) if start > 0.0 else 1.0
        tolerance = 2e-14 * max(1e-2 * mean / end, 1.0) / renewals + 8.0 * EPSILON * (first - left) * end / width
        tolerance += 8.0 * chance_noise(p, end)
        error = error_from(law, first)
        rise = first_rise(values, first)
        if rise < ORDER:
            law[FAULT_TIME] = end - 0.5 * width * (1.0 - NODES[rise])
            status = NEGATIVE_HAZARD
        elif isnan(error) and width <= NARROWEST * end:
            # A formula need not be defined past the end of life.
            law[FAULT_TIME] = end
            law[COMPLETE] = float(first <= 1e-12)
            status = 0 if first <= 1e-12 else UNDEFINED
        elif settle(law, end, error, tolerance, kink):
            compress(law)
            law[COMPLETE] = float(left * end <= 1e-17 * grand_total(law))
            status = UNDEFINED if isnan(error) else (FULL if is_full(law) else 0)
    return status


@per_asset
def first_rise(values: Array, first: float) -> int:
    """The first node at which a survival function rises by more than rounding, or ORDER."""
    found = ORDER
    least = first
    for j in range(ORDER):
        found = min(found, j) if values[j] > least * (1.0 + 1e-11) + 1e-14 else found
        least = min(least, values[j])
    return found


@per_asset
def tabulate_density(p: Model, law: Array, until: float, floor: float) -> int:
    """Extends the table of f past `until`, with relative accuracy down to `floor`. The first panel is negligible."""
    values = zeros(ORDER)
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
        missed = abs(width * law[TRIAL] - (survival(p, start) - left)) > 1e-13 + 8.0 * EPSILON * end * law[TRIAL]
        tolerance = relative_tolerance(values, start, end, floor) if start > 0.0 else inf
        error = inf if missed else tail(law)
        if settle(law, end, error, tolerance, kink):
            compress(law)
            law[COMPLETE] = float(left <= 1e-17 * min(floor * end, 1.0))
            status = FULL if is_full(law) else 0
            # A pole away from 0 holds mass that no panel can place.
            if not abs(law[TRIAL]) * width <= 1e-12 and not (error <= tolerance and width > 1e-9 * end):
                status = UNDETERMINED
    return status


@per_asset
def sample_density(p: Model, start: float, end: float, values: Array) -> None:
    """f at the nodes of a panel. At its end f may jump, and the value from the left is taken."""
    for j in each(0, ORDER):
        values[j] = density(p, min(start + 0.5 * (end - start) * (1.0 + NODES[j]), end * (1.0 - 2.0 * EPSILON)))


@per_asset
def mean_life(p: Model, law: Array) -> float:
    """The integral of a table of R that is complete or reaches LONGEST. Beyond that, R is taken for a power of t."""
    mean = grand_total(law)
    if law[COMPLETE] == 0.0 and law[COUNT] > 0.0:
        end = frontier(law)
        index = end * hazard(p, end)
        mean = mean + end * survival(p, end) / (index - 1.0) if index > 1.0 + 1e-9 else inf
    return mean
