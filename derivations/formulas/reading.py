"""The reader's entry point."""

from collections.abc import Callable, Mapping

import sympy as sp

from wearout.derivations.formulas.building import Builder
from wearout.derivations.formulas.latex.naming import Declared
from wearout.derivations.formulas.text_parser import parse_formula
from wearout.derivations.formulas.tree import FormulaError
from wearout.derivations.timebox import OutOfTime, within

MAX_LENGTH = 10_000
_SECONDS = 5


def read_formula(
    text: str,
    symbols: Mapping[str, sp.Basic] | None = None,
    functions: Mapping[str, Callable[..., sp.Basic]] | None = None,
    *,
    declare: Callable[[str], sp.Basic] | None = None,
    complements: Mapping[str, str] | None = None,
) -> sp.Basic:
    """Read an expression or a relation. Relations, integrals, sums, limits and `diff` stay unevaluated.

    "statement for condition" gives Implies(condition, statement).

    `symbols` and `functions` give the meanings of names, and `declare` makes any other name; without it, such a name
    is an error. `complements` names the function that a bar over another means in LaTeX, as in {"F": "R"}.
    """
    if not text.strip():
        raise FormulaError("the formula is empty")
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"the formula is longer than {MAX_LENGTH} characters", MAX_LENGTH, text)
    declared = Declared(symbols or {}, functions or {}, complements or {}, open=declare is not None)
    builder = Builder(declared.symbols, declared.functions, declare)
    try:
        tree = parse_formula(text, declared)
        # The limits on size refuse what is known to be slow. This one is for whatever else SymPy may dwell on.
        return within(_SECONDS, builder.build, tree)
    except FormulaError as error:
        raise FormulaError(error.reason, error.position, text) from error.__cause__
    except (OutOfTime, RecursionError):
        raise FormulaError("the formula is too involved to read: simplify it", 0, text) from None
