"""Finds a C compiler, and compiles and loads a kernel, through the cache."""

import ctypes
import importlib.util
import os
import platform
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache as remembered
from pathlib import Path

from wearout.codegen.runtime import cache
from wearout.derivations.errors import InputError

_SUFFIX = ".dll" if sys.platform == "win32" else ".so"
# None of these changes what infinities and NaN do.
_FLAGS = ("-std=c99", "-O2", "-shared", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off", "-fopenmp-simd")
_SECONDS_TO_COMPILE = 300


class NoCompiler(InputError):
    """The C back end cannot be had here."""


def compilers() -> Iterator[list[str]]:
    """The commands to try. CC, where it is set, is the only one."""
    chosen = os.environ.get("CC", "").strip()
    if chosen:
        with suppress(ValueError):
            program, *options = [chosen] if shutil.which(chosen) else shlex.split(chosen)
            if path := shutil.which(program):
                yield [path, *options]
        return
    yield from ([path] for name in ("cc", "gcc", "clang") if (path := shutil.which(name)))
    if importlib.util.find_spec("ziglang"):
        yield [sys.executable, "-m", "ziglang", "cc"]


@remembered
def processor_features() -> str | None:
    """What `-march=native` may rely on, or None where that cannot be told and code must be portable."""
    with suppress(OSError), open("/proc/cpuinfo", encoding="utf-8", errors="replace") as description:
        for line in description:
            if line.startswith(("flags", "Features")):
                return " ".join(sorted(line.partition(":")[2].split()))
    return None


def _flag_choices() -> Iterator[tuple[str, ...]]:
    flags = _FLAGS if sys.platform == "win32" else (*_FLAGS, "-fPIC")
    if processor_features():
        yield (*flags, "-march=native" if platform.machine() in ("x86_64", "i686") else "-mcpu=native")
    yield flags


def _cache_name(source: str, command: list[str]) -> str:
    program = os.stat(command[0])
    machine = (sys.platform, platform.machine(), processor_features() or "")
    return cache.digest(source, *command, *_FLAGS, str((program.st_size, program.st_mtime_ns)), *machine) + _SUFFIX


def load_library(source: str) -> ctypes.CDLL:
    """The compiled source. It is built on first use, in a scratch folder, and then kept in the cache."""
    trouble = "no C compiler was found" + (f" at CC={os.environ['CC']}" if os.environ.get("CC") else "")
    for command in compilers():
        name = _cache_name(source, command)
        try:
            # Loading a truncated library would crash the process, so its checksum comes first.
            return _load(name, cache.load_bytes(name) or _compile(source, command))
        except OSError as error:
            trouble = f"{command[0]} could not build the kernel ({error})"
    raise NoCompiler(f"{trouble}: install gcc or clang or wearout's `ziglang` extra, or use the numpy back end")


def _load(name: str, binary: bytes) -> ctypes.CDLL:
    directory = cache.cache_directory()
    if directory and (cache.load_bytes(name) is not None or cache.store_bytes(name, binary)):
        with suppress(OSError):
            return ctypes.CDLL(str(directory / name))
    with tempfile.TemporaryDirectory(prefix="wearout-", ignore_cleanup_errors=True) as scratch:
        Path(scratch, name).write_bytes(binary)
        return ctypes.CDLL(str(Path(scratch, name)))


def _compile(source: str, command: list[str]) -> bytes:
    import subprocess

    with tempfile.TemporaryDirectory(prefix="wearout-", ignore_cleanup_errors=True) as scratch:
        code, library = Path(scratch, "kernel.c"), Path(scratch, "kernel" + _SUFFIX)
        code.write_text(source, encoding="utf-8")
        for flags in _flag_choices():
            arguments = [*command, *flags, str(code), "-o", str(library), "-lm"]
            try:
                done = subprocess.run(
                    arguments, capture_output=True, stdin=subprocess.DEVNULL, timeout=_SECONDS_TO_COMPILE
                )
            except subprocess.TimeoutExpired as error:
                raise OSError("it took too long") from error
            if done.returncode == 0:
                return library.read_bytes()
    messages = done.stderr.decode(errors="replace").splitlines()
    raise OSError(next((line for line in messages if "error" in line), f"exit status {done.returncode}"))
