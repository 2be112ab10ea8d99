"""A quick part of benchmarks/sweep.py: random problems, judged by an optimiser that shares nothing with the engine."""

import brute_laws as laws
import numpy as np
import pytest
from random_cases import judge, law_case, process_case

PAIRS = [
    ("age", laws.weibull, "numpy"),
    ("age", laws.gamma, "numpy"),
    ("age", laws.lognormal, "numpy"),
    ("availability", laws.weibull, "numpy"),
    ("earning-rate", laws.weibull, "numpy"),
    ("repair-limit", laws.weibull, "numpy"),
    ("repair-limit-estimated", laws.weibull, "numpy"),
    ("minimal-repair", laws.bathtub_formula, "numpy"),
    ("downtime", laws.linear, "numpy"),
    ("block", laws.weibull, "auto"),
    ("downtime-calendar", laws.linear, "auto"),
]


def assert_right(case, backends):
    verdicts = judge(case, backends)
    assert set(verdicts.values()) <= {"interior", "zero", "never"}, f"{case}: {verdicts}"


@pytest.mark.parametrize(("variant", "family", "backend"), PAIRS)
def test_laws(variant, family, backend):
    rng = np.random.default_rng(1)
    for _ in range(4):
        assert_right(law_case(variant, family, rng), [backend])


@pytest.mark.parametrize(("policy", "kind"), [("cost-limit", "cost_rate"), ("economic-life", "total_cost")])
def test_processes(policy, kind):
    rng = np.random.default_rng(1)
    for _ in range(2):
        assert_right(process_case(policy, kind, "W^2", rng), ["numpy"])


@np.errstate(all="ignore")
def test_the_judge_catches_wrong_answers():
    curve = law_case("minimal-repair", laws.linear, np.random.default_rng(0)).curve()
    optimum, value = curve.best()
    assert curve.fault(2 * optimum, curve.at(2 * optimum), "interior").startswith("missed")
    assert curve.fault(optimum, value * (1 + 1e-8), "interior").startswith("value")
    assert curve.fault(optimum * (1 + 1e-5), value, "interior").startswith("inexact")
    assert curve.fault(np.inf, np.inf, "never").startswith("missed")
