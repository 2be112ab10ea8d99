"""Both readers against Python's own arithmetic, against the writer, and against noise."""

import math
import operator
import os

import pytest
import sympy as sp
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from wearout.derivations.formulas import FormulaError, read_formula, write_formula

POINT = {"a": 0.7, "t": 1.3, "lambda": 2.1, "c_0": 0.4}
SYMBOLS = {name: sp.Symbol(name, positive=True) for name in POINT}
FUNCTIONS = {"R": sp.Function("R")}
EXAMPLES = int(os.environ.get("WEAROUT_FUZZ_EXAMPLES", "100"))
seeded = settings(
    max_examples=EXAMPLES, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)

# A formula is drawn as (text, LaTeX, value), with the value from floats alone.
LEAVES = [(name, "\\lambda " if name == "lambda" else name, value) for name, value in POINT.items()]
LEAVES += [(digits, digits, float(digits)) for digits in ("1", "2", "3", "0.5", "1.81", "540", "0.123456789")]
UNARY = [
    ("-({})", r"-\left({}\right)", operator.neg),
    ("exp({})", "e^{{{}}}", math.exp),
    ("log({})", r"\ln({})", math.log),
    ("sqrt({})", r"\sqrt{{{}}}", math.sqrt),
    ("abs({})", r"\left|{}\right|", abs),
    ("erf({})", r"\operatorname{{erf}}[{}]", math.erf),
]
BINARY = [
    ("{} + {}", "{} + {}", operator.add),
    ("{} - ({})", "{} - [{}]", operator.sub),
    ("({})*({})", "({})({})", operator.mul),
    ("({})/({})", r"\frac{{{}}}{{{}}}", operator.truediv),
    ("({})^({})", "({})^{{{}}}", math.pow),
    ("Max({}, {})", r"\max({}, {})", max),
]


def combine(form, *parts):
    texts, latexes, values = zip(*parts, strict=True)
    try:
        value = form[2](*values)
    except (ArithmeticError, ValueError):
        value = math.nan
    # Moderate values keep the floats accurate enough to be the judge.
    assume(1e-3 < abs(value) < 1e3 and all(abs(v) < 20 for v in values[1:] if form[2] is math.pow))
    return form[0].format(*texts), form[1].format(*latexes), value


formulas = st.recursive(
    st.sampled_from(LEAVES),
    lambda part: (
        st.builds(combine, st.sampled_from(UNARY), part) | st.builds(combine, st.sampled_from(BINARY), part, part)
    ),
    max_leaves=8,
)


def value_of(expr):
    return float(expr.evalf(30, subs={SYMBOLS[name]: value for name, value in POINT.items()}))


@seeded
@given(formulas)
def test_text_latex_and_the_written_form_have_the_drawn_value(formula):
    text, latex, value = formula
    try:
        expr = read_formula(text, SYMBOLS)
    except FormulaError as error:
        assert "exponentials" in error.reason or "limit is" in error.reason
        return
    for reading in (expr, read_formula(f"${latex}$", SYMBOLS), read_formula(write_formula(expr), SYMBOLS)):
        assert value_of(reading) == pytest.approx(value, rel=1e-7)


TEXT_PIECES = (
    "a t 0 1 2 9 .5 1e9 + - * / ^ ( ) , < = & | ! ' ² − oo pi True for R( exp( log( sqrt( gamma( Max( binomial( "
    "LambertW( lowergamma( Piecewise(( integrate( Sum( diff( limit( ,(u,0,t)) ,t,0) ,t) ,t<1), $"
)
LATEX_PIECES = (
    r"a t d e R 0 1 2 . + - / ^ _ { } ( ) | ! ' , = < & \\ \quad \frac \frac{d}{dt} \sqrt [ ] \int \int_0^t dt dR(t) "
    r"\sum \sum_{j=0}^t \lim \lim_{t\to \ln \max \bar \left \right. \lambda \infty \over \text{for} \mathrm{d} "
    r"\begin{cases} \end{cases} \partial \Gamma"
)


def noise(pieces):
    return st.lists(st.sampled_from(pieces.split()), max_size=12).map(" ".join)


@st.composite
def damaged(draw):
    text, latex, _ = draw(formulas)
    whole, pieces = draw(st.sampled_from([(text, TEXT_PIECES), (f"${latex}$", LATEX_PIECES)]))
    cut = draw(st.integers(0, len(whole)))
    return f"{whole[:cut]} {draw(st.sampled_from(pieces.split()))} {whole[cut + draw(st.integers(0, 2)) :]}"


@settings(seeded, max_examples=4 * EXAMPLES)
@given(
    noise(TEXT_PIECES) | noise(LATEX_PIECES).map("${}$".format) | damaged() | st.text() | st.text().map("${}$".format)
)
def test_noise_is_read_or_refused_with_a_place(text):
    try:
        expr = read_formula(text, SYMBOLS, FUNCTIONS)
    except FormulaError as error:
        assert 0 <= error.position <= len(text)
        assert "too involved" not in str(error)
    else:
        assert not expr.has(sp.nan, sp.zoo, sp.I, sp.Float)
        assert expr.free_symbols <= set(SYMBOLS.values())
        read_formula(write_formula(expr), SYMBOLS, FUNCTIONS)
