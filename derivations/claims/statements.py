"""The formulas of a claim: values, conditions, and statements with printed digits or a tolerance."""

import re
from dataclasses import replace
from decimal import Decimal

import sympy as sp

from wearout.derivations.claims.definitions import Names
from wearout.derivations.claims.model import Claim, Tolerance
from wearout.derivations.errors import InputError
from wearout.derivations.formulas import FormulaError, read_formula

_ABOUT = r"≈|≃|\\(?:approx|simeq|sim)(?![A-Za-z])"
_POWER = r"[eE]([-+]?\d{1,3})|(?:\*|×|·|\\times|\\cdot)10(?:\^|\*\*)[({]?([-+]?\d{1,3})[)}]?"
_PRINTED = re.compile(rf"([-+]?(?:\d+\.?\d*|\.\d+))(?:{_POWER})?", re.ASCII)


def read_value(text: str, names: Names, arguments: tuple[sp.Symbol, ...] = ()) -> sp.Expr:
    value = names.read(text, arguments)
    if not isinstance(value, sp.Expr):
        raise InputError("a relation stands where a value should")
    if not arguments and names.definitions.keys() == names.arities.keys():
        names.unfold(value)
    return value


def read_condition(text: str, names: Names) -> sp.Basic:
    condition = names.read(text)
    if isinstance(condition, sp.Expr):
        raise InputError(f'"{text}" has no relation: use = < <= > >= or !=')
    names.unfold(condition)
    return condition


def relations(condition: sp.Basic) -> list[sp.Basic]:
    """The links of a chain such as a < b <= c."""
    return [part for arg in condition.args for part in relations(arg)] if isinstance(condition, sp.And) else [condition]


def read_statement(claim: Claim, text: str, tolerance: str | None) -> Claim:
    # In LaTeX a tilde is a space.
    about = re.search(_ABOUT if "$" in text else _ABOUT + "|~", text) or re.search(r"(?<=\$)\s*~(?=[^$]*$)", text)
    if about is None:
        if tolerance is not None:
            raise InputError('a tolerance goes with ~, as in "exp(x) ~ 1 + x"')
        claim, formula = _with_proviso(claim, read_condition(text, claim.names))
        if not all(part.is_Relational for part in relations(formula)):
            raise InputError("a statement is one relation, or a chain of them; put alternatives under assume")
        return replace(claim, formula=formula)
    before, after = text[: about.start()], text[about.end() :]
    try:
        if before.count("$") % 2 or "$" not in text:
            formula = read_condition(before + "=".ljust(len(about[0])) + after, claim.names)
        else:
            formula = sp.Eq(read_value(before, claim.names), read_value(after, claim.names), evaluate=False)
    except FormulaError as error:
        raise FormulaError(error.reason, error.position, text) from None
    claim, formula = _with_proviso(claim, formula)
    if not isinstance(formula, sp.Eq):
        raise InputError("~ cannot be part of a chain; make two claims")
    if tolerance is not None:
        return replace(claim, kind="approximation", formula=formula, tolerance=_tolerance(tolerance))
    return replace(claim, kind="digits", formula=formula, tolerance=printed_digits(after))


def _with_proviso(claim: Claim, formula: sp.Basic) -> tuple[Claim, sp.Basic]:
    """What follows "for" is one more assumption. A bound at infinity says nothing."""
    if not isinstance(formula, sp.Implies):
        return claim, formula
    provisos = [each for each in relations(formula.args[0]) if not {sp.oo, -sp.oo} & set(each.args)]
    return replace(claim, assumptions=(*claim.assumptions, *provisos)), formula.args[1]


def printed_digits(text: str) -> Tolerance:
    """Half a unit of the last digit."""
    number = re.sub(r"[\s$]|\\[,;!]", "", text).replace("\N{MINUS SIGN}", "-")
    if not (match := _PRINTED.fullmatch(number)):
        raise InputError('after ~ give the number as it is printed, or add a key such as tolerance = "1%"')
    place = int(Decimal(match[1]).as_tuple().exponent) + int(match[2] or match[3] or 0)
    written = match[1] + (f"e{match[2] or match[3]}" if match[2] or match[3] else "")
    return Tolerance(sp.Rational(10) ** place / 2, False, written)


def _tolerance(text: str) -> Tolerance:
    relative = text.strip().endswith("%")
    amount = read_formula(text.strip().removesuffix("%"))
    if not getattr(amount, "is_Rational", False) or amount <= 0:
        raise InputError('the tolerance must be a positive number, or a percentage such as "2%"')
    return Tolerance(amount / 100 if relative else amount, relative, text.strip())
