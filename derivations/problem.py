"""A policy and a law put together: everything that deriving and generating start from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp
from sympy.core.relational import Relational

from wearout.derivations.abstract import LawFunction, t
from wearout.derivations.catalogue import LAWS
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import read_formula, substitute, write_formula
from wearout.derivations.lawfulness import check_lawful
from wearout.derivations.laws import Law
from wearout.derivations.parameters import Parameter
from wearout.derivations.policies import POLICIES, Policy
from wearout.derivations.policy_file import canonical, read_policy
from wearout.derivations.processes import Process, cost_limit, economic_life, read_process
from wearout.derivations.spec import PROCESS_FORMULAS, Spec
from wearout.derivations.spelling import unknown

_NO_POLICY = Policy("", "", "", False, (), lambda: sp.S.Zero)


@dataclass(frozen=True)
class Problem:
    spec: Spec
    policy: Policy
    """One with the name "" where only the law matters."""
    law: Law | None
    process: Process | None
    parameters: tuple[Parameter, ...]
    """Those left free, the law's first."""
    constraints: tuple[sp.Basic, ...]
    objective: sp.Expr
    """In the abstract law's functions."""
    level: sp.Expr
    """What is reported as the optimum, in terms of t."""
    fixed: tuple[tuple[sp.Symbol, sp.Expr], ...]

    @property
    def maximize(self) -> bool:
        return self.policy.maximize

    @property
    def premises(self) -> tuple[sp.Basic, ...]:
        """What the policy's source assumes, and the fixed values leave open."""
        stated = self.policy.premises(**self.policy.symbols(self.spec.optional))
        premises = (premise.subs(self.fixed) for premise in stated)
        return tuple(premise for premise in premises if isinstance(premise, Relational))


class _Declarations:
    """Turns the names of a user's formula into parameters, in the order in which they appear."""

    def __init__(self, spec: Spec, policy: Policy) -> None:
        self.spec = spec
        self.shared = {one.name: one for one in policy.parameters if not one.optional}
        self.own: dict[str, Parameter] = {}
        self.assumed = dict(_assumed_domains(spec))

    def __call__(self, name: str) -> sp.Symbol:
        domain = "real" if name in self.spec.signed else self.assumed.get(name, "positive")
        parameter = self.shared.get(name) or Parameter(name, "a parameter of the formula", domain)
        return self.own.setdefault(name, parameter).symbol


def _assumed_domains(spec: Spec) -> Iterator[tuple[str, str]]:
    """The ranges of those parameters that an assumption takes beyond the positive numbers."""
    for text in spec.assume:
        for relation in read_formula(text, declare=lambda name: sp.Symbol(name, real=True)).atoms(Relational):
            if len(relation.free_symbols) != 1:
                continue
            (symbol,) = relation.free_symbols
            if symbol not in relation.args:
                continue
            positive, zero, negative = (
                relation.xreplace({symbol: value})
                for value in (sp.Dummy(positive=True), sp.S.Zero, sp.Dummy(negative=True))
            )
            if positive == sp.false:
                yield symbol.name, "negative" if zero == sp.false else "real"
            elif positive == sp.true and zero == sp.true:
                yield symbol.name, "nonnegative" if negative == sp.false else "real"


@lru_cache(maxsize=64)
def build_problem(spec: Spec) -> Problem:
    policy = _policy(spec)
    declare = _Declarations(spec, policy)
    process = _process(spec, policy, declare) if policy.formula is None else None
    law = None if process else _law(spec, declare)
    own = law.parameters if law else tuple(one for one in declare.own.values() if one not in policy.parameters)
    by_name = {one.name: one.symbol for one in own}
    # A name that the law uses for itself does not switch on the policy's option of that name.
    optional = tuple(name for name in spec.optional if name not in by_name)
    symbols = policy.symbols(optional)
    parameters = (*own, *(one for one in policy.parameters if one.name in symbols and one.name not in by_name))
    fixed = _fixed_values(spec, parameters)
    constraints = _remaining((*(law.constraints if law else ()), *_assumptions(spec, parameters)), fixed)
    if process:
        process = replace(process, formula=substitute(process.formula, fixed))
        values = {name: fixed.get(symbol, symbol) for name, symbol in symbols.items()}
        if policy.name == "cost-limit":
            objective, level = cost_limit(process, **values)
        else:
            objective, level = economic_life(process, **values), t
    else:
        shared = {symbol: by_name[name] for name, symbol in symbols.items() if name in by_name}
        objective, level = substitute(policy.objective(optional).xreplace(shared), fixed), t
        law = replace(law.with_values(fixed), constraints=_about(law, constraints)) if law else None
    if law and not law.name:
        check_lawful(law)
    free = tuple(one for one in parameters if one.symbol not in fixed)
    return Problem(spec, policy, law, process, free, constraints, objective, level, tuple(fixed.items()))


def _remaining(constraints: tuple[sp.Basic, ...], fixed: dict[sp.Symbol, sp.Expr]) -> tuple[sp.Basic, ...]:
    reduced = [constraint.subs(fixed) for constraint in constraints]
    if sp.false in reduced:
        raise InputError(f"these values break the requirement {write_formula(constraints[reduced.index(sp.false)])}.")
    return tuple(constraint for constraint in reduced if constraint != sp.true)


def _about(law: Law, constraints: tuple[sp.Basic, ...]) -> tuple[sp.Basic, ...]:
    return tuple(one for one in constraints if one.free_symbols <= {own.symbol for own in law.parameters})


def _policy(spec: Spec) -> Policy:
    if spec.policy_text:
        return read_policy(spec.policy, spec.policy_text)
    if spec.policy and spec.policy not in POLICIES:
        raise InputError(unknown("policy", spec.policy, POLICIES))
    return POLICIES.get(spec.policy, _NO_POLICY)


def _law(spec: Spec, declare: _Declarations) -> Law | None:
    if spec.kind in PROCESS_FORMULAS:
        raise InputError("a cost process goes with cost-limit or economic-life. Give a law, such as --law weibull.")
    if spec.kind in ("abstract", "numeric"):
        return None
    if spec.kind == "law":
        if spec.text not in LAWS:
            raise InputError(unknown("law", spec.text, LAWS))
        return LAWS[spec.text].law(spec.optional)
    formula = read_formula(spec.text, {"t": t}, declare=declare)
    if not isinstance(formula, sp.Expr) or formula.has(LawFunction):
        raise InputError(f"the {spec.kind.replace('_', ' ')} must be a formula in t, without = or <.")
    if formula.has(sp.I):
        raise InputError(f"the {spec.kind.replace('_', ' ')} is not a real number. Check its roots and logarithms.")
    return Law("", tuple(declare.own.values()), spec.kind, canonical(formula))


def _process(spec: Spec, policy: Policy, declare: _Declarations) -> Process:
    if spec.kind not in PROCESS_FORMULAS:
        raise InputError(f'{policy.name} needs a formula in W: --cost-rate "z0*exp(W)" or --total-cost "a0*W^2", say.')
    return read_process(spec.kind, spec.text, declare)


def _fixed_values(spec: Spec, parameters: tuple[Parameter, ...]) -> dict[sp.Symbol, sp.Expr]:
    by_name = {one.name: one for one in parameters}
    for name in (*spec.optional, *dict(spec.fixed)):
        if name not in by_name:
            raise InputError(unknown("parameter", name, by_name))
    values = {}
    for name, text in spec.fixed:
        try:
            value = read_formula(text)
        except InputError:
            value = sp.nan
        if not isinstance(value, sp.Expr) or not value.is_number or not value.is_real:
            raise InputError(f"{name} must be a finite number, not {text[:40]!r}.")
        if not by_name[name].admits(value):
            raise InputError(f"{name} must be {by_name[name].domain}, not {text}.")
        values[by_name[name].symbol] = value
    return values


def _assumptions(spec: Spec, parameters: tuple[Parameter, ...]) -> list[sp.Basic]:
    relations = []
    for text in spec.assume:
        read = read_formula(text, {one.name: one.symbol for one in parameters})
        parts = sp.And.make_args(read) if not isinstance(read, sp.Expr) else ()
        if not parts or not all(isinstance(part, Relational) for part in parts):
            raise InputError(f'the assumption {text!r} must be an inequality, such as "b > 1".')
        relations += [part.func(*part.args) for part in sorted(parts, key=sp.default_sort_key)]
        if sp.false in relations:
            raise InputError(f"the assumption {text!r} contradicts the range of its parameters.")
    return relations
