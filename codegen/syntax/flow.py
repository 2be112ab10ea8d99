"""Data flow: which variables are live, which statements are dead, and which values differ between lanes."""

from dataclasses import replace

from wearout.codegen.syntax.tree import (
    ARRAY,
    Assign,
    Block,
    Break,
    Comment,
    Expr,
    For,
    If,
    Return,
    Routine,
    Statement,
    Store,
    assigned,
    blank,
    expressions,
    variable,
)

Names = frozenset[str]


def prune(routine: Routine) -> Routine:
    """The routine without dead statements, with liveness noted, and with every variable set before it is read."""
    body, needed = _prune(routine.body, frozenset(), frozenset())
    unset = {name: kind for name, kind in assigned(body).items() if name in needed and name not in routine.parameters}
    if not unset or ARRAY in unset.values():
        return replace(routine, body=body)
    first: Block = [Assign((variable(name, kind),), blank(kind)) for name, kind in unset.items()]
    return prune(replace(routine, body=first + body))


def live_before(block: Block, after: Names, after_loop: Names = frozenset()) -> Names:
    return _prune(block, after, after_loop)[1]


def reads(block: Block) -> Names:
    return frozenset(part.name for part in expressions(block) if part.kind == "variable")


def _prune(block: Block, live: Names, after_loop: Names) -> tuple[Block, Names]:
    kept: Block = []
    for statement in reversed(block):
        pruned, before = _prune_statement(statement, live, after_loop)
        if pruned:
            kept.append(replace(pruned, live=live))
        live = before
    return kept[::-1] if any(not isinstance(statement, Comment) for statement in kept) else [], live


def _prune_statement(statement: Statement, live: Names, after_loop: Names) -> tuple[Statement | None, Names]:
    used = frozenset(name for expression in statement.expressions() for name in expression.variables())
    match statement:
        case Assign(targets=targets, value=value):
            wanted = tuple(target if target and target.name in live else None for target in targets)
            if not any(wanted) and not may_write(value):
                return None, live
            return Assign(wanted if any(wanted) else (), value), (live - set(assigned([statement]))) | used
        case If(condition=condition):
            then, then_live = _prune(statement.then, live, after_loop)
            otherwise, otherwise_live = _prune(statement.otherwise, live, after_loop)
            if not then and not otherwise:
                return _prune_statement(Assign((), condition), live, after_loop)
            if not then:
                condition, then, otherwise = Expr("not", condition.type, (condition,)), otherwise, []
            return If(condition, then, otherwise), then_live | otherwise_live | used
        case For(counter=counter):
            head = live
            while True:
                body, needed = _prune(statement.body, head, live)
                if needed - {counter} <= head:
                    return (replace(statement, body=body), head | used) if body else (None, live)
                head |= needed - {counter}
        case Break():
            return statement, live | after_loop | used
        case Return() | Store():
            return statement, live | used
    return statement, live


def may_write(value: Expr) -> bool:
    return any(part.kind == "call" and any(argument.type == ARRAY for argument in part.args) for part in value.walk())


def varying(routine: Routine, parameters: set[str]) -> set[str]:
    """The variables that may differ between lanes, when these parameters do."""
    found = set(parameters)

    def differs(value: Expr) -> bool:
        return bool(value.variables() & found)

    def visit(block: Block) -> None:
        for statement in block:
            match statement:
                case Assign(value=value) if differs(value) or value.type == ARRAY:
                    found.update(assigned([statement]))
                case If(condition=condition):
                    if differs(condition):
                        needed = statement.live | live_before(statement.otherwise, statement.live)
                        found.update(set(assigned([statement])) & needed)
                    visit(statement.then + statement.otherwise)
                case For(body=body):
                    exits = (leave for leave in body if isinstance(leave, Break) and not leave.every_lane)
                    if any(differs(leave.condition) for leave in exits):
                        found.update(set(assigned(body)) & statement.live)
                    visit(body)

    size = -1
    while size != len(found):
        size = len(found)
        visit(routine.body)
    return found
