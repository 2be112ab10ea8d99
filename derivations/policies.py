"""The built-in policies. Each is its objective and nothing more: all else is derived from that."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from wearout.derivations.abstract import Downtime, F, H, I, M, R, f, t, u
from wearout.derivations.parameters import Parameter


@dataclass(frozen=True)
class Policy:
    name: str
    title: str
    source: str
    maximize: bool
    parameters: tuple[Parameter, ...]
    formula: Callable[..., sp.Expr] | None
    """The objective, from the parameters in use by name. None where it comes from a cost process."""
    value_name: str = "objective"
    optimum_name: str = "time"
    premises: Callable[..., tuple[sp.Basic, ...]] = lambda **parameters: ()
    """What the source assumes of the parameters. Solving does not rely on it."""

    def symbols(self, optional: tuple[str, ...] = ()) -> dict[str, sp.Symbol]:
        return {one.name: one.symbol for one in self.parameters if not one.optional or one.name in optional}

    def objective(self, optional: tuple[str, ...] = ()) -> sp.Expr:
        """In the abstract law's functions."""
        assert self.formula is not None
        return self.formula(**self.symbols(optional))


def _age(cp: sp.Expr, cf: sp.Expr, tp: sp.Expr = 0, tf: sp.Expr = 0, discount: sp.Expr | None = None) -> sp.Expr:
    if discount is None:
        return (cp * R(t) + cf * F(t)) / (I(t) + tp * R(t) + tf * F(t))

    def discounted(duration: sp.Expr) -> sp.Expr:
        return sp.Piecewise(((1 - sp.exp(-discount * duration)) / discount, discount > 0), (duration, True))

    # A replacement is paid for when it starts, and every moment of the cycle is weighted by its present worth.
    planned = sp.exp(-discount * t) * R(t)
    failed = sp.Integral(sp.exp(-discount * u) * f(u), (u, 0, t))
    working = sp.Integral(sp.exp(-discount * u) * R(u), (u, 0, t))
    return (cp * planned + cf * failed) / (working + discounted(tp) * planned + discounted(tf) * failed)


def _earning_rate(
    c0: sp.Expr, c1: sp.Expr, c2: sp.Expr, repair_time: sp.Expr, pm_time: sp.Expr | None = None
) -> sp.Expr:
    if pm_time is None:
        return (c0 * I(t) + c1 * repair_time * R(t) + c2 * repair_time * F(t)) / (I(t) + repair_time)
    planned, repair = pm_time * R(t), repair_time * F(t)
    return (c0 * I(t) + c1 * planned + c2 * repair) / (I(t) + planned + repair)


def _repair_limit(time_in_repair: sp.Expr) -> Callable[..., sp.Expr]:
    return lambda c0, c2, c3, uptime: (c0 * uptime + c2 * time_in_repair + c3 * R(t)) / (time_in_repair + uptime)


_CP = Parameter("cp", "cost of a planned replacement")
_CF = Parameter("cf", "cost of a replacement after failure")
_C0 = Parameter("c0", "earning rate while working", "real")
_C2 = Parameter("c2", "earning rate under repair, usually negative", "real")
_REPAIR_LIMIT = (
    _C0,
    _C2,
    Parameter("c3", "earning from a replacement, that is minus its cost", "negative"),
    Parameter("uptime", "mean time to failure"),
)
_DOWNTIMES = (Parameter("theta", "duration of an overhaul"), Parameter("tau", "duration of a minimal repair"))
_WIENER = (
    Parameter("C", "cost of a replacement"),
    Parameter("mu", "drift of W"),
    Parameter("sigma", "volatility of W", "nonnegative"),
)

_POLICIES = (
    Policy(
        "age",
        "Replace at failure or at age t",
        "lecture notes on block and age replacement",
        False,
        (
            _CP,
            _CF,
            Parameter("tp", "duration of a planned replacement", "nonnegative", optional=True),
            Parameter("tf", "duration of a replacement after failure", "nonnegative", optional=True),
            Parameter("discount", "continuous discount rate", "nonnegative", optional=True),
        ),
        _age,
        "cost rate",
        "age",
        lambda cp, cf, **others: (cf > cp,),
    ),
    Policy(
        "block",
        "Replace at failure and at every multiple of t",
        "lecture notes on block and age replacement",
        False,
        (_CP, _CF),
        lambda cp, cf: (cp + cf * M(t)) / t,
        "cost rate",
        "interval",
    ),
    Policy(
        "minimal-repair",
        "Repair minimally at failure, replace at every multiple of t",
        "Barlow and Hunter",
        False,
        (_CP, Parameter("cm", "cost of a minimal repair")),
        lambda cp, cm: (cp + cm * H(t)) / t,
        "cost rate",
        "interval",
    ),
    Policy(
        "availability",
        "Renew at failure or at age t, for the most uptime",
        "Barlow and Hunter",
        True,
        (Parameter("tp", "duration of planned maintenance"), Parameter("tf", "duration of a repair after failure")),
        lambda tp, tf: I(t) / (I(t) + tp * R(t) + tf * F(t)),
        "availability",
        "age",
        lambda tp, tf: (tf > tp,),
    ),
    Policy(
        "earning-rate",
        "Repair at failure or maintain at age t, for the most earnings",
        "Nakagawa (1), (10)",
        True,
        (
            _C0,
            Parameter("c1", "earning rate under preventive maintenance, usually negative", "real"),
            _C2,
            Parameter("repair_time", "mean duration of a repair"),
            Parameter("pm_time", "mean duration of preventive maintenance, if not that of a repair", optional=True),
        ),
        _earning_rate,
        "earning rate",
        "age",
        lambda c0, c1, c2, **others: (c0 > c1, c1 > c2),
    ),
    Policy(
        "repair-limit",
        "Give up a repair that has lasted t, and replace",
        "Nakagawa (11)",
        True,
        _REPAIR_LIMIT,
        _repair_limit(I(t)),
        "earning rate",
        "repair limit",
        lambda c0, c2, **others: (c0 > c2,),
    ),
    Policy(
        "repair-limit-estimated",
        "Replace at once if the repair would last longer than t",
        "Nakagawa (20)",
        True,
        _REPAIR_LIMIT,
        _repair_limit(sp.Integral(u * f(u), (u, 0, t))),
        "earning rate",
        "repair limit",
        lambda c0, c2, **others: (c0 > c2,),
    ),
    Policy(
        "downtime",
        "Repair minimally at failure, overhaul after t of service",
        "Braglia (7)",
        False,
        _DOWNTIMES,
        lambda theta, tau: (theta + tau * H(t)) / (theta + tau * H(t) + t),
        "share of time lost",
        "interval",
    ),
    Policy(
        "downtime-calendar",
        "Repair minimally at failure, overhaul after t of calendar time",
        "Braglia (10), (11)",
        False,
        _DOWNTIMES,
        lambda theta, tau: (theta + Downtime(t, tau)) / (t + theta),
        "share of time lost",
        "interval",
    ),
    Policy(
        "cost-limit",
        "Replace when the repair cost reaches a limit",
        "Beichelt, policies I and II",
        False,
        _WIENER,
        None,
        "cost rate",
        "limit",
    ),
    Policy("economic-life", "Replace after a fixed time t", "Beichelt", False, _WIENER, None, "cost rate", "interval"),
)
POLICIES = {policy.name: policy for policy in _POLICIES}
