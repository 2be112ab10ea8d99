"""`wearout solve`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wearout.cli.common import add_model_arguments, json_text, model_arguments
from wearout.cli.table_option import TABLE_ONLY, add_table_arguments, run_table
from wearout.derivations.errors import InputError

if TYPE_CHECKING:
    from wearout.solution import Solution

_SINGLE_ONLY = ("digits", "window", "sensitivities", "plot")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = """\
examples:
  wearout solve age --law weibull shape=2.5 scale=1000 cp=1 cf=5
  wearout solve age --law weibull shape=2.5 scale=1000 cp=1 cf=5 --at 800 --window 2 --plot age.png
  wearout solve minimal-repair --hazard "a*exp(b*t)" a=0.001 b=0.1 cp=5 cm=1 --digits 30
  wearout solve age --law weibull --table fleet.csv -o plan.csv

Without --table, -o writes the result to a .json, .csv or text file."""
    add_model_arguments(parser)
    parser.add_argument("--digits", type=int, metavar="N", help="give N correct digits")
    parser.add_argument("--backend", choices=("auto", "numpy", "c"), default="auto", help="auto uses C if it can")
    group = parser.add_argument_group("decisions")
    group.add_argument(
        "--at", metavar="T", help="value today's interval against the optimum; with --table, T may be a column"
    )
    group.add_argument("--window", metavar="PERCENT", help="find the intervals within PERCENT of the best value")
    group.add_argument("--sensitivities", action="store_true", help="show how the optimum moves with each parameter")
    group.add_argument("--plot", metavar="FILE", help="draw the objective and the hazard, as .png, .svg or .pdf")
    add_table_arguments(parser)


def run(args: argparse.Namespace) -> int:
    for option in _SINGLE_ONLY if args.table else TABLE_ONLY:
        if getattr(args, option) not in (None, False, []):
            raise InputError(
                f"--{option} {'is for one asset, and does not go with' if args.table else 'needs'} --table."
            )
    if args.table:
        return run_table(args)
    from wearout.solving import solve

    if args.output and Path(args.output).suffix.lower() in (".xlsx", ".toml", ".png", ".svg", ".pdf"):
        raise InputError(
            "for one asset, -o writes a .json, .csv or text file. Use --table for workbooks, --plot for pictures."
        )
    if args.plot:
        from wearout.decisions.plots import picture_format

        picture_format(args.plot)
    arguments = model_arguments(args)
    if "threads" in arguments:
        raise InputError("'threads' cannot name a parameter. Rename it.")
    best = solve(args.policy, backend=args.backend, digits=args.digits, **arguments)
    result, text = _findings(best, args)
    if args.plot:
        best.plot(args.plot, at=args.at, window=args.window or 1)
    shown = json_text(result) if args.json else text
    if args.output:
        _write(args.output, result, shown)
    print(shown)
    return 0


def _findings(best: "Solution", args: argparse.Namespace) -> tuple[dict[str, Any], str]:
    """All that was asked for, as data and as text."""
    from wearout.decisions import report
    from wearout.decisions.fleet import WITH_REPLACEMENTS, as_percentage

    result = best.as_dict()
    # The rates are doubles, which would pass for as many digits as the rest.
    has_rates = best.spec.policy in WITH_REPLACEMENTS and args.digits is None
    rates = best.replacements() if has_rates else None
    if rates:
        result["replacements"] = rates._asdict()
    sections = report.report(best, rates)
    if args.at is not None:
        today = best.at(args.at)
        rates = best.replacements(args.at) if has_rates else None
        result["at"] = today._asdict() | ({"replacements": rates._asdict()} if rates else {})
        sections.append(report.comparison_section(best, today, rates))
    if args.window is not None:
        within = as_percentage(args.window)
        result["window"] = {"percent": within, "intervals": best.window(within)}
        sections.append(report.window_section(best, within, result["window"]["intervals"]))
    if args.sensitivities:
        found = best.sensitivities()
        result["sensitivities"] = found._asdict()
        sections.append(report.sensitivity_section(best, found))
    return result, report.as_text(sections)


def _write(path: str, result: dict[str, Any], shown: str) -> None:
    from wearout.files import replacing
    from wearout.solution import FIELDS

    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        shown = json_text(result)
    elif separator := {".csv": ",", ".tsv": "\t"}.get(suffix):
        cells = ("" if str(result[name]) in ("None", "nan", "inf", "-inf") else str(result[name]) for name in FIELDS)
        shown = f"{separator.join(FIELDS)}\n{separator.join(cells)}"
    with replacing(path) as temporary:
        temporary.write_text(shown + "\n", encoding="utf-8")
