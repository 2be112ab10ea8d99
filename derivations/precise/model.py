"""A problem at given parameter values, in mpmath."""

from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from mpmath import mp

from wearout.derivations import abstract
from wearout.derivations.abstract import t
from wearout.derivations.laws import Law
from wearout.derivations.precise.functions import Evaluator, number
from wearout.derivations.precise.running import NoValue, Real, RealFunction
from wearout.derivations.problem import Problem

_ROUGH_DIGITS = 20
_FARTHEST_OCTAVE = 1024


@lru_cache(maxsize=256)
def concrete(law: Law | None, expr: sp.Expr) -> sp.Expr:
    return law.concrete(expr) if law else expr


class Model:
    """It belongs to the precision at which it was made."""

    def __init__(self, problem: Problem, values: Mapping[sp.Symbol, sp.Expr]) -> None:
        self.problem, self.exact = problem, values
        self.values = {symbol: number(value) for symbol, value in values.items()}

    def function(self, expr: sp.Expr) -> RealFunction:
        """An expression in t, in which the abstract functions stand for those derived from the law."""
        return self.evaluator.function(concrete(self.problem.law, expr), t)

    @cached_property
    def evaluator(self) -> Evaluator:
        return Evaluator(self.values, self.scale, self.kinks, self._counts())

    @cached_property
    def scale(self) -> Real:
        return self.time_of_wear(0.7) or mp.one

    @cached_property
    def kinks(self) -> list[Real]:
        law = self.problem.law
        formulas = [self.problem.objective, *([law.formula] if law else [])]
        return sorted({kink for formula in formulas for kink in Evaluator(self.values, self.scale).kinks(formula, t)})

    @cached_property
    def _rough_wear(self) -> RealFunction | None:
        if self.problem.law is None:
            return None
        return Evaluator(self.values).function(self.problem.law.cumulative_hazard, t)

    def time_of_wear(self, wear: float) -> Real | None:
        """Roughly when the cumulative hazard reaches `wear`, if it does."""
        cumulative = self._rough_wear
        if cumulative is None:
            return None

        def measure(octave: Real) -> Real:
            try:
                return cumulative(2**octave)
            except NoValue:
                return mp.inf

        with mp.workdps(_ROUGH_DIGITS):
            near = mp.zero
            side = 1 if measure(near) < wear else -1
            far = mp.mpf(side)
            while (measure(far) < wear) == (side > 0):
                near, far = far, 2 * far
                if abs(far) > _FARTHEST_OCTAVE:
                    return None
            early, late = sorted((near, far))
            for _ in range(50):
                middle = (early + late) / 2
                reached = measure(middle)
                if abs(reached - wear) < wear / 8:
                    return 2**middle
                early, late = (middle, late) if reached < wear else (early, middle)
            return 2**early

    def _counts(self) -> dict[Any, Callable[..., Real]]:
        if not self.problem.objective.has(abstract.M, abstract.m, abstract.Downtime):
            return {}
        from wearout.derivations.counting import precise

        law, values = self.problem.law, {symbol.name: value for symbol, value in self.exact.items()}
        assert law is not None
        renewal = lru_cache(lambda time: precise.renewal(law, values, time))
        downtime = lru_cache(lambda time, tau: precise.downtime(law, values, time, tau))
        return {
            abstract.M: lambda time: renewal(time)[0],
            abstract.m: lambda time: renewal(time)[1],
            abstract.Downtime: lambda time, tau: downtime(time, tau)[0],
            abstract.UnderRepair: lambda time, tau: downtime(time, tau)[1],
        }
