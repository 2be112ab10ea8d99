"""Errors in words, for names that a kernel does not take and for the negative statuses that it reports."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from wearout.codegen.building import Facts
from wearout.codegen.program import Argument
from wearout.codegen.routines import status as statuses
from wearout.derivations.errors import InputError, UndeterminedError, WearoutError
from wearout.derivations.spec import LAW_FORMULAS, Spec
from wearout.derivations.spelling import unknown

_BAD_START = {
    "hazard": "the hazard's integral is infinite at t = 0, so nothing survives. It must grow more slowly than 1/t.",
    "cumulative_hazard": "the cumulative hazard must be 0 at t = 0, and it is not.",
    "survival": "the survival function must be 1 at t = 0, and it is not.",
    "cdf": "the cdf must be 0 at t = 0, and it is not.",
    "pdf": "the pdf must integrate to 1 over t from 0 to oo, and it does not. Check its factor and its support.",
}
_WRONG_WAY = {
    "cumulative_hazard": "the cumulative hazard falls",
    "survival": "the survival function rises",
    "cdf": "the cdf falls",
    "pdf": "the pdf is negative",
}


def check_names(spec: Spec, facts: Facts, given: Collection[str]) -> None:
    names = [argument.name for argument in facts.arguments]
    missing = [argument for argument in facts.arguments if argument.name not in given]
    for name in given:
        if name not in names:
            raise InputError(unknown("parameter", name, names))
    if missing:
        listed = ", ".join(f"{argument.name} ({argument.meaning})" for argument in missing)
        raise InputError(f"missing {listed}. Give each as name=value.{_advice(spec, missing)}")


def _advice(spec: Spec, missing: list[Argument]) -> str:
    """A name in a formula may have been meant as something other than a parameter."""
    names = {argument.name for argument in missing}
    if spec.kind in LAW_FORMULAS and names & {"x", "T", "time"} and not re.search(r"(?<![^\W\d])t\b", spec.text):
        return " The time is called t."
    return " For Euler's number, write exp(...)." if spec.kind != "law" and names & {"e", "E"} else ""


def failure(
    spec: Spec, facts: Facts, floats: Mapping[str, Any], status: int, time: float, index: tuple[int, ...] = ()
) -> WearoutError:
    """The error for the asset at `index` of the broadcast values."""
    own = {name: _own_index(np.shape(value), index) for name, value in floats.items()}
    row = {name: float(np.asarray(value)[own[name]]) for name, value in floats.items()}
    for argument in facts.arguments:
        if requirement := _unmet(argument, row[argument.name]):
            return InputError(
                f"{argument.name}{_subscript(own[argument.name])} must be {requirement}, not {row[argument.name]:g}."
            )
    where = f"at index {_subscript(index)}, " if index else ""
    if status == statuses.BAD_PARAMETER:
        needed = " and ".join(facts.constraints)
        shown = ", ".join(f"{name}={value:g}" for name, value in row.items() if name in needed)
        return InputError(f"{where}the parameters must satisfy {needed}, and they do not: {shown}.")
    when = "" if math.isnan(time) else " just after t = 0" if time < 1e-18 else f" at t = {time:.4g}"
    if status == statuses.BAD_START:
        return InputError(where + _BAD_START.get(spec.kind, _BAD_START["survival"]))
    if status == statuses.NEGATIVE_HAZARD:
        fault = _WRONG_WAY.get(spec.kind, "the hazard is negative")
        return InputError(f"{where}{fault}{when}, so this is no lifetime law. Check the formula and its values.")
    if status == statuses.UNDEFINED and (spec.kind != "law" or spec.policy_text):
        doubt = ", or double precision cannot compute it there" if spec.policy_text else ""
        return InputError(
            f"{where}the model is not a finite real number{when}{doubt}. Check the formula and its values."
        )
    return UndeterminedError(
        f"{where}could not determine the answer: double precision does not settle it for these values."
    )


def _unmet(argument: Argument, value: float) -> str | None:
    if not math.isfinite(value):
        return "a finite number"
    sign, _, whole = argument.domain.partition(" ")
    allowed = {"positive": value > 0, "nonnegative": value >= 0, "negative": value < 0, "real": True}[sign]
    if whole:
        return None if allowed and value.is_integer() else f"a {argument.domain}"
    return None if allowed else "zero or positive" if sign == "nonnegative" else sign


def _own_index(shape: tuple[int, ...], index: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(place if size > 1 else 0 for size, place in zip(shape, index[len(index) - len(shape) :], strict=False))


def _subscript(index: tuple[int, ...]) -> str:
    return f"[{', '.join(map(str, index))}]" if index else ""
