"""The kernels' quadrature on integrals that are known in closed form."""

from math import erfc, gamma, inf, log, nan, pi, sqrt

import numpy as np
import pytest
from toolchains import missing

from wearout.codegen.printers import backend_sources
from wearout.codegen.program import Argument, Program
from wearout.codegen.runtime import CKernel, NoCompiler, NumpyKernel

# Weibull densities whose peaks fall between the points of the first scan.
STEEP = "{0} / x * exp({0} * log(x * t) - pow(x * t, {0}))"
STEEP_CASES = [(10.0, 1.0728935732672542e-06), (50.0, 2.0865661268574723e-05), (1000.0, 0.0002604064961894819)]
# The integrand in x and t, then t, the ends, and the integral. NaN is for those that must not get a number.
CASES = [
    ("exp(-x / t)", 1e-6, 0, inf, 1e-6),
    ("exp(-x / t)", 1e9, 0, inf, 1e9),
    ("exp(-x / t)", 1, 0, 1e30, 1),
    ("exp(-x / t)", 1, inf, 0, -1),
    ("exp(-x / t)", 1, 2, 2, 0),
    ("exp(-x / t)", 1, 0, nan, nan),
    ("pow(x, t) * exp(-x)", -0.9, 0, inf, gamma(0.1)),
    ("pow(x, t) * exp(-x)", 20, 0, inf, gamma(21)),
    ("x * exp(-pow(x / t, 8.0))", 1e120, 0, inf, 1e240 * gamma(0.25) / 8),
    ("exp(-x / t)", 1e-200, 0, inf, 1e-200),
    ("pow(x, t)", -1.1, 1, inf, 10),
    ("pow(x, t)", -1, 1, inf, nan),
    ("pow(x, t)", -1, 0, 1, nan),
    ("pow(x, t)", -3, 0, 1, nan),
    ("pow(x, t)", 2, 1, inf, nan),
    ("pow(x, t)", 0.5, -1, 1, nan),
    ("pow(x, t)", 3, -1, 1, 0),
    ("pow(1.0 - x, t)", -0.75, 0, 1, 4),
    ("pow(1.0 - x, t)", -2, 0, 3, nan),
    ("sqrt(1.0 - x) * log(1.0 - x)", 0, 0, 1, -4 / 9),
    ("1.0 / (1.0 + x * x)", 0, -inf, inf, pi),
    ("1.0 / (1.0 + x * x)", 0, -inf, 1, 3 * pi / 4),
    ("exp(t * x) * exp(-0.5 * x * x)", 10, -inf, inf, sqrt(2 * pi) * np.exp(50)),
    (
        "abs(x - t) * exp(-0.5 * x * x)",
        0.7,
        -inf,
        inf,
        2 * np.exp(-0.245) + 0.7 * sqrt(2 * pi) * (1 - erfc(0.7 / sqrt(2))),
    ),
    ("exp(-pow((x - t) * 300.0 / t, 2.0))", 1e9, 0, inf, sqrt(pi) * 1e9 / 300),
    ("(1.0 / x if x > t else 0.0)", 0.3, 0, 2, log(2 / 0.3)),
    *((STEEP.format(shape), t, 511.5, inf, 1) for shape, t in STEEP_CASES),
    ("sin(t * x)", 101, 0, pi, 2 / 101),
]
FORMULAS = list(dict.fromkeys(case[0] for case in CASES))
BRANCHES = "".join(f"    if p.formula == {i}.0:\n        value = {text}\n" for i, text in enumerate(FORMULAS))
SOURCE = f"""
from math import exp, log, pow, sin, sqrt
from typing import NamedTuple
from wearout.codegen.routines.quadrature import integral
from wearout.codegen.routines.status import Quantity

class Model(NamedTuple):
    formula: float

def integrand(p: Model, which: int, t: float, x: float) -> float:
    value = 0.0
{BRANCHES}    return value

def kernel(formula: float, t: float, low: float, high: float) -> Quantity:
    return Quantity(integral(Model(formula), 0, t, low, high), 0)
"""


@pytest.fixture(scope="module", params=["numpy", "c"])
def results(request):
    arguments = tuple(Argument(name, name, "real") for name in ("formula", "t", "low", "high"))
    numpy_source, c_source = backend_sources(Program(SOURCE, arguments, (), ("Integrals",)))
    try:
        kernel = NumpyKernel(numpy_source) if request.param == "numpy" else CKernel(c_source)
    except NoCompiler:
        missing("no C compiler is installed")
    rows = np.array([(FORMULAS.index(text), *inputs) for text, *inputs, _ in CASES], dtype=float)
    return kernel.run(list(rows.T), 1)["value"]


@pytest.mark.parametrize("index", range(len(CASES)), ids=lambda index: str(CASES[index][:4]))
def test_integral(results, index):
    expected = CASES[index][-1]
    np.testing.assert_allclose(results[index], expected, rtol=1e-12, atol=1e-15 * (expected == 0))
