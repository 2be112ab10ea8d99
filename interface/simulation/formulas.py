"""A model's own formulas at given values, for the simulation to draw from. Nothing derived is used."""

from collections.abc import Callable, Mapping
from math import nan

import numpy as np
import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import t
from wearout.derivations.laws import Law
from wearout.derivations.precise.functions import Evaluator
from wearout.derivations.precise.running import NoValue
from wearout.simulation.lifetimes import LONGEST_LIFE, Floats, Lifetimes, tabulate


def lifetimes_of(law: Law, values: Mapping[str, float], horizon: float, ceiling: float = LONGEST_LIFE) -> Lifetimes:
    """The law's failure times up to `horizon`. Minimal repair needs a `ceiling` as high as its number of failures."""
    numbers = [float(number) for number in law.formula.atoms(sp.Number)]
    kinks = [precise_function(kink, t, values)(1.0) for kink in law.kinks]
    landmarks = [*values.values(), *numbers, *kinks]
    if law.given not in ("survival", "cdf"):
        return tabulate(law.given, precise_function(law.formula, t, values), horizon, ceiling, landmarks)

    survival = law.formula if law.given == "survival" else 1 - law.formula
    wear = -sp.log(sp.Max(survival, 0, evaluate=False), evaluate=False)
    quick, careful = (precise_function(wear, t, values, digits) for digits in (35, 400))
    # 1 - F loses its digits in the far tail, which only minimal repair visits.
    cancels = ceiling > LONGEST_LIFE and survival.as_coeff_Add()[0] != 0

    def cumulative_hazard(age: float) -> float:
        value = quick(age)
        return careful(age) if cancels and value > LONGEST_LIFE else value

    return tabulate("cumulative_hazard", cumulative_hazard, horizon, ceiling, landmarks)


def precise_function(
    formula: sp.Expr, variable: sp.Symbol, values: Mapping[str, float], digits: int = 25
) -> Callable[[float], float]:
    """The formula in mpmath, whose numbers do not overflow. It gives NaN where it has no real value."""
    with mp.workdps(digits):
        known = {symbol: mp.mpf(values[symbol.name]) for symbol in formula.free_symbols - {variable}}
        function = Evaluator(known).function(formula, variable)

    def evaluate(x: float) -> float:
        with mp.workdps(digits):
            try:
                return float(function(mp.mpf(x)))
            except NoValue:
                return nan

    return evaluate


def array_function(formula: sp.Expr, variable: sp.Symbol, values: Mapping[str, float]) -> Callable[[Floats], Floats]:
    """The formula on NumPy arrays. Every name is replaced first, so none of the user's text reaches the code."""
    symbols = sorted(formula.free_symbols - {variable}, key=str)
    if formula.has(sp.Integral, sp.Sum):
        return np.vectorize(precise_function(formula, variable, values))
    function = sp.lambdify([variable, *symbols], formula, ["scipy", "numpy"], dummify=True, docstring_limit=0)
    return lambda x: np.asarray(function(x, *(values[symbol.name] for symbol in symbols)), dtype=float)
