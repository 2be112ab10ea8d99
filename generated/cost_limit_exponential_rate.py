"""cost-limit: Replace when the repair cost reaches a limit.
Process: cost rate z0*exp(W)
Model: minimise C*mu/t + z0*exp(t)
Source: Beichelt, policies I and II
Condition: -C*mu + t^2*z0*exp(t) = 0
Domain: z0 positive, C positive, mu positive, sigma nonnegative
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

PARAMETERS = {
    "z0": ("finite and positive", lambda x: x > 0.0),
    "C": ("finite and positive", lambda x: x > 0.0),
    "mu": ("finite and positive", lambda x: x > 0.0),
    "sigma": ("finite and nonnegative", lambda x: x >= 0.0),
}
FAILURES = {
    -1: "a parameter is not finite or is outside the model's domain",
    -2: "the computation did not converge for these parameters",
    -3: "with these parameters the failure rate is negative somewhere",
    -4: "with these parameters survival does not start at 1",
    -5: "with these parameters the formula has no real value somewhere",
}
REGIMES = np.array(["interior", "zero", "never"])
# For wearout's own runtime.
FIELDS = {
    "optimum": "float",
    "value": "float",
    "baseline": "float",
    "status": "int",
    "proved": "bool",
}
PER_ASSET = False


def solve(**parameters: Any) -> Any:
    """The global optimum, its value, and the regime: "interior", "zero", or "never" with an infinite optimum.

    Parameters broadcast together. Bad input raises TypeError or ValueError, and non-convergence ArithmeticError.

    - z0: a parameter of the formula (positive)
    - C: cost of a replacement (positive)
    - mu: drift of W (positive)
    - sigma: volatility of W (nonnegative)
    """
    found = run_in_chunks(kernel, checked_arguments(parameters, PARAMETERS), CHUNK)
    raise_failures(found.status, FAILURES)
    return found.optimum, found.value, REGIMES[found.status]


BAD_PARAMETER = -1
LOWEST = -690.0
HIGHEST = 709.0
INTERIOR = 0
ZERO = 1
NEVER = 2
UNDETERMINED = -2
EARLIEST = 1e-150
"""Squares of times in this range neither overflow nor underflow."""
ROUNDING = 2.220446049250313e-16
BAD_START = -4
UNDEFINED = -5
LATEST = 1e+150
MOST_STEPS = 60000
MARGIN = 8.881784197001252e-16
"""A kink is approached and left at this relative distance."""
NEGATIVE_HAZARD = -3
RESOLUTION = 1e-09
"""What the nodes may leave unresolved. The error of the step itself is near the square of this."""
NODES = np.array([0.0, 0.015215976864891033, 0.050399733453263956, 0.10399585406909247, 0.17380564855875347,
        0.2569702890564312, 0.35008476554961837, 0.4493368632390253, 0.5506631367609747, 0.6499152344503816,
        0.7430297109435688, 0.8261943514412465, 0.8960041459309075, 0.949600266546736, 0.9847840231351089, 1.0])
PARTIAL = np.array([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
        0.005827752633041453, 0.010692656821750355, -0.0019321413656152237, 0.0010151494592269318,
        -0.0006568969008697373, 0.0004705149264520992, -0.00035811384736867313, 0.00028362866001022796,
        -0.00023076919158608044, 0.0001911088336357552, -0.00015980046189848832, 0.00013375130856500594,
        -0.00011069863140580396, 8.855551378245241e-05, -6.438646521991532e-05, 2.5665572390674605e-05,
        0.0029586149882364758, 0.029460602480460105, 0.020475089887537965, -0.0037141239496593266, 0.001989100151653907,
        -0.0013156619521976793, 0.0009604277015512157, -0.0007421419080288527, 0.0005944238120599208,
        -0.0004871218632405236, 0.0004043797670033629, -0.00033675343261816267, 0.0002777363157717962,
        -0.00022166190484227568, 0.00016094031987560527, -6.411696029958221e-05, 0.005133497628477925,
        0.022662001924355888, 0.05035741047447299, 0.02941382825841641, -0.005323708618064836, 0.002868782098285656,
        -0.0019152238851841733, 0.0014103817824691516, -0.0010973178189565775, 0.0008825146871585931,
        -0.0007234047679361674, 0.0005972113036189453, -0.0004896204379633795, 0.0003892298517959712,
        -0.00028194486985875237, 0.00011221645800482406, 0.0033659443082080464, 0.027583589370507814,
        0.04107983968326787, 0.06912513129931343, 0.03714760207078588, -0.006705122273378239, 0.0036201864252794176,
        -0.0024266231731107993, 0.0017935104696649323, -0.0013980540132663643, 0.0011230223551272158,
        -0.0009146273196564577, 0.0007430322283148798, -0.0005871675460710098, 0.0004238318055883318,
        -0.0001684471318214913, 0.004837500610515172, 0.02366720060710606, 0.04740759540844791, 0.057891540768832794,
        0.08504161102765871, 0.043360354552327826, -0.007805457716060784, 0.0042143316407937245, -0.0028281490692837388,
        0.0020908963276738443, -0.0016263126822390662, 0.001297357902089277, -0.0010397336880753998,
        0.0008144970115376456, -0.0005849456630095289, 0.0002320020181167538, 0.003604970802381605, 0.02687423167473076,
        0.042556554796620655, 0.0651782253564098, 0.07236557937118715, 0.09746596589080399, 0.04779785914609097,
        -0.008581217932438323, 0.004627687744615059, -0.0031025855466903767, 0.0022874364425425563,
        -0.0017667558803587103, 0.0013874156715283554, -0.0010731293445611731, 0.0007650916828942809,
        -0.000302564326138194, 0.004632738950874111, 0.02423427325996951, 0.04641213422615913, 0.05980012882860252,
        0.08023549941053534, 0.0838949697725958, 0.10589336659653507, 0.05027848064138674, -0.009001248331461998,
        0.0048432241104270635, -0.0032369404645521383, 0.0023704502626247194, -0.0018037890381533545,
        0.0013690123007074624, -0.0009657486686261602, 0.00038031138140144774, 0.003786355285265219,
        0.026390929171586114, 0.04332783636225794, 0.06393148010441041, 0.07464304014095742, 0.0919828971604042,
        0.09200178780217473, 0.10998040242057694, 0.050700673447728196, -0.009048354683933283, 0.004850986923256257,
        -0.003222009006953201, 0.002327562237654528, -0.0017152855631937297, 0.0011909072429904435,
        -0.00046607228420744457, 0.00446923099280486, 0.024660088820065672, 0.04576997800752657, 0.06074027539472869,
        0.07878024628394086, 0.08645852025330951, 0.09994759745929217, 0.09635146634449987, 0.10956037202155326,
        0.04904715276651082, -0.008720009194951925, 0.004647911032394993, -0.003050534290152742, 0.002140293866344744,
        -0.0014490511717708075, 0.0005616958642850616, 0.003934664648549913, 0.026010126165969483, 0.04388235165142775,
        0.06316742475433244, 0.07571613250149287, 0.09037226937809113, 0.09475411558492795, 0.10380730315839867,
        0.09676482244832121, 0.10465046962866258, 0.04538560214352423, -0.008028120624076566, 0.004236150297424257,
        -0.0027107467454825073, 0.0017579798958538937, -0.0006708339438485054, 0.004335113798488158,
        0.025001348697371622, 0.04528401620903641, 0.06138465883794217, 0.0779281177232386, 0.08762293434072485,
        0.09824306592586815, 0.09918564361945001, 0.10340577726222573, 0.09322482548732237, 0.0954510789692303,
        0.039865888332796265, -0.0069974402330563795, 0.003617008979697526, -0.0021584088675478605,
        0.0008007223584586204, 0.004054450208661842, 0.025707125372818704, 0.04430761881116943, 0.06261731150422042,
        0.0764162790999632, 0.08946936146378823, 0.0959624972254432, 0.10207647190807151, 0.09956877230664578,
        0.09876023579778596, 0.0858771745975664, 0.08233719902164698, 0.03271386280784064, -0.00566056181150759,
        0.002763178578604065, -0.0009668309618112584, 0.004230783626966249, 0.025264240183084347, 0.04491851056780768,
        0.061849954750485256, 0.0773502438362003, 0.0883415769288487, 0.09733213377584232, 0.10038473027705501,
        0.10172129599714379, 0.09588458421105057, 0.09006161864804973, 0.07502439025192824, 0.06584181501591638,
        0.024221758775427434, -0.004035421977500153, 0.0012080516784301908, 0.0041410010942759925, 0.025489566968179868,
        0.04460829314918295, 0.062238389697662856, 0.07687973909501714, 0.08890575715775055, 0.09665390307896604,
        0.10120992328070101, 0.1006955254291047, 0.09720312575997046, 0.08827544176939996, 0.07767038730445187,
        0.06111254160703012, 0.046628990028580626, 0.014732523681209597, -0.0016610859663747863, 0.004166666666666667,
        0.025425180502959954, 0.0446968486629654, 0.06212769106625705, 0.07701349040358214, 0.08874595669585206,
        0.0968450119126018, 0.10097915408911494, 0.10097915408911494, 0.0968450119126018, 0.08874595669585206,
        0.07701349040358214, 0.06212769106625705, 0.0446968486629654, 0.025425180502959954, 0.004166666666666667])
"""Row i integrates the interpolating polynomial from 0 to node i."""
LAST = np.array([-0.0625, 0.15438946441232626, -0.20470294482867135, 0.24133940907903123, -0.26870085086087514,
        0.2884429482624966, -0.30131743837365965, 0.30768158371690896, -0.30768158371690896, 0.30131743837365965,
        -0.2884429482624966, 0.26870085086087514, -0.24133940907903123, 0.20470294482867135, -0.15438946441232626,
        0.0625])
"""Its last two Legendre coefficients."""
LAST_BUT_ONE = np.array([0.12083333333333333, -0.2894027766582647, 0.35586672775710676, -0.36954277207767183,
        0.3389083058093272, -0.2710541311811219, 0.174665354415399, -0.060274041398107804, -0.060274041398107804,
        0.174665354415399, -0.2710541311811219, 0.3389083058093272, -0.36954277207767183, 0.35586672775710676,
        -0.2894027766582647, 0.12083333333333333])
PATIENCE = 1500
"""After so many panels without a lower value, a model that needs no integrals is only sampled."""
FAINT_WEAR = 600.0
"""Past this wear the survival function nears underflow, and a ratio such as R/R is lost through no fault of the
    model.
"""


class Model(NamedTuple):
    """The parameters, and constants made from them."""

    z0: Any
    unworn: Any
    C_times_mu: Any
    twice_z0: Any
    coefficient: Any


class Outline(NamedTuple):
    """The signs of the condition's slope at early and at late times, and the minimised objective at both ends."""

    early: Any
    late: Any
    proved: Any
    at_zero: Any
    at_infinity: Any
    unworn: Any


class Local(NamedTuple):
    """The model at one s. A size is the sum of the terms' magnitudes, which sets the rounding error."""

    condition: Any
    size: Any
    slope: Any
    slope_size: Any
    bend: Any
    value: Any
    gain: Any


class Root(NamedTuple):
    """Where a search ended. The error is how far rounding could move s, and is infinite where there is no root."""

    s: Any
    value: Any
    error: Any
    ended: Any
    out_of_range: Any


class Answer(NamedTuple):
    """An optimum. Where the law is at fault, `optimum` holds the time at which that shows."""

    optimum: Any
    value: Any
    baseline: Any
    status: Any
    proved: Any


class Totals(NamedTuple):
    """The objective's integrals from 0, or their integrands."""

    first: Any
    second: Any
    third: Any


class Reading(NamedTuple):
    """The minimised objective, and a condition with the sign of its slope."""

    value: Any
    condition: Any
    size: Any


class Place(NamedTuple):
    time: Any
    hazard: Any
    hazard_size: Any
    wear: Any
    totals: Totals
    reading: Reading


class Walk(NamedTuple):
    place: Place
    origin: Any
    step: Any
    ended: Any
    finished: Any
    status: Any
    smallest: Any


class Candidate(NamedTuple):
    time: Any
    value: Any
    doubt: Any


class Panel(NamedTuple):
    """An error is in units of what is allowed, and NaN where the model is not defined."""

    end: Place
    law_error: Any
    condition_error: Any
    wear_known: Any
    blurred: Any
    negative_at: Any


class Scan(NamedTuple):
    """What the condition's signs at the nodes of a panel show. An upward crossing lies between low and high."""

    changes: Any
    heading: Any
    low: Any
    high: Any
    below: Any
    above: Any


def prepare(z0, C, mu, sigma):
    C_times_mu = C * mu
    unworn = -C_times_mu
    twice_z0 = 2.0 * z0
    coefficient = 4.0 * z0
    return Model(z0, unworn, C_times_mu, twice_z0, coefficient)


def outline(p):
    return Outline(np.float64(1.0), np.float64(1.0), True, np.float64(np.inf), np.float64(np.inf), p.unworn)


def rough_root(p):
    return np.float64(0.0)


def local(p, s):
    scaled_time = np.exp(s)
    exp_scaled_time = np.exp(scaled_time)
    term = p.z0 * (scaled_time * scaled_time) * exp_scaled_time
    condition = term - p.C_times_mu
    condition_size = p.C_times_mu + term
    term_2 = p.twice_z0 * scaled_time * exp_scaled_time
    slope = (term + term_2) * scaled_time
    bracket = p.twice_z0 * exp_scaled_time + term + p.coefficient * scaled_time * exp_scaled_time
    bend = (bracket * scaled_time + term + term_2) * scaled_time
    gain = 1.0 / scaled_time
    value = p.z0 * exp_scaled_time + p.C_times_mu * gain
    return Local(condition, condition_size, slope, slope, bend, value, gain)


def step_to_root(condition, slope, bend, unworn):
    """A step of third order, to the root of a curve that osculates the condition."""
    inverse = 1.0 / slope
    newton = -condition * inverse
    rate = bend * inverse
    growth = rate * newton
    step = newton * (1.0 - growth * (0.5 - growth * (1.0 / 3.0 - 0.25 * growth)))

    def step_if_so(condition, unworn, inverse, rate, growth):
        # From afar the curve is unworn + exp(a parabola), or failing that a + b exp(rate * s).
        excess = -condition / unworn
        parabolic = (excess > -0.999999) & (excess < np.inf)
        logarithm = np.log1p(where(parabolic, excess, growth))
        length = (condition - unworn) * inverse
        radical = np.sqrt(np.maximum(1.0 + 2.0 * logarithm * (1.0 - rate * length), 0.0))
        return logarithm * where(parabolic, -2.0 * length, 1.0) / where(parabolic, 1.0 + radical, rate)

    step = when(abs(growth) > 0.05, (step_if_so, condition, unworn, inverse, rate, growth), step)
    return step


def is_last_step(here):
    """Whether the condition rises here, and the root is so near that a step's own error is below rounding."""
    distance = abs(here.condition / here.slope)
    nearby = (distance * (here.slope + abs(here.bend)) < 1e-05 * here.slope) & (abs(here.condition) < 1e-05 * here.size)
    reliable = here.slope > here.slope_size * (1e-12 + 0.25 * distance)
    return nearby & reliable & (here.size < np.inf)


def follow_slope(p, ends, start):
    """Steps with no bracket. There is one upward crossing at most, so any that they reach is the right one."""
    s = start
    value = np.nan
    error = np.float64(np.inf)

    def iterate(p, ends, s, value, error):
        loop = Loop()
        for _ in range(7):
            here = local(p, s)
            step = step_to_root(here.condition, here.slope, here.bend, ends.unworn)
            taken = np.logical_not((here.slope > 0.0) & (abs(step) < 3.0))
            if any_lane(taken):
                towards_rise = where(ends.early > 0.0, -1.0, 1.0)
                step = where(taken, where(here.slope > 0.0, where(here.condition < 0.0, 3.0, -3.0), towards_rise), step)
            s = s + step

            def value_if_so(here, step):
                value = here.value + 0.5 * here.gain * here.condition * step
                error = where(is_last_step(here), 2.2e-16 * here.size / here.slope, np.inf)
                return value, error

            (value, error) = when(abs(here.condition) < 1e-05 * here.size, (value_if_so, here, step), (value, error))
            leaving = error < np.inf
            if every_lane(leaving):
                break
            p, ends, s, value, error = loop.leave(leaving, (s, value, error), (p, ends, s, value, error))
        return loop.results((s, value, error))

    s, value, error = iterate(p, ends, s, value, error)
    return Root(s, value, error, error < np.inf, False)


def optimum_at(p, s):
    scaled_time = np.exp(s)
    return p.z0 * np.exp(scaled_time)


def bracket_root(p, ends, start):
    """Closes a bracket on the crossing, or on the place which shows that there is none."""
    s = start
    low = np.float64(-np.inf)
    high = np.float64(np.inf)
    # At each end of the bracket: 1 where the condition has the sign of a crossing, 0 where it heads away from
    # one, and -1 where nothing is known because that end is open or overflows.
    low_kind = np.float64(-1.0)
    high_kind = np.float64(-1.0)
    reach = np.float64(2.0)
    value = np.nan
    error = np.float64(np.inf)
    first_lost = np.float64(np.inf)
    stepped = False
    ended = False

    def iterate(p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended):
        loop = Loop()
        for iteration in range(150):
            here = local(p, s)
            step = step_to_root(here.condition, here.slope, here.bend, ends.unworn)
            usable = np.isfinite(here.size)
            reliable = here.slope > 1e-12 * here.slope_size
            last = is_last_step(here)
            lost = usable & (abs(here.condition) <= 4e-16 * here.size)

            def s_if_so(s, low, high, low_kind, high_kind, reach, first_lost, stepped, here, step, last):
                step = where(last, step, 0.0)
                s = s + step
                value = here.value + 0.5 * here.gain * here.condition * step
                error = 2.2e-16 * here.size / here.slope
                ended = True
                return s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended

            def s_if_not(p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, here,
                    step, usable, reliable, lost, iteration):
                # Without a slope to go by, the error is judged from where rounding first hid the sign.
                first_lost = where(lost & (first_lost == np.inf), s, first_lost)
                below = here.condition < 0.0
                away = (here.slope < 0.0) & where(below, ends.late <= 0.0, ends.early <= 0.0)
                rightwards = where(usable, where(below, np.logical_not(away), away), s < 0.0)
                kind = where(usable, where(away, 0.0, 1.0), -1.0)
                low = where(rightwards, s, low)
                low_kind = where(rightwards, kind, low_kind)
                high = where(rightwards, high, s)
                high_kind = where(rightwards, high_kind, kind)
                # Next to the largest double, terms of the value may overflow where those of the condition do not.

                def chosen_if_so(p, s, value):
                    return (optimum_at(p, s) < 1e+290) | np.isnan(value)

                def chosen_if_not():
                    return False

                chosen = branch(usable, (chosen_if_so, p, s, value), (chosen_if_not,))
                value = where(chosen, here.value, value)
                crossing = (low_kind > 0.0) & (high_kind > 0.0)
                width = high - low
                # At least every other late step halves the bracket, so that the search ends whatever the steps do.
                fitting = reliable & (abs(step) <= reach) & (s + step > low) & (s + step < high)
                fitting = fitting & ((iteration < 10) | np.logical_not(stepped))
                stepped = fitting
                leap = where(rightwards, s + reach, s - reach)
                s = where(fitting, s + step, where(width < np.inf, 0.5 * (low + high), leap))
                s = np.minimum(np.maximum(s, LOWEST), HIGHEST)
                reach = where(fitting, reach, 2.0 * reach)
                narrow = width < where(crossing, 5e-16 * (1.0 + abs(s)), 1e-06)
                error = where(narrow & crossing, where(first_lost < np.inf, abs(s - first_lost), 0.0), error)
                ended = narrow | (low >= HIGHEST) | (high <= LOWEST)
                return s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended

            (s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended) = branch(last
                    | (lost & reliable), (s_if_so, s, low, high, low_kind, high_kind, reach, first_lost, stepped, here,
                    step, last), (s_if_not, p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost,
                    stepped, here, step, usable, reliable, lost, iteration))
            leaving = ended
            if every_lane(leaving):
                break
            (p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped,
                    ended) = loop.leave(leaving, (s, low_kind, high_kind, value, error, ended),
                    (p, ends, s, low, high, low_kind, high_kind, reach, value, error, first_lost, stepped, ended))
        return loop.results((s, low_kind, high_kind, value, error, ended))

    (s, low_kind, high_kind, value, error, ended) = iterate(p, ends, s, low, high, low_kind, high_kind, reach, value,
            error, first_lost, stepped, ended)
    return Root(s, value, error, ended, (error == np.inf) & (low_kind * high_kind != 0.0))


def solve_directly(p):
    """The minimum, and how far rounding could move it, relatively."""
    ends = outline(p)
    root = Root(np.float64(0.0), np.nan, np.float64(np.inf), True, False)

    def root_if_so(p, ends):
        start = rough_root(p)
        start = where(abs(start) < 100.0, start, 0.0)
        root = follow_slope(p, ends, start)
        return when(np.logical_not(root.ended), (bracket_root, p, ends, start), root)

    root = when(ends.proved & ((ends.early > 0.0) | (ends.late > 0.0)), (root_if_so, p, ends), root)
    optimum = optimum_at(p, root.s)
    value = root.value
    found = root.error < np.inf
    tie = 1e-15 * abs(value)
    interior = found & (optimum > 0.0) & (optimum < np.inf)
    interior = interior & ((ends.early > 0.0) | (value <= ends.at_zero + tie))
    interior = interior & ((ends.late > 0.0) | (value <= ends.at_infinity + tie))
    sound = root.error <= 1e-06
    status = INTERIOR

    def optimum_if_so(ends, root, value, found):
        zero = ends.at_zero <= ends.at_infinity
        end = where(zero, ends.at_zero, ends.at_infinity)
        beaten = found & (value < end - 1e-09 * abs(end))
        # A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
        at_end = (abs(value - end) <= 1e-09 * abs(end)) | np.logical_not(root.out_of_range)
        sound = at_end & np.logical_not(beaten)
        status = where(zero, ZERO, NEVER)
        optimum = where(zero, 0.0, np.inf)
        value = end
        return optimum, value, sound, status

    (optimum, value, sound, status) = when(np.logical_not(interior), (optimum_if_so, ends, root, value, found),
            (optimum, value, sound, status))
    # A minimum that is infinite has overflowed.
    sound = sound & ends.proved & root.ended & (value < np.inf)
    taken = np.logical_not(sound) | np.isnan(ends.at_zero) | np.isnan(ends.at_infinity)
    if any_lane(taken):
        status = where(taken, UNDETERMINED, status)
        optimum = where(taken, np.nan, optimum)
        value = where(taken, np.nan, value)
    return (Answer(optimum, value, ends.at_infinity, status, True), where(interior, root.error, 0.0))


def next_kink(p, t):
    kink = np.float64(np.inf)
    return kink


def sized_hazard(p, t):
    return (np.float64(0.0), np.float64(0.0))


def sized_wear(p, t):
    return (np.float64(0.0), np.float64(0.0))


def power_integral(t, at_t, at_half):
    """The integral from 0 to t of the power of time that takes these values at t and at t/2."""
    exponent = 1.0 + np.log(at_t / at_half) / np.log(2.0)
    return where((exponent > 0.0) & (exponent < 10000.0), t * at_t / exponent, t * at_t)


def integrands(p, t, rate, wear):
    return Totals(np.float64(0.0), np.float64(0.0), np.float64(0.0))


def read(p, t, rate, rate_size, wear, totals):
    exp_t = np.exp(t)
    z0_times_t_squared_times_exp_t = p.z0 * (t * t) * exp_t
    condition = z0_times_t_squared_times_exp_t - p.C_times_mu
    condition_size = p.C_times_mu + z0_times_t_squared_times_exp_t
    return Reading(p.z0 * exp_t + p.C_times_mu / t, condition, condition_size)


def place_at(p, t, wear, totals, ended):
    """`ended` says that t lies past the longest possible life, where the law's formulas mean nothing."""
    rate, size = sized_hazard(p, t)
    size = where(ended, 0.0, where(np.isfinite(size), size, abs(rate)))
    rate = where(ended, 0.0, rate)
    return Place(t, rate, size, wear, totals, read(p, t, rate, size, wear, totals))


def with_jump(p, t, wear, jump, totals):
    """The totals after the wear jumps at t: integrals against the density take up the mass."""
    failing = integrands(p, t, np.float64(1.0), wear)
    resting = integrands(p, t, np.float64(0.0), wear)
    # Rounding alone may set a huge wear far back.
    mass = -np.expm1(-np.maximum(jump, -1.0))
    return Totals(totals.first + mass * (failing.first - resting.first),
            totals.second + mass * (failing.second - resting.second),
            totals.third + mass * (failing.third - resting.third))


def early_place(p, t):
    """The place at a time so early that every function is a power of time up to there."""
    rate, _ = sized_hazard(p, t)
    half, _ = sized_hazard(p, 0.5 * t)
    known, size = sized_wear(p, t)

    def wear_if_so(known):
        return known

    wear = branch(size < 32.0 * known, (wear_if_so, known), (power_integral, t, rate, half))
    now = integrands(p, t, np.float64(0.0), wear)
    before = integrands(p, 0.5 * t, np.float64(0.0), wear)
    resting = Totals(power_integral(t, now.first, before.first), power_integral(t, now.second, before.second),
            power_integral(t, now.third, before.third))
    return place_at(p, t, wear, with_jump(p, t, np.float64(0.0), wear, resting), False)


def direction(reading):
    """1 where the objective rises, -1 where it falls, and 0 where rounding hides which."""
    noise = 8.0 * ROUNDING * reading.size
    return where(reading.condition > noise, 1.0, where(reading.condition < -noise, -1.0, 0.0))


def first_with_digits(p, time):
    """Go back from `time`, by a factor of 1e8 at most, while the slope's sign stands well clear of rounding."""
    earliest = time

    def iterate(p, earliest):
        loop = Loop()
        for _ in range(13):
            reading = early_place(p, 0.25 * earliest).reading
            leaving = np.logical_not((abs(reading.condition) > 1000.0 * ROUNDING * reading.size)
                    & (reading.size > 1e-280))
            if every_lane(leaving):
                break
            p, earliest = loop.leave(leaving, earliest, (p, earliest))
            earliest = earliest * 0.25
        return loop.results(earliest)

    earliest = iterate(p, earliest)
    return earliest


def magnitude(place):
    return np.maximum(place.reading.size, abs(place.reading.value))


def start_walk(p, until):
    """Skip the early times, at which nothing fails and the condition is one power of time."""
    limit = np.minimum(until, next_kink(p, np.float64(0.0)))
    time = np.minimum(EARLIEST, 1e-20 * limit)
    start = time
    late_start = np.float64(0.0)
    previous = np.float64(0.0)
    growth = np.float64(0.0)
    previous_hazard = np.float64(0.0)
    last_rise = np.float64(0.0)
    seen = 0

    def iterate(p, limit, time, start, late_start, previous, growth, previous_hazard, last_rise, seen):
        loop = Loop()
        for _ in range(40):
            here = early_place(p, time)
            defined = np.isfinite(here.hazard + here.reading.size + here.reading.condition) & (here.reading.size > 0.0)
            # A formula that cancels at 0 has no digits until later.

            def defined_if_so(here):
                return (direction(here.reading) != 0.0) | (here.hazard != 0.0) | (here.wear != 0.0)

            def defined_if_not():
                return False

            defined = branch(defined, (defined_if_so, here), (defined_if_not,))
            ratio = here.reading.condition / previous
            steady = (seen < 2) | (abs(ratio - growth) <= 0.001 * growth)
            # With no closed form to vouch for the wear, the hazard too has to be one power of time.
            known, _ = sized_wear(p, time)
            rise = here.hazard / previous_hazard
            steady = (steady
                    & (np.isfinite(known)
                    | ((here.hazard > 0.0) & ((seen < 2) | (abs(rise - last_rise) <= 0.001 * rise)))))
            previous_hazard = here.hazard
            last_rise = rise
            quiet = (abs(here.wear) < 1e-12) & (abs(here.hazard) * time < 1e-12) & steady
            moving = where(defined, quiet, seen == 0) & (time < limit)
            late_start = where(defined & (seen == 0) & (time > start), time, late_start)
            start = where(defined & (seen == 0), time, where(moving & defined, np.maximum(start, 1e-08 * time), start))
            seen = seen + where(defined, 1, 0)
            previous = here.reading.condition
            growth = ratio
            time = time * 100000000.0
            leaving = np.logical_not(moving)
            if every_lane(leaving):
                break
            (p, limit, time, start, late_start, previous, growth, previous_hazard, last_rise,
                    seen) = loop.leave(leaving, (start, late_start), (p, limit, time, start, late_start, previous,
                    growth, previous_hazard, last_rise, seen))
        return loop.results((start, late_start))

    (start, late_start) = iterate(p, limit, time, start, late_start, previous, growth, previous_hazard, last_rise, seen)
    # The stride that left the times without digits may have passed an optimum too.

    def start_if_so(p, start, late_start):
        earliest = first_with_digits(p, late_start)
        turned = direction(early_place(p, earliest).reading) != direction(early_place(p, late_start).reading)
        return where(turned | (start < 2.0 * late_start), earliest, start)

    start = when(late_start > 0.0, (start_if_so, p, start, late_start), start)
    place = early_place(p, start)
    known, _ = sized_wear(p, start)
    half, _ = sized_hazard(p, 0.5 * start)
    exponent = 1.0 + np.log(place.hazard / half) / np.log(2.0)
    gathered = where(exponent > 0.0001, start * place.hazard / exponent, 0.0)
    diverges = np.logical_not(exponent > 0.0001) & (start * place.hazard > 1e-09)
    offset = (abs(known - gathered) > 1e-09 + 0.5 * abs(gathered)) & np.isfinite(known)
    status = where(diverges | offset, BAD_START, 0)
    taken = np.logical_not(np.isfinite(place.hazard) & np.isfinite(place.wear))
    status = where(taken, where((known == np.inf) | (known == -np.inf), BAD_START, UNDEFINED), status)
    return Walk(place, np.float64(0.0), np.float64(6.0), False, status < 0, status, magnitude(place))


def extrapolate(a, b, c, d):
    """The limit of a function from four values at times in geometric sequence. It is exact for u + v t^k."""
    earlier = c - (c - b) * ((c - b) / (c - b - (b - a)))
    later = d - (d - c) * ((d - c) / (d - c - (c - b)))
    one_way = ((d > c) & (c > b) & (b > a)) | ((d < c) & (c < b) & (b < a))
    limit = where((abs(later - earlier) <= 1e-10 * abs(later)) & one_way, later, np.nan)

    def limit_if_so(c, d):
        return np.copysign(np.inf, d - c)

    def limit_if_not(c, d, later, one_way, limit):

        def limit_if_so2(d):
            return d

        def limit_if_not2(c, d, later, one_way, limit):
            taken = (abs(d) <= 1e-10 * abs(c)) | (one_way & (abs(later) <= 0.001 * abs(d)) & np.isnan(limit))
            return where(taken, np.float64(0.0), limit)

        return branch((abs(d - c) <= 1e-14 * abs(d)) | (abs(d) == np.inf), (limit_if_so2, d),
                (limit_if_not2, c, d, later, one_way, limit))

    limit = branch(one_way & (abs(d - c) >= 0.999999 * abs(c - b)) & (abs(c - b) >= 0.999999 * abs(b - a)),
            (limit_if_so, c, d), (limit_if_not, c, d, later, one_way, limit))
    return where((abs(limit) <= 1e-09 * abs(d - c)) & (abs(d) < np.inf), 0.0, limit)


def value_at_zero(p, first):
    """`first` is the objective where the walk starts."""
    value = read(p, np.float64(0.0), np.nan, np.nan, np.float64(0.0), Totals(np.float64(0.0), np.float64(0.0),
            np.float64(0.0))).value

    def value_if_so(p, first):
        values = LaneArray(np.zeros((4, 1)))
        sloping = False
        for j in range(4):
            reading = early_place(p, EARLIEST * np.power(1e+25, np.float64(3 - j))).reading
            values[j] = reading.value

            def sloping_if_so():
                return True

            def sloping_if_not(reading):
                return direction(reading) != 0.0

            sloping = branch(sloping, (sloping_if_so,), (sloping_if_not, reading))
        value = extrapolate(values[0], values[1], values[2], values[3])
        # Where no slope can be made out, the objective is level, or it underflows, or these values are noise.
        return where(sloping | (abs(value - first) <= 1e-06 * abs(first) + 1e-100), value, np.nan)

    value = when(np.isnan(value), (value_if_so, p, first), value)
    return value


def as_good(value, other):
    """Whether a value is no worse than another, within the errors of the walk."""
    return (value <= other) | (value <= other + 1e-09 * abs(other))


def bounded_by_corners(p):
    return False


def scaled_integrands(p, t, wear):
    rate, _ = sized_hazard(p, t)
    found = integrands(p, t, rate, wear)
    return Totals(t * found.first, t * found.second, t * found.third)


def completed(total, rate, rate_before, steady):
    """An integral up to infinity, from t times its integrand at the last time and at 1/e of it."""
    decay = np.log(rate_before / rate)
    tail = where(decay > 1e-09, rate / decay, np.copysign(np.inf, rate))
    return where((rate == 0.0) | (abs(tail) <= 1e-14 * abs(total)), total, where(steady, total + tail, np.nan))


def grown(total, rate, rate_before, stretch, otherwise):
    """An integral at `stretch` times the last time, if it grows as one power of time. The rates are as above."""
    exponent = rate / total
    as_power = (exponent > 0.001) & (abs(np.log(rate / rate_before) - exponent) <= 1e-09)
    return where(as_power, total * np.power(stretch, exponent), otherwise)


def final_hazard(p):
    return np.nan


def final_value(p, rate, wear, totals):
    return np.float64(np.inf)


def value_at_infinity(p, place, ended, calm_since, exact):
    """`calm_since` is when the model last changed its ways. Unless `exact`, the place's wear is only rough."""
    time = place.time
    known, _ = sized_wear(p, np.float64(LATEST))
    closed = np.isfinite(known) & np.logical_not(ended)
    last = where(closed | (place.wear == np.inf), LATEST, time)
    ratio = np.minimum(np.maximum(np.power(last / calm_since, 1.0 / 6.0), 1.2), 1e+25)
    # A tail is completed only where the survival function falls as one power of time.
    power = time * place.hazard
    earlier, _ = sized_hazard(p, time / ratio)
    steady = abs(power - time / ratio * earlier) <= 1e-09 * (1.0 + power)
    faded = place.wear * np.exp(-power / place.wear)
    now = scaled_integrands(p, time, place.wear)
    then = scaled_integrands(p, time * np.exp(-1.0), where(steady, place.wear - power, faded))
    so_far = place.totals
    totals = so_far

    def totals_if_so(steady, now, then, so_far):
        return Totals(completed(so_far.first, now.first, then.first, steady), completed(so_far.second, now.second,
                then.second, steady), completed(so_far.third, now.third, then.third, steady))

    totals = when(place.wear < np.inf, (totals_if_so, steady, now, then, so_far), totals)
    rates = LaneArray(np.zeros((4, 1)))
    values = LaneArray(np.zeros((4, 1)))
    for j in range(4):
        at = last / np.power(ratio, np.float64(3 - j))
        known, _ = sized_wear(p, at)
        wear = where(closed, known, place.wear * np.power(at / time, power / place.wear))
        totals_there = Totals(grown(so_far.first, now.first, then.first, at / time, totals.first),
                grown(so_far.second, now.second, then.second, at / time, totals.second), grown(so_far.third, now.third,
                then.third, at / time, totals.third))
        sample = place_at(p, at, where(place.wear == np.inf, np.inf, wear), totals_there, ended)
        rates[j] = where(closed, known / at, sample.hazard)
        values[j] = sample.reading.value

    def rate_if_so():
        return np.float64(np.inf)

    rate = branch(ended, (rate_if_so,), (final_hazard, p))

    def rate_if_so2(rates):
        return extrapolate(rates[0], rates[1], rates[2], rates[3])

    def rate_if_not(rate):
        return rate

    rate = branch(np.isnan(rate), (rate_if_so2, rates), (rate_if_not, rate))
    value = final_value(p, rate, where((power < 1e-12) & steady, place.wear, np.inf), totals)

    def value_if_so(exact, closed, values):
        value = extrapolate(values[0], values[1], values[2], values[3])
        return where(closed | exact | (abs(value) == np.inf), value, np.nan)

    value = when(np.isnan(value), (value_if_so, exact, closed, values), value)
    return value


def next_stop(p, walk, until):
    """Where the next panel should end. Just before a kink, this is the present time."""
    time = walk.place.time
    stop = np.maximum(walk.origin + (time - walk.origin) * np.exp(walk.step), time * (1.0 + MARGIN))
    return np.maximum(time, np.minimum(np.minimum(stop, until), next_kink(p, time) * (1.0 - MARGIN)))


def at_pole(place, distance):
    """Whether the hazard is infinite within this relative distance, and so ends every life."""
    return place.hazard * place.time * distance > 0.001


def hop(p, walk):
    """Cross the kink just ahead."""
    left = walk.place
    kink = next_kink(p, left.time)
    time = kink * (1.0 + MARGIN)
    before, _ = sized_wear(p, left.time)
    after, size = sized_wear(p, time)
    rate, _ = sized_hazard(p, time)

    def chosen_if_so():
        return True

    def chosen_if_not(left):
        return at_pole(left, np.float64(MARGIN)) & (left.wear > 0.1)

    chosen = branch(walk.ended, (chosen_if_so,), (chosen_if_not, left))
    ended = chosen | (rate == np.inf)
    ended = ended | ((after == np.inf) & np.isfinite(before))
    jump = where(np.isfinite(size) & (abs(after - before) > 8.0 * ROUNDING * size), after - before, 0.0)
    jump = where(ended, np.inf, jump)
    totals = with_jump(p, kink, left.wear, jump, left.totals)
    status = where(jump < -1e-12, NEGATIVE_HAZARD, 0)
    return Walk(place_at(p, time, left.wear + jump, totals, ended), kink, np.float64(2.0), ended, status < 0, status,
            walk.smallest)


def lower(value, other):
    """Whether a value beats another by more than rounding."""
    return (value < other - 4e-15 * abs(value)) | ((value == -np.inf) & (other > -np.inf))


def better(candidate, best):
    return where(lower(candidate.value, best.value), candidate, best)


def accumulate(rates, start, totals):
    """The integral up to each node. At the last node its order is 30."""
    i = across(0, 16, 1, axes=1)
    totals[i] = start + dot(lambda j: (PARTIAL[16 * i + j], rates[j]), across(0, 16, 1, axes=2))


def bulk(values):
    """The mean size of a function at the nodes."""
    return add_up(lambda j: abs(values[j]), across(0, 16, 1, axes=1)) / 16.0


def roughness(values):
    """How much of a function the nodes fail to resolve."""
    last = dot(lambda j: (LAST[j], values[j]), across(0, 16, 1, axes=1))
    return abs(last) + abs(dot(lambda j: (LAST_BUT_ONE[j], values[j]), across(0, 16, 1, axes=1)))


def integral_count(p):
    return 0


def integrate(rates, start, allowed, totals):
    """Fill in one integral at the nodes, and give its error."""
    accumulate(rates, start, totals)
    return roughness(rates) / (allowed * (bulk(rates) + 0.001 * abs(start)) + 1e-300)


def cross_panel(p, start, origin, stop, ended, times, conditions, sizes):
    """Go from `start` to the time `stop`, and fill in the three arrays."""
    span_ = np.log((stop - origin) / (start.time - origin))
    # Near a kink the nodes themselves are rounded.
    allowed = RESOLUTION + 200.0 * ROUNDING * stop / (stop - start.time)
    stretch = LaneArray(np.zeros((16, 1)))
    rates = LaneArray(np.zeros((16, 1)))
    rate_sizes = LaneArray(np.zeros((16, 1)))
    wearing = LaneArray(np.zeros((16, 1)))
    j = across(0, 16, 1, axes=1)
    offset = (start.time - origin) * np.exp(span_ * NODES[j])
    times[j] = where(j == 15, stop, origin + offset)
    stretch[j] = span_ * offset
    rate, size = spread(sized_hazard, p, times[j])
    rates[j] = where(ended, 0.0, rate)
    rate_sizes[j] = where(ended, 0.0, where(np.isfinite(size), size, abs(rate)))
    wearing[j] = rates[j] * stretch[j]
    gained = LaneArray(np.zeros((16, 1)))
    accumulate(wearing, np.float64(0.0), gained)
    # Rounding excuses roughness only while it is small, or next to a pole it would excuse anything.
    blur = (50.0 * ROUNDING * dot(lambda j: (rate_sizes[j], stretch[j]), across(0, 16, 1, axes=1)) / 16.0)
    noise = np.minimum(blur, 0.0001 * bulk(wearing) + 1e-15)
    law_error = roughness(wearing) / (allowed * (bulk(wearing) + 0.001 * start.wear) + noise + 1e-40)
    first = LaneArray(np.zeros((16, 1)))
    second = LaneArray(np.zeros((16, 1)))
    third = LaneArray(np.zeros((16, 1)))

    def law_error_if_so(p, start, times, allowed, stretch, rates, wearing, gained, noise, law_error, first, second,
            third):
        first_rates = LaneArray(np.zeros((16, 1)))
        second_rates = LaneArray(np.zeros((16, 1)))
        third_rates = LaneArray(np.zeros((16, 1)))
        j = across(0, 16, 1, axes=1)
        growth = spread(integrands, p, times[j], rates[j], start.wear + gained[j])
        first_rates[j] = growth.first * stretch[j]
        second_rates[j] = growth.second * stretch[j]
        third_rates[j] = growth.third * stretch[j]
        # An integrand is as noisy as the hazard in it.
        loose = allowed + noise / (bulk(wearing) + 1e-300)
        law_error = np.maximum(law_error, integrate(first_rates, start.totals.first, loose, first))

        def law_error_if_so2(start, law_error, second, second_rates, loose):
            return np.maximum(law_error, integrate(second_rates, start.totals.second, loose, second))

        law_error = when(integral_count(p) > 1, (law_error_if_so2, start, law_error, second, second_rates, loose),
                law_error)

        def law_error_if_so3(start, law_error, third, third_rates, loose):
            return np.maximum(law_error, integrate(third_rates, start.totals.third, loose, third))

        return when(integral_count(p) > 2, (law_error_if_so3, start, law_error, third, third_rates, loose), law_error)

    law_error = when(integral_count(p) > 0, (law_error_if_so, p, start, times, allowed, stretch, rates, wearing, gained,
            noise, law_error, first, second, third), law_error)
    j = across(0, 16, 1, axes=1)
    totals = Totals(first[j], second[j], third[j])
    reading = spread(read, p, times[j], rates[j], rate_sizes[j], start.wear + gained[j], totals)
    conditions[j] = reading.condition
    sizes[j] = reading.size
    condition_error = roughness(conditions) / (allowed * bulk(sizes) + 1e-300)
    # Where the wear has a closed form, it exposes a burst of hazard that fell between the nodes.
    wear = start.wear + gained[15]
    totals = Totals(first[15], second[15], third[15])
    before, before_size = sized_wear(p, start.time)
    after, after_size = sized_wear(p, stop)
    wear_known = False

    def law_error_if_so4(p, stop, allowed, gained, noise, law_error, totals, wear, before, before_size, after,
            after_size):
        slack = (100.0 * ROUNDING * (before_size + after_size) + (allowed - 0.99 * RESOLUTION) * abs(wear) + noise)
        missed = abs(after - before - gained[15]) / (slack + 1e-40)
        # Where the nodes resolve the hazard, an infinite closed form has only overflowed.
        lost = (after == np.inf) & (law_error > 1.0)
        law_error = where(np.isfinite(after_size), np.maximum(law_error, missed), where(lost, np.nan, law_error))
        wear_known = (after_size < 32.0 * after) & (before_size < 32.0 * after)

        def totals_if_so(p, stop, totals, wear, after):
            totals = with_jump(p, stop, wear, after - wear, totals)
            wear = after
            return totals, wear

        totals, wear = when(wear_known, (totals_if_so, p, stop, totals, wear, after), (totals, wear))
        return law_error, totals, wear, wear_known

    (law_error, totals, wear, wear_known) = when(np.isfinite(before_size) & (start.wear < np.inf),
            (law_error_if_so4, p, stop, allowed, gained, noise, law_error, totals, wear, before, before_size, after,
            after_size), (law_error, totals, wear, wear_known))
    negative_at = np.float64(np.inf)

    def negative_at_if_so(times, rates, rate_sizes, negative_at):
        for j in range(16):
            negative = (rates[j] < -100.0 * ROUNDING * rate_sizes[j]) & (negative_at == np.inf)

            def negative_at_if_so2(times, j):
                return times[j]

            def negative_at_if_not(negative_at):
                return negative_at

            negative_at = branch(negative, (negative_at_if_so2, times, j), (negative_at_if_not, negative_at))
        return negative_at

    negative_at = when(add_up(lambda j: where(rates[j] < 0.0, 1.0, 0.0), across(0, 16, 1, axes=1)) > 0.0,
            (negative_at_if_so, times, rates, rate_sizes, negative_at), negative_at)
    blurred = blur > 1e-05 * bulk(wearing)
    return Panel(place_at(p, stop, wear, totals, ended), law_error, condition_error, wear_known, blurred, negative_at)


def scan(times, conditions, sizes, heading):
    changes = 0
    low = times[0]
    below = conditions[0]
    high = np.float64(np.inf)
    above = np.float64(0.0)
    for j in range(16):
        sign = direction(Reading(np.float64(0.0), conditions[j], sizes[j]))
        changes = changes + where(sign * heading < 0.0, 1, 0)

        def low_if_so(times, conditions, j):
            low = times[j]
            below = conditions[j]
            return low, below

        low, below = when((high == np.inf) & (sign < 0.0), (low_if_so, times, conditions, j), (low, below))

        def high_if_so(times, conditions, j):
            high = times[j]
            above = conditions[j]
            return high, above

        (high, above) = when((high == np.inf) & (sign > 0.0) & (heading < 0.0), (high_if_so, times, conditions, j),
                (high, above))
        heading = where(sign == 0.0, heading, sign)
    return Scan(changes, heading, low, high, below, above)


def least_possible(p, start, end):
    """A bound on the objective between two places: the wear rises, so it lies between its values at the ends."""
    worn_early = read(p, start.time, np.float64(0.0), np.float64(0.0), end.wear, start.totals).value
    worn_late = read(p, end.time, np.float64(0.0), np.float64(0.0), start.wear, start.totals).value
    return np.minimum(np.minimum(worn_early, worn_late), np.minimum(start.reading.value, end.reading.value))


def settled(p, before, place):
    """Whether so little life is left that it can change neither the integrals nor the objective."""
    rest = integrands(p, place.time, place.hazard, place.wear)
    small = 1e-19 / place.time
    done = (abs(rest.first) <= small * abs(place.totals.first)) & (abs(rest.second) <= small * abs(place.totals.second))
    done = done & (abs(rest.third) <= small * abs(place.totals.third))

    def done_if_so(p, place):

        def done_if_so2():
            return True

        def done_if_not(p, place):
            return (integral_count(p) > 0) & (place.totals.first != 0.0)

        return branch(place.wear > 45.0, (done_if_so2,), (done_if_not, p, place))

    def done_if_not2():
        return False

    done = branch(done, (done_if_so, p, place), (done_if_not2,))
    value = place.reading.value
    spent = read(p, place.time, place.hazard, place.hazard_size, np.float64(np.inf), place.totals)
    level = (place.wear > 45.0) | (abs(value - before.reading.value) <= 4.0 * ROUNDING * abs(value))
    return (done & level & (abs(spent.value - value) <= 4.0 * ROUNDING * abs(value)) & np.isfinite(spent.size))


def advance(p, walk, panel, error):
    """Take the panel if its error is at most 1, and choose the next step."""
    start = walk.place
    place = panel.end
    span_ = np.log((place.time - walk.origin) / (start.time - walk.origin))
    defined = np.logical_not(np.isnan(error)) & (error < np.inf)
    tiny = place.time - start.time <= 1e-13 * place.time
    taken = defined & ((error <= 1.0) | tiny)
    factor = where(defined, np.minimum(np.maximum(0.8 * np.power(error, -0.08), 0.25), 3.0), 0.25)
    # Without a closed form of the wear, only the nodes can find a burst of hazard.
    known, _ = sized_wear(p, start.time)
    longest = where(start.wear == np.inf, 40.0, where(np.isfinite(known) | (place.wear < 1e-12), 10.0, 1.0))
    longest = where((longest < 10.0) & (place.wear > 1000.0), 10.0, longest)
    step = np.minimum(factor * where(taken & (error < 0.01), np.maximum(span_, walk.step), span_), longest)
    ended = walk.ended
    finished = False
    status = 0

    def place_if_so(p, walk, panel, start, place, step, ended, status):

        def place_if_so2(panel, place):
            status = NEGATIVE_HAZARD
            place = Place(panel.negative_at, place.hazard, place.hazard_size, place.wear, place.totals, place.reading)
            return place, status

        def place_if_not(p, start, place, ended, status):

            def chosen_if_not():
                return False

            chosen = branch(place.wear < np.inf, (settled, p, start, place), (chosen_if_not,))

            def place_if_so3(p, place, ended):
                return place_at(p, place.time, np.float64(np.inf), place.totals, ended)

            place = when(chosen, (place_if_so3, p, place, ended), place)
            return place, status

        (place, status) = branch(panel.negative_at < np.inf, (place_if_so2, panel, place),
                (place_if_not, p, start, place, ended, status))

        def soaring_if_so(place):
            return direction(place.reading) > 0.0

        def soaring_if_not():
            return False

        soaring = branch(place.reading.size > np.maximum(1e+250, 1e+20 * walk.smallest), (soaring_if_so, place),
                (soaring_if_not,))
        huge = ((place.wear > 1e+200) & (place.wear < np.inf)) | soaring

        def finished_if_so():
            return True

        def finished_if_not(p, panel, place):

            def finished_if_so2(p, place):
                return next_kink(p, place.time) == np.inf

            def finished_if_not2():
                return False

            return branch(panel.blurred & (place.wear > 50.0), (finished_if_so2, p, place), (finished_if_not2,))

        finished = branch((status < 0) | huge | (place.time >= LATEST), (finished_if_so,), (finished_if_not, p, panel,
                place))
        return place, step, ended, finished, status

    def place_if_not2(p, walk, start, span_, defined, tiny, step, ended, finished, status):
        place = start

        def overflowing_if_so():
            return True

        def overflowing_if_not(walk, start):
            return magnitude(start) > np.maximum(1e+100, 1e+20 * walk.smallest)

        overflowing = branch(start.wear > 1e+30, (overflowing_if_so,), (overflowing_if_not, walk, start))

        def chosen2_if_so(start):
            return at_pole(start, np.float64(1e-11))

        def chosen2_if_not():
            return False

        chosen2 = branch(np.logical_not(defined), (chosen2_if_so, start), (chosen2_if_not,))

        def place_if_so4(p, start, finished, status):
            ended = True
            place = place_at(p, start.time, np.float64(np.inf), with_jump(p, start.time, start.wear, np.float64(np.inf),
                    start.totals), True)
            step = np.float64(1.0)
            return place, step, ended, finished, status

        def place_if_not3(start, place, span_, defined, tiny, step, ended, finished, status, overflowing):
            taken2 = np.logical_not(defined) & (tiny | (overflowing & (span_ < 0.5)))
            if any_lane(taken2):
                finished = where(taken2, True, finished)
                faint = (start.wear > FAINT_WEAR) & (start.wear < np.inf)
                status = where(taken2, where(overflowing, 0, where(faint, UNDETERMINED, UNDEFINED)), status)
            return place, step, ended, finished, status

        (place, step, ended, finished, status) = branch(chosen2 & tiny, (place_if_so4, p, start, finished, status),
                (place_if_not3, start, place, span_, defined, tiny, step, ended, finished, status, overflowing))
        return place, step, ended, finished, status

    (place, step, ended, finished, status) = branch(taken, (place_if_so, p, walk, panel, start, place, step, ended,
            status), (place_if_not2, p, walk, start, span_, defined, tiny, step, ended, finished, status))
    finished = finished | (ended & (abs(place.reading.value) == np.inf))

    def smallest_if_not(walk):
        return walk.smallest

    smallest = branch((magnitude(place) < walk.smallest) | np.isnan(walk.smallest), (magnitude, place),
            (smallest_if_not, walk))
    return Walk(place, walk.origin, step, ended, finished, status, smallest)


def hazard(p, t):
    return np.float64(0.0)


def condition_slope(p, t, rate, wear, totals):
    return np.nan


def sharpened(p, time):
    """The root after one Newton step, or as it was if 16 nodes do not resolve the model from 0 to there."""
    rates = LaneArray(np.zeros((16, 1)))
    scaled = LaneArray(np.zeros((16, 1)))
    j = across(0, 16, 1, axes=1)
    rates[j] = spread(hazard, p, time * NODES[j])
    scaled[j] = time * rates[j]
    wear = LaneArray(np.zeros((16, 1)))
    accumulate(scaled, np.float64(0.0), wear)
    first_rates = LaneArray(np.zeros((16, 1)))
    second_rates = LaneArray(np.zeros((16, 1)))
    third_rates = LaneArray(np.zeros((16, 1)))
    j = across(0, 16, 1, axes=1)
    growth = spread(integrands, p, time * NODES[j], rates[j], wear[j])
    first_rates[j] = time * growth.first
    second_rates[j] = time * growth.second
    third_rates[j] = time * growth.third
    first = LaneArray(np.zeros((16, 1)))
    second = LaneArray(np.zeros((16, 1)))
    third = LaneArray(np.zeros((16, 1)))
    accumulate(first_rates, np.float64(0.0), first)
    accumulate(second_rates, np.float64(0.0), second)
    accumulate(third_rates, np.float64(0.0), third)
    slopes = LaneArray(np.zeros((16, 1)))
    j = across(0, 16, 1, axes=1)
    slopes[j] = spread(condition_slope, p, time * NODES[j], rates[j], wear[j], Totals(first[j], second[j], third[j]))
    gained = LaneArray(np.zeros((16, 1)))
    accumulate(slopes, np.float64(0.0), gained)
    step = ((read(p, np.float64(0.0), rates[0], rates[0], np.float64(0.0), Totals(np.float64(0.0), np.float64(0.0),
            np.float64(0.0))).condition + time * gained[15]) / slopes[15])

    def resolved_if_so(rates):
        return roughness(rates) < 1e-13 * bulk(rates)

    def resolved_if_not():
        return False

    resolved = branch(roughness(slopes) < 1e-13 * bulk(slopes), (resolved_if_so, rates), (resolved_if_not,))
    return where(resolved & (abs(step) < 1e-06 * time), time - step, time)


def refine(p, walk, found):
    """The root in a bracket, by secant steps that fall back on halving."""
    times = LaneArray(np.zeros((16, 1)))
    conditions = LaneArray(np.zeros((16, 1)))
    sizes = LaneArray(np.zeros((16, 1)))
    low = found.low
    high = found.high
    older = low
    older_condition = found.below
    time = high
    reading = Reading(np.nan, found.above, np.float64(0.0))

    def iterate(p, walk, times, conditions, sizes, low, high, older, older_condition, time, reading):
        loop = Loop()
        for iteration in range(120):
            secant = time - reading.condition * ((time - older) / (reading.condition - older_condition))
            fitting = (secant > low) & (secant < high) & ((iteration < 8) | (iteration % 2 == 0))
            older = time
            older_condition = reading.condition
            time = where(fitting, secant, np.sqrt(low) * np.sqrt(high))
            time = np.maximum(time, walk.place.time * (1.0 + ROUNDING))
            reading = cross_panel(p, walk.place, walk.origin, time, walk.ended, times, conditions, sizes).end.reading
            low = where(reading.condition < 0.0, time, low)
            high = where(reading.condition < 0.0, high, time)
            leaving = (abs(reading.condition) <= 0.5 * ROUNDING * reading.size) | (abs(time - older) <= 2.0 * ROUNDING
                    * time)
            if every_lane(leaving):
                break
            (p, walk, times, conditions, sizes, low, high, older, older_condition, time, reading) = loop.leave(leaving,
                    (time, reading), (p, walk, times, conditions, sizes, low, high, older, older_condition, time,
                    reading))
        return loop.results((time, reading))

    (time, reading) = iterate(p, walk, times, conditions, sizes, low, high, older, older_condition, time, reading)
    slope = (found.above - found.below) / np.log(found.high / found.low)
    doubt = ROUNDING * reading.size / slope
    time = when((doubt > 1e-14) & (walk.origin == 0.0), (sharpened, p, time), time)
    return Candidate(time, reading.value, doubt)


def search(p):
    times = LaneArray(np.zeros((16, 1)))
    conditions = LaneArray(np.zeros((16, 1)))
    sizes = LaneArray(np.zeros((16, 1)))
    walk = start_walk(p, np.float64(LATEST))
    heading = direction(walk.place.reading)
    best = Candidate(np.nan, np.float64(np.inf), np.float64(0.0))
    at_zero = value_at_zero(p, walk.place.reading.value)

    def best_if_so(walk, at_zero):
        # Were the limit the worse, the minimum would lie before the earliest time.
        sound = as_good(at_zero, walk.place.reading.value)
        return Candidate(np.float64(0.0), where(sound, at_zero, walk.place.reading.value), where(sound, 0.0, np.inf))

    best = when(heading >= 0.0, (best_if_so, walk, at_zero), best)
    # The lowest value met anywhere. The answer has to match it.
    record = np.minimum(best.value, walk.place.reading.value)
    # Knowing the limit early lets the walk pass over what cannot beat it.
    far = np.float64(np.inf)
    last_wear, _ = sized_wear(p, np.float64(LATEST))

    def far_if_so(p, walk):
        far = value_at_infinity(p, walk.place, False, np.float64(1.0), False)
        return where(np.isfinite(far), far, np.inf)

    far = when(bounded_by_corners(p) & np.isfinite(last_wear), (far_if_so, p, walk), far)
    faint = False
    life_end = np.float64(np.inf)
    exact = True
    idle = 0
    calm_since = walk.place.time

    def iterate(p, times, conditions, sizes, walk, heading, best, record, far, faint, life_end, exact, idle,
            calm_since):
        loop = Loop()
        for _ in range(MOST_STEPS):
            leaving = walk.finished
            if every_lane(leaving):
                break
            (p, times, conditions, sizes, walk, heading, best, record, far, faint, life_end, exact, idle,
                    calm_since) = loop.leave(leaving, (walk, heading, best, record, faint, life_end, exact, calm_since),
                    (p, times, conditions, sizes, walk, heading, best, record, far, faint, life_end, exact, idle,
                    calm_since))
            start = walk.place
            stop = next_stop(p, walk, np.float64(LATEST))

            def walk_if_so(p, walk, heading, best, faint, exact, idle, start):
                walk = hop(p, walk)
                turn = direction(walk.place.reading)

                def chosen_if_so(walk, start, turn):

                    def chosen_if_so2():
                        return True

                    def chosen_if_not(walk, start):
                        return lower(start.reading.value, walk.place.reading.value)

                    return branch(turn > 0.0, (chosen_if_so2,), (chosen_if_not, walk, start))

                def chosen_if_not2():
                    return False

                chosen = branch(heading < 0.0, (chosen_if_so, walk, start, turn), (chosen_if_not2,))

                def best_if_so2(walk, best, start):
                    return better(Candidate(walk.origin, start.reading.value, np.float64(0.0)), best)

                best = when(chosen, (best_if_so2, walk, best, start), best)

                def best_if_so3(walk, best):
                    return better(Candidate(walk.origin, walk.place.reading.value, np.float64(0.0)), best)

                best = when(turn > 0.0, (best_if_so3, walk, best), best)
                heading = where(turn == 0.0, heading, turn)
                calm_since = walk.origin
                return walk, heading, best, faint, exact, idle, calm_since

            def walk_if_not(p, times, conditions, sizes, walk, heading, best, record, far, faint, exact, idle,
                    calm_since, start, stop):
                panel = cross_panel(p, start, walk.origin, stop, walk.ended, times, conditions, sizes)
                found = scan(times, conditions, sizes, heading)
                error = np.maximum(np.maximum(panel.law_error, panel.condition_error), where(found.changes > 1, 30.0,
                        0.0))
                target = np.minimum(record, far)

                def excluded_if_so(p, start, panel, target):
                    return least_possible(p, start, panel.end) > target

                def excluded_if_not():
                    return False

                excluded = branch(bounded_by_corners(p) & panel.wear_known, (excluded_if_so, p, start, panel, target),
                        (excluded_if_not,))

                def level_if_so(record, panel):
                    return np.logical_not(lower(panel.end.reading.value, record))

                def level_if_not():
                    return False

                level = branch(start.wear == np.inf, (level_if_so, record, panel), (level_if_not,))

                def level_if_so2(start, panel):
                    return np.logical_not(lower(start.reading.value, panel.end.reading.value))

                def level_if_not2():
                    return False

                level = branch(level, (level_if_so2, start, panel), (level_if_not2,))

                def sampling_if_so(p):
                    return integral_count(p) == 0

                def sampling_if_not():
                    return False

                sampling = branch(idle > PATIENCE, (sampling_if_so, p), (sampling_if_not,))
                skipped = (error > 1.0) & (excluded | level | sampling)
                taken = (error < np.inf) & (excluded | level | sampling)
                error = where(taken, where(excluded | level | (stop < 2.0 * start.time), 0.0, np.minimum(error, 0.06)),
                        error)
                moved = advance(p, walk, panel, error)

                def heading_if_so(p, walk, best, faint, exact, idle, calm_since, start, stop, panel, found, target,
                        excluded, level, sampling, skipped):

                    def best_if_so4(p, walk, best, faint, found, level):
                        candidate = refine(p, walk, found)
                        # Once the law is spent, values tie, and only the last minimum can be real.
                        faint = where(lower(candidate.value, best.value), level, faint)

                        def best_if_so5(candidate):
                            return candidate

                        best = branch(faint & level, (best_if_so5, candidate), (better, candidate, best))
                        return best, faint

                    (best, faint) = when((found.high < np.inf) & (level | np.logical_not(skipped))
                            & np.logical_not(excluded), (best_if_so4, p, walk, best, faint, found, level),
                            (best, faint))
                    heading = found.heading
                    exact = exact & (panel.wear_known | level | np.logical_not(skipped))
                    idle = where(lower(panel.end.reading.value, target) & np.logical_not(sampling), 0, idle + 1)
                    calm_since = where((found.changes > 0) | ((start.wear < 1.0) & (start.wear > 0.0)), stop,
                            calm_since)
                    return heading, best, faint, exact, idle, calm_since

                (heading, best, faint, exact, idle, calm_since) = when((moved.place.time > start.time)
                        & (moved.status == 0), (heading_if_so, p, walk, best, faint, exact, idle, calm_since, start,
                        stop, panel, found, target, excluded, level, sampling, skipped), (heading, best, faint, exact,
                        idle, calm_since))
                walk = moved
                return walk, heading, best, faint, exact, idle, calm_since

            (walk, heading, best, faint, exact, idle, calm_since) = branch(stop == start.time,
                    (walk_if_so, p, walk, heading, best, faint, exact, idle, start), (walk_if_not, p, times, conditions,
                    sizes, walk, heading, best, record, far, faint, exact, idle, calm_since, start, stop))
            life_end = where(walk.ended, np.minimum(life_end, start.time), np.inf)
            record = where(walk.place.reading.value < record, walk.place.reading.value, record)
        return loop.results((walk, heading, best, record, faint, life_end, exact, calm_since))

    (walk, heading, best, record, faint, life_end, exact, calm_since) = iterate(p, times, conditions, sizes, walk,
            heading, best, record, far, faint, life_end, exact, idle, calm_since)
    baseline = value_at_infinity(p, walk.place, walk.ended, calm_since, exact)
    falling = (heading <= 0.0) | walk.ended
    never = lower(baseline, best.value) | np.isnan(best.time)

    def never_if_so():
        return True

    def never_if_not(heading, best, faint, baseline, falling):

        def never_if_so2(best, baseline):
            return np.logical_not(lower(best.value, baseline))

        def never_if_not2():
            return False

        return branch(falling & (faint | ((best.time == 0.0) & (heading < 0.0))), (never_if_so2, best, baseline),
                (never_if_not2,))

    never = branch(never, (never_if_so,), (never_if_not, heading, best, faint, baseline, falling))
    # An action planned for the end of the longest life is never taken.

    def never_if_so3():
        return True

    def never_if_not3(best, life_end, baseline):

        def never_if_so4(best, baseline):
            return as_good(baseline, best.value)

        def never_if_not4():
            return False

        return branch(best.time >= life_end, (never_if_so4, best, baseline), (never_if_not4,))

    never = branch(never, (never_if_so3,), (never_if_not3, best, life_end, baseline))
    value = where(never, baseline, best.value)

    def sound_if_not():
        return False

    sound = branch(walk.finished & (never | (best.doubt < 1e-06)), (as_good, value, record), (sound_if_not,))
    # An objective that is still falling at the end may yet pass below the best.
    sound = sound & np.logical_not(np.isnan(baseline) & (heading < 0.0) & exact)
    # What was passed over for the early limit's sake stays out only if the answer is as good as that limit.

    def sound_if_not2():
        return False

    sound = branch(sound, (as_good, value, far), (sound_if_not2,))
    status = where(never, NEVER, where(best.time == 0.0, ZERO, INTERIOR))
    answer = Answer(where(never, np.inf, best.time), value, baseline, status, False)

    def answer_if_so(walk):
        return Answer(walk.place.time, np.nan, np.nan, where(walk.status < 0, walk.status, UNDETERMINED), False)

    answer = when((walk.status < 0) | np.logical_not(sound), (answer_if_so, walk), answer)
    return answer


def level(p, t):
    return p.z0 * np.exp(t)


def search_all(p):
    found = search(p)

    def optimum_if_so(p, found):
        return level(p, found.optimum)

    def optimum_if_not(found):
        return found.optimum

    optimum = branch(found.status == INTERIOR, (optimum_if_so, p, found), (optimum_if_not, found))
    return Answer(optimum, found.value, found.baseline, found.status, False)


def solve_or_search(p):
    """Search where these values leave the trend unproved, or make closed forms lose digits that quadrature keeps."""
    answer, error = solve_directly(p)

    def answer_if_so(p, answer):
        found = search_all(p)

        def answer_if_so2(answer, found):
            return Answer(found.optimum, found.value, found.baseline, found.status, answer.status >= 0)

        return when((answer.status < 0) | (found.status == answer.status), (answer_if_so2, answer, found), answer)

    answer = when((answer.status < 0) | (error > 1e-13), (answer_if_so, p, answer), answer)
    return answer


def kernel(z0, C, mu, sigma):
    result = Answer(np.nan, np.nan, np.nan, BAD_PARAMETER, False)
    p = prepare(z0, C, mu, sigma)
    result = when((z0 > 0.0) & np.isfinite(z0) & (C > 0.0) & np.isfinite(C) & (mu > 0.0) & np.isfinite(mu)
            & (sigma >= 0.0) & np.isfinite(sigma), (solve_or_search, p), result)
    return result


CHUNK = 16384
"""Lanes at a time: enough to hide NumPy's overhead, and few enough to stay in the processor's cache."""


def has_lanes(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0


def every_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) == condition.size if has_lanes(condition) else condition)


def any_lane(condition: Any) -> bool:
    return bool(np.count_nonzero(condition) if has_lanes(condition) else condition)


def keep_freed_memory() -> None:
    """Until it has freed one large block, glibc hands each chunk's memory back to the system, at a heavy price."""
    np.empty(2**21)


def like(record: Any, members: list[Any]) -> Any:
    return tuple.__new__(type(record), members)


def where(condition: Any, yes: Any, no: Any) -> Any:
    if not has_lanes(condition):
        chosen = yes if condition else no
        # Python's own floats raise an error on division by zero.
        return np.float64(chosen) if type(chosen) is float else chosen
    if isinstance(yes, tuple):
        return like(yes, [where(condition, *pair) for pair in zip(yes, no, strict=True)])
    if condition.size > 1000 and np.shape(no) == condition.shape and np.ndim(yes) < 2 and not any_lane(condition):
        return no
    return np.where(condition, yes, no)


def chosen_lanes(condition: Any) -> Any:
    """Where a condition holds. A single lane goes on as scalars, which are quicker."""
    index = condition.nonzero()[0]
    return index[0] if index.size == 1 else index


def gather(value: Any, index: Any, size: int) -> Any:
    """The chosen lanes of a value that has `size` of them."""
    if isinstance(value, tuple):
        return like(value, [gather(member, index, size) for member in value])
    if has_lanes(value):
        return value[index]
    return value.restricted(index, size) if hasattr(value, "restricted") else value


def merge(shape: Any, pieces: list[tuple[Any, Any]]) -> Any:
    """One value from (index, value) pieces."""
    first = pieces[0][1]
    if first is None:
        return None
    if isinstance(first, tuple):
        return like(first, [merge(shape, [(at, value[i]) for at, value in pieces]) for i in range(len(first))])
    merged = np.zeros(shape, np.result_type(first))
    flat = merged.reshape(-1)
    for index, value in pieces:
        flat[index] = value
    return merged


def branch(condition: Any, then: tuple[Any, ...], otherwise: tuple[Any, ...]) -> Any:
    """An `if` with an `else`. Each side is a function with its arguments, and runs on its own lanes only."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return otherwise[0](*otherwise[1:])
    sides = ((chosen_lanes(condition), then), (chosen_lanes(~condition), otherwise))
    return merge(condition.size, [(at, side[0](*gather(side[1:], at, condition.size))) for at, side in sides])


def when(condition: Any, then: tuple[Any, ...], unchanged: Any = None) -> Any:
    """An `if` with no `else`: a function with its arguments, and the result for the lanes that skip it."""
    if every_lane(condition):
        return then[0](*then[1:])
    if not any_lane(condition):
        return unchanged
    index = chosen_lanes(condition)
    changed = then[0](*gather(then[1:], index, condition.size))
    return merge(condition.size, [(slice(None), unchanged), (index, changed)])


class Loop:
    """Keeps the results of the lanes that have left a loop."""

    def __init__(self) -> None:
        self.finished: list[tuple[Any, Any]] = []

    def leave(self, done: Any, results: Any, carried: Any) -> Any:
        """Notes the results of the lanes that are done, and gives what the others carry on with."""
        if not any_lane(done):
            return carried
        if not self.finished:
            self.size, self.running = done.size, np.arange(done.size)
        leaving, staying = chosen_lanes(done), chosen_lanes(~done)
        self.finished.append((self.running[leaving], gather(results, leaving, done.size)))
        self.running = self.running[staying]
        return gather(carried, staying, done.size)

    def results(self, last: Any) -> Any:
        return merge(self.size, [*self.finished, (self.running, last)]) if self.finished else last


class LaneArray:
    """An array for each lane, as the columns of a matrix. One column serves them all until they differ."""

    def __init__(self, matrix: Any) -> None:
        self.shared = [matrix]
        self.index: Any = None
        self.size = 1

    def __len__(self) -> int:
        return len(self.shared[0])

    def restricted(self, index: Any, size: int) -> "LaneArray":
        view = LaneArray(None)
        view.shared = self.shared
        view.index, view.size = (index, size) if self.index is None else (gather(self.index, index, size), self.size)
        return view

    @property
    def shape(self) -> tuple[int, ...]:
        """That of one element's lanes."""
        width = self.shared[0].shape[1]
        return np.shape(self.index) if self.index is not None else (width,) if width > 1 else ()

    def widened(self, size: int) -> Any:
        if self.shared[0].shape[1] < size:
            self.shared[0] = np.repeat(self.shared[0], size, axis=1)
        return self.shared[0]

    def __getitem__(self, rows: Any) -> Any:
        matrix = self.shared[0]
        if matrix.shape[1] == 1:
            return matrix[rows, 0]
        if self.index is None:
            return matrix.take(rows[..., 0] if has_lanes(rows) else rows, axis=0)
        return matrix[rows, self.index]

    def __setitem__(self, rows: Any, value: Any) -> None:
        if self.index is None:
            matrix = self.widened(value.shape[-1] if has_lanes(value) else 1)
            matrix[rows[..., 0] if has_lanes(rows) else rows] = value
        else:
            self.widened(self.size)[rows, self.index] = value


def shapes(value: Any) -> Iterator[tuple[int, ...]]:
    if isinstance(value, tuple):
        for member in value:
            yield from shapes(member)
    else:
        yield getattr(value, "shape", ())


def across(start: int, stop: int, step: int, axes: int) -> Any:
    """All values of a counter at once, on an axis of its own ahead of `axes` others."""
    return np.arange(start, stop, step).reshape((-1,) + (1,) * axes)


def plain(value: Any) -> Any:
    return value.flat[0] if value.size == 1 else value


def add_up(term: Callable[[Any], Any], counter: Any) -> Any:
    terms = term(counter)
    if np.ndim(terms) < counter.ndim:
        terms = terms + 0 * counter
    return plain(terms.sum(axis=0))


def dot(factors: Callable[[Any], tuple[Any, Any]], counter: Any) -> Any:
    """The total of products, without storing them."""
    return plain(np.einsum("j...,j...->...", *factors(counter)))


def spread(routine: Callable[..., Any], *arguments: Any, taken: Any = None) -> Any:
    """Calls a routine with a lane for each element of its broadcast arguments, or each that is taken."""
    shape = np.broadcast_shapes(*shapes((taken, *arguments)))
    if not shape:
        return routine(*arguments)

    def flatten(value: Any) -> Any:
        if isinstance(value, tuple):
            return like(value, [flatten(member) for member in value])
        if hasattr(value, "restricted"):
            return value.restricted(flatten(np.arange(shape[-1])), shape[-1])
        return np.broadcast_to(value, shape).ravel() if has_lanes(value) else value

    flat, size = flatten(arguments), int(np.prod(shape))
    starts = range(0, size, CHUNK)
    chunks: list[Any] = [slice(start, start + CHUNK) for start in starts]
    if has_lanes(taken):
        index = flatten(taken).nonzero()[0]
        chunks = [index[chunk] for chunk in chunks if chunk.start < index.size]
    return merge(shape, [(chunk, routine(*gather(flat, chunk, size))) for chunk in chunks])


def first_place(wrong: Any) -> str:
    return f" at index {', '.join(map(str, np.argwhere(wrong)[0]))}" if np.ndim(wrong) else ""


def checked_arguments(given: dict[str, Any], rules: dict[str, tuple[str, Callable[[Any], Any]]]) -> list[Any]:
    """The arguments in the kernel's order, broadcast together. `lambda_` may stand for `lambda`."""
    named = {name if name in rules else name.removesuffix("_"): value for name, value in given.items()}
    if set(named) != set(rules) or len(named) < len(given):
        raise TypeError(f"the parameters are {', '.join(rules) or 'none'}, not {', '.join(given) or 'none'}")
    arguments = []
    for name, (requirement, holds) in rules.items():
        if np.iscomplexobj(named[name]):
            raise TypeError(f"{name} must be real")
        values = np.asarray(named[name], dtype=np.float64)
        with np.errstate(all="ignore"):
            wrong = ~(np.isfinite(values) & holds(values))
        if wrong.any():
            raise ValueError(f"{name} must be {requirement}, not {values[wrong][0]}{first_place(wrong)}")
        arguments.append(values)
    return list(np.broadcast_arrays(*arguments))


def raise_failures(status: Any, messages: dict[int, str]) -> None:
    if np.any(status < 0):
        code = int(np.extract(status < 0, status)[0])
        raise (ArithmeticError if code == -2 else ValueError)(messages[code] + first_place(status < 0))


def run_in_chunks(kernel: Callable[..., Any], columns: list[Any], length: int) -> Any:
    """The kernel's record, with an array of the columns' shape in each field."""
    shape = columns[0].shape if columns else ()
    with np.errstate(all="ignore"):
        if not shape:
            return kernel(*(column[()] for column in columns))
        if not columns[0].size:
            sample = kernel(*(np.float64(np.nan) for _ in columns))
            return like(sample, [np.empty(shape, np.result_type(member)) for member in sample])
        results = None
        keep_freed_memory()
        for start in range(0, columns[0].size, length):
            chunk = slice(start, start + length) if length > 1 else start
            part = kernel(*(column.flat[chunk if any(column.strides) else 0] for column in columns))
            results = results or like(part, [np.empty(shape, np.result_type(member)) for member in part])
            for result, member in zip(results, part, strict=True):
                result.reshape(-1)[chunk] = member
    return results
