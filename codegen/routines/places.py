"""The state of a model at one time, for routines that walk along the time axis.

"Wear" is the cumulative hazard. A size is the sum of the terms' magnitudes, which sets the rounding error.
"""

from math import expm1, isfinite, log
from typing import NamedTuple

from wearout.codegen.language import hook
from wearout.codegen.routines.law import Model

ROUNDING = 2.220446049250313e-16


class Totals(NamedTuple):
    """The objective's integrals from 0, or their integrands."""

    first: float
    second: float
    third: float


class Reading(NamedTuple):
    """The minimised objective, and a condition with the sign of its slope."""

    value: float
    condition: float
    size: float


class Place(NamedTuple):
    time: float
    hazard: float
    hazard_size: float
    wear: float
    totals: Totals
    reading: Reading


@hook
def sized_hazard(p: Model, t: float) -> tuple[float, float]:
    raise NotImplementedError


@hook
def sized_wear(p: Model, t: float) -> tuple[float, float]:
    """In closed form, or NaN where there is none."""
    raise NotImplementedError


@hook
def integral_count(p: Model) -> int:
    raise NotImplementedError


@hook
def integrands(p: Model, t: float, rate: float, wear: float) -> Totals:
    raise NotImplementedError


@hook
def read(p: Model, t: float, rate: float, rate_size: float, wear: float, totals: Totals) -> Reading:
    raise NotImplementedError


def place_at(p: Model, t: float, wear: float, totals: Totals, ended: bool) -> Place:
    """`ended` says that t lies past the longest possible life, where the law's formulas mean nothing."""
    rate, size = sized_hazard(p, t)
    size = 0.0 if ended else (size if isfinite(size) else abs(rate))
    rate = 0.0 if ended else rate
    return Place(t, rate, size, wear, totals, read(p, t, rate, size, wear, totals))


def direction(reading: Reading) -> float:
    """1 where the objective rises, -1 where it falls, and 0 where rounding hides which."""
    noise = 8.0 * ROUNDING * reading.size
    return 1.0 if reading.condition > noise else (-1.0 if reading.condition < -noise else 0.0)


def with_jump(p: Model, t: float, wear: float, jump: float, totals: Totals) -> Totals:
    """The totals after the wear jumps at t: integrals against the density take up the mass."""
    failing = integrands(p, t, 1.0, wear)
    resting = integrands(p, t, 0.0, wear)
    # Rounding alone may set a huge wear far back.
    mass = -expm1(-max(jump, -1.0))
    return Totals(
        totals.first + mass * (failing.first - resting.first),
        totals.second + mass * (failing.second - resting.second),
        totals.third + mass * (failing.third - resting.third),
    )


def power_integral(t: float, at_t: float, at_half: float) -> float:
    """The integral from 0 to t of the power of time that takes these values at t and at t/2."""
    exponent = 1.0 + log(at_t / at_half) / log(2.0)
    return t * at_t / exponent if exponent > 0.0 and exponent < 1e4 else t * at_t


def early_place(p: Model, t: float) -> Place:
    """The place at a time so early that every function is a power of time up to there."""
    rate, _ = sized_hazard(p, t)
    half, _ = sized_hazard(p, 0.5 * t)
    known, size = sized_wear(p, t)
    wear = known if size < 32.0 * known else power_integral(t, rate, half)
    now = integrands(p, t, 0.0, wear)
    before = integrands(p, 0.5 * t, 0.0, wear)
    resting = Totals(
        power_integral(t, now.first, before.first),
        power_integral(t, now.second, before.second),
        power_integral(t, now.third, before.third),
    )
    return place_at(p, t, wear, with_jump(p, t, 0.0, wear, resting), False)
