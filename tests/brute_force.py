"""An optimiser that shares nothing with the engine: it looks at the objective on a dense grid over all scales."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
from scipy import optimize, signal, special

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


@dataclass
class Curve:
    """An objective, with a grid on which every one of its optima shows."""

    grid: np.ndarray
    value: Callable
    ends: tuple
    """Its limits at the first and last optimum that can be reported."""
    maximize: bool = False
    slope: Callable | None = None
    """The sign of its derivative, and 0 where rounding hides that."""
    tolerance: float = 1e-9
    floor: float = 0.0
    """The size of the terms that cancel in it."""
    kinks: tuple = field(default=())
    polished: int = 4
    """How many of the grid's best dips are refined."""

    def best(self):
        """The best (optimum, value) on the grid, polished."""
        sign = -1 if self.maximize else 1
        values = np.nan_to_num(sign * self.value(self.grid), nan=np.inf, posinf=np.inf)
        dips = 1 + np.flatnonzero((values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:]))
        found = [(values.min(), self.grid[values.argmin()])]
        for i in dips[np.argsort(values[dips])][: self.polished]:
            low, high = self.grid[i - 1], self.grid[i + 1]
            result = optimize.minimize_scalar(
                lambda x, low=low, high=high: sign * self.at(low + x * (high - low)), bounds=(0, 1), method="bounded"
            )
            found.append((np.nan_to_num(result.fun, nan=np.inf), low + result.x * (high - low)))
        value, optimum = min([*found, (sign * self.ends[0], 0.0), (sign * self.ends[1], np.inf)])
        return optimum, sign * value

    def at(self, t):
        return float(self.value(np.array([t]))[0])

    def fault(self, optimum, value, regime):
        """What is wrong with an answer, or None."""
        best_optimum, best = self.best()

        def close(a, b):
            return a == b or abs(a - b) <= self.tolerance * max(min(abs(a), abs(b)), self.floor) + 1e-290

        there = self.at(optimum) if regime == "interior" else self.ends[regime == "never"]
        if not close(value, there):
            return f"value: {there:.15g} there; best {best:.15g} at {best_optimum:.10g}"
        if not close(value, best) and (best > value) == self.maximize:
            return f"missed: {best:.15g} at {best_optimum:.10g}"
        if regime == "interior" and self.slope and not np.isclose(self.kinks, optimum, 1e-7, 0).any():
            before, after = self.slope(optimum * np.array([1 - 1e-8, 1 + 1e-8]))
            if before * after > 0:
                return f"inexact: the slope keeps its sign; best near {best_optimum:.10g}"
        return None


def grid_for(law, extra=()):
    """Times over the range of doubles, close enough for H to change little between them wherever it matters."""
    grid = np.concatenate([np.geomspace(1e-280, 1e280, 1600), np.geomspace(1e-30, 1e30, 1400), law.kinks, extra])
    steps = 2.0 ** -np.arange(1, 50)
    graded = [kink * (1 + side * steps) for kink in law.kinks[:2] for side in (-1, 1)]
    grid = np.unique(np.concatenate([grid, *graded]))
    grid = grid[grid > 0]
    for _ in range(25):
        wear = np.clip(law.H(grid), 1e-30, 800)
        coarse = (np.diff(np.log(wear)) > 0.1) | (np.diff(wear) > 3)
        if not coarse.any():
            break
        grid = np.unique(np.concatenate([grid, (grid[:-1] + np.diff(grid) / 2)[coarse]]))
    return grid


def running_integral(function, grid):
    """The integral from 0 to any t, by Gauss's rule on the cells of the grid."""

    def across(low, high):
        return function(low[:, None] + np.outer(high - low, (1 + NODES) / 2)) @ WEIGHTS * (high - low) / 2

    edges = np.concatenate([[0], grid])
    totals = np.concatenate([[0], np.cumsum(across(edges[:-1], edges[1:]))])

    def integral(t):
        cell = np.searchsorted(edges, t) - 1
        return totals[cell] + across(edges[cell], t)

    return integral


def ratio_terms(policy, p, q):
    """Mean reward and mean length of a cycle. Both are linear in q, so they also give their own derivatives."""
    if policy == "age":
        rate = p.get("discount", 0)
        tp, tf = (-np.expm1(-rate * p.get(name, 0)) / rate if rate else p.get(name, 0) for name in ("tp", "tf"))
        return p["cp"] * q.R + p["cf"] * q.F, q.I + tp * q.R + tf * q.F
    if policy == "availability":
        return q.I, q.I + p["tp"] * q.R + p["tf"] * q.F
    if policy == "earning-rate":
        planned, repair = p.get("pm_time", p["repair_time"]) * q.R, p["repair_time"] * q.F
        return p["c0"] * q.I + p["c1"] * planned + p["c2"] * repair, q.I + planned + repair
    if policy in ("repair-limit", "repair-limit-estimated"):
        repair, up = q.I if policy == "repair-limit" else q.partial_mean, p["uptime"] * q.one
        return p["c0"] * up + p["c2"] * repair + p["c3"] * q.R, up + repair
    if policy == "minimal-repair":
        return p["cp"] * q.one + p["cm"] * q.H, q.t
    lost = p["theta"] * q.one + p["tau"] * q.H
    return lost, lost + q.t


def lifetime_curve(policy, p, law):
    """The objective of any policy whose cycle needs no more than integrals of the law."""
    rate = p.get("discount", 0)
    grid = grid_for(law, np.linspace(0, 60 / rate, 60) if rate else ())
    repaired = policy in ("minimal-repair", "downtime")

    def survival(t):
        return np.exp(-law.H(t) - rate * t)

    def worth_lost(t):
        return np.exp(-rate * t) * -np.expm1(-law.H(t))

    working = running_integral(survival, grid)
    # By parts, so that a density that is infinite somewhere is never integrated.
    waited = running_integral(worth_lost, grid) if rate or policy.endswith("estimated") else None

    def quantities(t):
        R, I, F = survival(t), working(t), worth_lost(t)
        partial_mean = np.where(F < 0.5, t * F - waited(t), I - t * R) if waited else None
        F = F + rate * waited(t) if rate else F
        return SimpleNamespace(one=1, t=t, H=law.H(t), R=R, F=F, I=I, partial_mean=partial_mean)

    def value(t):
        reward, length = ratio_terms(policy, p, quantities(t))
        return np.where(np.isinf(reward) & np.isinf(length), 1, reward / length)

    def slope(t):
        # Divided by the survival, which may have underflowed.
        r = law.r(t)
        rates = SimpleNamespace(one=0, t=1, H=r, R=-r - rate, F=r, I=1, partial_mean=t * r)
        (reward, length), (gain, growth) = ratio_terms(policy, p, quantities(t)), ratio_terms(policy, p, rates)
        difference = gain * length - reward * growth
        return np.sign(difference) * (abs(difference) > 1e-10 * (abs(gain * length) + abs(reward * growth)))

    # In the limit, what is unbounded outweighs all else.
    if repaired:
        early, late = law.r(np.array([1e200, 1e270]))
        final = 0.0 if late < early * (1 - 1e-9) else late if late <= early * (1 + 1e-9) else np.inf
        last = SimpleNamespace(one=0, t=float(final < np.inf), H=final if final < np.inf else 1.0)
    else:
        last, end = quantities(grid[-1:]), grid[-1:]
        if last.R[0] > 0:
            decay = (end * law.r(end))[0]
            mean = last.I + end * last.R / (decay - 1)
            last = SimpleNamespace(one=1, R=0, F=1, I=mean, partial_mean=mean)
            last = last if decay > 1 + 1e-9 else SimpleNamespace(one=0, R=0, F=0, I=1, partial_mean=1)
    first = SimpleNamespace(one=1, t=0, H=0, R=1, F=0, I=0, partial_mean=0)
    ends = tuple(np.divide(*ratio_terms(policy, p, q)).item() for q in (first, last))
    maximize = policy not in ("age", "minimal-repair", "downtime")
    return Curve(grid, value, ends, maximize, slope, floor=abs(p.get("c0", 0)), kinks=law.kinks)


def quantile(law, wear):
    grid = grid_for(law)
    return grid[min(np.searchsorted(np.maximum.accumulate(law.H(grid)), wear), len(grid) - 1)]


def renewal_function(law, fine, horizon, steps):
    """M on an even grid, from M = F + F*M with M linear between the nodes. The weights are cell means of F."""
    t = np.linspace(0, horizon, steps + 1)[1:]
    grid = np.union1d(fine[(fine > 1e-12 * horizon) & (fine < horizon)], t)
    means = np.diff(running_integral(lambda u: -np.expm1(-law.H(u)), grid)(t), prepend=0) / t[0]
    return t, signal.lfilter([1], np.r_[1 - means[0], -np.diff(means)], -np.expm1(-law.H(t)))


def block_curve(p, law):
    """Far less exact than the others: its renewal function is of second order, or less for a singular density."""
    never = lifetime_curve("age", p, law).ends[1]
    grid = grid_for(law)
    times, renewals = renewal_function(law, grid, 12 * quantile(law, 1.0), 4000)
    early = grid[(grid < times[100]) & (law.H(grid) < 1e-5)]

    def value(t):
        if len(t) > 1:
            return (p["cp"] + p["cf"] * np.where(t < times[100], law.H(t), np.interp(t, times, renewals))) / t
        coarse, fine = (renewal_function(law, grid, t[0], steps)[1][-1] for steps in (300, 600))
        return (p["cp"] + p["cf"] * (4 * fine - coarse) / 3) / t

    return Curve(np.concatenate([early, times[100:]]), value, (np.inf, never), tolerance=3e-4, polished=1)


def early_downtime(law, fine, tau, t):
    """The k-th repair goes on while the service time lies between T - k tau and T - (k - 1) tau."""
    grid = np.concatenate([fine[::3], law.kinks, np.linspace(0, t.max(), 80)])
    grid = np.unique(grid[(grid > 1e-14 * tau) & (grid <= t.max())])
    lost = np.zeros(len(t))
    for k in range(1, int(min(t.max() / tau + 2, 40 + 2 * law.H(grid[-1:])[0]))):
        reach = np.searchsorted(grid, t.max() - (k - 1) * tau) + 1
        started = running_integral(lambda u, k=k: special.gammainc(k, law.H(u)), grid[:reach])
        for j, sign in ((k - 1, 1), (k, -1)):
            lost[t > j * tau] += sign * started(t[t > j * tau] - j * tau)
    return lost


def late_downtime(law, fine, tau, t):
    """The same for one time, after so many repairs that only those in doubt are integrated, all at once."""

    def first_with(chance):
        def below(k):
            return special.gammainc(k, law.H(np.array([max(t - k * tau, 1e-300)])))[0] <= chance

        return 1 + bisect_left(range(1, int(min(t / tau, 1e18)) + 2), True, key=below)

    first, last = first_with(1 - 1e-14), first_with(1e-14)
    low, high = max(t - (last + 1) * tau, 0), t - (first - 1) * tau
    edges = np.union1d(t - tau * np.arange(first - 1, last + 2), np.concatenate([fine, law.kinks]))
    edges = edges[(edges >= low) & (edges <= high)]
    half = np.diff(edges)[:, None] / 2
    k = np.ceil((t - edges[:-1, None] - half) / tau)
    chances = special.gammainc(np.maximum(k, 1), law.H(edges[:-1, None] + half * (1 + NODES)))
    return (first - 1) * tau + (chances * half * WEIGHTS).sum()


def calendar_curve(p, law):
    """Every repair's ripple is seen over the first 40, and the trend up to 40,000 repair times."""
    theta, tau = p["theta"], p["tau"]
    times, fine = tau * np.concatenate([np.arange(1, 401) / 10, np.geomspace(45, 4e4, 16)]), grid_for(law)

    def value(t):
        early = t <= 41 * tau
        lost = early_downtime(law, fine, tau, t[early]) if early.any() else []
        return (theta + np.r_[lost, [late_downtime(law, fine, tau, one) for one in t[~early]]]) / (t + theta)

    return Curve(times, value, (1.0, lifetime_curve("downtime", p, law).ends[1]), tolerance=1e-8, polished=1)
