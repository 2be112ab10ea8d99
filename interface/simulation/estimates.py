"""The long-run ratio of reward to time, with its confidence interval, from independent cycles."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from wearout.derivations.errors import UndeterminedError
from wearout.simulation.lifetimes import Floats

LARGEST_BATCH = 1 << 16
EVENT_BUDGET = 30_000_000


class Cycles(NamedTuple):
    """A batch of cycles."""

    rewards: Floats
    lengths: Floats
    events: int
    """The work that they took."""


class Estimate(NamedTuple):
    ratio: float
    margin: float
    cycles: int
    largest_share: float
    """The share of the variance that is due to one cycle. It is 0 where all cycles are alike."""


def estimate_ratio(simulate: Callable[[int], Cycles], cycles: int, budget: float, confidence: float) -> Estimate:
    """Run `cycles` cycles in batches, or fewer where they would take more than `budget` events."""
    done, events, batch = 0, 0, min(cycles, 256)
    totals, products, largest = np.zeros(2), np.zeros((2, 2)), 0.0
    while batch > 0:
        rewards, lengths, work = simulate(batch)
        if not (np.isfinite(rewards).all() and np.isfinite(lengths).all() and lengths.any()):
            raise UndeterminedError("some cycles never end, or none takes any time: give another --at")
        if not done:
            # Sums are taken about a first guess, in units of order 1, so that they neither cancel nor overflow.
            guess, time_unit = rewards.sum() / lengths.sum(), lengths.mean()
            reward_unit = np.abs(rewards).mean() or 1.0
        scaled = np.array([(rewards - guess * lengths) / reward_unit, lengths / time_unit])
        totals += scaled.sum(axis=1)
        products += np.einsum("ik,jk->ij", scaled, scaled)
        largest = max(largest, np.abs(scaled[0] - totals[0] / totals[1] * scaled[1]).max())
        done, events = done + batch, events + work
        batch = int(min(cycles - done, LARGEST_BATCH, 8 * done, (budget - events) * done / events))
    shift = totals[0] / totals[1]
    squares = max(products[0, 0] - 2 * shift * products[0, 1] + shift**2 * products[1, 1], 0.0)
    error = np.sqrt(squares * done / (done - 1)) / totals[1]
    unit = reward_unit / time_unit
    margin = stdtrit(done - 1, (1 + confidence) / 2) * error * unit
    share = largest**2 / squares if largest > 1e-12 and squares > 0 else 0.0
    return Estimate(float(guess + shift * unit), float(margin), done, float(share))
