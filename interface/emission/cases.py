"""Chooses the rows of a self-test, computes them with mpmath, and measures the kernel's error on them."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from mpmath import mp

from wearout.codegen.printers import backend_sources
from wearout.codegen.printers.package import REGIMES, Case
from wearout.codegen.routines.status import INTERIOR, ZERO
from wearout.codegen.runtime import CKernel, NoCompiler, NumpyKernel
from wearout.derivations.abstract import Downtime, M
from wearout.derivations.counting import precise
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.parameters import Parameter
from wearout.derivations.precise.model import Model
from wearout.derivations.precise.polish import optimal_time, polish
from wearout.derivations.precise.running import NoValue
from wearout.derivations.precise.samples import samples
from wearout.derivations.problem import Problem
from wearout.derivations.timebox import within
from wearout.emission.models import Emittable

DIGITS = 20
_GUARD_DIGITS = 12
_TRIES = 150
_SECONDS_PER_CASE = 20
_MOST_SKIPPED = 4
_WRONG = 1e-6
"""A relative error that no rounding explains."""


class Measured(NamedTuple):
    cases: tuple[Case, ...]
    errors: tuple[float, ...]
    """The largest relative error of each output."""
    backend: str


@lru_cache(maxsize=16)
def measure(model: Emittable, prefer_c: bool) -> Measured:
    numpy_source, c_source = backend_sources(model.program)
    kernel: CKernel | NumpyKernel = NumpyKernel(numpy_source)
    with suppress(NoCompiler):
        kernel = CKernel(c_source) if prefer_c else kernel
    is_slow = model.task != "solve" or model.problem.objective.has(M, Downtime)
    cases, errors, skipped, counts = [], [], 0, Counter[int]()
    for exact in _candidates(model):
        if counts[INTERIOR] == (3 if is_slow else 6) or skipped == _MOST_SKIPPED:
            break
        arguments = tuple(float(exact[one.name]) for one in model.program.arguments)
        result = kernel.run_one(*arguments)
        found, status = (result[:2], result[3]) if model.task == "solve" else (result[:1], result[1])
        # A quantity that is 0 tests as little as an optimum at an end does.
        kind = ZERO if status == INTERIOR and found == (0,) else status
        if status < 0 or (kind != INTERIOR and counts[kind] == 2) or (kind == INTERIOR and _is_extreme(found)):
            continue
        try:
            expected = within(_SECONDS_PER_CASE, _reference, model, exact, found[0], status)
        except (UndeterminedError, ZeroDivisionError):
            skipped += 1
            continue
        counts[kind] += 1
        cases.append(Case(arguments, status, tuple(map(float, expected))))
        errors.append([_error(*pair) for pair in zip(found, expected, strict=True)])
        if not all(error < _WRONG for error in errors[-1]):
            place = ", ".join(
                f"{one.name}={value}" for one, value in zip(model.program.arguments, arguments, strict=True)
            )
            raise UndeterminedError(
                f"the kernel and mpmath disagree at {place or 'these values'}, so nothing was written."
            )
    if not cases:
        raise UndeterminedError(
            "found no parameter values at which the kernel and mpmath both give an answer, so nothing was written. "
            "Try the model with `wearout solve`, then fix some parameters or narrow them with --assume."
        )
    backend = "C" if isinstance(kernel, CKernel) else "NumPy"
    return Measured(tuple(cases), tuple(map(max, zip(*errors, strict=True))), backend)


def _candidates(model: Emittable) -> Iterator[dict[str, sp.Expr]]:
    """The very doubles that the kernel gets: as the policy's source assumes them, then any, then more widely."""
    problem = model.problem
    free = [Parameter(one.name, one.meaning, one.domain) for one in model.program.arguments]
    for extra, decades in ((problem.premises, 1), ((), 1), (problem.premises, 4)):
        for values in samples(free, (*problem.constraints, *extra), _TRIES, decades):
            doubles = {symbol.name: float(value) for symbol, value in values.items()} | dict(model.fixed)
            yield {name: sp.Rational(value) for name, value in doubles.items()}
        if not free:
            return


def _is_extreme(found: tuple[float, ...]) -> bool:
    """So far out, the last bit of a libm function decides many digits, and a test would fail by chance."""
    return any(value and not 1e-30 < abs(value) < 1e30 and math.isfinite(value) for value in found)


def _error(found: float, expected: mp.mpf) -> float:
    if found == float(expected) and (not found or math.isinf(found)):
        return 0.0
    with mp.workdps(DIGITS):
        return float(abs(found / expected - 1)) if expected else math.inf


def _smooth_optimum(problem: Problem, exact: Mapping[str, sp.Expr], found: float) -> tuple[mp.mpf, mp.mpf] | None:
    """The common case, without the baseline and the saving that take most of `polish`'s time."""
    with mp.workdps(DIGITS + _GUARD_DIGITS), suppress(NoValue):
        model = Model(problem, {one.symbol: exact[one.name] for one in problem.parameters})
        time = optimal_time(model, mp.mpf(found))
        optimum = model.function(problem.level)(time)
        # A closed form may cancel beyond the guard digits. Agreement with the kernel shows that it did not.
        if time not in model.kinks and abs(optimum - found) < 1e-14 * abs(found):
            return optimum, model.function(problem.objective)(time)
    return None


def _reference(model: Emittable, exact: Mapping[str, sp.Expr], found: float, status: int) -> tuple[mp.mpf, ...]:
    if model.task == "solve":
        quick = _smooth_optimum(model.problem, exact, found) if status == INTERIOR else None
        return quick or polish(model.problem, exact, found, REGIMES[status], DIGITS)[:2]
    assert model.problem.law is not None
    with mp.workdps(DIGITS):
        own = {role: mp.mpf(float(exact[name])) for role, name in model.roles.items()}
        return (precise.quantity(model.task, model.problem.law, exact, own, found),)
