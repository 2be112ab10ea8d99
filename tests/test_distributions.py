"""Laws given as objects, against optima found from the objects' own functions."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq
from sympy import stats as symbolic

import wearout
from wearout.derivations.abstract import t
from wearout.derivations.catalogue import LAWS
from wearout.derivations.formulas import read_formula
from wearout.distributions import log_functions, translate

TIMES = [0.3, 1.7, 4.1, 8.5]


def survival_of(law):
    """What the translation says that the survival function is, at TIMES."""
    kind, text, values = translate(law)
    if kind == "law":
        family = LAWS[text].law(tuple(values))
        numbers = {one.symbol: read_formula(str(values[one.name])) for one in family.parameters}
        return [float(family.survival.subs(numbers).subs(t, time)) for time in TIMES]
    formula = sp.lambdify(t, read_formula(text, {"t": t}), "mpmath")
    if kind == "cdf":
        return [1 - float(formula(time)) for time in TIMES]
    assert kind == "pdf"
    return [1 - quad(formula, 0, time, points=[1, 2, 5])[0] for time in TIMES]


def best_age(law, low, high, cp=1, cf=5):
    def condition(age):
        uptime = quad(law.sf, 0, age, epsabs=0, epsrel=1e-13, points=[law.support()[0]])[0]
        return (cf - cp) * law.pdf(age) / law.sf(age) * uptime - cp * law.sf(age) - cf * (law.sf(0) - law.sf(age))

    return brentq(condition, low, high, xtol=1e-13)


@pytest.mark.parametrize(
    "law",
    [
        stats.expon(scale=3),
        stats.expon(1, 3),
        stats.weibull_min(2.5, 1, 4),
        stats.weibull_min(scale=4, c=0.7),
        stats.rayleigh(1, 3),
        stats.gamma(2.5, scale=3),
        stats.erlang(3, 0, 2),
        stats.chi2(5, scale=0.7),
        stats.fisk(3, scale=5),
        stats.lognorm(0.6, scale=4),
        stats.norm(6, 1.5),
        stats.halfnorm(scale=3),
        stats.uniform(1, 6),
        stats.gompertz(0.2, scale=4),
        stats.exponweib(0.5, 3, scale=6),
        stats.burr12(3, 0.7, scale=4),
        stats.lomax(3, scale=4),
        stats.invgauss(0.4, scale=9),
        stats.wald(scale=3),
        stats.fatiguelife(0.6, scale=3),
    ],
    ids=lambda law: law.dist.name,
)
def test_a_scipy_family_keeps_its_survival_function(law):
    assert translate(law)[0] == "law"
    assert survival_of(law) == pytest.approx(law.sf(TIMES) / law.sf(0), rel=1e-12)


@pytest.mark.parametrize(
    ("variable", "law"),
    [
        (symbolic.Exponential("T", sp.Rational(1, 3)), stats.expon(scale=3)),
        (symbolic.Weibull("T", 4, 2.5), stats.weibull_min(2.5, scale=4)),
        (symbolic.Gamma("T", 2.5, 3), stats.gamma(2.5, scale=3)),
        (symbolic.ChiSquared("T", 5), stats.chi2(5)),
        (symbolic.LogLogistic("T", 5, 3), stats.fisk(3, scale=5)),
        (symbolic.LogNormal("T", sp.log(4), 0.6), stats.lognorm(0.6, scale=4)),
        (symbolic.Normal("T", 2, 3), stats.norm(2, 3)),
        (symbolic.Uniform("T", -1, 7), stats.uniform(-1, 8)),
        (symbolic.Gompertz("T", 0.25, 0.2), stats.gompertz(0.2, scale=4)),
        (symbolic.Lomax("T", 3, 4), stats.lomax(3, scale=4)),
        (symbolic.GaussianInverse("T", 3.6, 9), stats.invgauss(0.4, scale=9)),
        (symbolic.Pareto("T", 2, 3), stats.pareto(3, scale=2)),
        (symbolic.Logistic("T", 2, 1), stats.logistic(2, 1)),
        (symbolic.Triangular("T", 1, 5, 2), stats.triang(0.25, 1, 4)),
        (5 * symbolic.Beta("T", 2, 3), stats.beta(2, 3, scale=5)),
        (2 * symbolic.Weibull("T", 3, 2) + 1, stats.weibull_min(2, 1, 6)),
        (symbolic.Chi("T", 3) - 1, stats.chi(3, -1)),
    ],
    ids=lambda value: value.dist.name if hasattr(value, "dist") else "",
)
def test_a_sympy_variable_keeps_its_survival_function(variable, law):
    assert survival_of(variable) == pytest.approx(law.sf(TIMES) / law.sf(0), abs=1e-9)


def test_array_parameters_broadcast():
    shapes, scales = np.array([[2.0], [3.5]]), np.array([10.0, 200.0, 3000.0])
    best = wearout.solve("age", law=stats.weibull_min(shapes, scale=scales), cp=1, cf=5)
    expected = [best_age(stats.weibull_min(shape), 0.1, 2) * scales for shape in shapes[:, 0]]
    np.testing.assert_allclose(best.optimum, expected, rtol=1e-11)


def test_the_symbols_of_a_sympy_variable_are_its_parameters():
    life = symbolic.Weibull("T", *sp.symbols("eta k", positive=True))
    best = wearout.solve("minimal-repair", law=life, eta=100, k=3, cp=4, cm=1, backend="numpy")
    assert best.optimum == pytest.approx(100 * 2 ** (1 / 3), rel=1e-12)


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        (stats.beta(3, 2, loc=2, scale=20), None),
        (10 * stats.make_distribution(stats.nakagami)(nu=2), stats.nakagami(2, scale=10)),
    ],
)
def test_other_scipy_laws_are_solved_numerically(law, twin):
    assert translate(law)[0] == "numeric"
    assert wearout.solve("age", law=law, cp=1, cf=5).optimum == pytest.approx(best_age(twin or law, 3, 15), rel=1e-9)


def test_negative_lifetimes_are_conditioned_away_with_a_warning():
    law = stats.logistic(2, 1)
    with pytest.warns(UserWarning, match="11.92%"):
        translate(law)
    log_survival, log_density, low, high = log_functions(law)
    assert (log_survival(0.0), low, high) == (0, 0, np.inf)
    assert quad(lambda time: np.exp(log_density(time)), 0, 60)[0] == pytest.approx(1)


def test_the_newer_random_variables_find_their_family():
    assert translate(stats.Normal(mu=50, sigma=3)) == ("law", "normal", {"mean": 50, "sd": 3})
    assert translate(stats.Uniform(a=1, b=3)) == ("law", "uniform", {"low": 1, "high": 3})


def test_a_borrowed_name_is_not_taken_for_the_family():
    class Impostor(stats.rv_continuous):
        def _cdf(self, x):
            return x**2

    assert translate(Impostor(a=0, b=1, name="expon")())[0] == "numeric"


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (stats.poisson(3), "continuous"),
        (symbolic.Poisson("N", 3), "continuous"),
        (stats.weibull_min, "give the distribution its parameters"),
        (stats.weibull_min(-1), "refuses"),
        (stats.weibull_max(2), "no positive values"),
        (stats.nakagami([1, 2]), "cannot hold arrays"),
        (symbolic.Weibull("T", 1, 2) ** 2, r"not a\*X \+ b"),
        (symbolic.Exponential("T", sp.Symbol("t", positive=True)), "t is the time"),
        (sp.Symbol("a"), "hazard="),
        (3.5, "not float"),
    ],
)
def test_what_is_no_lifetime_law_is_refused(law, message):
    with pytest.raises(wearout.InputError, match=message):
        translate(law)
