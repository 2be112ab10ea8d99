"""From a point where a claim fails to a counterexample that a reader can check by hand."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from wearout.derivations.claims.expressions import by_name
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.compiling import compiled
from wearout.derivations.claims.outcomes import Counterexample
from wearout.derivations.claims.search.exactly import law_formula
from wearout.derivations.claims.search.judge import Finding, Judge, Status
from wearout.derivations.claims.search.points import Coordinate, Point, significant
from wearout.derivations.claims.search.screening import suspects
from wearout.derivations.claims.specimens import PARAMETERS, families
from wearout.derivations.formulas import write_formula

_SIMPLEST = [Fraction(x) for x in ("1", "2", "3", "0", "1/2", "-1", "4", "5", "-2", "10", "1/10")]
_BUDGET, _ALLOWANCE = 300_000, 40_000
_PLAIN_BITS, _LONGEST_BITS = 40, 10_000


def simplest(judge: Judge, failure: Finding) -> Finding:
    """A failure at the roundest point that can be reached by changing one thing at a time."""
    stop = judge.meter.work + _BUDGET
    best = failure

    def fails(point: Point) -> bool:
        nonlocal best
        if judge.meter.work < stop:
            finding = judge.examine(point, _ALLOWANCE, failure.bits // 2 * (failure.bits > 2 * judge.start_bits))
            # A finite difference is more telling than a divergence.
            if finding.status is Status.FAILS and v.is_finite(finding.gap) >= v.is_finite(best.gap):
                best = finding
        return best.point is point

    if failure.agreement > _PLAIN_BITS:  # Elsewhere the claim may fail by more than a hair.
        any(map(fails, suspects(judge.case)))
    if (family := failure.point.family) is not None:
        known = families(judge.case.obligation.trend, judge.case.has_renewal)
        own = {symbol: x for symbol, x in failure.point.values.items() if symbol not in PARAMETERS}
        for simpler in known[: min(known.index(family), 4)]:
            if fails(Point(own | dict.fromkeys(simpler.parameters, v.ONE), simpler, failure.point.branch)):
                break
    fails(replace(best.point, values=dict.fromkeys(best.point.values, v.ONE)))
    for x in (v.ONE, Fraction(2)):  # On an edge such as x = y, no symbol can move alone.
        equal = Counter(best.point.values.values()).most_common(1)
        if equal and equal[0][1] > 1 and equal[0][0] not in _SIMPLEST:
            fails(
                replace(
                    best.point, values={s: x if old == equal[0][0] else old for s, old in best.point.values.items()}
                )
            )
    for symbol in [*best.point.values] * 2:
        any(fails(best.point.moved(symbol, x)) for x in _simpler(best.point, symbol))
    if best is failure:
        return failure
    again = judge.recheck(best, 10 * _ALLOWANCE)
    return again if again.status is Status.FAILS else failure


def _simpler(point: Point, symbol: sp.Symbol) -> Iterator[Fraction]:
    here = point.near(symbol)
    options = list(_SIMPLEST)
    if symbol.is_integer:
        options += [Fraction(n if here > 0 else -n) for n in range(6, min(int(abs(here)), 40))]
    if here:
        power = math.floor(v.size(here) * math.log10(2))
        side = 1 if here > 0 else -1
        powers = sorted({power * n // 8 for n in range(1, 9)} | {power + 1}, key=abs)
        options += [side * Fraction(10) ** n for n in powers]
        for digits in (1, 2, 3, 4, 5, 6, 9, 13, 20, 32, 48):
            # At the edge of where the claim fails, the nearest round number may be on the wrong side.
            near, unit = significant(here, digits), Fraction(10) ** (power + 1 - digits)
            options += [near, here.limit_denominator(12), near + unit, near - unit]
    for option in dict.fromkeys(options):
        if option == point.values[symbol]:
            return
        yield option


def written(x: Coordinate) -> str:
    if not isinstance(x, Fraction):
        return write_formula(x)
    short = v.text(x, 60)
    if max(x.numerator.bit_length(), x.denominator.bit_length()) > _LONGEST_BITS:
        return short
    if len(short) < 30 and (hair := x - Fraction(short)):
        return f"{short} {'+-'[hair < 0]} {v.text(abs(hair), 6)}"
    is_decimal = Fraction(short) == x and (not 1 < x.denominator <= 20 or len(short) < len(str(x)))
    if is_decimal and abs(x) >= 10**7:
        short = min(short, v.text(x, len(short.rstrip("0"))), key=len)
    return short if is_decimal or x.denominator > 10**12 else str(x)


def place(point: Point) -> str:
    """The point in words, to go into a reason."""
    parts = [f"{s.name} = {written(x)}" for s, x in point.values.items() if s not in PARAMETERS]
    law = [f"the hazard {write_formula(law_formula(point, 'r'))}"] if point.family else []
    return " with " + ", ".join(law + parts) if law or parts else ""


def described(judge: Judge, finding: Finding) -> Counterexample:
    case, point = judge.case, finding.point
    scope = judge.scope(point, finding.bits, careful=True)
    assert scope is not None
    sides = [] if finding.complex_values else [compiled(side)(scope, judge.meter) for side in case.obligation.shown]
    gap = v.subtract(sides[0], sides[1], finding.bits) if sides else v.ZERO
    # Enough digits to show where the sides part.
    shared = max(finding.agreement, max(map(v.size, sides)) - v.size(gap)) if v.sign(gap) and v.is_finite(gap) else 0
    digits = int(min(60, max(8, 0.302 * min(shared, 1000) + 3)))
    values = {symbol: written(x) for symbol, x in point.values.items() if symbol not in PARAMETERS}
    for symbol, formula in (*case.solved, *((symbol, symbol) for symbol, _ in case.roots)):
        value = compiled(formula)(scope, judge.meter)
        values[symbol] = written(value) if isinstance(value, Fraction) else v.text(value, digits + 4)
    if finding.complex_values:
        (left, right), difference = finding.complex_values, "not real"
    else:
        (left, right), difference = (v.text(side, digits) for side in sides), v.text(gap, 4)
    hazard = write_formula(law_formula(point, "r")) if point.family else None
    named = {symbol.name: values[symbol] for symbol in by_name(set(values))}
    return Counterexample(named, left, right, difference, hazard, case.obligation.sides)
