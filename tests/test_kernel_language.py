"""Both back ends against the same routines run as plain Python, and what the parser refuses."""

import re
from functools import cache

import numpy as np
import pytest
from kernel_samples import SAMPLES, SERIES, in_python, inputs, program

from wearout.codegen.printers import backend_sources
from wearout.codegen.runtime import CKernel, NumpyKernel
from wearout.codegen.syntax.linking import link
from wearout.codegen.syntax.tree import LanguageError


@cache
def kernel(body, backend, series=None):
    numpy_source, c_source = backend_sources(program(body, series))
    return NumpyKernel(numpy_source) if backend == "numpy" else CKernel(c_source)


@pytest.mark.parametrize("backend", ["numpy", "c"])
@pytest.mark.parametrize("sample", SAMPLES)
def test_back_ends_agree_with_python(sample, backend):
    body = SAMPLES[sample]
    a, b = inputs(150)
    for columns in ([a, b], [a[::-2], np.broadcast_to(b[0], 75)], [a[:2], b[:2]], [a[:1], b[:1]]):
        found = np.column_stack(list(kernel(body, backend).run(columns, 1).values()))
        np.testing.assert_allclose(found, in_python(body, columns), rtol=1e-12)
    one_by_one = [kernel(body, backend).run_one(*row) for row in zip(a[:20], b[:20], strict=True)]
    np.testing.assert_allclose(one_by_one, in_python(body, [a[:20], b[:20]]), rtol=1e-12)
    assert all(len(column) == 0 for column in kernel(body, backend).run([a[:0], b[:0]], 1).values())


@pytest.mark.parametrize("backend", ["numpy", "c"])
def test_a_series_shares_work_among_equal_parameters(backend):
    a, points = np.array([1.0, 2.0, 1.0, -1.0, 2.0]), np.arange(5.0)
    found = kernel(SERIES, backend, "b").run([a, points], 2)
    np.testing.assert_allclose(found["value"], np.where(a > 0, np.expm1(a * points), np.nan), rtol=1e-15)
    assert found["status"].tolist() == [0, 0, 0, -1, 0]
    assert kernel(SERIES, backend, "b").run_one(2.0, 0.5) == (pytest.approx(np.e - 1), 0)


@pytest.mark.parametrize("backend", ["numpy", "c"])
def test_arithmetic_never_raises(backend):
    body = """
def ratio(x: float, y: float) -> float:
    return x / y

def kernel(a: float, b: float) -> Answer:
    zero = 0.0
    return Answer(ratio(1.0, 0.0), zero / zero + log(-a), float(int(b)), 0, isnan(min(nan, a)) and isnan(max(a, nan)))
"""
    np.testing.assert_equal(kernel(body, backend).run_one(1.0, np.nan), (np.inf, np.nan, 0.0, 0, True))
    assert kernel(body, backend).run([np.ones(40), np.full(40, np.inf)], 1)["baseline"][39] == 9e18


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("while a > 0.0:\n        a -= 1.0", "outside the kernel language"),
        ("a = a ** 2", "outside the kernel language"),
        ("a = missing(b)", "`missing` is not defined"),
        ("n = 0\n    n = a", "expected int, found float"),
        ("if a:\n        a = b", "expected bool"),
        ("if a > b:\n        return Quantity(a, 0)", "one `return`"),
        ("for i in range(int(a)):\n        b += 1.0\n    a = b", "may differ between lanes"),
        ("values = zeros(int(a))", "only a per_asset routine"),
        ("for i in each(0, 3):\n        a = b", "read after it"),
        ("TABLE[0] = a", "tables cannot be changed"),
        ("a = __import__('os').getpid()", "outside the kernel language"),
    ],
)
def test_what_is_outside_the_language_is_refused(statement, message):
    body = f"\ndef kernel(a: float, b: float) -> Quantity:\n    {statement}\n    return Quantity(a, 0)\n"
    with pytest.raises(LanguageError, match=re.escape(message)):
        backend_sources(program(body))


def test_only_what_is_reached_is_printed():
    for source in backend_sources(program(SAMPLES["branches"])):
        assert "wave" in source
        assert not re.search("unread|TABLE|LaneArray|Quantity", source)


def test_fields_that_nothing_reads_are_not_computed():
    body = """
class Pair(NamedTuple):
    wanted: float
    spare: float

def costly(x: float) -> float:
    return exp(x)

def pair(x: float) -> Pair:
    return Pair(2.0 * x, costly(x))

def kernel(a: float, b: float) -> Quantity:
    return Quantity(pair(a).wanted + b, 0)
"""
    assert list(link(program(body).source).routines) == ["pair", "kernel"]
    assert "costly" in link(program(body.replace(").wanted", ").spare")).source).routines
