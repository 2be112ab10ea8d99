"""What belongs to the page and not to the formula: line breaks, alignment, punctuation and equation numbers."""

import re

from wearout.derivations.formulas.tree import RELATIONS, FormulaError, Token

_BREAK, _GAP = r"\\", r"\quad"
_LINKS = (*RELATIONS, "*", "/", "and", "or", "for", "otherwise")
_EQUATION_NUMBER = re.compile(r"(?:\\quad)+\((?:[A-Z]\.?)?[0-9]+(?:\.[0-9]+)*[a-z]?\)\.?$")
_LONGEST_NUMBER = 14


def without_layout(tokens: list[Token]) -> list[Token]:
    tokens = _trimmed(tokens)
    kept: list[Token] = []
    cases = 0
    for index, token in enumerate(tokens):
        mark = token.text if token.kind == "mark" else ""
        cases += (mark == "begin cases") - (mark == "end cases")
        if mark in (",", ";", ".", _GAP) and _next_mark(tokens, index, _GAP) in ("for", "&", _BREAK, "end cases"):
            continue
        if mark == "&" and not cases:
            continue
        if mark == _GAP or (mark == _BREAK and not cases):
            after_sign = not kept or kept[-1].is_mark(*_LINKS, "+", "-", ",", "&")
            if not (after_sign or _continues(tokens, index)):
                raise FormulaError("a second formula seems to start here: give one at a time", token.position)
            continue
        kept.append(token)
    # A line that goes on from the one above is its right side.
    return kept[1:] if kept and kept[0].is_mark("=") else kept


def _trimmed(tokens: list[Token]) -> list[Token]:
    for index in range(max(1, len(tokens) - _LONGEST_NUMBER), len(tokens)):
        if _EQUATION_NUMBER.match("".join(token.text for token in tokens[index:])):
            tokens = tokens[:index]
            break
    end = len(tokens)
    while end and tokens[end - 1].is_mark(",", ".", ";", "&", _GAP, _BREAK):
        end -= 1
    return tokens[:end]


def _next_mark(tokens: list[Token], index: int, *skipped: str) -> str:
    index += 1
    while index < len(tokens) and tokens[index].is_mark(*skipped):
        index += 1
    return tokens[index].text if index < len(tokens) and tokens[index].kind == "mark" else ""


def _continues(tokens: list[Token], index: int) -> bool:
    """Whether what follows a gap or a line break carries the same formula on."""
    following = _next_mark(tokens, index, _GAP, "&")
    if following not in ("+", "-"):
        return following in _LINKS
    for later in range(index + 1, len(tokens)):  # A sign may also start an equation of its own.
        if tokens[later].is_mark(_BREAK, "for", *RELATIONS):
            return not tokens[later].is_mark(*RELATIONS)
    return True
