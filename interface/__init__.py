"""When to replace, maintain or stop repairing a machine: checked derivations and fast kernels."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wearout.derivations.errors import InputError, UndeterminedError, WearoutError

if TYPE_CHECKING:
    from wearout.derivation.result import Derivation
    from wearout.deriving import derive
    from wearout.emitting import Emitted, emit
    from wearout.evaluating import evaluate
    from wearout.evaluation.result import Evaluation
    from wearout.reports.results import Verification
    from wearout.simulating import Simulation, simulate
    from wearout.solution import Solution
    from wearout.solving import solve
    from wearout.tables import solve_table
    from wearout.verifying import verify

    eval = evaluate

__all__ = [
    "Derivation",
    "Emitted",
    "Evaluation",
    "InputError",
    "Simulation",
    "Solution",
    "UndeterminedError",
    "Verification",
    "WearoutError",
    "derive",
    "emit",
    "evaluate",
    "simulate",
    "solve",
    "solve_table",
    "verify",
]

# Each is imported on first use, so that a program pays only for what it calls.
_HOMES = {
    "Derivation": "derivation.result",
    "Emitted": "emitting",
    "Evaluation": "evaluation.result",
    "Simulation": "simulating",
    "Solution": "solution",
    "Verification": "reports.results",
    "derive": "deriving",
    "emit": "emitting",
    "evaluate": "evaluating",
    "simulate": "simulating",
    "solve": "solving",
    "solve_table": "tables",
    "verify": "verifying",
}


def __getattr__(name: str) -> Any:
    # `eval` matches the command, and stays out of __all__ so that a star import does not hide Python's.
    own = "evaluate" if name == "eval" else name
    if own not in _HOMES:
        raise AttributeError(f"module 'wearout' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"wearout.{_HOMES[own]}"), own)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
