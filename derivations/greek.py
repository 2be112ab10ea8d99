"""Greek letters and their names."""

import unicodedata

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon "
    "phi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True))
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items()}


def spelled_out(name: str) -> str:
    """The name with its Greek letters as words, and subscript digits as plain ones."""
    return "".join(GREEK.get(character, character) for character in unicodedata.normalize("NFKC", name))
