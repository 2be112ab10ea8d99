"""The spellings of one name: `lambda` and `λ`."""

import difflib
from collections.abc import Iterable

from wearout.derivations.greek import spelled_out


def find_name(name: str, declared: Iterable[str]) -> str | None:
    """The declared name that is this one, or the only one that differs from it just in how Greek is spelt."""
    names = list(declared)
    if name in names:
        return name
    matches = [other for other in names if spelled_out(other) == spelled_out(name)]
    return matches[0] if len(matches) == 1 else None


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of an error message that offers the nearest known name, if one is near."""
    by_folded = {other.lower().replace("_", ""): other for other in sorted(known)}
    near = difflib.get_close_matches(name.lower().replace("_", ""), by_folded, n=1, cutoff=0.7)
    return f"; did you mean {by_folded[near[0]]}?" if near else ""
