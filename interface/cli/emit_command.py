"""`wearout emit`: writes a kernel for another project."""

import argparse

from wearout.cli.common import add_model_arguments, model_arguments, print_json


def configure(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser, "policy", "a policy or a quantity that `wearout list` shows, or a policy file")
    parser.add_argument("--target", required=True, metavar="LANGUAGE", help="numpy, c, rust or js")
    parser.add_argument("--name", metavar="NAME", help="for the files and the C functions")
    parser.add_argument("-o", "--output", default=".", metavar="DIR", help="the folder to write to (default: this one)")
    parser.add_argument(
        "--force", action="store_true", help="replace files that wearout did not write, or that changed"
    )
    parser.epilog = (
        "name=value fixes a parameter, and the others become the kernel's arguments. A bare name, such as tp,\n"
        "switches on an optional one.\n\n"
        "example:\n"
        "  wearout emit age --law weibull --target c --name best_age -o kernels\n"
        '  wearout emit minimal-repair --hazard "a*exp(b*t)" cp=10 --target rust --name overhaul -o kernels'
    )


def run(args: argparse.Namespace) -> int:
    from wearout.emitting import emit

    emitted = emit(
        args.policy, target=args.target, name=args.name, output=args.output, force=args.force, **model_arguments(args)
    )
    if args.json:
        print_json(emitted.as_dict())
    else:
        print(emitted)
    return 0
