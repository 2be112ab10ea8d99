"""From a SymPy expression to a function of its symbols' values. Nothing is printed as code or run as such."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from mpmath import libmp as lib

from wearout.derivations.claims.expressions import BINDERS, LAW_FUNCTIONS, Slope, scope_name, separated
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.binders import compile_binder
from wearout.derivations.claims.numeric.functions import RULES
from wearout.derivations.claims.numeric.values import Function, Meter, Scope, Value

Test = Callable[[Scope, Meter], bool]

SIGNS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
"""The signs of left less right at which each relation holds."""

_CONSTANTS = {sp.pi: lib.mpf_pi, sp.E: lib.mpf_e, sp.EulerGamma: lib.mpf_euler}


class _Code(NamedTuple):
    run: Function
    weight: int


@lru_cache(maxsize=8192)
def compiled(expr: sp.Expr) -> Function:
    """The expression as a function, which charges the meter for each call."""
    run, weight = _code(separated(expr))

    def charged(scope: Scope, meter: Meter) -> Value:
        meter.spend(weight + 1)
        return run(scope, meter)

    return charged


@lru_cache(maxsize=8192)
def _code(expr: sp.Expr) -> _Code:
    if expr.is_Symbol:
        name = scope_name(expr)
        return _Code(lambda scope, meter: scope[name], 0)
    if expr.is_Atom:
        return _Code(_constant(expr), 0)
    if isinstance(expr, BINDERS):
        return _Code(compile_binder(expr, compiled), 10)
    if isinstance(expr, sp.Piecewise):
        return _piecewise(expr)
    if isinstance(expr, LAW_FUNCTIONS):
        return _law(expr)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or type(expr).__name__ in RULES):
        return _Code(_failing(v.TooHard, f"{type(expr).__name__} cannot be evaluated"), 0)
    parts = [_code(arg) for arg in expr.args]
    runs, weight = [part.run for part in parts], sum(part.weight for part in parts)
    if expr.is_Pow:
        base, exponent = runs
        if expr.exp.is_Integer:
            n = int(expr.exp)
            return _Code(lambda scope, meter: v.whole_power(base(scope, meter), n, meter.bits), weight + 2)
        return _Code(lambda scope, meter: v.power(base(scope, meter), exponent(scope, meter), meter.bits), weight + 15)
    apply, own = (v.add, len(runs)) if expr.is_Add else (v.multiply, len(runs)) if expr.is_Mul else RULES[_name(expr)]
    return _Code(lambda scope, meter: apply([run(scope, meter) for run in runs], meter.bits), weight + own)


def _name(expr: sp.Expr) -> str:
    return type(expr).__name__


def _constant(expr: sp.Expr) -> Function:
    if expr in _CONSTANTS:
        digits = _CONSTANTS[expr]
        return lambda scope, meter: (digits(meter.bits, "f"), digits(meter.bits, "c"))
    if expr is sp.I:
        return _failing(v.NotReal, "is not real")
    if not (expr.is_Rational or expr in (sp.oo, -sp.oo)):
        return _failing(v.Undefined, "divides by zero")
    value = Fraction(expr.p, expr.q) if expr.is_Rational else v.INFINITY if expr > 0 else v.negated(v.INFINITY)
    return lambda scope, meter: value


def _failing(error: type[v.NoValue], reason: str) -> Function:
    def fail(scope: Scope, meter: Meter) -> Value:
        raise error(reason)

    return fail


def _law(expr: sp.Expr) -> _Code:
    name = "r" + "'" * int(expr.args[1]) if isinstance(expr, Slope) else _name(expr)
    time, weight = _code(expr.args[0])

    def run(scope: Scope, meter: Meter) -> Value:
        assert meter.law is not None
        return meter.law.at(name, time(scope, meter), meter)

    return _Code(run, weight + 3)


def _piecewise(expr: sp.Piecewise) -> _Code:
    branches = [(_test(condition), compiled(value)) for value, condition in expr.args]

    def run(scope: Scope, meter: Meter) -> Value:
        for applies, value in branches:
            if applies(scope, meter):
                return value(scope, meter)
        raise v.Undefined("falls under no case of a Piecewise")

    return _Code(run, 1)


def _test(condition: sp.Basic) -> Test:
    if condition.is_Relational:
        left, right, signs = compiled(condition.lhs), compiled(condition.rhs), SIGNS[condition.rel_op]
        return lambda s, meter: v.sure_sign(v.subtract(left(s, meter), right(s, meter), meter.bits)) in signs
    if condition in (sp.true, sp.false):
        return lambda scope, meter: bool(condition)
    if not isinstance(condition, sp.And | sp.Or):
        return _test(condition.to_nnf())
    parts, combine = [_test(arg) for arg in condition.args], all if isinstance(condition, sp.And) else any
    return lambda scope, meter: combine(part(scope, meter) for part in parts)
