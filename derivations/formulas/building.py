"""From a syntax tree to a SymPy expression: names get their meanings, and variables their scope."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import sympy as sp

from wearout.derivations.errors import InputError
from wearout.derivations.formulas import guarded
from wearout.derivations.formulas.functions import FORMS, FUNCTIONS
from wearout.derivations.formulas.names import find_name, suggestion
from wearout.derivations.formulas.tree import FormulaError, Node
from wearout.derivations.greek import spelled_out

MAX_ORDER = 10
MAX_TERMS = 100_000

_CONSTANTS = {"pi": sp.pi, "oo": sp.oo, "True": sp.true, "False": sp.false}
_RELATIONS = {"=": sp.Eq, "!=": sp.Ne, "<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge}
_COMMA_ADVICE = "write decimals with a point"


@dataclass
class Builder:
    symbols: Mapping[str, sp.Basic]
    functions: Mapping[str, Callable[..., sp.Basic]]
    declare: Callable[[str], sp.Basic] | None
    _bound: dict[str, sp.Dummy] = field(default_factory=dict)

    def build(self, node: Node) -> sp.Basic:
        try:
            return self._build(node)
        except guarded.Refusal as refusal:
            raise FormulaError(str(refusal), node.position) from None
        except FormulaError:
            raise
        except (ArithmeticError, TypeError, ValueError, NotImplementedError) as error:
            if isinstance(error, InputError):  # from the caller's `declare` or functions
                raise FormulaError(str(error), node.position) from None
            raise FormulaError("this has no real value", node.position) from error

    def _build(self, node: Node) -> sp.Basic:
        match node.kind:
            case "number":
                return guarded.number(node.text)
            case "constant":
                return sp.E if node.text == "e" else _CONSTANTS[node.text]
            case "name":
                return self._name(node)
            case "call" | "builtin":
                return self._call(node)
            case "sum":
                return guarded.add(*self._values(node))
            case "product":
                return guarded.multiply(*self._values(node))
            case "negative":
                return -self._value(node.args[0])
            case "reciprocal":
                return guarded.power(self._value(node.args[0]), sp.S.NegativeOne)
            case "power":
                return guarded.power(*self._values(node))
            case "relation":
                return _RELATIONS[node.text](*self._values(node), evaluate=False)
            case "and" | "or":
                return (sp.And if node.kind == "and" else sp.Or)(*map(self._condition, node.args), evaluate=False)
            case "for":
                statement, condition = map(self._condition, node.args)
                return sp.Implies(condition, statement, evaluate=False)
            case "brackets":
                return self.build(node.args[0])
            case "tuple":
                raise FormulaError(
                    f"these brackets hold a comma, but no function's arguments: {_COMMA_ADVICE}", node.position
                )
        raise FormulaError("a quoted sign belongs only at the end of a limit", node.position)

    def _value(self, node: Node) -> sp.Expr:
        value = self.build(node)
        if not isinstance(value, sp.Expr):
            raise FormulaError("a condition stands where a number should: use Piecewise", node.position)
        return value

    def _values(self, node: Node) -> list[sp.Expr]:
        return [self._value(arg) for arg in node.args]

    def _condition(self, node: Node) -> sp.Basic:
        condition = self.build(node)
        if isinstance(condition, sp.Expr):
            raise FormulaError("a condition such as t < 1 should stand here", node.position)
        return condition

    def _name(self, node: Node) -> sp.Basic:
        known = {**self.symbols, **self._bound}
        if name := find_name(node.text, known):
            return sp.S(known[name])
        if spelled_out(node.text) in _CONSTANTS:
            return _CONSTANTS[spelled_out(node.text)]
        if self.declare is not None:
            return self.declare(node.text)
        if node.text in self.functions:
            raise FormulaError(f"{node.text} is a function: give its argument, as in {node.text}(t)", node.position)
        advice = "; write exp(x) for e^x" if node.text in ("e", "E") else suggestion(node.text, known)
        raise FormulaError(f"the name {node.text} is not declared{advice}", node.position)

    def _call(self, node: Node) -> sp.Basic:
        name = node.text.rstrip("'")
        order = len(node.text) - len(name)
        if node.kind == "call" and (own := find_name(name, self.functions)):
            function = self.functions[own]
        elif name in FORMS and not order:
            return guarded.checked(self._form(node))
        elif builtin := FUNCTIONS.get("gamma" if name == "Γ" else name):
            function = builtin.function
            if not builtin.least <= len(node.args) <= builtin.most:
                wanted = f"{builtin.least} to {builtin.most}" if builtin.least < builtin.most else builtin.least
                advice = f": {_COMMA_ADVICE}" if _has_decimal_comma(node) else ""
                plural = "s" if builtin.most > 1 else ""
                raise FormulaError(
                    f"{name} takes {wanted} argument{plural}, not {len(node.args)}{advice}", node.position
                )
        else:
            raise self._unknown_function(name, node.position)
        args = self._values(node)
        if order:
            if len(args) != 1 or order > MAX_ORDER:
                raise FormulaError(f"primes need a function of one argument, and at most {MAX_ORDER}", node.position)
            x = sp.Dummy("x", real=True)
            return guarded.substitute(function(x).diff(x, order), {x: args[0]})
        try:
            return guarded.apply(function, *args)
        except TypeError:
            raise FormulaError(f"{name} does not take these {len(args)} argument(s)", node.position) from None

    def _unknown_function(self, name: str, position: int) -> FormulaError:
        advice = suggestion(name, [*self.functions, *FUNCTIONS, *FORMS])
        if find_name(name, {**self.symbols, **self._bound}) or not advice or len(name) == 1:
            advice = f"; for a product, write {name}*(...)"
        return FormulaError(f"{name} is not a known function{advice}", position)

    def _form(self, node: Node) -> sp.Basic:
        body, *rest = node.args
        shapes = [len(arg.args) if arg.kind == "tuple" else 0 for arg in node.args]
        if node.text == "Piecewise":
            if set(shapes) == {2}:
                return sp.Piecewise(
                    *((self._value(a.args[0]), _decided(self._condition(a.args[1]))) for a in node.args)
                )
        elif node.text in ("diff", "limit"):
            if rest and rest[0].kind == "name":
                if node.text == "diff" and len(rest) <= 2:
                    return self._derivative(body, *rest)
                if node.text == "limit" and (len(rest) == 2 or (len(rest) == 3 and rest[2].kind == "side")):
                    return self._limit(body, *rest)
        elif shapes[1:] == [3] and rest[0].args[0].kind == "name":
            return self._over_range(node.text, body, *rest[0].args)
        raise FormulaError(f"write this as {FORMS[node.text]}", node.position)

    def _derivative(self, body: Node, name: Node, order: Node | None = None) -> sp.Expr:
        variable, count = self._value(name), self._value(order) if order else sp.S.One
        if not variable.is_Symbol:
            raise FormulaError(f"{name.text} is not a variable", name.position)
        if not count.is_Integer or not 1 <= count <= MAX_ORDER:
            raise FormulaError(f"the order must be a whole number from 1 to {MAX_ORDER}", (order or name).position)
        return sp.Derivative(self._value(body), (variable, count))

    def _over_range(self, form: str, body: Node, name: Node, start: Node, end: Node) -> sp.Expr:
        low, high = self._value(start), self._value(end)
        if form == "integrate":
            facts = {"real": True, "nonnegative": low.is_extended_nonnegative and high.is_extended_nonnegative}
        else:
            for bound, place in ((low, start), (high, end)):
                if bound.is_finite and bound.is_integer is False:
                    raise FormulaError(f"the bounds of a {form} must be whole numbers", place.position)
            if (high - low).is_Integer and abs(high - low) > MAX_TERMS:
                raise FormulaError(f"this {form} has more than {MAX_TERMS} terms", end.position)
            # A range that runs backwards covers high + 1 to low - 1.
            facts = {
                "integer": True,
                "nonnegative": low.is_extended_nonnegative and (high + 1).is_extended_nonnegative,
                "positive": low.is_extended_positive and high.is_extended_nonnegative,
            }
        inside, variable = self._bind(name.text, facts, body, low, high)
        return {"integrate": sp.Integral, "Sum": sp.Sum, "Product": sp.Product}[form](inside, (variable, low, high))

    def _limit(self, body: Node, name: Node, target: Node, side: Node | None = None) -> sp.Expr:
        point = self._value(target)
        declared = sp.S(self.symbols.get(find_name(name.text, self.symbols) or "", sp.Dummy()))
        direction = side.text if side else "+" if point.is_zero and declared.is_nonnegative else "+-"
        facts = {
            "real": True,
            "positive": point.is_extended_positive or (point.is_zero and direction == "+"),
            "integer": declared.is_integer and point.is_infinite,
        }
        return sp.Limit(*self._bind(name.text, facts, body, point), point, direction)

    def _bind(self, name: str, facts: dict[str, bool | None], body: Node, *ends: sp.Expr) -> tuple[sp.Expr, sp.Symbol]:
        """The body and its variable, which is renamed if a definition or a bound brings in another of that name."""
        placeholder = sp.Dummy(name, **{fact: True for fact, holds in facts.items() if holds})
        with self._scope(name, placeholder):
            inside = self._value(body)
        variable = guarded.unused_symbol(placeholder, inside, *ends)
        return inside.xreplace({placeholder: variable}), variable

    @contextmanager
    def _scope(self, name: str, variable: sp.Dummy) -> Iterator[None]:
        outer = self._bound
        self._bound = {**outer, name: variable, find_name(name, self.symbols) or name: variable}
        try:
            yield
        finally:
            self._bound = outer


def _decided(condition: sp.Basic) -> sp.Basic:
    """The condition with its comparisons evaluated, as Piecewise expects them."""
    if condition.is_Relational:
        return condition.func(*condition.args)
    return condition.func(*map(_decided, condition.args)) if condition.args else condition


def _has_decimal_comma(call: Node) -> bool:
    def edge(node: Node, side: int) -> Node:
        return edge(node.args[side], side) if node.args else node

    pairs = zip(call.args, call.args[1:], strict=False)
    return any(edge(left, -1).kind == edge(right, 0).kind == "number" for left, right in pairs)
