"""Where a formula in t changes its form, and its smooth pieces in between."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from wearout.derivations.abstract import t

_MOST_CUTS = 8


class Piece(NamedTuple):
    """A smooth formula between two times. Where their order depends on the parameters, the span may be empty."""

    low: sp.Expr
    high: sp.Expr
    formula: sp.Expr


def as_piecewise(formula: sp.Expr) -> sp.Expr:
    """The same function, with each Min, Max and abs of t written as a Piecewise."""

    def unfold(node: sp.Expr) -> sp.Expr:
        first, *others = node.args
        if isinstance(node, sp.Abs):
            return sp.Piecewise((-first, first < 0), (first, True))
        rest = as_piecewise(node.func(*others))
        smaller, larger = (first, rest) if isinstance(node, sp.Min) else (rest, first)
        return sp.Piecewise((smaller, first < rest), (larger, True))

    return formula.replace(lambda node: isinstance(node, sp.Abs | sp.Min | sp.Max) and node.has(t), unfold)


def linear_root(expression: sp.Expr) -> sp.Expr | None:
    """The zero of a*t + b."""
    if not expression.has(t) or expression.has(sp.Piecewise) or not expression.is_polynomial(t):
        return None
    slope = expression.diff(t)
    return None if slope.has(t) or slope == 0 else sp.cancel(-expression.subs(t, 0) / slope)


def monomial(formula: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, p), if the formula is c * t**p."""
    power = sp.S.Zero
    for factor in sp.Mul.make_args(formula):
        if factor == t:
            power += 1
        elif factor.has(t):
            inner = monomial(factor.base) if factor.is_Pow and not factor.exp.has(t) else None
            if inner is None:
                return None
            power += inner[1] * factor.exp
    return formula.subs(t, 1), sp.expand(power)


def _power_root(expression: sp.Expr) -> sp.Expr | None:
    """The zero of a*t**p + b, where there may be a positive one."""
    constant, varying = expression.as_independent(t, as_Add=True)
    power = monomial(varying) if varying.has(t) else None
    if power is None or power[1] == 0 or (constant * power[0]).is_nonnegative:
        return None
    return sp.powdenest(sp.expand_power_base((-constant / power[0]) ** (1 / power[1])))


def kinks(formula: sp.Expr) -> tuple[sp.Expr, ...]:
    """Times at which the formula may jump, bend, blow up or peak sharply: the zeros of its simple parts."""
    formula = as_piecewise(formula)
    parts = [relation.lhs - relation.rhs for relation in formula.atoms(Relational)]
    parts += [power.base for power in formula.atoms(sp.Pow)]
    parts += [call.args[0] for call in formula.atoms(sp.log)]
    factors = {factor for part in parts for factor in sp.Mul.make_args(part)}
    roots = {_power_root(factor) if (root := linear_root(factor)) is None else root for factor in factors}
    times = (time for time in roots if time is not None and not time.is_nonpositive)
    return tuple(sorted(times, key=sp.default_sort_key))


def pieces(formula: sp.Expr, known: tuple[sp.Expr, ...] = ()) -> list[Piece] | None:
    """The formula cut at its kinks, or None where they cannot be located. `known` holds nonnegative expressions."""
    formula = as_piecewise(formula)
    switches = {relation for relation in formula.atoms(Relational) if relation.has(t)}
    if len(switches) > _MOST_CUTS:
        return None
    found = list(_cut(Piece(sp.S.Zero, sp.oo, formula), known))
    return None if any(piece.formula.has(Relational) and _switches(piece.formula) for piece in found) else found


def in_sequence(found: list[Piece]) -> bool:
    """Whether each piece is known to start where the one before it ends."""
    return not any(piece.low.has(sp.Max, sp.Min) or piece.high.has(sp.Max, sp.Min) for piece in found)


def _switches(formula: sp.Expr) -> list[Relational]:
    return sorted((relation for relation in formula.atoms(Relational) if relation.has(t)), key=sp.default_sort_key)


def _cut(piece: Piece, known: tuple[sp.Expr, ...]) -> Iterator[Piece]:
    def not_after(early: sp.Expr, late: sp.Expr) -> bool:
        return late == sp.oo or bool((late - early).is_nonnegative) or late - early in known

    for relation in _switches(piece.formula):
        difference = relation.lhs - relation.rhs
        cut = linear_root(difference)
        if cut is None:
            continue
        before, after = (relation.func(side * difference.diff(t), 0) for side in (-1, 1))
        if not not_after(cut, piece.low):
            high = cut if not_after(cut, piece.high) else piece.high
            high = high if not_after(high, cut) else sp.Min(high, cut)
            yield from _cut(Piece(piece.low, high, piece.formula.xreplace({relation: before})), known)
        if piece.high == sp.oo or not not_after(piece.high, cut):
            low = cut if not_after(piece.low, cut) else piece.low
            low = low if not_after(cut, low) else sp.Max(low, cut)
            yield from _cut(Piece(low, piece.high, piece.formula.xreplace({relation: after})), known)
        return
    yield piece
