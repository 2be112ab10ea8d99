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

_ENDLESS_WEAR = mp.mpf(2**64)
_FAR = mp.mpf(2**20)
_STAND_IN_TERMS = 4


def room(x: Real, kinks: list[Real]) -> Real:
    """How far a function is smooth on both sides of x."""
    return min([x, *(abs(x - kink) for kink in kinks)])


def law_functions(model: Model) -> Meanings:
    """What R, F, r, H and I are, by their definitions."""
    law, evaluator = model.problem.law, model.evaluator
    assert law is not None
    given = evaluator.function(law.formula, t)
    integral = evaluator.integral(law.formula, t)
    survivals: dict[str, RealFunction] = {
        "hazard": lambda x: mp.exp(-integral(x)),
        "cumulative_hazard": lambda x: mp.exp(-min(given(x), _ENDLESS_WEAR)),
        "survival": given,
        "cdf": lambda x: 1 - given(x),
        "pdf": lambda x: integral(mp.inf) - integral(x),
    }
    survival = survivals[law.given]

    def wear(x: Real) -> Real:
        if law.given == "cumulative_hazard":
            return given(x)
        return integral(x) if law.given == "hazard" else -mp.log(survival(x))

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
    kinks = [side * x for side in (1, -1) for x in evaluator.kinks(formula.subs(W, side * u), u)]
    if formula.has(sp.Abs, sp.Min, sp.Max, sp.Piecewise, sp.sign) or not all(
        power.exp.is_Integer for power in formula.atoms(sp.Pow) if power.base.has(W)
    ):
        kinks.append(mp.zero)

    def at_fixed_age(age: Real) -> Real:
        mean, spread = mu * age, sigma * mp.sqrt(age)
        if not spread:
            return process.cost_per_time(cost(mean), C, age)

        def both_sides(z: Real) -> Real:
            return (cost(mean + spread * z) + cost(mean - spread * z)) * mp.exp(-z * z / 2) if z < _FAR else mp.zero

        total = RunningIntegral(both_sides, mp.zero, mp.mpf(4), [abs(kink - mean) / spread for kink in kinks])(mp.inf)
        return process.cost_per_time(total / mp.sqrt(2 * mp.pi), C, age)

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


def stand_in_totals(expr: sp.Expr, integrals: bool) -> sp.Expr:
    """With a few terms for each infinite sum and, if asked, for each integral whose integrand alone moves with t.

    Their slopes are taken term by term, so any fixed weights test the algebra, at a thousandth of the cost.
    """

    def few_terms(total: sp.Integral | sp.Sum) -> sp.Expr:
        *inner, (index, low, high) = total.limits
        body = total.func(total.function, *inner) if inner else total.function
        steps = range(_STAND_IN_TERMS)
        if isinstance(total, sp.Sum):
            return sp.Add(*(body.subs(index, low + k) for k in steps))
        shares = [sp.Rational(3 + 10 * k, 41) for k in steps]
        if high.is_infinite and low.is_infinite:
            points = [4 * share - 2 for share in shares]
        elif high.is_infinite or low.is_infinite:
            points = [low + share if high.is_infinite else high - share for share in shares]
        else:
            points = [low + (high - low) * share for share in shares]
        return sp.Add(*(body.subs(index, point) for point in points))

    def is_costly(part: sp.Basic) -> bool:
        if not isinstance(part, sp.Integral | sp.Sum) or t not in part.free_symbols or part.limits[-1].has(t):
            return False
        _, low, high = part.limits[-1]
        return integrals if isinstance(part, sp.Integral) else bool(high == sp.oo and low.is_finite)

    return expr.replace(is_costly, few_terms)


def stand_in_counts(expr: sp.Expr) -> sp.Expr:
    """A condition in M or the mean downtime holds for any smooth function in their place, so H can test it."""
    for count, rate in ((abstract.M, abstract.m), (abstract.Downtime, abstract.UnderRepair)):
        expr = expr.replace(count, lambda time, *_: abstract.H(time)).replace(rate, lambda time, *_: abstract.r(time))
    return expr
