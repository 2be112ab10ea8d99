"""What the commands share: the words that name a model, and JSON output."""

import argparse
import math
from collections.abc import Mapping
from typing import Any

from wearout.derivations.errors import InputError
from wearout.derivations.spec import LAW_FORMULAS, PROCESS_FORMULAS

_FORMULA_HELP = {
    "hazard": "the failure rate, as a formula in t",
    "cumulative_hazard": "its integral from 0 to t",
    "survival": "the chance of lasting beyond t",
    "cdf": "the chance of failing by t",
    "pdf": "the density of the lifetime",
    "cost_rate": "cost-limit and economic-life: the repair cost rate, as a formula in W",
    "total_cost": "cost-limit and economic-life: the repair cost so far, as a formula in W",
}
_LAW_OPTIONS = ("law", *LAW_FORMULAS, *PROCESS_FORMULAS)


def add_model_arguments(
    parser: argparse.ArgumentParser,
    subject: str = "policy",
    subject_help: str = "a policy that `wearout list` shows, or a policy file",
) -> None:
    """Add the positional `subject`, the name=value words, the law's options and --assume."""
    parser.add_argument(subject, metavar=subject.upper(), help=subject_help)
    parser.add_argument(
        "parameters",
        nargs="*",
        default=[],
        action=_Parameters,
        const=subject,
        metavar="name=value",
        help="a parameter of the model or of the law",
    )
    law = parser.add_argument_group("the law (give one)")
    law.add_argument("--law", metavar="NAME", help="a law that `wearout list` shows")
    for kind in (*LAW_FORMULAS, *PROCESS_FORMULAS):
        law.add_argument(_option(kind), metavar="FORMULA", help=_FORMULA_HELP[kind])
    parser.add_argument(
        "--assume", action="append", default=[], metavar="RELATION", help='such as "b > 1"; may be repeated'
    )


def model_arguments(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of the Python call, with values as typed. Bare names, if any, are listed under "optional"."""
    keywords: dict[str, Any] = {kind: getattr(args, kind) for kind in _LAW_OPTIONS if getattr(args, kind) is not None}
    if len(keywords) > 1:
        raise InputError(f"{' and '.join(map(_option, keywords))} each give the law. Keep one.")
    if args.assume:
        keywords["assume"] = tuple(args.assume)
    bare: list[str] = []
    for word in args.parameters:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not name.isidentifier():
            raise InputError(f"cannot read {word!r}: write name=value with no spaces, and put a formula in quotes.")
        if name in vars(args) or name == "optional":
            raise InputError(f"{name!r} cannot name a parameter. If you mean the option, write {_option(name)}.")
        if name in keywords or name in bare:
            raise InputError(f"{name} is given twice. Keep one.")
        if not equals:
            bare.append(name)
        elif value:
            keywords[name] = value
        else:
            raise InputError(f"{name} has no value: write {name}=VALUE with no spaces.")
    if bare:
        keywords["optional"] = tuple(bare)
    return keywords


def json_text(result: Mapping[str, Any]) -> str:
    """Strict JSON in ASCII, which every console can carry, with null for infinity and NaN."""
    import json

    return json.dumps(_plain(result), indent=2, allow_nan=False)


def print_json(result: Mapping[str, Any]) -> None:
    """Print a command's one object. Call it last, since an error after it would print a second."""
    print(json_text(result))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _option(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


class _Parameters(argparse.Action):
    """Stores the words, and finds the subject among them where a name=value came first."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: Any, option: str | None = None
    ) -> None:
        words = [getattr(namespace, self.const), *values]
        subject = next((word for word in words if "=" not in word or word.endswith(".toml")), None)
        if subject is None:
            parser.error(f"{self.const.upper()} is missing")
        words.remove(subject)
        setattr(namespace, self.const, subject)
        setattr(namespace, self.dest, words)
