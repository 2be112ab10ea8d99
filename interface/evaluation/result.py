"""What `evaluate` returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Evaluation:
    """Numbers for one asset, and arrays for many. `float` and NumPy take it for its value."""

    value: Any
    exact: Any = None
    """Beside an approximate value, the true one."""
    error: Any = None
    """value/exact - 1."""
    loss: Any = None
    """For an approximate optimum: the fraction by which the true share of time lost exceeds the least."""

    @classmethod
    def beside(cls, value: Any, exact: Any, loss: Any = None) -> "Evaluation":
        value, exact = np.broadcast_arrays(value, exact)
        with np.errstate(all="ignore"):
            fields = [value, exact, np.where(value == exact, 0.0, value / exact - 1), *([] if loss is None else [loss])]
        return cls(*(np.array(field) if np.ndim(field) else float(field) for field in fields))

    def as_dict(self) -> dict[str, Any]:
        return {name: field for name, field in vars(self).items() if field is not None}

    def __float__(self) -> float:
        return float(self.value)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.value, dtype=dtype or float, copy=copy or None)

    def __repr__(self) -> str:
        return f"Evaluation({', '.join(f'{name}={field!r}' for name, field in self.as_dict().items())})"
