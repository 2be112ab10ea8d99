"""SymPy expressions as straight-line code of the kernel language, with shared parts computed once."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Protocol

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import ITE, BooleanAtom

from wearout.codegen.lowering.naming import describe
from wearout.codegen.lowering.primitives import Call, Label, Named, OrElse, Primitive, unnamed
from wearout.derivations.errors import InputError

# How tightly a piece of code binds.
_SELECT, _OR, _AND, _COMPARISON, _SUM, _PRODUCT, _ATOM = range(7)
Code = tuple[str, int]

_ROUTINES = {
    **{getattr(sp, name): name for name in ("exp", "log", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh")},
    **{getattr(sp, name): name for name in ("erf", "erfc", "gamma", "floor")},
    sp.Abs: "abs",
    sp.Min: "min",
    sp.Max: "max",
    sp.loggamma: "log_gamma",
    sp.uppergamma: "upper_gamma",
}


class Scope(Protocol):
    """What a block needs from the module around it."""

    names: dict[sp.Symbol, str]
    """Those of the parameters."""

    def constant(self, value: sp.Expr) -> str | None:
        """Code for a value that depends on the parameters alone and is computed beforehand, else None."""

    def is_constant(self, value: sp.Basic) -> bool: ...

    def routine(self, name: str) -> str:
        """Import a function, and give its name."""

    def quadrature(self, integral: sp.Integral | sp.Sum) -> tuple[str, list[sp.Expr]]:
        """The routine that takes an integral or a sum with its first arguments, and the others."""

    def fresh(self, name: str, taken: set[str]) -> str: ...


class Block:
    def __init__(
        self,
        scope: Scope,
        variables: Mapping[sp.Symbol, str],
        results: Iterable[sp.Basic],
        names: Mapping[sp.Basic, str] | None = None,
    ) -> None:
        """Each value in `names` gets a line of its own, under exactly that name."""
        self.lines: list[str] = []
        self._scope = scope
        self._symbols = {**scope.names, **variables}
        self._done: dict[object, Code] = {symbol: (name, _ATOM) for symbol, name in variables.items()}
        self._names = {unnamed(value): name for value, name in (names or {}).items()}
        self._taken = {*variables.values(), *(names or {}).values()}
        self._labels: dict[sp.Basic, str] = {}
        self._uses: Counter[sp.Basic] = Counter()
        for result in results:
            self._count(result)

    def text(self, value: sp.Basic, binding: int = _SELECT) -> str:
        if value not in self._done:
            self._done[value] = self._shared(value)
        text, own = self._done[value]
        return text if own >= binding else f"({text})"

    def assign(self, name: str, text: str) -> Code:
        name = self._scope.fresh(name, self._taken)
        self._taken.add(name)
        self.lines.append(f"{name} = {text}")
        return name, _ATOM

    def _count(self, value: sp.Basic) -> None:
        self._uses[value] += 1
        if isinstance(value, Named):
            self._labels.setdefault(value.args[1], value.args[0].text)
        if value.is_Mul and _has_minus(value):
            self._count(-value)
        elif self._uses[value] == 1 and not isinstance(value, sp.Integral | sp.Sum):
            for argument in value.args:
                self._count(argument)

    def _shared(self, value: sp.Basic) -> Code:
        if isinstance(value, sp.Expr) and value.is_number and not value.has(Primitive, sp.Integral, sp.Sum):
            return self._number(value)
        negation = value.is_Mul and _has_minus(value)
        constant = isinstance(value, sp.Expr) and self._scope.is_constant(value) and not negation
        ready = self._scope.constant(value) if constant else None
        if ready is not None:
            return ready, _ATOM
        text, binding = self._code(value)
        if text.isidentifier():
            return text, binding
        if value in self._names:
            self.lines.append(f"{self._names[value]} = {text}")
            return self._names[value], _ATOM
        if value in self._labels:
            return self.assign(self._labels[value], text)
        cheap = negation or text.replace(".", "").isidentifier() or isinstance(value, Named)
        if cheap or (self._uses[value] < 2 and len(text) < 70):
            return text, binding
        return self.assign(describe(value, self._symbols), text)

    def _number(self, value: sp.Expr) -> Code:
        if value is sp.nan or not value.is_extended_real:
            return self._scope.routine("nan"), _ATOM
        number = float(value if value.is_Number else value.evalf(25))
        text = self._scope.routine("inf") if abs(number) == float("inf") else repr(abs(number))
        return (f"-{text}", _PRODUCT) if number < 0 else (text, _ATOM)

    def _code(self, value: sp.Basic) -> Code:
        if isinstance(value, Named):
            self._labels.setdefault(value.args[1], value.args[0].text)
            return self.text(value.args[1], _ATOM), _ATOM
        if isinstance(value, sp.Piecewise):
            text = self._scope.routine("nan") if value.args[-1].cond != sp.true else self.text(value.args[-1].expr)
            for result, case in reversed([branch for branch in value.args if branch.cond != sp.true]):
                text = f"{self.text(result, _OR)} if {self.text(case, _OR)} else {text}"
            return text, _SELECT
        if isinstance(value, OrElse):
            first, _ = self.assign("plain", self.text(value.args[0]))
            return f"{self.text(value.args[1], _OR)} if {self._scope.routine('isnan')}({first}) else {first}", _SELECT
        if not isinstance(value, sp.Expr):
            return self._condition(value)
        if value.is_Add:
            return self._sum(value)
        if value.is_Mul or (value.is_Pow and value.exp.is_Number and value.exp < 0):
            return self._product(value)
        if value.is_Pow:
            return self._power(value.base, value.exp)
        return self._function(value)

    def _condition(self, case: sp.Basic) -> Code:
        if isinstance(case, BooleanAtom):
            return str(bool(case)), _ATOM
        if isinstance(case, Relational):
            return f"{self.text(case.lhs, _SUM)} {case.rel_op} {self.text(case.rhs, _SUM)}", _COMPARISON
        if isinstance(case, ITE):
            test, yes, no = (self.text(part, _OR) for part in case.args)
            return f"{yes} if {test} else {no}", _SELECT
        if isinstance(case, sp.Not):
            return f"not {self.text(case.args[0], _ATOM)}", _AND
        word, binding = (" and ", _AND) if isinstance(case, sp.And) else (" or ", _OR)
        return word.join(self.text(part, _COMPARISON) for part in sorted(case.args, key=sp.default_sort_key)), binding

    def _grouped(self, value: sp.Expr) -> list[sp.Expr]:
        """The terms or factors, with those that are constant made into one."""
        parts = list(value.args) if value.is_Add or value.is_Mul else [value]
        constants = [part for part in parts if self._scope.is_constant(part) and not part.has(sp.Integral)]
        if not constants or len(constants) == len(parts):
            return parts
        return [value.func(*constants), *(part for part in parts if part not in constants)]

    def _sum(self, value: sp.Expr) -> Code:
        terms = sorted(self._grouped(value), key=_has_minus)
        text = self.text(terms[0], _SUM)
        for term in terms[1:]:
            minus = _has_minus(term)
            text += f" - {self.text(-term, _PRODUCT)}" if minus else f" + {self.text(term, _PRODUCT)}"
        return text, _SUM

    def _product(self, value: sp.Expr) -> Code:
        if _has_minus(value):
            return f"-{self.text(-value, _PRODUCT)}", _PRODUCT
        above, below = [], []
        for factor in self._grouped(value):
            inverse = factor.is_Pow and factor.exp.is_Number and factor.exp < 0
            alone = factor == value or not self._scope.is_constant(factor) or self._scope.is_constant(value)
            if inverse and alone and (factor == value or self._uses[factor] < 2):
                below.append(self.text(factor.base**-factor.exp, _ATOM))
            elif factor.is_Rational and factor.q & (factor.q - 1) and factor.p == 1:
                below.append(self.text(sp.Integer(factor.q), _ATOM))
            else:
                above.append(self.text(factor, _ATOM))
        return " / ".join([" * ".join(above or ["1.0"]), *below]), _PRODUCT

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Code:
        if exponent in (2, 3, 4):
            self._uses[base] += 1
            return " * ".join([self.text(base, _ATOM)] * int(exponent)), _PRODUCT
        if exponent == sp.S.Half:
            return self._call("sqrt", [base])
        return self._call("pow", [base, exponent])

    def _call(self, routine: str, arguments: Iterable[sp.Expr]) -> Code:
        return f"{self._scope.routine(routine)}({', '.join(map(self.text, arguments))})", _ATOM

    def _function(self, value: sp.Expr) -> Code:
        if isinstance(value, Call):
            return f"{value.args[0].text}({', '.join(['p', *map(self.text, value.args[1:])])})", _ATOM
        if isinstance(value, sp.Integral | sp.Sum):
            opening, arguments = self._scope.quadrature(value)
            return f"{opening}, {', '.join(map(self.text, arguments))})", _ATOM
        if isinstance(value, sp.LambertW):
            return self._call("lambert_w_lower" if value.args[1:] == (-1,) else "lambert_w", value.args[:1])
        if isinstance(value, sp.sign):
            return f"{self._scope.routine('copysign')}(1.0, {self.text(value.args[0])})", _ATOM
        if isinstance(value, sp.factorial | sp.binomial):
            return self.text(value.rewrite(sp.gamma), _ATOM), _ATOM
        if isinstance(value, sp.ceiling):
            return f"-{self._call('floor', [-value.args[0]])[0]}", _PRODUCT
        routine = value.routine if isinstance(value, Primitive) else _ROUTINES.get(type(value))
        if not routine or isinstance(value, Label):
            raise InputError(f"kernels cannot evaluate {type(value).__name__}. Write the formula without it.")
        if isinstance(value, Primitive) and value.field:
            key = (routine, value.args)
            if key not in self._done:
                self._done[key] = self.assign("gamma_law", self._call(routine, value.args)[0])
            return f"{self._done[key][0]}.{value.field}", _ATOM
        if routine in ("min", "max"):
            text = self.text(value.args[0])
            for other in value.args[1:]:
                text = f"{routine}({text}, {self.text(other)})"
            return text, _ATOM
        return self._call(routine, value.args)


def _has_minus(value: sp.Expr) -> bool:
    return bool(value.as_coeff_Mul()[0].is_extended_negative)
