"""Chooses identifiers that are legal in a target and clash with nothing."""

import re
import unicodedata
from collections.abc import Callable, Iterable


def ascii_name(name: str) -> str:
    """`β` becomes `beta`, and `é` becomes `e`."""

    def spelt(character: str) -> str:
        if character.isascii():
            return character if character.isalnum() else "_"
        if unicodedata.combining(character):
            return ""
        words = unicodedata.name(character, "").split()
        if words[:1] != ["GREEK"]:
            return f"u{ord(character):x}"
        letter = words[-1].lower().replace("lamda", "lambda")
        return letter.title() if "CAPITAL" in words else letter

    plain = re.sub("__+", "_", "".join(map(spelt, unicodedata.normalize("NFKD", name)))).lstrip("_")
    return plain if plain[:1].isalpha() else f"x{plain}"


def safe_names(names: Iterable[str], is_reserved: Callable[[str], bool], taken: Iterable[str] = ()) -> dict[str, str]:
    """A distinct identifier for each name. Names that are fine as they are come first, and stay."""
    wanted, used = list(names), set(taken)
    chosen = {name: name for name in wanted if name == ascii_name(name) and not is_reserved(name) and name not in used}
    used.update(chosen)
    for name in wanted:
        stem, attempt = ascii_name(name), 0
        while name not in chosen:
            candidate = stem if attempt == 0 else f"{stem.rstrip('_')}_{attempt if attempt > 1 else ''}"
            if candidate not in used and not is_reserved(candidate):
                chosen[name] = candidate
                used.add(candidate)
            attempt += 1
    return {name: chosen[name] for name in wanted}
