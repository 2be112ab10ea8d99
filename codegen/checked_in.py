"""The kernels in generated/: the papers' models and the common pairs."""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict

from wearout.codegen.building import build
from wearout.derivations.spec import Spec

_PAIRS = {
    "age": ("weibull", "gamma", "lognormal", "normal", "exponential"),
    "availability": ("weibull",),
    "block": ("weibull",),
    "minimal-repair": ("weibull",),
    "earning-rate": ("weibull", "gamma"),
    "repair-limit": ("weibull", "gamma"),
    "repair-limit-estimated": ("weibull",),
    "downtime": ("linear", "weibull"),
    "downtime-calendar": ("linear",),
}
_QUANTITIES = {"renewal": "weibull", "breakdowns": "linear", "mean-downtime": "linear"}
_BEICHELT = ("cost-limit", "economic-life")
# A plain solve of these also reports replacement rates, which come from the "point" task.
_WITH_RATES = ("age", "block")

INDEX = "index.json"
_PACKAGE = '"""Kernels written by `wearout generate`. Do not edit them. They need NumPy and SciPy alone."""\n'


def checked_in() -> Iterator[tuple[str, Spec, str]]:
    """The module name, spec and task of each."""
    for policy, laws in _PAIRS.items():
        for law in laws:
            name = re.sub(r"\W", "_", f"{policy}_{law}")
            yield name, Spec(policy, "law", law), "solve"
            if policy in _WITH_RATES:
                yield f"{name}_at", Spec(policy, "law", law), "point"
    for policy in _BEICHELT:
        yield f"{policy.replace('-', '_')}_exponential_rate", Spec(policy, "cost_rate", "z0*exp(W)"), "solve"
    for quantity, law in _QUANTITIES.items():
        yield f"{quantity.replace('-', '_')}_{law}", Spec("", "law", law), quantity


def generated_files() -> Iterator[tuple[str, str]]:
    """The name and content of every file of generated/."""
    index = {}
    for name, spec, task in checked_in():
        built = build(spec, task)
        index[name] = asdict(built.facts)
        yield f"{name}.py", built.numpy_source
        yield f"{name}.c", built.c_source
    yield INDEX, json.dumps(index, indent=1) + "\n"
    yield "__init__.py", _PACKAGE
