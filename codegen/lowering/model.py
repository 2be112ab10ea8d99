"""The generated module of one model: its parameters and constants, its own functions, and the entry point."""

import keyword
from collections.abc import Sequence

import sympy as sp

from wearout.codegen.lowering.block import Block
from wearout.codegen.lowering.law_forms import LawForms, law_forms
from wearout.codegen.lowering.naming import describe, identifier
from wearout.codegen.lowering.primitives import Call, call
from wearout.codegen.lowering.stable import stable
from wearout.codegen.program import Argument, Program
from wearout.codegen.routines import status
from wearout.derivations.abstract import t
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import write_formula
from wearout.derivations.parameters import Parameter
from wearout.derivations.pieces import kinks
from wearout.derivations.problem import Problem

_MATH = "exp expm1 log log1p sqrt pow sin cos tan atan sinh cosh tanh copysign isnan isfinite inf nan"
_HOMES = {
    "math": _MATH,
    "wearout.codegen.language": "floor",
    "wearout.codegen.routines.special_gamma": "gamma log_gamma lower_gamma upper_gamma incomplete_gamma",
    "wearout.codegen.routines.special_error": "erf erfc",
    "wearout.codegen.routines.special_lambert": "lambert_w lambert_w_lower",
    "wearout.codegen.routines.tails": "log_half_erfc erfc_decay log_one_minus_exp",
    "wearout.codegen.routines.quadrature": "integral",
    "wearout.codegen.routines.summation": "summation",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
_RESERVED = {*_HOME_OF, *keyword.kwlist, "abs", "min", "max", "float", "int", "sum", "range", "len", "p", "result"}
_RESERVED |= {"Model", "kernel", "prepare", *vars(status)}
# The entry point uses these beside the parameters.
_ENTRY_NAMES = {"count", "index", "points", "values", "found", "status", "failing", "surviving", "failures", "length"}
_VALID = {"positive": "{0} > 0.0", "nonnegative": "{0} >= 0.0", "negative": "{0} < 0.0", "real": ""}


class ModelSource:
    def __init__(self, problem: Problem, extra_parameters: Sequence[Parameter] = ()) -> None:
        self.problem = problem
        self.parameters = (*problem.parameters, *extra_parameters)
        self.law: LawForms = law_forms(problem)
        self.names: dict[sp.Symbol, str] = {}
        for parameter in self.parameters:
            self.names[parameter.symbol] = self.fresh(identifier(parameter.name), {*self.names.values(), *_ENTRY_NAMES})
        self._constants: dict[sp.Expr, str] = {}
        self._imports: dict[str, set[str]] = {"typing": {"NamedTuple"}}
        self._integrands: list[tuple[sp.Expr, dict[sp.Symbol, str]]] = []
        self._whole_integrals: dict[sp.Expr, tuple[str, list[sp.Expr]]] = {}
        self._definitions: dict[str, str] = {}
        self._preparing = False

    def uses(self, module: str, *names: str) -> None:
        """Import names from one of the routines' modules."""
        self._imports.setdefault(f"wearout.codegen.routines.{module}", set()).update(names)

    def define(self, name: str, text: str) -> None:
        """Add a function that is written out already."""
        self._definitions[name] = text

    def function(
        self,
        name: str,
        arguments: Sequence[sp.Symbol | str],
        results: sp.Basic | Sequence[sp.Basic],
        record: str = "",
        doc: str = "",
    ) -> None:
        """Add name(p, arguments...), which returns one result, a tuple of them, or the named record of them.

        An argument given as text, such as "totals: Totals", is read through symbols named like "totals.first".
        """
        values = [results] if isinstance(results, sp.Basic) else list(results)
        free = {symbol for value in values for symbol in value.free_symbols if symbol not in self.names}
        variables = {symbol: symbol.name for symbol in [*free, *arguments] if isinstance(symbol, sp.Symbol)}
        block = Block(self, variables, values)
        texts = ", ".join(block.text(value) for value in values)
        kinds = ["float" if isinstance(value, sp.Expr) else "bool" for value in values]
        returns = record or (kinds[0] if isinstance(results, sp.Basic) else f"tuple[{', '.join(kinds)}]")
        signature = ", ".join(
            ["p: Model", *(one if isinstance(one, str) else f"{one.name}: float" for one in arguments)]
        )
        body = [
            *([f'"""{doc}"""'] if doc else []),
            *block.lines,
            f"return {record}({texts})" if record else f"return {texts}",
        ]
        self.define(name, _function(f"{name}({signature}) -> {returns}", body))

    def law_hooks(self) -> None:
        """Define the functions of routines/law.py."""
        self.function("hazard", [t], self.law.hazard)
        self.function("cumulative_hazard", [t], self.law.wear)
        self.function("survival", [t], self.law.survival)
        self.function("cdf", [t], self.law.cdf)
        survival = call("survival", t)
        self.function("density", [t], sp.Piecewise((call("hazard", t) * survival, survival > 0), (0, True)))
        times = sorted({*self.law.kinks, *kinks(self.problem.objective)}, key=sp.default_sort_key)
        block = Block(self, {t: "t"}, [*times, *times])
        steps = [f"kink = {text} if {text} > t and {text} < kink else kink" for text in map(block.text, times)]
        body = [*block.lines, f"kink = {self.routine('inf')}", *steps, "return kink"]
        self.define("next_kink", _function("next_kink(p: Model, t: float) -> float", body))

    def final_hazard_hook(self) -> None:
        """Define the hazard's limit at infinity, which is NaN where it could not be derived."""
        limit = self.problem.law.final_hazard if self.problem.law else None
        self.function("final_hazard", [], sp.nan if limit is None else stable(limit))

    def validity(self) -> str:
        """Code that tells whether the entry point's arguments are allowed. Constraints need no lines of their own."""
        tests = []
        for parameter in self.parameters:
            name = self.names[parameter.symbol]
            sign, _, whole = parameter.domain.partition(" ")
            tests += [_VALID[sign].format(name), f"{self.routine('isfinite')}({name})"]
            tests += [f"{self.routine('floor')}({name}) == {name}"] if whole else []
        if self.problem.constraints:
            self.function("consistent", [], sp.And(*map(stable, self.problem.constraints)))
            tests.append("consistent(p)")
        return " and ".join(test for test in tests if test) or "True"

    def entry(self, record: str, body: Sequence[str]) -> None:
        """Define `kernel`. The body sets `result` from the model `p`, and runs where the arguments are valid."""
        blanks = {"Answer": "nan, nan, nan, {}, False", "Quantity": "nan, {}", "Point": "nan, nan, nan, nan, nan, {}"}
        self.uses("status", record, "BAD_PARAMETER")
        self.routine("nan")
        names = list(self.names.values())
        lines = [
            f"result = {record}({blanks[record].format('BAD_PARAMETER')})",
            f"p = prepare({', '.join(names)})",
            f"if {self.validity()}:",
            *(f"    {line}" for line in body),
            "return result",
        ]
        self.define("kernel", _function(f"kernel({', '.join(f'{name}: float' for name in names)}) -> {record}", lines))

    def program(self, header: Sequence[str], series: Parameter | None = None) -> Program:
        """Finish the module. `prepare` takes every parameter, and gives the model."""
        self._define_integrand()
        prepare = self._prepare()
        fields = [f"{name}: float" for name in (*self.names.values(), *self._constants.values())] or ["unused: float"]
        model = "class Model(NamedTuple):\n" + _indented(
            ['"""The parameters, and constants made from them."""', *fields]
        )
        imports = [f"from {home} import {', '.join(sorted(names))}" for home, names in sorted(self._imports.items())]
        parameters = (*self.parameters, *([series] if series else []))
        return Program(
            "\n\n\n".join(["\n".join(imports), model, prepare, *self._definitions.values()]) + "\n",
            tuple(Argument(one.name, one.meaning, one.domain) for one in parameters),
            tuple(map(write_formula, self.problem.constraints)),
            tuple(header),
            series.name if series else None,
        )

    def is_constant(self, value: sp.Basic) -> bool:
        whole = isinstance(value, sp.Integral) and not self._preparing
        return value.free_symbols <= self.names.keys() and (whole or not value.has(sp.Integral, sp.Sum, Call))

    def constant(self, value: sp.Expr) -> str | None:
        if self._preparing:
            return None
        if value not in self.names and value not in self._constants:
            name = describe(value, self.names, otherwise="coefficient")
            self._constants[value] = self.fresh(name, set(self._constants.values()))
            if isinstance(value, sp.Integral):
                self._whole_integrals[value] = self.quadrature(value)
        return f"p.{self.names.get(value) or self._constants[value]}"

    def routine(self, name: str) -> str:
        if name in _HOME_OF:
            self._imports.setdefault(_HOME_OF[name], set()).add(name)
        return name

    def quadrature(self, integral: sp.Integral | sp.Sum) -> tuple[str, list[sp.Expr]]:
        *inner, (variable, *ends) = integral.limits
        function = integral.func(integral.function, *inner) if inner else stable(integral.function)
        outer = function.free_symbols - self.names.keys() - {variable}
        if len(outer) > 1 or len(ends) != 2:
            raise InputError("kernels need integrals with both limits, which depend on one outer variable at most.")
        self._integrands.append((function, {variable: "x"} | dict.fromkeys(outer, "t")))
        routine = self.routine("integral" if isinstance(integral, sp.Integral) else "summation")
        return f"{routine}(p, {len(self._integrands) - 1}", [*(outer or [sp.S.Zero]), *map(stable, ends)]

    def fresh(self, name: str, taken: set[str]) -> str:
        hooks = {"hazard", "cumulative_hazard", "survival", "cdf", "density", "consistent", *self.names.values()}
        candidates = (name if number == 1 else f"{name}_{number}" for number in range(1, 10_000))
        return next(one for one in candidates if one not in taken and one not in _RESERVED and one not in hooks)

    def _define_integrand(self) -> None:
        lines = []
        # An integrand may hold further integrals, which lengthen the list.
        for which, (function, variables) in enumerate(self._integrands):
            block = Block(self, variables | {sp.Dummy(): name for name in ("t", "x", "which")}, [function])
            text = block.text(function)
            lines += [f"if which == {which}:", *(f"    {line}" for line in [*block.lines, f"result = {text}"])]
        if lines:
            body = [f"result = {self.routine('nan')}", *lines, "return result"]
            self.define("integrand", _function("integrand(p: Model, which: int, t: float, x: float) -> float", body))

    def _prepare(self) -> str:
        self._preparing = True
        plain = {value: name for value, name in self._constants.items() if value not in self._whole_integrals}
        block = Block(self, self.names, self._constants, plain)
        fields = {name: name for name in self.names.values()}
        for value, name in self._constants.items():
            fields[name] = self.routine("nan") if value in self._whole_integrals else block.text(value)

        def model() -> str:
            return f"Model({', '.join(fields.values()) or '0.0'})"

        # An integrand reads the model, so each integral takes one that holds those inside it and the law's own.
        for value in sorted(self._whole_integrals, key=lambda one: (one.has(Call), one.count(sp.Integral))):
            opening, ends = self._whole_integrals[value]
            text = f"{opening}, {', '.join(map(block.text, ends))})"
            block.lines.append(f"p = {model()}")
            fields[self._constants[value]], _ = block.assign("whole", text)
        signature = ", ".join(f"{name}: float" for name in self.names.values())
        return _function(f"prepare({signature}) -> Model", [*block.lines, f"return {model()}"])


def _indented(lines: Sequence[str]) -> str:
    return "\n".join(f"    {line}" for line in lines)


def _function(signature: str, body: Sequence[str]) -> str:
    return f"def {signature}:\n{_indented(body)}"
