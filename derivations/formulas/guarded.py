"""SymPy's arithmetic, with a look ahead at what it would cost.

SymPy evaluates as it builds, and one power of integers can take hours inside C, where no time limit reaches. So each
operation is sized up before it is done, and its result is checked afterwards.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from wearout.derivations.errors import InputError

MAX_DIGITS = 1000
MAX_EXPONENT = 1000
MAX_TOWER = 3
MAX_PARTS = 20_000

_SMALL_ROOT = 12
_FACTORIAL_LIKE = (sp.factorial, sp.gamma, sp.binomial, sp.lowergamma, sp.uppergamma, sp.expint, sp.polygamma)
_FAST_GROWING = (sp.exp, sp.sinh, sp.cosh, sp.factorial, sp.gamma, sp.erfi, sp.Ei)
_UNEVALUATED = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.Subs)
_TOO_LARGE = f"this number is too large or too fine: the limit is {MAX_DIGITS} digits"
_TOO_HIGH = f"this power is too high: the limit is {MAX_EXPONENT}"


class Refusal(InputError):
    """An operation is past a limit or has no real value. The reader adds the position."""


def number(text: str) -> sp.Rational:
    """The exact value of a decimal."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(mantissa) > MAX_DIGITS + 1 or len(exponent) > 10 or abs(int(exponent or 0)) > 2 * MAX_DIGITS:
        raise Refusal(_TOO_LARGE)
    return checked(int(whole + fraction) * sp.Integer(10) ** (int(exponent or 0) - len(fraction)))


def add(*terms: sp.Expr) -> sp.Expr:
    _check_coefficients(terms)
    return checked(sp.Add(*terms))


def multiply(*factors: sp.Expr) -> sp.Expr:
    _check_coefficients(factors)
    roots, others = [], []
    for factor in factors:
        for part in sp.Mul.make_args(factor):
            if part.is_Pow and part.base.is_Rational and part.base > 0 and _is_fine(part.exp):
                roots.append(part.args)
            else:
                others.append(part)
    return checked(sp.Mul(*_prime_powers(roots), *others))


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return apply(sp.exp, exponent)
    if base == 0 and exponent.is_negative:
        raise Refusal("this divides by zero")
    # SymPy makes these rewrites by itself, and the powers that come of them need the same care.
    inner_base, inner_exponent = base.as_base_exp()
    if not inner_exponent.is_Integer and inner_base.is_positive and inner_exponent.is_extended_real:
        return power(inner_base, multiply(inner_exponent, exponent))
    if isinstance(base, sp.Piecewise):
        return checked(sp.Piecewise(*((power(value, exponent), condition) for value, condition in base.args)))
    if exponent.has(sp.log) and exponent.has(1 / sp.log(base)):
        return apply(sp.exp, multiply(exponent, sp.log(base)))
    # Expanding would split a constant term off the exponent, so that counts as well.
    size = _magnitude(exponent.as_independent(*exponent.free_symbols, as_Add=True)[0])
    if size * max(1, _measure(base).degree) > MAX_EXPONENT:
        raise Refusal(_TOO_HIGH)
    if size * _digits(base) > 10 * MAX_DIGITS:
        raise Refusal(_TOO_LARGE)
    if exponent.is_Rational and not exponent.is_Integer and base.is_negative:
        raise Refusal("this is a root of a negative number, which is not real")
    coefficient, rest = base.as_coeff_Mul()
    if _is_fine(exponent) and coefficient.is_Rational and abs(coefficient) not in (0, 1):
        return multiply(*_prime_powers([(abs(coefficient), exponent)]), power(sp.sign(coefficient) * rest, exponent))
    return _sized(checked(sp.Pow(base, exponent)))


def apply(function: Callable[..., sp.Basic], *args: sp.Basic) -> sp.Basic:
    """function(*args), for any of SymPy's functions."""
    if function is sp.exp:
        return _exponential(*args)
    if function in (sp.Abs, sp.Min, sp.Max) and any(map(invites_quadrature, args)):
        return checked(function(*args, evaluate=False))
    if function in _FACTORIAL_LIKE:
        orders = args if function in (sp.binomial, sp.polygamma) else args[:1]
        if max(map(_magnitude, orders)) > MAX_EXPONENT:
            raise Refusal(f"this argument is too large: the limit is {MAX_EXPONENT}")
        if function is sp.binomial and not args[0].is_Rational and _magnitude(args[1]) > 1:
            return checked(function(*args, evaluate=False))  # SymPy would multiply the falling product out.
        if _magnitude(args[0]) * _digits(args[-1]) > 10 * MAX_DIGITS:
            raise Refusal(_TOO_LARGE)
    return _sized(checked(function(*args)))


def substitute(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """Put values in for symbols, all at once and within the reader's limits. Raises InputError past them."""
    if expr in values:
        return sp.S(values[expr])
    if not expr.has(*values):
        return expr
    if isinstance(expr, sp.Subs):
        points = {old: substitute(new, values) for old, new in zip(expr.variables, expr.point, strict=True)}
        return substitute(expr.expr, {**values, **points})
    if isinstance(expr, sp.Derivative):
        return checked(_substitute_in_derivative(expr, values))
    if isinstance(expr, _UNEVALUATED):
        return checked(_substitute_under_binder(expr, values))
    if isinstance(expr, sp.Piecewise):  # A branch that is not taken may well divide by zero.
        branches = []
        for value, condition in expr.args:
            holds = condition.xreplace(values)
            if holds != sp.false:
                branches.append((substitute(value, values), holds))
            if holds == sp.true:
                break
        return checked(sp.Piecewise(*branches) if branches else sp.nan)
    args = [substitute(arg, values) for arg in expr.args]
    if expr.is_Relational:
        return expr.func(*args, evaluate=False)
    operations: dict[type, Callable[..., sp.Expr]] = {sp.Add: add, sp.Mul: multiply, sp.Pow: power}
    return operations[expr.func](*args) if expr.func in operations else apply(expr.func, *args)


def _substitute_in_derivative(expr: sp.Derivative, values: Mapping[sp.Basic, sp.Basic]) -> sp.Expr:
    stand_ins = {variable: sp.Dummy(variable.name, real=True) for variable in expr.variables}
    orders = [(stand_ins[variable], order) for variable, order in expr.variable_count]
    result = sp.Derivative(substitute(expr.expr, {**values, **stand_ins}), *orders)
    for variable, stand_in in stand_ins.items():
        point = sp.S(values.get(variable, variable))
        renames = point.is_Symbol and not result.has(point)
        result = result.xreplace({stand_in: point}) if renames else sp.Subs(result, stand_in, point)
    return result


def _substitute_under_binder(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    free = {symbol: sp.S(value) for symbol, value in values.items() if symbol in expr.free_symbols}
    body, *ranges = expr.args
    variables = [ranges[0]] if isinstance(expr, sp.Limit) else [bounds[0] for bounds in ranges]
    fresh = {old: unused_symbol(old, expr, *free.values()) for old in variables if sp.Tuple(*free.values()).has(old)}
    inside = {symbol: value for symbol, value in free.items() if symbol not in variables} | fresh
    if isinstance(expr, sp.Limit):
        return sp.Limit(substitute(body, inside), ranges[0].xreplace(fresh), substitute(ranges[1], free), ranges[2])
    for index, (variable, *ends) in enumerate(ranges):  # An inner range may depend on the variables outside it.
        outer = variables[index + 1 :]
        known = {s: v for s, v in free.items() if s not in outer} | {s: v for s, v in fresh.items() if s in outer}
        ranges[index] = (fresh.get(variable, variable), *(substitute(end, known) for end in ends))
    return expr.func(substitute(body, inside), *ranges)


def unused_symbol(like: sp.Symbol, *beside: sp.Basic) -> sp.Symbol:
    """A symbol with the assumptions of `like`, and with its name unless that is in use."""
    taken = {symbol.name for symbol in sp.Tuple(*beside).atoms(sp.Symbol) if not symbol.is_Dummy}
    name, count = like.name, 0
    while name in taken:
        count += 1
        name = f"{like.name}_{count}"
    return sp.Symbol(name, **like._assumptions_orig)


def invites_quadrature(expr: sp.Basic) -> bool:
    """Whether it holds a constant integral or sum, which SymPy evaluates at any cost, to order terms or for a sign."""
    return any(not each.free_symbols for each in expr.atoms(sp.Integral, sp.Sum, sp.Product))


def checked(expr: sp.Basic) -> sp.Basic:
    """The expression, if it is defined, real and within the limits."""
    measure = _measure(expr)
    if measure.parts > MAX_PARTS:
        raise Refusal(f"written out, this has more than {MAX_PARTS} parts")
    if measure.tower > MAX_TOWER:
        raise Refusal(f"this stacks more than {MAX_TOWER} exponentials, and grows too fast to compute")
    return expr


class _Measure(NamedTuple):
    parts: int
    degree: float
    tower: int


@lru_cache(maxsize=4096)
def _measure(expr: sp.Basic) -> _Measure:
    if expr is sp.nan or expr is sp.zoo or isinstance(expr, sp.AccumBounds):
        raise Refusal("this has no value, like 1/0, log(0) or oo - oo")
    if expr is sp.I:
        raise Refusal("this is not a real number")
    if expr.is_Rational and max(abs(expr.p), expr.q) > 10**MAX_DIGITS:
        raise Refusal(_TOO_LARGE)
    if not expr.args:
        return _Measure(1, 0 if expr.is_Number else 1, 0)
    inner = [_measure(arg) for arg in expr.args]
    degree, tower = max(m.degree for m in inner), max(m.tower for m in inner)
    if expr.is_Pow and expr.exp.is_Rational:
        degree *= _magnitude(expr.exp)
        if degree > MAX_EXPONENT:
            raise Refusal(_TOO_HIGH)
    elif expr.is_Pow:
        tower = max(tower, inner[1].tower + 1)
    elif isinstance(expr, _FAST_GROWING):
        tower += 1
    elif isinstance(expr, sp.log | sp.LambertW):
        tower = max(0, tower - 1)
    return _Measure(1 + sum(m.parts for m in inner), degree, tower)


def _exponential(argument: sp.Expr) -> sp.Expr:
    """SymPy turns exp(c*log(x)) into x^c, so such terms go through `power`."""
    powers, rest = [], []
    for term in sp.Add.make_args(argument):
        logarithms = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
        if len(logarithms) == 1 and (term / logarithms[0]).is_number:
            powers.append(power(logarithms[0].args[0], term / logarithms[0]))
        else:
            rest.append(term)
    return multiply(*powers, _sized(checked(sp.exp(sp.Add(*rest)))))


def _sized(expr: sp.Expr) -> sp.Expr:
    if not expr.is_Rational and _is_plain_constant(expr):
        value = expr.evalf(5)
        if value.has(sp.I):
            raise Refusal("this is not a real number")
        if value.is_Float and not sp.Float(10) ** -(10**6) < abs(value) < sp.Float(10) ** MAX_DIGITS:
            raise Refusal(_TOO_LARGE)
    return expr


def _is_plain_constant(expr: sp.Expr) -> bool:
    return isinstance(expr, sp.Expr) and bool(expr.is_number) and not expr.has(*_UNEVALUATED)


def _magnitude(expr: sp.Expr) -> float:
    """The absolute value of a finite constant, and 0 for anything else."""
    value = abs(expr.evalf(15)) if _is_plain_constant(expr) else sp.S.Zero
    return min(float(value), 1e300) if value.is_Float else 0.0


def _digits(expr: sp.Expr) -> float:
    """How many digits the numbers gain that a power of this expression multiplies out, per unit of the exponent."""
    if expr.is_Rational:
        return math.log10(max(abs(expr.p), expr.q))
    if expr.is_Pow:
        return _digits(expr.base) * _magnitude(expr.exp)
    return sum(map(_digits, expr.args)) if expr.is_Mul else 0.0


def _check_coefficients(operands: tuple[sp.Expr, ...]) -> None:
    if sum(map(_digits, operands)) > 50 * MAX_DIGITS:
        raise Refusal(_TOO_LARGE)


def _is_fine(exponent: sp.Expr) -> bool:
    return bool(exponent.is_Rational and exponent.q > _SMALL_ROOT)


def _prime_powers(powers: list[tuple[sp.Rational, sp.Rational]]) -> list[sp.Expr]:
    """The same product, prime by prime. SymPy would write 540^2.3456789 as a root of a ten-million-digit integer."""
    exponents: dict[int, sp.Rational] = defaultdict(lambda: sp.S.Zero)
    for base, exponent in powers:
        for prime, count in base.factors(limit=2**15).items():
            exponents[prime] += count * exponent
    return [sp.Pow(prime, exponent) for prime, exponent in exponents.items()]
