"""A quantity to any number of digits."""

import numpy as np
from mpmath import mp

from wearout.derivations.counting import precise
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import read_formula
from wearout.derivations.precise.functions import number
from wearout.derivations.problem import build_problem
from wearout.digits import decimal
from wearout.evaluation.counts import Counts

MOST_DIGITS = 1000


def to_digits(counts: Counts, digits: int) -> str | None:
    """The value as a decimal string, or None if it is infinite. Each input counts exactly as it is written."""
    if not isinstance(digits, int | np.integer) or not 1 <= digits <= MOST_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {MOST_DIGITS}, not {digits!r}.")
    # The kernel runs first, since it finds the faults of the input.
    rough, law = counts.exact(), build_problem(counts.spec).law
    if np.ndim(rough) or law is None:
        raise InputError("digits needs single numbers, and a catalogue law or a formula.")
    if not np.isfinite(rough):
        return None
    values = {name: read_formula(str(value)) for name, value in (counts.law | counts.own).items()}
    with mp.workdps(digits + 12):
        time, k, tau = (number(values[name]) if name in values else None for name in counts.names.values())
        compute = {
            "mean-life": lambda: precise.mean_life(law, values, float(rough)),
            "renewal": lambda: precise.renewal(law, values, time)[0],
            "renewal-density": lambda: precise.renewal(law, values, time)[1],
            "breakdowns": lambda: precise.breakdowns(law, values, int(k or 0), time, tau),
            "mean-downtime": lambda: precise.downtime(law, values, time, tau)[0],
            "downtime-given": lambda: precise.downtime_given(law, values, int(k or 0), time, tau),
        }[counts.task]
        return decimal(compute(), int(digits))  # type: ignore[no-untyped-call]
