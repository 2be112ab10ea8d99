"""What `derive` shows: the papers' results for any law, and its forms of output."""

import json
import random
import re
from functools import cache

import pytest
import sympy as sp
from latex2mathml.converter import convert

import wearout
from wearout import deriving
from wearout.cli import main
from wearout.derivation import plain
from wearout.derivations.abstract import Downtime, F, H, I, M, R, UnderRepair, m, r, t
from wearout.derivations.formulas import read_formula
from wearout.derivations.steps import budget

c0, c1, c2 = sp.symbols("c0 c1 c2", real=True)
c3 = sp.Symbol("c3", negative=True)
repair_time, uptime, cp, cf, theta, tau = sp.symbols("repair_time uptime cp cf theta tau", positive=True)
best, m1, M1, m2, M2, shape = sp.symbols("t_opt m1 M1 m2 M2 shape", positive=True)
C, mean = sp.Function("C"), I(sp.oo)
KINKED = "Piecewise((1, t < 1), (2*t, True))"


@cache
def derived(policy, **given):
    return wearout.derive(policy, **given)


def formulas(derivation):
    return [formula for step in derivation.steps for formula in step.formulas]


def shows(derivation, left, operator, right):
    """Whether a step states this relation, however it arranges the terms."""
    stated = (one for one in formulas(derivation) if one.is_Relational and one.rel_op == operator)
    difference = left - right
    alike = (one for one in stated if (one.lhs - one.rhs).atoms(sp.Function) == difference.atoms(sp.Function))
    return any(sp.cancel(one.lhs - one.rhs - difference) == 0 for one in alike)


@pytest.mark.parametrize(
    ("left", "operator", "right"),
    [
        (r(t) * (I(t) + repair_time) + R(t), "==", (c0 - c2) / (c1 - c2)),
        (C(best), "==", c0 - r(best) * (c1 - c2) * repair_time),
        (C(sp.oo), "==", (c0 * mean + c2 * repair_time) / (mean + repair_time)),
        (C(0), "==", c1),
        (m1, "==", (c0 - c1) / ((c1 - c2) * repair_time)),
        (M1, "==", (c0 - c2) / ((mean + repair_time) * (c1 - c2))),
        (r(0), "<", m1),
        (r(sp.oo), ">", M1),
        ((c0 - c1) * mean, ">", (c1 - c2) * repair_time),
        (r(best), "<=", m1),
        (r(best), "<=", M1),
        (shape, ">", 1),
    ],
    ids=str,
)
def test_nakagawas_theorems_1_and_2(left, operator, right):
    assert shows(derived("earning-rate", law="weibull"), left, operator, right)


@pytest.mark.parametrize(
    ("left", "operator", "right"),
    [
        (r(t) * (I(t) + uptime) + R(t), "==", (c0 - c2) * uptime / -c3),
        (C(best), "==", c2 - c3 * r(best)),
        (C(sp.oo), "==", (c0 * uptime + c2 * mean) / (uptime + mean)),
        (C(0), "==", (c0 * uptime + c3) / uptime),
        (m2, "==", ((c0 - c2) * uptime + c3) / (-c3 * uptime)),
        (M2, "==", (c0 - c2) * uptime / ((uptime + mean) * -c3)),
        (r(0), ">", m2),
        (r(sp.oo), "<", M2),
        (-c3 * (uptime + mean), ">", (c0 - c2) * uptime * mean),
        (r(best), ">=", m2),
        (r(best), ">=", M2),
    ],
    ids=str,
)
def test_nakagawas_theorems_3_and_4(left, operator, right):
    assert shows(derived("repair-limit"), left, operator, right)


@pytest.mark.parametrize(
    ("policy", "condition"),
    [
        ("age", r(t) * I(t) - F(t) - cp / (cf - cp)),
        ("repair-limit-estimated", (uptime + I(t)) / t - (c0 - c2) * uptime / -c3),
        ("block", t * m(t) - M(t) - cp / cf),
        ("downtime", t * r(t) - H(t) - theta / tau),
        ("downtime-calendar", (t + theta) * UnderRepair(t, tau) - Downtime(t, tau) - theta),
    ],
)
def test_condition_for_any_law(policy, condition):
    found = derived(policy)
    assert sp.cancel(found.condition - condition) == 0
    assert found.optimum is None


def test_nakagawas_10_has_a_condition_that_reduces_to_his_2():
    condition = derived("earning-rate", optional="pm_time").condition
    pm_time = next(one for one in condition.free_symbols if one.name == "pm_time")
    ratio = condition.subs(pm_time, repair_time) / (r(t) * (I(t) + repair_time) + R(t) - (c0 - c2) / (c1 - c2))
    assert not sp.cancel(ratio.subs(F(t), 1 - R(t))).has(t)


def test_braglias_distribution_with_its_mean_and_variance():
    k, N = sp.Symbol("k", positive=True, integer=True), sp.Symbol("N")
    found = derived("downtime")
    assert shows(found, sp.Function("p")(k, t), "==", H(t) ** k * sp.exp(-H(t)) / sp.factorial(k))
    assert all(shows(found, sp.Function(name)(N), "==", H(t)) for name in ("E", "Var"))


def test_without_a_closed_form_it_says_so_and_bounds_the_root():
    found = derived("age", law="weibull")
    assert found.optimum is None
    assert "No closed form was found" in found.as_text()
    assert set(found.exists_if.args) == {cf > cp, shape > 1}
    values = {"shape": 2.5, "scale": 1000, "cp": 1, "cf": 5, "M1": 1.25 / 887.2638175, "t_opt": 493.0469576}
    bounds = found.steps[-1].formulas
    assert {(one.lhs, one.rel_op) for one in bounds} == {(best, "<="), (best, ">=")}
    assert all(one.subs({symbol: values[symbol.name] for symbol in one.free_symbols}) for one in bounds)


def test_a_falling_hazard_has_no_interior_optimum():
    found = wearout.derive("minimal-repair", hazard="a/(1 + t)")
    assert (found.optimum, found.exists_if) == (None, sp.false)
    assert "best never to act" in found.as_text()


def test_json_has_formulas_that_read_back(capsys):
    assert main(["derive", "minimal-repair", "--hazard", "a*t", "cm=2", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    a = sp.Symbol("a", positive=True)
    objective, condition, optimum, value = (
        read_formula(result[key], {"a": a, "cp": cp, "t": t}) for key in ("objective", "condition", "optimum", "value")
    )
    assert optimum == sp.sqrt(cp / a)
    assert condition.subs(t, optimum) == 0
    assert objective.subs(t, optimum) == value
    assert result["exists_if"] == "True"
    assert result["checked"]["digits"] >= 50
    assert any("t*r(t) - H(t) = cp/2" in step["formulas"] for step in result["steps"])


def test_text_sets_roots_and_cases_as_a_paper_would():
    text = derived("minimal-repair", cumulative_hazard="b*t^3").as_text()
    assert "t_opt = (cp/(2*b*cm))^(1/3)\n" in text
    assert re.search(r"t_opt = 1 +if .*\n +t_opt = .* otherwise", derived("minimal-repair", hazard=KINKED).as_text())


def test_rearranging_a_product_for_print_keeps_its_value():
    source, x = random.Random(5), sp.Symbol("x", real=True)
    bases = [2, 3, 12, sp.Rational(5, 8), cp, cf, cf - cp, x, 1 + cp]
    values = {cp: sp.Rational(3, 7), cf: sp.Rational(11, 5), x: sp.Rational(13, 9)}

    def product():
        powers = [sp.Rational(source.choice([-3, -1, 1, 2]), source.choice([1, 2, 3])) for _ in range(3)]
        return sp.Rational(source.choice([-3, -1, 1]), source.randint(1, 6)) * sp.Mul(
            *(source.choice(bases) ** power for power in powers)
        )

    for _ in range(40):
        formula = source.choice([product(), product() + product(), cp / (1 + product() ** 2), sp.exp(product())])
        read = read_formula(plain._written(formula), {one.name: one for one in values})
        assert float(read.subs(values)) == pytest.approx(float(formula.subs(values)), rel=1e-12), formula


@pytest.mark.parametrize(("policy", "given"), [("minimal-repair", {"hazard": KINKED}), ("downtime-calendar", {})])
def test_latex_and_markdown_hold_every_formula(policy, given):
    found = derived(policy, **given)
    displayed = re.findall(r"^\$\$(.*)\$\$$", found.as_markdown(), re.MULTILINE)
    assert len(displayed) >= len(formulas(found))
    assert not any(re.search(r"<mi>\\", convert(one)) for one in displayed)
    document = found.as_latex()
    assert document.startswith(r"\documentclass")
    assert document.endswith(r"\end{document}")
    assert all(one in document for one in displayed)


def test_jupyter_typesets_it_and_a_terminal_prints_it():
    found = derived("earning-rate", law="weibull")
    assert r"C{\left({t^{*}} \right)}" in found._repr_markdown_()
    assert "[Nakagawa, (2)]" in repr(found)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--law", "weibull", "shap=2"], "shape"),
        (["--law", "weibull", "--assume", "shape > 2", "--assume", "shape < 1"], "contradicts"),
        (["--survival", "1 - t^2"], "negative at t ="),
        (["--hazard", "1 - t"], "hazard is negative"),
        (["--hazard", "sqrt(1 - t)"], "no real value"),
    ],
)
def test_bad_input_names_its_cause(words, message, capsys):
    assert main(["derive", "minimal-repair", *words]) == 2
    assert message in capsys.readouterr().err


def test_a_search_that_runs_out_of_time_leaves_the_condition(monkeypatch):
    monkeypatch.setattr(budget, "OWN_MODEL_SECONDS", 0)
    found = wearout.derive("minimal-repair", hazard="2*t", cp=4, cm=1)
    assert (found.optimum, found.condition) == (None, t**2 - 4)
    assert "given up" in found.as_text()
    monkeypatch.setattr(deriving, "_SECONDS", 0)
    with pytest.raises(wearout.UndeterminedError, match="did not finish"):
        wearout.derive("age")
