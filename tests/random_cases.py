"""Seeded random problems over all laws and policies, and the brute-force judgement of wearout's answers."""

import re
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from brute_force import block_curve, calendar_curve, lifetime_curve, quantile
from brute_laws import FAMILIES, draw_law, spread
from brute_processes import FORMULAS, process_curve

import wearout

VARIANTS = (
    *("age", "age+times", "age+discount", "availability", "earning-rate", "earning-rate+pm_time", "repair-limit"),
    *("repair-limit-estimated", "minimal-repair", "downtime", "block", "downtime-calendar"),
)


class Case(NamedTuple):
    policy: str
    keywords: dict
    curve: Callable

    def __str__(self):
        words = [
            f'--{k.replace("_", "-")} "{v}"' if isinstance(v, str) else f"{k}={v}" for k, v in self.keywords.items()
        ]
        return " ".join([self.policy, *words])


def cost_ratio(rng):
    """From just below 1 to 1e9."""
    return rng.choice(
        [spread(rng, 0.5, 1), 1 + spread(rng, 1e-4, 1), spread(rng, 2, 100), spread(rng, 100, 1e9)],
        p=[0.04, 0.2, 0.5, 0.26],
    ).item()


def policy_values(variant, life, rng):
    unit, ratio = spread(rng, 1e-3, 1e6), cost_ratio(rng)

    def duration(low, high):
        return float(f"{life * spread(rng, low, high):.4g}")

    if variant.startswith(("age", "block")):
        values = {"cp": unit, "cf": unit * ratio}
        if variant == "age+times":
            values |= {"tp": duration(1e-4, 1), "tf": duration(1e-4, 3)}
        return values | ({"discount": 1 / duration(0.1, 1e4)} if variant == "age+discount" else {})
    if variant == "minimal-repair":
        return {"cp": unit, "cm": unit * ratio ** rng.choice([-1, 1]).item()}
    if variant == "availability":
        repair = duration(1e-3, 10)
        return {"tp": repair / ratio, "tf": repair}
    if variant.startswith("earning-rate"):
        c1 = -unit * spread(rng, 0.01, 10)
        values = {"c0": unit, "c1": c1, "c2": c1 * ratio, "repair_time": duration(1e-3, 3)}
        return values | ({"pm_time": duration(1e-4, 1)} if "+" in variant else {})
    if variant.startswith("repair-limit"):
        c2, uptime = -unit * spread(rng, 0.01, 100), duration(0.1, 1e3)
        return {"c0": unit, "c2": c2, "c3": (c2 - unit) * duration(0.02, 30), "uptime": uptime}
    tau = duration(0.03, 3) if variant == "downtime-calendar" else duration(1e-6, 3)
    return {"theta": tau * spread(rng, 0.5, 10 if variant == "downtime-calendar" else 1e4), "tau": tau}


@np.errstate(all="ignore")
def law_case(variant, family, rng):
    law, policy = draw_law(family, rng), variant.partition("+")[0]
    values = policy_values(variant, quantile(law, 1.0), rng)
    special = {"block": block_curve, "downtime-calendar": calendar_curve}.get(policy)
    return Case(
        policy, law.keywords | values, lambda: special(values, law) if special else lifetime_curve(policy, values, law)
    )


def process_case(policy, kind, formula, rng):
    a, mu = spread(rng, 1e-3, 1e6), spread(rng, 1e-9, 1e6)
    sigma = float(f"{np.sqrt(mu) * spread(rng, 0.01, 10):.4g}") * (rng.random() < 0.9)
    values = {"a": a, "C": a * spread(rng, 1e-3, 1e6) / (mu if kind == "cost_rate" else 1), "mu": mu, "sigma": sigma}
    return Case(policy, {kind: f"a*({formula})"} | values, lambda: process_curve(policy, kind, formula, values))


def all_cases(repeats, seed, part=0, parts=1, only=""):
    """`repeats` cases for each pair of a policy and a law or process. A case depends only on its place and the seed.

    The pairs are dealt into `parts`, each of which holds every policy and every law. `only` is a regular expression
    that a pair's words must hold, such as "block" or "age.*gamma".
    """
    rows = [[partial(law_case, variant, family) for family in FAMILIES] for variant in VARIANTS]
    for policy, kind in product(("cost-limit", "economic-life"), ("cost_rate", "total_cost")):
        rows.append([partial(process_case, policy, kind, formula) for formula in FORMULAS])
    for i, row in enumerate(rows):
        for j, draw in enumerate(row):
            words = " ".join(getattr(word, "__name__", word) for word in draw.args)
            if (i + j) % parts == part and re.search(only, words):
                yield from (draw(np.random.default_rng([seed, i, j, n])) for n in range(repeats))


def judge(case, backends):
    """For each back end, the regime if the answer is right, and otherwise what is wrong, its kind before a colon."""
    verdicts, judged = {}, {}
    with np.errstate(all="ignore"):
        curve = case.curve()
    for backend in backends:
        try:
            best = wearout.solve(case.policy, **case.keywords, backend=backend)
        except wearout.UndeterminedError as error:
            verdicts[backend] = f"undetermined: {error}"
            continue
        except wearout.InputError as error:
            verdicts[backend] = f"refused: {error}"
            continue
        answer = (float(best.optimum), float(best.value), str(best.regime))
        # Back ends that agree to 12 digits share a verdict.
        key = "{:.11e} {:.11e} {}".format(*answer)
        if key not in judged:
            with np.errstate(all="ignore"):
                fault = curve.fault(*answer)
            judged[key] = f"{fault}; got {key}" if fault else answer[2]
        verdicts[backend] = judged[key]
    return verdicts
