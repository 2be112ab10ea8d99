"""Symbolic work that may fail or not end, neither of which says anything about a claim."""

from collections.abc import Callable
from typing import TypeVar

from wearout.derivations.timebox import within

T = TypeVar("T")

SECONDS = 6
"""Of processor time. The steps that are tried are bounded by their size, so this is only a safety net."""


class NoProof(Exception):
    """This way leads nowhere."""


def attempt(function: Callable[[], T], seconds: float = SECONDS) -> T | None:
    try:
        return within(seconds, function)
    except Exception:  # SymPy gives up with errors of every type.
        return None
