"""Rewriting that both the numeric test and the proofs need: derivatives, nested integrals, and special places."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

import sympy as sp
from sympy.logic.boolalg import Boolean

from wearout.derivations import abstract

KINK = sp.Symbol("law.kink", real=True)
"""Stands for each time at which the law's hazard has a kink, 0 included."""

JUMPS = (sp.Piecewise, sp.sign, sp.floor, sp.ceiling, sp.Heaviside)
KINKS = (*JUMPS, sp.Abs, sp.Min, sp.Max)
BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit)


class Slope(sp.Function):
    """Slope(t, n): the n-th derivative of the hazard."""

    nargs = 2
    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return Slope(self.args[0], self.args[1] + 1)


LAW_FUNCTIONS = (abstract.LawFunction, Slope)


def rebuilt(expr: sp.Basic, *args: sp.Basic) -> sp.Basic:
    """With new arguments. A relation stays undecided, and so does the sign of an integral."""
    if args == expr.args:
        return expr
    is_held = isinstance(expr, Boolean) or isinstance(expr, sp.Abs | sp.Min | sp.Max) and expr.has(*BINDERS)
    return expr.func(*args, evaluate=False) if is_held else expr.func(*args)


def carried_out(expr: sp.Basic) -> sp.Basic:
    """The formula with its derivatives taken."""
    if not expr.has(sp.Derivative, sp.Subs):
        return expr
    if isinstance(expr, sp.Subs):
        return carried_out(expr.expr).subs(dict(zip(expr.variables, expr.point, strict=True)), simultaneous=True)
    if isinstance(expr, sp.Derivative):
        result = carried_out(expr.expr)
        for variable in expr.variables:
            is_hazard = result == abstract.r(variable)
            result = Slope(variable, 1) if is_hazard else derivative(result, variable)
        return result
    return rebuilt(expr, *map(carried_out, expr.args))


def derivative(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """By the rules where they apply, else as the limit that defines it."""
    inside = (each.function for each in expr.atoms(sp.Integral))
    # Leibniz's rule misses a jump that moves with the variable.
    if not any(jump.has(variable) for integrand in inside for jump in integrand.atoms(*JUMPS)):
        result = expr.diff(variable).replace(sp.re, lambda x: x).replace(sp.im, lambda x: sp.S.Zero)
        left = result.atoms(sp.Derivative)
        if all(each.expr.func is abstract.r for each in left) and not result.has(sp.zoo, sp.nan, sp.meijerg):
            return carried_out(result)
    step = sp.Dummy("h", positive=True)
    rise = expr.subs(variable, variable + step) - expr.subs(variable, variable - step)
    return sp.Limit(rise / (2 * step), step, 0, "+")


def unfolded(expr: sp.Expr) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The body, variable and ends of the outermost range of an integral, sum or product."""
    *inner, (variable, low, high) = expr.limits
    return expr.func(expr.function, *inner) if inner else expr.function, variable, low, high


@lru_cache(maxsize=4096)
def separated(expr: sp.Basic) -> sp.Basic:
    """The formula with each integral's constant factors in front of it."""
    if not expr.has(sp.Integral):
        return expr
    if not isinstance(expr, sp.Integral):
        return rebuilt(expr, *map(separated, expr.args))
    body, variable, low, high = unfolded(expr)
    factors: list[sp.Expr] = []
    for factor in sp.Mul.make_args(separated(body)):
        is_exp = isinstance(factor, sp.exp)
        factors += map(sp.exp, factor.exp.as_independent(variable, as_Add=True)) if is_exp else [factor]
    varying, constant = sp.sift(sp.Mul.make_args(sp.Mul(*factors)), lambda f: variable in f.free_symbols, binary=True)
    return sp.Mul(*constant) * sp.Integral(sp.Mul(*varying), (variable, separated(low), separated(high)))


def spots(expr: sp.Basic, *, sums: bool) -> list[sp.Expr]:
    """Expressions at whose zeros the formula has a kink or a jump and, with `sums`, perhaps a pole or a narrow peak."""
    return list(dict.fromkeys(spot for spot in _spots(expr, sums) if spot.free_symbols))


def _spots(expr: sp.Basic, sums: bool) -> Iterator[sp.Expr]:
    if isinstance(expr, sp.Limit):
        yield from (spot for spot in _spots(expr.args[0], sums) if not spot.has(expr.args[1]))
        return
    if isinstance(expr, BINDERS):
        body, variable, *ends = unfolded(expr)
        for spot in _spots(body, sums):
            if not spot.has(variable):
                yield spot
            elif not spot.has(*BINDERS):
                yield from (spot.xreplace({variable: end}) for end in ends if end.is_infinite is not True)
        yield from _spots(sp.Tuple(*ends), sums)
        return
    if expr.is_Relational:
        yield expr.lhs - expr.rhs
    elif isinstance(expr, sp.Min | sp.Max):
        yield from (first - second for first, second in combinations(expr.args, 2))
    elif isinstance(expr, sp.Abs | sp.sign | sp.Heaviside | sp.DiracDelta):
        yield expr.args[0]
    elif isinstance(expr, LAW_FUNCTIONS):
        yield expr.args[0] - KINK
    elif sums and (expr.is_Pow or expr.is_Mul or isinstance(expr, sp.log | sp.exp)):
        yield from (arg for arg in expr.args if arg.is_Add or isinstance(arg, sp.log | sp.sin | sp.cos))
    for arg in expr.args:
        yield from _spots(arg, sums)


@lru_cache(maxsize=4096)
def linear_parts(expr: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The slope and the intercept, if the expression is plainly linear in the symbol."""
    if symbol not in expr.free_symbols:
        return sp.S.Zero, expr
    if expr == symbol:
        return sp.S.One, sp.S.Zero
    if expr.is_Add:
        parts = [part for arg in expr.args if (part := linear_parts(arg, symbol))]
        if len(parts) == len(expr.args):
            return sp.Add(*(slope for slope, _ in parts)), sp.Add(*(intercept for _, intercept in parts))
    if expr.is_Mul:
        varying, constant = sp.sift(expr.args, lambda factor: symbol in factor.free_symbols, binary=True)
        if len(varying) == 1 and (part := linear_parts(varying[0], symbol)):
            return sp.Mul(*constant, part[0]), sp.Mul(*constant, part[1])
    return None


def gap_of(relation: sp.Basic) -> sp.Expr:
    """The greater side less the lesser one; for an equation, the left less the right."""
    return relation.rhs - relation.lhs if relation.rel_op in ("<", "<=") else relation.lhs - relation.rhs


def scope_name(symbol: sp.Symbol) -> str:
    return f"{symbol.name}.{symbol.dummy_index}" if symbol.is_Dummy else str(symbol.name)


def by_name(symbols: set[sp.Symbol]) -> list[sp.Symbol]:
    return sorted(symbols, key=lambda symbol: symbol.name)
