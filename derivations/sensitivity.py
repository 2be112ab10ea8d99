"""How an optimum and its value move with each parameter.

The optimum t solves the derived condition G(t, p) = 0, so dt/dp = -G_p / G_t. The objective K is stationary
there, so its best value moves by K_p alone. The partial derivatives are differences in mpmath, which also serves
where G holds integrals or a renewal function. Nothing is solved again.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import sympy as sp
from mpmath import mp

from wearout.derivations.calculus import stationarity
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.precise.ends import value_at_infinity, value_at_zero
from wearout.derivations.precise.model import Model
from wearout.derivations.precise.polish import optimal_root, time_of_level
from wearout.derivations.precise.running import NoValue, Real
from wearout.derivations.problem import build_problem
from wearout.derivations.spec import Spec
from wearout.derivations.timebox import OutOfTime, within

_SECONDS = 90
_TRIES = ((8, 28), (14, 48), (26, 90))
"""Digits in the relative step, and working digits, raised until the differences settle."""
_SETTLED = 1e-5
"""How closely first-order differences must agree. The second-order one then errs by about its square."""


class Slopes(NamedTuple):
    """Derivatives by each parameter. NaN where there is none."""

    optimum: dict[str, float]
    value: dict[str, float]
    basis: str
    """"condition"; "kink" where the optimum sits on a kink and moves with it; or "end"."""


class _Neighbourhood:
    """The model at and near given values. It belongs to the precision at which it was made."""

    def __init__(self, spec: Spec, values: Mapping[str, sp.Rational], step_digits: int) -> None:
        self.spec, self.values, self.step = spec, values, sp.Rational(1, 10**step_digits)
        self.model = cache(self._model)

    def _model(self, name: str = "", change: sp.Rational = 0) -> Model:
        values = {key: value + (change if key == name else 0) for key, value in self.values.items()}
        fixed = tuple((key, str(values[key])) for key, _ in self.spec.fixed)
        problem = build_problem(replace(self.spec, fixed=fixed))
        return Model(problem, {one.symbol: values[one.name] for one in problem.parameters})

    def partial(self, quantity: Callable[[Model], Real], name: str, size: Real) -> Real:
        """By one parameter. Changes far below `size` count as none. At the edge of its range it is one-sided."""
        step = (abs(self.values[name]) or 1) * self.step
        moved = self.model(name, 2 * step)
        if any(constraint.subs(moved.exact) == sp.false for constraint in moved.problem.constraints):
            step = -step
        heights = [quantity(self.model()), *(quantity(self.model(name, k * step)) for k in (1, 2))]
        return _slope(heights, mp.mpf(step), size * mp.mpf(self.step) ** 2.5)


def slopes(spec: Spec, values: Mapping[str, float], optimum: float, regime: str) -> Slopes:
    """For an optimum that a kernel found."""
    try:
        return within(_SECONDS, _slopes, spec, values, optimum, regime)
    except OutOfTime:
        raise UndeterminedError(
            f"the sensitivities were not found in {_SECONDS} s. Solve again with slightly changed values instead."
        ) from None


def _slopes(spec: Spec, values: Mapping[str, float], optimum: float, regime: str) -> Slopes:
    exact = {name: sp.Rational(repr(value)) for name, value in values.items()}
    try:
        build_problem(spec)
    except UndeterminedError:
        # The shape of a cost such as a0*W^n may show only once n is a number.
        spec = replace(spec, fixed=tuple((name, "") for name in values if name in spec.text))
    found, reason = None, ""
    # A parameter at 0 has no size to measure a step by, so its step must suit any units.
    for step_digits, digits in _TRIES[0 in values.values() :]:
        with mp.workdps(digits):
            near = _Neighbourhood(spec, exact, step_digits)
            try:
                found = _inside(near, mp.mpf(optimum)) if regime == "interior" else _at_end(near, regime)
            except NoValue as error:
                reason = str(error)
                continue
        moving = found.optimum.values() if regime == "interior" else ()
        if not any(mp.isnan(slope) for slope in (*moving, *found.value.values())):
            break
    if found is None:
        raise UndeterminedError(f"the sensitivities could not be found: {reason}.")
    return found


def _slope(heights: list[Real], step: Real, noise: Real) -> Real:
    """From three equally spaced values; NaN unless they lie close to a line."""
    first, second = heights[1] - heights[0], heights[2] - heights[1]
    rise = (3 * first - second) / 2
    if abs(rise) <= noise + abs(second - first) * _SETTLED:
        return mp.zero
    return rise / step if mp.isfinite(rise) and abs(second - first) <= _SETTLED * abs(first) else mp.nan


def _at_end(near: _Neighbourhood, regime: str) -> Slopes:
    """A small change leaves the optimum at its end, and moves the objective's limit there."""
    limit = value_at_zero if regime == "zero" else value_at_infinity
    value = cache(limit)
    size = abs(value(near.model()))
    by_value = {name: float(near.partial(value, name, size)) for name in near.values}
    return Slopes(dict.fromkeys(near.values, 0.0 if regime == "zero" else float("nan")), by_value, "end")


def _inside(near: _Neighbourhood, optimum: Real) -> Slopes:
    def condition(model: Model, time: Real) -> Real:
        return model.function(stationarity(model.problem.objective, model.problem.maximize).condition)(time)

    def objective(model: Model, time: Real) -> Real:
        return model.function(model.problem.objective)(time)

    def level(model: Model, time: Real) -> Real:
        return model.function(model.problem.level)(time)

    here = near.model()
    guess = optimum if here.problem.level.is_Symbol else time_of_level(lambda x: level(here, x), optimum)
    time = optimal_root(lambda x: condition(here, x), guess, here.kinks)
    size = abs(objective(here, time))
    if time in here.kinks:
        return _at_kink(near, time, size)
    step = mp.mpf(near.step) * min([time, *(abs(kink - time) for kink in here.kinks)])
    condition_t, level_t = (
        _slope([part(here, time + k * step) for k in range(3)], step, 0) for part in (condition, level)
    )
    if not condition_t > 0:
        raise NoValue("the condition has no slope at the optimum")
    by_optimum, by_value = {}, {}
    for name in near.values:
        condition_p = near.partial(lambda model: condition(model, time), name, time * condition_t)
        level_p = near.partial(lambda model: level(model, time), name, abs(optimum))
        by_optimum[name] = float(level_p - level_t * condition_p / condition_t)
        by_value[name] = float(near.partial(lambda model: objective(model, time), name, size))
    return Slopes(by_optimum, by_value, "condition")


def _at_kink(near: _Neighbourhood, time: Real, size: Real) -> Slopes:
    """The condition jumps across zero there, so the optimum follows the kink."""

    def along_kink(part: str) -> Callable[[Model], Real]:
        return lambda model: model.function(getattr(model.problem, part))(min(model.kinks, key=lambda x: abs(x - time)))

    here = near.model()
    condition = here.function(stationarity(here.problem.objective, here.problem.maximize).condition)
    by_optimum = {name: float(near.partial(along_kink("level"), name, time)) for name in near.values}
    by_value = {name: float(near.partial(along_kink("objective"), name, size)) for name in near.values}
    for side in (-1, 1):
        with suppress(NoValue):  # The life may end at this kink.
            close, closer = (abs(condition(time * (1 + side * mp.mpf(near.step) ** k))) for k in (1, 2))
            if closer < 1e-3 * close:
                # No jump, but a root exactly on the kink: it moves at one rate to the left and another to the right.
                by_optimum = dict.fromkeys(near.values, float("nan"))
    return Slopes(by_optimum, by_value, "kink")
