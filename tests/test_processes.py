"""Beichelt's objectives against a numerical solution of the boundary problem, and against quadrature."""

import numpy as np
import pytest
import sympy as sp
from brute_processes import crossing
from scipy import integrate, stats

from wearout.derivations.abstract import t
from wearout.derivations.errors import InputError, UndeterminedError
from wearout.derivations.processes import W, cost_limit, economic_life, read_process

C, mu = sp.symbols("C mu", positive=True)
sigma = sp.Symbol("sigma", nonnegative=True)
VALUES = {C: 3, mu: 0.6, sigma: 1.3, t: 0.8, sp.Symbol("a", positive=True): 1.7}


def process(text):
    return read_process("total_cost", text, lambda name: sp.Symbol(name, positive=True))


def numeric(model):
    return sp.lambdify(W, model.formula.subs(VALUES), ["scipy", "numpy"])


@pytest.mark.parametrize(
    "text",
    [
        *("a*exp(W)", "W^3", "W*exp(W)", "sqrt(W)", "log(1 + exp(W))", "W + sin(W)", "Max(W, 0)^a", "W*abs(W)"),
        *("Piecewise((W, W < 1/2), (2*W, True))", "a*W^2", "cosh(W)", "abs(W)^a", "W^2 + W", "(W - a)^2", "(1 + W)^4"),
        *("abs(W - 1)", "abs(W) + W/2", "exp(W) + exp(-2*W)", "exp(W) - W"),
    ],
)
@np.errstate(all="ignore")
def test_cycle_length_solves_the_boundary_problem(text):
    model = process(text)
    objective, level = cost_limit(model, C, mu, sigma)
    limit = float(level.subs(VALUES))
    depth, height = (crossing(numeric(model), np.array(limit), side) for side in (-1, 1))
    # A reflecting end far below stands for none.
    solution = integrate.solve_bvp(
        lambda x, y: np.array([y[1], (-1 - 0.6 * y[1]) * 2 / 1.3**2]),
        lambda low, high: np.array([low[int(depth > 50)], high[0]]),
        np.linspace(-min(depth, 50), height, 200),
        np.zeros((2, 200)),
        tol=1e-8,
        max_nodes=20000,
    )
    assert float(objective.subs(VALUES)) == pytest.approx((limit + 3) / solution.sol(0)[0], rel=1e-7)
    assert float(objective.subs(sigma, 0).subs(VALUES)) == pytest.approx((limit + 3) * 0.6 / height)


@pytest.mark.parametrize(
    "text",
    [
        *("a*exp(W)", "W^4 - W", "W^2*cosh(W)", "2^W", "W*cos(a*W)", "abs(W)", "Max(W - a, 0)^2", "sqrt(1 + W^2)"),
        "Piecewise((0, W < -1), (exp(W), W < a), (9*W, True))",
    ],
)
def test_mean_cost_agrees_with_quadrature(text):
    model = process(text)
    cost, law = numeric(model), stats.norm(0.6 * 0.8, 1.3 * np.sqrt(0.8))
    mean = integrate.quad(lambda w: cost(w) * law.pdf(w), -20, 20, points=[-1, 0, 1.7])[0]
    objective = economic_life(model, C, mu, sigma)
    assert float(objective.subs(VALUES).evalf(8)) == pytest.approx((mean + 3) / 0.8, rel=1e-7)
    assert float(objective.subs(sigma, 0).subs(VALUES).evalf(10)) == pytest.approx((cost(0.6 * 0.8) + 3) / 0.8)


@pytest.mark.parametrize(
    "text",
    [
        *("W + a*sin(W)", "W^3 - W", "W^a", "W^2*exp(W)", "W/(1 + W)", "-1/W", "tan(W)"),
        *("Piecewise((W, W < 1), (W/2, True))", "Max(abs(W + 1), 3*W - 1000)", "W + 5*exp(-100*(W - 90)^2)"),
    ],
)
def test_a_shape_that_is_not_proved_is_undetermined(text):
    with pytest.raises(UndeterminedError):
        cost_limit(process(text), C, mu, sigma)


@pytest.mark.parametrize(
    ("policy", "text", "message"),
    [
        (cost_limit, "exp(-W)", "never grows"),
        (cost_limit, "a*t", "not in t"),
        (cost_limit, "a", "formula in the Wiener process"),
        (economic_life, "sqrt(W)", r"abs\(W\)"),
    ],
)
def test_bad_formulas(policy, text, message):
    with pytest.raises(InputError, match=message):
        policy(process(text), C, mu, sigma)
