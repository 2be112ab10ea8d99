"""The characters that word processors and PDFs put in place of plain ones."""

import re
import unicodedata

NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
SIGNS = {"≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=", "≠": "!=", "∧": "and", "∨": "or"}

_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∙•∗", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("′’ʹ", "'"),
    **dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062\ufeff", " "),
    "ˆ": "^",
    "∆": "Δ",
}


def plain(text: str) -> str:
    """The text with each look-alike replaced by the one character that it stands for, so positions do not move."""
    return text if text.isascii() else "".join(map(_plain_character, text))


def _plain_character(character: str) -> str:
    if character in _LOOKALIKES:
        return _LOOKALIKES[character]
    # Raised and lowered characters mean something else than their plain forms.
    if unicodedata.decomposition(character).startswith(("<super>", "<sub>", "<circle>")):
        return character
    normal = unicodedata.normalize("NFKC", character)
    return normal if len(normal) == 1 else character
