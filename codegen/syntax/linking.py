"""From a model's source to one checked unit, holding only what its entry point reaches."""

import ast
import inspect
from collections.abc import Iterator
from functools import lru_cache

from wearout.codegen.syntax.expressions import ExpressionReader, fold
from wearout.codegen.syntax.flow import prune, varying
from wearout.codegen.syntax.modules import Definition, Module, resolve
from wearout.codegen.syntax.statements import BodyReader
from wearout.codegen.syntax.tree import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    NOTHING,
    Constant,
    Expr,
    For,
    LanguageError,
    Routine,
    Store,
    Type,
    Unit,
    assigned,
    expressions,
    statements,
    tuple_of,
)
from wearout.codegen.syntax.trimming import without_unread_fields

_PRIMITIVES = {kind.name: kind for kind in (FLOAT, INT, BOOL, ARRAY)}


@lru_cache(maxsize=8)
def link(source: str) -> Unit:
    """Parses, types and checks a model's module with all that it imports. Nothing is executed."""
    linker = _Linker(Module("the model", source))
    entry = linker.lookup(linker.model, "kernel")
    if not isinstance(entry, Routine):
        raise LanguageError("the model has no routine named `kernel`")
    routines = reachable(linker.routines, entry.name)
    while trimmed := without_unread_fields(routines, entry.result):
        routines = reachable(trimmed, entry.name)
    _note_writes(routines)
    for routine in routines.values():
        _check_lanes(routine)
    parts = [part for routine in routines.values() for part in expressions(routine.body)]
    types = [kind for routine in routines.values() for kind in (*routine.parameters.values(), routine.result)]
    records = dict.fromkeys(record for kind in types + [part.type for part in parts] for record in _records(kind))
    used = {part.name for part in parts if part.kind == "constant"}
    constants = {name: constant for name, constant in linker.constants.items() if name in used}
    return Unit(list(records), constants, routines, routines[entry.name])


def reachable(routines: dict[str, Routine], entry: str) -> dict[str, Routine]:
    """The routines that `entry` may call, each after those that it calls, and `entry` itself."""
    seen: set[str] = set()

    def visit(name: str) -> Iterator[str]:
        if name in routines and name not in seen:
            seen.add(name)
            for call in calls(routines[name]):
                yield from visit(call.name)
            yield name

    return {name: routines[name] for name in visit(entry)}


def calls(routine: Routine) -> list[Expr]:
    return [part for part in expressions(routine.body) if part.kind == "call"]


def _records(kind: Type) -> Iterator[Type]:
    for _, member in kind.fields:
        yield from _records(member)
    if kind.fields:
        yield kind


class _Linker:
    def __init__(self, model: Module) -> None:
        self.model = model
        self.constants: dict[str, Constant] = {}
        self.routines: dict[str, Routine] = {}
        self._found: dict[Definition, Routine | Constant | Type] = {}
        self._taken = set(model.definitions)

    def lookup(self, module: Module, name: str) -> Routine | Constant | Type | str:
        definition = resolve(module, name, self.model)
        if isinstance(definition, str):
            return definition
        if definition not in self._found:
            match definition.node:
                case ast.FunctionDef() as node:
                    self._read_routine(definition, node)
                case ast.ClassDef() as node:
                    self._found[definition] = self._read_record(definition, node)
                case ast.Assign(value=value) | ast.AnnAssign(value=ast.expr() as value):
                    constant = self._read_constant(definition, value)
                    self._found[definition] = self.constants[constant.name] = constant
                case node:
                    raise module.error(node, "a constant needs a value")
        return self._found[definition]

    def _unique_name(self, definition: Definition) -> str:
        """The model's own names stay as they are, since callers may override them."""
        if definition.module is self.model:
            return definition.name
        name = definition.name.lstrip("_")
        while name in self._taken:
            stem = definition.module.name.rpartition(".")[2]
            name = f"{stem.upper() if name.isupper() else stem.title() if name[0].isupper() else stem}_{name}"
        self._taken.add(name)
        return name

    def _type(self, module: Module, node: ast.expr | None, owner: ast.stmt) -> Type:
        match node:
            case ast.Constant(value=None):
                return NOTHING
            case ast.Name(id=name):
                found = self.lookup(module, name)
                if isinstance(found, Type) or (isinstance(found, str) and found in _PRIMITIVES):
                    return found if isinstance(found, Type) else _PRIMITIVES[found]
            case ast.Subscript(value=ast.Name(id="tuple"), slice=ast.Tuple(elts=members)):
                return tuple_of([self._type(module, member, owner) for member in members])
        raise module.error(node or owner, "a type is missing, or is outside the kernel language")

    def _read_record(self, definition: Definition, node: ast.ClassDef) -> Type:
        fields = tuple(
            (ast.unparse(line.target), self._type(definition.module, line.annotation, line))
            for line in node.body
            if isinstance(line, ast.AnnAssign)
        )
        if not fields or any(kind in (ARRAY, NOTHING) for _, kind in fields):
            raise definition.module.error(node, "a record has one field or more, and no arrays")
        return Type(self._unique_name(definition), fields, doc=ast.get_docstring(node) or "")

    def _read_constant(self, definition: Definition, node: ast.expr) -> Constant:
        reader = ExpressionReader(self, definition.module)

        def number(member: ast.expr) -> float:
            value = fold(reader.read(member), self.constants)
            if value is None:
                raise definition.module.error(member, "a constant must be a number")
            return value

        name, doc = self._unique_name(definition), inspect.cleandoc(definition.module.docs[definition.name])
        if isinstance(node, ast.Tuple):
            return Constant(name, ARRAY, tuple(float(number(member)) for member in node.elts), doc)
        return Constant(name, reader.read(node).type, number(node), doc)

    def _read_routine(self, definition: Definition, node: ast.FunctionDef) -> None:
        module, signature = definition.module, node.args
        if signature.defaults or signature.kwonlyargs or signature.vararg or signature.kwarg or signature.posonlyargs:
            raise module.error(node, "parameters are plain and have no defaults")
        routine = Routine(
            self._unique_name(definition),
            {argument.arg: self._type(module, argument.annotation, node) for argument in signature.args},
            self._type(module, node.returns, node),
            ast.get_docstring(node) or "",
            definition.marked("per_asset"),
            definition.marked("rarely"),
        )
        if routine.result == ARRAY:
            raise module.error(node, "arrays are never returned")
        # Known before its body is read, so that a nested integral may call back into it.
        self._found[definition] = self.routines[routine.name] = routine
        routine.body = BodyReader(self, module, node, routine).body()
        routine.body = prune(routine).body


def _note_writes(routines: dict[str, Routine]) -> None:
    changed = True
    while changed:
        changed = False
        for routine in routines.values():
            written = {store.element.args[0].name for store in statements(routine.body) if isinstance(store, Store)}
            for call in calls(routine):
                callee = routines[call.name]
                for parameter, argument in zip(callee.parameters, call.args, strict=True):
                    if parameter in callee.writes:
                        written.add(argument.name)
                        if argument.kind != "variable" or call.args.count(argument) > 1:
                            raise LanguageError(f"{routine.name}: {callee.name} writes to a table or a shared array")
            changed |= not written & set(routine.parameters) <= routine.writes
            routine.writes |= written & set(routine.parameters)


def _check_lanes(routine: Routine) -> None:
    """Whole-number parameters are taken on trust to be the same in every lane."""
    loops = [loop for loop in statements(routine.body) if isinstance(loop, For)]
    for loop in loops:
        if loop.independent and loop.live & set(assigned(loop.body)):
            raise LanguageError(f"{routine.name}: a variable set in an `each` loop is read after it")
    if routine.per_asset:
        return
    differing = varying(routine, {name for name, kind in routine.parameters.items() if kind == FLOAT})
    bounds = [bound for loop in loops for bound in loop.expressions()]
    bounds += [bound for part in expressions(routine.body) if part.kind == "sum" for bound in part.args[:3]]
    for name in sorted({name for bound in bounds for name in bound.variables()} & differing):
        raise LanguageError(f"{routine.name}: a loop's bound reads `{name}`, which may differ between lanes")
