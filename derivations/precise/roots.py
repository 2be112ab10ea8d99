"""Where a function changes sign, to the working precision."""

from mpmath import mp

from wearout.derivations.precise.running import Real, RealFunction


def crossing(function: RealFunction, low: Real, high: Real) -> Real:
    """The root or jump between two points at which the signs differ: secants, and halving where they stall."""
    ends = [low, high]
    older, newer = (low, function(low)), (high, function(high))
    starts_negative = older[1] < 0
    tolerance = mp.ldexp(max(abs(low), abs(high)), 8 - mp.prec)
    steps = [mp.inf, mp.inf]
    while ends[1] - ends[0] > 2 * tolerance:
        (x0, y0), (x1, y1) = older, newer
        x = x1 - y1 * (x1 - x0) / (y1 - y0) if y1 != y0 else mp.nan
        if abs(x - x1) < tolerance < steps[-1]:
            # Stepping just past the root closes the bracket.
            x = x1 + tolerance if x1 == ends[0] else x1 - tolerance
        if not (ends[0] < x < ends[1] and abs(x - x1) < steps[-2] / 2):
            x = (ends[0] + ends[1]) / 2
        steps.append(abs(x - x1))
        older, newer = newer, (x, function(x))
        if not newer[1]:
            return x
        ends[(newer[1] < 0) != starts_negative] = x
    return (ends[0] + ends[1]) / 2
