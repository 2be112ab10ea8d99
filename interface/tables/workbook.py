"""Reading and writing xlsx workbooks, a row at a time."""

import datetime
import math
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from wearout.derivations.errors import InputError
from wearout.derivations.spelling import unknown
from wearout.tables.cells import Grid, Row, Stored
from wearout.tables.results import Results

_MOST_ROWS = 1_048_576
_LONGEST_TEXT = 32_767
_SHEET_DIGITS = 15
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPED = re.compile(r"_x(00[01][0-9A-F])_")


def _openpyxl() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError("xlsx files need openpyxl. Install it with `pip install openpyxl`, or use CSV.") from None
    return openpyxl


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # A damaged archive fails in as many ways as zip and XML readers have.
        raise InputError("the table is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.") from error


@contextmanager
def sheet_grids(path: Path, name: str | None) -> Iterator[list[Grid]]:
    """The named sheet, or all that are visible."""
    library = _openpyxl()
    warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which are not read
    with open(path, "rb") as file:
        with _reading():
            sheets = library.load_workbook(file, read_only=True, data_only=True).worksheets
        if name is None:
            chosen = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        elif not (chosen := [sheet for sheet in sheets if sheet.title.strip().casefold() == name.strip().casefold()]):
            raise InputError(unknown("sheet", name, [sheet.title for sheet in sheets]))
        with_formulas = cache(partial(library.load_workbook, file, read_only=True))
        readers = [_Sheet(sheet, with_formulas) for sheet in chosen]
        yield [Grid(reader.rows, reader.progress, sheet=s.title) for reader, s in zip(readers, chosen, strict=True)]


class _Sheet:
    def __init__(self, sheet: Any, with_formulas: Callable[[], Any]) -> None:
        self._sheet, self._length, self._done = sheet, sheet.max_row or math.inf, 0
        self._with_formulas = with_formulas

    def rows(self) -> Iterator[Row]:
        with _reading():
            formulas = self._formula_rows()
            for self._done, cells in enumerate(_cells(self._sheet)):  # noqa: B020
                row = list(map(_cell_text, cells))
                # A program may write a formula and no result. That must not pass for an empty cell.
                unsure = [
                    n for n, cell in enumerate(cells) if not row[n] and cell.data_type == "n" and _is_written(cell)
                ]
                if unsure:
                    typed = next(cells for number, cells in formulas if number == self._done)
                    for n in unsure:
                        row[n] = str(getattr(typed[n].value, "text", typed[n].value) or "")
                while row and not row[-1]:
                    row.pop()
                yield row

    def _formula_rows(self) -> Iterator[tuple[int, Any]]:
        yield from enumerate(_cells(self._with_formulas()[self._sheet.title]))

    def progress(self) -> float:
        return min(1.0, self._done / self._length)


def _cells(sheet: Any) -> Any:
    sheet.reset_dimensions()  # Some programs state them wrongly, and rows would be lost.
    return sheet.iter_rows()


def _is_written(cell: Any) -> bool:
    """The gaps of a row are filled with cells that have no place."""
    return hasattr(cell, "row")


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value or "")
    text = str(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        text = str(value.date())
    elif type(value) is int and re.fullmatch("0+", cell.number_format):
        text = text.zfill(len(cell.number_format))
    return Stored.of(value, text, cell.number_format)


class WorkbookWriter:
    def __init__(self, path: Path, header: Row, mark: str) -> None:
        self._library = _openpyxl()
        self._path, self._count = path, 1
        self._numeral = re.compile(rf"0|-?(?:[1-9][0-9]*|(?:0|[1-9][0-9]*)[{mark}][0-9]*[1-9])")
        self._book = self._library.Workbook(write_only=True)
        self._sheet = self._book.create_sheet("results")
        self._sheet.freeze_panes = "A2"
        self._sheet.append([self._text(title) for title in header])

    def write(self, cells: Sequence[Sequence[str]], results: Results) -> None:
        self._count += len(results["error"])
        if self._count > _MOST_ROWS:
            raise InputError(f"a sheet holds {_MOST_ROWS} rows at most. Write CSV or JSON.")
        columns = [map(self._passed, column) for column in cells]
        for column in results.values():
            columns.append(map(_number, column.tolist()) if isinstance(column, np.ndarray) else map(self._text, column))
        for row in zip(*columns, strict=True):
            self._sheet.append(row)

    def finish(self, solved: int, failed: int) -> None:
        self._book.save(self._path)

    def close(self) -> None:
        if not self._sheet.closed:
            with suppress(Exception):  # The run has already failed, perhaps in the middle of a row.
                self._sheet.close()

    def _passed(self, text: str) -> object:
        """A cell of the input. Text becomes a number only if the number shows as the same text."""
        if isinstance(text, Stored):
            cell = self._library.cell.WriteOnlyCell(self._sheet, text.value)
            cell.number_format = text.number_format
            return cell
        if len(text) <= _SHEET_DIGITS and self._numeral.fullmatch(text):
            return float(text.replace(",", "."))
        return self._text(text)

    def _text(self, text: str) -> object:
        text = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
        if len(text) > _LONGEST_TEXT:
            raise InputError(f"a sheet's cell holds {_LONGEST_TEXT} characters at most. Write CSV or JSON.")
        if not text.startswith(("=", "#")):
            return text or None
        cell = self._library.cell.WriteOnlyCell(self._sheet, text)
        cell.data_type = "s"  # and not a formula or an error value
        return cell


def _number(value: float) -> object:
    return value if math.isfinite(value) else None if math.isnan(value) else str(value)
