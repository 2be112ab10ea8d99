"""The JavaScript target: one ES module, with no packages."""

import json

from wearout.codegen.printers.braces import BracePrinter
from wearout.codegen.printers.package import REGIMES, Package, domain_tests, requirement
from wearout.codegen.printers.text import paragraphs, prose
from wearout.codegen.syntax.tree import Assign, Constant, Expr, For, Routine, Type

_FROM_MATH = "exp expm1 log log1p sqrt sin cos tan atan sinh cosh tanh floor abs".split()  # noqa: SIM905
_KEYWORDS = frozenset(
    """arguments await break case catch class const continue debugger default delete do else enum eval export extends
    false finally for function if implements import in instanceof interface let new null package private protected
    public return static super switch this throw true try typeof undefined var void while with yield Array Error
    Float64Array Infinity Math NaN Number Object RangeError TypeError""".split()  # noqa: SIM905
)


class JavaScriptPrinter(BracePrinter):
    WORDS = {"true": "true", "false": "false", "inf": "Infinity", "nan": "NaN", "and": "&&", "or": "||", "not": "!"}
    WORDS |= {"==": "===", "!=": "!=="}
    FUNCTIONS = {name: f"Math.{name}({{0}})" for name in _FROM_MATH} | {
        "pow": "pow({0}, {1})",
        "copysign": "copysign({0}, {1})",
        "isnan": "Number.isNaN({0})",
        "isinf": "isInfinite({0})",
        "isfinite": "Number.isFinite({0})",
        "min": "Math.min({0}, {1})",
        "max": "Math.max({0}, {1})",
        "float": "{tight[0]}",
        "int": "toInt({0})",
        "zeros": "new Float64Array(Math.max({0}, 1))",
        "//": "Math.floor({tight[0]} / {tight[1]})",
        "%": "modulo({0}, {1})",
    }
    HELPERS = {
        "pow": "// Math.pow makes 1 to an infinite power NaN.\nconst pow = (x, y) => (x === 1 ? 1 : Math.pow(x, y));",
        "copysign": "const copysign = (x, sign) => (sign < 0 || Object.is(sign, -0) ? -Math.abs(x) : Math.abs(x));",
        "isInfinite": "const isInfinite = (x) => Math.abs(x) === Infinity;",
        "toInt": "const toInt = (x) => Math.trunc(Math.max(-9e18, Math.min(x, 9e18))) || 0;",
        "modulo": "const modulo = (a, b) => a - b * Math.floor(a / b);",
    }
    RESERVED = _KEYWORDS | set(HELPERS)

    def is_reserved_member(self, name: str) -> bool:
        return False

    def record(self, record: Type) -> list[str]:
        return []

    def constant(self, constant: Constant) -> list[str]:
        value = constant.value
        code = (
            f"Float64Array.of({self.numbers(value)})" if isinstance(value, tuple) else self.number(value, constant.type)
        )
        return [f"const {self.globals[constant.name]} = {code};"]

    def signature(self, routine: Routine) -> list[str]:
        return [
            f"function {self.globals[routine.name]}({', '.join(self.locals[name] for name in routine.parameters)}) {{"
        ]

    def declaration(self, target: Expr, changes: bool) -> str:
        return f"{'let' if changes else 'const'} {self.code(target)}"

    def unpack(self, statement: Assign, new: dict[str, bool]) -> list[str]:
        targets = statement.targets
        line = (
            f"[{', '.join(self.code(target) if target else '' for target in targets)}] = {self.code(statement.value)};"
        )
        if all(target.name in new for target in targets if target):
            return [f"{'let' if any(new.values()) else 'const'} {line}"]
        return [*(self.forward(target, True) for target in targets if target and target.name in new), line]

    def loop_head(self, loop: For) -> list[str]:
        return [self.counting(loop, "let")]

    def make(self, value: Expr) -> str:
        return f"[{self.listed(value.args)}]" if value.type.is_tuple else f"{{ {self.fields(value)} }}"


def javascript_files(package: Package) -> dict[str, str]:
    taken = (package.entry, "evaluateSeries", "PARAMETERS", "FAILURES", "REGIMES", "checked", "argumentsFrom", "raise")
    printer = JavaScriptPrinter(package.unit, taken)
    parts = printer.definitions()
    rules = [
        f'[{json.dumps(one.name)}, "{requirement(one.domain)}", '
        f"(x) => {' && '.join(domain_tests(one.domain, 'x')).replace('==', '===') or 'true'}],"
        for one in package.program.arguments
    ]
    rows = [
        f"[{json.dumps(dict(zip(package.parameters, case.arguments, strict=True)))}, "
        f'"{REGIMES[case.status] * package.solves}", {printer.numbers(case.expected)}],'
        for case in package.cases
    ]
    fill = package.template(
        "javascript.txt",
        kernel=printer.globals["kernel"],
        described=[f"* {line}" for line in prose(package.described(package.parameters))],
        rules=rules,
        failures=[f"{json.dumps(text)}," for _, text in package.failures.values()],
        rows=rows,
    )
    return {
        f"{package.name}.mjs": paragraphs(
            [printer.doc(package.header), fill("entry"), *printer.helpers(parts), *parts]
        ),
        f"{package.name}_test.mjs": paragraphs(
            [printer.doc(package.test_header(f"node {package.name}_test.mjs")), fill("test")]
        ),
    }
