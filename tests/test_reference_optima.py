"""Optima from an independent 40-digit solver, and answers that others have printed."""

import json
import math
from decimal import Decimal
from pathlib import Path

import pytest

import wearout
from wearout.request import LAW_KEYWORDS

DATA = Path(__file__).parent / "data"
TOLERANCES = {"core": 1e-12, "laws": 1e-10}
OPTIMA = [row for row in json.loads((DATA / "optima.json").read_text()) if row["group"] in TOLERANCES]
PUBLISHED = json.loads((DATA / "published.json").read_text())


def solved(row, backend):
    law = {key: row[key] for key in LAW_KEYWORDS if key in row}
    return wearout.solve(row["policy"], backend=backend, **law, **row["parameters"])


@pytest.mark.parametrize("row", OPTIMA, ids=lambda row: row["policy"])
def test_reference_optimum_on_both_back_ends(row, c_backend):
    for backend in ("numpy", c_backend):
        best = solved(row, backend)
        assert best.regime == row["regime"]
        assert best.optimum == pytest.approx(float(row["optimum"] or math.inf), rel=TOLERANCES[row["group"]], abs=0)
        assert best.value == pytest.approx(float(row["value"]), rel=TOLERANCES[row["group"]], abs=0)


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: row["source"][:20])
def test_published_answer_to_its_printed_digits(row):
    best = solved(row, "numpy")
    assert best.regime == row["regime"]
    for field in ("optimum", "value"):
        if row[field] is not None:
            assert Decimal(getattr(best, field)).quantize(Decimal(row[field])) == Decimal(row[field])
