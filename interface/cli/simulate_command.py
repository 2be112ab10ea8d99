"""`wearout simulate`."""

import argparse

from wearout.cli.common import add_model_arguments, model_arguments, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  wearout simulate age --law weibull shape=2.5 scale=1000 cp=1 cf=5 --at 500 --seed 1"
    add_model_arguments(parser, subject_help="a policy that `wearout list` shows")
    parser.add_argument("--at", metavar="T", help="the age, interval or limit to run; by default the optimum")
    parser.add_argument("--seed", metavar="N", type=int, default=0, help="seeds the random numbers (default 0)")
    parser.add_argument("--cycles", metavar="N", type=int, help="how many to run; by default up to a million")
    parser.add_argument(
        "--confidence", metavar="P", type=float, default=0.99, help="the interval's coverage (default 0.99)"
    )
    parser.add_argument(
        "--repair-spread",
        metavar="S",
        type=float,
        default=0.0,
        help="the standard deviation of repair times over their mean: 0 fixed (default), 1 exponential",
    )


def run(args: argparse.Namespace) -> int:
    from dataclasses import asdict

    from wearout.simulating import simulate

    result = simulate(
        args.policy,
        at=args.at,
        seed=args.seed,
        cycles=args.cycles,
        confidence=args.confidence,
        repair_spread=args.repair_spread,
        **model_arguments(args),
    )
    if args.json:
        print_json(asdict(result))
    else:
        print(result)
    return 0
