"""Histories of one machine, event by event, for many machines at once."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from wearout.derivations.errors import UndeterminedError
from wearout.simulation.lifetimes import Floats, Lifetimes

Counts = NDArray[np.int64]
MOST_EVENTS = 50_000
"""In one history."""


def _events() -> Iterator[int]:
    yield from range(MOST_EVENTS)
    raise UndeterminedError(f"one cycle holds over {MOST_EVENTS:,} events, too many to simulate: try a smaller --at")


def renewals(lifetimes: Lifetimes, horizon: float, count: int, rng: np.random.Generator) -> Counts:
    """The number of failures up to `horizon`, when each failed unit is replaced by a new one."""
    failures = np.zeros(count, dtype=np.int64)
    running, clock = np.arange(count), np.zeros(count)
    for _ in _events():
        clock = clock + lifetimes.draw(len(running), rng)
        running, clock = running[clock <= horizon], clock[clock <= horizon]
        if not len(running):
            break
        failures[running] += 1
    return failures


def breakdowns(
    lifetimes: Lifetimes, horizon: float, tau: float, count: int, rng: np.random.Generator
) -> tuple[Counts, Floats]:
    """The number of breakdowns up to the calendar time `horizon`, and the time spent repairing them by then.

    A repair lasts `tau`, during which the machine does not age, and leaves its hazard as it was. With tau = 0 the
    calendar is the service time.
    """
    failures, downtime = np.zeros(count, dtype=np.int64), np.zeros(count)
    running, hazard = np.arange(count), np.zeros(count)
    for earlier in _events():
        hazard = hazard + rng.standard_exponential(len(running))
        left = horizon - earlier * tau - lifetimes.age_at(hazard)
        running, hazard, left = running[left >= 0], hazard[left >= 0], left[left >= 0]
        if not len(running):
            break
        failures[running] += 1
        downtime[running] += np.minimum(left, tau)
    return failures, downtime


def passage_times(
    depth: float, height: float, mu: float, sigma: float, count: int, rng: np.random.Generator
) -> tuple[Floats, int]:
    """The times at which Wiener paths from 0 first reach `height` or -`depth`, and the number of steps taken.

    Between two steps a path is a Brownian bridge. Whether it touched an end, and when, are drawn from the bridge's
    own law, so the steps cause no bias. They are short enough that no bridge touches both ends (a chance of 1e-14).
    """
    times = np.zeros(count)
    if sigma == 0:
        return times + height / mu, count
    span = depth + height
    longest = min((span / (10 * sigma)) ** 2, span / (5 * mu))
    running, position, clock, steps = np.arange(count), np.zeros(count), 0.0, 0
    for _ in _events():
        step = min(longest, (clock + height / mu) / 2)
        variance = sigma**2 * step
        following = position + rng.normal(mu * step, np.sqrt(variance), len(running))
        steps += len(running)
        upper = position + following > height - depth
        before = np.where(upper, height - position, position + depth)
        after = np.where(upper, height - following, following + depth)
        touched = rng.standard_exponential(len(running)) > 2 * before * after / variance
        before, after = before[touched], np.abs(after[touched])
        # The time before the touch, over the time after it, is inverse Gaussian.
        odds = _inverse_gaussian(before / after, before**2 / variance, rng)
        times[running[touched]] = clock + step * odds / (1 + odds)
        running, position, clock = running[~touched], following[~touched], clock + step
        if not len(running):
            break
    return times, steps


def _inverse_gaussian(mean: Floats, shape: Floats, rng: np.random.Generator) -> Floats:
    """NumPy's `wald` cancels to zero or less when the mean is far above the shape."""
    half = mean * rng.chisquare(1, len(mean)) / (2 * shape)
    ratio = 1 + half + np.sqrt(half * (half + 2))
    return np.where(rng.random(len(mean)) * (1 + ratio) < ratio, mean / ratio, mean * ratio)


def first_crossing(cost: Callable[[float], float], level: float, side: float) -> float:
    """How far W must go in the direction `side` for the cost to reach `level`. Where it is NaN it reaches nothing."""
    near = 0.0
    distances = np.concatenate([np.logspace(-300, -15, 286), np.logspace(-15, 15, 1501), np.logspace(15, 300, 286)])
    for far in distances.tolist():
        if cost(side * far) >= level:
            for _ in range(60):
                middle = (near + far) / 2
                near, far = (near, middle) if cost(side * middle) >= level else (middle, far)
            return float(far)
        near = far
    return np.inf
