"""Integrals, sums, products and limits as functions of their free symbols."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import sympy as sp
from mpmath import libmp as lib

from wearout.derivations.claims.expressions import (
    BINDERS,
    JUMPS,
    KINK,
    KINKS,
    LAW_FUNCTIONS,
    linear_parts,
    scope_name,
    spots,
    unfolded,
)
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.quadrature import integrate
from wearout.derivations.claims.numeric.roots import rounded, zeros_on
from wearout.derivations.claims.numeric.series import LONGEST_SUM, approached, summed, wave_integral
from wearout.derivations.claims.numeric.values import Function, Meter, Scope, Value

Compiler = Callable[[sp.Expr], Function]

_INDEX = sp.Symbol("bound.variable", real=True)


def compile_binder(expr: sp.Expr, compiled: Compiler) -> Function:
    if isinstance(expr, sp.Limit):
        return _limit(expr, compiled)
    kind = _Integral if isinstance(expr, sp.Integral) else _Sum if isinstance(expr, sp.Sum) else _Product
    return kind(expr, compiled)


class _Range:
    """A body that runs over a range. Whatever in it does not vary is worked out once."""

    def __init__(self, expr: sp.Expr, compiled: Compiler) -> None:
        body, variable, low, high = unfolded(expr)
        constants: dict[sp.Expr, sp.Symbol] = {}
        self.shape = _hoisted(body, variable, constants)
        self.body, self.low, self.high = compiled(self.shape), compiled(low), compiled(high)
        self.constants = [(symbol.name, compiled(value)) for value, symbol in constants.items()]
        self.is_smooth = not self.shape.has(*KINKS, *BINDERS, sp.sin, sp.cos, sp.tan)
        self.roots: list[tuple[Function, bool]] = []
        self.curves: list[tuple[Function, bool]] = []
        kinks = spots(self.shape, sums=False)
        for spot in spots(self.shape, sums=True):
            if _INDEX not in spot.free_symbols:
                continue
            if parts := linear_parts(spot, _INDEX):
                self.roots.append((compiled(-parts[1] / parts[0]), spot.has(KINK)))
            elif spot in kinks:
                self.curves.append((compiled(spot), spot.has(KINK)))

    def inner_scope(self, scope: Scope, meter: Meter) -> Scope:
        return {name: value(scope, meter) for name, value in self.constants}

    def breaks(self, inner: Scope, low: Value, high: Value, meter: Meter) -> list[Value]:
        """Where the body may have a kink, a pole or a peak."""
        found = []
        for functions, is_root in ((self.roots, True), (self.curves, False)):
            for function, follows_law in functions:
                for kink in [v.ZERO, *meter.law.kinks] if follows_law and meter.law else [v.ZERO]:
                    scope = inner | {KINK.name: kink}
                    with suppress(v.NoValue):
                        if is_root:
                            found.append(function(scope, meter))
                        else:
                            grid = _grid(low, high)
                            found += zeros_on(_along(function, scope, meter), grid, meter.bits, most=len(grid))
        return [point for point in found if v.is_finite(point)]


def _hoisted(expr: sp.Expr, variable: sp.Symbol, constants: dict[sp.Expr, sp.Symbol]) -> sp.Expr:
    def named(constant: sp.Expr) -> sp.Expr:
        if constant.is_Integer or constant is sp.S.Half:
            return constant
        return constants.setdefault(constant, sp.Symbol(f"constant.{len(constants)}", real=True))

    if expr == variable:
        return _INDEX
    if variable not in expr.free_symbols:
        return named(expr)
    if isinstance(expr, (sp.Piecewise, *BINDERS)):  # What is guarded, or bound further in, must stay where it is.
        others = sorted(expr.free_symbols - {variable}, key=str)
        return expr.xreplace({variable: _INDEX} | {symbol: named(symbol) for symbol in others})
    args = expr.args
    if expr.is_Add or expr.is_Mul:
        varying, fixed = sp.sift(args, lambda arg: variable in arg.free_symbols, binary=True)
        args = (*varying, expr.func(*fixed))
    return expr.func(*(_hoisted(arg, variable, constants) for arg in args))


def _along(function: Function, scope: Scope, meter: Meter) -> Callable[[Value], Value]:
    def at(x: Value) -> Value:
        scope[_INDEX.name] = x
        return function(scope, meter)

    return at


def _grid(low: Value, high: Value) -> list[Fraction]:
    ends = [v.fraction(v.middle(end)) for end in (low, high) if v.is_finite(end)]
    if len(ends) == 2:
        shares = [Fraction(n, 32) for n in range(1, 32)] + [Fraction(1, 4**n) for n in range(3, 20, 2)]
        return sorted(rounded(a + (b - a) * share, 80) for a, b in (ends, ends[::-1]) for share in shares)
    sides = [side for side, end in ((-1, low), (1, high)) if not v.is_finite(end)]
    return sorted(sum(ends) + side * Fraction(2) ** n for side in sides for n in range(-30, 31))


class _Integral(_Range):
    def __init__(self, expr: sp.Expr, compiled: Compiler) -> None:
        super().__init__(expr, compiled)
        self._uses_law = self.shape.has(*LAW_FUNCTIONS)
        self._is_ragged = any(step.has(_INDEX) for step in self.shape.atoms(sp.floor, sp.ceiling, sp.DiracDelta))
        waves = {each for each in self.shape.atoms(sp.sin, sp.cos) if each.has(_INDEX)}
        phases = {each.args[0] for each in waves}
        line = linear_parts(phases.pop(), _INDEX) if len(phases) == 1 else None
        self._half_period = compiled(sp.pi / sp.Abs(line[0])) if line else None
        self._envelope = compiled(self.shape.xreplace(dict.fromkeys(waves, sp.Rational(2, 3))))

    def __call__(self, scope: Scope, meter: Meter) -> Value:
        low, high = self.low(scope, meter), self.high(scope, meter)
        width = v.subtract(high, low, meter.bits)
        if v.sign(width) == 0:
            return v.ZERO
        if self._is_ragged:
            raise v.TooHard("an integrand has too many jumps")
        inner = self.inner_scope(scope, meter)
        if v.sign(width) is None:
            return self._sliver(inner, low, high, meter)
        if v.sign(width) == 1:
            return self._from_known(inner, low, high, meter)
        return v.negated(self._from_known(inner, high, low, meter))

    def _sliver(self, inner: Scope, low: Value, high: Value, meter: Meter) -> Value:
        if not (v.is_finite(low) and v.is_finite(high)):
            raise v.Unresolved
        width = v.subtract(high, low, meter.bits)
        return v.widened(v.ZERO, v.size(width) + v.size(_along(self.body, inner, meter)(low)) + 2, meter.bits)

    def _from_known(self, inner: Scope, low: Value, high: Value, meter: Meter) -> Value:
        """Extend the widest known integral that shares an end, which makes nested integrals affordable."""
        law = meter.law if self._uses_law else None
        key = (self.body, meter.bits, meter.careful, law, *inner.values())
        start, end = (lib.to_float(v.middle(x)) for x in (low, high))
        from_low, from_high = (meter.memory.setdefault((key, side, x), {}) for side, x in enumerate((low, high)))
        if high in from_low:
            return from_low[high][1]  # type: ignore[no-any-return]
        known = [(end - start, v.ZERO, low, high)]
        known += [(end - place, value, x, high) for x, (place, value) in from_low.items() if place < end]
        known += [(place - start, value, low, x) for x, (place, value) in from_high.items() if place > start]
        _, value, a, b = min(known, key=lambda each: each[0])
        breaks = self.breaks(inner, a, b, meter)
        # Fractions are slow, and gain nothing beside nodes that are rounded anyway.
        boxed = {name: x if v.whole(x) is not None else v.box(x, meter.bits) for name, x in inner.items()}
        total = v.add((value, self._piece(boxed, a, b, breaks, meter)), meter.bits)
        if v.is_finite(total):
            from_low[high], from_high[low] = (end, total), (start, total)
        return total

    def _piece(self, inner: Scope, low: Value, high: Value, breaks: list[Value], meter: Meter) -> Value:
        f, bits = _along(self.body, inner, meter), meter.bits
        if not (self._half_period and v.is_finite(low) and v.infinite_sign(high) and self._fades_slowly(inner, meter)):
            return integrate(f, low, high, breaks, meter)
        step = self._half_period(inner, meter)
        last = max((low, *breaks), key=lambda x: v.fraction(v.middle(x)))
        turn = v.add((last, v.multiply((Fraction(bits // 4 + meter.careful), step), bits)), bits)
        return v.add((integrate(f, low, turn, breaks, meter), wave_integral(f, turn, step, meter)), bits)

    def _fades_slowly(self, inner: Scope, meter: Meter) -> bool:
        """Whether the wave's height falls like a power."""
        near, far = (v.size(_along(self._envelope, inner, meter)(Fraction(2) ** n)) for n in (200, 400))
        return -20_000 < far < near - 1


def _ends(low: Value, high: Value) -> tuple[int, int | None]:
    first, last = v.whole(low), v.whole(high)
    if first is None or last is None and v.infinite_sign(high) != 1:
        raise v.TooHard("the ends of a sum or product are not whole numbers")
    return first, last


class _Sum(_Range):
    def __call__(self, scope: Scope, meter: Meter) -> Value:
        low, high = self.low(scope, meter), self.high(scope, meter)
        if v.sign(v.subtract(high, low, meter.bits)) == -1:
            return v.ZERO
        inner = self.inner_scope(scope, meter)
        if v.infinite_sign(low) == -1:
            turn = v.ZERO if v.infinite_sign(high) else high
            upper = self._part(inner, v.ONE, high, 1, meter) if v.infinite_sign(high) else v.ZERO
            return v.add((self._part(inner, v.negated(turn), v.INFINITY, -1, meter), upper), meter.bits)
        return self._part(inner, low, high, 1, meter)

    def _part(self, inner: Scope, low: Value, high: Value, direction: int, meter: Meter) -> Value:
        first, last = _ends(low, high)
        term = _along(self.body, inner, meter)
        settled = first
        if last is None or last - first > 2 * meter.bits:
            found = self.breaks(inner, *((low, high) if direction > 0 else (v.negated(high), v.negated(low))), meter)
            places = [int(direction * v.fraction(v.middle(point))) + 1 for point in found]
            settled = max([first, *(place for place in places if last is None or place < last - 1)])
        if settled - first > LONGEST_SUM:
            raise v.TooHard("a sum is too long")
        return summed(
            term if direction > 0 else lambda j: term(v.negated(j)), first, last, settled, self.is_smooth, meter
        )


class _Product(_Range):
    def __call__(self, scope: Scope, meter: Meter) -> Value:
        first, last = _ends(self.low(scope, meter), self.high(scope, meter))
        factor = _along(self.body, self.inner_scope(scope, meter), meter)
        if last is None or last - first > LONGEST_SUM:
            return self._by_logarithms(factor, first, last, meter)
        product: Value = v.ONE
        for j in range(first, last + 1):
            product = v.multiply((product, factor(Fraction(j))), meter.bits)
        return product

    def _by_logarithms(self, factor: Callable[[Value], Value], first: int, last: int | None, meter: Meter) -> Value:
        def logarithm(j: Value) -> Value:
            bits, meter.bits = meter.bits, meter.bits + 48  # Of a factor near 1, only the last digits tell.
            try:
                return v.log(factor(j), meter.bits)
            finally:
                meter.bits = bits

        try:
            total = summed(logarithm, first, last, first, self.is_smooth, meter)
        except (v.NotReal, v.Undefined):
            raise v.TooHard("a product is too long") from None
        return v.exp(total, meter.bits)


def _limit(expr: sp.Limit, compiled: Compiler) -> Function:
    body, variable, point, direction = expr.args
    function, target = compiled(body), compiled(point)
    sides = [-1 if point is sp.oo else 1] if point.is_infinite else [{"+": 1, "-": -1}[side] for side in str(direction)]
    # Putting the target in is right where the formula is continuous, and fails of itself on 0/0 and the like.
    varying = [each.args[0] for each in body.atoms(*BINDERS)] + [each.exp for each in body.atoms(sp.Pow)]
    continuous = not body.has(*JUMPS, sp.sin, sp.cos) and not any(variable in each.free_symbols for each in varying)

    def run(scope: Scope, meter: Meter) -> Value:
        def at(x: Value) -> Value:
            return function(scope | {scope_name(variable): x}, meter)

        goal = target(scope, meter)
        if continuous:
            with suppress(v.NoValue):
                value = at(goal)
                if v.infinite_sign(value) and point.is_infinite or v.good_bits(value) > meter.bits / 2:
                    return value
        found = []
        for side in sides:
            with suppress(v.NotReal):  # A side on which the formula is not real is no way of approach.
                found.append(approached(at, goal, side, meter))
        if not found:
            raise v.NotReal("takes a limit of what is not real")
        if not v.overlap(found[0], found[-1], meter.bits):
            raise v.Undefined("has a limit that differs from side to side")
        return found[0]

    return run
