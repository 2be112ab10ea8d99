"""Reads the body of a routine."""

import ast

from wearout.codegen.syntax.expressions import ExpressionReader, Scope, fold
from wearout.codegen.syntax.modules import Module, docstring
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
    Expr,
    For,
    If,
    Return,
    Routine,
    Store,
    assigned,
    numbered,
    statements,
    variable,
)


class BodyReader(ExpressionReader):
    def __init__(self, scope: Scope, module: Module, node: ast.FunctionDef, routine: Routine) -> None:
        super().__init__(scope, module)
        self.node = node
        self.routine = routine
        self.variables = dict(routine.parameters)
        self.taken = {name.id for name in ast.walk(node) if isinstance(name, ast.Name)} | set(routine.parameters)
        self.counters: list[str] = []
        self.line = node.lineno

    def body(self) -> Block:
        body = self._block(self.node.body)
        if self.routine.result != NOTHING and not (body and isinstance(body[-1], Return)):
            raise self.module.error(self.node, "the last statement must be `return`")
        return body

    def _block(self, nodes: list[ast.stmt], in_loop: bool = False) -> Block:
        block: Block = []
        for node in nodes:
            lines = range(self.line + 1, node.lineno)
            block += [Comment(self.module.comments[line]) for line in lines if line in self.module.comments]
            self.line = max(self.line, node.lineno)
            block += self._statement(node, in_loop)
        return block

    def _statement(self, node: ast.stmt, in_loop: bool) -> Block:
        match node:
            case ast.Pass() | ast.Expr(value=ast.Constant()) if isinstance(node, ast.Pass) or docstring(node):
                return []
            case ast.Expr(value=ast.Call() as call):
                return [Assign((), self.read(call))]
            case ast.Assign(targets=[target], value=value) | ast.AnnAssign(target=target, value=ast.expr() as value):
                return self._assign(target, self.read(value))
            case ast.AugAssign(target=target, op=op, value=value):
                return self._assign(target, self.read(ast.copy_location(ast.BinOp(target, op, value), node)))
            case ast.If(body=[*_, ast.Break()], orelse=[]) if in_loop:
                return self._break(node)
            case ast.If(test=test, body=then, orelse=otherwise):
                return [If(self.read(test, BOOL), self._block(then), self._block(otherwise))]
            case ast.For(target=ast.Name(id=counter), orelse=[]):
                return self._loop(node, counter)
            case ast.Return(value=ast.expr() as value) if node is self.node.body[-1]:
                return [Return(self.read(value, self.routine.result))]
            case ast.Return():
                raise self.module.error(node, "a routine has one `return`, as its last statement")
            case ast.Break():
                raise self.module.error(node, "`if condition: break` must stand directly in a loop")
        raise self.module.error(node, "this statement is outside the kernel language")

    def _hold(self, block: Block, stem: str, value: Expr) -> Expr:
        """Appends an assignment of `value` to a new variable, and gives that variable."""
        name = next(name for name in numbered(stem) if name not in self.taken)
        self.taken.add(name)
        block.append(Assign((variable(name, value.type),), value))
        return variable(name, value.type)

    def _assign(self, target: ast.expr, value: Expr) -> Block:
        match target:
            case ast.Subscript():
                element = self.read(target)
                if element.args[0].kind == "constant":
                    raise self.module.error(target, "tables cannot be changed")
                return [Store(element, self.convert(target, value, FLOAT))]
            case ast.Name(id=name):
                if value.type == ARRAY:
                    self._check_new_array(target, value)
                value = self.convert(target, value, self.variables.get(name, value.type))
                return [Assign((self._target(target, value),), value)]
            case ast.Tuple(elts=targets) if len(targets) == len(value.type.fields):
                return self._unpack(targets, value)
        raise self.module.error(target, f"cannot assign {value.type.name} to this")

    def _check_new_array(self, target: ast.Name, value: Expr) -> None:
        if value.kind != "builtin" or target.id in self.variables:
            raise self.module.error(target, "an array is made once, by zeros(...), and never rebound")
        if not self.routine.per_asset and fold(value.args[0], self.scope.constants) is None:
            raise self.module.error(target, "only a per_asset routine may choose an array's size at run time")

    def _target(self, node: ast.Name, value: Expr) -> Expr | None:
        if node.id == "_":
            return None
        if node.id in self.counters or value.type == NOTHING:
            raise self.module.error(node, "cannot assign to a loop's counter, or from a routine with no result")
        if self.variables.setdefault(node.id, value.type) != value.type:
            raise self.module.error(node, f"expected {self.variables[node.id].name}, found {value.type.name}")
        return variable(node.id, value.type)

    def _unpack(self, targets: list[ast.expr], value: Expr) -> Block:
        block: Block = []
        names = [target for target in targets if isinstance(target, ast.Name)]
        if value.kind == "call" and value.type.is_tuple and len(names) == len(targets):
            members = [variable(key, kind) for key, kind in value.type.fields]
            return [Assign(tuple(self._target(*pair) for pair in zip(names, members, strict=True)), value)]
        if value.kind == "make":
            members = list(value.args)
        else:
            whole = self._hold(block, "parts", value)
            members = [Expr("field", kind, (whole,), key) for key, kind in value.type.fields]
        changed: set[str] = set()
        for position, target in enumerate(targets):
            if members[position].variables() & changed:
                stem = target.id if isinstance(target, ast.Name) else "element"
                members[position] = self._hold(block, f"next_{stem}", members[position])
            changed.add(ast.unparse(target.value if isinstance(target, ast.Subscript) else target))
        for target, member in zip(targets, members, strict=True):
            block += self._assign(target, member)
        return block

    def _break(self, node: ast.If) -> Block:
        test, every_lane = node.test, self.built_in(node.test) == "every_lane"
        condition = self.read(test.args[0] if every_lane and isinstance(test, ast.Call) else test, BOOL)
        block: Block = []
        if node.body[:-1]:
            condition = self._hold(block, "leaving", condition)
            block.append(If(condition, self._block(node.body[:-1]), []))
        return [*block, Break(condition, every_lane)]

    def _loop(self, node: ast.For, counter: str) -> Block:
        if counter in self.variables and counter != "_":
            raise self.module.error(node, "a loop's counter needs a name that is not in use")
        bounds = self.bounds(node.iter)
        if counter == "_":
            counter = self._hold([], "turn", bounds[0]).name
        self.variables[counter] = INT
        self.counters.append(counter)
        body = self._block(node.body, in_loop=True)
        del self.variables[self.counters.pop()]
        independent = self.built_in(node.iter) == "each"
        if independent and any(isinstance(inner, For | Break) for inner in statements(body)):
            raise self.module.error(node, "an `each` loop holds no loops and no break")
        # Python fixes a range before the loop starts, and C does not.
        block: Block = []
        stop, step = (
            self._hold(block, stem, bound)
            if bound.holds("call", "index", "sum") or bound.variables() & set(assigned(body))
            else bound
            for stem, bound in zip(("stop", "step"), bounds[1:], strict=True)
        )
        return [*block, For(counter, bounds[0], stop, step, body, independent)]
