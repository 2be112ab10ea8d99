"""Prints C for blocks of lanes, in the vocabulary of support/lanes.h.

Each routine gets a twin that takes the flags of its active lanes. A routine that does not suit blocks gets a twin
that calls its scalar version for each active lane.
"""

from collections.abc import Iterator

from wearout.codegen.printers.base import ADD, AND, ATOM, OR, UNARY, Printed
from wearout.codegen.printers.c import CPrinter
from wearout.codegen.printers.text import indented
from wearout.codegen.syntax.flow import live_before, varying
from wearout.codegen.syntax.linking import calls, reachable
from wearout.codegen.syntax.rewriting import unnest
from wearout.codegen.syntax.tree import (
    ARRAY,
    BOOL,
    COMPARISONS,
    FLOAT,
    INT,
    NOTHING,
    Assign,
    Block,
    Break,
    Expr,
    For,
    If,
    Routine,
    Statement,
    Type,
    assigned,
    blank,
    expressions,
    statements,
    variable,
)

HAS_LANES = (
    "defined(__GNUC__) && !defined(__cplusplus) && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \\\n"
    "    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))"
)
"""The preprocessor's test for what lanes.h needs. GCC does not align vectors on the stack on Windows."""

_ON_BLOCKS = ("exp", "expm1", "log", "log1p", "pow")
_LANE_BY_LANE = ("sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "int", "//", "%")


def _is_call(part: Expr) -> bool:
    return part.kind == "call" or (part.kind == "builtin" and part.name in _ON_BLOCKS)


def _in_blocks(routine: Routine, routines: dict[str, Routine]) -> Routine | None:
    """The routine with each call in a statement of its own, or None where it must run lane by lane."""
    is_recursive = any(routine.name in reachable(routines, call.name) for call in calls(routine))
    has_arrays = ARRAY in routine.variables().values()
    if routine.per_asset or routine.rarely or is_recursive or has_arrays:
        return None
    routine = unnest(
        routine,
        lambda part: _is_call(part) or part.kind == "sum",
        lambda part: _is_call(part) or part.kind in ("index", "sum"),
    )
    differing = varying(routine, set(routine.parameters))
    uniform = [bound for loop in statements(routine.body) if isinstance(loop, For) for bound in loop.expressions()]
    for part in expressions(routine.body):
        if part.kind == "call" and any(argument.type == ARRAY for argument in part.args):
            return None
        if part.kind == "index" or (part.name if part.kind == "builtin" else part.kind) in _LANE_BY_LANE[-3:]:
            uniform.append(part)
    return None if any(part.variables() & differing for part in uniform) else routine


def _leaves(value: Expr) -> Iterator[Expr]:
    if not value.type.fields:
        yield value
    for position in range(len(value.type.fields)):
        yield from _leaves(_member(value, position))


def _member(record: Expr, position: int) -> Expr:
    name, kind = record.type.fields[position]
    if record.kind == "select":
        return Expr("select", kind, (record.args[0], *(_member(side, position) for side in record.args[1:])))
    return record.args[position] if record.kind == "make" else Expr("field", kind, (record,), name)


class SimdPrinter(CPrinter):
    """Works beside the scalar printer of the same unit, and uses its names."""

    def __init__(self, scalar: CPrinter) -> None:
        super().__init__(scalar.unit, scalar.taken)
        self.scalar = scalar
        self.differing: set[str] = set()
        self.mask = "active"
        self.kept: frozenset[str] = frozenset()
        """The variables whose values the lanes outside the mask still need."""
        routines = self.unit.routines
        self.blockwise = {name: twin for name, routine in routines.items() if (twin := _in_blocks(routine, routines))}

    def twins(self) -> list[list[str]]:
        """Nothing, where even the entry point runs lane by lane."""
        if self.unit.entry.name not in self.blockwise:
            return []
        inner = reachable(self.blockwise, self.unit.entry.name)
        outer = dict.fromkeys(
            call.name for routine in inner.values() for call in calls(routine) if call.name not in inner
        )
        wrappers = [self._lane_by_lane(self.unit.routines[name]) for name in outer]
        return [*map(self._block_record, self.unit.records), *wrappers, *map(self.function, inner.values())]

    def block_type(self, kind: Type) -> str:
        return (
            "void"
            if kind == NOTHING
            else f"{self.globals[kind.name]}_lanes"
            if kind.fields
            else "Floats"
            if kind == FLOAT
            else "Ints"
        )

    def _block_record(self, record: Type) -> list[str]:
        fields = [f"{self.block_type(kind)} {self.members(record)[name]};" for name, kind in record.fields]
        return ["typedef struct {", *indented(fields), f"}} {self.block_type(record)};"]

    def _lane_by_lane(self, routine: Routine) -> list[str]:
        self.enter(routine)
        self.locals |= {"#all": "returned", "#one": self.fresh("one")}
        self.scalar.locals, self.differing = self.locals, set()

        def one_lane(value: Expr) -> str:
            if not value.type.fields:
                return f"LANE({self.code(value)}, k_)"
            members = (one_lane(_member(value, position)) for position in range(len(value.type.fields)))
            return f"({self.type_name(value.type)}){{{', '.join(members)}}}"

        arguments = ", ".join(one_lane(variable(*parameter)) for parameter in routine.parameters.items())
        results = zip(*(_leaves(variable(name, routine.result)) for name in ("#all", "#one")), strict=True)
        work = [
            f"const {self.type_name(routine.result)} {self.locals['#one']} = {self.globals[routine.name]}({arguments});"
        ]
        work += [f"{one_lane(block)} = {'-' * (one.type == BOOL)}{self.code(one)};" for block, one in results]
        body = [
            f"{self.block_type(routine.result)} returned = {{0}};",
            "for (int k_ = 0; k_ < BLOCK_LANES; k_++) {",
            *indented(["if (!LANE(active, k_)) continue;", *work]),
            "}",
            "return returned;",
        ]
        return [self.signature(routine)[0].replace("BLOCK_ROUTINE", "BLOCK_FUNCTION", 1), *indented(body), "}"]

    def prepared(self, routine: Routine) -> Routine:
        self.differing = varying(routine, set(routine.parameters))
        return routine

    def doc(self, text: str) -> list[str]:
        return []

    def signature(self, routine: Routine) -> list[str]:
        parameters = "".join(
            f", {self.block_type(kind)} {self.locals[name]}" for name, kind in routine.parameters.items()
        )
        result, name = self.block_type(routine.result), self.globals[routine.name]
        return [f"BLOCK_ROUTINE {result} {name}_lanes(Ints active{parameters}) {{"]

    def opening(self) -> list[str]:
        self.scalar.locals = self.locals
        return ["(void)active;", *super().opening()]

    def _differs(self, value: Expr) -> bool:
        return bool(value.variables() & self.differing)

    def _vector(self, value: Expr, binding: int = 0) -> str:
        """Code for one vector of a block, even where the value is the same in all lanes."""
        if self._differs(value):
            return self.code(value, binding)
        return f"v_{'flag' if value.type == BOOL else value.type.name}({self.scalar.code(value)})"

    def _whole(self, value: Expr) -> str:
        """Code for a whole block."""
        if self._differs(value) and all(part.kind in ("variable", "field") for part in value.walk()):
            return self.scalar.code(value)
        if value.type.fields:
            members = (self._whole(_member(value, position)) for position in range(len(value.type.fields)))
            return f"({self.block_type(value.type)}){{{', '.join(members)}}}"
        return f"{'FLOATS' if value.type == FLOAT else 'INTS'}({self._vector(value)})"

    def printed(self, value: Expr) -> Printed:
        if not self._differs(value):
            return self.scalar.printed(value)
        match value.kind:
            case "field" if value.args[0].holds("select", "make"):
                return self._vector(_simplified(value), ATOM), ATOM
            case "variable" | "field":
                return f"{self.scalar.code(value)}.v[k_]", ATOM
            case "not":
                return f"~{self.code(value.args[0], ATOM)}", UNARY
            case "and" | "or":
                sides = (self._vector(side, OR if side.kind == value.kind else UNARY) for side in value.args)
                return (" & " if value.kind == "and" else " | ").join(sides), OR
            case sign if sign in COMPARISONS:
                sides = (self._vector(side, ADD) if side.type != FLOAT else self.code(side, ADD) for side in value.args)
                return f"(IntVector)({f' {sign} '.join(sides)})", UNARY
            case "select":
                return f"v_select{'_int' * (value.type != FLOAT)}({', '.join(map(self._vector, value.args))})", ATOM
            case "builtin" if value.name in _LANE_BY_LANE:
                return f"v_each({value.name}, {self.code(value.args[0])})", ATOM
            case "builtin":
                name = "from_int" if value.name == "float" else value.name + "_int" * (value.type == INT)
                return f"v_{name}({', '.join(map(self._vector, value.args))})", ATOM
        return super().printed(value)

    def _value(self, value: Expr) -> str:
        if not _is_call(value) or (value.kind == "builtin" and not self._differs(value)):
            return self._whole(value)
        masked = [self.mask] if value.kind == "call" or value.name == "pow" else []
        name = self.globals[value.name] if value.kind == "call" else value.name
        return f"{name}_lanes({', '.join([*masked, *map(self._whole, value.args)])})"

    def declaration(self, target: Expr, changes: bool) -> str:
        kind = self.block_type(target.type) if self._differs(target) else self.type_name(target.type)
        return f"{'' if changes else 'const '}{kind} {self.locals[target.name]}"

    def forward(self, target: Expr, changes: bool) -> str:
        return (
            f"{self.declaration(target, True)} = {self._whole(blank(target.type)) if self._differs(target) else '{0}'};"
        )

    def assignment(self, statement: Assign, new: dict[str, bool]) -> list[str]:
        targets, value = statement.targets, statement.value
        if not any(target and self._differs(target) for target in targets):
            return self.scalar.assignment(statement, new)
        lines: list[str] = []
        if _is_call(value) and (len(targets) > 1 or set(assigned([statement])) & self.kept - set(new)):
            held = variable(f"#{self.fresh('result')}", value.type)
            self.differing.add(held.name)
            lines, value = [f"{self.declaration(held, False)} = {self._value(value)};"], held
        for position, target in enumerate(targets):
            member = _member(value, position) if len(targets) > 1 else value
            if target and target.name in new:
                lines.append(f"{self.declaration(target, new[target.name])} = {self._value(member)};")
            elif target:
                if target.name in self.kept:
                    member = Expr("select", target.type, (self._flags(self.mask), member, target))
                lines.append(f"{self.locals[target.name]} = {self._value(member)};")
        return lines

    def _flags(self, name: str) -> Expr:
        self.locals[f"#{name}"] = name
        self.differing.add(f"#{name}")
        return variable(f"#{name}", BOOL)

    def _within(self, condition: Expr, holds: bool) -> str:
        """The lanes of the mask in which a condition holds, or does not."""
        return f"INTS({self.mask}.v[k_] & {'' if holds else '~'}{self.code(condition, AND if holds else UNARY)})"

    def _masked(self, block: Block, declared: set[str], mask: str, kept: frozenset[str]) -> list[str]:
        outer = self.mask, self.kept
        self.mask, self.kept = mask, self.kept | kept
        lines = self.block(block, declared)
        self.mask, self.kept = outer
        return indented(lines)

    def conditional(self, statement: If, declared: set[str]) -> list[str]:
        if not self._differs(statement.condition):
            lines = [f"if ({self.code(statement.condition)}) {{", *indented(self.block(statement.then, declared))]
            return [
                *lines,
                *(["} else {", *indented(self.block(statement.otherwise, declared))] if statement.otherwise else []),
                "}",
            ]
        taken = self.fresh("taken")
        lines = [f"const Ints {taken} = {self._within(statement.condition, True)};", f"if (any_lane({taken})) {{"]
        lines += [*self._masked(statement.then, declared, taken, live_before(statement.otherwise, statement.live)), "}"]
        if statement.otherwise:
            rest = self.fresh("not_taken")
            lines += [f"const Ints {rest} = {self._within(self._flags(taken), False)};", f"if (any_lane({rest})) {{"]
            lines += [*self._masked(statement.otherwise, declared, rest, statement.live), "}"]
        return lines

    def statement(self, statement: Statement, declared: set[str]) -> list[str]:
        match statement:
            case For(body=body) if any(
                isinstance(leave, Break) and not leave.every_lane and self._differs(leave.condition) for leave in body
            ):
                running = self.fresh("running")
                head = [f"Ints {running} = {self.mask};", *self.loop_head(statement)]
                return [*head, *self._masked(body, declared, running, statement.live), "}"]
            case Break(condition=condition) if self._differs(condition):
                staying = self._within(condition, False)
                if statement.every_lane:
                    return [f"if (!any_lane({staying})) break;"]
                return [f"{self.mask} = {staying};", f"if (!any_lane({self.mask})) break;"]
        return super().statement(statement, declared)

    def give(self, value: Expr) -> list[str]:
        return [f"return {self._whole(value)};"]


def _simplified(value: Expr) -> Expr:
    """A field of a record that is made or selected on the spot, as an expression in the members."""
    if value.kind != "field":
        return value
    record = _simplified(value.args[0])
    return _member(record, list(dict(record.type.fields)).index(value.name))
