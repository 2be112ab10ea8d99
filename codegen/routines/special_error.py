"""The error function and its complements, to a few ulps in every tail."""

from math import copysign, exp, inf

from wearout.codegen.language import floor

# erf(x)/x in x^2, for |x| <= 3/4, highest power first.
ERF = (
    1.1472499701094691e-08,
    -1.5940066854661717e-07,
    1.643068417974155e-06,
    -1.4924196305569617e-05,
    0.00012055289567541706,
    -0.0008548326188759752,
    0.005223977615420539,
    -0.026866170644428485,
    0.11283791670952596,
    -0.37612638903183715,
    1.1283791670955126,
)
# (x + 3) erfcx(x) in (x - 3)/(x + 3), for x >= 0, highest power first.
ERFCX = (
    8.44785278432295e-10,
    1.1159123899250384e-11,
    -8.887844891516947e-09,
    -3.5913611171610954e-09,
    5.166814761898454e-08,
    5.001320184291237e-08,
    -2.3454670002624263e-07,
    -4.117597591893759e-07,
    9.994379361081014e-07,
    2.7678112255272805e-06,
    -4.749391032132141e-06,
    -1.7471605752302332e-05,
    3.03981905221208e-05,
    0.00010756178250002073,
    -0.0002767778482009659,
    -0.0005483097452477533,
    0.0030340620011959822,
    -0.0012124166215147798,
    -0.026827234624480615,
    0.11952776128697859,
    -0.31046726190056667,
    0.5902283571041085,
    -0.8833944531698836,
    1.0740069070883396,
)


def erf_near_zero(x: float) -> float:
    """erf(x), for |x| <= 3/4."""
    square = x * x
    total = ERF[0]
    for i in range(1, 11):
        total = total * square + ERF[i]
    return total * x


def erfcx_right(x: float) -> float:
    """exp(x^2) erfc(x), for x >= 0."""
    inverse = 1.0 / (x + 3.0)
    u = 1.0 if x == inf else 2.0 * (x * inverse) - 1.0
    total = ERFCX[0]
    for i in range(1, 24):
        total = total * u + ERFCX[i]
    return total * inverse


def exp_square(sign: float, x: float) -> float:
    """exp(sign x^2), for x >= 0. The head of x has an exact square, so the exponent is not rounded."""
    y = 28.0 if x > 28.0 else x
    head = floor(y * 1048576.0) * (1.0 / 1048576.0)
    rest = sign * (y - head) * (y + head)
    return exp(sign * head * head) * (1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0))))


def erfc(x: float) -> float:
    """1 - erf(x)."""
    tail = exp_square(-1.0, abs(x)) * erfcx_right(abs(x))
    return 2.0 - tail if x < 0.0 else tail


def erf(x: float) -> float:
    """The error function."""
    return erf_near_zero(x) if abs(x) < 0.75 else copysign(1.0 - erfc(abs(x)), x)


def erfcx(x: float) -> float:
    """exp(x^2) erfc(x)."""
    result = erfcx_right(abs(x))
    if x < 0.0:
        result = 2.0 * exp_square(1.0, -x) - result
    return result
