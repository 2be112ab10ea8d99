"""Long decimals in a law's exponents, which go by a name until the end of a derivation.

SymPy reads t^1.039 as a polynomial of degree 1039 in t^(1/1000), and factors every number under such a root.
"""

from dataclasses import replace
from itertools import count

import sympy as sp

from wearout.derivations.check import DIGITS
from wearout.derivations.formulas import write_formula
from wearout.derivations.problem import Problem, build_problem
from wearout.derivations.spec import Spec
from wearout.derivations.steps.derivation import DECIMAL_DIGITS, Derived, derive_problem, title
from wearout.derivations.steps.sheet import Sheet, Step, equal

_FINEST = 5
"""The largest denominator that an exponent may have during the algebra."""

Values = dict[sp.Symbol, sp.Expr]


def derive_spec(spec: Spec) -> Derived:
    problem = build_problem(spec)
    general, values = _with_names(problem)
    if not values:
        return derive_problem(problem)
    sides = (f"{name} {_side(value)}" for name, value in values.items() if _is_fine(value))
    derived = derive_problem(build_problem(replace(general, assume=(*general.assume, *sides))))
    names = (equal(name, _shown(value)) for name, value in values.items())
    opening = Step(derived.steps[0].section, "Until the last section, these numbers go by a name", tuple(names))
    derived = replace(derived, title=title(problem), steps=(opening, *derived.steps))
    return _at_values(derived, values, Sheet(problem))


def _is_fine(exponent: sp.Expr) -> bool:
    return bool(exponent.is_Rational and exponent.q > _FINEST)


def _side(exponent: sp.Expr) -> str:
    """Where an exponent lies, as far as that decides the cases of most laws."""
    return "> 1" if exponent > 1 else "< 1" if exponent > 0 else "> -1" if exponent > -1 else "< -1"


def _with_names(problem: Problem) -> tuple[Spec, Values]:
    spec = problem.spec
    unfixed = build_problem(replace(spec, fixed=())).law if problem.law else None
    if unfixed is None:
        return spec, {}
    formula = unfixed.formula
    orders = [power.exp for power in formula.atoms(sp.Pow)] + [call.args[0] for call in formula.atoms(sp.uppergamma)]
    values = {name: value for name, value in problem.fixed if _is_fine(value) and sp.Tuple(*orders).has(name)}
    spec = replace(spec, fixed=tuple(pair for pair in spec.fixed if pair[0] not in map(str, values)))
    # The numbers of a density depend on each other, since it integrates to 1.
    if spec.kind in ("law", "pdf"):
        return spec, values
    taken = {one.name for one in problem.parameters} | dict(problem.spec.fixed).keys()
    fresh = (sp.Symbol(name, positive=True) for index in count(1) if (name := f"p{index}") not in taken)
    names: Values = {}

    def named(number: sp.Expr) -> sp.Expr:
        if abs(number) not in names:
            names[abs(number)] = next(fresh)
        return sp.sign(number) * names[abs(number)]

    def renamed(part: sp.Basic) -> sp.Basic:
        if part.is_Mul or part.is_Pow:
            number, rest = part.as_independent(*part.free_symbols, as_Add=False)
            if any(_is_fine(power.exp) for power in number.atoms(sp.Pow)):
                return named(number) * renamed(rest)
        if part.is_Pow and _is_fine(part.exp):
            return renamed(part.base) ** named(part.exp)
        return part.func(*map(renamed, part.args)) if part.has(sp.Pow) else part

    text = write_formula(renamed(formula))
    return (replace(spec, text=text) if names else spec), values | {name: number for number, name in names.items()}


def _put(formula: sp.Basic, values: Values) -> sp.Basic:
    """Exact, except that a number to a fine power becomes a decimal of the checked precision."""
    if formula in values:
        value = values[formula]
        return value if value.is_Rational else sp.N(value, DIGITS)
    if not formula.has(*values):
        return formula
    parts = [_put(part, values) for part in formula.args]
    if formula.is_Pow and _is_fine(parts[1]):
        number, rest = parts[0].as_independent(*parts[0].free_symbols, as_Add=False)
        size = 1 if abs(number) == 1 else sp.N(abs(number), DIGITS) ** parts[1]
        return size * (sp.sign(number) * rest) ** parts[1]
    return formula.func(*parts)


def _shown(formula: sp.Expr) -> sp.Expr:
    numbers = (one for one in formula.atoms(sp.Number) if one.is_Float or _is_fine(one))
    short = {one: sp.Float(one, DECIMAL_DIGITS) for one in numbers}
    return sp.N(formula, DECIMAL_DIGITS) if formula.is_number else formula.xreplace(short)


def _at_values(derived: Derived, values: Values, sheet: Sheet) -> Derived:
    exists_if = None if derived.exists_if is None else _put(derived.exists_if, values)
    objective, condition = (_put(one, values) for one in (derived.objective, derived.condition))
    # Without an interior optimum, the formulas for it and for its value need not be real.
    optimum = None if derived.optimum is None or exists_if == sp.false else _put(derived.optimum, values)
    value = objective if exists_if == sp.false else _put(derived.value, values)
    sheet.section = "With the numbers put in"
    if exists_if in (sp.true, sp.false):
        sheet.say(f"The global optimum is {'' if exists_if else 'not '}interior")
    elif exists_if is not None:
        sheet.say("The global optimum is interior exactly when", exists_if)
    if optimum is not None:
        name = sheet.optimum
        sheet.say("It is at", equal(name, _shown(optimum)), equal(sheet.objective(name), _shown(value)))
    results = {"objective": objective, "condition": condition, "optimum": optimum, "value": value}
    return replace(derived, **results, exists_if=exists_if, steps=(*derived.steps, *sheet.steps))
