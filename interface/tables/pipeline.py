"""From a table in a file to a solved one in another, a chunk at a time."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wearout.derivations.errors import InputError
from wearout.derivations.textfiles import unreadable
from wearout.tables.assignment import Assignment, wanted_by
from wearout.tables.cells import Grid
from wearout.tables.columns import Wanted
from wearout.tables.delimited import DelimitedWriter, text_grids
from wearout.tables.json_writer import JsonWriter
from wearout.tables.layout import Chunk, Layout, find_layout
from wearout.tables.model import Model
from wearout.tables.numbers import MARKS, Numbers, read_numbers, settle_mark
from wearout.tables.results import passed_columns, result_names
from wearout.tables.workbook import WorkbookWriter, sheet_grids

FORMATS = (".csv", ".tsv", ".xlsx", ".json")

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Source:
    """A table's file, and what the user has said about it."""

    path: Path
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass
class Tally:
    titles: dict[str, str]
    """The column that each parameter came from."""
    solved: int = 0
    failed: int = 0
    first_error: str = ""

    def count(self, errors: Collection[Any], labels: Sequence[str]) -> None:
        """Take in some rows. `labels` are their first cells, by which a person finds a row."""
        failed = [(row, error) for row, error in enumerate(errors) if error]
        if failed and not self.failed:
            row, error = failed[0]
            self.first_error = f"asset {self.solved + row + 1:,} ({labels[row][:40]!r}): {error}"
        self.failed += len(failed)
        self.solved += len(errors) - len(failed)


def solve_file(model: Model, source: Source, output: Path, suffix: str, report: Callable[[int, float], None]) -> Tally:
    """Write the solved table in the format that `suffix` names. `report` gets the rows done and the share read."""
    with ExitStack() as stack:
        wanted = wanted_by(model, source.columns)
        layout = find_layout(_grids(source, stack), wanted)
        header = layout.header
        assignment = Assignment.of(model, wanted, header, lambda n: [row[n] for row in layout.sample if n < len(row)])
        places = assignment.places
        assignment.add_units(layout.set_parameters(places.values()))
        if not layout.sample:
            raise InputError("the table has a header, but no rows.")
        mark = MARKS[source.decimal] if source.decimal else settle_mark(_texts(layout, places), layout.grid.separator)
        added = result_names(model.has_at)
        margin = layout.margin()
        kept = {place: title for place, title in passed_columns(header, added).items() if place >= margin}
        writer = stack.enter_context(closing(_writer(output, suffix, [*kept.values(), *added], layout.grid, mark)))
        tally = Tally({name: header[place].strip() for name, place in places.items()})
        for chunk in layout.chunks():
            numbers = {
                name: read_numbers(chunk.columns[place], mark, assignment.units[name] == "%")
                for name, place in places.items()
            }
            _refuse_second_header(chunk, numbers, wanted, places)
            results = assignment.solve(numbers, chunk.faults)
            writer.write([chunk.columns[place] for place in kept], results)
            tally.count(results["error"], chunk.columns[margin])
            report(tally.solved + tally.failed, layout.grid.progress())
        writer.finish(tally.solved, tally.failed)
    return tally


def _refuse_second_header(
    chunk: Chunk, numbers: Mapping[str, Numbers], wanted: Wanted, places: Mapping[str, int]
) -> None:
    """The rows below titles in another order would be read under the wrong ones."""
    unread = Counter(row for column in numbers.values() for row in column.faults)
    for row in (row for row, count in unread.items() if count > 1):
        cells = [column[row] for column in chunk.columns]
        found = {name: wanted.candidates(name, cells) for name in places}
        if all(found.values()) and any(found[name] != [place] for name, place in places.items()):
            raise InputError("the table has a second header, with its columns in another order. Solve each part alone.")


def _grids(source: Source, stack: ExitStack) -> list[Grid]:
    path = source.path
    try:
        with open(path, "rb") as file:
            start = file.read(len(_ZIP))
            if not file.seekable():  # A pipe can be read only once.
                path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "table"
                with open(path, "wb") as copy:
                    copy.write(start)
                    shutil.copyfileobj(file, copy)
    except OSError as error:
        raise unreadable(source.path, error) from None
    if start == _OLD_OFFICE:
        raise InputError("the table is an old xls file, or has a password. Save it as xlsx or CSV, with none.")
    if start == _ZIP:
        return stack.enter_context(sheet_grids(path, source.sheet))
    if source.sheet:
        raise InputError("--sheet goes with an xlsx workbook, and this table is text.")
    return text_grids(path, source.encoding)


def _texts(layout: Layout, places: Mapping[str, int]) -> Iterator[dict[str, list[str]]]:
    for chunk in layout.chunks():
        yield {name: [c for c in chunk.columns[place] if type(c) is str] for name, place in places.items()}


def _writer(
    path: Path, suffix: str, header: list[str], grid: Grid, mark: str
) -> DelimitedWriter | WorkbookWriter | JsonWriter:
    if suffix == ".xlsx":
        return WorkbookWriter(path, header, mark)
    if suffix == ".json":
        return JsonWriter(path, header)
    separator = "\t" if suffix == ".tsv" else grid.separator or (";" if mark == "," else ",")
    return DelimitedWriter(path, header, separator, mark, grid.byte_order_mark)
