"""Turns expressions that a target cannot hold inline into statements."""

from collections.abc import Callable
from dataclasses import replace

from wearout.codegen.syntax.flow import prune
from wearout.codegen.syntax.tree import (
    FLOAT,
    Assign,
    Block,
    Expr,
    For,
    If,
    Routine,
    Type,
    literal,
    numbered,
    variable,
)


def unnest(
    routine: Routine, lifted: Callable[[Expr], bool], guarded: Callable[[Expr], bool], *, into_sums: bool = True
) -> Routine:
    """Gives each `lifted` expression a statement of its own, and turns selects around `guarded` ones into `if`."""
    return prune(replace(routine, body=_Rewriter(routine, lifted, guarded, into_sums).block(routine.body)))


class _Rewriter:
    def __init__(
        self, routine: Routine, lifted: Callable[[Expr], bool], guarded: Callable[[Expr], bool], into_sums: bool
    ) -> None:
        self.taken = set(routine.variables())
        self.lifted = lifted
        self.guarded = guarded
        self.into_sums = into_sums

    def block(self, block: Block) -> Block:
        result: Block = []
        for statement in block:
            if isinstance(statement, For) and statement.independent and not self.into_sums:
                result.append(statement)
            elif isinstance(statement, Assign):
                self._assign(result, statement.targets, statement.value)
            else:
                rewritten = replace(statement)
                for key, part in vars(statement).items():
                    if isinstance(part, Expr | list):
                        setattr(
                            rewritten, key, self.block(part) if isinstance(part, list) else self._lift(result, part)
                        )
                result.append(rewritten)
        return result

    def _new(self, stem: str, kind: Type) -> Expr:
        name = next(name for name in numbered(stem) if name not in self.taken)
        self.taken.add(name)
        return variable(name, kind)

    def _branches(self, value: Expr) -> bool:
        lazy = value.args[1:] if value.kind in ("select", "and", "or") else ()
        return any(self.guarded(part) for side in lazy for part in side.walk())

    def _lift(self, out: Block, value: Expr) -> Expr:
        if not self.lifted(value) and not self._branches(value):
            return self._lift_within(out, value)
        stem = {"sum": "total", "call": f"{value.name}_value", "builtin": f"{value.name}_value"}.get(value.kind)
        held = self._new(stem or "chosen", value.type)
        self._assign(out, (held,), value)
        return held

    def _lift_within(self, out: Block, value: Expr) -> Expr:
        if value.kind == "sum":
            return value
        return replace(value, args=tuple(self._lift(out, argument) for argument in value.args))

    def _assign(self, out: Block, targets: tuple[Expr | None, ...], value: Expr) -> None:
        if self._branches(value):
            condition, *sides = value.args
            if value.kind != "select":
                sides = [sides[0], literal(False)] if value.kind == "and" else [literal(True), sides[0]]
            condition = self._lift(out, condition)
            then, otherwise = (self.block([Assign(targets, side)]) for side in sides)
            out.append(If(condition, then, otherwise))
        elif value.kind == "sum" and self.into_sums:
            total = targets[0]
            if total is None or total.name in value.variables():
                out.append(Assign(targets, self._lift(out, value)))
                return
            start, stop, step = (self._lift(out, bound) for bound in value.args[:3])
            out.append(Assign(targets, literal(0.0 if value.type == FLOAT else 0)))
            body = self.block([Assign(targets, Expr("+", value.type, (total, value.args[3])))])
            out.append(For(value.name, start, stop, step, body))
        else:
            out.append(Assign(targets, self._lift_within(out, value)))
