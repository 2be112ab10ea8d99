"""From a problem to a program in the kernel language."""

from dataclasses import replace

import sympy as sp

from wearout.codegen.lowering.closed import ClosedModel
from wearout.codegen.lowering.header import header
from wearout.codegen.lowering.law_forms import SUPPORT
from wearout.codegen.lowering.model import ModelSource
from wearout.codegen.lowering.objective import cycle
from wearout.codegen.lowering.stable import stable
from wearout.codegen.lowering.walking import WalkingHooks
from wearout.codegen.program import Program
from wearout.derivations.abstract import Downtime, I, M, R, m, r, t
from wearout.derivations.calculus import stationarity
from wearout.derivations.check import check_problem
from wearout.derivations.errors import InputError
from wearout.derivations.parameters import Parameter
from wearout.derivations.problem import Problem, build_problem
from wearout.derivations.spec import Spec

AT = Parameter("at", "the time or level at which to evaluate")


def program_for(spec: Spec, task: str) -> Program:
    """The program for "solve", "point" or a quantity. Its derivation is checked first, and a failure raises."""
    if spec.kind == "abstract":
        raise InputError('give a law, such as --law weibull or --hazard "a*t^b".')
    problem = build_problem(spec)
    check_problem(problem, stationarity(problem.objective, problem.maximize))
    if spec.kind == "numeric":
        problem = replace(problem, parameters=(*SUPPORT, *problem.parameters))
    if task not in _TASKS or problem.objective.has(M, m, Downtime):
        from wearout.codegen.lowering.counting import counting_program

        return counting_program(problem, task)
    return _TASKS[task](problem)


def _solve(problem: Problem) -> Program:
    source = ModelSource(problem)
    closed = ClosedModel.of(problem)
    complete = closed.define_direct(source) if closed else None
    body = ["result, _ = solve_directly(p)"]
    if not complete:
        WalkingHooks(source).define_search()
        source.uses("either", "search_all" if complete is None else "solve_or_search")
        source.function("level", [t], stable(problem.level))
        body = ["result = search_all(p)" if complete is None else "result = solve_or_search(p)"]
    if problem.maximize:
        body.append("result = Answer(result.optimum, -result.value, -result.baseline, result.status, result.proved)")
    source.entry("Answer", body)
    return source.program(header(problem, "solve"))


def _point(problem: Problem) -> Program:
    if AT.name in {parameter.name for parameter in problem.parameters}:
        raise InputError("the name `at` is taken by the time at which to evaluate. Rename the parameter.")
    source = ModelSource(problem, [AT])
    at = time = source.names[AT.symbol]
    if problem.level != t:
        source.uses("reach", "time_of_level")
        source.function("level", [t], stable(problem.level))
        time = f"time_of_level(p, {at})"
    values = [problem.objective, *([sp.nan] * 4 if problem.process else [r(t), R(t), *cycle(problem)])]
    closed = ClosedModel.of(problem) if problem.law else None
    explicit = list(map(stable, values)) if problem.process else closed.at_any_time(values) if closed else None
    if explicit:
        source.function("point_values", [t], explicit)
        source.uses("status", "UNDETERMINED")
        body = [
            f"found, failing, surviving, failures, length = point_values(p, {time})",
            f"status = UNDETERMINED if {source.routine('isnan')}(found) else 0",
            "result = Point(found, failing, surviving, failures, length, status)",
        ]
    else:
        WalkingHooks(source, *values).define_point()
        body = [f"result = walk_to(p, {time})"]
    source.entry("Point", body)
    return source.program(header(problem, "point"))


def _mean_life(problem: Problem) -> Program:
    # The mean is the baseline of the objective I(t).
    problem = replace(problem, objective=I(t))
    source = ModelSource(problem)
    closed = ClosedModel.of(problem)
    mean = closed.limit(I(t)) if closed and not closed.may_cancel(I(t)) else None
    if mean is None:
        WalkingHooks(source).define_search()
        source.uses("search", "search")
        source.uses("status", "UNDETERMINED")
        unknown = f"UNDETERMINED if {source.routine('isnan')}(found.baseline) else 0"
        body = [
            "found = search(p)",
            f"result = Quantity(found.baseline, found.status if found.status < 0 else {unknown})",
        ]
    else:
        source.function("mean_life", [], mean)
        body = ["result = Quantity(mean_life(p), 0)"]
    source.entry("Quantity", body)
    return source.program(header(problem, "mean-life"))


_TASKS = {"solve": _solve, "point": _point, "mean-life": _mean_life}
