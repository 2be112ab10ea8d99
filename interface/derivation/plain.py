"""A derivation for a terminal."""

import textwrap

from wearout.derivation.layout import sections, verdict
from wearout.derivations.formulas import write_formula
from wearout.derivations.steps.derivation import Derived

_WIDTH = 100


def text(derived: Derived) -> str:
    lines = [textwrap.fill(derived.title, _WIDTH)]
    for heading, paragraphs in sections(derived):
        lines += ["", heading, "-" * len(heading)]
        for sentence, formulas in paragraphs:
            lines += [textwrap.fill(sentence, _WIDTH), *(f"    {write_formula(formula)}" for formula in formulas)]
    return "\n".join([*lines, "", verdict(derived)])
