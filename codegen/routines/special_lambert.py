"""The two real branches of Lambert's W, the solutions of w exp(w) = x, to a few ulps."""

from math import copysign, inf, log, log1p, nan, sqrt

# 1/e, rounded, and what the rounding left out.
INVERSE_E = 0.36787944117144233
INVERSE_E_REST = -1.2428753672788363e-17


def lambert_near_branch(side: float, x: float) -> float:
    """W(x) for x < -1/4, above -1 if `side` is positive and below it if not.

    With w = d - 1 the equation is d^2 (1/2! + 2 d/3! + 3 d^2/4! + ...) = 1 + e x, in which nothing cancels.
    """
    gap = max((x + INVERSE_E + INVERSE_E_REST) / INVERSE_E, 1e-40)
    d = copysign(sqrt(2.0 * gap), side)
    d = d * (1.0 - d * (1.0 / 3.0 - d * (11.0 / 72.0)))
    for _ in range(5):
        term = 1.0
        series = 0.0
        growth = 1.0
        for n in range(1, 22):
            term *= d * (1.0 / float(n))
            growth += term
            series += term * (float(n) / float(n + 1))
        d -= (d * series - gap) / (d * growth)
    return nan if x < -INVERSE_E else d - 1.0


def lambert_step(w: float, residual: float) -> float:
    """Halley's step for w + log(w/x) = 0, where `residual` is log(x/w) - w."""
    ratio = residual / (1.0 + w)
    return w + w * ratio / (1.0 - 0.5 * ratio / (1.0 + w))


def lambert_w(x: float) -> float:
    """The branch with w >= -1, for x >= -1/e."""
    if x < -0.25:
        w = lambert_near_branch(1.0, x)
    elif x == 0.0 or x == inf:
        w = x
    else:
        w = log1p(x)
        for _ in range(4):
            w = lambert_step(w, log(x / w) - w)
    return w


def lambert_w_lower(x: float) -> float:
    """The branch with w <= -1, for -1/e <= x <= 0."""
    if x < -0.25:
        w = lambert_near_branch(-1.0, x)
    elif x < 0.0:
        logarithm = log(-x)
        w = logarithm - log(-logarithm)
        for _ in range(3):
            w = lambert_step(w, logarithm - w - log(-w))
    else:
        w = -inf if x == 0.0 else nan
    return w
