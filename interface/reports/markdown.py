"""The report as Markdown, with formulas between dollar signs."""

import re

from wearout.reports.readings import Line, Words, definition_lines
from wearout.reports.results import FORMULA_FINDINGS, CheckedClaim, Section, Verification
from wearout.reports.typesetting import pieces


def escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&#~])", r"\\\1", " ".join(text.split()))


def row(line: Line) -> str:
    parts = (escaped(piece.text) if isinstance(piece, Words) else f"${piece}$" for piece in pieces(line))
    return f"- {line.label}{': ' if line.label else ''}{' '.join(parts)}"


def definition_rows(definitions: list[Line]) -> list[str]:
    return ["### Definitions", "", *map(row, definitions), ""] if definitions else []


def _claim(claim: CheckedClaim) -> list[str]:
    rows = list(map(row, claim.lines))
    for label, text in claim.findings:
        rows.append(f"- {label}: {f'`{text}`' if label in FORMULA_FINDINGS else escaped(text)}")
    return [f"### {escaped(claim.id)}: {claim.verdict}", "", *rows, ""]


def _section(section: Section) -> list[str]:
    heading = [f"## {escaped(section.ledger.title)}", "", f"{section.summary}.", ""]
    claims = [text for claim in section.claims for text in _claim(claim)]
    return [*heading, *definition_rows(definition_lines(section.ledger.names)), *claims]


def document(verification: Verification) -> str:
    return "\n".join(["# Verified claims", "", *(text for each in verification.sections for text in _section(each))])
