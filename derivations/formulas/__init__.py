"""Formulas as users write them, in plain text or LaTeX. They are parsed, never run."""

from wearout.derivations.formulas.guarded import substitute
from wearout.derivations.formulas.reading import read_formula
from wearout.derivations.formulas.tree import FormulaError
from wearout.derivations.formulas.writing import write_formula

__all__ = ["FormulaError", "read_formula", "substitute", "write_formula"]
