"""One cycle of each built-in policy: what happens, what it earns or costs, and how long it takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from wearout.derivations.errors import InputError
from wearout.derivations.laws import Law
from wearout.derivations.problem import build_problem
from wearout.derivations.processes import W, read_process
from wearout.derivations.spec import Spec
from wearout.distributions import log_functions
from wearout.simulation import paths
from wearout.simulation.estimates import Cycles
from wearout.simulation.formulas import array_function, lifetimes_of, precise_function
from wearout.simulation.lifetimes import LONGEST_LIFE, Floats, Lifetimes, tabulate


@dataclass
class Machine:
    """A machine that is run under a policy, with the planned action at `at`."""

    spec: Spec
    values: Mapping[str, float]
    distribution: Any
    """The SciPy object of a law that is known only numerically, or else None."""
    at: float
    repair_spread: float
    """The standard deviation of a repair's duration, over its mean."""
    rng: np.random.Generator
    failures: int = 0
    """How many have been seen so far."""

    @cached_property
    def lifetimes(self) -> Lifetimes:
        ceiling = 2.0 * paths.MOST_EVENTS if self.spec.policy in ENDLESS_WITHOUT_ACTION else LONGEST_LIFE
        if self.law is not None:
            return lifetimes_of(self.law, self.values, self.at, ceiling)
        log_survival, _, *support = log_functions(self.distribution)
        return tabulate("cumulative_hazard", lambda age: -log_survival(age), self.at, ceiling, support)

    @cached_property
    def law(self) -> Law | None:
        return build_problem(self.spec).law

    @cached_property
    def cost_formula(self) -> sp.Expr:
        return read_process(self.spec.kind, self.spec.text, lambda name: sp.Symbol(name, real=True)).formula

    def option(self, name: str, default: float = 0.0) -> float:
        """An optional parameter of the policy. A law may use the same name for something else."""
        laws = self.law.parameters if self.law else ()
        return default if any(one.name == name for one in laws) else self.values.get(name, default)

    def run(self, count: int) -> tuple[Floats, Floats]:
        """The time to failure or to `at`, whichever comes first, and 1 where it was a failure."""
        lives = self.lifetimes.draw(count, self.rng)
        failed = lives <= self.at
        self.failures += int(failed.sum())
        return np.minimum(lives, self.at), failed.astype(float)

    def repairs(self, number: Floats, mean: float) -> Floats:
        """The total duration of so many repairs. Each is gamma distributed, and so is their sum."""
        variance = self.repair_spread**2
        return self.rng.gamma(number / variance, mean * variance) if variance > 1e-30 else number * mean

    def breakdowns(self, tau: float, count: int) -> tuple[Floats, Floats, int]:
        """Breakdowns and downtime under minimal repair, and the number of events."""
        number, downtime = paths.breakdowns(self.lifetimes, self.at, tau, count, self.rng)
        self.failures += int(number.sum())
        return number.astype(float), downtime, count + int(number.sum())

    @cached_property
    def passage_levels(self) -> tuple[float, float]:
        """How far W may fall and rise before the cost reaches `at`."""
        cost = precise_function(self.cost_formula, W, self.values)
        depth, height = (paths.first_crossing(cost, self.at, side) for side in (-1, 1))
        if not 1e-299 < height < np.inf:
            raise InputError(f"the cost starts at or above {self.at:g}, or never gets there: give another --at.")
        return depth, height


def _age(machine: Machine, count: int) -> Cycles:
    working, failed = machine.run(count)
    cost = np.where(failed, machine.values["cf"], machine.values["cp"])
    length = working + machine.repairs(failed, machine.option("tf")) + machine.repairs(1 - failed, machine.option("tp"))
    if rate := machine.option("discount"):
        # The present cost V of all cycles obeys V = E[present cost of one] + E[exp(-rate length)] V.
        return Cycles(cost * np.exp(-rate * working), -np.expm1(-rate * length) / rate, count)
    return Cycles(cost, length, count)


def _block(machine: Machine, count: int) -> Cycles:
    if machine.at == np.inf:
        return Cycles(np.full(count, machine.values["cf"]), machine.run(count)[0], count)
    number = paths.renewals(machine.lifetimes, machine.at, count, machine.rng)
    machine.failures += int(number.sum())
    cost = machine.values["cp"] + machine.values["cf"] * number
    return Cycles(cost, np.full(count, machine.at), count + int(number.sum()))


def _minimal_repair(machine: Machine, count: int) -> Cycles:
    number, _, events = machine.breakdowns(0.0, count)
    return Cycles(machine.values["cp"] + machine.values["cm"] * number, np.full(count, machine.at), events)


def _availability(machine: Machine, count: int) -> Cycles:
    working, failed = machine.run(count)
    down = machine.repairs(failed, machine.values["tf"]) + machine.repairs(1 - failed, machine.values["tp"])
    return Cycles(working, working + down, count)


def _earning_rate(machine: Machine, count: int) -> Cycles:
    given = machine.values
    working, failed = machine.run(count)
    repair = machine.repairs(failed, given["repair_time"])
    maintenance = machine.repairs(1 - failed, machine.option("pm_time", given["repair_time"]))
    earned = given["c0"] * working + given["c1"] * maintenance + given["c2"] * repair
    return Cycles(earned, working + maintenance + repair, count)


def _repair_limit(machine: Machine, count: int, estimated: bool = False) -> Cycles:
    given = machine.values
    working = machine.rng.exponential(given["uptime"], count)
    repair, finished = machine.run(count)
    repair = repair * finished if estimated else repair
    return Cycles(given["c0"] * working + given["c2"] * repair + given["c3"] * (1 - finished), working + repair, count)


def _downtime(machine: Machine, count: int) -> Cycles:
    number, _, events = machine.breakdowns(0.0, count)
    lost = machine.values["theta"] + machine.repairs(number, machine.values["tau"])
    return Cycles(lost, lost + machine.at, events)


def _downtime_calendar(machine: Machine, count: int) -> Cycles:
    _, downtime, events = machine.breakdowns(machine.values["tau"], count)
    return Cycles(machine.values["theta"] + downtime, np.full(count, machine.at + machine.values["theta"]), events)


def _cost_limit(machine: Machine, count: int) -> Cycles:
    given = machine.values
    lengths, steps = paths.passage_times(*machine.passage_levels, given["mu"], given["sigma"], count, machine.rng)
    return _process_cycles(machine, np.full(count, machine.at), lengths, steps)


def _economic_life(machine: Machine, count: int) -> Cycles:
    given = machine.values
    final = machine.rng.normal(given["mu"] * machine.at, given["sigma"] * np.sqrt(machine.at), count)
    cost = array_function(machine.cost_formula, W, given)(final)
    return _process_cycles(machine, cost, np.full(count, machine.at), count)


def _process_cycles(machine: Machine, cost: Floats, lengths: Floats, events: int) -> Cycles:
    """Beichelt's cost rate is the repair cost so far over the time so far."""
    repairs = cost * lengths if machine.spec.kind == "cost_rate" else cost
    return Cycles(repairs + machine.values["C"], lengths, events)


CYCLES: dict[str, Callable[[Machine, int], Cycles]] = {
    "age": _age,
    "block": _block,
    "minimal-repair": _minimal_repair,
    "availability": _availability,
    "earning-rate": _earning_rate,
    "repair-limit": _repair_limit,
    "repair-limit-estimated": lambda machine, count: _repair_limit(machine, count, estimated=True),
    "downtime": _downtime,
    "downtime-calendar": _downtime_calendar,
    "cost-limit": _cost_limit,
    "economic-life": _economic_life,
}
ENDLESS_WITHOUT_ACTION = ("minimal-repair", "downtime", "downtime-calendar", "cost-limit", "economic-life")
"""Policies under which only the planned action ends a cycle."""
