"""age: Replace at failure or at age t.
Law: lognormal, survival erfc(sqrt(2)*(-mu + log(t))/(2*sigma))/2
Model: evaluate (cf*F(t) + cp*R(t))/I(t)
Source: lecture notes on block and age replacement
Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
Domain: mu real, sigma positive, cp positive, cf positive
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

PARAMETERS = {
    "mu": ("finite", lambda x: True),
    "sigma": ("finite and positive", lambda x: x > 0.0),
    "cp": ("finite and positive", lambda x: x > 0.0),
    "cf": ("finite and positive", lambda x: x > 0.0),
    "at": ("finite and positive", lambda x: x > 0.0),
}
FAILURES = {
    -1: "a parameter is not finite or is outside the model's domain",
    -2: "the computation did not converge for these parameters",
    -3: "with these parameters the failure rate is negative somewhere",
    -4: "with these parameters survival does not start at 1",
    -5: "with these parameters the formula has no real value somewhere",
}
# For wearout's own runtime.
FIELDS = {
    "value": "float",
    "hazard": "float",
    "survival": "float",
    "failures": "float",
    "length": "float",
    "status": "int",
}
PER_ASSET = False


def evaluate(**parameters: Any) -> Any:
    """The quantity.

    Parameters broadcast together. Bad input raises TypeError or ValueError, and non-convergence ArithmeticError.

    - mu: mean of the logarithm (real)
    - sigma: standard deviation of the logarithm (positive)
    - cp: cost of a planned replacement (positive)
    - cf: cost of a replacement after failure (positive)
    - at: the time or level at which to evaluate (positive)
    """
    found = run_in_chunks(kernel, checked_arguments(parameters, PARAMETERS), CHUNK)
    raise_failures(found.status, FAILURES)
    return found.value


BAD_PARAMETER = -1
ERFCX = np.array([8.44785278432295e-10, 1.1159123899250384e-11, -8.887844891516947e-09, -3.5913611171610954e-09,
        5.166814761898454e-08, 5.001320184291237e-08, -2.3454670002624263e-07, -4.117597591893759e-07,
        9.994379361081014e-07, 2.7678112255272805e-06, -4.749391032132141e-06, -1.7471605752302332e-05,
        3.03981905221208e-05, 0.00010756178250002073, -0.0002767778482009659, -0.0005483097452477533,
        0.0030340620011959822, -0.0012124166215147798, -0.026827234624480615, 0.11952776128697859, -0.31046726190056667,
        0.5902283571041085, -0.8833944531698836, 1.0740069070883396])
"""(x + 3) erfcx(x) in (x - 3)/(x + 3), for x >= 0, highest power first."""
UNDETERMINED = -2


class Model(NamedTuple):
    """The parameters, and constants made from them."""

    mu: Any
    cp: Any
    cf: Any
    inverse_exp_mu: Any
    coefficient: Any
    exp_mu: Any
    coefficient_2: Any
    minus_mu_minus_sigma_squared: Any
    coefficient_3: Any


class Point(NamedTuple):
    """The objective at a chosen time, with the law there. `failures` and `length` are a cycle's means."""

    value: Any
    hazard: Any
    survival: Any
    failures: Any
    length: Any
    status: Any


def prepare(mu, sigma, cp, cf, at):
    inverse_exp_mu = np.exp(-mu)
    inverse_sigma = 1.0 / sigma
    coefficient = 0.5 * 1.4142135623730951 * inverse_sigma
    exp_mu = np.exp(mu)
    sigma_squared = sigma * sigma
    coefficient_2 = 0.5 * np.exp(mu + 0.5 * sigma_squared)
    minus_mu_minus_sigma_squared = -mu - sigma_squared
    coefficient_3 = 0.5 * 1.4142135623730951 * inverse_sigma * inverse_exp_mu
    return Model(mu, cp, cf, inverse_exp_mu, coefficient, exp_mu, coefficient_2, minus_mu_minus_sigma_squared,
            coefficient_3)


def exp_square(sign, x):
    """exp(sign x^2), for x >= 0. The head of x has an exact square, so the exponent is not rounded."""
    y = where(x > 28.0, 28.0, x)
    head = np.floor(y * 1048576.0) * (1.0 / 1048576.0)
    rest = sign * (y - head) * (y + head)
    return np.exp(sign * head * head) * (1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0))))


def erfcx_right(x):
    """exp(x^2) erfc(x), for x >= 0."""
    inverse = 1.0 / (x + 3.0)
    u = where(x == np.inf, 1.0, 2.0 * (x * inverse) - 1.0)
    total = ERFCX[0]
    for i in range(1, 24):
        total = total * u + ERFCX[i]
    return total * inverse


def erfc(x):
    """1 - erf(x)."""
    tail = exp_square(np.float64(-1.0), abs(x)) * erfcx_right(abs(x))
    return where(x < 0.0, 2.0 - tail, tail)


def erfcx(x):
    """exp(x^2) erfc(x)."""
    result = erfcx_right(abs(x))

    def result_if_so(x, result):
        return 2.0 * exp_square(np.float64(1.0), -x) - result

    result = when(x < 0.0, (result_if_so, x, result), result)
    return result


def log_half_erfc(x):
    """log(erfc(x)/2)."""

    def chosen_if_so(x):
        return np.log1p(-0.5 * erfc(-x))

    def chosen_if_not(x):
        return np.log(0.5 * erfcx(abs(x))) - x * x

    chosen = branch(x < 0.0, (chosen_if_so, x), (chosen_if_not, x))
    return chosen


def erfc_decay(x):
    """The rate at which log(erfc(x)) falls."""
    return 1.1283791670955126 / erfcx(x)


def point_values(p, t):
    scaled_time = p.inverse_exp_mu * t
    log_scaled_time_times_exp_mu = np.log(p.exp_mu * scaled_time)
    term = p.coefficient * (log_scaled_time_times_exp_mu - p.mu)
    term_2 = p.coefficient * (p.minus_mu_minus_sigma_squared + log_scaled_time_times_exp_mu)
    mean_time = scaled_time * np.exp(p.mu + log_half_erfc(term)) + p.coefficient_2 * erfc(-term_2)
    failed = 0.5 * erfc(-term)
    surviving = 0.5 * erfc(term)
    rate = p.coefficient_3 * erfc_decay(term) / scaled_time
    return ((p.cf * failed + p.cp * surviving) / mean_time, rate, surviving, failed, mean_time)


def kernel(mu, sigma, cp, cf, at):
    result = Point(np.nan, np.nan, np.nan, np.nan, np.nan, BAD_PARAMETER)
    p = prepare(mu, sigma, cp, cf, at)

    def result_if_so(at, p):
        found, failing, surviving, failures, length = point_values(p, at)
        status = where(np.isnan(found), UNDETERMINED, 0)
        return Point(found, failing, surviving, failures, length, status)

    result = when(np.isfinite(mu) & (sigma > 0.0) & np.isfinite(sigma) & (cp > 0.0) & np.isfinite(cp) & (cf > 0.0)
            & np.isfinite(cf) & (at > 0.0) & np.isfinite(at), (result_if_so, at, p), result)
    return result


CHUNK = 16384
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) == condition.size if has_lanes(condition) else condition)


def any_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) if has_lanes(condition) else condition)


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
