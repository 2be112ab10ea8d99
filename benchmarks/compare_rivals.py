"""What compare.py races against. Each function takes arrays of parameters and returns the optima.

The SciPy solutions are vectorised and use closed integrals wherever there are any. They are given a bracket
that suits these fleets, and look for no other optimum.
"""

from functools import partial

import numpy as np
from scipy import special
from scipy.integrate import quad
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root
from scipy.signal import lfilter

STEPS = 1000
"""Of the renewal equation, up to the scale."""


def _root(condition, low, high, *parameters):
    """brentq starts quickest for one asset, and find_root is quickest for many."""
    if low.size == 1:
        return [brentq(condition, low.item(), high.item(), tuple(p.item() for p in parameters), xtol=1e-300)]
    return find_root(condition, (low, high), args=parameters).x


def _weibull_condition(x, shape, delay, target):
    """r (I + delay) - F - target, in units of the scale: age replacement, and Nakagawa's (2) and (12)."""
    wear = x**shape
    uptime = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, wear)
    return shape * wear / x * (uptime + delay) + np.expm1(-wear) - target


def scipy_weibull_age(shape, scale, cp, cf):
    ratio = cp / (cf - cp)
    low = 0.99 * (ratio / (shape - 1)) ** (1 / shape)
    high = 1.01 * ((1 + ratio) / (shape * special.gamma(1 + 1 / shape))) ** (1 / (shape - 1))
    return scale * _root(_weibull_condition, low, high, shape, 0 * shape, ratio)


def scipy_earning_rate(shape, scale, c0, c1, c2, repair_time):
    target = (c0 - c1) / (c1 - c2)
    high = 1.01 * ((1 + target) / (shape * special.gamma(1 + 1 / shape))) ** (1 / (shape - 1))
    return scale * _root(_weibull_condition, 0.01 * high, high, shape, repair_time / scale, target)


def scipy_repair_limit(shape, scale, c0, c2, c3, uptime):
    target = (c0 - c2) * uptime / -c3
    low = (target / (shape * uptime / scale)) ** (1 / (shape - 1))
    return scale * _root(_weibull_condition, 0.99 * low, 100 * low, shape, uptime / scale, target - 1)


def scipy_gamma_age(shape, scale, cp, cf):
    def condition(x, shape, ratio):
        failed = special.gammainc(shape, x)
        weight = np.exp(shape * np.log(x) - x - special.gammaln(shape))
        uptime = x * (1 - failed) + shape * failed - weight
        return weight / x / (1 - failed) * uptime - failed - ratio

    return scale * _root(condition, 0.02 * shape, 2 * shape, shape, cp / (cf - cp))


def scipy_lognormal_age(mu, sigma, cp, cf):
    def condition(z, sigma, ratio):
        survival = special.ndtr(-z)
        uptime = survival + np.exp(sigma * (sigma / 2 - z)) * special.ndtr(z - sigma)
        return np.exp(-z * z / 2) / (np.sqrt(2 * np.pi) * sigma * survival) * uptime - special.ndtr(z) - ratio

    return np.exp(mu + sigma * _root(condition, np.full_like(mu, -5), np.zeros_like(mu), sigma, cp / (cf - cp)))


@partial(np.vectorize, otypes=[float])
def scipy_bathtub_age(a, b, c, d, cp, cf):
    def survival(u):
        return np.exp(-((u / a) ** b) - (u / c) ** d)

    def condition(t):
        hazard = (b * (t / a) ** b + d * (t / c) ** d) / t
        return hazard * quad(survival, 0, t, epsabs=0, epsrel=1e-11)[0] + survival(t) - cf / (cf - cp)

    return brentq(condition, 0.1 * c, 1.5 * c, xtol=1e-13 * c)


def _best_block(times, failures, cp, cf):
    spline = CubicSpline(times[1:], (cp + cf * failures[1:]) / times[1:])
    return min(spline.derivative().roots(extrapolate=False), key=spline)


@partial(np.vectorize, otypes=[float])
def scipy_block(shape, scale, cp, cf):
    """The renewal equation by the trapezoidal rule in dF, which is a recursive filter."""
    times = np.linspace(0, 1, STEPS + 1)
    failed = -np.expm1(-(times**shape))
    weights = np.convolve(np.diff(failed), [0.5, 0.5])
    return scale * _best_block(times, lfilter([1], np.r_[1 - weights[0], -weights[1:]], failed), cp, cf)


def relife_weibull_age(shape, scale, cp, cf):
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    # Its Newton iteration starts at a time below 1, so it is given the scale as the unit.
    return scale * AgeReplacementPolicy(Weibull(shape, np.ones_like(shape))).compute_optimal_ar(cf=cf, cp=cp)


def relife_gamma_age(shape, scale, cp, cf):
    from relife.lifetime_models import Gamma
    from relife.policies import AgeReplacementPolicy

    return shape * scale * AgeReplacementPolicy(Gamma(shape, shape)).compute_optimal_ar(cf=cf, cp=cp)


@partial(np.vectorize, otypes=[float])
def relife_block(shape, scale, cp, cf):
    """ReLife has no block policy, so this minimises over its renewal function."""
    from relife.lifetime_models import Weibull
    from relife.stochastic_processes import RenewalProcess

    return scale * _best_block(*RenewalProcess(Weibull(shape, 1.0)).renewal_function(1.0, STEPS + 1), cp, cf)


def _repyability_age(family, first, second, cp, cf):
    import surpyval
    from repyability import NonRepairable

    laws = [getattr(surpyval, family).from_params(pair) for pair in zip(first, second, strict=True)]
    units = [NonRepairable(law, planned_cost=p, unplanned_cost=f) for law, p, f in zip(laws, cp, cf, strict=True)]
    return [unit.find_optimal_replacement() for unit in units]


def repyability_weibull_age(shape, scale, cp, cf):
    return _repyability_age("Weibull", scale, shape, cp, cf)


def repyability_gamma_age(shape, scale, cp, cf):
    return _repyability_age("Gamma", shape, 1 / scale, cp, cf)


def repyability_lognormal_age(mu, sigma, cp, cf):
    return _repyability_age("LogNormal", mu, sigma, cp, cf)


def reliability_weibull_age(shape, scale, cp, cf):
    from reliability.Repairable_systems import optimal_replacement_time

    quiet = {"show_time_plot": False, "show_ratio_plot": False, "print_results": False}
    return [optimal_replacement_time(*asset, **quiet).ORT for asset in zip(cp, cf, scale, shape, strict=True)]
