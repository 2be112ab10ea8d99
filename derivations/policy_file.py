"""A user's own policy, from a TOML file that holds its objective."""

import unicodedata
from collections.abc import Callable
from typing import Any

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.abstract import t, u
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import read_formula
from wearout.derivations.parameters import DOMAINS, Parameter
from wearout.derivations.policies import Policy
from wearout.derivations.spelling import unknown
from wearout.derivations.textfiles import keyword, read_toml

_KEYS = ("minimize", "maximize", "symbols", "title")
_FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {name: getattr(abstract, name) for name in "RFfrHIMm"}


def read_policy(name: str, text: str) -> Policy:
    content: dict[str, Any] = {}
    for typed, value in read_toml(text, name).items():
        key = _key(typed)
        if key not in _KEYS:
            advice = " Symbols go below a line [symbols]." if _domain(value) in DOMAINS else ""
            raise InputError(f"{name}: {unknown('key', typed, _KEYS)}{advice}")
        if key in content:
            raise InputError(f"{name}: {key} is given twice. Keep one.")
        content[key] = value
    senses = [key for key in ("minimize", "maximize") if key in content]
    if len(senses) != 1 or not isinstance(content[senses[0]], str):
        raise InputError(f'{name}: give one objective, as minimize = "..." or maximize = "...", above [symbols].')
    parameters = _parameters(name, content.get("symbols", {}))
    symbols = {one.name: one.symbol for one in parameters} | {"t": t}
    try:
        objective = read_formula(content[senses[0]], symbols, _FUNCTIONS)
    except InputError as error:
        raise InputError(f"{name}, {senses[0]}: {error}") from None
    if not isinstance(objective, sp.Expr) or t not in objective.free_symbols:
        raise InputError(f"{name}: the objective must be a formula in t, the time to be chosen.")
    objective = canonical(objective)
    return Policy(
        name,
        str(content.get("title", "Choose t")),
        f"the policy file {name}",
        senses[0] == "maximize",
        parameters,
        lambda **_: objective,
    )


def _key(typed: str) -> str:
    return keyword(typed).replace("imise", "imize")


def _domain(typed: Any) -> str:
    return keyword(str(typed)).replace("non-", "non").replace("non ", "non")


def _parameters(name: str, table: Any) -> tuple[Parameter, ...]:
    if not isinstance(table, dict):
        raise InputError(f'{name}: [symbols] must be a table with lines such as cp = "positive".')
    parameters: list[Parameter] = []
    for symbol, domain in table.items():
        symbol, domain = unicodedata.normalize("NFKC", symbol).strip(), _domain(domain)
        if _key(symbol) in _KEYS[:2]:
            raise InputError(f"{name}: move {symbol} above the line [symbols].")
        if domain not in DOMAINS:
            raise InputError(f"{name}, symbol {symbol}: {unknown('range', domain, DOMAINS)}")
        if not symbol.isidentifier() or any(symbol == one.name for one in parameters):
            raise InputError(f"{name}: {symbol!r} cannot name a symbol. Use letters, digits and _, and each name once.")
        if symbol != "t":
            parameters.append(Parameter(symbol, "a parameter of the policy", domain))
    return tuple(parameters)


def canonical(formula: sp.Expr) -> sp.Expr:
    """Carry out derivatives and short sums, and write each integral from 0 to t over u, as the engine expects."""

    def integral(function: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
        if len(limits) == 1 and limits[0][1:] == (0, t) and not function.has(u):
            function = function.xreplace({limits[0][0]: u})
            failed, surviving = abstract.F(u), abstract.R(u)
            # The terms of 1 - F^3 would each grow for ever, and their sum does not.
            is_polynomial = function.is_Add and function.is_polynomial(failed, surviving)
            if is_polynomial and function.xreplace({failed: 1, surviving: 0}) == 0:
                plain = sp.expand(function.xreplace({failed: 1 - surviving}))
                if sp.degree(plain, surviving) > 1:
                    return sp.Integral(function, (u, 0, t))
                function = plain
            return sp.Add(*(_running(term) for term in sp.Add.make_args(sp.expand_mul(function, deep=False))))
        return sp.Integral(function, *limits)

    def short_sum(term: sp.Expr, *limits: sp.Tuple) -> sp.Expr:
        index, first, last = limits[0]
        if len(limits) > 1 or not (last - first).is_Integer or not 0 <= last - first <= 50:
            return sp.Sum(term, *limits)
        return sp.Add(*(term.subs(index, first + step) for step in range(last - first + 1)))

    formula = formula.replace(sp.Sum, short_sum).replace(sp.Integral, integral)
    formula = formula.replace(sp.Derivative, lambda inner, *orders: inner.diff(*orders))
    return formula.replace(lambda node: isinstance(node, sp.Subs), lambda node: node.doit(deep=False))


def _running(term: sp.Expr) -> sp.Expr:
    constant, varying = term.as_independent(u, as_Add=False)
    known = {abstract.R(u): abstract.I(t), abstract.f(u): abstract.F(t), abstract.r(u): abstract.H(t), sp.S.One: t}
    weight = varying / abstract.F(u)
    if varying not in known and weight.is_polynomial(u):
        # By parts: this integral grows without bound and would cancel in the condition, and the density's does not.
        total = sp.Poly(weight, u).integrate().as_expr()
        return constant * (total.subs(u, t) * abstract.F(t) - sp.Integral(total * abstract.f(u), (u, 0, t)))
    return constant * known.get(varying, sp.Integral(varying, (u, 0, t)))
