"""The way to the counting results, for an abstract law. Each result is worked out here, and none is typed in.

All of them rest on the change of variable x = H(u), under which failures come at the rate 1.
"""

from functools import cache
from typing import NamedTuple

import sympy as sp

from wearout.derivations.abstract import Downtime, F, H, M, UnderRepair, m, r, t, u
from wearout.derivations.counting.renewal_forms import closed_renewal, gamma_form, rational_transform, s, weibull_shape
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.laws import Law

Step = tuple[str, sp.Basic]

k = sp.Symbol("k", positive=True, integer=True)
tau = sp.Symbol("tau", positive=True)
_j = sp.Symbol("j", nonnegative=True, integer=True)
_x, _low, _high = sp.symbols("x a b", positive=True)
_p = sp.Function("p")


class Poisson(NamedTuple):
    """The number of minimal repairs in service time t."""

    ordered: sp.Expr
    """The integral of r(u_1) ... r(u_k) over 0 < u_1 < ... < u_k < t."""
    chance: sp.Expr
    mean: sp.Expr
    variance: sp.Expr


class Calendar(NamedTuple):
    """Repairs of length tau by calendar time t. H counts as 0 at a negative time."""

    come: sp.Expr
    """The chance that the k-th breakdown comes within service time u."""
    by_integrals: sp.Expr
    """p(k, t), from the iterated integrals."""
    by_order: sp.Expr
    """p(k, t), from the order statistics."""
    last_repair: sp.Expr
    """The mean time spent in the k-th repair, counted only when it is the last."""
    repair: sp.Expr
    """The mean time spent in the k-th repair."""
    working: sp.Expr
    """The chance of working at t, after exactly k repairs."""


def _require(difference: sp.Expr, what: str) -> None:
    if sp.simplify(difference) != 0:
        raise UndeterminedError(f"the derivation of {what} failed.")


@cache
def poisson() -> Poisson:
    """Braglia's (6) from (4), by induction on k, with its mean and variance."""
    # If k - 1 ordered failures give c H^(k - 1), one more integration gives H^k times c times this ratio.
    ratio = sp.simplify(sp.integrate(_x ** (k - 1), (_x, 0, _high)) / _high**k)
    ordered = sp.product(ratio.subs(k, _j), (_j, 1, k)) * _x**k
    _require(ordered.subs(k, 0) - 1, "the first case of (6)")
    _require(sp.combsimp(ordered.diff(_x) / ordered.subs(k, k - 1)) - 1, "the step of (6)")
    chance = ordered * sp.exp(-_x)
    z = sp.Symbol("z", positive=True)
    generating = sp.summation(sp.expand_power_base(z**_j * chance.subs(k, _j)), (_j, 0, sp.oo))
    mean, pairs = (sp.simplify(generating.diff(z, order).subs(z, 1)) for order in (1, 2))
    return Poisson(*(part.subs(_x, H(t)) for part in (ordered, chance, mean, sp.expand(pairs + mean - mean**2))))


@cache
def calendar() -> Calendar:
    """Braglia's (13) and (14) by both of his routes, and the downtime that he only approximates."""
    exactly = poisson().chance.subs(H(t), _x)
    ordered = poisson().ordered.subs(H(t), _x).subs(k, k - 1)
    # With the repairs cut out, the last breakdown of (12) is at service time u, and the others are ordered before it.
    come = sp.lowergamma(k, _x) / sp.gamma(k)
    _require(sp.combsimp(come.diff(_x) / (ordered * sp.exp(-_x))) - 1, "the time of the k-th breakdown")
    over = sp.combsimp(sp.integrate(ordered, (_x, 0, _low))).rewrite(sp.factorial) * sp.exp(-_low)
    by_integrals = over + come.subs(_x, _high) - come.subs(_x, _low)
    # (15): the k-th breakdown is still to come as long as fewer than k have come.
    fewer = sp.Sum(exactly.subs(k, _j), (_j, 0, k - 1))
    by_order = fewer.subs(k, k + 1).subs(_x, _low) - fewer.subs(_x, _high)
    # The routes agree if 1 - fewer is `come`: both are 0 at x = 0, and the slopes of the terms of `fewer` telescope.
    _require(sp.combsimp((exactly.diff(_x) + exactly) / exactly.subs(k, k - 1)) - 1, "(14)")
    _require(sp.combsimp(over / exactly.subs(_x, _low)) - 1, "(13)")
    ends = {_low: H(t - k * tau), _high: H(t - (k - 1) * tau)}
    span = (u, sp.Max(0, t - k * tau), t - (k - 1) * tau)
    return Calendar(
        come.subs(_x, H(u)),
        by_integrals.subs(ends),
        by_order.subs(ends),
        sp.Integral(by_integrals.subs(_high, H(u)).subs(ends), span),
        sp.Integral(come.subs(_x, H(u)), span),
        over.subs(ends),
    )


def service_steps() -> list[Step]:
    """For minimal repairs that stop the clock."""
    found, ordered = poisson(), sp.Function("A")
    mean, variance = sp.Function("E")(sp.Symbol("N")), sp.Function("Var")(sp.Symbol("N"))
    return [
        (
            "In Braglia's (4) the chances of surviving between the k failures multiply to exp(-H(t)). That leaves A, "
            "the integral of the product of the hazards over k ordered times",
            _equation(_p(k, t), ordered(k, t) * sp.exp(-H(t))),
        ),
        (
            "A(0, t) is 1, and the last of the k times is integrated last",
            _equation(ordered(k, t), sp.Integral(ordered(k - 1, u) * r(u), (u, 0, t))),
        ),
        ("Put x = H(u). By induction on k", _equation(ordered(k, t), found.ordered)),
        ("So the number N of failures has the generalized Poisson distribution (6)", _equation(_p(k, t), found.chance)),
        ("Its generating function gives the mean", _equation(mean, found.mean)),
        (
            "and the variance. Repairs of random length do not change N, so only their mean tau counts (section 2.2)",
            _equation(variance, found.variance),
        ),
    ]


def calendar_steps(length: sp.Expr = tau) -> list[Step]:
    """For minimal repairs of this length, during which the clock runs on."""
    found, come = calendar(), sp.Function("G")
    last = sp.floor(t / tau)
    given = sp.Function("tau_k")
    steps = [
        (
            "Cut the repairs out of Braglia's integrals (12), and take H as 0 at negative times. The k-th breakdown "
            "comes within service time u with the chance",
            _equation(come(k, u), found.come),
        ),
        (
            "There are k breakdowns by t if the k-th repair is over and nothing has failed since, or is still going on",
            _equation(_p(k, t), found.by_integrals),
        ),
        (
            "By order statistics, the k-th breakdown has come and the next has not. That gives the same: (13), (14)",
            _equation(_p(k, t), found.by_order),
        ),
        (
            "The k-th repair is going on for as long as the k-th breakdown lies within the last tau, so the mean "
            "downtime is exactly",
            _equation(Downtime(t, tau), sp.Sum(found.repair, (k, 1, last + 1))),
        ),
        (
            "Given k breakdowns it is this, which (18) to (20) approximate",
            _equation(given(t), (k - 1) * tau + found.last_repair / _p(k, t)),
        ),
        (
            "The slope of the mean downtime is the chance of being under repair",
            _equation(UnderRepair(t, tau), 1 - sp.Sum(found.working.subs(k, _j), (_j, 0, last))),
        ),
    ]
    return [(caption, _equation(*(side.xreplace({tau: length}) for side in step.args))) for caption, step in steps]


def renewal_steps(law: Law | None) -> list[Step]:
    """The renewal equation, with its solution where the law has one in closed form or as a series."""
    transform = sp.Function("phi")(s)
    steps = [
        (
            "The mean number of failures by t solves the renewal equation",
            _equation(M(t), F(t) + sp.Integral(F(t - u) * m(u), (u, 0, t))),
        ),
        (
            "With phi the Laplace transform of the density, that is",
            _equation(sp.Integral(sp.exp(-s * t) * M(t), (t, 0, sp.oo)), transform / (s * (1 - transform))),
        ),
    ]
    if law is None:
        return steps
    if (closed := closed_renewal(law)) is not None:
        steps.append(("Here the transform is rational", _equation(transform, sp.factor(rational_transform(law)))))
        steps.append(("The residues at its poles give", _equation(M(t), closed)))
    elif (gamma := gamma_form(law)) is not None:
        term = sp.lowergamma(k * gamma.shape, gamma.rate * t) / sp.gamma(k * gamma.shape)
        steps.append(("Each power of phi belongs to a gamma law again", _equation(M(t), sp.Sum(term, (k, 1, sp.oo)))))
    elif (shape := weibull_shape(law)) is not None:
        steps += _power_series_steps(law.cumulative_hazard, shape)
    return steps


def _power_series_steps(wear: sp.Expr, shape: sp.Expr) -> list[Step]:
    of_cdf, of_renewal = sp.Function("g"), sp.Function("c")
    coefficient = -((-1) ** k) / sp.factorial(k) * sp.gamma(k * shape + 1)
    convolution = sp.Sum(of_cdf(_j) * of_renewal(k - _j), (_j, 1, k - 1))
    series = sp.Sum(of_renewal(k) * wear**k / sp.gamma(k * shape + 1), (k, 1, sp.oo))
    return [
        (
            "Here F is a series in a power of t, so phi is one in a power of 1/s, with",
            _equation(of_cdf(k), coefficient),
        ),
        ("So is phi/(1 - phi), with", _equation(of_renewal(k), of_cdf(k) + convolution)),
        ("Term by term", _equation(M(t), series)),
    ]


def _equation(left: sp.Expr, right: sp.Expr) -> sp.Basic:
    return sp.Eq(left, right, evaluate=False)
