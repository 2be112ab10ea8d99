"""Finds the compilers and interpreters that tests run."""

import os
import shutil
import subprocess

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
