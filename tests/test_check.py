"""The mpmath check passes right derivations, and catches those that were altered on purpose."""

from dataclasses import replace

import pytest
import sympy as sp
from mpmath import mp

import wearout
from wearout.codegen import lowering
from wearout.codegen.building import build
from wearout.derivations import laws
from wearout.derivations.abstract import H, I, R, r, t
from wearout.derivations.calculus import Stationarity, stationarity
from wearout.derivations.check import check_problem
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.precise.functions import Evaluator
from wearout.derivations.precise.running import NoValue
from wearout.derivations.problem import build_problem
from wearout.derivations.spec import Spec

INSPECTION = """minimize = "(ci + cd*t)*Sum(R(k*t), (k, 0, oo)) - cd*integrate(R(x), (x, 0, oo))"
[symbols]
ci = "positive"
cd = "positive"
"""
SPECS = {
    "earning rate": Spec("earning-rate", "law", "exponential"),
    "minimal repair": Spec("minimal-repair", "law", "weibull"),
    "block": Spec("block", "abstract", ""),
    "cost limit": Spec("cost-limit", "cost_rate", "z0*exp(W)"),
    "infinite sum": Spec("inspection.toml", "law", "linear", INSPECTION),
}


def first_term_times(factor):
    def alter(slope):
        term = sp.Add.make_args(slope.condition)[0]
        return slope._replace(condition=slope.condition + (factor - 1) * term)

    return alter


ALTERATIONS = {
    "sign of a term": first_term_times(-1),
    "factor of a term": first_term_times(2),
    "factor in the 45th digit": first_term_times(1 + sp.Rational(1, 10**45)),
    "sign of the condition": lambda slope: slope._replace(condition=-slope.condition),
    "sign moved into the factor": lambda slope: Stationarity(-slope.condition, -slope.factor),
    "stripped factor": lambda slope: slope._replace(factor=2 * slope.factor),
}


def derived(spec):
    problem = build_problem(spec)
    return problem, stationarity(problem.objective, problem.maximize)


@pytest.mark.parametrize("name", SPECS)
def test_a_right_derivation_passes_at_50_digits(name):
    checked = check_problem(*derived(SPECS[name]))
    assert checked.digits >= 50
    assert checked.points >= 4


@pytest.mark.parametrize(
    ("name", "alteration"),
    [("minimal repair", one) for one in ALTERATIONS]
    + [("earning rate", "sign of a term"), ("block", "factor of a term"), ("infinite sum", "factor of a term")],
)
def test_an_altered_condition_fails(name, alteration):
    problem, slope = derived(SPECS[name])
    with pytest.raises(UndeterminedError, match="failed its check: the objective's slope"):
        check_problem(problem, ALTERATIONS[alteration](slope))


def test_an_altered_function_of_the_law_fails():
    problem, slope = derived(SPECS["minimal repair"])
    law = problem.law.with_values({})
    vars(law)["density"] = 2 * problem.law.density
    with pytest.raises(UndeterminedError, match="the density"):
        check_problem(replace(problem, law=law, spec=Spec("altered", "", "")), slope)


def test_an_altered_constant_of_integration_fails(monkeypatch):
    right = laws.closed_integral
    monkeypatch.setattr(laws, "closed_integral", lambda *arguments: right(*arguments) + sp.Rational(1, 10**40))
    with pytest.raises(UndeterminedError, match=r"the integral I\(t\)"):
        check_problem(*derived(Spec("age", "survival", "exp(-altered*t)")))


def test_an_altered_mean_of_a_cost_process_fails():
    problem = build_problem(Spec("economic-life", "cost_rate", "z0*exp(W)"))
    sigma = next(one.symbol for one in problem.parameters if one.name == "sigma")
    objective = problem.objective.subs(sigma, 2 * sigma)
    with pytest.raises(UndeterminedError, match="the objective is"):
        check_problem(replace(problem, objective=objective), stationarity(objective, False))


def test_a_false_identity_fails():
    with pytest.raises(UndeterminedError, match="a claim"):
        check_problem(*derived(SPECS["earning rate"]), [("a claim", I(t) * r(t), 1 + R(t))])
    assert check_problem(*derived(SPECS["minimal repair"]), [("a claim", R(t), sp.exp(-H(t)))])


def test_a_failed_check_stops_generation(monkeypatch):
    monkeypatch.setattr(lowering, "stationarity", lambda *objective: first_term_times(-1)(stationarity(*objective)))
    with pytest.raises(UndeterminedError, match="failed its check"):
        build(SPECS["minimal repair"], "solve")
    with pytest.raises(UndeterminedError, match="failed its check"):
        wearout.solve("minimal-repair", hazard="stopped*t", stopped=1, cp=1, cm=1)


@pytest.mark.parametrize("hazard", ["tan(t)", "floor(t)/2", "2/(1 - t)"])
def test_poles_and_jumps_do_not_stop_the_check(hazard):
    assert check_problem(*derived(Spec("minimal-repair", "hazard", hazard, fixed=(("cm", "1"), ("cp", "1")))))


u, k = sp.symbols("u k", positive=True)


@pytest.mark.parametrize(
    ("formula", "exact"),
    [
        (sp.Integral(sp.sqrt(1 - u) * sp.log(1 - u), (u, 0, 1)), sp.Rational(-4, 9)),
        (sp.Integral(sp.exp(-u) / sp.sqrt(u), (u, 0, sp.oo)), sp.sqrt(sp.pi)),
        (sp.Integral((1 + u) ** sp.Rational(-5, 4), (u, 0, sp.oo)), 4),
        (sp.Integral(sp.floor(u), (u, 0, sp.Rational(7, 2))), sp.Rational(9, 2)),
        (sp.Integral(abs(u - 1), (u, 0, 3)), sp.Rational(5, 2)),
        (sp.Sum(k * sp.exp(-k), (k, 1, sp.oo)), sp.E / (sp.E - 1) ** 2),
        (sp.Sum(1 / k**2, (k, 1, sp.oo)), sp.pi**2 / 6),
    ],
    ids=str,
)
def test_integrals_and_sums_reach_their_digits(formula, exact):
    with mp.workdps(36):
        assert abs(Evaluator({}).value(formula) / mp.mpf(sp.N(exact, 50)) - 1) < 1e-30


def test_a_divergent_integral_is_infinite_and_one_across_a_pole_has_no_value():
    assert Evaluator({}).value(sp.Integral(1 / (1 + u), (u, 0, sp.oo))) == mp.inf
    with pytest.raises(NoValue):
        Evaluator({}).value(sp.Integral(sp.tan(u), (u, 0, 2)))
