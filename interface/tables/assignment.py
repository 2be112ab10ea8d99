"""From a table's columns to a model's parameters, and on to the results."""

import itertools
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wearout.derivations.errors import InputError
from wearout.derivations.spec import OPTIONAL_PARAMETERS
from wearout.derivations.spelling import unknown
from wearout.tables.columns import Wanted
from wearout.tables.model import Model
from wearout.tables.numbers import Numbers, is_number
from wearout.tables.results import Results
from wearout.tables.units import AT, check_units


def wanted_by(model: Model, chosen: Mapping[str, str]) -> Wanted:
    for name in chosen:
        if name not in model.parameters or (chosen[name] and name in model.optional and not model.takes(name)):
            raise InputError(
                unknown("parameter", name, [other for other in model.parameters if other not in model.optional])
            )
    at = {AT: model.at_column} if model.at_column else {}
    return Wanted((*model.parameters, *at), model.law, {**chosen, **at})


@dataclass
class Assignment:
    """Which column each parameter comes from, and its unit there."""

    model: Model
    places: dict[str, int]
    units: dict[str, str]

    @classmethod
    def of(
        cls, model: Model, wanted: Wanted, header: Sequence[str], sample: Callable[[int], Sequence[str]]
    ) -> "Assignment":
        places = wanted.match(header)
        for name in sorted(OPTIONAL_PARAMETERS & places.keys() - wanted.chosen.keys()):
            cells = [cell for cell in sample(places[name]) if cell.strip()]
            # A column "location" more often holds towns than Weibull's third parameter.
            holds_places = name == "location" and 2 * sum(map(is_number, cells)) <= len(cells) and bool(cells)
            if holds_places or (name in model.optional and not model.takes(name)):
                del places[name]
            elif name == "location" and cells and header[places[name]].strip().casefold() == name:
                advice = "If it names places, set it aside with --column location="
                warnings.warn(
                    f"the column location is taken as the age before which nothing fails. {advice}", stacklevel=2
                )
        for name in places.keys() & model.given.keys():
            raise InputError(
                f"{name} is both given and in the column {header[places[name]]!r}. "
                f"Drop {name}=VALUE, or set the column aside with --column {name}="
            )
        missing = [name for name in model.parameters if name not in (*places, *model.given, *model.optional)]
        if missing or not places.keys() - {AT}:
            titles = ", ".join(repr(title[:30]) for title in header[:12]) + (", ..." if len(header) > 12 else "")
            first = (missing or model.parameters or ["NAME"])[0]
            raise InputError(
                f"the table has no column for {', '.join(missing) or 'any parameter'}. Its titles are {titles}. "
                f"Give --column {first}=TITLE, or {first}=VALUE for all rows."
            )
        return cls(model, places, {name: wanted.unit(name, header[place]) for name, place in places.items()})

    def add_units(self, row: Sequence[str] | None) -> None:
        """Take in the row of units below the header, if there is one."""
        if row:
            self.units = {name: unit or row[self.places[name]].strip(" ()[]") for name, unit in self.units.items()}
        check_units(self.units)

    def solve(self, columns: Mapping[str, Numbers], faults: Mapping[int, str]) -> Results:
        """The results for some rows. `faults` has the reasons of those that are known to be bad."""
        errors = dict(faults)
        for name, column in columns.items():
            for row, fault in column.faults.items():
                errors.setdefault(row, f"{name} {fault}")
            if name not in (*self.model.optional, AT):
                for row in np.flatnonzero(column.blank).tolist():
                    errors.setdefault(row, f"{name} is empty")
        priced = [(name, column.currencies) for name, column in columns.items() if column.currencies]
        for (one, these), (other, those) in itertools.combinations(priced, 2):
            for row, (this, that) in enumerate(zip(these, those, strict=True) if these != those else ()):
                if this and that and this != that:
                    errors.setdefault(row, f"{one} is in {this}, but {other} is in {that}")
        return self.model.solve({name: column.values for name, column in columns.items()}, errors)
