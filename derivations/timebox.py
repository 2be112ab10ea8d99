"""A time limit on a Python computation that works in threads, in notebooks and on Windows.

Signals reach only the main thread on POSIX, so a watchdog thread raises an exception in the working thread instead.
It arrives between two bytecodes: one long call into C is not cut short. The time is processor time, so a busy machine
ends no computation that an idle one would finish.
"""

import ctypes
import os
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from types import FrameType
from typing import Any, TypeVar

from wearout.derivations.errors import UndeterminedError

T = TypeVar("T")

_POLL_SECONDS = 0.02
_RETRY_SECONDS = 0.2
_local = threading.local()


class OutOfTime(UndeterminedError):
    """The computation did not finish in its time."""


def within(seconds: float, function: Callable[..., T], *args: Any) -> T:
    """Return function(*args), or raise OutOfTime. When an outer limit ends, it passes through the inner ones."""

    class Interrupt(BaseException):
        """Not an Exception, which libraries swallow; and one class a call, so that limits nest."""

    if seconds > 0:
        mpmath = sys.modules.get("mpmath")
        precision = mpmath.mp.prec if mpmath else None
        outer = getattr(_local, "watchdog", None)
        watchdog = outer if outer and outer.process == os.getpid() else _Watchdog()
        try:
            try:
                watchdog.add(seconds, Interrupt)
                return function(*args)
            finally:
                watchdog.remove()
        except Interrupt:
            watchdog.remove()
            if mpmath:  # The interrupt may have landed in the very clause that restores the precision.
                mpmath.mp.prec = precision
        finally:
            if watchdog is not outer:
                watchdog.stop()
    raise OutOfTime(f"no answer within {max(seconds, 0):.3g} s")


def _processor_clock() -> Callable[[], float]:
    """That of the calling thread, in a form that another can read; where the system has none, that of the process."""
    if sys.platform == "linux":
        return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))
    return time.process_time


class _Watchdog:
    """Watches the limits of the thread that made it.

    Nested limits share one, because an exception meant for a thread can hit another that it is just starting.
    """

    def __init__(self) -> None:
        self.process = os.getpid()
        self._thread = threading.get_ident()
        self._clock = _processor_clock()
        self._limits: dict[FrameType, tuple[float, type[BaseException]]] = {}
        # Bare locks, since an interrupt could leave the Python code of an Event half done.
        self._guard = threading.Lock()
        self._running = threading.Lock()
        self._running.acquire()
        threading.Thread(target=self._watch, daemon=True).start()
        _local.watchdog = self

    def add(self, seconds: float, interrupt: type[BaseException]) -> None:
        self._limits[sys._getframe(1)] = (self._clock() + seconds, interrupt)

    def remove(self) -> None:
        with self._guard:
            self._limits.pop(sys._getframe(1), None)

    def stop(self) -> None:
        _local.watchdog = None
        self._running.release()

    def _watch(self) -> None:
        while not self._running.acquire(timeout=_POLL_SECONDS):
            with self._guard:
                if interrupt := self._due():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(self._thread), ctypes.py_object(interrupt)
                    )

    def _due(self) -> type[BaseException] | None:
        """The interrupt of the outermost limit that has ended, if now is a safe moment for it."""
        if not (limits := self._limits.copy()):  # The thread, and its clock, may be gone.
            return None
        now = self._clock()
        if all(deadline > now for deadline, _ in limits.values()):
            return None
        frame, ended = sys._current_frames().get(self._thread), None
        # A module that is half imported stays broken, and a thread that is half started is waited for in vain.
        while frame and not frame.f_code.co_filename.startswith(("<frozen importlib", threading.__file__)):
            if frame in self._limits and self._limits[frame][0] <= now:
                ended = frame
            frame = frame.f_back
        if ended is None:
            return None
        interrupt = self._limits[ended][1]
        self._limits[ended] = (now + _RETRY_SECONDS, interrupt)  # in case a bare `except` swallows it
        return interrupt
