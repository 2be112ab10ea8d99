"""The claims of the four sources, each entered as printed and with its known verdict."""

from functools import cache
from importlib.resources import files

from wearout.derivations.claims.model import Ledger
from wearout.derivations.claims.reading import read_ledger

SOURCES = ("nakagawa", "braglia", "beichelt", "notes")
EFFORT = 0.25
"""Their verdicts are known, so they are searched less than a user's claims."""


def ledger_text(source: str) -> str:
    return files(__name__).joinpath(f"{source}.toml").read_text(encoding="utf-8")


@cache
def ledger(source: str) -> Ledger:
    return read_ledger(ledger_text(source), source)
