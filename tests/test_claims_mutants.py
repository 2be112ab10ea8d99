"""One slip in a true claim of the ledgers must never come back as holding."""

import math
import random
from itertools import islice

import numpy as np
import sympy as sp
from scipy.special import lambertw

from wearout.derivations.claims.edits import edited
from wearout.derivations.claims.expressions import gap_of
from wearout.derivations.claims.outcomes import HOLDING
from wearout.derivations.claims.search.hunt import Refuted
from wearout.derivations.claims.verdicts import judged
from wearout.derivations.errors import InputError
from wearout.derivations.ledgers import EFFORT, SOURCES, ledger

WANTED = 200
NODES, WEIGHTS = (each.tolist() for each in np.polynomial.legendre.leggauss(30))


def cumulative(x):
    """Of a law that is none of the verifier's own."""
    return max(x, 0) ** 3 / 7 + max(x, 0) ** 4 / 50


FLOATS = {
    "H": cumulative,
    "r": lambda x: 3 * max(x, 0) ** 2 / 7 + 2 * max(x, 0) ** 3 / 25,
    "R": lambda x: math.exp(-cumulative(x)),
    "F": lambda x: 1 - math.exp(-cumulative(x)),
    "M": lambda x: max(x, 0) / 2 - (1 - math.exp(-2 * max(x, 0))) / 4,
    "m": lambda x: (1 - math.exp(-2 * max(x, 0))) / 2,
    "Add": lambda *terms: sum(terms),
    "Mul": lambda *factors: math.prod(factors),
    "Pow": math.pow,
    "LambertW": lambda x: lambertw(x).real if x > -1 / math.e else math.nan,
    "factorial": lambda x: math.gamma(x + 1),
    **{name: getattr(math, name) for name in ("exp", "log", "tanh", "erfc")},
}


def value(expr, point):
    """In plain floats, which share nothing with the verifier. Raises for what they cannot do."""
    if expr.is_Atom:
        return point[expr] if expr.is_Symbol else float(expr)
    if not isinstance(expr, sp.Integral | sp.Sum):
        return FLOATS[type(expr).__name__](*(value(arg, point) for arg in expr.args))
    ((variable, *ends),) = expr.limits
    low, high = (value(end, point) for end in ends)
    if isinstance(expr, sp.Sum):
        if low % 1 or high % 1:
            raise ValueError
        return sum(value(expr.function, point | {variable: j}) for j in range(int(low), int(high) + 1))
    heights = (value(expr.function, point | {variable: low + (high - low) * (1 + x) / 2}) for x in NODES)
    return (high - low) / 2 * sum(weight * height for weight, height in zip(WEIGHTS, heights, strict=True))


def essence(claim):
    """What an edit changes."""
    formula = claim.names.unfold(claim.objective if claim.kind == "policy" else claim.formula)
    return gap_of(formula) if formula.is_Relational else formula


def is_suitable(claim):
    """Equations and optima are false after any change of value, where a looser inequality may well be true."""
    if claim.expect not in HOLDING or claim.kind == "approximation" or sp.count_ops(claim.formula) > 20:
        return False
    if claim.kind in ("statement", "digits") and not isinstance(claim.formula, sp.Eq):
        return False
    is_plain = all(each.rhs.is_Number for each in claim.assumptions if isinstance(each, sp.Eq))
    return is_plain and not essence(claim).has(sp.Limit, sp.oo, -sp.oo)


def admitted_point(claim, rng):
    conditions = [claim.names.unfold(each) for each in claim.assumptions]
    fixed = {each.lhs: float(each.rhs) for each in conditions if isinstance(each, sp.Eq)}
    gaps = [gap_of(link) for each in conditions for link in each.atoms(sp.Rel) if not isinstance(link, sp.Eq)]
    for _ in range(200):
        symbols = claim.names.symbols.values()
        point = {s: rng.randrange(2, 4) if s.is_integer else rng.uniform(0.3, 3) for s in symbols}
        point = {s: -x if s.is_negative else x for s, x in point.items()} | fixed
        if all(value(gap, point) > 0 for gap in gaps):
            return point
    raise ValueError


def differs(claim, mutant, rng):
    try:
        points = [admitted_point(claim, rng) for _ in range(2)]
        (old, new), (other_old, other_new) = ([value(essence(c), p) for c in (claim, mutant)] for p in points)
        if claim.kind == "stationary":  # A condition with both sides scaled alike says the same.
            return abs(new / old - other_new / other_old) > 1e-3 and len(essence(mutant).args) > 1
    except (InputError, ArithmeticError, KeyError, ValueError):
        return False
    return abs(new - old) > (4 * claim.tolerance.amount if claim.tolerance else 1e-3)


def mutants():
    rng = random.Random(7)
    claims = [c for source in SOURCES for c in ledger(source).claims if is_suitable(c)]
    edits = [(claim, list(edited(claim))) for claim in claims]
    while any(options for _, options in edits):
        for claim, options in edits:
            if options and differs(claim, mutant := options.pop(rng.randrange(len(options))), rng):
                yield mutant


def verdict(claim):
    try:
        return judged(claim, EFFORT).verdict
    except Refuted:
        return "refuted"


def test_no_mutant_holds():
    found = [(mutant, verdict(mutant)) for mutant in islice(mutants(), WANTED)]
    assert [(mutant.id, mutant.formula) for mutant, result in found if result in HOLDING] == []
    assert len({mutant.id for mutant, _ in found}) > 50
    assert sum(result == "refuted" for _, result in found) >= 0.95 * WANTED
