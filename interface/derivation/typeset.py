"""A derivation as a LaTeX document, or as Markdown with LaTeX formulas."""

import re
from typing import Any

import sympy as sp

from wearout.derivation.layout import PaperStyle, sections, verdict
from wearout.derivations.greek import GREEK, spelled_out
from wearout.derivations.steps.derivation import Derived
from wearout.reports import markdown as markdown_report
from wearout.reports.latex import PREAMBLE, escaped
from wearout.reports.typesetting import FormulaPrinter


class _Printer(PaperStyle, FormulaPrinter):
    def _print_Symbol(self, symbol: sp.Symbol, style: Any = None) -> str:
        """A word is set as a word, and not as a product of letters or as one of SymPy's accents."""
        name = spelled_out(symbol.name)
        if name.endswith("_opt") and len(name) == len("t_opt"):
            return f"{{{name[0]}^{{*}}}}"
        stem, index = re.fullmatch(r"(.+?)_?(\d*)", name).groups()  # type: ignore[union-attr]
        if stem in GREEK.values() or (len(stem) == 1 and stem.isascii() and stem.isalpha()):
            written = sp.latex(sp.Symbol(stem))
        else:
            letters = (one if one.isascii() else f"U{ord(one):04X}" for one in stem)
            written = r"\mathit{" + "".join(letters).replace("_", r"\_") + "}"
        return f"{written}_{{{index}}}" if index else str(written)

    _print_Dummy = _print_Symbol


def _formula(formula: sp.Basic) -> str:
    return str(_Printer({"ln_notation": True, "mul_symbol": r"\,"}).doprint(formula))


def latex(derived: Derived) -> str:
    lines = [PREAMBLE, rf"\section*{{{escaped(derived.title)}}}"]
    for heading, paragraphs in sections(derived):
        lines.append(rf"\subsection*{{{heading}}}")
        for sentence, formulas in paragraphs:
            lines += [escaped(sentence), *(rf"\[ \formula{{{_formula(one)}}} \]" for one in formulas), ""]
    return "\n".join([*lines, verdict(derived), r"\end{document}"])


def markdown(derived: Derived) -> str:
    blocks = [f"# {markdown_report.escaped(derived.title)}"]
    for heading, paragraphs in sections(derived):
        blocks.append(f"## {heading}")
        for sentence, formulas in paragraphs:
            blocks += [markdown_report.escaped(sentence), *(f"$${_formula(one)}$$" for one in formulas)]
    return "\n\n".join([*blocks, verdict(derived)])
