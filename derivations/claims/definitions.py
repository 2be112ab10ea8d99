"""The names of a claims file. Formulas keep them folded, to be shown and edited as the author wrote them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from wearout.derivations.claims.expressions import BINDERS, carried_out, unfolded
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import read_formula, substitute


@dataclass(frozen=True)
class Definition:
    arguments: tuple[sp.Symbol, ...]
    body: sp.Expr


@dataclass
class Names:
    symbols: dict[str, sp.Symbol] = field(default_factory=dict)
    law: dict[str, Callable[[sp.Expr], sp.Expr]] = field(default_factory=dict)
    complements: dict[str, str] = field(default_factory=dict)
    arities: dict[str, int] = field(default_factory=dict)
    """How many arguments each defined name takes. It is known before any body is read, so their order is free."""
    definitions: dict[str, Definition] = field(default_factory=dict)
    _bodies: dict[str, sp.Expr | None] = field(default_factory=dict)

    def read(self, text: str, arguments: tuple[sp.Symbol, ...] = ()) -> sp.Basic:
        constants = {name: sp.Symbol(name, real=True) for name, arity in self.arities.items() if not arity}
        arities = dict.fromkeys(self.law, 1) | {name: arity for name, arity in self.arities.items() if arity}
        functions = {name: sp.Function(name, nargs=arity, real=True) for name, arity in arities.items()}
        symbols = self.symbols | constants | {argument.name: argument for argument in arguments}
        return read_formula(text, symbols, functions, complements=self.complements)

    def unfold(self, formula: sp.Basic) -> sp.Basic:
        """The formula with its definitions put in and its derivatives taken."""
        return carried_out(self._unfolded(formula, {}, {}))

    def body(self, name: str) -> sp.Expr:
        if name not in self._bodies:
            self._bodies[name] = None
            definition = self.definitions[name]
            own = {argument.name: argument for argument in definition.arguments}
            self._bodies[name] = carried_out(self._unfolded(definition.body, {}, own))
        if (body := self._bodies[name]) is None:
            raise InputError(f"{name} is defined in terms of itself")
        return body

    def _unfolded(self, expr: sp.Basic, bound: Mapping[str, sp.Symbol], own: Mapping[str, sp.Symbol]) -> sp.Basic:
        """A definition's symbols follow a variable of the same name, as in integrate(K(z), (mu, 0, 1))."""
        if expr.is_Symbol:
            if expr.name in bound or expr.name in own or self.arities.get(expr.name) != 0 or expr.is_Dummy:
                return expr
            return substitute(self.body(expr.name), self._captured({**own, **bound}))
        if isinstance(expr, BINDERS):
            return self._under_binder(expr, bound, own)
        if not expr.args:
            return expr
        args = [self._unfolded(arg, bound, own) for arg in expr.args]
        if isinstance(expr, AppliedUndef):
            if expr.name in self.law:
                return self.law[expr.name](*args)
            given = dict(zip(self.definitions[expr.name].arguments, args, strict=True))
            return substitute(self.body(expr.name), self._captured(bound) | given)
        if args == list(expr.args):
            return expr
        if isinstance(expr, Boolean):
            return expr.func(*args, evaluate=False)
        if expr.is_Pow or isinstance(expr, sp.Function) and not isinstance(expr, sp.Piecewise):
            # Through the reader's limits, as a power of two defined numbers could be beyond any computer.
            holes = [sp.Dummy(real=True) if new != old else old for new, old in zip(args, expr.args, strict=True)]
            return substitute(expr.func(*holes), {h: new for h, new in zip(holes, args, strict=True) if h != new})
        return expr.func(*args)

    def _captured(self, variables: Mapping[str, sp.Symbol]) -> dict[sp.Basic, sp.Basic]:
        return {self.symbols[name]: variable for name, variable in variables.items() if name in self.symbols}

    def _under_binder(self, expr: sp.Expr, bound: Mapping[str, sp.Symbol], own: Mapping[str, sp.Symbol]) -> sp.Expr:
        if isinstance(expr, sp.Limit):
            body, variable, point, direction = expr.args
            fresh = sp.Dummy(variable.name, **variable.assumptions0)
            body = self._unfolded(body, {**bound, variable.name: variable}, own).subs(variable, fresh)
            return sp.Limit(body, fresh, self._unfolded(point, bound, own), direction)
        body, variable, *ends = unfolded(expr)
        body = self._unfolded(body, {**bound, variable.name: variable}, own)
        return expr.func(body, (variable, *(self._unfolded(end, bound, own) for end in ends)))
