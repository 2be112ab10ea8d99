"""The columns that solving adds to a table."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.float64] | list[str]
Results = dict[str, Column]

RESULTS = ("optimum", "value", "regime", "baseline", "saving", "error")
AT_RESULTS = ("at_value", "at_saving")


def result_names(with_at: bool) -> tuple[str, ...]:
    return (*RESULTS[:-1], *(AT_RESULTS if with_at else ()), RESULTS[-1])


def passed_columns(header: Sequence[str], added: Sequence[str]) -> dict[int, str]:
    """The columns of the input that the output keeps, with their titles there."""
    if set(RESULTS) <= set(header):  # An earlier output is being solved again.
        return {index: title for index, title in enumerate(header) if title not in (*RESULTS, *AT_RESULTS)}
    kept = dict(enumerate(header))
    for index, title in enumerate(header):
        if title.strip() in added:
            while kept[index].strip() in added or list(kept.values()).count(kept[index]) > 1:
                kept[index] = f"input_{kept[index].strip()}"
            warnings.warn(f"the table's own column {title!r} is called {kept[index]!r} in the output.", stacklevel=2)
    return kept
