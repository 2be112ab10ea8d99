"""Names in LaTeX, with their accents, subscripts and stars, and the declared names that they stand for."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from wearout.derivations.formulas.functions import FUNCTIONS
from wearout.derivations.formulas.latex.tokens import ACCENTS, OPERATORS
from wearout.derivations.formulas.tree import Cursor, FormulaError, Token
from wearout.derivations.greek import GREEK, spelled_out

_STARS = ("*", r"\star")
_SHORTEST_WORD = 4


@dataclass(frozen=True)
class Name:
    position: int
    base: str
    accent: str = ""
    subscript: str = ""
    star: str = ""
    primes: str = ""

    def __str__(self) -> str:
        return "_".join(filter(None, (self.base, self.accent, self.subscript, self.star)))

    def among(self, declared: Iterable[str]) -> str | None:
        """The declared name that this is. Underscores, and where the accent or star goes, are free; case is not."""
        names = list(declared)
        if str(self) in names:
            return str(self)
        marks = self.accent + self.star
        forms = {str(self).replace("_", ""), self.base + marks + self.subscript, self.base + self.subscript + marks}
        forms.add(self.accent + self.base + self.subscript + self.star)
        if str(self) == self.base:
            matches = [name for name in names if spelled_out(name) == spelled_out(self.base)]
        else:  # x_i is not the Greek xi
            others = [name for name in names if spelled_out(name) not in GREEK.values()]
            matches = [name for name in others if spelled_out(name).replace("_", "") in forms]
        if len(matches) > 1:
            raise FormulaError(f"this could be {' or '.join(matches)}: rename one of them", self.position)
        return matches[0] if matches else None


@dataclass(frozen=True)
class Declared:
    """What the caller has declared. Where it is `open`, any other name becomes a symbol."""

    symbols: Mapping[str, sp.Basic]
    functions: Mapping[str, Callable[..., sp.Basic]]
    complements: Mapping[str, str]
    open: bool

    def function(self, name: Name) -> str | None:
        own = name.among(self.functions)
        if own is None and name.accent == "bar":
            return self.complements.get(replace(name, accent="").among(self.complements) or "")
        return own

    def knows(self, text: str) -> bool:
        return Name(0, text).among({*self.symbols, *self.functions}) is not None


class NameReader(Cursor):
    """The part of the LaTeX parser that reads one name."""

    def __init__(self, tokens: list[Token], declared: Declared) -> None:
        super().__init__(tokens)
        self.declared = declared
        self.bound: list[str] = []

    def at_name(self) -> bool:
        return self.peek().kind in ("name", "word") or self.at(*ACCENTS)

    def name(self) -> Name:
        with self.nested():
            token = self.peek()
            if self.accept(*ACCENTS):
                name = self._braced_name() if self.at("{") else self._letter()
                if name.accent:
                    raise FormulaError("a name takes one accent at most", token.position)
                name = replace(name, position=token.position, accent=ACCENTS[token.text])
            else:
                name = self._braced_name() if self.at("{") else self._word()
            return self._decorated(name)

    def _braced_name(self) -> Name:
        self.take()
        name = self.name()
        if not self.accept("}"):
            raise FormulaError("an accent can stand only over a name", name.position)
        return name

    def _letter(self) -> Name:
        token = self.take()
        if token.kind not in ("name", "word"):
            raise FormulaError("a name should stand here", token.position)
        return Name(token.position, token.text)

    def _word(self) -> Name:
        """Letters side by side are a product, unless they spell a declared name or a function."""
        first, run = self.peek(), ""
        while _is_plain(token := self.peek(len(run))) and token.position == first.position + len(run):
            run += token.text
        for length in range(len(run) if first.kind == "name" else 0, 1, -1):
            word = run[:length]
            subscripted = self.peek(length).is_mark("_")
            if not (self.declared.knows(word) or word in FUNCTIONS or (subscripted and self._is_stem(word))):
                continue
            if all(self.declared.knows(letter) or letter in self.bound for letter in word):
                raise FormulaError(
                    rf"{word} could be one name or a product: write \mathrm{{{word}}}, or \cdot", first.position
                )
            self.index += length
            return Name(first.position, word)
        unknown = [letter for letter in run if letter.isalpha() and not self.declared.knows(letter)]
        if self.declared.open and (len(unknown) >= _SHORTEST_WORD or run in GREEK.values()):
            command = rf"\{run}" if run in GREEK.values() else rf"\mathrm{{{run}}}"
            raise FormulaError(f"{run} could be one name or a product: write {command}, or space it", first.position)
        return self._letter()

    def _is_stem(self, word: str) -> bool:
        return any(name.startswith(f"{word}_") for name in (*self.declared.symbols, *self.declared.functions))

    def _decorated(self, name: Name) -> Name:
        while True:
            if mark := self.accept("_"):
                if name.subscript:
                    raise FormulaError("a name takes one subscript at most", mark.position)
                name = replace(name, subscript=self._subscript())
            elif self.accept("'"):
                name = replace(name, primes=name.primes + "'")
            elif not name.star and self._raised(*_STARS, most=1):
                name = replace(name, star="star")
            elif count := self._raised(r"\prime", most=10):
                name = replace(name, primes=name.primes + "'" * count)
            else:
                return name

    def _raised(self, *marks: str, most: int) -> int:
        """Take a superscript that holds only these marks, and count them."""
        if self.at("^") and self.peek(1).is_mark(*marks):
            self.index += 2
            return 1
        count = 0
        while count < most and self.peek(2 + count).is_mark(*marks):
            count += 1
        if count and self.at("^") and self.peek(1).is_mark("{") and self.peek(2 + count).is_mark("}"):
            self.index += 3 + count
            return count
        return 0

    def _subscript(self) -> str:
        braced = self.accept("{")
        parts: list[str] = []
        while not parts or (braced and not self.accept("}")):
            token = self.take()
            if token.kind in ("mark", "end") and token.text not in OPERATORS:
                raise FormulaError("a subscript is part of a name, and holds only letters and digits", token.position)
            if token.text in self.bound:
                raise FormulaError(
                    f"this subscript varies with {token.text}: make it a function's argument", token.position
                )
            parts.append(token.text.lstrip("\\"))
        return "".join(parts)


def _is_plain(token: Token) -> bool:
    return token.kind in ("name", "number") and len(token.text) == 1
