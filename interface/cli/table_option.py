"""`wearout solve --table`: its options, where its output goes, and what it says meanwhile."""

import argparse
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wearout.cli.common import model_arguments, print_json
from wearout.derivations.errors import InputError

TABLE_ONLY = ("column", "decimal", "encoding", "sheet")
"""Options that mean nothing without --table."""

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 5.0


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("asset tables")
    group.add_argument("--table", metavar="FILE", help="solve each row of a CSV, TSV or xlsx file")
    group.add_argument(
        "-o", "--output", metavar="FILE", help="write the solved table to a .csv, .tsv, .xlsx or .json file"
    )
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="name=TITLE",
        help="take a parameter from this column, or with no title from none; may be repeated",
    )
    group.add_argument(
        "--decimal", choices=("point", "comma"), help="the decimal mark, where the numbers do not show it"
    )
    group.add_argument("--encoding", metavar="NAME", help="the code page of a CSV file, such as cp1250")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")


def run_table(args: argparse.Namespace) -> int:
    from wearout.tables.model import Model
    from wearout.tables.pipeline import Source, solve_file

    suffix = _format(args)
    source = Source(Path(args.table), _chosen_columns(args.column), args.decimal, args.encoding, args.sheet)
    model = Model(args.policy, model_arguments(args), args.at, args.backend, None)
    with _interrupted_by_termination(), _destination(args.output) as path, _Progress() as progress:
        tally = solve_file(model, source, path, suffix, progress.report)
    sources = ", ".join(name if name == title else f"{name} from {title!r}" for name, title in tally.titles.items())
    print(f"Solved {tally.solved:,} of {tally.solved + tally.failed:,} rows. Columns: {sources}.", file=sys.stderr)
    if tally.failed:
        print(
            f"wearout: error: {tally.failed:,} failed, see the column `error`. The first is {tally.first_error}.",
            file=sys.stderr,
        )
    if args.json and args.output:
        print_json({"output": args.output, "solved": tally.solved, "failed": tally.failed})
    return 1 if tally.failed else 0


def _format(args: argparse.Namespace) -> str:
    from wearout.tables.pipeline import FORMATS

    if not args.output:
        return ".json" if args.json else ".csv"
    if os.path.exists(args.output) and os.path.exists(args.table) and os.path.samefile(args.output, args.table):
        raise InputError(f"-o {args.output} is the table itself. Give another file, so that the input is kept.")
    suffix = Path(args.output).suffix.lower()
    if suffix not in (*FORMATS, ".txt", ""):
        raise InputError(f"cannot write a {suffix} file. End its name in {', '.join(FORMATS)}.")
    return suffix


def _chosen_columns(words: list[str]) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for word in words:
        name, equals, title = (part.strip() for part in word.partition("="))
        if not equals or name in chosen:
            raise InputError(f'give --column once for a parameter, as in --column cf="Failure cost", not {word!r}.')
        chosen[name] = title
    return chosen


@contextmanager
def _destination(output: str | None) -> Iterator[Path]:
    """A file to write. Standard output, too, gets the table whole or not at all, and in UTF-8."""
    import tempfile

    from wearout.files import replacing

    if output:
        with replacing(output) as path:
            yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "solved"
        yield path
        with open(path, encoding="utf-8-sig", newline="") as file:
            while text := file.read(1 << 16):
                if hasattr(sys.stdout, "buffer"):
                    sys.stdout.buffer.write(text.encode())
                else:
                    sys.stdout.write(text)
        sys.stdout.flush()


@contextmanager
def _interrupted_by_termination() -> Iterator[None]:
    """Let `kill` unwind as Ctrl-C does, so that the temporary file is removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


class _Progress:
    """On a terminal, one line that is redrawn; in a log, a line now and then."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        self._drawn = ""

    def __enter__(self) -> "_Progress":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._drawn:
            print("\r" + " " * len(self._drawn), end="\r", file=sys.stderr, flush=True)

    def report(self, rows: int, share: float) -> None:
        if share >= 1 or time.monotonic() < self._due:
            return
        line = f"{rows:,} rows ({share:.0%})" if share else f"{rows:,} rows"
        if sys.stderr.isatty():
            self._drawn = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        else:
            self._due = time.monotonic() + _LOG_SECONDS
            print(line, file=sys.stderr, flush=True)
