"""A formula as a ratio of polynomials in its transcendental parts, where equality and factors are decidable."""

import math
from functools import lru_cache

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.claims.expressions import BINDERS
from wearout.derivations.claims.proof.attempts import NoProof, attempt
from wearout.derivations.formulas import substitute

_MOST_TERMS = 20_000
_HIGHEST_POWER = 64
_MOST_FACTORED_TERMS, _HIGHEST_FACTORED_POWER = 120, 24


def in_hazard_terms(expr: sp.Expr) -> sp.Expr:
    """With R and F written by H, and the law's values at 0 and at infinity put in."""
    expr = expr.replace(abstract.F, lambda x: 1 - abstract.R(x)).replace(abstract.R, lambda x: sp.exp(-abstract.H(x)))
    ends = {f(x): x for f in (abstract.H, abstract.M) for x in (sp.S.Zero, sp.oo)}
    return expr.xreplace(ends)


class Fractions:
    """Stands symbols in for the parts that are not rational. Equal parts get the same symbol."""

    def __init__(self) -> None:
        self.symbols: dict[sp.Expr, sp.Symbol] = {}

    def parts(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The numerator and the denominator, not yet multiplied out."""
        rational = self._rational(expr)
        for base in sorted({each.base for each in rational.atoms(sp.Pow) if each.base.is_Symbol}, key=str):
            order = math.lcm(*(each.exp.q for each in rational.atoms(sp.Pow) if each.base == base))
            if order > 1 and base.is_nonnegative:
                rational = rational.xreplace(
                    {base: self._symbol(self.restored(base) ** sp.Rational(1, order)) ** order}
                )
        top, bottom = sp.together(rational).as_numer_denom()
        if most_terms(top) > _MOST_TERMS or top.has(sp.nan, sp.zoo, sp.oo, -sp.oo) or bottom.has(sp.nan, sp.zoo):
            raise NoProof
        return top, bottom

    def restored(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({symbol: part for part, symbol in self.symbols.items()})

    def _symbol(self, part: sp.Expr, *, positive: bool = False) -> sp.Expr:
        if part not in self.symbols:
            known = {"positive": positive or part.is_positive, "nonnegative": part.is_nonnegative}
            self.symbols[part] = sp.Symbol(f"part.{len(self.symbols):03}", **{k: True for k in known if known[k]})
        return self.symbols[part]

    def _rational(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Atom:
            return self._exponential(sp.S.One) if expr is sp.E else expr
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self._rational, expr.args))
        if isinstance(expr, sp.exp):
            return self._exponential(expr.exp)
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, (sp.Piecewise, *BINDERS)):
            return self._symbol(expr)
        simpler = _rewritten(expr.func(*map(_canonical, expr.args)))
        return self._symbol(expr) if simpler == expr else self._rational(simpler)

    def _exponential(self, exponent: sp.Expr) -> sp.Expr:
        product = sp.S.One
        for term in sp.Add.make_args(_canonical(exponent)):
            count, rest = term.as_coeff_Mul()
            if isinstance(rest, sp.LambertW) and count.is_Integer:
                product *= self._rational(rest.args[0] / rest) ** count
            elif isinstance(rest, sp.log) or not isinstance(sp.exp(term), sp.exp | type(sp.E)):
                product *= self._rational(sp.exp(term))
            elif abs(count.p) > _HIGHEST_POWER or count.q > _HIGHEST_POWER:
                product *= self._symbol(sp.exp(abs(count) * rest), positive=not rest.has(sp.I)) ** sp.sign(count)
            else:
                product *= self._symbol(sp.exp(rest), positive=not rest.has(sp.I)) ** count
        return product

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if exponent.is_Integer:
            if abs(exponent) > _HIGHEST_POWER and not base.is_Symbol:
                return self._symbol(base**exponent)
            return self._rational(base) ** exponent
        if exponent.is_Rational:
            if max(abs(exponent.p), exponent.q) > _HIGHEST_POWER:
                return self._symbol(base**exponent)
            return sp.Mul(*(self._rational(f) ** exponent for f in _signed_factors(base)))
        whole, rest = _canonical(exponent).as_coeff_Add()
        if base.is_positive:
            return self._rational(base**whole) * self._exponential(rest * sp.log(base))
        base, whole = _canonical(base), whole // 1
        return self._rational(base**whole) * self._symbol(sp.Pow(base, _canonical(exponent - whole)))


def _signed_factors(base: sp.Expr) -> list[sp.Expr]:
    """The base as factors that may each be raised by themselves: the positive ones, and the rest."""
    positive, rest = sp.sift(sp.Mul.make_args(_factor(base)), lambda f: bool(f.is_positive), binary=True)
    return [*positive, sp.Mul(*rest)]


def _factor(expr: sp.Expr) -> sp.Expr:
    if expr.is_Atom:
        return expr
    fractions = Fractions()
    top, bottom = fractions.parts(expr)
    return fractions.restored(sp.factor(top) / sp.factor(bottom))


@lru_cache(maxsize=4096)
def _canonical(expr: sp.Expr) -> sp.Expr:
    """One form for all the ways of writing an argument, and a sum wherever it can be."""
    if expr.is_Atom or not isinstance(expr, sp.Expr):
        return expr
    fractions = Fractions()
    top, bottom = fractions.parts(expr)
    if not sp.expand(bottom).is_Add:
        return fractions.restored(sp.expand(top / bottom))
    top, bottom = sp.fraction(sp.cancel(top / bottom))
    # With the whole part split off, b/(b + 1) and 1 - 1/(b + 1) come out the same.
    symbols = sorted(bottom.free_symbols, key=str)
    whole, rest = sp.S.Zero, top
    if symbols and top.is_polynomial(*symbols) and bottom.is_polynomial(*symbols):
        quotients, rest = sp.reduced(top, [bottom], *symbols)
        whole = sp.expand(sp.Add(*quotients))
    return fractions.restored(whole + sp.Add(*(term / bottom for term in sp.Add.make_args(sp.expand(rest)))))


def _rewritten(call: sp.Expr) -> sp.Expr:
    """A function in terms of fewer or simpler ones."""
    if isinstance(call, sp.log):
        logarithms = [sp.expand_log(sp.log(f), deep=False) for f in _signed_factors(call.args[0])]
        return sp.Add(*(sp.expand_log(each, factor=True) if each.is_number else each for each in logarithms))
    if isinstance(call, sp.sinh | sp.cosh | sp.tanh | sp.sin | sp.cos | sp.tan):
        return call.rewrite(sp.exp, deep=False)
    if isinstance(call, sp.factorial | sp.binomial):
        return call.rewrite(sp.gamma, deep=False, piecewise=False)
    if isinstance(call, sp.erfc):
        return 1 - sp.erf(*call.args)
    if isinstance(call, sp.uppergamma) and call.args[0].is_positive:
        return sp.gamma(call.args[0]) - sp.lowergamma(*call.args)
    if isinstance(call, sp.gamma | sp.lowergamma):
        order, shift = call.args[0], call.args[0].as_coeff_Add()[0]
        if 1 <= shift <= _HIGHEST_POWER and (order - 1).is_nonzero or 2 <= shift <= _HIGHEST_POWER:
            lower = (order - 1) * call.func(order - 1, *call.args[1:])
            return lower - sum(x ** (order - 1) * sp.exp(-x) for x in call.args[1:])
    return call


def most_terms(expr: sp.Expr) -> float:
    """A bound on the number of terms when it is multiplied out."""
    if expr.is_Pow and expr.exp.is_Rational:
        inner, n = most_terms(expr.base), abs(expr.exp.p) // expr.exp.q
        return math.comb(int(inner) + n - 1, n) if inner < _MOST_TERMS else inner
    counts = map(most_terms, expr.args)
    return sum(counts) if expr.is_Add else math.prod(counts) if expr.is_Mul else 1


def is_zero(expr: sp.Expr) -> bool:
    if expr == 0:
        return True
    top, bottom = Fractions().parts(expr)
    return bool(_multiplied_out(top) == 0 and _multiplied_out(bottom) != 0)


def _multiplied_out(polynomial: sp.Expr) -> sp.Expr:
    # A root of a sum that comes out squared is a sum again, which may bring a denominator.
    once = sp.expand(polynomial)
    return sp.expand(sp.together(once).as_numer_denom()[0]) if any(p.base.is_Add for p in once.atoms(sp.Pow)) else once


def powers(polynomial: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """The factors, each with its exponent. They are irreducible, except where finding out could take minutes."""
    factors = (_in_factors(factor) for factor in sp.Mul.make_args(polynomial))
    return [factor.as_base_exp() for factor in sp.Mul.make_args(sp.Mul(*factors))]


def _in_factors(polynomial: sp.Expr) -> sp.Expr:
    base, n = polynomial.as_base_exp()
    if not base.is_Add or not base.free_symbols:
        return sp.factor(polynomial)
    expanded = sp.factor_terms(sp.expand(base))
    sums = [each for each in sp.Mul.make_args(expanded) if each.is_Add]
    degree = max((abs(each.exp) for rest in sums for each in rest.atoms(sp.Pow) if each.exp.is_Rational), default=1)
    is_large = sum(len(rest.args) for rest in sums) > _MOST_FACTORED_TERMS or degree > _HIGHEST_FACTORED_POWER
    return expanded**n if is_large and n.is_Integer else sp.factor(polynomial)


@lru_cache(maxsize=256)
def factored(expr: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The distinct factors of the numerator and of the denominator. Where none are found, the expression is its own."""

    def run() -> tuple[list[sp.Expr], list[sp.Expr]]:
        fractions = Fractions()
        top, bottom = fractions.parts(in_hazard_terms(expr))
        found = powers(top) + [(base, -n) for base, n in powers(bottom)]
        above = [fractions.restored(base) for base, n in found if n > 0]
        return above, [fractions.restored(base) for base, n in found if n < 0]

    # Sines become complex exponentials in the factors, which could not be evaluated.
    found = None if expr.has(sp.sin, sp.cos, sp.tan) else attempt(run)
    top, bottom = expr.as_numer_denom() if expr.is_Mul else (expr, sp.S.One)
    return found or (
        [each.base if each.is_Pow and each.exp.is_positive else each for each in sp.Mul.make_args(top)],
        [bottom],
    )


def at(expr: sp.Expr, symbol: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """The value there, with integrals over nothing dropped."""
    result = in_hazard_terms(substitute(expr, {symbol: value}))
    return result.replace(
        lambda e: isinstance(e, sp.Integral) and e.limits[-1][1] == e.limits[-1][2], lambda e: sp.S.Zero
    )
