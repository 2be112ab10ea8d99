"""The typed tree that the parser builds and the printers read."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, count
from math import nan


class LanguageError(Exception):
    """A routine strays outside the kernel language. This is a fault in wearout, not in a user's input."""


@dataclass(frozen=True)
class Type:
    """A primitive, or a record or tuple with its fields."""

    name: str
    fields: tuple[tuple[str, "Type"], ...] = ()
    is_tuple: bool = False
    doc: str = field(default="", compare=False)


FLOAT, INT, BOOL, ARRAY, NOTHING = (Type(name) for name in ("float", "int", "bool", "Array", "None"))
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


def tuple_of(types: list[Type]) -> Type:
    name = "".join(member.name[0].upper() + member.name[1:] for member in types) + "Tuple"
    return Type(name, tuple((f"item{i}", member) for i, member in enumerate(types)), is_tuple=True)


@dataclass(frozen=True)
class Expr:
    """An expression. Its kind is an operator ("+", "<", "and", "negate", ...) or one of these:

    literal (value); variable, constant (name); field (name; the record); index (the array, the index);
    call, builtin (name; the arguments); make (a record's or tuple's members); select (condition, yes, no);
    sum (the counter's name; start, stop, step, term).
    """

    kind: str
    type: Type
    args: tuple["Expr", ...] = ()
    name: str = ""
    value: float = 0

    def walk(self) -> Iterator["Expr"]:
        yield self
        for argument in self.args:
            yield from argument.walk()

    def holds(self, *kinds: str) -> bool:
        return any(part.kind in kinds for part in self.walk())

    def variables(self) -> set[str]:
        """The names that it reads."""
        if self.kind == "variable":
            return {self.name}
        names = {name for argument in self.args for name in argument.variables()}
        return names - {self.name} if self.kind == "sum" else names


def literal(value: float) -> Expr:
    return Expr("literal", BOOL if isinstance(value, bool) else INT if isinstance(value, int) else FLOAT, value=value)


def variable(name: str, kind: Type) -> Expr:
    return Expr("variable", kind, name=name)


def numbered(stem: str) -> Iterator[str]:
    """Candidates for a new name."""
    return chain([stem], (f"{stem}{n}" for n in count(2)))


def blank(kind: Type, whole: int = 0) -> Expr:
    """A value that stands for none: NaN, `whole` or false in each field."""
    if kind.fields:
        return Expr("make", kind, tuple(blank(member, whole) for _, member in kind.fields))
    return literal({FLOAT: nan, INT: whole, BOOL: False}[kind])


@dataclass
class Statement:
    live: frozenset[str] = field(default=frozenset(), kw_only=True)
    """The variables that may be read after it. `flow.prune` fills this in."""

    def expressions(self) -> list[Expr]:
        """Those that it evaluates itself, leaving out nested statements."""
        return [value for value in vars(self).values() if isinstance(value, Expr)]

    def blocks(self) -> list["Block"]:
        return [value for value in vars(self).values() if isinstance(value, list)]


Block = list[Statement]


@dataclass
class Comment(Statement):
    text: str


@dataclass
class Assign(Statement):
    """With several targets the value is a call that gives a tuple, and None drops a member. With none it is a call."""

    targets: tuple[Expr | None, ...]
    value: Expr


@dataclass
class Store(Statement):
    element: Expr
    value: Expr


@dataclass
class If(Statement):
    condition: Expr
    then: Block
    otherwise: Block


@dataclass
class For(Statement):
    """A step that is not a literal is positive. The body changes nothing that the bounds read."""

    counter: str
    start: Expr
    stop: Expr
    step: Expr
    body: Block
    independent: bool = False


@dataclass
class Break(Statement):
    condition: Expr
    every_lane: bool


@dataclass
class Return(Statement):
    value: Expr


def statements(block: Block) -> Iterator[Statement]:
    """Every statement, nested ones too."""
    for statement in block:
        yield statement
        for inner in statement.blocks():
            yield from statements(inner)


def expressions(block: Block) -> Iterator[Expr]:
    """Every expression, nested ones too."""
    for statement in statements(block):
        for expression in statement.expressions():
            yield from expression.walk()


def assigned(block: Block) -> dict[str, Type]:
    """The variables that get a value, in order of appearance."""
    assignments = (statement for statement in statements(block) if isinstance(statement, Assign))
    return {target.name: target.type for assignment in assignments for target in assignment.targets if target}


@dataclass
class Routine:
    name: str
    parameters: dict[str, Type]
    result: Type
    doc: str = ""
    per_asset: bool = False
    rarely: bool = False
    body: Block = field(default_factory=list)
    writes: set[str] = field(default_factory=set)
    """The array parameters that it may change."""

    def variables(self) -> dict[str, Type]:
        """Parameters, locals and counters."""
        counters = [loop.counter for loop in statements(self.body) if isinstance(loop, For)]
        counters += [part.name for part in expressions(self.body) if part.kind == "sum"]
        return self.parameters | assigned(self.body) | dict.fromkeys(counters, INT)


@dataclass(frozen=True)
class Constant:
    name: str
    type: Type
    value: float | tuple[float, ...]
    doc: str = ""


@dataclass
class Unit:
    """All that an entry point needs, under unique names. Records follow their members, and routines their callees."""

    records: list[Type]
    constants: dict[str, Constant]
    routines: dict[str, Routine]
    entry: Routine
