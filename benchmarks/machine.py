"""The line that says where a benchmark ran."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path


def describe_machine(*packages):
    facts = Path("/proc/cpuinfo")
    text = facts.read_text() if facts.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    vectors = next((f", {name}" for flag, name in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in text), "")
    versions = ", ".join(f"{package} {version(package)}" for package in ("numpy", *packages))
    return (
        f"{model[1] if model else platform.machine()}{vectors}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, {versions}."
    )
