"""Reasoning about signs under inequalities among the parameters.

SymPy knows that a symbol is positive, but not that cf > cp. So cf is written as cp plus a positive gap.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache, reduce

import sympy as sp
from sympy.core.relational import Relational

from wearout.derivations.closed.tidying import holding

Signs = frozenset[int]
ANY: Signs = frozenset({-1, 0, 1})

_SIGNS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
_MOST_OPERATIONS = 50


def allowed(relation: Relational) -> Signs:
    """The signs of left side minus right side with which the relation holds."""
    return frozenset(_SIGNS[relation.rel_op])


def relation(expr: sp.Expr, signs: Signs) -> sp.Basic:
    """That `expr` has one of these signs, with the terms that are subtracted moved to the right."""
    if signs in (ANY, frozenset()):
        return sp.true if signs else sp.false
    terms = sp.Add.make_args(expr)
    right = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    left = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
    if left.is_number or (signs <= {-1, 0} and not right.is_number):
        left, right, signs = right, left, frozenset(-sign for sign in signs)
    operator = next(name for name, own in _SIGNS.items() if own == signs)
    return Relational(left, right, operator, evaluate=False)


@lru_cache(maxsize=4096)
def _plain_signs(expr: sp.Expr) -> Signs:
    """The signs that the form of `expr` allows, wherever it is real. SymPy's own test of a sum is far slower."""
    if expr.is_Add:
        terms = [_plain_signs(term) for term in expr.args]
        sides = frozenset().union(*terms) - {0}
        return ANY if len(sides) == 2 else sides | ({0} if all(0 in term for term in terms) else set())
    if expr.is_Mul:
        return reduce(product_signs, map(_plain_signs, expr.args))
    if expr.is_Pow:
        base = _plain_signs(expr.base)
        if expr.exp.is_Integer:
            return frozenset(sign ** abs(int(expr.exp)) for sign in base)
        return ANY if expr.exp.is_integer and base != {1} else (base - {-1} or ANY)
    if isinstance(expr, sp.LambertW):
        return _plain_signs(expr.args[0]) if len(expr.args) == 1 else frozenset({-1})
    if isinstance(expr, sp.exp | sp.erfc | sp.uppergamma):
        return frozenset({1})
    if isinstance(expr, sp.Integral):
        (_, low, high), *others = expr.limits
        inner = _plain_signs(expr.function)
        return inner if not others and low == 0 and high.is_extended_positive and not {-1, 1} <= inner else ANY
    if expr.has(sp.LambertW, sp.Piecewise):
        return ANY
    tests = {-1: expr.is_extended_negative, 0: expr.is_zero, 1: expr.is_extended_positive}
    return frozenset(sign for sign, answer in tests.items() if answer is not False) or ANY


def product_signs(one: Signs, other: Signs) -> Signs:
    return frozenset(a * b for a in one for b in other)


@dataclass(frozen=True)
class Known:
    forward: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    """Parameters in terms of gaps."""
    backward: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    noted: dict[sp.Expr, Signs] = field(default_factory=dict)
    _found: dict[sp.Expr, Signs] = field(default_factory=dict, init=False)
    _narrowed: dict[tuple[sp.Expr, Signs], "Known"] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, relations: Iterable[sp.Basic]) -> "Known":
        return cls().also(relations)

    def also(self, relations: Iterable[sp.Basic]) -> "Known":
        known = self
        for one in relations:
            if isinstance(one, Relational):
                known = known.given(one.lhs - one.rhs, allowed(one))
        return known

    def given(self, expr: sp.Expr, signs: Signs) -> "Known":
        """These facts, and that `expr` has one of these signs."""
        if (expr, signs) not in self._narrowed:
            self._narrowed[expr, signs] = self._given(expr, signs)
        return self._narrowed[expr, signs]

    def _given(self, expr: sp.Expr, signs: Signs) -> "Known":
        known = replace(self, noted={**self.noted, expr: signs, -expr: frozenset(-sign for sign in signs)})
        if {-1, 1} <= signs or self.signs(expr) <= signs:
            return known
        if _is_awkward(expr):
            return known
        expr = -expr if -1 in signs else expr
        top, bottom = self.inward(expr).as_numer_denom()
        top = holding(sp.expand, top)
        if _plain_signs(bottom) != {1}:
            return known
        gap = sp.Dummy("gap", **{"nonnegative" if 0 in signs else "positive": True}) if signs != {0} else sp.S.Zero
        options = []
        for symbol in sorted(top.free_symbols, key=sp.default_sort_key):
            slope = top.diff(symbol)
            if slope.has(symbol) or _plain_signs(slope) not in ({1}, {-1}) or not top.is_polynomial(symbol):
                continue
            edge = -top.xreplace({symbol: sp.S.Zero}) / slope
            (side,) = _plain_signs(slope)
            # A symbol that must keep its sign moves towards 0 by a factor, and otherwise by a step.
            shrinks = symbol.is_positive if side < 0 else symbol.is_negative
            value = edge / (1 + gap) if shrinks else edge + side * gap
            inverse = edge / symbol - 1 if shrinks else side * (symbol - edge)
            loses = not _plain_signs(value) <= _plain_signs(symbol)
            options.append(((loses, bool(shrinks), sp.count_ops(edge)), symbol, value, inverse))
        if not options:
            return known
        _, symbol, value, inverse = min(options, key=lambda option: option[0])
        forward = {old: new.xreplace({symbol: value}) for old, new in self.forward.items()} | {symbol: value}
        backward = {**self.backward, gap: self.outward(inverse)} if gap.is_Symbol else self.backward
        return replace(known, forward=forward, backward=backward)

    def inward(self, expr: sp.Expr) -> sp.Expr:
        """In terms of the gaps, where SymPy sees the signs."""
        return expr.xreplace(self.forward)

    def outward(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(self.backward)

    def signs(self, expr: sp.Expr) -> Signs:
        """The signs that `expr` may have."""
        if expr not in self._found:
            self._found[expr] = self._signs(expr)
        return self._found[expr]

    def _signs(self, expr: sp.Expr) -> Signs:
        possible = self.noted.get(expr, ANY) & _plain_signs(expr)
        if len(possible) == 1 or _is_awkward(expr):
            return possible
        inner = self.inward(expr)
        if inner.has(sp.nan, sp.zoo):
            return possible
        possible &= _plain_signs(inner)
        if len(possible) > 1 and inner.has(sp.Add):
            top, bottom = inner.as_numer_denom()
            possible &= product_signs(_plain_signs(holding(sp.expand, top)), _plain_signs(bottom))
        return possible


def _is_awkward(expr: sp.Expr) -> bool:
    return bool(expr.has(sp.LambertW, sp.Integral, sp.Piecewise) or sp.count_ops(expr) > _MOST_OPERATIONS)
