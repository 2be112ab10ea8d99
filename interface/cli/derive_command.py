"""`wearout derive`."""

import argparse

from wearout.cli.common import add_model_arguments, model_arguments, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    parser.add_argument("--format", choices=("text", "latex", "markdown"), default="text", help="default: text")
    parser.epilog = (
        "name=value fixes a parameter exactly, and the others stay symbolic. An optional parameter is kept as a\n"
        "symbol if it is named without a value. With no law, the derivation holds for any law.\n\n"
        "examples:\n"
        "  wearout derive earning-rate --law weibull\n"
        '  wearout derive minimal-repair --hazard "a*exp(b*t)" --format latex\n'
        "  wearout derive age tp tf"
    )


def run(args: argparse.Namespace) -> int:
    from wearout.deriving import derive

    derivation = derive(args.policy, **model_arguments(args))
    if args.json:
        print_json(derivation.as_dict())
    else:
        print(getattr(derivation, f"as_{args.format}")())
    return 0
