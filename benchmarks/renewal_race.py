"""1,000 values of a Weibull renewal function from wearout and from ReLife, with their times and worst errors.

    pip install . relife
    python benchmarks/renewal_race.py

Each time is the least processor time of five runs. The true values come from the power series of M, in mpmath.
"""

import time
import timeit
from functools import partial

import numpy as np
from machine import describe_machine
from mpmath import mp
from relife.lifetime_models import Weibull
from relife.stochastic_processes import RenewalProcess

import wearout

POINTS = 1000
CASES = [(0.5, 10.0), (1.5, 5.0), (2.0, 5.0), (3.5, 3.0)]
"""Shape and horizon, with a scale of 1."""


def true_values(shape, times, terms=400):
    """The series in powers of t^shape, whose coefficients follow from the Laplace transform."""
    with mp.workdps(120):
        gammas = [mp.gamma(k * mp.mpf(shape) + 1) for k in range(1, terms + 1)]
        ratios = [gamma / mp.factorial(k) for k, gamma in enumerate(gammas, 1)]
        sizes = []
        for k in range(terms):
            sizes.append(ratios[k] - mp.fdot(ratios[:k], sizes[::-1]))
        highest_first = [-size / gamma for size, gamma in zip(sizes, gammas, strict=True)][::-1]
        return np.array([float(mp.polyval([*highest_first, 0], -(mp.mpf(t) ** shape))) for t in times])


def by_wearout(backend, shape, horizon):
    times = np.linspace(0, horizon, POINTS)
    return wearout.evaluate("renewal", law="weibull", shape=shape, scale=1, t=times, backend=backend, threads=1).value


def by_relife(shape, horizon):
    return RenewalProcess(Weibull(shape, 1.0)).renewal_function(horizon, POINTS)[1].ravel()


def main():
    ways = {"wearout, C": partial(by_wearout, "c"), "wearout, NumPy": partial(by_wearout, "numpy"), "ReLife": by_relife}
    print(describe_machine("relife"), f"\n\n| Shape | Horizon | {' | '.join(ways)} |\n|--:|--:|" + "--:|" * len(ways))
    checked = slice(1, None, 2)
    for shape, horizon in CASES:
        jobs = {name: partial(way, shape, horizon) for name, way in ways.items()}
        truth = true_values(shape, np.linspace(0, horizon, POINTS)[checked])
        errors = {name: np.max(abs(job()[checked] / truth - 1)) for name, job in jobs.items()}
        times = {name: min(timeit.repeat(job, timer=time.process_time, number=1)) for name, job in jobs.items()}
        cells = [f"{1e3 * times[name]:.1f} ms, {errors[name]:.0e}" for name in ways]
        print(f"| {shape:g} | {horizon:g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
