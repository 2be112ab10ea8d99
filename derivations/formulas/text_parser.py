"""The grammar of plain-text formulas."""

import re
import unicodedata
from collections.abc import Iterator

from wearout.derivations.formulas.characters import NUMBER, SIGNS, SUPERSCRIPTS, plain
from wearout.derivations.formulas.latex.naming import Declared
from wearout.derivations.formulas.latex.parser import parse_latex
from wearout.derivations.formulas.tree import Cursor, FormulaError, Node, Token, joined

_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_MARK = re.compile(r"""\*\*|<=|>=|==|!=|<>|&&|\|\||"[-+]"|'[-+]'|[-+*/^()\[\]{},<>=&|!'√∞]""")
_SYNONYMS = {**SIGNS, "**": "^", "==": "=", "<>": "!=", "&": "and", "&&": "and", "|": "or", "||": "or"}
_LATEX = re.compile(r"\$\$([^$]+)\$\$|\$([^$]+)\$|\\\[(.+?)\\\]|\\\((.+?)\\\)", re.DOTALL)
_WORDS = ("and", "or", "for")
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_ADVICE = {
    "\\": "LaTeX goes between $ signs",
    "$": "LaTeX needs a $ sign at each end",
    "%": "write 5% as 0.05",
    ";": "separate arguments with commas",
    ".": "a decimal point needs a digit beside it",
}


def parse_formula(text: str, declared: Declared) -> Node:
    return _Parser(plain(text), declared).whole()


def _tokens(text: str) -> Iterator[Token]:
    index = 0
    while index < len(text):
        character, end = text[index], index + 1
        if match := _LATEX.match(text, index):
            end = match.end()
            yield Token("latex", match[match.lastindex or 0], match.start(match.lastindex or 0))
        elif match := NUMBER.match(text, index):
            end = match.end()
            yield Token("number", match[0], index)
        elif match := _RAISED.match(text, index):
            end = match.end()
            yield Token("mark", "raised", index)
            yield Token("number", "".join(SUPERSCRIPTS[c] for c in match[0]), index)
        elif character.isidentifier() and _continues_name(character):
            while end < len(text) and _continues_name(text[end]):
                end += 1
            name = unicodedata.normalize("NFKC", text[index:end])  # as Python does with keyword arguments
            yield Token("mark" if name in _WORDS else "name", name, index)
        elif character in SIGNS:
            yield Token("mark", SIGNS[character], index)
        elif match := _MARK.match(text, index):
            end = match.end()
            yield Token("mark", _SYNONYMS.get(match[0], match[0]), index)
        elif not character.isspace():
            advice = f": {_ADVICE[character]}" if character in _ADVICE else ""
            raise FormulaError(f"{character!r} has no meaning in a formula{advice}", index)
        index = end
    yield Token("end", "", len(text.rstrip()))


def _continues_name(character: str) -> bool:
    raised = unicodedata.decomposition(character).startswith("<super>")
    return not raised and f"a{unicodedata.normalize('NFKC', character)}".isidentifier()


class _Parser(Cursor):
    def __init__(self, text: str, declared: Declared) -> None:
        super().__init__(list(_tokens(text)))
        self._text, self._declared = text, declared

    def product(self) -> Node:
        factors = [self._signed()]
        while sign := self.accept("*", "/"):
            factor = self._signed()
            factors.append(factor if sign.text == "*" else Node("reciprocal", sign.position, args=(factor,)))
        return joined("product", factors)

    def _signed(self) -> Node:
        with self.nested():
            if sign := self.accept("+", "-"):
                operand = self._signed()
                return operand if sign.text == "+" else Node("negative", sign.position, args=(operand,))
            base = self._atom()
            if mark := self.accept("!"):
                base = Node("builtin", mark.position, "factorial", (base,))
            if mark := self.accept("raised"):
                return Node("power", mark.position, args=(base, Node("number", mark.position, self.take().text)))
            if mark := self.accept("^"):
                return Node("power", mark.position, args=(base, self._signed()))
            return base

    def _atom(self) -> Node:
        token = self.take()
        if token.kind == "number":
            return Node("number", token.position, token.text)
        # Where an operand is due, these words are names like any other.
        if token.kind == "name" or (token.is_mark(*_WORDS) and self._text[token.position].isalpha()):
            return self._named(token)
        if token.kind == "latex":
            return parse_latex(self._text, token.position, token.position + len(token.text), self._declared)
        if token.text in _BRACKETS:
            items = self._items(token)
            return items[0] if len(items) == 1 else Node("tuple", token.position, args=items)
        if token.text == "∞":
            return Node("constant", token.position, "oo")
        if token.text == "√":
            with self.nested():
                return Node("builtin", token.position, "sqrt", (self._atom(),))
        if token.text[1:2] in ("+", "-"):
            return Node("side", token.position, token.text[1])
        if token.kind == "end":
            raise FormulaError("the formula ends too soon", token.position)
        raise FormulaError("a number, a name or a bracket is missing here", token.position)

    def _named(self, name: Token) -> Node:
        primes = ""
        while self.accept("'"):
            primes += "'"
        if bracket := self.accept("("):
            return Node("call", name.position, name.text + primes, self._items(bracket))
        if primes:
            raise FormulaError(f"a prime needs a function and its argument, as in {name.text}'(t)", name.position)
        return Node("name", name.position, name.text)

    def _items(self, opening: Token) -> tuple[Node, ...]:
        items = [self.condition()]
        while self.accept(","):
            items.append(self.condition())
        if self.accept(_BRACKETS[opening.text]):
            return tuple(items)
        if self.peek().kind == "end" or self.at(*_BRACKETS.values()):
            raise FormulaError(f"this {opening.text} has no matching {_BRACKETS[opening.text]}", opening.position)
        raise self.stray()

    def stray(self) -> FormulaError:
        before, token = self.peek(-1), self.peek()
        if token.text == "," and before.kind == self.peek(1).kind == "number":
            reason = "write decimals with a point, and thousands with no separator"
        elif token.kind == before.kind == "number":
            reason = "two numbers stand side by side: put an operator between them, or join their digits"
        elif token.kind != "mark" or token.text in (*_BRACKETS, "√", "∞"):
            reason = "an operator is missing: write a product with *, as in 2*t, and a function as in exp(t)"
        elif token.text in _BRACKETS.values():
            reason = f"this {token.text} closes no bracket"
        else:
            reason = "this sign is out of place"
        return FormulaError(reason, token.position)
