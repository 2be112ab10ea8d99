"""Beichelt's cost limit as the variable, in place of the level of W that the engine works with."""

from contextlib import suppress

import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import t
from wearout.derivations.closed.equations import real_roots
from wearout.derivations.closed.tidying import tidy
from wearout.derivations.precise.model import Model
from wearout.derivations.precise.running import NoValue
from wearout.derivations.precise.samples import samples
from wearout.derivations.problem import Problem

_MOST_OPERATIONS = 30


def time_of_level(problem: Problem) -> sp.Expr | None:
    """The engine's variable, with t now standing for the limit. None where it has no short formula."""
    level = sp.Dummy(real=True)
    for root in real_roots(problem.level - level, t) or []:
        inverse = tidy(root.value.xreplace({level: t}))
        if sp.count_ops(inverse) <= _MOST_OPERATIONS and _undoes(problem, inverse):
            return inverse
    return None


def _undoes(problem: Problem, inverse: sp.Expr) -> bool:
    with mp.workdps(40), suppress(NoValue):
        models = [Model(problem, values) for values in samples(problem.parameters, problem.constraints, 8, decades=0.7)]
        return all(
            mp.almosteq(model.function(inverse)(model.function(problem.level)(x)), x, 1e-12)
            for model in models
            for x in (mp.mpf(0.1), mp.mpf(3))
        )
    return False
