"""`wearout.solve` as a caller meets it: broadcasting, regimes, errors, caching."""

import math
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp

import wearout
from wearout.derivations.catalogue import LAWS
from wearout.derivations.policies import POLICIES
from wearout.derivations.spec import OPTIONAL_PARAMETERS

PUMP = {"law": "weibull", "shape": 2.5, "scale": 1000, "cp": 1, "cf": 5}


def test_parameters_broadcast_and_each_asset_matches_its_own_solve():
    shapes, costs = np.array([[0.8], [2.5]]), [0.5, 5, 50]
    fleet = wearout.solve("age", **PUMP | {"shape": shapes, "cf": costs})
    assert fleet.regime.tolist() == [["never"] * 3, ["never", "interior", "interior"]]
    for (row, column), optimum in np.ndenumerate(fleet.optimum):
        one = wearout.solve("age", **PUMP | {"shape": shapes[row, 0], "cf": costs[column]})
        assert optimum == pytest.approx(one.optimum, rel=1e-14)
        assert fleet.saving[row, column] == pytest.approx(one.saving, abs=1e-14)


def test_an_empty_fleet_has_empty_answers():
    assert wearout.solve("age", **PUMP | {"shape": []}).regime.shape == (0,)


def test_baseline_and_saving():
    best = wearout.solve("age", **PUMP)
    assert best.baseline == pytest.approx(5 / (1000 * math.gamma(1.4)), rel=1e-14)
    assert best.saving == pytest.approx(1 - 0.0034620427387892685718 / best.baseline, rel=1e-13)
    assert best.method == "proved"
    assert pickle.loads(pickle.dumps(best)).optimum == best.optimum


def test_a_repeated_call_still_checks_its_input():
    first, second = wearout.solve("age", **PUMP), wearout.solve("age", **PUMP)
    assert second.optimum == pytest.approx(first.optimum, rel=1e-15)
    for bad in (-1, math.nan, 10**400, None):
        with pytest.raises(wearout.InputError, match="scale"):
            wearout.solve("age", **PUMP | {"scale": bad})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shape": -1}, "shape must be positive, not -1"),
        ({"scale": [1, 2, math.inf]}, r"scale\[2\] must be a finite number"),
        ({"cf": [[5], [math.nan]], "shape": [2, 3]}, r"cf\[1, 0\] must be a finite number"),
        ({"cp": "1,5"}, "cp must be a number.*decimal point"),
        ({"cp": 1j}, "cp must be a real number"),
        ({"shpe": 2}, "unknown parameter 'shpe'. Did you mean shape"),
        ({"pm_time": 2}, "unknown parameter 'pm_time'"),
        ({"law": "weibul"}, "Did you mean weibull"),
        ({"law": None}, "give a law"),
        ({"hazard": "t"}, "give one law"),
        ({"shape": [1, 2], "cf": [1, 2, 3]}, r"shape \(2,\), cf \(3,\)"),
        ({"backend": "fortran"}, "unknown backend"),
        ({"threads": 0}, "threads must be"),
        ({"digits": 0}, "digits must be"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(wearout.InputError, match=message):
        wearout.solve("age", **PUMP | change)


def test_missing_parameters_and_broken_constraints_are_named():
    with pytest.raises(wearout.InputError, match=r"missing scale .*, cf "):
        wearout.solve("age", law="weibull", shape=2, cp=1)
    with pytest.raises(wearout.InputError, match=r"index \[1\].*high > low.*low=3, high=2"):
        wearout.solve("age", law="uniform", low=[1, 3], high=2, cp=1, cf=5, backend="numpy")
    with pytest.raises(wearout.InputError, match="Did you mean minimal-repair"):
        wearout.solve("minimal_repair", **PUMP)


@pytest.mark.parametrize(
    ("law", "message"),
    [
        ({"hazard": "a - b*t", "a": 1, "b": 0.1}, "hazard is negative at t = 1[0-2]"),
        ({"hazard": "1/t"}, "integral is infinite at t = 0"),
        ({"hazard": "sqrt(1 - t)"}, "not a finite real number at t = 1"),
        ({"survival": "exp(-t)*(1 + 2*t)"}, "survival function rises just after t = 0"),
        ({"survival": "0.9*exp(-t)"}, "must be 1 at t = 0, and it is 0.9"),
        ({"survival": "p*exp(-t)", "p": 0.9}, "must be 1 at t = 0"),
        ({"pdf": "2*exp(-t)"}, "integrates to 2"),
        ({"pdf": "t"}, "integrates to inf"),
        ({"pdf": "c*exp(-t)", "c": 1.001}, "must integrate to 1"),
    ],
)
def test_a_formula_that_is_no_law_is_refused_with_the_place(law, message):
    with pytest.raises(wearout.InputError, match=message):
        wearout.solve("age", cp=1, cf=5, backend="numpy", **law)


def test_a_formula_may_be_sympy_and_may_use_any_names():
    t, rate, power = sp.symbols("t lambda gamma")
    values = {"lambda": 0.5, "gamma": 2, "cp": 9, "cm": 1, "backend": "numpy"}
    # H = t^3/6, so t*r - H = t^3/3 = 9.
    assert wearout.solve("minimal-repair", hazard=rate * t**power, **values).optimum == pytest.approx(3, rel=1e-14)


def test_the_optional_names_are_those_declared():
    declared = {one.name for each in (*POLICIES.values(), *LAWS.values()) for one in each.parameters if one.optional}
    assert declared == OPTIONAL_PARAMETERS


def in_new_process(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", f"import sys, wearout\n{code}"],
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_second_solve_of_a_formula_comes_from_the_cache(tmp_path):
    code = """
best = wearout.solve("minimal-repair", hazard="a*t", a=2, cp=9, cm=1, backend="numpy")
print(round(best.optimum, 12), "sympy" in sys.modules)"""
    runs = [in_new_process(code, WEAROUT_CACHE=str(tmp_path)) for _ in range(2)]
    assert runs == [["3.0", "True"], ["3.0", "False"]]


def test_without_a_compiler_or_a_cache_numpy_answers(tmp_path):
    (tmp_path / "file").touch()
    code = f"sys.modules['ziglang'] = None\nprint(wearout.solve('age', **{PUMP}).optimum)"
    (optimum,) = in_new_process(code, PATH="", CC="", WEAROUT_CACHE=str(tmp_path / "file" / "cache"))
    assert float(optimum) == pytest.approx(493.04695759663410229, rel=1e-14)


def test_parameters_may_have_the_names_that_kernels_use():
    names = ["BAD_PARAMETER", "search_all", "p", "result", "exp", "Totals", "rate", "np", "lambda", "β"]
    values = dict.fromkeys(names, 0.1) | {"cp": 4, "cm": 1}
    best = wearout.solve("minimal-repair", hazard=f"2*({' + '.join(names)})*abs(t)", backend="numpy", **values)
    assert best.optimum == pytest.approx(2)


@pytest.mark.parametrize(("hazard", "advice"), [("2*x", "The time is called t"), ("e^t", "write exp")])
def test_a_name_that_was_not_meant_as_a_parameter_gets_advice(hazard, advice):
    with pytest.raises(wearout.InputError, match=advice):
        wearout.solve("minimal-repair", hazard=hazard, cp=1, cm=1, backend="numpy")
