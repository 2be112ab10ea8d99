"""One claim, from its reading to its outcome."""

from collections.abc import Iterator
from dataclasses import replace

from wearout.derivations.claims.corrections import correction
from wearout.derivations.claims.model import Claim
from wearout.derivations.claims.outcomes import Outcome
from wearout.derivations.claims.search.counterexamples import described, simplest
from wearout.derivations.claims.search.hunt import Refuted
from wearout.derivations.claims.verdicts import judged
from wearout.derivations.errors import InputError


def outcomes(claim: Claim, effort: float) -> Iterator[Outcome]:
    """The outcome, and then fuller ones with the same verdict. If time runs out, the last one stands."""
    try:
        yield judged(claim, effort)
    except InputError as error:
        yield Outcome("undecided", f"it cannot be worked out: {error}")
    except Refuted as first:
        refuted = Refuted(first.judge, simplest(first.judge, first.finding))
        reason = f"a counterexample, rechecked at {int(refuted.finding.bits * 0.301)} digits"
        outcome = Outcome("refuted", reason, described(refuted.judge, refuted.finding), points=1)
        yield outcome
        yield replace(outcome, correction=correction(claim, refuted, effort))
