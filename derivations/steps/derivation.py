"""A whole derivation: from a problem's objective to its optimum, checked."""

from dataclasses import dataclass

import sympy as sp

from wearout.derivations.abstract import Downtime, M, m, t
from wearout.derivations.calculus import Stationarity
from wearout.derivations.catalogue import LAWS
from wearout.derivations.check import Checked, Identity, check_problem
from wearout.derivations.closed.concrete import Concrete
from wearout.derivations.closed.course import Course
from wearout.derivations.closed.known import Known
from wearout.derivations.closed.regions import simplified
from wearout.derivations.closed.shape import as_equation
from wearout.derivations.closed.tidying import gathered, tidy
from wearout.derivations.counting import checks as counting_checks
from wearout.derivations.counting import steps as counting_steps
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import write_formula
from wearout.derivations.precise.lawfulness import require_a_law
from wearout.derivations.problem import Problem
from wearout.derivations.steps.any_law import AnyLaw, Bound, notation
from wearout.derivations.steps.bounds import write_bounds
from wearout.derivations.steps.budget import Budget
from wearout.derivations.steps.existence import write_existence
from wearout.derivations.steps.finding import Finding, find_optimum
from wearout.derivations.steps.levels import time_of_level
from wearout.derivations.steps.sheet import Sheet, Step, equal
from wearout.derivations.steps.this_law import readable, write_functions

_MOST_TO_SHOW = 30
_MOST_TO_REPEAT = 18
"""Operations in a condition that is written out for the law, and in a value that has the optimum put into it."""
DECIMAL_DIGITS = 12


@dataclass(frozen=True)
class Derived:
    title: str
    variable: str
    """What t stands for in the formulas below."""
    objective: sp.Expr
    condition: sp.Expr
    """Zero at an interior optimum."""
    optimum: sp.Expr | None
    """The interior optimum, where a closed form was found."""
    value: sp.Expr
    """The objective at the interior optimum. Where that has no closed form, t stands for it."""
    exists_if: sp.Basic | None
    """Exactly when the global optimum is interior, or None if that is not known."""
    steps: tuple[Step, ...]
    checked: Checked


def derive_problem(problem: Problem) -> Derived:
    return _Writer(problem).derive()


class _Writer:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.sheet, self.budget = problem, Sheet(problem), Budget(problem)
        self.general = AnyLaw(problem)
        self.course = Course(Concrete(problem), self.general.condition)
        self.variable = problem.policy.optimum_name
        self.identities: list[Identity] = []
        self.points = 0
        self.objective, self.value = problem.objective, self.general.marginal
        self.left, self.right, _ = self.general.equation

    def derive(self) -> Derived:
        problem, sheet, general = self.problem, self.sheet, self.general
        _require_consistent(problem.constraints)
        require_a_law(problem)
        self._write_model()
        sheet.section = "The condition" if problem.process else "For any law"
        general.write(sheet)
        bounds = [] if problem.process else general.write_bounds(sheet)
        if problem.law:
            self._write_law()
        in_levels = problem.level != t and self._write_in_levels()
        left, right, multiplier = general.equation
        checked = check_problem(
            problem, Stationarity(multiplier * (left - right), general.slope.factor), self.identities
        )
        finding = find_optimum(self.course, self.budget)
        optimum = self._write_optimum(finding, bounds)
        if problem.level != t and not in_levels:
            self.variable = "level of W at which the limit is reached"
        abstract = not (problem.law or problem.process)
        return Derived(
            title(problem),
            self.variable,
            self.objective,
            self.left - self.right,
            optimum,
            self.value,
            finding.enough if abstract and finding.enough != sp.false else finding.exists_if,
            tuple(sheet.steps),
            checked._replace(points=checked.points + self.points + finding.points),
        )

    def _write_model(self) -> None:
        problem, sheet, policy = self.problem, self.sheet, self.problem.policy
        sheet.section = "The model"
        if problem.fixed or problem.constraints:
            sheet.say("Throughout", *(equal(*pair) for pair in problem.fixed), *problem.constraints)
        own = {name: symbol.subs(problem.fixed) for name, symbol in policy.symbols().items()}
        if problem.process:
            steps = problem.process.steps(policy.name, own["mu"], own["sigma"])
            sheet.copy((text, equal(*(side.subs(problem.fixed) for side in step.args))) for text, step in steps)
        else:
            sheet.say(notation(problem.objective))
        if problem.objective.has(M, m):
            sheet.copy(counting_steps.renewal_steps(problem.law))
            self.points += counting_checks.check_renewal(problem.law) if problem.law else 0
        elif problem.objective.has(Downtime):
            sheet.copy(counting_steps.calendar_steps(own["tau"]))
            self.points += counting_checks.check_calendar()
        elif policy.name == "downtime":
            sheet.copy(counting_steps.service_steps())
            self.points += counting_checks.check_service()
        aim = f"{'Maximize' if problem.maximize else 'Minimize'} the {policy.value_name}"
        aim += "" if problem.spec.policy_text else f" [{policy.source}]"
        sheet.say(aim, equal(sheet.objective(t), problem.objective))

    def _write_law(self) -> None:
        sheet, course = self.sheet, self.course
        sheet.section = "For this law"
        write_functions(sheet, course)
        left, value = (readable(course, one) for one in (self.left, self.value))
        self.objective = course.concrete(self.objective)
        if course.concrete.renewal is None:
            self.identities += [("the condition", self.left, left), ("the value", self.value, value)]
        self.left, self.value = left, value
        if t not in left.free_symbols:
            sheet.say("The left side of the condition is then constant", equal(self.general.equation.left, left))
        elif left != self.general.equation.left:
            is_short = sp.count_ops(left) <= _MOST_TO_SHOW * max(1, len(left.args) * left.is_Piecewise)
            shown = left if is_short else self.general.equation.left
            sheet.say("The condition becomes" if is_short else "These go into the condition", equal(shown, self.right))

    def _write_in_levels(self) -> bool:
        problem, sheet = self.problem, self.sheet
        inverse = time_of_level(problem)
        if inverse is None:
            return False
        objective, condition, value = (
            tidy(one.xreplace({t: inverse})) for one in (self.objective, self.left - self.right, self.value)
        )
        self.identities.append(("the objective in the limit", self.objective, objective.xreplace({t: problem.level})))
        self.objective, self.value = objective, value
        self.left, self.right, _ = as_equation(condition)
        level = self._level_name("")
        sheet.say(
            f"In terms of the limit {level} itself, the objective and the condition are",
            equal(t, inverse.subs(t, level)),
            equal(sheet.objective(level), objective.subs(t, level)),
            equal(self.left.subs(t, level), self.right),
        )
        return True

    def _level_name(self, suffix: str) -> sp.Symbol:
        letter = "z" if self.problem.spec.kind == "cost_rate" else "a"
        return self.sheet.symbol(letter + suffix, "limit" + suffix)

    def _write_optimum(self, finding: Finding, bounds: list[Bound]) -> sp.Expr | None:
        problem, sheet, best = self.problem, self.sheet, finding.optimum
        if not (problem.law or problem.process):
            if finding.enough != sp.false and not self.general.thresholds:
                sheet.say("The optimum is interior if", finding.enough)
            return None
        sheet.section = "The optimum"
        if best and best.time is not None:
            optimum = self._write_closed_form(best.time, best.value)
            write_existence(sheet, self.course, finding, self.budget)
            return optimum
        if best and best.local:
            sheet.say("A local optimum can lie at", *(equal(t, one.time) for one in best.local))
        if finding.exists_if != sp.false:
            sheet.say(f"{finding.note}, so solve finds it numerically")
        write_existence(sheet, self.course, finding, self.budget)
        if problem.process:
            self.general.write_bounds(sheet)
        elif finding.exists_if != sp.false:
            exists = sp.true if finding.exists_if is None else finding.exists_if
            self.budget.attempt(lambda: write_bounds(sheet, self.course, bounds, exists))
        return None

    def _write_closed_form(self, time: sp.Expr, value: sp.Expr) -> sp.Expr:
        sheet, name, optimum = self.sheet, self.sheet.optimum, self.budget.attempt(lambda: gathered(time)) or time
        if self.problem.level != t:
            name, optimum = self._level_name("_opt"), tidy(self.problem.level.xreplace({t: time}))
        by_name = self.value.xreplace({t: name})
        is_long = sp.count_ops(value) > max(_MOST_TO_REPEAT, sp.count_ops(by_name))
        shown = by_name if is_long and name == sheet.optimum and not by_name.has(sp.Piecewise) else value
        self.value = value
        sheet.say("The interior optimum, in closed form, is", *_with_decimal(name, optimum, optimum))
        sheet.say("and its value is", *_with_decimal(sheet.objective(name), shown, value))
        return optimum


def _require_consistent(constraints: tuple[sp.Basic, ...]) -> None:
    for index, constraint in enumerate(constraints):
        if simplified(constraint, Known.of(constraints[:index]), splits=0) == sp.false:
            raise InputError(f"{write_formula(constraint)} contradicts the other assumptions. Leave one out.")


def _with_decimal(name: sp.Expr, formula: sp.Expr, value: sp.Expr) -> list[sp.Basic]:
    decimals = [sp.N(value, DECIMAL_DIGITS)] if value.is_number and not value.is_Integer else []
    return [equal(name, one) for one in (formula, *decimals)]


def title(problem: Problem) -> str:
    policy, spec = problem.policy, problem.spec
    law = f"law: {LAWS[spec.text].title}" if spec.kind == "law" else f"{spec.kind.replace('_', ' ')}: {spec.text}"
    return f"{policy.title} ({'any law' if spec.kind == 'abstract' else law})"
