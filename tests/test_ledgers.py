"""What the ledgers cover, their main results, and the page of errata."""

from pathlib import Path

import pytest

from wearout.derivations.claims.deciding import outcomes
from wearout.derivations.ledgers import EFFORT, SOURCES, ledger
from wearout.reports import errata

THEOREMS = "1.i 1.ii 1.iii 1.2.i 1.2.ii 2.i 2.ii 3.i 3.ii 3.iii 3.2.i 3.2.ii 4.i 4.ii"
PARTS = "12.1 12.2 13.1 13.2 13.3 14.1 14.2 14.3 14.4 18.1 18.2 19.1 19.2 B.1 B.2"
PRINTED = {
    "nakagawa": [*range(1, 21), *(f"theorem-{case}" for case in THEOREMS.split())],
    "braglia": [*range(1, 12), 15, 16, 17, 20, *PARTS.split()],
    "beichelt": [*range(1, 5), *(f"example-{number}.optimum" for number in range(1, 5))],
    "notes": ["block.condition", "discrete.recurrence", "age.cost"],
}


def claims(source):
    return {claim.id: claim for claim in ledger(source).claims}


def outcome(source, id):
    return list(outcomes(claims(source)[id], EFFORT))[-1]


@pytest.mark.parametrize("source", SOURCES)
def test_every_numbered_equation_has_a_verdict_and_every_fault_a_note(source):
    assert set(map(str, PRINTED[source])) <= claims(source).keys()
    assert all(claim.expect in ("proved", "confirmed") or claim.note for claim in claims(source).values())


@pytest.mark.parametrize(("source", "id"), [("nakagawa", "2"), ("nakagawa", "12"), ("braglia", "6"), ("braglia", "8")])
def test_the_main_conditions_are_proved_for_an_abstract_law(source, id):
    found = outcome(source, id)
    assert found.verdict == "proved" and found.points > 0


def test_beichelts_stated_sigma_gives_another_lifetime():
    found = outcome("beichelt", "example-1.number.tau")
    assert float(found.counterexample.left) == pytest.approx(372.388, abs=5e-4)
    assert found.correction == "tau1 ~ 372"


def test_the_page_of_errata_is_fresh():
    assert (Path(__file__).parent.parent / "docs" / "errata.md").read_text("utf-8") == errata.page()
