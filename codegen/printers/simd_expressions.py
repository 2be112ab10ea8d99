"""Prints expressions on blocks of lanes. What is the same in every lane stays scalar C."""

from collections.abc import Iterator

from wearout.codegen.printers.base import AND, ATOM, OR, UNARY, Printed
from wearout.codegen.printers.c import CPrinter
from wearout.codegen.syntax.tree import BOOL, FLOAT, INT, NOTHING, Expr, Type, assigned, variable

_ON_BLOCKS = ("exp", "expm1", "log", "log1p", "pow")
_FROM_LIBM = ("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")
_COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}
_BLOCKS = {FLOAT: "Floats", INT: "Ints", BOOL: "Flags", NOTHING: "void"}
_SUFFIXES = {FLOAT: "", INT: "_int", BOOL: "_flag"}


def is_call(part: Expr) -> bool:
    """Whether it works on whole blocks, and so needs a statement of its own."""
    return part.kind == "call" or (part.kind == "builtin" and part.name in _ON_BLOCKS)


def member_of(record: Expr, position: int) -> Expr:
    name, kind = record.type.fields[position]
    if record.kind == "select":
        return Expr("select", kind, (record.args[0], *(member_of(side, position) for side in record.args[1:])))
    return record.args[position] if record.kind == "make" else Expr("field", kind, (record,), name)


def leaves(value: Expr) -> Iterator[Expr]:
    if not value.type.fields:
        yield value
    for position in range(len(value.type.fields)):
        yield from leaves(member_of(value, position))


def _simplified(value: Expr) -> Expr:
    """A field of a record that is made or selected on the spot, as an expression in the members."""
    if value.kind != "field":
        return value
    record = _simplified(value.args[0])
    return member_of(record, list(dict(record.type.fields)).index(value.name))


class SimdExpressions(CPrinter):
    """Works beside the scalar printer of the same unit, and uses its names."""

    def __init__(self, scalar: CPrinter) -> None:
        super().__init__(scalar.unit, scalar.taken)
        self.scalar = scalar
        self.differing: set[str] = set()
        self.mask = "active"
        self.pointers: dict[str, str] = {}
        """Records of blocks are too large to copy, so they come by pointer."""

    def share_names(self) -> None:
        self.scalar.locals, self.pointers = self.locals, {}
        for name, kind in self.routine.parameters.items():
            if kind.fields and name in assigned(self.routine.body):
                self.pointers[name] = self.fresh("given")
            elif kind.fields:
                self.pointers[name], self.locals[name] = self.locals[name], f"(*{self.locals[name]})"

    def block_type(self, kind: Type) -> str:
        return _BLOCKS.get(kind) or f"{self.globals[kind.name]}_lanes"

    def differs(self, value: Expr) -> bool:
        return bool(value.variables() & self.differing)

    def flags(self, name: str) -> Expr:
        """One of the printer's own masks, as an expression."""
        self.locals[f"#{name}"] = name
        self.differing.add(f"#{name}")
        return variable(f"#{name}", BOOL)

    def within(self, condition: Expr, holds: bool) -> str:
        """The lanes of the mask in which a condition holds, or does not."""
        if not holds and condition.kind == "not":
            return self.within(condition.args[0], True)
        return f"FLAGS({self.mask}.v[k_] & {'' if holds else '~'}{self.code(condition, AND if holds else UNARY)})"

    def one_lane(self, value: Expr) -> str:
        """Lane number k_ of a block."""
        if not value.type.fields:
            return f"{'FLAG' if value.type == BOOL else 'LANE'}({self.scalar.code(value)}, k_)"
        members = (self.one_lane(member_of(value, position)) for position in range(len(value.type.fields)))
        return f"({self.type_name(value.type)}){{{', '.join(members)}}}"

    def vector(self, value: Expr, binding: int = 0) -> str:
        """Vector number k_ of a block, even where the value is the same in all lanes."""
        if self.differs(value):
            return self.code(value, binding)
        return f"v_{'flag' if value.type == BOOL else value.type.name}({self.scalar.code(value)})"

    def whole(self, value: Expr) -> str:
        if self.differs(value) and all(part.kind in ("variable", "field") for part in value.walk()):
            return self.scalar.code(value)
        if value.type.fields:
            members = (self.whole(member_of(value, position)) for position in range(len(value.type.fields)))
            return f"({self.block_type(value.type)}){{{', '.join(members)}}}"
        return f"{_BLOCKS[value.type].upper()}({self.vector(value)})"

    def computed(self, value: Expr) -> str:
        """A whole block from the right side of an assignment, where calls may stand."""
        if not is_call(value) or (value.kind == "builtin" and not self.differs(value)):
            return self.whole(value)
        masked = [self.mask] if value.kind == "call" or value.name == "pow" else []
        arguments = ("&" * bool(argument.type.fields) + self.whole(argument) for argument in value.args)
        name = self.globals[value.name] if value.kind == "call" else value.name
        return f"{name}_lanes({', '.join([*masked, *arguments])})"

    def printed(self, value: Expr) -> Printed:
        if not self.differs(value):
            return self.scalar.printed(value)
        match value.kind:
            case "field" if value.args[0].holds("select", "make"):
                return self.vector(_simplified(value), ATOM), ATOM
            case "variable" | "field":
                return f"{self.scalar.code(value)}.v[k_]", ATOM
            case "not":
                return f"~{self.code(value.args[0], ATOM)}", UNARY
            case "and" | "or":
                sides = (self.vector(side, OR if side.kind == value.kind else UNARY) for side in value.args)
                return (" & " if value.kind == "and" else " | ").join(sides), OR
            case "builtin" if value.name in _FROM_LIBM:
                return f"v_each({value.name}, {self.code(value.args[0])})", ATOM
            case "builtin":
                name = "from_int" if value.name == "float" else value.name + "_int" * (value.type == INT)
            case "select":
                name = "select" + _SUFFIXES[value.type]
            case sign if sign in _COMPARISONS:
                name = _COMPARISONS[sign] + _SUFFIXES[value.args[0].type]
            case _:
                return super().printed(value)
        return f"v_{name}({', '.join(map(self.vector, value.args))})", ATOM
