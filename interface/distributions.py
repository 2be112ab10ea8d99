"""Lifetime laws given as objects of scipy.stats or sympy.stats.

As with the catalogue's `normal`, a law that allows negative lifetimes is conditioned on being positive.
"""

import sys
import warnings
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from wearout.derivations.errors import InputError

Translation: TypeAlias = tuple[str, str, dict[str, Any]]
"""The kind and text of a Spec, and the values of the law's parameters."""
_Family: TypeAlias = Callable[..., tuple[str, dict[str, Any]]]

SYMPY_SECONDS = 10
NOTABLE_NEGATIVE_SHARE = 1e-3
_NOT_CONTINUOUS = "a lifetime law must be a continuous distribution of one variable, and this is not."

# By SciPy's name: from the shapes and the scale, at location 0.
_SCIPY_UNSHIFTED: dict[str, _Family] = {
    "expon": lambda scale: ("exponential", {"rate": 1 / scale}),
    "weibull_min": lambda c, scale: ("weibull", {"shape": c, "scale": scale}),
    "rayleigh": lambda scale: ("weibull", {"shape": 2.0, "scale": np.sqrt(2) * scale}),
    "gamma": lambda a, scale: ("gamma", {"shape": a, "scale": scale}),
    "erlang": lambda a, scale: ("gamma", {"shape": a, "scale": scale}),
    "chi2": lambda df, scale: ("gamma", {"shape": df / 2, "scale": 2 * scale}),
    "fisk": lambda c, scale: ("loglogistic", {"shape": c, "scale": scale}),
    "lognorm": lambda s, scale: ("lognormal", {"mu": np.log(scale), "sigma": s}),
    "halfnorm": lambda scale: ("normal", {"mean": 0.0, "sd": scale}),
    "gompertz": lambda c, scale: ("gompertz", {"a": c / scale, "b": 1 / scale}),
    "exponweib": lambda a, c, scale: ("exponentiated-weibull", {"shape": c, "scale": scale, "power": a}),
    "burr12": lambda c, d, scale: ("burr-xii", {"c": c, "k": d, "scale": scale}),
    "lomax": lambda c, scale: ("burr-xii", {"c": 1.0, "k": c, "scale": scale}),
    "invgauss": lambda mu, scale: ("inverse-gaussian", {"mean": mu * scale, "shape": scale}),
    "wald": lambda scale: ("inverse-gaussian", {"mean": scale, "shape": scale}),
    "fatiguelife": lambda c, scale: ("birnbaum-saunders", {"shape": c, "scale": scale}),
}
# By the name of SymPy's class: from its arguments.
_SYMPY: dict[str, _Family] = {
    "ExponentialDistribution": lambda rate: ("exponential", {"rate": rate}),
    "WeibullDistribution": lambda alpha, beta: ("weibull", {"shape": beta, "scale": alpha}),
    "GammaDistribution": lambda k, theta: ("gamma", {"shape": k, "scale": theta}),
    "ChiSquaredDistribution": lambda k: ("gamma", {"shape": k / 2, "scale": 2}),
    "LogLogisticDistribution": lambda alpha, beta: ("loglogistic", {"shape": beta, "scale": alpha}),
    "LogNormalDistribution": lambda mean, std: ("lognormal", {"mu": mean, "sigma": std}),
    "NormalDistribution": lambda mean, std: ("normal", {"mean": mean, "sd": std}),
    "UniformDistribution": lambda left, right: ("uniform", {"low": 0 if left.is_negative else left, "high": right}),
    "GompertzDistribution": lambda b, eta: ("gompertz", {"a": b * eta, "b": b}),
    "LomaxDistribution": lambda alpha, scale: ("burr-xii", {"c": 1, "k": alpha, "scale": scale}),
    "GaussianInverseDistribution": lambda mean, shape: ("inverse-gaussian", {"mean": mean, "shape": shape}),
}


def translate(law: Any) -> Translation:
    """A catalogue law, a formula, or kind "numeric" for a law known only through `log_functions`."""
    if "sympy" in sys.modules and isinstance(law, sys.modules["sympy"].Basic):
        return _from_sympy(law)
    law = _continuous(law)
    negative = np.max(law.cdf(0.0), initial=0.0)
    if np.isnan(negative):
        raise InputError("SciPy refuses the parameters of this distribution. Check their ranges.")
    if negative == 1:
        raise InputError("this distribution has no positive values, so it is no lifetime.")
    if negative > NOTABLE_NEGATIVE_SHARE:
        warnings.warn(
            f"{negative:.2%} of the distribution is negative: it is conditioned on being positive.", stacklevel=2
        )
    if family := _scipy_family(law):
        return "law", family[0], {name: np.asarray(value, float)[()] for name, value in family[1].items()}
    if np.ndim(law.cdf(0.0)):
        raise InputError("this distribution matches no catalogue law, so it cannot hold arrays. Solve one at a time.")
    return "numeric", f"scipy.stats {law.dist.name or 'distribution'}" if hasattr(law, "dist") else str(law), {}


def log_functions(law: Any) -> tuple[Callable[[Any], Any], Callable[[Any], Any], float, float]:
    """The logarithms of a SciPy distribution's survival function and density, and the ends of its support."""
    law = _continuous(law)
    log_survival = law.logsf if hasattr(law, "logsf") else law.logccdf
    low, high = map(float, law.support())
    log_positive = float(log_survival(0.0)) if low < 0 else 0.0
    return lambda t: log_survival(t) - log_positive, lambda t: law.logpdf(t) - log_positive, max(low, 0.0), high


def _continuous(law: Any) -> Any:
    """A frozen distribution, or one of SciPy's newer random variables."""
    from scipy import stats

    if isinstance(law, stats.rv_continuous):
        if law.numargs:
            raise InputError(f"give the distribution its parameters, as in {law.name}({law.shapes}, scale=...).")
        return law.freeze()
    is_discrete = isinstance(getattr(law, "dist", law), stats.rv_discrete)
    if is_discrete or any(base.__name__ == "DiscreteDistribution" for base in type(law).__mro__):
        raise InputError(_NOT_CONTINUOUS)
    is_frozen = isinstance(getattr(law, "dist", None), stats.rv_continuous)
    if isinstance(law, type) or not (is_frozen or hasattr(law, "logccdf")):
        raise InputError(
            f"law must be a name, a scipy.stats distribution or a sympy.stats variable, not {type(law).__name__}."
        )
    return law


def _scipy_family(law: Any) -> tuple[str, dict[str, Any]] | None:
    from scipy import stats

    if isinstance(law, stats.Normal):
        return "normal", {"mean": law.mu, "sd": law.sigma}
    if isinstance(law, stats.Uniform):
        return "uniform", {"low": np.maximum(law.a, 0), "high": law.b}
    # A user's own class may bear a name of SciPy's.
    name = getattr(getattr(law, "dist", None), "name", None)
    if not name or not hasattr(stats, name) or law.dist.__class__ is not getattr(stats, name).__class__:
        return None
    order = [*(law.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0.0, "scale": 1.0} | dict(zip(order, law.args, strict=False)) | law.kwds
    *shapes, location, scale = (np.asarray(given[key], float) for key in order)
    if name == "norm":
        return "normal", {"mean": location, "sd": scale}
    if name == "uniform":
        return "uniform", {"low": np.maximum(location, 0), "high": location + scale}
    if name not in _SCIPY_UNSHIFTED or np.any(location < 0):
        return None
    if not np.any(location):
        return _SCIPY_UNSHIFTED[name](*shapes, scale + location)  # the sum keeps the location's shape
    if name == "expon":
        name, shapes = "weibull_min", [np.ones(())]
    family, values = _SCIPY_UNSHIFTED[name](*shapes, scale)
    return (family, values | {"location": location}) if family == "weibull" else None


def _from_sympy(variable: Any) -> Translation:
    import sympy as sp
    from sympy.stats.rv import random_symbols

    from wearout.derivations import timebox
    from wearout.derivations.catalogue import LAWS
    from wearout.derivations.formulas import substitute, write_formula

    parts = random_symbols(variable)
    if not parts:
        raise InputError("law takes a sympy.stats variable. Give a formula as hazard=, survival=, cdf= or pdf=.")
    if not all(part.pspace.is_Continuous and hasattr(part.pspace, "distribution") for part in parts):
        raise InputError(_NOT_CONTINUOUS)
    # SymPy's own density of an expression loses the support, or is plainly wrong.
    shift, rest = sp.expand_mul(variable).as_independent(*parts, as_Add=True)
    stretch, base = rest.as_independent(*parts, as_Add=False)
    if base not in parts or not stretch.is_positive:
        raise InputError(f"{variable} is not a*X + b for one variable X and a positive a. Give its law as a formula.")
    distribution = base.pspace.distribution
    symbols = distribution.free_symbols | shift.free_symbols | stretch.free_symbols
    family = _SYMPY.get(type(distribution).__name__) if variable == base else None
    if any(str(symbol) == "t" for symbol in symbols - set(getattr(distribution.args[0], "variables", ()))):
        raise InputError("t is the time, so it cannot be a parameter of the distribution. Rename it.")
    if family is None:
        kind, formula = timebox.within(SYMPY_SECONDS, _sympy_formula, distribution, stretch, shift)
        return kind, write_formula(formula), {}
    name, values = family(*distribution.args)
    values = {key: sp.S.One * value for key, value in values.items()}
    if not symbols:
        return "law", name, {key: write_formula(value) for key, value in values.items()}
    law = LAWS[name].law()
    in_own_symbols = substitute(law.formula, {one.symbol: values[one.name] for one in law.parameters})
    return law.given, write_formula(in_own_symbols), {}


def _sympy_formula(distribution: Any, stretch: Any, shift: Any) -> tuple[str, Any]:
    """The cdf of stretch*X + shift where SymPy has X's ready, else the density."""
    import sympy as sp

    from wearout.derivations.abstract import t

    x = (t - shift) / stretch
    low, high = (stretch * end + shift for end in (distribution.set.inf, distribution.set.sup))
    negative = 0 if low.is_extended_nonnegative else distribution.cdf(-shift / stretch)
    if (cdf := distribution._cdf(x)) is not None:
        kind, formula, beyond = "cdf", (cdf - negative) / (1 - negative), 1
    else:
        kind, formula, beyond = "pdf", distribution.pdf(x) / stretch / (1 - negative), 0
    before = [] if low.is_extended_nonpositive else [(0, t < low)]
    return kind, sp.piecewise_fold(sp.Piecewise(*before, (formula, t < high), (beyond, True)))
