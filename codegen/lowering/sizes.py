"""Running error analysis: the size of a formula is what its rounding error is proportional to.

Without cancellation the size is the magnitude. Kernels compare the two to know which digits they can trust.
"""

import sympy as sp

from wearout.codegen.lowering.primitives import Erfc, Largest, Log1p, Magnitude, Named, named
from wearout.derivations.abstract import t


class Sizes:
    """`deep` also follows errors through the arguments of functions. `given` holds sizes known beforehand."""

    def __init__(self, varying: set[sp.Symbol], deep: bool, given: dict[sp.Expr, sp.Expr] | None = None) -> None:
        self._varying = varying
        self._deep = deep
        self._known = dict(given or {})

    def __call__(self, formula: sp.Expr) -> sp.Expr:
        if formula not in self._known:
            self._known[formula] = self._size(formula) if formula.free_symbols & self._varying else _plain(formula)
        return self._known[formula]

    def may_cancel(self, formula: sp.Expr) -> bool:
        return bool(self(formula) != _plain(formula))

    def _size(self, formula: sp.Expr) -> sp.Expr:
        if isinstance(formula, Named):
            label, value = formula.args
            return named(f"{label}_size", self(value)) if self.may_cancel(value) else _plain(formula)
        if isinstance(formula, sp.Piecewise):
            if not any(self.may_cancel(value) for value, _ in formula.args):
                return _plain(formula)
            return sp.Piecewise(*((self(value), case) for value, case in formula.args))
        if formula.is_Add:
            one_sign = all(term.is_nonnegative for term in formula.args) or all(
                one.is_nonpositive for one in formula.args
            )
            if one_sign and not any(map(self.may_cancel, formula.args)) or _is_offset(formula):
                return _plain(formula)
            return sp.Add(*map(self, formula.args))
        if formula.is_Mul and any(map(self.may_cancel, formula.args)):
            return sp.Mul(*map(self, formula.args))
        if formula.is_Pow and self.may_cancel(formula.base) and formula.exp.is_Number:
            return Magnitude(formula.base) ** (formula.exp - 1) * self(formula.base)
        if isinstance(formula, Largest) and formula.args[1:] == (0,):
            return self(formula.args[0])
        if isinstance(formula, sp.Max | sp.Min | sp.Abs) and any(map(self.may_cancel, formula.args)):
            return Largest(*map(self, formula.args), 0)
        if isinstance(formula, sp.log) and formula.args[0].has(sp.Add):
            return Magnitude(formula) + self(formula.args[0]) / Magnitude(formula.args[0])
        if isinstance(formula, Log1p) and self.may_cancel(formula.args[0]):
            return Magnitude(formula) + self(formula.args[0]) / (1 + formula.args[0])
        return self._through_argument(formula) if self._deep else _plain(formula)

    def _through_argument(self, formula: sp.Expr) -> sp.Expr:
        # The rounding of k*t is that of a slightly other t, which moves a root no further.
        if isinstance(formula, sp.exp) and formula.exp.has(sp.Add, sp.Function):
            size = formula * (1 - Largest(-self(formula.exp), -(sp.Integer(10) ** 30)))
            # The largest of several exponents, less itself, is exactly 0.
            scaled = any(isinstance(-term, Largest) for term in sp.Add.make_args(formula.exp))
            return sp.Piecewise((size, formula.exp < 0), (formula, True)) if scaled else size
        if isinstance(formula, Erfc):
            return formula * (1 + 2 * Largest(formula.args[0], 0) * self(formula.args[0]))
        if isinstance(formula, sp.sin | sp.cos):
            return Magnitude(formula) + self(formula.args[0])
        return _plain(formula)


def _plain(formula: sp.Expr) -> sp.Expr:
    if formula is sp.nan or formula.is_nonnegative:
        return formula
    return _plain(-formula) if formula.as_coeff_Mul()[0].is_extended_negative else Magnitude(formula)


def _is_offset(total: sp.Expr) -> bool:
    """Whether this is t - c, which is exact where it cancels."""
    return total.as_independent(t, as_Add=True)[1] in (t, -t)
