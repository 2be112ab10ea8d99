"""Which column holds which parameter."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from wearout.derivations.errors import InputError
from wearout.derivations.greek import spelled_out
from wearout.derivations.spelling import unknown
from wearout.tables.units import split_unit

_ALIASES = {
    "cp": "preventive cost, preventative cost, planned cost, scheduled cost, pm cost, preventive replacement cost, "
    "planned replacement cost, preventive maintenance cost, planned maintenance cost",
    "cf": "failure cost, corrective cost, unplanned cost, unscheduled cost, breakdown cost, cm cost, "
    "failure replacement cost, corrective replacement cost, unplanned replacement cost, corrective maintenance cost",
    "cm": "minimal repair cost, repair cost",
    "discount": "discount rate",
    "repair_time": "mttr",
    "uptime": "mttf",
}
_LAW_ALIASES = {
    "weibull": {
        "shape": "beta, weibull slope",
        "scale": "eta, characteristic life, characteristic life eta",
        "location": "gamma",
    },
    "exponential": {"rate": "lambda, failure rate"},
    "gamma": {"shape": "k", "scale": "theta"},
    "lognormal": {"mu": "meanlog, log mean", "sigma": "sdlog, log sd"},
    "normal": {"mean": "mu", "sd": "sigma, std, stdev, standard deviation"},
}
_LETTER = re.compile(r"[^\W\d]")
_FILLERS = frozenset({"of", "per", "the", "parameter", "param"})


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
        bare = {index: split_unit(header[index], name)[0] for index in places}
        taken = set(map(_folded, others))
        return (
            [index for index in places if header[index].strip() == label]
            or [index for index in places if _folded(header[index]) == _folded(label) != ""]
            or [index for index in places if _folded(bare[index]) == _folded(label) != ""]
            or [
                index
                for index in places
                if name not in self.chosen
                and (_is_alias(bare[index], name, self.law) or _is_alias(header[index], name, self.law))
                and _folded(bare[index]) not in taken
            ]
        )

    def unit(self, name: str, title: str) -> str:
        """The unit that a title states. The brackets of "Cost (failure)" hold none."""
        return "" if _is_alias(title, name, self.law) else split_unit(title, name)[1]

    def score(self, header: Sequence[str]) -> int:
        # Most rows that are tried are assets, and a number is no title unless the user chose it.
        titles = [cell for cell in header if _LETTER.search(cell) or cell.strip() in self.chosen.values()]
        return sum(bool(self.candidates(name, titles)) for name in self.names)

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


def _is_alias(title: str, name: str, law: str) -> bool:
    """Whether the title has the words of an alias in any order, perhaps beside the name: "Weibull shape β"."""
    joined, meanings = _aliases(name, law)
    return _folded(title) in joined or _words(title) - _FILLERS - {law} in meanings


@cache
def _aliases(name: str, law: str) -> tuple[set[str], set[frozenset[str]]]:
    listed = _LAW_ALIASES.get(law, {}).get(name) or _ALIASES.get(name)
    aliases = [*listed.split(","), name] if listed else []
    meanings = {_words(f"{alias} {extra}") - {law} for alias in aliases for extra in ("", name)}
    return set(map(_folded, aliases)), meanings - {frozenset()}


@lru_cache(maxsize=4096)
def _words(title: str) -> frozenset[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", spelled_out(title))
    return frozenset(re.findall(r"[^\W_]+", spaced.casefold()))


@lru_cache(maxsize=4096)
def _folded(title: str) -> str:
    return "".join(filter(str.isalnum, spelled_out(title).casefold()))
