"""The table and the progress bar in a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from wearout.reports.results import CheckedClaim, Verification

_COLOURS = {"proved": "green", "confirmed": "cyan", "refuted": "bold red", "undecided": "yellow"}
_WIDTH_IN_A_FILE = 120


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """On standard error, and only where someone is watching it."""
    console = Console(stderr=True)
    columns = ("verifying", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def show(verification: Verification, *, every_claim: bool) -> None:
    """Without `every_claim`, the tables list only the claims that do not hold or are not as recorded."""
    console = Console(highlight=False, width=None if sys.stdout.isatty() else _WIDTH_IN_A_FILE)
    for section in verification.sections:
        listed = [claim for claim in section.claims if every_claim or not (claim.holds and claim.as_expected)]
        if listed:
            console.print(_text(section.ledger.title, "bold"))
            with console.capture() as capture:
                console.print(_table(listed))
            print("\n".join(line.rstrip() for line in capture.get().splitlines()), end="\n\n")
    for section in verification.sections:
        console.print(_text(f"{section.source}: {section.summary}"), soft_wrap=True)


def _text(text: str, style: str = "") -> Text:
    """Never markup, and no control characters from a user's file."""
    return Text("".join(c if c.isprintable() else " " for c in text), style)


def _table(claims: list[CheckedClaim]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    table.add_column("id", overflow="fold", max_width=28)
    table.add_column("verdict", no_wrap=True, min_width=9)
    table.add_column("claim, as read", overflow="fold")
    for claim in claims:
        reading = "; ".join(
            line.text if line.label == "statement" else f"{line.label} {line.text}" for line in claim.lines
        )
        rows = [_text(reading)]
        for label, text in claim.findings:
            if label != "how" and not (label == "note" and claim.holds):
                rows.append(_text(f"  {label}: ", "dim") + Text.assemble((_text(text).plain, "not dim")))
        table.add_row(_text(claim.id), Text(claim.verdict, _COLOURS[claim.verdict]), Text("\n").join(rows))
    return table
