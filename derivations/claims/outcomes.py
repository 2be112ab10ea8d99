"""What verifying a claim gives. Nothing here needs SymPy."""

from dataclasses import dataclass
from typing import Literal, get_args

Verdict = Literal["proved", "confirmed", "refuted", "undecided"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
HOLDING = ("proved", "confirmed")


@dataclass(frozen=True)
class Counterexample:
    """A place where the claim fails. Values are exact where they can be, and written as formulas."""

    point: dict[str, str]
    left: str
    right: str
    difference: str
    hazard: str | None = None
    """The hazard of the law, for a claim about an arbitrary one."""
    sides: tuple[str, str] = ("left", "right")
    """What the two numbers are."""

    def __str__(self) -> str:
        given = [f"the hazard {self.hazard}"] if self.hazard else []
        given += [f"{name} = {value}" for name, value in self.point.items()]
        values = f"{self.sides[0]} {self.left}, {self.sides[1]} {self.right}"
        if self.left[:8] == self.right[:8] and self.difference != "0":
            values += f" (difference {self.difference})"
        return f"with {', '.join(given)}: {values}" if given else values


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    reason: str
    counterexample: Counterexample | None = None
    correction: str | None = None
    error: str | None = None
    """The largest error that was measured, for an approximation."""
    points: int = 0
    """At how many points mpmath tested the claim."""
    exception: str | None = None
    """For a claim that holds: a single point at which one side has no value."""
