"""`solve --digits`: an answer as decimal strings, in which every digit is right."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from mpmath import mp

from wearout.derivations.formulas import read_formula
from wearout.derivations.precise.polish import polish
from wearout.derivations.precise.running import Real
from wearout.derivations.problem import build_problem
from wearout.derivations.spec import Spec


def to_digits(
    spec: Spec, values: Mapping[str, Any], optimum: float, regime: str, digits: int
) -> tuple[str | None, ...]:
    """Optimum, value, baseline and saving, each None where it is not finite."""
    best = polish(build_problem(spec), exact_numbers(values), optimum, regime, digits)
    with mp.workdps(digits + 10):
        saving = best.gain / abs(best.baseline) if best.baseline else mp.nan
        return tuple(decimal(number, digits) for number in (best.optimum, best.value, best.baseline, saving))


def exact_numbers(values: Mapping[str, Any]) -> dict[str, sp.Expr]:
    """Each value exactly as it is written: the text "0.1" and the float 0.1 are both 1/10."""
    return {name: value if isinstance(value, sp.Basic) else read_formula(str(value)) for name, value in values.items()}


def decimal(number: Real, digits: int) -> str | None:
    if not mp.isfinite(number):
        return None
    text: str = mp.nstr(number, digits, strip_zeros=False, min_fixed=-5, max_fixed=digits + 1) if number else "0"
    return text.replace(".e", "e").removesuffix(".")
