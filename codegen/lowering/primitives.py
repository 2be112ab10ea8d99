"""Functions that kernels can evaluate to full accuracy, as SymPy functions with their derivatives and signs."""

import sympy as sp


class Primitive(sp.Function):
    """`routine` is its name in the kernel language. For one of several results, `field` picks it."""

    routine = ""
    field = ""
    is_real = True


class Expm1(Primitive):
    routine = "expm1"

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return sp.exp(*self.args)

    def _eval_is_nonnegative(self) -> bool | None:
        return True if self.args[0].is_nonnegative else None

    def _eval_is_nonpositive(self) -> bool | None:
        return True if self.args[0].is_nonpositive else None


class Log1p(Expm1):
    routine = "log1p"

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return 1 / (1 + self.args[0])


class LogOneMinusExp(Primitive):
    routine = "log_one_minus_exp"
    is_negative = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -1 / Expm1(-self.args[0])


class Erfc(Primitive):
    """Unlike SymPy's, it never turns into 2 - erfc(-x)."""

    routine = "erfc"
    is_positive = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -2 * sp.exp(-(self.args[0] ** 2)) / sp.sqrt(sp.pi)


class ErfcDecay(Primitive):
    routine = "erfc_decay"
    is_positive = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self * (self - 2 * self.args[0])


class LogHalfErfc(Primitive):
    routine = "log_half_erfc"
    is_negative = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -ErfcDecay(*self.args)


class LowerGamma(Primitive):
    """LowerGamma(a, x, x**a * exp(-x)). The last is often at hand already."""

    routine = "lower_gamma"
    is_positive = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return self.args[2] / self.args[1] if argindex == 2 else sp.S.Zero


class GammaLaw(Primitive):
    """A function of the gamma law with shape a and unit scale, at x."""

    routine = "incomplete_gamma"


class GammaDensity(GammaLaw):
    field = "density"
    is_positive = True

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return self * ((self.args[0] - 1) / self.args[1] - 1)


class GammaCdf(GammaLaw):
    field = "lower"
    is_positive = True

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return GammaDensity(*self.args)


class GammaNextCdf(GammaLaw):
    """The cdf of shape a + 1."""

    field = "next_lower"
    is_positive = True


class GammaSurvival(GammaLaw):
    field = "upper"
    is_positive = True

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return -GammaDensity(*self.args)


class GammaDeficit(GammaLaw):
    """1 minus the hazard."""

    field = "deficit"

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return -GammaHazard(*self.args).fdiff(argindex)


class GammaLogScaled(GammaLaw):
    """The logarithm of the survival function, plus x."""

    field = "log_scaled"


class GammaHazard(GammaLaw):
    field = "hazard"
    is_positive = True

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return self * ((self.args[0] - 1) / self.args[1] - GammaDeficit(*self.args))


class GammaLogSurvival(GammaLaw):
    field = "log_upper"
    is_negative = True

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        return -GammaHazard(*self.args)


class Largest(Primitive):
    """A maximum that is taken out of a sum of exponentials and put back, so that its derivative cancels."""

    routine = "max"

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return sp.S.Zero


class Magnitude(Primitive):
    """abs, without SymPy's attempts to simplify it."""

    routine = "abs"
    is_nonnegative = True


class OrElse(Primitive):
    """The first argument, or the second where the first is NaN."""


class Named(Primitive):
    """Named(name, value): a value that gets a line and a name of its own in the code."""

    def _eval_is_nonnegative(self) -> bool | None:
        return True if self.args[1].is_nonnegative else None

    def _eval_is_nonpositive(self) -> bool | None:
        return True if self.args[1].is_nonpositive else None


class Call(Primitive):
    """Call(name, arguments...): another function of the model."""


class Label(sp.Atom, sp.Expr):
    """A name inside an expression, which is no variable."""

    is_number = False
    is_commutative = True
    text: str

    def __new__(cls, text: str) -> "Label":
        label: Label = sp.Expr.__new__(cls)
        label.text = text
        return label

    def _hashable_content(self) -> tuple[str]:
        return (self.text,)

    def _sympystr(self, printer: object) -> str:
        return self.text

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return sp.S.Zero


def named(name: str, value: sp.Expr) -> sp.Expr:
    return value if value.is_Atom else Named(Label(name), value)


def unnamed(value: sp.Expr) -> sp.Expr:
    return value.args[1] if isinstance(value, Named) else value


def call(name: str, *arguments: sp.Expr) -> sp.Expr:
    return Call(Label(name), *arguments)
