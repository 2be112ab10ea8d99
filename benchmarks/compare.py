"""Speed and worst error of wearout beside SciPy and other packages, as a Markdown table.

    pip install . relife repyability reliability
    python benchmarks/compare.py [WORD]

WORD keeps the models whose title holds it. A package that is not installed is left out.
"""

import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec

import compare_exact as exact
import compare_rivals as rivals
import numpy as np
from machine import describe_machine

import wearout

FLEET = 200_000
CHECKED = 32
"""How many assets are compared with mpmath."""
BATCH_SECONDS = 0.25
PACKAGES = {"scipy": "SciPy", "relife": "ReLife", "repyability": "RePyability", "reliability": "reliability"}


@dataclass(frozen=True)
class Model:
    title: str
    policy: str
    law: dict[str, str]
    objective: Callable
    """In mpmath. Its name also finds the rivals, as `<package>_<name>`."""
    ranges: dict[str, tuple[float, float]]

    def fleet(self):
        random = np.random.default_rng(0)
        return {name: random.uniform(low, high, FLEET) for name, (low, high) in self.ranges.items()}

    def solvers(self):
        for backend, label in (("c", "wearout, C"), ("numpy", "wearout, NumPy")):
            yield label, partial(self.solve, backend)
        for package, label in PACKAGES.items():
            if find_spec(package) and (rival := getattr(rivals, f"{package}_{self.objective.__name__}", None)):
                yield label, rival

    def solve(self, backend, **assets):
        if all(column.size == 1 for column in assets.values()):
            assets = {name: column.item() for name, column in assets.items()}
        return wearout.solve(self.policy, **self.law, **assets, backend=backend, threads=1).optimum


WEIBULL = {"law": "weibull"}
COSTS = {"cp": (1, 1), "cf": (5, 100)}
WEARING = {"shape": (1.5, 6), "scale": (100, 10_000)}
MODELS = [
    Model("Weibull `age`", "age", WEIBULL, exact.weibull_age, WEARING | COSTS),
    Model("gamma `age`", "age", {"law": "gamma"}, exact.gamma_age, WEARING | {"shape": (2, 6)} | COSTS),
    Model(
        "lognormal `age`", "age", {"law": "lognormal"}, exact.lognormal_age, {"mu": (2, 8), "sigma": (0.2, 0.6)} | COSTS
    ),
    Model(
        "Weibull `earning-rate`",
        "earning-rate",
        WEIBULL,
        exact.earning_rate,
        WEARING | {"c0": (5, 15), "c1": (-2, -1), "c2": (-100, -20), "repair_time": (1, 10)},
    ),
    Model(
        "Weibull `repair-limit`",
        "repair-limit",
        WEIBULL,
        exact.repair_limit,
        {"shape": (0.4, 0.7), "scale": (3, 8), "c0": (8, 12), "c2": (-6, -4), "c3": (-150, -80), "uptime": (80, 200)},
    ),
    Model("Weibull `block`", "block", WEIBULL, exact.block, WEARING | {"shape": (2, 5)} | COSTS),
    Model(
        "bathtub `age`",
        "age",
        {"cumulative_hazard": "(t/a)^b + (t/c)^d"},
        exact.bathtub_age,
        {"a": (2000, 5000), "b": (0.4, 0.8), "c": (200, 400), "d": (3, 6)} | COSTS,
    ),
]


def timed(solver, fleet, start, stop):
    assets = {name: column[start:stop] for name, column in fleet.items()}
    began = time.perf_counter()
    optima = solver(**assets)
    return time.perf_counter() - began, optima


def one_call(solver, fleet):
    """The median time for a single asset, after a call that may derive and compile."""
    timed(solver, fleet, 0, 1)
    times = []
    while len(times) < 3 or (sum(times) < BATCH_SECONDS / 2 and len(times) < 200):
        times.append(timed(solver, fleet, len(times), len(times) + 1)[0])
    return np.median(times)


def batch(solver, fleet):
    """The best time per optimum as the batch grows, and the optima of the largest."""
    size, best = CHECKED, np.inf
    if timed(solver, fleet, 0, 1)[0] < 0.001:
        # The first batch may compile.
        timed(solver, fleet, 0, 4 * CHECKED)
    while True:
        seconds, optima = timed(solver, fleet, 0, size)
        best = min(best, seconds / size)
        if seconds > BATCH_SECONDS or size == FLEET:
            again = [timed(solver, fleet, 0, size)[0] / size for _ in range(min(int(2 / seconds), 10))]
            return min([best, *again]), np.ravel(optima)
        size = min(4 * size, FLEET)


def duration(seconds):
    rounded = float(f"{seconds:.2g}")
    unit, name = next(pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")) if rounded >= pair[0])
    return f"{rounded / unit:g} {name}"


def rows(model):
    fleet = model.fleet()
    assets = [{name: column[i] for name, column in fleet.items()} for i in range(CHECKED)]
    guesses = timed(dict(model.solvers())["SciPy"], fleet, 0, CHECKED)[1]
    truth = [exact.exact_optimum(model.objective, *pair) for pair in zip(assets, guesses, strict=True)]
    for number, (label, solver) in enumerate(model.solvers()):
        single = one_call(solver, fleet)
        each, optima = batch(solver, fleet)
        errors = np.array([float(abs(found / right - 1)) for found, right in zip(optima[:CHECKED], truth, strict=True)])
        close = errors < 0.1
        worst = f"{errors[close].max():.0e}" if close.any() else ""
        missed = "" if close.all() else f" ({np.sum(~close)} of {CHECKED} missed by over 10%)"
        yield model.title if number == 0 else "", label, duration(each), duration(single), worst + missed


def main(word=""):
    warnings.simplefilter("ignore")
    print(describe_machine(*(package for package in PACKAGES if find_spec(package))))
    print("\n| Model | Solver | Per optimum, in a batch | One call | Worst error |\n|---|---|--:|--:|--:|")
    for model in MODELS:
        if word in model.title:
            for row in rows(model):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:2])
