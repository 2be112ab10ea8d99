/**
 * age: Replace at failure or at age t.
 * Law: normal, conditioned on being positive, survival erfc(sqrt(2)*(-mean + t)/(2*sd))/(2*(1 -
 *     erfc(sqrt(2)*mean/(2*sd))/2))
 * Model: evaluate (cf*F(t) + cp*R(t))/I(t)
 * Source: lecture notes on block and age replacement
 * Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: mean real, sd positive, cp positive, cf positive
 */

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* A struct from its members. C++ has no compound literals. */
#ifdef __cplusplus
#define MAKE(type) type
#else
#define MAKE(type) (type)
#endif

static inline bool is_nan(double x) { return isnan(x); }

static inline bool is_finite(double x) { return fabs(x) < HUGE_VAL; }

static inline double lesser(double a, double b) { return a < b || isnan(a) ? a : b; }

static inline double greater(double a, double b) { return a > b || isnan(a) ? a : b; }

/** The parameters, and constants made from them. */
typedef struct {
    double mean;
    double cp;
    double cf;
    double coefficient;
    double coefficient_2;
    double coefficient_3;
    double cf_minus_cp;
    double abs_cf_minus_cp;
} Model;

typedef struct {
    double item0;
    double item1;
} FloatFloatTuple;

/** The objective's integrals from 0, or their integrands. */
typedef struct {
    double first;
    double second;
    double third;
} Totals;

/** The minimised objective, and a condition with the sign of its slope. */
typedef struct {
    double value;
    double condition;
    double size;
} Reading;

typedef struct {
    double time;
    double hazard;
    double hazard_size;
    double wear;
    Totals totals;
    Reading reading;
} Place;

typedef struct {
    Place place;
    double origin;
    double step;
    bool ended;
    bool finished;
    int64_t status;
    double smallest;
} Walk;

/** An error is in units of what is allowed, and NaN where the model is not defined. */
typedef struct {
    Place end;
    double law_error;
    bool blurred;
    double negative_at;
} Panel;

typedef struct {
    double item0;
    double item1;
    double item2;
    double item3;
    double item4;
} FloatFloatFloatFloatFloatTuple;

/** The objective at a chosen time, with the law there. `failures` and `length` are a cycle's means. */
typedef struct {
    double value;
    double hazard;
    double survival;
    double failures;
    double length;
    int64_t status;
} Point;

static const double NODES[16] = {0.0, 0.015215976864891033, 0.050399733453263956, 0.10399585406909247,
        0.17380564855875347, 0.2569702890564312, 0.35008476554961837, 0.4493368632390253, 0.5506631367609747,
        0.6499152344503816, 0.7430297109435688, 0.8261943514412465, 0.8960041459309075, 0.949600266546736,
        0.9847840231351089, 1.0};
static const double LAST_BUT_ONE[16] = {0.12083333333333333, -0.2894027766582647, 0.35586672775710676,
        -0.36954277207767183, 0.3389083058093272, -0.2710541311811219, 0.174665354415399, -0.060274041398107804,
        -0.060274041398107804, 0.174665354415399, -0.2710541311811219, 0.3389083058093272, -0.36954277207767183,
        0.35586672775710676, -0.2894027766582647, 0.12083333333333333};
static const double ROUNDING = 2.220446049250313e-16;
static const double LATEST = 1e+150;
static const int64_t BAD_PARAMETER = -1;
static const int64_t BAD_START = -4;
static const int64_t UNDEFINED = -5;
static const int64_t MOST_STEPS = 60000;
static const int64_t NEGATIVE_HAZARD = -3;
static const int64_t UNDETERMINED = -2;

/** (x + 3) erfcx(x) in (x - 3)/(x + 3), for x >= 0, highest power first. */
static const double ERFCX[24] = {8.44785278432295e-10, 1.1159123899250384e-11, -8.887844891516947e-09,
        -3.5913611171610954e-09, 5.166814761898454e-08, 5.001320184291237e-08, -2.3454670002624263e-07,
        -4.117597591893759e-07, 9.994379361081014e-07, 2.7678112255272805e-06, -4.749391032132141e-06,
        -1.7471605752302332e-05, 3.03981905221208e-05, 0.00010756178250002073, -0.0002767778482009659,
        -0.0005483097452477533, 0.0030340620011959822, -0.0012124166215147798, -0.026827234624480615,
        0.11952776128697859, -0.31046726190056667, 0.5902283571041085, -0.8833944531698836, 1.0740069070883396};

/** Row i integrates the interpolating polynomial from 0 to node i. */
static const double PARTIAL[256] = {0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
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
        0.07701349040358214, 0.06212769106625705, 0.0446968486629654, 0.025425180502959954, 0.004166666666666667};

/** Its last two Legendre coefficients. */
static const double LAST[16] = {-0.0625, 0.15438946441232626, -0.20470294482867135, 0.24133940907903123,
        -0.26870085086087514, 0.2884429482624966, -0.30131743837365965, 0.30768158371690896, -0.30768158371690896,
        0.30131743837365965, -0.2884429482624966, 0.26870085086087514, -0.24133940907903123, 0.20470294482867135,
        -0.15438946441232626, 0.0625};

/** A kink is approached and left at this relative distance. */
static const double MARGIN = 8.881784197001252e-16;

/** Squares of times in this range neither overflow nor underflow. */
static const double EARLIEST = 1e-150;

/** What the nodes may leave unresolved. The error of the step itself is near the square of this. */
static const double RESOLUTION = 1e-09;

/**
 * Past this wear the survival function nears underflow, and a ratio such as R/R is lost through no fault of the
 *     model.
 */
static const double FAINT_WEAR = 600.0;

/** exp(sign x^2), for x >= 0. The head of x has an exact square, so the exponent is not rounded. */
static double exp_square(double sign, double x) {
    const double y = x > 28.0 ? 28.0 : x;
    const double head = floor(y * 1048576.0) * (1.0 / 1048576.0);
    const double rest = sign * (y - head) * (y + head);
    return exp(sign * head * head) * (1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0))));
}

/** exp(x^2) erfc(x), for x >= 0. */
static double erfcx_right(double x) {
    const double inverse = 1.0 / (x + 3.0);
    const double u = x == HUGE_VAL ? 1.0 : 2.0 * (x * inverse) - 1.0;
    double total = ERFCX[0];
    for (int64_t i = 1; i < 24; i++) {
        total = total * u + ERFCX[i];
    }
    return total * inverse;
}

/** 1 - erf(x). */
static double erfc_(double x) {
    const double tail = exp_square(-1.0, fabs(x)) * erfcx_right(fabs(x));
    return x < 0.0 ? 2.0 - tail : tail;
}

/** exp(x^2) erfc(x). */
static double erfcx(double x) {
    double result = erfcx_right(fabs(x));
    if (x < 0.0) {
        result = 2.0 * exp_square(1.0, -x) - result;
    }
    return result;
}

/** log(erfc(x)/2). */
static double log_half_erfc(double x) {
    return x < 0.0 ? log1p(-0.5 * erfc_(-x)) : log(0.5 * erfcx(fabs(x))) - x * x;
}

static Model prepare(double mean, double sd, double cp, double cf, double at) {
    (void)at;
    const double inverse_sd = 1.0 / sd;
    const double coefficient = 0.5 * 1.4142135623730951 * inverse_sd;
    const double coefficient_2 = log_half_erfc(-0.5 * mean * 1.4142135623730951 * inverse_sd);
    const double coefficient_3 = fabs(coefficient_2);
    const double cf_minus_cp = cf - cp;
    const double abs_cf_minus_cp = fabs(cf_minus_cp);
    return MAKE(Model){mean, cp, cf, coefficient, coefficient_2, coefficient_3, cf_minus_cp, abs_cf_minus_cp};
}

static double next_kink(Model p, double t) {
    (void)p; (void)t;
    const double kink = HUGE_VAL;
    return kink;
}

/** The rate at which log(erfc(x)) falls. */
static double erfc_decay(double x) {
    return 1.1283791670955126 / erfcx(x);
}

static FloatFloatTuple sized_hazard(Model p, double t) {
    const double rate = p.coefficient * erfc_decay(p.coefficient * (t - p.mean));
    return MAKE(FloatFloatTuple){rate, rate};
}

static FloatFloatTuple sized_wear(Model p, double t) {
    const double part = log_half_erfc(p.coefficient * (t - p.mean));
    const double wear = p.coefficient_2 - part;
    const double wear_size = p.coefficient_3 - part;
    return MAKE(FloatFloatTuple){wear, wear_size};
}

/** The integral from 0 to t of the power of time that takes these values at t and at t/2. */
static double power_integral(double t, double at_t, double at_half) {
    const double exponent = 1.0 + log(at_t / at_half) / log(2.0);
    return exponent > 0.0 && exponent < 10000.0 ? t * at_t / exponent : t * at_t;
}

static Totals integrands(Model p, double t, double rate, double wear) {
    (void)p; (void)t; (void)rate;
    const double surviving = exp(-wear);
    return MAKE(Totals){surviving, 0.0, 0.0};
}

static Reading read_(Model p, double t, double rate, double rate_size, double wear, Totals totals) {
    (void)t;
    const double failed = -expm1(-wear);
    const double cf_times_failed = p.cf * failed;
    const double surviving = exp(-wear);
    const double cp_times_surviving = p.cp * surviving;
    const double condition = p.cf_minus_cp * totals.first * rate - cf_times_failed - cp_times_surviving;
    const double condition_size = cf_times_failed + cp_times_surviving + p.abs_cf_minus_cp * rate_size
            * fabs(totals.first);
    return MAKE(Reading){(cf_times_failed + cp_times_surviving) / totals.first, condition, condition_size};
}

/** `ended` says that t lies past the longest possible life, where the law's formulas mean nothing. */
static Place place_at(Model p, double t, double wear, Totals totals, bool ended) {
    const FloatFloatTuple results = sized_hazard(p, t);
    double rate = results.item0;
    double size = results.item1;
    size = ended ? 0.0 : is_finite(size) ? size : fabs(rate);
    rate = ended ? 0.0 : rate;
    return MAKE(Place){t, rate, size, wear, totals, read_(p, t, rate, size, wear, totals)};
}

/** The totals after the wear jumps at t: integrals against the density take up the mass. */
static Totals with_jump(Model p, double t, double wear, double jump, Totals totals) {
    const Totals failing = integrands(p, t, 1.0, wear);
    const Totals resting = integrands(p, t, 0.0, wear);
    // Rounding alone may set a huge wear far back.
    const double mass = -expm1(-greater(jump, -1.0));
    return MAKE(Totals){totals.first + mass * (failing.first - resting.first),
            totals.second + mass * (failing.second - resting.second),
            totals.third + mass * (failing.third - resting.third)};
}

/** The place at a time so early that every function is a power of time up to there. */
static Place early_place(Model p, double t) {
    const double rate = sized_hazard(p, t).item0;
    const double half = sized_hazard(p, 0.5 * t).item0;
    const FloatFloatTuple results = sized_wear(p, t);
    const double known = results.item0;
    const double size = results.item1;
    const double wear = size < 32.0 * known ? known : power_integral(t, rate, half);
    const Totals now = integrands(p, t, 0.0, wear);
    const Totals before = integrands(p, 0.5 * t, 0.0, wear);
    const Totals resting = MAKE(Totals){power_integral(t, now.first, before.first), power_integral(t, now.second,
            before.second), power_integral(t, now.third, before.third)};
    return place_at(p, t, wear, with_jump(p, t, 0.0, wear, resting), false);
}

/** 1 where the objective rises, -1 where it falls, and 0 where rounding hides which. */
static double direction(Reading reading) {
    const double noise = 8.0 * ROUNDING * reading.size;
    return reading.condition > noise ? 1.0 : reading.condition < -noise ? -1.0 : 0.0;
}

/** Go back from `time`, by a factor of 1e8 at most, while the slope's sign stands well clear of rounding. */
static double first_with_digits(Model p, double time) {
    double earliest = time;
    for (int64_t turn = 0; turn < 13; turn++) {
        const Reading reading = early_place(p, 0.25 * earliest).reading;
        if (!(fabs(reading.condition) > 1000.0 * ROUNDING * reading.size && reading.size > 1e-280)) {
            break;
        }
        earliest *= 0.25;
    }
    return earliest;
}

static double magnitude(Place place) {
    return greater(place.reading.size, fabs(place.reading.value));
}

/** Skip the early times, at which nothing fails and the condition is one power of time. */
static Walk start_walk(Model p, double until) {
    const double limit = lesser(until, next_kink(p, 0.0));
    double time = lesser(EARLIEST, 1e-20 * limit);
    double start = time;
    double late_start = 0.0;
    double previous = 0.0;
    double growth = 0.0;
    double previous_hazard = 0.0;
    double last_rise = 0.0;
    int64_t seen = 0;
    for (int64_t turn = 0; turn < 40; turn++) {
        const Place here = early_place(p, time);
        bool defined = is_finite(here.hazard + here.reading.size + here.reading.condition) && here.reading.size > 0.0;
        // A formula that cancels at 0 has no digits until later.
        defined = defined && (direction(here.reading) != 0.0 || here.hazard != 0.0 || here.wear != 0.0);
        const double ratio = here.reading.condition / previous;
        bool steady = seen < 2 || fabs(ratio - growth) <= 0.001 * growth;
        // With no closed form to vouch for the wear, the hazard too has to be one power of time.
        const double known = sized_wear(p, time).item0;
        const double rise = here.hazard / previous_hazard;
        steady = steady && (is_finite(known)
                || (here.hazard > 0.0 && (seen < 2 || fabs(rise - last_rise) <= 0.001 * rise)));
        previous_hazard = here.hazard;
        last_rise = rise;
        const bool quiet = fabs(here.wear) < 1e-12 && fabs(here.hazard) * time < 1e-12 && steady;
        const bool moving = (defined ? quiet : seen == 0) && time < limit;
        late_start = defined && seen == 0 && time > start ? time : late_start;
        start = defined && seen == 0 ? time : moving && defined ? greater(start, 1e-08 * time) : start;
        seen += defined ? 1 : 0;
        previous = here.reading.condition;
        growth = ratio;
        time *= 100000000.0;
        if (!moving) {
            break;
        }
    }
    // The stride that left the times without digits may have passed an optimum too.
    if (late_start > 0.0) {
        const double earliest = first_with_digits(p, late_start);
        const bool turned = direction(early_place(p, earliest).reading) != direction(early_place(p,
                late_start).reading);
        start = turned || start < 2.0 * late_start ? earliest : start;
    }
    const Place place = early_place(p, start);
    const double known = sized_wear(p, start).item0;
    const double half = sized_hazard(p, 0.5 * start).item0;
    const double exponent = 1.0 + log(place.hazard / half) / log(2.0);
    const double gathered = exponent > 0.0001 ? start * place.hazard / exponent : 0.0;
    const bool diverges = !(exponent > 0.0001) && start * place.hazard > 1e-09;
    const bool offset = fabs(known - gathered) > 1e-09 + 0.5 * fabs(gathered) && is_finite(known);
    int64_t status = diverges || offset ? BAD_START : 0;
    if (!(is_finite(place.hazard) && is_finite(place.wear))) {
        status = known == HUGE_VAL || known == -HUGE_VAL ? BAD_START : UNDEFINED;
    }
    return MAKE(Walk){place, 0.0, 6.0, false, status < 0, status, magnitude(place)};
}

/** Where the next panel should end. Just before a kink, this is the present time. */
static double next_stop(Model p, Walk walk, double until) {
    const double time = walk.place.time;
    const double stop = greater(walk.origin + (time - walk.origin) * exp(walk.step), time * (1.0 + MARGIN));
    return greater(time, lesser(lesser(stop, until), next_kink(p, time) * (1.0 - MARGIN)));
}

/** Whether the hazard is infinite within this relative distance, and so ends every life. */
static bool at_pole(Place place, double distance) {
    return place.hazard * place.time * distance > 0.001;
}

/** Cross the kink just ahead. */
static Walk hop(Model p, Walk walk) {
    const Place left = walk.place;
    const double kink = next_kink(p, left.time);
    const double time = kink * (1.0 + MARGIN);
    const double before = sized_wear(p, left.time).item0;
    const FloatFloatTuple results = sized_wear(p, time);
    const double after = results.item0;
    const double size = results.item1;
    const double rate = sized_hazard(p, time).item0;
    bool ended = walk.ended || (at_pole(left, MARGIN) && left.wear > 0.1) || rate == HUGE_VAL;
    ended = ended || (after == HUGE_VAL && is_finite(before));
    double jump = is_finite(size) && fabs(after - before) > 8.0 * ROUNDING * size ? after - before : 0.0;
    jump = ended ? HUGE_VAL : jump;
    const Totals totals = with_jump(p, kink, left.wear, jump, left.totals);
    const int64_t status = jump < -1e-12 ? NEGATIVE_HAZARD : 0;
    return MAKE(Walk){place_at(p, time, left.wear + jump, totals, ended), kink, 2.0, ended, status < 0, status,
            walk.smallest};
}

/** The integral up to each node. At the last node its order is 30. */
static void accumulate(const double *rates, double start, double *totals) {
    for (int64_t i = 0; i < 16; i++) {
        double total = 0.0;
        for (int64_t j = 0; j < 16; j++) {
            total += PARTIAL[16 * i + j] * rates[j];
        }
        totals[i] = start + total;
    }
}

/** The mean size of a function at the nodes. */
static double bulk(const double *values) {
    double total = 0.0;
    for (int64_t j = 0; j < 16; j++) {
        total += fabs(values[j]);
    }
    return total / 16.0;
}

/** How much of a function the nodes fail to resolve. */
static double roughness(const double *values) {
    double last = 0.0;
    for (int64_t j = 0; j < 16; j++) {
        last += LAST[j] * values[j];
    }
    double total = 0.0;
    for (int64_t j = 0; j < 16; j++) {
        total += LAST_BUT_ONE[j] * values[j];
    }
    return fabs(last) + fabs(total);
}

static int64_t integral_count(Model p) {
    (void)p;
    return 1;
}

/** Fill in one integral at the nodes, and give its error. */
static double integrate(const double *rates, double start, double allowed, double *totals) {
    accumulate(rates, start, totals);
    return roughness(rates) / (allowed * (bulk(rates) + 0.001 * fabs(start)) + 1e-300);
}

/** Go from `start` to the time `stop`, and fill in the three arrays. */
static Panel cross_panel(Model p, Place start, double origin, double stop, bool ended, double *times,
        double *conditions, double *sizes) {
    const double span = log((stop - origin) / (start.time - origin));
    // Near a kink the nodes themselves are rounded.
    const double allowed = RESOLUTION + 200.0 * ROUNDING * stop / (stop - start.time);
    double stretch[16] = {0.0};
    double rates[16] = {0.0};
    double rate_sizes[16] = {0.0};
    double wearing[16] = {0.0};
    for (int64_t j = 0; j < 16; j++) {
        const double offset = (start.time - origin) * exp(span * NODES[j]);
        times[j] = j == 15 ? stop : origin + offset;
        stretch[j] = span * offset;
        const FloatFloatTuple results = sized_hazard(p, times[j]);
        const double rate = results.item0;
        const double size = results.item1;
        rates[j] = ended ? 0.0 : rate;
        rate_sizes[j] = ended ? 0.0 : is_finite(size) ? size : fabs(rate);
        wearing[j] = rates[j] * stretch[j];
    }
    double gained[16] = {0.0};
    accumulate(wearing, 0.0, gained);
    // Rounding excuses roughness only while it is small, or next to a pole it would excuse anything.
    double total = 0.0;
    for (int64_t j = 0; j < 16; j++) {
        total += rate_sizes[j] * stretch[j];
    }
    const double blur = 50.0 * ROUNDING * total / 16.0;
    const double noise = lesser(blur, 0.0001 * bulk(wearing) + 1e-15);
    double law_error = roughness(wearing) / (allowed * (bulk(wearing) + 0.001 * start.wear) + noise + 1e-40);
    double first[16] = {0.0};
    double second[16] = {0.0};
    double third[16] = {0.0};
    if (integral_count(p) > 0) {
        double first_rates[16] = {0.0};
        double second_rates[16] = {0.0};
        double third_rates[16] = {0.0};
        for (int64_t j = 0; j < 16; j++) {
            const Totals growth = integrands(p, times[j], rates[j], start.wear + gained[j]);
            first_rates[j] = growth.first * stretch[j];
            second_rates[j] = growth.second * stretch[j];
            third_rates[j] = growth.third * stretch[j];
        }
        // An integrand is as noisy as the hazard in it.
        const double loose = allowed + noise / (bulk(wearing) + 1e-300);
        const double integrate_value = integrate(first_rates, start.totals.first, loose, first);
        law_error = greater(law_error, integrate_value);
        if (integral_count(p) > 1) {
            const double integrate_value2 = integrate(second_rates, start.totals.second, loose, second);
            law_error = greater(law_error, integrate_value2);
        }
        if (integral_count(p) > 2) {
            const double integrate_value3 = integrate(third_rates, start.totals.third, loose, third);
            law_error = greater(law_error, integrate_value3);
        }
    }
    for (int64_t j = 0; j < 16; j++) {
        const Totals totals = MAKE(Totals){first[j], second[j], third[j]};
        const Reading reading = read_(p, times[j], rates[j], rate_sizes[j], start.wear + gained[j], totals);
        conditions[j] = reading.condition;
        sizes[j] = reading.size;
    }
    roughness(conditions) / (allowed * bulk(sizes) + 1e-300);
    // Where the wear has a closed form, it exposes a burst of hazard that fell between the nodes.
    double wear = start.wear + gained[15];
    Totals totals = MAKE(Totals){first[15], second[15], third[15]};
    const FloatFloatTuple results2 = sized_wear(p, start.time);
    const double before = results2.item0;
    const double before_size = results2.item1;
    const FloatFloatTuple results3 = sized_wear(p, stop);
    const double after = results3.item0;
    const double after_size = results3.item1;
    if (is_finite(before_size) && start.wear < HUGE_VAL) {
        const double slack = 100.0 * ROUNDING * (before_size + after_size) + (allowed - 0.99 * RESOLUTION) * fabs(wear)
                + noise;
        const double missed = fabs(after - before - gained[15]) / (slack + 1e-40);
        // Where the nodes resolve the hazard, an infinite closed form has only overflowed.
        const bool lost = after == HUGE_VAL && law_error > 1.0;
        law_error = is_finite(after_size) ? greater(law_error, missed) : lost ? NAN : law_error;
        const bool wear_known = after_size < 32.0 * after && before_size < 32.0 * after;
        if (wear_known) {
            totals = with_jump(p, stop, wear, after - wear, totals);
            wear = after;
        }
    }
    double negative_at = HUGE_VAL;
    double total2 = 0.0;
    for (int64_t j = 0; j < 16; j++) {
        total2 += rates[j] < 0.0 ? 1.0 : 0.0;
    }
    if (total2 > 0.0) {
        for (int64_t j = 0; j < 16; j++) {
            const bool negative = rates[j] < -100.0 * ROUNDING * rate_sizes[j] && negative_at == HUGE_VAL;
            negative_at = negative ? times[j] : negative_at;
        }
    }
    const bool blurred = blur > 1e-05 * bulk(wearing);
    return MAKE(Panel){place_at(p, stop, wear, totals, ended), law_error, blurred, negative_at};
}

/** Whether so little life is left that it can change neither the integrals nor the objective. */
static bool settled(Model p, Place before, Place place) {
    const Totals rest = integrands(p, place.time, place.hazard, place.wear);
    const double small = 1e-19 / place.time;
    bool done = fabs(rest.first) <= small * fabs(place.totals.first)
            && fabs(rest.second) <= small * fabs(place.totals.second);
    done = done && fabs(rest.third) <= small * fabs(place.totals.third);
    done = done && (place.wear > 45.0 || (integral_count(p) > 0 && place.totals.first != 0.0));
    const double value = place.reading.value;
    const Reading spent = read_(p, place.time, place.hazard, place.hazard_size, HUGE_VAL, place.totals);
    const bool level = place.wear > 45.0 || fabs(value - before.reading.value) <= 4.0 * ROUNDING * fabs(value);
    return done && level && fabs(spent.value - value) <= 4.0 * ROUNDING * fabs(value) && is_finite(spent.size);
}

/** Take the panel if its error is at most 1, and choose the next step. */
static Walk advance(Model p, Walk walk, Panel panel, double error) {
    const Place start = walk.place;
    Place place = panel.end;
    const double span = log((place.time - walk.origin) / (start.time - walk.origin));
    const bool defined = !is_nan(error) && error < HUGE_VAL;
    const bool tiny = place.time - start.time <= 1e-13 * place.time;
    const bool taken = defined && (error <= 1.0 || tiny);
    const double factor = defined ? lesser(greater(0.8 * pow(error, -0.08), 0.25), 3.0) : 0.25;
    // Without a closed form of the wear, only the nodes can find a burst of hazard.
    const double known = sized_wear(p, start.time).item0;
    double longest = start.wear == HUGE_VAL ? 40.0 : is_finite(known) || place.wear < 1e-12 ? 10.0 : 1.0;
    longest = longest < 10.0 && place.wear > 1000.0 ? 10.0 : longest;
    double step = lesser(factor * (taken && error < 0.01 ? greater(span, walk.step) : span), longest);
    bool ended = walk.ended;
    bool finished = false;
    int64_t status = 0;
    if (taken) {
        if (panel.negative_at < HUGE_VAL) {
            status = NEGATIVE_HAZARD;
            place = MAKE(Place){panel.negative_at, place.hazard, place.hazard_size, place.wear, place.totals,
                    place.reading};
        } else if (place.wear < HUGE_VAL && settled(p, start, place)) {
            place = place_at(p, place.time, HUGE_VAL, place.totals, ended);
        }
        const bool soaring = place.reading.size > greater(1e+250, 1e+20 * walk.smallest)
                && direction(place.reading) > 0.0;
        const bool huge = (place.wear > 1e+200 && place.wear < HUGE_VAL) || soaring;
        finished = status < 0 || huge || place.time >= LATEST || (panel.blurred && place.wear > 50.0
                && next_kink(p, place.time) == HUGE_VAL);
    } else {
        place = start;
        const bool overflowing = start.wear > 1e+30 || magnitude(start) > greater(1e+100, 1e+20 * walk.smallest);
        if (!defined && at_pole(start, 1e-11) && tiny) {
            ended = true;
            place = place_at(p, start.time, HUGE_VAL, with_jump(p, start.time, start.wear, HUGE_VAL, start.totals),
                    true);
            step = 1.0;
        } else if (!defined && (tiny || (overflowing && span < 0.5))) {
            finished = true;
            const bool faint = start.wear > FAINT_WEAR && start.wear < HUGE_VAL;
            status = overflowing ? 0 : faint ? UNDETERMINED : UNDEFINED;
        }
    }
    finished = finished || (ended && fabs(place.reading.value) == HUGE_VAL);
    const double smallest = magnitude(place) < walk.smallest || is_nan(walk.smallest) ? magnitude(place)
            : walk.smallest;
    return MAKE(Walk){place, walk.origin, step, ended, finished, status, smallest};
}

static FloatFloatFloatFloatFloatTuple point_values(Model p, double t, double rate, double wear, Totals totals) {
    (void)t;
    const double failed = -expm1(-wear);
    const double surviving = exp(-wear);
    return MAKE(FloatFloatFloatFloatFloatTuple){(p.cf * failed + p.cp * surviving) / totals.first, rate, surviving,
            failed, totals.first};
}

static Point point_from(Model p, double t, double rate, double wear, Totals totals) {
    const FloatFloatFloatFloatFloatTuple results = point_values(p, t, rate, wear, totals);
    const double value = results.item0;
    rate = results.item1;
    const double surviving = results.item2;
    const double failures = results.item3;
    const double length = results.item4;
    return MAKE(Point){value, rate, surviving, failures, length, 0};
}

static Point walk_to(Model p, double time) {
    double times[16] = {0.0};
    double conditions[16] = {0.0};
    double sizes[16] = {0.0};
    // A planned action at a kink comes just before whatever the kink brings.
    const double until = time * (1.0 - MARGIN);
    Walk walk = start_walk(p, until);
    for (int64_t turn = 0; turn < MOST_STEPS; turn++) {
        if (walk.finished || walk.place.time >= until) {
            break;
        }
        const double stop = next_stop(p, walk, until);
        if (stop == walk.place.time) {
            walk = hop(p, walk);
        } else {
            const Panel panel = cross_panel(p, walk.place, walk.origin, stop, walk.ended, times, conditions, sizes);
            walk = advance(p, walk, panel, panel.law_error);
        }
    }
    Place place = walk.place;
    if (place.wear == HUGE_VAL) {
        place = place_at(p, until, HUGE_VAL, place.totals, walk.ended);
    }
    const double known = sized_wear(p, until).item0;
    const double wear = place.wear == HUGE_VAL && is_finite(known) && !walk.ended ? known : place.wear;
    Point point = point_from(p, place.time, walk.ended ? HUGE_VAL : place.hazard, wear, place.totals);
    if (walk.status < 0 || place.time < until) {
        point = MAKE(Point){NAN, NAN, NAN, NAN, NAN, walk.status < 0 ? walk.status : UNDETERMINED};
    }
    return point;
}

static Point kernel(double mean, double sd, double cp, double cf, double at) {
    Point result = MAKE(Point){NAN, NAN, NAN, NAN, NAN, BAD_PARAMETER};
    const Model p = prepare(mean, sd, cp, cf, at);
    if (is_finite(mean) && sd > 0.0 && is_finite(sd) && cp > 0.0 && is_finite(cp) && cf > 0.0 && is_finite(cf)
            && at > 0.0 && is_finite(at)) {
        result = walk_to(p, at);
    }
    return result;
}

const char wearout_layout[] = "value:d hazard:d survival:d failures:d length:d status:b";

void wearout_one(const double *in, Point *out) {
    *out = kernel(in[0], in[1], in[2], in[3], in[4]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) \
    && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
#define SMALL_KERNEL
#include "lanes.h"

typedef struct {
    Floats mean;
    Floats cp;
    Floats cf;
    Floats coefficient;
    Floats coefficient_2;
    Floats coefficient_3;
    Floats cf_minus_cp;
    Floats abs_cf_minus_cp;
} Model_lanes;

typedef struct {
    Floats item0;
    Floats item1;
} FloatFloatTuple_lanes;

typedef struct {
    Floats first;
    Floats second;
    Floats third;
} Totals_lanes;

typedef struct {
    Floats value;
    Floats condition;
    Floats size;
} Reading_lanes;

typedef struct {
    Floats time;
    Floats hazard;
    Floats hazard_size;
    Floats wear;
    Totals_lanes totals;
    Reading_lanes reading;
} Place_lanes;

typedef struct {
    Place_lanes place;
    Floats origin;
    Floats step;
    Flags ended;
    Flags finished;
    Ints status;
    Floats smallest;
} Walk_lanes;

typedef struct {
    Place_lanes end;
    Floats law_error;
    Flags blurred;
    Floats negative_at;
} Panel_lanes;

typedef struct {
    Floats item0;
    Floats item1;
    Floats item2;
    Floats item3;
    Floats item4;
} FloatFloatFloatFloatFloatTuple_lanes;

typedef struct {
    Floats value;
    Floats hazard;
    Floats survival;
    Floats failures;
    Floats length;
    Ints status;
} Point_lanes;

OUT_OF_LINE Point_lanes walk_to_lanes(Flags active, const Model_lanes *p, Floats time) {
    Point_lanes returned = {0};
    for (int k_ = 0; k_ < BLOCK_LANES; k_++) {
        if (!FLAG(active, k_)) continue;
        const Point one = walk_to((Model){LANE((*p).mean, k_), LANE((*p).cp, k_), LANE((*p).cf, k_),
                LANE((*p).coefficient, k_), LANE((*p).coefficient_2, k_), LANE((*p).coefficient_3, k_),
                LANE((*p).cf_minus_cp, k_), LANE((*p).abs_cf_minus_cp, k_)}, LANE(time, k_));
        LANE(returned.value, k_) = one.value;
        LANE(returned.hazard, k_) = one.hazard;
        LANE(returned.survival, k_) = one.survival;
        LANE(returned.failures, k_) = one.failures;
        LANE(returned.length, k_) = one.length;
        LANE(returned.status, k_) = one.status;
    }
    return returned;
}

BLOCK_ROUTINE Floats exp_square_lanes(Flags active, Floats sign, Floats x) {
    (void)active;
    const Floats y = FLOATS(v_select(v_gt(x.v[k_], v_float(28.0)), v_float(28.0), x.v[k_]));
    const Floats head = FLOATS(v_floor(y.v[k_] * 1048576.0) * (1.0 / 1048576.0));
    const Floats rest = FLOATS(sign.v[k_] * (y.v[k_] - head.v[k_]) * (y.v[k_] + head.v[k_]));
    const Floats exp_value = exp_lanes(FLOATS(sign.v[k_] * head.v[k_] * head.v[k_]));
    return FLOATS(exp_value.v[k_] * (1.0 + rest.v[k_] * (1.0 + rest.v[k_] * (0.5 + rest.v[k_] * (1.0 / 6.0)))));
}

BLOCK_ROUTINE Floats erfcx_right_lanes(Flags active, Floats x) {
    (void)active;
    const Floats inverse = FLOATS(1.0 / (x.v[k_] + 3.0));
    const Floats u = FLOATS(v_select(v_eq(x.v[k_], v_float(HUGE_VAL)), v_float(1.0), 2.0 * (x.v[k_] * inverse.v[k_])
            - 1.0));
    Floats total = FLOATS(v_float(ERFCX[0]));
    UNROLLED
    for (int64_t i = 1; i < 24; i++) {
        total = FLOATS(v_fma(total.v[k_], u.v[k_], v_float(ERFCX[i])));
    }
    return FLOATS(total.v[k_] * inverse.v[k_]);
}

BLOCK_ROUTINE Floats erfc__lanes(Flags active, Floats x) {
    (void)active;
    const Floats exp_square_value = exp_square_lanes(active, FLOATS(v_float(-1.0)), FLOATS(v_abs(x.v[k_])));
    const Floats erfcx_right_value = erfcx_right_lanes(active, FLOATS(v_abs(x.v[k_])));
    const Floats tail = FLOATS(exp_square_value.v[k_] * erfcx_right_value.v[k_]);
    return FLOATS(v_select(v_lt(x.v[k_], v_float(0.0)), 2.0 - tail.v[k_], tail.v[k_]));
}

BLOCK_ROUTINE Floats erfcx_lanes(Flags active, Floats x) {
    (void)active;
    Floats result = erfcx_right_lanes(active, FLOATS(v_abs(x.v[k_])));
    const Flags taken = FLAGS(active.v[k_] & v_lt(x.v[k_], v_float(0.0)));
    if (any_lane(taken)) {
        const Floats exp_square_value = exp_square_lanes(taken, FLOATS(v_float(1.0)), FLOATS(-x.v[k_]));
        result = FLOATS(v_select(taken.v[k_], 2.0 * exp_square_value.v[k_] - result.v[k_], result.v[k_]));
    }
    return result;
}

BLOCK_ROUTINE Floats log_half_erfc_lanes(Flags active, Floats x) {
    (void)active;
    Floats chosen = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_lt(x.v[k_], v_float(0.0)));
    if (any_lane(taken)) {
        const Floats erfc_value = erfc__lanes(taken, FLOATS(-x.v[k_]));
        chosen = log1p_lanes(FLOATS(-0.5 * erfc_value.v[k_]));
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats erfcx_value = erfcx_lanes(not_taken, FLOATS(v_abs(x.v[k_])));
        const Floats log_value = log_lanes(FLOATS(0.5 * erfcx_value.v[k_]));
        chosen = FLOATS(v_select(not_taken.v[k_], log_value.v[k_] - x.v[k_] * x.v[k_], chosen.v[k_]));
    }
    return chosen;
}

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats mean, Floats sd, Floats cp, Floats cf, Floats at) {
    (void)active;
    (void)at;
    const Floats inverse_sd = FLOATS(1.0 / sd.v[k_]);
    const Floats coefficient = FLOATS(0.5 * 1.4142135623730951 * inverse_sd.v[k_]);
    const Floats coefficient_2 = log_half_erfc_lanes(active,
            FLOATS(-0.5 * mean.v[k_] * 1.4142135623730951 * inverse_sd.v[k_]));
    const Floats coefficient_3 = FLOATS(v_abs(coefficient_2.v[k_]));
    const Floats cf_minus_cp = FLOATS(cf.v[k_] - cp.v[k_]);
    const Floats abs_cf_minus_cp = FLOATS(v_abs(cf_minus_cp.v[k_]));
    return (Model_lanes){mean, cp, cf, coefficient, coefficient_2, coefficient_3, cf_minus_cp, abs_cf_minus_cp};
}

BLOCK_ROUTINE Point_lanes kernel_lanes(Flags active, Floats mean, Floats sd, Floats cp, Floats cf, Floats at) {
    (void)active;
    Point_lanes result = (Point_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), INTS(v_int(BAD_PARAMETER))};
    const Model_lanes p = prepare_lanes(active, mean, sd, cp, cf, at);
    const Flags taken = FLAGS(active.v[k_] & (v_isfinite(mean.v[k_]) & v_gt(sd.v[k_], v_float(0.0))
            & v_isfinite(sd.v[k_]) & v_gt(cp.v[k_], v_float(0.0)) & v_isfinite(cp.v[k_]) & v_gt(cf.v[k_], v_float(0.0))
            & v_isfinite(cf.v[k_]) & v_gt(at.v[k_], v_float(0.0)) & v_isfinite(at.v[k_])));
    if (any_lane(taken)) {
        const Point_lanes result2 = walk_to_lanes(taken, &p, at);
        result = (Point_lanes){FLOATS(v_select(taken.v[k_], result2.value.v[k_], result.value.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.hazard.v[k_], result.hazard.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.survival.v[k_], result.survival.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.failures.v[k_], result.failures.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.length.v[k_], result.length.v[k_])),
                INTS(v_select_int(taken.v[k_], result2.status.v[k_], result.status.v[k_]))};
    }
    return result;
}

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i += BLOCK_LANES) {
        const int64_t count = stop - i < BLOCK_LANES ? stop - i : BLOCK_LANES;
        const Point_lanes found = kernel_lanes(first_lanes(count), load_lanes(in[0] + i * steps[0], steps[0], count),
                load_lanes(in[1] + i * steps[1], steps[1], count), load_lanes(in[2] + i * steps[2], steps[2], count),
                load_lanes(in[3] + i * steps[3], steps[3], count), load_lanes(in[4] + i * steps[4], steps[4], count));
        store_floats((double *)out[0] + i, found.value, count);
        store_floats((double *)out[1] + i, found.hazard, count);
        store_floats((double *)out[2] + i, found.survival, count);
        store_floats((double *)out[3] + i, found.failures, count);
        store_floats((double *)out[4] + i, found.length, count);
        store_bytes((int8_t *)out[5] + i, found.status, count);
    }
}

#else

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i++) {
        const Point found = kernel(in[0][i * steps[0]], in[1][i * steps[1]], in[2][i * steps[2]], in[3][i * steps[3]],
                in[4][i * steps[4]]);
        ((double *)out[0])[i] = (double)found.value;
        ((double *)out[1])[i] = (double)found.hazard;
        ((double *)out[2])[i] = (double)found.survival;
        ((double *)out[3])[i] = (double)found.failures;
        ((double *)out[4])[i] = (double)found.length;
        ((int8_t *)out[5])[i] = (int8_t)found.status;
    }
}

#endif
