"""Emitted kernels in all four targets against the reference optima, with no warnings, and C under sanitizers."""

import json
from functools import cache
from pathlib import Path

import pytest
from toolchains import run_self_test

from wearout.codegen.lowering import program_for
from wearout.codegen.printers.package import REGIMES, Case, Package
from wearout.codegen.printers.targets import TARGETS
from wearout.request import LAW_KEYWORDS, make_spec

ROWS = json.loads((Path(__file__).parent / "data" / "optima.json").read_text())
STATUSES = {regime: status for status, regime in REGIMES.items()}
TOLERANCES = {"core": 1e-12, "laws": 1e-10, "counts": 1e-9}
# One model for each solver, and for each family of special functions.
MODELS = [
    ("age", "weibull"),
    ("repair-limit", "gamma"),
    ("cost-limit", "z0*exp(W)"),
    ("age", "lognormal"),
    ("age", "p*exp(-(t/a)^b) + (1-p)*exp(-(t/c)^d)"),
    ("block", "weibull"),
    ("downtime-calendar", "linear"),
]


@cache
def reference_package(policy, law):
    rows = [row for row in ROWS if row["policy"] == policy and law in row.values()]
    rows = [row for row in rows if row["parameters"].keys() == rows[0]["parameters"].keys()]
    spec, _ = make_spec(policy, {key: rows[0][key] for key in LAW_KEYWORDS if key in rows[0]} | rows[0]["parameters"])
    program = program_for(spec, "solve")
    cases = tuple(
        Case(
            tuple(float(row["parameters"][argument.name]) for argument in program.arguments),
            STATUSES[row["regime"]],
            (float(row["optimum"] or "inf"), float(row["value"])),
        )
        for row in rows
    )
    return Package("reference", program, "", cases, TOLERANCES[rows[0]["group"]])


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(("policy", "law"), MODELS)
def test_reference_optima(policy, law, target, tmp_path):
    package = reference_package(policy, law)
    for name, text in TARGETS[target].files(package).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert f"all {len(package.cases)} cases pass" in run_self_test(target, "reference", tmp_path)
