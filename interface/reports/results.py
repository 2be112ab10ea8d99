"""The result of `verify`."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from wearout.derivations.claims.model import Claim, Ledger
from wearout.derivations.claims.outcomes import HOLDING, VERDICTS, Counterexample, Outcome, Verdict
from wearout.derivations.errors import InputError
from wearout.files import replacing
from wearout.reports.readings import Line, claim_lines

FORMULA_FINDINGS = ("counterexample", "correction")
"""The findings that are written in the syntax of formulas."""
_WRITERS = {".html": "html", ".htm": "html", ".md": "markdown", ".tex": "latex"}


@dataclass(frozen=True)
class CheckedClaim:
    source: str
    id: str
    verdict: Verdict
    reason: str
    counterexample: Counterexample | None
    correction: str | None
    error: str | None
    """The largest error that was measured, for an approximation."""
    points: int
    exception: str | None
    """For a claim that holds: a single point at which one side has no value."""
    expected: Verdict | None
    note: str
    lines: list[Line] = field(repr=False)
    """How the claim was read."""

    @property
    def holds(self) -> bool:
        return self.verdict in HOLDING

    @property
    def as_expected(self) -> bool:
        """Whether it has the recorded verdict, or with no record holds. A proof and a confirmation count alike."""
        return self.holds if self.expected in (None, *HOLDING) else self.verdict == self.expected

    @property
    def findings(self) -> list[tuple[str, str]]:
        """What a report says beside the verdict, as labels and texts."""
        surprise = self.expected is not None and not self.as_expected
        rows = [
            ("recorded as", self.expected if surprise else None),
            ("counterexample", str(self.counterexample))
            if self.counterexample
            else ("how" if self.holds else "why", self.reason),
            ("except that", self.exception),
            ("largest error found", self.error),
            ("correction", self.correction),
            ("note", self.note),
        ]
        return [(label, text) for label, text in rows if text]

    def as_dict(self) -> dict[str, Any]:
        found = {key: value for key, value in vars(self).items() if key != "lines"}
        found["counterexample"] = self.counterexample and asdict(self.counterexample)
        return found | {"read_as": {line.label: line.text for line in self.lines}}


def checked_claim(source: str, claim: Claim, outcome: Outcome) -> CheckedClaim:
    return CheckedClaim(
        source, claim.id, **vars(outcome), expected=claim.expect, note=claim.note, lines=claim_lines(claim)
    )


@dataclass(frozen=True)
class Section:
    """The claims of one source."""

    source: str
    ledger: Ledger = field(repr=False)
    claims: list[CheckedClaim]

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(claim.verdict for claim in self.claims)
        return {verdict: found[verdict] for verdict in VERDICTS}

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.counts.items() if count)
        text = f"{len(self.claims)} claim{'s' * (len(self.claims) != 1)}: {counts}"
        if all(claim.expected is None for claim in self.claims):
            return text
        surprises = sum(not claim.as_expected for claim in self.claims)
        return f"{text}; {f'{surprises} NOT' if surprises else 'all'} as recorded"


@dataclass(frozen=True, repr=False)
class Verification:
    sections: list[Section]

    @property
    def claims(self) -> list[CheckedClaim]:
        return [claim for section in self.sections for claim in section.claims]

    def __iter__(self) -> Iterator[CheckedClaim]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.claims)

    def __repr__(self) -> str:
        return "\n".join(f"{section.source}: {section.summary}" for section in self.sections)

    def _repr_html_(self) -> str:
        return str(import_module("wearout.reports.html").fragment(self))

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        summary = {section.source: section.counts for section in self.sections}
        return {"claims": [claim.as_dict() for claim in self.claims], "summary": summary}

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write a report, as HTML, Markdown or LaTeX by the file's ending."""
        text = import_module(f"wearout.reports.{check_report_path(path)}").document(self)
        with replacing(path) as temporary:
            Path(temporary).write_text(text, encoding="utf-8")


def check_report_path(path: str | os.PathLike[str]) -> str:
    """The format that the path asks for. Raises InputError where the report could not be written."""
    target = Path(path)
    if target.suffix.lower() not in _WRITERS:
        raise InputError(f"cannot tell the format of {path}: end its name in .html, .md or .tex")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {target.parent}")
    return _WRITERS[target.suffix.lower()]
