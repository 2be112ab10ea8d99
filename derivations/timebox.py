"""A time limit on a Python computation that works in threads, in notebooks and on Windows.

Signals reach only the main thread on POSIX, so a watchdog thread raises an exception in the working thread instead.
It arrives between two bytecodes: one long call into C is not cut short.
"""

import ctypes
import sys
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

from wearout.derivations.errors import UndeterminedError

T = TypeVar("T")

_RETRY_SECONDS = 0.05


class OutOfTime(UndeterminedError):
    """The computation did not finish in its time."""


def within(seconds: float, function: Callable[..., T], *args: Any) -> T:
    """Return function(*args), or raise OutOfTime. When an outer limit ends, it passes through the inner ones."""

    class Interrupt(BaseException):
        """Not an Exception, which libraries swallow; and one class a call, so that limits nest."""

    if seconds > 0:
        mpmath = sys.modules.get("mpmath")
        precision = mpmath.mp.prec if mpmath else None
        watchdog = _Watchdog(Interrupt, sys._getframe())
        try:
            try:
                watchdog.start(seconds)
                return function(*args)
            finally:
                watchdog.stop()
        except Interrupt:
            watchdog.stop()
            if mpmath:  # The interrupt may have landed in the very clause that restores the precision.
                mpmath.mp.prec = precision
    raise OutOfTime(f"no answer within {max(seconds, 0):.3g} s")


class _Watchdog:
    """Interrupts the calling thread, again and again, until it is stopped."""

    def __init__(self, interrupt: type[BaseException], frame: FrameType) -> None:
        self._interrupt = interrupt
        self._frame: FrameType | None = frame
        self._thread = threading.get_ident()
        # Bare locks, since an interrupt could leave the Python code of an Event half done.
        self._firing = threading.Lock()
        self._running = threading.Lock()
        self._running.acquire()

    def start(self, seconds: float) -> None:
        threading.Thread(target=self._watch, args=(min(seconds, threading.TIMEOUT_MAX),), daemon=True).start()

    def stop(self) -> None:
        with self._firing:
            if self._frame is not None:
                self._frame = None
                self._running.release()

    def _watch(self, delay: float) -> None:
        while not self._running.acquire(timeout=delay):
            delay = _RETRY_SECONDS
            with self._firing:
                frame = sys._current_frames().get(self._thread)
                delicate = False
                while frame is not None and frame is not self._frame:
                    # A module that is half imported stays broken.
                    delicate |= frame.f_code.co_filename.startswith("<frozen importlib")
                    frame = frame.f_back
                if frame is None:
                    return
                if not delicate:
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(self._thread), ctypes.py_object(self._interrupt)
                    )
