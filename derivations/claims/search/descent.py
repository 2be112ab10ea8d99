"""Minimising the gap of an inequality, along one symbol and over all of them."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import sympy as sp

from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.roots import rounded
from wearout.derivations.claims.search.judge import Finding, Status
from wearout.derivations.claims.search.points import Point, identified, significant

Test = Callable[[Point], Finding]

_GOLDEN = Fraction(49, 128)
_TOUCHING_BITS = 170
_OUTSIDE = 1e6


def _height(finding: Finding) -> Fraction | None:
    if finding.status is Status.TIE or finding.status is Status.HOLDS and not v.sign(finding.gap):
        return v.ZERO
    if finding.status is not Status.HOLDS or not abs(v.size(finding.gap)) < 20_000:
        return None
    return v.fraction(v.middle(finding.gap, 200))


def dips(findings: Sequence[Finding]) -> list[int]:
    """The indices at which the gap, by itself or beside the terms, has a local minimum: the deepest first."""
    heights = list(map(_height, findings))
    found = []
    for index in range(1, len(findings) - 1):
        before, here, after = heights[index - 1 : index + 2]
        if before is None or here is None or after is None:
            continue
        margins = [each.margin for each in findings[index - 1 : index + 2]]
        if before > here <= after or margins[0] - 1e-9 > margins[1] <= margins[2]:
            found.append(index)
    return sorted(found, key=lambda index: findings[index].margin)


def descend_along(test: Test, symbol: sp.Symbol, bracket: Sequence[Finding], extra_bits: int) -> Finding | None:
    """Close in on the dip that three findings enclose. Returns the lowest one if the gap seems to vanish there."""
    left, best, right = bracket
    if not all(map(_height, bracket)):
        return best if _height(left) and _height(right) else None
    # Where the gap itself has no dip, its share of the terms has.
    is_plain = _height(best) == min(_height(each) or 0 for each in bracket)

    def level(finding: Finding) -> Fraction | None:
        height = _height(finding)
        return height if is_plain or not height else Fraction(2 ** max(finding.margin, -1000))

    start, resolution = max(level(left) or 0, level(right) or 0), 2 * _TOUCHING_BITS + extra_bits
    for step in range(120):
        a, x, b = (each.point.near(symbol) for each in (left, best, right))
        fa, fx, fb = (level(each) or v.ZERO for each in (left, best, right))
        if fx * 2 ** (_TOUCHING_BITS + extra_bits) <= start:
            exact = test(best.point.moved(symbol, identified(x, 60)))
            return exact if exact.status is Status.TIE else best
        if max(fa, fb) - fx < fx / 16:
            return None
        new = _next_place(a, x, b, fa - fx, fb - fx, step)
        new = Fraction(round(new)) if symbol.is_integer else rounded(new, resolution)
        if new in (a, x, b):
            free = [y for y in (x - 1, x + 1) if a < y < b] if symbol.is_integer else []
            if not free:
                return None
            new = free[0]
        found = test(best.point.moved(symbol, new))
        if (height := level(found)) is None:
            return None
        if height < fx:
            left, best, right = (left, found, best) if new < x else (best, found, right)
        else:
            left, right = (found, right) if new < x else (left, found)
    exact = test(best.point.moved(symbol, identified(best.point.near(symbol), 40)))
    return exact if exact.status is Status.TIE else best if (level(best) or 0) * 2**60 < start else None


def _next_place(a: Fraction, x: Fraction, b: Fraction, rise_a: Fraction, rise_b: Fraction, step: int) -> Fraction:
    """The vertex of the parabola, and every other time a step that pulls in the farther end."""
    far, near = (a - x, b - x) if x - a > b - x else (b - x, a - x)
    weight = (x - a) * rise_b + (b - x) * rise_a
    if step % 2 == 0 and weight:
        move = ((b - x) ** 2 * rise_a - (x - a) ** 2 * rise_b) / (2 * weight)
        if move:
            return x + move
    return x - 2 * near if step % 4 == 1 and abs(far) > 8 * abs(near) else x + far * _GOLDEN


def descend(test: Test, start: Finding, evaluations: int) -> Finding:
    """The finding of least margin on a simplex search over the continuous symbols."""
    from scipy.optimize import minimize

    symbols = [symbol for symbol in start.point.values if not symbol.is_integer and start.point.near(symbol)]
    best = start

    def margin(moves: Sequence[float]) -> float:
        nonlocal best
        if max(map(abs, moves)) > 30:
            return _OUTSIDE
        point = start.point
        for symbol, move in zip(symbols, moves, strict=True):
            x = point.near(symbol)
            is_signed = symbol.is_nonnegative or symbol.is_nonpositive
            point = point.moved(symbol, significant(x * Fraction(math.exp(move) if is_signed else 1 + move), 16))
        finding = test(point)
        best = min(best, finding, key=lambda each: each.margin)
        return min(finding.margin, _OUTSIDE)

    if symbols:
        simplex = [[0.5 * (row == column) for column in range(len(symbols))] for row in range(-1, len(symbols))]
        options = {"maxfev": evaluations, "initial_simplex": simplex, "xatol": 1e-12, "fatol": 1e-3}
        minimize(margin, simplex[0], method="Nelder-Mead", options=options)
    return best
