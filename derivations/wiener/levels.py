"""Where a formula in W first reaches a level, on either side of its start at W = 0."""

import random
from collections.abc import Iterator
from typing import NamedTuple

import mpmath as mp
import sympy as sp

from wearout.derivations.abstract import t
from wearout.derivations.errors import InputError, UndeterminedError
from wearout.derivations.wiener.shapes import is_convex, pieces, sign, trend

_w = sp.Dummy("w", positive=True)


class Levels(NamedTuple):
    """The formula stays below `level` while -depth < W < height. As t > 0 grows, they cover every level."""

    level: sp.Expr
    depth: sp.Expr
    height: sp.Expr


def exit_levels(formula: sp.Expr, W: sp.Symbol) -> Levels:
    """The interval that W must leave for the formula to reach a level."""
    above, below = formula.subs(W, _w), formula.subs(W, -_w)
    if trend(above, _w) in (0, -1):
        raise InputError("the cost never grows as W drifts upwards, so no limit is sure to be reached")
    height = _recovery(above) + t
    level = above.subs(_w, height)
    start = above.subs(_w, 0)
    if _is_unreal(below):
        return Levels(level, sp.oo, height)
    if start.has(sp.zoo, sp.nan) or below.subs(_w, 0) != start:
        raise UndeterminedError("the cost is not continuous at W = 0, where the process starts")
    if trend(below, _w) in (0, -1) or sign(below - start) == -1:
        return Levels(level, sp.oo, height)
    if below == above or sp.expand((below - above).rewrite(sp.exp)) == 0:
        return Levels(level, height, height)
    # With either shape, a level above the start is crossed once, so any positive solution is the first.
    if trend(below, _w) == 1 or is_convex(below, _w):
        for depth in _solutions(below, level, -height):
            if _solves(below, depth, level) and _past_corners(below, depth) and _past_corners(above, height):
                return Levels(level, depth, height)
    raise UndeterminedError("could not establish where the cost reaches its limit for W < 0")


def _is_unreal(side: sp.Expr) -> bool:
    """Whether the formula has no real value on this side, as with sqrt(W). There it reaches no level."""
    fractional = any(e.base.is_negative and e.exp.is_integer is False for e in side.atoms(sp.Pow))
    return (fractional or side.has(sp.I)) and not side.has(sp.Piecewise, sp.Abs)


def _past_corners(side: sp.Expr, distance: sp.Expr) -> bool:
    """Whether one smooth piece serves every level. If not, a root that passes its check may fail further out."""
    parts = pieces(side, _w)
    return parts is not None and (len(parts) == 1 or sign(distance.subs(t, 0) - parts[-1].low) == 1)


def _recovery(side: sp.Expr) -> sp.Expr:
    """The W >= 0 up to which the cost is not above its start, and from which it rises."""
    if trend(side, _w) == 1:
        return sp.S.Zero
    if is_convex(side, _w):
        start = side.subs(_w, 0)
        for root in _solutions(side, start, sp.S.Zero):
            if root.is_positive and _solves(side, root, start):
                return root
    raise UndeterminedError("could not establish that the cost rises with W, or dips once and then rises")


def _solutions(side: sp.Expr, level: sp.Expr, known: sp.Expr) -> Iterator[sp.Expr]:
    """Candidates for the w at which `side` equals `level`. Dividing out a known root lowers the degree."""
    for inner in sorted(side.atoms(sp.Add), key=str):
        slope = inner.diff(_w)
        if slope != 0 and not slope.has(_w):
            # The formula may be symmetric about the zero of this part.
            yield sp.expand(-2 * inner.subs(_w, 0) / slope - known)
    parts = pieces(side, _w)
    smooth = parts[-1].formula if parts else side
    y, y_known = sp.Dummy(positive=True), sp.Dummy(positive=True)
    exponential = sp.expand(smooth.rewrite(sp.exp))
    rate = sp.gcd_list([e.args[0].diff(_w) for e in exponential.atoms(sp.exp) if e.has(_w)] or [sp.S.One])
    changes = [(smooth, y, known)]
    if not rate.has(_w):
        changes.append((exponential, sp.log(y) / rate, sp.exp(rate * known)))
    for form, w, at_known in changes:
        in_y = form.subs(_w, w)
        if in_y.is_rational_function(y):
            quotient = sp.numer(sp.cancel((in_y - in_y.subs(y, y_known)) / (y - y_known)))
            if 0 < sp.degree(quotient, y) <= 2:
                yield from (w.subs(y, root.subs(y_known, at_known)) for root in sp.roots(quotient, y))
    if smooth.is_polynomial(_w) and len(sp.Poly(smooth, _w).terms()) > 3:
        return
    target, anywhere = sp.Dummy(real=True), sp.Dummy()
    try:
        roots = sp.solve(smooth.subs(_w, anywhere) - target, anywhere, check=False, cubics=False, quartics=False)
    except NotImplementedError:
        return
    for root in roots:
        # Kernels work in real numbers.
        if not root.has(sp.I):
            yield root.subs(target, level)
            yield root.replace(sp.LambertW, lambda z, *_: sp.LambertW(z, -1)).subs(target, level)


def _solves(side: sp.Expr, root: sp.Expr, level: sp.Expr) -> bool:
    """Whether the root is real, positive and right, at points spread over the parameters' ranges."""
    symbols = sorted((side.free_symbols | level.free_symbols) - {_w}, key=str)
    functions = [sp.lambdify(symbols, e, "mpmath", dummify=True) for e in (root, level)]
    side_at = sp.lambdify([_w, *symbols], side, "mpmath", dummify=True)
    draw = random.Random(0)
    with mp.workdps(120):
        for _ in range(60):
            values = [
                mp.mpf(30 ** draw.uniform(-1, 1)) * (1 if s.is_nonnegative else draw.choice((-1, 1))) for s in symbols
            ]
            try:
                w, wanted = (mp.mpmathify(function(*values)) for function in functions)
                if not (isinstance(w, mp.mpf) and w > 0 and mp.almosteq(side_at(w, *values), wanted, 1e-30)):
                    return False
            except (ArithmeticError, ValueError):
                return False
    return True
