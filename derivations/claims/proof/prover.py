"""Which proofs are tried for an obligation."""

from dataclasses import dataclass
from functools import partial

import sympy as sp

from wearout.derivations.claims.cases import Case
from wearout.derivations.claims.expressions import KINKS, gap_of
from wearout.derivations.claims.obligations import Obligation
from wearout.derivations.claims.proof.algebra import Fractions, powers
from wearout.derivations.claims.proof.attempts import SECONDS, attempt
from wearout.derivations.claims.proof.calculus import worked_out
from wearout.derivations.claims.proof.identities import is_identity, sympy_finds_zero
from wearout.derivations.claims.proof.signs import NONNEGATIVE, POSITIVE, SignProver, is_continuous, with_slacks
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
    return _prove_equation(case) if case.obligation.relation.rel_op == "==" else _prove_inequality(case)


def _prove_inequality(case: Case) -> Proof | None:
    relation = case.obligation.relation
    gap, wanted = gap_of(relation), POSITIVE if relation.rel_op in "<>" else NONNEGATIVE
    if relation.lhs.has(sp.Abs) and not gap.free_symbols:  # Digits are a matter of numbers, not of algebra.
        return None
    if attempt(lambda: _slopes_lead_to_optimum(case)):
        return Proof("by the sign of the derivative")

    def has_sign(constraints: tuple[sp.Basic, ...]) -> bool:
        return SignProver(case.obligation.trend).signs(worked_out(with_slacks(gap, constraints)), 2) <= wanted

    orders = dict.fromkeys((case.constraints, case.constraints[::-1]))
    return Proof("by signs") if any(attempt(partial(has_sign, order)) for order in orders) else None


def _slopes_lead_to_optimum(case: Case) -> bool:
    """Whether the objective gets better up to the claimed place, and worse beyond it."""
    obligation, x = case.obligation, case.obligation.variable
    if x is None or obligation.optimum is None or x.is_integer:
        return False
    others = [each for each in case.constraints if x not in each.free_symbols]
    objective, place, descent = with_slacks(
        sp.Tuple(obligation.relation.lhs, obligation.optimum, obligation.descent), others
    )
    if not is_continuous(objective) or not (
        place.is_positive if x.is_nonnegative else x.is_positive is None and x.is_nonzero is None
    ):
        return False
    step = sp.Symbol("slack.step", positive=True)
    # In units of the place, the roots in it cancel.
    sides = (place / (1 + step), place * (1 + step)) if x.is_nonnegative else (place - step, place + step)
    slopes = (side * substitute(descent, {x: value}) for side, value in zip((1, -1), sides, strict=True))
    return all(SignProver(obligation.trend).signs(worked_out(slope), 1) <= NONNEGATIVE for slope in slopes)


def _prove_equation(case: Case) -> Proof | None:
    gap = gap_of(case.obligation.relation)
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
