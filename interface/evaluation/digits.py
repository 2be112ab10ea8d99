"""A quantity to any number of digits."""

import numpy as np
from mpmath import mp

from wearout.derivations.counting import precise
from wearout.derivations.errors import InputError
from wearout.derivations.precise.functions import number
from wearout.derivations.problem import build_problem
from wearout.digits import decimal, exact_numbers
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
    values = exact_numbers(counts.law | counts.own)
    with mp.workdps(digits + 12):
        own = {role: number(values[name]) for role, name in counts.names.items() if name in values}
        return decimal(precise.quantity(counts.task, law, values, own, float(rough)), int(digits))
