"""`wearout.simulate`."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from wearout.derivations.errors import InputError, UndeterminedError
from wearout.derivations.policies import POLICIES
from wearout.derivations.spec import LAW_FORMULAS, Spec
from wearout.kernels import run
from wearout.request import DISTRIBUTION, as_floats, make_spec
from wearout.simulation.estimates import EVENT_BUDGET, estimate_ratio
from wearout.simulation.policies import CYCLES, ENDLESS_WITHOUT_ACTION, Machine

_USUAL_CYCLES = 1_000_000
_FEW_FAILURES = 100
_DOMINANT_SHARE = 0.1
_ROUNDING = 1e-10
_SLOW_IN_NUMPY = ("block", "downtime-calendar", "economic-life")
"""For one asset under any other policy, compiling costs more than it saves."""


@dataclass(frozen=True)
class Simulation:
    """What a simulation found, beside what the formula says."""

    policy: str
    at: float
    estimate: float
    interval: tuple[float, float]
    confidence: float
    value: float
    """The formula's."""
    agrees: bool
    """Whether the interval holds the formula's value."""
    cycles: int
    seed: int
    caution: str | None
    """Why the interval may be too narrow, if it may."""

    def __str__(self) -> str:
        policy = POLICIES[self.policy]
        low, high = self.interval
        setting = f"at {policy.optimum_name} {self.at:.6g}" if self.at < math.inf else "with no planned action"
        lines = [
            f"Policy {self.policy}, {setting}: {policy.value_name} over {self.cycles:,} cycles (seed {self.seed})",
            f"  simulated  {self.estimate:.6g}  ({100 * self.confidence:g}% interval {low:.6g} to {high:.6g})",
            f"  formula    {self.value:.6g}  ({'inside' if self.agrees else 'outside'} the interval)",
        ]
        return "\n".join([*lines, f"Caution: {self.caution}"] if self.caution else lines)


def simulate(
    policy: str,
    /,
    *,
    at: float | str | None = None,
    seed: int = 0,
    cycles: int | None = None,
    confidence: float = 0.99,
    repair_spread: float = 0.0,
    **arguments: Any,
) -> Simulation:
    """Run a built-in policy event by event, with the planned action at `at`, or else at the optimum.

    The law and the parameters are given as for `solve`, as single numbers. Without `cycles`, a million are run, or
    fewer if they hold many events. `repair_spread` is the standard deviation of repair times over their mean.
    """
    spec, values = make_spec(policy, arguments)
    if spec.policy_text:
        raise InputError("a policy file gives a formula but no events to simulate. Use a built-in policy.")
    distribution = values.get(DISTRIBUTION)
    numbers = {name: _single(name, value) for name, value in values.items() if name != DISTRIBUTION}
    confidence, repair_spread = _single("confidence", confidence), _single("repair_spread", repair_spread)
    _check_settings(seed, cycles, confidence, repair_spread)
    if repair_spread and (spec.policy == "downtime-calendar" or (spec.policy == "age" and numbers.get("discount"))):
        raise InputError("this formula is for repairs of a fixed length. Leave out the repair spread.")
    at, value = _formula_value(spec, values, None if at is None else _single("at", at))
    if at == math.inf and spec.policy in ENDLESS_WITHOUT_ACTION:
        raise UndeterminedError("if the planned action is never taken, a cycle never ends. Give a finite --at.")

    machine = Machine(spec, numbers, distribution, at, repair_spread, np.random.default_rng(seed))
    with np.errstate(all="ignore"):
        found = estimate_ratio(
            lambda count: CYCLES[spec.policy](machine, count),
            cycles or _USUAL_CYCLES,
            EVENT_BUDGET if cycles is None else math.inf,
            confidence,
        )
    caution = None
    if POLICIES[spec.policy].formula and machine.failures < _FEW_FAILURES and machine.lifetimes.can_fail:
        caution = f"only {machine.failures} failures were seen, too few for a sound interval. Run more cycles."
    elif found.largest_share > _DOMINANT_SHARE:
        caution = f"one cycle makes {found.largest_share:.0%} of the variance, so the interval may be too narrow."
    margin = found.margin + _ROUNDING * abs(found.ratio)
    interval = (found.ratio - margin, found.ratio + margin)
    agrees = interval[0] <= value <= interval[1]
    return Simulation(
        spec.policy, at, found.ratio, interval, confidence, value, agrees, found.cycles, int(seed), caution
    )


def _single(name: str, value: Any) -> float:
    number = as_floats(name, value)
    if np.ndim(number):
        raise InputError(f"{name} must be a single number here, not an array.")
    return float(number)


def _check_settings(seed: int, cycles: int | None, confidence: float, repair_spread: float) -> None:
    for name, count, least in (("seed", seed, 0), ("cycles", 2 if cycles is None else cycles, 2)):
        if not isinstance(count, int | np.integer) or count < least:
            raise InputError(f"{name} must be a whole number from {least} up, not {count!r}.")
    if not 0 < confidence < 1:
        raise InputError(f"confidence must lie between 0 and 1, such as 0.99, not {confidence:g}.")
    if not 0 <= repair_spread <= 100:
        raise InputError(f"the repair spread must lie between 0 and 100, not {repair_spread:g}.")


def _formula_value(spec: Spec, values: Mapping[str, Any], at: float | None) -> tuple[float, float]:
    """Where to simulate, and the objective there. Solving also finds the faults of a user's law."""
    backend = "auto" if spec.policy in _SLOW_IN_NUMPY else "numpy"
    if at is not None and at != math.inf:
        if spec.kind in LAW_FORMULAS:
            with suppress(UndeterminedError):
                run(spec, "solve", values, backend)
        return at, float(run(spec, "point", {**values, "at": at}, backend)["value"])
    best = run(spec, "solve", values, backend)
    if at is not None:
        return at, float(best["baseline"])
    if not math.isfinite(best["value"]):
        raise UndeterminedError("the objective is unbounded, so there is no optimum to simulate. Give --at.")
    return float(best["optimum"]), float(best["value"])
