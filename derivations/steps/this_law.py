"""The steps that are particular to one law or cost process: its functions, its condition, its optimum."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.abstract import t
from wearout.derivations.calculus import collected
from wearout.derivations.closed.confirm import confirmed_points
from wearout.derivations.closed.course import Course
from wearout.derivations.closed.optimum import Optimum, closed_optimum
from wearout.derivations.closed.regions import resolved
from wearout.derivations.closed.tidying import shortest_form
from wearout.derivations.parameters import gaps
from wearout.derivations.pieces import in_sequence, pieces
from wearout.derivations.steps.sheet import Sheet, equal
from wearout.derivations.timebox import OutOfTime, within

T = TypeVar("T")

SEARCH_SECONDS = 20
_MOST_OPERATIONS = 70


@dataclass(frozen=True)
class Finding:
    """What is known of the optimum. Everything may be missing."""

    optimum: Optimum | None = None
    points: int = 0
    enough: sp.Basic = sp.false
    """Parameters for which the optimum is interior."""
    exists_if: sp.Basic | None = None
    """All of them."""
    note: str = "No closed form was found for the optimum"


def attempt(seconds: float, function: Callable[[], T]) -> T | None:
    """For the parts that a derivation can do without. SymPy fails in many ways on unusual formulas."""
    try:
        return within(seconds, function)
    except (OutOfTime, ArithmeticError, TypeError, ValueError, NotImplementedError, RecursionError, sp.PolynomialError):
        return None


def find_optimum(course: Course) -> Finding:
    def closed() -> Finding:
        optimum = closed_optimum(course)
        points = confirmed_points(course, optimum) if optimum else 0
        return Finding(optimum, points, exists_if=optimum.exists_if) if optimum and points else Finding()

    def from_ends() -> tuple[sp.Basic, sp.Basic | None]:
        if not course.spans:
            return sp.false, None
        if course.an_end_is_best:
            return sp.false, sp.false
        enough = course.settled(course.crossed)
        return enough, enough if course.settled(course.crossed | course.told_by_ends) == sp.true else None

    found = attempt(SEARCH_SECONDS, closed) if course.problem.law or course.problem.process else Finding()
    if found and found.optimum:
        return found
    enough, exists_if = attempt(SEARCH_SECONDS / 4, from_ends) or (sp.false, None)
    note = found.note if found else "The search for a closed form of the optimum was given up"
    return Finding(None, 0, enough, exists_if, note)


def readable(course: Course, expr: sp.Expr) -> sp.Expr:
    """An abstract expression for this law, as short as it will go, with one formula for each stretch of life."""
    formula = course.concrete(expr)
    found = pieces(formula, gaps(course.problem.constraints)) if len(course.spans) > 1 else None
    if not found or len(found) == 1 or not in_sequence(found):
        return _short(formula)
    end = course.spans[-1].high
    branches = [(_short(piece.formula), t < piece.high) for piece in found if piece.low != end]
    return sp.Piecewise(*branches)


def _short(formula: sp.Expr) -> sp.Expr:
    if formula.has(sp.Piecewise, sp.Integral) or sp.count_ops(formula) > _MOST_OPERATIONS:
        return formula
    forms = [formula, collected(formula), shortest_form(formula), shortest_form(sp.powsimp(collected(formula)))]
    if not formula.has(sp.erf, sp.erfc, sp.uppergamma, sp.lowergamma):
        forms.append(shortest_form(collected(sp.expand(formula))))
    return min(forms, key=sp.count_ops)


def write_functions(sheet: Sheet, course: Course) -> None:
    law, concrete = course.problem.law, course.concrete
    assert law is not None and course.ends is not None
    density = sp.Function("f")(t)
    names = {"hazard": abstract.r(t), "cumulative_hazard": abstract.H(t), "survival": abstract.R(t)}
    names |= {"cdf": abstract.F(t), "pdf": density}
    sheet.say("The law is given by", equal(names.pop(law.given), law.formula))
    formulas = {name: concrete(law.density if name == density else name) for name in names.values()}
    sheet.say("Its other functions follow, with f the density", *(equal(*pair) for pair in formulas.items()))
    condition = course.condition
    integrals = [*condition.atoms(abstract.I), *abstract.running_integrals(condition)]
    sheet.say(
        "Its mean, and the integrals in the condition, are" if integrals else "Its mean is",
        equal(abstract.I(sp.oo), resolved(course.ends.mean, course.known)),
        *(equal(one, concrete(one)) for one in integrals),
    )
