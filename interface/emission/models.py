"""The program that `emit` prints, for a policy or a quantity with some of its parameters fixed."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from wearout.codegen.lowering import program_for
from wearout.codegen.program import Program
from wearout.codegen.quantities import argument_names
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import read_formula
from wearout.derivations.parameters import Parameter
from wearout.derivations.problem import Problem, build_problem
from wearout.derivations.spec import OPTIONAL_PARAMETERS, Spec
from wearout.request import as_floats

_QUANTITIES = ("mean-life", "renewal", "renewal-density", "breakdowns", "mean-downtime")


@dataclass(frozen=True, eq=False)
class Emittable:
    task: str
    problem: Problem
    program: Program
    roles: Mapping[str, str]
    """For a quantity, the name of each of its own arguments: t, k and tau."""
    fixed: Mapping[str, float]
    """Those of them that are fixed."""


@lru_cache(maxsize=16)
def emittable(spec: Spec) -> Emittable:
    if spec.policy not in _QUANTITIES or spec.policy_text:
        return Emittable("solve", build_problem(spec), program_for(spec, "solve"), {}, {})
    task, optional = spec.policy, tuple(name for name in spec.optional if name in OPTIONAL_PARAMETERS)
    of_law = build_problem(replace(spec, policy="", fixed=(), optional=optional)).parameters
    roles = argument_names(task, [one.name for one in of_law])
    texts = {name: text for name, text in spec.fixed if name in roles.values()}
    if task == "breakdowns" and roles["tau"] not in spec.optional:
        texts.setdefault(roles["tau"], "0")
    spec = replace(
        spec,
        policy="",
        fixed=tuple(pair for pair in spec.fixed if pair[0] not in texts),
        optional=tuple(name for name in spec.optional if name not in roles.values()),
    )
    program = program_for(spec, task)
    fixed = {name: as_floats(name, text) for name, text in texts.items()}
    for one in program.arguments:
        if one.name in texts and not Parameter(one.name, one.meaning, one.domain).admits(read_formula(texts[one.name])):
            raise InputError(f"{one.name} must be {one.domain}, not {texts[one.name]}.")
    return Emittable(task, build_problem(spec), _with_fixed(program, fixed) if fixed else program, roles, fixed)


def _with_fixed(program: Program, fixed: Mapping[str, float]) -> Program:
    """Puts a new entry point in front of the old one."""
    (entry,) = (node for node in ast.parse(program.source).body if getattr(node, "name", "") == "kernel")
    assert isinstance(entry, ast.FunctionDef)
    spelling = dict(zip((one.name for one in program.arguments), (one.arg for one in entry.args.args), strict=False))
    signature = ", ".join(f"{own}: float" for name, own in spelling.items() if name not in fixed)
    passed = [repr(fixed[name]) if name in fixed else own for name, own in spelling.items()]
    body = [f"return with_all_arguments({', '.join(passed)})"]
    if program.series:
        body = [
            "points_, values_ = zeros(1), zeros(1)",
            f"points_[0] = {passed[-1]}",
            f"status_ = with_all_arguments({', '.join([*passed[:-1], 'points_, values_, 1'])})",
            "return Quantity(values_[0], status_)",
        ]
    source = [
        "from wearout.codegen.language import zeros",
        "from wearout.codegen.routines.status import Quantity",
        program.source.replace("def kernel(", "def with_all_arguments("),
        f"def kernel({signature}) -> Quantity:",
        *(f"    {line}" for line in body),
    ]
    shown = ", ".join(f"{name} = {value:.17g}" for name, value in fixed.items())
    arguments = tuple(one for one in program.arguments if one.name not in fixed)
    return Program("\n".join(source), arguments, program.constraints, (*program.header, f"Fixed: {shown}"))
