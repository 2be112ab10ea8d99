"""`solve --digits`, against an independent 40-digit solver and against closed forms in mpmath."""

import json
from pathlib import Path

import pytest
from mpmath import mp

import wearout
from wearout.cli import main
from wearout.digits import to_digits
from wearout.request import LAW_KEYWORDS, make_spec

OPTIMA = json.loads((Path(__file__).parent / "data" / "optima.json").read_text())
ROWS = [row for row in OPTIMA if row["group"] != "counts"]
REPAIR = {"law": "weibull", "shape": 2.5, "scale": 1000, "cp": 5, "cm": 0.1}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["policy"])
def test_a_rough_optimum_is_polished_to_the_reference(row):
    spec, values = make_spec(row["policy"], {key: row[key] for key in LAW_KEYWORDS if key in row} | row["parameters"])
    rough = float(f"{float(row['optimum'] or 'inf'):.11g}")
    optimum, value, _, _ = to_digits(spec, values, rough, row["regime"], 20)
    assert (optimum is None) == (row["optimum"] is None)
    with mp.workdps(30):
        for found, expected in ((optimum or 0, row["optimum"] or 0), (value, row["value"])):
            assert mp.almosteq(mp.mpf(found), mp.mpf(expected), mp.mpf(10) ** -row["digits"], 0)


@pytest.mark.parametrize("digits", [1, 17, 300])
def test_every_digit_is_right_and_decimals_are_exact(digits):
    best = wearout.solve("minimal-repair", digits=digits, **REPAIR)
    with mp.workdps(digits + 20):
        exact = 1000 * (mp.mpf(100) / 3) ** (mp.mpf(2) / 5)
        assert mp.mpf(best.optimum) == mp.mpf(mp.nstr(exact, digits))
        assert mp.mpf(best.value) == mp.mpf(mp.nstr(25 / (3 * exact), digits))
    assert best.baseline is None


def test_the_command_prints_strings_for_a_counting_policy(capsys):
    words = "solve block --law gamma shape=2 scale=10 cp=1 cf=10 --digits 30 --json"
    assert main(words.split()) == 0
    with mp.workdps(50):
        exact = -5 * (1 + mp.lambertw(-3 / (5 * mp.e), -1))
        assert json.loads(capsys.readouterr().out)["optimum"] == mp.nstr(exact, 30, strip_zeros=False)


def test_an_optimum_at_the_end_of_life_saves_nothing():
    costs = {"c0": 5, "c2": -0.4, "c3": -6, "uptime": 2}
    spec, values = make_spec("repair-limit", {"law": "uniform", "low": 0.3, "high": 1.44} | costs)
    _, value, baseline, saving = to_digits(spec, values, 1.44, "interior", 20)
    assert (value, saving) == (baseline, "0")
    assert float(value) == pytest.approx((5 * 2 - 0.4 * 0.87) / (2 + 0.87), rel=1e-15)


def test_quadrature_refuses_digits_that_would_take_hours():
    spec, values = make_spec("age", {"law": "gompertz", "a": 1, "b": 1, "cp": 1, "cf": 1})
    with pytest.raises(wearout.UndeterminedError, match="fewer"):
        to_digits(spec, values, float("inf"), "never", 5000)


@pytest.mark.parametrize("change", [{"digits": 0}, {"digits": 2.5}, {"digits": 10**6}, {"digits": 20, "cp": [1, 2]}])
def test_bad_requests_name_digits(change):
    with pytest.raises(wearout.InputError, match="digits"):
        wearout.solve("minimal-repair", **REPAIR | change)
