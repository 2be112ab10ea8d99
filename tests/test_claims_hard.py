"""True claims that are easy to refute by mistake, and false ones that are easy to miss or to prove."""

from pathlib import Path

import pytest

from wearout.derivations.claims import verdicts
from wearout.derivations.claims.reading import read_ledger
from wearout.derivations.claims.search.hunt import Refuted

pytestmark = pytest.mark.slow

CLAIMS = read_ledger((Path(__file__).parent / "data" / "hard-claims.toml").read_text("utf-8"), "hard").claims


def claims(kind):
    return pytest.mark.parametrize("claim", [c for c in CLAIMS if c.id.startswith(kind)], ids=lambda claim: claim.id)


@pytest.fixture
def no_proofs(monkeypatch):
    """The search has to be right by itself."""
    monkeypatch.setattr(verdicts, "prove", lambda obligation, cases: None)


@claims("refuted")
def test_a_counterexample_is_found(claim, no_proofs):
    with pytest.raises(Refuted):
        verdicts.judged(claim, 1)


@claims("holds")
def test_rounding_refutes_no_true_claim(claim, no_proofs):
    assert verdicts.judged(claim, 0.02).verdict == "confirmed"


@claims("undecided")
def test_what_cannot_be_tested_does_not_hold(claim):
    assert verdicts.judged(claim, 0.02).verdict == "undecided"
