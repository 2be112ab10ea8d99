"""The hooks of the direct solver, for a model whose integrals are closed and whose trend is proved."""

from dataclasses import replace

import sympy as sp

from wearout.codegen.lowering.law_forms import forms_of
from wearout.codegen.lowering.model import ModelSource
from wearout.codegen.lowering.objective import balanced_condition, cycle, integrals_of, minimised, with_unbounded
from wearout.codegen.lowering.primitives import (
    Expm1,
    GammaCdf,
    GammaDeficit,
    GammaHazard,
    GammaLaw,
    GammaLogScaled,
    GammaLogSurvival,
    GammaNextCdf,
    Named,
    Primitive,
    named,
    unnamed,
)
from wearout.codegen.lowering.sizes import Sizes
from wearout.codegen.lowering.stable import stable
from wearout.codegen.lowering.starts import StepToRoot, start_by_reversion, unworn_condition
from wearout.derivations.abstract import F, H, I, LawFunction, R, r, t, u
from wearout.derivations.asymptotics import limit_at_infinity, limit_at_zero
from wearout.derivations.calculus import collected, final_rate, final_value, multiplied_out, start_value, stationarity
from wearout.derivations.laws import Law
from wearout.derivations.pieces import kinks, linear_root, monomial
from wearout.derivations.problem import Problem
from wearout.derivations.trends import condition_trend

_s = sp.Symbol("s", real=True)
# t * d/dt of the hazard, once and twice.
_rate_slope, _rate_bend = sp.Dummy("rate_slope", real=True), sp.Dummy("rate_bend", real=True)


class ClosedModel:
    """A problem in closed form. In its formulas, t stands for the time divided by `unit`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        law = problem.law
        self.unit = _unit(law.formula) if law else sp.S.One
        self._forms: dict[sp.Expr, sp.Expr] = {}
        if law:
            scaled = law.formula.subs(t, self.unit * t) * (self.unit if law.given in ("hazard", "pdf") else 1)
            forms = forms_of(replace(law, formula=scaled))
            rate = named("rate", forms.hazard / self.unit)
            slope, bend = _logarithmic_derivatives(forms.hazard / self.unit, rate)
            self._forms = {
                r(t): rate,
                H(t): named("wear", forms.wear),
                R(t): named("surviving", forms.survival),
                F(t): named("failed", forms.cdf),
                _rate_slope: named("rate_slope", slope),
                _rate_bend: bend,
            }
            for integral, integrand in integrals_of(problem.objective, *cycle(problem)).items():
                closed = law.integral(integrand.xreplace({t: u})).subs(t, self.unit * t)
                self._forms[integral] = named("mean_time", _sharing_gamma_laws(stable(closed), rate))

    @classmethod
    def of(cls, problem: Problem) -> "ClosedModel | None":
        """None unless every part is closed and smooth, and the law is known to be one."""
        law = problem.law
        if problem.spec.kind == "numeric" or kinks(problem.objective) or (law and not _is_smooth_law(law)):
            return None
        model = cls(problem)
        objective = model.concrete(problem.objective)
        return None if objective.has(LawFunction, sp.Integral, sp.Sum, sp.Derivative, sp.Max, sp.Min) else model

    def concrete(self, expression: sp.Expr) -> sp.Expr:
        hidden = {part: sp.Dummy(real=True) for part in self._forms}
        explicit = stable(expression.xreplace(hidden).subs(t, self.unit * t))
        return explicit.xreplace({hidden[part]: form for part, form in self._forms.items()})

    def at_any_time(self, expressions: list[sp.Expr]) -> list[sp.Expr] | None:
        """Formulas in the time itself, or None where closed forms would not be accurate everywhere."""
        formulas = [self.concrete(one).xreplace({t: named("scaled_time", t / self.unit)}) for one in expressions]
        return None if self.may_cancel(*expressions) or sp.Tuple(*formulas).has(sp.Integral) else formulas

    def may_cancel(self, *expressions: sp.Expr) -> bool:
        """Whether some closed form that these use loses digits, or divides by zero, for some parameters."""
        sizes = Sizes({t}, deep=False)
        forms = [form for part, form in self._forms.items() if sp.Tuple(*expressions).has(part)]
        divisors = [one.base for form in forms for one in form.atoms(sp.Pow) if one.exp.is_negative]
        return any(map(sizes.may_cancel, forms)) or not all(one.is_nonzero or one.has(t) for one in divisors)

    def limit(self, expression: sp.Expr) -> sp.Expr | None:
        """The limit at infinity of an abstract expression, from the limits of the law's own functions."""
        law = self.problem.law
        if law is None or not expression.has(LawFunction):
            found = limit_at_infinity(expression)
            return None if found is None else stable(found)
        found = final_value(expression)
        return None if found is None else self._with_limits(found, law)

    def _with_limits(self, formula: sp.Expr, law: Law) -> sp.Expr | None:
        limits = {final_rate: law.final_hazard} if formula.has(final_rate) else {}
        for integral, integrand in integrals_of(self.problem.objective).items():
            if formula.has(integral.subs(t, sp.oo)):
                limits[integral.subs(t, sp.oo)] = law.total(integrand.xreplace({t: u}))
        if None in limits.values():
            return None
        return with_unbounded(formula, {name: stable(sp.expand_func(limit)) for name, limit in limits.items()})

    def define_direct(self, source: ModelSource) -> bool | None:
        """Define the hooks if the trend can be proved. True if that settles every input, and None if it cannot."""
        problem, objective = self.problem, minimised(self.problem)
        derived = stationarity(problem.objective, problem.maximize)
        trend = condition_trend(derived.condition, problem.law)
        start = start_value(objective) if problem.law else limit_at_zero(objective)
        end = self.limit(objective)
        if trend is None or trend.holds == sp.false or start is None or end is None:
            return None
        outline = sp.Tuple(trend.early, trend.late, trend.holds)
        if problem.law and outline.has(I):
            outline = outline.subs(I(sp.oo), sp.expand_func(problem.law.mean))
        source.uses("direct", "Local", "Outline", "solve_directly", "step_to_root")
        condition = balanced_condition(problem)
        ends = [*map(stable, outline), stable(start), named("final_value", end), unworn_condition(condition)]
        source.function("outline", [], ends, "Outline")
        slope = _per_log_time(derived.condition)
        bend = _per_log_time(slope)
        risky = self.may_cancel(condition, objective)
        sizes = Sizes({t, _s}, deep=risky)
        condition_here = named("condition", _in_log_time(self._expanded(condition)))
        slope_here = named("slope", _in_log_time(self._derivative(slope)))
        others = [self._derivative(bend), self.concrete(objective), self.concrete(t * derived.factor)]
        local = [condition_here, sizes(condition_here), slope_here, sizes(slope_here)]
        local += [named(name, _in_log_time(one)) for name, one in zip(("bend", "value", "gain"), others, strict=True)]
        if isinstance(wear := _in_log_time(self._forms.get(H(t), sp.S.Zero)), Named):
            local = [one.xreplace({wear: wear, unnamed(wear): wear}) for one in local]
        source.function("local", [_s], _sharing_exponentials(local), "Local")
        source.function("rough_root", [], named("start", self._rough_root(condition)))
        source.function("optimum_at", [_s], _in_log_time(self.concrete(problem.level)))
        return trend.holds == sp.true and not risky and problem.law is not None

    def _derivative(self, expression: sp.Expr) -> sp.Expr:
        slopes = {r(t).diff(t, 2): (_rate_bend - _rate_slope) / t**2, r(t).diff(t): _rate_slope / t}
        return self.concrete(_tidied(expression.xreplace(slopes)))

    def _expanded(self, condition: sp.Expr) -> sp.Expr:
        """t*r - H loses every digit of a constant hazard's share, unless that cancels before it is computed."""
        if not condition.has(H) or condition.has(R, F, I, sp.Integral):
            return self.concrete(condition)
        plain = {part: unnamed(self._forms[part]) for part in (r(t), H(t))}
        hidden = {part: sp.Dummy() for part in plain}
        explicit = (
            condition.xreplace(hidden).subs(t, self.unit * t).xreplace({hidden[part]: plain[part] for part in plain})
        )
        if explicit.has(GammaHazard):
            shape, x = next(iter(explicit.atoms(GammaHazard))).args
            far = {
                GammaHazard(shape, x): 1 - GammaDeficit(shape, x),
                GammaLogSurvival(shape, x): GammaLogScaled(shape, x) - x,
            }
            return sp.Piecewise((collected(explicit.xreplace(far)), x > 2 * shape + 2), (explicit, True))
        return collected(explicit)

    def _rough_root(self, condition: sp.Expr) -> sp.Expr:
        """While failures are rare, I is t and F is H. That model needs no special functions."""
        if self._forms and (start := start_by_reversion(condition, unnamed(self._forms[H(t)]))) is not None:
            return start
        if not condition.has(I) or any(
            self._forms[part].atoms(Primitive) - {self._forms[part]} for part in (r(t), H(t))
        ):
            return sp.S.Zero
        rough = condition.xreplace({I(t): t, R(t): 1 - H(t), F(t): H(t)})
        slope = _per_log_time(rough)
        parts = [self.concrete(_tidied(rough)), self._derivative(slope), self._derivative(_per_log_time(slope))]
        at_unit = [part.replace(lambda node: isinstance(node, Named), unnamed).subs(t, 1) for part in parts]
        short = [min(one, sp.factor(one), key=sp.count_ops) if one.is_rational_function() else one for one in at_unit]
        return StepToRoot(
            *map(named, ("rough_condition", "rough_slope", "rough_bend"), short), unworn_condition(condition)
        )


def _sharing_gamma_laws(expression: sp.Expr, beside: sp.Expr) -> sp.Expr:
    """One call gives the gamma law of shape a, and the cdf of shape a + 1 that its mean time needs."""
    laws = {law.args for law in beside.atoms(GammaLaw)}
    shifted = {cdf: (cdf.args[0] - 1, cdf.args[1]) for cdf in expression.atoms(GammaCdf)}
    return expression.xreplace({cdf: GammaNextCdf(*law) for cdf, law in shifted.items() if law in laws})


def _sharing_exponentials(formulas: list[sp.Expr]) -> list[sp.Expr]:
    """Where expm1(x) is needed anyway, adding 1 gives exp(x) to full accuracy, unless that is small."""
    shared = {
        sp.exp(*less.args, evaluate=False): sp.Piecewise(
            (1 + less, less > -sp.S.Half), (sp.exp(*less.args, evaluate=False), True), evaluate=False
        )
        for less in sp.Tuple(*formulas).atoms(Expm1)
        if type(less) is Expm1
    }
    return [formula.xreplace(shared) for formula in formulas]


def _tidied(expression: sp.Expr) -> sp.Expr:
    if not expression.has(LawFunction):
        return expression
    marks = {mark: sp.Function(mark.name)(t) for mark in (_rate_slope, _rate_bend)}
    return collected(expression.xreplace(marks)).xreplace({function: mark for mark, function in marks.items()})


def _per_log_time(expression: sp.Expr) -> sp.Expr:
    slope = t * expression.subs(F(t), 1 - R(t)).diff(t)
    return multiplied_out(slope) if expression.has(LawFunction) else slope


def _logarithmic_derivatives(hazard: sp.Expr, shared: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """t * d/dt of the hazard, once and twice. For a product they are multiples of the hazard, which is at hand."""
    factors = sp.Mul.make_args(hazard)
    if all(factor.is_positive or not factor.has(t) for factor in factors):
        growth = sp.Add(*(t * factor.diff(t) / factor for factor in factors if factor.has(t)))
        return shared * growth, shared * (growth**2 + t * growth.diff(t))
    slope = t * hazard.diff(t)
    return slope, t * slope.diff(t)


def _in_log_time(expression: sp.Expr) -> sp.Expr:
    """With t = exp(s), a power of t costs one exponential and no logarithm."""

    def power(node: sp.Expr) -> sp.Expr:
        coefficient, degree = monomial(node.base) or (None, None)
        if coefficient is None or not coefficient.is_positive or node.exp.has(t) or (2 * node.exp).is_Integer:
            return node
        return sp.exp(node.exp * (degree * _s + sp.log(coefficient)), evaluate=False)

    expression = expression.replace(lambda node: node.is_Pow and node.base.has(t), power)
    expression = expression.replace(sp.log, lambda argument: sp.expand_log(sp.log(argument)).xreplace({sp.log(t): _s}))
    return expression.xreplace({t: named("scaled_time", sp.exp(_s))})


def _is_smooth_law(law: Law) -> bool:
    if law.kinks or law.formula.has(sp.Piecewise, sp.Max, sp.Min, sp.Abs) or law.cumulative_hazard.has(sp.Integral):
        return False
    if law.name:
        return True
    rising = law.hazard.is_nonnegative or law.density.is_nonnegative and law.given == "pdf"
    wear = law.cumulative_hazard
    return bool(rising) and limit_at_zero(wear) == 0 and limit_at_infinity(wear) == sp.oo


def _unit(formula: sp.Expr) -> sp.Expr:
    """A time that is typical of the law, read from how t enters its formula."""
    inner = [power.base for power in formula.atoms(sp.Pow)] + [one.args[-1] for one in formula.atoms(sp.Function)]
    for part in sorted(inner, key=sp.default_sort_key):
        in_logarithm = part.xreplace({sp.log(t): t}) if not part.xreplace({sp.log(t): 1}).has(t) else sp.S.Zero
        if linear_root(in_logarithm) not in (None, 0):
            return sp.exp(linear_root(in_logarithm))
        if linear_root(part) is not None and part.diff(t).free_symbols:
            rate = sp.Mul(*(factor for factor in sp.Mul.make_args(part.diff(t)) if not factor.is_number))
            if rate.is_positive:
                return 1 / rate
    return sp.S.One
