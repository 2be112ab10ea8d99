"""Lays out code and comments."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping
from string import Template

WIDTH = 120
_BREAKS = re.compile(r"(?<=,) | (?=(?:[-+*/?:&|]|&&|\|\||and|or|if|else) )")
# Also two question marks, which begin one of C's trigraphs.
_ENDS_A_COMMENT = re.compile(r'\*(?=/)|/(?=\*)|\?(?=\?)|"(?="")')


def indented(lines: Iterable[str], levels: int = 1) -> list[str]:
    return ["    " * levels + line if line else "" for line in lines]


def _opened(code: str) -> int:
    return sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))


def _tightness(rest: str) -> int:
    """How many columns it is worth to avoid a break before this operator."""
    return {"* ": 45, "/ ": 35, "+ ": 15, "- ": 15, ": ": 15}.get(rest[:2], 0)


def folded(line: str, *, only_in_brackets: bool = False) -> list[str]:
    """A long line of code, broken at commas and operators that are as little nested as can be."""
    margin = " " * (len(line) - len(line.lstrip()) + 8)
    pieces, depth = [], 0
    while len(line) > WIDTH and '"' not in line and "`" not in line and not line.lstrip().startswith(("#", "/", "*")):
        places = [
            (depth + _opened(line[: gap.start()]), gap.start()) for gap in _BREAKS.finditer(line, len(margin) + 8)
        ]
        places = [place for place in places if place[0] > 0 or not only_in_brackets]
        if not places:
            break
        fitting = [place for place in places if place[1] <= WIDTH] or places[:1]
        depth, at = max(fitting, key=lambda place: place[1] - 25 * place[0] - _tightness(line[place[1] + 1 :]))
        pieces.append(line[:at])
        line = margin + line[at + 1 :]
    return [*pieces, line]


def prose(text: str, width: int = WIDTH - 8) -> list[str]:
    """Lines that cannot leave a comment or docstring in any target, whatever a user put into them."""
    lines = []
    for line in text.splitlines():
        line = "".join(c if unicodedata.category(c)[0] not in "CZ" else " " for c in line).rstrip()
        line = _ENDS_A_COMMENT.sub(r"\g<0> ", line)
        if line.lstrip().startswith("wearout "):
            # A command must stay on one line, to be copied.
            lines.append(line)
            continue
        margin = " " * (len(line) - len(line.lstrip()) + 4)
        lines += textwrap.wrap(
            line, width, subsequent_indent=margin, break_long_words=False, break_on_hyphens=False
        ) or [""]
    # A backslash at the end would join the next line to this one.
    return [f"{line} ." if line.endswith("\\") else line for line in lines]


def paragraphs(parts: Iterable[list[str]], gap: int = 1, *, only_in_brackets: bool = False) -> str:
    """A file's text from its top-level parts."""
    texts = (
        "\n".join(piece for line in part for piece in folded(line, only_in_brackets=only_in_brackets)).strip("\n")
        for part in parts
        if part
    )
    return ("\n" * (gap + 1)).join(texts) + "\n"


def filled(template: str, section: str, flags: Mapping[str, bool], values: Mapping[str, str | list[str]]) -> list[str]:
    """The lines under `@section name`, with `@if flag` ... `@end` resolved and values put in for each `$name`.

    A list stands for whole lines, at the indentation of its `$name`.
    """
    lines, conditions = [], []
    for line in template.split(f"@section {section}\n")[1].split("\n@section ")[0].splitlines():
        value = values.get(line.strip()[1:]) if line.lstrip().startswith("$") else None
        if line.startswith("@if "):
            conditions.append(all(flags[flag] for flag in line.split()[1:]))
        elif line == "@end":
            conditions.pop()
        elif all(conditions) and isinstance(value, list):
            lines += [line[: line.index("$")] + item for item in value]
        elif all(conditions):
            lines.append(Template(line).substitute(values))
    return lines
