"""repair-limit: Give up a repair that has lasted t, and replace.
Law: Weibull, cumulative hazard (t/scale)^shape
Model: maximise (c0*uptime + c2*I(t) + c3*R(t))/(uptime + I(t))
Source: Nakagawa (11)
Condition: c3*uptime*r(t) + c3*I(t)*r(t) + c3*R(t) + uptime*(c0 - c2) = 0
R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
Domain: shape positive, scale positive, c0 real, c2 real, c3 negative, uptime positive
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


PARAMETERS = {
    "shape": ("finite and positive", lambda x: x > 0.0),
    "scale": ("finite and positive", lambda x: x > 0.0),
    "c0": ("finite", lambda x: True),
    "c2": ("finite", lambda x: True),
    "c3": ("finite and negative", lambda x: x < 0.0),
    "uptime": ("finite and positive", lambda x: x > 0.0),
}
FAILURES = {
    -1: "a parameter is not finite or is outside the model's domain",
    -2: "the computation did not converge for these parameters",
    -3: "with these parameters the failure rate is negative somewhere",
    -4: "with these parameters survival does not start at 1",
    -5: "with these parameters the density does not integrate to 1",
    -6: "with these parameters the formula has no real value somewhere",
}
REGIMES = np.array(["interior", "zero", "never"])
# For wearout's own runtime.
FIELDS = {"optimum": "float", "value": "float", "baseline": "float", "status": "int", "proved": "bool"}
PER_ASSET = False


def solve(**parameters):
    """The global optimum, its value, and the regime: "interior", "zero", or "never" with an infinite optimum.

    Parameters broadcast together. Bad input raises TypeError or ValueError, and non-convergence ArithmeticError.

    - shape: shape (positive)
    - scale: scale, in units of time (positive)
    - c0: earning rate while working (real)
    - c2: earning rate under repair, usually negative (real)
    - c3: earning from a replacement, that is minus its cost (negative)
    - uptime: mean time to failure (positive)
    """
    found = run_in_chunks(kernel, checked_arguments(parameters, PARAMETERS), CHUNK)
    raise_failures(found.status, FAILURES)
    return found.optimum, found.value, REGIMES[found.status]


BAD_PARAMETER = -1
RECIPROCAL_GAMMA = np.array([5.1041498417163275e-09, 4.939580133523849e-09, -2.056750434568255e-07,
        1.1335045480626792e-06, -1.250484796492716e-06, -2.01349556850396e-05, 0.0001280502813722699,
        -0.00021524166229467653, -0.0011651675917944975, 0.007218943245911072, -0.00962197152787899,
        -0.04219773455552084, 0.1665386113822915, -0.042002635034095515, -0.6558780715202539, 0.5772156649015329])
"""Highest power first: (1/gamma(1 + z) - 1)/z on [-1/2, 1/2], and x times Stirling's correction in 1/x^2."""
LOWEST = -690.0
HIGHEST = 709.0
INTERIOR = 0
ZERO = 1
NEVER = 2
UNDETERMINED = -2


class Model(NamedTuple):
    """The parameters, and constants made from them."""

    shape: Any
    scale: Any
    c0: Any
    c2: Any
    c3: Any
    uptime: Any
    constant: Any
    constant_2: Any
    final_value: Any
    constant_3: Any
    uptime_c3: Any
    shape_over_scale: Any
    constant_4: Any
    scale_over_shape: Any
    inverse_shape: Any
    shape_minus_1: Any
    constant_5: Any
    c3_shape_minus_1_squared: Any
    scale_c3: Any
    c0_uptime: Any
    constant_6: Any
    constant_7: Any
    constant_8: Any


class Outline(NamedTuple):
    """The signs of the condition's slope at early and at late times, and the minimised objective at both ends."""

    early: Any
    late: Any
    proved: Any
    at_zero: Any
    at_infinity: Any


class Local(NamedTuple):
    """The model at one s. A size is the sum of the terms' magnitudes, which sets the rounding error."""

    condition: Any
    size: Any
    slope: Any
    slope_size: Any
    bend: Any
    value: Any
    gain: Any


class Answer(NamedTuple):
    """An optimum. Where the law is at fault, `optimum` holds the time at which that shows."""

    optimum: Any
    value: Any
    baseline: Any
    status: Any
    proved: Any


def reciprocal_gamma_slope(z):
    """(1/gamma(1 + z) - 1)/z, for |z| <= 1/2."""
    total = RECIPROCAL_GAMMA[0]
    for i in range(1, 16):
        total = total * z + RECIPROCAL_GAMMA[i]
    return total


def gamma(x):
    """The gamma function, by its recurrence from [1/2, 3/2]."""
    y = where(x > 172.0, np.float64(172.0), x)
    above = np.float64(1.0)
    for _ in range(172):
        if every_lane(np.logical_not(y > 1.5)):
            break
        above = where(y > 1.5, above * (y - 1.0), above)
        y = where(y > 1.5, y - 1.0, y)
    below = where(y < 0.5, y, np.float64(1.0))
    z = where(y < 0.5, y, y - 1.0)

    def then(x, below, z):
        # By the last step the product has overflowed, and the result is 0.
        for _ in range(180):
            if every_lane(np.logical_not(z < -0.5)):
                break
            below = where(z < -0.5, below * (z + 1.0), below)
            z = where(z < -0.5, z + 1.0, z)
        below = where(x == np.floor(x), np.float64(np.nan), below)
        return below, z

    below, z = when(z < -0.5, (then, x, below, z), (below, z))
    return above / (below * (1.0 + z * reciprocal_gamma_slope(z)))


def prepare(shape, scale, c0, c2, c3, uptime):
    part = shape + -1.0
    part_2 = c0 * uptime
    part_3 = 1.0 / shape
    part_4 = gamma(part_3)
    part_5 = (part_2 + c2 * scale * part_3 * part_4) / (uptime + scale * part_3 * part_4)
    part_6 = -part_5
    part_7 = np.maximum(-scale * part_3 * part_4, -1e+150)
    part_8 = where(np.isnan(part_6), -(part_2 - c2 * part_7) / (uptime - part_7), part_6)
    final_value = part_8
    part_9 = -c2 * uptime
    part_10 = 1.0 / scale
    part_11 = part * part
    rate_slope = shape * part_10 * part
    part_12 = uptime * c3 * rate_slope
    part_13 = shape * part_10 * part_11 - rate_slope
    part_14 = scale * c3 * part_13 + uptime * c3 * part_13 + part_12 + 2.0 * scale * c3 * rate_slope
    return Model(shape, scale, c0, c2, c3, uptime, c3 * part, (-c3 - part_2) / uptime, final_value, c3 + part_2
            + part_9, uptime * c3, shape * part_10, uptime * (c0 - c2), scale * part_3, part_3, part,
            uptime * c3 * part_11, c3 * part_11, scale * c3, part_2, part_2 + shape * c3 + shape * uptime * c3 * part_10
            + part_9, scale * c3 * rate_slope + part_12, part_14)


def outline(p):
    return Outline(p.constant, p.constant, True, p.constant_2, p.final_value)


def rough_start(p):
    return (p.constant_6, p.constant_7, p.constant_8)


def curved_step(newton, rate):
    """The step to the root of the curve a + b exp(rate * s) that osculates the condition. It is of third order."""
    growth = rate * newton
    series = 1.0 - growth * (0.5 - growth * (1.0 / 3.0 - 0.25 * growth))
    return where(abs(growth) > 0.01, np.log1p(growth) / rate, newton * series)


def gamma_fraction(a, x):
    """The tail T of Legendre's continued fraction: upper_gamma(a, x) = x^a exp(-x)/(x - a + 1 + (a - 1) T).

    It needs x >= max(a, 1), or a far below 0. The differences of its convergents are summed.
    """
    gap = x - a
    ratio = 1.0 / (gap + 3.0)
    first = ratio
    term = ratio
    rest = np.float64(0.0)
    for i in range(2, 5000):
        n = np.float64(i)
        pull = n * (n - a) * ratio
        ratio = 1.0 / (gap + (2.0 * n + 1.0) - pull)
        term = term * (pull * ratio)
        rest = rest + term
        if every_lane(np.logical_not(abs(term) > 3e-17 * first)):
            break
    return where(abs(term) > 1e-16 * first, np.float64(np.nan), first + rest)


def gamma_series(a, x):
    """The sum of x^n/(a (a + 1) ... (a + n)) over n >= 0, kept as one fraction to save the divisions."""
    power = np.float64(1.0)
    top = np.float64(1.0)
    bottom = a
    for i in range(10000):
        for j in range(1, 5):
            factor = a + np.float64(4 * i + j)
            power = power * x
            top = top * factor + power
            bottom = bottom * factor
        if every_lane(np.logical_not(power * x > 5e-17 * top * (a + np.float64(4 * i + 5) - x))):
            break
        taken = top > 1e+100
        power = where(taken, power / top, power)
        bottom = where(taken, bottom / top, bottom)
        top = where(taken, np.float64(1.0), top)
    return where(power * x > 1e-16 * top * (a + 40001.0 - x), np.float64(np.nan), top / bottom)


def lower_gamma(a, x, weight):
    """The integral of u^(a - 1) exp(-u) over [0, x], for a > 0, given weight = x^a exp(-x)."""

    def then(a, x, weight):
        result = gamma(a)
        # Further out the upper part is below rounding.

        def then2(a, x, weight, result):
            upper = weight / (x - a + 1.0 + (a - 1.0) * gamma_fraction(a, x))
            return where(result == np.inf, result, result - upper)

        return when((x < 2.0 * a + 40.0) | (result == np.inf), (then2, a, x, weight, result), result)

    def otherwise(a, x, weight):

        def then3():
            return np.float64(np.nan)

        def otherwise2(a, x, weight):
            return weight * gamma_series(a, x)

        return branch(x < 0.0, (then3,), (otherwise2, a, x, weight))

    result = branch(x > a + 14.0, (then, a, x, weight), (otherwise, a, x, weight))
    return result


def local(p, s):
    exponential = np.exp(p.shape * s)
    exponential_2 = np.exp(-exponential)
    surviving_2 = exponential_2
    part = p.constant_3 * surviving_2
    scaled_time = np.exp(s)
    rate = p.shape_over_scale * exponential / scaled_time
    part_2 = p.uptime_c3 * rate
    failed = -np.expm1(-exponential)
    part_3 = p.constant_4 * failed
    part_4 = lower_gamma(p.inverse_shape, exponential, scaled_time * exponential_2)
    mean_time = p.scale_over_shape * part_4
    part_5 = p.c3 * mean_time * rate
    condition = part + part_2 + part_3 + part_5
    condition_size = abs(part) + abs(part_2) + abs(part_3) + abs(part_5)
    rate_slope = p.shape_minus_1 * rate
    part_6 = p.uptime_c3 * rate_slope
    part_7 = p.c3 * mean_time * rate_slope
    slope = part_6 + part_7
    slope_size = abs(part_6) + abs(part_7)
    part_8 = (p.constant_5 * rate + p.c3_shape_minus_1_squared * mean_time * rate + p.scale_c3 * rate_slope
            * scaled_time * surviving_2)
    part_9 = p.uptime + mean_time
    return Local(condition, condition_size, slope, slope_size, part_8, -(p.c0_uptime + p.c2 * mean_time
            + p.c3 * surviving_2) / part_9, p.scale * scaled_time * surviving_2 / (part_9 * part_9))


def optimum_at(p, s):
    scaled_time = np.exp(s)
    return p.scale * scaled_time


def solve_directly(p):
    """The minimum, and how far rounding could move it, relatively."""
    ends = outline(p)
    condition, slope, bend = rough_start(p)
    s = curved_step(-condition / slope, bend / slope)
    s = where(abs(s) < 100.0, s, np.float64(0.0))
    low = np.float64(-np.inf)
    high = np.float64(np.inf)
    # At each end of the bracket: 1 where the condition has the sign of a crossing, 0 where it heads away from
    # one, and -1 where nothing is known because that end is open or overflows.
    low_kind = np.float64(-1.0)
    high_kind = np.float64(-1.0)
    reach = np.float64(2.0)
    value = np.float64(np.nan)
    error = np.float64(np.inf)
    first_lost = np.float64(np.inf)
    searching = ends.proved & ((ends.early > 0.0) | (ends.late > 0.0))
    searched = searching

    def iterate(p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching):
        loop = Loop()
        for iteration in range(150):
            leaving = np.logical_not(searching)
            if every_lane(leaving):
                break
            (p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost,
                    searching) = loop.leave(leaving, (s, low_kind, high_kind, value, error, searching),
                    (p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching))
            here = local(p, s)
            inverse = 1.0 / here.slope
            newton = -here.condition * inverse
            rate = here.bend * inverse
            step = curved_step(newton, rate)
            usable = np.isfinite(here.size)
            reliable = here.slope > 1e-12 * here.slope_size
            distance = abs(here.condition)
            close = (distance < 1e-05 * here.size) & (abs(newton) * (1.0 + abs(rate)) < 1e-05)
            close = close & reliable & (abs(newton) * here.slope_size <= 4.0 * here.slope)
            lost = usable & (distance <= 4e-16 * here.size)

            def then(s, low, high, low_kind, high_kind, reach, first_lost, here, inverse, step, close):
                step = where(close, step, np.float64(0.0))
                s = s + step
                value = here.value + 0.5 * here.gain * here.condition * step
                error = 2.2e-16 * here.size * inverse
                searching = False
                return s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching

            def otherwise(ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching, here,
                    step, usable, reliable, lost, iteration):

                def then2(s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching, step):
                    # Most searches end after one or two short steps, which need no bracket.
                    s = s + step
                    return s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching

                def otherwise2(ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, here, step,
                        usable, reliable, lost, iteration):
                    # Without a slope to go by, the error is judged from where rounding first hid the sign.
                    first_lost = where(lost & (first_lost == np.inf), s, first_lost)
                    below = here.condition < 0.0
                    away = (here.slope < 0.0) & where(below, ends.late <= 0.0, ends.early <= 0.0)
                    rightwards = where(usable, where(below, np.logical_not(away), away), s < 0.0)
                    kind = where(usable, where(away, np.float64(0.0), np.float64(1.0)), np.float64(-1.0))
                    low = where(rightwards, s, low)
                    low_kind = where(rightwards, kind, low_kind)
                    high = where(rightwards, high, s)
                    high_kind = where(rightwards, high_kind, kind)
                    value = where(usable, here.value, value)
                    crossing = (low_kind > 0.0) & (high_kind > 0.0)
                    width = high - low
                    # Every other late step halves the bracket, so that the search ends whatever the steps do.
                    fitting = reliable & (abs(step) <= reach) & (s + step > low) & (s + step < high)
                    fitting = fitting & ((iteration < 10) | (iteration % 2 == 0))
                    leap = where(rightwards, s + reach, s - reach)
                    s = where(fitting, s + step, where(width < np.inf, 0.5 * (low + high), leap))
                    s = np.minimum(np.maximum(s, LOWEST), HIGHEST)
                    reach = where(fitting, reach, 2.0 * reach)
                    narrow = width < where(crossing, 5e-16 * (1.0 + abs(s)), np.float64(1e-06))
                    error = where(narrow & crossing, where(first_lost < np.inf, abs(s - first_lost), np.float64(0.0)),
                            error)
                    searching = np.logical_not(narrow | (low >= HIGHEST) | (high <= LOWEST))
                    return s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching

                (s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching) = branch((iteration < 2)
                        & usable & reliable & (abs(step) < 2.0), (then2, s, low, high, low_kind, high_kind, reach,
                        value, error, first_lost, searching, step), (otherwise2, ends, s, low, high, low_kind,
                        high_kind, reach, value, error, first_lost, here, step, usable, reliable, lost, iteration))
                return s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching

            (s, low, high, low_kind, high_kind, reach, value, error, first_lost, searching) = branch(usable
                    & (close | (lost & reliable)), (then, s, low, high, low_kind, high_kind, reach, first_lost, here,
                    inverse, step, close), (otherwise, ends, s, low, high, low_kind, high_kind, reach, value, error,
                    first_lost, searching, here, step, usable, reliable, lost, iteration))
        return loop.results((s, low_kind, high_kind, value, error, searching))

    (s, low_kind, high_kind, value, error, searching) = iterate(p, ends, s, low, high, low_kind, high_kind, reach,
            value, error, first_lost, searching)
    optimum = optimum_at(p, s)
    found = error < np.inf
    tie = 1e-15 * abs(value)
    inside_ = found & (optimum > 0.0) & (optimum < np.inf)
    inside_ = inside_ & ((ends.early > 0.0) | (value <= ends.at_zero + tie))
    inside_ = inside_ & ((ends.late > 0.0) | (value <= ends.at_infinity + tie))
    zero = ends.at_zero <= ends.at_infinity
    end = where(zero, ends.at_zero, ends.at_infinity)
    sound = ends.proved & np.logical_not(searching) & (zero | (ends.at_infinity < ends.at_zero))
    # A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
    unbounded = searched & np.logical_not(found) & (low_kind * high_kind != 0.0)
    beaten = found & (value < end - 1e-09 * abs(end))
    at_end = np.logical_not(beaten) & ((abs(value - end) <= 1e-09 * abs(end)) | np.logical_not(unbounded))
    sound = sound & where(inside_, error <= 1e-06, at_end)
    status = where(inside_, INTERIOR, where(zero, ZERO, NEVER))
    optimum = where(inside_, optimum, where(zero, np.float64(0.0), np.float64(np.inf)))
    value = where(inside_, value, end)
    answer = Answer(where(sound, optimum, np.float64(np.nan)), where(sound, value, np.float64(np.nan)),
            ends.at_infinity, where(sound, status, UNDETERMINED), True)
    return (answer, where(inside_, error, np.float64(0.0)))


def kernel(shape, scale, c0, c2, c3, uptime):
    result = Answer(np.float64(np.nan), np.float64(np.nan), np.float64(np.nan), BAD_PARAMETER, False)
    p = prepare(shape, scale, c0, c2, c3, uptime)

    def then(p):
        result, _ = solve_directly(p)
        return Answer(result.optimum, -result.value, -result.baseline, result.status, result.proved)

    result = when((shape > 0.0) & np.isfinite(shape) & (scale > 0.0) & np.isfinite(scale) & np.isfinite(c0)
            & np.isfinite(c2) & (c3 < 0.0) & np.isfinite(c3) & (uptime > 0.0) & np.isfinite(uptime), (then, p), result)
    return result


CHUNK = 8192
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(condition.all() if has_lanes(condition) else condition)


def like(record: Any, members: list[Any]) -> Any:
    return tuple.__new__(type(record), members)


def where(condition: Any, yes: Any, no: Any) -> Any:
    if not has_lanes(condition):
        return yes if condition else no
    if isinstance(yes, tuple):
        return like(yes, [where(condition, *pair) for pair in zip(yes, no, strict=True)])
    return np.where(condition, yes, no)


def chosen_lanes(condition: Any) -> Any:
    """Where a condition holds. A single lane goes on as scalars, which are quicker."""
    index = condition.nonzero()[0]
    return index[0] if index.size == 1 else index


def gather(value: Any, index: Any, size: int) -> Any:
    """The chosen lanes of a value that has `size` of them."""
    if isinstance(value, tuple):
        return like(value, [gather(member, index, size) for member in value])
    if has_lanes(value):
        return value[index]
    return value.restricted(index, size) if hasattr(value, "restricted") else value


def merge(shape: Any, pieces: list[tuple[Any, Any]]) -> Any:
    """One value from (index, value) pieces."""
    first = pieces[0][1]
    if first is None:
        return None
    if isinstance(first, tuple):
        return like(first, [merge(shape, [(at, value[i]) for at, value in pieces]) for i in range(len(first))])
    merged = np.zeros(shape, np.result_type(first))
    flat = merged.reshape(-1)
    for index, value in pieces:
        flat[index] = value
    return merged


def branch(condition: Any, then: tuple[Any, ...], otherwise: tuple[Any, ...]) -> Any:
    """An `if` with an `else`. Each side is a function with its arguments, and runs on its own lanes only."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not has_lanes(condition) or not condition.any():
        return otherwise[0](*otherwise[1:])
    sides = ((chosen_lanes(condition), then), (chosen_lanes(~condition), otherwise))
    return merge(condition.size, [(at, side[0](*gather(side[1:], at, condition.size))) for at, side in sides])


def when(condition: Any, then: tuple[Any, ...], unchanged: Any = None) -> Any:
    """An `if` with no `else`: a function with its arguments, and the result for the lanes that skip it."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not has_lanes(condition) or not condition.any():
        return unchanged
    index = chosen_lanes(condition)
    changed = then[0](*gather(then[1:], index, condition.size))
    return merge(condition.size, [(slice(None), unchanged), (index, changed)])


class Loop:
    """Keeps the results of the lanes that have left a loop."""

    def __init__(self) -> None:
        self.finished: list[tuple[Any, Any]] = []

    def leave(self, done: Any, results: Any, carried: Any) -> Any:
        """Notes the results of the lanes that are done, and gives what the others carry on with."""
        if not has_lanes(done) or not done.any():
            return carried
        if not self.finished:
            self.size, self.running = done.size, np.arange(done.size)
        leaving, staying = chosen_lanes(done), chosen_lanes(~done)
        self.finished.append((self.running[leaving], gather(results, leaving, done.size)))
        self.running = self.running[staying]
        return gather(carried, staying, done.size)

    def results(self, last: Any) -> Any:
        return merge(self.size, [*self.finished, (self.running, last)]) if self.finished else last


def first_place(wrong: Any) -> str:
    return f" at index {', '.join(map(str, np.argwhere(wrong)[0]))}" if np.ndim(wrong) else ""


def checked_arguments(given: dict[str, Any], rules: dict[str, tuple[str, Callable[[Any], Any]]]) -> list[Any]:
    """The arguments in the kernel's order, broadcast together. `lambda_` may stand for `lambda`."""
    named = {name if name in rules else name.removesuffix("_"): value for name, value in given.items()}
    if set(named) != set(rules) or len(named) < len(given):
        raise TypeError(f"the parameters are {', '.join(rules) or 'none'}, not {', '.join(given) or 'none'}")
    arguments = []
    for name, (requirement, holds) in rules.items():
        if np.iscomplexobj(named[name]):
            raise TypeError(f"{name} must be real")
        values = np.asarray(named[name], dtype=np.float64)
        with np.errstate(all="ignore"):
            wrong = ~(np.isfinite(values) & holds(values))
        if wrong.any():
            raise ValueError(f"{name} must be {requirement}, not {values[wrong][0]}{first_place(wrong)}")
        arguments.append(values)
    return list(np.broadcast_arrays(*arguments))


def raise_failures(status: Any, messages: dict[int, str]) -> None:
    if np.any(status < 0):
        code = int(np.extract(status < 0, status)[0])
        raise (ArithmeticError if code == -2 else ValueError)(messages[code] + first_place(status < 0))


def run_in_chunks(kernel: Callable[..., Any], columns: list[Any], length: int) -> Any:
    """The kernel's record, with an array of the columns' shape in each field."""
    shape = columns[0].shape if columns else ()
    with np.errstate(all="ignore"):
        if not shape:
            return kernel(*(column[()] for column in columns))
        if not columns[0].size:
            sample = kernel(*(np.float64(np.nan) for _ in columns))
            return like(sample, [np.empty(shape, np.result_type(member)) for member in sample])
        results = None
        for start in range(0, columns[0].size, length):
            chunk = slice(start, start + length) if length > 1 else start
            part = kernel(*(column.flat[chunk if any(column.strides) else 0] for column in columns))
            results = results or like(part, [np.empty(shape, np.result_type(member)) for member in part])
            for result, member in zip(results, part, strict=True):
                result.reshape(-1)[chunk] = member
    return results
