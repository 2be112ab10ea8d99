"""The vector functions of SIMD C, on each instruction set that this processor has."""

import itertools

import mpmath
import numpy as np
import pytest
from kernel_samples import SAMPLES, in_python, inputs, program
from toolchains import STRICT_C, missing, run, tool

from wearout.codegen.printers import backend_sources
from wearout.codegen.printers.support import lanes_header
from wearout.codegen.runtime import CKernel, compiler

FUNCTIONS = """
class Values(NamedTuple):
    exp: float
    expm1: float
    log: float
    log1p: float
    pow: float
    sqrt: float
    floor: float
    status: int

def kernel(a: float, b: float) -> Values:
    return Values(exp(a), expm1(a), log(a), log1p(a), pow(a, b), sqrt(a), floor(a), 0)
"""
WIDER_THAN_AVX2 = ("X86_V4", "AVX512")


def built(body):
    source = backend_sources(program(body))[1]
    compiler.load_library(source)
    return CKernel(source)


@pytest.fixture(scope="module", params=["all features", "no AVX-512"])
def build(request):
    if not any(compiler.compilers()):
        missing("no C compiler is installed")
    features = compiler.processor_features()
    if request.param != "all features":
        features = tuple(name for name in features if not name.startswith(WIDER_THAN_AVX2))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiler, "processor_features", lambda: features)
        # With only the SIMD flags to try, a fault in the SIMD code cannot hide behind the scalar code.
        fastest = compiler._flag_choices()[:-1]
        patch.setattr(compiler, "_flag_choices", lambda: fastest)
        yield built


def worst_ulps(found, exact):
    return max(abs(x - y) / np.spacing(abs(float(y))) for x, y in zip(found.tolist(), exact, strict=True))


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p", "pow"])
def test_errors_are_about_one_ulp(build, name):
    random = np.random.default_rng(2)
    small = random.choice([-1, 1], 700) * 10 ** random.uniform(-20, -0.01, 700)
    if name.startswith("exp"):
        a = np.concatenate([small, random.uniform(-2, 2, 1000), random.uniform(-745, 709.78, 700)])
    else:
        a = np.concatenate([1 + small, random.uniform(0.4, 2.5, 1000), 10 ** random.uniform(-323, 308, 700)])
        a = np.concatenate([small, a]) if name == "log1p" else a
    a = a[a != 1]
    b = random.uniform(-740, 709, len(a)) / np.log(abs(a))
    with mpmath.workdps(40):
        exact = list(map(mpmath.power, a, b)) if name == "pow" else list(map(getattr(mpmath, name), a))
        assert worst_ulps(build(FUNCTIONS).run([a, b])[name], exact) < 1.5


def test_edge_cases_are_those_of_libm(build):
    edges = [0.0, 5e-324, 1e-310, 1e-200, 0.5, 1.0, 2.0, 3.0, 709.78, 709.79, 745.0, 746.0, 1e19, 1.79e308, np.inf]
    a, b = np.array(list(itertools.product([*edges, *(-x for x in edges), np.nan], repeat=2))).T
    kernel = build(FUNCTIONS)
    blocks = np.column_stack(list(kernel.run([a, b]).values()))
    from_libm = np.array([kernel.run_one(*pair) for pair in zip(a, b, strict=True)])
    np.testing.assert_allclose(blocks, from_libm, rtol=5e-16)
    assert (np.signbit(blocks) == np.signbit(from_libm))[~np.isnan(blocks)].all()


def test_masks_hold_at_each_width(build):
    found = np.column_stack(list(build(SAMPLES["loops"]).run(inputs(77)).values()))
    np.testing.assert_allclose(found, in_python(SAMPLES["loops"], inputs(77)), rtol=1e-12)


def test_avx512_code_compiles_on_any_x86(tmp_path):
    if "x86_64" not in run(tool("gcc"), "-dumpmachine", cwd=tmp_path):
        pytest.skip("this compiler does not target x86-64")
    (tmp_path / "lanes.h").write_text(lanes_header())
    (tmp_path / "kernel.c").write_text(backend_sources(program(FUNCTIONS))[1])
    run(tool("gcc"), *STRICT_C, "-O1", "-march=skylake-avx512", "-DWEAROUT_LANES", "-S", "kernel.c", cwd=tmp_path)
    assert "vscalefpd" in (tmp_path / "kernel.s").read_text()
