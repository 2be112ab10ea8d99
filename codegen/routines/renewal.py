"""The renewal equation, solved for the renewal density m by collocation on panels of changing width.

It is taken in one of two forms, where * is convolution:

    R * m = F         It needs no density and cancels nothing at long horizons. A residual of at most e leaves an
                      error of at most e (1 + M) in M, the integral of m.
    m = f + f * m     All its terms are positive, so that it keeps the relative accuracy of small values.

The law is a table like m, so each convolution is a sum of products of polynomials, and is exact.
"""

from math import inf, isfinite, isnan
from typing import NamedTuple

from wearout.codegen.language import Array, each, per_asset, zeros
from wearout.codegen.routines.early_wear import chance_noise
from wearout.codegen.routines.law import Model, next_kink
from wearout.codegen.routines.renewal_law import (
    compress,
    failed_by,
    least_mean,
    legendre_moments,
    relative_tolerance,
    sample_density,
    sharpest_kink,
    tabulate_density,
    tabulate_survival,
)
from wearout.codegen.routines.status import UNDETERMINED
from wearout.codegen.routines.tables import (
    END,
    EPSILON,
    FULL,
    HEADER,
    LEGENDRE,
    NODES,
    ORDER,
    PREFIX,
    ROW,
    START,
    TRIAL,
    WEIGHTS,
    WORK,
    cut_at,
    frontier,
    is_full,
    last_row,
    polynomial,
    row_at,
    settle,
    tail,
    total_at,
    trial_end,
    value_at,
)

NEGLIGIBLE = 1e-15
"""Where F(t/2) is below this, M(t) is F(t) to the last digit."""
MOST_WORK = 1e7
"""Products of two panels that one table may cost."""
CROWD = 200
"""So many panels in next to no time mean that they cannot get past a jump of M."""

# A piece of a convolution: the rows of its two polynomials, the range of z in each, its half length and its value.
COUNTS_ROW = 0
COUNTS_MIDDLE = 1
COUNTS_HALF = 2
LAW_ROW = 3
LAW_MIDDLE = 4
LAW_HALF = 5
HALF = 6
PRODUCT = 7
PIECE = 8
ROOM = 2 * ORDER * PIECE
"""The size of the array of pieces, for each row of the tables."""


class Aim(NamedTuple):
    """The form of the equation, and where its solution has to be accurate."""

    by_density: bool
    floor: float
    """Below this value, of m in the density's form and else of M, the error is absolute."""
    earliest: float
    """No value is wanted before this time."""


@per_asset
def list_pieces(law: Array, counts: Array, offset: float, pieces: Array, first: int) -> tuple[int, int, int]:
    """Cuts the convolution over the kept panels, at `offset` past the frontier, where either factor changes panel.

    Gives the new end of the list, and the rows of m and of the law for the last stretch to 0, if there is one.
    Times count back from the frontier, so that a long horizon costs no digits.
    """
    now = frontier(counts)
    row = last_row(counts)
    law_row = row_at(law, offset)
    law_last = last_row(law)
    at = first
    done = 0.0
    for _ in range((row + law_last) // ROW + 1):
        if row < HEADER or law_row > law_last:
            break
        lag = (now - counts[row + END]) + offset
        if done == 0.0 and now + offset <= law[law_row + END] and lag >= law[law_row + START]:
            break
        width = counts[row + END] - counts[row + START]
        stop = min(width, law[law_row + END] - lag)
        if stop > done:
            law_width = law[law_row + END] - law[law_row + START]
            pieces[at + COUNTS_ROW] = row
            pieces[at + COUNTS_MIDDLE] = 1.0 - (done + stop) / width
            pieces[at + COUNTS_HALF] = (stop - done) / width
            pieces[at + LAW_ROW] = law_row
            pieces[at + LAW_MIDDLE] = (2.0 * (lag - law[law_row + START]) + done + stop) / law_width - 1.0
            pieces[at + LAW_HALF] = (stop - done) / law_width
            pieces[at + HALF] = 0.5 * (stop - done)
            at += PIECE
        if stop < width:
            done = max(done, stop)
            law_row += ROW
        else:
            done = 0.0
            row -= ROW
    return at, row if law_row <= law_last else 0, min(law_row, law_last)


@per_asset
def convolve_past(law: Array, counts: Array, width: float, pieces: Array, past: Array) -> None:
    """At each node of the trial panel, the part of the convolution that the kept panels make."""
    now = frontier(counts)
    ends = zeros(ORDER + 1)
    rows = zeros(ORDER)
    law_rows = zeros(ORDER)
    for i in range(ORDER):
        offset = 0.5 * width * (1.0 + NODES[i])
        ends[i + 1], rows[i], law_rows[i] = list_pieces(law, counts, offset, pieces, int(ends[i]))
    counts[WORK] += ends[ORDER] / PIECE
    for n in each(0, int(ends[ORDER]) // PIECE):
        at = n * PIECE
        row, middle, half = int(pieces[at + COUNTS_ROW]), pieces[at + COUNTS_MIDDLE], pieces[at + COUNTS_HALF]
        law_row, law_middle, law_half = int(pieces[at + LAW_ROW]), pieces[at + LAW_MIDDLE], pieces[at + LAW_HALF]
        pieces[at + PRODUCT] = pieces[at + HALF] * sum(
            WEIGHTS[j]
            * polynomial(counts, row, middle - half * NODES[j])
            * polynomial(law, law_row, law_middle + law_half * NODES[j])
            for j in range(ORDER)
        )
    for i in each(0, ORDER):
        time = now + 0.5 * width * (1.0 + NODES[i])
        prefix_row = max(int(rows[i]), HEADER)
        reach = 0.5 * counts[prefix_row + END]
        stretch = sum(
            counts[prefix_row + PREFIX + j] * value_at(law, int(law_rows[i]), time - reach * (1.0 + NODES[j]))
            for j in range(ORDER)
        )
        past[i] = stretch if rows[i] >= HEADER else 0.0
    for i in range(ORDER):
        past[i] += sum(pieces[n * PIECE + PRODUCT] for n in range(int(ends[i]) // PIECE, int(ends[i + 1]) // PIECE))


@per_asset
def convolve_basis(law: Array, width: float, matrix: Array) -> None:
    """At each node of the trial panel, the convolution of the law with each Legendre polynomial on that panel."""
    z = zeros(2 * ORDER * ORDER)
    terms = zeros(2 * ORDER * ORDER * ORDER)
    rows = zeros(ORDER)
    for i in each(0, ORDER):
        rows[i] = row_at(law, 0.5 * width * (1.0 + NODES[i]))
    for n in each(0, ORDER * ORDER):
        node, j = n // ORDER, n % ORDER
        row, at = int(rows[node]), n + node * ORDER
        low = law[row + START]
        z[at] = NODES[node] - low * (1.0 + NODES[j]) / width
        terms[at] = law[row - ROW + PREFIX + j] if low > 0.0 else 0.0
        half = 0.5 * (min(0.5 * width * (1.0 + NODES[node]), law[row + END]) - low)
        passed = half * (1.0 + NODES[j])
        z[at + ORDER] = NODES[node] - 2.0 * (low + passed) / width
        terms[at + ORDER] = half * WEIGHTS[j] * polynomial(law, row, 2.0 * passed / (law[row + END] - low) - 1.0)
    legendre_moments(z, terms, ORDER, matrix)


@per_asset
def solve_trial(matrix: Array, right: Array, table: Array) -> None:
    """Solves for the trial polynomial, by Gauss-Jordan elimination with row pivoting."""
    pivots = zeros(ORDER)
    used = zeros(ORDER)
    factors = zeros(ORDER)
    pivot_row = zeros(ORDER)
    for k in range(ORDER):
        pivot = 0
        largest = -1.0
        for i in range(ORDER):
            if used[i] == 0.0 and not abs(matrix[i * ORDER + k]) <= largest:
                pivot, largest = i, abs(matrix[i * ORDER + k])
        pivots[k] = pivot
        used[pivot] = 1.0
        for i in each(0, ORDER):
            factors[i] = matrix[i * ORDER + k] / matrix[pivot * ORDER + k]
            pivot_row[i] = matrix[pivot * ORDER + i]
        factors[pivot] = 0.0
        known = right[pivot]
        for n in each(0, ORDER * ORDER):
            matrix[n] -= factors[n // ORDER] * pivot_row[n % ORDER]
        for i in each(0, ORDER):
            right[i] -= factors[i] * known
    for k in each(0, ORDER):
        table[TRIAL + k] = right[int(pivots[k])] / matrix[int(pivots[k]) * ORDER + k]


@per_asset
def collocate(p: Model, aim: Aim, law: Array, counts: Array, end: float, pieces: Array) -> float:
    """Makes the trial polynomial satisfy the equation at the nodes up to `end`. Gives the error allowed in it."""
    start = frontier(counts)
    width = end - start
    matrix = zeros(ORDER * ORDER)
    past = zeros(ORDER)
    values = zeros(ORDER)
    convolve_basis(law, width, matrix)
    convolve_past(law, counts, width, pieces, past)
    if aim.by_density:
        sample_density(p, start, end, values)
        for n in each(0, ORDER * ORDER):
            matrix[n] = counts[LEGENDRE + (n % ORDER) * ORDER + n // ORDER] - matrix[n]
        for i in each(0, ORDER):
            past[i] += 0.0 if isnan(values[i]) else values[i]
        solve_trial(matrix, past, counts)
        for i in each(0, ORDER):
            values[i] = sum(counts[TRIAL + k] * counts[LEGENDRE + k * ORDER + i] for k in range(ORDER))
        tolerance = relative_tolerance(values, start, end, aim.floor) if start > 0.0 else inf
    else:
        for i in each(0, ORDER):
            values[i] = failed_by(p, end - 0.5 * width * (1.0 - NODES[i]))
            past[i] = values[i] - past[i]
        # The residual is the error in m times the mean of a life cut off at the panel's width.
        lifetime = matrix[(ORDER - 1) * ORDER]
        solve_trial(matrix, past, counts)
        first = failed_by(p, start)
        size = 1.0 if failed_by(p, 0.5 * end) <= NEGLIGIBLE else max(first, aim.floor)
        law_row = row_at(law, end)
        mean = total_at(law, law_row, min(end, law[law_row + END]))
        rounding = end * (values[ORDER - 1] - first) / width + 4.0 * mean * abs(counts[TRIAL])
        noise = EPSILON * rounding + chance_noise(p, end)
        tolerance = (1e-12 * size * max(1e-3 * aim.earliest / end, 1.0) + 200.0 * noise) / lifetime
    return tolerance


@per_asset
def extend_renewal(p: Model, aim: Aim, law: Array, counts: Array, sums: Array, pieces: Array, until: float) -> int:
    """Extends the table of m, and that of the law with it, as far as `until` or a little beyond."""
    mean = least_mean(p, aim.earliest)
    status = 0
    for _ in range(1000000):
        start = frontier(counts)
        if status != 0 or start >= until:
            break
        kink = next_kink(p, start)
        end = trial_end(counts, min(kink, 2.0 * until))
        if aim.by_density:  # noqa: SIM108 (a select may evaluate both sides)
            status = tabulate_density(p, law, end, aim.floor)
        else:
            status = tabulate_survival(p, law, end, mean)
        if status != 0:
            break
        tolerance = collocate(p, aim, law, counts, end, pieces)
        if settle(counts, end, tail(counts), tolerance, kink):
            compress(counts)
            status = (FULL if is_full(counts) else 0) if isfinite(tail(counts)) else UNDETERMINED
        else:
            cut_at(counts, end, sharpest_kink(sums, start, end))
        stuck = counts[max(last_row(counts) - CROWD * ROW, HEADER) + START] > (1.0 - 1e-9) * start
        status = UNDETERMINED if counts[WORK] > MOST_WORK or stuck else status
    return status
