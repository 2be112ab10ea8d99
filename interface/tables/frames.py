"""The Python call: a data frame or a dict of columns in, the same with results out."""

from collections.abc import Mapping
from numbers import Number
from typing import Any

import numpy as np

from wearout.derivations.errors import InputError
from wearout.tables.assignment import Assignment, wanted_by
from wearout.tables.cells import Stored
from wearout.tables.model import Model
from wearout.tables.numbers import MARKS, Numbers, read_numbers, settle_mark
from wearout.tables.results import passed_columns

_SAMPLE = 200


def solve_table(
    policy: str,
    table: Any,
    /,
    *,
    columns: Mapping[str, str] | None = None,
    at: float | str | None = None,
    decimal: str | None = None,
    backend: str = "auto",
    threads: int | None = None,
    **arguments: Any,
) -> Any:
    """Solve each row of a pandas data frame, or of a dict of columns, and return a copy with the results added.

    Columns are found by their titles, or by `columns={"cf": "Breakdown cost"}`. The other keywords are those of
    `solve`: the law, and one value for each parameter that has no column. `at` is a time to compare with the optimum,
    or the title of a column of them. `decimal` is "point" or "comma", for columns of text. A bad row does not raise:
    its reason is in the column `error`, which is "" for the others.
    """
    if not isinstance(table, Mapping) and not hasattr(table, "columns"):
        raise InputError(
            "the table must be a data frame or a dict of columns. For a file, use `wearout solve --table`."
        )
    if decimal is not None and decimal not in MARKS:
        raise InputError(f'decimal must be "point" or "comma", not {decimal!r}.')
    items = list(table.items()) if hasattr(table, "items") else [(title, table[title]) for title in table.columns]
    header, data = [str(title) for title, _ in items], [column for _, column in items]
    if any(isinstance(c, str) or not hasattr(c, "__len__") for c in data) or len(set(map(len, data))) != 1:
        raise InputError("the table needs columns of one length. Give a value that all rows share as a keyword.")
    model = Model(policy, arguments, at, backend, threads)
    assignment = Assignment.of(
        model, wanted_by(model, columns or {}), header, lambda n: _cells(_array(data[n])[:_SAMPLE])
    )
    assignment.add_units(None)
    arrays = {name: _array(data[place]) for name, place in assignment.places.items()}
    texts = {name: _cells(array) for name, array in arrays.items() if array.dtype.kind not in "iuf"}
    mark = MARKS[decimal] if decimal else settle_mark([texts], ",")
    numbers = {}
    for name, array in arrays.items():
        percent = assignment.units[name] == "%"
        numbers[name] = read_numbers(texts[name], mark, percent) if texts.get(name) else _numbers(array, percent)
    results = assignment.solve(numbers, {})
    kept = passed_columns(header, list(results))
    titles = [items[n][0] if title == header[n] else title for n, title in kept.items()]
    if hasattr(table, "iloc"):
        return table.iloc[:, list(kept)].set_axis(titles, axis=1).assign(**results)
    return {**{title: data[n] for title, n in zip(titles, kept, strict=True)}, **results}


def _array(column: Any) -> Any:
    # NumPy would turn the numbers of a mixed list into text, and True into 1.
    array = np.asarray(column, dtype=None if hasattr(column, "dtype") else object)
    if array.ndim != 1:
        raise InputError("each column of the table must have one dimension.")
    return array


def _cells(array: Any) -> list[str]:
    return [value if isinstance(value, str) else _cell(value) for value in array]


def _cell(value: object) -> str:
    if value is None or str(value) in ("nan", "<NA>", "NaT"):
        return ""
    is_duration = isinstance(value, np.timedelta64)  # which counts as an integer, in a unit of its own
    return Stored.of(value if isinstance(value, Number) and not is_duration else None, str(value))


def _numbers(array: Any, percent: bool) -> Numbers:
    values = array.astype(np.float64)
    faults = dict.fromkeys(np.flatnonzero(np.isinf(values)).tolist(), "is infinite")
    return Numbers(values / 100 if percent else values, np.isnan(values), faults)
