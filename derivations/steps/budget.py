"""Processor time for the parts that a derivation can do without."""

import time
from collections.abc import Callable
from typing import TypeVar

import sympy as sp

from wearout.derivations.problem import Problem
from wearout.derivations.timebox import OutOfTime, within

T = TypeVar("T")

CATALOGUE_SECONDS = 8.5
OWN_MODEL_SECONDS = 22.0
SEARCH_SHARE = 0.85
"""For the closed form of the optimum."""
_ASIDE_SHARE = 0.25


class Budget:
    def __init__(self, problem: Problem) -> None:
        spec = problem.spec
        is_catalogue_pair = spec.kind == "law" and not (spec.policy_text or spec.fixed or spec.assume or spec.optional)
        self._seconds = CATALOGUE_SECONDS if is_catalogue_pair else OWN_MODEL_SECONDS
        self._deadline = time.thread_time() + self._seconds

    def attempt(self, function: Callable[[], T], share: float = _ASIDE_SHARE) -> T | None:
        """None if it runs out of time, or if SymPy fails, as it does in many ways on unusual formulas."""
        try:
            return within(min(share * self._seconds, self._deadline - time.thread_time()), function)
        except (OutOfTime, ArithmeticError, TypeError, ValueError, RuntimeError, sp.PolynomialError):
            return None
