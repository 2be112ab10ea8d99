"""The page of errata. To remake it: python -m wearout.reports.errata docs/errata.md"""

import sys
from pathlib import Path

from wearout.derivations.claims.model import Claim, Ledger
from wearout.derivations.ledgers import SOURCES, ledger
from wearout.reports.markdown import definition_rows, escaped, row
from wearout.reports.readings import Line, claim_lines, definition_lines

_OPENING = """\
# Errata

<!-- Made from derivations/ledgers by `python -m wearout.reports.errata docs/errata.md`. -->

These claims of the four sources do not hold as printed. `wearout verify SOURCE` gives a counterexample to each, and
checks each correction. The copies that were read are scans, so a fault may be the scan's and not the author's.
"""


def _entry(claim: Claim) -> list[str]:
    lines = claim_lines(claim)
    if claim.correction is not None:
        changed = [line for line in claim_lines(claim.correction) if line not in lines]
        lines += [Line("**correction**", line.parts) for line in changed]
    return [f"### {escaped(claim.id)}", "", escaped(claim.note), "", *map(row, lines), ""]


def _section(source: Ledger) -> list[str]:
    faults = [claim for claim in source.claims if claim.expect == "refuted"]
    both = [each for claim in faults for each in (claim, claim.correction) if each is not None]
    definitions = definition_lines(source.names, used_in=[line for each in both for line in claim_lines(each)])
    heading = [f"## {escaped(source.title)}", "", f"Refuted: {len(faults)} of {len(source.claims)} claims.", ""]
    return [*heading, *(text for claim in faults for text in _entry(claim)), *definition_rows(definitions)]


def page() -> str:
    return "\n".join([_OPENING, *(text for source in SOURCES for text in _section(ledger(source)))])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8")
