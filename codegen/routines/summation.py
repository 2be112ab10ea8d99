"""Sums of any length: term by term at first, and then by the Euler-Maclaurin formula."""

from math import inf, nan

from wearout.codegen.routines.law import Model
from wearout.codegen.routines.quadrature import integral, integrand


def edge_terms(p: Model, which: int, t: float, x: float) -> tuple[float, float]:
    """f'/24 - 7 f'''/5760 halfway between the terms x - 1 and x, and the size of its last part."""
    near = integrand(p, which, t, x) - integrand(p, which, t, x - 1.0)
    third = integrand(p, which, t, x + 1.0) - integrand(p, which, t, x - 2.0) - 3.0 * near
    return near / 24.0 - 17.0 / 5760.0 * third, abs(third) / 300.0


def summation(p: Model, which: int, t: float, first: float, last: float) -> float:
    """The sum of `integrand` over x = first, first + 1, ... up to last, or NaN where it cannot be established."""
    total = 0.0
    x = first
    done = False
    for blocks in range(4096):
        block = sum(integrand(p, which, t, x + float(j)) if x + float(j) <= last else 0.0 for j in range(16))
        total += block
        x += 16.0
        done = x > last or (last == inf and abs(block) < 1e-20 * abs(total))
        smooth = False
        if blocks >= 31:
            _, roughness = edge_terms(p, which, t, x)
            smooth = not roughness > 1e-11 * abs(total)
        if done or smooth:
            break
    if not done:
        edge, doubt = edge_terms(p, which, t, x)
        total += edge + integral(p, which, t, x - 0.5, last + 0.5)
        if last < inf:
            edge, far_doubt = edge_terms(p, which, t, last + 1.0)
            total -= edge
            doubt += far_doubt
        total = total if doubt <= 1e-10 * abs(total) else nan
    return total
