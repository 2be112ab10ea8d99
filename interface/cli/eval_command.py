"""`wearout eval`."""

import argparse

from wearout.cli.common import add_model_arguments, model_arguments, print_json

_EPILOG = """quantities:
  mean-life
  renewal           t [step]   mean number of failures by t; with step, by the discrete recurrence
  renewal-density   t          their rate at t
  breakdowns        t k [tau]  probability of k breakdowns by t, with minimal repairs of length tau
  mean-downtime     t tau [k]  mean time spent in those repairs; with k, given that many
  calendar-optimum  theta tau  the optimum of downtime-calendar, to set beside an approximation

example:
  wearout eval renewal --law weibull shape=2 scale=1 t=3"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    add_model_arguments(parser, "quantity", "one of the quantities below")
    parser.add_argument(
        "--approximation",
        metavar="NAME",
        help="Braglia's last repair in place of the exact one: fitted, upper (all of tau) or lower (none of it)",
    )
    parser.add_argument("--digits", metavar="N", type=int, help="give this many significant digits")
    parser.add_argument("--backend", choices=("auto", "numpy", "c"), default="auto", help="what runs the kernel")


def run(args: argparse.Namespace) -> int:
    from wearout.evaluating import evaluate

    options = {"approximation": args.approximation, "digits": args.digits, "backend": args.backend}
    result = evaluate(args.quantity, **options, **model_arguments(args))
    if args.json:
        print_json(result.as_dict())
    elif args.digits is not None:
        print(result.value or "inf")
    elif result.exact is None:
        print(f"{result.value:.12g}")
    else:
        print(f"value  {result.value:.7g}\nexact  {result.exact:.7g}\nerror  {100 * result.error:+.3g}%")
        if result.loss is not None:
            print(f"loss   {100 * result.loss:.3g}% more time lost than at the exact optimum")
    return 0
