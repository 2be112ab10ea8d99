"""Assumptions that are equations. No random point meets one, so each is solved for a symbol."""

from dataclasses import dataclass, replace

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.claims.expressions import BINDERS, LAW_FUNCTIONS, by_name, gap_of, linear_parts
from wearout.derivations.claims.obligations import Obligation, domain_conditions
from wearout.derivations.claims.proof.algebra import factored
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import substitute


@dataclass(frozen=True)
class Case:
    """An obligation on one branch of its equations, which are no longer among its assumptions."""

    obligation: Obligation
    solved: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    """Symbols that have been replaced, with their values."""
    roots: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    """Symbols that are found numerically, in this order, each as a zero of its expression."""
    conditions: tuple[sp.Basic, ...] = ()
    """What the replaced symbols' declarations still demand."""
    complete: bool = True
    """Whether solving lost no points, as dividing by a coefficient that can vanish would."""

    @property
    def constraints(self) -> tuple[sp.Basic, ...]:
        return (*self.obligation.assumptions, *self.conditions)

    @property
    def formulas(self) -> sp.Tuple:
        values = (value for _, value in (*self.solved, *self.roots))
        return sp.Tuple(self.obligation.relation, *self.constraints, *values)

    @property
    def free(self) -> list[sp.Symbol]:
        return by_name(self.formulas.free_symbols - {symbol for symbol, _ in self.roots})

    @property
    def has_law(self) -> bool:
        return bool(self.formulas.has(*LAW_FUNCTIONS))

    @property
    def has_renewal(self) -> bool:
        return bool(self.formulas.has(abstract.M, abstract.m))


def cases(obligation: Obligation) -> list[Case]:
    return _resolved(Case(obligation))


def _resolved(case: Case) -> list[Case]:
    equations = [each for each in case.obligation.assumptions if isinstance(each, sp.Eq)]
    if not equations:
        return [case]
    # Those that give a symbol outright go first, so that later ones are solved with it in place.
    equation = min(equations, key=lambda each: (not each.lhs.is_Symbol, _solution(gap_of(each), case) is None))
    others = tuple(each for each in case.obligation.assumptions if each is not equation)
    case = replace(case, obligation=replace(case.obligation, assumptions=others))
    if equation.lhs.is_Symbol and equation.lhs not in equation.rhs.free_symbols and not case.roots:
        return _with_value(case, equation.lhs, equation.rhs)
    gap = gap_of(equation)
    if not gap.free_symbols:
        return _resolved(replace(case, conditions=(*case.conditions, equation)))
    above, below = factored(gap)
    if above == [0]:
        return _resolved(case)
    guards = [sp.Ne(factor, 0, evaluate=False) for factor in below if not factor.is_nonzero]
    case = replace(case, conditions=(*case.conditions, *guards))
    return [each for factor in above if not factor.is_nonzero for each in _where_zero(factor, case)]


def _solution(expr: sp.Expr, case: Case) -> tuple[sp.Symbol, sp.Expr, sp.Expr] | None:
    """The handiest symbol in which the expression is linear, with the slope and the intercept."""
    taken = sp.Tuple(*(each for root in case.roots for each in root)).free_symbols
    options = [(s, *parts) for s in by_name(expr.free_symbols - taken) if (parts := linear_parts(expr, s))]
    inside = sp.Tuple(*case.formulas.atoms(*BINDERS, *LAW_FUNCTIONS)).free_symbols

    def drawbacks(option: tuple[sp.Symbol, sp.Expr, sp.Expr]) -> tuple[bool, ...]:
        symbol, slope, _ = option
        return bool(symbol.is_integer), not slope.is_nonzero, symbol in inside, bool(symbol.is_nonnegative)

    return min(options, key=drawbacks, default=None)


def _where_zero(expr: sp.Expr, case: Case) -> list[Case]:
    solution = _solution(expr, case)
    continuous = [symbol for symbol in by_name(expr.free_symbols) if not symbol.is_integer]
    if solution and not (solution[0].is_integer and continuous):
        symbol, slope, intercept = solution
        case = replace(case, complete=case.complete and bool(slope.is_nonzero or intercept.is_nonzero))
        return _with_value(case, symbol, -intercept / slope)
    taken = sp.Tuple(*(each for root in case.roots for each in root)).free_symbols
    if not (choices := [symbol for symbol in continuous if symbol not in taken]):
        return _resolved(replace(case, conditions=(*case.conditions, sp.Eq(expr, 0, evaluate=False))))
    elsewhere = sp.Tuple(*(each for each in case.obligation.assumptions if isinstance(each, sp.Eq))).free_symbols
    times = {each.args[0] for each in expr.atoms(*LAW_FUNCTIONS)}
    symbol = min(choices, key=lambda s: (s != case.obligation.variable, s in elsewhere, s not in times))
    return _resolved(replace(case, roots=(*case.roots, (symbol, expr))))


def _with_value(case: Case, symbol: sp.Symbol, value: sp.Expr) -> list[Case]:
    def put(expr: sp.Basic) -> sp.Basic:
        return substitute(expr, {symbol: value})

    old = case.obligation
    try:
        conditions = (*map(put, case.conditions), *domain_conditions(symbol, value))
        assumptions = tuple(map(put, old.assumptions))
        solved = (*((each, put(known)) for each, known in case.solved), (symbol, value))
    except InputError as error:
        if "zero" in str(error):
            return []
        raise
    try:
        relation, shown = put(old.relation), (put(old.shown[0]), put(old.shown[1]))
    except InputError:
        if all(old.lenient):
            return []
        raise
    new = replace(old, relation=relation, assumptions=assumptions, shown=shown, optimum=None, descent=None)
    if old.optimum is not None and symbol != old.variable:
        new = replace(new, optimum=put(old.optimum), descent=put(old.descent))
    return _resolved(replace(case, obligation=new, solved=solved, conditions=conditions))
