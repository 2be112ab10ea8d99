"""A kernel before it is printed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Argument:
    """One input of a kernel."""

    name: str
    """As the user wrote it."""
    meaning: str
    domain: str
    """"positive", "nonnegative", "negative", "real" or "nonnegative integer"."""


@dataclass(frozen=True)
class Program:
    """A model in the kernel language, with what its readers and callers need to know."""

    source: str
    """A module in the kernel language. Its entry point is `kernel`, which takes one float for each argument
    and returns a record with an int field `status`. It checks its own inputs."""
    arguments: tuple[Argument, ...]
    constraints: tuple[str, ...]
    """What the arguments must satisfy beyond their domains, as text."""
    header: tuple[str, ...]
    """Lines for the top of the file: model, source equation, domain and condition. They may hold users' text."""
    series: str | None = None
    """The last argument, where many of its values share one computation. Then the entry point is `per_asset`,
    and is `kernel(other arguments..., points: Array, values: Array, count: int) -> int`, giving the status."""
