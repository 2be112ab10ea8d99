"""An arbitrary lifetime law, as functions that know their derivatives."""

import sympy as sp

t = sp.Symbol("t", positive=True)
"""The decision variable: an age, an interval, or a level of the Wiener process."""
u = sp.Symbol("u", positive=True)
"""The variable of integration."""


class LawFunction(sp.Function):
    """A nonnegative function of time that belongs to the law."""

    nargs = 1
    is_real = True
    is_nonnegative = True
    is_number = False

    def _eval_evalf(self, prec: int) -> None:
        """SymPy would look for an mpmath function of the same name."""


class r(LawFunction):
    """The hazard. Its derivative stays unevaluated."""


class H(LawFunction):
    """The cumulative hazard."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return r(*self.args)


class R(LawFunction):
    """The survival function."""

    is_positive = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -r(*self.args) * self


class F(LawFunction):
    """The distribution function."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return f(*self.args)


class I(LawFunction):
    """The integral of the survival function from 0."""

    is_positive = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return R(*self.args)


class m(LawFunction):
    """The renewal density."""


class M(LawFunction):
    """The renewal function."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return m(*self.args)


class UnderRepair(LawFunction):
    """UnderRepair(t, tau): the chance that a minimal repair of length tau is going on at calendar time t."""

    nargs = 2


class Downtime(LawFunction):
    """Downtime(t, tau): the mean time spent in such repairs up to calendar time t."""

    nargs = 2

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return UnderRepair(*self.args) if argindex == 1 else super().fdiff(argindex)


def f(time: sp.Expr) -> sp.Expr:
    """The density."""
    return r(time) * R(time)


def running_integrals(expression: sp.Expr) -> list[sp.Integral]:
    """The integrals over u from 0 to t whose integrand does not depend on t, in a fixed order."""
    found = (one for one in expression.atoms(sp.Integral) if one.limits == ((u, 0, t),) and not one.function.has(t))
    return sorted(found, key=sp.default_sort_key)
