"""A kernel whose law is a SciPy distribution that no catalogue family matches."""

import sys
from functools import lru_cache
from typing import Any

import numpy as np

from wearout.codegen.runtime import NumpyKernel
from wearout.distributions import log_functions

# Below this, a survival function that SciPy computes as 1 - cdf has too few digits left.
_THIN_TAIL = np.log(1e-3)


def numeric_kernel(source: str, distribution: Any) -> tuple[NumpyKernel, dict[str, float]]:
    """The kernel, and the values of the two parameters that say where the support lies."""
    from scipy import stats
    from scipy.integrate import tanhsinh

    log_survival, log_density, low, high = log_functions(distribution)
    family = type(getattr(distribution, "dist", distribution))
    subtracts = all(getattr(family, name, None) is getattr(stats.rv_continuous, name) for name in ("_sf", "_logsf"))

    def wear(_: object, t: Any) -> Any:
        times = np.asarray(t, float)
        return wear_at(times.tobytes()).reshape(times.shape)[()]

    # A kernel asks for the hazard and the wear at the same times, and the tail's quadrature is slow.
    @lru_cache(maxsize=16)
    def wear_at(times: bytes) -> Any:
        t = np.frombuffer(times)
        logarithm = np.array(log_survival(t), float)
        thin = ~(logarithm > (_THIN_TAIL if subtracts else -700)) & (t < high)
        if thin.any():
            start = t[thin]
            tail = tanhsinh(lambda x, at: log_density(at * (1 + x)), 0, high / start - 1, args=(start,), log=True)
            logarithm[thin] = np.where(tail.success, tail.integral.real + np.log(start), np.nan)
        return -logarithm

    def hazard(model: object, t: Any) -> Any:
        return np.exp(log_density(t) + wear(model, t))

    kernel = NumpyKernel(source, {"hazard": hazard, "cumulative_hazard": wear})
    return kernel, {"shortest_life": low, "longest_life": min(high, sys.float_info.max)}
