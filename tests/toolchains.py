"""Finds the compilers and interpreters that tests run."""

import os
import shutil
import subprocess
import sys

import pytest


def missing(reason):
    """A user may lack a toolchain. CI may not."""
    (pytest.fail if os.environ.get("CI", "").lower() in ("true", "1") else pytest.skip)(reason)


def tool(name):
    return shutil.which(name) or missing(f"{name} is not installed")


def run(*command, cwd):
    """The command's output. It must succeed, and print no warning."""
    done = subprocess.run([*map(str, command)], cwd=cwd, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0 and not done.stderr, done.stdout[-2000:] + done.stderr[:4000]
    return done.stdout


STRICT_C = ("-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror")
SANITIZERS = ("-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all")


def run_self_test(target, name, folder, c_flags=SANITIZERS):
    """Builds an emitted kernel's self-test, with warnings as errors, and runs it."""
    if target == "numpy":
        return run(sys.executable, "-W", "error", f"{name}_test.py", cwd=folder)
    if target == "js":
        return run(tool("node"), f"{name}_test.mjs", cwd=folder)
    if target == "c":
        run(tool("gcc"), *STRICT_C, *c_flags, f"{name}.c", f"{name}_test.c", "-lm", "-o", "test", cwd=folder)
    else:
        run(tool("rustc"), "-D", "warnings", f"{name}_test.rs", "-o", "test", cwd=folder)
    return run(folder / "test", cwd=folder)
