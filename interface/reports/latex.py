"""The report as a LaTeX document, which needs only the base packages."""

import sympy as sp

from wearout.reports.readings import Line, Words, definition_lines
from wearout.reports.results import Verification
from wearout.reports.typesetting import greek_name, pieces

PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage{amsmath,graphicx}
\setlength{\parindent}{0pt}
\addtolength{\textwidth}{4cm}\addtolength{\hoffset}{-2cm}
\addtolength{\textheight}{4cm}\addtolength{\voffset}{-2cm}
% A formula, made smaller if it is wider than the line.
\newsavebox{\formulabox}
\newcommand{\formula}[1]{\sbox{\formulabox}{$\displaystyle #1$}%
  \ifdim\wd\formulabox>0.8\linewidth\resizebox{0.8\linewidth}{!}{\usebox{\formulabox}}\else\usebox{\formulabox}\fi}
\newcommand{\row}[2]{\par\smallskip\hangindent=8em\makebox[8em][l]{\emph{#1}}#2\par}
\begin{document}
\raggedright"""
_SPECIAL = {
    **{character: "\\" + character for character in "#%&{}$"},
    **{character: f"${character}$" for character in "<>|"},
    "_": r"\_",
    "\\": r"$\backslash$",
    "^": r"\^{}",
    "~": r"$\sim$",
    "\N{MINUS SIGN}": "$-$",
}
_LAST_LATIN = 0x17F


def _character(character: str) -> str:
    if name := greek_name(character):
        return f"${sp.latex(sp.Symbol(name))}$"
    is_known = ord(character) <= _LAST_LATIN and character.isprintable() or character in "–—‘’“”"
    return _SPECIAL.get(character, character if is_known else f"[U+{ord(character):04X}]")


def escaped(text: str) -> str:
    return "".join(map(_character, " ".join(text.split())))


def _row(line: Line) -> str:
    parts = (escaped(piece.text) if isinstance(piece, Words) else rf"\formula{{{piece}}}" for piece in pieces(line))
    return rf"\row{{{line.label}}}{{{' '.join(parts)}}}"


def document(verification: Verification) -> str:
    lines = [PREAMBLE]
    for section in verification.sections:
        lines += [rf"\section*{{{escaped(section.ledger.title)}}}", f"{section.summary}."]
        if definitions := definition_lines(section.ledger.names):
            lines += [r"\subsection*{Definitions}", *map(_row, definitions)]
        for claim in section.claims:
            lines += [rf"\subsection*{{{escaped(claim.id)}: {claim.verdict}}}", *map(_row, claim.lines)]
            lines += [_row(Line(label, (Words(text),))) for label, text in claim.findings]
    return "\n".join([*lines, r"\end{document}", ""])
