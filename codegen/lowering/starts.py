"""What guides the direct solver's first steps. None of it decides the answer."""

import sympy as sp

from wearout.codegen.lowering.primitives import Primitive, named
from wearout.codegen.lowering.stable import stable
from wearout.derivations.abstract import F, H, I, LawFunction, R, r, t
from wearout.derivations.pieces import monomial


class StepToRoot(Primitive):
    routine = "step_to_root"


def unworn_condition(condition: sp.Expr) -> sp.Expr:
    """The condition at t = 0 with no hazard yet, or 0 where that is not finite."""
    growing = condition.atoms(LawFunction, sp.Integral, sp.Derivative)
    value = condition.xreplace(dict.fromkeys(growing, sp.S.Zero) | {R(t): sp.S.One}).subs(t, 0)
    return sp.S.Zero if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds) else named("unworn", stable(value))


def start_by_reversion(condition: sp.Expr, cumulative_hazard: sp.Expr) -> sp.Expr | None:
    """log(t) near the root, where H is a power of t and the condition is a series in H alone.

    Four terms of the reverted series are so close that one step then gives the root to the last digit.
    """
    power_law = monomial(cumulative_hazard)
    if power_law is None or condition.has(sp.Integral, sp.Derivative):
        return None
    coefficient, degree = power_law
    wear, power, time = sp.symbols("wear power time", cls=sp.Dummy, positive=True)
    terms = [(-wear) ** n / sp.factorial(n) for n in range(5)]
    functions = {H(t): wear, r(t): power * wear / time, R(t): sum(terms), F(t): -sum(terms[1:]), t: time}
    functions[I(t)] = time * sum(term / (n * power + 1) for n, term in enumerate(terms))
    series = sp.expand_mul(condition.xreplace(functions))
    if series.has(time, LawFunction) or not series.is_polynomial(wear):
        return None
    constant, linear, *higher = (sp.factor(series.coeff(wear, n)) for n in range(5))
    if constant == 0 or linear == 0:
        return None
    first = named("first_guess", (-constant / linear).subs(power, degree))
    a, b, c = (
        named(f"{order}_order", sp.factor(one / linear).subs(power, degree))
        for order, one in zip(("second", "third", "fourth"), higher, strict=True)
    )
    # The root of x + a x^2 + b x^3 + c x^4 = first, as a multiple of `first`.
    factor = 1 + first * (first * (2 * a**2 - b + first * (5 * a * (b - a**2) - c)) - a)
    guess = first * sp.Piecewise((factor, first < 2), (1, True)) if any(higher) else first
    return sp.log(named("starting_wear", guess) / coefficient) / degree
