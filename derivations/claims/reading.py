"""The claims format: from TOML to claims, with errors that name the claim, the key and the position."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import sympy as sp

from wearout.derivations import abstract
from wearout.derivations.claims.definitions import Definition, Names
from wearout.derivations.claims.engine import engine_objective
from wearout.derivations.claims.model import Claim, Kind, Ledger
from wearout.derivations.claims.outcomes import VERDICTS
from wearout.derivations.claims.specimens import TRENDS
from wearout.derivations.claims.statements import read_condition, read_statement, read_value
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import read_formula
from wearout.derivations.spelling import unknown
from wearout.derivations.textfiles import keyword, read_toml

_SIGNS = ("positive", "nonnegative", "negative", "nonpositive", "nonzero", "real")
_DOMAINS = (*_SIGNS, "integer", *(f"{sign} integer" for sign in _SIGNS[:-1]))
_LAW_FUNCTIONS: dict[str, Callable[[sp.Expr], sp.Expr]] = {
    "survival": abstract.R,
    "cdf": abstract.F,
    "density": abstract.f,
    "hazard": abstract.r,
    "cumulative_hazard": abstract.H,
    "renewal": abstract.M,
    "renewal_density": abstract.m,
}
_KINDS: tuple[Kind, ...] = ("statement", "stationary", "minimum", "maximum", "policy")
_COMMON_KEYS = ("id", "assume", "trend", "note", "expect", "correction")
_OWN_KEYS = {"statement": ("tolerance",), "policy": ("objective", "variable", "parameters")}
_ALL_KEYS = (*_KINDS, *_COMMON_KEYS, *_OWN_KEYS["statement"], *_OWN_KEYS["policy"])


def read_ledger(text: str, name: str) -> Ledger:
    """The claims in a file's text. `name` is what an error calls the file."""
    try:
        document = read_toml(text, name)
    except InputError as error:
        advice = "; put LaTeX in 'single quotes', where a backslash is itself" if "\\" in str(error) else ""
        raise InputError(f"{error}{advice}") from None
    with _place(name):
        _check_keys(document, ("title", "symbols", "law", "define", "claim"))
        tables = document.get("claim")
        if not tables or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            raise InputError("there are no claims: start each with a line [[claim]]")
        title = _text(document, "title", "") or name
    names = Names()
    with _place(f"{name}, [symbols]"):
        _declare_symbols(_table(document, "symbols"), names)
    with _place(f"{name}, [law]"):
        trend = _declare_law(_table(document, "law"), names)
    _define(document, names, name)
    ledger = Ledger(title, names)
    for number, table in enumerate(tables, 1):
        label = table.get("id", number)
        with _place(f"{name}, claim {label}"):
            if isinstance(label, bool) or not isinstance(label, str | int) or not str(label).strip():
                raise InputError('put the id in quotes, as in id = "13.2"')
            if any(claim.id == str(label) for claim in ledger.claims):
                raise InputError("another claim has this id")
            ledger.claims.append(_claim(str(label), table, names, trend))
    return ledger


@contextmanager
def _place(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _check_keys(table: dict[str, Any], known: tuple[str, ...]) -> None:
    for key in table:
        if key not in known:
            raise InputError(unknown("key", key, known))


def _table(table: dict[str, Any], key: str) -> dict[str, Any]:
    if not isinstance(inner := table.get(key, {}), dict):
        raise InputError(f'{key} must be a table of name = "..." lines')
    return inner


def _text(table: dict[str, Any], key: str, default: str | None = None) -> str:
    value = table.get(key, default)
    if value is None:
        raise InputError(f"the key {key} is missing")
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"{key} must be text in quotes")
    if key not in ("title", "note") and re.search(r"[\a\b\f\v]|\$.*[\t\r][a-z].*\$", str(value)):
        raise InputError(f"{key} holds a control character; put LaTeX in 'single quotes', where a backslash is itself")
    return str(value)


def _choice(table: dict[str, Any], key: str, choices: Iterable[str], default: str | None = None) -> str:
    value = keyword(_text(table, key, default)).replace("non-", "non")
    if value not in choices:
        raise InputError(f'{key} cannot be "{value}": use {", ".join(choices)}')
    return value


def _new_name(text: str, names: Names, *, is_function: bool) -> str:
    name = unicodedata.normalize("NFKC", text).strip()
    if not name.isidentifier():
        raise InputError(f'"{text}" is not a name: use letters, digits and _')
    # A symbol may share its name with a function, as the bracket tells them apart.
    taken = names.law if is_function else names.symbols
    if name in taken or name in names.arities:
        raise InputError(f"{name} is declared twice")
    return name


def _declare_symbols(table: dict[str, Any], names: Names) -> None:
    for key in table:
        name = _new_name(key, names, is_function=False)
        names.symbols[name] = sp.Symbol(name, **dict.fromkeys(("real", *_choice(table, key, _DOMAINS).split()), True))


def _declare_law(table: dict[str, Any], names: Names) -> str:
    _check_keys(table, (*_LAW_FUNCTIONS, "trend"))
    given = {}
    for key in table.keys() & _LAW_FUNCTIONS.keys():
        given[key] = _new_name(_text(table, key), names, is_function=True)
        names.law[given[key]] = _LAW_FUNCTIONS[key]
    if "cdf" in given:
        survival = given.get("survival", given["cdf"] + "bar")
        names.law[survival] = abstract.R
        names.complements = {given["cdf"]: survival, survival: given["cdf"]}
    return _choice(table, "trend", TRENDS, "any")


def _define(document: dict[str, Any], names: Names, file: str) -> None:
    heads = {}
    with _place(f"{file}, [define]"):
        table = _table(document, "define")
        for head in table:
            match = re.fullmatch(r"\s*([^\s()]+)\s*(?:\(([^()]+)\))?\s*", unicodedata.normalize("NFKC", head))
            arguments = [each.strip() for each in match[2].split(",")] if match and match[2] else []
            if not match or not all(map(str.isidentifier, arguments)) or len(set(arguments)) < len(arguments):
                raise InputError(f'"{head}" must be a name, or a name with its arguments, such as "K(z)"')
            name = _new_name(match[1], names, is_function=bool(arguments))
            names.arities[name] = len(arguments)
            heads[head] = name, tuple(sp.Dummy(each, real=True) for each in arguments)
    for head, (name, symbols) in heads.items():
        with _place(f"{file}, [define] {head}"):
            names.definitions[name] = Definition(symbols, read_value(_text(table, head), names, symbols))
    for head, (name, _) in heads.items():
        with _place(f"{file}, [define] {head}"):
            names.body(name)


def _claim(label: str, table: dict[str, Any], names: Names, trend: str) -> Claim:
    _check_keys(table, _ALL_KEYS)
    kinds = [kind for kind in _KINDS if kind in table]
    if len(kinds) != 1:
        raise InputError(f"give exactly one of {', '.join(_KINDS)}")
    kind = kinds[0]
    for key in table.keys() - {kind, *_COMMON_KEYS, *_OWN_KEYS.get(kind, ("objective", "variable"))}:
        raise InputError(f"the key {key} does not go with {kind}")
    claim = Claim(
        label,
        kind,
        sp.true,
        names,
        _assumptions(table.get("assume", []), names),
        trend=_choice(table, "trend", TRENDS, trend),
        expect=VERDICTS[VERDICTS.index(_choice(table, "expect", VERDICTS))] if "expect" in table else None,
        note=" ".join(_text(table, "note", "").split()),
    )
    if kind != "statement":
        objective, variable = _text(table, "objective"), _text(table, "variable")
        with _place("objective"):
            claim = replace(claim, objective=read_value(objective, names))
        with _place("variable"):
            claim = replace(claim, variable=read_formula(variable, names.symbols))
            if not getattr(claim.variable, "is_Symbol", False):
                raise InputError("this must be one name from [symbols]")
    result = _with_formula(claim, table, kind)
    return replace(result, correction=_with_formula(claim, table, "correction")) if "correction" in table else result


def _assumptions(given: Any, names: Names) -> tuple[sp.Basic, ...]:
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError('assume must be a list of conditions, such as ["x < 1"]')
    with _place("assume"):
        return tuple(read_condition(text, names) for text in texts)


def _with_formula(claim: Claim, table: dict[str, Any], key: str) -> Claim:
    text = _text(table, key)
    with _place(key):
        if claim.kind == "statement":
            return read_statement(claim, text, _text(table, "tolerance") if "tolerance" in table else None)
        if claim.kind == "stationary":
            condition = claim.names.read(text)
            if not isinstance(condition, sp.Expr | sp.Eq):
                raise InputError("this must be one equation")
            claim.names.unfold(condition)
            is_equation = isinstance(condition, sp.Eq)
            return replace(claim, formula=condition if is_equation else sp.Eq(condition, 0, evaluate=False))
        if claim.kind == "policy":
            return _with_policy(claim, table, key)
        place = read_value(text, claim.names)
        if claim.variable in claim.names.unfold(place).free_symbols:
            raise InputError(f"this is the place of the {claim.kind}, so it cannot depend on {claim.variable}")
        return replace(claim, formula=place)


def _with_policy(claim: Claim, table: dict[str, Any], key: str) -> Claim:
    policy, given = _text(table, "policy"), _table(table, "parameters")
    formula = engine_objective(policy, claim.variable, {name: _text(given, name) for name in given}, claim.names)
    objective = read_value(_text(table, key), claim.names) if key == "correction" else claim.objective
    return replace(claim, formula=formula, policy=policy, objective=objective)
