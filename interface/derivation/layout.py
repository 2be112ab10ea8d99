"""What all forms of a derivation share: its sentences, and formulas arranged for a reader."""

from collections import Counter
from collections.abc import Iterator
from itertools import count, groupby
from typing import Any, NamedTuple

import sympy as sp
from sympy.printing.printer import Printer

from wearout.derivations.abstract import t
from wearout.derivations.closed.tidying import without_minus
from wearout.derivations.steps.derivation import Derived

_LONG = 45
_WORTH_A_NAME = 6
"""Operations in a formula that is given abbreviations, and in a part that becomes one."""


class Paragraph(NamedTuple):
    text: str
    formulas: list[sp.Basic]


class _Printed(sp.Symbol):
    """Text that is already printed, as a factor of a product."""


class PaperStyle(Printer):
    """Habits of print that SymPy lacks, for a printer of any notation."""

    _terms: frozenset[sp.Expr] = frozenset()

    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        self._terms |= set(expr.args)
        return sorted(super()._as_ordered_terms(expr, order), key=lambda term: term.could_extract_minus_sign())

    def _print_Relational(self, relation: sp.Basic) -> Any:
        if relation.rhs == t != relation.lhs and not relation.is_Equality:
            relation = relation.reversed
        return super()._print_Relational(relation)

    def _print_Mul(self, product: sp.Expr) -> Any:
        """With one root in place of several: SymPy splits sqrt(theta/(2*beta)) into three, and a factor 1/2."""
        if product not in self._terms and (flipped := without_minus(product)) != product:
            return self._print(flipped)
        number, rest = product.as_coeff_Mul()
        factors = sp.Mul.make_args(rest)
        roots = [one for one in factors if one.is_Pow and one.exp.is_Rational and one.exp.q > 1]
        roots = [root for root in roots if root.exp.q == roots[0].exp.q]
        if not roots or not number.is_Rational:
            return super()._print_Mul(product)
        order = roots[0].exp.q
        size = sp.Mul(*(root.base**root.exp.p for root in roots if root.base.is_Rational))
        others = [root for root in roots if not root.base.is_Rational]
        inside = sp.Mul(*(root.base**root.exp.p for root in others))
        folded = size / number.q**order
        if size != 1 and folded.p * folded.q <= size * number.q:
            size, number = folded, sp.Integer(number.p)
        elif len(roots) == 1:
            return super()._print_Mul(product)
        flip = -1 if inside == 1 and size.p == 1 else 1
        radicand = size**flip if inside == 1 else inside if size == 1 else _unspread(size, inside)
        root = _Printed(self._print(sp.Pow(radicand, sp.Rational(1, order), evaluate=False)))
        return self._print(sp.Mul(number, *(factor for factor in factors if factor not in roots), root**flip))

    def _print__Printed(self, printed: _Printed) -> Any:
        return printed.name


def _unspread(number: sp.Expr, formula: sp.Expr) -> sp.Expr:
    """Their product, with the number kept outside a sum."""
    return sp.Mul(number, formula, evaluate=not formula.is_Add)


def sections(derived: Derived) -> Iterator[tuple[str, list[Paragraph]]]:
    abbreviations = _Abbreviations(derived)
    for heading, steps in groupby(derived.steps, key=lambda step: step.section):
        paragraphs = []
        for step in steps:
            formulas = [abbreviations.shortened(formula) for formula in step.formulas]
            paragraphs.append(Paragraph(step.text + (":" if formulas else "."), formulas))
            if definitions := abbreviations.new_definitions():
                paragraphs.append(Paragraph("where", definitions))
        yield heading, paragraphs


def verdict(derived: Derived) -> str:
    digits, points = derived.checked
    return f"Checked with mpmath to {digits} digits at {points} points."


class _Abbreviations:
    """Names for the large constants that a long formula repeats. A name holds for the rest of the derivation."""

    def __init__(self, derived: Derived) -> None:
        taken = {symbol.name for step in derived.steps for one in step.formulas for symbol in one.atoms(sp.Symbol)}
        self.unused = (sp.Symbol(name) for index in count(1) if (name := f"x{index}") not in taken)
        self.parameters = sp.Tuple(derived.objective, derived.condition).free_symbols - {t}
        self.names: dict[sp.Expr, sp.Symbol] = {}
        self.pending: dict[sp.Symbol, sp.Expr] = {}

    def shortened(self, formula: sp.Basic) -> sp.Basic:
        if not formula.is_Relational:
            return formula
        sides = sp.Tuple(*formula.args)
        for part, name in self.names.items():
            sides = sides.xreplace({part: name})
        while sp.count_ops(whole := sp.Tuple(sides, *self.pending.values())) > _LONG:
            seen = Counter(sp.preorder_traversal(whole))
            repeated = [part for part, times in seen.items() if times > 1 and self._deserves_a_name(part)]
            if not repeated:
                break
            part, name = max(sp.ordered(repeated), key=sp.count_ops), next(self.unused)
            self.names[part] = name
            sides = sides.xreplace({part: name})
            self.pending = {old: value.xreplace({part: name}) for old, value in self.pending.items()} | {name: part}
        return formula.func(*sides, evaluate=False)

    def new_definitions(self) -> list[sp.Basic]:
        definitions, self.pending = self.pending, {}
        return [sp.Eq(name, part, evaluate=False) for name, part in definitions.items()]

    def _deserves_a_name(self, part: sp.Basic) -> bool:
        constant = isinstance(part, sp.Expr) and part.free_symbols <= self.parameters | set(self.names.values())
        return bool(constant and sp.count_ops(part) >= _WORTH_A_NAME)
