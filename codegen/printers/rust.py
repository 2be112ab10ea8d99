"""The Rust target: one module, with no crates."""

from wearout.codegen.printers.base import ATOM, SELECT, Printed
from wearout.codegen.printers.braces import BracePrinter
from wearout.codegen.printers.names import safe_names
from wearout.codegen.printers.package import REGIMES, Package, domain_tests, requirement
from wearout.codegen.printers.text import indented, paragraphs, prose
from wearout.codegen.routines.status import BAD_PARAMETER, UNDETERMINED
from wearout.codegen.syntax.expressions import fold
from wearout.codegen.syntax.flow import live_before, reads
from wearout.codegen.syntax.tree import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    NOTHING,
    Assign,
    Constant,
    Expr,
    For,
    Routine,
    Type,
    assigned,
)

_METHODS = "exp sqrt sin cos tan atan sinh cosh tanh floor abs".split()  # noqa: SIM905
_RENAMED = {
    "expm1": "exp_m1",
    "log": "ln",
    "log1p": "ln_1p",
    "isnan": "is_nan",
    "isinf": "is_infinite",
    "isfinite": "is_finite",
}
KEYWORDS = frozenset(
    """abstract as async await become box break const continue crate do dyn else enum extern false final fn for gen if
    impl in let loop macro match mod move mut override priv pub ref return self Self static struct super trait true try
    type typeof unsafe unsized use virtual where while yield std core f64 i64 usize bool str main""".split()  # noqa: SIM905
)


class RustPrinter(BracePrinter):
    WORDS = {
        "true": "true",
        "false": "false",
        "inf": "f64::INFINITY",
        "nan": "f64::NAN",
        "and": "&&",
        "or": "||",
        "not": "!",
    }
    TUPLE_MEMBER = ".{}"
    CONDITION = "{}"
    TYPES = {FLOAT: "f64", INT: "i64", BOOL: "bool", ARRAY: "&[f64]"}
    FUNCTIONS = {name: f"f64::{_RENAMED.get(name, name)}({{0}})" for name in (*_METHODS, *_RENAMED)} | {
        "pow": "f64::powf({0}, {1})",
        "copysign": "f64::copysign({0}, {1})",
        "min": "lesser({0}, {1})",
        "max": "greater({0}, {1})",
        "float": "to_float({0})",
        "int": "to_int({0})",
        "int abs": "i64::abs({0})",
        "int min": "i64::min({0}, {1})",
        "int max": "i64::max({0}, {1})",
        "//": "quotient({0}, {1})",
        "%": "modulo({0}, {1})",
    }
    HELPERS = {
        "lesser": "fn lesser(a: f64, b: f64) -> f64 { if a < b || a.is_nan() { a } else { b } }",
        "greater": "fn greater(a: f64, b: f64) -> f64 { if a > b || a.is_nan() { a } else { b } }",
        "to_float": "fn to_float(n: i64) -> f64 { n as f64 }",
        "to_int": "fn to_int(x: f64) -> i64 { x.clamp(-9e18, 9e18) as i64 }",
        "quotient": "fn quotient(a: i64, b: i64) -> i64 { a / b - i64::from(a % b != 0 && (a < 0) != (b < 0)) }",
        "modulo": "fn modulo(a: i64, b: i64) -> i64 { a - b * quotient(a, b) }",
    }
    RESERVED = KEYWORDS | {*HELPERS, "Ok", "Err", "Some", "None", "Result", "Vec", "Error", "Regime", "Solution"}

    def doc(self, text: str) -> list[str]:
        return [f"// {line}".rstrip() for line in prose(text)]

    def type_name(self, kind: Type) -> str:
        if kind.is_tuple:
            return f"({', '.join(self.type_name(member) for _, member in kind.fields)})"
        return self.TYPES.get(kind) or self.globals[kind.name]

    def record(self, record: Type) -> list[str]:
        if record.is_tuple:
            return []
        fields = [f"{self.members(record)[name]}: {self.type_name(kind)}," for name, kind in record.fields]
        # Other records keep only the fields that are read, unless none is.
        may_be_unread = record == self.unit.entry.result or len(fields) == 1
        allowed = ["#[allow(dead_code)]"] * may_be_unread + _style(*self.members(record).values())
        allowed += ["#[allow(non_camel_case_types)]"] * ("_" in self.type_name(record).rstrip("_"))
        head = [*self.doc(record.doc), "#[derive(Clone, Copy)]", *allowed, f"struct {self.type_name(record)} {{"]
        return [*head, *indented(fields), "}"]

    def constant(self, constant: Constant) -> list[str]:
        name, value = self.globals[constant.name], constant.value
        code = f"&[{self.numbers(value)}]" if isinstance(value, tuple) else self.number(value, constant.type)
        line = f"const {name}: {self.TYPES[constant.type]} = {code};"
        return [line] if name == name.upper() else ["#[allow(nonstandard_style)]", line]

    def given(self, routine: Routine) -> set[str]:
        return set(routine.parameters) & live_before(routine.body, frozenset())

    def signature(self, routine: Routine) -> list[str]:
        parameters, given = [], self.given(routine)
        for name, kind in routine.parameters.items():
            mark = "_" if name not in given else "mut " if name in assigned(routine.body) else ""
            parameters.append(
                f"{mark}{self.locals[name]}: {'&mut [f64]' if name in routine.writes else self.type_name(kind)}"
            )
        result = "" if routine.result == NOTHING else f" -> {self.type_name(routine.result)}"
        name = self.globals[routine.name]
        return [*_style(name, *self.locals.values()), f"fn {name}({', '.join(parameters)}){result} {{"]

    def declaration(self, target: Expr, changes: bool) -> str:
        annotation = {INT: ": i64", ARRAY: ": &mut [f64]"}.get(target.type, "")
        return f"let {'mut ' * changes}{self.code(target)}{annotation}"

    def forward(self, target: Expr, changes: bool) -> str:
        return f"{self.declaration(target, changes)};"

    def unpack(self, statement: Assign, new: dict[str, bool]) -> list[str]:
        targets, value = statement.targets, self.code(statement.value)
        if all(target.name in new for target in targets if target):
            names = ("mut " * new[target.name] + self.code(target) if target else "_" for target in targets)
            return [f"let ({', '.join(names)}) = {value};"]
        declared = [self.forward(target, new[target.name]) for target in targets if target and target.name in new]
        return [*declared, f"({', '.join(self.code(target) if target else '_' for target in targets)}) = {value};"]

    def loop_head(self, loop: For) -> list[str]:
        start, stop = self.code(loop.start, ATOM - 1), self.code(loop.stop, ATOM - 1)
        start += "_i64" * (loop.start.kind == "literal")
        backwards = loop.step.kind == "literal" and loop.step.value < 0
        lowest = str(loop.stop.value + 1) if loop.stop.kind == "literal" else f"{stop} + 1"
        values = f"({lowest}..={start}).rev()" if backwards else f"{start}..{stop}"
        if abs(loop.step.value) != 1:
            step = str(abs(loop.step.value)) if loop.step.kind == "literal" else self._position(loop.step)
            values = f"{values if backwards else f'({values})'}.step_by({step})"
        return [f"for {self.locals[loop.counter] if loop.counter in reads(loop.body) else '_'} in {values} {{"]

    def give(self, value: Expr) -> list[str]:
        return [self.code(value)]

    def _position(self, index: Expr) -> str:
        return self.code(index) if index.kind == "literal" else f"{self.code(index, ATOM)} as usize"

    def element(self, value: Expr) -> str:
        return f"{self.code(value.args[0])}[{self._position(value.args[1])}]"

    def make(self, value: Expr) -> str:
        if value.type.is_tuple:
            return f"({self.listed(value.args)})"
        return f"{self.type_name(value.type)} {{ {self.fields(value)} }}"

    def select(self, value: Expr) -> Printed:
        condition, yes, no = value.args
        otherwise = self.code(no) if no.kind == "select" else f"{{ {self.code(no)} }}"
        return f"if {self.code(condition)} {{ {self.code(yes)} }} else {otherwise}", SELECT

    def builtin(self, value: Expr) -> Printed:
        if value.name != "zeros":
            return super().builtin(value)
        (size,) = value.args
        known = fold(size, self.unit.constants)
        if known is not None and known <= self.LARGEST_STACK_ARRAY:
            return f"&mut [0.0; {self._position(size)}]", ATOM
        return f"&mut vec![0.0; i64::max({self.code(size)}, 1) as usize]", ATOM


def _style(*names: str) -> list[str]:
    """The field's own symbols, such as C, are not in Rust's style."""
    return ["#[allow(non_snake_case)]"] if any(name != name.lower() or "__" in name for name in names) else []


def _quoted(text: str) -> str:
    return '"' + "".join(c if " " <= c <= "~" and c not in '"\\' else f"\\u{{{ord(c):x}}}" for c in text) + '"'


def rust_files(package: Package) -> dict[str, str]:
    printer = RustPrinter(package.unit, (package.entry, "evaluate_series", "check", "failure"))
    kernel, parts = printer.globals["kernel"], printer.definitions()
    taken = {*printer.globals.values(), *printer.taken, "found", "values", "status"}
    names = list(safe_names(package.parameters, printer.is_reserved, taken).values())
    declared, checks = [f"{name}: f64" for name in names], []
    for name, argument in zip(names, package.program.arguments, strict=True):
        test = " && ".join([f"{name}.is_finite()", *domain_tests(argument.domain, name)])
        checks.append(f"check({test}, {_quoted(f'{argument.name} must be {requirement(argument.domain)}')})?;")
    messages = {code: _quoted(text) for code, (_, text) in package.failures.items()}
    rows = [
        f"([{printer.numbers(case.arguments)}], {_quoted(REGIMES[case.status].title() * package.solves)}, "
        f"[{printer.numbers(case.expected)}]),"
        for case in package.cases
    ]
    fill = package.template(
        "rust.txt",
        kernel=kernel,
        style=_style(*names),
        described=[f"/// {line}" for line in prose(package.described(names))],
        declared=", ".join(declared),
        declared_but_last="".join(f"{one}, " for one in declared[:-1]),
        passed=", ".join(names),
        passed_but_last="".join(f"{name}, " for name in names[:-1]),
        last=names[-1] if names else "",
        checks=checks,
        checks_but_last=checks[:-1],
        last_check=checks[-1:],
        bad_parameter=messages.pop(BAD_PARAMETER),
        undetermined=messages.pop(UNDETERMINED),
        faults=[f"{code} => Error::InvalidLaw({text})," for code, text in messages.items()],
        count=str(len(names)),
        rows=rows,
        from_row=", ".join(f"row[{k}]" for k in range(len(names))),
    )
    how = f"rustc -O {package.name}_test.rs && ./{package.name}_test"
    return {
        f"{package.name}.rs": paragraphs([printer.doc(package.header), fill("entry"), *printer.helpers(parts), *parts]),
        f"{package.name}_test.rs": paragraphs([printer.doc(package.test_header(how)), fill("test")]),
    }
