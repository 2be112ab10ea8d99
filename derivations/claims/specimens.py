"""The lifetime laws on which a claim about an arbitrary law is tested: continuous hazards, finite means."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import sympy as sp

from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.compiling import compiled
from wearout.derivations.claims.numeric.values import Function, Meter, Scope, Value

t = sp.Symbol("t", positive=True)
PARAMETERS = a, b, c = sp.symbols("law.a law.b law.c", positive=True)

TRENDS = {
    "increasing": {"increasing"},
    "nondecreasing": {"increasing", "constant", "rises or rests", "starts late"},
    "decreasing": {"decreasing"},
    "nonincreasing": {"decreasing", "constant", "falls or rests"},
    "constant": {"constant"},
    "any": {"increasing", "decreasing", "constant", "rises or rests", "starts late", "falls or rests", "turning"},
}
"""The kinds of hazard that each trend admits. The first and the third are strict."""


@dataclass(frozen=True)
class Family:
    kind: str
    cumulative: tuple[sp.Expr, ...]
    """The cumulative hazard; if there are two, before and after the kink at c."""
    hazard_at_ends: tuple[sp.Expr, sp.Expr]
    renewal: sp.Expr | None = None

    @property
    def parameters(self) -> list[sp.Symbol]:
        return [symbol for symbol in PARAMETERS if sp.Tuple(*self.cumulative).has(symbol)]

    def formula(self, function: str) -> sp.Expr:
        """One of H, M and m, or r with any number of primes."""
        pieces = _pieces(self, function)
        return sp.Piecewise((pieces[0], t <= c), (pieces[-1], True))


@cache
def _pieces(family: Family, function: str) -> tuple[sp.Expr, ...]:
    if function in ("M", "m"):
        return (sp.diff(family.renewal, t, int(function == "m")),)
    if function == "H":
        return family.cumulative
    return tuple(sp.powsimp(sp.diff(piece, t, len(function))) for piece in family.cumulative)


@cache
def _functions(family: Family, function: str) -> list[Function]:
    return [compiled(piece) for piece in _pieces(family, function)]


def _kinked(kind: str, before: sp.Expr, after: sp.Expr, start: sp.Expr, end: sp.Expr) -> Family:
    """`after` is the cumulative hazard that is added, in the time since the kink, to going on at the same rate."""
    tangent = before.subs(t, c) + before.diff(t).subs(t, c) * (t - c)
    return Family(kind, (before, tangent + after.subs(t, t - c)), (start, end))


def _smooth(kind: str, cumulative: sp.Expr, start: sp.Expr, end: sp.Expr, renewal: sp.Expr | None = None) -> Family:
    return Family(kind, (cumulative,), (sp.S(start), sp.S(end)), renewal)


@cache
def _families() -> list[Family]:
    zero, oo, exp, log = sp.S.Zero, sp.oo, sp.exp, sp.log
    step = (t**2 + c**2 / 10**4) ** sp.S.Half
    s_shaped = t + step.subs(t, t - c) - step.subs(t, c)
    spike = sp.atan(10 * (t / c - 1)) + sp.atan(10)
    two_rates = -log((exp(-a * t) + exp(-(a + b) * t)) / 2)
    mixed_renewal = 2 * a * (a + b) * t / (2 * a + b) + (b / (2 * a + b)) ** 2 * (1 - exp(-(a + b / 2) * t))
    return [
        _smooth("constant", a * t, a, a, a * t),
        _smooth("increasing", b * t**2 / 2, 0, oo),
        _smooth("decreasing", a * t + b * log(1 + t / c), a + b / c, a),
        _smooth("increasing", a * t + b * t**2 / 2, a, oo),
        _smooth("increasing", b * t - log(1 + b * t), 0, b, b * t / 2 - (1 - exp(-2 * b * t)) / 4),
        _smooth("increasing", b * t**3 / 3, 0, oo),
        _smooth("increasing", a * t / 10 + (t / c) ** 12, a / 10, oo),
        _smooth("increasing", a * t + 2 * b * t ** sp.Rational(3, 2) / 3, a, oo),
        _smooth("decreasing", 2 * b * sp.sqrt(t), oo, 0),
        _smooth("decreasing", (1 + a) * log(1 + t / c), (1 + a) / c, 0),
        _smooth("decreasing", a * t / 10 + b * (1 - exp(-10 * t / c)), a / 10 + 10 * b / c, a / 10),
        _smooth("decreasing", a * t + b * c * sp.atan(t / c), a + b, a),
        _smooth("decreasing", two_rates, a + b / 2, a, mixed_renewal),
        _smooth("increasing", a * (exp(b * t) - 1) / b, a, oo),
        _smooth("increasing", (a + b) * t - b * c * (1 - exp(-t / c)), a, a + b),
        _smooth("increasing", b * t ** (1 + a) / (1 + a), 0, oo),
        _smooth("decreasing", b * t ** (1 / (1 + a)), oo, 0),
        _kinked("increasing", a * t**2 / 2, b * t**2 / 2, zero, oo),
        _kinked("increasing", a * t + b * t**2 / 2, b * t**2 / 2000, a, oo),
        _kinked("increasing", a * t + b * t**2 / 2000, 5 * b * t**2, a, oo),
        _smooth("increasing", a * t + b * s_shaped, a + b * s_shaped.diff(t).subs(t, 0), a + 2 * b),
        _smooth("decreasing", (a + 2 * b) * t - b * s_shaped, a + 2 * b - b * s_shaped.diff(t).subs(t, 0), a),
        _kinked("decreasing", (2 * a + b * c) * t - b * t**2 / 2, a * (log(1 + t) - t), 2 * a + b * c, a),
        _kinked("decreasing", (a + b) * t - a * t**2 / (4 * c), b * (1 - exp(-t) - t), a + b, a / 2),
        _kinked("rises or rests", a * t + b * t**2 / 2, zero, a, a + b * c),
        _kinked("rises or rests", a * t, b * t**2 / 2, a, oo),
        _kinked("starts late", zero, b * t**2 / 2, zero, oo),
        _kinked("falls or rests", (a + b * c) * t - b * t**2 / 2, zero, a + b * c, a),
        _kinked("falls or rests", (a + b) * t, b * (1 - exp(-t) - t), a + b, a),
        _smooth("turning", a * t + b * ((t - c) ** 3 + c**3) / 3, a + b * c**2, oo),
        _smooth("turning", (1 + a) * log(1 + (t / c) ** 2), 0, 0),
        _smooth("turning", 2 * a * sp.sqrt(t) + b * t**2 / 2, oo, oo),
        _smooth("turning", a * t + b * (1 - exp(-((t / c) ** 4))), a, a),
        _smooth("turning", a * t / 10 + b * spike, a / 10 + b * spike.diff(t).subs(t, 0), a / 10),
    ]


def families(trend: str, needs_renewal: bool) -> list[Family]:
    """The simplest first, as a counterexample should be."""
    admitted = [family for family in _families() if family.kind in TRENDS[trend]]
    return [family for family in admitted if family.renewal is not None or not needs_renewal]


class Specimen:
    """One law of a family. Before time 0 nothing fails."""

    def __init__(self, family: Family, parameters: Scope) -> None:
        self._family, self._parameters = family, parameters
        self._key = (family, *parameters.values())
        self._hash = hash(self._key)
        self._boxed: dict[int, Scope] = {}
        self.kinks = [parameters[c.name]] if len(family.cumulative) > 1 else []

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Specimen) and self._key == other._key

    def at(self, function: str, time: Value, meter: Meter) -> Value:
        bits = meter.bits
        if function in ("R", "F"):
            cumulative = self.at("H", time, meter)
            meter.spend(10)
            if function == "R":
                return v.exp(v.negated(cumulative), bits)
            bits += int(min(max(0, -v.size(cumulative)), 4 * bits))
            return v.subtract(v.ONE, v.exp(v.negated(cumulative), bits), bits)
        if function[0] not in "rHMm":
            raise v.TooHard(f"{function} cannot be evaluated")
        if function == "H" and v.sign(time) is None and v.is_finite(time):
            latest = v.box(time, bits)[1]
            return v.widened(v.ZERO, v.size(self.at("H", (latest, latest), meter)), bits)
        side, endless = v.sure_sign(time), v.infinite_sign(time)
        if side < 0 or side == 0 and function in "HM":
            return v.ZERO
        if endless and function in "HM":
            return v.INFINITY
        if function == "r" and (endless or not side):
            return compiled(self._family.hazard_at_ends[endless])(self._parameters, meter)
        return self._inside(function, time, meter)

    def _inside(self, function: str, time: Value, meter: Meter) -> Value:
        if isinstance(time, Fraction):
            scope = dict(self._parameters)
        elif not (scope := self._boxed.get(meter.bits, {})):
            scope = self._boxed[meter.bits] = {name: v.box(x, meter.bits) for name, x in self._parameters.items()}
        scope[t.name] = time
        side = v.sign(v.subtract(time, scope[c.name], meter.bits)) if self.kinks else -1
        if not side and function.endswith("'"):
            raise v.TooHard("there is no derivative at a kink")
        try:
            return _functions(self._family, function)[side == 1](scope, meter)
        except v.Undefined:
            raise v.TooHard("the law has no such value") from None
