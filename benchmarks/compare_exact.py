"""The reference for compare.py: where each objective, written out in mpmath, has zero slope. It uses no wearout."""

import mpmath as mp

DIGITS = 40


def stationary_point(objective, near):
    """Newton's method on differences, from a double's guess. They are spaced so that 20 digits are right."""
    time = mp.mpf(near)
    for _ in range(20):
        step = time * mp.mpf("1e-12")
        before, here, after = objective(time - step), objective(time), objective(time + step)
        change = step * (after - before) / (2 * (after - 2 * here + before))
        time -= change
        if abs(change) < 1e-12 * time:
            return time
    raise ArithmeticError("the reference did not converge")


def exact_optimum(objective, asset, near):
    with mp.workdps(DIGITS):
        values = {name: mp.mpf(float(value)) for name, value in asset.items()}
        return stationary_point(lambda t: objective(t, **values), near)


def _weibull(t, shape, scale):
    """The survival function and its integral."""
    wear = (t / scale) ** shape
    return mp.exp(-wear), scale / shape * mp.gammainc(1 / shape, 0, wear)


def _age(survival, uptime, cp, cf):
    return (cp * survival + cf * (1 - survival)) / uptime


def weibull_age(t, shape, scale, cp, cf):
    return _age(*_weibull(t, shape, scale), cp, cf)


def gamma_age(t, shape, scale, cp, cf):
    survival = mp.gammainc(shape, t / scale, regularized=True)
    return _age(survival, t * survival + scale * mp.gammainc(shape + 1, 0, t / scale) / mp.gamma(shape), cp, cf)


def lognormal_age(t, mu, sigma, cp, cf):
    z = (mp.log(t) - mu) / sigma
    return _age(mp.ncdf(-z), t * mp.ncdf(-z) + mp.exp(mu + sigma**2 / 2) * mp.ncdf(z - sigma), cp, cf)


def bathtub_age(t, a, b, c, d, cp, cf):
    def survival(u):
        return mp.exp(-((u / a) ** b) - (u / c) ** d)

    return _age(survival(t), mp.quad(survival, [0, t]), cp, cf)


def earning_rate(t, shape, scale, c0, c1, c2, repair_time):
    survival, uptime = _weibull(t, shape, scale)
    return (c0 * uptime + repair_time * (c1 * survival + c2 * (1 - survival))) / (uptime + repair_time)


def repair_limit(t, shape, scale, c0, c2, c3, uptime):
    unfinished, repairing = _weibull(t, shape, scale)
    return (c0 * uptime + c2 * repairing + c3 * unfinished) / (repairing + uptime)


def block(t, shape, scale, cp, cf):
    """With the renewal function as Smith and Leadbetter's series in (t/scale)^shape."""
    moments, weights, failures = [], [], mp.mpf(0)
    while True:
        k = len(moments) + 1
        moments.append(mp.gamma(k * shape + 1) / mp.factorial(k))
        weights.append(moments[-1] - mp.fdot(moments[:-1], weights[::-1]))
        term = -weights[-1] * (-((t / scale) ** shape)) ** k / mp.gamma(k * shape + 1)
        failures += term
        if abs(term) < mp.eps * failures:
            return (cp + cf * failures) / t
