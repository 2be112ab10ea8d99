"""The quantities of a law that have kernels, and the arguments that they take beside the law's parameters."""

from collections.abc import Collection
from typing import NamedTuple


class QuantityKind(NamedTuple):
    meaning: str
    arguments: tuple[str, ...]


QUANTITIES = {
    "mean-life": QuantityKind("the mean life", ()),
    "renewal": QuantityKind("the mean number of failures by t, each followed by a replacement", ("t",)),
    "renewal-density": QuantityKind("the rate of failures at t, each followed by a replacement", ("t",)),
    "breakdowns": QuantityKind("the probability of k breakdowns by t, with minimal repairs", ("t", "k", "tau")),
    "mean-downtime": QuantityKind("the mean time spent in minimal repairs by t", ("t", "tau")),
    "downtime-given": QuantityKind("the mean time spent in minimal repairs by t, given k of them", ("t", "k", "tau")),
    "mean-breakdowns": QuantityKind("the mean number of breakdowns by t, with minimal repairs", ("t", "tau")),
}
OTHER_NAMES = {"k": "breakdowns", "tau": "repair_time"}
"""What an argument is called when the law has a parameter of its name."""


def argument_names(quantity: str, taken: Collection[str]) -> dict[str, str]:
    """The name under which each argument is given."""
    return {role: OTHER_NAMES.get(role, role) if role in taken else role for role in QUANTITIES[quantity].arguments}
