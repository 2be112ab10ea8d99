"""One request for a quantity: its values, sorted into the law's and the quantity's own, and the kernels to run."""

from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any

import numpy as np

from wearout.codegen.quantities import QUANTITIES, argument_names
from wearout.derivations.errors import InputError, UndeterminedError
from wearout.derivations.spec import Spec
from wearout.kernels import load_kernel, run
from wearout.request import DISTRIBUTION, as_floats


class Counts:
    def __init__(self, spec: Spec, values: Mapping[str, Any], quantity: str, backend: str, threads: int | None) -> None:
        self.spec, self.quantity, self.backend, self.threads = spec, quantity, backend, threads
        self.law_names = self._law_names()
        self.law = {name: value for name, value in values.items() if name in self.law_names}
        self.own = {name: value for name, value in values.items() if name not in self.law_names}
        self.names = argument_names("breakdowns", self.law_names)
        """What t, k and tau are called."""
        self.step = self.own.pop("step", None) if quantity == "renewal" else None
        if quantity == "breakdowns":
            self.own.setdefault(self.names["tau"], 0.0)
        self.task = "downtime-given" if quantity == "mean-downtime" and self.names["k"] in self.own else quantity

    def _law_names(self) -> list[str]:
        if self.spec.kind == "numeric":
            return [DISTRIBUTION]
        task = self.quantity if self.quantity in QUANTITIES else "mean-downtime"
        names = [argument.name for argument in load_kernel(self.spec, task, self.backend).facts.arguments]
        return names[: len(names) - len(QUANTITIES[task].arguments)]

    def exact(self) -> Any:
        """The quantity that was asked for. This also checks every name and value."""
        self._check_times()
        try:
            return run(self.spec, self.task, self.law | self.own, self.backend, self.threads)["value"]
        except UndeterminedError:
            if self.task != "downtime-given":
                raise
            chance = self.other("breakdowns", t=self["t"], k=self["k"], tau=self["tau"])
            if np.all(chance > 1e-290):
                raise
        raise InputError("that many breakdowns by t are impossible, or all but. They need t > (k - 1)*tau at least.")

    def _check_times(self) -> None:
        """One solution of the renewal equation serves all times, and its one status cannot point to a bad one."""
        if self.task.startswith("renewal") and self.names["t"] in self.own:
            times = np.asarray(self["t"])
            for index in np.argwhere(~((times >= 0) & (times < np.inf)))[:1] if times.ndim else ():
                raise InputError(f"t{index.tolist()} must be a finite time from 0 on, not {times[tuple(index)]:g}.")

    def other(self, task: str, **arguments: Any) -> Any:
        """Another quantity of the same law. Its arguments are given as t, k and tau."""
        values = self.law | {self.names[role]: value for role, value in arguments.items()}
        return run(self.spec, task, values, self.backend, self.threads)["value"]

    def __getitem__(self, role: str) -> Any:
        name = self.names.get(role, role)
        return as_floats(name, (self.law | self.own)[name])

    def assets(self, *roles: str) -> Iterator[tuple[Any, "Counts"]]:
        """Each distinct set of values of the law and of `roles`, with a mask of where it is in the broadcast shape."""
        numbers = {name: as_floats(name, one) for name, one in (self.law | self.own).items() if name != DISTRIBUTION}
        columns = dict(zip(numbers, np.broadcast_arrays(*numbers.values()), strict=True))
        keys = [name for name in columns if name in self.law or name in {self.names.get(one, one) for one in roles}]
        shape = np.shape(next(iter(columns.values())))
        rows = np.stack([np.zeros(shape), *(columns[name] for name in keys)], axis=-1).reshape(-1, len(keys) + 1)
        distinct, groups = np.unique(rows, axis=0, return_inverse=True)
        for group, row in enumerate(distinct):
            mask, asset = groups.reshape(shape) == group, copy(self)
            values = {name: column[mask] for name, column in columns.items()} | dict(zip(keys, row[1:], strict=True))
            asset.law = {name: values.get(name, given) for name, given in self.law.items()}
            asset.own = {name: values[name] for name in self.own}
            yield mask, asset
