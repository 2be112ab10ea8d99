"""A solved table as one strict JSON object, written a chunk at a time."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from wearout.tables.cells import Row, Stored
from wearout.tables.results import Column, Results


class JsonWriter:
    def __init__(self, path: Path, header: Row) -> None:
        keys: list[str] = []
        for number, title in enumerate(header, 1):
            key = title.strip() or f"column {number}"
            while key in keys:
                key += f" ({number})"
            keys.append(key)
        self._row = "{" + ", ".join(json.dumps(key).replace("%", "%%") + ": %s" for key in keys) + "}"
        self._before = "\n  "
        self._file = open(path, "w", encoding="ascii", newline="")  # noqa: SIM115 - closed by close()
        self._file.write('{"rows": [')

    def write(self, cells: Sequence[Sequence[str]], results: Results) -> None:
        columns = [*(map(_passed, column) for column in cells), *map(_result, results.values())]
        self._file.write(self._before + ",\n  ".join(self._row % row for row in zip(*columns, strict=True)))
        self._before = ",\n  "

    def finish(self, solved: int, failed: int) -> None:
        self._file.write(f'\n], "solved": {solved}, "failed": {failed}}}\n')

    def close(self) -> None:
        self._file.close()


def _passed(cell: str) -> str:
    if (
        isinstance(cell, Stored)
        and isinstance(cell.value, int | float)
        and str(cell.value) == cell
        and cell.strip("-") != "inf"
    ):
        return json.dumps(cell.value)
    return json.dumps(cell)


def _result(column: Column) -> Iterable[str]:
    if isinstance(column, np.ndarray):
        return (
            "\n".join(map(repr, np.where(np.isfinite(column), column, np.nan).tolist())).replace("nan", "null").split()
        )
    return (json.dumps(text) if text else "null" for text in column)
