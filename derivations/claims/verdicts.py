"""From the proof and the search to a verdict."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from wearout.derivations.claims.cases import cases
from wearout.derivations.claims.expressions import gap_of
from wearout.derivations.claims.model import Claim
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.obligations import Obligation, obligations
from wearout.derivations.claims.outcomes import Outcome
from wearout.derivations.claims.proof.prover import Proof, prove
from wearout.derivations.claims.search.counterexamples import place
from wearout.derivations.claims.search.hunt import FEWEST_POINTS, Hunt, Refuted, terms_never_seen
from wearout.derivations.claims.search.judge import Status

_EFFORT_WITH_PROOF = 0.12
_EFFORT_ON_AN_ERROR = 0.5
_FEWEST_BITS = 130


def judged(claim: Claim, effort: float) -> Outcome:
    """The verdict on a claim that is not refuted. Raises Refuted otherwise."""
    effort = max(effort, _EFFORT_ON_AN_ERROR) if claim.kind == "approximation" else effort
    work = [(each, [Hunt(case) for case in cases(each)]) for each in obligations(claim)]
    for hunt in (hunt for _, hunts in work for hunt in hunts):
        hunt.glance()
    proofs: list[Proof | None] = []
    doubts: list[str] = []
    for obligation, hunts in work:
        proof = None if claim.tolerance else prove(obligation, [hunt.case for hunt in hunts])
        for hunt in hunts:
            share = effort * _EFFORT_WITH_PROOF if proof and proof.by_own_rules else effort
            hunt.search(share, is_proved=proof is not None)
        if proof and all(obligation.lenient) and not any(hunt.evidence.held for hunt in hunts):
            hunts += _without_roots(obligation, effort)
        proofs.append(proof)
        doubts += _doubts(obligation, hunts, proof)
    everything = [hunt for _, hunts in work for hunt in hunts]
    held = sum(len(hunt.evidence.held) for hunt in everything)
    if doubts:
        return Outcome("undecided", doubts[0], points=held)
    holes = [f"{reason}{place(point)}" for hunt in everything for reason, point in hunt.evidence.holes]
    exception = min(holes, key=len, default=None)
    if all(proofs):
        return Outcome("proved", proofs[-1].method if proofs[-1] else "", points=held, exception=exception)
    outcome = Outcome("confirmed", _extent(everything, held), points=held, exception=exception)
    return replace(outcome, error=_largest_error(claim, everything)) if claim.kind == "approximation" else outcome


def _without_roots(obligation: Obligation, effort: float) -> list[Hunt]:
    """Two equations that are proved alike may have no root to be tested at. Then the test is that there is none."""
    nonzero = sp.Gt(sp.Abs(gap_of(obligation.relation), evaluate=False), 0, evaluate=False)
    hunts = [
        Hunt(case) for case in cases(replace(obligation, relation=nonzero, assumptions=obligation.assumptions[:-1]))
    ]
    try:
        for hunt in hunts:
            hunt.glance()
            hunt.search(effort * _EFFORT_WITH_PROOF, is_proved=True)
    except Refuted:
        return []
    return hunts


def _doubts(obligation: Obligation, hunts: list[Hunt], proof: Proof | None) -> Iterator[str]:
    """Why a relation with no counterexample may still not be called true."""
    for hunt in hunts:
        for reason, point in sorted(hunt.evidence.doubts, key=lambda doubt: len(place(doubt[1])))[:1]:
            advice = "" if "recheck" in reason else "; if that is not meant, exclude it under assume"
            yield f"{reason}{place(point)}{advice}"
    tried = [finding for hunt in hunts for finding in hunt.evidence.ordinary]
    hard = [finding for finding in tried if finding.status is Status.HARD]
    if not any(hunt.evidence.held for hunt in hunts):
        yield _why_untested(obligation, hunts)
    elif not (proof and proof.by_own_rules):
        if len(hard) > len(tried) / 5:
            yield f"{hard[0].reason}{place(hard[0].point)}"
        if proof is None:
            yield from (doubt for hunt in hunts if hunt.evidence.held for doubt in _doubts_without_proof(hunt))


def _why_untested(obligation: Obligation, hunts: list[Hunt]) -> str:
    for hunt in hunts:
        for finding in hunt.evidence.ordinary[:1]:
            return f"{finding.reason or 'the sides cannot be told apart'}{place(finding.point)}"
    if valueless := next((hunt.evidence.valueless for hunt in hunts if hunt.evidence.valueless), None):
        return f"{valueless} at every point that was tried"
    if all(obligation.lenient):
        return "no stationary point was found that satisfies the assumptions"
    return "no point was found that satisfies the assumptions"


def _doubts_without_proof(hunt: Hunt) -> Iterator[str]:
    evidence, case = hunt.evidence, hunt.case
    if case.has_renewal and case.obligation.trend != "constant":
        yield "there is no proof, and the renewal function is known for too few laws to confirm it"
    for point in evidence.touches[:1]:
        yield f"the sides cannot be told apart{place(point)}"
    if (case.free or case.has_law) and len(evidence.held) < FEWEST_POINTS:
        yield "it could be evaluated at too few points"
    if hunt.judge.is_equation:
        best = max(finding.agreement for finding in evidence.held)
        if best < _FEWEST_BITS + hunt.judge.extra_bits:
            yield f"the sides agree, but only {int(best * 0.301)} digits could be computed"
        elif terms_never_seen(evidence):
            yield "a term is too small beside the others to be tested"


def _extent(hunts: list[Hunt], held: int) -> str:
    laws = {finding.point.family for hunt in hunts for finding in hunt.evidence.held} - {None}
    if not laws and not any(hunt.case.free for hunt in hunts):
        return "by mpmath"
    return f"held at {held} points" + (f", on {len(laws)} kinds of hazard" if len(laws) > 1 else "")


def _largest_error(claim: Claim, hunts: list[Hunt]) -> str | None:
    """The terms of an approximation are its error and the error that is allowed."""
    assert claim.tolerance is not None
    shares = [
        2 ** (v.size(finding.terms[0]) - v.size(finding.terms[1]))
        for hunt in hunts
        for finding in hunt.evidence.held
        if len(finding.terms) == 2 and v.sign(finding.terms[1])
    ]
    if not shares:
        return None
    error = sp.Float(max(shares)) * claim.tolerance.amount
    return f"{float(100 * error):.3g}%" if claim.tolerance.relative else f"{error:.3g}"
