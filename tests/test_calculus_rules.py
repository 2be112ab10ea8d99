"""The rule-based integrals, limits and trends, and the collocation tables, against numerical answers."""

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

from wearout.codegen.routines import lobatto
from wearout.derivations.abstract import t, u
from wearout.derivations.asymptotics import limit_at_infinity, limit_at_zero
from wearout.derivations.catalogue import LAWS
from wearout.derivations.formulas import read_formula
from wearout.derivations.integrals import closed_integral, closed_tail
from wearout.derivations.trends import hazard_trend

a, b = sp.symbols("a b", positive=True)


def read(text):
    return read_formula(text, {"t": t, "a": a, "b": b})


def as_function(formula, values):
    return sp.lambdify(t, formula.subs(values), "mpmath")


@pytest.mark.parametrize(
    "text",
    [
        "a*log(1 + t)",
        "(b + a*t)*t^(b - 1)*exp(a*t)",
        "t*(1 + cos(a*t)/2) + sin(b*t)^2",
        "t^2/(a + b*t^2) + atan(t)",
        "a + b*abs(t - 1) + Max(0, t - a)^1.5",
        "Piecewise((1, t < a), (t, t < b), (3, True))",
        "t^2*exp(-a*t - b*t^2)",
        "t*exp(-(t/a)^b)",
        "erfc((log(t) - a)/b)",
        "erfc((t - a)/b) + uppergamma(a, t/b)",
        "2^t*t + 1/sqrt(t + a)",
    ],
)
@pytest.mark.parametrize("values", [{a: sp.Rational(3, 5), b: sp.Rational(7, 4)}, {a: 2, b: sp.Rational(3, 4)}])
def test_closed_integrals_match_quadrature(text, values):
    closed = as_function(closed_integral(read(text).subs(t, u)), values)
    for end in (0.3, 1.2, 4):
        cuts = sorted({0, end, *(float(cut) for cut in (1, *values.values()) if cut < end)})
        assert float(closed(end)) == pytest.approx(float(mp.quad(as_function(read(text), values), cuts)), rel=1e-10)


def test_a_tail_is_closed_and_a_divergent_one_is_not():
    assert closed_tail(u * sp.exp(-u)).subs(t, 2).evalf() == pytest.approx(3 * np.exp(-2))
    assert closed_tail(1 / (1 + u)) is None
    assert closed_integral(sp.exp(sp.sin(u))) is None


@pytest.mark.parametrize(
    "text", ["t^(b - 1)", "t^b/(1 + t^b)", "t*exp(-a*t)", "erfc(a*t) + atan(t)", "log(1 + t)/t + a"]
)
@pytest.mark.parametrize("power", [sp.S.Half, 1, 2])
def test_limits_with_a_symbolic_exponent(text, power):
    values = {a: 3, b: power}
    for limit, end in ((limit_at_zero, 0), (limit_at_infinity, sp.oo)):
        assert limit(read(text)).subs(values) == sp.limit(read(text).subs(values), t, end)


@pytest.mark.parametrize("name", sorted(set(LAWS) - {"uniform"}))
def test_a_proved_trend_is_the_hazards_own(name):
    law = LAWS[name].law()
    trend, random = hazard_trend(law), np.random.default_rng(3)
    assert trend is not None or name in ("exponentiated-weibull", "weibull-mixture")
    for _ in range(6 if trend else 0):
        values = {one.symbol: sp.Rational(int(random.integers(2, 30)), 10) for one in law.parameters}
        if trend.holds.subs(values):
            with mp.workdps(60):
                hazard = as_function(law.hazard, values)
                rates = [hazard(mp.mpf(time)) for time in np.geomspace(0.05, 8, 25)]
                steps = [
                    int(mp.sign(mp.chop(late / early - 1, 1e-30)))
                    for early, late in zip(rates, rates[1:], strict=False)
                ]
            early, late = (int(sp.sign(part.subs(values))) for part in trend[:2])
            assert steps == [early] * steps.count(early) + [late] * (len(steps) - steps.count(early))


def test_the_collocation_tables_integrate_and_analyse_polynomials():
    nodes, partial = np.array(lobatto.NODES), np.reshape(lobatto.PARTIAL, (16, 16))
    for degree in range(30):
        legendre = np.polynomial.Legendre.basis(degree, domain=[0, 1])
        values, integrals = legendre(nodes), legendre.integ(lbnd=0)(nodes)
        rows = slice(None) if degree < 16 else slice(15, None)
        assert (partial @ values)[rows] == pytest.approx(integrals[rows], abs=3e-15)
        if degree < 16:
            assert np.dot(lobatto.LAST, values) == pytest.approx(float(degree == 15), abs=1e-14)
            assert np.dot(lobatto.LAST_BUT_ONE, values) == pytest.approx(float(degree == 14), abs=1e-14)
