"""Derives the coefficient tables of the special functions. Run it to print them."""

import mpmath as mp


def interpolant(function, low, high, terms):
    """The polynomial through the Chebyshev points, highest power first. An even count avoids the midpoint."""
    return tuple(float(c) for c in mp.chebyfit(function, [low, high], terms))


def scaled_erfc(u):
    if u == 1:
        return 1 / mp.sqrt(mp.pi)
    x = 3 * (1 + u) / (1 - u)
    return (x + 3) * mp.exp(x * x) * mp.erfc(x)


def lobatto_nodes(count):
    def slope(x):
        return mp.legendre(count - 2, x) - x * mp.legendre(count - 1, x)

    inner = sorted(mp.re(x) for x in mp.polyroots(mp.taylor(slope, 0, count)[::-1], maxsteps=200, extraprec=200))
    return [mp.chop(x) for x in inner]


@mp.workdps(50)
def tables():
    gauss, gauss_weights = mp.gauss_quadrature(10, "legendre")
    lobatto = lobatto_nodes(11)
    return {
        "RECIPROCAL_GAMMA": interpolant(lambda z: (mp.rgamma(1 + z) - 1) / z, -0.5, 0.5, 16),
        "STIRLING": tuple(float(mp.bernoulli(2 * k) / (2 * k * (2 * k - 1))) for k in range(8, 0, -1)),
        "ERF": interpolant(lambda s: 2 * mp.hyp1f1(0.5, 1.5, -s) / mp.sqrt(mp.pi), 0, 0.5625, 11),
        "ERFCX": interpolant(scaled_erfc, -1, 1, 24),
        "GAUSS_NODES": tuple(float((1 + x) / 2) for x in gauss),
        "GAUSS_WEIGHTS": tuple(float(w / 2) for w in gauss_weights),
        "LOBATTO_NODES": tuple(float((1 + x) / 2) for x in lobatto),
        "LOBATTO_WEIGHTS": tuple(float(1 / (110 * mp.legendre(10, x) ** 2)) for x in lobatto),
    }


if __name__ == "__main__":
    for name, table in tables().items():
        print(name, "=", table)
