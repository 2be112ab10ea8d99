"""Names for the values in generated code."""

import keyword
from collections.abc import Mapping

import sympy as sp

from wearout.codegen.lowering.primitives import Magnitude, Named, Primitive
from wearout.codegen.printers.names import ascii_name

_LONGEST = 32
_NOUNS = {
    "exp": "exponential",
    "log": "logarithm",
    "Pow": "power",
    "LowerGamma": "partial_gamma",
    "Mul": "term",
    "Add": "bracket",
}


def identifier(name: str) -> str:
    """An ASCII name close to the user's: a Greek letter becomes its English name."""
    spelt = ascii_name(name)
    return f"{spelt}_" if keyword.iskeyword(spelt) else spelt


def describe(value: sp.Basic, names: Mapping[sp.Symbol, str], otherwise: str = "") -> str:
    """A simple formula in words, such as cf_minus_cp. For any other, the name given, or else its kind."""

    def words(part: sp.Expr) -> str:
        if isinstance(part, Named):
            return str(part.args[0])
        if part in names or (part.is_Integer and part >= 0):
            return (names.get(part) or str(part)).replace(".", "_")
        top, bottom = sp.fraction(part)
        if bottom != 1:
            return f"inverse_{words(bottom)}" if top == 1 else f"{words(top)}_over_{words(bottom)}"
        if part.is_Add:
            terms = sorted(part.args, key=lambda term: (term.could_extract_minus_sign(), term.is_Number))
            rest = [words(one) if one.could_extract_minus_sign() else f"plus_{words(one)}" for one in terms[1:]]
            return "_".join([words(terms[0]), *rest])
        if part.could_extract_minus_sign():
            return f"minus_{words(-part)}"
        if part.is_Mul and part.args[0] == 2:
            return f"twice_{words(part / 2)}"
        if part.is_Mul and not any(factor.is_Add for factor in part.args):
            return "_times_".join(map(words, part.args))
        if (
            part.is_Function
            and len(part.args) == 1
            and (isinstance(part, Magnitude) or not isinstance(part, Primitive))
        ):
            return f"{getattr(part, 'routine', type(part).__name__.lower())}_{words(part.args[0])}"
        return f"{words(part.base)}_squared" if part.is_Pow and part.exp == 2 else "?"

    if not isinstance(value, sp.Expr):
        return "case"
    name = words(value)
    if name.isidentifier() and len(name) <= _LONGEST:
        return name
    return otherwise or _NOUNS.get(type(value).__name__, "part")
