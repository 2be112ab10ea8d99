"""Logarithms and ratios of small probabilities, which keep their digits where the probabilities underflow."""

from math import exp, expm1, log, log1p

from wearout.codegen.routines.special_error import erfc, erfcx


def log_half_erfc(x: float) -> float:
    """log(erfc(x)/2)."""
    return log1p(-0.5 * erfc(-x)) if x < 0.0 else log(0.5 * erfcx(abs(x))) - x * x


def erfc_decay(x: float) -> float:
    """The rate at which log(erfc(x)) falls."""
    return 1.1283791670955126 / erfcx(x)


def log_one_minus_exp(x: float) -> float:
    """log(1 - exp(x)), for x <= 0."""
    return log(-expm1(x)) if x > -0.7 else log1p(-exp(x))
