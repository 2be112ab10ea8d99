"""The optimum of one law or cost process, as far as it can be found in time."""

from dataclasses import dataclass

import sympy as sp

from wearout.derivations.closed.confirm import confirmed_points
from wearout.derivations.closed.course import Course
from wearout.derivations.closed.optimum import Optimum, closed_optimum
from wearout.derivations.closed.tidying import grouped
from wearout.derivations.steps.budget import SEARCH_SHARE, Budget

_GIVEN_UP = "The search for a closed form was given up (fixed values or --assume narrow it)"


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


def find_optimum(course: Course, budget: Budget) -> Finding:
    def closed() -> Finding:
        optimum = closed_optimum(course)
        points = confirmed_points(course, optimum) if optimum else 0
        return Finding(optimum, points, exists_if=optimum.exists_if) if optimum and points else Finding()

    def sufficient() -> sp.Basic | None:
        if not course.spans:
            return None
        if course.an_end_is_best:
            return sp.false
        if course.problem.process and course.both_ends_are_worst:
            return sp.true
        return grouped(course.settled(course.crossed))

    def is_necessary() -> bool:
        return course.an_end_is_best or course.crossed_is_necessary

    found = budget.attempt(closed, SEARCH_SHARE) if course.problem.law or course.problem.process else Finding()
    if found and found.optimum:
        return found
    enough = budget.attempt(sufficient)
    is_exact = enough == sp.true or (enough is not None and budget.attempt(is_necessary))
    note = found.note if found else _GIVEN_UP
    return Finding(None, 0, sp.false if enough is None else enough, enough if is_exact else None, note)
