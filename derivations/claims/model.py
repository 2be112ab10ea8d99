"""A claim and a file of claims, as they were read."""

from dataclasses import dataclass, field
from typing import Literal

import sympy as sp

from wearout.derivations.claims.definitions import Names
from wearout.derivations.claims.outcomes import Verdict

Kind = Literal["statement", "digits", "approximation", "stationary", "minimum", "maximum", "policy"]


@dataclass(frozen=True)
class Tolerance:
    amount: sp.Rational
    relative: bool
    text: str
    """As written: the tolerance, or for printed digits the number."""


@dataclass(frozen=True)
class Claim:
    id: str
    kind: Kind
    formula: sp.Basic
    """The statement, the stationarity condition, the place of the optimum, or the engine's own objective."""
    names: Names
    assumptions: tuple[sp.Basic, ...] = ()
    objective: sp.Expr | None = None
    variable: sp.Symbol | None = None
    tolerance: Tolerance | None = None
    trend: str = "any"
    policy: str | None = None
    correction: "Claim | None" = None
    """The author's own correction, which is offered only if it holds."""
    expect: Verdict | None = None
    note: str = ""


@dataclass(frozen=True)
class Ledger:
    title: str
    names: Names
    claims: list[Claim] = field(default_factory=list)
