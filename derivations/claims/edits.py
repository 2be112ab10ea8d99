"""The slips of a pen: one sign, factor, number or name changed, or two names exchanged."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from wearout.derivations.claims.expressions import by_name
from wearout.derivations.claims.model import Claim
from wearout.derivations.errors import InputError

Edit = Callable[[sp.Expr], Iterator[sp.Expr]]

_TURNED = {"<": (sp.Le, sp.Gt), ">": (sp.Ge, sp.Lt), "<=": (sp.Ge,), ">=": (sp.Le,)}


def edited(claim: Claim) -> Iterator[Claim]:
    """Claims that differ from this one by one small edit, the likeliest first. An edit may leave its value the same."""
    whole = sp.Tuple(claim.formula, *(() if claim.objective is None else (claim.objective,)))
    symbols = by_name(whole.free_symbols | claim.names.unfold(whole).free_symbols)
    functions = [*claim.names.law, *sorted({call.name for call in whole.atoms(AppliedUndef)} - claim.names.law.keys())]

    def signs(part: sp.Expr) -> Iterator[sp.Expr]:
        if part.is_Add:
            yield from (part - 2 * term for term in part.args)

    def terms(part: sp.Expr) -> Iterator[sp.Expr]:
        if part.is_Add:
            yield from (part - term for term in part.args)

    def factors(part: sp.Expr) -> Iterator[sp.Expr]:
        yield from (-part, 2 * part, part / 2)

    def numbers(part: sp.Expr) -> Iterator[sp.Expr]:
        if part.is_Rational:
            yield from (part + 1, part - 1, *([1 / part] if part else []))

    def names(part: sp.Expr) -> Iterator[sp.Expr]:
        if part in symbols:
            yield from symbols
        elif isinstance(part, AppliedUndef):
            arity = len(part.args)
            others = [name for name in functions if claim.names.arities.get(name, 1) == arity]
            yield from (sp.Function(name, nargs=arity, real=True)(*part.args) for name in others)

    def symbol_factors(part: sp.Expr) -> Iterator[sp.Expr]:
        if part.is_Symbol:
            yield from (part**2, sp.S.One, 1 / part, part + 1, part - 1)

    def exchanges(part: sp.Expr) -> Iterator[sp.Expr]:
        if part.is_Mul:
            yield from (part.xreplace({a: b, b: a}) for a, b in combinations(by_name(part.free_symbols)[:4], 2))

    def is_admitted(new: sp.Basic) -> bool:
        if new.has(sp.zoo, sp.nan):
            return False
        if claim.kind not in ("minimum", "maximum"):
            return True
        try:
            return claim.variable not in claim.names.unfold(new).free_symbols
        except InputError:
            return False

    key = "objective" if claim.kind == "policy" else "formula"
    formula = getattr(claim, key)
    seen = {formula}
    turned = [kind(*formula.args, evaluate=False) for kind in _TURNED.get(getattr(formula, "rel_op", ""), ())]
    edits = (signs, terms, factors, numbers, names, exchanges, symbol_factors)
    groups = [turned, *(_everywhere(formula, edit) for edit in edits)]
    for group in groups:
        for new in group:
            if new not in seen and is_admitted(new):
                seen.add(new)
                yield replace(claim, **{key: new}, correction=None)


def _everywhere(formula: sp.Basic, edit: Edit) -> Iterator[sp.Basic]:
    """The formula with the edit made at each place in turn, from the outside in and the right side first."""
    if isinstance(formula, sp.Expr):
        yield from edit(formula)
    if isinstance(formula, sp.Derivative | sp.Subs | sp.Limit):
        places = [0]
    elif type(formula) is sp.Tuple:  # The first is the variable of a range.
        places = [1, 2]
    else:
        places = list(range(len(formula.args)))[:: -1 if formula.is_Relational else 1]
    for index in places:
        for new in _everywhere(formula.args[index], edit) if formula.args[index] not in (sp.true, sp.oo) else ():
            args = (*formula.args[:index], new, *formula.args[index + 1 :])
            try:
                yield formula.func(*args, evaluate=False) if formula.is_Relational else formula.func(*args)
            except (TypeError, ValueError):
                continue
