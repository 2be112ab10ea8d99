"""What NumPy kernels need to run a routine on many lanes. Each kernel gets a copy of the parts that it uses.

A value is a scalar, when it is the same in every lane, or else a 1-D array; a record is a tuple of values.
Lanes that skip a branch or leave a loop are dropped from the arrays, so that they cost nothing.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

CHUNK = 16384
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) == condition.size if has_lanes(condition) else condition)


def any_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) if has_lanes(condition) else condition)


def if_most(done: Any) -> Any:
    """Lanes that may as well go on are dropped only once that saves more than it costs."""
    return done if has_lanes(done) and np.count_nonzero(done) > done.size / 2 + 256 else False


def keep_freed_memory() -> None:
    """Until it has freed one large block, glibc hands each chunk's memory back to the system, at a heavy price."""
    np.empty(2**21)


def whole(x: Any) -> Any:
    """x rounded towards zero. NaN gives 0, and huge values the nearest limit."""
    if has_lanes(x):
        return np.clip(np.nan_to_num(x), -9e18, 9e18).astype(np.int64)
    return int(max(-9e18, min(x, 9e18))) if x == x else 0


def like(record: Any, members: list[Any]) -> Any:
    return tuple.__new__(type(record), members)


def where(condition: Any, yes: Any, no: Any) -> Any:
    if not has_lanes(condition):
        chosen = yes if condition else no
        # Python's own floats raise an error on division by zero.
        return np.float64(chosen) if type(chosen) is float else chosen
    if isinstance(yes, tuple):
        return like(yes, [where(condition, *pair) for pair in zip(yes, no, strict=True)])
    if condition.size > 1000 and np.shape(no) == condition.shape and np.ndim(yes) < 2 and not any_lane(condition):
        return no
    return np.where(condition, yes, no)


def chosen_lanes(condition: Any) -> Any:
    """Where a condition holds. A single lane goes on as scalars, which are quicker."""
    index = condition.nonzero()[0]
    return index[0] if index.size == 1 else index


def gather(value: Any, index: Any, size: int) -> Any:
    """The chosen lanes of a value that has `size` of them."""
    if isinstance(value, tuple):
        return like(value, [gather(member, index, size) for member in value])
    if has_lanes(value):
        return value[index]
    return value.restricted(index, size) if hasattr(value, "restricted") else value


def merge(shape: Any, pieces: list[tuple[Any, Any]]) -> Any:
    """One value from (index, value) pieces."""
    first = pieces[0][1]
    if first is None:
        return None
    if isinstance(first, tuple):
        return like(first, [merge(shape, [(at, value[i]) for at, value in pieces]) for i in range(len(first))])
    merged = np.zeros(shape, np.result_type(first))
    flat = merged.reshape(-1)
    for index, value in pieces:
        flat[index] = value
    return merged


def branch(condition: Any, then: tuple[Any, ...], otherwise: tuple[Any, ...]) -> Any:
    """An `if` with an `else`. Each side is a function with its arguments, and runs on its own lanes only."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return otherwise[0](*otherwise[1:])
    sides = ((chosen_lanes(condition), then), (chosen_lanes(~condition), otherwise))
    return merge(condition.size, [(at, side[0](*gather(side[1:], at, condition.size))) for at, side in sides])


def when(condition: Any, then: tuple[Any, ...], unchanged: Any = None) -> Any:
    """An `if` with no `else`: a function with its arguments, and the result for the lanes that skip it."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return unchanged
    index = chosen_lanes(condition)
    changed = then[0](*gather(then[1:], index, condition.size))
    return merge(condition.size, [(slice(None), unchanged), (index, changed)])


class Loop:
    """Keeps the results of the lanes that have left a loop."""

    def __init__(self) -> None:
        self.finished: list[tuple[Any, Any]] = []

    def leave(self, done: Any, results: Any, carried: Any) -> Any:
        """Notes the results of the lanes that are done, and gives what the others carry on with."""
        if not any_lane(done):
            return carried
        if not self.finished:
            self.size, self.running = done.size, np.arange(done.size)
        leaving, staying = chosen_lanes(done), chosen_lanes(~done)
        self.finished.append((self.running[leaving], gather(results, leaving, done.size)))
        self.running = self.running[staying]
        return gather(carried, staying, done.size)

    def results(self, last: Any) -> Any:
        return merge(self.size, [*self.finished, (self.running, last)]) if self.finished else last


class LaneArray:
    """An array for each lane, as the columns of a matrix. One column serves them all until they differ."""

    def __init__(self, matrix: Any) -> None:
        self.shared = [matrix]
        self.index: Any = None
        self.size = 1

    def __len__(self) -> int:
        return len(self.shared[0])

    def restricted(self, index: Any, size: int) -> "LaneArray":
        view = LaneArray(None)
        view.shared = self.shared
        view.index, view.size = (index, size) if self.index is None else (gather(self.index, index, size), self.size)
        return view

    @property
    def shape(self) -> tuple[int, ...]:
        """That of one element's lanes."""
        width = self.shared[0].shape[1]
        return np.shape(self.index) if self.index is not None else (width,) if width > 1 else ()

    def widened(self, size: int) -> Any:
        if self.shared[0].shape[1] < size:
            self.shared[0] = np.repeat(self.shared[0], size, axis=1)
        return self.shared[0]

    def __getitem__(self, rows: Any) -> Any:
        matrix = self.shared[0]
        if matrix.shape[1] == 1:
            return matrix[rows, 0]
        if self.index is None:
            return matrix.take(rows[..., 0] if has_lanes(rows) else rows, axis=0)
        return matrix[rows, self.index]

    def __setitem__(self, rows: Any, value: Any) -> None:
        if self.index is None:
            matrix = self.widened(value.shape[-1] if has_lanes(value) else 1)
            matrix[rows[..., 0] if has_lanes(rows) else rows] = value
        else:
            self.widened(self.size)[rows, self.index] = value


def shapes(value: Any) -> Iterator[tuple[int, ...]]:
    if isinstance(value, tuple):
        for member in value:
            yield from shapes(member)
    else:
        yield getattr(value, "shape", ())


def one_by_one(routine: Callable[..., Any], *arguments: Any) -> Any:
    """Calls a routine that takes a single asset, for each lane in turn."""

    def column(value: Any) -> Any:
        if not hasattr(value, "restricted"):
            return value
        return value.widened(value.size)[:, 0 if value.index is None else value.index]

    shape = np.broadcast_shapes(*shapes(arguments))
    if not shape:
        return routine(*map(column, arguments))
    return merge(shape, [(i, routine(*map(column, gather(arguments, i, shape[0])))) for i in range(shape[0])])


def across(start: int, stop: int, step: int, axes: int) -> Any:
    """All values of a counter at once, on an axis of its own ahead of `axes` others."""
    return np.arange(start, stop, step).reshape((-1,) + (1,) * axes)


def plain(value: Any) -> Any:
    return value.flat[0] if value.size == 1 else value


def add_up(term: Callable[[Any], Any], counter: Any) -> Any:
    terms = term(counter)
    if np.ndim(terms) < counter.ndim:
        terms = terms + 0 * counter
    return plain(terms.sum(axis=0))


def dot(factors: Callable[[Any], tuple[Any, Any]], counter: Any) -> Any:
    """The total of products, without storing them."""
    return plain(np.einsum("j...,j...->...", *factors(counter)))


def span(first: int, count: int, step: int = 1) -> slice:
    """The slice of `count` elements from `first` on."""
    stop = first + count * step
    return slice(first, stop if stop >= 0 else None, step) if count > 0 else slice(0, 0)


def inside(array: Any, index: Any) -> Any:
    """Reads an array on a side that may not be taken, where the index may be out of range."""
    return array[np.clip(index, 0, len(array) - 1)]


def put(array: Any, index: Any, value: Any, taken: Any) -> None:
    index, value, taken = np.broadcast_arrays(index, value, taken)
    array[index[taken]] = value[taken]


def spread(routine: Callable[..., Any], *arguments: Any, taken: Any = None) -> Any:
    """Calls a routine with a lane for each element of its broadcast arguments, or each that is taken."""
    shape = np.broadcast_shapes(*shapes((taken, *arguments)))
    if not shape:
        return routine(*arguments)

    def flatten(value: Any) -> Any:
        if isinstance(value, tuple):
            return like(value, [flatten(member) for member in value])
        if hasattr(value, "restricted"):
            return value.restricted(flatten(np.arange(shape[-1])), shape[-1])
        return np.broadcast_to(value, shape).ravel() if has_lanes(value) else value

    flat, size = flatten(arguments), int(np.prod(shape))
    starts = range(0, size, CHUNK)
    chunks: list[Any] = [slice(start, start + CHUNK) for start in starts]
    if has_lanes(taken):
        index = flatten(taken).nonzero()[0]
        chunks = [index[chunk] for chunk in chunks if chunk.start < index.size]
    return merge(shape, [(chunk, routine(*gather(flat, chunk, size))) for chunk in chunks])
