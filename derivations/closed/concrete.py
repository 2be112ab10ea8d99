"""Abstract expressions for one law, with every integral and count in closed form that can be."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import M, m, t, u
from wearout.derivations.closed.known import Known
from wearout.derivations.closed.regions import resolved
from wearout.derivations.counting.renewal_forms import closed_renewal
from wearout.derivations.formulas.functions import FUNCTIONS
from wearout.derivations.laws import at_time
from wearout.derivations.precise.model import Model, concrete
from wearout.derivations.precise.running import NoValue
from wearout.derivations.precise.samples import samples
from wearout.derivations.problem import Problem
from wearout.derivations.timebox import OutOfTime, within

_SECONDS = 1.5
"""For all of SymPy's attempts at integrals together."""
_MOST_OPERATIONS = 120


@dataclass
class Concrete:
    problem: Problem
    _integrals: dict[sp.Expr, sp.Expr | None] = field(default_factory=dict)
    _gave_up: bool = False

    def __call__(self, expr: sp.Expr) -> sp.Expr:
        if self.renewal is not None:
            for count, formula in ((M, self.renewal), (m, self.renewal.diff(t))):
                expr = expr.replace(count, lambda time, formula=formula: at_time(formula, time))
        return resolved(concrete(self.problem.law, expr).replace(sp.Integral, self._integrated), self.known)

    @cached_property
    def known(self) -> Known:
        return Known.of(self.problem.constraints)

    @cached_property
    def renewal(self) -> sp.Expr | None:
        law = self.problem.law
        return closed_renewal(law) if law and self.problem.objective.has(M, m) else None

    def _integrated(self, integrand: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
        integral = sp.Integral(integrand, *limits)
        law, (variable, low, high) = self.problem.law, limits[0]
        # The rules already find what there is for the catalogue's laws, short of special values.
        hopeless = (
            law is None or (law.name and len(self.problem.fixed) == 0) or integrand.has(sp.Integral, sp.Piecewise)
        )
        if hopeless or len(limits) > 1 or low != 0 or high == sp.oo or (integrand.has(t) and variable != t):
            return integral
        key = integrand.xreplace({variable: u})
        if key not in self._integrals and not self._gave_up:
            try:
                self._integrals[key] = within(_SECONDS, self._by_sympy, key)
            except OutOfTime:
                self._gave_up = True
        closed = self._integrals.get(key)
        return integral if closed is None else at_time(closed, high)

    def _by_sympy(self, integrand: sp.Expr) -> sp.Expr | None:
        if integrand.has(*(one for one in integrand.atoms(sp.Function) if type(one).__name__ not in FUNCTIONS)):
            return None
        try:
            closed = sp.integrate(integrand, (u, 0, t), heurisch=False)
        except Exception:  # SymPy's integrators fail in many ways, which all mean that none was found.
            return None
        readable = all(type(call).__name__ in FUNCTIONS for call in closed.atoms(sp.Function))
        if not readable or closed.has(sp.Integral, sp.I, sp.RootSum, sp.nan, sp.oo, sp.zoo):
            return None
        integral = sp.Integral(integrand, (u, 0, t))
        return closed if sp.count_ops(closed) <= _MOST_OPERATIONS and self._agree(integral, closed) else None

    def _agree(self, integral: sp.Expr, closed: sp.Expr) -> bool:
        agreements = 0
        with mp.workdps(24):
            for values in samples(self.problem.parameters, self.problem.constraints, 6, decades=1):
                model = Model(self.problem, values)
                for time in (model.scale / 3, 2 * model.scale):
                    expected = None
                    with suppress(NoValue):
                        expected = model.evaluator.function(integral, t)(time)
                        if mp.almosteq(model.evaluator.function(closed, t)(time), expected, 1e-12, 0):
                            agreements += 1
                            continue
                    if expected is not None:
                        return False
        return agreements > 0
