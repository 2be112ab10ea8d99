"""The mean time that a Wiener process with positive drift takes to leave an interval around 0."""

from functools import cache

import sympy as sp

x = sp.Symbol("x", real=True)
"""Where the process starts."""
T = sp.Function("T")
_a, _b, _mu, _sigma, _A, _B = sp.symbols("a b mu sigma A B", positive=True, cls=sp.Dummy)


def generator(function: sp.Expr, mu: sp.Expr, sigma: sp.Expr) -> sp.Expr:
    """The rate at which the mean of a function of the process changes. For the mean exit time it is -1."""
    return sigma**2 / 2 * function.diff(x, 2) + mu * function.diff(x)


@cache
def _solution() -> tuple[sp.Expr, sp.Expr]:
    """k, and the mean exit time from (-a, b) in A = exp(-k a) and B = exp(-k b), which cannot overflow."""
    k, slope, constant, weight = sp.symbols("k slope constant weight", cls=sp.Dummy)
    (rate,) = sp.solve(sp.cancel(generator(sp.exp(-k * x), _mu, _sigma) * sp.exp(k * x) / k), k)
    (drift,) = sp.solve(generator(slope * x, _mu, _sigma) + 1, slope)
    at_ends = [constant + weight / _A - drift * _a, constant + weight * _B + drift * _b]
    return rate, sp.factor((constant + weight).subs(sp.solve(at_ends, [constant, weight])))


def mean_exit_time(depth: sp.Expr, height: sp.Expr, mu: sp.Expr, sigma: sp.Expr) -> sp.Expr:
    """The mean time from 0 to `height` or to -`depth`, which may be infinite."""
    rate, time = _solution()
    values = {_a: depth, _b: height, _mu: mu, _sigma: sigma}
    # The lower end is out of reach when it is infinitely far, or when there is no noise.
    one_sided = time.subs(_A, 0)
    if depth == sp.oo or sigma.is_zero:
        return one_sided.xreplace(values)
    if depth == height:
        tanh = sp.Dummy()
        decay = (1 - tanh) / (1 + tanh)
        two_sided = sp.factor(time.subs({_a: _b, _A: decay, _B: decay})).subs(tanh, sp.tanh(rate * _b / 2))
    else:
        saved = sp.factor(one_sided - time).subs(_A * _B, sp.exp(-rate * (_a + _b)))
        two_sided = one_sided - saved.subs({_A: sp.exp(-rate * _a), _B: sp.exp(-rate * _b)})
    return sp.Piecewise((two_sided.xreplace(values), sigma > 0), (one_sided.xreplace(values), True))
