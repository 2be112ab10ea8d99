"""Questions about one point that intervals cannot answer: an exact tie, and a value that is not real."""

from fractions import Fraction

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.claims import specimens
from wearout.derivations.claims.expressions import BINDERS, LAW_FUNCTIONS
from wearout.derivations.claims.proof.attempts import attempt
from wearout.derivations.claims.proof.identities import is_identity
from wearout.derivations.claims.search.points import Point
from wearout.derivations.formulas import substitute


def exact_values(point: Point) -> dict[sp.Basic, sp.Basic]:
    return {s: sp.Rational(x) if isinstance(x, Fraction) else x for s, x in point.values.items()}


def law_formula(point: Point, function: str) -> sp.Expr:
    """One of the functions of the point's law, in specimens.t."""
    assert point.family is not None
    values = exact_values(point)
    return substitute(point.family.formula(function), {symbol: values[symbol] for symbol in point.family.parameters})


def vanishes_at(expr: sp.Expr, point: Point) -> bool:
    """Whether the expression is shown to be exactly zero at the point."""

    def concrete(part: sp.Expr) -> sp.Expr:
        name = type(part).__name__
        if name in ("R", "F"):
            survival = sp.exp(-concrete(abstract.H(*part.args)))
            return survival if name == "R" else 1 - survival
        name = "r" + "'" * int(part.args[1]) if name == "Slope" else name
        return law_formula(point, name).subs(specimens.t, part.args[0])

    def run() -> bool:
        at_point = substitute(expr, exact_values(point))
        return is_identity(at_point.replace(lambda part: isinstance(part, LAW_FUNCTIONS), concrete))

    return bool(attempt(run))


def complex_sides(equation: sp.Basic, point: Point) -> tuple[bool, tuple[str, str]] | None:
    """Whether the sides' principal values are equal, and those values. None if they cannot be had, or are in doubt."""
    # The odd root of a negative number is real to some authors and complex to others.
    odd_root = any(each.exp.is_Rational and each.exp.q % 2 and each.exp.q > 1 for each in equation.atoms(sp.Pow))
    if odd_root or equation.has(*BINDERS, *LAW_FUNCTIONS) or not point.is_modest:
        return None

    def run() -> tuple[bool, tuple[str, str]] | None:
        left, right = (side.xreplace(exact_values(point)).evalf(70) for side in equation.args)
        if not (left.is_finite and right.is_finite):
            return None
        is_equal = bool(abs(left - right) <= 1e-60 * (abs(left) + abs(right)))
        return is_equal, (_written(left), _written(right))

    return attempt(run)


def _written(number: sp.Expr) -> str:
    value = complex(number)
    return f"{value.real:.8g} {'+-'[value.imag < 0]} {abs(value.imag):.8g}i" if value.imag else f"{value.real:.8g}"
