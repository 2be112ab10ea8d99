"""Prints expressions for NumPy, where counters of `sum` and `each` become axes."""

import builtins
import keyword
import math
from collections.abc import Iterable
from dataclasses import replace

from wearout.codegen.printers.base import ADD, AND, ATOM, COMPARE, OR, SELECT, Printed, Printer
from wearout.codegen.printers.numpy_support import SUPPORT_NAMES
from wearout.codegen.syntax.tree import ARRAY, FLOAT, INT, NOTHING, Expr, Unit, blank, literal

_UFUNCS = {"pow": "power", "atan": "arctan", "min": "minimum", "max": "maximum", "float": "float64"}


class NumpyExpressions(Printer):
    WORDS = {"true": "True", "false": "False", "inf": "np.inf", "nan": "np.nan", "and": "and", "or": "or"}
    RESERVED = frozenset({*keyword.kwlist, "np", "range", "sum", "min", "max", "abs", "loop", "NamedTuple"})

    def __init__(self, unit: Unit, taken: Iterable[str] = ()) -> None:
        super().__init__(unit, {*taken, *SUPPORT_NAMES, *dir(builtins)})
        # A local may hide a built-in or a helper that the printed routines never name.
        self.taken -= {*dir(builtins), "plain", "shapes", "like", "gather", "merge"}
        self.axes = 0
        """How many counters are arrays here."""
        self.mask = ""
        """Inside `each`, the variable that says which elements take the branch being printed."""
        self.unsure = False
        """Whether this side of a select may be evaluated where it is not taken."""
        self.sliced: Expr | None = None
        """The sum whose indices are printed as slices."""

    def is_reserved_member(self, name: str) -> bool:
        return keyword.iskeyword(name) or name in ("count", "index")

    @property
    def is_scalar(self) -> bool:
        return self.routine.per_asset and not self.axes

    def value(self, value: Expr) -> str:
        """Code that gives a NumPy number: Python's own floats raise an error on division by zero."""
        is_harmless = not _is_python_float(value) or math.isnan(value.value)
        return self.code(value) if is_harmless else f"np.float64({self.code(value)})"

    def listed(self, values: Iterable[Expr]) -> str:
        return ", ".join(map(self.value, values))

    def printed(self, value: Expr) -> Printed:
        if value.kind == "not":
            operand = value.args[0]
            return (
                (f"not {self.code(operand, COMPARE)}", AND)
                if self.is_scalar
                else (f"np.logical_not({self.code(operand)})", ATOM)
            )
        return (self._sum(value), ATOM) if value.kind == "sum" else super().printed(value)

    def binary(self, value: Expr) -> Printed:
        left, right = value.args
        if value.kind in ("and", "or") and not self.is_scalar:
            first = self.code(left, OR if left.kind == value.kind else ATOM)
            return f"{first} {'&' if value.kind == 'and' else '|'} {self._perhaps(right, ATOM)}", OR
        if value.kind == "/" and _is_python_float(value) and (right.kind != "literal" or not right.value):
            return f"np.divide({self.code(left)}, {self.code(right)})", ATOM
        return super().binary(value)

    def _perhaps(self, value: Expr, binding: int = SELECT) -> str:
        before, self.unsure = self.unsure, True
        code = self.code(value, binding)
        self.unsure = before
        return code

    def select(self, value: Expr) -> Printed:
        condition, yes, no = value.args
        if self.is_scalar:
            first = self.value(yes) if yes.kind != "select" else self.code(yes, OR)
            return f"{first} if {self.code(condition, OR)} else {self.value(no)}", SELECT
        return f"where({self.code(condition)}, {self._perhaps(yes)}, {self._perhaps(no)})", ATOM

    def make(self, value: Expr) -> str:
        return f"{'' if value.type.is_tuple else self.globals[value.type.name]}({self.listed(value.args)})"

    def builtin(self, value: Expr) -> Printed:
        arguments = ", ".join(map(self.code, value.args))
        if value.name == "zeros":
            return (
                f"np.zeros(max({arguments}, 1))" if self.routine.per_asset else f"LaneArray(np.zeros(({arguments}, 1)))"
            ), ATOM
        if value.name == "int":
            return f"whole({arguments})", ATOM
        if value.name == "abs":
            return f"abs({self.listed(value.args)})", ATOM
        if value.type == INT and self.is_scalar:
            return f"{value.name}({arguments})", ATOM
        return f"np.{_UFUNCS.get(value.name, value.name)}({arguments})", ATOM

    def element(self, value: Expr) -> str:
        array, index = value.args
        if self.sliced and self.sliced.name in index.variables():
            start, stop = self.sliced.args[:2]
            first = self.code(_at(index, self.sliced.name, start))
            count = self.code(stop) if start == literal(0) else f"{self.code(stop, ADD)} - {self.code(start, ADD + 1)}"
            step = _slope(index, self.sliced.name)
            return f"{self.code(array)}[span({first}, {count}{'' if step == 1 else f', {step}'})]"
        if self.unsure or self.mask:
            return f"inside({self.code(array)}, {self.code(index)})"
        return super().element(value)

    def call(self, value: Expr) -> str:
        callee = self.unit.routines[value.name]
        arguments = [self.globals[value.name]]
        for argument in value.args:
            is_plain_array = argument.type == ARRAY and (self.routine.per_asset or argument.kind == "constant")
            needs_lanes = is_plain_array and not (callee.per_asset and self.routine.per_asset)
            arguments.append(f"LaneArray({self.code(argument)}[:, None])" if needs_lanes else self.value(argument))
        if callee.per_asset and not self.routine.per_asset:
            arguments.insert(0, "one_by_one")
        if self.mask:
            skipped = "None" if value.type == NOTHING else self.value(blank(value.type))
            return f"(spread({', '.join(arguments)}, taken={self.mask}) if np.any({self.mask}) else {skipped})"
        if self.axes > self.routine.per_asset:
            arguments.insert(0, "spread")
        return f"{arguments[0]}({', '.join(arguments[1:])})"

    def counter(self, bounds: Iterable[Expr]) -> str:
        return f"across({self.listed(bounds)}, axes={self.axes + (not self.routine.per_asset)})"

    def range(self, start: Expr, stop: Expr, step: Expr) -> str:
        bounds = [start, stop, step] if step != literal(1) else [start, stop] if start != literal(0) else [stop]
        return f"range({self.listed(bounds)})"

    def has_axis(self, counter: str, parts: Iterable[Expr], changing: Iterable[str] = ()) -> bool:
        """Whether all values of a counter can be taken at once in these expressions."""
        moving = {counter, *changing}
        for part in parts:
            if part.kind == "call" and self.unit.routines[part.name].per_asset:
                return False
            if part.kind == "sum" and any(bound.variables() & moving for bound in part.args[:3]):
                return False
        return True

    def _sum(self, value: Expr) -> str:
        *bounds, term = value.args
        name = self.locals[value.name]
        if not self.has_axis(value.name, term.walk()):
            zero = self.value(literal(0.0 if term.type == FLOAT else 0))
            return f"sum(({self.code(term)} for {name} in {self.range(*bounds)}), {zero})"
        is_dot = term.kind == "*" and all(side.kind == "index" and value.name in side.variables() for side in term.args)
        can_slice = self.is_scalar and bounds[2] == literal(1) and _only_strides(term, value.name)
        counter, before = self.counter(bounds), self.sliced
        self.axes, self.sliced = self.axes + 1, value if can_slice else None
        body = self.listed(term.args) if is_dot else self.code(term)
        self.axes, self.sliced = self.axes - 1, before
        if can_slice:
            return f"np.{'dot' if is_dot else 'sum'}({body})"
        return f"dot(lambda {name}: ({body}), {counter})" if is_dot else f"add_up(lambda {name}: {body}, {counter})"


def _is_python_float(value: Expr) -> bool:
    return value.type == FLOAT and all(part.kind in ("literal", "constant", "negate", *"+-*/") for part in value.walk())


def _slope(index: Expr, counter: str) -> int | None:
    """How an index moves with the counter, where that is a fixed number."""
    if counter not in index.variables() or index.kind == "variable":
        return int(counter in index.variables())
    slopes = [_slope(argument, counter) for argument in index.args]
    match index.kind, slopes:
        case "negate", [int(slope)]:
            return -slope
        case "+" | "-", [int(left), int(right)]:
            return left + right if index.kind == "+" else left - right
        case "*", [int(left), int(right)] if any(side.kind == "literal" for side in index.args):
            return (left + right) * int(sum(side.value for side in index.args))
    return None


def _only_strides(term: Expr, counter: str) -> bool:
    """Whether the counter appears, and only in indices that move evenly and are always evaluated."""

    def fits(part: Expr) -> bool:
        if counter not in part.variables():
            return True
        if part.kind == "index":
            return bool(_slope(part.args[1], counter))
        return part.kind not in ("variable", "select", "sum", "call") and all(map(fits, part.args))

    return counter in term.variables() and fits(term)


def _at(index: Expr, counter: str, start: Expr) -> Expr:
    """An index at the counter's first value."""
    if index.kind == "variable" and index.name == counter:
        return start
    arguments = tuple(_at(argument, counter, start) for argument in index.args)
    if index.kind in ("+", "-") and arguments[1] == literal(0):
        return arguments[0]
    return arguments[1] if index.kind == "+" and arguments[0] == literal(0) else replace(index, args=arguments)
