"""Messages for names that were probably mistyped."""

from collections.abc import Iterable
from difflib import get_close_matches


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that a name is unknown, and offer the nearest known one, or else all of them."""
    by_folded = {one.casefold(): one for one in known}
    near = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.7)
    advice = f"Did you mean {by_folded[near[0]]}?" if near else f"Use one of: {', '.join(by_folded.values())}."
    return f"unknown {kind} {name[:60]!r}. {advice}"
