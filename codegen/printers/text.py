"""Lays out code and comments."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable

WIDTH = 120
_BREAKS = re.compile(r"(?<=,) | (?=(?:[-+*/?:&|]|&&|\|\||and|or|if|else) )")


def indented(lines: Iterable[str], levels: int = 1) -> list[str]:
    return ["    " * levels + line if line else "" for line in lines]


def folded(line: str, *, only_in_brackets: bool = False) -> list[str]:
    """A long line of code, broken at commas and operators that are as little nested as can be."""
    margin = " " * (len(line) - len(line.lstrip()) + 8)
    pieces, depth = [], 0
    while len(line) > WIDTH and '"' not in line and "`" not in line and not line.lstrip().startswith(("#", "/", "*")):
        places = [
            (
                depth
                + sum(line.count(bracket, 0, at) * sign for bracket, sign in zip("([)]", (1, 1, -1, -1), strict=True)),
                at,
            )
            for at in (match.start() for match in _BREAKS.finditer(line, len(margin) + 8))
        ]
        places = [place for place in places if place[0] > 0 or not only_in_brackets]
        if not places:
            break
        fitting = [place for place in places if place[1] <= WIDTH] or places[:1]
        depth, at = max(fitting, key=lambda place: place[1] - 25 * place[0] - 20 * (line[place[1] + 1] in "*/"))
        pieces.append(line[:at])
        line = margin + line[at + 1 :]
    return [*pieces, line]


def prose(text: str, width: int = WIDTH - 8) -> list[str]:
    """Lines that cannot leave a comment or docstring in any target, whatever a user put into them."""
    lines = []
    for line in text.splitlines():
        line = "".join(c if unicodedata.category(c)[0] not in "CZ" else " " for c in line).rstrip()
        for danger, harmless in (("*/", "* /"), ("/*", "/ *"), ("??", "? ?"), ("??", "? ?"), ('"""', '" " "')):
            line = line.replace(danger, harmless)
        margin = " " * (len(line) - len(line.lstrip()) + 4)
        lines += textwrap.wrap(
            line, width, subsequent_indent=margin, break_long_words=False, break_on_hyphens=False
        ) or [""]
    # A backslash at the end would join the next line to this one.
    return [f"{line} ." if line.endswith("\\") else line for line in lines]


def paragraphs(parts: Iterable[list[str]], gap: int = 1, *, only_in_brackets: bool = False) -> str:
    """A file's text from its top-level parts."""
    texts = (
        "\n".join(piece for line in part for piece in folded(line, only_in_brackets=only_in_brackets))
        for part in parts
        if part
    )
    return ("\n" * (gap + 1)).join(texts) + "\n"
