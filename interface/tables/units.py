"""The units that a table's titles state. They are never converted, only compared."""

import re
import warnings
from collections.abc import Mapping

from wearout.derivations.errors import InputError

AT = "the time to compare"
"""Stands among the parameters for a column of such times. No parameter can have this name."""

_COSTS = ("cp", "cf", "cm")
_OF_LAWS = ("scale", "location", "mean", "sd", "low", "high")
_TIMES = (*_OF_LAWS, "tp", "tf", "theta", "tau", "uptime", "repair_time", "pm_time", AT)

_SPELLINGS = {
    _COSTS: "$ usd dollars, € eur euro euros, £ gbp, ¥ jpy, chf, sek, nok, dkk, pln, inr, brl, k$ $k kusd, k€ €k keur",
    _TIMES: "s sec seconds, minutes mins, h hr hrs hour hours, d day days, wk week weeks, month months, "
    "y yr yrs year years, km, mi miles, cycles",
}
_KNOWN = {
    group: {word: unit for unit in units.split(",") for word in unit.split()} for group, units in _SPELLINGS.items()
}
_IN_BRACKETS = re.compile(r"\s*(?:[(\[]([^()\[\]]*)[)\]]|(%|\bk?[$€£]|[$€£]))\s*$")
_LAST_WORD = re.compile(r"(?:[ _]in)?[\s_,/-]+([^\W\d_]+)\s*$")


def split_unit(title: str, name: str) -> tuple[str, str]:
    """A title without its unit, and the unit: "scale (h)", or "scale_hours" if that unit suits the parameter."""
    if match := _IN_BRACKETS.search(title):
        return title[: match.start()], (match[1] or match[2] or "").strip()
    match = _LAST_WORD.search(title)
    if match and any(name in group and match[1].casefold() in known for group, known in _KNOWN.items()):
        return title[: match.start()], match[1]
    return title, ""


def check_units(units: Mapping[str, str]) -> None:
    """Refuse costs or times whose units are known to differ, and warn where they may."""
    for group, known in _KNOWN.items():
        stated = {name: units[name] for name in group if units.get(name, "").strip("-")}
        meanings = {known.get(unit.casefold(), unit.casefold()) for unit in stated.values()}
        listed = ", ".join(f"{name} in {unit}" for name, unit in stated.items())
        if len(meanings & {*known.values()}) > 1:
            raise InputError(f"units are not converted, and the table has {listed}. Give those columns one unit.")
        if len(meanings) > 1:
            warnings.warn(f"units are not converted, and the table has {listed}.", stacklevel=2)
