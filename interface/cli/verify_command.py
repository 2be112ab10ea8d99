"""`wearout verify`."""

import argparse
import sys

from wearout.cli.common import print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="*",
        metavar="SOURCE",
        help="nakagawa, braglia, beichelt, notes, or a claims file (default: all four ledgers)",
    )
    parser.add_argument(
        "--report", action="append", default=[], metavar="FILE", help="also write a .html, .md or .tex report"
    )
    parser.add_argument(
        "--timeout", type=float, default=60, metavar="SECONDS", help="processor time for one claim (default: 60)"
    )
    parser.epilog = "examples:\n  wearout verify nakagawa\n  wearout verify examples/claims.toml --report claims.html"


def run(args: argparse.Namespace) -> int:
    from wearout.reports.results import check_report_path
    from wearout.reports.terminal import progress_bar, show
    from wearout.verifying import verify

    for path in args.report:
        check_report_path(path)
    with progress_bar() as progress:
        verification = verify(*args.sources, timeout=args.timeout, progress=progress)
    if not args.json:
        show(verification, every_claim=bool(args.sources))
    for path in args.report:
        verification.report(path)
        print(f"wrote {path}", file=sys.stderr)
    if args.json:
        print_json(verification.as_dict())
    surprises = {claim.verdict for claim in verification.claims if not claim.as_expected}
    return 0 if not surprises else 3 if surprises == {"undecided"} else 1
