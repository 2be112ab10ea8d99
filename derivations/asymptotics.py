"""Limits of a formula at t = 0 and t = oo, by leading terms.

SymPy's `limit` gives up when an exponent is a parameter. Here such a limit is a Piecewise in the parameters.
"""

from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from wearout.derivations.abstract import t


class _UnknownError(Exception):
    """The leading term cannot be told."""


class _Leading(NamedTuple):
    """size * t**power * log(t)**logs * exp(exponent) as t grows. The exponent is 0 or unbounded."""

    size: sp.Expr
    power: sp.Expr = sp.S.Zero
    logs: sp.Expr = sp.S.Zero
    exponent: sp.Expr = sp.S.Zero

    def __mul__(self, other: "_Leading") -> "_Leading":  # type: ignore[override]
        return _Leading(self.size * other.size, *(a + b for a, b in zip(self[1:], other[1:], strict=True)))

    def __pow__(self, power: sp.Expr) -> "_Leading":
        return _Leading(self.size**power, *(part * power for part in self[1:]))


def limit_at_infinity(formula: sp.Expr) -> sp.Expr | None:
    """The limit as t grows, or None where it cannot be told."""
    try:
        found = _limit(formula)
    except _UnknownError:
        return None
    return None if found.has(sp.nan, sp.zoo, sp.AccumBounds) else found


def limit_at_zero(formula: sp.Expr) -> sp.Expr | None:
    """The limit as t falls to 0, or None where it cannot be told."""
    singular = any(power.base.has(t) and not power.exp.is_positive for power in formula.atoms(sp.Pow))
    if not singular and not formula.has(sp.Piecewise, sp.log):
        return formula.subs(t, 0)
    return limit_at_infinity(formula.subs(t, 1 / t))


def _limit(formula: sp.Expr) -> sp.Expr:
    if not formula.has(t):
        return formula
    if formula.is_Add:
        parts = [_limit(term) for term in formula.args]
        unbounded = [part for part in parts if part.has(sp.oo, -sp.oo)]
        if len(unbounded) < 2 or not any(part.has(-sp.oo) for part in unbounded):
            return sp.oo if sp.oo in parts else sp.Add(*parts)
    if formula.is_Mul:
        sums = [factor for factor in formula.args if factor.is_Add and factor.has(t)]
        if len(sums) == 1:
            with suppress(_UnknownError):
                return _value(_leading(formula))
            return _limit(sp.Add(*(formula / sums[0] * term for term in sums[0].args)))
    return _value(_leading(formula))


def _value(term: _Leading) -> sp.Expr:
    if term.size.is_extended_real is False or term.size.has(sp.nan):
        raise _UnknownError
    unbounded = sp.Piecewise((sp.oo, term.size > 0), (-sp.oo, term.size < 0), (0, True))
    if term.exponent != 0:
        direction = _limit(term.exponent)
        if direction not in (sp.oo, -sp.oo):
            raise _UnknownError
        return unbounded if direction == sp.oo else sp.S.Zero
    level = sp.Piecewise((unbounded, term.logs > 0), (0, term.logs < 0), (sp.powsimp(term.size), True))
    power = sp.expand(term.power)
    return sp.Piecewise((unbounded, power > 0), (0, power < 0), (level, True))


def _leading(formula: sp.Expr) -> _Leading:
    if not formula.has(t):
        return _Leading(formula)
    if formula == t:
        return _Leading(sp.S.One, sp.S.One)
    if formula.is_Mul:
        product = _Leading(sp.S.One)
        for factor in formula.args:
            product *= _leading(factor)
        return product
    if formula.is_Add:
        return _leading_of_sum([_leading(term) for term in formula.args])
    if isinstance(formula, sp.exp) or (formula.is_Pow and formula.exp.has(t)):
        base, power = formula.as_base_exp()
        return _leading_exponential(power * sp.log(base))
    if formula.is_Pow:
        raised: _Leading = _leading(formula.base) ** formula.exp
        return raised
    if isinstance(formula, sp.log):
        return _leading_logarithm(formula.args[0])
    return _leading_function(formula)


def _leading_of_sum(terms: list[_Leading]) -> _Leading:
    def outgrows(one: _Leading, other: _Leading) -> bool:
        ratio = (one * other._replace(size=sp.S.One) ** sp.S.NegativeOne)._replace(size=sp.S.One)
        return bool(one.size.is_nonzero) and _value(ratio) == sp.oo

    largest = [term for term in terms if not any(outgrows(other, term) for other in terms)]
    total = sp.Add(*(term.size for term in largest))
    alike = all(sp.expand(a - b) == 0 for term in largest for a, b in zip(term[1:], largest[0][1:], strict=True))
    if not alike or (len(largest) > 1 and not total.is_nonzero):
        raise _UnknownError
    return largest[0]._replace(size=total)


def _leading_exponential(exponent: sp.Expr) -> _Leading:
    end = _limit(exponent)
    if end in (sp.oo, -sp.oo):
        if _leading(exponent).power == 0 and _leading(exponent).exponent == 0 and _leading(exponent).logs == 1:
            raise _UnknownError  # A power of t in disguise.
        return _Leading(sp.S.One, exponent=exponent)
    if end.has(sp.oo, -sp.oo):
        raise _UnknownError
    return _Leading(sp.exp(end))


def _leading_logarithm(argument: sp.Expr) -> _Leading:
    inner = _leading(argument)
    if inner.exponent != 0:
        return _leading(inner.exponent)
    if inner.power.is_nonzero:
        return _Leading(inner.power, logs=sp.S.One)
    if inner.power != 0 or inner.logs != 0:
        raise _UnknownError
    if inner.size != 1:
        return _Leading(sp.log(inner.size))
    return _leading(argument - 1)


def _leading_function(call: sp.Expr) -> _Leading:
    smooth = sp.erf | sp.erfc | sp.lowergamma | sp.uppergamma | sp.atan | sp.tanh | sp.sin | sp.cos
    if isinstance(call, sp.sinh | sp.cosh):
        return _leading(call.rewrite(sp.exp))
    if not isinstance(call, smooth) or any(argument.has(t) for argument in call.args[:-1]):
        raise _UnknownError
    *orders, argument = call.args
    end = _limit(argument)
    if end == sp.oo and isinstance(call, sp.erfc):
        return _leading(sp.exp(-(argument**2)) / (argument * sp.sqrt(sp.pi)))
    if end == sp.oo and isinstance(call, sp.uppergamma):
        return _leading(argument ** (orders[0] - 1) * sp.exp(-argument))
    if end == sp.oo and isinstance(call, sp.lowergamma):
        return _Leading(sp.gamma(orders[0]))
    if end == 0 and isinstance(call, sp.lowergamma):
        return _leading(argument ** orders[0] / orders[0])
    if end == 0 and isinstance(call, sp.uppergamma):
        return _Leading(sp.gamma(orders[0]))
    value = call.func(*orders, end)
    if end.has(sp.Piecewise) or value.has(sp.AccumBounds) or (value == 0 and end != 0):
        raise _UnknownError
    return _leading(argument * call.fdiff().subs(argument, 0)) if value == 0 else _Leading(value)
