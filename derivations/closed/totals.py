"""Integrals over all time that have a closed form although their antiderivatives have none."""

import sympy as sp

from wearout.derivations.abstract import t
from wearout.derivations.closed.tidying import shortest_form
from wearout.derivations.pieces import monomial

_MOST_OPERATIONS = 80


def special_total(integrand: sp.Expr) -> sp.Expr | None:
    """The integral over t from 0 to oo. The rules suppose that rates are positive, so check what they give."""
    if integrand.has(sp.Piecewise, sp.Integral) or sp.count_ops(integrand) > _MOST_OPERATIONS:
        return None
    growth = sp.Mul(*(part for part in sp.Mul.make_args(integrand) if isinstance(part, sp.exp)))
    if growth == 1:
        return _beta(integrand)
    exponent = sp.expand(sp.Add(*(part.exp for part in sp.Mul.make_args(growth))))
    constant, varying = exponent.as_independent(t, as_Add=True)
    rule = _incomplete_gamma if varying.has(sp.exp) else _bessel
    totals = [rule(term, varying) for term in sp.Add.make_args(sp.expand(integrand / growth))]
    return None if None in totals else shortest_form(sp.powsimp(sp.expand_mul(sp.exp(constant) * sp.Add(*totals))))


def _beta(integrand: sp.Expr) -> sp.Expr | None:
    """Of c t^p (a + b t^q)^-k, by Euler's beta integral."""
    sums = [part for part in sp.Mul.make_args(integrand) if part.is_Pow and part.base.is_Add and part.base.has(t)]
    if len(sums) != 1 or sums[0].exp.has(t):
        return None
    a, varying = sums[0].base.as_independent(t, as_Add=True)
    outer, inner, k = monomial(integrand / sums[0]), monomial(varying), -sums[0].exp
    if outer is None or inner is None or not inner[1].is_positive:
        return None
    share = (outer[1] + 1) / inner[1]
    size = outer[0] * a**-k * sp.powdenest(sp.expand_power_base((a / inner[0]) ** share)) / inner[1]
    beta = sp.gamma(share) * sp.gamma(k - share) / sp.gamma(k)
    total = size * min(beta, sp.gammasimp(beta), key=sp.count_ops)
    return sp.Piecewise((total, k * inner[1] > outer[1] + 1), (sp.oo, True))


def _incomplete_gamma(size: sp.Expr, exponent: sp.Expr) -> sp.Expr | None:
    """Of size * exp(-a exp(b t) - c t), with x = a exp(b t)."""
    growths = [call for call in exponent.atoms(sp.exp) if call.has(t)]
    if len(growths) != 1 or size.has(t):
        return None
    a, b = -exponent.coeff(growths[0]), growths[0].exp / t
    c = -sp.expand(exponent + a * growths[0]) / t
    return None if sp.Tuple(a, b, c).has(t) else size * a ** (c / b) * sp.uppergamma(-c / b, a) / b


def _bessel(weight: sp.Expr, exponent: sp.Expr) -> sp.Expr | None:
    """Of c t^p exp(-a t - b/t): a Bessel function K, which is elementary where p is half an odd number."""
    power, a, b = monomial(weight), -exponent.coeff(t), -exponent.coeff(t, -1)
    if power is None or not (2 * power[1]).is_odd or not power[1].is_number or not (a.is_positive and b.is_positive):
        return None
    if sp.expand(exponent + a * t + b / t) != 0:
        return None
    order, z = power[1] + 1, 2 * sp.sqrt(a * b)
    n = int(abs(order))
    series = sp.Add(*(sp.binomial(n + k, 2 * k) * sp.rf(k + 1, k) / (2 * z) ** k for k in range(n + 1)))
    bessel = sp.sqrt(sp.pi / (2 * z)) * sp.exp(-z) * series
    return 2 * power[0] * (b / a) ** (order / 2) * bessel
