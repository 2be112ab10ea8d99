"""Which column holds which parameter."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from wearout.derivations.errors import InputError
from wearout.derivations.greek import spelled_out
from wearout.derivations.spelling import unknown

_ALIASES = {
    "cp": "preventive cost, planned cost, pm cost, cost pm, preventive replacement cost, planned replacement cost",
    "cf": "failure cost, corrective cost, unplanned cost, cm cost, cost cm, failure replacement cost",
    "cm": "minimal repair cost, repair cost",
    "discount": "discount rate",
    "repair_time": "mttr",
    "uptime": "mttf",
}
_LAW_ALIASES = {
    "weibull": {
        "shape": "beta, weibull beta, weibull shape, weibull slope, shape parameter",
        "scale": "eta, weibull eta, weibull scale, characteristic life, scale parameter",
        "location": "gamma, weibull gamma, location parameter",
    },
    "exponential": {"rate": "lambda, failure rate"},
    "gamma": {"shape": "k", "scale": "theta"},
    "lognormal": {"mu": "meanlog, log mean", "sigma": "sdlog, log sd"},
    "normal": {"mean": "mu", "sd": "sigma, std, stdev, standard deviation"},
}
_SAME_UNIT = (
    ("cp", "cf", "cm"),
    ("scale", "location", "mean", "sd", "low", "high", "tp", "tf", "theta", "tau", "uptime", "repair_time", "pm_time"),
)
_UNIT = re.compile(r"\s*(?:[(\[]([^()\[\]]*)[)\]]|([%$€£]))\s*$")


@dataclass(frozen=True)
class Wanted:
    """The parameters that a table may supply, and the columns that the user chose for them ("" for none)."""

    names: tuple[str, ...]
    law: str
    chosen: Mapping[str, str]

    def candidates(self, name: str, header: Sequence[str]) -> list[int]:
        """The columns that fit a parameter best: by its exact name, else loosely, else by an alias."""
        label = self.chosen.get(name, name)
        if not label:
            return []
        others = {*self.names, *self.chosen.values()} - {name, label}
        places = [index for index, title in enumerate(header) if title.strip() not in others]
        aliases = "" if name in self.chosen else _LAW_ALIASES.get(self.law, {}).get(name) or _ALIASES.get(name, "")
        taken = {_folded(other) for other in others}
        alias_keys = {_folded(alias) for alias in aliases.split(",")} - taken - {""}
        return (
            [index for index in places if header[index].strip() == label]
            or [index for index in places if _folded(header[index]) == _folded(label) != ""]
            or [index for index in places if _folded(_UNIT.sub("", header[index])) == _folded(label) != ""]
            or [index for index in places if _folded(_UNIT.sub("", header[index])) in alias_keys]
        )

    def score(self, header: Sequence[str]) -> int:
        return sum(bool(self.candidates(name, header)) for name in self.names)

    def match(self, header: Sequence[str]) -> dict[str, int]:
        found: dict[str, int] = {}
        for name in self.names:
            places = self.candidates(name, header)
            if len(places) > 1:
                titles = " and ".join(repr(header[index]) for index in places)
                raise InputError(
                    f"the columns {titles} could each be {name}. Rename one, or give --column {name}=TITLE."
                )
            if places:
                found[name] = places[0]
            elif self.chosen.get(name):
                raise InputError(unknown("column", self.chosen[name], filter(None, header)))
        for name, place in found.items():
            if rivals := [
                other
                for other in found
                if found[other] == place and not {name, other} <= {*self.chosen} and other != name
            ]:
                raise InputError(
                    f"the column {header[place]!r} could be {name} or {rivals[0]}. Say which with --column."
                )
        self._check_alpha(found, header)
        return found

    def _check_alpha(self, found: Mapping[str, int], header: Sequence[str]) -> None:
        if self.law == "weibull" and "scale" not in found and not self.chosen and "alpha" in map(_folded, header):
            raise InputError(
                "alpha is the Weibull scale in some tools and the shape in others. "
                "Give --column scale=alpha, or --column shape=alpha --column scale=beta."
            )


def unit_of(title: str) -> str:
    """The unit in a title such as "scale (h)"."""
    match = _UNIT.search(title)
    return (match[1] or match[2] or "").strip() if match else ""


def warn_of_mixed_units(units: Mapping[str, str]) -> None:
    for group in _SAME_UNIT:
        stated = {name: units[name] for name in group if units.get(name, "").strip("-")}
        if len({unit.casefold() for unit in stated.values()}) > 1:
            listed = ", ".join(f"{name} in {unit}" for name, unit in stated.items())
            warnings.warn(f"units are not converted, and the table has {listed}.", stacklevel=2)


@lru_cache(maxsize=4096)
def _folded(title: str) -> str:
    return "".join(filter(str.isalnum, spelled_out(title).casefold()))
