"""Adaptive quadrature over any range, with ends that may be singular or infinite.

The range is cut into at most two arms. On each, x = end + unit exp(pi sinh(s)), which brings every scale and both
limits within a short range of s. A scan finds where the integrand matters, and panels of changing width cross that
part, so kinks and jumps need not be known. Like any rule, it can miss a spike that falls between its points.
"""

from math import copysign, cosh, exp, inf, isfinite, isnan, log, nan, pi, pow, sinh, sqrt
from typing import NamedTuple

from wearout.codegen.language import hook
from wearout.codegen.routines.law import Model

# Two rules of the same order on [0, 1], whose errors have opposite signs.
GAUSS_NODES = (
    0.01304673574141414,
    0.06746831665550775,
    0.1602952158504878,
    0.2833023029353764,
    0.4255628305091844,
    0.5744371694908156,
    0.7166976970646236,
    0.8397047841495122,
    0.9325316833444922,
    0.9869532642585859,
)
GAUSS_WEIGHTS = (
    0.03333567215434407,
    0.0747256745752903,
    0.10954318125799102,
    0.13463335965499817,
    0.14776211235737644,
    0.14776211235737644,
    0.13463335965499817,
    0.10954318125799102,
    0.0747256745752903,
    0.03333567215434407,
)
LOBATTO_NODES = (
    0.0,
    0.03299928479597043,
    0.10775826316842779,
    0.2173823365018975,
    0.3521209322065303,
    0.5,
    0.6478790677934697,
    0.7826176634981025,
    0.8922417368315723,
    0.9670007152040295,
    1.0,
)
LOBATTO_WEIGHTS = (
    0.00909090909090909,
    0.05480613663349743,
    0.0935849408901526,
    0.12402405213201416,
    0.14343956238950403,
    0.15010879772784536,
    0.14343956238950403,
    0.12402405213201416,
    0.0935849408901526,
    0.05480613663349743,
    0.00909090909090909,
)
# exp(pi sinh(s)) spans the doubles for |s| up to this.
ARM_REACH = 6.1


class Arm(NamedTuple):
    """Part of a range of integration, seen from one of its ends."""

    end: float
    unit: float
    top: float
    """The last s."""
    order: float
    """The negative power of the distance from `end` with which the integrand blows up there, or else 0."""


class Bulk(NamedTuple):
    """The range of s in which an integrand matters."""

    left: float
    right: float
    peak: float
    mass: float
    """The rough integral of its size."""


@hook
def integrand(p: Model, which: int, t: float, x: float) -> float:
    """The model's integrand number `which` at x."""
    raise NotImplementedError


def beside(end: float, unit: float) -> float:
    """A double or two from `end`, on the side of `unit`. The integrand need not be defined at the end itself."""
    return end + copysign(2.3e-16 * end, unit)


def make_arm(p: Model, which: int, t: float, end: float, unit: float, top: float) -> Arm:
    """An arm, with the order of its singularity read from two doubles beside its end."""
    order = 0.0
    if end != 0.0:
        near = beside(end, unit)
        far = end + 4.0 * (near - end)
        order = log(integrand(p, which, t, far) / integrand(p, which, t, near)) / log((far - end) / (near - end))
    return Arm(end, unit, top, order if order < -0.1 else 0.0)


def arm_value(p: Model, which: int, t: float, arm: Arm, s: float) -> float:
    """The integrand times |dx/ds|."""
    rise = exp(s)
    offset = arm.unit * exp(0.5 * pi * (rise - 1.0 / rise))
    x = arm.end + offset
    weight = abs(offset) * 0.5 * pi * (rise + 1.0 / rise)
    x = beside(arm.end, arm.unit) if x == arm.end else x
    if arm.order < 0.0:
        # Doubles are too coarse beside the singular end: go from the nearest one by the power law.
        weight *= pow(offset / (x - arm.end), arm.order)
    return weight * integrand(p, which, t, x)


def scan_arm(p: Model, which: int, t: float, arm: Arm, left: float, right: float, count: int) -> Bulk:
    """The part of [left, right] outside which the integrand is negligible."""
    step = (right - left) / float(count)
    first = left
    last = right
    peak = 0.0
    mass = 0.0
    broken = False
    for i in range(count + 1):
        s = left + step * float(i)
        size = abs(arm_value(p, which, t, arm, s))
        # Far out, products such as inf*0 are undefined. The panels fail on any that matter.
        if isfinite(size):
            first = s - step if size > 1e20 * mass else first
            last = s + step if size > 1e-20 * mass else last
            peak = s if size > 0.2 * mass else peak
            mass += size
        elif abs(s) < 2.0:
            broken = True
    return Bulk(max(first, left), min(last, right), peak, nan if broken and mass == 0.0 else mass * step)


def cross_arm(p: Model, which: int, t: float, arm: Arm, left: float, right: float, mass: float, tol: float) -> float:
    """The integral over s in [left, right], to `tol` of `mass` on each panel. NaN if the panels do not get across."""
    total = 0.0
    s = left
    width = 0.125 * (right - left)
    for _ in range(1500):
        width = min(width, right - s)
        gauss = sum(GAUSS_WEIGHTS[j] * arm_value(p, which, t, arm, s + width * GAUSS_NODES[j]) for j in range(10))
        lobatto = sum(LOBATTO_WEIGHTS[j] * arm_value(p, which, t, arm, s + width * LOBATTO_NODES[j]) for j in range(11))
        error = width * abs(gauss - lobatto)
        # The rounding of s moves x by cosh(s) times as much.
        allowed = tol * max(mass, abs(total) + width * abs(gauss) * cosh(s))
        if error <= allowed:
            # These weights cancel the two rules' leading errors.
            total += width * (11.0 * gauss + 10.0 * lobatto) / 21.0
            s = right if width >= right - s else s + width
            width = (s + width * (2.0 if error < 0.01 * allowed else 1.0)) - s
        else:
            width = (s + 0.4 * width) - s
        if s >= right or not isfinite(error) or width <= 0.0:
            break
    return total if s >= right else nan


def shifted(s: float, shift: float) -> float:
    """The s whose sinh is less by `shift`."""
    rest = sinh(s) - shift
    return copysign(min(log(abs(rest) + sqrt(rest * rest + 1.0)), ARM_REACH), rest)


def arm_integral(p: Model, which: int, t: float, arm: Arm, look: int) -> float:
    """The integral over one arm. Look 1 scans closely, and allows for the rounding noise of a steep integrand."""
    count = 32 + 800 * look
    left, right, peak, mass = scan_arm(p, which, t, arm, -ARM_REACH, arm.top, 5 * count)
    result = mass
    if mass > 0.0:
        left, right, peak, mass = scan_arm(p, which, t, arm, left, right, count)
        # Far from s = 0 the doubles are too coarse, so an endless arm takes its unit from where the integrand lies.
        if arm.top > 0.0 and abs(peak) > 2.0 and left > -ARM_REACH and right < ARM_REACH:
            shift = sinh(peak)
            arm = Arm(arm.end, arm.unit * exp(pi * shift), arm.top, arm.order)
            left, right, peak, mass = scan_arm(p, which, t, arm, shifted(left, shift), shifted(right, shift), count)
        result = cross_arm(p, which, t, arm, left, right, mass, 2e-15 if look == 0 else 1e-13)
        # What has not died away at the last double diverges, or converges too slowly to tell.
        early = abs(arm_value(p, which, t, arm, left)) if left <= -ARM_REACH else 0.0
        late = abs(arm_value(p, which, t, arm, right)) if arm.top > 0.0 else 0.0
        # The scan may have seen only the foot of a narrow peak.
        result = result if early + late < 1e-14 * max(mass, abs(result)) else nan
    return result


def integral(p: Model, which: int, t: float, low: float, high: float) -> float:
    """The integral of `integrand` over x from low to high, or NaN where it cannot be established."""
    a = min(low, high)
    b = max(low, high)
    bounded = a > -inf and b < inf
    unknown = isnan(low) or isnan(high)
    total = nan if unknown else 0.0
    # An integrand that seems to vanish, or that the panels do not get across, gets a second, much closer look.
    for look in range(2):
        if abs(total) > 0.0 or a == b or unknown:
            break
        total = 0.0
        for side in range(2):
            own = a if side == 0 else b
            other = b if side == 0 else a
            if isfinite(own) or not isfinite(other):
                unit = (0.5 * b - 0.5 * a if bounded else 1.0) * float(1 - 2 * side)
                arm = make_arm(p, which, t, own if isfinite(own) else 0.0, unit, 0.0 if bounded else ARM_REACH)
                total += arm_integral(p, which, t, arm, look)
    return total if low <= high else -total
