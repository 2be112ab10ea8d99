"""What all printers share: safe names, and expressions with no more brackets than they need."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from math import isfinite, isnan
from typing import ClassVar

from wearout.codegen.printers.names import safe_names
from wearout.codegen.syntax.linking import calls
from wearout.codegen.syntax.tree import BOOL, COMPARISONS, FLOAT, Expr, Routine, Type, Unit, numbered

Printed = tuple[str, int]
"""Code, and how tightly its outermost operator binds."""

SELECT, OR, AND, COMPARE, ADD, MULTIPLY, UNARY, ATOM = range(8)
_BINDING = {"or": OR, "and": AND, "+": ADD, "-": ADD, "*": MULTIPLY, "/": MULTIPLY, "//": MULTIPLY, "%": MULTIPLY}


class Printer(ABC):
    RESERVED: ClassVar[frozenset[str]]
    """Keywords, and the names that the printer and its libraries use."""
    WORDS: ClassVar[dict[str, str]]
    """The spelling of true, false, inf, nan, and, or, not."""
    TUPLE_MEMBER: ClassVar[str] = "[{}]"

    def __init__(self, unit: Unit, taken: Iterable[str] = ()) -> None:
        self.unit = unit
        self.taken = set(taken)
        names = [*unit.routines, *unit.constants, *(record.name for record in unit.records)]
        self.globals = safe_names(names, self.is_reserved, self.taken)
        self.locals: dict[str, str] = {}
        self.routine = unit.entry

    def is_reserved(self, name: str) -> bool:
        return name in self.RESERVED

    def enter(self, routine: Routine) -> None:
        """Names a routine's variables. They may hide only routines that it does not call."""
        hidden = {self.globals[name] for name in set(self.unit.routines) - {call.name for call in calls(routine)}}
        self.routine = routine
        self.locals = safe_names(routine.variables(), self.is_reserved, {*self.globals.values(), *self.taken} - hidden)

    def fresh(self, stem: str) -> str:
        """A name for a variable of the printer's own."""
        used = {*self.locals.values(), *self.globals.values(), *self.taken}
        name = next(name for name in numbered(stem) if name not in used and not self.is_reserved(name))
        self.locals[f"#{name}"] = name
        return name

    def members(self, record: Type) -> dict[str, str]:
        records = (self.globals[other.name] for other in self.unit.records)
        return safe_names(dict(record.fields), self.is_reserved_member, records)

    def is_reserved_member(self, name: str) -> bool:
        return self.is_reserved(name)

    def code(self, value: Expr, binding: int = SELECT) -> str:
        """The expression, in brackets if it binds less tightly than asked."""
        text, strength = self.printed(value)
        return text if strength >= binding else f"({text})"

    def listed(self, values: Iterable[Expr]) -> str:
        return ", ".join(map(self.code, values))

    def printed(self, value: Expr) -> Printed:
        match value.kind:
            case "literal":
                text = self.number(value.value, value.type)
                return text, UNARY if text.startswith("-") else ATOM
            case "variable":
                return self.locals[value.name], ATOM
            case "constant":
                return self.globals[value.name], ATOM
            case "field" if value.args[0].type.is_tuple:
                return self.code(value.args[0], ATOM) + self.TUPLE_MEMBER.format(value.name.removeprefix("item")), ATOM
            case "field":
                return f"{self.code(value.args[0], ATOM)}.{self.members(value.args[0].type)[value.name]}", ATOM
            case "negate" | "not":
                sign = "-" if value.kind == "negate" else self.WORDS["not"]
                return sign + self.code(value.args[0], ATOM), UNARY
            case "index":
                return self.element(value), ATOM
            case "call":
                return self.call(value), ATOM
            case "make":
                return self.make(value), ATOM
            case "builtin":
                return self.builtin(value)
            case "select":
                return self.select(value)
        return self.binary(value)

    def number(self, value: float, kind: Type) -> str:
        if kind == BOOL:
            return self.WORDS["true" if value else "false"]
        if kind == FLOAT and not isfinite(value):
            return self.WORDS["nan"] if isnan(value) else "-" * (value < 0) + self.WORDS["inf"]
        return repr(value)

    def numbers(self, values: Iterable[float]) -> str:
        return ", ".join(self.number(value, FLOAT) for value in values)

    def binary(self, value: Expr) -> Printed:
        left, right = value.args
        binding = _BINDING.get(value.kind, COMPARE)
        if value.kind in ("and", "or"):
            # Compilers ask for brackets where `and` and `or` are mixed.
            sides = [self.code(side, binding if side.kind == value.kind else COMPARE) for side in value.args]
        elif value.kind in COMPARISONS:
            sides = [self.code(side, ATOM if side.type == BOOL else ADD) for side in value.args]
        else:
            sides = [self.code(left, binding), self.code(right, binding + 1)]
        return f" {self.WORDS.get(value.kind, value.kind)} ".join(sides), binding

    def element(self, value: Expr) -> str:
        return f"{self.code(value.args[0])}[{self.code(value.args[1])}]"

    def call(self, value: Expr) -> str:
        return f"{self.globals[value.name]}({self.listed(value.args)})"

    @abstractmethod
    def make(self, value: Expr) -> str: ...

    @abstractmethod
    def builtin(self, value: Expr) -> Printed: ...

    @abstractmethod
    def select(self, value: Expr) -> Printed: ...
