"""The page on which a derivation is written, and the names used on it."""

from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from wearout.derivations.problem import Problem


class Step(NamedTuple):
    section: str
    text: str
    formulas: tuple[sp.Basic, ...] = ()


def equal(left: sp.Expr, right: sp.Expr) -> sp.Basic:
    return sp.Eq(left, right, evaluate=False)


def compare(left: sp.Expr, operator: str, right: sp.Expr) -> sp.Basic:
    return sp.Rel(left, right, operator, evaluate=False)


class Sheet:
    def __init__(self, problem: Problem) -> None:
        self.steps: list[Step] = []
        self.section = ""
        self._taken = {one.name for one in problem.parameters} | {symbol.name for symbol, _ in problem.fixed}
        self.objective = sp.Function(self.name("C", "K"))
        self.optimum = self.symbol("t_opt")

    def name(self, *choices: str) -> str:
        """The first choice that is not a parameter's name."""
        name = next((one for one in choices if one not in self._taken), choices[0])
        while name in self._taken:
            name += "0"
        return name

    def symbol(self, *choices: str) -> sp.Symbol:
        return sp.Symbol(self.name(*choices), positive=True)

    def say(self, text: str, *formulas: sp.Basic) -> None:
        self.steps.append(Step(self.section, text, formulas))

    def copy(self, steps: Iterable[tuple[str, sp.Basic]]) -> None:
        for text, formula in steps:
            self.say(text, formula)
