"""What `derive` returns."""

from typing import Any

from wearout.derivation import plain
from wearout.derivations.formulas import write_formula
from wearout.derivations.steps.derivation import Derived


class Derivation(Derived):
    """Its formulas are SymPy expressions in the free parameters and t. It prints as text, and typesets in Jupyter."""

    def as_dict(self) -> dict[str, Any]:
        """What `wearout derive --json` prints: formulas are text in the syntax that wearout reads."""
        formulas = {name: getattr(self, name) for name in ("objective", "condition", "optimum", "value", "exists_if")}
        return {
            "title": self.title,
            "variable": self.variable,
            **{name: None if formula is None else write_formula(formula) for name, formula in formulas.items()},
            "steps": [step._asdict() | {"formulas": list(map(write_formula, step.formulas))} for step in self.steps],
            "checked": self.checked._asdict(),
        }

    def as_text(self) -> str:
        return plain.text(self)

    def as_latex(self) -> str:
        """A whole document."""
        from wearout.derivation import typeset

        return typeset.latex(self)

    def as_markdown(self) -> str:
        from wearout.derivation import typeset

        return typeset.markdown(self)

    __repr__ = as_text
    _repr_markdown_ = as_markdown
