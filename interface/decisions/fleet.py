"""Questions about solved assets, answered by the "point" kernel and by the derived condition."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from wearout.codegen.building import Description
from wearout.decisions.curve import Curve, Floats
from wearout.derivations.errors import InputError, UndeterminedError
from wearout.derivations.spec import PROCESS_FORMULAS, Spec
from wearout.kernels import run
from wearout.request import DISTRIBUTION, as_floats

WITH_REPLACEMENTS = ("age", "block")
_LEAST_PERCENT = 1e-6
"""A narrower window would be decided by rounding."""


class Comparison(NamedTuple):
    """Another time against the optimum."""

    time: Any
    value: Any
    excess: Any
    """How much worse that value is, as a fraction of the best."""
    saving: Any
    """What moving to the optimum gains, as a fraction of that value."""


class Replacements(NamedTuple):
    """Long-run numbers per unit time, for one asset each."""

    planned: Any
    failure: Any


class Sensitivities(NamedTuple):
    """Each is a dict by parameter, with NaN where there is no derivative."""

    optimum: dict[str, Any]
    value: dict[str, Any]
    elasticity: dict[str, Any]
    """By how many percent the optimum moves when the parameter grows in size by one percent."""
    basis: Any
    """"condition"; "kink" where the optimum sits on a kink of the law and moves with it; or "end"."""


def gain(best: Any, other: Any, measure: Any, maximize: bool) -> Any:
    """By how much `best` is better than `other`, as a fraction of the size of `measure`."""
    with np.errstate(all="ignore"):
        better = np.subtract(best, other) * (1 if maximize else -1)
        return _plain(np.where(better <= 0, 0.0, better / np.abs(measure)))


def as_percentage(given: Any) -> float:
    percent: float = as_floats("window", given.removesuffix("%") if isinstance(given, str) else given)
    if np.ndim(percent) or not _LEAST_PERCENT <= percent < np.inf:
        raise InputError(f"the window must be one percentage, from {_LEAST_PERCENT:g} up, not {given}.")
    return percent


@dataclass(frozen=True)
class Fleet:
    """A solution in doubles, for one asset or an array of them."""

    spec: Spec
    parameters: Mapping[str, Any]
    description: Description
    backend: str
    regime: Any
    optimum: Any
    value: Any
    baseline: Any

    def points(self, times: Any, strict: bool = True) -> dict[str, Any]:
        return run(self.spec, "point", {**self.parameters, "at": times}, self.backend, strict=strict)

    def compare(self, time: Any) -> Comparison:
        time = as_floats("at", time)
        try:
            value = _plain(self.points(time)["value"])
        except UndeterminedError:
            if self.spec.policy != "cost-limit":
                raise
            raise InputError("at must be a level that the cost can reach, above the one where it starts.") from None
        excess, saving = (gain(self.value, value, size, self.description.maximize) for size in (self.value, value))
        return Comparison(time, value, excess, saving)

    def replacements(self, at: Any) -> Replacements:
        if self.spec.policy not in WITH_REPLACEMENTS:
            raise InputError(f"replacement rates are for {' and '.join(WITH_REPLACEMENTS)}, not {self.spec.policy}.")
        inside = np.asarray(at is not None or self.regime == "interior")
        planned = failure = np.zeros(np.shape(self.optimum))
        with np.errstate(all="ignore"):
            if inside.any():
                point = self.points(np.where(inside, self.optimum, np.nan) if at is None else at, at is not None)
                planned = np.where(inside, (point["survival"] if self.spec.policy == "age" else 1) / point["length"], 0)
                failure = np.where(inside, point["failures"] / point["length"], 0)
            if at is None and np.any(self.regime == "zero"):
                planned = np.where(self.regime == "zero", np.divide(1, self._number("tp")), planned)
            if at is None and np.any(self.regime == "never"):
                failure = np.where(self.regime == "never", self._undiscounted_baseline() / self._number("cf"), failure)
        return Replacements(_plain(planned), _plain(failure))

    def windows(self, percent: Any) -> Any:
        found = np.empty(np.shape(self.optimum), object)
        for index, asset in self._assets():
            found[index] = asset.curve(percent).window()
        return found[()]

    def curve(self, percent: Any) -> Curve:
        """For one asset."""
        sign = -1 if self.description.maximize else 1

        def probe(times: Floats) -> tuple[Floats, Floats]:
            point = self.points(times, strict=False)
            # A cost that never reaches a level makes that level as bad as can be.
            unknown = np.inf if self.spec.kind in PROCESS_FORMULAS else np.nan
            return np.where(point["status"] < 0, unknown, sign * point["value"]), point["survival"]

        if not np.isfinite(self.value) or (self.regime == "interior" and self.optimum <= 0):
            raise UndeterminedError("the objective is traced only where its best value is finite, at a positive level.")
        best = sign * self.value
        return Curve(probe, self.optimum, best, sign * self.baseline, best + abs(best) * as_percentage(percent) / 100)

    def sensitivities(self) -> Sensitivities:
        if self.spec.kind == "numeric":
            raise InputError("sensitivities need a formula for the law. Give a catalogue law or a formula.")
        from wearout.derivations.sensitivity import slopes

        shape = np.shape(self.optimum)
        by_optimum, by_value = ({name: np.empty(shape) for name in self.parameters} for _ in range(2))
        basis = np.empty(shape, "U9")
        for index, asset in self._assets():
            found = slopes(self.spec, asset.parameters, asset.optimum, asset.regime)
            basis[index] = found.basis
            for name in self.parameters:
                by_optimum[name][index], by_value[name][index] = found.optimum[name], found.value[name]
        with np.errstate(all="ignore"):
            elasticity = {name: slope * self._number(name) / self.optimum + 0.0 for name, slope in by_optimum.items()}
        plain = [{name: _plain(slope) for name, slope in one.items()} for one in (by_optimum, by_value, elasticity)]
        return Sensitivities(plain[0], plain[1], plain[2], _plain(basis))

    def _number(self, name: str) -> Any:
        return as_floats(name, self.parameters[name])

    def _undiscounted_baseline(self) -> Any:
        if "discount" not in self.parameters or "discount" in self.spec.text:
            return self.baseline
        return run(self.spec, "solve", {**self.parameters, "discount": 0}, self.backend, strict=False)["baseline"]

    def _assets(self) -> Iterator[tuple[tuple[int, ...], "Fleet"]]:
        shape = np.shape(self.optimum)
        columns = {name: np.broadcast_to(self._number(name), shape) for name in self.parameters if name != DISTRIBUTION}
        answers = {name: np.asarray(getattr(self, name)) for name in ("regime", "optimum", "value", "baseline")}
        for index in np.ndindex(shape):
            parameters = {**self.parameters, **{name: float(column[index]) for name, column in columns.items()}}
            yield (
                index,
                replace(self, parameters=parameters, **{name: one[index].item() for name, one in answers.items()}),
            )


def _plain(array: Any) -> Any:
    return array if np.ndim(array) else np.asarray(array).item()
