"""Reading and writing text with separators: CSV and its kin."""

import codecs
import csv
import io
import itertools
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from wearout.derivations.errors import InputError
from wearout.derivations.textfiles import STRAY_BYTES, marked_encoding, unmarked_encoding
from wearout.tables.cells import Grid, Row, Stored
from wearout.tables.numbers import is_number
from wearout.tables.results import Column, Results

_SEPARATORS = ",;\t|"
_BLOCK = 1 << 20
_SAMPLE = 1 << 16
_LONGEST_LINE = 1 << 22
_FORMULA = re.compile(r"[\0- ]*[-+=@＝＋－＠]|[\t\r]")
_ANY_FORMULA = re.compile(r"\n[-+=@＝＋－＠\0-\t\v- ]")
"""A quick look at a whole column, with a line end before each cell."""


def text_grids(path: Path, encoding: str | None) -> list[Grid]:
    """The file as split by each separator that it may have."""
    text = _TextFile(path, encoding)
    start = text.start()
    if start.count("\0") > len(start) // 2 or len(re.findall(r"[\x01-\x08\x0e-\x19]", start)) > len(start) // 20:
        raise InputError("the table is not text or xlsx. Save it as CSV or xlsx.")
    declared = re.match(r'"?sep=(.)"?[\r\n]', start, re.IGNORECASE)
    separators = declared[1] if declared and declared[1] != '"' else [s for s in _SEPARATORS if s in start + ",;"]
    return [
        Grid(
            partial(text.rows, s, f'{s} "' in start or start.count(f"{s} ") > start.count(s) / 2),
            text.progress,
            s,
            "",
            text.marked,
        )
        for s in separators
    ]


class _TextFile:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path, self._size = path, path.stat().st_size
        self._file: io.TextIOWrapper | None = None
        with open(path, "rb") as file:
            marked = marked_encoding(file.read(_SAMPLE))
        self.marked = marked == "utf-8-sig"
        self._encoding = "utf-8-sig" if self.marked else encoding or marked or self._guess_encoding()

    def _guess_encoding(self) -> str:
        with open(self._path, "rb") as file:
            blocks = iter(lambda: file.read(_BLOCK) + file.readline(_BLOCK), b"")
            for block in itertools.filterfalse(bytes.isascii, blocks):
                lines = itertools.filterfalse(bytes.isascii, block.splitlines(keepends=True))
                encoding = unmarked_encoding(b"".join(lines)[:_SAMPLE])
                if encoding != "utf-8":
                    message = (
                        f"the table is not UTF-8, and was read as {encoding}. If its text looks wrong, give --encoding."
                    )
                    warnings.warn(message, stacklevel=2)
                return encoding
        return "utf-8"

    def _open(self) -> io.TextIOWrapper:
        try:
            return open(self._path, encoding=self._encoding, errors=STRAY_BYTES, newline="")
        except LookupError:
            raise InputError(f"unknown encoding {self._encoding!r}. Use a name such as utf-8 or cp1250.") from None

    def _undecodable(self) -> InputError:
        return InputError(f"the table is not valid {self._encoding}. Give --encoding, or save it as UTF-8.")

    def start(self) -> str:
        with self._open() as file:
            try:
                return file.read(_SAMPLE)
            except UnicodeError:
                raise self._undecodable() from None

    def rows(self, separator: str, spaced: bool) -> Iterator[Row]:
        with self._open() as self._file:
            lines = iter(partial(self._file.readline, _LONGEST_LINE), "")
            # The extra line end makes an empty row, unless a quote was left open and has swallowed the rest.
            reader = csv.reader(itertools.chain(lines, "\n"), delimiter=separator, skipinitialspace=spaced)
            last: Row = []
            line = next_line = 1
            try:
                for row in reader:
                    yield last
                    last, line, next_line = row, next_line, reader.line_num + 1
            except UnicodeError:
                raise self._undecodable() from None
            except csv.Error:
                yield last
                raise _endless(next_line) from None
            if last:
                raise _endless(line)

    def progress(self) -> float:
        return (
            os.lseek(self._file.fileno(), 0, os.SEEK_CUR) / self._size if self._file and not self._file.closed else 1.0
        )


def _endless(line: int) -> InputError:
    return InputError(
        f'a cell that starts on line {line} of the table does not end. Close its quote ("), or remove it.'
    )


class DelimitedWriter:
    def __init__(self, path: Path, header: Row, separator: str, mark: str, byte_order_mark: bool) -> None:
        self._separator, self._mark = separator, mark
        self._special = re.compile(f'["\r\n{re.escape(separator)}]')
        self._file = open(path, "wb")  # noqa: SIM115 - closed by close()
        self._file.write(codecs.BOM_UTF8 if byte_order_mark else b"")
        self._write([self._text([title]) for title in header])

    def write(self, cells: Sequence[Sequence[str]], results: Results) -> None:
        self._write([*map(self._text, cells), *map(self._result, results.values())])

    def finish(self, solved: int, failed: int) -> None:
        self._file.flush()

    def close(self) -> None:
        self._file.close()

    def _write(self, columns: list[Sequence[str]]) -> None:
        lines = map(self._separator.join, zip(*columns, strict=True))
        self._file.write(("\n".join(lines) + "\n").encode("utf-8", "replace"))

    def _result(self, column: Column) -> Sequence[str]:
        if not isinstance(column, np.ndarray):
            return self._text(column)
        cells = list(map(repr, column.tolist()))
        for row in np.flatnonzero(np.isnan(column)).tolist():
            cells[row] = ""
        return self._quoted(cells if self._mark == "." else "\n".join(cells).replace(".", self._mark).split("\n"))

    def _text(self, cells: Sequence[str]) -> Sequence[str]:
        if self._mark != "." and Stored in set(map(type, cells)):
            cells = [c.replace(".", self._mark) if isinstance(c, Stored) and is_number(c) else c for c in cells]
        if _ANY_FORMULA.search("\n" + "\n".join(cells)):
            cells = [f"'{cell}" if _would_run(cell) else cell for cell in cells]
        return self._quoted(cells)

    def _quoted(self, cells: Sequence[str]) -> Sequence[str]:
        joined = "".join(cells)
        if not any(character in joined for character in f'"\r\n{self._separator}'):  # quicker than the pattern
            return cells
        return ['"' + cell.replace('"', '""') + '"' if self._special.search(cell) else cell for cell in cells]


def _would_run(cell: str) -> bool:
    """Whether a spreadsheet would take the text for a formula. A leading apostrophe stops that."""
    return bool(_FORMULA.match(cell)) and cell.strip("- \t\r\n") != "" and not _is_plain_number(cell)


def _is_plain_number(cell: str) -> bool:
    """-USD5 is a number to us, and a cell's address to a spreadsheet."""
    return is_number(cell) and not re.match(r"\W*[A-Za-z]", cell)
