"""What every model tells the routines about its law. All times are positive."""

from typing import NamedTuple

from wearout.codegen.language import hook


@hook
class Model(NamedTuple):
    """The parameters, and the constants that follow from them."""


@hook
def hazard(p: Model, t: float) -> float:
    raise NotImplementedError


@hook
def cumulative_hazard(p: Model, t: float) -> float:
    """Infinite past the end of a bounded life."""
    raise NotImplementedError


@hook
def survival(p: Model, t: float) -> float:
    raise NotImplementedError


@hook
def cdf(p: Model, t: float) -> float:
    raise NotImplementedError


@hook
def density(p: Model, t: float) -> float:
    raise NotImplementedError


@hook
def next_kink(p: Model, t: float) -> float:
    """The first time after t at which the model may fail to be smooth, or infinity."""
    raise NotImplementedError
