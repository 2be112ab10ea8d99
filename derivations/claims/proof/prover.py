"""Which proofs are tried for an obligation."""

from dataclasses import dataclass

import sympy as sp

from wearout.derivations.claims.cases import Case
from wearout.derivations.claims.expressions import KINKS, gap_of
from wearout.derivations.claims.obligations import Obligation
from wearout.derivations.claims.proof.algebra import Fractions, powers
from wearout.derivations.claims.proof.attempts import SECONDS, attempt
from wearout.derivations.claims.proof.calculus import worked_out
from wearout.derivations.claims.proof.identities import is_identity, sympy_finds_zero
from wearout.derivations.claims.proof.signs import NONNEGATIVE, POSITIVE, SignProver, with_slacks
from wearout.derivations.formulas import substitute


@dataclass(frozen=True)
class Proof:
    method: str
    by_own_rules: bool = True


def prove(obligation: Obligation, cases: list[Case]) -> Proof | None:
    return attempt(lambda: _prove(obligation, cases), 2 * SECONDS)


def _prove(obligation: Obligation, cases: list[Case]) -> Proof | None:
    if attempt(lambda: _shares_factors(obligation)):
        return Proof("equal up to a factor that does not vanish")
    if not all(case.complete for case in cases):
        cases = [Case(obligation)]
    proofs = []
    for case in cases:
        if (proof := _prove_case(case)) is None:
            return None
        proofs.append(proof)
    return min(proofs, key=lambda proof: proof.by_own_rules, default=None)


def _prove_case(case: Case) -> Proof | None:
    relation = case.obligation.relation
    gap = gap_of(relation)
    if relation.rel_op != "==":
        wanted = POSITIVE if relation.rel_op in "<>" else NONNEGATIVE
        if relation.lhs.has(sp.Abs) and not gap.free_symbols:  # Digits are a matter of numbers, not of algebra.
            return None
        prover = SignProver(case.obligation.trend)
        variable, optimum = case.obligation.variable, case.obligation.optimum
        if variable is not None and optimum is not None and optimum.is_positive and variable.is_positive:
            # In units of the optimum, the roots in it cancel.
            scaled = attempt(lambda: prover.signs(worked_out(substitute(gap, {variable: optimum * variable})), 0))
            if scaled is not None and scaled <= wanted:
                return Proof("by signs")
        for constraints in dict.fromkeys((case.constraints, case.constraints[::-1])):
            if attempt(lambda c=constraints: prover.signs(worked_out(with_slacks(gap, c)), 2) <= wanted):  # type: ignore[misc]
                return Proof("by signs")
        return None
    if is_identity(gap):
        return Proof("by algebra")
    has_branches = gap.has(*KINKS, sp.log, sp.Integral, sp.Sum) or any(not p.exp.is_Integer for p in gap.atoms(sp.Pow))
    loose = attempt(lambda: with_slacks(gap, case.constraints)) if has_branches else gap
    if loose is not None and loose != gap and is_identity(loose):
        return Proof("by algebra")
    return Proof("by SymPy", by_own_rules=False) if sympy_finds_zero(gap if loose is None else loose) else None


def _shares_factors(obligation: Obligation) -> bool:
    """Whether every factor of an assumed equation that can vanish is a factor of the claimed one."""
    *others, assumed = obligation.assumptions
    if not (isinstance(obligation.relation, sp.Eq) and isinstance(assumed, sp.Eq) and all(obligation.lenient)):
        return False
    fractions = Fractions()
    # As one fraction, so that both get the same stand-ins for roots.
    mark = sp.Dummy()
    both, below = fractions.parts(worked_out(gap_of(assumed)) * mark + worked_out(gap_of(obligation.relation)))
    given, claimed = (part / below for part in (both.diff(mark), both.xreplace({mark: 0})))
    present = {base for base, n in powers(claimed) if n > 0}
    missing = [base for base, n in powers(given) if n > 0 and base not in present and -base not in present]
    prover = SignProver(obligation.trend)
    return sp.expand(claimed) == 0 or all(
        0 not in prover.signs(with_slacks(fractions.restored(b), others), 1) for b in missing
    )
