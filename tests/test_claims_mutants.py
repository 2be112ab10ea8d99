"""One slip in a true claim of the ledgers must never come back as holding."""

import random
from itertools import islice

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.claims.edits import edited
from wearout.derivations.claims.expressions import BINDERS, Slope, gap_of
from wearout.derivations.claims.outcomes import HOLDING
from wearout.derivations.claims.reading import read_ledger
from wearout.derivations.claims.search.hunt import Refuted
from wearout.derivations.claims.verdicts import judged
from wearout.derivations.errors import InputError
from wearout.derivations.ledgers import EFFORT, SOURCES, ledger_text

WANTED = 220
x = sp.Symbol("x")
# A law that is none of the verifier's own.
CUMULATIVE = sp.Lambda(x, x / 3 + x**2 / 5 + x**3 / 7)
LAW = {
    abstract.H: CUMULATIVE,
    abstract.r: lambda time: CUMULATIVE(x).diff(x).subs(x, time),
    Slope: lambda time, n: CUMULATIVE(x).diff(x, n + 1).subs(x, time),
    abstract.R: lambda time: sp.exp(-CUMULATIVE(time)),
    abstract.F: lambda time: 1 - sp.exp(-CUMULATIVE(time)),
    abstract.M: lambda time: time / 2 - (1 - sp.exp(-2 * time)) / 4,
    abstract.m: lambda time: (1 - sp.exp(-2 * time)) / 2,
}


def essence(claim):
    """What an edit changes."""
    formula = claim.names.unfold(claim.objective if claim.kind == "policy" else claim.formula)
    return gap_of(formula) if formula.is_Relational else formula


def value(expr, point):
    """By SymPy's own evalf, which shares nothing with the verifier."""
    for function, concrete in LAW.items():
        expr = expr.replace(function, concrete)
    return expr.subs(point).evalf(6, maxn=15)


def is_suitable(claim):
    """Equations and optima are false after any change of value, where a looser inequality may well be true."""
    if claim.expect not in HOLDING or claim.kind == "approximation":
        return False
    if claim.kind in ("statement", "digits") and not isinstance(claim.formula, sp.Eq):
        return False
    expr = essence(claim)
    nested = any(inner.args[0].has(*BINDERS) or inner.has(sp.oo, -sp.oo) for inner in expr.atoms(*BINDERS))
    equations = [each for each in claim.assumptions if isinstance(each, sp.Eq)]
    return not (
        nested
        or expr.has(sp.Limit, sp.oo)
        or any(each.lhs not in expr.free_symbols or not each.rhs.is_Number for each in equations)
    )


def admitted_point(claim, symbols, rng):
    conditions = [claim.names.unfold(each) for each in claim.assumptions]
    fixed = {each.lhs: each.rhs for each in conditions if isinstance(each, sp.Eq)}
    symbols = sorted(set(symbols) | sp.Tuple(*conditions).free_symbols, key=str)
    for _ in range(60):
        point = {s: sp.Rational(rng.randrange(30, 300), 101) * (-1 if s.is_negative else 1) for s in symbols}
        point |= {s: sp.Integer(rng.randrange(2, 4)) for s in symbols if s.is_integer} | fixed
        if all(condition.subs(point) is sp.true for condition in conditions):
            return point
    return None


def differs(claim, mutant, rng):
    try:
        old, new = essence(claim), essence(mutant)
    except InputError:
        return False
    point = admitted_point(claim, old.free_symbols | new.free_symbols, rng)
    if point is None or new.has(sp.oo, sp.zoo, sp.nan):
        return False
    old, new = value(old, point), value(new, point)
    if not (old.is_Number and new.is_Number and old.is_finite and new.is_finite):
        return False
    if claim.kind == "stationary":  # A condition with both sides scaled alike says the same.
        return abs(abs(new / old) - 1) > 1e-3 and not sp.cancel(essence(mutant) / essence(claim)).is_nonzero
    return abs(new - old) > (4 * claim.tolerance.amount if claim.tolerance else 1e-4)


def mutants():
    rng = random.Random(7)
    claims = [c for source in SOURCES for c in read_ledger(ledger_text(source), source).claims if is_suitable(c)]
    edits = [(claim, list(islice(edited(claim), 400))) for claim in claims]
    while True:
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
