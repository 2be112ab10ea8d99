"""What both solvers need from an objective: its condition in a form that does not cancel, and its limit."""

import sympy as sp

from wearout.codegen.lowering.primitives import Largest, OrElse
from wearout.derivations.abstract import F, I, R, running_integrals, t, u
from wearout.derivations.calculus import as_ratio, collected, stationarity
from wearout.derivations.problem import Problem

_HUGE = sp.Integer(10) ** 150
_HIGHEST_DEGREE = 30


def minimised(problem: Problem) -> sp.Expr:
    return -problem.objective if problem.maximize else problem.objective


def balanced_condition(problem: Problem) -> sp.Expr:
    return balanced(stationarity(problem.objective, problem.maximize).condition)


def balanced(total: sp.Expr) -> sp.Expr:
    """A sum with each polynomial in R made homogeneous in R and F: exact both where F is tiny and where R is.

    So a + b*R becomes (a + b)*R + a*F.
    """
    if not total.is_Add or not total.has(R):
        return total
    polynomials: dict[sp.Expr, dict[sp.Expr, sp.Expr]] = {}
    for term in sp.Add.make_args(total.xreplace({1 - R(t): F(t), R(t) - 1: -F(t)})):
        coefficient, varying = term.as_independent(t, as_Add=False)
        degree = varying.as_powers_dict().get(R(t), 0)
        degree = degree if degree in range(_HIGHEST_DEGREE) else 0
        powers = polynomials.setdefault(varying / R(t) ** degree, {})
        powers[degree] = powers.get(degree, 0) + coefficient
    result = sp.S.Zero
    for other, powers in polynomials.items():
        for degree, coefficient in powers.items():
            result += coefficient * other * R(t) ** degree * sp.expand((R(t) + F(t)) ** (max(powers) - degree))
    return collected(result)


def balanced_integrand(integrand: sp.Expr) -> sp.Expr:
    """1 - F^3, the survival function of three units in parallel, has to vanish with R."""

    def is_polynomial(node: sp.Basic) -> bool:
        return bool(node.is_Add and node.has(R, F) and node.is_polynomial(R(t), F(t)))

    return integrand.replace(is_polynomial, lambda node: balanced(sp.expand(node.subs(F(t), 1 - R(t)))))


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
