"""The renewal function and block replacement, against sums of convolution powers that are known in closed form."""

import json
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp
from scipy import integrate, optimize, special, stats

import wearout
from wearout.cli import main
from wearout.derivations import abstract
from wearout.derivations.counting.renewal_forms import closed_renewal
from wearout.derivations.problem import build_problem
from wearout.derivations.spec import Spec

DATA = Path(__file__).parent / "data"
COUNTS = json.loads((DATA / "counts.json").read_text())
OPTIMA = [row for row in json.loads((DATA / "optima.json").read_text()) if row["group"] == "counts"]


def renewal(t, quantity="renewal", **law):
    return wearout.evaluate(quantity, t=t, **law).value


def gamma_renewal(t, shape, delay=0.0):
    """The n-th failure comes after n delays and a gamma time of n times the shape."""
    n = np.arange(1, 3 * np.max(t) / shape + 200 / shape + 10)[:, None]
    return special.gammainc(n * shape, np.maximum(t - n * delay, 0)).sum(axis=0)


def gamma_renewal_density(t, shape):
    n = np.arange(1, 3 * np.max(t) / shape + 200 / shape + 10)[:, None]
    return stats.gamma.pdf(t, n * shape).sum(axis=0)


def uniform_renewal(t):
    with mp.workdps(50):
        t = mp.mpf(t)
        return float(mp.fsum((j - t) ** j * mp.exp(t - j) / mp.factorial(j) for j in range(int(t) + 1)) - 1)


@pytest.mark.parametrize("row", COUNTS, ids=lambda row: f"{row['quantity']}-{row['law']}")
def test_reference_count_on_both_back_ends(row, c_backend):
    for backend in ("numpy", c_backend):
        found = wearout.evaluate(row["quantity"], law=row["law"], backend=backend, **row["parameters"])
        assert found.value == pytest.approx(float(row["value"]), rel=1e-10, abs=0)


@pytest.mark.parametrize("row", OPTIMA, ids=lambda row: f"{row['policy']}-{row['law']}")
def test_reference_optimum_on_both_back_ends(row, c_backend):
    for backend in ("numpy", c_backend):
        best = wearout.solve(row["policy"], law=row["law"], backend=backend, **row["parameters"])
        assert best.regime == row["regime"]
        assert best.optimum == pytest.approx(float(row["optimum"] or np.inf), rel=1e-9, abs=0)
        assert best.value == pytest.approx(float(row["value"]), rel=1e-9, abs=0)


def test_uniform_law_before_and_beyond_its_kinks():
    early, late = np.linspace(0, 1, 11), np.array([1 + 1e-9, 1.5, 2, 2.001, 3.7, 12.5])
    found = renewal(np.concatenate([early, late]), law="uniform", low=0, high=1)
    np.testing.assert_allclose(found, [*np.expm1(early), *map(uniform_renewal, late)], rtol=1e-12)


@pytest.mark.parametrize(("shape", "scale"), [(0.05, 1), (0.3, 1e-6), (1.01, 1e9), (50, 1e-6), (900, 1)])
def test_singular_densities_and_staircases(shape, scale):
    t = shape * np.array([1e-9, 0.3, 0.95, 1.02, 2.02, 3.95, 20])
    law = {"law": "gamma", "shape": shape, "scale": scale}
    np.testing.assert_allclose(renewal(t * scale, **law), gamma_renewal(t, shape), rtol=1e-10, atol=1e-300)
    density = renewal(t * scale, "renewal-density", **law) * scale
    np.testing.assert_allclose(density, gamma_renewal_density(t, shape), rtol=2e-10, atol=1e-290)


@pytest.mark.parametrize("shape", [0.3, 1.01, 50])
@pytest.mark.parametrize("lives", [1e4, 1e12])
def test_long_horizons_reach_the_asymptote(shape, lives):
    assert renewal(lives * shape, law="gamma", shape=shape, scale=1) == pytest.approx(
        lives + (1 / shape - 1) / 2, rel=1e-12
    )


@pytest.mark.slow
def test_density_with_a_pole_after_a_delay():
    t = np.array([0.5, 1.001, 2.0001, 3.3])
    found = renewal(t, cdf="Piecewise((0, t <= 1), (erf(sqrt(t - 1)), True))")
    np.testing.assert_allclose(found, gamma_renewal(t, 0.5, delay=1), rtol=1e-10)


def test_infinite_mean():
    """A sum of n lives with Levy's law is n^2 times one of them."""
    t, n = np.array([0.01, 1, 1e3, 1e6]), np.arange(1, 20_000)[:, None]
    expected = special.erfc(n / np.sqrt(t)).sum(axis=0)
    np.testing.assert_allclose(renewal(t, cdf="erfc(1/sqrt(t))"), expected, rtol=1e-10)


def test_density_at_zero_is_its_limit():
    found = renewal(0, "renewal-density", law="gamma", shape=[0.5, 0.99, 1, 1.01, 2], scale=2)
    assert found.tolist() == pytest.approx([np.inf, np.inf, 0.5, 0, 0])


@pytest.mark.parametrize(("shape", "cp"), [(1.5, 1e-9), (3, 0.2), (50, 0.5), (400, 0.8), (400, 0.95), (0.3, 0.01)])
def test_block_optimum_is_global(shape, cp):
    def cost(t):
        return (cp + gamma_renewal(t, shape)) / t

    grid = shape * np.concatenate([np.geomspace(1e-9, 0.1, 200), np.linspace(0.11, 12, 1200)])
    at = cost(grid).argmin()
    best = wearout.solve("block", law="gamma", shape=shape, scale=1, cp=cp, cf=1)
    if cost(grid)[at] > 1 / shape:
        assert (best.regime, best.value) == ("never", pytest.approx(1 / shape, rel=1e-12))
        return
    root = optimize.brentq(
        lambda t: (gamma_renewal_density(t, shape) - cost(t))[0], grid[at - 1], grid[at + 1], xtol=1e-300
    )
    assert (best.optimum, best.value) == pytest.approx((root, cost(root)[0]), rel=1e-9)


def test_block_optimum_where_the_cumulative_hazard_cancels():
    """So early, three failures are the most that count."""
    law = stats.truncnorm(1.2, np.inf, loc=-1.2)

    def condition(t):
        first = t * law.pdf(t) - integrate.fixed_quad(law.pdf, 0, t)[0]
        second, _ = integrate.fixed_quad(lambda u: law.pdf(u) * (t * law.pdf(t - u) - law.cdf(t - u)), 0, t)
        return first + second + (t * law.pdf(0)) ** 3 / 3 - 1e-9

    best = wearout.solve("block", law="normal", mean=-1.2, sd=1, cp=1, cf=1e9)
    assert best.optimum == pytest.approx(optimize.brentq(condition, 1e-5, 1e-3, xtol=1e-300), rel=1e-6)


def test_block_optimum_at_a_kink():
    best = wearout.solve("block", law="uniform", low=2, high=3, cp=1, cf=5)
    assert (best.optimum, best.value) == pytest.approx((2, 0.5), rel=1e-12)


@pytest.mark.parametrize(
    ("survival", "expected"),
    [
        ("exp(-3*t)", lambda t: 3 * t),
        ("(1 + t + t^2/2)*exp(-t)", lambda t: gamma_renewal(t, 3)[0]),
        ("(exp(-t) + exp(-3*t))/2", lambda t: 1.5 * t - np.expm1(-2 * t) / 4),
    ],
)
def test_closed_forms(survival, expected):
    closed = closed_renewal(build_problem(Spec("block", "survival", survival)).law)
    assert float(closed.subs(abstract.t, 1.7)) == pytest.approx(expected(1.7), rel=1e-13)


def test_weekly_recurrence_undercounts():
    """With an exponential law, each step fails independently with one chance."""
    steps = [wearout.evaluate("renewal", law="gamma", shape=1, scale=1, t=4, step=step) for step in (1, 0.01)]
    assert [one.value for one in steps] == pytest.approx([-4 * np.expm1(-1), -400 * np.expm1(-0.01)], rel=1e-12)
    assert (steps[0].exact, steps[0].error) == pytest.approx((4, -np.exp(-1)))


def test_weekly_recurrence_for_each_asset():
    first, second = np.diff(stats.gamma.cdf([0, 1, 2], [[2], [3]])).T
    found = wearout.evaluate("renewal", law="gamma", shape=[[2], [3]], scale=1, t=[0, 1, 2], step=1).value
    np.testing.assert_allclose(found.T, [0 * first, first, (1 + first) * first + second], rtol=1e-12)


@pytest.mark.parametrize(
    ("law", "digits", "exact"),
    [
        ({"law": "gamma", "shape": 2, "scale": 1}, 35, lambda t: t / 2 + mp.expm1(-2 * t) / 4),
        ({"law": "uniform", "low": 0, "high": 1}, 12, mp.expm1),
    ],
)
def test_digits_by_series_and_by_inversion(law, digits, exact):
    with mp.workdps(40):
        assert mp.almosteq(mp.mpf(renewal("0.7", digits=digits, **law)), exact(mp.mpf("0.7")), 10 ** (1 - digits), 0)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"t": -1}, "t must be zero or positive"),
        ({"t": [1, np.nan]}, r"t\[1\] must be a finite"),
        ({"tau": 1}, "unknown parameter 'tau'"),
        ({"step": 0}, "step must be one positive"),
        ({"step": 0.3}, "whole number of steps"),
        ({"step": 1e-9}, "at most"),
        ({"approximation": "fitted"}, "give step=1"),
        ({"digits": 0}, "digits must be"),
        ({"digits": 20, "t": [1, 2]}, "single numbers"),
    ],
)
def test_bad_input(keywords, message):
    with pytest.raises(wearout.InputError, match=message):
        wearout.evaluate("renewal", **{"law": "gamma", "shape": 2, "scale": 1, "t": 1} | keywords)


def test_a_formula_that_is_no_law():
    with pytest.raises(wearout.InputError, match="hazard is negative at t = 1"):
        renewal(3, hazard="1 - t", backend="numpy")


def test_command(capsys):
    assert main(["eval", "renewal", "--law", "gamma", "shape=2", "scale=2", "t=60", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"value": pytest.approx(14.75, rel=1e-12)}
