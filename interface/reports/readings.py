"""How a claim was read, as lines that each format sets in its own way."""

from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from wearout.derivations.claims.definitions import Names
from wearout.derivations.claims.expressions import LAW_FUNCTIONS
from wearout.derivations.claims.model import Claim
from wearout.derivations.claims.statements import relations
from wearout.derivations.formulas import write_formula

ABOUT, COMMA, EQUALS = "~", ",", "="
"""The marks that may stand between formulas."""


@dataclass(frozen=True)
class Words:
    text: str


@dataclass(frozen=True)
class Line:
    label: str
    parts: tuple[sp.Basic | str | Words, ...]

    @property
    def text(self) -> str:
        written = (
            p if isinstance(p, str) else p.text if isinstance(p, Words) else write_formula(p) for p in self.parts
        )
        return " ".join(written).replace(" ,", ",")


def _listed(formulas: list[sp.Basic]) -> tuple[sp.Basic | str, ...]:
    return tuple(part for formula in formulas for part in (COMMA, formula))[1:]


def claim_lines(claim: Claim) -> list[Line]:
    if claim.kind == "statement":
        lines = [Line("statement", _listed(relations(claim.formula)))]
    elif claim.tolerance is not None:
        right = Words(claim.tolerance.text) if claim.kind == "digits" else claim.formula.rhs
        lines = [Line("statement", (claim.formula.lhs, ABOUT, right))]
        lines += [Line("tolerance", (Words(claim.tolerance.text),))] if claim.kind == "approximation" else []
    elif claim.kind == "stationary":
        lines = [Line("objective", (claim.objective,)), Line("variable", (claim.variable,))]
        lines.append(Line("stationary", (claim.formula,)))
    elif claim.kind == "policy":
        lines = [Line("objective", (claim.objective,)), Line("policy", (Words(str(claim.policy)),))]
    else:
        lines = [Line("objective", (claim.objective,)), Line(claim.kind, (claim.variable, EQUALS, claim.formula))]
    if claim.assumptions:
        lines.append(Line("assume", _listed([link for each in claim.assumptions for link in relations(each)])))
    formulas = [part for line in lines for part in line.parts if isinstance(part, sp.Basic)]
    if any(claim.names.unfold(formula).has(*LAW_FUNCTIONS) for formula in formulas):
        lines.append(Line("hazard", (Words(claim.trend),)))
    return lines


def definition_lines(names: Names, used_in: list[Line] | None = None) -> list[Line]:
    """All the definitions, or only those on which some lines rest."""
    used = set(names.definitions) if used_in is None else set()
    pending = [part for line in used_in or () for part in line.parts if isinstance(part, sp.Basic)]
    while pending:
        new = {each.name for each in pending.pop().atoms(sp.Symbol, AppliedUndef)} & names.definitions.keys() - used
        used |= new
        pending += [names.definitions[name].body for name in new]
    lines = []
    for name, definition in names.definitions.items():
        if name in used:
            shown = {argument: sp.Symbol(argument.name) for argument in definition.arguments}
            head = sp.Function(name)(*shown.values()) if shown else sp.Symbol(name)
            lines.append(Line("", (head, EQUALS, definition.body.xreplace(shown))))
    return lines
