"""What both solvers need from an objective: its condition in a form that does not cancel, and its limit."""

import sympy as sp

from wearout.codegen.lowering.primitives import Largest, OrElse
from wearout.derivations.abstract import F, I, R, running_integrals, t, u
from wearout.derivations.calculus import as_ratio, collected, stationarity
from wearout.derivations.problem import Problem

_HUGE = sp.Integer(10) ** 150


def minimised(problem: Problem) -> sp.Expr:
    return -problem.objective if problem.maximize else problem.objective


def balanced_condition(problem: Problem) -> sp.Expr:
    """The condition, with each a + b*R written as (a + b)*R + a*F: exact both where F is tiny and where R is."""
    condition = stationarity(problem.objective, problem.maximize).condition
    if not condition.is_Add or not condition.has(R):
        return condition
    terms = dict(term.as_independent(t, as_Add=False)[::-1] for term in condition.args)
    constant = sp.Add(*(term for term in condition.args if not term.has(t)))
    terms |= {sp.S.One: constant} if constant != 0 else {}
    balanced = sp.S.Zero
    for varying, coefficient in terms.items():
        balanced += coefficient * varying * (R(t) + F(t) if varying * R(t) in terms else 1)
    return collected(balanced)


def integrals_of(*expressions: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Each integral from 0 to t that is worth carrying along, with its integrand in t."""
    whole = sp.Tuple(*expressions)
    found = {I(t): R(t)} if whole.has(I(t)) else {}
    for integral in running_integrals(whole):
        # Those that hold other integrals or look at other times are left to plain quadrature.
        if not integral.function.has(sp.Integral, I):
            found[integral] = integral.function.xreplace({u: t})
    return found


def with_unbounded(formula: sp.Expr, limits: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Put in limits that may be infinite. Where that gives oo/oo, a huge number stands in for infinity."""
    plain = formula.xreplace(limits)
    if not any(all(part.has(name) for part in as_ratio(formula)) for name in limits):
        return plain
    capped = formula.xreplace({name: -Largest(-limit, -_HUGE) for name, limit in limits.items()})
    return capped if plain.has(sp.nan) else OrElse(plain, capped)


def cycle(problem: Problem) -> tuple[sp.Expr, sp.Expr]:
    """The mean number of failures in a cycle and its mean length, undiscounted. NaN where they have no meaning."""
    if problem.policy.name != "age":
        return sp.nan, sp.nan
    undiscounted = problem.policy.objective(tuple(name for name in problem.spec.optional if name != "discount"))
    return F(t), as_ratio(undiscounted)[1].subs(problem.fixed)
