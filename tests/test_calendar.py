"""Braglia's calendar time, against his own formulas in mpmath, the exponential case, and simulation."""

import numpy as np
import pytest
from mpmath import mp
from scipy import special

import wearout
from wearout.derivations.counting import checks, steps
from wearout.simulation import paths
from wearout.simulation.lifetimes import tabulate

LINEAR = {"law": "linear", "alpha": 0.3, "beta": 0.3}


def value(quantity, **keywords):
    return wearout.evaluate(quantity, **LINEAR | keywords).value


def printed_chance(k, t, tau):
    """Braglia's (13), with enough digits to outlast its cancellation."""

    def fewer_than(count, service):
        wear = mp.mpf(0.3) * service * (1 + service) if service > 0 else 0
        return mp.exp(-wear) * mp.fsum(mp.mpf(wear) ** j / mp.factorial(j) for j in range(count))

    with mp.workdps(330):
        t, tau = mp.mpf(t), mp.mpf(tau)
        return float(fewer_than(k + 1, t - k * tau) - fewer_than(k, t - (k - 1) * tau))


def summed_downtime(wear, t, tau):
    """Repair by repair, with Gauss's rule."""
    x, w = np.polynomial.legendre.leggauss(12)
    k = np.arange(1, t / tau + 1)[:, None]
    high = t - (k - 1) * tau
    width = np.minimum(high, tau)
    return (special.gammainc(k, wear(high - width * (1 + x) / 2)) * width / 2 * w).sum()


@pytest.mark.parametrize(
    ("k", "t", "tau"),
    [(0, 40, 1), (1, 40, 1), (3, 2 + 2**-30, 1), (90, 3, 0.01), (5, 30, 1e-12), (250, 30, 0), (300, 60, 0.1)],
)
def test_chances_in_far_tails(k, t, tau):
    assert value("breakdowns", k=k, t=t, tau=tau) == pytest.approx(printed_chance(k, t, tau), rel=1e-11, abs=0)


@pytest.mark.parametrize("deviations", [-30, -2, 0, 0.5, 30])
def test_chance_of_very_many_breakdowns(deviations):
    """A repair that outlasts the horizon's rest makes it the chance that the k-th breakdown has come."""
    k, rate = 100_001, 100_001 + 316 * deviations
    with mp.workdps(30):
        expected = mp.exp(k * mp.log(rate) - rate - mp.loggamma(k + 1)) * mp.hyp1f1(1, k + 1, rate, maxterms=10**6)
    found = value("breakdowns", alpha=rate, beta=0, k=k, t=2 * (k - 1) + 1, tau=2)
    assert found == pytest.approx(float(expected), rel=1e-12, abs=0)


@pytest.mark.slow
def test_chances_and_downtimes_add_up():
    k = np.arange(8)
    chances = value("breakdowns", k=k, t=6.5, tau=1)
    assert chances.sum() == pytest.approx(1, rel=1e-13)
    total = chances @ value("mean-downtime", k=k, t=6.5, tau=1)
    assert total == pytest.approx(value("mean-downtime", t=6.5, tau=1), rel=1e-12)


@pytest.mark.parametrize(("t", "tau"), [(1e-7, 1), (50, 0.01), (3000, 0.5)])
def test_downtime_of_few_and_of_thousands_of_repairs(t, tau):
    expected = summed_downtime(lambda u: 0.3 * u * (1 + u), t, tau)
    assert value("mean-downtime", t=t, tau=tau) == pytest.approx(expected, rel=1e-10, abs=0)


def test_constant_hazard_settles_into_its_steady_state():
    """An alternating renewal process is down for the share q, less a start-up term."""
    t, share = np.array([1e2, 1e5, 1e9, 1e14]), 0.6
    expected = share * t - 0.5 * share * (1 - share) / 2
    np.testing.assert_allclose(value("mean-downtime", alpha=3, beta=0, t=t, tau=0.5), expected, rtol=1e-12)


def test_downtime_given_the_count_agrees_with_simulation():
    lifetimes = tabulate("hazard", lambda age: 0.3 + 0.6 * age, 3.0, 100.0)
    counts, downtimes = paths.breakdowns(lifetimes, 3.0, 1.0, 200_000, np.random.default_rng(0))
    for k in (1, 2, 3):
        seen = downtimes[counts == k]
        assert abs(seen.mean() - value("mean-downtime", k=k, t=3, tau=1)) < 4 * seen.std() / np.sqrt(len(seen))


def test_optimum_after_thousands_of_repair_times():
    """There the share of time lost equals the chance of being under repair, the slope of the downtime."""
    best = wearout.solve("downtime-calendar", **LINEAR, theta=2, tau=0.01)
    before, there, after = (
        summed_downtime(lambda u: 0.3 * u * (1 + u), best.optimum + step, 0.01) for step in (-1e-3, 0, 1e-3)
    )
    assert best.optimum > 2000 * 0.01
    assert best.value == pytest.approx((2 + there) / (best.optimum + 2), rel=1e-11)
    assert best.value == pytest.approx((after - before) / 2e-3, rel=1e-8)


def test_constant_hazard_needs_no_overhaul():
    best = wearout.solve("downtime-calendar", **LINEAR | {"beta": 0}, theta=2, tau=1)
    assert (best.regime, best.value) == ("never", pytest.approx(0.3 / 1.3))


@pytest.mark.slow
def test_limit_of_a_law_whose_far_tail_cancels():
    best = wearout.solve("downtime-calendar", law="inverse-gaussian", mean=1, shape=0.5, theta=2, tau=1)
    assert (best.regime, best.value) == ("never", pytest.approx(0.25 / 1.25))


@pytest.mark.slow
def test_bounds_enclose_the_exact_and_the_fitted_downtime():
    at = {"t": np.linspace(0.2, 8, 40), "tau": 0.5}
    lower, fitted, upper = (value("mean-downtime", **at, approximation=name) for name in ("lower", "fitted", "upper"))
    exact = value("mean-downtime", **at)
    assert (lower < exact).all() and (exact < upper).all()
    np.testing.assert_allclose(upper - lower, -0.5 * np.expm1(-0.3 * at["t"] * (1 + at["t"])), rtol=1e-10)
    assert (abs(fitted - exact) < 0.15 * (upper - lower)).all()


@pytest.mark.parametrize(("approximation", "optimum"), [("fitted", 5.016), ("upper", 6.190)])
def test_optima_of_figure_8a(approximation, optimum):
    found = wearout.evaluate("calendar-optimum", **LINEAR, theta=2, tau=1, approximation=approximation)
    assert (found.value, found.exact) == pytest.approx((optimum, 4.73239), abs=5e-4)
    assert 0 < found.loss < 0.01


def test_many_digits():
    assert value("mean-downtime", alpha=0, t=1.5, tau=2, digits=18) == "0.278843695682662051"


def test_the_check_catches_an_altered_formula(monkeypatch):
    found = steps.calendar()
    monkeypatch.setattr(steps, "calendar", lambda: found._replace(by_order=found.by_order + found.working / 10**40))
    with pytest.raises(wearout.UndeterminedError, match="order statistics"):
        checks.check_calendar.__wrapped__()


@pytest.mark.parametrize(
    ("quantity", "keywords", "message"),
    [
        ("breakdowns", {"t": 1, "k": 1.5}, "k must be a nonnegative integer"),
        ("breakdowns", {"t": 1, "k": 1, "tau": -1}, "tau must be zero or positive"),
        ("breakdown", {}, "Did you mean breakdowns"),
        ("mean-downtime", {"t": 1}, "missing tau"),
        ("mean-downtime", {"t": 1, "tau": 1, "k": 3}, "impossible"),
        ("mean-downtime", {"t": 1, "tau": 1, "approximation": "uper"}, "Did you mean upper"),
    ],
)
def test_bad_input(quantity, keywords, message):
    with pytest.raises(wearout.InputError, match=message):
        value(quantity, **keywords)
