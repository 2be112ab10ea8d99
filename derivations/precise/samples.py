"""Parameter values at which to try a formula. They are the same on every run."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

import sympy as sp

from wearout.derivations.parameters import Parameter
from wearout.derivations.precise.functions import Evaluator, number
from wearout.derivations.precise.running import NoValue

Values = dict[sp.Symbol, sp.Expr]

_MOST_REPAIRS = 30


def samples(
    parameters: Sequence[Parameter], constraints: Sequence[sp.Basic], tries: int, decades: float, zeros: bool = False
) -> Iterator[Values]:
    """Exact values that meet the constraints, within about `decades` of 1 unless a constraint moves them."""
    source = random.Random(1977)
    for attempt in range(tries if parameters else 1):
        # A weight must lie below 1, and nothing says which parameter is one.
        top = 0 if attempt % 3 == 2 else decades
        reach = source.choice((0.5, 1))
        values = {one.symbol: _draw(one, 10 ** (reach * source.uniform(-decades, top)), source) for one in parameters}
        if zeros:
            values |= {one.symbol: sp.S.Zero for one in parameters if one.admits(sp.S.Zero) and source.random() < 0.15}
        for _ in range(_MOST_REPAIRS):
            broken = [constraint for constraint in constraints if not _holds(constraint, values)]
            if not broken:
                yield values
                break
            _repair(source.choice(broken), values, parameters, source)


def _rounded(size: float) -> sp.Expr:
    return sp.Rational(*Decimal(f"{size:.3g}").as_integer_ratio())


def _draw(parameter: Parameter, size: float, source: random.Random) -> sp.Expr:
    if parameter.symbol.is_integer:
        return sp.Integer(source.randint(1, 5))
    return _rounded(size * source.choice([sign for sign in (1, -1) if parameter.admits(sp.Integer(sign))]))


def _holds(constraint: sp.Basic, values: Values) -> bool:
    with suppress(NoValue):
        return bool(Evaluator({name: number(value) for name, value in values.items()}).value(constraint))
    return False


def _repair(constraint: sp.Basic, values: Values, parameters: Sequence[Parameter], source: random.Random) -> None:
    """Move one parameter across the constraint's boundary, or at random where that is not easily found."""
    involved = [one for one in parameters if one.symbol in constraint.free_symbols]
    if not involved:
        return
    parameter = source.choice(involved)
    symbol, gap = parameter.symbol, constraint.lhs - constraint.rhs
    value = _draw(parameter, 10 ** source.uniform(-4, 4), source)
    slope = gap.diff(symbol)
    if not slope.has(symbol) and gap.is_rational_function():
        boundary = (-gap.subs(symbol, 0) / slope).xreplace(values)
        margin = _rounded(10 ** source.uniform(-2.5, 1)) * source.choice((1, -1))
        if boundary.is_Rational and isinstance(constraint, sp.Eq):
            value = boundary
        elif boundary.is_Rational and symbol.is_integer:
            value = sp.floor(boundary) + source.randint(-2, 3)
        elif boundary.is_Rational:
            value = boundary * (1 + margin) if boundary else margin
    if parameter.admits(value):
        values[symbol] = value
