"""The renewal function in closed form or as a series, from the Laplace transform of the law.

With f* the transform of the density, the renewal equation gives m* = f*/(1 - f*), the sum of the powers of f*.
"""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from wearout.derivations.abstract import t
from wearout.derivations.laws import Law

s = sp.Symbol("s", positive=True)
"""The variable of the Laplace transform."""
_MOST_PHASES = 12


class GammaTerm(NamedTuple):
    """size * t**(shape - 1) * exp(-rate * t)"""

    size: sp.Expr
    shape: sp.Expr
    rate: sp.Expr

    @property
    def transform(self) -> sp.Expr:
        return self.size * sp.gamma(self.shape) / (s + self.rate) ** self.shape


@lru_cache(maxsize=64)
def gamma_terms(formula: sp.Expr) -> tuple[GammaTerm, ...]:
    """The formula as a sum of such terms, or nothing."""
    if formula.has(sp.Piecewise, sp.Integral, sp.Min, sp.Max, sp.Abs) or sp.count_ops(formula) > 150:
        return ()
    if any(
        power.base.is_Add and power.exp.is_Number and abs(power.exp) > _MOST_PHASES for power in formula.atoms(sp.Pow)
    ):
        return ()
    terms = []
    for term in sp.Add.make_args(sp.expand(formula.replace(sp.log, lambda x: sp.expand_log(sp.log(x))))):
        # t f'/f is shape - 1 - rate t for such a term, and for no other.
        elasticity = sp.expand(
            sp.Add(*(t * factor.diff(t) / factor for factor in sp.Mul.make_args(sp.factor_terms(term))))
        )
        rate = -elasticity.diff(t)
        if rate.has(t) or rate == 0:
            return ()
        terms.append(GammaTerm(sp.simplify(term.subs(t, 1) * sp.exp(rate)), elasticity.subs(t, 0) + 1, rate))
    return tuple(terms)


def density_terms(law: Law) -> tuple[GammaTerm, ...]:
    return gamma_terms(law.density) or gamma_terms(-law.survival.diff(t))


def gamma_form(law: Law) -> GammaTerm | None:
    """The density, if it is a gamma law's, however it was written."""
    terms = density_terms(law)
    whole = len(terms) == 1 and (law.given == "pdf" or sp.simplify(terms[0].transform.subs(s, 0)) == 1)
    return terms[0] if whole else None


def weibull_shape(law: Law) -> sp.Expr | None:
    """The power, if H is a power of t."""
    wear = law.cumulative_hazard
    if wear == 0 or wear.has(sp.Piecewise, sp.Integral) or sp.count_ops(wear) > 30:
        return None
    shape = sp.powsimp(sp.expand_power_base(t * wear.diff(t) / wear))
    return None if shape.has(t) else shape


def rational_transform(law: Law) -> sp.Expr | None:
    """f*, where it is a rational function of s."""
    terms = density_terms(law)
    if not terms or not all(term.shape.is_Integer and 0 < term.shape <= _MOST_PHASES for term in terms):
        return None
    return sp.Add(*(term.transform for term in terms))


@lru_cache(maxsize=64)
def closed_renewal(law: Law) -> sp.Expr | None:
    """M(t) as the sum of the residues of m* exp(s t)/s, where f* is rational and its poles can be written down."""
    transform = rational_transform(law)
    if transform is None or sp.cancel(transform.subs(s, 0)) != 1:
        return None
    slope = transform.diff(s)
    mean = sp.factor(-slope.subs(s, 0))
    second_moment = slope.diff(s).subs(s, 0)
    poles = _poles(law, transform)
    if poles is None:
        return None
    result = t / mean + sp.factor(second_moment / (2 * mean**2) - 1)
    for pole in poles:
        # At a simple zero of 1 - f*, m* has the residue -1/f*', which is -f*/f*' too.
        weight = sp.cancel(-transform / (s * slope)).subs(s, pole)
        weight = sp.expand(sp.radsimp(weight)) if weight.is_number and not weight.has(sp.I) else weight
        if not pole.has(sp.I):
            result += sp.factor(weight) * sp.exp(pole * t)
        elif sp.im(pole).is_positive:
            decay, frequency = pole.as_real_imag()
            cosine, sine = (sp.simplify(part) for part in sp.expand_complex(2 * weight).as_real_imag())
            result += sp.exp(decay * t) * (cosine * sp.cos(frequency * t) - sine * sp.sin(frequency * t))
        elif not sp.im(pole).is_negative:
            return None
    return result


def _poles(law: Law, transform: sp.Expr) -> list[sp.Expr] | None:
    """The zeros of 1 - f* other than 0, if all are simple."""
    erlang = gamma_form(law)
    if erlang is not None:
        turns = (2 * sp.pi * j / erlang.shape for j in range(1, erlang.shape))
        return [erlang.rate * (sp.cos(turn) - 1 + sp.I * sp.sin(turn)) for turn in turns]
    poles = []
    for factor, multiplicity in sp.factor_list(sp.cancel((1 - transform) / s).as_numer_denom()[0], s)[1]:
        if multiplicity > 1 or sp.degree(factor, s) > 2:
            return None
        poles += list(sp.roots(factor, s))
    return poles
