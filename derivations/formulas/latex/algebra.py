"""The grammar of LaTeX: products, fractions, powers, brackets and functions."""

import re

from wearout.derivations.formulas.functions import FUNCTIONS
from wearout.derivations.formulas.latex.differentials import DERIVATIVE
from wearout.derivations.formulas.latex.naming import Name, NameReader
from wearout.derivations.formulas.latex.tokens import ACCENTS, OPERATORS
from wearout.derivations.formulas.names import suggestion
from wearout.derivations.formulas.tree import FormulaError, Node, Token, joined

CALCULUS = (r"\int", r"\sum", r"\prod", r"\lim", DERIVATIVE, "begin cases")

_BRACKETS = {"(": ")", "[": "]", r"\{": r"\}"}
_FENCES = {
    "|": ("|", "abs"),
    r"\lvert": (r"\rvert", "abs"),
    r"\lfloor": (r"\rfloor", "floor"),
    r"\lceil": (r"\rceil", "ceiling"),
}
_OPENERS = (*_BRACKETS, *_FENCES, *ACCENTS, *OPERATORS, *CALCULUS, "{", r"\frac", r"\binom", r"\sqrt", r"\infty")
_GAMMAS = {("Gamma", 1): "gamma", ("Gamma", 2): "uppergamma", ("gamma", 2): "lowergamma"}
_USUALLY_FUNCTIONS = ("f", "g", "h", "r", "u", "phi", "psi", "zeta")


def bracketed(node: Node) -> Node:
    return Node("brackets", node.position, args=(node,))


class AlgebraParser(NameReader):
    _in_bars = False

    def calculus(self) -> Node:
        raise NotImplementedError

    def expect(self, mark: str, opening: Token) -> None:
        if not self.accept(mark):
            if self.peek().kind == "end":
                raise FormulaError(f"this has no closing {mark}", opening.position)
            raise self.stray()

    def stray(self) -> FormulaError:
        token = self.peek()
        if token.text == "," and self.peek(-1).kind == self.peek(1).kind == "number":
            return FormulaError("write decimals with a point, and thousands with no separator", token.position)
        if token.text in (",", ";"):
            return FormulaError(r"give one formula at a time, and a condition after \text{for}", token.position)
        return FormulaError("this is out of place", token.position)

    def at_factor(self) -> bool:
        if self.at("|"):
            return not self._in_bars
        return self.peek().kind in ("number", "name", "word") or self.at(*_OPENERS)

    def product(self) -> Node:
        factors = [self._side_by_side()]
        while sign := self.accept("*", "/"):
            factor = self._side_by_side()
            if sign.text == "/":
                if (factor.args[0] if factor.kind == "negative" else factor).kind == "product":
                    raise FormulaError(r"a/bc can be read in two ways: use brackets or \frac", sign.position)
                factor = Node("reciprocal", sign.position, args=(factor,))
            factors.append(factor)
        return joined("product", factors)

    def _side_by_side(self) -> Node:
        if sign := self.accept("+", "-"):
            with self.nested():
                operand = self._side_by_side()
            return operand if sign.text == "+" else Node("negative", sign.position, args=(operand,))
        factors = [self.factor()]
        while self.at_factor():
            if self.peek().kind == "number" and not self.peek(-1).is_mark(*_BRACKETS.values(), "}", "!"):
                raise FormulaError(
                    r"a number follows with no sign: add \cdot, or braces as in x^{12}", self.peek().position
                )
            is_fraction = self.at(r"\frac")
            factors.append(self.factor())
            if is_fraction and factors[-2].kind == "number" and _is_plain_fraction(factors[-1]):
                raise FormulaError(r"this could be a mixed number or a product: add + or \cdot", factors[-2].position)
        return joined("product", factors)

    def factor(self) -> Node:
        with self.nested():
            base = self._primary()
            if mark := self.accept("!"):
                base = Node("builtin", mark.position, "factorial", (base,))
            if mark := self.accept("^"):
                if base.kind == "name" and self._at_bracketed_index():
                    raise FormulaError("a bracketed superscript need not be a power: drop the brackets", mark.position)
                base = Node("power", mark.position, args=(base, self.argument()))
            return base

    def _at_bracketed_index(self) -> bool:
        return [self.peek(ahead).text for ahead in (0, 1, 3, 4)] == ["{", "(", ")", "}"]

    def argument(self) -> Node:
        """What a command or a script takes: a group in braces, or one token."""
        token = self.peek()
        with self.nested():
            if self.at("{"):
                return self._group()
            if self.at(r"\frac", r"\infty"):
                return self._primary()
        if token.kind in ("mark", "end"):
            raise FormulaError("braces are missing here, as in e^{-t}", token.position)
        self.take()
        return Node("number", token.position, token.text) if token.kind == "number" else self._symbol(token)

    def _symbol(self, token: Token) -> Node:
        name = Name(token.position, token.text)
        if self.declared.function(name) and not name.among(self.declared.symbols):
            raise FormulaError(f"{name} is a function: put it in braces with its argument", token.position)
        return self.variable(name, upright=token.kind == "word")

    def _group(self) -> Node:
        opening = self.take()
        outer, self._in_bars = self._in_bars, False
        inside = self.sum()
        if mark := self.accept(r"\over", r"\choose"):
            inside = _two_storeys(mark, inside, self.sum())
        self.expect("}", opening)
        self._in_bars = outer
        return inside

    def _primary(self) -> Node:
        token = self.peek()
        if token.kind == "number" or (self.at(".") and self.peek(1).kind == "number"):
            return self._number()
        if self.at(*OPERATORS):
            return self._operator(OPERATORS[self.take().text], token.position)
        if self.at_name() or self._at_braced_name():
            return self._named()
        if self.at("{"):
            return self._invisible_group()
        if self.at(*_BRACKETS):
            items = self._items()
            return bracketed(items[0]) if len(items) == 1 else Node("tuple", token.position, args=items)
        if self.at(*CALCULUS):
            return self.calculus()
        if self.accept(*_FENCES):
            closing, function = _FENCES[token.text]
            outer, self._in_bars = self._in_bars, closing == "|"
            inside = self.sum()
            self.expect(closing, token)
            self._in_bars = outer
            return Node("builtin", token.position, function, (inside,))
        if self.accept(r"\frac", r"\binom"):
            return _two_storeys(token, self.argument(), self.argument())
        if self.accept(r"\sqrt"):
            degree = self._items()[0] if self.at("[") else Node("number", token.position, "2")
            return Node(
                "power", token.position, args=(self.argument(), Node("reciprocal", token.position, args=(degree,)))
            )
        if self.accept(r"\infty"):
            return Node("constant", token.position, "oo")
        reason = "the formula ends too soon" if token.kind == "end" else "a number, a name or a bracket is missing here"
        raise FormulaError(reason, token.position)

    def _number(self) -> Node:
        start, digits = self.peek().position, ""
        while (self.peek().kind == "number" or (self.at(".") and "." not in digits)) and self._touches(
            start, len(digits)
        ):
            digits += self.take().text
        after = "".join(self.peek(n).text for n in range(3) if self.peek(n).position == start + len(digits) + n)
        if re.match(r"[eE][-+]?[0-9]", after):
            raise FormulaError(r"in LaTeX, write a power of ten as in 1.5 \times 10^{-9}", start)
        return Node("number", start, digits)

    def _touches(self, start: int, length: int) -> bool:
        return self.peek().position == start + length

    def _at_braced_name(self) -> bool:
        r"""Whether this is {F} or {\bar F}, whose braces change nothing."""
        start = self.index
        try:
            name = self.name() if self.at("{") else None
            return name is not None and not name.primes and name.base not in FUNCTIONS
        except FormulaError:
            return False
        finally:
            self.index = start

    def _invisible_group(self) -> Node:
        before, opening = self.peek(-1), self.peek()
        alone = self.index == 0 or before.is_mark("+", "=", "<", "<=", ">", ">=", "{", *_BRACKETS)
        inside = self._group()
        raised = self.at("^", "!") and inside.kind in ("sum", "product", "negative")
        multiplied = inside.kind == "sum" and (not alone or self.at_factor() or self.at("*", "/"))
        if raised or multiplied or (inside.kind == "negative" and not alone):
            raise FormulaError(
                "braces do not show in print, so this can be read in two ways: use brackets", opening.position
            )
        return bracketed(inside)

    def _items(self) -> tuple[Node, ...]:
        opening = self.take()
        outer, self._in_bars = self._in_bars, False
        with self.nested():
            items = [self.condition()]
            while self.accept(","):
                items.append(self.condition())
        self.expect(_BRACKETS[opening.text], opening)
        self._in_bars = outer
        return tuple(items)

    def _named(self) -> Node:
        upright = self.peek().kind == "word"
        start = self.index
        name = self.name()
        symbol = str(name) in self.bound or name.among(self.declared.symbols)
        function = self.declared.function(name)
        if function and symbol and self.at("("):
            raise FormulaError(rf"{name} is both a symbol and a function: rename one of them", name.position)
        if function and not symbol:
            return self._call(function, name)
        if not symbol and name.base in FUNCTIONS and (name.base != "gamma" or upright):
            self.index = start + (1 if upright else len(name.base))  # A subscript is a logarithm's base.
            return self._operator(name.base, name.position)
        if not symbol and self.at("(") and str(name) not in ("e", "pi"):
            return self._unknown_before_bracket(name)
        return self.variable(name, upright)

    def variable(self, name: Name, upright: bool = False) -> Node:
        if name.primes:
            raise FormulaError(f"a prime needs a declared function, and {name} is not one", name.position)
        own = str(name) if str(name) in self.bound else name.among(self.declared.symbols)
        if str(name) == "e" and (upright or not own):
            return Node("constant", name.position, "e")
        return Node("name", name.position, own or str(name))

    def _unknown_before_bracket(self, name: Name) -> Node:
        start = self.index
        if str(name) in ("Gamma", "gamma"):
            items = self._items()
            if function := _GAMMAS.get((str(name), len(items))):
                return Node("builtin", name.position, function + name.primes, items)
            self.index = start
        looks_like_call = self.peek(2).is_mark(")") or not name.base.islower() or name.base in _USUALLY_FUNCTIONS
        if not self.declared.open:
            advice = suggestion(str(name), [*self.declared.functions, *self.declared.symbols])
            raise FormulaError(f"{name} is not declared, as a function or as a symbol{advice}", name.position)
        if looks_like_call or name.accent:
            raise FormulaError(rf"{name} is not a known function; for a product, add \cdot", name.position)
        return self.variable(name)

    def _call(self, function: str, name: Name) -> Node:
        exponent = self._function_power()
        if not self.at(*_BRACKETS):
            raise FormulaError(f"{function} is a function: give its argument in brackets", name.position)
        return _raised(Node("call", name.position, function + name.primes, self._items()), exponent)

    def _function_power(self) -> Node | None:
        if not (mark := self.accept("^")):
            return None
        exponent = self.argument()
        if exponent.kind != "number":
            reason = "this could be a power, an inverse or a derivative: write a power as in (f(t))^n"
            raise FormulaError(reason, mark.position)
        return exponent

    def _operator(self, function: str, position: int) -> Node:
        base = (self.argument(),) if function == "log" and self.accept("_") else ()
        exponent = self._function_power()
        if self.at("{") and self.peek(1).is_mark(*_BRACKETS) or not self.at(*_BRACKETS):
            braced = self.at("{") and not self._at_braced_name()
            args: tuple[Node, ...] = (self.argument() if braced else self.factor(),)
            goes_on = self.at("/") or (self.at_factor() and not self.at(*OPERATORS, *CALCULUS))
            if goes_on and not (braced and args[0].kind == "brackets"):
                raise FormulaError(f"it is not clear where the argument of {function} ends: add brackets", position)
        else:
            args = self._items()
        if self.at("^", "!"):
            reason = f"this could apply to {function} or to its argument: add brackets"
            raise FormulaError(reason, self.peek().position)
        return _raised(Node("builtin", position, function, args + base), exponent)


def _raised(base: Node, exponent: Node | None) -> Node:
    return Node("power", exponent.position, args=(base, exponent)) if exponent else base


def _two_storeys(command: Token, top: Node, bottom: Node) -> Node:
    if command.text in (r"\binom", r"\choose"):
        return Node("builtin", command.position, "binomial", (top, bottom))
    quotient = (bracketed(top), Node("reciprocal", command.position, args=(bracketed(bottom),)))
    return bracketed(Node("product", command.position, args=quotient))


def _is_plain_fraction(node: Node) -> bool:
    return node.kind == "number" or (bool(node.args) and not node.text and all(map(_is_plain_fraction, node.args)))
