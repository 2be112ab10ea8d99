"""Statements for languages with braces and block scope. A target supplies its spellings."""

import re
from abc import abstractmethod
from collections.abc import Iterable
from typing import ClassVar

from wearout.codegen.printers.base import ADD, ATOM, OR, SELECT, Printed, Printer
from wearout.codegen.printers.text import indented, prose
from wearout.codegen.syntax.rewriting import unnest
from wearout.codegen.syntax.tree import (
    INT,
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
    assigned,
    variable,
)


class BracePrinter(Printer):
    FUNCTIONS: ClassVar[dict[str, str]]
    """Built-ins as templates over their arguments. "int min" and the like are the forms for whole numbers."""
    HELPERS: ClassVar[dict[str, str]]
    """Functions of the target's own, printed where the code calls them."""
    CONDITION: ClassVar[str] = "({})"
    LARGEST_STACK_ARRAY = 512

    @abstractmethod
    def record(self, record: Type) -> list[str]: ...

    @abstractmethod
    def constant(self, constant: Constant) -> list[str]: ...

    @abstractmethod
    def signature(self, routine: Routine) -> list[str]:
        """The lines up to the body."""

    @abstractmethod
    def declaration(self, target: Expr, changes: bool) -> str:
        """What stands before `=` or `;` to declare a variable."""

    @abstractmethod
    def loop_head(self, loop: For) -> list[str]: ...

    @abstractmethod
    def unpack(self, statement: Assign, new: dict[str, bool]) -> list[str]:
        """Assigns a tuple's members. `new` says of the variables to declare whether they change later."""

    def definitions(self, routines: Iterable[Routine] | None = None) -> list[list[str]]:
        """Records, constants and routines, in an order that needs no forward references but for recursion."""
        parts = [self.record(record) for record in self.unit.records]
        constants = sorted(self.unit.constants.values(), key=lambda constant: constant.type.name)
        parts.append([line for one in constants if not one.doc for line in self.constant(one)])
        parts += [self.doc(one.doc) + self.constant(one) for one in constants if one.doc]
        return parts + [self.function(routine) for routine in routines or self.unit.routines.values()]

    def helpers(self, parts: list[list[str]]) -> list[list[str]]:
        """The helpers that these parts call. A helper may call those listed before it."""
        text = "\n".join(line for part in parts for line in part if not line.lstrip().startswith(("/", "*")))
        needed: list[list[str]] = []
        for name, code in reversed(self.HELPERS.items()):
            if re.search(rf"(?<!\w)(?<!\w\.){name}\(", text):
                needed.insert(0, code.splitlines())
                text += code
        return needed

    def function(self, routine: Routine) -> list[str]:
        routine = self.prepared(routine)
        self.enter(routine)
        body = self.opening() + self.block(routine.body, self.given(routine))
        return [*self.doc(routine.doc), *self.signature(routine), *indented(body), "}"]

    def prepared(self, routine: Routine) -> Routine:
        """Calls that write to arrays get statements of their own, so that the order of evaluation is Python's."""

        def needs_statement(part: Expr) -> bool:
            return part.kind == "sum" or (part.kind == "call" and bool(self.unit.routines[part.name].writes))

        return unnest(routine, needs_statement, needs_statement)

    def given(self, routine: Routine) -> set[str]:
        """The variables that need no declaration."""
        return set(routine.parameters)

    def fields(self, record: Expr) -> str:
        """`name: value` for each member, or the name alone where a variable of that name is the value."""
        pairs = zip(self.members(record.type).values(), map(self.code, record.args), strict=True)
        return ", ".join(name if name == value else f"{name}: {value}" for name, value in pairs)

    def opening(self) -> list[str]:
        return []

    def doc(self, text: str) -> list[str]:
        lines = prose(text)
        if len(lines) < 2:
            return [f"/** {line} */" for line in lines]
        return ["/**", *(f" * {line}".rstrip() for line in lines), " */"]

    def block(self, block: Block, outer: set[str]) -> list[str]:
        """Each variable is declared as late and as deep as it can be."""
        declared, lines = set(outer), []
        for position, statement in enumerate(block):
            fresh = {
                name: kind
                for name, kind in assigned([statement]).items()
                if name not in declared and (isinstance(statement, Assign) or name in statement.live)
            }
            new = {name: _most_assignments(block[position:], name) > 1 for name in fresh}
            declared |= set(fresh)
            if isinstance(statement, Assign):
                lines += self.assignment(statement, new)
            else:
                lines += [self.forward(variable(name, kind), new[name]) for name, kind in fresh.items()]
                lines += self.statement(statement, declared)
        return lines

    def forward(self, target: Expr, changes: bool) -> str:
        """Declares a variable that the branches of an `if` will set."""
        return f"{self.declaration(target, True)};"

    def assignment(self, statement: Assign, new: dict[str, bool]) -> list[str]:
        if len(statement.targets) > 1:
            return self.unpack(statement, new)
        target = statement.targets[0] if statement.targets else None
        if target is None:
            return [f"{self.code(statement.value)};"]
        if target.name in new:
            return [f"{self.declaration(target, new[target.name])} = {self.code(statement.value)};"]
        return [self.update(target, statement.value)]

    def update(self, target: Expr, value: Expr) -> str:
        if value.kind in ("+", "-", "*", "/") and value.args[0] == target:
            return f"{self.code(target)} {value.kind}= {self.code(value.args[1])};"
        return f"{self.code(target)} = {self.code(value)};"

    def statement(self, statement: Statement, declared: set[str]) -> list[str]:
        match statement:
            case Comment(text=text):
                return [f"// {line}".rstrip() for line in prose(text)]
            case Store(element=element, value=value):
                return [self.update(element, value)]
            case If():
                return self.conditional(statement, declared)
            case For(body=body):
                return [*self.loop_head(statement), *indented(self.block(body, declared)), "}"]
            case Break(condition=condition):
                return [f"if {self.CONDITION.format(self.code(condition))} {{", *indented(self.leave()), "}"]
        assert isinstance(statement, Return)
        return self.give(statement.value)

    def conditional(self, statement: If, declared: set[str]) -> list[str]:
        head = f"if {self.CONDITION.format(self.code(statement.condition))} {{"
        lines = [head, *indented(self.block(statement.then, declared))]
        if len(statement.otherwise) == 1 and isinstance(statement.otherwise[0], If):
            first, *rest = self.conditional(statement.otherwise[0], declared)
            return [*lines, f"}} else {first}", *rest]
        if statement.otherwise:
            lines += ["} else {", *indented(self.block(statement.otherwise, declared))]
        return [*lines, "}"]

    def leave(self) -> list[str]:
        return ["break;"]

    def give(self, value: Expr) -> list[str]:
        return [f"return {self.code(value)};"]

    def counting(self, loop: For, declaration: str) -> str:
        """The head of a loop in C's manner."""
        counter, step = self.locals[loop.counter], loop.step.value if loop.step.kind == "literal" else 0
        advance = {1: f"{counter}++", -1: f"{counter}--"}.get(int(step), f"{counter} += {self.code(loop.step)}")
        test = f"{counter} {'>' if step < 0 else '<'} {self.code(loop.stop, ADD)}"
        return f"for ({declaration} {counter} = {self.code(loop.start)}; {test}; {advance}) {{"

    def template(self, name: str, arguments: tuple[Expr, ...]) -> Printed:
        """`{0}` is an argument as it is, and `{tight[0]}` one in brackets unless it needs none."""
        whole = arguments[0].type == INT and f"int {name}" in self.FUNCTIONS
        pattern = self.FUNCTIONS[f"int {name}" if whole else name]
        tight = [self.code(argument, ATOM) for argument in arguments] if "tight" in pattern else []
        loose = [self.code(argument) for argument in arguments] if "{0}" in pattern or "{1}" in pattern else []
        return pattern.format(*loose, tight=tight), ATOM if pattern.endswith(")") else ATOM - 1

    def builtin(self, value: Expr) -> Printed:
        return self.template(value.name, value.args)

    def binary(self, value: Expr) -> Printed:
        return self.template(value.kind, value.args) if value.kind in ("//", "%") else super().binary(value)

    def select(self, value: Expr) -> Printed:
        condition, yes, no = value.args
        return f"{self.code(condition, OR)} ? {self.code(yes, OR)} : {self.code(no)}", SELECT


def _most_assignments(block: Block, name: str) -> int:
    """How often one path through the block may set a variable. Twice stands for any more."""
    count = 0
    for statement in block:
        inner = max((_most_assignments(side, name) for side in statement.blocks()), default=0)
        count += (
            name in assigned([statement]) if isinstance(statement, Assign) else inner * (1 + isinstance(statement, For))
        )
    return count
