"""Symbolic work that may fail or not end, neither of which says anything about a claim."""

import time
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import TypeVar

from wearout.derivations.timebox import within

T = TypeVar("T")

SECONDS = 6
"""The steps that are tried are bounded by their size, so this is only a safety net."""

_YARDSTICK_SECONDS = 0.02


class NoProof(Exception):
    """This way leads nowhere."""


@cache
def _slowness() -> float:
    """How many times longer this machine takes than the one that the limits were set on, if it is slower."""
    start = time.thread_time()
    for n in range(1, 4000):
        Fraction(n, 7) + Fraction(3, n)
    return max(1.0, (time.thread_time() - start) / _YARDSTICK_SECONDS)


def attempt(function: Callable[[], T], seconds: float = SECONDS) -> T | None:
    """None where it fails. The seconds are processor time, and stretch on a slow machine, to find the same proofs."""
    try:
        return within(seconds * _slowness(), function)
    except Exception:  # SymPy gives up with errors of every type.
        return None
