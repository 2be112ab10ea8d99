"""A formula as its limit at t = oo plus terms that vanish there.

A survival function such as 1 - (1 - exp(-t))^2 loses all its digits in the tail. Its remainder terms do not.
"""

from typing import NamedTuple

import sympy as sp

from wearout.codegen.lowering.primitives import Expm1, Log1p, Magnitude
from wearout.derivations.abstract import t
from wearout.derivations.asymptotics import limit_at_infinity


class _Split(NamedTuple):
    limit: sp.Expr
    terms: list[sp.Expr]
    """Each is a product, so that a logarithm can take what underflows out of it."""


class _NoRule(Exception):
    pass


def without_constant(vanishing: sp.Expr) -> sp.Expr | None:
    """The same function as a sum of terms that each tend to 0, or None where no rule gives that."""
    if vanishing.is_rational_function(t):
        return sp.factor(vanishing) if limit_at_infinity(sp.cancel(vanishing)) == 0 else None
    try:
        limit, terms = _split(vanishing)
    except _NoRule:
        return None
    return sp.Add(*terms) if terms and sp.expand(limit) == 0 else None


def _split(formula: sp.Expr) -> _Split:
    if not formula.has(t):
        return _Split(formula, [])
    if formula.is_Add:
        parts = [_split(term) for term in formula.args]
        return _Split(sp.Add(*(part.limit for part in parts)), [term for part in parts for term in part.terms])
    if limit_at_infinity(formula) == 0:
        return _Split(sp.S.Zero, [formula])
    if formula.is_Mul:
        return _product(formula)
    if formula.is_Pow and not formula.exp.has(t):
        limit, terms = _split(formula.base)
        if limit.is_zero is not False:
            raise _NoRule
        small, power = sp.Add(*terms) / limit, formula.exp
        if power in (2, 3, 4):
            others = sp.Add(*(formula.base**j * limit ** (power - 1 - j) for j in range(power)))
            return _Split(limit**power, [sp.Mul(term, others) for term in terms])
        return _scaled(limit**power, [term / limit for term in terms], Expm1(power * Log1p(small)), power)
    if formula.is_Pow or isinstance(formula, sp.exp):
        base, power = formula.as_base_exp()
        limit, terms = _split(sp.expand_mul(power * sp.log(base), deep=False))
        return _scaled(sp.exp(limit), terms, Expm1(sp.Add(*terms)), sp.S.One)
    return _saturating(formula)


def _scaled(limit: sp.Expr, terms: list[sp.Expr], change: sp.Expr, slope: sp.Expr) -> _Split:
    """limit*(1 + change), where the change is slope times the terms' sum once that is tiny."""
    small = sp.Add(*terms)
    ratio = sp.Piecewise((slope, Magnitude(small) < sp.Rational(1, 10**20)), (change / small, True))
    return _Split(limit, [limit * term * ratio for term in terms])


def _product(formula: sp.Expr) -> _Split:
    growing, bounded = sp.S.One, []
    for factor in formula.args:
        base, power = factor.as_base_exp()
        lead = _dominant(base) if base.is_Add and not power.has(t) else None
        if lead is not None:
            growing *= lead**power
            bounded.append(sp.Add(*(term / lead for term in base.args)) ** power)
        elif _is_unbounded(factor) or limit_at_infinity(factor) == 0:
            growing *= factor
        else:
            bounded.append(factor)
    limit, terms = sp.powsimp(sp.expand_power_base(growing)), list[sp.Expr]()
    if limit.has(t):
        raise _NoRule
    for factor in bounded:
        own = _split(factor)
        terms = [term * factor for term in terms] + [limit * term for term in own.terms]
        limit *= own.limit
    return _Split(limit, terms)


def _is_unbounded(formula: sp.Expr) -> bool:
    return bool(limit_at_infinity(formula) == sp.oo)


def _dominant(total: sp.Expr) -> sp.Expr | None:
    """The term of a growing sum that outgrows the others."""
    for lead in total.args:
        others = (limit_at_infinity(term / lead) for term in total.args if term != lead)
        if lead.is_positive and _is_unbounded(lead) and all(limit == 0 for limit in others):
            return lead
    return None


def _saturating(call: sp.Expr) -> _Split:
    if not call.args or not _is_unbounded(x := call.args[-1]):
        raise _NoRule
    if isinstance(call, sp.erf):
        return _Split(sp.S.One, [-sp.erfc(x)])
    if isinstance(call, sp.tanh):
        return _Split(sp.S.One, [-2 / (1 + sp.exp(2 * x))])
    if isinstance(call, sp.atan):
        return _Split(sp.pi / 2, [-sp.Piecewise((sp.atan(1 / x), x > 1), (sp.pi / 2 - call, True))])
    if isinstance(call, sp.lowergamma) and not call.args[0].has(t):
        return _Split(sp.gamma(call.args[0]), [-sp.uppergamma(*call.args)])
    raise _NoRule
