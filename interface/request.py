"""From the arguments of a Python call or a command to a Spec and the parameters' values."""

import numbers
import os
import sys
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wearout.derivations.errors import InputError
from wearout.derivations.spec import LAW_FORMULAS, OPTIONAL_PARAMETERS, PROCESS_FORMULAS, Spec

LAW_KEYWORDS = ("law", *LAW_FORMULAS, *PROCESS_FORMULAS)
DISTRIBUTION = "the distribution"
"""Among the values: the SciPy object of a law of kind "numeric". No parameter can have this name."""

PolicyName = str | os.PathLike[str]


def make_spec(policy: PolicyName, arguments: Mapping[str, Any], *, fix: bool = False) -> tuple[Spec, dict[str, Any]]:
    """The spec, and the values as they were given. With `fix` the values go into the spec exactly instead."""
    values = {unicodedata.normalize("NFKC", name): value for name, value in arguments.items()}
    assume, bare = (_words(values.pop(key, ())) for key in ("assume", "optional"))
    kind, text = _law(values)
    if bare and not fix:
        raise InputError(f"{bare[0]} needs a value, as in {bare[0]}=2. A law is given as --law NAME.")
    values = {name: value for name, value in values.items() if value is not None or name not in OPTIONAL_PARAMETERS}
    is_formula = kind in LAW_FORMULAS or kind in PROCESS_FORMULAS
    in_formula = unicodedata.normalize("NFKC", text) if is_formula else ""
    signed = [name for name, value in values.items() if name in in_formula and _may_be_signed(name, value)]
    if fix and kind == "numeric":
        raise InputError("this distribution is known only numerically. Use a catalogue law or a formula.")
    policy_name, policy_text = _policy(policy)
    spec = Spec(
        policy_name,
        kind,
        text,
        policy_text,
        optional=tuple(sorted({*bare, *(OPTIONAL_PARAMETERS & values.keys())})),
        fixed=exact_values(values) if fix else (),
        assume=assume,
        signed=tuple(sorted(signed)),
    )
    return spec, {} if fix else values


def exact_values(values: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    """Single values as text, for Spec.fixed."""
    for name, value in values.items():
        if np.ndim(value):
            raise InputError(f"{name} must be a single number here, not an array.")
    return tuple(sorted((name, _as_text(value)) for name, value in values.items()))


def as_floats(name: str, value: Any) -> Any:
    """A float, or an array of them. Text may be a formula without names, such as 1/3."""
    if isinstance(value, str):
        return _read_number(name, value)
    try:
        if isinstance(value, np.ma.MaskedArray):
            value = np.ma.filled(value.astype(float), np.nan)
        array = np.asarray(value)
        if value is None or array.dtype.kind in "cmMV":
            raise TypeError
        return array.astype(float, copy=False) if array.ndim else float(array)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a real number or an array of them, not {_shown(value)}.") from None


def _read_number(name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        from wearout.derivations.formulas import read_formula
    try:
        return float(read_formula(text))
    except (InputError, TypeError):
        advice = " Write a decimal point, and no thousands separator." if "," in text else ""
        raise InputError(f"{name} must be a number, not {_shown(text)}.{advice}") from None


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def _words(given: Any) -> tuple[str, ...]:
    single = isinstance(given, str) or not hasattr(given, "__iter__")
    return tuple(map(_as_text, [] if given is None else [given] if single else given))


def _as_text(value: Any) -> str:
    if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic):
        from wearout.derivations.formulas import write_formula

        return write_formula(value)
    return str(value).strip()


def _may_be_signed(name: str, value: Any) -> bool:
    floats = np.asarray(as_floats(name, value))
    return bool(floats.size and np.fmin.reduce(floats, axis=None) <= 0)


def _policy(policy: PolicyName) -> tuple[str, str]:
    """Its name, and its text if it is a file."""
    if not isinstance(policy, str | os.PathLike):
        raise InputError(f"the policy must be a name or a file, not {_shown(policy)}.")
    if isinstance(policy, str) and not any(mark in policy for mark in "./\\"):
        return policy, ""
    from wearout.derivations.textfiles import read_text

    return Path(policy).name, read_text(Path(policy)) or "\n"


def _law(values: dict[str, Any]) -> tuple[str, str]:
    """Take the law out of the values. A distribution object puts its parameters in."""
    given = {kind: law for kind in LAW_KEYWORDS if (law := values.pop(kind, None)) is not None}
    if len(given) > 1:
        raise InputError(f"give one law, not both {' and '.join(list(given)[:2])}.")
    kind, law = next(iter(given.items()), ("abstract", ""))
    if kind != "law":
        is_expression = "sympy" in sys.modules and isinstance(law, sys.modules["sympy"].Basic)
        if not (is_expression or isinstance(law, str | numbers.Real)):
            raise InputError(f"{kind} must be a formula, as text or a SymPy expression, not {type(law).__name__}.")
        return kind, _as_text(law)
    if isinstance(law, str):
        return kind, law.strip().lower()
    from wearout.distributions import translate

    kind, text, own = translate(law)
    if repeated := own.keys() & values.keys():
        raise InputError(f"{min(repeated)} is set by the distribution already. Leave it out.")
    values.update({DISTRIBUTION: law} if kind == "numeric" else own)
    return kind, text
