"""Short forms of conditions on the parameters, found by going through the signs of their simplest factors."""

from functools import lru_cache

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

from wearout.derivations.closed.known import ANY, Known, Signs, allowed, product_signs, relation
from wearout.derivations.closed.tidying import holding, shortest_form

_MOST_OPERATIONS = 40
_SIMPLE_OPERATIONS = 14
_MOST_SPLITS = 7


class _Test(BooleanFunction):
    """SymPy's own relations fold Piecewise as they are built, which is slow, and choke on an infinite one."""

    @property
    def signs(self) -> Signs:
        return frozenset(map(int, self.args[1]))


def has_sign(expr: sp.Expr, *signs: int) -> sp.Basic:
    """That `expr`, which may be infinite or piecewise, has one of these signs. Only `simplified` can read it."""
    return _Test(expr, sp.Tuple(*sorted(signs)))


def simplified(condition: sp.Basic, known: Known, splits: int = _MOST_SPLITS) -> sp.Basic:
    """The same condition wherever `known` holds, in plain relations."""
    condition = _reduced(condition, known)
    factors = {factor for one in condition.atoms(_Test) for factor, _ in _open_factors(one.args[0], known)[1]}
    simple = [factor for factor in factors if factor.is_polynomial() and sp.count_ops(factor) <= _SIMPLE_OPERATIONS]
    plain = _written(condition, known)
    if not simple or not splits:
        return plain
    pivot = min(simple, key=lambda one: (len(one.free_symbols), sp.count_ops(one), sp.default_sort_key(one)))
    outcomes = {
        sign: simplified(condition, known.given(pivot, frozenset({sign})), splits - 1) for sign in known.signs(pivot)
    }
    joined = _joined(pivot, outcomes, known)
    return joined if _length(joined) <= 1.5 * _length(plain) else plain


def pruned(condition: sp.Basic, known: Known) -> sp.Basic:
    """Without the relations that follow from those beside them."""
    if isinstance(condition, sp.Or):
        return sp.Or(*(pruned(argument, known) for argument in condition.args))
    if not isinstance(condition, sp.And):
        return condition
    kept = sorted(condition.args, key=_length)
    for part in kept[::-1]:
        others = [other for other in kept if other != part]
        if any(simplified(part, known.also(order), splits=0) == sp.true for order in (others, others[::-1])):
            kept = others
    return sp.And(*(pruned(part, known) for part in kept))


def resolved(expr: sp.Expr, known: Known) -> sp.Expr:
    """Without the branches that `known` rules out."""
    if not expr.has(sp.Piecewise):
        return expr
    if not isinstance(expr, sp.Piecewise):
        return expr.func(*(resolved(argument, known) for argument in expr.args))
    branches = []
    for value, case in expr.args:
        case = simplified(case, known, splits=0)
        if case != sp.false:
            branches.append((resolved(value, known.also([case])), case))
        if case == sp.true:
            break
    return sp.Piecewise(*branches) if branches else sp.nan


def by_cases(expr: sp.Expr, known: Known) -> sp.Expr:
    """As one Piecewise of short formulas, with the value that a border case gives to a parameter put in."""
    branches, earlier = [], sp.false
    for value, case in _branches(expr):
        own = simplified(case & ~earlier, known)
        if own != sp.false:
            borders = [one for one in sp.And.make_args(own) if isinstance(one, sp.Eq) and one.lhs.is_Symbol]
            branches.append((shortest_form(value.subs([one.args for one in borders])), own))
        earlier |= case
    cases: dict[sp.Expr, sp.Basic] = {}
    for value, case in branches:
        cases[value] = simplified(cases[value] | case, known) if value in cases else case
    *first, (last, _) = sorted(cases.items(), key=lambda branch: _length(branch[1]))
    return sp.Piecewise(*first, (last, True), evaluate=False) if first else last


def _branches(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Basic]]:
    """Of which the first that applies holds."""
    branching = next((part for part in sp.preorder_traversal(expr) if isinstance(part, sp.Piecewise)), None)
    if branching is None:
        return [(expr, sp.true)]
    return [
        (inner, case & own)
        for value, case in branching.args
        for inner, own in _branches(expr.xreplace({branching: value}))
    ]


def _joined(pivot: sp.Expr, outcomes: dict[int, sp.Basic], known: Known) -> sp.Basic:
    sides = [outcomes[sign] for sign in (1, -1) if sign in outcomes]
    if 0 in outcomes and outcomes[0] not in sides:
        # The border joins a side whose formula says the same there.
        border = known.given(pivot, frozenset({0}))
        outcomes[0] = next((side for side in sides if _says(side, outcomes[0], border)), outcomes[0])
    if len(set(outcomes.values())) == 1:
        return sides[0]
    possible = [sp.And.make_args(one) for one in outcomes.values() if one != sp.false]
    common = frozenset.intersection(*possible)
    rests = {
        sign: one if one == sp.false else sp.And(*(sp.And.make_args(one) - common)) for sign, one in outcomes.items()
    }
    terms = []
    for rest in set(rests.values()):
        signs = frozenset(sign for sign, own in rests.items() if own == rest)
        needless = rest != sp.true and all(own in (rest, sp.true) for own in rests.values())
        terms.append(rest if needless else relation(pivot, signs) & rest)
    return sp.And(*common, sp.Or(*terms))


def _says(condition: sp.Basic, meaning: sp.Basic, known: Known) -> bool:
    sides = [side for one in condition.atoms(Relational) for side in one.args]
    if _length(condition) > 2 * _MOST_OPERATIONS or known.inward(sp.Tuple(*sides)).has(sp.nan, sp.zoo):
        return False
    return bool(simplified(condition, known, splits=0) == meaning)


@lru_cache(maxsize=4096)
def _length(condition: sp.Basic) -> int:
    return sum(1 for _ in sp.preorder_traversal(condition))


def _reduced(condition: sp.Basic, known: Known) -> sp.Basic:
    """In tests of finite expressions without branches, of which none is already decided."""
    if isinstance(condition, Relational):
        return _reduced(has_sign(condition.lhs - condition.rhs, *allowed(condition)), known)
    if isinstance(condition, sp.And | sp.Or):
        parts = []
        for argument in sorted(condition.args, key=_length):
            parts.append(_reduced(argument, known))
            if parts[-1] == (sp.false if isinstance(condition, sp.And) else sp.true):
                return parts[-1]
        return condition.func(*parts)
    if isinstance(condition, sp.Not):
        return _negated(_reduced(condition.args[0], known))
    if isinstance(condition, sp.ITE):
        case, then, otherwise = condition.args
        return _reduced(case & then | ~case & otherwise, known)
    return _reduced_test(condition, known) if isinstance(condition, _Test) else condition


def _reduced_test(test: _Test, known: Known) -> sp.Basic:
    expr = test.args[0]
    branching = next((part for part in sp.preorder_traversal(expr) if isinstance(part, sp.Piecewise)), None)
    if branching is not None and not expr.has(sp.Integral, sp.acos):
        terms, earlier = [], sp.true
        for value, case in branching.args:
            case = _reduced(case, known)
            if case != sp.false:
                terms.append(earlier & case & _reduced(has_sign(expr.xreplace({branching: value}), *test.signs), known))
            if case == sp.true:
                break
            earlier &= _negated(case)
        return sp.Or(*terms)
    if expr.has(sp.nan, sp.zoo):
        return sp.false
    for term in sp.Add.make_args(expr):
        for side, infinity in ((1, sp.oo), (-1, -sp.oo)):
            if infinity in sp.Mul.make_args(term):
                return _reduced(has_sign(term.xreplace({infinity: sp.Integer(side)}), *test.signs), known)
    sign, factors = _open_factors(expr, known)
    possible = frozenset({sign})
    for factor, power in factors:
        possible = product_signs(possible, frozenset(one**power for one in known.signs(factor)))
    return sp.true if possible <= test.signs else test if possible & test.signs else sp.false


def _negated(condition: sp.Basic) -> sp.Basic:
    if isinstance(condition, _Test):
        return has_sign(condition.args[0], *(ANY - condition.signs))
    if isinstance(condition, sp.And | sp.Or):
        return (sp.Or if isinstance(condition, sp.And) else sp.And)(*map(_negated, condition.args))
    return ~condition


def _open_factors(expr: sp.Expr, known: Known) -> tuple[int, list[tuple[sp.Expr, int]]]:
    """The sign of the factors whose sign is known, and the others, each to the power 1 or 2."""
    sign, factors = 1, []
    for factor, power in _factors(expr):
        signs = known.signs(factor)
        if len(signs) == 1:
            sign *= min(signs) ** power
        else:
            factors.append((factor, power))
    return sign, factors


@lru_cache(maxsize=1024)
def _factors(expr: sp.Expr) -> list[tuple[sp.Expr, int]]:
    awkward = expr.has(sp.LambertW, sp.Integral, sp.Piecewise) or sp.count_ops(expr) > _MOST_OPERATIONS
    if not awkward:
        expr = holding(sp.factor, expr)
    factors = []
    for factor in sp.Mul.make_args(expr):
        base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
        # A root has the sign of what is under it, wherever it is real.
        factors.append((base, 2 - int(power) % 2) if power.is_Integer else (factor if power.is_integer else base, 1))
    return factors


def _written(condition: sp.Basic, known: Known) -> sp.Basic:
    if isinstance(condition, sp.And | sp.Or):
        return condition.func(*(_written(argument, known) for argument in condition.args))
    if not isinstance(condition, _Test):
        return condition
    sign, factors = _open_factors(condition.args[0], known)
    expr = sp.Mul(*(factor**power for factor, power in factors))
    return relation(expr, frozenset(sign * one for one in condition.signs))
