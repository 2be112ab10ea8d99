"""What `solve` returns."""

import os
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from wearout.codegen.building import Description
from wearout.decisions.fleet import Comparison, Fleet, Replacements, Sensitivities, gain
from wearout.decisions.report import as_html, as_text, report
from wearout.derivations.spec import Spec

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REGIMES = ("interior", "zero", "never")
FIELDS = ("optimum", "value", "regime", "baseline", "saving", "method")
_METHODS = ("search", "proved")


class Solution:
    """The global optimum: numbers for one asset, arrays for many, and decimal strings with `digits`."""

    def __init__(
        self,
        optimum: Any,
        value: Any,
        baseline: Any,
        status: Any,
        proved: Any,
        spec: Spec,
        parameters: Mapping[str, Any],
        description: Description,
        backend: str = "auto",
    ) -> None:
        self.optimum = optimum
        """Infinite where the regime is "never"."""
        self.value = value
        self.baseline = baseline
        """The value without the planned action. It may be infinite, and is NaN where it could not be determined."""
        self._status = status
        self._proved = proved
        self.spec = spec
        self.parameters = parameters
        self.description = description
        self._doubles = optimum, value, baseline  # `digits` replaces the attributes by strings
        self._backend = backend

    @cached_property
    def regime(self) -> Any:
        """ "interior", "zero" or "never"."""
        return _named(REGIMES, self._status)

    @cached_property
    def method(self) -> Any:
        """ "proved" where the answer rests on proved monotonicity, else "search"."""
        return _named(_METHODS, self._proved)

    @cached_property
    def saving(self) -> Any:
        """The gain over the baseline, as a fraction of the baseline's size. NaN where that is not finite."""
        return gain(self.value, self.baseline, self.baseline, self.description.maximize)

    def as_dict(self) -> dict[str, Any]:
        """The fields by name. For an array of assets, they are the columns of a data frame."""
        return {name: getattr(self, name) for name in FIELDS}

    def at(self, time: Any) -> Comparison:
        """Value another time, such as today's interval, against the optimum. It broadcasts with the parameters."""
        return self._fleet.compare(time)

    def replacements(self, at: Any = None) -> Replacements:
        """For `age` and `block`: planned and failure replacements per unit time, at the optimum or another time."""
        return self._fleet.replacements(at)

    def window(self, percent: float = 1) -> Any:
        """The (low, high) intervals whose value is within `percent` of the best. For many assets, an array of them."""
        return self._fleet.windows(percent)

    def sensitivities(self) -> Sensitivities:
        """The derivatives of the optimum and its value by each parameter."""
        return self._fleet.sensitivities()

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, at: float | None = None, window: float = 1
    ) -> "Figure":
        """Draw the objective above the hazard, and save it if `path` names a PNG, SVG or PDF file."""
        from wearout.decisions.plots import plot

        return plot(self._fleet, path, at, window)

    @cached_property
    def _fleet(self) -> Fleet:
        return Fleet(self.spec, self.parameters, self.description, self._backend, self.regime, *self._doubles)

    def __repr__(self) -> str:
        return f"Solution(optimum={self.optimum!r}, value={self.value!r}, regime={self.regime!r})"

    def __str__(self) -> str:
        return as_text(report(self))

    def _repr_html_(self) -> str:
        return as_html(report(self))


def _named(names: tuple[str, ...], codes: Any) -> Any:
    return np.array(names)[codes.astype(np.int8, copy=False)] if np.ndim(codes) else names[int(codes)]
