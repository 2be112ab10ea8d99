"""Where the table is in a file: its header, and which rows below it are assets."""

import itertools
import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from wearout.derivations.errors import InputError
from wearout.tables.cells import Grid, Row, is_blank
from wearout.tables.columns import Wanted
from wearout.tables.numbers import is_number

_LOOK_AHEAD = 200
_CHUNK_CELLS = 12_000  # few enough to stay in the processor's cache
_TOTAL = re.compile(
    r"\W*(?:(?:grand |sub)?total(?:s|e|es)?|sum|summe|gesamt|totaal|totalt|suma|итого|合计|合計)\W*", re.I
)
_UNIT = re.compile(r"-|[(\[].*[)\]]|(?:1?/)?[^\W\d]{1,10}|[kM]?[$€£¥%]")
_RULE = re.compile(r"[-:=+| ]*(?:---|===)[-:=+| ]*")
_NO_VALUE = ("na", "nan", "null", "none", "tbd", "tbc", "unknown", "missing", "inf")


@dataclass
class Chunk:
    columns: list[Sequence[str]]
    faults: dict[int, str]
    """Why a row's cells cannot be trusted to be under their titles."""


class Layout:
    def __init__(self, grid: Grid, top: list[Row], place: int, titles: Row) -> None:
        self.grid, self._start = grid, place + 1
        self.sample = [row for row in top[self._start :] if not _is_filler(row)]
        self._typed_header = top[place]
        usual = Counter(map(len, self.sample)).most_common(1)
        self._usual_length = max(len(titles), usual[0][0] if usual else 0)
        # Columns with no title count where a sheet has them, or most rows do. In one row, they are a stray separator.
        lengths = sorted(map(_filled_length, self.sample)) or [0]
        untitled = lengths[-1] if grid.sheet else min(lengths[len(lengths) // 2], len(titles))
        self.header = (titles + [""] * untitled)[: max(_filled_length(titles), untitled)]
        self._parameters: Collection[int] = ()

    def set_parameters(self, places: Collection[int]) -> Row | None:
        """Say which columns hold numbers. Returns the row of units below the header, if there is one."""
        self._parameters = places
        first = self.sample[0] + [""] * len(self.header) if len(self.sample) > 1 else []
        cells = [cell.strip() for index, cell in enumerate(first) if index in places and cell.strip()]
        labels = [cell.strip() for index, cell in enumerate(first) if index not in places and cell.strip()]
        are_units = all(_UNIT.fullmatch(c) and not is_number(c) and c.casefold() not in _NO_VALUE for c in cells)
        if not (cells and are_units and all(re.fullmatch(r"-|[(\[].*[)\]]|units?|text", c, re.I) for c in labels)):
            return None
        warnings.warn("the row below the header holds units, and is left out.", stacklevel=2)
        self.sample = self.sample[1:]
        self._start += 1 + next(n for n, row in enumerate(self._rows()) if not _is_filler(row))
        return first

    def _rows(self) -> Iterator[Row]:
        return itertools.islice(self.grid.rows(), self._start, None)

    def margin(self) -> int:
        """How many columns to the left of the table are empty from top to bottom."""
        width = _indent(self.header)
        for row in self._assets() if width else ():
            if not (width := min(width, _indent(row))):
                break
        return width

    def _assets(self) -> Iterator[Row]:
        """The rows, without empty ones, comments, repeats of the header and notes below the table."""
        notes: list[Row] = []
        apart = False
        for row in self._rows():
            # The first cell alone settles nearly every row.
            if not apart and row and row[0][:1].isalnum() and row != self._typed_header:
                yield row
            elif _is_filler(row):
                apart = True
            elif apart and self._is_note(row):
                notes.append(row)
            elif row != self._typed_header and not (row[0].startswith("#") and len(row) == 1 < len(self.header)):
                yield from notes
                yield row
                notes, apart = [], False
        if notes:
            warnings.warn(f"the note below the table is left out: {''.join(notes[0]).strip()[:40]!r}.", stacklevel=1)

    def _is_note(self, row: Row) -> bool:
        cells = [cell for cell in row if cell.strip()]
        return len(cells) == 1 < len(self.header) and not is_number(cells[0])

    def chunks(self) -> Iterator[Chunk]:
        rows = self._assets()
        size = max(1, _CHUNK_CELLS // len(self.header))
        batch = list(itertools.islice(rows, size))
        while batch:
            following = list(itertools.islice(rows, size))
            if not following and len(self.sample) > 1 and self._is_total(batch[-1]):
                warnings.warn("the last row holds totals, and is left out.", stacklevel=1)
                batch.pop()
            if batch:
                yield self._chunk(batch)
            batch = following

    def _is_total(self, row: Row) -> bool:
        labels = [cell for index, cell in enumerate(row) if index not in self._parameters and cell.strip()]
        words = [cell for cell in labels or row[:1] if not is_number(cell)]
        return len(words) == 1 and bool(_TOTAL.fullmatch(words[0]))

    def _chunk(self, rows: list[Row]) -> Chunk:
        width, faults = len(self.header), {}
        for index in [index for index, row in enumerate(rows) if len(row) != width]:
            row = rows[index]
            filled = _filled_length(row)
            # A stray separator may have pushed a value into a last column that was empty.
            pushed = len(row) > self._usual_length and filled == width and width - 1 not in self._parameters
            if filled > width or pushed:
                if not self.grid.sheet:
                    faults[index] = (
                        f"the row has more cells than the header: quote text that holds {self.grid.separator!r}"
                    )
                row[width - 1] = (self.grid.separator or " ").join(row[width - 1 : filled])
                if self.grid.sheet and width - 1 in self._parameters:
                    faults[index] = "the row has a cell beyond the header: give that column a title"
            rows[index] = (row + [""] * width)[:width]
        return Chunk(list(zip(*rows, strict=True)), faults)


def find_layout(grids: list[Grid], wanted: Wanted) -> Layout:
    """The header is the row, under any separator or on any sheet, that names the most parameters."""
    found, errors = [], []
    for grid in grids:
        top: list[Row] = []
        try:
            top.extend(itertools.islice(grid.rows(), _LOOK_AHEAD))
        except InputError as error:  # Quotes need not pair up under a separator that is not the file's.
            errors.append(error)
        headers = {n: _titles(top, n, wanted) for n, row in enumerate(top) if not _is_filler(row)}
        ranks = {n: (wanted.score(titles), _filled_length(titles), -n) for n, titles in headers.items()}
        if ranks:
            score, length, place = max(ranks.values())
            place = -place if score else min(ranks)
            overflow = sum(_filled_length(row) > length for row in top[place:])
            rank = (score, 0, 0) if grid.sheet else (score, length, -overflow)
            found.append((rank, Layout(grid, top, place, headers[place])))
    if not found:
        raise errors[0] if errors else InputError("the table is empty.")
    best, layout = max(found, key=lambda pair: pair[0])
    if layout.grid.sheet and best[0] and sum(rank == best for rank, _ in found) > 1:
        warnings.warn(f"several sheets fit, and {layout.grid.sheet!r} was read. Choose with --sheet.", stacklevel=2)
    return layout


def _titles(top: list[Row], place: int, wanted: Wanted) -> Row:
    """A row as a header. Where that has two rows, a title that spans both stands in the upper one."""
    row, above = top[place], top[place - 1] if place else []
    if sum(bool(cell.strip()) for cell in above) < 2 or any(map(is_number, above)) or not wanted.score(row):
        return row
    pairs = itertools.zip_longest(row, above, fillvalue="")
    return [own if own.strip() else upper for own, upper in pairs]


def _is_filler(row: Row) -> bool:
    """An empty row, a line of dashes, a code fence, or the end-of-file character of DOS."""
    fence = len(row) == 1 and row[0].startswith(("```", "\x1a"))
    return fence or is_blank(row) or bool(_RULE.fullmatch("".join(row)))


def _indent(row: Row) -> int:
    return next((index for index, cell in enumerate(row) if cell.strip()), 0)


def _filled_length(row: Row) -> int:
    return next((len(row) - back for back, cell in enumerate(reversed(row)) if cell.strip()), 0)
