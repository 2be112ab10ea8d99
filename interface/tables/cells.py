"""Cells. Each is text as typed; one from a workbook also remembers its value."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

Row = list[str]


class Stored(str):
    """A number, date or truth value of a workbook or data frame, with the text that stands for it."""

    value: object
    number_format: str

    @classmethod
    def of(cls, value: object, text: str, number_format: str = "General") -> Self:
        cell = cls(text)
        cell.value, cell.number_format = value, number_format
        return cell


@dataclass(frozen=True)
class Grid:
    """One way to see a file as rows: a sheet of a workbook, or text split at one separator."""

    rows: Callable[[], Iterator[Row]]
    """Starts from the top at each call."""
    progress: Callable[[], float]
    """The share that the latest call has read."""
    separator: str = ""
    sheet: str = ""
    byte_order_mark: bool = False


def is_blank(row: Row) -> bool:
    return not "".join(row).strip()
