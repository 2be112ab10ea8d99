"""LaTeX formulas are read as their plain-text twins, or refused."""

import tomllib
from pathlib import Path

import pytest
import sympy as sp

from wearout.derivations.formulas import FormulaError, read_formula, write_formula

DISPLAYS = tomllib.loads((Path(__file__).parent / "data" / "latex-displays.toml").read_text(encoding="utf-8"))
PAPER_SYMBOLS = "t t0 t0star c0 c1 c2 c3 mu mu1 lambda m1 m2 M1 M2 Cp Cf tp T"
PAPER_FUNCTIONS = "C C1 C2 P0 P1 P2 F R G Gbar r h q H f M"


def positive(name):
    return sp.Symbol(name, positive=True)


def read(text, symbols="a b c C k n t x z z0 cp xi lambda gamma sigma t_hat_0", functions="f F R G", **options):
    names = {name: positive(name) for name in symbols.split()}
    calls = {name: sp.Function(name) for name in functions.split()}
    return read_formula(text, names, calls, complements={"F": "R"}, **options)


def expanded(formula):
    return formula.expand() if isinstance(formula, sp.Expr) else (formula.func, *map(expanded, formula.args))


@pytest.mark.parametrize("display", DISPLAYS["nakagawa"] + DISPLAYS["notes"])
def test_every_display_of_the_sources(display):
    def reading(text):
        return read(text, PAPER_SYMBOLS, PAPER_FUNCTIONS)

    if "refused" in display:
        with pytest.raises(FormulaError, match=display["refused"]):
            reading(display["latex"])
    else:
        result = reading(display["latex"])
        assert expanded(result) == expanded(reading(display["means"]))
        assert expanded(reading(write_formula(result))) == expanded(result)


MEANINGS = r"""
z (\ln x)^2                                  => z*log(x)^2
\int_0^t \bar{F}(u)\,du                      => integrate(R(u), (u, 0, t))
{\overline F}(t) \bar F^2(t)                 => R(t)^3
C - c                                        => C - c
\gamma + \gamma(a + b)                       => gamma + gamma*(a + b)
\Gamma(1 + 1/b)^2 \Gamma(a, x)               => gamma(1 + 1/b)^2*uppergamma(a, x)
f'(t) + f^{\prime\prime}(t) + f^\prime(0)    => f'(t) + f''(t) + f'(0)
\lambda e^{-\lambda t}                       => lambda*exp(-lambda*t)
λ \mathrm{e}^t · x² − z₀                     => lambda*exp(t)*x^2 - z0
2e^{-t} + 1.5 \times 10^{-9}                 => 2*exp(-t) + 1.5e-9
\frac12 t + \dfrac{a}{b} c + {a \over b}     => t/2 + a*c/b + a/b
\sqrt[3]{x} \sqrt2 \binom{n}{k} k!           => x^(1/3)*sqrt(2)*binomial(n, k)*factorial(k)
c_p + cp + z_{0} + \hat t_0 + \hat{t_0}      => 2*cp + z0 + 2*t_hat_0
x^2 z_0^2 t^a b                              => x^2*z0^2*t^a*b
a/b \cdot c - a b/c                          => a*c/b - a*b/c
\ln x^2 + \ln^2 x + \log_2 x + \log_{10}(x)  => log(x^2) + log(x)^2 + log(x, 2) + log(x, 10)
\sin x \cos x + \ln \frac{z}{z_0}            => sin(x)*cos(x) + log(z/z0)
\exp\left\{-(t/a)^b\right\} exp(t)           => exp(-(t/a)^b)*exp(t)
\ln{(1 + t)} + \operatorname{erf}(x)         => log(1 + t) + erf(x)
\max\{a, b\} \lfloor t \rfloor               => Max(a, b)*floor(t)
|a - b| |x - 1| + \left|1 - |t - 1|\right|   => abs(a - b)*abs(x - 1) + abs(1 - abs(t - 1))
\int_0^1 u(1 - u) + a \,\mathrm{d}u + b      => integrate(u*(1 - u) + a, (u, 0, 1)) + b
\int\limits^\infty_1 \frac{du}{u^2}          => integrate(1/u^2, (u, 1, oo))
\int_0^1 \int_0^u u v \,dv\,du               => integrate(integrate(u*v, (v, 0, u)), (u, 0, 1))
\int_0^t R(t) dt / t                         => integrate(R(t), (t, 0, t))/t
\int_0^1 \ln u \, du                         => integrate(log(u), (u, 0, 1))
\int_0^t (1 + u) \, d\bar{F}(u)              => integrate((1 + u)*R'(u), (u, 0, t))
\sum_{j=0}^{k} x^j/j! + 1                    => Sum(x^j/factorial(j), (j, 0, k)) + 1
\sum_{j \ge 1} 2^{-j} = \prod_{j=1}^n j      => Sum(2^(-j), (j, 1, oo)) = Product(j, (j, 1, n))
\lim_{y \to 0^-} \frac{|y|}{y}               => limit(abs(y)/y, y, 0, "-")
\lim_{t \to +\infty} t R(t) = 0              => limit(t*R(t), t, oo) = 0
\frac{d}{dt}[t R(t)] + \frac{d^2 f(t)}{dt^2} => diff(t*R(t), t) + diff(f(t), t, 2)
a &= b \\ &\quad - c \\ &\le x. \qquad (3a)  => a = b - c <= x
a > b, \quad \forall t \ge 1                 => a > b for t >= 1
\begin{cases} a, & \text{if } t < 1, \\ b & \text{otherwise}. \end{cases} => Piecewise((a, t < 1), (b, True))
"""


@pytest.mark.parametrize("line", MEANINGS.strip().splitlines())
def test_meaning(line):
    latex, text = line.split(" => ")
    assert read(f"${latex}$") == read(text)


REFUSALS = r"""
a/bc                             => two ways
e^{-t^2/2\sigma^2}               => two ways
1/-2t                            => two ways
{a + b}^2                        => two ways
c{a + b}                         => two ways
a - {b + c}                      => two ways
a {-b}                           => two ways
\ln 2x                           => where the argument
\ln x / a                        => where the argument
\ln(x)^2                         => ln or to its argument
\sin^{-1} x                      => inverse
F^{-1}(x)                        => inverse
f^{(n)}(t)                       => derivative
x^{(2)}                          => superscript
x^23                             => braces
x^-1                             => braces
z_01                             => braces
2\frac{1}{2}                     => mixed number
1e-9                             => power of ten
1{,}5                            => missing|decimals
0,5 t                            => decimals
1\,000                           => number follows
\bar{G}(t)                       => G_bar is not declared
\overline{F(t)}                  => only over a name
C_p                              => did you mean cp
x_i                              => x_i is not declared
x'                               => prime
f t                              => give its argument
e^f(t)                           => is a function
\sum_{j=0}^n c_j                 => varies with j
\sum_j j                         => give the range
\sum_{k=0}^n k + k               => where this sum ends
\prod_{j=1}^n j / a              => where this product ends
\lim_{t \to 0} t + R(t)          => where this limit ends
\int_0^1 dx\, f(x)               => where this integral ends
\int_0^1 f(x) dx / x             => where this integral ends
\int f(t) dt                     => both its bounds
\int_0^1 f(t)                    => differential
\frac{d}{dt} t R(t)              => where this derivative ends
a = b \quad c = x                => second formula
a = b \\ -c = x                  => second formula
a = b, \quad t > 0               => one formula at a time
a \approx b                      => outside the
a \pm b                          => each sign
1 + \cdots + n                   => write the terms out
\mathbb{E}[x]                    => not understood
\input{x}                        => not understood
\left. f(t) \right|_0^1          => out of place
"""


@pytest.mark.parametrize("line", REFUSALS.strip().splitlines())
def test_refusal(line):
    latex, reason = line.split(" => ")
    with pytest.raises(FormulaError, match=reason):
        read(f"${latex.strip()}$")


def test_declarations_settle_a_reading():
    a, d, e, t = map(positive, "adet")
    assert read("$a(t + 1)$", "a t", "") == a * (t + 1)
    assert read("$a(t + 1)$", "t", "a") == sp.Function("a")(t + 1)
    assert read("$e^t$", "e t") == e**t
    assert read(r"$\int_0^1 d u \,\mathrm{d}u$", "d").doit() == d / 2
    assert read(r"$\int_0^d u \,du$", "d").doit() == d**2 / 2
    assert read(r"$\bar F(t)$", "t", "F R F_bar") == sp.Function("F_bar")(t)
    assert read(r"$\varphi$", "phi") == positive("phi")
    for latex, symbols, functions in [
        ("a(t)", "a t", "a"),
        ("cp", "c p cp", ""),
        ("t_0^*", "t0star t_star0", ""),
        (r"\int_0^1 d u \, du", "d", ""),
        (r"\phi - \varphi", "phi", ""),
    ]:
        with pytest.raises(FormulaError):
            read(f"${latex}$", symbols, functions)


def test_a_law_needs_no_declarations():
    def law(text):
        return read(text, "t", "", declare=positive)

    assert law(r"$\frac{\beta}{\eta}\left(\frac{t}{\eta}\right)^{β-1}$") == law("beta/eta*(t/eta)^(beta - 1)")
    assert law(r"$\lambda_0(1 + t) + ae^{bt}/\mathrm{scale}$") == law("lambda_0*(1 + t) + a*exp(b*t)/scale")
    for latex in (r"\Phi(t/a)", r"\lambda(t)", "t/(scale)", "mu t"):
        with pytest.raises(FormulaError):
            law(f"${latex}$")


def test_a_stieltjes_integral_does_not_lose_jumps():
    with pytest.raises(FormulaError, match="may jump"):
        read_formula(r"$\int_0^9 t \, dN(t)$", {}, {"N": sp.floor})


@pytest.mark.parametrize("text", ["$\tau$", "$\frac{a}{b}$", "$a\nu$", "$\beta$", "$a \times b$"])
def test_a_backslash_that_became_a_control_character(text):
    with pytest.raises(FormulaError, match="single quotes"):
        read(text, declare=positive)


def test_latex_among_text_keeps_positions():
    assert read(r"$\frac{a}{b}$ = \(a t\) + 1") == read("a/b = a*t + 1")
    with pytest.raises(FormulaError) as caught:
        read(r"1 + $a \cdot y$")
    assert caught.value.position == 13
