"""Compiling, caching, threads and pickling."""

import importlib.util
import os
import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from kernel_samples import inputs, program
from toolchains import missing, run, tool

from wearout.codegen.printers import backend_sources
from wearout.codegen.runtime import CKernel, NoCompiler, NumpyKernel, cache, compiler
from wearout.codegen.runtime.batches import in_chunks

NUMPY_SOURCE, C_SOURCE = backend_sources(
    program("""
def lifted(x: float) -> float:
    for _ in range(40):
        x += 0.25 / (1.0 + x * x)
        if every_lane(x > 3.0):
            break
    return x

def kernel(a: float, b: float) -> Quantity:
    return Quantity(a * b if b < 0.0 else lifted(a), 0)
""")
)
LOAD = "import sys; from wearout.codegen.runtime import CKernel; print(CKernel(sys.argv[1]).run_one(2.0, -3.0)[0])"


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    if not any(compiler.compilers()):
        missing("no C compiler is installed")
    monkeypatch.setenv("WEAROUT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def load_in_processes(count):
    runs = [subprocess.Popen([sys.executable, "-c", LOAD, C_SOURCE], stdout=subprocess.PIPE) for _ in range(count)]
    return [float(one.communicate()[0]) for one in runs]


def test_runs_at_once_share_one_cached_library_and_mend_a_damaged_one(empty_cache, monkeypatch):
    assert load_in_processes(3) == [-6.0] * 3
    (library,) = empty_cache.iterdir()
    whole = library.read_bytes()
    library.write_bytes(whole[: len(whole) // 3])
    assert load_in_processes(1) == [-6.0]
    monkeypatch.setattr(compiler, "_compile", None)
    assert CKernel(C_SOURCE).run_one(2.0, -3.0) == (-6.0, 0)


def test_another_processor_gets_another_library(empty_cache, monkeypatch):
    CKernel(C_SOURCE)
    monkeypatch.setattr(compiler, "processor_features", lambda: ("SSE2",))
    assert not any(flag.startswith("-m") for flags in compiler._flag_choices() for flag in flags)
    assert CKernel(C_SOURCE).run([np.full(9, 2.0), np.full(9, -3.0)])["value"].tolist() == [-6.0] * 9
    assert len(list(empty_cache.iterdir())) == 2


def test_no_cache_is_needed(empty_cache):
    empty_cache.write_text("a file, where the folder should be")
    assert cache.cache_directory() is None
    assert not cache.store_text("entry", "text")
    assert cache.load_text("entry") is None
    assert CKernel(C_SOURCE).run_one(2.0, -3.0) == (-6.0, 0)


def test_damaged_text_is_a_miss(empty_cache):
    assert cache.store_text("entry", "β = 2")
    assert cache.load_text("entry") == "β = 2"
    (empty_cache / "entry").write_bytes((empty_cache / "entry").read_bytes().replace(b"= 2", b"= 3"))
    assert cache.load_text("entry") is None


@pytest.mark.parametrize("command", ["no-such-compiler", "false", "'unclosed"])
def test_a_missing_or_failing_compiler_is_reported(command, monkeypatch):
    monkeypatch.setenv("CC", command)
    with pytest.raises(NoCompiler, match="ziglang"):
        CKernel(C_SOURCE)


def test_ziglang_serves_where_the_system_has_no_compiler(tmp_path, monkeypatch):
    if not importlib.util.find_spec("ziglang"):
        missing("the ziglang extra is not installed")
    expected = CKernel(C_SOURCE).run(inputs(100))["value"]
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert [command[1:3] for command in compiler.compilers()] == [["-m", "ziglang"]]
    np.testing.assert_array_equal(CKernel(C_SOURCE).run(inputs(100))["value"], expected)


@pytest.mark.parametrize(("kind", "source"), [(NumpyKernel, NUMPY_SOURCE), (CKernel, C_SOURCE)], ids=["numpy", "c"])
def test_threads_and_pickles_change_no_bit_and_batches_are_not_copied(kind, source):
    kernel = kind(source)
    columns = [inputs(400_001)[0], np.broadcast_to(1.0, 400_001)]
    tracemalloc.start()
    alone = kernel.run(columns, 1)["value"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 9 * len(alone) + 2e6
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(kernel)).run(columns, 3)["value"], alone)


def test_overrides_replace_a_function_in_one_kernel_only():
    changed = pickle.loads(pickle.dumps(NumpyKernel(NUMPY_SOURCE, {"lifted": np.sqrt})))
    assert changed.run_one(16.0, 1.0) == (4.0, 0)
    assert NumpyKernel(NUMPY_SOURCE).run_one(16.0, 1.0)[0] > 16.0


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C on Windows")
def test_ctrl_c_stops_all_threads():
    started, before = [], threading.active_count()

    def work(start, stop):
        started.append(start)
        if start == 5:
            os.kill(os.getpid(), signal.SIGINT)
        threading.Event().wait(0.001)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        in_chunks(work, 100_000, 3, 1)
    signal.signal(signal.SIGINT, previous)
    assert len(started) < 10_000
    assert threading.active_count() == before


def test_no_flags_let_gcc_copy_structs_with_wide_registers(tmp_path, monkeypatch):
    if "x86_64" not in run(tool("gcc"), "-dumpmachine", cwd=tmp_path):
        pytest.skip("this compiler does not target x86-64")
    monkeypatch.setattr(compiler, "processor_features", lambda: ("X86_V3", "X86_V4"))
    (tmp_path / "copy.c").write_text("typedef struct { double x[8]; } S; void copy(S *to, S *from) { *to = *from; }")
    commands = (["gcc", *flags, "-S", "copy.c", "-o", "-"] for flags in compiler._flag_choices())
    tries = (subprocess.run(command, cwd=tmp_path, capture_output=True, text=True) for command in commands)
    code = next(done.stdout for done in tries if done.returncode == 0)
    assert "xmm" in code and "ymm" not in code and "zmm" not in code
