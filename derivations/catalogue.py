"""The lifetime laws that have a name. Each is declared by the one function that defines it most simply."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from wearout.derivations.abstract import t
from wearout.derivations.laws import Law
from wearout.derivations.parameters import Parameter


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    given: str
    parameters: tuple[Parameter, ...]
    formula: Callable[..., sp.Expr]
    """Takes the parameters in use by name."""
    constraints: Callable[..., tuple[sp.Basic, ...]] = lambda **parameters: ()

    def law(self, optional: tuple[str, ...] = ()) -> Law:
        used = tuple(one for one in self.parameters if not one.optional or one.name in optional)
        symbols = {one.name: one.symbol for one in used}
        return Law(self.name, used, self.given, self.formula(**symbols), self.constraints(**symbols))


def _weibull_wear(shape: sp.Expr, scale: sp.Expr, location: sp.Expr | None = None) -> sp.Expr:
    if location is None:
        return (t / scale) ** shape
    return sp.Piecewise((0, t <= location), (((t - location) / scale) ** shape, True))


def _normal_tail(z: sp.Expr) -> sp.Expr:
    return sp.erfc(z / sp.sqrt(2)) / 2


def _inverse_gaussian_survival(mean: sp.Expr, shape: sp.Expr) -> sp.Expr:
    spread = sp.sqrt(shape / t) / mean
    return _normal_tail(spread * (t - mean)) - sp.exp(2 * shape / mean) * _normal_tail(spread * (t + mean))


_SHAPE, _SCALE = Parameter("shape", "the law's shape"), Parameter("scale", "its scale, in units of time")
_TWO_WEIBULLS = (
    Parameter("shape1", "shape of the first Weibull"),
    Parameter("scale1", "scale of the first Weibull"),
    Parameter("shape2", "shape of the second Weibull"),
    Parameter("scale2", "scale of the second Weibull"),
)
_GOMPERTZ = (Parameter("a", "hazard of wear at age 0"), Parameter("b", "growth rate of that hazard"))

_FAMILIES = (
    Family("exponential", "exponential", "hazard", (Parameter("rate", "constant hazard"),), lambda rate: rate),
    Family(
        "weibull",
        "Weibull",
        "cumulative_hazard",
        (_SHAPE, _SCALE, Parameter("location", "age before which nothing fails", "nonnegative", optional=True)),
        _weibull_wear,
    ),
    Family(
        "gamma",
        "gamma",
        "survival",
        (_SHAPE, _SCALE),
        lambda shape, scale: sp.uppergamma(shape, t / scale) / sp.gamma(shape),
    ),
    Family(
        "loglogistic",
        "log-logistic",
        "survival",
        (_SHAPE, _SCALE),
        lambda shape, scale: 1 / (1 + (t / scale) ** shape),
    ),
    Family(
        "lognormal",
        "lognormal",
        "survival",
        (Parameter("mu", "mean of the logarithm", "real"), Parameter("sigma", "standard deviation of the logarithm")),
        lambda mu, sigma: _normal_tail((sp.log(t) - mu) / sigma),
    ),
    Family(
        "normal",
        "normal, conditioned on being positive",
        "survival",
        (Parameter("mean", "mean before conditioning", "real"), Parameter("sd", "standard deviation before it")),
        lambda mean, sd: _normal_tail((t - mean) / sd) / _normal_tail(-mean / sd),
    ),
    Family(
        "uniform",
        "uniform",
        "survival",
        (Parameter("low", "shortest life", "nonnegative"), Parameter("high", "longest life")),
        lambda low, high: sp.Piecewise((1, t < low), ((high - t) / (high - low), t < high), (0, True)),
        lambda low, high: (high > low,),
    ),
    Family("gompertz", "Gompertz", "hazard", _GOMPERTZ, lambda a, b: a * sp.exp(b * t)),
    Family(
        "linear",
        "linear hazard",
        "hazard",
        (
            Parameter("alpha", "hazard at age 0", "nonnegative"),
            Parameter("beta", "half the slope of the hazard", "nonnegative"),
        ),
        lambda alpha, beta: alpha + 2 * beta * t,
        lambda alpha, beta: (alpha + beta > 0,),
    ),
    Family(
        "gompertz-makeham",
        "Gompertz-Makeham",
        "hazard",
        (*_GOMPERTZ, Parameter("c", "hazard of accidents, at any age", "nonnegative")),
        lambda a, b, c: a * sp.exp(b * t) + c,
    ),
    Family(
        "modified-weibull",
        "modified Weibull",
        "cumulative_hazard",
        (Parameter("a", "level"), Parameter("b", "shape"), Parameter("c", "rate of late growth", "nonnegative")),
        lambda a, b, c: a * t**b * sp.exp(c * t),
    ),
    Family(
        "additive-weibull",
        "additive Weibull",
        "cumulative_hazard",
        _TWO_WEIBULLS,
        lambda shape1, scale1, shape2, scale2: _weibull_wear(shape1, scale1) + _weibull_wear(shape2, scale2),
    ),
    Family(
        "exponentiated-weibull",
        "exponentiated Weibull",
        "cdf",
        (_SHAPE, _SCALE, Parameter("power", "power of the Weibull distribution function")),
        lambda shape, scale, power: (1 - sp.exp(-_weibull_wear(shape, scale))) ** power,
    ),
    Family(
        "hjorth",
        "Hjorth",
        "hazard",
        (
            Parameter("a", "slope of the hazard of wear", "nonnegative"),
            Parameter("b", "hazard at age 0", "nonnegative"),
            Parameter("c", "rate at which that early hazard fades"),
        ),
        lambda a, b, c: a * t + b / (1 + c * t),
        lambda a, b, c: (a + b > 0,),
    ),
    Family(
        "chen",
        "Chen",
        "cumulative_hazard",
        (Parameter("a", "level"), Parameter("b", "shape")),
        lambda a, b: a * (sp.exp(t**b) - 1),
    ),
    Family(
        "lindley",
        "Lindley",
        "survival",
        (Parameter("rate", "the hazard's limit"),),
        lambda rate: (1 + rate * t / (1 + rate)) * sp.exp(-rate * t),
    ),
    Family(
        "burr-xii",
        "Burr XII",
        "survival",
        (Parameter("c", "inner shape"), Parameter("k", "outer shape"), _SCALE),
        lambda c, k, scale: (1 + (t / scale) ** c) ** -k,
    ),
    Family(
        "inverse-gaussian",
        "inverse Gaussian",
        "survival",
        (Parameter("mean", "mean life"), Parameter("shape", "shape, in units of time")),
        _inverse_gaussian_survival,
    ),
    Family(
        "birnbaum-saunders",
        "Birnbaum-Saunders",
        "survival",
        (_SHAPE, _SCALE),
        lambda shape, scale: _normal_tail((t - scale) / (shape * sp.sqrt(t * scale))),
    ),
    Family(
        "weibull-mixture",
        "mixture of two Weibulls",
        "survival",
        (Parameter("weight", "share of the first Weibull", "nonnegative"), *_TWO_WEIBULLS),
        lambda weight, shape1, scale1, shape2, scale2: (
            weight * sp.exp(-_weibull_wear(shape1, scale1)) + (1 - weight) * sp.exp(-_weibull_wear(shape2, scale2))
        ),
        lambda weight, **others: (weight <= 1,),
    ),
)
LAWS = {family.name: family for family in _FAMILIES}
