"""Sums, products, powers and exponentials on mpmath's bare tuples.

They are most of every integrand, and making an mpf object of each intermediate result would double their cost.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import sympy as sp
from mpmath import libmp, mp

Bare: TypeAlias = Any
BareFunction: TypeAlias = Callable[[Bare, int], Bare]
"""Of a number and the bits to work with."""

OPERATIONS = (sp.Add, sp.Mul, sp.Pow, sp.exp)
HUGE_BITS = 4096
"""exp(x) counts as 0 or infinite once x itself has this many bits: even its exponent would be slow to find."""
_LARGE_POWER_BITS = 32
_NEAREST = libmp.round_nearest


def bare(value: Any) -> Bare:
    """A TypeError if the value is not a real number."""
    return (value if type(value) is mp.mpf else mp.mpf(value))._mpf_


def operation(expr: sp.Expr, parts: list[BareFunction]) -> BareFunction:
    """One of OPERATIONS, from the functions for its arguments."""
    if isinstance(expr, sp.Add):
        return lambda x, bits: libmp.mpf_sum([part(x, bits) for part in parts], bits, _NEAREST)
    first, *others = parts
    if isinstance(expr, sp.exp):
        return remembering(lambda x, bits: _exp(first(x, bits), bits))
    if isinstance(expr, sp.Pow):
        (exponent,) = others
        return remembering(lambda x, bits: _power(first(x, bits), exponent(x, bits), bits))
    if expr.args[0] == -1 and len(expr.args) == 2:
        # Unrounded, so that end - t finds the distance to the end of a life.
        return lambda x, bits: libmp.mpf_neg(others[0](x, bits))

    def product(x: Bare, bits: int) -> Bare:
        result = first(x, bits)
        for part in others:
            result = libmp.mpf_mul(result, part(x, bits), bits, _NEAREST)
        return result

    return product


def remembering(function: BareFunction) -> BareFunction:
    """A part that a formula repeats is worked out once."""
    last: tuple[Bare, int, Bare] = (None, 0, None)

    def remembered(x: Bare, bits: int) -> Bare:
        nonlocal last
        if x is not last[0] or bits != last[1]:
            last = (x, bits, function(x, bits))
        return last[2]

    return remembered


def _exp(x: Bare, bits: int) -> Bare:
    negative, mantissa, exponent, length = x
    if mantissa and exponent + length > HUGE_BITS:
        return libmp.fzero if negative else libmp.finf
    return libmp.mpf_exp(x, bits, _NEAREST)


def _power(base: Bare, power: Bare, bits: int) -> Bare:
    negative, mantissa, exponent, length = power
    if base == libmp.fzero and negative:
        return libmp.finf
    if mantissa and exponent + length > _LARGE_POWER_BITS and libmp.mpf_sign(base) > 0:
        return _exp(libmp.mpf_mul(power, libmp.mpf_log(base, bits + 10)), bits)
    return libmp.mpf_pow(base, power, bits, _NEAREST)
