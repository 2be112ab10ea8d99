"""Closed-form optima against an independent solver's, and against a plain search of objectives typed here."""

import json
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import minimize_scalar

import wearout
from wearout.derivations.abstract import R, t, u
from wearout.derivations.closed.concrete import Concrete
from wearout.derivations.closed.equations import real_roots
from wearout.derivations.closed.observed import belies
from wearout.derivations.problem import build_problem
from wearout.derivations.spec import Spec
from wearout.request import LAW_KEYWORDS

ROOT = Path(__file__).parent.parent
ROWS = json.loads((ROOT / "tests" / "data" / "closed-forms.json").read_text())


def at(formula, values):
    return formula.subs({one: sp.Rational(str(values[one.name])) for one in formula.free_symbols if one.name in values})


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["policy"])
def test_reference_closed_form(row):
    values = row["parameters"]
    given = {key: row[key] for key in LAW_KEYWORDS if key in row} | {name: values[name] for name in row.get("fix", ())}
    found = wearout.derive(row["policy"], **given)
    assert found.optimum.free_symbols
    assert at(found.exists_if, values) == sp.true
    for formula, expected in ((found.optimum, row["optimum"]), (found.value, row["value"])):
        assert abs(sp.N(at(formula, values), 30) / sp.Float(expected, 30) - 1) < 1e-18
    before, after = (sp.Float(row["optimum"], 30) * (1 + side * sp.Rational(1, 10**15)) for side in (-1, 1))
    assert at(found.condition, values).subs(t, before) * at(found.condition, values).subs(t, after) < 0


def searched(objective, end):
    """The least value on (0, end) and where it is, or None if it lies at an end."""
    grid = np.geomspace(end * 1e-9, end * (1 - 1e-9), 20001)
    best = np.argmin(objective(grid))
    if best in (0, len(grid) - 1):
        return None
    found = minimize_scalar(objective, bounds=grid[[best - 1, best + 1]], options={"xatol": 1e-12})
    return found.x, found.fun


def repaired(wear):
    return lambda x, cp, cm, **law: (cp + cm * wear(x, **law)) / x


UNSEEN = {
    "power of either sign": (
        ("minimal-repair", {"hazard": "a*t^b", "assume": "b > -1"}),
        repaired(lambda x, a, b: a * x ** (b + 1) / (b + 1)),
        [{"a": 2, "b": b, "cp": 3, "cm": 1} for b in (1.5, -0.5)],
    ),
    "cubic, with one real root and with three": (
        ("minimal-repair", {"hazard": "t + c*t^2", "cm": 1}),
        repaired(lambda x, c: x**2 / 2 + c * x**3 / 3),
        [{"c": c, "cp": 1, "cm": 1} for c in (2, 0.01)],
    ),
    "pole": (
        ("minimal-repair", {"hazard": "a/(100 - t)"}),
        repaired(lambda x, a: -a * np.log1p(-x / 100)),
        [{"a": 2, "cp": 3, "cm": 1}],
    ),
    "jump": (
        ("minimal-repair", {"hazard": "Piecewise((1, t < s), (b, True))"}),
        repaired(lambda x, s, b: np.minimum(x, s) + b * np.maximum(x - s, 0)),
        [{"s": 2, "b": b, "cp": 3, "cm": 1} for b in (4, 2)],
    ),
    "long decimals in exponents": (
        ("minimal-repair", {"hazard": "(t/12)^1.237*b^c", "b": 1635000, "c": 0.123456789, "cm": 1}),
        repaired(lambda x: 12**-1.237 * 1635000**0.123456789 * x**2.237 / 2.237),
        [{"cp": 3, "cm": 1}],
    ),
    "policy file": (
        (ROOT / "examples" / "inspection.toml", {"law": "exponential", "rate": 1}),
        lambda x, ci, cr, cd: (ci - cr * np.expm1(-x) + cd * (x + np.expm1(-x))) / x,
        [{"ci": ci, "cr": 2, "cd": 5} for ci in (1, 4)],
    ),
}


@pytest.mark.parametrize("name", UNSEEN)
def test_closed_form_and_existence_agree_with_a_search(name):
    (policy, given), objective, cases = UNSEEN[name]
    found = wearout.derive(policy, **given)
    for values in cases:
        best = searched(lambda x, values=values: objective(x, **values), 100)
        assert bool(at(found.exists_if, values)) == (best is not None)
        if best:
            assert [float(at(one, values)) for one in (found.optimum, found.value)] == pytest.approx(best, rel=1e-6)


def test_every_real_branch_of_lambert_is_found():
    x = sp.Symbol("x", real=True)
    roots = real_roots((1 + x) * sp.exp(-x) - sp.S.Half, x)
    real = [float(root.value) for root in roots if all(need > 0 for need in root.needs)]
    assert sorted(real) == pytest.approx([-0.768039047, 1.678346990])
    assert real_roots(sp.sin(x) - x / 2, x) is None


@pytest.mark.parametrize(
    ("law", "values", "mean"),
    [
        ("loglogistic", {"shape": 2, "scale": 3}, 3 * np.pi / 2),
        ("loglogistic", {"shape": 0.5, "scale": 3}, np.inf),
        ("gompertz", {"a": 1, "b": 1}, 0.5963473623231940),  # the Euler-Gompertz constant
        ("birnbaum-saunders", {"shape": 2, "scale": 5}, 15),
    ],
)
def test_means_whose_antiderivatives_have_no_closed_form(law, values, mean):
    total = Concrete(build_problem(Spec("", "law", law))).total(R(u))
    assert not total.has(sp.Integral, sp.besselk)
    assert float(at(total, values)) == pytest.approx(mean, rel=1e-14)


def test_a_wrong_limit_is_seen():
    problem, saturating = build_problem(Spec("", "hazard", "1")), 2 * t / (1 + t)
    assert not belies(problem, saturating, sp.oo, sp.Integer(2))
    assert belies(problem, saturating, sp.oo, sp.oo)
    assert belies(problem, 1 / t, sp.S.Zero, sp.S.One)
