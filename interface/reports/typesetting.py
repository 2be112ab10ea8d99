"""Formulas in LaTeX, from which the HTML page makes its MathML too."""

import re
import unicodedata

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from wearout.derivations.formulas.writing import term_order
from wearout.reports.readings import ABOUT, COMMA, Line, Words

_WORD = re.compile("[A-Za-z]{3,}")
_MARKS = {ABOUT: r"\approx", COMMA: r",\quad"}


def greek_name(character: str) -> str | None:
    """LaTeX's name for a Greek letter."""
    words = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if len(words) != 4 or words[0] != "GREEK" or words[2] != "LETTER":
        return None
    return words[3].lower() if words[1] == "SMALL" else words[3].capitalize()


class FormulaPrinter(LatexPrinter):
    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        first = greek_name(string[0])
        name = string if first is None else first + ("" if string[1:2] in ("", "_") else "_") + string[1:]
        written = str(super()._deal_with_super_sub(name, style))
        return "".join(sp.latex(sp.Symbol(greek)) + " " if (greek := greek_name(c)) else c for c in written)

    def _print_Rational(self, number: sp.Rational) -> str:
        """A decimal where the author will have written one."""
        places = next((n for n in range(1, 1001) if 10**n % number.q == 0), 0) if number.q > 16 else 0
        if not places:
            return str(super()._print_Rational(number))
        digits, sign = str(abs(number.p) * 10**places // number.q), "-" if number < 0 else ""
        if places - len(digits) > 5:
            return rf"{sign}{digits} \cdot 10^{{-{places}}}".replace(r"1 \cdot ", "", digits == "1")
        digits = digits.zfill(places + 1)
        return f"{sign}{digits[:-places]}.{digits[-places:]}"

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        if expr.expr.is_Function and set(expr.variables) == set(expr.expr.args) and len(expr.expr.args) == 1:
            return self._primed(expr, expr.expr.args[0])
        return str(super()._print_Derivative(expr))

    def _print_Subs(self, expr: sp.Subs) -> str:
        if isinstance(expr.expr, sp.Derivative) and expr.expr.expr.args == expr.variables:
            return self._primed(expr.expr, expr.point[0])
        return str(super()._print_Subs(expr))

    def _primed(self, derivative: sp.Derivative, point: sp.Expr) -> str:
        name, primes = self._hprint_Function(derivative.expr.func.__name__), "'" * len(derivative.variables)
        return rf"{name}{primes}\left({self._print(point)}\right)"


class _ClaimPrinter(FormulaPrinter):
    """For names that an author chose freely."""

    def _name(self, name: str) -> str:
        word = _WORD.match(name)
        if word and name.isascii() and self._deal_with_super_sub(word[0]) == word[0]:
            return r"\mathrm{" + name.replace("_", r"\_") + "}"
        return self._deal_with_super_sub(name)

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return self._name(symbol.name)

    def _print_Function(self, expr: sp.Function, exp: str | None = None) -> str:
        if not isinstance(expr, AppliedUndef):
            return str(super()._print_Function(expr, exp))
        # SymPy would take a function called root, say, for the command of that name.
        call = rf"{self._name(expr.name)}\left({', '.join(map(self._print, expr.args))}\right)"
        return call if exp is None else f"{{{call}}}^{{{exp}}}"


def formula_latex(formula: sp.Basic) -> str:
    written = str(_ClaimPrinter({"ln_notation": True, "order": term_order(formula)}).doprint(formula))
    # In a fraction, a browser draws \bar too faintly to tell a survival from a cdf.
    return written.replace(r"\bar{", r"\overline{").replace(r"\int\limits", r"\int").replace(r" \mathrm", r" \,\mathrm")


def pieces(line: Line) -> list[str | Words]:
    """The line as stretches of LaTeX, between words that each format must escape in its own way."""
    found: list[str | Words] = []
    for part in line.parts:
        piece = (
            part
            if isinstance(part, Words)
            else _MARKS.get(part, part)
            if isinstance(part, str)
            else formula_latex(part)
        )
        if found and isinstance(piece, str) and isinstance(found[-1], str):
            found[-1] += " " + piece
        else:
            found.append(piece)
    return found
