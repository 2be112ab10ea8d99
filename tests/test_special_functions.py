"""The special functions, as printed for both back ends, against mpmath."""

from functools import cache

import mpmath as mp
import numpy as np
import pytest
import special_tables
from numpy import inf, nan
from toolchains import missing

from wearout.codegen.printers import backend_sources
from wearout.codegen.program import Argument, Program
from wearout.codegen.routines import quadrature, special_error, special_gamma
from wearout.codegen.runtime import CKernel, NoCompiler, NumpyKernel

OF_X = ("gamma", "log_gamma", "erf", "erfc", "erfcx", "lambert_w", "lambert_w_lower")
CALLS = {
    **{name: f"{name}(x)" for name in OF_X},
    "lower_gamma": "lower_gamma(a, x, pow(x, a) * exp(-x))",
    "upper_gamma": "upper_gamma(a, x)",
    **{name: f"law.{name}" for name in special_gamma.Incomplete._fields},
}
FIELDS = "".join(f"    {name}: float\n" for name in CALLS)
SOURCE = f"""
from math import exp, pow
from typing import NamedTuple
from wearout.codegen.routines.special_error import erf, erfc, erfcx
from wearout.codegen.routines.special_gamma import gamma, incomplete_gamma, log_gamma, lower_gamma, upper_gamma
from wearout.codegen.routines.special_lambert import lambert_w, lambert_w_lower

class Values(NamedTuple):
{FIELDS}    status: int

def kernel(a: float, x: float) -> Values:
    law = incomplete_gamma(a, x)
    return Values({", ".join(CALLS.values())}, 0)
"""


@pytest.fixture(scope="module", params=["numpy", "c"])
def compute(request):
    arguments = (Argument("a", "shape", "real"), Argument("x", "argument", "real"))
    numpy_source, c_source = backend_sources(Program(SOURCE, arguments, (), ("Special functions",)))
    try:
        kernel = NumpyKernel(numpy_source) if request.param == "numpy" else CKernel(c_source)
    except NoCompiler:
        missing("no C compiler is installed")
    return lambda name, a, x: kernel.run(np.broadcast_arrays(*map(np.atleast_1d, (1.0 * a, 1.0 * x))), 1)[name]


rng = np.random.default_rng(1)


def even(low, high, count=60):
    return rng.uniform(low, high, count)


def wide(low, high, count=60):
    return np.exp(even(np.log(low), np.log(high), count))


@cache
def Q(a, x):
    return mp.gammainc(a, x, regularized=True)


def P(a, x):
    return 1 - Q(a, x) if Q(a, x) < 0.999 else mp.gammainc(a, 0, x, regularized=True)


def density(a, x):
    return x ** (a - 1) * mp.exp(-x) / mp.gamma(a)


ERROR = np.r_[even(-3, 3), even(-26, 26), wide(1e-200, 1e6)]
NEGATIVE = np.r_[even(-0.3678, 0), wide(1e-15, 0.1) - 1 / np.e, -wide(1e-300, 0.3)]
# The shapes and points: small shapes, the seams between methods, shapes next to 1, large and huge shapes.
LARGE, HUGE = wide(10, 1e3, 30), np.array([1e4, 1e4, 1e5, 1e6])
SHAPES = np.r_[wide(1e-3, 10), even(0, 4), 1 + even(-1, 1) * wide(1e-9, 1), LARGE, HUGE]
POINTS = np.r_[wide(1e-8, 1e4), even(0, 5), wide(1e-3, 100), LARGE * wide(0.3, 3, 30), HUGE + [-150, 40, 900, 10]]
CASES = {
    "gamma": (1, np.r_[even(-5, 5), wide(1e-9, 10), even(-170, 171)], lambda a, x: mp.gamma(x), 12),
    "log_gamma": (1, np.r_[even(0, 12), wide(1e-9, 1e9), 2 - wide(1e-12, 1)], lambda a, x: mp.loggamma(x), 6),
    "erf": (1, ERROR, lambda a, x: mp.erf(x), 3),
    "erfc": (1, ERROR, lambda a, x: mp.erfc(x), 5),
    "erfcx": (1, ERROR, lambda a, x: mp.erfc(x) * mp.exp(x * x), 5),
    "lambert_w": (1, np.r_[NEGATIVE, wide(1e-300, 1e308), even(0, 20)], lambda a, x: mp.lambertw(x), 3),
    "lambert_w_lower": (1, NEGATIVE, lambda a, x: mp.lambertw(x, -1), 3),
    "lower_gamma": (wide(1e-3, 100), wide(1e-3, 300), lambda a, x: mp.gammainc(a, 0, x), 20),
    "upper_gamma": (np.r_[even(-30, 30), even(-3, 3), even(-3, 3).round()], wide(1e-4, 300, 180), mp.gammainc, 20),
    "lower": (SHAPES, POINTS, P, 12),
    "next_lower": (SHAPES, POINTS, lambda a, x: P(a + 1, x), 24),
    "upper": (SHAPES, POINTS, Q, 16),
    "density": (SHAPES, POINTS, density, 6),
    "hazard": (SHAPES, POINTS, lambda a, x: density(a, x) / Q(a, x), 16),
    "log_upper": (SHAPES, POINTS, lambda a, x: mp.log(Q(a, x)) if x > a else mp.log1p(-P(a, x)), 16),
    "deficit": (SHAPES, POINTS, lambda a, x: 1 - density(a, x) / Q(a, x), 32),
    "log_scaled": (SHAPES[POINTS > SHAPES + 1], POINTS[POINTS > SHAPES + 1], lambda a, x: mp.log(Q(a, x)) + x, 16),
}


@pytest.mark.parametrize("name", CASES)
@mp.workdps(40)
def test_error_is_a_few_ulps(compute, name):
    shapes, points, exact, ulps = CASES[name]
    # Lanes sum their series for as long as the slowest does, so the huge shapes get a batch of their own.
    batches = (np.split(column, [-len(HUGE)]) for column in np.broadcast_arrays(shapes, points))
    values = np.concatenate([compute(name, a, x) for a, x in zip(*batches, strict=True)])
    for a, x, value in np.broadcast(shapes, points, values):
        expected = exact(mp.mpf(float(a)), mp.mpf(x))
        # For a large shape, rounding x alone moves the result by |x - a| ulps, and its series is sqrt(a) long.
        allowed = ulps + (2 * abs(x - a) + np.sqrt(a) if a >= 10 else 0)
        assert abs(value - expected) <= allowed * 2.2e-16 * abs(expected) + 1e-300 or abs(expected) > 1e308, (a, x)


@pytest.mark.parametrize(
    ("name", "a", "at_zero", "at_infinity"),
    [
        ("gamma", 1, inf, inf),
        ("log_gamma", 1, inf, inf),
        ("erf", 1, 0, 1),
        ("erfc", 1, 1, 0),
        ("erfcx", 1, 1, 0),
        ("lambert_w", 1, 0, inf),
        ("lambert_w_lower", 1, -inf, nan),
        ("lower_gamma", 4, 0, 6),
        ("upper_gamma", 4, 6, 0),
        ("upper_gamma", -1, inf, 0),
        ("lower", 30, 0, 1),
        ("upper", 0.3, 1, 0),
        ("density", 0.3, inf, 0),
        ("hazard", 1, 1, 1),
        ("hazard", 2, 0, 1),
        ("log_upper", 2, 0, -inf),
        ("deficit", 30, 1, 0),
        ("log_scaled", 0.3, 0, -inf),
    ],
)
def test_ends_and_nan(compute, name, a, at_zero, at_infinity):
    # A short batch runs as scalar C, and a long one as SIMD.
    for copies in (1, 20):
        found = compute(name, a, np.array([0, inf, nan] * copies))
        np.testing.assert_allclose(found, [at_zero, at_infinity, nan] * copies, rtol=5e-16)


@pytest.mark.parametrize("name", ["gamma", "log_gamma", "lambert_w", "lower_gamma", "upper_gamma", "upper"])
def test_outside_the_domain_is_nan(compute, name):
    assert np.isnan(compute(name, 2, np.array([-1, -2, -inf]))).all()


def test_tables_are_what_mpmath_derives():
    shipped = vars(special_gamma) | vars(special_error) | vars(quadrature)
    for name, table in special_tables.tables().items():
        assert shipped[name] == table
