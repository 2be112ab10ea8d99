"""What `solve` returns."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from wearout.codegen.building import Description
from wearout.derivations.spec import Spec

REGIMES = ("interior", "zero", "never")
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
        with np.errstate(all="ignore"):
            gain = np.subtract(self.value, self.baseline) * (1 if self.description.maximize else -1)
            share = np.where(gain <= 0, 0.0, gain / np.abs(self.baseline))
        return share if share.ndim else float(share)

    def __repr__(self) -> str:
        return f"Solution(optimum={self.optimum!r}, value={self.value!r}, regime={self.regime!r})"


def _named(names: tuple[str, ...], codes: Any) -> Any:
    return np.array(names)[codes.astype(np.int8, copy=False)] if np.ndim(codes) else names[int(codes)]
