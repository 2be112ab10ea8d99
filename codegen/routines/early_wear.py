"""The cumulative hazard while it is small, where a formula that is a difference has lost its digits."""

from math import exp, log1p

from wearout.codegen.language import hook
from wearout.codegen.routines.law import Model, density, next_kink
from wearout.codegen.routines.quadrature import GAUSS_NODES, GAUSS_WEIGHTS
from wearout.codegen.routines.tables import EPSILON, NODES, ORDER, WEIGHTS


@hook
def rough_wear(p: Model, t: float) -> tuple[float, float]:
    """H as its formula gives it, and the size to which its rounding error is proportional."""
    raise NotImplementedError


@hook
def chance_noise(p: Model, t: float) -> float:
    """The rounding error in F, where its formula cancels. Narrower panels would only magnify it."""
    raise NotImplementedError


@hook
def failed_between(p: Model, start: float, t: float) -> float:
    """The integral of the density, by adaptive quadrature."""
    raise NotImplementedError


def early_wear(p: Model, t: float) -> float:
    """H from the integral of the density since failures began. Two fixed rules mostly settle that."""
    start = 0.0
    for _ in range(8):
        kink = next_kink(p, start)
        if not kink < t:
            break
        wear, size = rough_wear(p, kink)
        if wear > 1e-15 * size:
            break
        start = kink
    width = t - start
    check = width * sum(GAUSS_WEIGHTS[j] * density(p, start + width * GAUSS_NODES[j]) for j in range(10))
    chance = 0.5 * width * sum(WEIGHTS[j] * density(p, t - 0.5 * width * (1.0 - NODES[j])) for j in range(ORDER))
    if not abs(chance - check) <= 1e-13 * chance or next_kink(p, start) < t:
        chance = failed_between(p, start, t)
    return -log1p(-chance)


def is_blurred(wear: float, size: float) -> bool:
    return abs(wear) < min(0.03 * size, 0.1)


def mended_noise(p: Model, t: float) -> float:
    """The rounding error that cancellation leaves in F."""
    wear, size = rough_wear(p, t)
    noise = EPSILON * ((4.0 + size) * abs(wear) if is_blurred(wear, size) else size * exp(-wear))
    return noise if noise < 1e-9 else 0.0


def mended_wear(p: Model, t: float) -> float:
    """H, with the digits that its formula loses while it is small."""
    wear, size = rough_wear(p, t)
    if is_blurred(wear, size):
        mended = early_wear(p, t)
        wear = mended if abs(mended - wear) <= 1e-13 * size else wear
    return wear
