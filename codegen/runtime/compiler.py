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

import numpy as np

from wearout.codegen.printers.support import lanes_header
from wearout.codegen.runtime import cache
from wearout.derivations.errors import InputError

_SUFFIX = ".dll" if sys.platform == "win32" else ".so"
# None of these changes what infinities and NaN do.
_FLAGS = ("-std=c99", "-O2", "-shared", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off")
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
        yield [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline"]


@remembered
def processor_features() -> tuple[str, ...]:
    """The instruction sets that NumPy found, which it checks against both the processor and the system."""
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    return (*extensions.get("baseline", ()), *extensions.get("found", ()))


def _flag_choices() -> list[tuple[str, ...]]:
    """The fastest flags first. Instruction sets are named one by one, so the cache's key says what a binary needs."""
    portable = _FLAGS if sys.platform == "win32" else (*_FLAGS, "-fPIC")
    features = set(processor_features())
    fast = [*portable, "-DWEAROUT_LANES"]
    if "X86_V3" in features or features >= {"AVX2", "FMA3"}:
        fast += ["-mavx2", "-mfma"]
        if features & {"X86_V4", "AVX512_SKX"}:
            fast += ["-mavx512f", "-mavx512dq", "-mavx512vl", "-mavx512bw"]
            # GCC 12 then copies structs with wide registers, as it does for most -mtune, and 12.2 gets that wrong:
            # {2.5, 2.5, 2.5, 0} becomes four times 2.5. Compilers that refuse these flags do not need them.
            return [(*fast, "-mmove-max=128", "-mstore-max=128"), tuple(fast), portable]
    return [tuple(fast), portable]


def _cache_name(source: str, command: list[str]) -> str:
    program = os.stat(command[0])
    compiler = (*command, *_flag_choices()[0], str((program.st_size, program.st_mtime_ns)))
    return (
        cache.digest(source, lanes_header(), *compiler, sys.platform, platform.machine(), *processor_features())
        + _SUFFIX
    )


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
        Path(scratch, "lanes.h").write_text(lanes_header(), encoding="utf-8")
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
