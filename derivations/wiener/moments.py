"""The mean of a formula in W at time t, when W is normal with mean mu t and variance sigma^2 t."""

from itertools import pairwise

import sympy as sp

from wearout.derivations.abstract import t
from wearout.derivations.errors import InputError, UndeterminedError
from wearout.derivations.wiener.shapes import Piece, pieces, sign


def mean_at_time(formula: sp.Expr, W: sp.Symbol, mu: sp.Expr, sigma: sp.Expr) -> sp.Expr:
    """In closed form for pieces of polynomials, exponentials and waves, and otherwise as an integral."""
    without_noise = formula.subs(W, mu * t)
    if sigma.is_zero:
        return without_noise
    parts = pieces(formula, W)
    _require_real(parts or [Piece(formula, -sp.oo, sp.oo)], W)
    means = [_partial_mean(piece, W, mu * t, sigma * sp.sqrt(t)) for piece in parts or []]
    if means and None not in means:
        total = sp.Add(*means)
        return total if len(means) == 1 else sp.Piecewise((total, sigma > 0), (without_noise, True))
    # The integral is later differentiated under its sign, which would miss a jump.
    if formula.has(sp.Piecewise) and not (parts and _is_continuous(parts, W)):
        raise UndeterminedError("could not find the mean of a cost that may jump: write it with Min, Max or abs")
    z = sp.Symbol("z" + "".join(s.name for s in formula.free_symbols if s.name == "z"), real=True)
    density = sp.exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi)
    return sp.Integral(formula.subs(W, mu * t + sigma * sp.sqrt(t) * z) * density, (z, -sp.oo, sp.oo))


def _is_continuous(parts: list[Piece], W: sp.Symbol) -> bool:
    return all(sp.expand((left.formula - right.formula).subs(W, left.high)) == 0 for left, right in pairwise(parts))


def _require_real(parts: list[Piece], W: sp.Symbol) -> None:
    """W takes every real value, so the mean exists only if the formula is real for all of them."""
    w = sp.Dummy(positive=True)
    for formula, low, high in parts:
        stretched = W if (low, high) == (-sp.oo, sp.oo) else high - w if low == -sp.oo else low + w
        powers = [e.args for e in formula.atoms(sp.Pow) if not e.exp.is_integer]
        for base, exponent in powers + [(e.args[0], sp.S.Half) for e in formula.atoms(sp.log)]:
            if base.has(W) and sign(base.subs(W, stretched)) != 1:
                error = InputError if exponent.is_number and base.diff(W).is_number else UndeterminedError
                raise error(f"the cost needs {base} >= 0, but W takes every value: write abs(W) or Max(W, 0) for W")


def _partial_mean(piece: Piece, W: sp.Symbol, mean: sp.Expr, spread: sp.Expr) -> sp.Expr | None:
    """The mean of a sum of terms c W^n exp(a W) over a piece: derivatives in a of the mean of exp(a W)."""
    a, centre, width = sp.Dummy(real=True), sp.Dummy(real=True), sp.Dummy(positive=True)

    def beyond(edge: sp.Expr, side: int) -> sp.Expr:
        return sp.erfc(side * (edge - centre - a * width**2) / (width * sp.sqrt(2))) / 2

    whole = (piece.low, piece.high) == (-sp.oo, sp.oo)
    share = 1 if whole else beyond(piece.high, -1) if piece.low == -sp.oo else beyond(piece.low, 1)
    if piece.low != -sp.oo and piece.high != sp.oo:
        share = beyond(piece.high, -1) - beyond(piece.low, -1)
    generating = sp.exp(a * centre + (a * width) ** 2 / 2) * share

    formula = piece.formula.rewrite([sp.sinh, sp.cosh, sp.sin, sp.cos], sp.exp)
    formula = formula.replace(lambda e: e.is_Pow and e.exp.has(W), lambda e: sp.exp(e.exp * sp.log(e.base)))
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(formula)):
        factor, rest = term.as_independent(W, as_Add=False)
        rate, order = sp.S.Zero, 0
        for part in sp.Mul.make_args(rest) if term.has(W) else ():
            base, exponent = part.as_base_exp()
            if base == W and exponent.is_Integer and exponent > 0:
                order = int(exponent)
            elif base == sp.E and not (exponent / W).has(W):
                rate += exponent / W
            else:
                return None
        if rate.has(sp.I) and not whole:
            return None
        total += factor * generating.diff(a, order).subs(a, rate)
    total = sp.re(sp.expand_complex(total)) if total.has(sp.I) else total
    total = total.xreplace({centre: mean, width: spread})
    return total.replace(sp.exp, lambda exponent: sp.exp(sp.collect(exponent, t)))
