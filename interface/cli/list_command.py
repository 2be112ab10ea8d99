"""`wearout list`."""

import argparse
from dataclasses import asdict
from typing import Any

from wearout.cli.common import print_json


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "examples:\n  wearout list\n  wearout list earning-rate weibull"
    parser.add_argument("names", nargs="*", metavar="NAME", help="a policy or law whose parameters to explain")


def run(args: argparse.Namespace) -> int:
    from wearout.decisions.report import Section, as_text
    from wearout.derivations.errors import InputError
    from wearout.derivations.spelling import unknown

    listing = _listing()
    models = {entry["name"]: entry for entry in (*listing["policies"], *listing["laws"])}
    for name in args.names:
        if name not in models:
            raise InputError(unknown("policy or law", name, models))
    if args.names:
        listing = {part: [one for one in listing[part] if one["name"] in args.names] for part in ("policies", "laws")}
    if args.json:
        print_json(listing)
    else:
        parts = [_explained(models[name]) for name in args.names] or _overview(listing)
        print(as_text([Section(*part) for part in parts]))
    return 0


def _listing() -> dict[str, list[Any]]:
    from wearout import evaluating
    from wearout.codegen.printers.targets import TARGETS
    from wearout.codegen.quantities import QUANTITIES
    from wearout.derivations.catalogue import LAWS
    from wearout.derivations.formulas import write_formula
    from wearout.derivations.policies import POLICIES

    def common(model: Any) -> dict[str, Any]:
        return {"name": model.name, "title": model.title, "parameters": [asdict(one) for one in model.parameters]}

    policies = [
        common(policy)
        | {
            "source": policy.source,
            "goal": f"{'maximize' if policy.maximize else 'minimize'} the {policy.value_name}",
            "objective": write_formula(policy.objective()) if policy.formula else None,
        }
        for policy in POLICIES.values()
    ]
    laws = [common(law) | {"given": law.given, "formula": write_formula(law.law().formula)} for law in LAWS.values()]
    quantities = [
        {"name": name, **kind._asdict()} for name, kind in QUANTITIES.items() if name in evaluating.QUANTITIES
    ]
    return {"policies": policies, "laws": laws, "quantities": quantities, "targets": list(TARGETS)}


def _overview(listing: dict[str, list[Any]]) -> list[tuple[list[str], list[list[str]]]]:
    def names(entry: dict[str, Any]) -> str:
        return " ".join(f"[{one['name']}]" if one["optional"] else one["name"] for one in entry["parameters"])

    policies = [
        row
        for one in listing["policies"]
        for row in ([one["name"], one["title"]], ["", f"{names(one)}; from {one['source']}"])
    ]
    return [
        (["Policies (or give a policy file). Brackets mark optional parameters."], policies),
        (
            ["Laws, for --law (or give a formula after --hazard, --cumulative-hazard, --survival, --cdf or --pdf)."],
            [[one["name"], names(one)] for one in listing["laws"]],
        ),
        (
            ["Quantities, for eval. `wearout eval --help` says which arguments are optional."],
            [[one["name"], " ".join(one["arguments"]), one["meaning"]] for one in listing["quantities"]],
        ),
        ([f"Targets, for emit: {', '.join(listing['targets'])}."], []),
        (["`wearout list NAME` gives the formula of a policy or law, and explains its parameters."], []),
    ]


def _explained(entry: dict[str, Any]) -> tuple[list[str], list[list[str]]]:
    if "source" in entry:
        objective = entry["objective"] or "of a process in W, given by --cost-rate or --total-cost"
        sentences = [f"{entry['name']}: {entry['title']}. From {entry['source']}.", f"{entry['goal']} {objective}"]
    else:
        sentences = [f"{entry['name']}: {entry['title']}.", f"{entry['given'].replace('_', ' ')} = {entry['formula']}"]
    rows = [
        [one["name"], one["domain"] + ", optional" * one["optional"], one["meaning"]] for one in entry["parameters"]
    ]
    return sentences, rows
