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
from wearout.derivations.closed.tidying import shortest_form
from wearout.derivations.formulas import write_formula
from wearout.derivations.parameters import gaps
from wearout.derivations.pieces import in_sequence, pieces
from wearout.derivations.steps.sheet import Sheet, equal
from wearout.derivations.timebox import OutOfTime, within

T = TypeVar("T")

_SEARCH_SECONDS = 15
ASIDE_SECONDS = 3
"""For each part other than the closed form."""
_MOST_OPERATIONS = 60
_MOST_TO_REPEAT = 16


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


def attempt(seconds: float, function: Callable[..., T], *arguments: object) -> T | None:
    """For the parts that a derivation can do without. SymPy fails in many ways on unusual formulas."""
    try:
        return within(seconds, function, *arguments)
    except (OutOfTime, ArithmeticError, TypeError, ValueError, NotImplementedError, RecursionError, sp.PolynomialError):
        return None


def find_optimum(course: Course) -> Finding:
    def closed() -> Finding:
        optimum = closed_optimum(course)
        points = confirmed_points(course, optimum) if optimum else 0
        return Finding(optimum, points, exists_if=optimum.exists_if) if optimum and points else Finding()

    def sufficient() -> sp.Basic | None:
        return None if not course.spans else sp.false if course.an_end_is_best else course.settled(course.crossed)

    def is_necessary() -> bool:
        return course.an_end_is_best or course.crossed_is_necessary

    found = attempt(_SEARCH_SECONDS, closed) if course.problem.law or course.problem.process else Finding()
    if found and found.optimum:
        return found
    enough = attempt(ASIDE_SECONDS, sufficient)
    exists_if = enough if enough is not None and attempt(ASIDE_SECONDS, is_necessary) else None
    note = found.note if found else "The search for a closed form of the optimum was given up"
    return Finding(None, 0, sp.false if enough is None else enough, exists_if, note)


def readable(course: Course, expr: sp.Expr) -> sp.Expr:
    """An abstract expression for this law, as short as it will go, with one formula for each stretch of life."""
    formula = course.concrete(expr)
    found = pieces(formula, gaps(course.problem.constraints))
    if not found or len(found) == 1 or not in_sequence(found):
        return _oriented(course, _short(formula))
    ends = [piece.low for piece in found] + [course.end_of_life]
    alive = found[: ends.index(course.end_of_life)]
    branches = [(_oriented(course, _short(piece.formula)), t < piece.high) for piece in alive]
    return sp.Piecewise(*branches) if len(branches) > 1 else branches[0][0]


def _oriented(course: Course, formula: sp.Expr) -> sp.Expr:
    """With each difference in a product written the way round that is usually positive."""
    life = () if course.end_of_life == sp.oo else (t < course.end_of_life,)
    known = course.known.also((*course.problem.premises, *life))

    def turned(factor: sp.Expr) -> sp.Expr:
        base, power = factor.as_base_exp()
        is_negative = base.is_Add and power.is_Integer and base.is_polynomial() and known.signs(base) == {-1}
        return sp.Mul((-1) ** power, (-base) ** power, evaluate=False) if is_negative else factor

    if formula.has(sp.Piecewise, sp.Integral, sp.Sum):
        return formula
    return formula.replace(sp.Mul, lambda *factors: sp.Mul(*map(turned, factors)))


def _short(formula: sp.Expr) -> sp.Expr:
    if formula.has(sp.Piecewise, sp.Integral, sp.Sum) or sp.count_ops(formula) > _MOST_OPERATIONS:
        return formula
    forms = [formula, collected(formula), shortest_form(formula), shortest_form(sp.powsimp(collected(formula)))]
    if not formula.has(sp.erf, sp.erfc, sp.uppergamma, sp.lowergamma):
        forms.append(shortest_form(collected(sp.expand(formula))))
    return min(forms, key=sp.count_ops)


def write_functions(sheet: Sheet, course: Course) -> None:
    law = course.problem.law
    assert law is not None and course.ends is not None
    density = sp.Function("f")(t)
    names = {"hazard": abstract.r(t), "cumulative_hazard": abstract.H(t), "survival": abstract.R(t)}
    names |= {"cdf": abstract.F(t), "pdf": density}
    sheet.say("The law is given by", equal(names.pop(law.given), law.formula))
    formulas = {name: readable(course, law.density if name == density else name) for name in names.values()}
    if sp.count_ops(formulas.get(abstract.R(t), law.formula)) > _MOST_TO_REPEAT:
        meanings = {abstract.F(t): 1 - abstract.R(t), abstract.H(t): -sp.log(abstract.R(t))}
        meanings[abstract.r(t)] = density / abstract.R(t)
        formulas |= {
            name: one for name, one in meanings.items() if sp.count_ops(formulas.get(name, 0)) > _MOST_TO_REPEAT
        }
    life = "" if course.end_of_life == sp.oo else f" up to the end of life at t = {write_formula(course.end_of_life)}"
    sheet.say(f"Its other functions{life} follow, with f the density", *(equal(*pair) for pair in formulas.items()))
    condition = course.condition
    integrals = [*sp.ordered(condition.atoms(abstract.I)), *abstract.running_integrals(condition)]
    sheet.say(
        "Its mean, and the integrals in the condition, are" if integrals else "Its mean is",
        equal(abstract.I(sp.oo), course.ends.mean),
        *(equal(one, readable(course, one)) for one in integrals),
    )
