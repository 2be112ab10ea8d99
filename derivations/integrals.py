"""Integrals from 0 to t and from t to oo in closed form, piece by piece. None where none was found."""

from functools import lru_cache

import sympy as sp

from wearout.derivations.abstract import t, u
from wearout.derivations.antiderivatives import antiderivative
from wearout.derivations.asymptotics import limit_at_infinity, limit_at_zero
from wearout.derivations.pieces import Piece, as_piecewise, in_sequence, pieces

Known = tuple[sp.Expr, ...]


@lru_cache(maxsize=256)
def closed_integral(integrand: sp.Expr, known: Known = ()) -> sp.Expr | None:
    """The integral over u from 0 to t. `known` holds expressions that are not negative."""
    return _integral(integrand.xreplace({u: t}), known, upward=False)


@lru_cache(maxsize=256)
def closed_tail(integrand: sp.Expr, known: Known = ()) -> sp.Expr | None:
    """The integral over u from t to oo."""
    return _integral(integrand.xreplace({u: t}), known, upward=True)


def closed_total(integrand: sp.Expr, known: Known = ()) -> sp.Expr | None:
    """The integral over u from 0 to oo."""
    found = _antiderivatives(integrand.xreplace({u: t}), known)
    wholes = [None] if found is None else [_whole(piece) for piece in found]
    return None if None in wholes else _collected(sp.Add(*wholes))


def _antiderivatives(formula: sp.Expr, known: Known) -> list[Piece] | None:
    found = pieces(formula, known)
    primitives = [None] if found is None else [antiderivative(piece.formula) for piece in found]
    if found is None or None in primitives:
        return None
    return [piece._replace(formula=primitive) for piece, primitive in zip(found, primitives, strict=True)]


def _integral(formula: sp.Expr, known: Known, upward: bool) -> sp.Expr | None:
    if formula.is_Add and as_piecewise(formula).has(sp.Piecewise) and not upward:
        terms = [_integral(term, known, upward) for term in formula.args]
        return None if None in terms else sp.Add(*terms)
    found = _antiderivatives(formula, known)
    if found is None:
        return None
    ends = [_at(piece.formula, piece.high if upward else piece.low) for piece in found]
    if None in ends:
        return None
    sign = -1 if upward else 1
    partials = [_collected(sign * (piece.formula - end)) for piece, end in zip(found, ends, strict=True)]
    if not in_sequence(found):
        return sp.Add(*(_clipped(piece, partial, upward) for piece, partial in zip(found, partials, strict=True)))
    branches, passed = [], sp.S.Zero
    order = -1 if upward else 1
    for piece, partial in list(zip(found, partials, strict=True))[::order]:
        branches.append((passed + partial, t < piece.high))
        if len(branches) < len(found):
            whole = _whole(piece)
            if whole is None:
                return None
            passed = _collected(passed + whole)
    return sp.Piecewise(*branches[::order])


def _clipped(piece: Piece, partial: sp.Expr, upward: bool) -> sp.Expr:
    """The share of a piece that may be empty, or lie on either side of t."""
    if upward:
        start = sp.Max(t, piece.low)
        return sp.Piecewise((partial.xreplace({t: start}), start < piece.high), (0, True))
    stop = sp.Min(t, piece.high)
    return sp.Piecewise((partial.xreplace({t: stop}), stop > piece.low), (0, True))


def _whole(piece: Piece) -> sp.Expr | None:
    low, high = _at(piece.formula, piece.low), _at(piece.formula, piece.high)
    if low is None or high is None:
        return None
    return high - low if in_sequence([piece]) else sp.Piecewise((high - low, piece.low < piece.high), (0, True))


def _at(primitive: sp.Expr, time: sp.Expr) -> sp.Expr | None:
    """An antiderivative at an end of its range, for those parameters with which the integral converges."""
    if time not in (0, sp.oo):
        value = primitive.subs(t, time)
        value = value.replace(lambda node: node.is_Pow and node.base == 0, lambda node: sp.S.Zero)
    else:
        # A closed form divides by a parameter that may be 0, if at all, so that case shows as 0/0 and not here.
        strict = {one: sp.Dummy(positive=True) for one in primitive.free_symbols - {t} if one.is_nonnegative}
        value = (limit_at_zero if time == 0 else limit_at_infinity)(primitive.xreplace(strict))
        value = None if value is None else value.xreplace({dummy: one for one, dummy in strict.items()})
        if value is not None and time == 0:
            value = value.replace(sp.Piecewise, _convergent_branch)
    return None if value is None or value.has(sp.nan, sp.zoo) or value.is_infinite else value


def _convergent_branch(*branches: tuple[sp.Expr, sp.Basic]) -> sp.Expr:
    # The limit of c*t**p at 0 has three cases, and the integral exists in one alone.
    diverges = any(value.has(sp.oo, -sp.oo) for value, _ in branches)
    return sp.S.Zero if diverges else sp.Piecewise(*branches)


def _collected(expression: sp.Expr) -> sp.Expr:
    if expression.is_polynomial(t) and expression.is_rational_function() and sp.count_ops(expression) < 40:
        return min(expression, sp.factor(expression), key=sp.count_ops)
    return sp.factor_terms(expression) if sp.count_ops(expression) < 12 else expression
