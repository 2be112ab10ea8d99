"""The kernel language: a small typed subset of Python that is parsed and printed, for every target.

A routine describes the work for one asset. Printers run it on one asset (C, Rust, JavaScript), on a block of
lanes (SIMD C) or on whole arrays (NumPy). Arithmetic is IEEE: overflow gives infinity, and nothing raises.

Types
    float, int, bool; records (NamedTuple classes of those); tuples as return values; Array.
    Module-level numbers are constants, and module-level tuples of floats are tables.
Expressions
    + - * / on floats; + - * // % on ints; comparisons; and, or, not; `a if c else b`; record.field; table[i];
    array[i]; calls with positional arguments; float(i), int(x), abs, min, max (of two; NaN if either is);
    from `math`: exp, expm1, log, log1p, sqrt, pow, sin, cos, tan, atan, sinh, cosh, tanh, copysign, isnan,
    isinf, isfinite, inf, nan, pi; and the functions below.
    `sum(term for j in range(...))` adds in any order. NumPy takes all j at once.
Statements
    Assignment (also to a tuple of names, and augmented); if, elif, else; `for i in range(...)`, so every loop
    ends; `for j in each(...)`; `if condition: break` directly in a loop; one `return`, as the last statement.
    Docstrings and whole-line comments are carried into the printed code.
Lanes
    In a routine that is not `per_asset`, conditions may differ between lanes, but the bounds of loops and the
    indices of arrays may not. Both sides of a select may be evaluated. An `if` is skipped when no lane takes it.
Linking
    Names resolve through `from ... import ...`. A `hook` resolves to the model's definition of that name.
"""

from collections.abc import Callable
from typing import TypeVar

Array = list[float]
"""Made by `zeros` and passed by reference. It is never returned, rebound, or passed twice to a routine that writes."""

Declaration = TypeVar("Declaration", bound=Callable[..., object])


def hook(declaration: Declaration) -> Declaration:
    """Mark a function or record that each model defines for itself."""
    return declaration


def per_asset(routine: Declaration) -> Declaration:
    """Mark a routine that runs on one asset at a time, so that its loops and indices may depend on the data."""
    return routine


def rarely(routine: Declaration) -> Declaration:
    """Mark a routine that is heavy or seldom called. SIMD C runs it as scalar code, for the lanes that need it."""
    return routine


def zeros(size: int) -> Array:
    """A new array. Only a `per_asset` routine may choose its size at run time."""
    return [0.0] * size


def each(start: int, stop: int) -> range:
    """A range whose iterations are independent: no loops inside, and arrays are written at distinct indices."""
    return range(start, stop)


def every_lane(done: bool) -> bool:
    """In `if every_lane(done): break`, lanes that are done may go on with the rest. It saves masking them."""
    return done


def floor(x: float) -> float:
    """The largest whole number not above x, as a float."""
    return x // 1.0
