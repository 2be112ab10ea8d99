"""Processor time of `derive` for every catalogue pair, each in a fresh process, without the imports.

python benchmarks/derive_times.py [POLICY or LAW ...]
"""

import multiprocessing
import statistics
import sys
import time

from machine import describe_machine

from wearout.derivations.catalogue import LAWS
from wearout.derivations.policies import POLICIES
from wearout.deriving import derive

LIMIT_SECONDS = 10
USUAL_SECONDS = 2


def measure(pair):
    policy, law = pair
    start = time.process_time()
    derivation = derive(policy, law=law)
    derivation.as_text()
    return time.process_time() - start, derivation.optimum is not None, derivation.exists_if is not None


def main(names):
    policies = [name for name, policy in POLICIES.items() if policy.formula]
    policies, laws = ([name for name in group if name in names] or list(group) for group in (policies, LAWS))
    pairs = [(policy, law) for policy in policies for law in laws]
    print(describe_machine("sympy", "mpmath"))
    results = []
    with multiprocessing.Pool(1, maxtasksperchild=1) as pool:
        for (policy, law), (seconds, closed, exists) in zip(pairs, pool.imap(measure, pairs), strict=True):
            found = "closed form" if closed else "exists_if" if exists else ""
            print(f"{policy:24}{law:24}{seconds:5.1f} s  {found}", flush=True)
            results.append((seconds, closed, exists))
    times, closed, exists = zip(*results, strict=True)
    print(
        f"{len(pairs)} pairs: median {statistics.median(times):.1f} s, longest {max(times):.1f} s, "
        f"{sum(seconds <= USUAL_SECONDS for seconds in times)} within {USUAL_SECONDS} s. "
        f"{sum(closed)} have a closed-form optimum, and {sum(exists)} an exact exists_if."
    )
    return int(max(times) > LIMIT_SECONDS)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
