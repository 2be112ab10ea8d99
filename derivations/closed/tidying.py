"""Shorter ways to write a formula. SymPy's `simplify` is too slow, and does not know what is real."""

from collections.abc import Callable
from functools import lru_cache

import sympy as sp
from sympy.core.relational import Relational

_LARGE = 150
_MOST_TO_FACTOR = 40
_MOST_TO_EXPAND = 25
_FEW_TERMS = 4


def tidy(expr: sp.Expr) -> sp.Expr:
    """Shorter, for parameters at which every root and logarithm in it is real."""

    def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if base.is_Pow and (not base.exp.is_integer or (base.exp == -1 and not exponent.is_integer)):
            return base.base ** sp.cancel(base.exp * exponent)
        if base.is_Mul and not exponent.is_integer and sum(not part.is_positive for part in base.args) <= 1:
            split = sp.Mul(*(power(part, exponent) for part in base.args))
            return min(base**exponent, split, key=sp.count_ops)
        return base**exponent if exponent.is_integer else shortest_form(base) ** exponent

    def exponential(argument: sp.Expr) -> sp.Expr:
        plain = sp.exp(argument)
        if not argument.has(sp.log):
            return plain
        powers = []
        for logarithm in sp.ordered(argument.atoms(sp.log)):
            weight = sp.expand_mul(argument).coeff(logarithm)
            if weight != 0 and not weight.has(sp.log):
                powers.append(logarithm.args[0] ** sp.factor(weight))
                argument = sp.expand_mul(argument - weight * logarithm)
        return min(sp.Mul(*powers) * sp.exp(sp.factor_terms(argument)), plain, key=sp.count_ops)

    if sp.count_ops(expr) > _LARGE:
        return expr
    expr = expr.replace(sp.log, lambda inner: inner.exp if isinstance(inner, sp.exp) else sp.log(inner))
    expr = expr.replace(sp.exp, exponential).replace(sp.Pow, power)
    expr = _shorten_lambert(expr.replace(sp.exp, lambda argument: sp.exp(shortest_form(argument))))
    return shortest_form(expr.replace(sp.LambertW, lambda z, *branch: sp.LambertW(shortest_form(z), *branch)))


@lru_cache(maxsize=512)
def shortest_form(expr: sp.Expr) -> sp.Expr:
    """As it is, factored or multiplied out."""
    best = holding(_shortest_skeleton, expr)
    return min(expr, best, sp.powsimp(best) if best.has(sp.exp) else best, key=sp.count_ops)


def _shortest_skeleton(expr: sp.Expr) -> sp.Expr:
    size = sp.count_ops(expr)
    if not 1 < size <= _MOST_TO_FACTOR:
        return expr
    forms = [expr, sp.factor_terms(expr), sp.factor(expr)]
    if size <= _MOST_TO_EXPAND and not any(one.base.is_Add and one.exp < 0 for one in expr.atoms(sp.Pow)):
        forms.append(sp.expand(expr))
    return min(forms, key=sp.count_ops)


def gathered(expr: sp.Expr) -> sp.Expr:
    """With each long polynomial, such as a discriminant, arranged by the symbol that makes it shortest."""

    def arranged(part: sp.Expr) -> sp.Expr:
        forms = (sp.collect(part, symbol, sp.factor) for symbol in sp.ordered(part.free_symbols))
        return min(part, *forms, key=sp.count_ops)

    long = (part for part in expr.atoms(sp.Add) if len(part.args) > _FEW_TERMS and part.free_symbols)
    return expr.xreplace({part: arranged(part) for part in long if part.is_polynomial()})


def grouped(condition: sp.Basic) -> sp.Basic:
    """With each inequality as short as it gets by factoring its sides, or by gathering one symbol on one side."""

    def gather(difference: sp.Expr) -> sp.Tuple:
        terms = sp.Add.make_args(sp.expand(difference))
        splits = [[term for term in terms if not term.could_extract_minus_sign()]]
        splits += [[term for term in terms if term.has(symbol)] for symbol in sp.ordered(difference.free_symbols)]
        options = []
        for split in splits:
            left = sp.Add(*split)
            sides = [without_minus(sp.factor(side)) for side in (left, left - sp.Add(*terms))]
            options.append(sp.Tuple(*sides))
            options.append(sp.Tuple(*(without_minus(-side) for side in sides[::-1])))
        return min(
            options, key=lambda sides: sum(sp.count_ops(side) + side.could_extract_minus_sign() for side in sides)
        )

    def shorter(relation: Relational) -> Relational:
        if isinstance(relation, sp.Eq | sp.Ne) or not 2 < sp.count_ops(relation) <= _MOST_TO_FACTOR:
            return relation
        sides = holding(gather, relation.gts - relation.lts)
        other = (sp.Gt if relation.rel_op in "<>" else sp.Ge)(*sides, evaluate=False)
        return min(relation, other, key=sp.count_ops)

    return condition.xreplace({relation: shorter(relation) for relation in condition.atoms(Relational)})


def without_minus(product: sp.Expr) -> sp.Expr:
    """With a leading minus sign taken into a difference, if the product has one."""
    number, rest = product.as_coeff_Mul()
    factors = sorted(sp.Mul.make_args(rest), key=lambda factor: not factor.is_Add)
    for factor in factors if number < 0 else ():
        base, exponent = factor.as_base_exp()
        if base.is_Add and abs(exponent) == 1 and any(term.could_extract_minus_sign() for term in base.args):
            others = [one for one in (-number, *factors) if one not in (1, factor)]
            return sp.Mul(*others, (-base) ** exponent, evaluate=len(others) > 1 or number == -1)
    return product


def holding(change: Callable[[sp.Expr], sp.Expr], expr: sp.Expr) -> sp.Expr:
    """Apply a change that sees functions, integrals and roots as plain symbols."""
    roots = (one for one in expr.atoms(sp.Pow) if not one.exp.is_Integer or abs(one.exp) > 8)
    held = {part: sp.Dummy() for part in sp.ordered({*expr.atoms(sp.Function, sp.Integral, sp.Sum), *roots})}
    return change(expr.xreplace(held)).xreplace({dummy: part for part, dummy in held.items()})


def _shorten_lambert(expr: sp.Expr) -> sp.Expr:
    """Uses exp(W(z)) = z/W(z) wherever that makes an exponential shorter."""

    def shorter(argument: sp.Expr) -> sp.Expr:
        plain = sp.exp(argument)
        for w in argument.atoms(sp.LambertW):
            power = sp.expand_mul(argument, deep=False).coeff(w)
            rest = sp.expand(argument - power * w)
            if power.is_Integer and not rest.has(w):
                other = sp.powsimp(sp.exp(rest) * (w.args[0] / w) ** power, combine="exp")
                other = other.replace(sp.exp, lambda inner: sp.exp(shortest_form(inner)))
                return min(plain, other, key=sp.count_ops)
        return plain

    return expr.replace(sp.exp, shorter)
