"""The numerical check of a derivation, by a route that shares none of its algebra."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from mpmath import mp

from wearout.derivations import abstract
from wearout.derivations.abstract import t
from wearout.derivations.calculus import Stationarity
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.laws import Law
from wearout.derivations.precise import reference
from wearout.derivations.precise.functions import derivative
from wearout.derivations.precise.lawfulness import end_of_life
from wearout.derivations.precise.model import Model, concrete
from wearout.derivations.precise.running import NoValue, Real
from wearout.derivations.precise.samples import Values, samples
from wearout.derivations.problem import Problem

DIGITS = 50
_WORKING_DIGITS = (66, 130)
"""The second is used only to rule out rounding, where the first shows a difference."""
_SAMPLES = 2
_MOST_TRIES = 60
_MOST_WEAR = 20
_STAND_IN = Law("", (), "hazard", sp.Rational(5, 7) - t / 3 + 2 * t**2 / 5)
"""The law that stands for an abstract one: nothing about it is special, not even a trend."""

Identity = tuple[str, sp.Expr, sp.Expr]
"""A name, an expression in the abstract functions, and the formula that was derived for it."""


class Checked(NamedTuple):
    digits: int
    points: int


class _Comparison(NamedTuple):
    name: str
    time: Real
    expected: Real
    derived: Real
    size: Real = 0

    def agrees(self) -> bool:
        error = abs(self.derived - self.expected) if self.derived != self.expected else 0
        return bool(error <= max(abs(self.expected), self.size) / mp.mpf(10) ** DIGITS and mp.isfinite(error))


def check_problem(problem: Problem, stationarity: Stationarity, identities: Sequence[Identity] = ()) -> Checked:
    """Check the slope, the law's functions and the closed integrals. A mismatch raises UndeterminedError."""
    if not (problem.law or problem.process):
        problem = replace(problem, law=_STAND_IN)
    return _check(problem, stationarity, tuple(identities))


@lru_cache(maxsize=64)
def _check(problem: Problem, stationarity: Stationarity, identities: Sequence[Identity]) -> Checked:
    points, reason = [], "no values meet the assumptions"
    # Whether the formula is a law is for others to say. Values at which it is none serve when there are no better.
    for lawful in (True, False):
        for values in samples(problem.parameters, problem.constraints, _MOST_TRIES, decades=0.6):
            try:
                points.append(_check_at(problem, stationarity, identities, values, lawful))
            except NoValue as error:
                reason = str(error) or "a division by zero"
            if len(points) == _SAMPLES:
                break
        if points:
            return Checked(DIGITS, sum(points))
    raise UndeterminedError(
        f"the derivation could not be checked ({reason}). Check the formula, or narrow its parameters with --assume."
    )


def _check_at(
    problem: Problem, stationarity: Stationarity, identities: Sequence[Identity], values: Values, lawful: bool
) -> int:
    for digits in _WORKING_DIGITS:
        with mp.workdps(digits):
            model = Model(replace(problem, objective=reference.stand_in_counts(problem.objective)), values)
            times = _times(model, lawful)
            wrong = next(
                (one for one in _comparisons(model, stationarity, identities, times) if not one.agrees()), None
            )
        if wrong is None:
            return len(times)
    assert wrong is not None
    place = ", ".join([f"t={mp.nstr(wrong.time, 6)}", *(f"{name}={float(value):g}" for name, value in values.items())])
    raise UndeterminedError(
        f"the derivation failed its check: {wrong.name} is {mp.nstr(wrong.expected, 15)} at {place}, "
        f"but the derived formula gives {mp.nstr(wrong.derived, 15)}."
    )


def _times(model: Model, lawful: bool) -> list[Real]:
    """Early and late in life, and once in every piece of a piecewise formula that a unit may reach."""
    early, late = model.time_of_wear(0.2) or mp.mpf(3) / 7, model.time_of_wear(1.5) or mp.mpf(9) / 7
    times = [early * 0.9973, late * 0.9973]
    edges = [mp.zero, *model.kinks[:4]]
    for low, high in zip(edges, [*edges[1:], 2 * edges[-1] or 2 * late], strict=True):
        if not any(low < time < high for time in times):
            times.append(low + (high - low) * 3 / 7)
    if model.problem.law is None:
        return times
    survival, hazard = model.function(abstract.R(t)), model.function(abstract.r(t))
    alive, end = [], end_of_life(model)
    for time in times:
        try:
            if time < end and survival(time) > mp.exp(-_MOST_WEAR):
                alive.append(time)
        except NoValue:
            continue
    if not alive or (lawful and any(hazard(time) < 0 or survival(time) > 1 + 1e-40 for time in alive)):
        raise NoValue("the formula is not a lifetime law at any values tried")
    return alive


def _comparisons(
    model: Model, stationarity: Stationarity, identities: Sequence[Identity], times: list[Real]
) -> Iterator[_Comparison]:
    problem = model.problem
    if problem.law is None:
        evaluator = model.evaluator
        modelled, derived = reference.process_objective(model), evaluator.function(problem.objective, t)
        yield _Comparison("the objective", times[0], modelled(times[0]), derived(times[0]))
    else:
        meanings = reference.law_functions(model)
        yield from _law_comparisons(model, meanings, times)
        evaluator = reference.law_evaluator(model, meanings)
    # A jump that moves with t adds to the slope of an integral. A cost process has been shown to have none.
    jumps = problem.law and (model.kinks or problem.objective.has(sp.Piecewise, sp.floor, sp.ceiling, sp.sign))

    def cheaper(expr: sp.Expr) -> sp.Expr:
        return reference.stand_in_totals(reference.stand_in_counts(expr), integrals=not jumps)

    objective = evaluator.function(cheaper(problem.objective), t)
    for name, meant, formula in [*_integrals(problem), *identities]:
        # A sum that was put in closed form has to be compared with all of its terms.
        change = cheaper if formula.has(sp.Sum) else reference.stand_in_counts
        expected, derived = evaluator.function(change(meant), t), model.function(change(formula))
        yield from (_Comparison(name, time, expected(time), derived(time), abs(objective(time))) for time in times)
    condition, factor = (model.function(cheaper(part)) for part in stationarity)
    for time in times:
        space = reference.room(time, model.kinks)
        slope = derivative(objective, time, space) * (-1 if problem.maximize else 1)
        # The absolute value catches a sign that moved from the condition to the factor.
        derived_slope = abs(factor(time)) * condition(time)
        yield _Comparison("the objective's slope", time, slope, derived_slope, abs(objective(time)) / space)


def _law_comparisons(model: Model, meanings: reference.Meanings, times: list[Real]) -> Iterator[_Comparison]:
    law = model.problem.law
    assert law is not None
    formulas = {
        "the survival function": (abstract.R, law.survival),
        "the distribution function": (abstract.F, law.cdf),
        "the cumulative hazard": (abstract.H, law.cumulative_hazard),
        "the hazard": (abstract.r, law.hazard),
    }
    density = model.evaluator.function(law.density, t)
    for name, (function, formula) in formulas.items():
        derived = model.evaluator.function(formula, t)
        for time in times:
            expected = meanings[function](time)
            yield _Comparison(name, time, expected, derived(time), 1 / time if function is abstract.r else 1)
            if function is abstract.r:
                yield _Comparison("the density", time, expected * meanings[abstract.R](time), density(time), 1 / time)


def _integrals(problem: Problem) -> list[Identity]:
    """One by one, since an error in a constant of integration would not show in the slope of every objective."""
    integrals = [*problem.objective.atoms(abstract.I), *abstract.running_integrals(problem.objective)]
    return [(f"the integral {one}", one, concrete(problem.law, one)) for one in integrals]
