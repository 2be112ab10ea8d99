"""SymPy expressions as mpmath functions of one variable. No source text is made or run."""

import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import sympy as sp
from mpmath import mp
from mpmath.libmp import ComplexResult, NoConvergence
from sympy.core.relational import Relational

from wearout.derivations.abstract import t
from wearout.derivations.pieces import as_piecewise, kinks, linear_root
from wearout.derivations.precise.arithmetic import HUGE_BITS, OPERATIONS, BareFunction, bare, operation, remembering
from wearout.derivations.precise.roots import crossing
from wearout.derivations.precise.running import NOT_REAL, NoValue, Real, RealFunction, RunningIntegral

MOST_TERMS = 10_000
_NEGLIGIBLE_TERMS = 8
_MOST_JUMPS = 64
_UNUSED = sp.Dummy()


def _lower_gamma(a: Real, x: Real) -> Real:
    if a > 0 and 0 < x < mp.prec + 2 * a:
        return x**a * mp.exp(-x) / a * mp.hyp1f1(1, a + 1, x, maxterms=10**6)
    return mp.gamma(a) - _upper_gamma(a, x) if a > 0 and x > 0 else mp.gammainc(a, 0, x)


def _upper_gamma(a: Real, x: Real) -> Real:
    """mpmath tries an asymptotic series first, and is slow to find that it fails."""
    if a > 0 and 0 < x < mp.prec + 2 * a:
        with mp.extraprec(20 + int(1.5 * max(0, x - a)) + max(0, -mp.mag(a))):
            return _gamma(a, 64 * (mp.prec // 64 + 1)) - _lower_gamma(a, x)
    return mp.zero if x > 0 and mp.mag(x) > HUGE_BITS else mp.gammainc(a, x)


@lru_cache(maxsize=64)
def _gamma(a: Real, bits: int) -> Real:
    return mp.gamma(a, prec=bits)


def _lambert(x: Real, branch: Real = 0) -> Real:
    return mp.lambertw(x, int(branch))


_FUNCTIONS: dict[Any, Callable[..., Real]] = {
    sp.Abs: abs,
    sp.Min: min,
    sp.Max: max,
    sp.ceiling: mp.ceil,
    sp.Heaviside: lambda x, middle: middle if x == 0 else mp.mpf(x > 0),
    sp.lowergamma: _lower_gamma,
    sp.uppergamma: _upper_gamma,
    sp.LambertW: _lambert,
    sp.Lt: operator.lt,
    sp.Le: operator.le,
    sp.Gt: operator.gt,
    sp.Ge: operator.ge,
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
    sp.Not: operator.not_,
}


def number(value: sp.Expr) -> Real:
    """An exact number at the working precision."""
    if value.is_Rational:
        return mp.mpf(value.p) / value.q
    approximation = value.evalf(mp.dps + 5)
    if not approximation.is_Number or approximation is sp.nan:
        raise NoValue(f"{value} is not a real number")
    return +approximation._to_mpmath(mp.prec)


def derivative(function: RealFunction, x: Real, room: Real) -> Real:
    """By central differences of tenth order, within `room` of x. About a tenth of the working digits are lost."""
    step = mp.ldexp(room, -mp.prec // 10)
    weights = (2100, -600, 150, -25, 2)
    differences = (function(x + k * step) - function(x - k * step) for k in range(1, 6))
    return mp.fdot(weights, differences) / (2520 * step)


@dataclass(frozen=True)
class Evaluator:
    """Evaluates expressions at given values of their parameters. It belongs to the precision at which it was made."""

    values: Mapping[sp.Symbol, Real]
    scale: Real = 1
    """A time by which integrands have shown their size."""
    hidden_kinks: Sequence[Real] = ()
    """Those that an integrand does not show: inside an abstract function or another integral."""
    meanings: Mapping[Any, Callable[..., Real]] = field(default_factory=dict)
    """What abstract functions stand for."""
    _integrals: dict[Any, RunningIntegral] = field(default_factory=dict, init=False)
    _compiled: dict[Any, RealFunction] = field(default_factory=dict, init=False)
    _bare: dict[Any, BareFunction] = field(default_factory=dict, init=False)

    def function(self, expr: sp.Basic, variable: sp.Symbol) -> RealFunction:
        """`expr` as a function of `variable`. It raises NoValue where the result is not a real number or a truth."""
        compiled = self._compile(expr, variable)

        def checked(x: Real) -> Real:
            try:
                value = compiled(x)
            except (TypeError, ComplexResult) as error:
                raise NoValue(NOT_REAL) from error
            except (ValueError, ZeroDivisionError, OverflowError, NoConvergence) as error:
                raise NoValue(str(error)) from error
            if isinstance(value, mp.mpc) or value != value:
                raise NoValue(NOT_REAL)
            return value

        return checked

    def value(self, expr: sp.Basic) -> Real:
        return self.function(expr, _UNUSED)(mp.zero)

    def integral(self, integrand: sp.Expr, variable: sp.Symbol, origin: Real = 0) -> RunningIntegral:
        key = (integrand, variable, origin)
        if key not in self._integrals:
            function = self.function(integrand, variable)
            breaks = [*self.hidden_kinks, *self.kinks(integrand, variable)]
            self._integrals[key] = RunningIntegral(function, mp.mpf(origin), self.scale, breaks)
        return self._integrals[key]

    def kinks(self, expr: sp.Expr, variable: sp.Symbol) -> list[Real]:
        """Positive points at which `expr` may not be smooth. A switch that is not linear is sought on a grid."""
        exact, switches = _breaks(expr, variable)
        found = set()
        for kink in exact:
            with suppress(NoValue):
                found.add(self.value(kink))
        for stairs in sp.ordered(expr.atoms(sp.floor, sp.ceiling)):
            with suppress(NoValue):
                found.update(self._jumps(stairs.args[0], variable))
        for switch in switches:
            function = self.function(switch, variable)
            grid = [self.scale * mp.mpf(2) ** (mp.mpf(k) / 8) for k in range(-120, 60)]
            with suppress(NoValue):
                for (low, below), (high, above) in pairwise((x, function(x) < 0) for x in grid):
                    if below != above:
                        found.add(crossing(function, low, high))
        return sorted(kink for kink in found if 0 < kink < mp.inf)

    def _jumps(self, argument: sp.Expr, variable: sp.Symbol) -> list[Real]:
        """The first points at which a linear argument is a whole number."""
        slope = argument.diff(variable)
        if slope == 0 or slope.has(variable):
            return []
        start, rate = self.function(argument, variable)(mp.zero), self.value(slope)
        return [(mp.nint(start) + mp.sign(rate) * k - start) / rate for k in range(_MOST_JUMPS)]

    def _compile(self, expr: sp.Basic, variable: sp.Symbol) -> RealFunction:
        if (expr, variable) not in self._compiled:
            self._compiled[expr, variable] = self._compile_anew(expr, variable)
        return self._compiled[expr, variable]

    def _compile_anew(self, expr: sp.Basic, variable: sp.Symbol) -> RealFunction:
        if expr == variable:
            return lambda x: x
        if expr in (sp.true, sp.false):
            return lambda x: bool(expr)
        if expr.is_Symbol and expr not in self.values:
            raise NoValue(f"{expr} has no value")
        if expr.is_Atom:
            constant = self.values[expr] if expr.is_Symbol else number(expr)
            return lambda x: constant
        compiled = self._compound(expr, variable)
        if variable in _free_symbols(expr):
            return compiled
        kept: list[Real] = []

        def once(x: Real) -> Real:
            if not kept:
                kept.append(compiled(x))
            return kept[0]

        return once

    def _compile_bare(self, expr: sp.Expr, variable: sp.Symbol) -> BareFunction:
        if expr == variable:
            return lambda x, bits: x
        if (expr, variable) not in self._bare:
            if variable not in _free_symbols(expr):
                value = self._compile(expr, variable)
                constant = cache(lambda: bare(value(mp.zero)))
                self._bare[expr, variable] = lambda x, bits: constant()
            elif isinstance(expr, OPERATIONS):
                self._bare[expr, variable] = self._operation(expr, variable)
            else:
                function = self._compile(expr, variable)
                self._bare[expr, variable] = remembering(lambda x, bits: bare(function(mp.make_mpf(x))))
        return self._bare[expr, variable]

    def _operation(self, expr: sp.Expr, variable: sp.Symbol) -> BareFunction:
        arguments = expr.args
        if expr.is_Mul:
            constants = [one for one in arguments if variable not in _free_symbols(one)]
            if 1 < len(constants) < len(arguments):
                arguments = (sp.Mul(*constants, evaluate=False), *(one for one in arguments if one not in constants))
        return operation(expr, [self._compile_bare(argument, variable) for argument in arguments])

    def _compound(self, expr: sp.Basic, variable: sp.Symbol) -> RealFunction:
        if isinstance(expr, OPERATIONS):
            on_bare = self._operation(expr, variable)
            return lambda x: mp.make_mpf(on_bare(bare(x), mp.prec))
        if isinstance(expr, sp.Integral | sp.Sum):
            return self._accumulation(expr, variable)
        if isinstance(expr, sp.Piecewise):
            pieces = [(self._compile(value, variable), self._compile(test, variable)) for value, test in expr.args]
            return lambda x: next((value(x) for value, test in pieces if test(x)), mp.nan)
        if isinstance(expr, sp.Derivative | sp.Subs | sp.Limit):
            done = expr.doit(deep=False)
            if isinstance(done, type(expr)):
                raise NoValue(f"{expr} cannot be evaluated")
            return self._compile(done, variable)
        parts = [self._compile(argument, variable) for argument in expr.args]
        if isinstance(expr, sp.And | sp.Or):
            return _connective(parts, decisive=isinstance(expr, sp.Or))
        function = self.meanings.get(expr.func) or _FUNCTIONS.get(expr.func) or _by_name(expr.func)
        if len(parts) == 1:
            (only,) = parts
            return lambda x: function(only(x))
        return lambda x: function(*[part(x) for part in parts])

    def _accumulation(self, expr: sp.Integral | sp.Sum, variable: sp.Symbol) -> RealFunction:
        *inner, (index, low, high) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        start, end = self._compile(low, variable), self._compile(high, variable)
        moves = variable in body.free_symbols - {index}

        def evaluate(x: Real) -> Real:
            evaluator = replace(self, values={**self.values, variable: x}) if moves else self
            a, b = start(x), end(x)
            if isinstance(expr, sp.Sum):
                term = evaluator.function(body, index)
                if b - a > MOST_TERMS:
                    return _long_sum(term, a, b)
                return mp.fsum(term(a + k) for k in range(int(mp.floor(b - a)) + 1))
            if mp.isinf(a) and a < 0:
                mirrored = evaluator.integral(body.subs(index, -index), index, -min(b, 0))
                return mirrored(mp.inf) + evaluator.integral(body, index)(b)
            running = evaluator.integral(body, index, min(a, b, 0 if low.has(variable) and not moves else a))
            return running(b) - running(a)

        return evaluate


def _long_sum(term: RealFunction, first: Real, last: Real) -> Real:
    """Term by term if the terms die away, as those of a survival function mostly do, and else by extrapolation."""
    total, negligible = mp.zero, 0
    for k in range(MOST_TERMS if mp.isfinite(first) else 0):
        value = term(first + k)
        total += value
        negligible = negligible + 1 if total and abs(value) <= mp.ldexp(abs(total), -mp.prec - 16) else 0
        if negligible == _NEGLIGIBLE_TERMS:
            return total
    # The rest is smooth on the scale of one step, so the Euler-Maclaurin formula converges quickly.
    return total + mp.sumem(term, [first + MOST_TERMS, last]) if total else mp.nsum(term, [first, last])


@lru_cache(maxsize=4096)
def _free_symbols(expr: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset(expr.free_symbols)


@lru_cache(maxsize=256)
def _breaks(expr: sp.Expr, variable: sp.Symbol) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The kinks that have a formula, and the expressions whose zeros are the others."""
    outer = sp.Dummy(positive=True)
    renamed = as_piecewise(expr.xreplace({t: outer, variable: t}))
    back = {outer: t, t: variable}
    switches = [test.lhs - test.rhs for test in sp.ordered(renamed.atoms(Relational)) if test.has(t)]
    known = renamed.free_symbols
    return (
        [kink.xreplace(back) for kink in kinks(renamed) if kink.free_symbols <= known],
        [one.xreplace(back) for one in switches if linear_root(one) is None and one.free_symbols <= known],
    )


def _connective(parts: list[RealFunction], decisive: bool) -> RealFunction:
    """And or Or. One decisive part settles it, even where another compares numbers that are not real."""

    def evaluate(x: Real) -> bool:
        undefined = False
        for part in parts:
            try:
                if bool(part(x)) == decisive:
                    return decisive
            except (TypeError, ComplexResult, ZeroDivisionError):
                undefined = True
        if undefined:
            raise TypeError(NOT_REAL)
        return not decisive

    return evaluate


@lru_cache
def _by_name(function: Any) -> Callable[..., Real]:
    known: Callable[..., Real] | None = getattr(mp, function.__name__.lower(), None)
    if known is not None and getattr(sp, function.__name__, None) is function:
        return known
    return lambda *arguments: number(function(*(sp.Float(argument, mp.dps) for argument in arguments)))
