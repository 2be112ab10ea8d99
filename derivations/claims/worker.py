"""A process that decides claims, one after another, for the pool that started it."""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from wearout.derivations.claims.deciding import outcomes
from wearout.derivations.claims.model import Claim
from wearout.derivations.claims.outcomes import Outcome
from wearout.derivations.claims.reading import read_ledger

_GIVEN_UP = 75
TIMES_ITSELF = sys.platform != "win32"
"""Whether the system ends a worker whose time is up even inside one long call into C."""
OUT_OF_TIME = (_GIVEN_UP, -getattr(signal, "SIGPROF", _GIVEN_UP))
"""The exit statuses of a worker whose time is up."""
_MOST_BYTES = 2 << 30


class Task(NamedTuple):
    """Text travels rather than formulas, which SymPy would simplify on arrival."""

    text: str
    place: int
    effort: float


@lru_cache(maxsize=8)
def _claims(text: str) -> list[Claim]:
    return read_ledger(text, "").claims


def task_outcomes(task: Task) -> Iterator[Outcome]:
    has_verdict = False
    try:
        for outcome in outcomes(_claims(task.text)[task.place], task.effort):
            has_verdict = True
            yield outcome
    except Exception as error:  # One claim that defeats the verifier must not cost the others their verdicts.
        if sys.flags.dev_mode:
            sys.excepthook(*sys.exc_info())
        if not has_verdict:
            yield Outcome("undecided", f"the verifier could not handle it ({type(error).__name__})")


def _limit_memory() -> None:
    """So that a claim which swells fails by itself, and does not take the machine with it."""
    if sys.platform == "linux":
        import resource

        with suppress(ValueError, OSError):  # A lower limit is already set.
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))


def _end_after(seconds: float) -> None:
    """Of processor time; 0 is never."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, seconds)


def serve() -> None:
    """Reads a task and its seconds, writes its outcomes and then None, and so on until the input ends."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    deadline = float("inf")
    _limit_memory()
    gc.set_threshold(100_000)  # Numbers come and go by the million, and form no cycles.

    def watch() -> None:
        # Processor time, so that a busy machine does not change a verdict.
        while time.process_time() < deadline:
            time.sleep(0.1)
        os._exit(_GIVEN_UP)

    threading.Thread(target=watch, daemon=True).start()
    while True:
        try:
            task, seconds = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        _claims(task.text)
        deadline = time.process_time() + seconds
        _end_after(min(seconds + 1, 1e8))
        for outcome in task_outcomes(task):
            pickle.dump(outcome, answers)
            answers.flush()
        deadline = float("inf")
        _end_after(0)
        pickle.dump(None, answers)
        answers.flush()
