"""`wearout.solve`."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from wearout.codegen.building import Description
from wearout.derivations.errors import InputError
from wearout.derivations.spec import Spec
from wearout.kernels import kernel_for, run_loaded
from wearout.request import PolicyName, make_spec
from wearout.solution import Solution

_MOST_DIGITS = 10_000
_PLAIN_NUMBERS = frozenset({float, int, np.float64})


class _Shortcut(NamedTuple):
    """All that a repeated call with single numbers needs."""

    run_one: Callable[..., tuple[Any, ...]]
    order: tuple[str, ...]
    spec: Spec
    description: Description


_shortcuts: dict[tuple[Any, ...], _Shortcut] = {}


def solve(
    policy: PolicyName,
    /,
    *,
    backend: str = "auto",
    threads: int | None = None,
    digits: int | None = None,
    assume: str | Sequence[str] = (),
    **arguments: Any,
) -> Solution:
    """The global optimum of a policy, which is a name or a TOML file.

    Give the law as one of `law`, `hazard`, `cumulative_hazard`, `survival`, `cdf` and `pdf`, or for Beichelt's
    policies `cost_rate` or `total_cost`. The other keywords are the parameters, which broadcast as in NumPy.
    `backend` is "auto", "numpy" or "c". With `digits`, the numbers are decimal strings of that precision.

    >>> solve("age", law="weibull", shape=2.5, scale=1000, cp=1, cf=5).regime
    'interior'
    """
    key = None
    if digits is None and not assume and type(policy) is str and (threads is None or threads == 1):
        key = (policy, backend, *[item if type(item[1]) is str else item[0] for item in arguments.items()])
        if (shortcut := _shortcuts.get(key)) and (solution := _solve_again(shortcut, arguments, backend)):
            return solution
    spec, values = make_spec(policy, arguments | {"assume": assume})
    loaded, floats = kernel_for(spec, "solve", values, backend)
    fields = list(run_loaded(spec, loaded, floats, threads).values())
    single = not fields[0].ndim
    optimum, value, baseline, status, proved = (field.item() for field in fields) if single else fields
    solution = Solution(optimum, value, baseline, status, proved, spec, values, loaded.facts.description, backend)
    # A file may change, and a distribution object or a fixed value is no part of the key.
    repeatable = (
        not spec.policy_text and arguments.keys() - floats.keys() == {spec.kind} and floats.keys() == values.keys()
    )
    if (
        key
        and single
        and repeatable
        and type(arguments[spec.kind]) is str
        and not spec.signed
        and len(_shortcuts) < 1000
    ):
        _shortcuts[key] = _Shortcut(loaded.kernel.run_one, tuple(floats), spec, loaded.facts.description)
    if digits is not None:
        _refine(solution, digits)
    return solution


def _solve_again(shortcut: _Shortcut, arguments: dict[str, Any], backend: str) -> Solution | None:
    """None where the general path has to run, which also words every error."""
    run_one, order, spec, description = shortcut
    numbers = [arguments[name] for name in order]
    if (
        not _PLAIN_NUMBERS.issuperset(map(type, numbers))
        or not -1e308 < min(numbers, default=0) <= max(numbers, default=0) < 1e308
    ):
        return None
    optimum, value, baseline, status, proved = run_one(*numbers)
    if status < 0:
        return None
    del arguments[spec.kind]
    return Solution(optimum, value, baseline, status, proved, spec, arguments, description, backend)


def _refine(solution: Solution, digits: int) -> None:
    from wearout.digits import to_digits

    if not isinstance(digits, int | np.integer) or not 1 <= digits <= _MOST_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {_MOST_DIGITS}, not {digits!r}.")
    if np.ndim(solution.optimum) or solution.spec.kind == "numeric":
        raise InputError("digits needs single numbers, and a catalogue law or a formula.")
    solution.optimum, solution.value, solution.baseline, solution.saving = to_digits(
        solution.spec, solution.parameters, solution.optimum, solution.regime, int(digits)
    )
