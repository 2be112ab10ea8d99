"""Lifetime laws for the brute-force optimiser, with random parameters. Nothing here comes from the engine."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special


@dataclass
class Law:
    """`keywords` name it to wearout. H is the cumulative hazard and r the hazard."""

    keywords: dict
    H: Callable
    r: Callable
    kinks: tuple = field(default=())


def spread(rng, low, high):
    """Log-uniform, to four digits so that a failing case can be typed."""
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.4g}")


def wear_of(log_cdf, log_survival):
    return np.where(log_cdf < -1, -np.log1p(-np.exp(np.minimum(log_cdf, -1))), -log_survival)


def normal_hazard(z):
    return np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))


def power_law(k, s):
    return (lambda t: (t / s) ** k), (lambda t: k / s * (t / s) ** (k - 1))


def exponential(s, k, rng):
    return Law({"law": "exponential", "rate": 1 / s}, lambda t: t / s, lambda t: 1 / s + 0 * t)


def weibull(s, k, rng):
    return Law({"law": "weibull", "shape": k, "scale": s}, *power_law(k, s))


def shifted_weibull(s, k, rng):
    (H, r), start = power_law(k, s), s * spread(rng, 0.01, 10)
    keywords = {"law": "weibull", "shape": k, "scale": s, "location": start}
    return Law(
        keywords, lambda t: H(np.maximum(t - start, 0)), lambda t: np.where(t > start, r(t - start), 0), (start,)
    )


def gamma(s, k, rng):
    def far(x):
        return 1 / (1 + np.cumprod([(k - n) / x for n in range(1, 30)], axis=0).sum(axis=0))

    def H(t):
        x = t / s
        near = wear_of(np.log(special.gammainc(k, x)), np.log(special.gammaincc(k, x)))
        return np.where(x < 500, near, x - (k - 1) * np.log(x) + special.gammaln(k) + np.log(far(x)))

    def r(t):
        x = t / s
        near = np.exp((k - 1) * np.log(x) - x - special.gammaln(k)) / special.gammaincc(k, x)
        return np.where(x < 500, near, far(x)) / s

    return Law({"law": "gamma", "shape": k, "scale": s}, H, r)


def burr_functions(c, k, s):
    return (lambda t: k * np.logaddexp(0, c * np.log(t / s))), (lambda t: k * c / t * special.expit(c * np.log(t / s)))


def loglogistic(s, k, rng):
    return Law({"law": "loglogistic", "shape": k, "scale": s}, *burr_functions(k, 1, s))


def burr(s, k, rng):
    outer = spread(rng, 0.3, 10)
    return Law({"law": "burr-xii", "c": k, "k": outer, "scale": s}, *burr_functions(k, outer, s))


def transformed_normal(keywords, z, slope):
    return Law(keywords, lambda t: -special.log_ndtr(-z(t)), lambda t: normal_hazard(z(t)) * slope(t))


def lognormal(s, k, rng):
    mu, sigma = round(np.log(s), 3), spread(rng, 0.02, 4)
    keywords = {"law": "lognormal", "mu": mu, "sigma": sigma}
    return transformed_normal(keywords, lambda t: (np.log(t) - mu) / sigma, lambda t: 1 / (sigma * t))


def birnbaum_saunders(s, k, rng):
    a = spread(rng, 0.05, 4)
    keywords = {"law": "birnbaum-saunders", "shape": a, "scale": s}
    return transformed_normal(
        keywords, lambda t: (t - s) / (a * np.sqrt(t * s)), lambda t: (1 + s / t) / (2 * a * np.sqrt(t * s))
    )


def by_quadrature_near_zero(r, H, limit):
    """Where H is a difference that cancels, integrate the smooth hazard instead."""
    x, w = np.polynomial.legendre.leggauss(8)
    return lambda t: np.where(t < limit, r(np.multiply.outer(t, (1 + x) / 2)) @ w * t / 2, H(t))


def normal(s, k, rng):
    mean = s * round(rng.uniform(-3, 3) if rng.random() < 0.4 else k, 2)

    def r(t):
        return normal_hazard((t - mean) / s) / s

    def H(t):
        return special.log_ndtr(mean / s) - special.log_ndtr((mean - t) / s)

    return Law({"law": "normal", "mean": mean, "sd": s}, by_quadrature_near_zero(r, H, s / 50), r)


def inverse_gaussian(s, k, rng):
    shape = s * k

    def parts(t):
        root = np.sqrt(shape / t / 2)
        low, high = root * (t / s - 1), root * (t / s + 1)
        # The difference of the two erfcx, term by term in their asymptotic series.
        series = sum(
            (-0.5) ** n * special.factorial2(max(2 * n - 1, 1)) * low ** (-2.0 * n - 1)
            * -np.expm1((2 * n + 1) * np.log1p(-2 / (t / s + 1)))
            for n in range(12)
        )  # fmt: skip
        return low, high, np.where(low > 10, series / np.sqrt(np.pi), special.erfcx(low) - special.erfcx(high))

    def H(t):
        low, high, gap = parts(t)
        early = -np.log1p(-np.exp(-(low**2)) * (special.erfcx(-low) + special.erfcx(high)) / 2)
        return np.where(low < 0, early, low**2 - np.log(gap / 2))

    def r(t):
        low, _, gap = parts(t)
        near = np.sqrt(shape / (2 * np.pi * t)) / t * np.where(low < 0, np.exp(H(t) - low**2), 2 / gap)
        return np.where(t < 1e50 * s, near, k / (2 * s))

    return Law({"law": "inverse-gaussian", "mean": s, "shape": shape}, H, r)


def uniform(s, k, rng):
    low = s * round(rng.choice([0, rng.uniform(0, 0.99)]), 2)
    return Law(
        {"law": "uniform", "low": low, "high": s},
        lambda t: -np.log1p(-np.clip((t - low) / (s - low), 0, 1)),
        lambda t: np.where(t < low, 0, 1 / np.maximum(s - t, 0)),
        (low, s),
    )


def gompertz(s, k, rng, accidents=False):
    a, b, c = spread(rng, 1e-6, 10) / s, 1 / s, spread(rng, 1e-3, 10) / s * accidents
    keywords = {"law": "gompertz-makeham", "c": c} if accidents else {"law": "gompertz"}
    return Law(keywords | {"a": a, "b": b}, lambda t: a / b * np.expm1(b * t) + c * t, lambda t: a * np.exp(b * t) + c)


def makeham(s, k, rng):
    return gompertz(s, k, rng, accidents=True)


def linear(s, k, rng):
    a, b = spread(rng, 1e-3, 30) / s * (rng.random() < 0.8), 1 / s**2
    return Law({"law": "linear", "alpha": a, "beta": b}, lambda t: t * (a + b * t), lambda t: a + 2 * b * t)


def modified_weibull(s, k, rng):
    b, c = spread(rng, 0.2, 5), spread(rng, 0.01, 10) / s
    a = s**-b
    keywords = {"law": "modified-weibull", "a": a, "b": b, "c": c}
    return Law(keywords, lambda t: a * t**b * np.exp(c * t), lambda t: a * t ** (b - 1) * (b + c * t) * np.exp(c * t))


def two_weibulls(s, k, rng):
    k2, s2 = spread(rng, 0.3, 20), s * spread(rng, 0.01, 100)
    return {"shape1": k, "scale1": s, "shape2": k2, "scale2": s2}, *power_law(k, s), *power_law(k2, s2)


def additive_weibull(s, k, rng):
    values, H1, r1, H2, r2 = two_weibulls(s, k, rng)
    return Law({"law": "additive-weibull"} | values, lambda t: H1(t) + H2(t), lambda t: r1(t) + r2(t))


def weibull_mixture(s, k, rng):
    values, H1, r1, H2, r2 = two_weibulls(s, k, rng)
    w = spread(rng, 0.005, 0.95)

    def H(t):
        log_cdf = np.log(-w * np.expm1(-H1(t)) - (1 - w) * np.expm1(-H2(t)))
        return wear_of(log_cdf, np.logaddexp(np.log(w) - H1(t), np.log1p(-w) - H2(t)))

    def r(t):
        odds = special.logit(w) + H2(t) - H1(t)
        shares = special.expit(odds), special.expit(-odds)
        mixed = sum(np.where(share > 0, share * rate(t), 0) for share, rate in zip(shares, (r1, r2), strict=True))
        return np.where(np.isnan(odds), np.inf, mixed)

    return Law({"law": "weibull-mixture", "weight": w} | values, H, r)


def exponentiated_weibull(s, k, rng):
    (X, rate), a = power_law(k, s), spread(rng, 0.1, 10)

    def log_base(t):
        x = X(t)
        return np.where(x < 1e-20, k * np.log(t / s), np.where(x < 1, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x))))

    def H(t):
        return np.where(X(t) > 50, X(t) - np.log(a), wear_of(a * log_base(t), np.log(-np.expm1(a * log_base(t)))))

    def r(t):
        near = a * k / t * np.exp(k * np.log(t / s) + (a - 1) * log_base(t) - X(t) + H(t))
        return np.where(X(t) > 50, rate(t), near)

    return Law({"law": "exponentiated-weibull", "shape": k, "scale": s, "power": a}, H, r)


def hjorth(s, k, rng):
    a, b, c = 1 / s**2, spread(rng, 0.01, 30) / s, spread(rng, 0.01, 100) / s
    keywords = {"law": "hjorth", "a": a, "b": b, "c": c}
    return Law(keywords, lambda t: a * t * t / 2 + b / c * np.log1p(c * t), lambda t: a * t + b / (1 + c * t))


def chen(s, k, rng):
    a, b = spread(rng, 1e-4, 10), spread(rng, 0.2, 5)
    keywords = {"law": "chen", "a": a, "b": b}
    return Law(keywords, lambda t: a * np.expm1(t**b), lambda t: a * b * t ** (b - 1) * np.exp(t**b))


def lindley(s, k, rng):
    a = 1 / s

    def r(t):
        return a * a * (1 + t) / (1 + a + a * t)

    H = by_quadrature_near_zero(r, lambda t: a * t - np.log1p(a * t / (1 + a)), s / 20)
    return Law({"law": "lindley", "rate": a}, H, r)


def bathtub_formula(s, k, rng):
    a, b = spread(rng, 0.01, 10), spread(rng, 0.1, 100)
    return Law(
        {"hazard": "(a*exp(-b*t/s) + (t/s)^k)/s", "a": a, "b": b, "s": s, "k": k},
        lambda t: -a / b * np.expm1(-b * t / s) + (t / s) ** (k + 1) / (k + 1),
        lambda t: (a * np.exp(-b * t / s) + (t / s) ** k) / s,
    )


def seasonal_formula(s, k, rng):
    a, w, b = spread(rng, 0.1, 1), spread(rng, 1, 30) / s, spread(rng, 0.01, 3) / s**2
    return Law(
        {"hazard": "(1 + a*sin(w*t))/s + b*t", "a": a, "w": w, "s": s, "b": b},
        lambda t: (t + 2 * a / w * np.sin(w * t / 2) ** 2) / s + b * t * t / 2,
        lambda t: (1 + a * np.sin(w * t)) / s + b * t,
        tuple(np.arange(1, 1500) / w),
    )


def step_formula(s, k, rng):
    a, b = spread(rng, 0.01, 10) / s, spread(rng, 0.01, 100) / s
    return Law(
        {"hazard": "Piecewise((a, t < s), (b, True))", "a": a, "b": b, "s": s},
        lambda t: a * np.minimum(t, s) + b * np.maximum(t - s, 0),
        lambda t: np.where(t < s, a, b),
        (s,),
    )


def bump_formula(s, k, rng):
    a, b, w = spread(rng, 0.01, 1) / s, spread(rng, 0.1, 30) / s, spread(rng, 0.02, 1) * s

    def r(t):
        return a + b * np.exp(-(((t - s) / w) ** 2))

    def H(t):
        return a * t + b * w * np.sqrt(np.pi) / 2 * (special.erfc((s - t) / w) - special.erfc(s / w))

    keywords = {"hazard": "a + b*exp(-((t - s)/w)^2)", "a": a, "b": b, "s": s, "w": w}
    return Law(keywords, by_quadrature_near_zero(r, H, w / 20), r, (s,))


def quadrature_formula(s, k, rng):
    """A hazard with no elementary integral."""
    a = spread(rng, 0.001, 3)
    keywords = {"hazard": "a*exp((t/s)^2)/s", "a": a, "s": s}
    return Law(keywords, lambda t: a * np.sqrt(np.pi) / 2 * special.erfi(t / s), lambda t: a * np.exp((t / s) ** 2) / s)


def logarithm_formula(s, k, rng):
    return Law(
        {"cumulative_hazard": "k*t/s*log(1 + t/s)", "k": k, "s": s},
        lambda t: k * t / s * np.log1p(t / s),
        lambda t: k / s * (np.log1p(t / s) + t / (s + t)),
    )


def lomax_formula(s, k, rng):
    return Law({"survival": "(1 + t/s)^(-k)", "k": k, "s": s}, *burr_functions(1, k, s))


def bounded_formula(s, k, rng):
    return Law(
        {"cdf": "Min((t/s)^k, 1)", "k": k, "s": s},
        lambda t: -np.log1p(-(np.minimum(t / s, 1) ** k)),
        lambda t: k / t / np.maximum((s / t) ** k - 1, 0),
        (s,),
    )


def density_formula(s, k, rng):
    law = gamma(s, k, rng)
    return Law({"pdf": "(t/s)^(k - 1)*exp(-t/s)/(s*gamma(k))", "k": k, "s": s}, law.H, law.r)


FAMILIES = (
    *(exponential, weibull, shifted_weibull, gamma, loglogistic, burr, lognormal, birnbaum_saunders, normal),
    *(inverse_gaussian, uniform, gompertz, makeham, linear, modified_weibull, additive_weibull, weibull_mixture),
    *(exponentiated_weibull, hjorth, chen, lindley, bathtub_formula, seasonal_formula, step_formula, bump_formula),
    *(quadrature_formula, logarithm_formula, lomax_formula, bounded_formula, density_formula),
)


def draw_law(family, rng):
    shape = spread(rng, 0.2, 50) if rng.random() < 0.5 else spread(rng, 0.7, 6)
    return family(spread(rng, 1e-6, 1e9), shape, rng)
