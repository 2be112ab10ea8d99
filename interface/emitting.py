"""`wearout.emit`."""

import json
import os
import re
import shlex
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from wearout.codegen.printers.package import REGIMES, Package
from wearout.codegen.printers.targets import TARGETS
from wearout.derivations.errors import InputError
from wearout.derivations.spec import Spec
from wearout.derivations.spelling import unknown
from wearout.emission.cases import DIGITS, Measured, measure
from wearout.emission.models import emittable
from wearout.emission.writing import STAMP, write_files
from wearout.request import PolicyName, make_spec

_LONGEST_NAME = 100
_LEAST_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Emitted:
    """What `emit` wrote."""

    name: str
    target: str
    files: tuple[Path, ...]
    parameters: tuple[str, ...]
    """In the order of the kernel's arguments."""
    measured_error: float
    """The largest relative error on the self-test's cases."""

    def as_dict(self) -> dict[str, Any]:
        return vars(self) | {"files": [str(path) for path in self.files]}

    def __str__(self) -> str:
        lines = [f"wrote {path}" for path in self.files]
        lines.append(f"parameters: {', '.join(self.parameters) or 'none'}")
        lines.append(f"largest relative error against mpmath, on the self-test's cases: {self.measured_error:.1e}")
        return "\n".join(lines)


def emit(
    policy: PolicyName,
    /,
    *,
    target: str,
    name: str | None = None,
    output: str | os.PathLike[str] = ".",
    force: bool = False,
    **arguments: Any,
) -> Emitted:
    """Write a kernel for a policy or an `eval` quantity, with its self-test and NAME.json, into the folder `output`.

    `target` is "numpy", "c", "rust" or "js". The law is given as for `solve`. A parameter with a value is fixed, and
    the others become the kernel's arguments; `optional=("tp", "tf")` switches on optional ones. Without `force`, a
    file that wearout did not write, or that was changed since, is an InputError, and nothing is written.
    """
    if not isinstance(target, str) or target not in TARGETS:
        raise InputError(unknown("target", str(target), TARGETS))
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"output must be a folder's path, not {output!r}.")
    spec, _ = make_spec(policy, arguments, fix=True)
    name = _checked_name(_default_name(spec) if name is None else name, target)
    model = emittable(spec)
    measured = measure(model, prefer_c=target != "numpy")
    command = _command(spec, target, name)
    # Another libm rounds differently, and an ill-conditioned case magnifies that as it did the measured error.
    tolerance = max(_LEAST_TOLERANCE, float(f"{100 * max(measured.errors):.0e}"))
    package = Package(name, model.program, STAMP, measured.cases, tolerance)
    header = (*model.program.header, *_provenance(package, measured, command))
    files = TARGETS[target].files(replace(package, program=replace(model.program, header=header)))
    files[f"{name}.json"] = _manifest(package, measured, target, command, list(files))
    paths = write_files(files, Path(output), force)
    return Emitted(name, target, tuple(paths), tuple(package.parameters), max(measured.errors))


def _default_name(spec: Spec) -> str:
    words = f"{spec.policy.removesuffix('.toml')} {spec.text if spec.kind == 'law' else 'kernel'}"
    return re.sub("[^a-z0-9]+", "_", words.lower()).lstrip("0123456789_")


def _checked_name(name: str, target: str) -> str:
    if not isinstance(name, str) or not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) or len(name) > _LONGEST_NAME:
        raise InputError(
            f"the name {str(name)[:40]!r} must start with a letter and hold only letters, digits and _, "
            f"{_LONGEST_NAME} at most. It names files and functions."
        )
    if TARGETS[target].refuses(name):
        raise InputError(f"the name {name!r} is already taken in the target {target}. Try {name}_kernel.")
    return name


def _command(spec: Spec, target: str, name: str) -> str:
    """It writes into the current folder, so that it holds no path of this machine."""
    fixed = dict(spec.fixed)
    words = ["wearout", "emit", f"./{spec.policy}" if spec.policy_text and "." not in spec.policy else spec.policy]
    words += [f"--{spec.kind.replace('_', '-')}", spec.text, *(f"{key}={text}" for key, text in fixed.items())]
    words += [one for one in spec.optional if one not in fixed]
    words += [word for relation in spec.assume for word in ("--assume", relation)]
    return shlex.join(" ".join(word.split()) for word in (*words, "--target", target, "--name", name, "-o", "."))


def _provenance(package: Package, measured: Measured, command: str) -> list[str]:
    errors = ", ".join(f"{output} {error:.1e}" for output, error in zip(package.outputs, measured.errors, strict=True))
    count = len(measured.cases)
    return [
        f"Measured error: {errors} (the largest relative error against mpmath at {DIGITS} digits, on the self-test's "
        f"{count} case{'s' * (count != 1)}, running these routines in {measured.backend}).",
        f"Made by wearout {version('wearout')}, and free to use anywhere. To make it again:",
        f"    {command}",
    ]


def _manifest(package: Package, measured: Measured, target: str, command: str, files: list[str]) -> str:
    program = package.program
    manifest = {
        "name": package.name,
        "target": target,
        "entry": package.name if target == "c" else package.entry,
        "parameters": package.parameters,
        "domains": {one.name: one.domain for one in program.arguments},
        "constraints": program.constraints,
        "outputs": package.outputs,
        "statuses": (REGIMES if package.solves else {0: "ok"})
        | {code: word for code, (word, _) in package.failures.items()},
        "model": program.header,
        "measured_error": dict(zip(package.outputs, measured.errors, strict=True)),
        "command": command,
        "files": files,
        "stamp": STAMP,
    }
    return json.dumps(manifest, indent=2) + "\n"
