"""Other times, windows, replacement rates and sensitivities, against SciPy and re-solved optima."""

import math

import numpy as np
import pytest
from scipy import special, stats
from scipy.integrate import quad

import wearout
from wearout.decisions.curve import Curve

PUMP = {"law": "weibull", "shape": 2.5, "scale": 1000, "cp": 1, "cf": 5}
HOPELESS = {
    "law": "weibull",
    "shape": 2,
    "scale": 30,
    "c0": 10,
    "c2": -5,
    "c3": -100,
    "uptime": 100,
    "backend": "numpy",
}
BEICHELT = {"cost_rate": "z0*exp(W)", "z0": 2, "C": 10000, "mu": 0.0002, "sigma": 0.01, "backend": "numpy"}


def weibull_uptime(t, shape, scale):
    return scale * special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, (t / scale) ** shape)


def weibull_age(t, shape, scale, cp, cf, **_):
    return (cp - (cf - cp) * np.expm1(-((t / scale) ** shape))) / weibull_uptime(t, shape, scale)


def lognormal_age(t, mu, sigma, cp, cf):
    z = (np.log(t) - mu) / sigma
    uptime = t * special.ndtr(-z) + np.exp(mu + sigma**2 / 2) * special.ndtr(z - sigma)
    return (cp + (cf - cp) * special.ndtr(z)) / uptime


def assert_window(window, loss, ceiling, times):
    """The loss meets the ceiling at each edge, and is below it in the window and nowhere else."""
    edges = np.array([edge for interval in window for edge in interval if 0 < edge < np.inf])
    np.testing.assert_allclose(loss(edges), ceiling, rtol=1e-9)
    inside = np.any([(low <= times) & (times <= high) for low, high in window], axis=0)
    np.testing.assert_array_equal(inside, loss(times) <= ceiling)


def test_other_times_are_valued_and_broadcast():
    best = wearout.solve("age", **PUMP | {"shape": [2.5, 0.8]})
    times = np.array([[300.0], [800.0]])
    today, expected = best.at(times), weibull_age(times, **PUMP | {"shape": np.array([2.5, 0.8])})
    np.testing.assert_allclose(today.value, expected, rtol=1e-12)
    np.testing.assert_allclose(today.excess, expected / best.value - 1, rtol=1e-10)
    np.testing.assert_allclose(today.saving, 1 - best.value / expected, rtol=1e-10)


def test_a_cost_limit_is_valued_and_widened_in_levels():
    def cost(level):
        return level + 0.0002 * 10000 / np.log(level / 2)

    best = wearout.solve("cost-limit", **BEICHELT)
    assert best.at(5).value == pytest.approx(cost(5), rel=1e-12)
    assert_window(best.window(300), cost, 4 * best.value, np.geomspace(2.001, 100, 500))
    with pytest.raises(wearout.InputError, match="level that the cost can reach"):
        best.at(1.5)


def test_windows_of_random_weibulls_in_any_units():
    random = np.random.default_rng(1)
    fleet = {"shape": np.exp(random.uniform(-1, 3, 25)), "scale": 10 ** random.uniform(-6, 9, 25)}
    fleet |= {"cp": np.ones(25), "cf": 10 ** random.uniform(0, 3, 25)}
    best = wearout.solve("age", law="weibull", **fleet)
    assert set(best.regime) == {"interior", "never"}
    for i, window in enumerate(best.window(3)):
        asset = {name: column[i] for name, column in fleet.items()}
        times = asset["scale"] * np.geomspace(1e-6, 1e6, 3000)
        assert_window(window, lambda t, asset=asset: weibull_age(t, **asset), 1.03 * best.value[i], times)


@pytest.mark.parametrize(("cf", "percent", "pieces"), [(9, 1, 1), (9, 5, 2), (8, 2, 1), (8, 2.8, 2), (9, 20, 1)])
def test_a_humped_hazard_splits_the_window(cf, percent, pieces):
    asset = {"mu": 3, "sigma": 0.9, "cp": 1, "cf": cf}
    best = wearout.solve("age", law="lognormal", **asset)
    window = best.window(percent)
    assert len(window) == pieces
    ceiling = best.value * (1 + percent / 100)
    assert_window(window, lambda t: lognormal_age(t, **asset), ceiling, np.geomspace(0.01, 1e7, 5000))


def test_the_window_of_a_maximum_at_zero_starts_there():
    def loss(t):
        repairing = weibull_uptime(t, 2, 30)
        return -(1000 - 5 * repairing - 100 * np.exp(-((t / 30) ** 2))) / (repairing + 100)

    window = wearout.solve("repair-limit", **HOPELESS).window(2)
    assert window[0][0] == 0
    assert_window(window, loss, -9 * 0.98, np.geomspace(1e-9, 1e4, 1000))


def test_a_best_value_of_zero_is_met_only_in_the_limit():
    best = wearout.solve("minimal-repair", law="weibull", shape=0.5, scale=1, cp=1, cm=1, backend="numpy")
    assert best.window(5) == ((math.inf, math.inf),)


def test_a_piece_narrower_than_the_samples_is_found():
    def probe(t):
        return 1 + np.minimum(np.log(t) ** 2, 0.01 - 1e-9 + np.log(t / 7.3) ** 2), np.exp(-t)

    first, second = Curve(probe, 1.0, 1.0, np.inf, 1.01).window()
    assert first == pytest.approx(np.exp([-0.1, 0.1]), rel=1e-11)
    assert second == pytest.approx(7.3 * np.exp([-(1e-9**0.5), 1e-9**0.5]), rel=1e-10)


def test_a_kernel_that_fails_inside_the_window_gives_no_window():
    with pytest.raises(wearout.UndeterminedError):
        Curve(lambda t: (np.where(t < 1.05, 1 + np.log(t) ** 2, np.nan), np.exp(-t)), 1.0, 1.0, np.inf, 1.01)


def test_age_replacement_rates_in_every_regime():
    best = wearout.solve(
        "age", **PUMP | {"shape": [2.5, 0.8, 0.3], "cf": [5, 5, 1e4], "tp": [2, 2, 50], "tf": 30}, backend="numpy"
    )
    assert list(best.regime) == ["interior", "never", "zero"]
    life, age = stats.weibull_min(2.5, scale=1000), best.optimum[0]
    cycle = quad(life.sf, 0, age)[0] + 2 * life.sf(age) + 30 * life.cdf(age)
    planned, failure = best.replacements()
    np.testing.assert_allclose(planned, [life.sf(age) / cycle, 0, 1 / 50], rtol=1e-10)
    np.testing.assert_allclose(failure, [life.cdf(age) / cycle, 1 / (1000 * math.gamma(2.25) + 30), 0], rtol=1e-10)


def test_discounting_does_not_change_how_often_a_part_fails():
    best = wearout.solve("age", law="exponential", rate=0.01, cp=1, cf=5, tf=25, discount=0.1, backend="numpy")
    assert best.replacements() == pytest.approx((0, 1 / 125), rel=1e-12)


def test_block_rates_are_those_of_simulated_renewals():
    planned, failure = wearout.solve("block", **PUMP).replacements(at=1500)
    failures = np.sum(np.cumsum(1000 * np.random.default_rng(0).weibull(2.5, (100_000, 8)), axis=1) < 1500, axis=1)
    assert planned == pytest.approx(1 / 1500)
    assert abs(1500 * failure - failures.mean()) < 4 * stats.sem(failures)


@pytest.mark.parametrize(
    ("policy", "model"),
    [
        ("age", PUMP),
        ("age", PUMP | {"shape": 1.05, "cf": 2}),
        ("age", PUMP | {"shape": 50, "scale": 1e9, "cf": 1e6}),
        ("age", {"law": "lognormal", "mu": -3, "sigma": 0.4, "cp": 1, "cf": 10}),
        ("block", PUMP),
        ("repair-limit", HOPELESS | {"shape": 0.5, "scale": 4}),
        ("downtime-calendar", {"law": "linear", "alpha": 0.3, "beta": 0.3, "theta": 2, "tau": 1}),
        ("cost-limit", BEICHELT),
        ("age", PUMP | {"shape": 0.8}),
        ("repair-limit", HOPELESS),
    ],
)
def test_sensitivities_are_the_slopes_of_resolved_optima(policy, model):
    best = wearout.solve(policy, **model)
    found = best.sensitivities()
    assert found.basis == ("condition" if best.regime == "interior" else "end")
    for name, value in best.parameters.items():
        moved = wearout.solve(policy, **model | {name: value * np.array([1 - 1e-5, 1 + 1e-5])})
        relative = np.diff(moved.value)[0] / 2e-5 / best.value
        assert found.value[name] * value / best.value == pytest.approx(relative, rel=1e-5, abs=1e-6)
        if best.regime == "interior":
            elasticity = np.diff(moved.optimum)[0] / 2e-5 / best.optimum
            assert found.elasticity[name] == pytest.approx(elasticity, rel=1e-5, abs=1e-5)
            assert found.optimum[name] * value / best.optimum == pytest.approx(found.elasticity[name])


def test_sensitivities_of_an_array_with_a_parameter_at_zero():
    """Here the optimum is sqrt(theta / (beta tau)), and the time lost per time in service is tau r(t)."""
    beta = np.array([0.1, 1e-20])
    best = wearout.solve("downtime", law="linear", alpha=0, beta=beta, theta=2, tau=0.2, backend="numpy")
    found = best.sensitivities()
    np.testing.assert_allclose(found.optimum["beta"], -np.sqrt(10 / beta) / (2 * beta), rtol=1e-9)
    np.testing.assert_array_equal(found.optimum["alpha"], 0)
    np.testing.assert_allclose(found.value["alpha"], 0.2 / (1 + 0.4 * np.sqrt(10 * beta)) ** 2, rtol=1e-9)


def test_an_optimum_on_a_kink_moves_with_it():
    best = wearout.solve("age", **PUMP | {"shape": 0.9, "location": 600}, backend="numpy")
    found = best.sensitivities()
    assert (best.optimum, found.basis) == (pytest.approx(600), "kink")
    assert found.optimum == pytest.approx({"shape": 0, "scale": 0, "location": 1, "cp": 0, "cf": 0})
    assert found.value == pytest.approx({"shape": 0, "scale": 0, "location": -1 / 600**2, "cp": 1 / 600, "cf": 0})


def test_a_value_that_jumps_has_no_derivative():
    found = wearout.solve(
        "downtime", law="linear", alpha=0.3, beta=0, theta=2, tau=0.2, backend="numpy"
    ).sensitivities()
    assert math.isnan(found.value["beta"])
    assert found.value["alpha"] == pytest.approx(0.2 / 1.06**2)


def test_few_digits_do_not_blur_the_decisions():
    np.testing.assert_allclose(*(wearout.solve("age", **PUMP, digits=n).window(2) for n in (1, None)), rtol=1e-12)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda best: best.at(-1), "at must be positive"),
        (lambda best: best.at("soon"), "at must be a number"),
        (lambda best: best.window(0), "percentage"),
        (lambda best: best.window([1, 2]), "percentage"),
        (lambda best: best.replacements(), "age and block"),
    ],
)
def test_bad_questions_are_refused(ask, message):
    with pytest.raises(wearout.InputError, match=message):
        ask(wearout.solve("repair-limit", **HOPELESS))
