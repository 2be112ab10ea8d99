"""Prints NumPy. A branch or loop that lanes take differently becomes a local function of the lanes within it."""

from collections.abc import Iterable

from wearout.codegen.printers.base import ATOM
from wearout.codegen.printers.numpy_expressions import NumpyExpressions
from wearout.codegen.printers.text import WIDTH, indented, prose
from wearout.codegen.syntax.flow import live_before, reads, varying
from wearout.codegen.syntax.rewriting import unnest
from wearout.codegen.syntax.tree import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    NOTHING,
    Assign,
    Block,
    Break,
    Comment,
    Constant,
    Expr,
    For,
    If,
    Return,
    Routine,
    Statement,
    Store,
    Type,
    Unit,
    assigned,
    expressions,
    statements,
)

_CHEAP_OPERATIONS = 12
"""Up to this many operations, working out both sides of an `if` costs less than parting the lanes."""


def docstring(text: str) -> list[str]:
    lines = prose(text)
    opening = 'r"""' if "\\" in text else '"""'
    if len(lines) == 1 and not lines[0].endswith('"'):
        return [f'{opening}{lines[0]}"""']
    return [opening + lines[0], *lines[1:], '"""'] if lines else []


class NumpyPrinter(NumpyExpressions):
    def __init__(self, unit: Unit, taken: Iterable[str] = ()) -> None:
        super().__init__(unit, taken)
        self.differing: set[str] = set()

    def definitions(self) -> list[list[str]]:
        constants = [line for constant in self.unit.constants.values() for line in self._constant(constant)]
        records = [self._record(record) for record in self.unit.records if not record.is_tuple]
        return [constants, *records, *map(self._function, self.unit.routines.values())]

    def _constant(self, constant: Constant) -> list[str]:
        if isinstance(constant.value, tuple):
            value = f"np.array([{self.numbers(constant.value)}])"
        else:
            value = self.number(constant.value, constant.type)
        return [f"{self.globals[constant.name]} = {value}", *docstring(constant.doc)]

    def _annotation(self, kind: Type) -> str:
        if kind.is_tuple:
            return f"tuple[{', '.join(self._annotation(member) for _, member in kind.fields)}]"
        return "None" if kind == NOTHING else "Any" if kind in (FLOAT, INT, BOOL, ARRAY) else self.globals[kind.name]

    def _record(self, record: Type) -> list[str]:
        members = self.members(record)
        fields = [f"{members[name]}: {self._annotation(kind)}" for name, kind in record.fields]
        doc = [*docstring(record.doc), ""] if record.doc else []
        return [f"class {self.globals[record.name]}(NamedTuple):", *indented(doc + fields)]

    def _function(self, routine: Routine) -> list[str]:
        if not routine.per_asset:
            routine = unnest(
                routine, lambda _: False, lambda part: part.kind in ("call", "index", "sum"), into_sums=False
            )
        self.enter(routine)
        self.differing = set() if routine.per_asset else varying(routine, set(routine.parameters))
        parameters = ", ".join(self.locals[name] for name in routine.parameters)
        body = docstring(routine.doc) + self._block(routine.body)
        return [f"def {self.globals[routine.name]}({parameters}):", *indented(body or ["pass"])]

    def _names(self, names: Iterable[str]) -> list[str]:
        chosen = set(names)
        return [local for name, local in self.locals.items() if name in chosen]

    def _block(self, block: Block) -> list[str]:
        return [line for statement in block for line in self._statement(statement)]

    def _statement(self, statement: Statement) -> list[str]:
        match statement:
            case Comment(text=text):
                return [f"# {line}".rstrip() for line in prose(text)]
            case Assign(targets=targets, value=value):
                return [_assignment([self.code(target) if target else "_" for target in targets], self.value(value))]
            case Store(element=element, value=value):
                return [self._store(element, value)]
            case If() if self.axes:
                return self._both_sides(statement, set(live_before([statement], statement.live)))
            case If(condition=condition) if condition.variables() & self.differing:
                if _is_cheap(statement):
                    naming, *work = self._both_sides(statement, set(live_before([statement], statement.live)))
                    guard = f"if any_lane({naming.partition(' = ')[0]}):"
                    return [naming, *work] if statement.otherwise or len(work) < 2 else [naming, guard, *indented(work)]
                return self._parted(statement)
            case If():
                return self._plain_if(statement)
            case For():
                return self._loop(statement)
            case Break(condition=condition):
                test = (
                    f"every_lane({self.code(condition)})"
                    if condition.variables() & self.differing
                    else self.code(condition)
                )
                return [f"if {_bracketed(test)}:", "    break"]
        assert isinstance(statement, Return)
        return [f"return {_bracketed(self.value(statement.value))}"]

    def _store(self, element: Expr, value: Expr) -> str:
        array, index = map(self.code, element.args)
        if not self.mask:
            return _assignment([f"{array}[{index}]"], self.code(value))
        if self.routine.per_asset:
            return f"put({array}, {index}, {self.code(value)}, {self.mask})"
        return f"{array}[{index}] = where({self.mask}, {self.code(value)}, {array}[{index}])"

    def _plain_if(self, statement: If) -> list[str]:
        lines = [f"if {_bracketed(self.code(statement.condition))}:", *indented(self._block(statement.then))]
        match statement.otherwise:
            case [If(condition=condition) as inner] if not condition.variables() & self.differing:
                first, *rest = self._plain_if(inner)
                return [*lines, f"el{first}", *rest]
        return [*lines, "else:", *indented(self._block(statement.otherwise))] if statement.otherwise else lines

    def _both_sides(self, statement: If, defined: set[str]) -> list[str]:
        """Works out both sides in every lane. `defined` holds the variables with a value that must be kept."""
        outer, condition = self.mask, self.code(statement.condition, ATOM if self.mask else 0)
        masks = [self.fresh("taken")]
        lines = [_assignment(masks, f"{outer} & {condition}" if outer else condition)]
        if statement.otherwise:
            masks.append(self.fresh("not_taken"))
            lines.append(f"{masks[1]} = {f'{outer} & ' if outer else ''}np.logical_not({masks[0]})")
        for self.mask, side in zip(masks, statement.blocks(), strict=False):
            for inner in side:
                if isinstance(inner, If):
                    lines += self._both_sides(inner, defined)
                elif isinstance(inner, Assign) and inner.targets:
                    lines += self._masked_assignment(inner, defined)
                else:
                    lines += self._statement(inner)
        self.mask = outer
        return lines

    def _masked_assignment(self, statement: Assign, defined: set[str]) -> list[str]:
        names = [self.code(target) if target else "_" for target in statement.targets]
        kept = [target is not None and target.name in defined for target in statement.targets]
        defined.update(assigned([statement]))
        if not any(kept):
            return self._statement(statement)
        value = self.value(statement.value)
        old = [name if keep else "np.nan" for name, keep in zip(names, kept, strict=True)]
        if all(kept):
            return [_assignment(names, f"where({self.mask}, {value}, {_packed(old)})")]
        held = [self.fresh(f"new_{name}") if keep else name for name, keep in zip(names, kept, strict=True)]
        merges = [
            f"{name} = where({self.mask}, {new}, {name})" for name, new in zip(names, held, strict=True) if new != name
        ]
        return [_assignment(held, value), *merges]

    def _parted(self, statement: If) -> list[str]:
        results = frozenset(assigned([statement])) & statement.live
        outputs, lines, sides = self._names(results), [], []
        for case, side in zip(("if_so", "if_not"), statement.blocks(), strict=True):
            if len(side) == 1 and (called := self._plain_call(side[0], outputs)):
                sides.append(_tupled(called))
            elif side:
                name, inputs = self.fresh("_".join([*outputs[:1], case])), self._names(live_before(side, results))
                body, result = self._block(side), ", ".join(outputs)
                if body[-1].startswith(f"{result} = "):
                    body[-1] = body[-1].replace(f"{result} =", "return", 1)
                elif outputs:
                    body.append(f"return {_bracketed(result)}")
                lines += ["", f"def {name}({', '.join(inputs)}):", *indented(body)]
                sides.append(_tupled([name, *inputs]))
        if not statement.otherwise and outputs:
            sides.append(_packed(outputs))
        call = f"{'branch' if statement.otherwise else 'when'}({self.code(statement.condition)}, {', '.join(sides)})"
        return [*lines, *[""] * bool(lines), _assignment(outputs, call)]

    def _plain_call(self, statement: Statement, outputs: list[str]) -> list[str]:
        """The routine and its arguments, where the statement only hands it variables and keeps its result."""
        match statement:
            case Assign(targets=[Expr() as target], value=Expr(kind="call") as call) if [self.code(target)] == outputs:
                is_plain = all(one.kind == "variable" and one.type != ARRAY for one in call.args)
                if is_plain and not self.unit.routines[call.name].per_asset:
                    return [self.globals[call.name], *map(self.code, call.args)]
        return []

    def _loop(self, loop: For) -> list[str]:
        counter = self.locals[loop.counter]
        if loop.independent and self.has_axis(loop.counter, expressions(loop.body), assigned(loop.body)):
            values = f"{counter} = {self.counter(loop.expressions())}"
            self.axes += 1
            body = self._block(loop.body)
            self.axes -= 1
            return [values, f"if {counter}.size:", *indented(body)] if self.routine.per_asset else [values, *body]
        head = f"for {counter if loop.counter in reads(loop.body) else '_'} in {self.range(*loop.expressions())}:"
        results = frozenset(assigned(loop.body)) & loop.live
        exits = [one for one in loop.body if isinstance(one, Break) and one.condition.variables() & self.differing]
        if not (_is_open_ended(loop) and results <= self.differing):
            exits = [leave for leave in exits if not leave.every_lane]
        if not exits:
            return [head, *indented(self._block(loop.body))]
        inputs, outputs = live_before([loop], results), self._names(results)
        name, done, body = self.fresh("iterate"), self.fresh("leaving"), []
        for statement in loop.body:
            if not (isinstance(statement, Break) and any(statement is leave for leave in exits)):
                body += self._statement(statement)
                continue
            carried = self._names(statement.live & (inputs | set(assigned(loop.body))))
            body += [_assignment([done], self.code(statement.condition)), f"if every_lane({done}):", "    break"]
            dropped = f"if_most({done})" if statement.every_lane else done
            body.append(_assignment(carried, f"loop.leave({dropped}, {_packed(outputs)}, {_packed(carried)})"))
        function = ["loop = Loop()", head, *indented(body), f"return loop.results({_packed(outputs)})"]
        call = f"{name}({', '.join(self._names(inputs))})"
        return ["", f"def {call}:", *indented(function), "", _assignment(outputs, call)]


def _is_cheap(statement: If) -> bool:
    inner = statement.then + statement.otherwise
    operations = [part for part in expressions(inner) if part.args and part.kind != "field"]
    return (
        all(isinstance(part, Assign | If | Comment) for part in statements(inner))
        and all(part.kind not in ("call", "index", "sum", "make") and part.type != ARRAY for part in operations)
        and sum(4 if part.kind == "builtin" else 1 for part in operations) <= _CHEAP_OPERATIONS
    )


def _is_open_ended(loop: For) -> bool:
    """Whether it is like a series, in which the slowest lane of thousands may need many times the usual steps."""
    has_arrays = any(part.type == ARRAY for part in expressions(loop.body))
    return loop.stop.kind == "literal" and loop.stop.value >= 1000 and not has_arrays


def _tupled(names: list[str]) -> str:
    return f"({', '.join(names)}{',' * (len(names) == 1)})"


def _packed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"({', '.join(names)})"


def _bracketed(code: str, others: int = 0) -> str:
    """Python can break a long line only inside brackets."""
    return (
        f"({code})"
        if len(code) + others > WIDTH - 24 and " " in code.partition("(")[0] + code.rpartition(")")[2]
        else code
    )


def _assignment(targets: list[str], value: str) -> str:
    left = ", ".join(targets)
    return f"{_bracketed(left, len(value))} = {_bracketed(value, len(left))}" if targets else value
