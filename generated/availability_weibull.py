"""availability: Renew at failure or at age t, for the most uptime.
Law: Weibull, cumulative hazard (t/scale)^shape
Model: maximise I(t)/(tf*F(t) + tp*R(t) + I(t))
Source: Barlow and Hunter
Condition: -tf + (tf - tp)*I(t)*r(t) + (tf - tp)*R(t) = 0
R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
Domain: shape positive, scale positive, tp positive, tf positive
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

PARAMETERS = {
    "shape": ("finite and positive", lambda x: x > 0.0),
    "scale": ("finite and positive", lambda x: x > 0.0),
    "tp": ("finite and positive", lambda x: x > 0.0),
    "tf": ("finite and positive", lambda x: x > 0.0),
}
FAILURES = {
    -1: "a parameter is not finite or is outside the model's domain",
    -2: "the computation did not converge for these parameters",
    -3: "with these parameters the failure rate is negative somewhere",
    -4: "with these parameters survival does not start at 1",
    -5: "with these parameters the formula has no real value somewhere",
}
REGIMES = np.array(["interior", "zero", "never"])
# For wearout's own runtime.
FIELDS = {
    "optimum": "float",
    "value": "float",
    "baseline": "float",
    "status": "int",
    "proved": "bool",
}
PER_ASSET = False


def solve(**parameters: Any) -> Any:
    """The global optimum, its value, and the regime: "interior", "zero", or "never" with an infinite optimum.

    Parameters broadcast together. Bad input raises TypeError or ValueError, and non-convergence ArithmeticError.

    - shape: the law's shape (positive)
    - scale: its scale, in units of time (positive)
    - tp: duration of planned maintenance (positive)
    - tf: duration of a repair after failure (positive)
    """
    found = run_in_chunks(kernel, checked_arguments(parameters, PARAMETERS), CHUNK)
    raise_failures(found.status, FAILURES)
    return found.optimum, found.value, REGIMES[found.status]


BAD_PARAMETER = -1
RECIPROCAL_GAMMA = np.array([5.1041498417163275e-09, 4.939580133523849e-09, -2.056750434568255e-07,
        1.1335045480626792e-06, -1.250484796492716e-06, -2.01349556850396e-05, 0.0001280502813722699,
        -0.00021524166229467653, -0.0011651675917944975, 0.007218943245911072, -0.00962197152787899,
        -0.04219773455552084, 0.1665386113822915, -0.042002635034095515, -0.6558780715202539, 0.5772156649015329])
"""(1/gamma(1 + z) - 1)/z on [-1/2, 1/2], highest power first."""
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
    tp: Any
    tf: Any
    coefficient: Any
    final_value: Any
    unworn: Any
    tf_minus_tp: Any
    scale_over_shape: Any
    inverse_shape: Any
    shape_over_scale: Any
    shape_minus_1: Any
    coefficient_2: Any
    coefficient_3: Any
    start: Any


class Outline(NamedTuple):
    """The signs of the condition's slope at early and at late times, and the minimised objective at both ends."""

    early: Any
    late: Any
    proved: Any
    at_zero: Any
    at_infinity: Any
    unworn: Any


class Local(NamedTuple):
    """The model at one s. A size is the sum of the terms' magnitudes, which sets the rounding error."""

    condition: Any
    size: Any
    slope: Any
    slope_size: Any
    bend: Any
    value: Any
    gain: Any


class Root(NamedTuple):
    """Where a search ended. The error is how far rounding could move s, and is infinite where there is no root."""

    s: Any
    value: Any
    error: Any
    ended: Any
    out_of_range: Any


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
    y = where(x > 172.0, 172.0, x)
    above = np.float64(1.0)
    for _ in range(172):
        if every_lane(np.logical_not(y > 1.5)):
            break
        above = where(y > 1.5, above * (y - 1.0), above)
        y = where(y > 1.5, y - 1.0, y)
    below = where(y < 0.5, y, 1.0)
    z = where(y < 0.5, y, y - 1.0)

    def below_if_so(x, below, z):
        # By the last step the product has overflowed, and the result is 0.
        for _ in range(180):
            if every_lane(np.logical_not(z < -0.5)):
                break
            below = where(z < -0.5, below * (z + 1.0), below)
            z = where(z < -0.5, z + 1.0, z)
        below = where(x == np.floor(x), np.nan, below)
        return below, z

    below, z = when(z < -0.5, (below_if_so, x, below, z), (below, z))
    return above / (below * (1.0 + z * reciprocal_gamma_slope(z)))


def prepare(shape, scale, tp, tf):
    shape_minus_1 = shape - 1.0
    tf_minus_tp = tf - tp
    coefficient = shape_minus_1 * tf_minus_tp
    inverse_shape = 1.0 / shape
    gamma_inverse_shape = gamma(inverse_shape)
    term = scale * inverse_shape * gamma_inverse_shape
    plain = -scale * inverse_shape * gamma_inverse_shape / (tf + term)
    part = np.maximum(-term, -1e+150)
    final_value = where(np.isnan(plain), part / (tf - part), plain)
    unworn = -tp
    scale_over_shape = scale * inverse_shape
    shape_over_scale = shape / scale
    coefficient_2 = shape_minus_1 * shape_minus_1 * tf_minus_tp
    coefficient_3 = scale * tf_minus_tp
    first_guess = tp / shape_minus_1 / tf_minus_tp
    second_order = -0.5 / (1.0 + shape)
    second_order_squared = second_order * second_order
    third_order = 1.0 / 6.0 / (1.0 + 2.0 * shape)
    fourth_order = -1.0 / 24.0 / (1.0 + 3.0 * shape)
    bracket = 5.0 * (third_order - second_order_squared) * second_order - fourth_order
    term_2 = (2.0 * second_order_squared + bracket * first_guess - third_order) * first_guess
    part_2 = where(first_guess < 2.0, 1.0 + (term_2 - second_order) * first_guess, 1.0)
    starting_wear = first_guess * part_2
    start = inverse_shape * np.log(starting_wear)
    return Model(shape, scale, tp, tf, coefficient, final_value, unworn, tf_minus_tp, scale_over_shape, inverse_shape,
            shape_over_scale, shape_minus_1, coefficient_2, coefficient_3, start)


def outline(p):
    return Outline(p.coefficient, p.coefficient, True, np.float64(0.0), p.final_value, p.unworn)


def rough_root(p):
    return p.start


def gamma_fraction(a, x):
    """The tail T of Legendre's continued fraction: upper_gamma(a, x) = x^a exp(-x)/(x - a + 1 + (a - 1) T).

    It needs x >= max(a, 1), or a far below 0. The differences of its convergents are summed.
    """
    gap = x - a
    ratio = 1.0 / (gap + 3.0)
    first = ratio
    term = ratio
    rest = np.float64(0.0)

    def iterate(a, gap, ratio, first, term, rest):
        loop = Loop()
        for i in range(2, 5000):
            n = np.float64(i)
            pull = n * (n - a) * ratio
            ratio = 1.0 / (gap + (2.0 * n + 1.0) - pull)
            term = term * (pull * ratio)
            rest = rest + term
            leaving = np.logical_not(abs(term) > 3e-17 * first)
            if every_lane(leaving):
                break
            (a, gap, ratio, first, term, rest) = loop.leave(if_most(leaving), (term, rest), (a, gap, ratio, first, term,
                    rest))
        return loop.results((term, rest))

    term, rest = iterate(a, gap, ratio, first, term, rest)
    return where(abs(term) > 1e-16 * first, np.nan, first + rest)


def gamma_series(a, x):
    """The sum of x^n/(a (a + 1) ... (a + n)) over n >= 0, kept as one fraction to save the divisions."""
    power = np.float64(1.0)
    top = np.float64(1.0)
    bottom = a
    unfinished = True

    def iterate(a, x, power, top, bottom, unfinished):
        loop = Loop()
        for i in range(0, 48000, 6):
            base = a + np.float64(i)
            for j in range(1, 7):
                factor = base + np.float64(j)
                power = power * x
                top = top * factor + power
                bottom = bottom * factor
            # Once the terms are this small, the rest is below x/6 times the last.
            unfinished = power * x > 3e-16 * top
            leaving = np.logical_not(unfinished)
            if every_lane(leaving):
                break
            (a, x, power, top, bottom, unfinished) = loop.leave(if_most(leaving), (top, bottom, unfinished),
                    (a, x, power, top, bottom, unfinished))
            taken = top > 1e+100
            if any_lane(taken):
                power = where(taken, power / top, power)
                bottom = where(taken, bottom / top, bottom)
                top = where(taken, np.float64(1.0), top)
        return loop.results((top, bottom, unfinished))

    top, bottom, unfinished = iterate(a, x, power, top, bottom, unfinished)
    return where(unfinished, np.nan, top / bottom)


def lower_gamma(a, x, weight):
    """The integral of u^(a - 1) exp(-u) over [0, x], for a > 0, given weight = x^a exp(-x)."""

    def result_if_so(a, x, weight):
        result = gamma(a)
        # Further out the upper part is below rounding.

        def result_if_so2(a, x, weight, result):
            upper = weight / (x - a + 1.0 + (a - 1.0) * gamma_fraction(a, x))
            return where(result == np.inf, result, result - upper)

        return when((x < 2.0 * a + 40.0) | (result == np.inf), (result_if_so2, a, x, weight, result), result)

    def result_if_not(a, x, weight):
        return where(x < 0.0, np.nan, weight) * gamma_series(a, x)

    result = branch(x > a + 14.0, (result_if_so, a, x, weight), (result_if_not, a, x, weight))
    return result


def local(p, s):
    wear = np.exp(p.shape * s)
    scaled_time = np.exp(s)
    part = np.expm1(-wear)
    surviving = where(part > -0.5, 1.0 + part, np.exp(-wear))
    mean_time = p.scale_over_shape * lower_gamma(p.inverse_shape, wear, scaled_time * surviving)
    rate = p.shape_over_scale * wear / scaled_time
    term = p.tf_minus_tp * mean_time * rate
    failed = -part
    tf_times_failed = p.tf * failed
    tp_times_surviving = p.tp * surviving
    condition = term - tf_times_failed - tp_times_surviving
    condition_size = tf_times_failed + tp_times_surviving + abs(term)
    rate_slope = p.shape_minus_1 * rate
    slope = p.tf_minus_tp * mean_time * rate_slope
    bend = p.coefficient_2 * mean_time * rate + p.coefficient_3 * rate_slope * scaled_time * surviving
    bracket = tf_times_failed + tp_times_surviving + mean_time
    value = -mean_time / bracket
    gain = p.scale * scaled_time * surviving / (bracket * bracket)
    return Local(condition, condition_size, slope, abs(slope), bend, value, gain)


def step_to_root(condition, slope, bend, unworn):
    """A step of third order, to the root of a curve that osculates the condition."""
    inverse = 1.0 / slope
    newton = -condition * inverse
    rate = bend * inverse
    growth = rate * newton
    step = newton * (1.0 - growth * (0.5 - growth * (1.0 / 3.0 - 0.25 * growth)))

    def step_if_so(condition, unworn, inverse, rate, growth):
        # From afar the curve is unworn + exp(a parabola), or failing that a + b exp(rate * s).
        excess = -condition / unworn
        parabolic = (excess > -0.999999) & (excess < np.inf)
        logarithm = np.log1p(where(parabolic, excess, growth))
        length = (condition - unworn) * inverse
        radical = np.sqrt(np.maximum(1.0 + 2.0 * logarithm * (1.0 - rate * length), 0.0))
        return logarithm * where(parabolic, -2.0 * length, 1.0) / where(parabolic, 1.0 + radical, rate)

    step = when(abs(growth) > 0.05, (step_if_so, condition, unworn, inverse, rate, growth), step)
    return step


def is_last_step(here):
    """Whether the condition rises here, and the root is so near that a step's own error is below rounding."""
    distance = abs(here.condition / here.slope)
    nearby = (distance * (here.slope + abs(here.bend)) < 1e-05 * here.slope) & (abs(here.condition) < 1e-05 * here.size)
    reliable = here.slope > here.slope_size * (1e-12 + 0.25 * distance)
    return nearby & reliable & (here.size < np.inf)


def follow_slope(p, ends, start):
    """Steps with no bracket. There is one upward crossing at most, so any that they reach is the right one."""
    s = start
    value = np.nan
    error = np.float64(np.inf)

    def iterate(p, ends, s, value, error):
        loop = Loop()
        for _ in range(7):
            here = local(p, s)
            step = step_to_root(here.condition, here.slope, here.bend, ends.unworn)
            taken = np.logical_not((here.slope > 0.0) & (abs(step) < 3.0))
            if any_lane(taken):
                towards_rise = where(ends.early > 0.0, -1.0, 1.0)
                step = where(taken, where(here.slope > 0.0, where(here.condition < 0.0, 3.0, -3.0), towards_rise), step)
            s = s + step

            def value_if_so(here, step):
                value = here.value + 0.5 * here.gain * here.condition * step
                error = where(is_last_step(here), 2.2e-16 * here.size / here.slope, np.inf)
                return value, error

            (value, error) = when(abs(here.condition) < 1e-05 * here.size, (value_if_so, here, step), (value, error))
            leaving = error < np.inf
            if every_lane(leaving):
                break
            p, ends, s, value, error = loop.leave(leaving, (s, value, error), (p, ends, s, value, error))
        return loop.results((s, value, error))

    s, value, error = iterate(p, ends, s, value, error)
    return Root(s, value, error, error < np.inf, False)


def optimum_at(p, s):
    scaled_time = np.exp(s)
    return p.scale * scaled_time


def bracket_root(p, ends, start):
    """Closes a bracket on the crossing, or on the place which shows that there is none."""
    s = start
    low = np.float64(-np.inf)
    high = np.float64(np.inf)
    # At each end of the bracket: 1 where the condition has the sign of a crossing, 0 where it heads away from
    # one, and -1 where nothing is known because that end is open or overflows.
    low_kind = np.float64(-1.0)
    high_kind = np.float64(-1.0)
    reach = np.float64(2.0)
    value = np.nan
    error = np.float64(np.inf)
    first_lost = np.float64(np.inf)
    stepped = False
    ended = False

    def iterate(p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended):
        loop = Loop()
        for iteration in range(150):
            here = local(p, s)
            step = step_to_root(here.condition, here.slope, here.bend, ends.unworn)
            usable = np.isfinite(here.size)
            reliable = here.slope > 1e-12 * here.slope_size
            last = is_last_step(here)
            lost = usable & (abs(here.condition) <= 4e-16 * here.size)

            def s_if_so(s, low, high, low_kind, high_kind, reach, first_lost, stepped, here, step, last):
                step = where(last, step, 0.0)
                s = s + step
                value = here.value + 0.5 * here.gain * here.condition * step
                error = 2.2e-16 * here.size / here.slope
                ended = True
                return s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended

            def s_if_not(p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, here,
                    step, usable, reliable, lost, iteration):
                # Without a slope to go by, the error is judged from where rounding first hid the sign.
                first_lost = where(lost & (first_lost == np.inf), s, first_lost)
                below = here.condition < 0.0
                away = (here.slope < 0.0) & where(below, ends.late <= 0.0, ends.early <= 0.0)
                rightwards = where(usable, where(below, np.logical_not(away), away), s < 0.0)
                kind = where(usable, where(away, 0.0, 1.0), -1.0)
                low = where(rightwards, s, low)
                low_kind = where(rightwards, kind, low_kind)
                high = where(rightwards, high, s)
                high_kind = where(rightwards, high_kind, kind)
                # Next to the largest double, terms of the value may overflow where those of the condition do not.

                def chosen_if_so(p, s, value):
                    return (optimum_at(p, s) < 1e+290) | np.isnan(value)

                def chosen_if_not():
                    return False

                chosen = branch(usable, (chosen_if_so, p, s, value), (chosen_if_not,))
                value = where(chosen, here.value, value)
                crossing = (low_kind > 0.0) & (high_kind > 0.0)
                width = high - low
                # At least every other late step halves the bracket, so that the search ends whatever the steps do.
                fitting = reliable & (abs(step) <= reach) & (s + step > low) & (s + step < high)
                fitting = fitting & ((iteration < 10) | np.logical_not(stepped))
                stepped = fitting
                leap = where(rightwards, s + reach, s - reach)
                s = where(fitting, s + step, where(width < np.inf, 0.5 * (low + high), leap))
                s = np.minimum(np.maximum(s, LOWEST), HIGHEST)
                reach = where(fitting, reach, 2.0 * reach)
                narrow = width < where(crossing, 5e-16 * (1.0 + abs(s)), 1e-06)
                error = where(narrow & crossing, where(first_lost < np.inf, abs(s - first_lost), 0.0), error)
                ended = narrow | (low >= HIGHEST) | (high <= LOWEST)
                return s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended

            (s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended) = branch(last
                    | (lost & reliable), (s_if_so, s, low, high, low_kind, high_kind, reach, first_lost, stepped, here,
                    step, last), (s_if_not, p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost,
                    stepped, here, step, usable, reliable, lost, iteration))
            leaving = ended
            if every_lane(leaving):
                break
            (p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped,
                    ended) = loop.leave(leaving, (s, low_kind, high_kind, value, error, ended),
                    (p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended))
        return loop.results((s, low_kind, high_kind, value, error, ended))

    (s, low_kind, high_kind, value, error, ended) = iterate(p, ends, s, low, high, low_kind, high_kind, reach, value,
            error, first_lost, stepped, ended)
    return Root(s, value, error, ended, (error == np.inf) & (low_kind * high_kind != 0.0))


def solve_directly(p):
    """The minimum, and how far rounding could move it, relatively."""
    ends = outline(p)
    root = Root(np.float64(0.0), np.nan, np.float64(np.inf), True, False)

    def root_if_so(p, ends):
        start = rough_root(p)
        start = where(abs(start) < 100.0, start, 0.0)
        root = follow_slope(p, ends, start)
        return when(np.logical_not(root.ended), (bracket_root, p, ends, start), root)

    root = when(ends.proved & ((ends.early > 0.0) | (ends.late > 0.0)), (root_if_so, p, ends), root)
    optimum = optimum_at(p, root.s)
    value = root.value
    found = root.error < np.inf
    tie = 1e-15 * abs(value)
    interior = found & (optimum > 0.0) & (optimum < np.inf)
    interior = interior & ((ends.early > 0.0) | (value <= ends.at_zero + tie))
    interior = interior & ((ends.late > 0.0) | (value <= ends.at_infinity + tie))
    sound = root.error <= 1e-06
    status = INTERIOR

    def optimum_if_so(ends, root, value, found):
        zero = ends.at_zero <= ends.at_infinity
        end = where(zero, ends.at_zero, ends.at_infinity)
        beaten = found & (value < end - 1e-09 * abs(end))
        # A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
        at_end = (abs(value - end) <= 1e-09 * abs(end)) | np.logical_not(root.out_of_range)
        sound = at_end & np.logical_not(beaten)
        status = where(zero, ZERO, NEVER)
        optimum = where(zero, 0.0, np.inf)
        value = end
        return optimum, value, sound, status

    (optimum, value, sound, status) = when(np.logical_not(interior), (optimum_if_so, ends, root, value, found),
            (optimum, value, sound, status))
    # A minimum that is infinite has overflowed.
    sound = sound & ends.proved & root.ended & (value < np.inf)
    taken = np.logical_not(sound) | np.isnan(ends.at_zero) | np.isnan(ends.at_infinity)
    if any_lane(taken):
        status = where(taken, UNDETERMINED, status)
        optimum = where(taken, np.nan, optimum)
        value = where(taken, np.nan, value)
    return (Answer(optimum, value, ends.at_infinity, status, True), where(interior, root.error, 0.0))


def kernel(shape, scale, tp, tf):
    result = Answer(np.nan, np.nan, np.nan, BAD_PARAMETER, False)
    p = prepare(shape, scale, tp, tf)

    def result_if_so(p):
        result, _ = solve_directly(p)
        return Answer(result.optimum, -result.value, -result.baseline, result.status, result.proved)

    result = when((shape > 0.0) & np.isfinite(shape) & (scale > 0.0) & np.isfinite(scale) & (tp > 0.0) & np.isfinite(tp)
            & (tf > 0.0) & np.isfinite(tf), (result_if_so, p), result)
    return result


CHUNK = 16384
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) == condition.size if has_lanes(condition) else condition)


def any_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) if has_lanes(condition) else condition)


def if_most(done: Any) -> Any:
    """Lanes that may as well go on are dropped only once that saves more than it costs."""
    return done if has_lanes(done) and np.count_nonzero(done) > done.size / 2 + 256 else False


def keep_freed_memory() -> None:
    """Until it has freed one large block, glibc hands each chunk's memory back to the system, at a heavy price."""
    np.empty(2**21)


def like(record: Any, members: list[Any]) -> Any:
    return tuple.__new__(type(record), members)


def where(condition: Any, yes: Any, no: Any) -> Any:
    if not has_lanes(condition):
        chosen = yes if condition else no
        # Python's own floats raise an error on division by zero.
        return np.float64(chosen) if type(chosen) is float else chosen
    if isinstance(yes, tuple):
        return like(yes, [where(condition, *pair) for pair in zip(yes, no, strict=True)])
    if condition.size > 1000 and np.shape(no) == condition.shape and np.ndim(yes) < 2 and not any_lane(condition):
        return no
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
    if not any_lane(condition):
        return otherwise[0](*otherwise[1:])
    sides = ((chosen_lanes(condition), then), (chosen_lanes(~condition), otherwise))
    return merge(condition.size, [(at, side[0](*gather(side[1:], at, condition.size))) for at, side in sides])


def when(condition: Any, then: tuple[Any, ...], unchanged: Any = None) -> Any:
    """An `if` with no `else`: a function with its arguments, and the result for the lanes that skip it."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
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
        if not any_lane(done):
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
        keep_freed_memory()
        for start in range(0, columns[0].size, length):
            chunk = slice(start, start + length) if length > 1 else start
            part = kernel(*(column.flat[chunk if any(column.strides) else 0] for column in columns))
            results = results or like(part, [np.empty(shape, np.result_type(member)) for member in part])
            for result, member in zip(results, part, strict=True):
                result.reshape(-1)[chunk] = member
    return results
