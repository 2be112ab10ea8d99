"""A first look in floating point, at a thousand times as many points as intervals can visit.

It only proposes: rounding makes false suspects, so each is then judged like any other point.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from wearout.derivations.claims.cases import Case
from wearout.derivations.claims.search.points import Point

Floats = NDArray[np.float64]

_SAMPLE, _WALKERS, _STEPS, _SUSPECTS = 100_000, 4000, 40, 8
_ROUNDING = 1e-11
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(np, name) for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign", "floor")
    },
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "Add": lambda *terms: reduce(np.add, terms),
    "Mul": lambda *factors: reduce(np.multiply, factors),
    "Min": lambda *values: reduce(np.minimum, values),
    "Max": lambda *values: reduce(np.maximum, values),
    "And": lambda *conditions: reduce(np.logical_and, conditions),
    "Or": lambda *conditions: reduce(np.logical_or, conditions),
    "Pow": np.power,
    "Abs": np.abs,
    "ceiling": np.ceil,
    "ExprCondPair": lambda value, condition: (value, np.asarray(condition)),
    "Piecewise": lambda *cases: np.select([holds for _, holds in cases], [value for value, _ in cases], np.nan),
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
_IN_SCIPY = ("erf", "erfc", "gamma", "factorial")


class _NoFloats(Exception):
    """The formula holds an integral, a law, or a function that is not worth a second implementation."""


def _value(expr: sp.Basic, values: Mapping[sp.Symbol, Floats]) -> Any:
    if expr.is_Symbol:
        return values[expr]
    if expr is sp.true or expr is sp.false:
        return bool(expr)
    if expr.is_Atom and expr.is_extended_real:
        return np.float64(expr.evalf())
    name = expr.rel_op if expr.is_Relational else type(expr).__name__
    if name not in _OPERATIONS and name not in _IN_SCIPY:
        raise _NoFloats
    args = [_value(arg, values) for arg in expr.args]
    if name in _OPERATIONS:
        return _OPERATIONS[name](*args)
    from scipy import special

    return getattr(special, name)(*args)


def _margins(case: Case, points: Floats) -> Floats:
    """The gap as a share of the terms: negative where the relation fails, and infinite where it says nothing."""
    values, relation = dict(zip(case.free, points, strict=True)), case.obligation.relation
    left, right = ([_value(term, values) for term in sp.Add.make_args(side)] for side in relation.args)
    share = (sum(left) - sum(right)) / (sum(map(np.abs, left + right)) + 1e-280)
    margin = -np.abs(share) if relation.rel_op == "==" else -share if "<" in relation.rel_op else share
    counts = np.isfinite(margin) & np.ones(points.shape[1], bool)
    for condition in case.constraints:
        counts &= _value(condition, values)
    for symbol, x in values.items():
        counts &= (x != 0) | (not symbol.is_nonzero)
    return np.where(counts, margin, np.inf)


def _in_domain(symbol: sp.Symbol, x: Floats) -> Floats:
    x = np.abs(x) if symbol.is_nonnegative else -np.abs(x) if symbol.is_nonpositive else x
    return np.rint(x) if symbol.is_integer else x


def _lowest(case: Case) -> tuple[Floats, Floats]:
    """Where many walks downhill end, from the best and from random points of a large sample, and the margins there."""
    random, symbols = np.random.default_rng(0), case.free

    def admitted(points: Floats) -> Floats:
        return np.array([_in_domain(symbol, x) for symbol, x in zip(symbols, points, strict=True)])

    shape = (len(symbols), _SAMPLE)
    points = admitted(
        random.uniform(-1, 1, shape) * 10 ** (1 + random.normal(size=shape) * random.uniform(0, 4, _SAMPLE))
    )
    margins = _margins(case, points)
    kept = np.concatenate([np.argsort(margins, kind="stable")[: _WALKERS // 2], np.flatnonzero(margins < np.inf)])
    points, margins = points[:, kept[:_WALKERS]], margins[kept[:_WALKERS]]
    reach = 10 ** random.uniform(-4, 0, len(margins))
    for _ in range(_STEPS):
        moved = admitted(points * np.exp(reach * random.normal(size=points.shape)))
        new = _margins(case, moved)
        is_better = (new < margins) & (margins > -1e-3)
        points, margins = np.where(is_better, moved, points), np.where(is_better, new, margins)
        reach = np.minimum(reach * np.where(is_better, 1.6, 0.7), 1)
    return points, margins


def suspects(case: Case) -> list[Point]:
    """Points at which the relation seems to fail, those of the most ordinary size first."""
    if case.roots or case.has_law or not case.free:
        return []
    try:
        with np.errstate(all="ignore"):
            points, margins = _lowest(case)
    except _NoFloats:
        return []
    failing = np.unique(points[:, margins < -_ROUNDING], axis=1)
    order = np.argsort(np.abs(np.log(np.abs(failing) + (failing == 0))).sum(axis=0), kind="stable")
    chosen = order[:: len(order) // _SUSPECTS + 1]
    return [Point({s: Fraction(f"{x:.13g}") for s, x in zip(case.free, failing[:, i], strict=True)}) for i in chosen]
