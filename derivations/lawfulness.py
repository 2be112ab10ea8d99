"""Faults that keep a formula from being a lifetime law whatever its parameters are. Kernels find the others."""

import sympy as sp

from wearout.derivations.abstract import t, u
from wearout.derivations.asymptotics import limit_at_infinity, limit_at_zero
from wearout.derivations.errors import InputError
from wearout.derivations.integrals import closed_total
from wearout.derivations.laws import Law
from wearout.derivations.pieces import pieces

_STARTS = {"cumulative_hazard": ("cumulative hazard", 0), "survival": ("survival function", 1), "cdf": ("cdf", 0)}
_TOLERANCE = 1e-9


def check_lawful(law: Law) -> None:
    found = pieces(law.formula) or []
    first = [piece.formula for piece in found if piece.low == 0]
    last = [piece.formula for piece in found if piece.high == sp.oo]
    if law.given in _STARTS and len(first) == 1:
        name, wanted = _STARTS[law.given]
        if _differs(start := limit_at_zero(first[0]), wanted):
            raise InputError(f"the {name} must be {wanted} at t = 0, and it is {_shown(start)}.")
    if law.given in ("hazard", "pdf") and len(first) == 1 and _stays_up(limit_at_zero(t * first[0])):
        raise InputError(f"the {law.given}'s integral is infinite at t = 0. It must grow more slowly than 1/t there.")
    if law.given == "pdf":
        diverges = len(last) == 1 and _stays_up(limit_at_infinity(t * last[0]))
        total = sp.oo if diverges else closed_total(law.formula.xreplace({t: u}))
        if _differs(total, 1):
            raise InputError(
                f"the pdf must integrate to 1 over t from 0 to oo, and it integrates to {_shown(total)}. "
                "Check its factor, and bound its support with Piecewise."
            )


def _differs(value: sp.Expr | None, wanted: int) -> bool:
    return value is not None and value.is_number and value.is_extended_real and bool(abs(value - wanted) > _TOLERANCE)


def _stays_up(limit: sp.Expr | None) -> bool:
    return limit is not None and bool(limit.is_extended_positive)


def _shown(value: sp.Expr) -> str:
    return f"{float(value):.10g}"
