"""Beichelt's policies, for a repair cost that is a formula in the Wiener process W."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from wearout.derivations.abstract import t
from wearout.derivations.errors import InputError, UndeterminedError
from wearout.derivations.formulas import read_formula
from wearout.derivations.timebox import OutOfTime, within
from wearout.derivations.wiener import passage
from wearout.derivations.wiener.levels import Levels, exit_levels
from wearout.derivations.wiener.moments import mean_at_time

W = sp.Symbol("W", real=True)
SECONDS = 8

Step = tuple[str, sp.Basic]


@dataclass(frozen=True)
class Process:
    """The repair cost rate ("cost_rate") or the total repair cost ("total_cost") as a formula in W."""

    kind: str
    formula: sp.Expr
    parameters: tuple[sp.Symbol, ...]

    @cached_property
    def levels(self) -> Levels:
        """Each level of the cost, with the interval that W must leave to reach it."""
        levels: Levels = _in_time(exit_levels, self.formula, W)
        return levels

    def cost_per_time(self, cost: sp.Expr, C: sp.Expr, length: sp.Expr) -> sp.Expr:
        """The long-run cost rate K, where the formula stands at `cost` when a cycle of this mean length ends."""
        return cost + C / length if self.kind == "cost_rate" else (cost + C) / length

    def steps(self, policy: str, mu: sp.Expr, sigma: sp.Expr) -> list[Step]:
        """The way from the formula to the objective of "cost-limit" or "economic-life", as captions and equations."""
        cost = sp.Function("Z" if self.kind == "cost_rate" else "A")
        steps = [("The cost, where W has drift mu and volatility sigma", _equation(cost(W), self.formula))]
        if policy == "economic-life":
            caption = "Its mean at time t, when W is normal with mean mu*t and variance sigma^2*t"
            mean = _in_time(mean_at_time, self.formula, W, mu, sigma)
            return [*steps, (caption, _equation(sp.Function("E")(cost(W)), mean))]
        level, depth, height = self.levels
        time = passage.T(passage.x)
        ends = [_equation(passage.T(height), 0)]
        if depth == sp.oo:
            caption = "The limit is reached only at a positive W, which t measures"
            steps.append((caption, _equation(cost(height), level)))
        else:
            steps.append(("The limit is reached at an upper level, which t measures", _equation(cost(height), level)))
            steps.append(("It is also reached at a negative W", _equation(cost(-depth), level)))
            ends.append(_equation(passage.T(-depth), 0))
        return [
            *steps,
            ("The mean passage time from W = x solves", _equation(passage.generator(time, mu, sigma), -1)),
            *(("It vanishes where the limit is reached", end) for end in ends),
            ("So a cycle lasts on average", _equation(passage.T(0), passage.mean_exit_time(depth, height, mu, sigma))),
        ]


def read_process(kind: str, text: str, declare: Callable[[str], sp.Symbol]) -> Process:
    """Read a formula in W. `declare` makes the symbol of any other name."""
    parameters: dict[str, sp.Symbol] = {}

    def parameter(name: str) -> sp.Symbol:
        if name == "t":
            raise InputError("the cost is a formula in the Wiener process W, not in t: for example z0*exp(W)")
        return parameters.setdefault(name, declare(name))

    formula = read_formula(text, {"W": W}, declare=parameter)
    if not isinstance(formula, sp.Expr) or not formula.has(W):
        raise InputError("the cost must be a formula in the Wiener process W: for example z0*exp(W)")
    return Process(kind, formula, tuple(s for s in parameters.values() if s in formula.free_symbols))


def cost_limit(process: Process, C: sp.Expr, mu: sp.Expr, sigma: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """K and the limit itself (Beichelt's policies I and II).

    t is the W at which the limit is reached. Where the cost first dips, it counts from where the cost has recovered.
    """
    level, depth, height = process.levels
    return _by_cases(
        passage.mean_exit_time(depth, height, mu, sigma), lambda T: process.cost_per_time(level, C, T)
    ), level


def economic_life(process: Process, C: sp.Expr, mu: sp.Expr, sigma: sp.Expr) -> sp.Expr:
    """K for replacement at the fixed age t."""
    mean = _in_time(mean_at_time, process.formula, W, mu, sigma)
    return _by_cases(mean, lambda cost: process.cost_per_time(cost, C, t))


def _by_cases(value: sp.Expr, use: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """Keep the cases of sigma outermost, so that each is a whole objective."""
    if isinstance(value, sp.Piecewise):
        return sp.Piecewise(*((use(formula), condition) for formula, condition in value.args))
    return use(value)


def _equation(left: sp.Expr, right: sp.Expr) -> sp.Basic:
    return sp.Eq(left, right, evaluate=False)


def _in_time(function: Callable[..., sp.Basic], *arguments: sp.Basic) -> sp.Basic:
    try:
        return within(SECONDS, function, *arguments)
    except OutOfTime:
        raise UndeterminedError(f"the cost formula could not be analysed in {SECONDS} s: try a simpler form") from None
