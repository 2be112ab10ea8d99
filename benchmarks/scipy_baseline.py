"""The project's speed baseline: Weibull age replacement as a careful SciPy user would write it."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root
from scipy.special import gamma, gammainc


def fleet(size, seed=0):
    """Random assets, each with a finite optimum."""
    rng = np.random.default_rng(seed)
    return {
        "shape": rng.uniform(1.2, 6, size),
        "scale": 10 ** rng.uniform(1, 4, size),
        "cp": np.ones(size),
        "cf": rng.uniform(2, 100, size),
    }


def residual(age, shape, ratio):
    """The stationarity condition, with age in units of the scale."""
    wear = age**shape
    return shape * wear / age * gamma(1 + 1 / shape) * gammainc(1 / shape, wear) + np.expm1(-wear) - ratio


def bracket(shape, ratio, gamma=gamma):
    """The minimal-repair optimum bounds the root below, Nakagawa's limit above."""
    low = 0.99 * (ratio / (shape - 1)) ** (1 / shape)
    return low, 1.01 * ((1 + ratio) / (shape * gamma(1 + 1 / shape))) ** (1 / (shape - 1))


def solve(shape, scale, cp, cf):
    """Optimal ages for arrays."""
    ratio = cp / (cf - cp)
    return scale * find_root(residual, bracket(shape, ratio), args=(shape, ratio)).x


def solve_one(shape, scale, cp, cf):
    """The same for one asset, with `math` wherever it is quicker than NumPy."""
    ratio, mean = cp / (cf - cp), math.gamma(1 + 1 / shape)

    def condition(age):
        wear = age**shape
        return shape * wear / age * mean * gammainc(1 / shape, wear) + math.expm1(-wear) - ratio

    return scale * brentq(condition, *bracket(shape, ratio, math.gamma))
