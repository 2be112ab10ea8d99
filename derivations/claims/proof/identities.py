"""Proofs that an expression is zero."""

import sympy as sp

from wearout.derivations.claims.expressions import BINDERS, LAW_FUNCTIONS
from wearout.derivations.claims.proof.algebra import is_zero
from wearout.derivations.claims.proof.attempts import attempt
from wearout.derivations.claims.proof.calculus import worked_out

_SYMPY_SECONDS = 4
_SYMPY_SIZE, _SYMPY_DEGREE = 60, 200


def is_identity(expr: sp.Expr) -> bool:
    """By this package's own rules."""
    return bool(attempt(lambda: is_zero(worked_out(expr))))


def sympy_finds_zero(expr: sp.Expr) -> bool:
    """By SymPy's integration, summation, limits and simplification, which are sometimes wrong."""
    if expr.has(*LAW_FUNCTIONS) or sp.count_ops(expr) > _SYMPY_SIZE or len(expr.atoms(*BINDERS)) > 3:
        return False
    # To SymPy, exp(1000*x) is a polynomial of that degree in exp(x).
    if any(abs(n.p) > _SYMPY_DEGREE for each in expr.atoms(sp.exp) for n in each.atoms(sp.Rational)):
        return False

    def run() -> bool:
        done = expr.doit()
        return not done.has(*BINDERS) and (is_identity(done) or bool(done.free_symbols) and sp.simplify(done) == 0)

    return bool(attempt(run, _SYMPY_SECONDS))
