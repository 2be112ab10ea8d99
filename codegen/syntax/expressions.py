"""Reads expressions and gives them types."""

import ast
import math
import operator
from collections.abc import Callable
from typing import Protocol

from wearout.codegen.syntax.modules import Module
from wearout.codegen.syntax.tree import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    Constant,
    Expr,
    Routine,
    Type,
    literal,
    tuple_of,
    variable,
)

_OPERATORS = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%",
    ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!=",
}  # fmt: skip
_OF_ONE_FLOAT = ("exp", "expm1", "log", "log1p", "sqrt", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "floor")
_SIGNATURES: dict[str, tuple[list[Type], Type]] = {
    **{name: ([FLOAT], FLOAT) for name in _OF_ONE_FLOAT},
    **{name: ([FLOAT, FLOAT], FLOAT) for name in ("pow", "copysign")},
    **{name: ([FLOAT], BOOL) for name in ("isnan", "isinf", "isfinite")},
    "zeros": ([INT], ARRAY),
}
_FOLDS: dict[str, Callable[..., float]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "//": operator.floordiv,
    "%": operator.mod, "negate": operator.neg, "float": float, "sqrt": math.sqrt, "log": math.log, "exp": math.exp,
    "pow": math.pow,
}  # fmt: skip


class Scope(Protocol):
    """What the readers need from the linker."""

    constants: dict[str, Constant]

    def lookup(self, module: Module, name: str) -> Routine | Constant | Type | str: ...


def fold(expression: Expr, constants: dict[str, Constant]) -> float | None:
    """The value of an expression that is known before the kernel runs."""
    if expression.kind == "literal":
        return expression.value
    if expression.kind == "constant":
        value = constants[expression.name].value
        return None if isinstance(value, tuple) else value
    function = _FOLDS.get(expression.name if expression.kind == "builtin" else expression.kind)
    operands = [fold(argument, constants) for argument in expression.args]
    return None if function is None or None in operands else function(*operands)


class ExpressionReader:
    """Reads the expressions of one routine or constant."""

    def __init__(self, scope: Scope, module: Module) -> None:
        self.scope = scope
        self.module = module
        self.variables: dict[str, Type] = {}

    def read(self, node: ast.expr, wanted: Type | None = None) -> Expr:
        if isinstance(node, ast.Tuple) and wanted and wanted.is_tuple:
            return Expr("make", wanted, self._arguments(node, node.elts, [kind for _, kind in wanted.fields]))
        expression = self._read(node)
        return self.convert(node, expression, wanted) if wanted else expression

    def convert(self, node: ast.expr, expression: Expr, wanted: Type) -> Expr:
        """As in Python, an int serves where a float is wanted."""
        if expression.type == wanted:
            return expression
        if (expression.type, wanted) != (INT, FLOAT):
            raise self.module.error(node, f"expected {wanted.name}, found {expression.type.name}")
        if expression.kind == "literal":
            return literal(float(expression.value))
        return Expr("builtin", FLOAT, (expression,), "float")

    def built_in(self, node: ast.expr) -> str:
        """The name of the built-in that `node` calls, if any."""
        match node:
            case ast.Call(func=ast.Name(id=name)) if isinstance(found := self.scope.lookup(self.module, name), str):
                return found
        return ""

    def bounds(self, node: ast.expr) -> tuple[Expr, Expr, Expr]:
        """Start, stop and step of `range(...)` or `each(...)`."""
        if not isinstance(node, ast.Call) or self.built_in(node) not in ("range", "each") or not node.args:
            raise self.module.error(node, "loops run over range(...) or each(...)")
        given = [self.read(argument, INT) for argument in node.args]
        if len(given) == 1:
            given.insert(0, literal(0))
        if len(given) == 2:
            given.append(literal(1))
        step = fold(given[2], self.scope.constants)
        return given[0], given[1], given[2] if step is None else literal(step)

    def _read(self, node: ast.expr) -> Expr:
        match node:
            case ast.Constant(value=int(value) | float(value)):
                return literal(value)
            case ast.Name(id=name):
                return self._name(node, name)
            case ast.Attribute(value=owner, attr=name):
                record = self.read(owner)
                if name not in dict(record.type.fields):
                    raise self.module.error(node, f"{record.type.name} has no such field")
                return Expr("field", dict(record.type.fields)[name], (record,), name)
            case ast.Subscript(value=ast.Name() as array, slice=index):
                return Expr("index", FLOAT, (self.read(array, ARRAY), self.read(index, INT)))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return Expr("not", BOOL, (self.read(operand, BOOL),))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                (number,) = self._numbers(node, [operand])
                return literal(-number.value) if number.kind == "literal" else Expr("negate", number.type, (number,))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                sign = _OPERATORS[type(op)]
                if sign in ("/", "//", "%"):
                    kind = FLOAT if sign == "/" else INT
                    return Expr(sign, kind, self._arguments(node, [left, right], [kind, kind]))
                pair = self._numbers(node, [left, right])
                return Expr(sign, pair[0].type, pair)
            case ast.Compare(left=left, ops=ops, comparators=rights) if all(type(op) in _OPERATORS for op in ops):
                links = zip(ops, [left, *rights], rights, strict=False)
                return _chain("and", [self._compare(node, _OPERATORS[type(op)], a, b) for op, a, b in links])
            case ast.BoolOp(op=op, values=values):
                return _chain("and" if isinstance(op, ast.And) else "or", [self.read(value, BOOL) for value in values])
            case ast.IfExp(test=test, body=yes, orelse=no):
                pair = self._alike([yes, no])
                if pair[0].type == ARRAY:
                    raise self.module.error(node, "arrays cannot be selected")
                return Expr("select", pair[0].type, (self.read(test, BOOL), *pair))
            case ast.Tuple(elts=members):
                parts = tuple(self.read(member) for member in members)
                return Expr("make", tuple_of([part.type for part in parts]), parts)
            case ast.Call(func=ast.Name(id=name)):
                return self._call(node, name)
        raise self.module.error(node, "this expression is outside the kernel language")

    def _name(self, node: ast.expr, name: str) -> Expr:
        if name in self.variables:
            return variable(name, self.variables[name])
        found = self.scope.lookup(self.module, name)
        if isinstance(found, Constant):
            return Expr("constant", found.type, name=found.name)
        if found in ("inf", "nan", "pi"):
            return literal(getattr(math, found))
        raise self.module.error(node, "this is not a value")

    def _alike(self, nodes: list[ast.expr]) -> tuple[Expr, ...]:
        values = [self.read(node) for node in nodes]
        common = FLOAT if any(value.type == FLOAT for value in values) else values[0].type
        return tuple(self.convert(node, value, common) for node, value in zip(nodes, values, strict=True))

    def _numbers(self, node: ast.expr, operands: list[ast.expr]) -> tuple[Expr, ...]:
        values = self._alike(operands)
        if values[0].type not in (FLOAT, INT):
            raise self.module.error(node, f"expected numbers, found {values[0].type.name}")
        return values

    def _compare(self, node: ast.expr, sign: str, left: ast.expr, right: ast.expr) -> Expr:
        pair = self._alike([left, right])
        if pair[0].type not in (FLOAT, INT) and not (pair[0].type == BOOL and sign in ("==", "!=")):
            raise self.module.error(node, f"cannot compare {pair[0].type.name}")
        return Expr(sign, BOOL, pair)

    def _arguments(self, node: ast.expr, given: list[ast.expr], wanted: list[Type]) -> tuple[Expr, ...]:
        if len(given) != len(wanted):
            raise self.module.error(node, f"expected {len(wanted)} values, found {len(given)}")
        return tuple(self.read(argument, kind) for argument, kind in zip(given, wanted, strict=True))

    def _call(self, node: ast.Call, name: str) -> Expr:
        callee = self.scope.lookup(self.module, name)
        if isinstance(callee, Type) and callee.fields:
            named = {keyword.arg: keyword.value for keyword in node.keywords}
            given = node.args + [named.pop(key) for key, _ in callee.fields[len(node.args) :] if key in named]
            if not named:
                return Expr("make", callee, self._arguments(node, given, [kind for _, kind in callee.fields]))
        if node.keywords:
            raise self.module.error(node, "arguments are positional")
        if isinstance(callee, Routine):
            arguments = self._arguments(node, node.args, list(callee.parameters.values()))
            return Expr("call", callee.result, arguments, callee.name)
        if isinstance(callee, str):
            return self._built_in_call(node, callee)
        raise self.module.error(node, "this cannot be called")

    def _built_in_call(self, node: ast.Call, name: str) -> Expr:
        if name in _SIGNATURES:
            parameters, result = _SIGNATURES[name]
            return Expr("builtin", result, self._arguments(node, node.args, parameters), name)
        match name, node.args:
            case ("abs", [_]) | ("min" | "max", [_, _]):
                values = self._numbers(node, node.args)
                return Expr("builtin", values[0].type, values, name)
            case "float" | "int", [argument]:
                value, wanted = self.read(argument), FLOAT if name == "float" else INT
                if value.type == BOOL:
                    one, zero = (self.convert(node, literal(number), wanted) for number in (1, 0))
                    return Expr("select", wanted, (value, one, zero))
                if (value.type, wanted) == (FLOAT, INT):
                    return Expr("builtin", INT, (value,), "int")
                return self.convert(node, value, wanted)
            case "len", [ast.Name(id=table)] if table not in self.variables:
                found = self.scope.lookup(self.module, table)
                if isinstance(found, Constant) and isinstance(found.value, tuple):
                    return literal(len(found.value))
            case "sum", [ast.GeneratorExp(elt=term, generators=[ast.comprehension(ifs=[]) as loop])]:
                return self._sum(term, loop)
        raise self.module.error(node, "this call is outside the kernel language")

    def _sum(self, term: ast.expr, loop: ast.comprehension) -> Expr:
        if not isinstance(loop.target, ast.Name) or loop.target.id in self.variables:
            raise self.module.error(loop.target, "a sum's counter needs a name that is not in use")
        bounds = self.bounds(loop.iter)
        self.variables[loop.target.id] = INT
        (body,) = self._numbers(term, [term])
        del self.variables[loop.target.id]
        return Expr("sum", body.type, (*bounds, body), loop.target.id)


def _chain(sign: str, operands: list[Expr]) -> Expr:
    return operands[0] if len(operands) == 1 else Expr(sign, BOOL, (_chain(sign, operands[:-1]), operands[-1]))
