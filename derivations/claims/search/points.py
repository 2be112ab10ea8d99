"""Points at which a claim is tested, and where along a line something special happens."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TypeAlias

import mpmath
import sympy as sp

from wearout.derivations.claims.expressions import BINDERS, KINK, KINKS, LAW_FUNCTIONS, linear_parts, spots
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.compiling import compiled
from wearout.derivations.claims.numeric.roots import zeros_on
from wearout.derivations.claims.numeric.values import Meter, Scope, Value
from wearout.derivations.claims.specimens import Family

Coordinate: TypeAlias = Fraction | sp.Expr
"""An exact number. It is irrational only where a claim singles such a number out."""

_HIGHEST_DEGREE = 12
_context = mpmath.mp.clone()


@dataclass(frozen=True)
class Point:
    values: dict[sp.Symbol, Coordinate]
    family: Family | None = None
    branch: int = 0
    """Which root to take, of an assumption that has several."""

    def moved(self, symbol: sp.Symbol, value: Coordinate) -> "Point":
        return replace(self, values=self.values | {symbol: value})

    def near(self, symbol: sp.Symbol) -> Fraction:
        """The coordinate as a fraction."""
        return as_fraction(self.values[symbol])

    def is_within(self, factor: int) -> bool:
        """Whether every coordinate is zero, or within this factor of 1 in size."""
        return all(x == 0 or Fraction(1, factor) <= abs(x) <= factor for x in map(self.near, self.values))

    @cached_property
    def is_modest(self) -> bool:
        return self.is_within(100)


def as_value(x: Coordinate, bits: int) -> Value:
    return x if isinstance(x, Fraction) else compiled(x)({}, Meter(bits))


def as_fraction(x: Coordinate) -> Fraction:
    return x if isinstance(x, Fraction) else v.fraction(v.middle(as_value(x, 400), 400))


def admits(symbol: sp.Symbol, x: Fraction) -> bool:
    """Whether the number is in the symbol's declared domain."""
    if symbol.is_integer and x.denominator != 1:
        return False
    return not (symbol.is_nonpositive if x > 0 else symbol.is_nonnegative if x < 0 else symbol.is_nonzero)


def significant(x: Fraction, digits: int) -> Fraction:
    """Rounded to so many decimal digits."""
    if not x:
        return x
    unit = Fraction(10) ** (math.floor(math.log10(abs(x.numerator)) - math.log10(x.denominator)) + 1 - digits)
    return round(x / unit) * unit


def identified(x: Fraction, bits: int) -> Coordinate:
    """The simple number, such as pi/2 or sqrt(2), that x is to so many bits; failing that, x."""
    if not x or not -100 < v.size(x) < 100:
        return x
    _context.prec = bits + 20
    number = _context.mpf(x.numerator) / x.denominator
    side = 1 if x > 0 else -1
    forms = [(number, sp.S), (number / _context.pi, lambda q: q * sp.pi), (number**2, lambda q: side * sp.sqrt(q))]
    if abs(x) < 20:
        forms += [(_context.exp(number), sp.log), (_context.log(abs(number)), lambda q: side * sp.exp(q))]
    for image, inverse in forms:
        close = v.fraction(image._mpf_)
        simple = close.limit_denominator(10**4)
        if simple and abs(simple) < 2 ** (bits // 4) and abs(close - simple) < abs(simple) / 2**bits:
            return simple if inverse is sp.S else inverse(sp.Rational(simple))
    return x


def zeros_along(expr: sp.Expr, symbol: sp.Symbol, scope: Scope, meter: Meter) -> list[Value]:
    """The values of the symbol at which the expression vanishes, with all else as in the scope."""
    scope = dict(scope)
    if parts := linear_numerator(expr, symbol):
        with suppress(v.NoValue):
            root = compiled(-parts[1] / parts[0])(scope, meter)
            return [root] if v.sign(root) == 0 or abs(v.size(root)) < 5000 else []
        return []

    function = compiled(expr)

    def curve(x: Fraction) -> Value:
        meter.spend(40)
        scope[symbol.name] = x
        return function(scope, meter)

    grid = set(_coarse_grid(bool(expr.has(*BINDERS))))
    turns = [zero for inner in _guides(expr, symbol) for zero in zeros_along(inner, symbol, scope, meter)]
    # Beside a pole or the end of a logarithm's domain, a zero can hide very close.
    offsets = (
        [v.ZERO]
        if is_polynomial(expr, symbol)
        else [v.ZERO, *(Fraction(side, 2**n) for side in (1, -1) for n in (6, 60))]
    )
    for turn in turns:
        x = v.exact(turn) or v.fraction(v.middle(turn, meter.bits))
        grid |= {x + (abs(x) or 1) * offset for offset in offsets}
    grid = {x for x in grid if not (symbol.is_nonnegative and x < 0 or symbol.is_nonpositive and x > 0)}
    return zeros_on(curve, sorted(grid), meter.bits)


def touches_along(expr: sp.Expr, symbol: sp.Symbol, scope: Scope, meter: Meter) -> list[Value]:
    """The zeros at which the expression keeps its sign, which `zeros_along` misses: turning points of no height."""
    if linear_numerator(expr, symbol) or expr.has(*BINDERS, *KINKS, *LAW_FUNCTIONS):
        return []
    found = []
    for turn in zeros_along(expr.diff(symbol), symbol, scope, meter):
        with suppress(v.NoValue):
            height = compiled(expr)(scope | {symbol.name: turn}, meter)
            if not v.sign(height) and v.size(height) < -meter.bits / 2:
                found.append(turn)
    return found


@lru_cache(maxsize=1024)
def linear_numerator(expr: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The slope and the intercept of the expression, or else of its numerator."""
    return linear_parts(expr, symbol) or linear_parts(expr.as_numer_denom()[0], symbol)


@lru_cache(maxsize=1024)
def _guides(expr: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    """Expressions whose zeros part those of this one, which a grid could miss if they lay close together."""
    if is_polynomial(expr, symbol):
        return [expr.diff(symbol)]
    inner = spots(expr, sums=True)
    return [each for each in inner if not each.has(KINK) and symbol in each.free_symbols and linear_parts(each, symbol)]


@lru_cache(maxsize=1024)
def is_polynomial(expr: sp.Expr, symbol: sp.Symbol) -> bool:
    return _degree(expr, symbol) <= _HIGHEST_DEGREE


def _degree(expr: sp.Expr, symbol: sp.Symbol) -> float:
    if symbol not in expr.free_symbols or expr == symbol:
        return int(expr == symbol)
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return _degree(expr.base, symbol) * int(expr.exp)
    degrees = [_degree(arg, symbol) for arg in expr.args] if expr.is_Add or expr.is_Mul else [math.inf]
    return sum(degrees) if expr.is_Mul else max(degrees)


def _coarse_grid(costly: bool) -> Iterator[Fraction]:
    powers = (-14, -7, -4, -2, -1, 0, 1, 2, 3, 4, 7, 14) if costly else (*range(-12, 13), -100, -40, -20, 20, 40, 100)
    sizes = [Fraction(2) ** n for n in powers] + ([] if costly else [Fraction(n, 2) for n in (3, 5, 6, 7, 10, 12, 14)])
    yield Fraction(0)
    for size in sizes:
        yield from (size, -size)
