"""Prints C for blocks of lanes, in the vocabulary of support/lanes.h.

Each routine gets a twin that takes the flags of its active lanes. A routine that does not suit blocks gets a twin
that calls its scalar version for each active lane.
"""

from wearout.codegen.printers.c import CPrinter
from wearout.codegen.printers.simd_expressions import SimdExpressions, is_call, leaves, member_of
from wearout.codegen.printers.text import indented
from wearout.codegen.syntax.flow import live_before, varying
from wearout.codegen.syntax.linking import calls, reachable
from wearout.codegen.syntax.rewriting import unnest
from wearout.codegen.syntax.tree import (
    ARRAY,
    BOOL,
    FLOAT,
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
    "defined(__GNUC__) && !defined(__cplusplus) \\\n"
    "    && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \\\n"
    "    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))"
)
"""The preprocessor's test for what lanes.h needs. GCC does not align vectors on the stack on Windows."""
# Sizes, in operations.
_VECTOR_FUNCTION = 30
_SMALL_KERNEL = 1600


def _in_blocks(routine: Routine, routines: dict[str, Routine]) -> Routine | None:
    """The routine with each call in a statement of its own, or None where it must run lane by lane."""
    is_recursive = any(routine.name in reachable(routines, call.name) for call in calls(routine))
    has_arrays = ARRAY in routine.variables().values()
    if routine.per_asset or routine.rarely or is_recursive or has_arrays:
        return None
    routine = unnest(
        routine,
        lambda part: is_call(part) or part.kind == "sum",
        lambda part: is_call(part) or part.kind in ("index", "sum"),
    )
    differing = varying(routine, set(routine.parameters))
    uniform = [bound for loop in statements(routine.body) if isinstance(loop, For) for bound in loop.expressions()]
    for part in expressions(routine.body):
        if part.kind == "call" and any(argument.type == ARRAY for argument in part.args):
            return None
        if part.kind == "index" or (part.name if part.kind == "builtin" else part.kind) in ("int", "//", "%"):
            uniform.append(part)
    return None if any(part.variables() & differing for part in uniform) else routine


def _operations(routine: Routine) -> list[Expr]:
    return [part for part in expressions(routine.body) if part.args and part.kind != "field"]


def _is_horner_step(target: Expr, value: Expr) -> bool:
    """Only these are fused. Elsewhere it could break a tie, such as a*b - c*d = 0, that scalar code keeps."""
    return value.type == FLOAT and value.kind == "+" and value.args[0].kind == "*" and target in value.args[0].args


def _is_short(loop: For) -> bool:
    """A few steps of plain arithmetic, as in a polynomial. The loop itself would cost as much as they do."""
    is_plain = all(isinstance(inner, Assign) and not is_call(inner.value) for inner in loop.body)
    return is_plain and loop.start.kind == loop.stop.kind == "literal" and abs(loop.stop.value - loop.start.value) <= 24


class SimdPrinter(SimdExpressions):
    def __init__(self, scalar: CPrinter) -> None:
        super().__init__(scalar)
        self.kept: frozenset[str] = frozenset()
        """The variables whose values the lanes outside the mask still need."""
        routines = self.unit.routines
        self.blockwise = {name: twin for name, routine in routines.items() if (twin := _in_blocks(routine, routines))}

    def settings(self) -> list[str]:
        """What must stand before lanes.h: whether the kernel compiles quickly even with every call inlined."""
        sizes: dict[str, int] = {}
        for name, routine in reachable(self.blockwise, self.unit.entry.name).items():
            operations = _operations(routine)
            sizes[name] = sum(sizes.get(one.name, _VECTOR_FUNCTION) if is_call(one) else 1 for one in operations)
        return ["#define SMALL_KERNEL"] if sizes[self.unit.entry.name] <= _SMALL_KERNEL else []

    def twins(self) -> list[list[str]]:
        """Nothing, where nearly all of the kernel would run lane by lane."""
        inner = reachable(self.blockwise, self.unit.entry.name)
        inside, whole = (sum(len(_operations(one)) for one in some.values()) for some in (inner, self.unit.routines))
        if not inner or 20 * inside < whole:
            return []
        called = dict.fromkeys(call.name for routine in inner.values() for call in calls(routine))
        wrappers = [self._lane_by_lane(self.unit.routines[name]) for name in called if name not in inner]
        return [*map(self._block_record, self.unit.records), *wrappers, *map(self.function, inner.values())]

    def _block_record(self, record: Type) -> list[str]:
        fields = [f"{self.block_type(kind)} {self.members(record)[name]};" for name, kind in record.fields]
        return ["typedef struct {", *indented(fields), f"}} {self.block_type(record)};"]

    def _lane_by_lane(self, routine: Routine) -> list[str]:
        self.enter(routine)
        self.share_names()
        self.locals |= {"#all": "returned", "#one": self.fresh("one")}
        self.differing = set()
        arguments = ", ".join(self.one_lane(variable(*parameter)) for parameter in routine.parameters.items())
        call = f"{self.globals[routine.name]}({arguments})"
        work = [f"const {self.type_name(routine.result)} {self.locals['#one']} = {call};"]
        for block, one in zip(*(leaves(variable(name, routine.result)) for name in ("#all", "#one")), strict=True):
            setting = (
                f"SET_FLAG({self.code(block)}, k_, {{}});" if one.type == BOOL else f"{self.one_lane(block)} = {{}};"
            )
            work.append(setting.format(self.code(one)))
        body = [
            f"{self.block_type(routine.result)} returned = {{0}};",
            "for (int k_ = 0; k_ < BLOCK_LANES; k_++) {",
            *indented(["if (!FLAG(active, k_)) continue;", *work]),
            "}",
            "return returned;",
        ]
        return [self.signature(routine)[0].replace("BLOCK_ROUTINE", "OUT_OF_LINE", 1), *indented(body), "}"]

    def prepared(self, routine: Routine) -> Routine:
        self.differing = varying(routine, set(routine.parameters))
        return routine

    def doc(self, text: str) -> list[str]:
        return []

    def signature(self, routine: Routine) -> list[str]:
        parameters = "".join(
            f", const {self.block_type(kind)} *{self.pointers[name]}"
            if kind.fields
            else f", {self.block_type(kind)} {self.locals[name]}"
            for name, kind in routine.parameters.items()
        )
        result, name = self.block_type(routine.result), self.globals[routine.name]
        return [f"BLOCK_ROUTINE {result} {name}_lanes(Flags active{parameters}) {{"]

    def opening(self) -> list[str]:
        self.share_names()
        changed = [name for name in self.pointers if name in assigned(self.routine.body)]
        copies = [
            f"{self.block_type(self.routine.parameters[name])} {self.locals[name]} = *{self.pointers[name]};"
            for name in changed
        ]
        return ["(void)active;", *copies, *super().opening()]

    def declaration(self, target: Expr, changes: bool) -> str:
        kind = self.block_type(target.type) if self.differs(target) else self.type_name(target.type)
        return f"{'' if changes else 'const '}{kind} {self.locals[target.name]}"

    def forward(self, target: Expr, changes: bool) -> str:
        return (
            f"{self.declaration(target, True)} = {self.whole(blank(target.type)) if self.differs(target) else '{0}'};"
        )

    def assignment(self, statement: Assign, new: dict[str, bool]) -> list[str]:
        targets, value = statement.targets, statement.value
        if not any(target and self.differs(target) for target in targets):
            return self.scalar.assignment(statement, new)
        lines: list[str] = []
        if is_call(value) and (len(targets) > 1 or set(assigned([statement])) & self.kept - set(new)):
            held = variable(f"#{self.fresh('result')}", value.type)
            self.differing.add(held.name)
            lines, value = [f"{self.declaration(held, False)} = {self.computed(value)};"], held
        for position, target in enumerate(targets):
            member = member_of(value, position) if len(targets) > 1 else value
            if target and _is_horner_step(target, member):
                member = Expr("builtin", FLOAT, (*member.args[0].args, member.args[1]), "fma")
            if target and target.name in new:
                lines.append(f"{self.declaration(target, new[target.name])} = {self.computed(member)};")
            elif target:
                if target.name in self.kept:
                    member = Expr("select", target.type, (self.flags(self.mask), member, target))
                lines.append(f"{self.locals[target.name]} = {self.computed(member)};")
        return lines

    def _masked(self, block: Block, declared: set[str], mask: str, kept: frozenset[str]) -> list[str]:
        outer = self.mask, self.kept
        self.mask, self.kept = mask, self.kept | kept
        lines = self.block(block, declared)
        self.mask, self.kept = outer
        return indented(lines)

    def conditional(self, statement: If, declared: set[str]) -> list[str]:
        if not self.differs(statement.condition):
            lines = [f"if ({self.code(statement.condition)}) {{", *indented(self.block(statement.then, declared))]
            return [
                *lines,
                *(["} else {", *indented(self.block(statement.otherwise, declared))] if statement.otherwise else []),
                "}",
            ]
        taken = self.fresh("taken")
        lines = [f"const Flags {taken} = {self.within(statement.condition, True)};", f"if (any_lane({taken})) {{"]
        lines += [*self._masked(statement.then, declared, taken, live_before(statement.otherwise, statement.live)), "}"]
        if statement.otherwise:
            rest = self.fresh("not_taken")
            lines += [f"const Flags {rest} = {self.within(self.flags(taken), False)};", f"if (any_lane({rest})) {{"]
            lines += [*self._masked(statement.otherwise, declared, rest, statement.live), "}"]
        return lines

    def statement(self, statement: Statement, declared: set[str]) -> list[str]:
        match statement:
            case For(body=body) if any(
                isinstance(leave, Break) and not leave.every_lane and self.differs(leave.condition) for leave in body
            ):
                running = self.fresh("running")
                head = [f"Flags {running} = {self.mask};", *self.loop_head(statement)]
                return [*head, *self._masked(body, declared, running, statement.live), "}"]
            case Break(condition=condition) if self.differs(condition):
                staying = self.within(condition, False)
                if statement.every_lane:
                    return [f"if (!any_lane({staying})) break;"]
                return [f"{self.mask} = {staying};", f"if (!any_lane({self.mask})) break;"]
            case For() if _is_short(statement):
                return ["UNROLLED", *super().statement(statement, declared)]
        return super().statement(statement, declared)

    def give(self, value: Expr) -> list[str]:
        return [f"return {self.whole(value)};"]
