"""The steps that say when the optimum is interior, and what the objective is at the ends."""

from functools import partial

import sympy as sp

from wearout.derivations.abstract import I
from wearout.derivations.closed.course import Course
from wearout.derivations.closed.regions import by_cases, pruned, simplified
from wearout.derivations.closed.tidying import grouped
from wearout.derivations.formulas import write_formula
from wearout.derivations.steps.budget import Budget
from wearout.derivations.steps.finding import Finding
from wearout.derivations.steps.sheet import Sheet, equal

_MOST_OPERATIONS = 45


def write_existence(sheet: Sheet, course: Course, finding: Finding, budget: Budget) -> None:
    limits = (None, None) if finding.exists_if == sp.true else budget.attempt(lambda: course.values)
    start, final = limits or (None, None)
    if finding.exists_if is None:
        sheet.say("The condition may have several roots, or none. The optimum is the best of them and of the two ends")
        if finding.enough != sp.false:
            _write_region(sheet, course, budget, "It is certainly interior if", finding.enough)
    elif finding.exists_if == sp.true:
        sheet.say(
            "The global optimum is interior" + (" for all values of the parameters" * bool(course.problem.parameters))
        )
    elif finding.exists_if == sp.false:
        shuns_zero = start == (-sp.oo if course.problem.maximize else sp.oo)
        ends = "it is best never to act" if shuns_zero else "it is at t = 0, or it is best never to act"
        sheet.say(f"The global optimum is not interior: {ends}")
    else:
        text = "The global optimum is interior, and not at 0 or never, exactly when"
        _write_region(sheet, course, budget, text, finding.exists_if)
    ends_shown = []
    for end, limit in ((0, start), (sp.oo, final)):
        if limit is not None and not limit.has(sp.Integral) and not limit.is_infinite:
            short = budget.attempt(partial(by_cases, limit, course.known))
            if short is not None and sp.count_ops(short) <= _MOST_OPERATIONS:
                ends_shown.append(equal(sheet.objective(end), short))
    if ends_shown:
        sheet.say("At the ends the objective tends to", *ends_shown)


def _write_region(sheet: Sheet, course: Course, budget: Budget, text: str, region: sp.Basic) -> None:
    mean = course.ends.mean if course.ends and region.has(sp.Integral) else None
    if isinstance(mean, sp.Integral):
        region = region.xreplace({mean: I(sp.oo)})
    premises, usual = course.problem.premises, None
    if premises and region.has(sp.Or):
        known = course.known.also(premises)
        usual = budget.attempt(lambda: grouped(pruned(simplified(region, known), known)))
    supposed = " and ".join(map(write_formula, premises))
    if usual is not None and not usual.is_Atom and sp.count_ops(region) > _MOST_OPERATIONS:
        sheet.say(f"Suppose that {supposed}. {text}", usual)
        return
    sheet.say(text, region)
    if usual in (sp.true, sp.false):
        sheet.say(f"That {'always' if usual else 'never'} holds in the usual case, where {supposed}")
    elif usual is not None and 2 * sp.count_ops(usual) <= sp.count_ops(region):
        sheet.say(f"In the usual case, where {supposed}, that is", usual)
