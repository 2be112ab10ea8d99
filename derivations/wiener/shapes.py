"""Proofs of a formula's shape, from the signs of its parameters alone. None means that no proof was found."""

from itertools import pairwise
from typing import NamedTuple

import sympy as sp

RISING_FUNCTIONS = (sp.exp, sp.log, sp.atan, sp.tanh, sp.sinh, sp.erf)
CORNERS = (sp.Piecewise, sp.Abs, sp.Max, sp.Min)


class Piece(NamedTuple):
    """A smooth formula and the interval on which it holds."""

    formula: sp.Expr
    low: sp.Expr
    high: sp.Expr


def pieces(formula: sp.Expr, x: sp.Symbol) -> list[Piece] | None:
    """The formula's smooth pieces from left to right, where its corners can be found and put in order."""
    start = sp.S.Zero if x.is_positive else -sp.oo
    folded = sp.piecewise_fold(
        formula.replace(lambda e: isinstance(e, CORNERS) and e.has(x), lambda e: e.rewrite(sp.Piecewise))
    )
    corners = set()
    for relation in folded.atoms(sp.Rel):
        if relation.has(x):
            gap = (relation.lhs - relation.rhs).as_poly(x)
            if gap is None or gap.degree() != 1:
                return None
            corners.add(-gap.nth(0) / gap.nth(1))
    try:
        edges = [start, *sorted(corner for corner in corners if corner > start), sp.oo]
    except TypeError:
        return None
    found = []
    for low, high in pairwise(edges):
        inside = (low + high) / 2 if low.is_finite and high.is_finite else low + 1 if low.is_finite else high - 1
        truth = {e: e.func(sp.factor((e.lhs - e.rhs).subs(x, inside)), 0) for e in folded.atoms(sp.Rel) if e.has(x)}
        piece = folded.xreplace(truth)
        if any(e.has(x) for e in piece.atoms(*CORNERS)):
            return None
        found.append(Piece(piece, low, high))
    return found


def sign(value: sp.Expr) -> int | None:
    """1 where the value is never negative, -1 where it is never positive."""
    forms = [lambda e: e, sp.factor_terms]
    # Factoring reads exp(n x) as a polynomial of degree n.
    numbers = {n for e in value.atoms(sp.exp, sp.Pow) for n in sp.expand(e.exp).atoms(sp.Rational)}
    if all(abs(n.p) * n.q <= 100 for n in numbers):
        forms += [sp.factor, sp.expand, lambda e: sp.factor(e.rewrite(sp.exp))]
    for form in forms:
        rewritten = form(value)
        if rewritten.is_nonnegative or rewritten.is_nonpositive:
            return 1 if rewritten.is_nonnegative else -1
    for wave in sorted(value.atoms(sp.sin, sp.cos), key=str)[:1]:
        if value.is_polynomial(wave) and sp.degree(value, wave) == 1:
            ends = [value.subs(wave, end) for end in (-1, 1)]
            return _agreed([0 if end == 0 else sign(end) for end in ends])
    if len(value.free_symbols) == 1 and value.is_polynomial():
        (x,) = value.free_symbols
        polynomial = sp.Poly(value, x)
        if x.is_positive and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
            crossings = [root for root, count in polynomial.real_roots(multiple=False) if count % 2 and root > 0]
            return None if crossings else int(sp.sign(polynomial.LC()))
    return None


def trend(formula: sp.Expr, x: sp.Symbol) -> int | None:
    """1 where the formula never falls on x > 0, -1 where it never rises, and 0 for a constant."""
    if not formula.has(x):
        return 0
    return _trend_of_parts(formula, x) or _trend_of_pieces(formula, x)


def is_convex(formula: sp.Expr, x: sp.Symbol) -> bool:
    """Whether the formula is proved convex on x > 0."""
    factor, rest = formula.as_independent(x, as_Add=False)
    if not formula.has(x):
        return True
    if factor != 1 and factor.is_positive:
        return is_convex(rest, x)
    if isinstance(formula, (sp.Add, sp.Max, sp.exp)) and all(is_convex(part, x) for part in formula.args):
        return True
    if isinstance(formula, sp.Abs):
        return is_convex(formula.args[0], x) and is_convex(-formula.args[0], x)
    return _is_smooth(formula, x) and sign(formula.diff(x, 2)) == 1


def _is_smooth(formula: sp.Expr, x: sp.Symbol) -> bool:
    """Whether the formula has no corner and no pole, so that its derivative tells its shape."""
    divisors = [e.base for e in formula.atoms(sp.Pow) if e.base.has(x) and not e.exp.is_positive]
    divisors += [e.args[0] for e in formula.atoms(sp.log, sp.gamma) if e.has(x)]
    return not any(e.has(x) for e in formula.atoms(*CORNERS, sp.tan)) and all(e.is_nonzero for e in divisors)


def _agreed(trends: list[int | None]) -> int | None:
    directions = set(trends) - {0}
    return directions.pop() if len(directions) == 1 else None


def _trend_of_parts(formula: sp.Expr, x: sp.Symbol) -> int | None:
    if formula == x:
        return 1
    if isinstance(formula, (sp.Add, sp.Max, sp.Min, *RISING_FUNCTIONS)):
        return _agreed([trend(part, x) for part in formula.args])
    if isinstance(formula, sp.Mul):
        factor, rest = formula.as_independent(x, as_Add=False)
        if factor != 1:
            return _times(sign(factor), trend(rest, x))
        return _agreed([trend(part, x) if sign(part) == 1 else None for part in formula.args])
    if isinstance(formula, sp.Pow) and not formula.exp.has(x):
        base, exponent = formula.args
        # An odd power rises everywhere, and a fractional one wherever it is real.
        if exponent.is_positive and (exponent.is_odd or exponent.is_integer is False or sign(base) == 1):
            return trend(base, x)
    return None


def _times(first: int | None, second: int | None) -> int | None:
    return None if first is None or second is None else first * second


def _trend_of_pieces(formula: sp.Expr, x: sp.Symbol) -> int | None:
    if _is_smooth(formula, x):
        slope = formula.diff(x)
        # A slope keeps its sign if it moves away from 0.
        return sign(slope) or _agreed([sign(slope.diff(x)), 0 if slope.subs(x, 0) == 0 else sign(slope.subs(x, 0))])
    parts = pieces(formula, x)
    if parts is None or parts[0].formula == formula:
        return None
    # Each piece is stretched over all of x > 0.
    trends = [
        trend(piece.subs(x, low + x if high == sp.oo else high - (high - low) * sp.exp(-x)), x) or trend(piece, x)
        for piece, low, high in parts
    ]
    jumps = [sp.expand((right.formula - left.formula).subs(x, left.high)) for left, right in pairwise(parts)]
    return _agreed(trends + [sign(jump) for jump in jumps if jump != 0])
