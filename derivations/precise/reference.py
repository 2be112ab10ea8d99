"""A model's objective by quadrature and differences alone, from the one formula that the user gave."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import sympy as sp
from mpmath import mp

from wearout.derivations import abstract
from wearout.derivations.abstract import t, u
from wearout.derivations.precise.functions import Evaluator, derivative
from wearout.derivations.precise.model import Model
from wearout.derivations.precise.running import Real, RealFunction, RunningIntegral

Meanings = dict[Any, Callable[..., Real]]


def room(x: Real, kinks: list[Real]) -> Real:
    """How far a function is smooth on both sides of x."""
    return min([x, *(abs(x - kink) for kink in kinks)])


def law_functions(model: Model) -> Meanings:
    """What R, F, r, H and I are, by their definitions."""
    law, evaluator = model.problem.law, model.evaluator
    assert law is not None
    given = evaluator.function(law.formula, t)
    integral = evaluator.integral(law.formula, t)
    survival: RealFunction = {
        "hazard": lambda x: mp.exp(-integral(x)),
        "cumulative_hazard": lambda x: mp.exp(-min(given(x), 2**64)),
        "survival": given,
        "cdf": lambda x: 1 - given(x),
        "pdf": lambda x: integral(mp.inf) - integral(x),
    }[law.given]

    def wear(x: Real) -> Real:
        return {"hazard": integral, "cumulative_hazard": given}.get(law.given, lambda x: -mp.log(survival(x)))(x)

    def hazard(x: Real) -> Real:
        if law.given in ("hazard", "pdf"):
            return given(x) / (survival(x) if law.given == "pdf" else 1)
        return derivative(wear, x, room(x, model.kinks))

    return {
        abstract.R: cache(survival),
        abstract.F: lambda x: 1 - survival(x),
        abstract.H: wear,
        abstract.r: hazard,
        abstract.I: RunningIntegral(survival, mp.zero, model.scale, model.kinks),
    }


def law_evaluator(model: Model, meanings: Meanings) -> Evaluator:
    """Under integrals the derived hazard serves, since differences would be slow there. It is checked by itself."""
    hazard = model.function(abstract.r(t))
    return replace(model.evaluator, meanings={**meanings, abstract.r: hazard})


def process_objective(model: Model) -> RealFunction:
    """Beichelt's K, from the normal density of W or from the Green function of its exit time."""
    problem, evaluator = model.problem, model.evaluator
    process = problem.process
    assert process is not None
    C, mu, sigma = (evaluator.value(one.symbol.subs(problem.fixed)) for one in problem.policy.parameters)
    (W,) = process.formula.free_symbols - set(process.parameters) - set(problem.policy.symbols().values())
    formula = process.formula.subs(problem.fixed)
    cost = evaluator.function(formula, W)
    kinks = [mp.zero, *(side * x for side in (1, -1) for x in evaluator.kinks(formula.subs(W, side * u), u))]

    def at_fixed_age(age: Real) -> Real:
        mean, spread = mu * age, sigma * mp.sqrt(age)
        if not spread:
            return process.cost_per_time(cost(mean), C, age)
        halves = (
            RunningIntegral(
                lambda z, side=side: cost(mean + side * spread * z) * mp.npdf(z) if z < 1e6 else mp.zero,  # type: ignore[misc]
                mp.zero,
                mp.one,
                [side * (kink - mean) / spread for kink in kinks],
            )(mp.inf)
            for side in (1, -1)
        )
        return process.cost_per_time(sum(halves), C, age)

    def at_limit(x: Real) -> Real:
        depth, height = (evaluator.function(end.subs(problem.fixed), t)(x) for end in process.levels[1:])
        if not sigma:
            return process.cost_per_time(cost(height), C, height / mu)
        k = 2 * mu / sigma**2
        upward = mp.expm1(-k * depth) / mp.expm1(-k * (depth + height))
        above = mp.quad(lambda y: -mp.expm1(-k * y), [0, min(height, 60 / k), height])
        below = mp.quad(lambda y: mp.exp(-k * y) - mp.exp(-k * depth), [0, min(depth, 60 / k), depth])
        escape = mp.expm1(-k * height) / mp.expm1(-k * (depth + height))
        return process.cost_per_time(cost(height), C, (upward * above + escape * below) / mu)

    return at_limit if problem.policy.name == "cost-limit" else at_fixed_age


def stand_in_counts(expr: sp.Expr) -> sp.Expr:
    """A condition in M or the mean downtime holds for any smooth function in their place, so H can test it."""
    for count, rate in ((abstract.M, abstract.m), (abstract.Downtime, abstract.UnderRepair)):
        expr = expr.replace(count, lambda time, *_: abstract.H(time)).replace(rate, lambda time, *_: abstract.r(time))
    return expr
