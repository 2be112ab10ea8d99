"""Plain-text formulas: what they mean, and what is refused."""

import pickle

import pytest
import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import FormulaError, read_formula, substitute, write_formula


def positive(name):
    return sp.Symbol(name, positive=True)


a, b, t, x = map(positive, "abtx")
FUNCTIONS = {"r": abstract.r, "R": abstract.R}


def read(text):
    return read_formula(text, {"t": t}, FUNCTIONS, declare=positive)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("0.1 + 1e-9", sp.Rational(100000001, 10**9)),
        (".5 + 2. + 007 + 1.5E+2", sp.Rational(319, 2)),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1*4", 2),
        ("a/b/t", a / (b * t)),
        ("a - b - t", a - b - t),
        ("[a + {b}]*t", (a + b) * t),
        ("a\u00a0×\u202ft² − b·t⁻¹\u200b", a * t**2 - b / t),
        ("√(a)÷π", sp.sqrt(a) / sp.pi),
        ("ａ＋１", a + 1),
        ("log(t, 2) + ln(t) + log10(1000)", sp.log(t) / sp.log(2) + sp.log(t) + 3),
        ("gamma*gamma(t)", positive("gamma") * sp.gamma(t)),
        ("E*I**2", positive("E") * positive("I") ** 2),
        ("t! / 3!", sp.factorial(t) / 6),
        ("Max(0, t - a) + abs(a - b)", sp.Max(0, t - a) + abs(a - b)),
        ("R'(2*t)", -abstract.r(2 * t) * abstract.R(2 * t)),
        ("r''(t)", sp.Derivative(abstract.r(t), t, 2)),
        ("diff(t^3, t, 2)", sp.Derivative(t**3, t, 2)),
        ("t ≥ 0", sp.Ge(t, 0, evaluate=False)),
        ("a = a", sp.Eq(a, a, evaluate=False)),
        ("a < t ≤ b", sp.And(a < t, t <= b)),
        ("t > a for t > b", sp.Implies(t > b, t > a)),
        (
            "Piecewise((a, t < 1 | t > 9 and a > 2), (b, (t >= 1) & (t < 3)), (0, True))",
            sp.Piecewise((a, (t < 1) | ((t > 9) & (a > 2))), (b, (t >= 1) & (t < 3)), (0, True)),
        ),
    ],
)
def test_meaning(text, meaning):
    assert read(text) == meaning
    assert read(write_formula(meaning)) == meaning


@pytest.mark.parametrize("name", ["lambda", "beta", "N", "S", "O", "e", "β", "exp", "for", "or", "__import__", "inf"])
def test_any_name_is_the_users_own(name):
    assert read(f"{name}*t + {name}") == positive(name) * t + positive(name)


def test_greek_letters_find_their_declared_spelling():
    assert read_formula("λ*µ + beta + c₀", {"lambda": a, "mu": b, "β": t, "c0": x}) == a * b + t + x
    assert read_formula("λ - lambda", {"lambda": a, "λ": b}) == b - a


@pytest.mark.parametrize(
    ("text", "position", "reason"),
    [
        ("", 0, "empty"),
        ("a + 2t", 5, r"product with \*"),
        ("(a)(b)", 3, r"product with \*"),
        ("t*a(b+t)", 2, r"write a\*\("),
        ("1 + sqr(t)", 4, "did you mean sqrt"),
        ("0,5*t", 1, "decimals with a point"),
        ("t^(1,5)", 2, "decimals with a point"),
        ("exp(-0,5*t)", 0, "decimals with a point"),
        ("1 000*t", 2, "side by side"),
        ("a*(1 + t", 2, "no matching"),
        ("(a]", 0, "no matching"),
        ("a)", 1, "closes no bracket"),
        ("a +", 3, "ends too soon"),
        ("5%", 1, "0.05"),
        (r"\lambda*t", 0, r"between \$ signs"),
        ("(t < 1)*a", 3, "use Piecewise"),
        ("Piecewise((1, t), (0, True))", 14, "condition"),
        ("integrate(t, t)", 0, r"\(u, a, b\)"),
        ("Sum(j, (j, 0, 1/2))", 14, "whole numbers"),
        ("R(t, t)", 0, "argument"),
        ("t.real", 1, "no meaning"),
        ("__import__('os')", 11, "missing"),
        ("1/(1/(t - t))", 4, "divides by zero"),
        ("a + log(0)", 4, "no value"),
        ("oo - oo", 0, "no value"),
        ("0*oo", 0, "no value"),
        ("sin(oo)", 0, "no value"),
        ("gamma(-1)", 0, "no value"),
        ("sqrt(-t)", 0, "not a real"),
        ("(-8)^(1/3)", 4, "not real"),
        ("asin(2)", 0, "not a real"),
    ],
)
def test_refusal_says_where_and_why(text, position, reason):
    with pytest.raises(FormulaError, match=reason) as caught:
        read(text)
    assert caught.value.position == position
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_undeclared_name_is_an_error_with_a_pointer():
    with pytest.raises(FormulaError, match="did you mean scale") as caught:
        read_formula("t/scael", {"t": t, "scale": a})
    assert str(caught.value).splitlines()[1:] == ["  t/scael", "    ^"]


@pytest.mark.parametrize(
    "text",
    [
        *("9^9^9^9", "(1+t)^(10^9)", "2^(t + 10^9)", "((1+t)^900 + 1)^900", "(9^900)^900", "(1e900*t)^900"),
        *("1e999999999", "1e-999999999", "9" * 5000, "1e" + "9" * 5000, "*".join(["1e999"] * 1500)),
        *("factorial(10^9)", "(9!)!", "gamma(1e9 + 1/2)", "binomial(10^9, 10^8)", "binomial(1e900, 900)"),
        *("lowergamma(10^6, t)", "uppergamma(-10^6, t)", "uppergamma(900, 1e900)", "expint(-10^6, t)"),
        *("exp(exp(exp(10)))", "exp(exp(exp(exp(t))))", "t^t^t^t^t", "cosh(cosh(100))", "exp(10^9*log(9))"),
        *("exp(t + 1e9*log(9))", "(2^t)^(10^9/t)", "t^(10^9*log(2)/log(t))"),
        *("pi^pi^pi^pi", "exp(-1e900)", "Sum(1/j, (j, 1, 10^9))", "diff(t^t, t, 10^6)"),
        *("(" * 3000 + "t" + ")" * 3000, "-" * 5000 + "t", "t^" * 3000 + "t", "√" * 3000 + "t", "t+" * 6000 + "t"),
        *("$" + "{" * 3000 + "$", "$" + r"\sqrt{" * 1500 + "$", "$" + r"\ln" * 3000 + " t$", "$9^{9^{9^9}}$"),
    ],
    ids=lambda text: text[:25],
)
def test_limits(text):
    with pytest.raises(FormulaError, match="limit is|more than|longer than|from 1 to"):
        read(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(3/540)^2.3456789", (3 / 540) ** 2.3456789),
        ("exp(0.987654321*log(24))", 24**0.987654321),
        ("6^0.123456789*15^0.123456789*21^0.123456789", 1890**0.123456789),
        ("(2^(1/2)*540)^0.123456789", (2**0.5 * 540) ** 0.123456789),
        ("(540^t)^(2.3456789/t)", 540**2.3456789),
        ("sqrt(540^0.123456789)", 540 ** (0.123456789 / 2)),
    ],
)
def test_fitted_exponents_stay_small_and_right(text, value):
    expr = read(text)
    assert float(expr) == pytest.approx(value, rel=1e-14)
    assert len(write_formula(expr)) < 200


def test_substitution_is_guarded():
    weibull = substitute((t / a) ** b, {a: 540, b: sp.Rational("2.3456789")})
    assert float(weibull.subs(t, 1)) == pytest.approx(540**-2.3456789, rel=1e-14)
    assert substitute(a - b, {a: b, b: a}) == b - a
    assert substitute(sp.Piecewise((0, a <= 1), (1 / (a - 1), True)), {a: 1}) == 0
    slope = sp.Derivative(a * t**2, t)
    assert [substitute(slope, values).doit() for values in ({t: 3}, {a: t}, {a: t, t: a})] == [
        6 * a,
        2 * t**2,
        2 * a * t,
    ]
    with pytest.raises(InputError, match="too high"):
        substitute(a**a**a, {a: 9})


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ("integrate(u, (u, 0, t))", {"real": True, "nonnegative": True}),
        ("integrate(u, (u, -1, t))", {"real": True, "nonnegative": None}),
        ("integrate(u, (u, t, t - 1))", {"nonnegative": None}),
        ("integrate(t, (t, -oo, 0))", {"positive": None}),
        ("Sum(j, (j, 0, oo))", {"integer": True, "nonnegative": True, "positive": None}),
        ("Sum(j, (j, 1, a))", {"positive": True}),
        ("Sum(j, (j, -2, 2))", {"integer": True, "nonnegative": None}),
    ],
)
def test_bound_variables_assume_only_what_is_true(text, facts):
    variable = read(text).variables[0]
    assert {fact: getattr(variable, f"is_{fact}") for fact in facts} == facts


def test_a_definition_cannot_capture_a_bound_variable():
    body = read("integrate(x*u, (u, 0, 1))")
    functions = {"g": lambda argument: substitute(body, {x: argument})}
    assert read_formula("integrate(g(u), (u, 0, 1))", {}, functions).doit() == sp.Rational(1, 4)
    inner = body.variables[0]
    assert substitute(body, {x: inner}).doit() == inner / 2


def test_limits_are_two_sided_unless_the_domain_ends_there():
    sides = [str(read(text).args[3]) for text in ("limit(1/t, t, 0)", "limit(1/y, y, 0)", 'limit(1/y, y, 0, "-")')]
    assert sides == ["+", "+-", "-"]
