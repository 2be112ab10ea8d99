"""`wearout.evaluate`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from wearout.derivations.errors import InputError
from wearout.derivations.spelling import unknown
from wearout.evaluation.counts import Counts
from wearout.evaluation.result import Evaluation
from wearout.request import make_spec

QUANTITIES = ("mean-life", "renewal", "renewal-density", "breakdowns", "mean-downtime", "calendar-optimum")
APPROXIMATIONS = ("fitted", "upper", "lower")


def evaluate(
    quantity: str,
    /,
    *,
    approximation: str | None = None,
    backend: str = "auto",
    threads: int | None = None,
    digits: int | None = None,
    assume: str | Sequence[str] = (),
    **arguments: Any,
) -> Evaluation:
    """A quantity of a lifetime law. The law and its parameters are given as for `solve`, and broadcast.

    - "mean-life"
    - "renewal" (t, [step]): the mean number of failures by t. With `step`, by the discrete recurrence.
    - "renewal-density" (t)
    - "breakdowns" (t, k, [tau]): the probability of k breakdowns, each with a minimal repair of length tau.
    - "mean-downtime" (t, tau, [k]): the mean time spent in those repairs. With k, given that many.
    - "calendar-optimum" (theta, tau): the optimum of downtime-calendar.

    The last two take an `approximation` of Braglia's: "fitted", "upper" or "lower". An approximate result holds
    the exact value and its own error too. With `digits`, the value is a decimal string of that precision.

    >>> round(evaluate("renewal", law="weibull", shape=2, scale=1, t=3).value, 10)
    3.021745009
    """
    if not isinstance(quantity, str) or quantity not in QUANTITIES:
        raise InputError(unknown("quantity", str(quantity), QUANTITIES))
    if approximation is not None and approximation not in APPROXIMATIONS:
        raise InputError(unknown("approximation", str(approximation), APPROXIMATIONS))
    if approximation is not None and quantity not in QUANTITIES[-2:]:
        raise InputError(f"approximations go with {' and '.join(QUANTITIES[-2:])}. For renewal, give step=1 instead.")
    spec, values = make_spec("", arguments | {"assume": assume})
    counts = Counts(spec, values, quantity, backend, threads)
    if digits is None:
        return _in_doubles(counts, approximation)
    if approximation or counts.step is not None or quantity == "calendar-optimum":
        raise InputError("digits goes with exact quantities alone. For an exact optimum, use solve.")
    from wearout.evaluation.digits import to_digits

    return Evaluation(to_digits(counts, digits))


def _in_doubles(counts: Counts, approximation: str | None) -> Evaluation:
    from wearout.evaluation import approximations

    if counts.quantity == "calendar-optimum":
        return approximations.calendar_optimum(counts, approximation)
    exact = counts.exact()
    if counts.step is not None:
        return Evaluation.beside(approximations.stepped_renewal(counts), exact)
    if approximation is None:
        return Evaluation(exact if np.ndim(exact) else float(exact))
    return Evaluation.beside(approximations.downtime(counts, approximation), exact)
