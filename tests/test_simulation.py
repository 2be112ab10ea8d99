"""Every built-in policy's formula against its simulation, and the simulator against facts known apart from both."""

import json

import numpy as np
import pytest
from scipy import stats

import wearout
from wearout.cli import main
from wearout.derivations.policies import POLICIES
from wearout.derivations.problem import build_problem
from wearout.derivations.spec import Spec
from wearout.simulation import paths
from wearout.simulation.estimates import Cycles, estimate_ratio
from wearout.simulation.formulas import lifetimes_of

WEIBULL = {"law": "weibull", "shape": 2.5, "scale": 10}
SLOW_REPAIR = {"law": "weibull", "shape": 0.6, "scale": 2, "c0": 5, "c2": -2, "c3": -20, "uptime": 30}
LINEAR = {"law": "linear", "alpha": 0.3, "beta": 0.3, "theta": 2, "tau": 1}
WIENER = {"C": 1, "mu": 1, "sigma": 1}
AGE = WEIBULL | {"cp": 1, "cf": 5}
EARNING = WEIBULL | {"c0": 5, "c1": -1, "c2": -30, "repair_time": 2}
CASES = [
    ("age", AGE),
    ("age", AGE | {"at": np.inf}),
    ("age", AGE | {"tp": 0.5, "tf": 3, "discount": 0.1}),
    ("age", AGE | {"shape": 0.8}),
    ("block", AGE | {"at": 25}),
    ("block", AGE | {"cf": 1.5}),
    ("minimal-repair", WEIBULL | {"cp": 9, "cm": 1}),
    ("availability", WEIBULL | {"tp": 0.5, "tf": 3, "repair_spread": 0.5}),
    ("earning-rate", EARNING),
    ("earning-rate", EARNING | {"pm_time": 0.3, "repair_spread": 1}),
    ("earning-rate", EARNING | {"shape": 1, "c2": -300}),
    ("repair-limit", SLOW_REPAIR),
    ("repair-limit-estimated", SLOW_REPAIR),
    ("downtime", LINEAR),
    ("downtime", LINEAR | {"repair_spread": 1}),
    ("downtime-calendar", LINEAR),
    ("cost-limit", WIENER | {"cost_rate": "z0*exp(W)", "z0": 2}),
    ("cost-limit", WIENER | {"total_cost": "a0*W^2", "a0": 1}),
    ("cost-limit", WIENER | {"total_cost": "a0*W^2", "a0": 1, "sigma": 0}),
    ("cost-limit", WIENER | {"cost_rate": "W^2 + W", "at": 0.5}),
    ("economic-life", WIENER | {"cost_rate": "z0*exp(W)", "z0": 2}),
]


def test_every_policy_has_a_case():
    assert {policy for policy, _ in CASES} == set(POLICIES)


@pytest.mark.parametrize(("policy", "keywords"), CASES)
def test_formula_is_inside_a_narrow_interval(policy, keywords):
    result = wearout.simulate(policy, **keywords, seed=1, cycles=100_000, confidence=0.999)
    low, high = result.interval
    assert low <= result.value <= high
    assert high - low < 0.07 * abs(result.value)
    assert result.agrees and result.caution is None


@pytest.mark.parametrize(
    ("kind", "text", "values", "law"),
    [
        ("law", "weibull", {"shape": 0.2, "scale": 1e-6}, stats.weibull_min(0.2, scale=1e-6)),
        ("law", "uniform", {"low": 1, "high": 3}, stats.uniform(1, 2)),
        ("hazard", "2/(1 + t)", {}, stats.lomax(2)),
        ("hazard", "Piecewise((0, t < 2), (3, True))", {}, stats.expon(2, 1 / 3)),
        ("cdf", "1 - exp(-(t/s)^50)", {"s": 1e9}, stats.weibull_min(50, scale=1e9)),
        ("pdf", "exp(-(t - 1000)^2/2)/sqrt(2*pi)", {}, stats.norm(1000)),
    ],
)
def test_lifetimes_invert_the_law(kind, text, values, law):
    lifetimes = lifetimes_of(build_problem(Spec("age", kind, text)).law, values, np.inf)
    wear = np.geomspace(1e-4, 12, 200)
    np.testing.assert_allclose(-law.logsf(lifetimes.age_at(wear)), wear, rtol=5e-5)


def test_one_sided_passage_times_are_inverse_gaussian():
    times, _ = paths.passage_times(np.inf, 2, 0.3, 1.5, 200_000, np.random.default_rng(0))
    shape = (2 / 1.5) ** 2
    assert stats.kstest(times, stats.invgauss(2 / 0.3 / shape, scale=shape).cdf).pvalue > 0.01


def test_two_sided_passage_times_have_the_right_transform():
    times, _ = paths.passage_times(1, 1, 1e-9, 1, 200_000, np.random.default_rng(0))
    assert stats.ttest_1samp(np.exp(-2 * times), 1 / np.cosh(2)).pvalue > 0.01


def test_intervals_cover_as_often_as_they_say():
    rng = np.random.default_rng(0)

    def cycles(count):
        lengths = rng.exponential(2, count)
        return Cycles(1e9 * lengths + rng.normal(3, 1, count), lengths, count)

    estimates = [estimate_ratio(cycles, 3000, np.inf, 0.9) for _ in range(500)]
    assert 430 < sum(abs(found.ratio - 1e9 - 1.5) <= found.margin for found in estimates) < 470


def test_the_seed_decides_the_result():
    first, again, other = (wearout.simulate("age", **AGE, seed=seed, cycles=1000) for seed in (1, 1, 2))
    assert first == again and first.estimate != other.estimate


def test_rare_failures_get_a_caution():
    assert "too few" in wearout.simulate("age", **AGE | {"cf": 1e9}, cycles=1000).caution


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"seed": -1}, "seed"),
        ({"cycles": 1}, "cycles"),
        ({"confidence": 95}, "confidence"),
        ({"at": -1}, "at"),
        ({"at": np.nan}, "at"),
        ({"cp": [1, 2]}, "cp must be a single number"),
        ({"repair_spread": 1, "discount": 0.1}, "fixed length"),
    ],
)
def test_bad_input(keywords, message):
    with pytest.raises(wearout.InputError, match=message):
        wearout.simulate("age", **AGE | keywords)


@pytest.mark.parametrize(("keywords", "message"), [({"shape": 1}, "never ends"), ({"at": 1e5}, "too many")])
def test_cycles_that_cannot_be_finished(keywords, message, monkeypatch):
    monkeypatch.setattr(paths, "MOST_EVENTS", 1000)
    with pytest.raises(wearout.UndeterminedError, match=message):
        wearout.simulate("minimal-repair", **WEIBULL | keywords, cp=1, cm=1)


def test_command(capsys):
    words = "simulate age --law weibull shape=2.5 scale=10 cp=1 cf=5 --at 5 --seed 3 --cycles 5000 --json"
    assert main(words.split()) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["estimate"] == wearout.simulate("age", **AGE, at=5, seed=3, cycles=5000).estimate
