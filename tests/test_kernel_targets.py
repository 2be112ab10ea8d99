"""Every part of the kernel language in every target, through the self-tests, with no warnings."""

import pytest
from kernel_samples import SAMPLES, SERIES, in_python, inputs, program
from toolchains import run_self_test

from wearout.codegen.printers.package import Case, Package
from wearout.codegen.printers.targets import TARGETS

# One program with all the samples, so that each toolchain starts once.
ALL = "".join(body.replace("def kernel(", f"def {name}_sample(") for name, body in SAMPLES.items())
ALL += """
def kernel(a: float, b: float) -> Answer:
    found = Answer(nan, nan, nan, -1, False)
    if a > 0.0 and b > 0.0:
        one, two = branches_sample(a, b), loops_sample(a, b)
        three, four = small_arrays_sample(a, b), per_asset_sample(a, b)
        optimum = one.optimum + two.optimum + three.optimum + four.optimum + one.status + float(two.proved)
        found = Answer(optimum, one.value + two.value + three.value + two.baseline + three.baseline, a, 0, True)
    return found
"""


def write(package, target, folder):
    for name, text in TARGETS[target].files(package).items():
        (folder / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("target", TARGETS)
def test_targets_agree_with_python(target, tmp_path):
    columns = inputs(60)
    rows = zip(
        zip(*(column.tolist() for column in columns), strict=True), in_python(ALL, columns).tolist(), strict=True
    )
    cases = tuple(Case(arguments, 0, tuple(fields[:2])) for arguments, fields in rows)
    write(Package("sample", program(ALL), "", cases, 1e-12), target, tmp_path)
    assert "all 60 cases pass" in run_self_test(target, "sample", tmp_path)


@pytest.mark.parametrize("target", TARGETS)
def test_a_self_test_can_fail(target, tmp_path):
    write(Package("sample", program(SERIES, "b"), "", (Case((2.0, 0.5), 0, (1.7182818285,)),), 1e-12), target, tmp_path)
    with pytest.raises(AssertionError, match=r"1\.71828"):
        run_self_test(target, "sample", tmp_path)
