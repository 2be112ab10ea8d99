"""What a target needs in order to write a kernel's files."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from wearout.codegen.printers.support import support_text
from wearout.codegen.printers.text import filled
from wearout.codegen.program import Program
from wearout.codegen.routines import status
from wearout.codegen.syntax.linking import link
from wearout.codegen.syntax.tree import Unit

REGIMES = {status.INTERIOR: "interior", status.ZERO: "zero", status.NEVER: "never"}
FAILURES = {
    status.BAD_PARAMETER: ("bad parameter", "a parameter is not finite or is outside the model's domain"),
    status.UNDETERMINED: ("undetermined", "the computation did not converge for these parameters"),
    status.NEGATIVE_HAZARD: ("negative hazard", "with these parameters the failure rate is negative somewhere"),
    status.BAD_START: ("bad start", "with these parameters survival does not start at 1"),
    status.UNDEFINED: ("undefined", "with these parameters the formula has no real value somewhere"),
}
"""The name and the message of each negative status."""

_TESTS = {"positive": "{0} > 0.0", "nonnegative": "{0} >= 0.0", "negative": "{0} < 0.0", "integer": "{0} % 1.0 == 0.0"}


def domain_tests(domain: str, value: str) -> list[str]:
    """What a finite value must satisfy, in a form that Python, Rust and JavaScript all read."""
    return [_TESTS[word].format(value) for word in domain.split() if word != "real"]


def requirement(domain: str) -> str:
    return f"a {domain}" if "integer" in domain else "finite" if domain == "real" else f"finite and {domain}"


@dataclass(frozen=True)
class Case:
    """One row of a self-test."""

    arguments: tuple[float, ...]
    status: int
    expected: tuple[float, ...]
    """The optimum and its value, or a quantity's value."""


@dataclass(frozen=True)
class Package:
    name: str
    program: Program
    stamp: str = ""
    """A line that every file must carry, by which `emit` knows its own files."""
    cases: tuple[Case, ...] = ()
    tolerance: float = 0.0

    @cached_property
    def unit(self) -> Unit:
        return link(self.program.source)

    @property
    def solves(self) -> bool:
        return "optimum" in dict(self.unit.entry.result.fields)

    @property
    def entry(self) -> str:
        return "solve" if self.solves else "evaluate"

    @property
    def outputs(self) -> tuple[str, ...]:
        return ("optimum", "value") if self.solves else ("value",)

    @property
    def parameters(self) -> list[str]:
        return [argument.name for argument in self.program.arguments]

    @property
    def header(self) -> str:
        return "\n".join([*self.program.header, self.stamp]).rstrip()

    @property
    def failures(self) -> dict[int, tuple[str, str]]:
        name, message = FAILURES[status.BAD_PARAMETER]
        needs = f" ({', '.join(self.program.constraints)})" if self.program.constraints else ""
        return FAILURES | {status.BAD_PARAMETER: (name, message + needs)}

    def described(self, spelling: list[str]) -> str:
        """A line for each parameter, under the target's spelling of its name."""
        pairs = zip(spelling, self.program.arguments, strict=True)
        return "\n".join(f"- {name}: {one.meaning} ({one.domain})" for name, one in pairs)

    def template(self, file: str, **values: str | list[str]) -> Callable[[str], list[str]]:
        """Gives the sections of a file in support/, which holds the code that is the same for every kernel."""
        flags = {
            "solves": self.solves,
            "evaluates": not self.solves,
            "series": bool(self.program.series),
            "single": not self.program.series,
            "parameters": bool(self.parameters),
        }
        values |= {"name": self.name, "entry": self.entry, "tolerance": repr(self.tolerance)}
        return lambda section: filled(support_text(file), section, flags, values)

    def test_header(self, how: str) -> str:
        return f"Tests {self.name} against values from mpmath. To run it:\n    {how}\n{self.stamp}"
