"""The time limit."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import mpmath
import pytest

from wearout.derivations.timebox import OutOfTime, within


def spin():
    while True:
        with suppress(Exception):
            sum(range(100))


def test_results_and_errors_pass_through():
    assert within(60, divmod, 7, 2) == (3, 1)
    with pytest.raises(ZeroDivisionError):
        within(60, divmod, 7, 0)


@pytest.mark.parametrize("seconds", [0, 0.02])
def test_an_endless_loop_is_stopped_in_any_thread(seconds):
    with pytest.raises(OutOfTime):
        within(seconds, spin)
    with ThreadPoolExecutor(2) as pool:
        futures = [pool.submit(within, seconds, spin) for _ in range(3)]
    assert all(isinstance(future.exception(), OutOfTime) for future in futures)


def test_limits_nest():
    def patient(seconds):
        with suppress(OutOfTime):
            within(seconds, spin)
        return "went on"

    assert within(60, patient, 0.02) == "went on"
    with pytest.raises(OutOfTime):
        within(0.02, patient, 60)


def test_no_interrupt_arrives_after_the_call():
    for step in range(30):
        with suppress(OutOfTime):
            within(0.001, lambda count: within(0.001, time.sleep, 0.019 + count * 1e-4), step)
    time.sleep(0.3)
    assert within(60, abs, -1) == 1


def test_precision_is_restored():
    def careless():
        mpmath.mp.dps = 500
        spin()

    before = mpmath.mp.prec
    with pytest.raises(OutOfTime):
        within(0.02, careless)
    assert mpmath.mp.prec == before
