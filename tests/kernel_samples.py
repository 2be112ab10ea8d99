"""Programs that use every part of the kernel language. They are also plain Python, which gives their answers."""

import numpy as np

from wearout.codegen.program import Argument, Program

IMPORTS = """
from math import atan, copysign, cos, exp, expm1, inf, isfinite, isnan, log, log1p, nan, pi, pow, sin, sqrt
from typing import NamedTuple

from wearout.codegen.language import Array, each, every_lane, floor, per_asset, rarely, zeros
from wearout.codegen.routines.status import Answer, Quantity

TABLE = (0.5, -1.25, 2.0, 0.125, 3.0, -0.75, 1.5, 0.25, 4.0)
SIZE = 3
TURN = 2.0 * pi


class Inner(NamedTuple):
    low: float
    count: int


class Outer(NamedTuple):
    inner: Inner
    flag: bool
    unused: float
"""

BRANCHES = '''
def split(x: float) -> tuple[float, int, bool]:
    """Parts of x."""
    whole = int(3.0 * x)
    return x - floor(x), whole // 2 + whole % 3 + (-whole) // 4 + (-whole) % 5, 0.5 < x <= 2.0


@rarely
def wave(x: float, state: Outer) -> Outer:
    return Outer(Inner(sin(x) + cos(x) + atan(TURN * x), state.inner.count + 7), not state.flag, 0.0)


def kernel(a: float, b: float) -> Answer:
    part, count, inside = split(a)
    _, other, _ = split(b)
    state = Outer(Inner(part, count), inside, b)
    unread = exp(a)
    # A comment with */ in it.
    if a > 3.0 or (b < 0.5 and not inside):
        state = wave(a, state)
        y = log1p(b)
    elif a > b:
        y = pow(a, b)
        if other > 2:
            y, part = part, y
    else:
        y = -(-expm1(-a))
    z = 1
    if b > 1.0:
        z += max(other, 2) - abs(min(count, -1))
    chosen = state if b > 2.0 else Outer(Inner(low=1.0, count=z), False, 0.0)
    low, number = chosen.inner
    late = split(b) if a > 1.0 else split(a)
    first, _, flag = late
    value = copysign(sqrt(a), low - 0.5) - (y - (part - first)) / (a * (b / a)) + min(a, b) + float(flag)
    return Answer(low + number / 2, value, inf if a > 3.5 else nan if b > 3.5 else log(a), z, chosen.flag == inside)
'''

LOOPS = """
def root(x: float) -> float:
    y = 1.0 + x
    for _ in range(100):
        step = (y * y - x) / (2.0 * y)
        y -= step
        if every_lane(abs(step) < 1e-16 * y):
            break
    return y


def nested(which: int, x: float) -> float:
    return x * x if which == 0 else nested(which - 1, x + 1.0) + 1.0


def kernel(a: float, b: float) -> Answer:
    state = Outer(Inner(a, 0), False, b)
    total = 0.0
    for i in range(100000):
        if state.inner.low > 40.0 * b:
            break
        state = Outer(Inner(state.inner.low + root(a), state.inner.count + 1), not state.flag, 0.0)
        for j in range(5, 0, -2):
            total += TABLE[j] * b
            if total > 30.0:
                total -= 0.5
                break
        if i % 2 == 0 and a > 1.0:
            total += sum(root(b + k) * sum(TABLE[k + m] * root(a * m + 1) for m in range(2)) for k in range(SIZE))
        last = total
        if total > 500.0:
            break
    steps = 4
    for i in range(steps):
        steps += i
    return Answer(total + steps, nested(2, a), float(state.inner.count), 0, state.flag)
"""

SMALL_ARRAYS = """
def fill(target: Array, x: float) -> None:
    for i in each(0, SIZE):
        power = pow(x, float(i))
        if power > 2.0:
            power = halved(power)
        target[i] = power


def halved(x: float) -> float:
    for _ in range(50):
        if x < 1.0:
            break
        x *= 0.5
    return x


def horner(source: Array, x: float) -> float:
    value = 0.0
    for i in range(SIZE):
        value = value * x + source[i] + (source[i + 1] if i + 1 < SIZE else 0.0)
    return value


def kernel(a: float, b: float) -> Answer:
    first = zeros(SIZE)
    second = zeros(SIZE)
    first[1] = 2.0
    if b > 1.0:
        fill(first, a)
    for turn in range(6):
        for i in each(0, SIZE):
            second[i] = sum(TABLE[i * SIZE + j] * first[j] for j in range(SIZE))
        old = first[0]
        first[0] = 0.5 * second[0] + b
        first[2] += old
        if first[0] > 4.0 * a:
            break
    both = sum(horner(second, TABLE[j]) + horner(TABLE, a) for j in range(4))
    return Answer(first[0] + first[2], both, sum(b for j in range(3)), 0, True)
"""

PER_ASSET = """
def decay(x: float) -> float:
    if x > 2.0:
        y = sum(exp(-x * k) for k in range(1, 4))
    else:
        y = 1.0 / (1.0 + x)
    return y


@per_asset
def convolve(left: Array, right: Array, into: Array, count: int) -> float:
    for i in each(0, count):
        into[i] = sum(left[j] * right[i - j] for j in range(i + 1))
    return sum(into[2 * j + 1] - 0.5 * into[j] for j in range(count // 2)) + sum(left[j] for j in range(0, -1))


@per_asset
def combined(a: float, b: float) -> Quantity:
    count = 3 + int(5.0 * a)
    left = zeros(count)
    right = zeros(count)
    result = zeros(count + 1)
    for i in each(0, count):
        left[i] = decay(b * float(i))
        if i > 0 and i + 1 < count:
            right[i + 1] = decay(left[i] + a)
        elif i == 0:
            right[i] = sum(decay(a * k + i) for k in range(4))
    value = convolve(left, right, result, count)
    for k in range(4):
        scratch = zeros(count + k)
        scratch[k] = result[int(b) % count]
        value += scratch[k] + (sum(left[j] * j for j in range(k)) if k > 1 else 0.0)
        if value > 3.0 or (k + count < count and left[k + count] > 0.0):
            break
    return Quantity(value + result[count], 0)


def kernel(a: float, b: float) -> Answer:
    found = Quantity(0.0, 1)
    if isfinite(a) and not isnan(b) and a < 3.0:
        found = combined(a, b)
    return Answer(found.value, a, b, found.status, False)
"""

SERIES = """
@per_asset
def kernel(a: float, points: Array, values: Array, count: int) -> int:
    for i in each(0, count):
        values[i] = expm1(a * points[i]) if a > 0.0 else nan
    return 0 if a > 0.0 else -1
"""

SAMPLES = {"branches": BRANCHES, "loops": LOOPS, "small_arrays": SMALL_ARRAYS, "per_asset": PER_ASSET}
ARGUMENTS = (Argument("a", "the first", "positive"), Argument("b", "the second", "positive"))


def program(body, series=None):
    return Program(IMPORTS + body, ARGUMENTS, (), ("A sample.",), series)


def inputs(count):
    return list(np.random.default_rng(1).uniform(0.05, 4.0, (2, count)))


def in_python(body, columns):
    """A row of fields for each asset."""
    names = {}
    exec(IMPORTS + body, names)
    return np.array([names["kernel"](*map(float, row)) for row in zip(*columns, strict=True)], dtype=float)
