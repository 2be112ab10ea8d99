"""The built-in functions, with the least and the most arguments that each takes."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp


class Builtin(NamedTuple):
    function: Callable[..., sp.Expr]
    least: int = 1
    most: int = 1


_ONE_ARGUMENT = (
    "exp sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh Abs sign floor ceiling "
    "erf erfc erfi erfinv erfcinv gamma factorial Ei"
)
_TWO_ARGUMENTS = "lowergamma uppergamma binomial expint polygamma"
_MOST_EXTREMA = 20

FUNCTIONS = {
    **{name: Builtin(getattr(sp, name)) for name in _ONE_ARGUMENT.split()},
    **{name: Builtin(getattr(sp, name), 2, 2) for name in _TWO_ARGUMENTS.split()},
    "abs": Builtin(sp.Abs),
    "ln": Builtin(sp.log),
    "log": Builtin(sp.log, 1, 2),
    "log10": Builtin(lambda x: sp.log(x, 10)),
    "LambertW": Builtin(sp.LambertW, 1, 2),
    **dict.fromkeys(("Min", "min"), Builtin(sp.Min, 2, _MOST_EXTREMA)),
    **dict.fromkeys(("Max", "max"), Builtin(sp.Max, 2, _MOST_EXTREMA)),
}

# These take more than numbers, so the builder has a method for each.
FORMS = {
    "integrate": "integrate(f, (u, a, b))",
    "Sum": "Sum(f, (j, a, b))",
    "Product": "Product(f, (j, a, b))",
    "diff": "diff(f, t) or diff(f, t, n)",
    "limit": 'limit(f, t, a) or limit(f, t, a, "+")',
    "Piecewise": "Piecewise((a, t < 1), (b, True))",
}
