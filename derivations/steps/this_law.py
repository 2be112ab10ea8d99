"""The steps that are particular to one law: its functions, in forms that are short to read."""

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.abstract import t
from wearout.derivations.calculus import collected
from wearout.derivations.closed.course import Course
from wearout.derivations.closed.tidying import shortest_form
from wearout.derivations.formulas import write_formula
from wearout.derivations.parameters import gaps
from wearout.derivations.pieces import in_sequence, pieces
from wearout.derivations.steps.sheet import Sheet, equal

_MOST_OPERATIONS = 60
_MOST_TO_REPEAT = 16


def readable(course: Course, expr: sp.Expr) -> sp.Expr:
    """An abstract expression for this law, as short as it will go, with one formula for each stretch of life."""
    formula = course.concrete(expr)
    found = pieces(formula, gaps(course.problem.constraints))
    if not found or len(found) == 1 or not in_sequence(found):
        return _oriented(course, _short(formula))
    ends = [piece.low for piece in found] + [course.end_of_life]
    alive = found[: ends.index(course.end_of_life)]
    branches = [(_oriented(course, _short(piece.formula)), t < piece.high) for piece in alive]
    return sp.Piecewise(*branches) if len(branches) > 1 else branches[0][0]


def _oriented(course: Course, formula: sp.Expr) -> sp.Expr:
    """With each difference in a product written the way round that is usually positive."""
    life = () if course.end_of_life == sp.oo else (t < course.end_of_life,)
    known = course.known.also((*course.problem.premises, *life))

    def turned(factor: sp.Expr) -> sp.Expr:
        base, power = factor.as_base_exp()
        is_negative = base.is_Add and power.is_Integer and base.is_polynomial() and known.signs(base) == {-1}
        return sp.Mul((-1) ** power, (-base) ** power, evaluate=False) if is_negative else factor

    if formula.has(sp.Piecewise, sp.Integral, sp.Sum):
        return formula
    return formula.replace(sp.Mul, lambda *factors: sp.Mul(*map(turned, factors)))


def _short(formula: sp.Expr) -> sp.Expr:
    if formula.has(sp.Piecewise, sp.Integral, sp.Sum) or sp.count_ops(formula) > _MOST_OPERATIONS:
        return formula
    forms = [formula, collected(formula), shortest_form(formula), shortest_form(sp.powsimp(collected(formula)))]
    if not formula.has(sp.erf, sp.erfc, sp.uppergamma, sp.lowergamma):
        forms.append(shortest_form(collected(sp.expand(formula))))
    return min(forms, key=sp.count_ops)


def write_functions(sheet: Sheet, course: Course) -> None:
    law = course.problem.law
    assert law is not None and course.ends is not None
    density = sp.Function("f")(t)
    names = {"hazard": abstract.r(t), "cumulative_hazard": abstract.H(t), "survival": abstract.R(t)}
    names |= {"cdf": abstract.F(t), "pdf": density}
    sheet.say("The law is given by", equal(names.pop(law.given), law.formula))
    formulas = {name: readable(course, law.density if name == density else name) for name in names.values()}
    if sp.count_ops(formulas.get(abstract.R(t), law.formula)) > _MOST_TO_REPEAT:
        meanings = {abstract.F(t): 1 - abstract.R(t), abstract.H(t): -sp.log(abstract.R(t))}
        meanings[abstract.r(t)] = density / abstract.R(t)
        formulas |= {
            name: one for name, one in meanings.items() if sp.count_ops(formulas.get(name, 0)) > _MOST_TO_REPEAT
        }
    life = "" if course.end_of_life == sp.oo else f" up to the end of life at t = {write_formula(course.end_of_life)}"
    sheet.say(f"Its other functions{life} follow, with f the density", *(equal(*pair) for pair in formulas.items()))
    condition = course.condition
    integrals = [*sp.ordered(condition.atoms(abstract.I)), *abstract.running_integrals(condition)]
    sheet.say(
        "Its mean, and the integrals in the condition, are" if integrals else "Its mean is",
        equal(abstract.I(sp.oo), course.ends.mean),
        *(equal(one, readable(course, one)) for one in integrals),
    )
