"""The hooks of the routines that walk along the time axis. They suit any objective and any law."""

import sympy as sp

from wearout.codegen.lowering.model import ModelSource
from wearout.codegen.lowering.objective import (
    balanced_condition,
    balanced_integrand,
    cycle,
    integrals_of,
    minimised,
    with_unbounded,
)
from wearout.codegen.lowering.primitives import Expm1, call, named
from wearout.codegen.lowering.sizes import Sizes
from wearout.codegen.lowering.stable import stable
from wearout.derivations.abstract import F, H, LawFunction, R, r, t
from wearout.derivations.asymptotics import limit_at_infinity, limit_at_zero
from wearout.derivations.calculus import collected, final_rate, final_value
from wearout.derivations.pieces import as_piecewise

_rate, _rate_size, _wear = sp.symbols("rate rate_size wear", nonnegative=True)
_TOTALS = sp.symbols("totals.first totals.second totals.third", real=True)
_TOTALS_ARGUMENT = "totals: Totals"


class WalkingHooks:
    def __init__(self, source: ModelSource, *also: sp.Expr) -> None:
        """`also` are further expressions that will be read at a place."""
        self._source = source
        self._objective = minimised(source.problem)
        self._condition = balanced_condition(source.problem)
        carried = list(integrals_of(self._objective, self._condition, *also).items())[: len(_TOTALS)]
        self._totals = dict(zip(dict(carried), _TOTALS, strict=False))
        self._integrands = [balanced_integrand(integrand) for _, integrand in carried]
        source.uses("places", "Reading", "Totals")
        source.law_hooks()
        self._define_law()
        self._define_objective()

    def define_search(self) -> None:
        source = self._source
        source.final_hazard_hook()
        source.function("final_value", [_rate, _wear, _TOTALS_ARGUMENT], self._final_value())
        source.function("condition_slope", [t, _rate, _wear, _TOTALS_ARGUMENT], self._condition_slope())
        source.function("bounded_by_corners", [], sp.true if self._is_monotone_in_time_and_wear() else sp.false)

    def _condition_slope(self) -> sp.Expr:
        law = self._source.problem.law
        rough = (sp.Piecewise, sp.Max, sp.Min, sp.Abs, sp.floor, sp.ceiling, sp.sign, sp.Sum)
        if law is None or law.formula.has(*rough) or law.hazard.has(sp.Integral) or self._condition.has(*rough):
            return sp.nan
        start = limit_at_zero(law.hazard)
        if start is not None and (start == 0 or start.has(sp.oo)):
            return sp.nan
        return self._at_place(collected(self._condition.subs(F(t), 1 - R(t)).diff(t)))

    def define_point(self) -> None:
        problem = self._source.problem
        self._source.uses("reach", "walk_to")
        self._source.uses("status", "Point")
        values = [self._at_place(one) for one in (problem.objective, r(t), R(t), *cycle(problem))]
        self._source.function("point_values", [t, _rate, _wear, _TOTALS_ARGUMENT], values)
        self._source.define(
            "point_from",
            "def point_from(p: Model, t: float, rate: float, wear: float, totals: Totals) -> Point:\n"
            "    value, rate, surviving, failures, length = point_values(p, t, rate, wear, totals)\n"
            "    return Point(value, rate, surviving, failures, length, 0)",
        )

    def _at_place(self, expression: sp.Expr) -> sp.Expr:
        # Integrals that are not carried along keep the law's functions of t inside them.
        here = {
            r(t): _rate,
            H(t): _wear,
            R(t): named("surviving", sp.exp(-_wear)),
            F(t): named("failed", -Expm1(-_wear)),
        }
        slopes = {one: self._source.law.anywhere(one) for one in expression.atoms(sp.Derivative, sp.Integral, sp.Sum)}
        return stable(self._source.law.anywhere(expression.xreplace(slopes | self._totals | here)))

    def _define_law(self) -> None:
        source, sizes = self._source, Sizes({t}, deep=True)
        if source.problem.spec.kind == "numeric":
            hazard, wear = call("hazard", t), call("cumulative_hazard", t)
            source.function("sized_hazard", [t], [hazard, hazard * (10 + wear)])
            source.function("sized_wear", [t], [wear, 1 + 10 * wear])
            return
        hazard, wear = named("rate", source.law.hazard), named("wear", source.law.wear)
        source.function("sized_hazard", [t], [hazard, sizes(hazard)])
        if not wear.has(sp.Integral):
            source.function("sized_wear", [t], [wear, sizes(wear)])
        elif source.problem.law and source.problem.law.given == "hazard":
            source.function("sized_wear", [t], [sp.nan, sp.nan], doc="The walk integrates the hazard itself.")
        else:
            source.function("sized_wear", [t], [wear, 100 + 100 * sizes(wear)])

    def _define_objective(self) -> None:
        source = self._source
        source.define("integral_count", f"def integral_count(p: Model) -> int:\n    return {len(self._totals)}")
        # Past the end of a life the hazard may be infinite, but no density is left.
        rates = [
            sp.Piecewise((self._at_place(one), _wear < sp.Integer(10) ** 300), (0, True)) if one.has(r) and one.has(R)
            else self._at_place(one)
            for one in self._integrands
        ]  # fmt: skip
        source.function("integrands", [t, _rate, _wear], [*rates, *[sp.S.Zero] * (3 - len(rates))], "Totals")
        condition = named("condition", self._at_place(self._condition))
        sizes = Sizes({t, _rate, _wear, *_TOTALS}, deep=False, given={_rate: _rate_size})
        results = [self._at_place(self._objective), condition, sizes(condition)]
        source.function("read", [t, _rate, _rate_size, _wear, _TOTALS_ARGUMENT], results, "Reading")

    def _final_value(self) -> sp.Expr:
        if not self._objective.has(LawFunction):
            return _explicit_limit(self._objective)
        limit = final_value(self._objective, sp.exp(-_wear))
        totals = {integral.subs(t, sp.oo): total for integral, total in self._totals.items()}
        if limit is None or limit.xreplace(totals).has(LawFunction):
            return sp.nan
        return stable(with_unbounded(limit, totals | {final_rate: _rate}))

    def _is_monotone_in_time_and_wear(self) -> bool:
        wear = sp.Dummy(positive=True)
        formula = self._objective.xreplace({H(t): wear})
        if formula.has(LawFunction) or not formula.has(wear) or not formula.is_rational_function(t, wear):
            return False
        top, bottom = sp.together(formula).as_numer_denom()
        linear = all(sp.degree(part, variable) <= 1 for part in (top, bottom) for variable in (t, wear))
        return linear and bool(bottom.is_positive)


def _explicit_limit(objective: sp.Expr) -> sp.Expr:
    if isinstance(objective, sp.Piecewise) and not any(case.has(t) for _, case in objective.args):
        return sp.Piecewise(*((_explicit_limit(formula), case) for formula, case in objective.args))
    limit = limit_at_infinity(as_piecewise(objective))
    return sp.nan if limit is None else stable(limit)
