"""The sources' own approximations: the notes' recurrence, and Braglia's fitted formulas and bounds."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from wearout.derivations.errors import InputError, UndeterminedError
from wearout.evaluation.counts import Counts
from wearout.evaluation.result import Evaluation
from wearout.kernels import run
from wearout.request import as_floats

MOST_STEPS = 50_000
_MOST_TERMS = 5_000_000
_GRID = 1000


def _per_asset(counts: Counts, roles: tuple[str, ...], compute: Callable[[Counts], Any]) -> Any:
    results = np.empty(0)
    for index, (mask, asset) in enumerate(counts.assets(*roles)):
        results = results if index else np.empty(np.shape(mask))
        results[mask] = compute(asset)
    return results


def stepped_renewal(counts: Counts) -> Any:
    """M by the notes' recurrence, which allows one failure a step and puts it at the step's end."""
    step = as_floats("step", counts.step)
    if np.ndim(step) or not 0 < step < np.inf:
        raise InputError("step must be one positive number.")
    steps = np.asarray(counts["t"]) / step
    if np.any(steps > MOST_STEPS):
        raise InputError(f"the recurrence takes at most {MOST_STEPS} steps. Lengthen step, or leave it out.")
    if np.any(np.abs(steps - np.rint(steps)) > 1e-9 * steps):
        raise InputError(f"t must be a whole number of steps of {step:g}.")

    def recurrence(asset: Counts) -> Any:
        wanted = np.rint(asset["t"] / step).astype(int)
        ends = step * np.arange(wanted.max() + 1)
        # While the first repair lasts, one breakdown is the same as any.
        cdf = asset.other("breakdowns", t=ends, k=1, tau=ends[-1])
        chances, totals = np.diff(cdf)[::-1].copy(), cdf.copy()
        for n in range(1, len(ends)):
            totals[n] += totals[:n] @ chances[-n:]
        return totals[wanted]

    return _per_asset(counts, (), recurrence)


def fitted_last_repair(k: Any, time: Any, tau: Any, alpha: Any, beta: Any) -> Any:
    """Braglia's (18) to (20): the mean time spent in the last of k repairs, for the hazard alpha + 2 beta t."""
    from scipy.special import lambertw

    service = np.maximum(time - (k - 1) * tau, 0)
    with np.errstate(all="ignore"):
        # (18) joins its line to its curve where they meet, which they do only for k <= 2.
        meeting = np.where(k <= 2, -k * tau / (2 * lambertw(-k / (2 * (k + 1))).real), 0)
        constant = np.where(service < meeting, service / (k + 1), tau * np.exp(-k * tau / (2 * service)))
        fading = np.exp(-(2 * time - (4 * k - 1) * tau) / (10 * tau))
        correction = 1 + 2 * k / 9 * (beta - 0.3) * np.exp(-time / 15)
        curve = correction * tau / 2 * np.exp(2 / 3 - (2 * k + 1) * tau / (3 * service) * fading)
        rising = np.where(time < (2 * k - 0.5) * tau, service / (2 * k + 1), curve)
        weighted = (alpha * constant + beta * time * rising) / (alpha + beta * time)
    return np.where((service > 0) & (tau > 0), weighted, 0.0)


def _last_repair(counts: Counts, approximation: str, k: Any, time: Any) -> Any:
    if approximation != "fitted":
        return counts["tau"] * (approximation == "upper")
    if (counts.spec.kind, counts.spec.text) != ("law", "linear"):
        raise InputError("Braglia fitted his formulas to a linear hazard. Give --law linear, or take upper or lower.")
    return fitted_last_repair(k, time, counts["tau"], counts["alpha"], counts["beta"])


def _mean_downtime(asset: Counts, approximation: str, times: Any) -> Any:
    """Braglia's (11), for one law and one tau."""
    tau = asset["tau"]
    mean = asset.other("mean-breakdowns", t=times, tau=tau)
    if approximation == "upper":
        return tau * mean
    any_at_all = asset.other("breakdowns", t=times, k=1, tau=times)
    completed = tau * np.maximum(mean - any_at_all, 0)
    if approximation == "lower":
        return completed
    reach = int(9 * np.sqrt(mean.max()) + 20)
    if reach * times.size > _MOST_TERMS:
        raise UndeterminedError("the fitted formulas would need too many terms here. Take upper or lower.")
    k = np.maximum(np.floor(mean) - reach, 1) + np.arange(min(2 * reach, mean.max() + reach))[:, None]
    return completed + np.sum(
        asset.other("breakdowns", t=times, k=k, tau=tau) * _last_repair(asset, "fitted", k, times), 0
    )


def downtime(counts: Counts, approximation: str) -> Any:
    """The mean downtime, or that given k breakdowns, with the last repair fitted, taken whole or left out."""
    if counts.task == "mean-downtime":
        return _per_asset(counts, ("tau",), lambda asset: _mean_downtime(asset, approximation, asset["t"]))
    k = counts["k"]
    return np.where(k > 0, (k - 1) * counts["tau"] + _last_repair(counts, approximation, k, counts["t"]), 0.0)


def calendar_optimum(counts: Counts, approximation: str | None) -> Evaluation:
    """The time between overhauls that is best if the approximation is believed, and what believing it costs."""
    spec, values = replace(counts.spec, policy="downtime-calendar"), counts.law | counts.own
    best = run(spec, "solve", values, counts.backend, counts.threads)
    if approximation is None:
        return Evaluation(best["optimum"] if best["optimum"].ndim else float(best["optimum"]))
    if not np.isfinite(best["optimum"]).all():
        raise UndeterminedError("it is best never to overhaul, so there is no optimum to approximate.")
    guided = copy(counts)
    guided.own = counts.own | {"t": best["optimum"]}
    found = _per_asset(guided, ("theta", "tau"), lambda asset: _least_share(asset, approximation, asset["t"][0]))
    share = run(spec, "point", values | {"at": found}, counts.backend, counts.threads)["value"]
    return Evaluation.beside(found, best["optimum"], np.maximum(share / best["value"] - 1, 0))


def _least_share(asset: Counts, approximation: str, exact: float) -> float:
    """The least of the local minima up to four times the exact optimum. Near that, every repair's is seen."""
    theta, tau = asset["theta"], asset["tau"]

    def share(times: Any) -> Any:
        return (theta + _mean_downtime(asset, approximation, times)) / (times + theta)

    end = 4 * (exact + tau)
    near = np.linspace(max(exact - 50 * tau, 0), min(exact + 50 * tau, end), _GRID)
    grid = np.unique(np.concatenate([np.linspace(0, end, _GRID), near]))
    shares = share(grid)
    if shares.argmin() == len(grid) - 1:
        raise UndeterminedError(f"the {approximation} approximation has no optimum near the exact one.")
    dips = 1 + np.flatnonzero((shares[1:-1] <= shares[:-2]) & (shares[1:-1] <= shares[2:]))
    dips = dips[np.argsort(shares[dips])[:5]]
    # The fitted formulas jump and bend, so the brackets are narrowed by sampling alone.
    low, high = grid[dips - 1], grid[dips + 1]
    for _ in range(8):
        times = np.linspace(low, high, 17)
        shares = share(times.ravel()).reshape(times.shape)
        middle = times[shares.argmin(axis=0), np.arange(len(dips))]
        low, high = np.maximum(middle - (high - low) / 16, 0), middle + (high - low) / 16
    return float(times.flat[shares.argmin()])
