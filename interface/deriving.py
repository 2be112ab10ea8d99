"""`wearout.derive`."""

from typing import Any

from wearout.derivation.result import Derivation
from wearout.derivations.errors import UndeterminedError
from wearout.derivations.steps.decimals import derive_spec
from wearout.derivations.timebox import OutOfTime, within
from wearout.request import PolicyName, make_spec

_SECONDS = 40


def derive(policy: PolicyName, **arguments: Any) -> Derivation:
    """Derive a policy's optimality condition, with its optimum in closed form where one is found, and check them.

    The law is given as for `solve`, or left out for a derivation that holds for any law. `name=value` fixes a
    parameter exactly, and the others stay symbolic. `assume` takes inequalities such as "b > 1", and `optional` the
    names of optional parameters to keep as symbols.
    """
    spec, _ = make_spec(policy, arguments, fix=True)
    try:
        derived = within(_SECONDS, derive_spec, spec)
    except OutOfTime:
        raise UndeterminedError(
            f"the derivation did not finish in {_SECONDS} s. Try a simpler formula, or fix some of its parameters."
        ) from None
    return Derivation(**vars(derived))
