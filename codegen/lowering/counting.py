"""Programs for the counting processes: their quantities, and the objectives that hold M or the mean downtime."""

import sympy as sp

from wearout.codegen.lowering.header import header
from wearout.codegen.lowering.model import ModelSource
from wearout.codegen.lowering.objective import balanced_condition, minimised
from wearout.codegen.lowering.primitives import Expm1, OrElse, call, named
from wearout.codegen.lowering.sizes import Sizes
from wearout.codegen.lowering.stable import stable
from wearout.codegen.program import Program
from wearout.codegen.quantities import QUANTITIES, argument_names
from wearout.derivations.abstract import Downtime, M, R, UnderRepair, m, r, t, u
from wearout.derivations.counting.checks import check_calendar
from wearout.derivations.errors import InputError
from wearout.derivations.laws import Law
from wearout.derivations.parameters import Parameter
from wearout.derivations.problem import Problem

_total, _rate, _start = sp.symbols("total rate start", nonnegative=True)
_ARGUMENTS = {
    "t": ("the time", "nonnegative"),
    "k": ("the number of breakdowns", "nonnegative integer"),
    "tau": ("duration of a minimal repair", "nonnegative"),
}
_ROUTINES = {
    "breakdowns": ("calendar_terms", "breakdown_chance", "{k}, {t}, {tau}"),
    "mean-downtime": ("calendar_sums", "mean_downtime", "{t}, {tau}"),
    "downtime-given": ("calendar_sums", "downtime_given", "{k}, {t}, {tau}"),
    "mean-breakdowns": ("calendar_sums", "mean_breakdowns", "{t}, {tau}"),
}


def counting_program(problem: Problem, task: str) -> Program:
    """The program for "solve", "point" or one of the counting quantities."""
    if task in _ROUTINES or problem.objective.has(Downtime):
        check_calendar()
    if task in _ROUTINES:
        return _calendar_quantity(problem, task)
    if task in QUANTITIES:
        return _renewal_series(problem, task)
    return _solve(problem) if task == "solve" else _point(problem)


def _law_hooks(source: ModelSource) -> None:
    """A count near t = 0 needs F and f to all their digits, which a difference such as 1 - R may have lost."""
    source.law_hooks()
    law, wear, sizes = source.problem.law, named("wear", source.law.wear), Sizes({t}, deep=False)
    from_chances = law is not None and not law.name and law.given in ("survival", "cdf", "pdf")
    if law and from_chances:
        source.function("density", [t], _density(law))
    if not from_chances and not sizes.may_cancel(source.law.wear):
        source.function("chance_noise", [t], sp.S.Zero)
    else:
        size = sp.S.One if from_chances and wear.has(sp.Integral) else sizes(wear)
        source.function("rough_wear", [t], [wear, size])
        source.function("failed_between", [_start, t], sp.Integral(call("density", u), (u, _start, t)))
        source.uses("early_wear", "mended_wear", "mended_noise as chance_noise")
        source.function("cumulative_hazard", [t], call("mended_wear", t))
        source.function("cdf", [t], -Expm1(-call("cumulative_hazard", t)))


def _density(law: Law) -> sp.Expr:
    if law.given == "pdf":
        return OrElse(stable(law.density), sp.S.Zero)
    surviving = named("surviving", call("survival", t))
    late = sp.Piecewise((call("hazard", t) * surviving, surviving > 0), (0, True))
    return sp.Piecewise((OrElse(stable(law.density), late), surviving > 0.5), (late, True))


def _arguments(problem: Problem, task: str) -> dict[str, Parameter]:
    names = argument_names(task, [one.name for one in problem.parameters])
    return {role: Parameter(name, *_ARGUMENTS[role]) for role, name in names.items()}


def _calendar_quantity(problem: Problem, task: str) -> Program:
    arguments = _arguments(problem, task)
    source = ModelSource(problem, list(arguments.values()))
    _law_hooks(source)
    module, routine, pattern = _ROUTINES[task]
    source.uses(module, routine)
    source.uses("counting_checks", "checked_count")
    names = {role: source.names[one.symbol] for role, one in arguments.items()}
    source.entry("Quantity", [f"result = checked_count(p, {names['t']}, {routine}(p, {pattern.format(**names)}))"])
    return source.program([*header(problem, task), f"Gives {QUANTITIES[task].meaning}."])


def _renewal_series(problem: Problem, task: str) -> Program:
    source = ModelSource(problem)
    _law_hooks(source)
    source.uses("renewal_values", "Array", "per_asset", "renewal_series")
    names = list(source.names.values())
    signature = ", ".join([*(f"{name}: float" for name in names), "points: Array", "values: Array", "count: int"])
    source.define(
        "kernel",
        f"@per_asset\ndef kernel({signature}) -> int:\n"
        f"    p = prepare({', '.join(names)})\n"
        f"    return renewal_series(p, {source.validity()}, {task == 'renewal-density'}, points, values, count)",
    )
    lines = [*header(problem, task), f"Gives {QUANTITIES[task].meaning}."]
    return source.program(lines, _arguments(problem, task)["t"])


def _in_counts(source: ModelSource, expression: sp.Expr) -> sp.Expr:
    """The expression in terms of the count at t and its rate, with calls to the law's routines."""
    counts = dict.fromkeys([M(t), *expression.atoms(Downtime)], _total)
    rates = dict.fromkeys([m(t), *expression.atoms(UnderRepair)], _rate)
    # Past the end of a bounded life the hazard is infinite, and the density is 0.
    return stable(source.law.anywhere(expression.xreplace(counts | rates).subs(r(t) * R(t), call("density", t))))


def _objective(problem: Problem) -> sp.Expr:
    objective = problem.objective
    buried = any(one.has(M) for one in objective.atoms(sp.Integral, sp.Sum))
    if buried or objective.has(m) or objective.atoms(M) - {M(t)}:
        raise InputError(
            "an objective may hold the renewal function only as M(t): not at another time, under an integral or as m."
        )
    if any(step.has(t) for step in objective.atoms(sp.floor, sp.ceiling)):
        raise InputError("an objective with M(t) cannot round t. Write its steps with Piecewise.")
    return minimised(problem)


def _repair_length(source: ModelSource, problem: Problem) -> str:
    (downtime,) = problem.objective.atoms(Downtime)
    source.function("repair_length", [], downtime.args[1])
    return "repair_length(p)"


def _solve(problem: Problem) -> Program:
    source = ModelSource(problem)
    _law_hooks(source)
    objective = _in_counts(source, _objective(problem))
    source.function("objective_at", [t, _total], objective)
    source.function("condition_at", [t, _total, _rate], _in_counts(source, balanced_condition(problem)))
    if problem.objective.has(Downtime):
        source.uses("calendar_search", "calendar_optimum", "downtimes as counted")
        source.final_hazard_hook()
        source.function("overhaul_length", [], problem.policy.symbols()["theta"].subs(problem.fixed))
        body = [f"result = calendar_optimum(p, overhaul_length(p), {_repair_length(source, problem)})"]
    else:
        source.uses("block", "renewal_optimum", "renewals as counted")
        grows = minimised(problem).xreplace({M(t): _total}).diff(_total).is_nonnegative
        body = [f"result = renewal_optimum(p, {bool(grows)})"]
    if problem.maximize:
        body.append("result = Answer(result.optimum, -result.value, -result.baseline, result.status, False)")
    source.entry("Answer", body)
    return source.program(header(problem, "solve"))


def _point(problem: Problem) -> Program:
    at = Parameter("at", "the time at which to evaluate")
    source = ModelSource(problem, [at])
    _law_hooks(source)
    time = source.names[at.symbol]
    source.function("objective_at", [t, _total], _in_counts(source, _objective(problem)))
    if problem.objective.has(Downtime):
        tau = _repair_length(source, problem)
        source.uses("calendar_sums", "mean_breakdowns", "mean_downtime")
        source.uses("counting_checks", "checked_count")
        source.function("cycle_length", [t], sp.denom(problem.objective))
        found = f"checked_count(p, {time}, mean_downtime(p, {time}, {tau}))"
        cycle = f"mean_breakdowns(p, {time}, {tau}), cycle_length(p, {time})"
    else:
        source.uses("renewal_values", "renewals_by")
        found, cycle = f"renewals_by(p, {time})", f"found_.value, {time}"
    value = f"{'-' if problem.maximize else ''}objective_at(p, {time}, found_.value) if found_.status == 0 else nan"
    law = f"hazard(p, {time}), survival(p, {time})"
    source.entry("Point", [f"found_ = {found}", f"result = Point({value}, {law}, {cycle}, found_.status)"])
    return source.program(header(problem, "point"))
