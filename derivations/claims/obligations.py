"""Every kind of claim comes down to relations that must hold wherever some assumptions do."""

from dataclasses import dataclass, replace

import sympy as sp

from wearout.derivations.claims.engine import with_downtime
from wearout.derivations.claims.expressions import derivative, gap_of
from wearout.derivations.claims.model import Claim
from wearout.derivations.claims.statements import relations
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import substitute


@dataclass(frozen=True)
class Obligation:
    relation: sp.Basic
    assumptions: tuple[sp.Basic, ...]
    trend: str
    shown: tuple[sp.Expr, sp.Expr]
    """The two values that a counterexample shows."""
    sides: tuple[str, str] = ("left", "right")
    variable: sp.Symbol | None = None
    optimum: sp.Expr | None = None
    """A value of the variable to look very closely around."""
    descent: sp.Expr | None = None
    """Positive where a larger value of the variable is better."""
    lenient: tuple[bool, bool] = (False, False)
    """Whether each side may be without a value at some points."""


def domain_conditions(symbol: sp.Symbol, value: sp.Expr) -> list[sp.Basic]:
    """What the symbol's declaration says, said of the value."""
    facts = (
        (symbol.is_positive, sp.Gt),
        (symbol.is_negative, sp.Lt),
        (symbol.is_nonnegative, sp.Ge),
        (symbol.is_nonpositive, sp.Le),
        (symbol.is_nonzero, sp.Ne),
    )
    conditions = [relation(value, 0, evaluate=False) for holds, relation in facts if holds][:1]
    if symbol.is_integer and not value.is_integer and not value.is_infinite:
        conditions.append(sp.Eq(sp.floor(value), value, evaluate=False))
    return conditions


def obligations(claim: Claim) -> list[Obligation]:
    unfold = claim.names.unfold
    assumptions = tuple(part for each in claim.assumptions for part in relations(unfold(each)))

    def plain(relation: sp.Basic) -> Obligation:
        return Obligation(relation, assumptions, claim.trend, relation.args)

    if claim.kind == "policy":
        equal = plain(sp.Eq(unfold(claim.objective), with_downtime(claim.formula), evaluate=False))
        return [replace(equal, sides=("objective", "the engine's"))]
    formula = unfold(claim.formula)
    if claim.kind == "statement":
        return [replace(plain(_ordered(link)), shown=link.args) for link in relations(formula)]
    if claim.tolerance is not None:
        allowed = claim.tolerance.amount * (sp.Abs(formula.lhs, evaluate=False) if claim.tolerance.relative else 1)
        close = sp.Le(sp.Abs(gap_of(formula), evaluate=False), allowed, evaluate=False)
        sides = ("value", "printed" if claim.kind == "digits" else "approximation")
        return [replace(plain(close), shown=formula.args, sides=sides)]
    objective = unfold(claim.objective)
    if claim.kind == "stationary":
        return _same_zeros(plain(formula), derivative(objective, claim.variable), claim.variable)
    return _optimum(plain(sp.Eq(0, 0, evaluate=False)), objective, claim, formula)


def _ordered(relation: sp.Basic) -> sp.Basic:
    if isinstance(relation, sp.Ne):
        return sp.Gt(sp.Abs(gap_of(relation), evaluate=False), 0, evaluate=False)
    return relation


def _same_zeros(condition: Obligation, slope: sp.Expr, variable: sp.Symbol) -> list[Obligation]:
    """Where the condition holds the derivative is zero, and the other way round."""
    flat = sp.Eq(slope, 0, evaluate=False)
    condition = replace(condition, variable=variable, lenient=(True, True))
    return [
        replace(
            condition,
            relation=flat,
            assumptions=(*condition.assumptions, condition.relation),
            shown=flat.args,
            sides=("the condition holds, but the derivative is", "not"),
        ),
        replace(
            condition,
            assumptions=(*condition.assumptions, flat),
            sides=("the derivative is 0, but the condition has left", "right"),
        ),
    ]


def _optimum(base: Obligation, objective: sp.Expr, claim: Claim, place: sp.Expr) -> list[Obligation]:
    """The place is in the domain or on its edge, and no other place is better."""
    variable = claim.variable
    limits = [each for each in base.assumptions if variable in each.free_symbols and each.is_Relational]
    inside = []
    for condition in domain_conditions(variable, place) + [_at(each, variable, place) for each in limits]:
        closed = {"<": sp.Le, ">": sp.Ge}.get(condition.rel_op, condition.func)(*condition.args, evaluate=False)
        if closed.rel_op in ("<=", ">=") and gap_of(closed).is_extended_nonnegative:
            continue
        sides = (f"the {claim.kind} is outside the domain: it has", f"which is not {closed.rel_op.replace('==', '=')}")
        if closed.lhs == sp.floor(place) and closed.rel_op == "==":
            sides = (f"the {claim.kind} must be a whole number, such as", "not")
        inside.append(replace(base, relation=_ordered(closed), shown=closed.args, sides=sides))
    best = _at(objective, variable, place)
    relation = (sp.Ge if claim.kind == "minimum" else sp.Le)(objective, best, evaluate=False)
    sides = ("the objective is", f"and at the claimed {claim.kind}")
    main = replace(base, relation=relation, shown=relation.args, sides=sides, lenient=(True, False))
    if not place.is_infinite:
        slope = derivative(objective, variable)
        main = replace(main, optimum=place, descent=-slope if claim.kind == "minimum" else slope)
    return [*inside, replace(main, variable=variable)]


def _at(expr: sp.Basic, variable: sp.Symbol, place: sp.Expr) -> sp.Basic:
    """The value at the place, which at an end of the domain is a limit."""
    if expr.is_Relational:
        return expr.func(*(_at(side, variable, place) for side in expr.args), evaluate=False)
    if variable not in expr.free_symbols:
        return expr
    if not (place.is_infinite or place.is_zero and not variable.is_integer and variable.is_nonzero):
        try:
            return substitute(expr, {variable: place})
        except InputError:
            pass
    near = sp.Dummy(variable.name, **variable.assumptions0)
    side = "+-" if not place.is_zero else "+" if variable.is_nonnegative else "-" if variable.is_nonpositive else "+-"
    return sp.Limit(expr.xreplace({variable: near}), near, place, side)
