"""Abstract expressions for one law, with every integral, sum and count in closed form that can be."""

from dataclasses import dataclass, field
from functools import cached_property, partial

import sympy as sp

from wearout.derivations.abstract import M, R, f, m, t, u
from wearout.derivations.closed.known import Known
from wearout.derivations.closed.observed import agree
from wearout.derivations.closed.regions import resolved
from wearout.derivations.closed.totals import special_total
from wearout.derivations.counting.renewal_forms import closed_renewal
from wearout.derivations.formulas.functions import FUNCTIONS
from wearout.derivations.laws import at_time
from wearout.derivations.precise.model import concrete
from wearout.derivations.problem import Problem
from wearout.derivations.timebox import OutOfTime, within

_SECONDS = 1.5
"""For one of SymPy's attempts. After one that runs out, no more are made."""
_MOST_OPERATIONS = 120


@dataclass
class Concrete:
    problem: Problem
    _closed: dict[sp.Expr, sp.Expr | None] = field(default_factory=dict)
    _totals: dict[sp.Expr, sp.Expr] = field(default_factory=dict)
    _gave_up: bool = False

    def __call__(self, expr: sp.Expr) -> sp.Expr:
        if self.renewal is not None:
            for count, formula in ((M, self.renewal), (m, self.renewal.diff(t))):
                expr = expr.replace(count, partial(at_time, formula))
        expr = concrete(self.problem.law, expr).replace(sp.Integral, self._integrated).replace(sp.Sum, self._summed)
        return resolved(expr, self.known)

    @cached_property
    def known(self) -> Known:
        return Known.of(self.problem.constraints)

    @cached_property
    def renewal(self) -> sp.Expr | None:
        law = self.problem.law
        return closed_renewal(law) if law and self.problem.objective.has(M, m) else None

    def total(self, integrand: sp.Expr) -> sp.Expr:
        """The integral over u from 0 to oo of an expression in the abstract functions."""
        if integrand not in self._totals:
            self._totals[integrand] = resolved(self._total(R(u) if integrand == u * f(u) else integrand), self.known)
        return self._totals[integrand]

    def _total(self, integrand: sp.Expr) -> sp.Expr:
        law = self.problem.law
        assert law is not None
        integral = sp.Integral(concrete(law, integrand), (u, 0, sp.oo))
        found = law.total(integrand)
        if found is None or found.has(sp.Piecewise):
            forms = [integral.function.xreplace({u: t}), *([t * law.density] if integrand == R(u) else [])]
            for special in map(special_total, forms):
                if special is not None and agree(self.problem, integral, special):
                    return special
        if found is None:
            return integral
        return found.replace(sp.Mul, _joined_gamma)

    def _integrated(self, integrand: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
        integral = sp.Integral(integrand, *limits)
        law, (variable, low, high) = self.problem.law, limits[0]
        if law is None or len(limits) > 1 or low != 0 or (integrand.has(t) and variable != t):
            return integral
        integrand = integrand.xreplace({variable: u})
        if high == sp.oo:
            total = self.total(integrand)
            return integral if total.has(sp.Integral) else total
        # The rules already find what there is for the catalogue's laws, short of special values.
        if (law.name and not self.problem.fixed) or integrand.has(sp.Integral, sp.Piecewise):
            return integral
        closed = self._by_sympy(sp.Integral(integrand, (u, 0, t)))
        return integral if closed is None else at_time(closed, high)

    def _summed(self, term: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
        """A series that is geometric, up to a polynomial in its index."""
        series, (index, low, high) = sp.Sum(term, *limits), limits[0]
        weight, growth = sp.powsimp(term).as_independent(sp.exp, as_Add=False)
        if len(limits) > 1 or high != sp.oo or not isinstance(growth, sp.exp) or not weight.is_polynomial(index):
            return series
        rate, ratio = growth.exp.diff(index), sp.Dummy(positive=True)
        if rate.has(index) or not rate.is_negative:
            return series
        moment, total = ratio**low / (1 - ratio), sp.S.Zero
        for coefficient in sp.Poly(weight, index).all_coeffs()[::-1]:
            total, moment = total + coefficient * moment, sp.factor(ratio * moment.diff(ratio))
        return growth.subs(index, 0) * total.subs(ratio, sp.exp(rate))

    def _by_sympy(self, integral: sp.Integral) -> sp.Expr | None:
        def attempt() -> sp.Expr | None:
            try:
                closed = integral.doit(heurisch=False)
            except Exception:  # SymPy's integrators fail in many ways, which all mean that none was found.
                return None
            if not _is_readable(closed) or closed.has(sp.Integral, sp.I, sp.RootSum, sp.nan, sp.oo, sp.zoo):
                return None
            return closed if sp.count_ops(closed) <= _MOST_OPERATIONS else None

        if integral not in self._closed and not self._gave_up and _is_readable(integral):
            try:
                closed = within(_SECONDS, attempt)
                self._closed[integral] = (
                    closed if closed is not None and agree(self.problem, integral, closed) else None
                )
            except OutOfTime:
                self._gave_up = True
        return self._closed.get(integral)


def _is_readable(formula: sp.Expr) -> bool:
    return all(type(call).__name__ in FUNCTIONS for call in formula.atoms(sp.Function))


def _joined_gamma(*factors: sp.Expr) -> sp.Expr:
    """With x gamma(x) as gamma(1 + x), which is how a Weibull mean is known."""
    product = sp.Mul(*factors)
    for call in factors:
        if isinstance(call, sp.gamma) and call.args[0] in factors:
            product *= sp.gamma(1 + call.args[0]) / (call * call.args[0])
    return product
