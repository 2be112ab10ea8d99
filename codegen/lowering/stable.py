"""Rewrite formulas so that doubles neither cancel nor overflow in them, as far as algebra can see to that."""

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from wearout.codegen.lowering.primitives import (
    Erfc,
    Expm1,
    GammaCdf,
    GammaLogSurvival,
    GammaSurvival,
    Largest,
    Log1p,
    LogHalfErfc,
    LogOneMinusExp,
    LowerGamma,
    Magnitude,
    Primitive,
)
from wearout.codegen.lowering.remainders import without_constant
from wearout.derivations.abstract import t
from wearout.derivations.pieces import linear_root


@lru_cache(maxsize=1024)
def stable(formula: sp.Basic) -> sp.Basic:
    """The same function, with expm1, log1p, complements and regularised incomplete gammas where they help."""
    if formula.is_Atom or isinstance(formula, sp.Integral | sp.Sum):
        return formula
    if formula.is_Mul and formula.has(sp.lowergamma, sp.uppergamma) and _divides_by_gamma(formula):
        return _regularised(formula)
    node = formula.func(*(stable(argument) for argument in formula.args))
    if node.is_Add:
        return _paired(node)
    if isinstance(node, sp.Heaviside):
        return sp.Piecewise((0, node.args[0] < 0), (1, True))
    if isinstance(formula, sp.erfc):
        return Erfc(stable(formula.args[0]))
    if isinstance(node, sp.lowergamma):
        order, x = node.args
        power = sp.powdenest(x**order, force=True) if x.is_Pow else x**order
        return LowerGamma(order, x, power * sp.exp(-x))
    if isinstance(node, sp.log):
        return _logarithm(node.args[0])
    return _balanced(node) if node.is_Mul else node


def _balanced(product: sp.Expr) -> sp.Expr:
    """In exp(x)*erfc(z), the one factor may overflow while the other underflows."""
    growth = next((one for one in product.args if isinstance(one, sp.exp) and not one.exp.is_nonpositive), None)
    tail = next((one for one in product.args if isinstance(one, Erfc)), None)
    if growth is None or tail is None:
        return product
    return 2 * product / growth / tail * sp.exp(growth.exp + LogHalfErfc(*tail.args))


def _logarithm(argument: sp.Expr) -> sp.Expr:
    if argument.is_Add and sp.S.One in argument.args:
        return Log1p(argument - 1)
    if isinstance(argument, sp.cosh):
        return _log_cosh(*argument.args)
    return LogOneMinusExp(*(-argument).args) if type(-argument) is Expm1 else sp.log(argument)


def _divides_by_gamma(product: sp.Expr) -> bool:
    return any(factor.is_Pow and isinstance(factor.base, sp.gamma) and factor.exp == -1 for factor in product.args)


def _regularised(product: sp.Expr) -> sp.Expr:
    incomplete = [factor for factor in product.args if factor.has(sp.lowergamma, sp.uppergamma)]
    if len(incomplete) == 1 and incomplete[0].is_Add:
        return stable(sp.Add(*(product / incomplete[0] * term for term in incomplete[0].args)))
    result = sp.S.One
    for factor in product.args:
        if isinstance(factor, sp.lowergamma | sp.uppergamma) and factor.args[0].is_positive:
            share = GammaCdf if isinstance(factor, sp.lowergamma) else GammaSurvival
            result *= share(*map(stable, factor.args)) * sp.expand_func(sp.gamma(factor.args[0]))
        else:
            result *= stable(factor)
    return result


def _differences(factor: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Pairs (c, d), where d is an accurate form of factor - c."""
    if isinstance(factor, sp.exp):
        yield sp.S.One, Expm1(factor.exp)
    elif factor.is_Pow and isinstance(factor.base, sp.tanh) and factor.exp == 2:
        yield sp.S.One, -(sp.cosh(*factor.base.args) ** -2)
    elif factor.is_Pow and (factor.base.is_Add or factor.base.has(Expm1) or factor.exp.has(t)):
        if not factor.exp.is_Integer or factor.base.is_positive:
            yield sp.S.One, Expm1(factor.exp * _logarithm(factor.base))
    elif isinstance(factor, sp.erf):
        yield sp.S.One, -Erfc(factor.args[0])
        yield sp.S.NegativeOne, Erfc(-factor.args[0])
    elif isinstance(factor, Erfc):
        yield sp.Integer(2), -Erfc(-factor.args[0])
    elif isinstance(factor, GammaCdf | GammaSurvival):
        yield sp.S.One, -(GammaSurvival if isinstance(factor, GammaCdf) else GammaCdf)(*factor.args)
    elif isinstance(factor, LowerGamma):
        whole = sp.gamma(factor.args[0])
        yield whole, -whole * GammaSurvival(*factor.args[:2])
    elif isinstance(factor, sp.cos):
        yield sp.S.One, -2 * sp.sin(factor.args[0] / 2) ** 2
    elif isinstance(factor, sp.cosh):
        yield sp.S.One, 2 * sp.sinh(factor.args[0] / 2) ** 2
    elif isinstance(factor, sp.tanh):
        yield sp.S.One, -2 / (1 + sp.exp(2 * factor.args[0]))


def _paired(total: sp.Expr) -> sp.Expr:
    """Join each term with the one that nearly cancels it."""
    for term in total.args:
        for factor in sp.Mul.make_args(term):
            for constant, difference in _differences(factor):
                rest = term / factor
                if -constant * rest in total.args:
                    joined = total - term + constant * rest + rest * difference
                    return _paired(joined) if joined.is_Add else joined
    return total


def log_survival(survival: sp.Expr, near_one: bool) -> sp.Expr:
    """The logarithm of a survival function, right where the function underflows.

    With `near_one` it also keeps its digits where it is close to 0. Without, it is the form to differentiate.
    """
    if isinstance(survival, sp.Piecewise):
        return sp.Piecewise(*((log_survival(value, near_one), case) for value, case in survival.args))
    if survival == 0:
        return -sp.oo
    form = stable(survival)
    tail = without_constant(survival) if form.is_Add and form.as_independent(t, as_Add=True)[0] != 0 else None
    if tail is not None:
        shortfall = stable(survival - 1)
        return sp.Piecewise((Log1p(shortfall), shortfall > -sp.S.Half), (_log(stable(tail), near_one), True))
    far = _log(sp.factor_terms(form) if form.is_Add else form, near_one)
    if not near_one or not form.is_Add or far.has(Log1p) and not far.has(Largest):
        return far
    terms = [_split(term) for term in form.args]
    if sp.expand(sp.Add(*(front for front, _ in terms))) == 1:
        shortfall = sp.Add(*(front * Expm1(exponent) for front, exponent in terms if exponent != 0))
    else:
        shortfall = stable(form - 1)
    return sp.Piecewise((Log1p(shortfall), shortfall > -sp.S.Half), (far, True))


def _split(product: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(front, exponent), with the product equal to front * exp(exponent) and all that may underflow in the latter."""
    front, exponent = sp.S.One, sp.S.Zero
    for factor in sp.Mul.make_args(product):
        base, power = factor.as_base_exp()
        if isinstance(factor, sp.exp):
            exponent += factor.exp
        elif isinstance(base, Erfc):
            front, exponent = front * 2**power, exponent + power * LogHalfErfc(*base.args)
        elif isinstance(base, sp.cosh) and not power.has(t):
            exponent += power * _log_cosh(*base.args)
        elif isinstance(base, GammaSurvival):
            exponent += power * GammaLogSurvival(*base.args)
        elif isinstance(base, sp.uppergamma) and base.args[0].is_positive:
            exponent += power * (GammaLogSurvival(*base.args) + sp.loggamma(base.args[0]))
        elif factor.has(t) and factor.is_Pow and (base.is_positive or not power.is_Integer):
            exponent += power * _log(base, False)
        else:
            front *= factor
    return front, exponent


def _log_cosh(x: sp.Expr) -> sp.Expr:
    far = [(sign * x - sp.log(2), sign * x > 20) for sign in (1, -1)]
    return sp.Piecewise(*far, (Log1p(2 * sp.sinh(x / 2) ** 2), True))


def _log(positive: sp.Expr, clipped: bool) -> sp.Expr:
    """`clipped` makes the result -oo, and not NaN, where the formula has fallen below 0."""
    if positive.is_Add:
        return _log_of_sum(positive, clipped)
    front, exponent = _split(positive)
    if type(-front) is Expm1:
        return exponent + _log_of_complement((-front).args[0])
    constant, varying = front.as_independent(t, as_Add=False)
    if varying.is_Add:
        return exponent + _log_of_sum(sp.Add(*(constant * term for term in varying.args)), clipped)
    return exponent + sp.log(Largest(front, 0) if clipped and varying != 1 and not front.is_positive else front)


def _log_of_complement(exponent: sp.Expr) -> sp.Expr:
    """log(1 - exp(exponent))."""
    constant, varying = exponent.as_independent(t, as_Add=False)
    small = varying.args[0] if isinstance(varying, Log1p) else varying
    # 1 - exp(-x) is x, and 1 - (1 - x)**c is c*x, to the last digit long before x underflows.
    tiny = []
    if isinstance(varying, LogOneMinusExp):
        inner = varying.args[0]
        tiny.append((sp.log(constant) + inner, inner < -80))
        if inner.is_negative:
            tiny.append((LogOneMinusExp(constant * _log(-inner, False)), inner > -(sp.Integer(10) ** -35)))
    elif constant.is_negative and small.is_positive:
        tiny.append((sp.log(-constant) + _log(small, False), small < sp.Integer(10) ** -35))
    return sp.Piecewise(*tiny, (LogOneMinusExp(exponent), True))


def _log_of_sum(total: sp.Expr, clipped: bool) -> sp.Expr:
    start, growth = total.as_independent(t, as_Add=True)
    if start != 1 and start.is_positive and growth.is_positive and not total.has(sp.exp, Primitive):
        return sp.log(start) + _log_of_sum(1 + growth / start, clipped)
    if sp.S.One in sp.Add.make_args(total) and (total - 1).is_positive and not total.has(sp.exp, Primitive):
        if linear_root(total) is not None:
            return Log1p(total - 1)
        return sp.Piecewise((_log(total - 1, False), total - 1 > sp.Integer(10) ** 30), (Log1p(total - 1), True))
    terms = [_split(term) for term in sp.Add.make_args(total)]
    if not any(exponent.has(t) for _, exponent in terms) or not total.has(sp.exp, Primitive, sp.uppergamma):
        return sp.log(Largest(total, 0)) if clipped and not total.is_positive else _logarithm(total)
    signed = []
    for front, exponent in terms:
        constant, varying = front.as_independent(t, as_Add=False)
        # A weight goes into the exponent, so that one of 0 cannot make its term the largest.
        signed.append((sp.sign(constant) * varying, exponent + sp.log(_absolute(constant))))
    largest = Largest(*(exponent for _, exponent in signed))
    scaled = sp.Add(*(front * sp.exp(exponent - largest, evaluate=False) for front, exponent in signed))
    return largest + sp.log(Largest(scaled, 0) if clipped and not scaled.is_positive else scaled)


def _absolute(constant: sp.Expr) -> sp.Expr:
    return constant if constant.is_nonnegative else -constant if constant.is_nonpositive else Magnitude(constant)


def exponential(exponent: sp.Expr) -> sp.Expr:
    """exp, undoing a logarithm where that saves work and digits."""
    if isinstance(exponent, LogHalfErfc):
        return Erfc(*exponent.args) / 2
    return GammaSurvival(*exponent.args) if isinstance(exponent, GammaLogSurvival) else sp.exp(exponent, evaluate=False)


def complement(exponent: sp.Expr) -> sp.Expr:
    """1 - exp, likewise."""
    if isinstance(exponent, LogHalfErfc):
        return Erfc(-exponent.args[0]) / 2
    return GammaCdf(*exponent.args) if isinstance(exponent, GammaLogSurvival) else -Expm1(exponent)
