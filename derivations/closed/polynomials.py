"""The real roots of polynomials, in formulas that stay real all the way."""

from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Root:
    """A solution of an equation, which is one wherever every expression in `needs` is positive."""

    value: sp.Expr
    needs: tuple[sp.Expr, ...] = ()


def radical(base: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The positive n-th root of a positive `base`, with whole powers taken out."""
    outside, inside = [], []
    for factor in sp.Mul.make_args(sp.powsimp(sp.factor(base), combine="exp")):
        number, exponent = factor.as_base_exp()
        share = sp.cancel(exponent / n)
        if number.is_positive and (share.is_Integer or isinstance(factor, sp.exp)):
            outside.append(number**share)
        else:
            inside.append(factor)
    rest = sp.Mul(*inside)
    return sp.Mul(*outside) * (rest ** (1 / n) if not (1 / n).could_extract_minus_sign() else (1 / rest) ** (-1 / n))


def power_roots(value: sp.Expr, n: sp.Expr) -> list[Root]:
    """The solutions of x**n = value. Only a whole power allows a negative one."""
    if abs(n) == 1:
        return [Root(value**n)]
    roots = [Root(radical(value, n), (value,))]
    if n.is_Integer:
        mirrored = value * (-1) ** n
        roots.append(Root(-radical(mirrored, n), (mirrored,)))
    return roots


def polynomial_roots(polynomial: sp.Poly) -> list[Root] | None:
    """All real roots, or None where the degree is too high. It is best factored first."""
    (step,), reduced = polynomial.deflate()
    if step > 1:
        inner = polynomial_roots(reduced)
        if inner is None:
            return None
        return [Root(x.value, y.needs + x.needs) for y in inner for x in power_roots(y.value, sp.Integer(step))]
    coefficients = [sp.factor(coefficient) for coefficient in polynomial.all_coeffs()]
    match coefficients:
        case [a, b]:
            return [Root(sp.factor(-b / a))]
        case [a, b, c]:
            return _quadratic(a, b, c)
        case [a, *rest] if len(rest) in (3, 4):
            shift = sp.factor(-rest[0] / (len(rest) * a))
            depressed = sp.Poly(polynomial.as_expr().subs(polynomial.gen, polynomial.gen + shift) / a, polynomial.gen)
            lower = [sp.factor(coefficient) for coefficient in depressed.all_coeffs()[2:]]
            roots = _cubic(*lower) if len(rest) == 3 else _quartic(*lower)
            return [Root(shift + root.value, root.needs) for root in roots]
    return None


def _quadratic(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> list[Root]:
    discriminant = sp.factor(b**2 - 4 * a * c)
    spread = radical(discriminant, sp.Integer(2))
    # The second form stays right where the parameters make `a` vanish.
    if a.is_nonzero or not c.is_nonzero:
        return [Root(sp.factor_terms((sign * spread - b) / (2 * a)), (discriminant,)) for sign in (1, -1)]
    return [Root(sp.factor_terms(-2 * c / (b + sign * spread)), (discriminant,)) for sign in (1, -1)]


def _cubic(p: sp.Expr, q: sp.Expr) -> list[Root]:
    """Of x**3 + p*x + q, the largest first: Cardano's formula for one real root, and Viète's for three."""
    if p == 0:
        return power_roots(-q, sp.Integer(3))
    discriminant = sp.factor(q**2 / 4 + p**3 / 27)
    upper, lower = ((sign * q / 2 + sp.sqrt(discriminant)) ** sp.Rational(1, 3) for sign in (-1, 1))
    single = sp.Piecewise((upper - p / (3 * upper), q <= 0), (p / (3 * lower) - lower, True))
    if discriminant.is_positive:
        return [Root(single)]
    angle = sp.acos(3 * q / (2 * p) * sp.sqrt(-3 / p))
    largest, *others = (2 * sp.sqrt(-p / 3) * sp.cos((angle - 2 * sp.pi * k) / 3) for k in range(3))
    first = sp.Piecewise((single, discriminant > 0), (largest, True))
    return [Root(first), *(Root(other, (-discriminant,)) for other in others)]


def _quartic(p: sp.Expr, q: sp.Expr, r: sp.Expr) -> list[Root]:
    """Of x**4 + p*x**2 + q*x + r, by Ferrari's split into two quadratics."""
    if q == 0:
        x = sp.Dummy()
        return polynomial_roots(sp.Poly(x**4 + p * x**2 + r, x)) or []
    resolvent = _cubic(sp.factor(-(p**2) / 12 - r), sp.factor(-(p**3) / 108 + p * r / 3 - q**2 / 8))
    m = resolvent[0].value - p / 3
    roots = []
    for side in (1, -1):
        spread = -2 * (p + m + side * q / sp.sqrt(2 * m))
        roots += [Root((side * sp.sqrt(2 * m) + sign * sp.sqrt(spread)) / 2, (spread,)) for sign in (1, -1)]
    return roots
