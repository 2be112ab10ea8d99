"""What all forms of a derivation share: its sentences, and formulas arranged for a reader."""

from collections import Counter
from collections.abc import Iterator
from itertools import count, groupby
from typing import NamedTuple

import sympy as sp

from wearout.derivations.abstract import t
from wearout.derivations.steps.derivation import Derived

_LONG = 45
_WORTH_A_NAME = 6
"""Operations in a formula that is given abbreviations, and in a part that becomes one."""


class Paragraph(NamedTuple):
    text: str
    formulas: list[sp.Basic]


def sections(derived: Derived) -> Iterator[tuple[str, list[Paragraph]]]:
    taken = {symbol.name for step in derived.steps for one in step.formulas for symbol in one.atoms(sp.Symbol)}
    names = (sp.Symbol(name) for index in count(1) if (name := f"x{index}") not in taken)
    for heading, steps in groupby(derived.steps, key=lambda step: step.section):
        paragraphs = []
        for step in steps:
            parts: dict[sp.Symbol, sp.Expr] = {}
            formulas = [_abbreviated(formula, parts, names) for formula in step.formulas]
            paragraphs.append(Paragraph(step.text + (":" if formulas else "."), formulas))
            if parts:
                paragraphs.append(Paragraph("where", [sp.Eq(*pair, evaluate=False) for pair in parts.items()]))
        yield heading, paragraphs


def verdict(derived: Derived) -> str:
    digits, points = derived.checked
    return f"Checked with mpmath to {digits} digits at {points} points."


def _abbreviated(formula: sp.Basic, parts: dict[sp.Symbol, sp.Expr], names: Iterator[sp.Symbol]) -> sp.Basic:
    """A long equation with a name for each large part that it repeats, which is added to `parts`."""
    # A name would hide what a part depends on.
    if not isinstance(formula, sp.Eq) or formula.has(t, sp.Integral, sp.Sum):
        return formula
    left, right = formula.args
    own: dict[sp.Symbol, sp.Expr] = {}
    while sp.count_ops(sp.Tuple(right, *own.values())) > _LONG:
        seen = Counter(part for whole in (right, *own.values()) for part in sp.preorder_traversal(whole))
        repeated = [part for part, times in seen.items() if times > 1 and _stands_alone(part)]
        if not repeated:
            break
        part, name = max(sp.ordered(repeated), key=sp.count_ops), next(names)
        right = right.xreplace({part: name})
        own = {old: value.xreplace({part: name}) for old, value in own.items()} | {name: part}
    parts |= {name: _under_one_root(part) for name, part in own.items()}
    return sp.Eq(left, _under_one_root(right), evaluate=False)


def _stands_alone(part: sp.Basic) -> bool:
    return isinstance(part, sp.Expr) and sp.count_ops(part) >= _WORTH_A_NAME


def _under_one_root(expr: sp.Expr) -> sp.Expr:
    """SymPy splits sqrt(theta/(beta*tau)) into three roots. A paper does not."""

    def gathered(*factors: sp.Expr) -> sp.Expr:
        roots = [
            one for one in factors if one.is_Pow and one.exp.is_Rational and one.exp.q > 1 and one.base.is_positive
        ]
        if len(roots) < 2 or len({root.exp.q for root in roots}) > 1:
            return sp.Mul(*factors)
        order = roots[0].exp.q
        inside = sp.UnevaluatedExpr(sp.Mul(*(root.base ** (root.exp * order) for root in roots)))
        return sp.Mul(*(one for one in factors if one not in roots), inside ** sp.Rational(1, order))

    return expr if expr.has(sp.Piecewise) else expr.replace(sp.Mul, gathered)
