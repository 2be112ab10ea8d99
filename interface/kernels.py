"""Find or build the kernel for a spec, and run it on broadcast values."""

import importlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from importlib.resources import files
from typing import Any

import numpy as np

from wearout.codegen.building import Facts, build_cached
from wearout.codegen.checked_in import INDEX, checked_in
from wearout.codegen.runtime import CKernel, NoCompiler, NumpyKernel
from wearout.codegen.runtime.batches import run_broadcast
from wearout.derivations.errors import InputError, UndeterminedError
from wearout.derivations.spec import PROCESS_FORMULAS, Spec
from wearout.derivations.spelling import unknown
from wearout.faults import check_names, failure
from wearout.request import DISTRIBUTION, as_floats, exact_values

BACKENDS = ("auto", "numpy", "c")


@dataclass(frozen=True)
class Loaded:
    facts: Facts
    kernel: CKernel | NumpyKernel


@lru_cache(maxsize=256)
def load_kernel(spec: Spec, task: str, backend: str = "auto") -> Loaded:
    if backend not in BACKENDS:
        raise InputError(unknown("backend", str(backend), BACKENDS))
    name = _checked_in_names().get((replace(spec, text="".join(spec.text.split())), task))
    if name is None:
        built = build_cached(spec, task)
        facts, c_source = built.facts, built.c_source
    else:
        folder = files("wearout.generated")
        facts = Facts.from_json(json.loads((folder / INDEX).read_text(encoding="utf-8"))[name])
        c_source = (folder / f"{name}.c").read_text(encoding="utf-8")
    if backend != "numpy":
        try:
            return Loaded(facts, CKernel(c_source))
        except NoCompiler:
            if backend == "c":
                raise
    source = built.numpy_source if name is None else importlib.import_module(f"wearout.generated.{name}")
    return Loaded(facts, NumpyKernel(source))


@cache
def _checked_in_names() -> dict[tuple[Spec, str], str]:
    return {(spec, task): name for name, spec, task in checked_in()}


def kernel_for(spec: Spec, task: str, values: Mapping[str, Any], backend: str) -> tuple[Loaded, dict[str, Any]]:
    """The kernel, and the values that it takes, in its order, as floats or arrays of them."""
    values = dict(values)
    if spec.kind == "numeric":
        from wearout.numeric_law import numeric_kernel

        if backend == "c":
            raise InputError('a distribution that is known only numerically needs backend="numpy".')
        built = build_cached(replace(spec, text=""), task)
        kernel, support = numeric_kernel(built.numpy_source, values.pop(DISTRIBUTION))
        loaded, values = Loaded(built.facts, kernel), values | support
    else:
        try:
            loaded = load_kernel(spec, task, backend)
        except UndeterminedError:
            # The shape of a cost such as a0*W^n may show only once n is a number.
            own = {name: value for name, value in values.items() if name in spec.text and not np.ndim(value)}
            if spec.kind not in PROCESS_FORMULAS or not own:
                raise
            loaded = load_kernel(replace(spec, fixed=exact_values(own)), task, backend)
            values = {name: value for name, value in values.items() if name not in own}
    check_names(spec, loaded.facts, values)
    return loaded, {one.name: as_floats(one.name, values[one.name]) for one in loaded.facts.arguments}


def run(
    spec: Spec,
    task: str,
    values: Mapping[str, Any],
    backend: str = "auto",
    threads: int | None = None,
    strict: bool = True,
) -> dict[str, Any]:
    """Each field of the kernel's result, in the values' broadcast shape. With `strict`, a negative status raises."""
    return run_loaded(spec, *kernel_for(spec, task, values, backend), threads, strict)


def run_loaded(
    spec: Spec, loaded: Loaded, floats: Mapping[str, Any], threads: int | None, strict: bool = True
) -> dict[str, Any]:
    shape = _common_shape(floats)
    results = run_broadcast(partial(loaded.kernel.run, threads=_thread_count(threads)), list(floats.values()), shape)
    status = results["status"]
    if strict and status.size and status.min() < 0:
        index = tuple(map(int, np.unravel_index(np.argmax(status < 0), shape)))
        time = results["optimum" if "optimum" in results else "value"][index]
        raise failure(spec, loaded.facts, floats, int(status[index]), float(time), index)
    return results


def _common_shape(floats: Mapping[str, Any]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*map(np.shape, floats.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in floats.items() if np.ndim(value))
        raise InputError(f"these shapes do not broadcast together: {shapes}.") from None


def _thread_count(threads: int | None) -> int:
    if threads is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not isinstance(threads, int | np.integer) or threads < 1:
        raise InputError(f"threads must be a whole number from 1 up, not {threads!r}.")
    return int(threads)
