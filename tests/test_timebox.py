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


def test_waiting_for_the_processor_does_not_count():
    assert within(0.1, lambda: [time.sleep(0.05) for _ in range(6)]) == [None] * 6


def test_no_interrupt_arrives_after_the_call():
    def work_then_wait(step):
        sum(range(200_000))
        time.sleep(0.015 + step * 2e-4)

    for step in range(30):
        with suppress(OutOfTime):
            within(0.001, within, 0.001, work_then_wait, step)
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
