"""Whether a relation holds at one point, with the precision raised until rounding cannot be the cause."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto

import sympy as sp

from wearout.derivations.claims.cases import Case
from wearout.derivations.claims.expressions import BINDERS, LAW_FUNCTIONS, gap_of
from wearout.derivations.claims.numeric import values as v
from wearout.derivations.claims.numeric.compiling import SIGNS, compiled
from wearout.derivations.claims.numeric.values import Meter, Scope, Value
from wearout.derivations.claims.search.exactly import complex_sides, vanishes_at
from wearout.derivations.claims.search.points import Point, admits, as_value, touches_along, zeros_along
from wearout.derivations.claims.specimens import Specimen

_MOST_BITS, _TIE_BITS = 3500, 110
_START_BITS = {(True, False): 240, (True, True): 96, (False, False): 96, (False, True): 72}
"""By whether the relation is an equation, and whether it is costly."""
_POINT_WEIGHT = 50
_SYMBOLIC_WEIGHT = 10_000


class Status(Enum):
    OUTSIDE = auto()
    """The assumptions fail, or neither side has a value."""
    HOLDS = auto()
    FAILS = auto()
    TIE = auto()
    """The sides of a strict inequality cannot be told apart."""
    LOPSIDED = auto()
    """One side has a value and the other has none."""
    HARD = auto()


@dataclass
class Finding:
    point: Point
    status: Status
    bits: int = 0
    gap: Value = v.ZERO
    """The greater side less the lesser, as claimed."""
    terms: list[Value] = field(default_factory=list)
    reason: str = ""
    complex_values: tuple[str, str] | None = None
    is_pole: bool = False
    """Whether a side lacks a value for a reason that may hold at this point alone, such as a division by zero."""

    @property
    def scale(self) -> float:
        """log2 of the largest term."""
        return max((v.size(term) for term in self.terms if v.sign(term) and v.is_finite(term)), default=0.0)

    @property
    def agreement(self) -> float:
        """To how many bits the sides are known to be equal."""
        return self.scale - v.size(self.gap)

    @property
    def margin(self) -> float:
        """log2 of the gap beside the terms: the lower, the nearer an inequality is to failing."""
        return -self.agreement if self.status is Status.HOLDS and v.sign(self.gap) == 1 else math.inf


class Judge:
    def __init__(self, case: Case) -> None:
        self.case, self.relation = case, case.obligation.relation
        self.is_equation = isinstance(self.relation, sp.Eq)
        self.meter = Meter()
        self._sides = [[compiled(term) for term in sp.Add.make_args(side)] for side in self.relation.args]
        self._constraints = case.constraints
        self._symbolic_tries = 12
        self._has_binders = bool(case.formulas.has(*BINDERS))
        self.is_costly = bool(case.formulas.has(sp.Integral) or case.roots and case.formulas.has(*BINDERS))
        longest = _literal_bits(case.formulas)
        self._has_large_numbers, self.extra_bits = longest > 6, longest if longest >= 32 else 0
        self.start_bits = _START_BITS[self.is_equation, self.is_costly] + self.extra_bits

    @contextmanager
    def limited(self, work: float = 300_000) -> Iterator[None]:
        """Evaluation fails once it has done so much more work."""
        self.meter.limit = self.meter.work + work
        try:
            yield
        finally:
            self.meter.limit = math.inf

    def scope(self, point: Point, bits: int, *, careful: bool = False) -> Scope | None:
        """The values of all symbols, with the meter set to go with them. None if an equation has no root."""
        meter = self.meter
        meter.bits, meter.careful, meter.depth = bits, careful, 0
        meter.many_scales = careful and (self._has_large_numbers or not point.is_within(10))
        scope = {symbol.name: as_value(x, bits) for symbol, x in point.values.items()}
        family = point.family
        meter.law = None if family is None else Specimen(family, {s.name: scope[s.name] for s in family.parameters})
        for symbol, equation in self.case.roots:
            roots = zeros_along(equation, symbol, scope, meter)
            roots += touches_along(equation, symbol, scope, meter) if all(self.case.obligation.lenient) else []
            roots = [root for root in roots if admits(symbol, v.fraction(v.middle(root)))]
            if not roots:
                return None
            scope[symbol.name] = roots[point.branch % len(roots)]
        return scope

    def broken(self, point: Point, scope: Scope) -> list[sp.Basic]:
        """The assumptions that are not known to hold."""
        return [each for each in self._constraints if not self._meets(each, point, scope)]

    def _meets(self, condition: sp.Basic, point: Point, scope: Scope, *, last: bool = False) -> bool | None:
        if isinstance(condition, sp.And | sp.Or):
            answers = {self._meets(part, point, scope, last=last) for part in condition.args}
            decisive = isinstance(condition, sp.Or)
            return decisive if decisive in answers else None if None in answers else not decisive
        if not condition.is_Relational:
            return bool(condition)
        try:
            left, right = (compiled(side)(scope, self.meter) for side in condition.args)
            side = v.sign(v.subtract(left, right, self.meter.bits))
        except (v.Undefined, v.NotReal):
            return False
        except v.NoValue:
            return None
        if side is None and last and 0 in SIGNS[condition.rel_op] and self._vanishes(gap_of(condition), point):
            side = 0
        return None if side is None else side in SIGNS[condition.rel_op]

    def _vanishes(self, expr: sp.Expr, point: Point) -> bool:
        if self.case.roots or not point.is_modest or self._symbolic_tries <= 0:
            return False
        self._symbolic_tries -= 1
        self.meter.work += _SYMBOLIC_WEIGHT
        return vanishes_at(expr, point)

    def examine(self, point: Point, allowance: float, wanted: float = 0, *, careful: bool = False) -> Finding:
        """Judge at rising precision while the allowance of work lasts.

        `wanted` is how many bits to start with, where that is more than usual.
        """
        meter = self.meter
        meter.work += _POINT_WEIGHT
        if not all(admits(symbol, point.near(symbol)) for symbol in point.values):
            return Finding(point, Status.OUTSIDE)
        bits, start, best = int(max(self.start_bits, wanted)), meter.work, None
        with self.limited(8 * allowance):
            while True:
                before = meter.work
                finding = self._at_precision(point, bits, careful, last=bits > 2 * self.start_bits)
                if finding.status is not Status.HARD or best is None:
                    best = finding
                if self._is_settled(finding, max(wanted * 0.75, 50 + self.extra_bits), every_term=wanted > 0):
                    return self._concluded(finding)
                bits *= 2
                if bits > _MOST_BITS + self.extra_bits or meter.work - start + 4 * (meter.work - before) > allowance:
                    return self._concluded(best)

    def _is_settled(self, finding: Finding, agreement: float, every_term: bool) -> bool:
        if finding.status is Status.HARD:
            return bool(finding.reason)
        if finding.status is Status.TIE:
            visible = not every_term or not hidden_terms(finding)
            if self.is_equation:
                return finding.agreement >= agreement and visible
            may_tie = self.is_costly and 0 in SIGNS[self.relation.rel_op]
            return may_tie and finding.agreement >= max(agreement, _TIE_BITS + self.extra_bits)
        return (
            finding.status not in (Status.HOLDS, Status.FAILS)
            or v.good_bits(finding.gap) > 12
            or not v.is_finite(finding.gap)
        )

    def _concluded(self, finding: Finding) -> Finding:
        """The finding, once the precision is raised no further."""
        if finding.status is Status.TIE:
            if finding.agreement < 30:
                finding.status = Status.HARD
            elif 0 in SIGNS[self.relation.rel_op]:
                finding.status = Status.HOLDS
            elif self._vanishes(gap_of(self.relation), finding.point):
                finding.status, finding.gap = Status.FAILS, v.ZERO
        if finding.status is Status.HARD:
            finding.reason = finding.reason or "rounding hides the value"
        return finding

    def _at_precision(self, point: Point, bits: int, careful: bool, last: bool) -> Finding:
        try:
            scope = self.scope(point, bits, careful=careful)
            if scope is None:
                return Finding(point, Status.OUTSIDE)
            for condition in self._constraints:
                if not (met := self._meets(condition, point, scope, last=last)):
                    return Finding(point, Status.HARD if met is None and not last else Status.OUTSIDE)
            sides = [self._side(terms, scope) for terms in self._sides]
            left, right = sides
            if not (isinstance(left, list) and isinstance(right, list)):
                return self._without_value(point, sides)
            gap = v.subtract(v.add(left, bits), v.add(right, bits), bits)
            gap = v.negated(gap) if self.relation.rel_op in ("<", "<=") else gap
        except v.Unresolved:
            return Finding(point, Status.HARD)
        except v.NoValue as error:
            return Finding(point, Status.HARD, reason=str(error) or "there is no value")
        side = v.sign(gap)
        holds = side == 0 if self.is_equation else side == 1 or side == 0 and 0 in SIGNS[self.relation.rel_op]
        if not holds and side and not v.is_finite(gap) and not point.is_within(1000):
            return Finding(point, Status.HARD, reason="a very slow convergence cannot be told from a divergence")
        if (
            not holds
            and side
            and self._has_binders
            and not point.is_within(1000)
            and any(map(_is_extreme, left + right))
        ):
            return Finding(point, Status.HARD, reason="the values are out of range")
        status = Status.TIE if side is None else Status.HOLDS if holds else Status.FAILS
        return Finding(point, status, bits, gap, left + right)

    def _side(self, terms: list[v.Function], scope: Scope) -> list[Value] | v.NoValue:
        try:
            return [term(scope, self.meter) for term in terms]
        except (v.Undefined, v.NotReal) as error:
            return error

    def _without_value(self, point: Point, sides: list[list[Value] | v.NoValue]) -> Finding:
        missing = [index for index, side in enumerate(sides) if not isinstance(side, list)]
        # Whoever divides by F(t) or r(t) does not mean the time before anything can fail.
        is_early = point.family is not None and point.family.kind == "starts late"
        if len(missing) == 2 or self.case.obligation.lenient[missing[0]] or is_early:
            return Finding(point, Status.OUTSIDE, reason=f"a side {sides[missing[0]]}")
        reason = f"the {('left', 'right')[missing[0]]} side {sides[missing[0]]}"
        if self.is_equation and isinstance(sides[missing[0]], v.NotReal) and not self.case.roots:
            self.meter.work += _SYMBOLIC_WEIGHT
            if found := complex_sides(self.relation, point):
                is_equal, values = found
                return Finding(point, Status.HOLDS if is_equal else Status.FAILS, 200, complex_values=values)
        return Finding(point, Status.LOPSIDED, reason=reason, is_pole=isinstance(sides[missing[0]], v.Undefined))

    def recheck(self, finding: Finding, allowance: float) -> Finding:
        """A failure judged afresh, at a higher precision and with other nodes."""
        for bits in (2 * finding.bits, finding.bits + 32):
            again = self.examine(finding.point, allowance, bits, careful=True)
            if again.status is not Status.HARD:
                break
        if again.status is Status.FAILS and not v.overlap(again.gap, finding.gap, again.bits):
            third = self.examine(finding.point, allowance, again.bits + 64, careful=True)
            if third.status is not Status.FAILS or not v.overlap(again.gap, third.gap, third.bits):
                return Finding(finding.point, Status.HARD, reason="the value changes with the precision")
        return again


def _is_extreme(value: Value) -> bool:
    """So large or small that a sum or an integral may have missed its peak."""
    return v.LARGEST_LOGARITHM < abs(v.size(value)) < math.inf


def hidden_terms(finding: Finding) -> set[int]:
    """The terms that are so small that the error could hide their absence."""
    noise = v.error(finding.gap)
    return {index for index, term in enumerate(finding.terms) if v.sign(term) and v.size(term) < noise + 20}


def _literal_bits(formulas: sp.Basic) -> int:
    """The precision that the numbers in a claim call for: a term of 1e-80 has to show."""
    longest = 0.0
    for part in sp.preorder_traversal(formulas):
        if part.is_Rational:
            longest = max(longest, abs(part.p).bit_length(), part.q.bit_length())
        elif isinstance(part, sp.Pow | sp.exp) and part.is_number and not part.has(*BINDERS, *LAW_FUNCTIONS):
            try:
                longest = max(longest, abs(v.size(compiled(part)({}, Meter(64)))))
            except v.NoValue:
                continue
    return int(min(longest, _MOST_BITS))
