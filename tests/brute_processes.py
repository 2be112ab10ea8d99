"""Beichelt's policies for the brute-force optimiser, by bisection and Gaussian quadrature."""

import numpy as np
from brute_force import Curve

# Each formula as a function of W, and how it is typed. `a` multiplies it.
FORMULAS = {
    "W": lambda w: w,
    "exp(W)": np.exp,
    "W^2": np.square,
    "W^3": lambda w: w**3,
    "W^2 + W": lambda w: w * w + w,
    "(W - 1)^2": lambda w: (w - 1) ** 2,
    "cosh(W)": np.cosh,
    "abs(W)": np.abs,
    "Max(W, -3*W)": lambda w: np.maximum(w, -3 * w),
    "exp(W) + exp(-2*W)": lambda w: np.exp(w) + np.exp(-2 * w),
    "sqrt(1 + W^2)*W^2": lambda w: np.sqrt(1 + w * w) * w * w,
}


def crossing(cost, level, side):
    """The distance from 0 at which the cost passes each level; infinite if it never does."""
    low, high = np.full_like(level, -200.0), np.full_like(level, 200.0)
    for _ in range(64):
        middle = (low + high) / 2
        passed = cost(side * np.exp(middle)) > level
        low, high = np.where(passed, low, middle), np.where(passed, middle, high)
    return np.where(high < 200, np.exp(high), np.inf)


def passage_time(a, b, mu, sigma):
    """Wald's identity, with a series where the noise so outweighs the drift that it would cancel."""
    k = 2 * mu / sigma**2 if sigma else np.inf

    def excess(x):
        series = x * x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6))))
        return np.where(abs(x) < 0.01, series, np.expm1(x) - x)

    both = (b * excess(k * a) + a * excess(-k * b)) / (np.expm1(k * a) - np.expm1(-k * b))
    return np.where(k * a > 600, b, both) / mu


def process_curve(policy, kind, formula, p):
    def cost(w):
        return p["a"] * FORMULAS[formula](w)

    def rate(spent, length):
        return spent + p["C"] / length if kind == "cost_rate" else (spent + p["C"]) / length

    def by_level(level):
        return rate(level, passage_time(crossing(cost, level, -1), crossing(cost, level, 1), p["mu"], p["sigma"]))

    def by_age(t):
        # Panels end at W = 0, where the formulas have their corners and sharpest bends.
        x, w = np.polynomial.legendre.leggauss(10)
        mean, sd = p["mu"] * t[:, None], p["sigma"] * np.sqrt(t[:, None])
        corner = np.clip(-mean / sd, -30, 30)
        near = corner + np.outer([-1, 1], 2.0 ** -np.arange(12)).ravel()
        edges = np.sort(np.hstack([np.tile(np.arange(-36.0, 37), (len(t), 1)), corner, near]))
        half = np.diff(edges)[..., None] / 2
        z = edges[:, :-1, None] + half * (1 + x)
        terms = cost(mean[..., None] + sd[..., None] * z) * np.exp(-z * z / 2) * half * w
        return rate(terms.sum(axis=(1, 2)) / np.sqrt(2 * np.pi), t)

    if policy == "cost-limit":
        start = cost(0.0)
        grid, value = start + np.geomspace(max(1e-7 * start, 1e-40), 1e40, 1200), by_level
    else:
        grid, value = np.geomspace(1e-14, 1e14, 250) / p["mu"], by_age
        # Past these times the mean of an odd power is lost to cancellation, or that of an exponential to overflow.
        grid = grid[grid > 1e-10 * (p["sigma"] / p["mu"]) ** 2] if formula in ("W", "W^3") else grid
    linear = kind == "total_cost" and formula in ("W", "abs(W)", "Max(W, -3*W)")
    # Without noise, a cost that dips at first takes a while to reach even the lowest limit.
    first = by_level(np.array([start * (1 + 1e-14)]))[0] if policy == "cost-limit" and not p["sigma"] else np.inf
    return Curve(grid, value, (first, p["a"] * p["mu"] if linear else np.inf), tolerance=1e-8)
