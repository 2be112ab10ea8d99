"""A lifetime law: given as one function of t, from which the others follow."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.abstract import t, u
from wearout.derivations.asymptotics import limit_at_infinity
from wearout.derivations.formulas import substitute
from wearout.derivations.integrals import closed_integral, closed_tail, closed_total
from wearout.derivations.parameters import Parameter, gaps
from wearout.derivations.pieces import as_piecewise, kinks, pieces


@dataclass(frozen=True)
class Law:
    name: str
    """Its catalogue name, or "" for a user's formula."""
    parameters: tuple[Parameter, ...]
    given: str
    """Which function `formula` is: one of spec.LAW_FORMULAS."""
    formula: sp.Expr
    constraints: tuple[sp.Basic, ...] = ()

    def with_values(self, values: dict[sp.Symbol, sp.Expr]) -> "Law":
        """The law with some parameters replaced by numbers, or by symbols of a narrower range."""
        constraints = (constraint.subs(values) for constraint in self.constraints)
        return replace(
            self,
            parameters=tuple(parameter for parameter in self.parameters if parameter.symbol not in values),
            formula=substitute(self.formula, values),
            constraints=tuple(constraint for constraint in constraints if constraint != sp.true),
        )

    @cached_property
    def cumulative_hazard(self) -> sp.Expr:
        if self.given == "hazard":
            return self.integral(self.formula.xreplace({t: u}))
        if self.given == "cumulative_hazard":
            return self._given
        return branchwise(_minus_log, self.survival)

    @cached_property
    def survival(self) -> sp.Expr:
        if self.given == "pdf":
            density = self.formula.xreplace({t: u})
            tail = closed_tail(density, gaps(self.constraints))
            return sp.Integral(density, (u, t, sp.oo)) if tail is None else tail
        if self.given in ("survival", "cdf"):
            return self._given if self.given == "survival" else branchwise(lambda cdf: 1 - cdf, self._given)
        return branchwise(lambda wear: sp.exp(-wear), self.cumulative_hazard)

    @cached_property
    def cdf(self) -> sp.Expr:
        return branchwise(lambda survival: 1 - survival, self.survival)

    @cached_property
    def hazard(self) -> sp.Expr:
        """Past the end of a bounded life it is infinite."""
        if self.given == "hazard":
            return self.formula
        if self.given == "cumulative_hazard":
            return branchwise(lambda wear: _tidy(wear.diff(t)), self._given)
        if self.given == "pdf" and self.survival.has(sp.Integral):
            return self.formula / self.survival
        return branchwise(lambda left: _tidy(_tidy(-left.diff(t)) / left) if left != 0 else sp.oo, self.survival)

    @cached_property
    def density(self) -> sp.Expr:
        if self.given == "pdf":
            return self.formula
        if self.given in ("survival", "cdf"):
            return branchwise(lambda survival: _tidy(-survival.diff(t)), self.survival)
        return self.hazard * self.survival

    @cached_property
    def kinks(self) -> tuple[sp.Expr, ...]:
        return kinks(self.formula)

    @cached_property
    def mean(self) -> sp.Expr:
        total = self.total(abstract.R(u))
        return sp.Integral(at_time(self.survival, u), (u, 0, sp.oo)) if total is None else total

    @cached_property
    def final_hazard(self) -> sp.Expr | None:
        """The hazard's limit at infinity, where it can be told."""
        for rate in (self.hazard, self.density_decay):
            found = pieces(rate, gaps(self.constraints))
            last = [piece for piece in found or () if piece.high == sp.oo]
            limit = limit_at_infinity(last[0].formula) if len(last) == 1 else None
            # l'Hopital's rule needs a survival function that falls to 0.
            if limit is not None and (rate is self.hazard or self.name or self.given == "pdf"):
                return limit
        return None

    @cached_property
    def density_decay(self) -> sp.Expr:
        """-f'/f, which is elementary for many laws whose hazard is not (Glaser, 1980)."""
        return branchwise(_decay_rate, as_piecewise(self.density))

    @cached_property
    def _given(self) -> sp.Expr:
        return as_piecewise(self.formula)

    def integral(self, integrand: sp.Expr) -> sp.Expr:
        """The integral over u from 0 to t: in closed form if possible. The integrand may hold R(u) and the like."""
        integrand = self._integrand(integrand)
        closed = closed_integral(integrand, gaps(self.constraints))
        return sp.Integral(integrand, (u, 0, t)) if closed is None else closed

    def total(self, integrand: sp.Expr) -> sp.Expr | None:
        """The same integral up to infinity, or None where no closed form was found."""
        return closed_total(self._integrand(integrand), gaps(self.constraints))

    def _integrand(self, integrand: sp.Expr) -> sp.Expr:
        weight = integrand / abstract.f(u)
        if integrand != 0 and not weight.has(abstract.LawFunction):
            return weight * at_time(self.density, u)
        return self.concrete(integrand)

    def concrete(self, expression: sp.Expr) -> sp.Expr:
        """The expression with this law's own R, F, r, H and I in place of the abstract ones."""
        running = {one: self.integral(one.function) for one in abstract.running_integrals(expression)}
        expression = expression.xreplace(running)
        names = {abstract.R: "survival", abstract.F: "cdf", abstract.r: "hazard", abstract.H: "cumulative_hazard"}
        for function in (abstract.I, *names):
            if expression.has(function):
                own = getattr(self, names[function]) if function in names else self.integral(abstract.R(u))
                expression = expression.replace(function, partial(at_time, own))
        return expression.replace(sp.Derivative, lambda inner, *orders: inner.diff(*orders))


def at_time(formula: sp.Expr, time: sp.Expr) -> sp.Expr:
    """A formula in t at another argument. An integral inside it gets a variable of its own."""
    if time == t:
        return formula
    if formula.has(sp.Integral):
        formula = formula.xreplace({u: sp.Dummy("v", positive=True)})
    return formula.subs(t, time)


def branchwise(change: Callable[[sp.Expr], sp.Expr], formula: sp.Expr) -> sp.Expr:
    """Apply a change to each branch of a formula that may be piecewise."""
    folded = sp.piecewise_fold(formula) if len(formula.atoms(sp.Piecewise)) <= 3 else formula
    if isinstance(folded, sp.Piecewise) and not formula.has(sp.Integral):
        return sp.Piecewise(*((change(value), condition) for value, condition in folded.args))
    return change(formula)


def _minus_log(survival: sp.Expr) -> sp.Expr:
    if survival == 0:
        return sp.oo
    return -sp.log(survival) if survival.has(sp.erf, sp.erfc, sp.gamma) else -sp.expand_log(sp.log(survival))


def _decay_rate(density: sp.Expr) -> sp.Expr:
    if density == 0:
        return sp.oo
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(density)]
    return -sp.Add(*((power * sp.log(base)).diff(t) for base, power in factors))


def _tidy(expression: sp.Expr) -> sp.Expr:
    """Bring equal exponentials to one form, so that their terms combine."""
    if expression.has(sp.Piecewise, sp.Integral) or sp.count_ops(expression) > 200:
        return expression
    if expression.has(sp.erfc, sp.erf) or expression.is_Add:
        expression = sp.Add(*(sp.powsimp(term, combine="exp") for term in sp.Add.make_args(expression)))
        exponentials = sorted(
            expression.atoms(sp.exp), key=lambda call: (sp.count_ops(call), sp.default_sort_key(call))
        )
        same = {}
        for call in exponentials:
            same[call] = next(other for other in exponentials if sp.expand(other.exp - call.exp) == 0)
        expression = expression.xreplace(same)
    if not expression.is_Add and not any(factor.is_Add for factor in sp.Mul.make_args(expression)):
        return expression
    factors = sp.Mul.make_args(sp.factor_terms(expression))
    return sp.Mul(*(sp.factor(one) if one.is_Add and one.is_algebraic_expr() else one for one in factors))
