"""SymPy expressions as text that the reader takes back."""

import sympy as sp
from sympy.printing.str import StrPrinter

from wearout.derivations.formulas.guarded import invites_quadrature, unused_symbol


def write_formula(expr: sp.Basic) -> str:
    """The expression or relation in the syntax of plain-text formulas."""
    expr = sp.S(expr)
    for dummy in sorted(expr.atoms(sp.Dummy), key=sp.default_sort_key):
        expr = expr.xreplace({dummy: unused_symbol(dummy, expr)})
    return str(TextPrinter({"full_prec": False, "order": term_order(expr)}).doprint(expr)).replace("**", "^")


def term_order(expr: sp.Basic) -> str | None:
    """The setting for one of SymPy's printers."""
    return "none" if invites_quadrature(expr) else None


class TextPrinter(StrPrinter):
    printmethod = None

    def _call(self, name: str, *args: object) -> str:
        return f"{name}({', '.join(map(self._print, args))})"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_EulerGamma(self, expr: sp.Expr) -> str:
        return "(-polygamma(0, 1))"

    def _print_Abs(self, expr: sp.Abs) -> str:
        return self._call("abs", *expr.args)

    def _print_Heaviside(self, expr: sp.Heaviside) -> str:
        return str(self._print(expr.rewrite(sp.Piecewise)))

    def _print_Relational(self, expr: sp.Rel) -> str:
        return f"{self._print(expr.lhs)} {expr.rel_op.replace('==', '=')} {self._print(expr.rhs)}"

    def _print_And(self, expr: sp.And) -> str:
        return " and ".join(f"({self._print(a)})" if isinstance(a, sp.Or) else self._print(a) for a in expr.args)

    def _print_Or(self, expr: sp.Or) -> str:
        return " or ".join(map(self._print, expr.args))

    def _print_Implies(self, expr: sp.Implies) -> str:
        return f"{self._print(expr.args[1])} for {self._print(expr.args[0])}"

    def _print_Not(self, expr: sp.Basic) -> str:
        return f"({self._print(expr.to_nnf())})"

    _print_ITE = _print_Not

    def _over_ranges(self, name: str, expr: sp.Expr) -> str:
        text = str(self._print(expr.function))
        for bounds in expr.limits:
            text = f"{name}({text}, {self._call('', *bounds)})"
        return text

    def _print_Integral(self, expr: sp.Integral) -> str:
        return self._over_ranges("integrate", expr)

    def _print_Sum(self, expr: sp.Sum) -> str:
        return self._over_ranges("Sum", expr)

    def _print_Product(self, expr: sp.Product) -> str:
        return self._over_ranges("Product", expr)

    def _print_Limit(self, expr: sp.Limit) -> str:
        body, variable, point, side = expr.args
        sides = [] if point.is_infinite or str(side) == "+-" else [f'"{side}"']
        return self._call("limit", body, variable, point, *sides)

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        if primed := self._primed(expr, expr.variables[0]):
            return primed
        text = str(self._print(expr.expr))
        for variable, order in expr.variable_count:
            text = self._call("diff", text, variable, *([order] if order != 1 else []))
        return text

    def _print_Subs(self, expr: sp.Subs) -> str:
        body, variables, points = expr.args
        at_point = isinstance(body, sp.Derivative) and tuple(variables) == body.variables[:1]
        if at_point and (primed := self._primed(body, points[0])):
            return primed
        for variable, point in zip(variables, points, strict=True):
            body = sp.Limit(body, variable, point, "+-")
        return str(self._print(body))

    def _primed(self, derivative: sp.Derivative, point: sp.Expr) -> str | None:
        """r'(x) for the derivative of a function that SymPy knows no rule for."""
        call, variable = derivative.expr, derivative.variables[0]
        if call.is_Function and call.args == (variable,) and call.diff(*derivative.variable_count) == derivative:
            return self._call(call.func.__name__ + "'" * len(derivative.variables), point)
        return None
