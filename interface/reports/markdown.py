"""The report as Markdown, with formulas between dollar signs."""

import re
from collections.abc import Iterable

from wearout.reports.readings import Line, Words, definition_lines
from wearout.reports.results import FORMULA_FINDINGS, CheckedClaim, Verification
from wearout.reports.typesetting import pieces


def escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&#~])", r"\\\1", " ".join(text.split()))


def _line(line: Line) -> str:
    return " ".join(escaped(piece.text) if isinstance(piece, Words) else f"${piece}$" for piece in pieces(line))


def _claim(claim: CheckedClaim) -> list[str]:
    rows = [f"- {line.label}: {_line(line)}" for line in claim.lines]
    for label, text in claim.findings:
        rows.append(f"- {label}: {f'`{text}`' if label in FORMULA_FINDINGS else escaped(text)}")
    return [f"### {escaped(claim.id)}: {claim.verdict}", "", *rows, ""]


def section_lines(title: str, summary: str, definitions: list[Line], claims: Iterable[CheckedClaim]) -> list[str]:
    lines = [f"## {escaped(title)}", "", f"{summary}.", ""]
    if definitions:
        lines += ["Definitions:", "", *(f"- {_line(line)}" for line in definitions), ""]
    return lines + [row for claim in claims for row in _claim(claim)]


def document(verification: Verification) -> str:
    lines = ["# Verified claims", ""]
    for section in verification.sections:
        definitions = definition_lines(section.ledger.names)
        lines += section_lines(section.ledger.title, section.summary, definitions, section.claims)
    return "\n".join(lines)
