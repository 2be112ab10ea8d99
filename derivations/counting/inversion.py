"""The renewal function of any law in mpmath, by inverting its Laplace transform along a vertical line.

The transform is taken by the trapezoidal rule, and the alternating series of the inversion is summed by Euler's
method. Both need smooth functions, so a piecewise law is split into smooth parts that each start at one kink. Then
M is a sum of smooth parts too, each starting at a sum of kinks.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import accumulate
from math import comb
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from wearout.derivations.abstract import t
from wearout.derivations.pieces import pieces
from wearout.derivations.precise.functions import Evaluator, number
from wearout.derivations.precise.running import NoValue, Real, RealFunction

_MOST_DELAYS = 60
"""Past so many sums of kinks M is smooth enough to be inverted whole."""
_ANCHOR_BITS = 12


def inverted_renewal(cdf: sp.Expr, time: Real, effort: float) -> tuple[Real, Real]:
    """M and m, from F with numbers for its parameters. More `effort` resolves a narrower law."""
    parts = _smooth_parts(cdf)
    delays = _delays(tuple(parts), time)
    total = rate = mp.zero
    for delay in delays or [None]:
        span = time - (0 if delay is None else number(delay))
        # A root finder asks for times that differ in late digits only. They share one set of transforms.
        anchor = mp.fadd(span, 0, prec=_ANCHOR_BITS)
        with mp.workprec(3 * mp.prec // 2):
            for point, coefficient in _series(cdf, delay, tuple(delays), anchor, mp.prec, effort):
                term = coefficient * mp.exp(point * span)
                total, rate = total + (term / point).real, rate + term.real
    return total, rate


@lru_cache(maxsize=16)
def _smooth_parts(cdf: sp.Expr) -> Mapping[sp.Expr, sp.Expr]:
    """By kink, what F gains there over the continuation of its previous piece."""
    found = pieces(cdf)
    if found is None:
        raise NoValue("the law's kinks could not be located")
    found = sorted((piece for piece in found if piece.low < piece.high), key=lambda piece: piece.low)
    before = [sp.S.Zero, *(piece.formula for piece in found)]
    return {
        piece.low: (piece.formula - previous).subs(t, t + piece.low)
        for piece, previous in zip(found, before, strict=False)
        if piece.formula != previous
    }


def _delays(kinks: tuple[sp.Expr, ...], time: Real) -> list[sp.Expr]:
    """The sums of kinks below `time` in order, or none if they are too many."""
    delays = [sp.S.Zero]
    for delay in delays:
        delays += [delay + kink for kink in kinks if delay + kink not in delays and number(delay + kink) < time]
        if len(delays) > _MOST_DELAYS:
            return []
    return sorted(delays)


@lru_cache(maxsize=512)
def _series(
    cdf: sp.Expr, delay: sp.Expr | None, delays: tuple[sp.Expr, ...], span: Real, bits: int, effort: float
) -> list[tuple[Any, Any]]:
    """Points s, and coefficients of exp(s t) in the part of m that starts at `delay` (None: in all of m)."""
    damping = mp.ln2 * bits * 2 / 3
    averaged = bits // 3
    count = int(averaged * (1 + effort))
    points = [mp.mpc(damping / 2, mp.pi * k) / span for k in range(count)]
    evaluator = Evaluator({}, span)
    transforms = {
        kink: _transform(evaluator.function(part, t), points, span, effort)
        for kink, part in _smooth_parts(cdf).items()
        if delay is None or kink <= delay
    }
    tails = [*accumulate(comb(averaged, j) for j in range(averaged))][::-1]
    weights = [mp.mpf(0.5), *[mp.one] * (count - averaged - 1), *(mp.ldexp(tail, -averaged) for tail in tails)]
    earlier = [one for one in delays if one <= delay]
    sources = [
        [(kink, earlier.index(one - kink)) for kink in transforms if kink and one - kink in earlier] for one in earlier
    ]
    series = []
    for k, point in enumerate(points):
        density = {kink: point * transform[k] for kink, transform in transforms.items()}
        if delay is None:
            whole = mp.fsum(part * mp.exp(-point * number(kink)) for kink, part in density.items())
            coefficient = whole / (1 - whole)
        else:
            # The coefficients of 1/(1 - f*) in the exponentials of the delays, each from those before it.
            undelayed = density.get(sp.S.Zero, mp.zero)
            found = [1 / (1 - undelayed)]
            for steps in sources[1:]:
                found.append(found[0] * mp.fsum(density[kink] * found[index] for kink, index in steps))
            coefficient = found[-1] * (1 if delay else undelayed)
        series.append((point, weights[k] * coefficient / span))
    return series


def _transform(function: RealFunction, points: list[Any], span: Real, effort: float) -> list[Any]:
    """The Laplace transform at evenly spaced points. Beyond 3 span, the damping leaves nothing of the function."""
    unit, reference = span / 16, abs(function(span))
    # The nodes are evenly spaced in time far from 0, and in its logarithm down to where the function starts to move.
    depth = next((n for n in range(0, 2000, 2) if abs(function(unit * mp.exp(-n))) <= reference / 4), 0) + 2
    step = 2 * mp.pi / (mp.ln2 * mp.prec * mp.sqrt(effort) + 2 * unit * points[-1].imag)
    times, terms = [], []
    for j in range(int(-(depth + mp.log(mp.prec)) / step), int(50 / step)):
        plunge = mp.exp(-j * step - depth)
        growth = mp.exp(j * step - plunge)
        time = unit * mp.log1p(growth)
        times.append(time)
        terms.append(
            step * unit * (1 + plunge) * growth / (1 + growth) * function(time) * mp.exp(-points[0].real * time)
        )
    if not all(map(mp.isfinite, terms)):
        raise NoValue("a piece of the law cannot be continued past its end")
    # Integers are far quicker than mpmath's complex numbers.
    bits = mp.prec + 16
    exponent = mp.mag(max(map(abs, terms)) or 1) - bits
    turns = [mp.cos_sin(-points[1].imag * time) for time in times]
    cosine, sine = (np.array([int(mp.ldexp(turn[side], bits)) for turn in turns], object) for side in (0, 1))
    real = np.array([int(mp.ldexp(term, -exponent)) for term in terms], object)
    imaginary = 0 * real
    values = []
    for _ in points:
        values.append(mp.mpc(mp.ldexp(real.sum(), exponent), mp.ldexp(imaginary.sum(), exponent)))
        real, imaginary = (real * cosine - imaginary * sine) >> bits, (real * sine + imaginary * cosine) >> bits
    return values
