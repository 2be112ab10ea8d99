"""Proofs that an expression has a sign."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product

import sympy as sp

from wearout.derivations.abstract import H, r
from wearout.derivations.claims.expressions import BINDERS, KINKS, Slope, by_name, derivative, gap_of, linear_parts
from wearout.derivations.claims.proof.algebra import Fractions, is_zero, most_terms, powers
from wearout.derivations.claims.proof.attempts import NoProof
from wearout.derivations.claims.proof.calculus import limit, worked_out
from wearout.derivations.formulas import substitute

Signs = frozenset[int]
"""The signs that a value may have."""

ANY, POSITIVE, NONNEGATIVE = frozenset((-1, 0, 1)), frozenset((1,)), frozenset((0, 1))
_SLOPES = {"increasing": 1, "nondecreasing": 1, "decreasing": -1, "nonincreasing": -1, "constant": 0}
_STRICT = ("increasing", "decreasing")
_SMOOTH = (sp.exp, sp.log, sp.sin, sp.cos, sp.atan, sp.sinh, sp.cosh, sp.tanh, sp.erf, sp.erfc, H, r)
_LARGEST_FOR_SLOPE = 60
_MOST_TERMS = 1000


def with_slacks(expr: sp.Expr, assumptions: Sequence[sp.Basic]) -> sp.Expr:
    """The expression in new symbols whose signs say what the assumptions do. It covers the same points, or more."""
    pending = [(gap_of(a), a.rel_op in "<>") for a in assumptions if a.is_Relational and a.rel_op not in ("==", "!=")]
    for count in range(len(pending)):
        gap, is_strict = pending[count]
        if gap.is_positive or not (found := _slack(gap, is_strict, count)):
            continue
        expr = substitute(expr, found)
        pending = [(substitute(each, found), strict) for each, strict in pending]
    return expr


def _slack(gap: sp.Expr, is_strict: bool, count: int) -> dict[sp.Basic, sp.Basic]:
    lines = [(s, *line) for s in by_name(gap.free_symbols) if (line := linear_parts(gap, s)) and line[0].is_nonzero]
    options = []
    for symbol, slope, intercept in lines:
        facts = {"positive" if is_strict else "nonnegative": True}
        if symbol.is_integer and abs(slope) == 1 and intercept.is_integer:
            facts["integer"] = True
        slack, edge = sp.Symbol(f"slack.{count}", **facts), -intercept / slope
        value = edge + slack / slope
        keeps_domain = value.is_positive if symbol.is_positive else value.is_nonnegative or not symbol.is_nonnegative
        if not keeps_domain and slope.is_negative and symbol.is_positive and edge.is_positive and not symbol.is_integer:
            options.append((1, symbol, edge / (1 + slack)))
        else:
            options.append((0 if keeps_domain else 2, symbol, value))
    return {symbol: value for _, symbol, value in sorted(options, key=lambda option: option[0])[:1]}


@dataclass
class _Allowance:
    """How many more operations the derivatives of one search may hold in all."""

    left: int = 250


@dataclass(frozen=True)
class SignProver:
    trend: str
    is_slope: bool = False
    """Whether the expression is a derivative, which may vanish at single points and still give a strict rise."""
    allowance: _Allowance = field(default_factory=_Allowance)

    def signs(self, expr: sp.Expr, depth: int) -> Signs:
        """`depth` is how many derivatives may be taken."""
        if is_zero(expr):
            return frozenset((0,))
        fractions = Fractions()
        top, bottom = fractions.parts(expr)
        known = {symbol: self._with_sign(part, symbol) for part, symbol in fractions.symbols.items()}
        result = POSITIVE
        for base, n in powers(top) + [(base, -n) for base, n in powers(bottom)]:
            signs = _evident(base.xreplace(known))
            is_even = n.is_Integer and n.is_even
            if signs == ANY and depth and not is_even:
                signs = self._by_slope(fractions.restored(base), depth)
            signs = frozenset(abs(s) if is_even or not n.is_Integer else s for s in signs if s or n > 0)
            result = frozenset(a * b for a, b in product(result, signs))
        return result

    def _with_sign(self, part: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
        """A stand-in for the part that carries what the law says of its sign."""
        positive, weak = sp.Symbol(symbol.name, positive=True), sp.Symbol(symbol.name, nonnegative=True)
        if isinstance(part, Slope) and part.args[1] == 1 and part.args[0].is_positive and self.trend in _SLOPES:
            return _SLOPES[self.trend] * (positive if self.is_slope and self.trend in _STRICT else weak)
        if self._is_positive_in_law(part):
            return positive
        if isinstance(part, sp.exp) and part.exp.is_nonnegative:
            grows = part.exp.is_positive or self._is_positive_in_law(part.exp)
            return 1 + (positive if grows else weak)
        if isinstance(part, sp.Integral) and part.function.is_positive and part.limits[0][1] == 0:
            end = part.limits[0][2]
            return positive if end.is_extended_positive else weak if end.is_nonnegative else symbol
        if isinstance(part, sp.log) and len(side := _evident(sp.together(part.args[0] - 1))) == 1:
            return min(side) * positive
        return symbol

    def _is_positive_in_law(self, part: sp.Expr) -> bool:
        """Under a trend that is not strict, the hazard may be 0 for a while."""
        return isinstance(part, H | r) and bool(part.args[0].is_positive) and self.trend in (*_STRICT, "constant")

    def _by_slope(self, expr: sp.Expr, depth: int) -> Signs:
        """A function that starts with a sign, or at zero, and moves away from zero has that sign."""
        if sp.count_ops(expr) > _LARGEST_FOR_SLOPE or expr.has(Slope, *KINKS) or not is_continuous(expr):
            return ANY
        times = {each.args[0] for each in expr.atoms(H, r)} & expr.free_symbols
        for x in by_name(times or expr.free_symbols)[:3]:
            if not x.is_nonnegative or x.is_integer:
                continue
            # Dividing by the survival, or not, can be what makes the slope simple.
            for scaled in dict.fromkeys(
                [expr, *(sp.expand(expr / each) for each in expr.atoms(sp.exp) if each.has(x))]
            ):
                with suppress(NoProof):
                    slope = self._slope_signs(scaled, x, depth - 1)
                    if len(slope - {0}) > 1:
                        continue
                    start = limit(scaled, x, sp.S.Zero, "+")
                    rise = slope if x.is_positive else slope | {0}
                    if not start.is_infinite and (total := _added(self.signs(start, 0), rise)) != ANY:
                        return total
        return ANY

    def _slope_signs(self, expr: sp.Expr, x: sp.Symbol, depth: int) -> Signs:
        if self.allowance.left < 0:
            raise NoProof
        slope = worked_out(derivative(expr, x))
        self.allowance.left -= sp.count_ops(slope)
        return replace(self, is_slope=True).signs(slope, depth)


def is_continuous(expr: sp.Expr) -> bool:
    """Whether it plainly is, for all values that its symbols may have."""
    bases = [each.base for each in expr.atoms(sp.Pow) if not (each.exp.is_Integer and each.exp > 0)]
    bases += [each.args[0] for each in expr.atoms(sp.log)]
    calls = expr.atoms(sp.Function, *BINDERS)
    is_known = all(isinstance(c, _SMOOTH) or isinstance(c, sp.Integral) and c.function.is_positive for c in calls)
    return is_known and all(_evident(sp.together(base)) == POSITIVE for base in bases)


def _added(first: Signs, second: Signs) -> Signs:
    pairs = list(product(first, second))
    return ANY if any(a * b < 0 for a, b in pairs) else frozenset(a or b for a, b in pairs)


def _evident(expr: sp.Expr) -> Signs:
    """From the signs of the terms, or for a polynomial in one symbol from its real roots."""
    if most_terms(expr) > _MOST_TERMS:
        return ANY
    for form in (expr, sp.expand(expr)):
        facts = (
            (form.is_positive, {1}),
            (form.is_negative, {-1}),
            (form.is_nonnegative, {0, 1}),
            (form.is_nonpositive, {-1, 0}),
        )
        if signs := next((signs for holds, signs in facts if holds), None):
            return frozenset(signs)
    if len(expr.free_symbols) == 1:
        (x,) = expr.free_symbols
        polynomial = expr.as_poly(x)
        is_rational = polynomial is not None and polynomial.domain in (sp.ZZ, sp.QQ)
        if is_rational and not polynomial.count_roots(0 if x.is_nonnegative else None):
            return frozenset((int(sp.sign(polynomial.eval(0))),))
    return ANY
