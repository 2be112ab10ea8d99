"""A derivation for a terminal."""

import textwrap

import sympy as sp

from wearout.derivation.layout import PaperStyle, sections, verdict
from wearout.derivations.formulas.writing import _Printer as TextPrinter
from wearout.derivations.steps.derivation import Derived

_WIDTH = 100


class _Printer(PaperStyle, TextPrinter):
    def _print_Dummy(self, dummy: sp.Dummy) -> str:
        return str(dummy.name)


def _written(formula: sp.Basic) -> str:
    return str(_Printer().doprint(formula)).replace("**", "^")


def text(derived: Derived) -> str:
    lines = [textwrap.fill(derived.title, _WIDTH)]
    for heading, paragraphs in sections(derived):
        lines += ["", heading, "-" * len(heading)]
        for sentence, formulas in paragraphs:
            lines += [textwrap.fill(sentence, _WIDTH), *(f"    {_written(formula)}" for formula in formulas)]
    return "\n".join([*lines, "", verdict(derived)])
