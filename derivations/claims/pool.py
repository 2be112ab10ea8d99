"""Claims decided side by side, each in a process that can be ended.

The processes are fresh interpreters. Unlike those of multiprocessing they neither fork nor import the caller's script,
so this works from threads, notebooks and scripts without a main guard, on every system.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

from wearout.derivations.claims.outcomes import Outcome
from wearout.derivations.claims.worker import OUT_OF_TIME, TIMES_ITSELF, Task, task_outcomes
from wearout.derivations.timebox import OutOfTime, within

_MOST_WORKERS = 8
_START = "from wearout.derivations.claims.worker import serve; serve()"
_TUNING = {"OPENBLAS_NUM_THREADS": "1", "SYMPY_CACHE_SIZE": "20000"}
_in_process = threading.Lock()


def decide_all(tasks: Sequence[Task], seconds: float) -> Iterator[tuple[int, Outcome]]:
    """Each task's index and outcome, as they are finished. `seconds` is the processor time for one."""
    waiting: SimpleQueue[int] = SimpleQueue()
    finished: SimpleQueue[tuple[int, Outcome] | BaseException] = SimpleQueue()
    for index in range(len(tasks)):
        waiting.put(index)

    def work(worker: _Worker) -> None:
        try:
            while not worker.is_closed:
                index = waiting.get_nowait()
                finished.put((index, worker.decide(tasks[index], seconds)))
        except Empty:
            pass
        except BaseException as error:
            finished.put(error)

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = [_Worker() for _ in range(min(max(cores, 2), _MOST_WORKERS, len(tasks)))]
    try:
        for worker in workers:
            threading.Thread(target=work, args=(worker,), daemon=True).start()
        for _ in tasks:
            yield _next(finished)
    finally:
        for worker in workers:
            worker.close()


def _next(finished: SimpleQueue[tuple[int, Outcome] | BaseException]) -> tuple[int, Outcome]:
    while True:
        with suppress(Empty):  # On Windows, Ctrl-C does not end a wait without a time-out.
            item = finished.get(timeout=0.2)
            if isinstance(item, BaseException):
                raise item
            return item


def _out_of_time(seconds: float) -> Outcome:
    return Outcome("undecided", f"no verdict within {seconds:g} s")


class _Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self.is_closed = False

    def decide(self, task: Task, seconds: float) -> Outcome:
        if (process := self._running()) is None:
            return _in_this_process(task, seconds)
        assert process.stdin and process.stdout
        # The clock on the wall runs on while the machine is busy, so it is only the last resort.
        backstop = threading.Timer(min(4 * seconds + 30, threading.TIMEOUT_MAX), process.kill)
        backstop.daemon = True
        if not TIMES_ITSELF:
            backstop.start()
        outcome = None
        try:
            pickle.dump((task, seconds), process.stdin)
            process.stdin.flush()
            while (answer := pickle.load(process.stdout)) is not None:
                outcome = answer
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            status = self._end(wait=True)
            if outcome is None and status not in OUT_OF_TIME and (TIMES_ITSELF or backstop.is_alive()):
                return Outcome("undecided", f"the process that worked on it ended with status {status}")
        finally:
            backstop.cancel()
        return outcome or _out_of_time(seconds)

    def _running(self) -> "subprocess.Popen[bytes] | None":
        with self._lock:
            if self.is_closed:
                raise Empty
            if self._process is None and sys.executable and not getattr(sys, "frozen", False):
                # The same modules as here, and sets in the same order on every run.
                settings = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONHASHSEED": "0"}
                with suppress(OSError):
                    self._process = subprocess.Popen(
                        [sys.executable, "-P", "-c", _START],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=None if sys.flags.dev_mode else subprocess.DEVNULL,
                        env={**os.environ, **settings, **_TUNING},
                    )
            return self._process

    def _end(self, *, wait: bool) -> int | None:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return None
        with suppress(subprocess.TimeoutExpired):
            process.wait(1 if wait else 0)
        process.kill()
        with suppress(OSError), process:
            pass
        return process.wait()

    def close(self) -> None:
        with self._lock:
            self.is_closed = True
        self._end(wait=False)


def _in_this_process(task: Task, seconds: float) -> Outcome:
    """Where no process can be started. One claim at a time, as mpmath's precision is shared."""
    found = [_out_of_time(seconds)]

    def run() -> None:
        for outcome in task_outcomes(task):
            found.append(outcome)

    with _in_process, suppress(OutOfTime):
        within(seconds, run)
    return found[-1]
