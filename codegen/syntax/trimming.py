"""Drops the fields that nothing reads from records, and with them the work of computing those fields."""

from dataclasses import replace

from wearout.codegen.syntax.flow import may_write, prune
from wearout.codegen.syntax.tree import Assign, Block, Expr, Routine, Type, expressions

Fields = set[tuple[str, str]]
"""Pairs of a record's name and a field's."""


def without_unread_fields(routines: dict[str, Routine], result: Type) -> dict[str, Routine] | None:
    """The routines with smaller records, or None where every field is needed. The kernel's `result` stays whole."""
    made: Fields = set()
    needed = {(result.name, name) for name, _ in result.fields}
    for part in (part for routine in routines.values() for part in expressions(routine.body)):
        if part.kind == "field":
            needed.add((part.args[0].type.name, part.name))
        elif part.kind == "make" and not part.type.is_tuple:
            members = {(part.type.name, name): one for (name, _), one in zip(part.type.fields, part.args, strict=True)}
            made.update(members)
            needed.update(field for field, member in members.items() if may_write(member))
    for record in {record for record, _ in made} - {record for record, _ in needed}:
        # C has no empty structs.
        needed.add(min(field for field in made if field[0] == record))
    unread = made - needed
    return {name: _routine(routine, unread) for name, routine in routines.items()} if unread else None


def _type(kind: Type, unread: Fields) -> Type:
    kept = tuple((name, _type(member, unread)) for name, member in kind.fields if (kind.name, name) not in unread)
    return replace(kind, fields=kept) if kind.fields else kind


def _expression(value: Expr, unread: Fields) -> Expr:
    arguments = value.args
    if value.kind == "make":
        pairs = zip(value.type.fields, arguments, strict=True)
        arguments = tuple(member for (name, _), member in pairs if (value.type.name, name) not in unread)
    arguments = tuple(_expression(argument, unread) for argument in arguments)
    return Expr(value.kind, _type(value.type, unread), arguments, value.name, value.value)


def _block(block: Block, unread: Fields) -> Block:
    trimmed = [replace(statement) for statement in block]
    for statement in trimmed:
        for key, part in vars(statement).items():
            if isinstance(part, Expr | list):
                setattr(statement, key, _block(part, unread) if isinstance(part, list) else _expression(part, unread))
        if isinstance(statement, Assign):
            statement.targets = tuple(target and _expression(target, unread) for target in statement.targets)
    return trimmed


def _routine(routine: Routine, unread: Fields) -> Routine:
    parameters = {name: _type(kind, unread) for name, kind in routine.parameters.items()}
    result, body = _type(routine.result, unread), _block(routine.body, unread)
    return prune(replace(routine, parameters=parameters, result=result, body=body))
