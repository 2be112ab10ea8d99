"""wearout.solve against the SciPy baseline on Weibull age replacement: batches, single calls, and growth.

    python benchmarks/baseline_race.py

Each time is the best of several, with the contestants taking turns, so that the ratios hold on a busy machine.
"""

import time
import tracemalloc
from functools import partial

import numpy as np
import scipy_baseline as baseline
from machine import describe_machine

import wearout

ROUNDS = 7


def solve(assets, backend="c", threads=1):
    return wearout.solve("age", law="weibull", **assets, backend=backend, threads=threads)


def best_times(jobs, rounds=ROUNDS):
    best = dict.fromkeys(jobs, np.inf)
    for _ in range(rounds):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def race_batches(size):
    assets = baseline.fleet(size)
    ways = {"C, one thread": ("c", 1), "C, two threads": ("c", 2), "NumPy": ("numpy", 1)}
    expected = baseline.solve(**assets)
    gaps = {name: np.max(abs(solve(assets, *way).optimum / expected - 1)) for name, way in ways.items()}
    jobs = {name: partial(solve, assets, *way) for name, way in ways.items()}
    times = best_times({"SciPy": partial(baseline.solve, **assets), **jobs})
    slow = times.pop("SciPy")
    print(f"| {size:,} assets | ns per optimum | Times the baseline | Largest relative difference |")
    print(f"|---|--:|--:|--:|\n| SciPy baseline | {slow / size * 1e9:.0f} | 1 | |")
    for name, seconds in times.items():
        print(f"| {name} | {seconds / size * 1e9:.1f} | {slow / seconds:.1f} | {gaps[name]:.0e} |")
    print(f"\nTwo threads are {times['C, one thread'] / times['C, two threads']:.2f} times as fast as one.\n")


def race_single_calls(size=2000):
    rows = list(zip(*(column.tolist() for column in baseline.fleet(size).values()), strict=True))
    times = best_times(
        {
            "wearout.solve": lambda: [
                wearout.solve("age", law="weibull", shape=shape, scale=scale, cp=cp, cf=cf).optimum
                for shape, scale, cp, cf in rows
            ],
            "brentq": lambda: [baseline.solve_one(*row) for row in rows],
        }
    )
    print("One call: " + ", ".join(f"{name} {seconds / size * 1e6:.1f} µs" for name, seconds in times.items()) + ".")


def measure_growth():
    for size in (1_000_000, 10_000_000):
        assets = baseline.fleet(size)
        seconds = best_times({"c": partial(solve, assets)}, rounds=3)["c"]
        tracemalloc.start()
        answer = solve(assets)
        kept, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        print(
            f"{answer.optimum.size:,} assets: {seconds / size * 1e9:.1f} ns each; "
            f"outputs {kept / 1e6:.0f} MB, and at most {(peak - kept) / 1e6:.1f} MB more on the way."
        )


if __name__ == "__main__":
    print(describe_machine("scipy") + "\n")
    race_batches(200_000)
    race_batches(1_000_000)
    race_single_calls()
    measure_growth()
