"""An optimum that a kernel found in double precision, to any number of digits."""

from collections.abc import Mapping
from typing import NamedTuple

import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import Downtime, M, m, r, t
from wearout.derivations.calculus import stationarity
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.precise.ends import value_at_infinity, value_at_zero
from wearout.derivations.precise.lawfulness import end_of_life
from wearout.derivations.precise.model import Model
from wearout.derivations.precise.roots import crossing
from wearout.derivations.precise.running import NoValue, Real, RealFunction, RunningIntegral
from wearout.derivations.problem import Problem

_GUARDS = (10, 24, 60, 160, 400)
"""Extra digits to work with, tried in turn until two answers agree."""
_AT_KINK = 1e-9
_REACHES = (1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3, 0.1)
"""How far from the kernel's optimum to look. Rounding the inputs to doubles can move an ill-conditioned root."""


class Polished(NamedTuple):
    optimum: Real
    value: Real
    baseline: Real
    """The limit at infinity: infinite where it is, and NaN where it could not be found."""
    gain: Real
    """By how much the value is better than the baseline, however little that is."""


def polish(problem: Problem, values: Mapping[str, sp.Expr], optimum: float, regime: str, digits: int) -> Polished:
    """Every number is right to `digits` digits: it came out the same at two working precisions."""
    exact = {one.symbol: values[one.name] for one in problem.parameters}
    previous, reason = None, "they did not settle"
    for guard in _GUARDS:
        with mp.workdps(max(digits, 15) * 8 // 7 + guard):
            try:
                current = _at_this_precision(Model(problem, exact), mp.mpf(optimum), regime)
            except NoValue as error:
                if str(error) == reason:
                    break
                reason = str(error)
                continue
            if previous:
                settled = [_settled(old, new, digits) for old, new in zip(previous, current, strict=True)]
                if None not in settled:
                    return Polished(*settled)
            previous = current
    raise UndeterminedError(f"could not establish {digits} digits ({reason or 'a division by zero'}). Ask for fewer.")


def _settled(old: Real, new: Real, digits: int) -> Real | None:
    if not (mp.isfinite(old) and mp.isfinite(new)):
        return new if str(old) == str(new) else None
    if abs(new - old) <= abs(new) / mp.mpf(10) ** (digits + 3):
        return new
    # What shrinks with the rounding error at every precision is zero.
    highest = mp.dps >= _GUARDS[-2] + digits
    return mp.zero if highest and abs(new) <= abs(old) * mp.mpf(10) ** -_GUARDS[2] else None


def _at_this_precision(model: Model, optimum: Real, regime: str) -> Polished:
    problem = model.problem
    try:
        baseline = value_at_infinity(model)
    except NoValue:
        if regime == "never":
            raise
        baseline = mp.nan
    if regime == "never":
        return Polished(mp.inf, baseline, baseline, mp.zero)
    level, sense = model.function(problem.level), -1 if problem.maximize else 1
    if regime == "zero":
        value = value_at_zero(model)
        return Polished(level(mp.zero), value, baseline, sense * (baseline - value))
    objective = model.function(problem.objective)
    time = optimal_time(model, optimum)
    value = _best_side(objective, time, sense) if time in model.kinks else objective(time)
    gain = sense * (baseline - value)
    if abs(gain) < abs(baseline) * 1e-12 and problem.law and not problem.objective.has(M, m, Downtime):
        gain = _gain_in_tail(model, time)
    return Polished(level(time), value, baseline, gain)


def optimal_time(model: Model, optimum: Real) -> Real:
    """The t of the interior optimum that a kernel reported, to the working precision."""
    problem = model.problem
    guess = optimum if problem.level == t else time_of_level(model.function(problem.level), optimum)
    return optimal_root(model.function(stationarity(problem.objective, problem.maximize).condition), guess, model.kinks)


def _gain_in_tail(model: Model, time: Real) -> Real:
    """Far out, value and baseline may share millions of digits. The integral of the slope between them loses none."""
    problem = model.problem
    if time >= end_of_life(model):
        return mp.zero
    hazard = model.function(r(t))(time)
    reach = time / max(1, time * hazard)
    finer = mp.prec + 2 * mp.mag(time / reach) + 32
    with mp.workprec(finer):
        condition, factor = map(Model(problem, model.exact).function, stationarity(problem.objective, problem.maximize))
        start = optimal_root(condition, time, model.kinks)

    def slope(beyond: Real) -> Real:
        with mp.workprec(finer):
            return factor(start + beyond) * condition(start + beyond)

    return RunningIntegral(slope, mp.zero, reach, [kink - start for kink in model.kinks])(mp.inf)


def time_of_level(level: RealFunction, wanted: Real) -> Real:
    low = high = mp.one
    while level(high) < wanted:
        low, high = high, 2 * high
    while level(low) >= wanted:
        low, high = low / 2, low
        if low < 1e-300:
            raise NoValue("the limit is too close to the starting cost")
    return crossing(lambda x: level(x) - wanted, low, high)


def optimal_root(condition: RealFunction, guess: Real, kinks: list[Real]) -> Real:
    """The minimum nearest to the guess: where the condition turns positive, smoothly or at a kink."""
    low, high, nudge = mp.zero, mp.inf, mp.ldexp(1, -mp.prec * 3 // 4)
    for kink in kinks:
        if kink < guess:
            low = kink * (1 + nudge)
        elif mp.isinf(high):
            high = kink * (1 - nudge)
    nearest = min(kinks, key=lambda kink: abs(kink - guess), default=mp.inf)
    if abs(nearest - guess) <= _AT_KINK * guess:
        for side in (-1, 1):
            inner, outer = (nearest * (1 + side * step) for step in (nudge, 2 * _AT_KINK))
            try:
                if side * condition(inner) < 0 < side * condition(outer):
                    return crossing(condition, *sorted((inner, outer)))
            except NoValue:
                continue  # The life ends at this kink.
        return nearest
    for reach in _REACHES:
        early, late = max(low, guess * (1 - reach)), min(high, guess * (1 + reach))
        if condition(early) < 0 < condition(late):
            return crossing(condition, early, late)
    raise NoValue("the condition does not change sign near the optimum")


def _best_side(objective: RealFunction, kink: Real, sense: int) -> Real:
    """The value at a kink, or its limit from one side where the objective jumps to something better."""
    candidates = []
    for side in (0, -1, 1):
        try:
            candidates.append(objective(kink * (1 + side * mp.ldexp(1, 8 - mp.prec))))
        except NoValue:
            continue
    return min(candidates, key=lambda value: sense * value, default=mp.nan)
