"""Draws failure times by inverting a table of the cumulative hazard, built from the function that defines the law."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wearout.derivations.errors import UndeterminedError

Floats = NDArray[np.float64]

LONGEST_LIFE = 45.0
"""No lifetime that is drawn outlasts this cumulative hazard: the chance is 3e-20."""
TOLERANCE = 1e-5
"""A cell of the table is halved until it is this accurate, so its halves are about four times better."""
RAREST = 1e-10
DEEPEST_TAIL = 600.0
"""The cumulative hazard past which a density is too small for doubles."""
MOST_NODES = 200_000


@dataclass(frozen=True)
class Lifetimes:
    """The logarithms of some ages and of the cumulative hazard at them."""

    log_ages: Floats
    log_hazards: Floats

    def age_at(self, cumulative_hazard: Floats) -> Floats:
        """The age at which the cumulative hazard is reached; infinite beyond the table."""
        with np.errstate(divide="ignore"):
            return np.exp(np.interp(np.log(cumulative_hazard), self.log_hazards, self.log_ages, right=np.inf))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """The lifetimes of new units."""
        return self.age_at(rng.standard_exponential(count))

    @property
    def can_fail(self) -> bool:
        return bool(self.log_hazards[-1] > -700 and self.log_ages[-1] > -680)


def tabulate(
    given: str, function: Callable[[float], float], horizon: float, ceiling: float, landmarks: Iterable[float] = ()
) -> Lifetimes:
    """Tabulate up to the age `horizon`, or until the cumulative hazard passes `ceiling`.

    `function` is the "hazard", the "pdf" or the "cumulative_hazard". Kinks and peaks are likeliest at `landmarks`.
    """
    last = np.log(np.clip(horizon, 1e-299, 1e299))
    marks = np.log([mark for mark in landmarks if 0 < mark < np.inf])
    nodes = np.unique(np.concatenate([np.arange(-690, 691, 10.0), np.arange(-50, 50, 0.25), marks, [last]]))
    # Only the density is needed beyond the horizon, since its tail is the survival function.
    nodes = nodes if given == "pdf" else nodes[nodes <= last]

    def sample(log_ages: Floats) -> Floats:
        ages = np.exp(log_ages)
        values: Floats = np.array([function(age) for age in ages.tolist()])
        if given == "cumulative_hazard":
            return np.minimum(values, 2 * ceiling)
        # These are integrated over log(age). A single singular point has no mass.
        return np.where(np.isnan(values), 0.0, np.minimum(values * ages, 1e25))

    with np.errstate(all="ignore"):
        values = sample(nodes)
        unsettled = np.arange(len(nodes) - 1)
        while len(unsettled):
            if len(nodes) > MOST_NODES:
                raise UndeterminedError("the law varies too quickly to be simulated")
            middles = (nodes[unsettled] + nodes[unsettled + 1]) / 2
            nodes = np.insert(nodes, unsettled + 1, middles)
            values = np.insert(values, unsettled + 1, sample(middles))
            added = unsettled + np.arange(1, len(unsettled) + 1)
            hazards = _cumulative_hazards(given, nodes, values, ceiling)
            rough = added[_is_rough(given, nodes, values, hazards, added, last, ceiling)]
            unsettled = np.column_stack([rough - 1, rough]).ravel()
        if given == "pdf" and not abs(np.trapezoid(values, nodes) - 1) < 1e-4:
            raise UndeterminedError("the density could not be tabulated: it has a peak too narrow to find")
    kept = nodes <= last
    if given == "pdf" and np.any(kept & (hazards > DEEPEST_TAIL) & (hazards < ceiling)):
        raise UndeterminedError("a density cannot be simulated this far into its tail: give the hazard instead")
    return Lifetimes(nodes[kept], np.log(np.maximum(hazards[kept], 1e-307)))


def _cumulative_hazards(given: str, nodes: Floats, values: Floats, ceiling: float) -> Floats:
    if given == "cumulative_hazard":
        return np.fmax.accumulate(np.fmax(values, 0.0))
    masses = np.diff(nodes) * (values[:-1] + values[1:]) / 2
    before: Floats = np.concatenate([[0.0], np.cumsum(masses)])
    if given == "pdf":
        after = np.concatenate([np.cumsum(masses[::-1])[::-1], [0.0]])
        before = np.log1p(np.divide(before, after, out=np.zeros_like(before), where=before > 0))
    return np.minimum(before, 2 * ceiling)


def _is_rough(
    given: str, nodes: Floats, values: Floats, hazards: Floats, middle: NDArray[np.intp], last: float, ceiling: float
) -> NDArray[np.bool_]:
    """Whether the new node in the middle of each cell showed an error that matters."""
    left, right = middle - 1, middle + 1
    width = nodes[right] - nodes[left]
    matters = (hazards[left] < ceiling) & (nodes[left] < last)
    guess = np.sqrt(hazards[left] * hazards[right])
    rough = matters & (np.abs(guess - hazards[middle]) > TOLERANCE * hazards[middle] + RAREST)
    # A cell in which the hazard starts from 0, or a step, can fool the test at its middle.
    rough |= matters & (hazards[right] > 2 * hazards[left] + RAREST)
    if given != "cumulative_hazard":
        error = np.abs(values[left] + values[right] - 2 * values[middle]) * width / 4
        allowed = TOLERANCE * values[middle] * width + RAREST / 100
        if given == "pdf":
            # In the tail an error counts against the mass that is left, and then against its logarithm.
            wear = np.minimum(hazards[left], min(ceiling, DEEPEST_TAIL, hazards[np.searchsorted(nodes, last)]))
            allowed = TOLERANCE * values[middle] * width * np.maximum(wear, 1) + RAREST / 100 * np.exp(-wear)
            matters = np.ones_like(matters)
        rough |= matters & (error > allowed)
    return rough & (width > 1e-12)
