"""Prints plain C99, which is also C++."""

from collections.abc import Iterable

from wearout.codegen.printers.braces import BracePrinter
from wearout.codegen.printers.c_names import KEYWORDS, is_macro, is_taken_by_library
from wearout.codegen.printers.text import indented
from wearout.codegen.routines.status import UNDETERMINED
from wearout.codegen.syntax.expressions import fold
from wearout.codegen.syntax.flow import reads
from wearout.codegen.syntax.linking import calls
from wearout.codegen.syntax.tree import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    NOTHING,
    Assign,
    Block,
    Constant,
    Expr,
    For,
    Return,
    Routine,
    Type,
    Unit,
    blank,
    variable,
)

INCLUDES = [f"#include <{header}.h>" for header in ("math", "stdbool", "stdint", "stdlib")]
_FROM_LIBM = "exp expm1 log log1p sqrt sin cos tan atan sinh cosh tanh floor".split()  # noqa: SIM905


class CPrinter(BracePrinter):
    WORDS = {"true": "true", "false": "false", "inf": "HUGE_VAL", "nan": "NAN", "and": "&&", "or": "||", "not": "!"}
    TUPLE_MEMBER = ".item{}"
    TYPES = {FLOAT: "double", INT: "int64_t", BOOL: "bool", NOTHING: "void"}
    FUNCTIONS = {name: name + "({0})" for name in _FROM_LIBM} | {
        "pow": "pow({0}, {1})",
        "copysign": "copysign({0}, {1})",
        "isnan": "is_nan({0})",
        "isinf": "is_infinite({0})",
        "isfinite": "is_finite({0})",
        "abs": "fabs({0})",
        "min": "lesser({0}, {1})",
        "max": "greater({0}, {1})",
        "float": "(double){tight[0]}",
        "int": "to_int({0})",
        "int abs": "llabs({0})",
        "int min": "lesser_int({0}, {1})",
        "int max": "greater_int({0}, {1})",
        "//": "quotient({0}, {1})",
        "%": "modulo({0}, {1})",
    }
    HELPERS = {
        "MAKE": "/* A struct from its members. C++ has no compound literals. */\n"
        "#ifdef __cplusplus\n#define MAKE(type) type\n#else\n#define MAKE(type) (type)\n#endif",
        "is_nan": "static inline bool is_nan(double x) { return isnan(x); }",
        "is_infinite": "static inline bool is_infinite(double x) { return fabs(x) == HUGE_VAL; }",
        "is_finite": "static inline bool is_finite(double x) { return fabs(x) < HUGE_VAL; }",
        "lesser": "static inline double lesser(double a, double b) { return a < b || isnan(a) ? a : b; }",
        "greater": "static inline double greater(double a, double b) { return a > b || isnan(a) ? a : b; }",
        "lesser_int": "static inline int64_t lesser_int(int64_t a, int64_t b) { return a < b ? a : b; }",
        "greater_int": "static inline int64_t greater_int(int64_t a, int64_t b) { return a > b ? a : b; }",
        "quotient": "static inline int64_t quotient(int64_t a, int64_t b) "
        "{ return a / b - (a % b && (a < 0) != (b < 0)); }",
        "modulo": "static inline int64_t modulo(int64_t a, int64_t b) { return a - b * quotient(a, b); }",
        "to_int": "static inline int64_t to_int(double x) "
        "{ return isnan(x) ? 0 : (int64_t)(x > 9e18 ? 9e18 : x < -9e18 ? -9e18 : x); }",
    }
    RESERVED = KEYWORDS | {*HELPERS, *_FROM_LIBM, "pow", "copysign", "fabs", "llabs", "calloc", "free", "returned"}

    def __init__(self, unit: Unit, taken: Iterable[str] = ()) -> None:
        self.naming_globals = True
        super().__init__(unit, taken)
        self.naming_globals = False
        self.heap: list[list[str]] = []
        """The arrays to free, for each open block."""

    def is_reserved(self, name: str) -> bool:
        return name in self.RESERVED or is_macro(name) or (self.naming_globals and is_taken_by_library(name))

    def type_name(self, kind: Type) -> str:
        return self.TYPES.get(kind) or self.globals[kind.name]

    def definitions(self, routines: Iterable[Routine] | None = None) -> list[list[str]]:
        order = list(self.unit.routines)
        parts = super().definitions(routines)
        called_early = [
            call.name
            for position, routine in enumerate(self.unit.routines.values())
            for call in calls(routine)
            if order.index(call.name) > position
        ]
        prototypes = [self._prototype(self.unit.routines[name]) + ";" for name in dict.fromkeys(called_early)]
        count = len(self.unit.records)
        return [*parts[:count], prototypes, *parts[count:]]

    def _prototype(self, routine: Routine) -> str:
        self.enter(routine)
        return self.signature(routine)[0].removesuffix(" {")

    def record(self, record: Type) -> list[str]:
        members = self.members(record)
        fields = [f"{self.type_name(kind)} {members[name]};" for name, kind in record.fields]
        return [*self.doc(record.doc), "typedef struct {", *indented(fields), f"}} {self.type_name(record)};"]

    def make(self, value: Expr) -> str:
        return f"MAKE({self.type_name(value.type)}){{{self.listed(value.args)}}}"

    def constant(self, constant: Constant) -> list[str]:
        name = self.globals[constant.name]
        if not isinstance(constant.value, tuple):
            return [f"static const {self.TYPES[constant.type]} {name} = {self.number(constant.value, constant.type)};"]
        return [f"static const double {name}[{len(constant.value)}] = {{{self.numbers(constant.value)}}};"]

    def signature(self, routine: Routine) -> list[str]:
        parameters = [
            f"{'double *' if name in routine.writes else 'const double *'}{self.locals[name]}"
            if kind == ARRAY
            else f"{self.type_name(kind)} {self.locals[name]}"
            for name, kind in routine.parameters.items()
        ]
        result, name = self.type_name(routine.result), self.globals[routine.name]
        return [f"static {result} {name}({', '.join(parameters) or 'void'}) {{"]

    def opening(self) -> list[str]:
        read = reads(self.routine.body)
        unused = [f"(void){self.locals[name]};" for name in self.routine.parameters if name not in read]
        return [" ".join(unused)] if unused else []

    def declaration(self, target: Expr, changes: bool) -> str:
        return f"{'' if changes else 'const '}{self.type_name(target.type)} {self.code(target)}"

    def loop_head(self, loop: For) -> list[str]:
        return [self.counting(loop, "int64_t")]

    def unpack(self, statement: Assign, new: dict[str, bool]) -> list[str]:
        targets = [(position, target) for position, target in enumerate(statement.targets) if target]
        lines, held = [], self.code(statement.value)
        if len(targets) > 1:
            name = self.fresh("results")
            lines, held = [f"const {self.type_name(statement.value.type)} {name} = {held};"], name
        for position, target in targets:
            left = self.declaration(target, new[target.name]) if target.name in new else self.code(target)
            lines.append(f"{left} = {held}.item{position};")
        return lines

    def block(self, block: Block, outer: set[str]) -> list[str]:
        self.heap.append([])
        lines = super().block(block, outer)
        arrays = self.heap.pop()
        return lines if block and isinstance(block[-1], Return) else lines + _frees(arrays)

    def assignment(self, statement: Assign, new: dict[str, bool]) -> list[str]:
        if statement.value.type != ARRAY:
            return super().assignment(statement, new)
        name, length = self.locals[next(iter(new))], statement.value.args[0]
        size = fold(length, self.unit.constants)
        if size is not None and 0 < size <= self.LARGEST_STACK_ARRAY:
            # A `const` is no constant expression in C, so the size is spelt out.
            named = [f"(void){self.code(part)};" for part in length.walk() if part.kind == "constant"]
            return [f"double {name}[{size}] = {{0.0}};", *named]
        failure = "" if self.routine.result == NOTHING else f" {self.code(blank(self.routine.result, UNDETERMINED))}"
        give_up = [*_frees(array for arrays in self.heap for array in arrays), f"return{failure};"]
        self.heap[-1].append(name)
        allocate = (
            f"double *const {name} = (double *)calloc((size_t)greater_int({self.code(length)}, 1), sizeof(double));"
        )
        return [allocate, f"if (!{name}) {{", *indented(give_up), "}"]

    def leave(self) -> list[str]:
        return [*_frees(self.heap[-1]), "break;"]

    def give(self, value: Expr) -> list[str]:
        if not self.heap[-1]:
            return super().give(value)
        if value.kind in ("variable", "constant", "literal"):
            return _frees(self.heap[-1]) + super().give(value)
        self.locals[""] = "returned"
        held = f"{self.declaration(variable('', value.type), False)} = {self.code(value)};"
        return [held, *_frees(self.heap[-1]), "return returned;"]


def _frees(arrays: Iterable[str]) -> list[str]:
    return [f"free({array});" for array in arrays]
