"""An abstract condition as papers print it: a function of t on the left, and a ratio of costs on the right."""

from typing import NamedTuple

import sympy as sp

from wearout.derivations.abstract import F, I, LawFunction, R, f, r, running_integrals, t, u
from wearout.derivations.calculus import as_ratio, collected, multiplied_out, start_value
from wearout.derivations.closed.tidying import without_minus


class Equation(NamedTuple):
    left: sp.Expr
    right: sp.Expr
    multiplier: sp.Expr = sp.S.One
    """The condition is this times the difference of the sides."""


def by_parts(expr: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Each integral of F, or of the density times a weight, as one of the survival function."""
    changes = {}
    for integral in running_integrals(expr):
        if integral.function in (F(u), R(u)):
            changes[integral] = I(t) if integral.function == R(u) else t - I(t)
            continue
        weight = integral.function / f(u)
        if weight.has(LawFunction) or not weight.subs(u, 0).is_finite or weight.has(sp.Piecewise, sp.Min, sp.Max):
            continue
        constant, varying = weight.diff(u).as_independent(u, as_Add=False)
        rest = I(t) if varying == 1 else sp.Integral(varying * R(u), (u, 0, t))
        changes[integral] = weight.subs(u, 0) - weight.subs(u, t) * R(t) + constant * rest
    return changes


def shortest(condition: sp.Expr) -> sp.Expr:
    """The condition integrated by parts, if that makes it shorter or leaves no integral but I."""
    changes = by_parts(condition)
    forms = (condition, collected(condition.xreplace(changes))) if changes else (condition,)
    return min(forms, key=lambda form: (form.has(sp.Integral), sp.count_ops(form)))


def as_equation(condition: sp.Expr) -> Equation:
    """The same zeros, for the parameters at which there can be any."""
    if isinstance(condition, sp.Piecewise) or condition.has(sp.Sum) or sp.count_ops(condition) > 300:
        return Equation(condition, sp.S.Zero)
    # The form in F is the usual one where it starts from 0.
    with_cdf = _separated(condition.subs(R(t), 1 - F(t)))
    if condition.has(R(t)) and start_value(with_cdf.left) == 0:
        return with_cdf
    options = (_separated(condition), _separated(condition / t, t))
    return min(options, key=lambda one: (one.right == 0, len(one.left.free_symbols), sp.count_ops(one.left)))


def _separated(condition: sp.Expr, divided_by: sp.Expr = sp.S.One) -> Equation:
    constant, varying = multiplied_out(condition).as_independent(t, as_Add=True)
    terms = [term.as_independent(t, as_Add=False) for term in sp.Add.make_args(collected(varying))]
    if varying == 0:
        return Equation(constant, sp.S.Zero, divided_by)
    content = _common_factor([coefficient for coefficient, _ in terms])
    left = sp.Add(*(sp.factor(coefficient / content) * part for coefficient, part in terms))
    leading = max(sp.Add.make_args(left), key=lambda term: (term.has(r), sp.count_ops(term.as_coeff_Mul()[1])))
    if (-constant / content).is_negative or (
        leading.could_extract_minus_sign() and not (constant / content).is_negative
    ):
        left, content = -left, -content
    left = min((sp.collect(left, one) for one in (r(t), *running_integrals(left))), key=sp.count_ops)
    if all(term.has(1 / t) for term in sp.Add.make_args(left)):
        left = sp.together(left)
    return Equation(left, tidy_ratio(-constant / content), content * divided_by)


def _common_factor(coefficients: list[sp.Expr]) -> sp.Expr:
    if len(coefficients) == 1:
        return coefficients[0]
    if not all(coefficient.is_polynomial() for coefficient in coefficients):
        return sp.S.One
    common = sp.gcd_list([coefficient.as_content_primitive()[1] for coefficient in coefficients])
    return common * min(abs(coefficient.as_content_primitive()[0]) for coefficient in coefficients)


def tidy_ratio(expr: sp.Expr) -> sp.Expr:
    return without_minus(sp.factor(expr))


def hazard_weight(condition: sp.Expr) -> sp.Expr | None:
    """What multiplies r'(t) in the slope of the condition, where nothing else is in that slope."""
    slope = collected(condition.subs(F(t), 1 - R(t)).diff(t))
    weight = sp.factor_terms(collected(slope / r(t).diff(t)))
    return None if slope == 0 or weight.has(sp.Derivative) else weight


def marginal(objective: sp.Expr) -> sp.Expr:
    """What a little more time adds to the reward, over what it adds to the cycle: the value at a stationary point."""
    if isinstance(objective, sp.Piecewise) and not any(case.has(t) for _, case in objective.args):
        return sp.Piecewise(*((marginal(formula), case) for formula, case in objective.args))
    reward, length = as_ratio(objective)
    if not length.has(t):
        reward, length = as_ratio(sp.together(objective))
    if not length.has(t) or not reward.has(t):
        return objective
    top, bottom = sp.fraction(sp.factor_terms(sp.factor_terms(reward.diff(t)) / sp.factor_terms(length.diff(t))))
    if bottom.is_Add:
        return collected(top) / collected(bottom)
    return collected(top / bottom)
