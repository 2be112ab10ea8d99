"""The report as one HTML page. Formulas are MathML, so it needs no script, font or network."""

from html import escape
from importlib.resources import files

from latex2mathml.converter import convert

from wearout.reports.readings import Line, Words, definition_lines
from wearout.reports.results import FORMULA_FINDINGS, CheckedClaim, Section, Verification
from wearout.reports.typesetting import pieces


def _mathml(latex: str) -> str:
    return str(convert(latex)).replace("<math ", '<math displaystyle="true" ', 1)


def _line(line: Line) -> str:
    try:
        parts = [escape(piece.text) if isinstance(piece, Words) else _mathml(piece) for piece in pieces(line)]
    except Exception:  # The converter's errors share no base class, and the text says the same.
        parts = [f"<code>{escape(line.text)}</code>"]
    return f'<div class="formula" title="{escape(line.text)}">{" ".join(parts)}</div>'


def _claim(claim: CheckedClaim) -> str:
    rows = [(line.label, _line(line)) for line in claim.lines]
    for label, text in claim.findings:
        rows.append((label, f"<code>{escape(text)}</code>" if label in FORMULA_FINDINGS else escape(text)))
    return (
        f'<article class="{claim.verdict}"><header><b>{escape(claim.id)}</b><span>{claim.verdict}</span></header>'
        f"<dl>{''.join(f'<dt>{label}</dt><dd>{body}</dd>' for label, body in rows)}</dl></article>"
    )


def _section(number: int, section: Section) -> str:
    parts = [f'<h2 id="source-{number}">{escape(section.ledger.title)}</h2><p>{section.summary}.</p>']
    if definitions := definition_lines(section.ledger.names):
        rows = "".join(map(_line, definitions))
        parts.append(f'<details open=""><summary>Definitions</summary>{rows}</details>')
    return "\n".join([*parts, *map(_claim, section.claims)])


def _overview(sections: list[Section]) -> str:
    head = "".join(f"<th>{verdict}</th>" for verdict in sections[0].counts)
    rows = [
        f'<tr><td><a href="#source-{number}">{escape(section.source)}</a></td>'
        + "".join(f"<td>{count}</td>" for count in section.counts.values())
        + "</tr>"
        for number, section in enumerate(sections, 1)
    ]
    return f"<table><tr><th>source</th>{head}</tr>{''.join(rows)}</table>"


def fragment(verification: Verification) -> str:
    """The report without a page around it, as a notebook shows it."""
    style = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    only_faults = '<label><input type="checkbox" class="only-faults"> Hide the claims that hold</label>'
    sections = "\n".join(_section(number, each) for number, each in enumerate(verification.sections, 1))
    return (
        f'<style>{style}</style><div class="wearout">{_overview(verification.sections)}{only_faults}\n{sections}</div>'
    )


def document(verification: Verification) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta name="color-scheme" content="light dark"><title>Verified claims</title></head>\n'
        f'<body><h1 class="wearout">Verified claims</h1>\n{fragment(verification)}</body></html>\n'
    )
