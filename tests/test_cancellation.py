"""Formulas that cancel or underflow in doubles. Expected values come from mpmath at 100 digits."""

import mpmath as mp
import numpy as np
import pytest

import wearout

pytestmark = pytest.mark.slow


def minimiser(objective):
    """The best of a wide grid, narrowed by the sign of a difference."""
    with mp.workdps(100):
        time = min((mp.mpf(2) ** power for power in range(-60, 60)), key=objective)
        low, high = time / 2, time * 2
        for _ in range(55):
            time = mp.sqrt(low * high)
            low, high = (time, high) if objective(time * (1 + mp.mpf("1e-25"))) < objective(time) else (low, time)
        return float(time)


def lopsided_optimum(a, C, mu, sigma):
    """W has to leave (-t/3, t). Wald's identity gives the mean time from the chance of leaving at the top."""

    def cost(t):
        k = 2 * mp.mpf(mu) / mp.mpf(sigma) ** 2
        at_top = mp.expm1(-k * t / 3) / mp.expm1(-4 * k * t / 3)
        return a * t + C * mu / (at_top * t - (1 - at_top) * t / 3)

    return a * minimiser(cost)


@pytest.mark.parametrize("backend", ["numpy", "auto"])
def test_noise_near_zero_is_not_taken_for_the_optimum(backend):
    values = {"a": 426.3, "C": 0.0001558671237756011, "mu": 11230.0, "sigma": 796.7}
    best = wearout.solve("cost-limit", cost_rate="a*Max(W, -3*W)", backend=backend, **values)
    assert best.optimum == pytest.approx(lopsided_optimum(**values), rel=1e-10)


def test_a_lopsided_cost_is_right_or_undetermined(c_backend):
    for a, C, mu, sigma in 10 ** np.random.default_rng(1).uniform([-4, -4, -4, -2], [4, 4, 4, 3], (100, 4)):
        expected = lopsided_optimum(a, C, mu, sigma)
        try:
            best = wearout.solve("cost-limit", cost_rate="a*Max(W, -3*W)", a=a, C=C, mu=mu, sigma=sigma)
        except wearout.UndeterminedError:
            assert expected / a < sigma**2 / (2000 * mu)
        else:
            assert best.optimum == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "polynomial"),
    [
        ("1 + a*t", lambda t, a: 1 + a * t),
        ("1 + a*t/(1 + a)", lambda t, a: 1 + a * t / (1 + a)),
        ("1 + a*t + (a*t)^2/2", lambda t, a: 1 + a * t + (a * t) ** 2 / 2),
    ],
)
def test_a_polynomial_times_an_exponential_keeps_its_early_hazard(text, polynomial):
    a = mp.mpf(2) ** -27
    with mp.workdps(100):
        weights = [1, *(mp.diff(lambda x: polynomial(x / a, a), 0, power) for power in (1, 2))]

    def cost(t):
        service = sum(one * mp.gammainc(power + 1, 0, a * t, regularized=True) for power, one in enumerate(weights)) / a
        return (1e12 + (1 - 1e12) * polynomial(t, a) * mp.exp(-a * t)) / service

    best = wearout.solve("age", survival=f"({text})*exp(-a*t)", a=float(a), cp=1, cf=1e12, backend="numpy")
    assert best.optimum == pytest.approx(minimiser(cost), rel=1e-13)


def test_a_sum_over_a_steep_law(tmp_path, c_backend):
    (tmp_path / "own.toml").write_text('minimize = "(1 + t)*Sum(R(k*t), (k, 0, oo))"')
    best = wearout.solve(tmp_path / "own.toml", law="weibull", shape=30, scale=100, backend=c_backend)
    # The second inspection finds no survivor.
    root = mp.findroot(lambda t: mp.diff(lambda x: (1 + x) * (1 + mp.exp(-((x / 100) ** 30))), t), (105.5, 105.6))
    assert best.optimum == pytest.approx(float(root), rel=1e-12)


def test_underflow_of_the_survival_function_is_not_blamed_on_the_formula(tmp_path, c_backend):
    (tmp_path / "own.toml").write_text('maximize = "integrate(R(u), (u, t, oo))/R(t)"')
    with pytest.raises(wearout.UndeterminedError):
        wearout.solve(tmp_path / "own.toml", law="weibull", shape=2, scale=10, backend=c_backend)
