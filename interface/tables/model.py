"""The model behind a table: which parameters it takes, and its answers for many rows, some of them bad."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearout.codegen.routines.status import UNDETERMINED
from wearout.derivations.errors import InputError, UndeterminedError, WearoutError
from wearout.derivations.spec import OPTIONAL_PARAMETERS, PROCESS_FORMULAS, Spec
from wearout.derivations.spelling import unknown
from wearout.faults import failure
from wearout.kernels import Loaded, kernel_for, load_kernel, run_loaded
from wearout.request import DISTRIBUTION, PolicyName, as_floats, make_spec
from wearout.solution import REGIMES, Solution
from wearout.tables.results import Results, result_names
from wearout.tables.units import AT

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]


@dataclass
class _Answers:
    numbers: dict[str, Floats]
    status: NDArray[np.int8]
    errors: dict[int, str]


class Model:
    def __init__(
        self,
        policy: PolicyName,
        arguments: Mapping[str, Any],
        at: float | str | None,
        backend: str,
        threads: int | None,
    ) -> None:
        self._backend, self._threads = backend, threads
        self._spec, values = make_spec(policy, arguments)
        self.law = self._spec.text if self._spec.kind == "law" else ""
        self.given = {name: value if name == DISTRIBUTION else _single(name, value) for name, value in values.items()}
        own = self._own_parameters()
        for name in self.given.keys() - {*own, DISTRIBUTION}:
            raise InputError(unknown("parameter", name, own))
        self.optional = tuple(sorted(OPTIONAL_PARAMETERS - {*own}))
        """Parameters that some models take. Ask `takes` about this one."""
        self.parameters = (*own, *self.optional)
        self.has_at = at is not None
        self._at, self.at_column = _time_or_title(at)

    def _own_parameters(self) -> list[str]:
        """From the kernel where it can be had, which spares importing SymPy."""
        if self._spec.kind not in ("numeric", *PROCESS_FORMULAS):
            facts = load_kernel(self._spec, "solve", self._backend).facts
            given = replace(facts, arguments=tuple(one for one in facts.arguments if one.name in self.given))
            if isinstance(error := failure(self._spec, given, self.given, UNDETERMINED, math.nan), InputError):
                raise error
            return [argument.name for argument in facts.arguments]
        from wearout.derivations.problem import build_problem

        return [parameter.name for parameter in build_problem(self._spec).parameters]

    def takes(self, optional: str) -> bool:
        from wearout.derivations.problem import build_problem

        try:
            build_problem(replace(self._spec, optional=(optional,)))
        except InputError:
            return False
        return True

    def solve(self, columns: Mapping[str, Floats], errors: Mapping[int, str]) -> Results:
        """`errors` has the rows to leave out. NaN in an optional column leaves that parameter out for its row."""
        count = len(next(iter(columns.values())))
        names = result_names(self.has_at)
        numbers = {name: np.full(count, np.nan) for name in names if name not in ("regime", "error")}
        answers = _Answers(numbers, np.zeros(count, np.int8), dict(errors))
        times = columns.get(AT, np.full(count, self._at))
        for row in np.flatnonzero(times <= 0).tolist():
            answers.errors.setdefault(row, f"{AT} must be positive, not {times[row]:g}")
        parameters = {name: column for name, column in columns.items() if name != AT}
        for spec, rows in self._groups(parameters, np.delete(np.arange(count), list(answers.errors))):
            values = {name: column[rows] for name, column in parameters.items() if not np.isnan(column[rows[0]])}
            self._solve_group(spec, values, times[rows], rows, answers)
        failed, reasons = list(answers.errors), [""] * count
        for row, reason in answers.errors.items():
            reasons[row] = reason.rstrip(".")
        for column in numbers.values():
            column[failed] = np.nan
        answers.status[failed] = len(REGIMES)
        texts = {"regime": np.array([*REGIMES, ""], object)[answers.status].tolist(), "error": reasons}
        return {name: numbers[name] if name in numbers else texts[name] for name in names}

    def _groups(self, columns: Mapping[str, Floats], rows: Rows) -> Iterator[tuple[Spec, Rows]]:
        """Rows that share a kernel. One row's blank or negative value must not change the kernel of the others."""
        groups = [(self._spec, rows)]
        for name, column in columns.items():
            if name in self.optional:
                field, apart = "optional", ~np.isnan(column)
            elif not self.law and name in self._spec.text:
                field, apart = "signed", column <= 0
            else:
                continue
            others = [(_with_name(spec, field, name), own[apart[own]]) for spec, own in groups]
            groups = [
                group for group in (*((spec, own[~apart[own]]) for spec, own in groups), *others) if group[1].size
            ]
        return (group for group in groups if group[1].size)

    def _solve_group(self, spec: Spec, values: Mapping[str, Any], times: Floats, rows: Rows, answers: _Answers) -> None:
        try:
            loaded, floats = kernel_for(spec, "solve", {**self.given, **values}, self._backend)
        except WearoutError as error:
            is_process = spec.kind in PROCESS_FORMULAS
            if is_process and isinstance(error, UndeterminedError) and any(map(np.ndim, values.values())):
                # The shape of a cost such as a0*W^n may show only once n is a single number.
                for index in range(rows.size):
                    one = slice(index, index + 1)
                    self._solve_group(spec, {n: v[index] for n, v in values.items()}, times[one], rows[one], answers)
            elif spec == self._spec and not is_process:
                raise
            else:
                answers.errors |= dict.fromkeys(rows.tolist(), str(error))
            return
        fields = self._run(spec, loaded, floats, rows, answers)
        solution = partial(Solution, spec=spec, parameters=floats, description=loaded.facts.description)
        best = solution(**fields)
        answers.status[rows] = fields["status"]
        for name in ("optimum", "value", "baseline", "saving"):
            answers.numbers[name][rows] = getattr(best, name)
        wanted = ~np.isnan(times)
        if wanted.any():
            values = {name: value[wanted] if np.ndim(value) else value for name, value in values.items()}
            point = kernel_for(spec, "point", {**self.given, **values, "at": times[wanted]}, self._backend)
            answers.numbers["at_value"][rows[wanted]] = self._run(spec, *point, rows[wanted], answers)["value"]
            fields["baseline"] = answers.numbers["at_value"][rows]
            answers.numbers["at_saving"][rows] = solution(**fields).saving

    def _run(
        self, spec: Spec, loaded: Loaded, floats: Mapping[str, Any], rows: Rows, answers: _Answers
    ) -> dict[str, Any]:
        floats = {name: np.broadcast_to(value, rows.shape) for name, value in floats.items()}
        fields = run_loaded(spec, loaded, floats, self._threads, strict=False)
        for index in np.flatnonzero(fields["status"] < 0).tolist():
            row = {name: value[index] for name, value in floats.items()}
            time = fields["optimum"][index] if "optimum" in fields else math.nan
            reason = str(failure(spec, loaded.facts, row, int(fields["status"][index]), time))
            answers.errors.setdefault(int(rows[index]), reason)
        return fields


def _with_name(spec: Spec, field: str, name: str) -> Spec:
    changes: dict[str, Any] = {field: tuple(sorted((*getattr(spec, field), name)))}
    return replace(spec, **changes)


def _single(name: str, value: Any) -> float:
    number = as_floats(name, value)
    if np.ndim(number):
        raise InputError(f"{name} must be a single number beside a table. Make it a column.")
    return float(number)


def _time_or_title(at: float | str | None) -> tuple[float, str]:
    if at is None:
        return math.nan, ""
    if isinstance(at, str) and any(map(str.isalpha, at.lower().replace("e", "", 1))):
        return math.nan, at
    time = _single("at", at)
    if not 0 < time < math.inf:
        raise InputError(f"at must be a positive time or a column's title, not {at}.")
    return time, ""
