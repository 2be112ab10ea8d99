"""The syntax tree that both parsers give, and what they share: tokens, a cursor over them, and the error."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, NamedTuple

from wearout.derivations.errors import InputError

MAX_NESTING = 40
RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
_EXCERPT = 35


class FormulaError(InputError):
    """A formula cannot be read. `position` is the index of the character at fault, counted from 0."""

    def __init__(self, reason: str, position: int = 0, text: str = "") -> None:
        super().__init__(reason, position, text)
        self.reason, self.position, self.text = reason, position, text

    def __str__(self) -> str:
        if not self.text.strip():
            return self.reason
        start, end = max(0, self.position - _EXCERPT), self.position + _EXCERPT
        shown = "".join(c if c.isprintable() else " " for c in self.text[start:end])
        before, after = "..." if start else "", "..." if end < len(self.text) else ""
        pointer = " " * (len(before) + self.position - start) + "^"
        return f"{self.reason} (at character {self.position + 1})\n  {before}{shown}{after}\n  {pointer}"


Kind = Literal[
    "number",  # text: its digits
    "name",  # text: the name as the user wrote it
    "constant",  # text: pi, oo, e or True
    "call",  # text: a function's name and any primes; the user's own function goes before a built-in one
    "builtin",  # text: a built-in function's name
    "sum",
    "product",
    "negative",
    "reciprocal",
    "power",
    "relation",  # text: one of RELATIONS
    "and",
    "or",
    "for",  # a statement, and the condition under which it is made
    "brackets",
    "tuple",
    "side",  # text: + or -, the side from which a limit is taken
]


@dataclass(frozen=True)
class Node:
    kind: Kind
    position: int
    text: str = ""
    args: tuple["Node", ...] = ()


def joined(kind: Kind, parts: list[Node]) -> Node:
    """The sum, product, conjunction or disjunction of the parts."""
    return parts[0] if len(parts) == 1 else Node(kind, parts[0].position, args=tuple(parts))


class Token(NamedTuple):
    kind: Literal["number", "name", "word", "latex", "mark", "end"]
    text: str
    position: int

    def is_mark(self, *marks: str) -> bool:
        return self.kind == "mark" and self.text in marks


class Cursor:
    """A place in a list of tokens whose last is of kind "end"."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.index = 0
        self._depth = 0

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.peek()
        self.index += token.kind != "end"
        return token

    def at(self, *marks: str) -> bool:
        return self.peek().is_mark(*marks)

    def accept(self, *marks: str) -> Token | None:
        return self.take() if self.at(*marks) else None

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._depth > MAX_NESTING:
            raise FormulaError(f"the formula is nested more than {MAX_NESTING} deep", self.peek().position)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    # The levels of the grammar that are the same in plain text and in LaTeX.

    def whole(self) -> Node:
        tree = self.condition()
        if word := self.accept("for"):
            tree = Node("for", word.position, args=(tree, self.condition()))
        if self.peek().kind != "end":
            raise self.stray()
        return tree

    def condition(self) -> Node:
        alternatives = [self._conjunction()]
        while self.accept("or"):
            alternatives.append(self._conjunction())
        return joined("or", alternatives)

    def _conjunction(self) -> Node:
        parts = [self._comparison()]
        while self.accept("and"):
            parts.append(self._comparison())
        return joined("and", parts)

    def _comparison(self) -> Node:
        left, links = self.sum(), []
        while sign := self.accept(*RELATIONS):
            right = self.sum()
            links.append(Node("relation", sign.position, sign.text, (left, right)))
            left = right
        return joined("and", links) if links else left

    def sum(self) -> Node:
        terms = [self.product()]
        while sign := self.accept("+", "-"):
            term = self.product()
            terms.append(term if sign.text == "+" else Node("negative", sign.position, args=(term,)))
        return joined("sum", terms)

    def product(self) -> Node:
        raise NotImplementedError

    def stray(self) -> FormulaError:
        """The error for a token that follows a complete operand."""
        raise NotImplementedError
