"""A small edit that makes a refuted claim hold. It is offered only after it has been verified like any claim."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice

import sympy as sp

from wearout.derivations.claims.cases import cases
from wearout.derivations.claims.edits import edited
from wearout.derivations.claims.expressions import derivative
from wearout.derivations.claims.model import Claim
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.compiling import compiled
from wearout.derivations.claims.obligations import obligations
from wearout.derivations.claims.outcomes import HOLDING
from wearout.derivations.claims.search.hunt import Hunt, Refuted
from wearout.derivations.claims.search.judge import Judge, Status
from wearout.derivations.claims.search.points import identified, zeros_along
from wearout.derivations.claims.verdicts import judged
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import write_formula

_MOST_EDITS = 120
_MOST_FINALISTS = 3
_SCREENING_WORK = 400_000


def correction(claim: Claim, refuted: Refuted, effort: float) -> str | None:
    if claim.correction is not None and _holds(claim.correction, effort):
        return written(claim.correction)
    if claim.kind == "digits":
        return _right_digits(claim, refuted)
    if claim.kind == "approximation" or claim.correction is not None:
        return None
    edits = islice(chain(_from_values(claim, refuted), _stationary_places(claim, refuted), edited(claim)), _MOST_EDITS)
    if claim.kind == "statement" and not isinstance(claim.formula, sp.Eq):
        # Almost any edit loosens an inequality, so only its relation is changed.
        edits = islice((each for each in edits if each.formula.args == claim.formula.args), 2)
    stop = refuted.judge.meter.work + _SCREENING_WORK
    finalists = (each for each in edits if refuted.judge.meter.work < stop and _is_promising(each, refuted))
    return next((written(each) for each in islice(finalists, _MOST_FINALISTS) if _holds(each, effort)), None)


def written(claim: Claim) -> str:
    if claim.kind == "policy":
        return write_formula(claim.objective)
    if claim.tolerance is None:
        return write_formula(claim.formula)
    right = claim.tolerance.text if claim.kind == "digits" else write_formula(claim.formula.rhs)
    return f"{write_formula(claim.formula.lhs)} ~ {right}"


def _holds(claim: Claim, effort: float) -> bool:
    try:
        return judged(claim, effort).verdict in HOLDING
    except (Refuted, InputError):
        return False


def _is_promising(claim: Claim, refuted: Refuted) -> bool:
    """Whether the edited claim says something, and survives the counterexample and a few more points."""
    if claim.formula.is_Relational and claim.formula.lhs == claim.formula.rhs:
        return False
    point, meter = refuted.finding.point, refuted.judge.meter
    try:
        branches = [
            case for each in obligations(claim)[:: -1 if claim.kind != "stationary" else 1] for case in cases(each)
        ]
        for case in branches:
            if set(case.free) <= point.values.keys() and (point.family or not case.has_law):
                judge = Judge(case)
                judge.meter = meter
                meter.work += 2000
                if judge.examine(point, 20_000).status in (Status.FAILS, Status.LOPSIDED):
                    return False
        for hunt in map(Hunt, branches):
            meter.work += 10_000
            hunt.glance()
    except (Refuted, InputError):
        return False
    return True


def _sides(refuted: Refuted) -> list[v.Value]:
    judge, finding = refuted.judge, refuted.finding
    scope = judge.scope(finding.point, finding.bits, careful=True)
    return [compiled(side)(scope or {}, judge.meter) for side in judge.case.obligation.shown]


def _from_values(claim: Claim, refuted: Refuted) -> Iterator[Claim]:
    """The right side with the simple factor or term that the counterexample suggests."""
    if claim.kind != "statement" or not isinstance(claim.formula, sp.Eq) or refuted.finding.complex_values:
        return
    (left, right), bits = _sides(refuted), refuted.finding.bits
    if not (v.is_finite(left) and v.is_finite(right)):
        return
    guesses = [(v.divide(left, right, bits), sp.Mul)] if v.sign(right) and v.sign(left) else []
    for number, combine in (*guesses, (v.subtract(left, right, bits), sp.Add)):
        if abs(v.size(number)) < 1000:
            near = v.exact(number) or v.fraction(v.middle(number, bits))
            simple = identified(near, int(min(v.good_bits(number), 100)) - 4)
            if not isinstance(simple, Fraction) or max(abs(simple.numerator), simple.denominator) < 10**4:
                new = combine(claim.formula.rhs, sp.S(simple))
                yield replace(claim, formula=sp.Eq(claim.formula.lhs, new, evaluate=False))


def _stationary_places(claim: Claim, refuted: Refuted) -> Iterator[Claim]:
    """For an objective without parameters, the simple numbers at which it is flat."""
    if claim.kind in ("minimum", "maximum") and refuted.finding.point.family is None:
        objective = claim.names.unfold(claim.objective)
        if objective.free_symbols == {claim.variable}:
            meter = v.Meter(200, limit=_SCREENING_WORK)
            for zero in zeros_along(derivative(objective, claim.variable), claim.variable, {}, meter):
                simple = identified(v.fraction(v.middle(zero, 200)), 150)
                if not isinstance(simple, Fraction) or simple.denominator < 10**4:
                    yield replace(claim, formula=sp.S(simple))


def _right_digits(claim: Claim, refuted: Refuted) -> str | None:
    assert claim.tolerance is not None
    case = refuted.judge.case
    if case.free or case.has_law or not v.is_finite(value := _sides(refuted)[0]):
        return None
    unit = Fraction(2 * claim.tolerance.amount)
    count = round(v.fraction(v.middle(value, refuted.finding.bits)) / unit)
    places = len(str(unit.denominator)) - len(str(unit.numerator))
    return f"{write_formula(claim.formula.lhs)} ~ {Decimal(f'{count}e{-places}'):g}"
