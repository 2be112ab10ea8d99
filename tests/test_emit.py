"""`emit` as a programmer meets it: the files, their interfaces, awkward names, and what it refuses."""

import json
import runpy
import shlex
import sys

import numpy as np
import pytest
from toolchains import STRICT_C, run, run_self_test, tool

import wearout
from wearout.cli import main
from wearout.codegen.printers.names import safe_names
from wearout.codegen.printers.targets import TARGETS
from wearout.codegen.printers.text import prose
from wearout.emission import cases

# Minimal repair with H = h t^2 has its optimum at sqrt(cp/(cm h)).
AWKWARD = ["lambda", "double", "fn", "this", "β", "M_PI", "y0", "gamma", "value", "self", "np", "kernel"]
SIMPLE = {"law": "weibull", "shape": 2}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    formula = f"({' + '.join(f'{k}*{name}' for k, name in enumerate(AWKWARD, 1))})*t^2"
    for target in TARGETS:
        wearout.emit("minimal-repair", cumulative_hazard=formula, cm="1/3", target=target, name="odd", output=folder)
    return folder


@pytest.mark.parametrize("target", TARGETS)
def test_reserved_words_serve_as_parameters(awkward, target):
    assert "cases pass" in run_self_test(target, "odd", awkward)
    parameters = json.loads((awkward / "odd.json").read_text())["parameters"]
    assert parameters == [*AWKWARD, "cp"]


def test_safe_names_stay_distinct():
    names = safe_names(["β", "beta", "if", "if_", "_x", "x", "速度"], lambda name: name == "if")
    assert (names["beta"], names["if_"], names["x"]) == ("beta", "if_", "x")
    assert len(set(names.values()) - {"if"}) == 7
    assert all(name.isascii() and name.isidentifier() for name in names.values())


def test_users_text_cannot_end_a_comment():
    text = "\n".join(prose('a */*/ b """"" ???/ \u202e \x00 c\\\nd\u2028e'))
    assert not any(danger in text for danger in ("*/", "/*", '"""', "??", "\u202e", "\x00", "\\\n", "\u2028"))


def test_two_c_kernels_link_together_from_cpp(tmp_path):
    wearout.emit("minimal-repair", **SIMPLE, target="c", name="first", output=tmp_path)
    wearout.emit("age", law="weibull", target="c", name="second", output=tmp_path)
    (tmp_path / "main.cpp").write_text("""
#include <cmath>
#include <cstdio>
#include <vector>
#include "first.h"
#include "second.h"
int main() {
    double optimum, value;
    std::printf("%d ", first(10, 4, 1, &optimum, &value));
    std::printf("%.15g %.15g ", optimum, value);
    std::vector<double> shape(37, 2.5), scale(37, 1000), cp(37, 1), cf(37, 5), optima(37), values(37);
    std::vector<int> status(37);
    shape[3] = 0.5, cf[35] = -1;
    auto failed = second_batch(37, &shape[0], &scale[0], &cp[0], &cf[0], &optima[0], &values[0], &status[0]);
    std::printf("%d %d %d %d %.14g", (int)failed, status[3], status[35], (int)std::isnan(values[35]), optima[36]);
}
""")
    native = "-march=native" if "x86" in run(tool("gcc"), "-dumpmachine", cwd=tmp_path) else "-O1"
    run(tool("gcc"), *STRICT_C, "-O2", native, "-c", "first.c", "second.c", cwd=tmp_path)
    run(tool("g++"), "-Wall", "-Wextra", "-Werror", "main.cpp", "first.o", "second.o", "-o", "main", cwd=tmp_path)
    assert run(tmp_path / "main", cwd=tmp_path) == "0 20 0.4 1 2 -1 1 493.04695759663"
    if native != "-O1":
        run(tool("gcc"), *STRICT_C, "-march=skylake-avx512", "-fsyntax-only", "second.c", cwd=tmp_path)
    (tmp_path / "second_simd.h").unlink()
    run(tool("gcc"), *STRICT_C, native, "-fsyntax-only", "second.c", cwd=tmp_path)
    run(tool("g++"), "-Wall", "-Wextra", "-Werror", "-x", "c++", "-fsyntax-only", "second.c", cwd=tmp_path)


def test_numpy_kernel_broadcasts_and_names_bad_input(tmp_path):
    wearout.emit("minimal-repair", **SIMPLE, target="numpy", name="repairs", output=tmp_path)
    solve = runpy.run_path(str(tmp_path / "repairs.py"))["solve"]
    scale = np.linspace(1, 2, 9000)[:, None]
    optimum, _, regime = solve(scale=scale, cp=[4, 9], cm=1)
    np.testing.assert_allclose(optimum, scale * [2, 3], rtol=1e-14)
    assert regime.shape == (9000, 2) and (regime == "interior").all()
    assert solve(scale=[], cp=1, cm=1)[0].shape == (0,)
    with pytest.raises(ValueError, match="cp must be finite and positive, not -1.0 at index 1"):
        solve(scale=1, cp=[1, -1], cm=1)
    with pytest.raises(TypeError, match="scale, cp, cm"):
        solve(scale=1, cp=1, cf=1)
    alone = "import sys, repairs; print(*sorted({'wearout', 'sympy', 'mpmath'} & set(sys.modules)))"
    assert run(sys.executable, "-c", alone, cwd=tmp_path).strip() == ""


def test_javascript_throws_for_bad_input(tmp_path):
    wearout.emit("minimal-repair", **SIMPLE, target="js", name="repairs", output=tmp_path)
    (tmp_path / "main.mjs").write_text("""
import { solve } from "./repairs.mjs";
for (const cp of [4, -4, "4", undefined]) {
    try { console.log(solve({ scale: 10, cp, cm: 1 }).optimum.toFixed(12)); } catch (error) { console.log(`${error}`); }
}
""")
    assert run(tool("node"), "main.mjs", cwd=tmp_path).splitlines() == [
        "20.000000000000",
        "RangeError: cp must be finite and positive, not -4",
        "TypeError: cp must be a number",
        "TypeError: cp is missing",
    ]


@pytest.mark.parametrize(
    ("quantity", "given", "target", "parameters"),
    [
        ("mean-life", {"law": "weibull"}, "rust", ("shape", "scale")),
        ("renewal", {"law": "gamma", "shape": 2}, "rust", ("scale", "t")),
        ("renewal-density", {"law": "gamma", "shape": 2, "t": 3}, "c", ("scale",)),
        ("breakdowns", {"law": "linear"}, "js", ("alpha", "beta", "t", "k")),
        ("breakdowns", {"law": "linear", "k": 2, "optional": "tau"}, "numpy", ("alpha", "beta", "t", "tau")),
        ("mean-downtime", {"law": "exponential", "rate": 2, "t": 3, "tau": 0.5}, "rust", ()),
    ],
)
def test_quantities(quantity, given, target, parameters, tmp_path):
    emitted = wearout.emit(quantity, **given, target=target, name="amount", output=tmp_path)
    assert emitted.parameters == parameters
    assert 0 < emitted.measured_error < 1e-10
    assert "cases pass" in run_self_test(target, "amount", tmp_path)


def test_the_header_s_command_remakes_the_same_files(tmp_path, monkeypatch, capsys):
    first, second = tmp_path / "first", tmp_path / "second"
    wearout.emit("minimal-repair", hazard="a * t^b", cp=0.1, assume="b > 1", target="js", output=first)
    lines = (first / "minimal_repair_kernel.mjs").read_text().splitlines()
    (command,) = (line.lstrip(" *") for line in lines if line.lstrip(" *").startswith("wearout emit"))
    second.mkdir()
    monkeypatch.chdir(second)
    assert main([*shlex.split(command)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["parameters"] == ["a", "b", "cm"]
    assert contents(first) == contents(second)


def test_only_its_own_unchanged_files_are_replaced(tmp_path):
    def emit(**options):
        return wearout.emit("minimal-repair", **SIMPLE, target="js", name="mine", output=tmp_path, **options)

    (tmp_path / "mine.json").write_text("{}")
    with pytest.raises(wearout.InputError, match="mine.json was not written by wearout"):
        emit()
    assert contents(tmp_path) == {"mine.json": b"{}"}
    emit(force=True)
    kernel = tmp_path / "mine.mjs"
    kernel.write_bytes(kernel.read_bytes().replace(b"\n", b"\r\n"))
    assert emit(cp=3).parameters == ("scale", "cm")
    kernel.write_bytes(kernel.read_bytes() + b"// my note\n")
    before = contents(tmp_path)
    with pytest.raises(wearout.InputError, match="mine.mjs was changed"):
        emit()
    (tmp_path / "mine.json").unlink()
    (tmp_path / "mine.json").mkdir()
    with pytest.raises(wearout.InputError, match="folder"):
        emit(force=True)
    assert kernel.read_bytes() == before["mine.mjs"]
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "fortran"}, "target"),
        ({"name": "../up"}, "must start with a letter"),
        ({"name": "gamma"}, "already taken"),
        ({"name": "numpy", "target": "numpy"}, "already taken"),
        ({"scale": -1}, "scale must be positive"),
        ({"scael": 1}, "scale"),
        ({"scale": [1, 2]}, "single number"),
    ],
)
def test_bad_requests_write_nothing(options, message, tmp_path):
    with pytest.raises(wearout.InputError, match=message):
        wearout.emit("minimal-repair", **SIMPLE, output=tmp_path / "new", **{"target": "c", "name": "fine"} | options)
    assert not list(tmp_path.iterdir())


def test_a_kernel_that_mpmath_contradicts_is_not_written(tmp_path, monkeypatch):
    honest = cases._reference
    cases.measure.cache_clear()
    monkeypatch.setattr(cases, "_reference", lambda *given: [1.001 * number for number in honest(*given)])
    with pytest.raises(wearout.UndeterminedError, match="disagree"):
        wearout.emit("minimal-repair", **SIMPLE, target="numpy", output=tmp_path)
    assert not list(tmp_path.iterdir())
