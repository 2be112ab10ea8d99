"""A closed-form optimum against a plain search of the objective, over the range of the parameters."""

from contextlib import suppress

from mpmath import mp

from wearout.derivations.abstract import R, r, t
from wearout.derivations.check import DIGITS
from wearout.derivations.closed.course import Course
from wearout.derivations.closed.optimum import Optimum
from wearout.derivations.precise.model import Model
from wearout.derivations.precise.running import NoValue, Real
from wearout.derivations.precise.samples import samples

_SAMPLES = 24
_WORKING_DIGITS = (DIGITS + 20, 6 * DIGITS)
"""The second is used only to rule out rounding, where the first shows a fault."""
_FARTHEST = 100
"""The logarithm of an optimum so far out that rounding would decide."""
_TIE = 1e-30
_OCTAVES = (-100, -50, -30, -20, -14, -10, *(k / 2 for k in range(-14, 15)), 10, 14, 20, 30, 50, 100)
_NEAR = (0.5, 0.9, 0.999, 1, 1.001, 1.1, 2)


def confirmed_points(course: Course, optimum: Optimum) -> int:
    """At how many parameter values the optimum, its value and `exists_if` were right. 0 if wrong at any."""
    problem, points = course.problem, 0
    for values in samples(problem.parameters, problem.constraints, _SAMPLES, decades=1.5, zeros=True):
        for digits in _WORKING_DIGITS:
            with mp.workdps(digits):
                verdict = _verdict(course, optimum, Model(problem, values))
            if verdict is not False:
                break
        else:
            return 0
        points += bool(verdict)
    return points


def _verdict(course: Course, optimum: Optimum, model: Model) -> bool | None:
    """None where these values say nothing."""
    with suppress(NoValue):
        if optimum.time is not None and abs(mp.log(abs(model.evaluator.value(optimum.time)) / model.scale)) > _FARTHEST:
            return None
    curve = _curve(course, optimum, model)
    try:
        return _is_right(course, optimum, model, curve) if curve else None
    except NoValue:
        return False


def _curve(course: Course, optimum: Optimum, model: Model) -> list[Real]:
    """The minimised objective on a grid from one end to the other. It is empty where the formula is not a law."""
    problem, evaluator = model.problem, model.evaluator
    end = evaluator.value(course.spans[-1].high)
    times = [model.scale * mp.mpf(2) ** octave for octave in _OCTAVES] + [end * (1 - mp.mpf(10) ** -DIGITS)]
    for centre in [*(one.time for one in optimum.local), *(span.low for span in course.spans[1:])]:
        with suppress(NoValue):
            times += [evaluator.value(centre) * ratio for ratio in _NEAR]
    objective = evaluator.function(course.concrete(problem.objective), t)
    checks = [evaluator.function(course.concrete(one), t) for one in (r(t), R(t))] if problem.law else []
    curve = []
    for time in sorted(time for time in times if 0 < time < end):
        with suppress(NoValue):
            if problem.law and not problem.law.name and any(check(time) < -_TIE for check in checks):
                return []
            curve.append(objective(time) * (-1 if problem.maximize else 1))
    return curve if len(curve) > len(_NEAR) else []


def _is_right(course: Course, optimum: Optimum, model: Model, curve: list[Real]) -> bool:
    evaluator, sense = model.evaluator, -1 if model.problem.maximize else 1
    best = min(curve)
    slack = _TIE * abs(best)
    if not evaluator.value(optimum.exists_if):
        return bool(best >= min(curve[0], curve[-1], *_limits(course, model)) - slack)
    time, value = evaluator.value(optimum.time), evaluator.value(optimum.value)
    condition = evaluator.function(course.concrete(course.condition), t)
    reached = evaluator.function(course.concrete(model.problem.objective), t)(time)
    step = mp.mpf(10) ** -DIGITS
    is_root = time > 0 and condition(time * (1 - step)) <= 0 <= condition(time * (1 + step))
    is_best = sense * value <= min(best, *_limits(course, model)) + slack
    return bool(is_root and is_best and abs(reached - value) <= step * abs(value))


def _limits(course: Course, model: Model) -> list[Real]:
    """The objective may near its limits too slowly for any grid."""
    limits = [mp.inf]
    for limit in course.values:
        with suppress(NoValue):
            if limit is not None:
                limits.append(model.evaluator.value(limit) * (-1 if model.problem.maximize else 1))
    return limits
