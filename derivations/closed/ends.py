"""Limits at the ends of time, as formulas in the parameters. They may be infinite or piecewise, and None if unknown."""

from functools import cached_property
from itertools import combinations
from typing import TypeAlias

import sympy as sp

from wearout.derivations.abstract import Downtime, F, H, I, LawFunction, M, R, m, r, running_integrals, t, u
from wearout.derivations.asymptotics import limit_at_infinity, limit_at_zero
from wearout.derivations.calculus import collected, final_rate, final_value, multiplied_out, start_value
from wearout.derivations.closed.concrete import Concrete
from wearout.derivations.closed.known import Known, relation
from wearout.derivations.timebox import within

Limit: TypeAlias = sp.Expr | None

_MOST_TO_EXPAND = 45
_SECONDS = 1
_ELEMENTARY = (sp.exp, sp.log, sp.atan, sp.sinh, sp.cosh, sp.tanh)


def long_run_counts(objective: sp.Expr) -> sp.Expr:
    """With each count at its long-run rate, by the renewal theorem. A constant of its own stands for what is left."""
    objective = objective.xreplace({M(t): t / I(t) + sp.Dummy(real=True), m(t): 1 / I(t)})
    return objective.replace(Downtime, lambda time, tau: time * tau * H(time) / (time + tau * H(time)))


def abstract_final_value(objective: sp.Expr) -> Limit:
    """The objective's limit at infinity, in r(oo) and the mean life I(oo)."""
    final = final_value(long_run_counts(objective))
    return None if final is None or final.atoms(sp.Dummy) else final.xreplace({final_rate: r(sp.oo)})


def abstract_end(condition: sp.Expr, end: sp.Expr) -> Limit:
    """A condition's limit at 0 or oo, in r(0), r(oo) and I(oo), for a law under which every unit fails."""
    integrals = running_integrals(condition)
    if condition.has(sp.Sum) or any(one.has(t) for one in condition.atoms(sp.Integral) - set(integrals)):
        return None
    if end == 0:
        start = dict.fromkeys([F(t), H(t), I(t), M(t), *integrals], sp.S.Zero) | {R(t): sp.S.One}
        value = condition.xreplace(start).subs(t, 0)
        return None if value.has(sp.nan, sp.zoo, sp.Subs, sp.Integral, m, Downtime) else value
    if not all(R(u) in sp.Mul.make_args(one.function) for one in integrals):
        return None  # It may not converge.
    totals = {one: one.subs(t, sp.oo) for one in [I(t), *integrals]}
    value = condition.xreplace(totals | {R(t): sp.S.Zero, F(t): sp.S.One})
    varying = {call for call in value.atoms(LawFunction) if call.has(t)}
    if varying - {r(t)} or (varying and value.xreplace({r(t): r(sp.oo)}).has(t)):
        return None
    return value.xreplace({r(t): r(sp.oo)}) if varying else limit_of(value, sp.oo)


def limit_of(formula: sp.Expr, end: sp.Expr) -> Limit:
    """Of a smooth formula, written in each of the ways in which its leading terms may show."""
    if t not in formula.free_symbols:
        return formula
    if any(t in one.free_symbols for one in formula.atoms(sp.Integral, sp.Sum, sp.Piecewise, LawFunction)):
        return None
    # A total such as I(oo) is finite here, though it holds the sign for infinity.
    totals = {one: sp.Dummy(positive=True) for one in formula.atoms(LawFunction, sp.Integral) if _is_total(one)}
    formula = formula.xreplace(totals)
    changes = (sp.Add, collected, _expanded, _as_fraction)
    for change in changes if sp.count_ops(formula) <= _MOST_TO_EXPAND else changes[:2]:
        found = (limit_at_infinity if end else limit_at_zero)(change(formula))
        if found is not None:
            return found.xreplace({dummy: one for one, dummy in totals.items()})
    return None


def _is_total(part: sp.Expr) -> bool:
    return bool(part.function.is_nonnegative if isinstance(part, sp.Integral) else part.is_positive)


def limit_by_cases(formula: sp.Expr, end: sp.Expr, known: Known, splits: int = 2) -> Limit:
    """Also where the leading term depends on the sign of a rate, or on which of two powers is the larger."""
    if isinstance(formula, sp.Piecewise) and not any(case.has(t) for _, case in formula.args):
        cases = [(limit_by_cases(value, end, known.also([case]), splits), case) for value, case in formula.args]
        return None if any(limit is None for limit, _ in cases) else sp.Piecewise(*cases)
    found = limit_of(formula, end)
    if found is None and known.forward and not known.inward(formula).has(sp.nan, sp.zoo):
        found = limit_of(known.inward(formula).replace(sp.log, lambda inner: sp.expand_log(sp.log(inner))), end)
    if found is not None:
        return known.outward(found)
    pivot = next((one for one in _pivots(formula) if len(known.signs(one)) > 1), None)
    if (
        pivot is None
        or not splits
        or sp.count_ops(formula) > _MOST_TO_EXPAND
        or formula.has(sp.Integral, sp.Sum, LawFunction)
    ):
        return None
    branches = []
    for sign in sorted(known.signs(pivot)):
        case = frozenset({sign})
        branches.append((limit_by_cases(formula, end, known.given(pivot, case), splits - 1), relation(pivot, case)))
    if any(limit is None and not isinstance(case, sp.Eq) for limit, case in branches):
        return None
    # On the border the formula itself may have no value.
    branches = [(sp.nan if limit is None else limit, case) for limit, case in branches]
    return sp.Piecewise(*branches[:-1], (branches[-1][0], True))


def limit_by_series(formula: sp.Expr, end: sp.Expr) -> Limit:
    """SymPy's limit, for leading terms that cancel. It is not to be trusted unchecked."""
    powers = (one for one in formula.atoms(sp.Pow) if one.has(t))
    plain = all(isinstance(call, _ELEMENTARY) for call in formula.atoms(sp.Function) if call.has(t))
    if not plain or formula.has(sp.Integral, sp.Sum) or not all(one.exp.is_number for one in powers):
        return None
    try:
        found = within(_SECONDS, sp.limit, formula, t, end) if sp.count_ops(formula) <= _MOST_TO_EXPAND else None
    except Exception:  # SymPy's limit fails in many ways, which all mean that none was found.
        return None
    if found is None or found.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo, sp.I):
        return None
    if not found.has(sp.oo, -sp.oo):
        return found
    size = found.xreplace({sp.oo: sp.S.One, -sp.oo: -sp.S.One}).replace(sp.sign, lambda inner: inner)
    return sp.Piecewise((sp.oo, size > 0), (-sp.oo, size < 0), (sp.nan, True)) if not found.is_Add else None


def _pivots(formula: sp.Expr) -> list[sp.Expr]:
    powers = [one.as_base_exp() for one in sp.ordered(formula.atoms(sp.Pow, sp.exp)) if one.has(t)]
    rates = [base - 1 if base != sp.E else power.diff(t) for base, power in powers if power.has(t)]
    orders = [power for _, power in powers if not power.has(t) and not power.is_number]
    differences = [one - other for group in (rates, orders) for one, other in combinations(group, 2)]
    return [one for one in (*rates, *differences) if not one.has(t)]


def _expanded(formula: sp.Expr) -> sp.Expr:
    return collected(sp.expand(formula))


def _as_fraction(formula: sp.Expr) -> sp.Expr:
    top, bottom = sp.together(formula).as_numer_denom()
    return _expanded(top) / bottom


class LawEnds:
    """The limits of abstract expressions for a smooth law, which need none of its integrals in closed form."""

    def __init__(self, concrete: Concrete) -> None:
        assert concrete.problem.law is not None
        self.concrete, self.law = concrete, concrete.problem.law

    @cached_property
    def mean(self) -> sp.Expr:
        mean = self.concrete.total(R(u))
        if mean.has(sp.Integral, sp.Piecewise) or not mean.has(sp.gamma):
            return mean
        return min(mean, sp.gammasimp(mean), key=lambda form: (len(form.atoms(sp.gamma)), form is not mean))

    def hazard(self, end: sp.Expr) -> Limit:
        rate = self.law.final_hazard if end else limit_of(self.law.hazard, end)
        return None if rate is None else sp.piecewise_fold(rate)

    def value(self, objective: sp.Expr, end: sp.Expr) -> Limit:
        return self._filled(abstract_final_value(objective) if end else start_value(objective), end)

    def condition(self, condition: sp.Expr, end: sp.Expr) -> Limit:
        excess = sp.Dummy(real=True)
        rest = multiplied_out(condition.xreplace({H(t): t * r(t) - excess}))
        if end and rest.has(excess) and not rest.has(t):
            return _put(rest, excess, self._excess())
        return self._filled(abstract_end(condition, end), end)

    def _excess(self) -> Limit:
        """The limit of t*r - H, which is the integral of r(oo) - r."""
        rate = self.hazard(sp.oo)
        if rate is None:
            return None
        branches = []
        for value, case in rate.args if isinstance(rate, sp.Piecewise) else [(rate, sp.true)]:
            growth = value if value == sp.oo else limit_of(self.law.survival * sp.exp(value * t), sp.oo)
            if value == 0 and self._always_fails:
                growth = sp.S.Zero
            logarithm = _put(sp.log(t), t, growth)
            if logarithm is None:
                return None
            branches.append((logarithm.xreplace({sp.zoo: -sp.oo}), case))
        return sp.Piecewise(*branches)

    @cached_property
    def _always_fails(self) -> bool:
        law = self.law
        endless = law.final_hazard is not None and law.final_hazard.is_extended_positive
        return bool(law.name or law.given == "pdf" or endless or limit_of(law.survival, sp.oo) == 0)

    def _filled(self, limit: Limit, end: sp.Expr) -> Limit:
        if limit is None or (end and not self._always_fails):
            return None
        if limit.has(r(end)):
            limit = _put(limit, r(end), self.hazard(end))
        return limit

    def means(self, expr: sp.Basic) -> dict[sp.Expr, sp.Expr]:
        """The law's own value of each abstract integral to infinity in `expr`."""
        totals = {one: self.concrete.total(one.function) for one in expr.atoms(sp.Integral) if _is_abstract_total(one)}
        return totals | ({I(sp.oo): self.mean} if expr.has(I(sp.oo)) else {})


def _is_abstract_total(integral: sp.Integral) -> bool:
    return bool(integral.has(LawFunction) and integral.limits == ((u, 0, sp.oo),))


def _put(expr: sp.Expr, part: sp.Expr, value: Limit) -> Limit:
    """`expr` where `part` tends to `value`."""
    if isinstance(value, sp.Piecewise):
        branches = [(_put(expr, part, one), case) for one, case in value.args]
        return None if any(one is None for one, _ in branches) else sp.Piecewise(*branches)
    if value is None or not value.has(sp.oo, -sp.oo) or value.has(sp.Integral):
        return None if value is None else expr.xreplace({part: value})
    if value not in (sp.oo, -sp.oo):
        return None
    return limit_of(collected(expr.xreplace({part: t if value > 0 else -t})), sp.oo)
