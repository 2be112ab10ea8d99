"""A derivation for a terminal."""

import textwrap

import sympy as sp

from wearout.derivation.layout import PaperStyle, sections, verdict
from wearout.derivations.formulas.writing import TextPrinter
from wearout.derivations.steps.derivation import Derived

_WIDTH = 100


class _Printer(PaperStyle, TextPrinter):
    def _print_Dummy(self, dummy: sp.Dummy) -> str:
        return str(dummy.name)

    def _print_Or(self, either: sp.Or) -> str:
        return " or ".join(
            f"({self._print(one)})" if isinstance(one, sp.And) else self._print(one) for one in either.args
        )


def _written(formula: sp.Basic) -> str:
    return str(_Printer().doprint(formula)).replace("**", "^")


def _lines(formula: sp.Basic) -> list[str]:
    """An equation with cases takes a line for each."""
    branching = formula.atoms(sp.Piecewise) if isinstance(formula, sp.Eq) else set()
    if len(branching) != 1 or formula.has(sp.Integral):
        return [_written(formula)]
    (cases,) = branching
    rows = [
        (_written(sp.Eq(*(side.xreplace({cases: value}) for side in formula.args), evaluate=False)), case)
        for value, case in cases.args
    ]
    width = min(max(len(row) for row, _ in rows), _WIDTH // 2)
    return [f"{row:{width}}   {'otherwise' if case == sp.true else f'if {_written(case)}'}" for row, case in rows]


def text(derived: Derived) -> str:
    lines = [textwrap.fill(derived.title, _WIDTH)]
    for heading, paragraphs in sections(derived):
        lines += ["", heading, "-" * len(heading)]
        for sentence, formulas in paragraphs:
            lines += [textwrap.fill(sentence, _WIDTH), *(f"    {line}" for one in formulas for line in _lines(one))]
    return "\n".join([*lines, "", verdict(derived)])
