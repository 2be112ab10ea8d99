"""Numbers as people type them: with decimal commas, thousands separators, currency signs and percentages."""

import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Number
from typing import cast

import numpy as np
from numpy.typing import NDArray

from wearout.derivations.errors import InputError
from wearout.tables.cells import Stored

MARKS = {"point": ".", "comma": ","}

_OTHER = {".": ",", ",": "."}
_ENOUGH_VOTES = 200
_ONES, _POINTS = bytes.maketrans(b"23456789", b"11111111"), bytes.maketrans(b",", b".")
_CODES = "USD EUR GBP JPY CNY CHF CAD AUD NZD INR BRL MXN SEK NOK DKK PLN CZK HUF RUB TRY ZAR KRW SGD HKD"
_CURRENCY = rf"(?:[A-Z]{{0,2}}\$|[£¥€₠-₿]|{_CODES.replace(' ', '|')}|(?:[kK]r|Fr|Rs)\.?|zł|Kč|Ft|円|元)"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<late_sign>[-+]?)"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9])?[.,]?)(?P<exponent>[eE][-+]?[0-9]+)?"
    rf"(?P<trailing_sign>-?) ?(?P<after>{_CURRENCY}|%)?"
)
# Groups of three, or India's groups of two before the last three.
_GROUPED = r"[1-9][0-9]{{0,2}}([{0}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*|[1-9][0-9]?(?:[{0}][0-9]{{2}})+[{0}][0-9]{{3}}"
_DIGITS = {
    mark: re.compile(rf"(?=.*[0-9])(?:[0-9]*|{_GROUPED.format(other)})(?:[{mark}][0-9]*)?")
    for mark, other in _OTHER.items()
}
_PLAIN_SIGNS = str.maketrans("−–’", "--'", "\u200b\u200e\u200f\ufeff\0")


@dataclass
class Numbers:
    """A column's values. They are NaN where the cell is blank or has a fault."""

    values: NDArray[np.float64]
    blank: NDArray[np.bool_]
    faults: dict[int, str] = field(default_factory=dict)
    currencies: list[str] = field(default_factory=list)
    """One for each cell, or none at all."""


def read_numbers(cells: Sequence[str], mark: str, percent: bool = False) -> Numbers:
    """Read a column with this decimal mark. `percent` says that its header has the unit %."""
    count = len(cells)
    column = Numbers(np.full(count, np.nan), np.zeros(count, bool))
    joined = "\n".join(cells)
    if not percent and joined.count("\n") == count - 1 and Stored not in set(map(type, cells)):
        _read_in_bulk(joined, mark, column)
    for index in np.flatnonzero(~np.isfinite(column.values)).tolist():
        cell = cells[index]
        value, unit = _read_cell(cell, mark)
        column.values[index] = np.nan
        if math.isfinite(value):
            column.values[index] = value / 100 if percent and unit != "%" else value
            if unit and unit != "%":
                column.currencies = column.currencies or [""] * count
                column.currencies[index] = unit
        elif not cell.strip():
            column.blank[index] = True
        elif cell.startswith("="):
            column.faults[index] = f"is the formula {cell[:40]!r}, with no result: save the file from a spreadsheet"
        elif math.isfinite(_read_cell(cell, _OTHER[mark])[0]):
            column.faults[index] = f"is {cell!r}, but the table's decimal mark is {mark!r} (see --decimal)"
        else:
            column.faults[index] = f"is {cell[:40]!r}, which is not a finite number"
    return column


def _read_in_bulk(lines: str, mark: str, column: Numbers) -> None:
    """Fill in what can be read for a whole column at once, which is many times quicker than by the cell."""
    if _OTHER[mark] not in lines and "_" not in lines:
        with suppress(ValueError):
            column.values[:] = list(map(float, lines.replace(",", ".").split("\n")))
            return
    # A column has few patterns, such as -$1,101.10. Each is read once, and tells whether its bare digits will do.
    data = lines.encode("utf-8", "replace")
    dressing = bytes(set(range(256)) - set(f"0123456789\n{mark}".encode()))
    patterns = data.translate(_ONES).split(b"\n")
    signs, units = dict.fromkeys(patterns, math.nan), {}
    for pattern in signs:
        value, unit = _read_cell(pattern.decode(), mark)
        units[pattern] = "" if unit == "%" else unit
        with suppress(ValueError):
            if float(pattern.translate(_POINTS, dressing)) == abs(value):
                signs[pattern] = math.copysign(1, value)
    sign = np.array(list(map(signs.__getitem__, patterns)))
    readable = ~np.isnan(sign)
    digits = itertools.compress(data.translate(_POINTS, dressing).split(b"\n"), readable.tolist())
    column.values[readable] = sign[readable] * list(map(float, digits))
    if any(units.values()):
        column.currencies = list(map(units.__getitem__, patterns))


def is_number(cell: str) -> bool:
    return any(math.isfinite(_read_cell(cell, mark)[0]) for mark in ".,")


def _read_cell(cell: str, mark: str) -> tuple[float, str]:
    """The value, or NaN; and the currency or percent sign."""
    if isinstance(cell, Stored):
        is_real = isinstance(cell.value, Number) and not isinstance(cell.value, bool | complex)
        return float(cast(float, cell.value)) if is_real else math.nan, "%" if "%" in cell.number_format else ""
    text = cell.strip()
    if not text.isascii() or "\0" in text:
        if any(unicodedata.category(character) == "No" for character in text):  # 10² is not 102
            return math.nan, ""
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN_SIGNS)).strip()
    text = text.removeprefix("'")  # a spreadsheet's mark for text
    in_brackets = text.startswith("(") and text.endswith(")")  # an accountant's minus
    match = _DRESSED.fullmatch(text[1:-1].strip() if in_brackets else text)
    if not match or not _DIGITS[mark].fullmatch(match["digits"]):
        return math.nan, ""
    sign = "-" * in_brackets + match["sign"] + match["late_sign"] + match["trailing_sign"]
    if len(sign) > 1 or (match["before"] and match["after"] == "%"):
        return math.nan, ""
    digits = re.sub(f"[^0-9{mark}]", "", match["digits"]).replace(",", ".")
    value = float(sign + digits + (match["exponent"] or ""))
    return value / 100 if match["after"] == "%" else value, match["before"] or match["after"] or ""


def settle_mark(chunks: Iterable[Mapping[str, Sequence[str]]], separator: str) -> str:
    """The decimal mark, from the first chunk of columns in which some number can be read in only one way."""
    doubt = None
    for columns in chunks:
        votes = {name: _votes(cells) for name, cells in columns.items()}
        total = sum((tally for tally, _ in votes.values()), Counter[str]())
        mark = "," if total[","] > total["."] else "."
        for name, (tally, doubtful) in votes.items():
            dissents = tally[_OTHER[mark]] >= max(1, tally[mark])
            if doubtful and dissents:
                raise _ambiguous(name, doubtful[0])
            # Where commas separate the cells, a point is a decimal point.
            doubt = doubt or next(((name, cell) for cell in doubtful if separator != "," or "," in cell), None)
        if total:
            return mark
    if doubt:
        raise _ambiguous(*doubt)
    return "," if separator == ";" else "."


def _votes(cells: Sequence[str]) -> tuple[Counter[str], list[str]]:
    """How many cells only each mark can read, and the cells that the two marks read differently."""
    tally: Counter[str] = Counter()
    doubtful = []
    for cell in dict.fromkeys(cells) if re.search("[.,．，]", "".join(cells)) else ():
        if tally.total() >= _ENOUGH_VOTES:
            break
        (with_point, unit), (with_comma, _) = _read_cell(cell, "."), _read_cell(cell, ",")
        if math.isnan(with_point) != math.isnan(with_comma):
            tally["," if math.isnan(with_point) else "."] += 1
        elif with_point != with_comma and not math.isnan(with_point):
            if unit in ("$", "£", "¥") and "," in cell and cell.strip("-( ").startswith(unit):
                tally["."] += 1
            else:
                doubtful.append(cell)
    return tally, doubtful


def _ambiguous(name: str, cell: str) -> InputError:
    with_point, with_comma = (_read_cell(cell, mark)[0] for mark in ".,")
    return InputError(
        f"{cell.strip()!r} in the column for {name} is {with_point:g} or {with_comma:g}, by the decimal mark. "
        "Give --decimal point or --decimal comma."
    )
