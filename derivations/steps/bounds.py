"""Bounds on the optimum for one law, solved for t where that can be done."""

from functools import cache

import sympy as sp

from wearout.derivations.abstract import LawFunction, t
from wearout.derivations.closed.course import Course
from wearout.derivations.closed.equations import real_roots
from wearout.derivations.closed.optimum import upward_roots
from wearout.derivations.closed.regions import has_sign, simplified
from wearout.derivations.closed.slopes import trend_of
from wearout.derivations.closed.tidying import tidy
from wearout.derivations.formulas import write_formula
from wearout.derivations.parameters import Parameter
from wearout.derivations.steps.any_law import Bound
from wearout.derivations.steps.sheet import Sheet, compare
from wearout.derivations.steps.this_law import readable

_LEVEL = Parameter("level of a bound", "")
_MOST_OPERATIONS = 40
_MOST_TO_SHOW = 12


def write_bounds(sheet: Sheet, course: Course, bounds: list[Bound], exists: sp.Basic) -> None:
    """`exists` is what an interior optimum is known to need."""
    premises = course.problem.premises
    inverse_of = cache(lambda side: _solved(course, side, exists))
    solved, open_ended = [], []
    for bound in bounds:
        side = course.concrete(bound.side)
        side = bound.side if sp.count_ops(side) > 2 * _MOST_TO_SHOW else readable(course, bound.side)
        explicit = inverse_of(side)
        is_short = sp.count_ops(side) <= _MOST_TO_SHOW and not side.has(sp.Piecewise, LawFunction)
        if explicit is not None:
            slope, inverse = explicit
            time = inverse.xreplace({_LEVEL.symbol: bound.limit})
            solved.append(compare(sheet.optimum, "<=" if slope == bound.sign else ">=", time))
        elif is_short and not bound.limit.has(sheet.objective):
            open_ended.append(bound._replace(side=sp.powsimp(side)).at(sheet.optimum))
    opening = f"Where {' and '.join(map(write_formula, premises))}, the" if premises else "The"
    if solved or open_ended:
        sheet.say(f"{opening} bounds above give{', where they can be reached' if solved else ''}", *solved, *open_ended)
    elif bounds:
        sheet.say("The bounds for any law, above, limit where it can lie")


def _solved(course: Course, side: sp.Expr, given: sp.Basic) -> tuple[int, sp.Expr] | None:
    """Whether `side` rises or falls, and the time at which it reaches a level."""
    trend = None if side.has(LawFunction, sp.Piecewise) else trend_of(side)
    if trend is None:
        return None
    premised = course.known.also(course.problem.premises)
    given = simplified(given, premised)
    known = premised.also(sp.And.make_args(given))
    for slope in (1, -1):
        monotone = trend.holds & has_sign(trend.early, 0, slope) & has_sign(trend.late, 0, slope)
        if simplified(~given | monotone, known) == sp.true:
            difference = slope * (side - _LEVEL.symbol)
            parameters = (*course.problem.parameters, _LEVEL)
            constraints = [
                *course.problem.constraints,
                *course.problem.premises,
                *(one for one in sp.And.make_args(given) if _is_plain(one)),
            ]
            roots = upward_roots(difference, real_roots(difference, t) or [], parameters, constraints)
            if len(roots) == 1 and sp.count_ops(roots[0].value) <= _MOST_OPERATIONS:
                return slope, tidy(roots[0].value)
    return None


def _is_plain(condition: sp.Basic) -> bool:
    return bool(condition.is_Relational and not condition.has(sp.Integral, LawFunction))
