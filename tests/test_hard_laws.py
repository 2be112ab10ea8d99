"""Kinks, poles, heavy tails, seasons and far roots. Expected values are worked by hand or come from mpmath."""

import math

import mpmath as mp
import numpy as np
import pytest

import wearout

pytestmark = pytest.mark.slow

AGE = {"cp": 1, "cf": 5}
UNIFORM_OPTIMUM = 40000 * (math.sqrt(3) - 1)


def solve(policy, backend="numpy", **arguments):
    """NumPy saves a compilation. Long searches ask for "auto"."""
    return wearout.solve(policy, backend=backend, **arguments)


def stationary_point(objective, start):
    """Newton's method on central differences."""
    with mp.workdps(32):
        time = mp.mpf(start)
        for _ in range(30):
            before, here, after = (objective(time * (1 + shift * mp.mpf("1e-9"))) for shift in (-1, 0, 1))
            step = (after - before) / (after - 2 * here + before) / 2e9
            time *= 1 - step
            if abs(step) < 1e-9:
                return float(time)
    raise AssertionError("no stationary point was found")


@pytest.mark.parametrize(
    "law",
    [
        {"survival": "1 - t/b"},
        {"hazard": "1/(b - t)"},
        {"cdf": "Min(1, t/b)"},
        {"pdf": "Piecewise((1/b, t < b), (0, True))"},
    ],
)
def test_each_way_to_write_a_bounded_life_agrees(law):
    best = solve("age", b=40000, cp=100, cf=[200, 100], **law)
    assert best.optimum == pytest.approx([UNIFORM_OPTIMUM, math.inf], rel=1e-13)
    assert best.baseline == pytest.approx([0.01, 0.005], rel=1e-13)


def test_a_life_that_ends_at_the_root_of_a_power():
    best = solve("age", cdf="Min((t/s)^k, 1)", k=6.764, s=8.12e7, cp=12.28, cf=17.65)
    expected = stationary_point(lambda x: (12.28 + 5.37 * x**6.764) / (x - x**7.764 / 7.764), 0.8)
    assert best.optimum == pytest.approx(8.12e7 * expected, rel=1e-12)
    assert best.baseline == pytest.approx(17.65 / (8.12e7 * 6.764 / 7.764), rel=1e-12)


def test_the_optimum_comes_just_before_a_batch_of_failures():
    best = solve("age", survival="Piecewise((1, t < 2), (exp(2 - t)/2, True))", **AGE)
    assert (best.optimum, best.value, best.baseline) == pytest.approx((2, 0.5, 2), rel=1e-14)


def test_a_narrow_burst_of_hazard_is_seen():
    best = solve("age", "auto", hazard="a + b*exp(-((t - 5)/0.001)^2)", a=0.001, b=10000, **AGE)
    assert 4.99 < best.optimum < 5
    assert best.value == pytest.approx(0.2046, rel=1e-3)


def test_heavy_tails_give_the_right_limit():
    shapes = np.array([1.01, 1.5])
    best = solve("age", law="loglogistic", shape=[*shapes, 1, 0.5], scale=1, **AGE)
    assert best.regime.tolist() == ["never"] * 4
    assert best.value == pytest.approx([*(5 * np.sinc(1 / shapes)), 0, 0], rel=1e-10, abs=0)
    assert solve("age", hazard="exp(-t)", **AGE).value == 0


def test_a_seasonal_hazard_that_never_wears_out():
    best = solve("minimal-repair", "auto", hazard="1 + m*sin(3*t)", m=[0.8, -0.8], cp=[5, 0.1], cm=1)
    assert best.regime.tolist() == ["never", "interior"]
    assert best.value[0] == pytest.approx(1, rel=1e-13)
    assert best.optimum[1] == pytest.approx(stationary_point(lambda t: (0.1 - 0.8 * (1 - mp.cos(3 * t)) / 3) / t, 0.8))


def test_a_limit_that_no_repair_reaches_is_never():
    best = solve("repair-limit", law="uniform", low=0.3, high=1.44, c0=5, c2=-0.4, c3=-6, uptime=2)
    assert (best.regime, best.value) == ("never", pytest.approx((10 - 0.4 * 0.87) / 2.87, rel=1e-13))


def test_a_cost_process_whose_condition_overflows_at_the_earliest_times():
    best = solve("cost-limit", cost_rate="a*abs(W)", a=17, C=2.4e12, mu=1e-7, sigma=0.002)
    # The mean time for |W| to reach b is b*tanh(mu*b/sigma^2)/mu.
    expected = stationary_point(lambda b: 17 * b + 2.4e5 / (b * mp.tanh(b / 40)), 100)
    assert best.optimum == pytest.approx(17 * expected, rel=1e-12)


def test_a_mixture_outlives_the_overflow_of_its_steeper_part():
    law = {"law": "weibull-mixture", "weight": 0.01, "shape1": 0.4, "scale1": 1450, "shape2": 6, "scale2": 220}
    # The cumulative hazard ends up growing as t^0.4, so the cost per unit time tends to 0.
    best = solve("minimal-repair", cp=1, cm=1, **law)
    assert (best.regime, best.value) == ("never", 0)


def test_minimal_repair_of_a_bounded_life():
    best = solve("minimal-repair", cdf="Min((t/s)^k, 1)", k=0.75, s=11.5, cp=1, cm=1)
    assert best.optimum == pytest.approx(11.5 * stationary_point(lambda x: (1 - mp.log(1 - x**0.75)) / x, 0.7), 1e-12)


def test_seasons_on_a_trend_whose_wear_overflows():
    best = solve("minimal-repair", hazard="(1 + 0.8*sin(w*t))*a + b*t", a=3e5, w=1.7e6, b=2e9, cp=50, cm=1)
    times = np.linspace(1e-5, 1e-3, 2_000_000)
    values = (50 + 3e5 * (times + 0.8 * (1 - np.cos(1.7e6 * times)) / 1.7e6) + 1e9 * times**2) / times
    assert best.optimum == pytest.approx(times[values.argmin()], rel=1e-5)


@pytest.mark.parametrize(
    ("formula", "cdf"),
    [
        ("t^3/(2 + t^3)", lambda t: t**3 / (2 + t**3)),
        ("(1 - exp(-t))^2", lambda t: mp.expm1(-t) ** 2),
        ("erf(t)^2.5", lambda t: mp.erf(t) ** 2.5),
        ("exp(-t^-3)", lambda t: mp.exp(-(t**-3))),
    ],
)
def test_a_cdf_whose_complement_cancels_in_the_tail(formula, cdf):
    best = solve("age", cdf=formula, cp=1, cf=30)

    def life(*times):
        return mp.quad(lambda t: 1 - cdf(t), times)

    assert best.optimum == pytest.approx(
        stationary_point(lambda t: (1 + 29 * cdf(t)) / life(0, t), best.optimum), 1e-12
    )
    with mp.workdps(30):
        assert best.baseline == pytest.approx(float(30 / life(0, 1, 10, 1e3, 1e8)), rel=1e-10)


def test_a_closed_wear_that_overflows_before_the_wear_does():
    best = solve("minimal-repair", hazard="1/(1 + exp(3 - t))", cp=5, cm=1)
    assert (best.regime, best.value) == ("never", pytest.approx(1, rel=1e-13))


def test_a_small_power_of_a_cdf_that_underflows():
    costs = {"c0": 3, "c1": -1, "c2": -4e5, "repair_time": 1e-3}
    best = solve("earning-rate", law="exponentiated-weibull", shape=4.7, scale=0.02, power=0.16, **costs)
    assert (best.regime, best.value) == ("zero", -1)


def test_a_hazard_with_idle_seasons_and_no_closed_integral(c_backend):
    best = wearout.solve("age", hazard="Max(0, sin(t))", cp=1, cf=1, backend=c_backend)
    first_cycle = mp.quad(lambda t: mp.exp(mp.cos(t) - 1), [0, mp.pi]) + mp.pi * mp.exp(-2)
    assert best.value == pytest.approx(float((1 - mp.exp(-2)) / first_cycle), rel=1e-10)


@pytest.mark.parametrize("cp", [5, 30, 50, 300])
def test_a_root_far_out_where_the_hazard_is_almost_constant(cp):
    # For an Erlang-2 law, t*r - H = log(1 + t) - t/(1 + t).
    with mp.workdps(40):
        logarithm = mp.findroot(lambda y: y - 1 + mp.exp(-y) - cp, cp)
    best = solve("minimal-repair", law="gamma", shape=2, scale=1, cp=cp, cm=1)
    assert best.optimum == pytest.approx(float(mp.expm1(logarithm)), rel=1e-12)


@pytest.mark.parametrize("law", [{"law": "linear", "alpha": 1, "beta": 1e-3}, {"law": "normal", "mean": 1, "sd": 1}])
def test_a_huge_cost_ratio_where_the_hazard_does_not_start_at_zero(law):
    def survival(t):
        return mp.exp(-t - mp.mpf(1e-3) * t**2) if "alpha" in law else mp.ncdf(1 - t) / mp.ncdf(1)

    best = solve("age", cp=1, cf=1e9, **law)
    expected = stationary_point(lambda t: (1e9 - (1e9 - 1) * survival(t)) / mp.quad(survival, [0, t]), best.optimum)
    assert best.optimum == pytest.approx(expected, rel=1e-13, abs=0)


def test_units_do_not_matter():
    random = np.random.default_rng(5)
    shapes, ratios = 1.01 * (50 / 1.01) ** random.random(200), 10 ** random.uniform(0.1, 9, 200)
    for extra in ({}, {"location": 0}):
        unit = solve("age", "auto", law="weibull", shape=shapes, scale=1, cp=1, cf=ratios, **extra)
        for scale in (1e-6, 1e9):
            scaled = solve("age", "auto", law="weibull", shape=shapes, scale=scale, cp=1e-3, cf=1e-3 * ratios, **extra)
            assert scaled.optimum == pytest.approx(scale * unit.optimum, rel=1e-11, abs=0)
            assert scaled.value == pytest.approx(1e-3 / scale * unit.value, rel=1e-13, abs=0)


POLICY_FILES = [
    ("(cp + H(t) + t^2/100)/t", 13, lambda t, wear: (5 + wear(t) + t**2 / 100) / t),
    (
        "(cp + 20*F(t + 1))/integrate(R(x), (x, 0, t + 1))",
        4,
        lambda t, wear: (25 - 20 * mp.exp(-wear(t + 1))) / mp.quad(lambda x: mp.exp(-wear(x)), [0, t + 1]),
    ),
    (
        "(cp + 5*integrate((t - x)*f(x), (x, 0, t)))/t",
        6,
        lambda t, wear: (5 + 5 * mp.quad(lambda x: -mp.expm1(-wear(x)), [0, t])) / t,
    ),
    (
        "(cp + 30*F(t)^3)/integrate(1 - (1 - R(x))^3, (x, 0, t))",
        7,
        lambda t, wear: (5 - 30 * mp.expm1(-wear(t)) ** 3) / mp.quad(lambda x: 1 + mp.expm1(-wear(x)) ** 3, [0, t]),
    ),
    ("cp*r(t) - t*R(t)", 6, lambda t, wear: 5 * mp.diff(wear, t) - t * mp.exp(-wear(t))),
]


@pytest.mark.parametrize(("objective", "start", "by_hand"), POLICY_FILES)
def test_a_policy_file_needs_no_change_to_the_engine(tmp_path, objective, start, by_hand):
    file = tmp_path / "own.toml"
    file.write_text(f'minimize = "{objective}"\n[symbols]\ncp = "positive"\n')
    best = solve(file, "auto" if "t + 1" in objective else "numpy", law="weibull", shape=2.5, scale=10, cp=5)
    assert best.optimum == pytest.approx(start, rel=0.3)
    expected = stationary_point(lambda t: by_hand(t, lambda x: (x / 10) ** 2.5), best.optimum)
    assert best.optimum == pytest.approx(expected, rel=1e-12)


def test_a_policy_file_whose_integral_diverges(tmp_path):
    file = tmp_path / "own.toml"
    file.write_text('minimize = "(c + 5*integrate(F(u)^2, (u, 0, t)))/t"\n[symbols]\nc = "positive"')
    # c must stay below 5 times the mean of the longer of two lives, which is 3/2.
    best = solve(file, law="exponential", rate=1, c=[7.4, 7.6])
    assert best.regime.tolist() == ["interior", "never"]
    assert best.baseline == pytest.approx([5, 5], rel=1e-12)


def test_a_policy_file_with_an_infinite_sum(tmp_path, c_backend):
    file = tmp_path / "inspection.toml"
    file.write_text('minimize = "(1 + 5*t)*Sum(R(k*t), (k, 0, oo))"')
    best = wearout.solve(file, law="weibull", shape=[1, 2.5], scale=10, backend=c_backend)
    exponential = stationary_point(lambda t: (1 + 5 * t) / -mp.expm1(-t / 10), 2)
    wearing = stationary_point(lambda t: (1 + 5 * t) * sum(mp.exp(-((k * t / 10) ** 2.5)) for k in range(60)), 2)
    assert best.optimum == pytest.approx([exponential, wearing], rel=1e-11)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "give one objective"),
        ('minimze = "t"', "Did you mean minimize"),
        ('minimize = "a/t"', "own.toml, minimize:.*a"),
        ('minimize = "a"\n[symbols]\na = "positive"', "formula in t"),
        ('minimize = "a/t"\n[symbols]\na = "postive"', "Did you mean positive"),
    ],
)
def test_a_bad_policy_file_is_explained(tmp_path, text, message):
    (tmp_path / "own.toml").write_text(text)
    with pytest.raises(wearout.InputError, match=message):
        solve(tmp_path / "own.toml", law="exponential", rate=1)
