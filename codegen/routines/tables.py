"""A function of time as one polynomial on each of a row of panels, which grows to the right with error control.

A table is one array: a header, and then a row for each panel. To extend it, ask `trial_end` for a panel, put the
polynomial's Legendre coefficients at TRIAL, and let `settle` keep or refuse it. On a panel, z runs from -1 to 1.
"""

from math import exp, inf, log, pow

from wearout.codegen.language import Array, each, per_asset

ORDER = 16
"""Coefficients of a polynomial, and nodes of the rule."""
NODES = (
    -0.9887186220549766,
    -0.941035402704115,
    -0.8571740937696823,
    -0.7403379488928179,
    -0.5950144898997919,
    -0.42678782748494587,
    -0.24212262270604393,
    -0.04811538307353028,
    0.14777832181337175,
    0.33803039005991975,
    0.5153294780626855,
    0.6728619212112202,
    0.8045734013587561,
    0.9054008198116666,
    0.9714610905263484,
    1.0,
)
"""Radau's rule. It is exact for a product of two of the polynomials, and collocation at its nodes is stable."""
WEIGHTS = (
    0.02889713901681433,
    0.06618950861013644,
    0.10099567962178391,
    0.13192569993306813,
    0.157786921804202,
    0.1775847927527395,
    0.1905582942553551,
    0.19620878823903168,
    0.19431908971156783,
    0.18496178148866535,
    0.16849639784992249,
    0.14555554522020225,
    0.11702035310386005,
    0.08398528144496518,
    0.04770222694768572,
    0.0078125,
)
EPSILON = 1.1e-16
NARROWEST = 6e-14
"""A panel this narrow, relative to its end, is kept whatever its error: its nodes can hardly be told apart."""
SHORTEST = 1e-280
"""The same for the first panel, in units of time."""
FULL = 3
"""The status of a table that has run out of rows. The caller starts again with GROWTH times as many."""
FIRST_CAPACITY = 256
GROWTH = 6
MOST_GROWTHS = 3

# The header.
COUNT = 0
CAPACITY = 1
WISH = 2
CUT = 3
ORIGIN = 4
COMPLETE = 5
WORK = 6
FAULT_TIME = 7
TRIAL = 8
LEGENDRE = TRIAL + ORDER
MONOMIALS = LEGENDRE + ORDER * ORDER
HEADER = MONOMIALS + ORDER * ORDER

# A row. TOTAL is the integral up to START, and POWERS are the coefficients of the powers of z.
START = 0
END = 1
TOTAL = 2
ERROR = 3
POWERS = 4
PREFIX = POWERS + ORDER
ROW = PREFIX + ORDER


@per_asset
def open_table(table: Array, capacity: int, width: float) -> None:
    """Prepares an array of HEADER + capacity * ROW zeros. `width` is the first panel to try."""
    table[CAPACITY] = capacity
    table[WISH] = width
    table[CUT] = inf
    # Legendre's polynomials by their recurrence: their values at the nodes, and their powers of z.
    for j in each(0, ORDER):
        table[LEGENDRE + j] = 1.0
        table[LEGENDRE + ORDER + j] = NODES[j]
    table[MONOMIALS] = 1.0
    table[MONOMIALS + ORDER + 1] = 1.0
    for k in range(2, ORDER):
        for j in each(0, ORDER):
            at = LEGENDRE + k * ORDER + j
            table[at] = ((2 * k - 1) * NODES[j] * table[at - ORDER] - (k - 1) * table[at - 2 * ORDER]) / k
            at = MONOMIALS + k * ORDER + j
            table[at] = ((2 * k - 1) * table[at - ORDER - 1] * min(j, 1) - (k - 1) * table[at - 2 * ORDER]) / k


def polynomial(table: Array, row: int, z: float) -> float:
    """The function on one panel."""
    value = table[row + POWERS + ORDER - 1]
    for k in range(ORDER - 2, -1, -1):
        value = value * z + table[row + POWERS + k]
    return value


def value_at(table: Array, row: int, t: float) -> float:
    return polynomial(table, row, 2.0 * (t - table[row + START]) / (table[row + END] - table[row + START]) - 1.0)


def total_at(table: Array, row: int, t: float) -> float:
    """The integral of the function from 0 to a time in this panel."""
    passed = t - table[row + START]
    z = 2.0 * passed / (table[row + END] - table[row + START]) - 1.0
    # Synthetic division of the antiderivative by z + 1 gives the mean over [-1, z].
    quotient = 0.0
    mean = 0.0
    for k in range(ORDER - 1, -1, -1):
        quotient = table[row + POWERS + k] / (k + 1) - quotient
        mean = mean * z + quotient
    return table[row + TOTAL] + passed * mean


def row_at(table: Array, t: float) -> int:
    """The first row that ends at or after t, or else the last."""
    low = 0
    high = int(table[COUNT]) - 1
    for _ in range(20):
        if low >= high:
            break
        middle = (low + high) // 2
        before = table[HEADER + middle * ROW + END] < t
        low = middle + 1 if before else low
        high = high if before else middle
    return HEADER + low * ROW


@per_asset
def last_row(table: Array) -> int:
    return HEADER + (int(table[COUNT]) - 1) * ROW


@per_asset
def frontier(table: Array) -> float:
    """Where the table ends."""
    return table[last_row(table) + END] if table[COUNT] > 0.0 else 0.0


@per_asset
def grand_total(table: Array) -> float:
    """The integral up to the frontier. It waits in the next row."""
    return table[last_row(table) + ROW + TOTAL]


@per_asset
def is_full(table: Array) -> bool:
    return table[COUNT] + 1.0 >= table[CAPACITY]


@per_asset
def trial_end(table: Array, kink: float) -> float:
    """The end of the next panel to try, which does not pass `kink`."""
    start = frontier(table)
    limit = min(kink, table[CUT])
    width = max(table[WISH], max(0.5 * NARROWEST * start, SHORTEST))
    return limit if limit <= start + 1.1 * width else start + width


@per_asset
def interpolate(table: Array, values: Array) -> None:
    """Makes the trial polynomial the one that takes these values at the nodes."""
    for k in each(0, ORDER):
        moment = sum(WEIGHTS[j] * values[j] * table[LEGENDRE + k * ORDER + j] for j in range(ORDER))
        table[TRIAL + k] = (k + 0.5) * moment


@per_asset
def tail(table: Array) -> float:
    """The trial polynomial's last coefficients, which bound its error."""
    return abs(table[TRIAL + ORDER - 2]) + abs(table[TRIAL + ORDER - 1])


@per_asset
def error_from(table: Array, first: float) -> float:
    """The trial polynomial's error, given the true value at the panel's start, where there is no node."""
    reached = sum(table[TRIAL + 2 * k] - table[TRIAL + 2 * k + 1] for k in range(ORDER // 2))
    return max(tail(table), 0.25 * abs(reached - first))


@per_asset
def spare_width(table: Array, tolerance: float) -> float:
    """How much wider the trial panel could have been, judged by the degree that it really needed."""
    degree = ORDER
    for k in range(ORDER - 1, 0, -1):
        if abs(table[TRIAL + k]) > tolerance:
            break
        degree = k
    decades = log(max((abs(table[TRIAL]) + abs(table[TRIAL + 1])) / tolerance, 1e3))
    return min(exp(decades * (1.0 / degree - 1.0 / (ORDER - 2.5))), 4.0)


@per_asset
def settle(table: Array, end: float, error: float, tolerance: float, kink: float) -> bool:
    """Keeps the trial panel if its error allows, and chooses the next width. `kink` is where it had to stop."""
    start = frontier(table)
    width = end - start
    kept = error <= tolerance or width <= max(NARROWEST * end, 2.0 * SHORTEST)
    if kept:
        row = last_row(table) + ROW
        table[row + START] = start
        table[row + END] = end
        table[row + ERROR] = error
        table[row + ROW + TOTAL] = table[row + TOTAL] + width * table[TRIAL]
        for j in each(0, ORDER):
            table[row + POWERS + j] = sum(table[TRIAL + k] * table[MONOMIALS + k * ORDER + j] for k in range(ORDER))
        table[COUNT] += 1.0
        growth = spare_width(table, max(tolerance, SHORTEST)) if error <= tolerance else 2.0
        if end >= min(kink, table[CUT]):
            table[WISH] = max(table[WISH], width * growth)
            table[ORIGIN] = end
        elif start > table[ORIGIN] and 4.0 * width > start - table[ORIGIN]:
            # Panels that leave a singular point widen with their distance from it.
            table[WISH] = width * min(growth * min((end - table[ORIGIN]) / (start - table[ORIGIN]), 2.0), 6.0)
        else:
            table[WISH] = width * growth
    else:
        shrinkage = 0.8 * pow(tolerance / error, 1.0 / 12.0)
        table[WISH] = width * (min(shrinkage, 0.7) if shrinkage > 0.1 else 0.1)
    table[CUT] = inf
    return kept


@per_asset
def cut_at(table: Array, end: float, suspect: float) -> None:
    """After a refusal of the panel up to `end`: if a kink is suspected inside it, the next trial ends there."""
    if suspect < end:
        table[CUT] = suspect
        table[WISH] = end - frontier(table)
