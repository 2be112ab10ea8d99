"""What a kernel reports. A negative status comes with NaN for a value."""

from typing import NamedTuple

INTERIOR = 0
ZERO = 1
NEVER = 2
BAD_PARAMETER = -1
UNDETERMINED = -2
NEGATIVE_HAZARD = -3
BAD_START = -4
UNDEFINED = -5


class Answer(NamedTuple):
    """An optimum. Where the law is at fault, `optimum` holds the time at which that shows."""

    optimum: float
    value: float
    baseline: float
    status: int
    proved: bool


class Quantity(NamedTuple):
    """One number. Its status is 0 or negative."""

    value: float
    status: int


class Point(NamedTuple):
    """The objective at a chosen time, with the law there. `failures` and `length` are a cycle's means."""

    value: float
    hazard: float
    survival: float
    failures: float
    length: float
    status: int
