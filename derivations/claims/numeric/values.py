"""Numbers that know their error: exact fractions for as long as possible, then mpmath's intervals.

Rounding can widen an interval but never move it off the true value. So a difference whose interval leaves out zero is
a real difference, however small, and cancellation or overflow cannot pass for one.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Protocol

from mpmath import libmp as lib
from mpmath.libmp import libmpi

Raw = tuple[int, int, int, int]
"""An mpmath float in its low-level form, which is several times quicker than an mpf."""
Box = tuple[Raw, Raw]
Value = Fraction | Box
Scope = dict[str, Value]

ZERO, ONE = Fraction(0), Fraction(1)
INFINITY: Box = (lib.finf, lib.finf)
LARGEST_LOGARITHM = 1e7
"""Past this, the float that `size` gives is too coarse to tell a slow decay from none."""
_LONGEST_FRACTION = 6000
_LARGEST_EXPONENT = 256


class NoValue(Exception):
    """The formula gave no number here."""


class Undefined(NoValue):
    """A division by zero, a pole, or a series without a sum."""


class NotReal(NoValue):
    """A root or logarithm of a negative number, or the like."""


class Unresolved(NoValue):
    """Rounding hides the value. More precision may show it."""


class TooHard(NoValue):
    """The value probably exists, but these methods do not reach it."""


class Lifetime(Protocol):
    """The law that stands in for an arbitrary one."""

    kinks: list[Value]

    def at(self, function: str, time: Value, meter: "Meter") -> Value: ...


@dataclass
class Meter:
    """The precision of an evaluation, and its cost in units that are the same on every machine."""

    bits: int = 128
    work: float = 0
    limit: float = math.inf
    careful: bool = False
    """Take other nodes and look further, to recheck a result."""
    many_scales: bool = False
    """Whether the numbers differ so much in size that a recheck should look at an integrand on every scale."""
    law: Lifetime | None = None
    depth: int = 0
    """How many integrals enclose the present one."""
    memory: dict[Any, Any] = field(default_factory=dict)
    """Integrals that are already known."""

    def spend(self, weight: float) -> None:
        self.work += weight * (1 + (self.bits / 500) ** 1.6)
        if self.work > self.limit:
            raise TooHard("the evaluation is too long")


Function = Callable[[Scope, Meter], Value]


def box(value: Value, bits: int) -> Box:
    if isinstance(value, tuple):
        return value
    top, bottom = value.numerator, value.denominator
    if bottom & (bottom - 1) == 0:
        exact = lib.from_man_exp(top, 1 - bottom.bit_length())
        return exact, exact
    return lib.from_rational(top, bottom, bits, "f"), lib.from_rational(top, bottom, bits, "c")


def _kept_short(value: Fraction, bits: int) -> Value:
    if value.numerator.bit_length() + value.denominator.bit_length() <= _LONGEST_FRACTION:
        return value
    rounded: Box = libmpi.mpi_pos(box(value, bits), bits)
    return rounded


def exact(value: Value) -> Fraction | None:
    """The value as a fraction, if it has no error."""
    if not isinstance(value, tuple):
        return value
    low, high = value
    return fraction(low) if low == high and is_finite(value) and abs(low[2]) < _LONGEST_FRACTION else None


def fraction(number: Raw) -> Fraction:
    if abs(number[2]) > 100 * _LONGEST_FRACTION:
        raise TooHard("the number is out of range")
    return Fraction(*map(int, lib.to_rational(number)))


def whole(value: Value) -> int | None:
    number = exact(value)
    return number.numerator if number is not None and number.denominator == 1 else None


def is_finite(value: Value) -> bool:
    return not isinstance(value, tuple) or (value[0][3] >= 0 and value[1][3] >= 0)


def infinite_sign(value: Value) -> int:
    """1 for infinity, -1 for minus infinity, else 0."""
    return 1 if value == INFINITY else -1 if value == (lib.fninf, lib.fninf) else 0


def sign(value: Value) -> int | None:
    """-1, 0 or 1, or None if the error hides it."""
    if not isinstance(value, tuple):
        return (value.numerator > 0) - (value.numerator < 0)
    low, high = lib.mpf_sign(value[0]), lib.mpf_sign(value[1])
    return int(low) if low == high and lib.fnan not in value else None


def sure_sign(value: Value) -> int:
    known = sign(value)
    if known is None:
        raise Unresolved
    return known


def middle(value: Value, bits: int = 64) -> Raw:
    low, high = box(value, bits)
    return low if low == high else lib.mpf_shift(lib.mpf_add(low, high, bits, "n"), -1)


def log2(number: Raw) -> float:
    """The logarithm of the magnitude, as a float, which has room for numbers far beyond a float's own range."""
    _, mantissa, exponent, length = number
    if not mantissa:
        return math.inf if length < 0 else -math.inf
    return math.log2(mantissa) + max(min(exponent, 10**300), -(10**300))


def size(value: Value) -> float:
    """log2 of the largest magnitude that the value may have."""
    return max(map(log2, box(value, 53)))


def error(value: Value) -> float:
    """log2 of the width."""
    if not isinstance(value, tuple) or value[0] == value[1]:
        return -math.inf
    return log2(lib.mpf_sub(value[1], value[0], 20, "c"))


def good_bits(value: Value) -> float:
    width = error(value)
    return math.inf if width == -math.inf else size(value) - width if width < math.inf else 0


def widened(value: Value, log_radius: float, bits: int) -> Box:
    low, high = box(value, bits)
    if log_radius == -math.inf:
        return low, high
    if not log_radius < 1e15:
        raise Unresolved
    # Far down, a float no longer holds the logarithm to the nearest whole number.
    radius = (0, 1, math.ceil(log_radius + abs(log_radius) * 1e-15), 1)
    return lib.mpf_sub(low, radius, bits, "f"), lib.mpf_add(high, radius, bits, "c")


def add(terms: Iterable[Value], bits: int) -> Value:
    rational: Value | None = None
    total: Box | None = None
    for term in terms:
        if not isinstance(term, tuple):
            rational = term + rational if isinstance(rational, Fraction) else term
            term = _kept_short(rational, bits)
            if term is rational:
                continue
            rational = None
        if total is None:
            total = box(term, bits)
        elif total[0][3] < 0 and infinite_sign(total) * infinite_sign(term) < 0:
            raise Unresolved
        else:
            total = libmpi.mpi_add(total, term, bits)
    if total is None:
        return rational or ZERO
    return libmpi.mpi_add(total, box(rational, bits), bits) if rational else total


def negated(value: Value) -> Value:
    return (lib.mpf_neg(value[1]), lib.mpf_neg(value[0])) if isinstance(value, tuple) else -value


def subtract(left: Value, right: Value, bits: int) -> Value:
    if infinite_sign(left) and left == right:
        return ZERO
    return add((left, negated(right)), bits)


def multiply(factors: Iterable[Value], bits: int) -> Value:
    rational: Fraction | None = None
    total: Box | None = None
    for factor in factors:
        if isinstance(factor, tuple):
            total = factor if total is None else libmpi.mpi_mul(total, factor, bits)
        else:
            rational = factor if rational is None else rational * factor
    if total is None:
        return ONE if rational is None else _kept_short(rational, bits)
    if rational is None:
        return total
    product: Box = libmpi.mpi_mul(total, box(rational, bits), bits)
    return product


def divide(top: Value, bottom: Value, bits: int) -> Value:
    return multiply((top, whole_power(bottom, -1, bits)), bits)


def absolute(value: Value, bits: int) -> Value:
    return libmpi.mpi_abs(value, bits) if isinstance(value, tuple) else abs(value)


def whole_power(base: Value, n: int, bits: int) -> Value:
    if n < 0 and sure_sign(base) == 0:
        raise Undefined("divides by zero")
    if not isinstance(base, tuple):
        if abs(n) * (base.numerator.bit_length() + base.denominator.bit_length() - 2) < _LONGEST_FRACTION:
            return base**n
        base = box(base, bits + n.bit_length())
    if n.bit_length() > 64 and sure_sign(base):
        magnitude = exp(multiply((log(absolute(base, 2 * bits), 2 * bits), Fraction(n)), 2 * bits), bits)
        return negated(magnitude) if n % 2 and sign(base) == -1 else magnitude
    result: Box = libmpi.mpi_pow_int(base, n, bits)
    return result


def power(base: Value, exponent: Value, bits: int) -> Value:
    if (n := whole(exponent)) is not None:
        return whole_power(base, n, bits)
    side = sign(base)
    if side == -1:
        if isinstance(exponent, tuple) and size(exponent) < bits and _holds_a_whole_number(exponent):
            raise Unresolved
        raise NotReal("takes a root of a negative number")
    if side == 0:
        if sure_sign(exponent) < 0:
            raise Undefined("divides by zero")
        return ZERO
    if side is None:
        low, high = box(base, bits)
        if low != lib.fzero or sign(exponent) != 1:
            raise Unresolved
        return lib.fzero, box(power((high, high), exponent, bits), bits)[1]
    if isinstance(exponent, Fraction) and exponent.denominator == 2:
        return whole_power(_square_root(base, bits), exponent.numerator, bits)
    return exp(multiply((log(base, bits + 20), exponent), bits + 20), bits)


def _holds_a_whole_number(value: Box) -> bool:
    return bool(lib.to_int(value[0], "c") <= lib.to_int(value[1], "f"))


def _square_root(value: Value, bits: int) -> Value:
    if isinstance(value, Fraction):
        root = Fraction(math.isqrt(value.numerator), math.isqrt(value.denominator))
        if root * root == value:
            return root
    result: Box = libmpi.mpi_sqrt(box(value, bits), bits)
    return result


def exp(value: Value, bits: int) -> Value:
    low, high = box(value, bits)
    if low == high == lib.fzero:
        return ONE
    return _exp_bound(low, bits, "f"), _exp_bound(high, bits, "c")


def _exp_bound(x: Raw, bits: int, rounding: str) -> Raw:
    """A bound on exp(x). Past a size that would take mpmath for ever, a loose one."""
    if x[1] and x[2] + x[3] > _LARGEST_EXPONENT:
        loose = ((0, 1, 1 << _LARGEST_EXPONENT, 1), lib.finf), (lib.fzero, (0, 1, -1 << _LARGEST_EXPONENT, 1))
        return loose[x[0]][rounding == "c"]
    bound: Raw = lib.mpf_exp(x, bits + 8, rounding)
    # mpmath rounds in the direction asked for, but from an approximation: leave room for that.
    return lib.mpf_perturb(bound, rounding == "f", bits, rounding) if bound[1] else bound


def log(value: Value, bits: int) -> Value:
    side = sure_sign(value)
    if side <= 0:
        raise NotReal("takes the logarithm of a negative number") if side else Undefined("takes the logarithm of zero")
    result: Box = libmpi.mpi_log(box(value, bits), bits)
    return result


def overlap(first: Value, second: Value, bits: int) -> bool:
    return sign(subtract(first, second, bits)) in (0, None)


def text(value: Value, digits: int) -> str:
    """The value as a decimal, with no more digits than are known."""
    if side := infinite_sign(value):
        return "oo" if side > 0 else "-oo"
    if sign(value) is None:
        return "0"
    digits = max(1, int(min(digits, good_bits(value) * 0.3)))
    rounded = lib.mpf_pos(middle(value, 4 * digits + 20), 4 * digits + 20, "n")
    written: str = lib.to_str(rounded, digits, min_fixed=-5, max_fixed=max(digits, 12))
    return written.replace(".0e", "e").removesuffix(".0")
