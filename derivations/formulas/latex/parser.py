"""The grammar of LaTeX: integrals, sums, limits, derivatives and cases, on top of the algebra."""

from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp

from wearout.derivations.formulas.latex.algebra import AlgebraParser, bracketed
from wearout.derivations.formulas.latex.differentials import DERIVATIVE, DIFFERENTIAL, with_differentials
from wearout.derivations.formulas.latex.layout import without_layout
from wearout.derivations.formulas.latex.naming import Declared
from wearout.derivations.formulas.latex.reach import check_reach
from wearout.derivations.formulas.latex.tokens import tokenize
from wearout.derivations.formulas.tree import FormulaError, Node, Token

_SIDES = {r"\downarrow": "+", r"\uparrow": "-"}


def parse_latex(text: str, start: int, end: int, declared: Declared) -> Node:
    """The tree of text[start:end]."""
    tokens = with_differentials(without_layout(tokenize(text, start, end)), declared)
    tree = _Parser([*tokens, Token("end", "", end)], declared).whole()
    check_reach(tree)
    return tree


class _Parser(AlgebraParser):
    def calculus(self) -> Node:
        sign = self.take()
        if sign.text == r"\int":
            return self._integral(sign)
        if sign.text == r"\lim":
            return self._limit(sign)
        if sign.text == DERIVATIVE:
            return self._derivative(sign)
        return self._cases(sign) if sign.text == "begin cases" else self._series(sign)

    @contextmanager
    def _binding(self, variable: Node) -> Iterator[None]:
        self.bound.append(variable.text)
        yield
        self.bound.pop()

    def _new_variable(self) -> Node:
        name = self.name()
        if name.primes:
            raise FormulaError("a variable cannot have a prime: give it another name", name.position)
        return Node("name", name.position, name.among(self.declared.symbols) or str(name))

    def _integral(self, sign: Token) -> Node:
        ends: dict[str, Node] = {}
        while not self.at(*ends) and (script := self.accept("_", "^")):
            ends[script.text] = self.argument()
        if len(ends) < 2:
            raise FormulaError(r"an integral needs both its bounds, as in \int_0^t", sign.position)
        start = self.index
        self.index = place = self._own_differential(sign)
        variable, weight = self._differential()
        after, self.index = self.index, start
        with self._binding(variable):
            body = Node("number", sign.position, "1") if start == place else self.sum()
        if self.at("*") and self.index + 1 == place:
            self.take()
        if self.index != place:
            raise self.stray()
        self.index = after
        if self.at("^", "!"):
            raise self.stray()
        if weight:
            body = Node("product", sign.position, args=(bracketed(body), weight))
        bounds = Node("tuple", sign.position, args=(variable, ends["_"], ends["^"]))
        return Node("builtin", sign.position, "integrate", (body, bounds))

    def _own_differential(self, sign: Token) -> int:
        depth = 1
        for index in range(self.index, len(self.tokens)):
            depth += self.tokens[index].is_mark(r"\int") - self.tokens[index].is_mark(DIFFERENTIAL)
            if depth == 0:
                return index
        raise FormulaError("this integral needs a differential such as dt", sign.position)

    def _differential(self) -> tuple[Node, Node | None]:
        """The variable of dt; and of dG(t), also the weight G'(t)."""
        self.take()
        start = self.index
        name = self.name()
        function = self.declared.function(name)
        if not (function and (opening := self.accept("("))):
            if self.at("(") and self.peek(2).is_mark(")") and not name.among(self.declared.symbols):
                raise FormulaError(f"{name} is not a declared function", name.position)
            self.index = start
            return self._new_variable(), None
        variable = self._new_variable()
        self.expect(")", opening)
        try:
            may_jump = self.declared.functions[function](sp.Dummy()).has(sp.Piecewise, sp.floor, sp.ceiling, sp.sign)
        except (TypeError, ValueError):
            raise FormulaError(f"{function} is not a function of one variable", name.position) from None
        if may_jump:
            raise FormulaError(f"{function} may jump, so write this integral with its density", name.position)
        return variable, Node("call", name.position, f"{function}{name.primes}'", (variable,))

    def _series(self, sign: Token) -> Node:
        high = self.argument() if self.accept("^") else None
        wrong = FormulaError(rf"give the range as in {sign.text}_{{j=0}}^{{n}}", sign.position)
        if not (self.accept("_") and (opening := self.accept("{")) and self.at_name()):
            raise wrong
        variable = self._new_variable()
        relation = self.accept("=", ">=")
        if not relation:
            raise wrong
        low = self.sum()
        self.expect("}", opening)
        if high is None and self.accept("^"):
            high = self.argument()
        if (high is None) != (relation.text == ">="):
            raise wrong
        with self._binding(variable):
            body = self.product()
        bounds = Node("tuple", sign.position, args=(variable, low, high or Node("constant", sign.position, "oo")))
        return Node("builtin", sign.position, "Sum" if sign.text == r"\sum" else "Product", (body, bounds))

    def _limit(self, sign: Token) -> Node:
        wrong = FormulaError(r"give the limit as in \lim_{t \to 0}", sign.position)
        if not (self.accept("_") and (opening := self.accept("{")) and self.at_name()):
            raise wrong
        variable = self._new_variable()
        arrow = self.accept(r"\to", *_SIDES)
        if not arrow:
            raise wrong
        side = self._take_side() or _SIDES.get(arrow.text)
        point = self.sum()
        self.expect("}", opening)
        with self._binding(variable):
            body = self.product()
        sides = (Node("side", sign.position, side),) if side else ()
        return Node("builtin", sign.position, "limit", (body, variable, point, *sides))

    def _take_side(self) -> str | None:
        """Remove the sign of 0+, 0^+ or 0^{+} from the end of the present group."""
        depth, end = 1, self.index
        while depth and self.tokens[end].kind != "end":
            depth += self.tokens[end].is_mark("{") - self.tokens[end].is_mark("}")
            end += 1
        for side in "+-":
            for form in (["^", "{", side, "}"], ["^", side], [side]):
                start = end - 1 - len(form)
                if start > self.index and [token.text for token in self.tokens[start : end - 1]] == form:
                    del self.tokens[start : end - 1]
                    return side
        return None

    def _derivative(self, sign: Token) -> Node:
        opening = self.take()
        self.take()
        order = self._order()
        body = None if self.at("}") else self.product()
        self.expect("}", opening)
        self.index += 2
        variable = self._new_variable()
        if self._order().text != order.text or order.kind != "number" or not self.accept("}"):
            raise FormulaError(r"write a derivative as in \frac{d^2}{dt^2}, in one variable", sign.position)
        if body is not None:
            return bracketed(Node("builtin", sign.position, "diff", (body, variable, order)))
        body = self.factor()
        if self.at_factor() or self.at("*", "/"):
            raise FormulaError("it is not clear where this derivative ends: add brackets", sign.position)
        return Node("builtin", sign.position, "diff", (body, variable, order))

    def _order(self) -> Node:
        return self.argument() if self.accept("^") else Node("number", self.peek().position, "1")

    def _cases(self, sign: Token) -> Node:
        branches: list[Node] = []
        while not (branches and self.accept("end cases")):
            value = self.sum()
            if not self.accept("&") and not self.at("for", "otherwise"):
                raise FormulaError("each case needs a value, then &, then its condition", self.peek().position)
            self.accept("for")
            condition = Node("constant", sign.position, "True") if self.accept("otherwise") else self.condition()
            branches.append(Node("tuple", value.position, args=(value, condition)))
            if not self.at("end cases"):
                self.expect(r"\\", sign)
        return Node("builtin", sign.position, "Piecewise", tuple(branches))
