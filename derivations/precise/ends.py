"""The objective's limits at t = 0 and t = oo, for given parameter values."""

from contextlib import suppress
from functools import lru_cache

import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import H, I, R, t
from wearout.derivations.asymptotics import limit_at_infinity, limit_at_zero
from wearout.derivations.calculus import final_rate, final_value, start_value
from wearout.derivations.closed.ends import long_run_counts
from wearout.derivations.errors import WearoutError
from wearout.derivations.formulas import substitute
from wearout.derivations.pieces import pieces
from wearout.derivations.precise.model import Model, concrete
from wearout.derivations.precise.running import NoValue, Real
from wearout.derivations.timebox import within

_SECONDS = 5


def value_at_zero(model: Model) -> Real:
    """The objective as t falls to 0, perhaps infinite. NoValue if it cannot be told."""
    start = start_value(model.problem.objective)
    if start is not None:
        with suppress(NoValue):
            return model.evaluator.value(start)
    return _limit(model, model.problem.objective, sp.S.Zero)


def value_at_infinity(model: Model) -> Real:
    """The objective as t grows, perhaps infinite. NoValue if it cannot be told."""
    objective, survival = long_run_counts(model.problem.objective), sp.Dummy()
    final = final_value(objective, survival) if model.problem.law else None
    if final is None:
        return _limit(model, objective, sp.oo)
    sources = {survival: R(t), final_rate: H(t) / t, I(sp.oo): I(t)}
    sources |= {one: sp.Integral(one.function, (one.variables[0], 0, t)) for one in final.atoms(sp.Integral)}
    limits = {part: _limit(model, source, sp.oo) for part, source in sources.items() if final.has(part)}
    unbounded = [part for part, limit in limits.items() if mp.isinf(limit)]
    if len(unbounded) > 1:
        return _limit(model, objective, sp.oo)
    numbers = {part: sp.Float(limit, mp.dps) if limit else sp.S.Zero for part, limit in limits.items()}
    if not unbounded:
        return model.evaluator.value(final.xreplace(numbers))
    growing = {unbounded[0]: t if limits[unbounded[0]] > 0 else -t}
    return _limit(model, final.xreplace(numbers | growing), sp.oo)


def _limit(model: Model, expr: sp.Expr, end: sp.Expr) -> Real:
    formula = concrete(model.problem.law, expr)
    if isinstance(formula, sp.Integral) and t not in formula.function.free_symbols:
        return model.evaluator.function(formula, t)(mp.inf if end else mp.zero)
    if expr == H(t) / t and model.problem.law and model.problem.law.final_hazard is not None:
        formula = model.problem.law.final_hazard
    # Symbols come first: SymPy is slow with a large number to the power of a long decimal.
    attempts = [{}, model.exact] if all(model.exact.values()) else [model.exact]
    for values in attempts:
        found = _exact_limit(formula, tuple(values.items()), end)
        with suppress(NoValue):
            if found is not None:
                return model.evaluator.value(found)
    return _observed_limit(model, formula, end)


@lru_cache(maxsize=128)
def _exact_limit(formula: sp.Expr, values: tuple[tuple[sp.Symbol, sp.Expr], ...], end: sp.Expr) -> sp.Expr | None:
    def find() -> sp.Expr | None:
        parts = [piece for piece in pieces(substitute(formula, dict(values))) or () if end in (piece.low, piece.high)]
        return (limit_at_infinity if end else limit_at_zero)(parts[0].formula) if len(parts) == 1 else None

    with suppress(WearoutError):
        return within(_SECONDS, find)
    return None


def _observed_limit(model: Model, formula: sp.Expr, end: sp.Expr) -> Real:
    """From times so extreme that a power of t has had its full effect."""
    function = model.evaluator.function(formula, t)
    side = 1 if end else -1
    first, second, third = (function(mp.ldexp(model.scale, side * mp.prec * k)) for k in (1, 4, 16))
    if third == second or abs(third - second) <= mp.ldexp(abs(third), -mp.prec * 3 // 4):
        return third
    if abs(third) < abs(second) / 3 < abs(first) / 9:
        return mp.zero
    if abs(third) > 3 * abs(second) > 9 * abs(first):
        return mp.sign(third) * mp.inf
    raise NoValue(f"the limit at t = {end} could not be found")
