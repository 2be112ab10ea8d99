"""Zeros of a function of one variable whose values have errors."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction

from mpmath import libmp as lib

from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.values import NoValue, Value

Curve = Callable[[Fraction], Value]


def rounded(x: Fraction, bits: int) -> Fraction:
    return v.fraction(v.middle(x, bits))


def zeros_on(f: Curve, grid: Iterable[Fraction], bits: int, most: int = 8) -> list[Value]:
    """The zeros that show as changes of sign along a rising grid. Poles and jumps are left out."""
    found: list[Value] = []
    last: tuple[Fraction, Value] | None = None
    for x in grid:
        try:
            y = f(x)
        except v.Undefined:
            continue
        except NoValue:
            last = None
            continue
        if v.sign(y) == 0:
            found.append(x)
            last = None
        elif v.sign(y) and v.is_finite(y):
            if last and v.sign(y) != v.sign(last[1]):
                with suppress(NoValue):
                    found.append(_refined(f, *last, x, y, bits))
            last = x, y
        if len(found) >= most:
            break
    return found


def _refined(f: Curve, a: Fraction, fa: Value, b: Fraction, fb: Value, bits: int) -> Value:
    """An interval around the change of sign, by secant steps that fall back on halving."""
    low_sign, start = v.sign(fa), max(v.size(fa), v.size(fb))
    recent = [(a, fa), (b, fb)]
    steps = [2 * (b - a)] * 2
    for _ in range(3 * bits):
        (x0, y0), (x1, y1) = recent[-2:]
        x = _secant(x0, y0, x1, y1, bits)
        resolution = max(abs(a), abs(b)) / 2 ** (bits - 4)
        if x is not None and abs(x - x1) < resolution:
            x = x1 + (resolution if x1 == a else -resolution)
        if x is None or not a < x < b or abs(x - x1) > steps[-2] / 2:
            x = rounded((a + b) / 2, bits)
        if b - a <= 2 * resolution:
            break
        y = f(x)
        if v.sign(y) == 0:
            return x
        if b - a < steps[0] / 2**10 and min(v.size(y), v.size(y1)) > start + 4:
            raise v.Undefined("changes sign at a pole")
        if v.sign(y) is None:
            a, b = _closed_in(f, a, x, b, resolution)
            recent.append((x, y))
            break
        a, b = (x, b) if v.sign(y) == low_sign else (a, x)
        steps.append(abs(x - x1))
        recent.append((x, y))
    if v.size(recent[-1][1]) > start - 16:
        raise v.Undefined("changes sign at a pole or a jump")
    simple = ((a + b) / 2).limit_denominator(2 ** (bits // 3))
    if a <= simple <= b and v.sign(f(simple)) == 0:
        return simple
    return v.box(a, bits)[0], v.box(b, bits)[1]


def _secant(x0: Fraction, y0: Value, x1: Fraction, y1: Value, bits: int) -> Fraction | None:
    first, second = v.middle(y0, bits), v.middle(y1, bits)
    rise = lib.mpf_sub(second, first, bits)
    if not rise[1] or not second[1] or abs(v.log2(second) - v.log2(rise)) > 10 * bits:
        return None
    return rounded(x1 - (x1 - x0) * v.fraction(lib.mpf_div(second, rise, bits)), bits)


def _closed_in(f: Curve, a: Fraction, x: Fraction, b: Fraction, step: Fraction) -> tuple[Fraction, Fraction]:
    """The nearest points on both sides of x at which the sign is certain."""
    while a < x - step and x + step < b:
        if {v.sign(f(x - step)), v.sign(f(x + step))} == {-1, 1}:
            return x - step, x + step
        step *= 256
    return a, b
