"""A printed kernel with what its caller needs to know. Making one needs SymPy, and using one does not."""

import json
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from wearout.codegen.program import Argument
from wearout.codegen.runtime.cache import digest, load_text, store_text
from wearout.derivations import spec as spec_module
from wearout.derivations.spec import Spec

_GENERATION_SECONDS = 120


@dataclass(frozen=True)
class Description:
    """A policy in words."""

    title: str
    source: str
    maximize: bool
    value_name: str
    optimum_name: str


@dataclass(frozen=True)
class Facts:
    arguments: tuple[Argument, ...]
    constraints: tuple[str, ...]
    description: Description

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Facts":
        arguments = tuple(Argument(**argument) for argument in data["arguments"])
        return cls(arguments, tuple(data["constraints"]), Description(**data["description"]))


@dataclass(frozen=True)
class Built:
    facts: Facts
    numpy_source: str
    c_source: str


def build(spec: Spec, task: str) -> Built:
    """Derive, check and print."""
    from wearout.codegen.lowering import program_for
    from wearout.codegen.printers import backend_sources
    from wearout.derivations.problem import build_problem

    program, policy = program_for(spec, task), build_problem(spec).policy
    description = Description(policy.title, policy.source, policy.maximize, policy.value_name, policy.optimum_name)
    return Built(Facts(program.arguments, program.constraints, description), *backend_sources(program))


def build_cached(spec: Spec, task: str) -> Built:
    """From the user's cache if this very generator has built it before."""
    name = f"{digest(_generator_digest(), repr(spec), task)}.json"
    stored = load_text(name)
    if stored is not None:
        data = json.loads(stored)
        return Built(Facts.from_json(data["facts"]), data["numpy_source"], data["c_source"])
    from wearout.derivations.timebox import within

    built: Built = within(_GENERATION_SECONDS, build, spec, task)
    store_text(name, json.dumps(asdict(built)))
    return built


@cache
def _generator_digest() -> str:
    folders = (Path(__file__).parent, Path(spec_module.__file__).parent)
    files = (
        path for folder in folders for path in sorted(folder.rglob("*")) if path.suffix in (".py", ".c", ".h", ".txt")
    )
    return digest(*(path.read_text(encoding="utf-8") for path in files))
