"""Named inputs of a model, and the values that each may take."""

from dataclasses import dataclass

import sympy as sp

_ASSUMPTIONS = {
    "positive": {"positive": True},
    "nonnegative": {"nonnegative": True},
    "negative": {"negative": True},
    "real": {"real": True},
    "positive integer": {"positive": True, "integer": True},
    "nonnegative integer": {"nonnegative": True, "integer": True},
}
DOMAINS = tuple(_ASSUMPTIONS)


@dataclass(frozen=True)
class Parameter:
    name: str
    meaning: str
    domain: str = "positive"
    optional: bool = False

    @property
    def symbol(self) -> sp.Symbol:
        return sp.Symbol(self.name, **_ASSUMPTIONS[self.domain])

    def admits(self, value: sp.Expr) -> bool:
        return all(getattr(value, f"is_{fact}") for fact in _ASSUMPTIONS[self.domain])


def gaps(constraints: tuple[sp.Basic, ...]) -> tuple[sp.Expr, ...]:
    """Larger side minus smaller side of each inequality: expressions known not to be negative."""
    inequalities = sp.GreaterThan | sp.StrictGreaterThan | sp.LessThan | sp.StrictLessThan
    return tuple(relation.gts - relation.lts for relation in constraints if isinstance(relation, inequalities))
