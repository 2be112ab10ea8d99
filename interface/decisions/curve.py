"""One asset's objective, sampled over every time that matters: its window and its other local optima."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from wearout.derivations.errors import UndeterminedError

Floats: TypeAlias = NDArray[np.float64]
Window: TypeAlias = tuple[tuple[float, float], ...]

STRETCH = 4.0
"""The scan widens by this factor at a time, and by growing powers of it once it is far out."""
NEAR_STRETCHES = 6
POINTS_PER_STRETCH = 16
MOST_POINTS = 50_000
FARTHEST = 1e300
RARE = 1e-6
"""The scan covers at least the times between this chance of having failed and this chance of surviving."""
NOISE = 1e-9
"""Relative differences below this may be a kernel's rounding."""


class Curve:
    """Samples of a loss, which is the objective or its negative. They resolve where it is below `ceiling`.

    `probe` gives the loss and the survival function at times, with NaN for a survival where there is no law.
    `best` is the loss at `optimum`, which may be 0 or infinite, and `limit` is the loss at infinity.
    """

    def __init__(
        self,
        probe: Callable[[Floats], tuple[Floats, Floats]],
        optimum: float,
        best: float,
        limit: float,
        ceiling: float,
    ) -> None:
        self.probe, self.optimum, self.best, self.limit, self.ceiling = probe, optimum, best, limit, ceiling
        self.times: Floats = np.array([optimum if 0 < optimum < np.inf else self._typical_life()])
        self.losses, self.survivals = probe(self.times)
        with np.errstate(all="ignore"):
            self._widen(STRETCH, self._settled_late)
            self._widen(1 / STRETCH, self._settled_early)
            self._refine()
            for sign in (1, -1):
                # A dip or a bump may cross the ceiling between two samples.
                i, depth = self._turns(sign)
                clearance = sign * (self.losses[i] - ceiling)
                self._polish(i[(clearance >= 0) & (clearance < 4 * depth)], sign)

    def local_optima(self, before: float = np.inf) -> Floats:
        """The times of the local minima of the loss, other than the optimum."""
        i, _ = self._turns(1)
        return self._polish(i[self.times[i] < before], 1)

    def window(self) -> Window:
        """The intervals in which the loss is at most the ceiling."""
        from scipy.optimize.elementwise import find_root

        def excess(times: Floats) -> Floats:
            return np.minimum(self._loss(times) - self.ceiling, 1e6 * (self.ceiling - self.best))

        inside = self.losses <= self.ceiling
        steps = np.flatnonzero(inside[:-1] != inside[1:])
        edges: list[float] = []
        if steps.size:
            found = find_root(excess, (self.times[steps], self.times[steps + 1]), tolerances={"xrtol": 1e-13})
            edges = found.x.tolist()
        if np.isnan(edges).any():
            raise UndeterminedError("an edge of the window could not be located.")
        # An optimal end counts even where the loss nears it too slowly for a double to show.
        before = [0.0] if inside[0] else [0.0, 0.0] if self.optimum == 0 else []
        after = [np.inf] if inside[-1] else [np.inf, np.inf] if self.optimum == np.inf else []
        edges = [*before, *edges, *after]
        return tuple(zip(edges[::2], edges[1::2], strict=True))

    def _loss(self, times: Floats) -> Floats:
        return self.probe(times.ravel())[0].reshape(times.shape)

    def _typical_life(self) -> float:
        """Within a factor of ten of the median, or 1 where there is none. Far times can be slow, so it walks."""
        survival = self.probe(np.ones(1))[1][0]
        rising, time = bool(survival > 0.5), 1.0
        while 1 / FARTHEST < time < FARTHEST:
            later = time * (10 if rising else 0.1)
            survival = self.probe(np.array([later]))[1][0]
            if (survival > 0.5) != rising:
                return min(time, later)
            time = later
        return 1.0

    def _add(self, times: Floats, losses: Floats, survivals: Floats) -> None:
        self.times, order = np.unique(np.concatenate([self.times, times]), return_index=True)
        self.losses = np.concatenate([self.losses, losses])[order]
        self.survivals = np.concatenate([self.survivals, survivals])[order]

    def _widen(self, factor: float, settled: Callable[[Floats], bool]) -> None:
        """Sample outwards until nothing more can happen, or doubles or the kernel give out."""
        start = edge = self.times[-1 if factor > 1 else 0]
        for count in range(100):
            powers = np.linspace(0, 2 ** max(0, count - NEAR_STRETCHES), POINTS_PER_STRETCH + 1)[1:]
            times = np.clip(edge * factor**powers, 1 / FARTHEST, FARTHEST)
            losses, survivals = self.probe(times)
            known = np.logical_and.accumulate(~np.isnan(losses))
            self._add(times[known], losses[known], survivals[known])
            edge = times[-1]
            if not known.all():
                break
            spanned = not (survivals[-1] > RARE if factor > 1 else survivals[-1] < 1 - RARE)
            if (spanned and (settled(losses) or edge < 1e-30 * start)) or edge in (FARTHEST, 1 / FARTHEST):
                return
        far_out = not 1e-12 < self.times[-1 if factor > 1 else 0] / start < 1e12
        last = self.losses[-POINTS_PER_STRETCH:] if factor > 1 else self.losses[:POINTS_PER_STRETCH][::-1]
        if not (
            settled(last) or (far_out and (factor < 1 or (last[-1] <= self.ceiling) == (self.limit <= self.ceiling)))
        ):
            raise UndeterminedError(f"the objective could not be evaluated near {edge:.3g}.")

    def _settled_early(self, losses: Floats) -> bool:
        """Above the ceiling, and no better at the outer end."""
        return bool(losses.min() > self.ceiling and losses[-1] >= losses[0])

    def _settled_late(self, losses: Floats) -> bool:
        if not np.isfinite(self.limit):
            return self._settled_early(losses)
        room = max(abs(self.ceiling - self.limit), 1e-3 * NOISE * abs(self.limit))
        return bool(np.all(np.abs(losses - self.limit) <= room))

    def _refine(self) -> None:
        """Halve each step across which the loss bends or the survival function drops."""
        left, right = self.times[:-1], self.times[1:]
        height = max(self.ceiling - self.best, 100 * NOISE * abs(self.best))
        for _ in range(24):
            middle = np.sqrt(left) * np.sqrt(right)
            losses, survivals = self.probe(middle)
            if np.isnan(losses).any():
                raise UndeterminedError(f"the objective could not be evaluated at {middle[np.isnan(losses)][0]:.6g}.")
            i, j = np.searchsorted(self.times, left), np.searchsorted(self.times, right)
            lowest = np.minimum(losses, np.minimum(self.losses[i], self.losses[j]))
            bend = np.abs(losses - (self.losses[i] + self.losses[j]) / 2)
            rough = (bend > 0.01 * np.maximum(height, lowest - self.best)) & (
                lowest - self.best < 1e3 * max(height, abs(self.best))
            )
            rough |= self.survivals[i] - self.survivals[j] > 0.05
            self._add(middle, losses, survivals)
            if not rough.any():
                return
            if self.times.size > MOST_POINTS:
                raise UndeterminedError("the objective swings too often to be traced.")
            left, right = np.concatenate([left[rough], middle[rough]]), np.concatenate([middle[rough], right[rough]])

    def _turns(self, sign: int) -> tuple[NDArray[np.intp], Floats]:
        """The samples at the bottom of a dip (1) or the top of a bump (-1), and how far they stand out."""
        heights = sign * self.losses
        before, here, after = heights[:-2], heights[1:-1], heights[2:]
        with np.errstate(all="ignore"):
            depth = np.maximum(before, after) - here
            is_other = np.abs(self.times[1:-1] / self.optimum - 1) > 1e-6
        turns = (here < before) & (here <= after) & (depth > NOISE * np.abs(here)) & is_other
        return 1 + np.flatnonzero(turns), depth[turns]

    def _polish(self, i: NDArray[np.intp], sign: int) -> Floats:
        """Locate those turns, and add them to the samples."""
        from scipy.optimize.elementwise import find_minimum

        if not i.size:
            return np.empty(0)
        bracket = self.times[i - 1], self.times[i], self.times[i + 1]
        found = find_minimum(lambda times: sign * self._loss(times), bracket, tolerances={"xrtol": 1e-6}).x
        times: Floats = np.where(np.isnan(found), self.times[i], found)
        self._add(times, *self.probe(times))
        return times
