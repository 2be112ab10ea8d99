"""A law's functions in the forms that kernels evaluate."""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from wearout.codegen.lowering.primitives import Largest, LogHalfErfc, call
from wearout.codegen.lowering.stable import complement, exponential, log_survival, stable
from wearout.derivations import abstract
from wearout.derivations.abstract import t, u
from wearout.derivations.laws import Law, at_time
from wearout.derivations.parameters import Parameter
from wearout.derivations.problem import Problem

SUPPORT = (Parameter("shortest_life", "start of the support", "nonnegative"), Parameter("longest_life", "its end"))
"""The parameters of a law that is known only numerically. The caller supplies its hazard and cumulative hazard."""


@dataclass(frozen=True)
class LawForms:
    hazard: sp.Expr
    wear: sp.Expr
    """The cumulative hazard."""
    kinks: tuple[sp.Expr, ...] = ()

    @property
    def survival(self) -> sp.Expr:
        return exponential(-self.wear)

    @property
    def cdf(self) -> sp.Expr:
        return complement(-self.wear)

    def anywhere(self, expression: sp.Expr) -> sp.Expr:
        """Put calls to the law's routines in place of the abstract functions, whatever their arguments."""

        def life(time: sp.Expr) -> sp.Expr:
            age = sp.Dummy("age", positive=True)
            return sp.Integral(call("survival", age), (age, 0, time))

        def slope(node: sp.Expr) -> sp.Expr:
            derivative, time = (node.expr, node.point[0]) if isinstance(node, sp.Subs) else (node, node.expr.args[0])
            return at_time(self.hazard.diff(t, derivative.derivative_count), time)

        for kind in (sp.Subs, sp.Derivative):
            found = [node for node in expression.atoms(kind) if node.has(abstract.r)]
            expression = expression.xreplace({node: slope(node) for node in found})
        # A sum over R(k*t) from k = 0 has a derivative that holds 0*r(0), and r(0) may be infinite.
        expression = expression.replace(
            abstract.r, lambda time: sp.Piecewise((call("hazard", time), time > 0), (0, True))
        )
        routines = {abstract.H: "cumulative_hazard", abstract.R: "survival", abstract.F: "cdf"}
        for function, name in routines.items():
            expression = expression.replace(function, lambda time, name=name: call(name, time))
        return expression.replace(abstract.I, life)


def law_forms(problem: Problem) -> LawForms:
    if problem.spec.kind == "numeric":
        return LawForms(sp.nan, sp.nan, tuple(parameter.symbol for parameter in SUPPORT))
    return forms_of(problem.law) if problem.law else LawForms(sp.S.Zero, sp.S.Zero)


@lru_cache(maxsize=64)
def forms_of(law: Law) -> LawForms:
    if law.given in ("hazard", "cumulative_hazard"):
        return LawForms(stable(law.hazard), stable(law.cumulative_hazard), law.kinks)
    if law.given == "pdf" and law.survival.has(sp.Integral):
        return _by_quadrature(law)
    hazard = -log_survival(law.survival, near_one=False).diff(t).replace(lambda node: node.is_Mul, _while_alive)
    return LawForms(_early_as_fraction(law, hazard), -log_survival(law.survival, near_one=True), law.kinks)


def _early_as_fraction(law: Law, hazard: sp.Expr) -> sp.Expr:
    """Erlang's a - a/(1 + a*t) cancels early in life. As one fraction it does not, but its powers may overflow late."""
    if not hazard.is_Add or hazard.is_positive or not (law.hazard.is_rational_function(t) and law.hazard.is_positive):
        return hazard
    limit = law.final_hazard
    if limit is None or not limit.is_positive:
        return hazard
    return sp.Piecewise((law.hazard, 2 * hazard < limit), (hazard, True))


def _while_alive(product: sp.Expr) -> sp.Expr:
    """In a mixture, the hazard of a kind of unit may overflow long after its share of the survivors is 0."""
    shares = [one for one in product.args if isinstance(one, sp.exp) and one.exp.has(Largest)]
    if len(shares) != 1 or not (product / shares[0]).has(t) or product.has(LogHalfErfc):
        return product
    return sp.Piecewise((0, shares[0].exp < -750), (product, True))


def _by_quadrature(law: Law) -> LawForms:
    """The tail of a density relative to its value at t, so that the hazard outlives the density's underflow."""
    log_density = log_survival(law.formula, near_one=False)
    if law.formula.has(sp.Piecewise, sp.Max, sp.Min):
        tail = sp.Integral(law.formula.xreplace({t: u}), (u, t, sp.oo))
        return LawForms(stable(law.formula) / tail, -sp.log(tail), law.kinks)
    ahead = log_density.xreplace({t: t + u})
    tail = sp.Integral(sp.exp(ahead - log_density), (u, 0, sp.oo))
    whole = sp.Integral(sp.exp(ahead), (u, 0, sp.oo))
    early = whole > sp.Rational(1, 1000)
    hazard = sp.Piecewise((sp.exp(log_density) / whole, early), (1 / tail, True))
    return LawForms(hazard, sp.Piecewise((-sp.log(whole), early), (-log_density - sp.log(tail), True)), law.kinks)
