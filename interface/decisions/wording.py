"""What to tell a person to do, for each policy and regime."""

from typing import NamedTuple

from wearout.derivations.spec import Spec


class Advice(NamedTuple):
    """A sentence for each regime, with {} for the optimum, and what the baseline stands for."""

    interior: str
    zero: str
    never: str
    baseline: str


_AGE = Advice(
    "Replace at age {}, or at failure if that comes first.",
    "Replace again as soon as each replacement ends: at these costs, running the unit does not pay.",
    "Run to failure: no planned replacement pays.",
    "running to failure",
)
_MAINTAIN = Advice(
    "Maintain at age {}, or repair at failure if that comes first.",
    "Keep the unit in maintenance: running it for any time does worse.",
    "Run to failure: preventive maintenance does not pay.",
    "running to failure",
)
_REPAIR_LIMIT = Advice(
    "Repair at failure, but give up and replace once the repair has lasted {}.",
    "Replace at every failure: starting a repair does not pay.",
    "Finish every repair: replacing does not pay.",
    "finishing every repair",
)
_OVERHAUL = Advice(
    "Overhaul after every {} of service time, and repair minimally in between.",
    "Overhaul without pause: any service loses more time.",
    "Never overhaul: repair minimally at each failure.",
    "never overhauling",
)
_LIFE = Advice(
    "Replace after a time of {}, whatever the repairs have cost.",
    "Replace as early as possible.",
    "Keep repairing: replacing never pays.",
    "never replacing",
)
_ADVICE = {
    "age": _AGE,
    "block": _AGE._replace(interior="Replace at every multiple of {}, whatever the unit's age, and at each failure."),
    "minimal-repair": _LIFE._replace(
        interior="Replace every {}, and repair minimally in between.",
        never="Never replace: repair minimally at each failure.",
    ),
    "availability": _MAINTAIN,
    "earning-rate": _MAINTAIN,
    "repair-limit": _REPAIR_LIMIT,
    "repair-limit-estimated": _REPAIR_LIMIT._replace(
        interior="At failure, repair if that will take at most {}, and otherwise replace at once."
    ),
    "downtime": _OVERHAUL,
    "downtime-calendar": _OVERHAUL._replace(interior=_OVERHAUL.interior.replace("service", "calendar")),
    "cost-limit": _LIFE._replace(interior="Replace as soon as the repair cost rate reaches {}."),
    "economic-life": _LIFE,
}
_TOTAL_COST_LIMIT = _LIFE._replace(interior="Replace as soon as the total repair cost reaches {}.")
_GENERAL = Advice(
    "Act at t = {}.",
    "Act at once: the objective is best as t falls to 0.",
    "Never act: the objective is best as t grows without bound.",
    "never acting",
)

METHODS = {
    "proved": "monotonicity shows that this optimum is global",
    "search": "the best of the local optima, kinks and ends that a search found",
}
BASES = {
    "condition": "As each parameter changes, by implicit differentiation of the condition:",
    "kink": "The optimum sits on a kink, where the condition does not apply. It moves with that kink:",
    "end": "The optimum is at an end, and stays there under small changes. Only its value moves:",
}


def advice(spec: Spec) -> Advice:
    if (spec.policy, spec.kind) == ("cost-limit", "total_cost"):
        return _TOTAL_COST_LIMIT
    return _ADVICE.get(spec.policy, _GENERAL)
