"""Solves seeded random problems over all laws and policies, and judges each answer by brute force.

    python benchmarks/sweep.py [--repeats 5] [--seed 0] [--part I N] [--only TEXT] [--backends c numpy]

Each wrong or missing answer is printed as the words of its `wearout solve` command. Exit status 1 means a wrong one.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from random_cases import all_cases, judge


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repeats", type=int, default=5, help="cases for each pair of a policy and a law")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--part", type=int, nargs=2, default=[0, 1], metavar=("I", "N"), help="of the pairs, from 0")
    parser.add_argument("--only", default="", metavar="TEXT", help="a regular expression for the policy and the law")
    parser.add_argument("--backends", nargs="+", default=["c", "numpy"], choices=["c", "numpy"])
    args = parser.parse_args()
    tallies = {backend: Counter() for backend in args.backends}
    for case in all_cases(args.repeats, args.seed, *args.part, args.only):
        for backend, verdict in judge(case, args.backends).items():
            tallies[backend][verdict.partition(":")[0]] += 1
            if ":" in verdict:
                print(f"{case} --backend {backend}\n    {verdict}", flush=True)
    for backend, tally in tallies.items():
        print(f"{backend}: {tally.total()} cases: " + ", ".join(f"{n} {kind}" for kind, n in tally.most_common()))
    return int(any(tally[kind] for tally in tallies.values() for kind in ("value", "missed", "inexact")))


if __name__ == "__main__":
    sys.exit(main())
