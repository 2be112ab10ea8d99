"""Numerical looks at what the algebra claims of integrals, limits and the end of life."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import LawFunction, t
from wearout.derivations.precise.lawfulness import end_of_life
from wearout.derivations.precise.model import Model
from wearout.derivations.precise.running import NoValue, Real
from wearout.derivations.precise.samples import samples
from wearout.derivations.problem import Problem
from wearout.derivations.timebox import OutOfTime, within

_DIGITS = 26
_SAMPLES = 4
_SECONDS = 1
_RECURRING = (sp.sin, sp.cos, sp.tan, sp.floor, sp.ceiling)
"""An integral of one of these has to be followed through every period."""
_OCTAVES = (12, 24, 36)


def _models(problem: Problem, count: int = _SAMPLES) -> Iterator[Model]:
    for values in islice(samples(problem.parameters, problem.constraints, 3 * count, decades=0.8), count):
        yield Model(problem, values)


def agree(problem: Problem, original: sp.Expr, closed: sp.Expr) -> bool:
    """Whether a closed form has the values of the integral or sum that it stands for."""
    agreements = 0
    with mp.workdps(_DIGITS):
        for model in _models(problem, _SAMPLES if t in original.free_symbols else 2):
            for time in (model.scale / 3, 2 * model.scale):
                try:
                    expected = model.evaluator.function(original, t)(time)
                except NoValue:
                    continue
                with suppress(NoValue):
                    found = model.evaluator.function(closed, t)(time)
                    if found == expected or abs(found / expected - 1) < 1e-12:
                        agreements += 1
                        continue
                return False
    return agreements > 0


def belies(problem: Problem, formula: sp.Expr, end: sp.Expr, limit: sp.Expr) -> bool:
    """Whether a formula is seen to go elsewhere than to `limit` as t goes to 0 or oo."""
    waves = formula.has(sp.Integral) and formula.has(*_RECURRING)
    if waves or formula.has(LawFunction, sp.Sum) or limit.has(LawFunction):
        return False
    with suppress(OutOfTime):
        return within(_SECONDS, _belies, problem, formula, end, limit)
    return False


def _belies(problem: Problem, formula: sp.Expr, end: sp.Expr, limit: sp.Expr) -> bool:
    with mp.workdps(_DIGITS):
        for model in _models(problem, 1 if formula.has(sp.Integral) else _SAMPLES):
            with suppress(NoValue):
                function = model.evaluator.function(formula, t)
                values = [function(mp.ldexp(model.scale, octave if end else -octave)) for octave in _OCTAVES]
                if all(map(mp.isfinite, values)) and _goes_elsewhere(values, model.evaluator.value(limit)):
                    return True
    return False


def _goes_elsewhere(values: list[Real], limit: Real) -> bool:
    first, second, third = values
    if abs(third) > 1e3 * abs(second) > 1e6 * abs(first) > 1:
        return bool(limit != mp.sign(third) * mp.inf)
    settled = abs(third - second) <= min(abs(second - first), 1e-6 * abs(third))
    return bool(settled and abs(third - limit) > 1e-3 * abs(third) + 1e-9)


def ends_life(problem: Problem, kink: sp.Expr) -> bool:
    """Whether no unit outlives this time."""
    with mp.workdps(4 * _DIGITS):
        for model in _models(problem):
            with suppress(NoValue):
                if model.evaluator.value(kink) == end_of_life(model):
                    return True
    return False
