"""The engine's own objectives, against which a paper's model is checked."""

from collections.abc import Mapping

import sympy as sp

from wearout.derivations import abstract, processes
from wearout.derivations.claims.definitions import Names
from wearout.derivations.claims.statements import read_value
from wearout.derivations.counting import steps
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import substitute
from wearout.derivations.policies import POLICIES, Policy
from wearout.derivations.spec import PROCESS_FORMULAS
from wearout.derivations.spelling import unknown


def engine_objective(name: str, variable: sp.Symbol, given: Mapping[str, str], names: Names) -> sp.Expr:
    """The policy's objective in the claim's symbols. `given` holds the parameters that go by another name."""
    if name not in POLICIES:
        raise InputError(unknown("policy", name, POLICIES))
    policy = POLICIES[name]
    symbols = policy.symbols(tuple(given))
    known = [*symbols, *(() if policy.formula else PROCESS_FORMULAS)]
    for key in given.keys() - set(known):
        raise InputError(unknown("parameter", key, known))
    values = {symbol: names.unfold(read_value(given.get(key, key), names)) for key, symbol in symbols.items()}
    objective = policy.objective(tuple(given)) if policy.formula else _of_process(policy, given, names)
    objective = objective.replace(abstract.I, lambda x: sp.Integral(abstract.R(abstract.u), (abstract.u, 0, x)))
    return substitute(objective, values | {abstract.t: variable})


def with_downtime(objective: sp.Expr) -> sp.Expr:
    """With the mean downtime as the engine derives it: a sum over the repairs that can have begun."""

    def written_out(time: sp.Expr, tau: sp.Expr) -> sp.Expr:
        total = sp.Sum(steps.calendar().repair, (steps.k, 1, sp.ceiling(abstract.t / steps.tau)))
        return substitute(total, {abstract.t: time, steps.tau: tau})

    return objective.replace(abstract.Downtime, written_out)


def _of_process(policy: Policy, given: Mapping[str, str], names: Names) -> sp.Expr:
    kinds = [kind for kind in PROCESS_FORMULAS if kind in given]
    if len(kinds) != 1:
        raise InputError(f"parameters needs one of {' and '.join(PROCESS_FORMULAS)}, as a formula in W")

    def declared(name: str) -> sp.Symbol:
        if name not in names.symbols:
            raise InputError(f"the name {name} is not declared")
        return names.symbols[name]

    process = processes.read_process(kinds[0], given[kinds[0]], declared)
    if policy.name == "cost-limit":
        return processes.cost_limit(process, *policy.symbols().values())[0]
    return processes.economic_life(process, *policy.symbols().values())
