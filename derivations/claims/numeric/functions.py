"""The functions that a claim may use, on values with errors."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

import mpmath
from mpmath import libmp as lib
from mpmath.libmp import libmpi

from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.values import NotReal, TooHard, Undefined, Unresolved, Value

_context = mpmath.mp.clone()
_GUARD_BITS = 12
_MOST_BITS = 2600
_LARGEST_EXACT_FACTORIAL = 400


class Rule(NamedTuple):
    apply: Callable[[Sequence[Value], int], Value]
    weight: int


def _by_mpmath(name: str, largest: Sequence[float], args: Sequence[Value], bits: int) -> Value:
    """An mpmath function. Its error is twice what moving each argument across its own interval does."""
    boxes = [v.box(arg, bits) for arg in args]
    for each, bound in zip(boxes, largest, strict=False):
        if v.sign(each) is not None and v.good_bits(each) < 24 or v.sign(each) is None and v.error(each) > -24:
            raise Unresolved
        if bound < v.size(each) < math.inf:
            raise TooHard(f"an argument of {name} is too large")
    corner = [low for low, _ in boxes]
    try:
        value = _call(name, corner, bits)
    except (Undefined, NotReal):
        # It may be only the rounding that reaches outside the domain.
        _call(name, [high for _, high in boxes], bits)
        raise Unresolved from None
    if not v.is_finite((value, value)):
        return value, value
    radius = v.log2(value) - bits
    for index, (low, high) in enumerate(boxes):
        if low != high:
            try:
                moved = _call(name, [*corner[:index], high, *corner[index + 1 :]], bits)
            except (Undefined, NotReal):
                raise Unresolved from None
            radius = max(radius, v.log2(lib.mpf_sub(moved, value, 20)))
    return v.widened((value, value), radius + len(args), bits)


def _call(name: str, args: Sequence[v.Raw], bits: int) -> v.Raw:
    if bits > _MOST_BITS:
        raise TooHard(f"{name} would take too long at the precision that is needed")
    _context.prec = bits + _GUARD_BITS
    function = _RENAMED.get(name) or getattr(_context, name)
    try:
        result = function(*map(_context.make_mpf, args))
    except (ZeroDivisionError, ValueError) as error:
        if "pole" in str(error) or isinstance(error, ZeroDivisionError):
            raise Undefined(f"meets a pole of {name}") from None
        raise TooHard(f"mpmath has no value for {name} here") from None
    except (lib.NoConvergence, OverflowError, NotImplementedError, RecursionError):
        raise TooHard(f"mpmath has no value for {name} here") from None
    if result.imag:
        raise NotReal(f"takes {name} outside its real domain")
    if _context.isnan(result):
        raise TooHard(f"mpmath has no value for {name} here")
    raw: v.Raw = _context.mpf(result.real)._mpf_
    return raw


def _polygamma(order: Any, x: Any) -> Any:
    if not _context.isint(order) or order < 0:
        raise NotImplementedError
    return _context.psi(int(order), x)


_RENAMED: dict[str, Callable[..., Any]] = {
    "lowergamma": lambda a, x: _context.gammainc(a, 0, x),
    "uppergamma": lambda a, x: _context.gammainc(a, x),
    "erfcinv": lambda x: _context.erfinv(_context.fsub(1, x, exact=True)),
    "LambertW": lambda x, branch=0: _context.lambertw(x, int(branch)),
    "polygamma": _polygamma,
    "Ei": _context.ei,
}


def _special(name: str, weight: int, *largest: float) -> Rule:
    """`largest` is log2 of each argument's largest size, past which mpmath may not return."""
    return Rule(partial(_by_mpmath, name, largest), weight)


def _gamma(args: Sequence[Value], bits: int) -> Value:
    n = v.whole(args[0])
    if n is not None and 0 < n <= _LARGEST_EXACT_FACTORIAL:
        return Fraction(math.factorial(n - 1))
    return _by_mpmath("gamma", [200], args, bits)


def _factorial(args: Sequence[Value], bits: int) -> Value:
    return _gamma([v.add((args[0], v.ONE), bits)], bits)


def _binomial(args: Sequence[Value], bits: int) -> Value:
    n, k = map(v.whole, args)
    if k is not None and (k < 0 or n is not None and 0 <= n < k):
        return v.ZERO
    if n is not None and k is not None and 0 <= n <= 10 * _LARGEST_EXACT_FACTORIAL:
        return Fraction(math.comb(n, k))
    return _by_mpmath("binomial", [bits - 30, bits - 30], args, bits)


def _periodic(function: Callable[[v.Box, int], v.Box], args: Sequence[Value], bits: int) -> Value:
    if v.size(args[0]) > 4 * bits:
        return lib.fnone, lib.fone
    return function(v.box(args[0], bits), bits)


_sin, _cos = partial(_periodic, libmpi.mpi_sin), partial(_periodic, libmpi.mpi_cos)


def _tanh(args: Sequence[Value], bits: int) -> Value:
    if v.sign(args[0]) and min(map(v.log2, v.box(args[0], bits))) > math.log2(bits):
        return v.widened(Fraction(v.sure_sign(args[0])), -2 * bits, bits)
    return _by_mpmath("tanh", [60], args, bits)


def _rounded(direction: str, args: Sequence[Value], bits: int) -> Value:
    if isinstance(args[0], Fraction):
        return Fraction(math.floor(args[0]) if direction == "f" else math.ceil(args[0]))
    if v.size(args[0]) > bits:
        raise Unresolved
    low, high = (int(lib.to_int(end, direction)) for end in args[0])
    if low != high:
        raise Unresolved
    return Fraction(low)


def _extreme(direction: int, args: Sequence[Value], bits: int) -> Value:
    def better(first: Value, second: Value) -> Value:
        side = v.sign(v.subtract(first, second, bits))
        if side is not None:
            return first if side == direction else second
        low, high = (
            a if lib.mpf_cmp(a, b) == direction else b
            for a, b in zip(v.box(first, bits), v.box(second, bits), strict=True)
        )
        return low, high

    return reduce(better, args)


def _step(args: Sequence[Value], bits: int) -> Value:
    # Steps come from differentiating Min and Max, which have no derivative at the kink.
    side = v.sure_sign(args[0])
    if not side:
        raise TooHard("there is no derivative at a kink")
    return Fraction(side > 0)


def _spike(args: Sequence[Value], bits: int) -> Value:
    _step(args, bits)
    return v.ZERO


def _ratio(top: Callable[..., Value], bottom: Callable[..., Value]) -> Rule:
    return Rule(lambda args, bits: v.divide(top(args, bits), bottom(args, bits), bits), 40)


RULES: dict[str, Rule] = {
    "exp": Rule(lambda args, bits: v.exp(args[0], bits), 10),
    "log": Rule(lambda args, bits: v.log(args[0], bits), 10),
    "sin": Rule(_sin, 20),
    "cos": Rule(_cos, 20),
    "tan": _ratio(_sin, _cos),
    "cot": _ratio(_cos, _sin),
    "atan": Rule(lambda args, bits: libmpi.mpi_atan(v.box(args[0], bits), bits), 15),
    "tanh": Rule(_tanh, 25),
    "Abs": Rule(lambda args, bits: v.absolute(args[0], bits), 1),
    "sign": Rule(lambda args, bits: Fraction(v.sure_sign(args[0])), 1),
    "floor": Rule(partial(_rounded, "f"), 1),
    "ceiling": Rule(partial(_rounded, "c"), 1),
    "Min": Rule(partial(_extreme, -1), 3),
    "Max": Rule(partial(_extreme, 1), 3),
    "Heaviside": Rule(_step, 1),
    "DiracDelta": Rule(_spike, 1),
    "gamma": Rule(_gamma, 25),
    "factorial": Rule(_factorial, 8),
    "binomial": Rule(_binomial, 20),
    **{name: _special(name, 25, 200) for name in ("sinh", "cosh", "coth")},
    **{name: _special(name, 30, 1e6) for name in ("asin", "acos", "asinh", "acosh", "atanh")},
    **{name: _special(name, 60, 200) for name in ("erf", "erfc", "erfi", "Ei", "loggamma")},
    **{name: _special(name, 600, 2) for name in ("erfinv", "erfcinv")},
    **{name: _special(name, 250, 11, 200) for name in ("lowergamma", "uppergamma")},
    "expint": _special("expint", 400, 8, 200),
    "polygamma": _special("polygamma", 200, 8, 200),
    "zeta": _special("zeta", 200, 12, 30),
    "LambertW": _special("LambertW", 120, 1e6, 2),
}
