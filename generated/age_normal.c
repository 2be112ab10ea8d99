/**
 * age: Replace at failure or at age t.
 * Law: normal, conditioned on being positive, survival erfc(sqrt(2)*(-mean + t)/(2*sd))/(2*(1 -
 *     erfc(sqrt(2)*mean/(2*sd))/2))
 * Model: minimise (cf*F(t) + cp*R(t))/I(t)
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

static inline int64_t quotient(int64_t a, int64_t b) { return a / b - (a % b && (a < 0) != (b < 0)); }

static inline int64_t modulo(int64_t a, int64_t b) { return a - b * quotient(a, b); }

/** The parameters, and constants made from them. */
typedef struct {
    double mean;
    double sd;
    double cp;
    double cf;
    double cf_minus_cp;
    double final_value;
    double unworn;
    double coefficient;
    double coefficient_2;
    double coefficient_3;
    double inverse_twice_sd_squared;
    double coefficient_4;
    double coefficient_5;
    double abs_cf_minus_cp;
    double coefficient_6;
    double coefficient_7;
    double abs_mean;
    double coefficient_8;
    double coefficient_9;
    double coefficient_10;
} Model;

/** The signs of the condition's slope at early and at late times, and the minimised objective at both ends. */
typedef struct {
    double early;
    double late;
    bool proved;
    double at_zero;
    double at_infinity;
    double unworn;
} Outline;

/** The model at one s. A size is the sum of the terms' magnitudes, which sets the rounding error. */
typedef struct {
    double condition;
    double size;
    double slope;
    double slope_size;
    double bend;
    double value;
    double gain;
} Local;

/** Where a search ended. The error is how far rounding could move s, and is infinite where there is no root. */
typedef struct {
    double s;
    double value;
    double error;
    bool ended;
    bool out_of_range;
} Root;

/** An optimum. Where the law is at fault, `optimum` holds the time at which that shows. */
typedef struct {
    double optimum;
    double value;
    double baseline;
    int64_t status;
    bool proved;
} Answer;

typedef struct {
    Answer item0;
    double item1;
} AnswerFloatTuple;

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

typedef struct {
    double time;
    double value;
    double doubt;
} Candidate;

/** An error is in units of what is allowed, and NaN where the model is not defined. */
typedef struct {
    Place end;
    double law_error;
    double condition_error;
    bool wear_known;
    bool blurred;
    double negative_at;
} Panel;

/** What the condition's signs at the nodes of a panel show. An upward crossing lies between low and high. */
typedef struct {
    int64_t changes;
    double heading;
    double low;
    double high;
    double below;
    double above;
} Scan;

static const double NODES[16] = {0.0, 0.015215976864891033, 0.050399733453263956, 0.10399585406909247,
        0.17380564855875347, 0.2569702890564312, 0.35008476554961837, 0.4493368632390253, 0.5506631367609747,
        0.6499152344503816, 0.7430297109435688, 0.8261943514412465, 0.8960041459309075, 0.949600266546736,
        0.9847840231351089, 1.0};
static const double LAST_BUT_ONE[16] = {0.12083333333333333, -0.2894027766582647, 0.35586672775710676,
        -0.36954277207767183, 0.3389083058093272, -0.2710541311811219, 0.174665354415399, -0.060274041398107804,
        -0.060274041398107804, 0.174665354415399, -0.2710541311811219, 0.3389083058093272, -0.36954277207767183,
        0.35586672775710676, -0.2894027766582647, 0.12083333333333333};
static const double LOWEST = -690.0;
static const double HIGHEST = 709.0;
static const double ROUNDING = 2.220446049250313e-16;
static const double LATEST = 1e+150;
static const int64_t BAD_PARAMETER = -1;
static const int64_t INTERIOR = 0;
static const int64_t ZERO = 1;
static const int64_t NEVER = 2;
static const int64_t UNDETERMINED = -2;
static const int64_t BAD_START = -4;
static const int64_t UNDEFINED = -5;
static const int64_t MOST_STEPS = 60000;
static const int64_t NEGATIVE_HAZARD = -3;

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

/** Squares of times in this range neither overflow nor underflow. */
static const double EARLIEST = 1e-150;

/** A kink is approached and left at this relative distance. */
static const double MARGIN = 8.881784197001252e-16;

/** What the nodes may leave unresolved. The error of the step itself is near the square of this. */
static const double RESOLUTION = 1e-09;

/**
 * Past this wear the survival function nears underflow, and a ratio such as R/R is lost through no fault of the
 *     model.
 */
static const double FAINT_WEAR = 600.0;

/** After so many panels without a lower value, a model that needs no integrals is only sampled. */
static const int64_t PATIENCE = 1500;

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

static Model prepare(double mean, double sd, double cp, double cf) {
    const double cf_minus_cp = cf - cp;
    const double inverse_sd = 1.0 / sd;
    const double term = 0.5 * mean * 1.4142135623730951 * inverse_sd;
    const double part = erfc_(-term);
    const double inverse_sd_squared = 1.0 / (sd * sd);
    const double term_2 = sd * 1.4142135623730951 * 0.5641895835477563 * exp(-0.5 * (mean * mean) * inverse_sd_squared);
    const double bracket = -mean * part - term_2;
    const double final_value = -cf * part / bracket;
    const double unworn = -cp;
    const double coefficient = 1.0 / part;
    const double coefficient_2 = 0.5 * 1.4142135623730951 * inverse_sd;
    const double coefficient_3 = sd * 1.4142135623730951 * 0.5641895835477563;
    const double inverse_twice_sd_squared = 0.5 * inverse_sd_squared;
    const double coefficient_4 = coefficient * bracket;
    const double coefficient_5 = log_half_erfc(-term);
    const double abs_cf_minus_cp = fabs(cf_minus_cp);
    const double coefficient_6 = fabs(coefficient_4);
    const double coefficient_7 = 1.4142135623730951 * inverse_sd;
    const double abs_mean = fabs(mean);
    const double coefficient_8 = sd * cf_minus_cp;
    const double coefficient_9 = fabs(coefficient_5);
    const double coefficient_10 = 0.5 * inverse_sd_squared * cf_minus_cp;
    return MAKE(Model){mean, sd, cp, cf, cf_minus_cp, final_value, unworn, coefficient, coefficient_2, coefficient_3,
            inverse_twice_sd_squared, coefficient_4, coefficient_5, abs_cf_minus_cp, coefficient_6, coefficient_7,
            abs_mean, coefficient_8, coefficient_9, coefficient_10};
}

static Outline outline(Model p) {
    return MAKE(Outline){p.cf_minus_cp, p.cf_minus_cp, true, HUGE_VAL, p.final_value, p.unworn};
}

static double rough_root(Model p) {
    (void)p;
    return 0.0;
}

/** The rate at which log(erfc(x)) falls. */
static double erfc_decay(double x) {
    return 1.1283791670955126 / erfcx(x);
}

static Local local(Model p, double s) {
    const double scaled_time = exp(s);
    const double sd_times_scaled_time = p.sd * scaled_time;
    const double sd_times_scaled_time_minus_mean = sd_times_scaled_time - p.mean;
    const double term = p.coefficient_2 * sd_times_scaled_time_minus_mean;
    const double part = erfc_(term);
    const double term_2 = p.inverse_twice_sd_squared * (sd_times_scaled_time_minus_mean
            * sd_times_scaled_time_minus_mean);
    const double exponential = exp(-term_2);
    const double bracket = sd_times_scaled_time_minus_mean * part - p.coefficient_3 * exponential;
    const double mean_time = p.coefficient * bracket - p.coefficient_4;
    const double part_2 = erfc_decay(term);
    const double rate = p.coefficient_2 * part_2;
    const double part_3 = log_half_erfc(term);
    const double bracket_2 = part_3 - p.coefficient_5;
    const double part_4 = expm1(bracket_2);
    const double failed = -part_4;
    const double cf_times_failed = p.cf * failed;
    const double surviving = part_4 > -0.5 ? 1.0 + part_4 : exp(bracket_2);
    const double cp_times_surviving = p.cp * surviving;
    const double condition = p.cf_minus_cp * mean_time * rate - cf_times_failed - cp_times_surviving;
    const double surviving_size = (1.0 - greater(p.coefficient_5 - fabs(part_3), -1e+30)) * surviving;
    const double bracket_3 = p.abs_mean + sd_times_scaled_time;
    const double term_3 = (1.0 + p.coefficient_7 * bracket_3 * greater(term, 0.0)) * bracket_3 * part;
    const double term_4 = p.inverse_twice_sd_squared * bracket_3 * fabs(sd_times_scaled_time_minus_mean);
    const double term_5 = p.coefficient * (term_3 + p.coefficient_3 * (1.0 - greater(-term_4, -1e+30)) * exponential);
    const double mean_time_size = p.coefficient_6 + term_5;
    const double condition_size = p.cp * surviving_size + p.abs_cf_minus_cp * mean_time_size * rate
            + fabs(cf_times_failed);
    const double bracket_4 = part_2 - p.coefficient_7 * sd_times_scaled_time_minus_mean;
    const double rate_slope = 0.7071067811865476 * bracket_4 * rate * scaled_time;
    const double slope = p.cf_minus_cp * mean_time * rate_slope;
    const double rate_slope_size = 0.7071067811865476 * (p.coefficient_7 * bracket_3 + part_2) * rate * scaled_time;
    const double slope_size = p.abs_cf_minus_cp * mean_time_size * rate_slope_size;
    const double term_6 = 0.7071067811865476 * (0.7071067811865476 * bracket_4 * part_2 - 1.4142135623730951)
            * scaled_time;
    const double bracket_5 = (0.7071067811865476 * bracket_4 + term_6) * scaled_time + 0.5 * (bracket_4 * bracket_4)
            * (scaled_time * scaled_time);
    const double bend = p.cf_minus_cp * bracket_5 * mean_time * rate + p.coefficient_8 * rate_slope * scaled_time
            * surviving;
    const double value = (cf_times_failed + cp_times_surviving) / mean_time;
    const double gain = p.sd * scaled_time * surviving / (mean_time * mean_time);
    return MAKE(Local){condition, condition_size, slope, slope_size, bend, value, gain};
}

/** A step of third order, to the root of a curve that osculates the condition. */
static double step_to_root(double condition, double slope, double bend, double unworn) {
    const double inverse = 1.0 / slope;
    const double newton = -condition * inverse;
    const double rate = bend * inverse;
    const double growth = rate * newton;
    double step = newton * (1.0 - growth * (0.5 - growth * (1.0 / 3.0 - 0.25 * growth)));
    if (fabs(growth) > 0.05) {
        // From afar the curve is unworn + exp(a parabola), or failing that a + b exp(rate * s).
        const double excess = -condition / unworn;
        const bool parabolic = excess > -0.999999 && excess < HUGE_VAL;
        const double logarithm = log1p(parabolic ? excess : growth);
        const double length = (condition - unworn) * inverse;
        const double radical = sqrt(greater(1.0 + 2.0 * logarithm * (1.0 - rate * length), 0.0));
        step = logarithm * (parabolic ? -2.0 * length : 1.0) / (parabolic ? 1.0 + radical : rate);
    }
    return step;
}

/** Whether the condition rises here, and the root is so near that a step's own error is below rounding. */
static bool is_last_step(Local here) {
    const double distance = fabs(here.condition / here.slope);
    const bool nearby = distance * (here.slope + fabs(here.bend)) < 1e-05 * here.slope
            && fabs(here.condition) < 1e-05 * here.size;
    const bool reliable = here.slope > here.slope_size * (1e-12 + 0.25 * distance);
    return nearby && reliable && here.size < HUGE_VAL;
}

/** Steps with no bracket. There is one upward crossing at most, so any that they reach is the right one. */
static Root follow_slope(Model p, Outline ends, double start) {
    double s = start;
    double value = NAN;
    double error = HUGE_VAL;
    for (int64_t turn = 0; turn < 7; turn++) {
        const Local here = local(p, s);
        double step = step_to_root(here.condition, here.slope, here.bend, ends.unworn);
        if (!(here.slope > 0.0 && fabs(step) < 3.0)) {
            const double towards_rise = ends.early > 0.0 ? -1.0 : 1.0;
            step = here.slope > 0.0 ? (here.condition < 0.0 ? 3.0 : -3.0) : towards_rise;
        }
        s += step;
        if (fabs(here.condition) < 1e-05 * here.size) {
            value = here.value + 0.5 * here.gain * here.condition * step;
            error = is_last_step(here) ? 2.2e-16 * here.size / here.slope : HUGE_VAL;
        }
        if (error < HUGE_VAL) {
            break;
        }
    }
    return MAKE(Root){s, value, error, error < HUGE_VAL, false};
}

static double optimum_at(Model p, double s) {
    const double scaled_time = exp(s);
    return p.sd * scaled_time;
}

/** Closes a bracket on the crossing, or on the place which shows that there is none. */
static Root bracket_root(Model p, Outline ends, double start) {
    double s = start;
    double low = -HUGE_VAL;
    double high = HUGE_VAL;
    // At each end of the bracket: 1 where the condition has the sign of a crossing, 0 where it heads away from
    // one, and -1 where nothing is known because that end is open or overflows.
    double low_kind = -1.0;
    double high_kind = -1.0;
    double reach = 2.0;
    double value = NAN;
    double error = HUGE_VAL;
    double first_lost = HUGE_VAL;
    bool stepped = false;
    bool ended = false;
    for (int64_t iteration = 0; iteration < 150; iteration++) {
        const Local here = local(p, s);
        double step = step_to_root(here.condition, here.slope, here.bend, ends.unworn);
        const bool usable = is_finite(here.size);
        const bool reliable = here.slope > 1e-12 * here.slope_size;
        const bool last = is_last_step(here);
        const bool lost = usable && fabs(here.condition) <= 4e-16 * here.size;
        if (last || (lost && reliable)) {
            step = last ? step : 0.0;
            s += step;
            value = here.value + 0.5 * here.gain * here.condition * step;
            error = 2.2e-16 * here.size / here.slope;
            ended = true;
        } else {
            // Without a slope to go by, the error is judged from where rounding first hid the sign.
            first_lost = lost && first_lost == HUGE_VAL ? s : first_lost;
            const bool below = here.condition < 0.0;
            const bool away = here.slope < 0.0 && (below ? ends.late <= 0.0 : ends.early <= 0.0);
            const bool rightwards = usable ? (below ? !away : away) : s < 0.0;
            const double kind = usable ? (away ? 0.0 : 1.0) : -1.0;
            low = rightwards ? s : low;
            low_kind = rightwards ? kind : low_kind;
            high = rightwards ? high : s;
            high_kind = rightwards ? high_kind : kind;
            // Next to the largest double, terms of the value may overflow where those of the condition do not.
            value = usable && (optimum_at(p, s) < 1e+290 || is_nan(value)) ? here.value : value;
            const bool crossing = low_kind > 0.0 && high_kind > 0.0;
            const double width = high - low;
            // At least every other late step halves the bracket, so that the search ends whatever the steps do.
            bool fitting = reliable && fabs(step) <= reach && s + step > low && s + step < high;
            fitting = fitting && (iteration < 10 || !stepped);
            stepped = fitting;
            const double leap = rightwards ? s + reach : s - reach;
            s = fitting ? s + step : width < HUGE_VAL ? 0.5 * (low + high) : leap;
            s = lesser(greater(s, LOWEST), HIGHEST);
            reach = fitting ? reach : 2.0 * reach;
            const bool narrow = width < (crossing ? 5e-16 * (1.0 + fabs(s)) : 1e-06);
            error = narrow && crossing ? (first_lost < HUGE_VAL ? fabs(s - first_lost) : 0.0) : error;
            ended = narrow || low >= HIGHEST || high <= LOWEST;
        }
        if (ended) {
            break;
        }
    }
    return MAKE(Root){s, value, error, ended, error == HUGE_VAL && low_kind * high_kind != 0.0};
}

/** The minimum, and how far rounding could move it, relatively. */
static AnswerFloatTuple solve_directly(Model p) {
    const Outline ends = outline(p);
    Root root = MAKE(Root){0.0, NAN, HUGE_VAL, true, false};
    if (ends.proved && (ends.early > 0.0 || ends.late > 0.0)) {
        double start = rough_root(p);
        start = fabs(start) < 100.0 ? start : 0.0;
        root = follow_slope(p, ends, start);
        if (!root.ended) {
            root = bracket_root(p, ends, start);
        }
    }
    double optimum = optimum_at(p, root.s);
    double value = root.value;
    const bool found = root.error < HUGE_VAL;
    const double tie = 1e-15 * fabs(value);
    bool interior = found && optimum > 0.0 && optimum < HUGE_VAL;
    interior = interior && (ends.early > 0.0 || value <= ends.at_zero + tie);
    interior = interior && (ends.late > 0.0 || value <= ends.at_infinity + tie);
    bool sound = root.error <= 1e-06;
    int64_t status = INTERIOR;
    if (!interior) {
        const bool zero = ends.at_zero <= ends.at_infinity;
        const double end = zero ? ends.at_zero : ends.at_infinity;
        const bool beaten = found && value < end - 1e-09 * fabs(end);
        // A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
        const bool at_end = fabs(value - end) <= 1e-09 * fabs(end) || !root.out_of_range;
        sound = at_end && !beaten;
        status = zero ? ZERO : NEVER;
        optimum = zero ? 0.0 : HUGE_VAL;
        value = end;
    }
    // A minimum that is infinite has overflowed.
    sound = sound && ends.proved && root.ended && value < HUGE_VAL;
    if (!sound || is_nan(ends.at_zero) || is_nan(ends.at_infinity)) {
        status = UNDETERMINED;
        optimum = NAN;
        value = NAN;
    }
    return MAKE(AnswerFloatTuple){MAKE(Answer){optimum, value, ends.at_infinity, status, true}, interior
            ? root.error : 0.0};
}

static double next_kink(Model p, double t) {
    (void)p; (void)t;
    const double kink = HUGE_VAL;
    return kink;
}

static FloatFloatTuple sized_hazard(Model p, double t) {
    const double rate = p.coefficient_2 * erfc_decay(p.coefficient_2 * (t - p.mean));
    return MAKE(FloatFloatTuple){rate, rate};
}

static FloatFloatTuple sized_wear(Model p, double t) {
    const double part = log_half_erfc(p.coefficient_2 * (t - p.mean));
    const double wear = p.coefficient_5 - part;
    const double wear_size = p.coefficient_9 - part;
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

/** The limit of a function from four values at times in geometric sequence. It is exact for u + v t^k. */
static double extrapolate(double a, double b, double c, double d) {
    const double earlier = c - (c - b) * ((c - b) / (c - b - (b - a)));
    const double later = d - (d - c) * ((d - c) / (d - c - (c - b)));
    const bool one_way = (d > c && c > b && b > a) || (d < c && c < b && b < a);
    double limit = fabs(later - earlier) <= 1e-10 * fabs(later) && one_way ? later : NAN;
    if (one_way && fabs(d - c) >= 0.999999 * fabs(c - b) && fabs(c - b) >= 0.999999 * fabs(b - a)) {
        limit = copysign(HUGE_VAL, d - c);
    } else if (fabs(d - c) <= 1e-14 * fabs(d) || fabs(d) == HUGE_VAL) {
        limit = d;
    } else if (fabs(d) <= 1e-10 * fabs(c) || (one_way && fabs(later) <= 0.001 * fabs(d) && is_nan(limit))) {
        limit = 0.0;
    }
    return fabs(limit) <= 1e-09 * fabs(d - c) && fabs(d) < HUGE_VAL ? 0.0 : limit;
}

/** `first` is the objective where the walk starts. */
static double value_at_zero(Model p, double first) {
    double value = read_(p, 0.0, NAN, NAN, 0.0, MAKE(Totals){0.0, 0.0, 0.0}).value;
    if (is_nan(value)) {
        double values[4] = {0.0};
        bool sloping = false;
        for (int64_t j = 0; j < 4; j++) {
            const Reading reading = early_place(p, EARLIEST * pow(1e+25, (double)(3 - j))).reading;
            values[j] = reading.value;
            sloping = sloping || direction(reading) != 0.0;
        }
        value = extrapolate(values[0], values[1], values[2], values[3]);
        // Where no slope can be made out, the objective is level, or it underflows, or these values are noise.
        value = sloping || fabs(value - first) <= 1e-06 * fabs(first) + 1e-100 ? value : NAN;
    }
    return value;
}

/** Whether a value is no worse than another, within the errors of the walk. */
static bool as_good(double value, double other) {
    return value <= other || value <= other + 1e-09 * fabs(other);
}

static bool bounded_by_corners(Model p) {
    (void)p;
    return false;
}

static Totals scaled_integrands(Model p, double t, double wear) {
    const double rate = sized_hazard(p, t).item0;
    const Totals found = integrands(p, t, rate, wear);
    return MAKE(Totals){t * found.first, t * found.second, t * found.third};
}

/** An integral up to infinity, from t times its integrand at the last time and at 1/e of it. */
static double completed(double total, double rate, double rate_before, bool steady) {
    const double decay = log(rate_before / rate);
    const double tail = decay > 1e-09 ? rate / decay : copysign(HUGE_VAL, rate);
    return rate == 0.0 || fabs(tail) <= 1e-14 * fabs(total) ? total : steady ? total + tail : NAN;
}

/** An integral at `stretch` times the last time, if it grows as one power of time. The rates are as above. */
static double grown(double total, double rate, double rate_before, double stretch, double otherwise) {
    const double exponent = rate / total;
    const bool as_power = exponent > 0.001 && fabs(log(rate / rate_before) - exponent) <= 1e-09;
    return as_power ? total * pow(stretch, exponent) : otherwise;
}

static double final_hazard(Model p) {
    (void)p;
    return HUGE_VAL;
}

static double final_value(Model p, double rate, double wear, Totals totals) {
    (void)rate;
    return (p.cp * exp(-wear) - p.cf * expm1(-wear)) / totals.first;
}

/** `calm_since` is when the model last changed its ways. Unless `exact`, the place's wear is only rough. */
static double value_at_infinity(Model p, Place place, bool ended, double calm_since, bool exact) {
    const double time = place.time;
    double known = sized_wear(p, LATEST).item0;
    const bool closed = is_finite(known) && !ended;
    const double last = closed || place.wear == HUGE_VAL ? LATEST : time;
    const double ratio = lesser(greater(pow(last / calm_since, 1.0 / 6.0), 1.2), 1e+25);
    // A tail is completed only where the survival function falls as one power of time.
    const double power = time * place.hazard;
    const double earlier = sized_hazard(p, time / ratio).item0;
    const bool steady = fabs(power - time / ratio * earlier) <= 1e-09 * (1.0 + power);
    const double faded = place.wear * exp(-power / place.wear);
    const Totals now = scaled_integrands(p, time, place.wear);
    const Totals then = scaled_integrands(p, time * exp(-1.0), steady ? place.wear - power : faded);
    const Totals so_far = place.totals;
    Totals totals = so_far;
    if (place.wear < HUGE_VAL) {
        totals = MAKE(Totals){completed(so_far.first, now.first, then.first, steady),
                completed(so_far.second, now.second, then.second, steady), completed(so_far.third, now.third,
                then.third, steady)};
    }
    double rates[4] = {0.0};
    double values[4] = {0.0};
    for (int64_t j = 0; j < 4; j++) {
        const double at = last / pow(ratio, (double)(3 - j));
        known = sized_wear(p, at).item0;
        const double wear = closed ? known : place.wear * pow(at / time, power / place.wear);
        const Totals totals_there = MAKE(Totals){grown(so_far.first, now.first, then.first, at / time, totals.first),
                grown(so_far.second, now.second, then.second, at / time, totals.second), grown(so_far.third, now.third,
                then.third, at / time, totals.third)};
        const Place sample = place_at(p, at, place.wear == HUGE_VAL ? HUGE_VAL : wear, totals_there, ended);
        rates[j] = closed ? known / at : sample.hazard;
        values[j] = sample.reading.value;
    }
    double rate = ended ? HUGE_VAL : final_hazard(p);
    rate = is_nan(rate) ? extrapolate(rates[0], rates[1], rates[2], rates[3]) : rate;
    double value = final_value(p, rate, power < 1e-12 && steady ? place.wear : HUGE_VAL, totals);
    if (is_nan(value)) {
        value = extrapolate(values[0], values[1], values[2], values[3]);
        value = closed || exact || fabs(value) == HUGE_VAL ? value : NAN;
    }
    return value;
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

/** Whether a value beats another by more than rounding. */
static bool lower(double value, double other) {
    return value < other - 4e-15 * fabs(value) || (value == -HUGE_VAL && other > -HUGE_VAL);
}

static Candidate better(Candidate candidate, Candidate best) {
    return lower(candidate.value, best.value) ? candidate : best;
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
    const double condition_error = roughness(conditions) / (allowed * bulk(sizes) + 1e-300);
    // Where the wear has a closed form, it exposes a burst of hazard that fell between the nodes.
    double wear = start.wear + gained[15];
    Totals totals = MAKE(Totals){first[15], second[15], third[15]};
    const FloatFloatTuple results2 = sized_wear(p, start.time);
    const double before = results2.item0;
    const double before_size = results2.item1;
    const FloatFloatTuple results3 = sized_wear(p, stop);
    const double after = results3.item0;
    const double after_size = results3.item1;
    bool wear_known = false;
    if (is_finite(before_size) && start.wear < HUGE_VAL) {
        const double slack = 100.0 * ROUNDING * (before_size + after_size) + (allowed - 0.99 * RESOLUTION) * fabs(wear)
                + noise;
        const double missed = fabs(after - before - gained[15]) / (slack + 1e-40);
        // Where the nodes resolve the hazard, an infinite closed form has only overflowed.
        const bool lost = after == HUGE_VAL && law_error > 1.0;
        law_error = is_finite(after_size) ? greater(law_error, missed) : lost ? NAN : law_error;
        wear_known = after_size < 32.0 * after && before_size < 32.0 * after;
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
    return MAKE(Panel){place_at(p, stop, wear, totals, ended), law_error, condition_error, wear_known, blurred,
            negative_at};
}

static Scan scan(const double *times, const double *conditions, const double *sizes, double heading) {
    int64_t changes = 0;
    double low = times[0];
    double below = conditions[0];
    double high = HUGE_VAL;
    double above = 0.0;
    for (int64_t j = 0; j < 16; j++) {
        const double sign = direction(MAKE(Reading){0.0, conditions[j], sizes[j]});
        changes += sign * heading < 0.0 ? 1 : 0;
        if (high == HUGE_VAL && sign < 0.0) {
            low = times[j];
            below = conditions[j];
        }
        if (high == HUGE_VAL && sign > 0.0 && heading < 0.0) {
            high = times[j];
            above = conditions[j];
        }
        heading = sign == 0.0 ? heading : sign;
    }
    return MAKE(Scan){changes, heading, low, high, below, above};
}

/** A bound on the objective between two places: the wear rises, so it lies between its values at the ends. */
static double least_possible(Model p, Place start, Place end) {
    const double worn_early = read_(p, start.time, 0.0, 0.0, end.wear, start.totals).value;
    const double worn_late = read_(p, end.time, 0.0, 0.0, start.wear, start.totals).value;
    return lesser(lesser(worn_early, worn_late), lesser(start.reading.value, end.reading.value));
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

static double hazard(Model p, double t) {
    return p.coefficient_2 * erfc_decay(p.coefficient_2 * (t - p.mean));
}

static double condition_slope(Model p, double t, double rate, double wear, Totals totals) {
    (void)rate; (void)wear;
    const double t_minus_mean = t - p.mean;
    const double part = erfc_decay(p.coefficient_2 * t_minus_mean);
    const double term = p.coefficient_10 * totals.first * (part - p.coefficient_7 * t_minus_mean) * part;
    return term;
}

/** The root after one Newton step, or as it was if 16 nodes do not resolve the model from 0 to there. */
static double sharpened(Model p, double time) {
    double rates[16] = {0.0};
    double scaled[16] = {0.0};
    for (int64_t j = 0; j < 16; j++) {
        rates[j] = hazard(p, time * NODES[j]);
        scaled[j] = time * rates[j];
    }
    double wear[16] = {0.0};
    accumulate(scaled, 0.0, wear);
    double first_rates[16] = {0.0};
    double second_rates[16] = {0.0};
    double third_rates[16] = {0.0};
    for (int64_t j = 0; j < 16; j++) {
        const Totals growth = integrands(p, time * NODES[j], rates[j], wear[j]);
        first_rates[j] = time * growth.first;
        second_rates[j] = time * growth.second;
        third_rates[j] = time * growth.third;
    }
    double first[16] = {0.0};
    double second[16] = {0.0};
    double third[16] = {0.0};
    accumulate(first_rates, 0.0, first);
    accumulate(second_rates, 0.0, second);
    accumulate(third_rates, 0.0, third);
    double slopes[16] = {0.0};
    for (int64_t j = 0; j < 16; j++) {
        slopes[j] = condition_slope(p, time * NODES[j], rates[j], wear[j], MAKE(Totals){first[j], second[j], third[j]});
    }
    double gained[16] = {0.0};
    accumulate(slopes, 0.0, gained);
    const double step = (read_(p, 0.0, rates[0], rates[0], 0.0, MAKE(Totals){0.0, 0.0, 0.0}).condition
            + time * gained[15]) / slopes[15];
    const bool resolved = roughness(slopes) < 1e-13 * bulk(slopes) && roughness(rates) < 1e-13 * bulk(rates);
    return resolved && fabs(step) < 1e-06 * time ? time - step : time;
}

/** The root in a bracket, by secant steps that fall back on halving. */
static Candidate refine(Model p, Walk walk, Scan found) {
    double times[16] = {0.0};
    double conditions[16] = {0.0};
    double sizes[16] = {0.0};
    double low = found.low;
    double high = found.high;
    double older = low;
    double older_condition = found.below;
    double time = high;
    Reading reading = MAKE(Reading){NAN, found.above, 0.0};
    for (int64_t iteration = 0; iteration < 120; iteration++) {
        const double secant = time - reading.condition * ((time - older) / (reading.condition - older_condition));
        const bool fitting = secant > low && secant < high && (iteration < 8 || modulo(iteration, 2) == 0);
        older = time;
        older_condition = reading.condition;
        time = fitting ? secant : sqrt(low) * sqrt(high);
        time = greater(time, walk.place.time * (1.0 + ROUNDING));
        const Panel cross_panel_value = cross_panel(p, walk.place, walk.origin, time, walk.ended, times, conditions,
                sizes);
        reading = cross_panel_value.end.reading;
        low = reading.condition < 0.0 ? time : low;
        high = reading.condition < 0.0 ? high : time;
        if (fabs(reading.condition) <= 0.5 * ROUNDING * reading.size || fabs(time - older) <= 2.0 * ROUNDING * time) {
            break;
        }
    }
    const double slope = (found.above - found.below) / log(found.high / found.low);
    const double doubt = ROUNDING * reading.size / slope;
    if (doubt > 1e-14 && walk.origin == 0.0) {
        time = sharpened(p, time);
    }
    return MAKE(Candidate){time, reading.value, doubt};
}

static Answer search(Model p) {
    double times[16] = {0.0};
    double conditions[16] = {0.0};
    double sizes[16] = {0.0};
    Walk walk = start_walk(p, LATEST);
    double heading = direction(walk.place.reading);
    Candidate best = MAKE(Candidate){NAN, HUGE_VAL, 0.0};
    const double at_zero = value_at_zero(p, walk.place.reading.value);
    if (heading >= 0.0) {
        // Were the limit the worse, the minimum would lie before the earliest time.
        const bool sound = as_good(at_zero, walk.place.reading.value);
        best = MAKE(Candidate){0.0, sound ? at_zero : walk.place.reading.value, sound ? 0.0 : HUGE_VAL};
    }
    // The lowest value met anywhere. The answer has to match it.
    double record = lesser(best.value, walk.place.reading.value);
    // Knowing the limit early lets the walk pass over what cannot beat it.
    double far_ = HUGE_VAL;
    const double last_wear = sized_wear(p, LATEST).item0;
    if (bounded_by_corners(p) && is_finite(last_wear)) {
        far_ = value_at_infinity(p, walk.place, false, 1.0, false);
        far_ = is_finite(far_) ? far_ : HUGE_VAL;
    }
    bool faint = false;
    double life_end = HUGE_VAL;
    bool exact = true;
    int64_t idle = 0;
    double calm_since = walk.place.time;
    for (int64_t turn2 = 0; turn2 < MOST_STEPS; turn2++) {
        if (walk.finished) {
            break;
        }
        const Place start = walk.place;
        const double stop = next_stop(p, walk, LATEST);
        if (stop == start.time) {
            walk = hop(p, walk);
            const double turn = direction(walk.place.reading);
            if (heading < 0.0 && (turn > 0.0 || lower(start.reading.value, walk.place.reading.value))) {
                best = better(MAKE(Candidate){walk.origin, start.reading.value, 0.0}, best);
            }
            if (turn > 0.0) {
                best = better(MAKE(Candidate){walk.origin, walk.place.reading.value, 0.0}, best);
            }
            heading = turn == 0.0 ? heading : turn;
            calm_since = walk.origin;
        } else {
            const Panel panel = cross_panel(p, start, walk.origin, stop, walk.ended, times, conditions, sizes);
            const Scan found = scan(times, conditions, sizes, heading);
            double error = greater(greater(panel.law_error, panel.condition_error), found.changes > 1 ? 30.0 : 0.0);
            const double target = lesser(record, far_);
            const bool excluded = bounded_by_corners(p) && panel.wear_known && least_possible(p, start,
                    panel.end) > target;
            bool level = start.wear == HUGE_VAL && !lower(panel.end.reading.value, record);
            level = level && !lower(start.reading.value, panel.end.reading.value);
            const bool sampling = idle > PATIENCE && integral_count(p) == 0;
            const bool skipped = error > 1.0 && (excluded || level || sampling);
            if (error < HUGE_VAL && (excluded || level || sampling)) {
                error = excluded || level || stop < 2.0 * start.time ? 0.0 : lesser(error, 0.06);
            }
            const Walk moved = advance(p, walk, panel, error);
            if (moved.place.time > start.time && moved.status == 0) {
                if (found.high < HUGE_VAL && (level || !skipped) && !excluded) {
                    const Candidate candidate = refine(p, walk, found);
                    // Once the law is spent, values tie, and only the last minimum can be real.
                    faint = lower(candidate.value, best.value) ? level : faint;
                    best = faint && level ? candidate : better(candidate, best);
                }
                heading = found.heading;
                exact = exact && (panel.wear_known || level || !skipped);
                idle = lower(panel.end.reading.value, target) && !sampling ? 0 : idle + 1;
                calm_since = found.changes > 0 || (start.wear < 1.0 && start.wear > 0.0) ? stop : calm_since;
            }
            walk = moved;
        }
        life_end = walk.ended ? lesser(life_end, start.time) : HUGE_VAL;
        record = walk.place.reading.value < record ? walk.place.reading.value : record;
    }
    const double baseline = value_at_infinity(p, walk.place, walk.ended, calm_since, exact);
    const bool falling = heading <= 0.0 || walk.ended;
    bool never = lower(baseline, best.value) || is_nan(best.time);
    never = never || (falling && (faint || (best.time == 0.0 && heading < 0.0)) && !lower(best.value, baseline));
    // An action planned for the end of the longest life is never taken.
    never = never || (best.time >= life_end && as_good(baseline, best.value));
    const double value = never ? baseline : best.value;
    bool sound = walk.finished && (never || best.doubt < 1e-06) && as_good(value, record);
    // An objective that is still falling at the end may yet pass below the best.
    sound = sound && !(is_nan(baseline) && heading < 0.0 && exact);
    // What was passed over for the early limit's sake stays out only if the answer is as good as that limit.
    sound = sound && as_good(value, far_);
    const int64_t status = never ? NEVER : best.time == 0.0 ? ZERO : INTERIOR;
    Answer answer = MAKE(Answer){never ? HUGE_VAL : best.time, value, baseline, status, false};
    if (walk.status < 0 || !sound) {
        answer = MAKE(Answer){walk.place.time, NAN, NAN, walk.status < 0 ? walk.status : UNDETERMINED, false};
    }
    return answer;
}

static double level(Model p, double t) {
    (void)p;
    return t;
}

static Answer search_all(Model p) {
    const Answer found = search(p);
    const double optimum = found.status == INTERIOR ? level(p, found.optimum) : found.optimum;
    return MAKE(Answer){optimum, found.value, found.baseline, found.status, false};
}

/** Search where these values leave the trend unproved, or make closed forms lose digits that quadrature keeps. */
static Answer solve_or_search(Model p) {
    const AnswerFloatTuple results = solve_directly(p);
    Answer answer = results.item0;
    const double error = results.item1;
    if (answer.status < 0 || error > 1e-13) {
        const Answer found = search_all(p);
        if (answer.status < 0 || found.status == answer.status) {
            answer = MAKE(Answer){found.optimum, found.value, found.baseline, found.status, answer.status >= 0};
        }
    }
    return answer;
}

static Answer kernel(double mean, double sd, double cp, double cf) {
    Answer result = MAKE(Answer){NAN, NAN, NAN, BAD_PARAMETER, false};
    const Model p = prepare(mean, sd, cp, cf);
    if (is_finite(mean) && sd > 0.0 && is_finite(sd) && cp > 0.0 && is_finite(cp) && cf > 0.0 && is_finite(cf)) {
        result = solve_or_search(p);
    }
    return result;
}

const char wearout_layout[] = "optimum:d value:d baseline:d status:b proved:?";

void wearout_one(const double *in, Answer *out) {
    *out = kernel(in[0], in[1], in[2], in[3]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) \
    && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
#define SMALL_KERNEL
#include "lanes.h"

typedef struct {
    Floats mean;
    Floats sd;
    Floats cp;
    Floats cf;
    Floats cf_minus_cp;
    Floats final_value;
    Floats unworn;
    Floats coefficient;
    Floats coefficient_2;
    Floats coefficient_3;
    Floats inverse_twice_sd_squared;
    Floats coefficient_4;
    Floats coefficient_5;
    Floats abs_cf_minus_cp;
    Floats coefficient_6;
    Floats coefficient_7;
    Floats abs_mean;
    Floats coefficient_8;
    Floats coefficient_9;
    Floats coefficient_10;
} Model_lanes;

typedef struct {
    Floats early;
    Floats late;
    Flags proved;
    Floats at_zero;
    Floats at_infinity;
    Floats unworn;
} Outline_lanes;

typedef struct {
    Floats condition;
    Floats size;
    Floats slope;
    Floats slope_size;
    Floats bend;
    Floats value;
    Floats gain;
} Local_lanes;

typedef struct {
    Floats s;
    Floats value;
    Floats error;
    Flags ended;
    Flags out_of_range;
} Root_lanes;

typedef struct {
    Floats optimum;
    Floats value;
    Floats baseline;
    Ints status;
    Flags proved;
} Answer_lanes;

typedef struct {
    Answer_lanes item0;
    Floats item1;
} AnswerFloatTuple_lanes;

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
    Floats time;
    Floats value;
    Floats doubt;
} Candidate_lanes;

typedef struct {
    Place_lanes end;
    Floats law_error;
    Floats condition_error;
    Flags wear_known;
    Flags blurred;
    Floats negative_at;
} Panel_lanes;

typedef struct {
    Ints changes;
    Floats heading;
    Floats low;
    Floats high;
    Floats below;
    Floats above;
} Scan_lanes;

OUT_OF_LINE Root_lanes bracket_root_lanes(Flags active, const Model_lanes *p, const Outline_lanes *ends, Floats start) {
    Root_lanes returned = {0};
    for (int k_ = 0; k_ < BLOCK_LANES; k_++) {
        if (!FLAG(active, k_)) continue;
        const Root one = bracket_root((Model){LANE((*p).mean, k_), LANE((*p).sd, k_), LANE((*p).cp, k_),
                LANE((*p).cf, k_), LANE((*p).cf_minus_cp, k_), LANE((*p).final_value, k_), LANE((*p).unworn, k_),
                LANE((*p).coefficient, k_), LANE((*p).coefficient_2, k_), LANE((*p).coefficient_3, k_),
                LANE((*p).inverse_twice_sd_squared, k_), LANE((*p).coefficient_4, k_), LANE((*p).coefficient_5, k_),
                LANE((*p).abs_cf_minus_cp, k_), LANE((*p).coefficient_6, k_), LANE((*p).coefficient_7, k_),
                LANE((*p).abs_mean, k_), LANE((*p).coefficient_8, k_), LANE((*p).coefficient_9, k_),
                LANE((*p).coefficient_10, k_)}, (Outline){LANE((*ends).early, k_), LANE((*ends).late, k_),
                FLAG((*ends).proved, k_), LANE((*ends).at_zero, k_), LANE((*ends).at_infinity, k_),
                LANE((*ends).unworn, k_)}, LANE(start, k_));
        LANE(returned.s, k_) = one.s;
        LANE(returned.value, k_) = one.value;
        LANE(returned.error, k_) = one.error;
        SET_FLAG(returned.ended, k_, one.ended);
        SET_FLAG(returned.out_of_range, k_, one.out_of_range);
    }
    return returned;
}

OUT_OF_LINE Answer_lanes search_lanes(Flags active, const Model_lanes *p) {
    Answer_lanes returned = {0};
    for (int k_ = 0; k_ < BLOCK_LANES; k_++) {
        if (!FLAG(active, k_)) continue;
        const Answer one = search((Model){LANE((*p).mean, k_), LANE((*p).sd, k_), LANE((*p).cp, k_), LANE((*p).cf, k_),
                LANE((*p).cf_minus_cp, k_), LANE((*p).final_value, k_), LANE((*p).unworn, k_),
                LANE((*p).coefficient, k_), LANE((*p).coefficient_2, k_), LANE((*p).coefficient_3, k_),
                LANE((*p).inverse_twice_sd_squared, k_), LANE((*p).coefficient_4, k_), LANE((*p).coefficient_5, k_),
                LANE((*p).abs_cf_minus_cp, k_), LANE((*p).coefficient_6, k_), LANE((*p).coefficient_7, k_),
                LANE((*p).abs_mean, k_), LANE((*p).coefficient_8, k_), LANE((*p).coefficient_9, k_),
                LANE((*p).coefficient_10, k_)});
        LANE(returned.optimum, k_) = one.optimum;
        LANE(returned.value, k_) = one.value;
        LANE(returned.baseline, k_) = one.baseline;
        LANE(returned.status, k_) = one.status;
        SET_FLAG(returned.proved, k_, one.proved);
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

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats mean, Floats sd, Floats cp, Floats cf) {
    (void)active;
    const Floats cf_minus_cp = FLOATS(cf.v[k_] - cp.v[k_]);
    const Floats inverse_sd = FLOATS(1.0 / sd.v[k_]);
    const Floats term = FLOATS(0.5 * mean.v[k_] * 1.4142135623730951 * inverse_sd.v[k_]);
    const Floats part = erfc__lanes(active, FLOATS(-term.v[k_]));
    const Floats inverse_sd_squared = FLOATS(1.0 / (sd.v[k_] * sd.v[k_]));
    const Floats exp_value = exp_lanes(FLOATS(-0.5 * (mean.v[k_] * mean.v[k_]) * inverse_sd_squared.v[k_]));
    const Floats term_2 = FLOATS(sd.v[k_] * 1.4142135623730951 * 0.5641895835477563 * exp_value.v[k_]);
    const Floats bracket = FLOATS(-mean.v[k_] * part.v[k_] - term_2.v[k_]);
    const Floats final_value = FLOATS(-cf.v[k_] * part.v[k_] / bracket.v[k_]);
    const Floats unworn = FLOATS(-cp.v[k_]);
    const Floats coefficient = FLOATS(1.0 / part.v[k_]);
    const Floats coefficient_2 = FLOATS(0.5 * 1.4142135623730951 * inverse_sd.v[k_]);
    const Floats coefficient_3 = FLOATS(sd.v[k_] * 1.4142135623730951 * 0.5641895835477563);
    const Floats inverse_twice_sd_squared = FLOATS(0.5 * inverse_sd_squared.v[k_]);
    const Floats coefficient_4 = FLOATS(coefficient.v[k_] * bracket.v[k_]);
    const Floats coefficient_5 = log_half_erfc_lanes(active, FLOATS(-term.v[k_]));
    const Floats abs_cf_minus_cp = FLOATS(v_abs(cf_minus_cp.v[k_]));
    const Floats coefficient_6 = FLOATS(v_abs(coefficient_4.v[k_]));
    const Floats coefficient_7 = FLOATS(1.4142135623730951 * inverse_sd.v[k_]);
    const Floats abs_mean = FLOATS(v_abs(mean.v[k_]));
    const Floats coefficient_8 = FLOATS(sd.v[k_] * cf_minus_cp.v[k_]);
    const Floats coefficient_9 = FLOATS(v_abs(coefficient_5.v[k_]));
    const Floats coefficient_10 = FLOATS(0.5 * inverse_sd_squared.v[k_] * cf_minus_cp.v[k_]);
    return (Model_lanes){mean, sd, cp, cf, cf_minus_cp, final_value, unworn, coefficient, coefficient_2, coefficient_3,
            inverse_twice_sd_squared, coefficient_4, coefficient_5, abs_cf_minus_cp, coefficient_6, coefficient_7,
            abs_mean, coefficient_8, coefficient_9, coefficient_10};
}

BLOCK_ROUTINE Outline_lanes outline_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return (Outline_lanes){(*p).cf_minus_cp, (*p).cf_minus_cp, FLAGS(v_flag(true)), FLOATS(v_float(HUGE_VAL)),
            (*p).final_value, (*p).unworn};
}

BLOCK_ROUTINE Floats rough_root_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    (void)(*p);
    return FLOATS(v_float(0.0));
}

BLOCK_ROUTINE Floats erfc_decay_lanes(Flags active, Floats x) {
    (void)active;
    const Floats erfcx_value = erfcx_lanes(active, x);
    return FLOATS(1.1283791670955126 / erfcx_value.v[k_]);
}

BLOCK_ROUTINE Local_lanes local_lanes(Flags active, const Model_lanes *p, Floats s) {
    (void)active;
    const Floats scaled_time = exp_lanes(s);
    const Floats sd_times_scaled_time = FLOATS((*p).sd.v[k_] * scaled_time.v[k_]);
    const Floats sd_times_scaled_time_minus_mean = FLOATS(sd_times_scaled_time.v[k_] - (*p).mean.v[k_]);
    const Floats term = FLOATS((*p).coefficient_2.v[k_] * sd_times_scaled_time_minus_mean.v[k_]);
    const Floats part = erfc__lanes(active, term);
    const Floats term_2 = FLOATS((*p).inverse_twice_sd_squared.v[k_] * (sd_times_scaled_time_minus_mean.v[k_]
            * sd_times_scaled_time_minus_mean.v[k_]));
    const Floats exponential = exp_lanes(FLOATS(-term_2.v[k_]));
    const Floats bracket = FLOATS(sd_times_scaled_time_minus_mean.v[k_] * part.v[k_]
            - (*p).coefficient_3.v[k_] * exponential.v[k_]);
    const Floats mean_time = FLOATS((*p).coefficient.v[k_] * bracket.v[k_] - (*p).coefficient_4.v[k_]);
    const Floats part_2 = erfc_decay_lanes(active, term);
    const Floats rate = FLOATS((*p).coefficient_2.v[k_] * part_2.v[k_]);
    const Floats part_3 = log_half_erfc_lanes(active, term);
    const Floats bracket_2 = FLOATS(part_3.v[k_] - (*p).coefficient_5.v[k_]);
    const Floats part_4 = expm1_lanes(bracket_2);
    const Floats failed = FLOATS(-part_4.v[k_]);
    const Floats cf_times_failed = FLOATS((*p).cf.v[k_] * failed.v[k_]);
    Floats surviving = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_gt(part_4.v[k_], v_float(-0.5)));
    if (any_lane(taken)) {
        surviving = FLOATS(1.0 + part_4.v[k_]);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats result = exp_lanes(bracket_2);
        surviving = FLOATS(v_select(not_taken.v[k_], result.v[k_], surviving.v[k_]));
    }
    const Floats cp_times_surviving = FLOATS((*p).cp.v[k_] * surviving.v[k_]);
    const Floats condition = FLOATS((*p).cf_minus_cp.v[k_] * mean_time.v[k_] * rate.v[k_] - cf_times_failed.v[k_]
            - cp_times_surviving.v[k_]);
    const Floats surviving_size = FLOATS((1.0 - v_max((*p).coefficient_5.v[k_] - v_abs(part_3.v[k_]), v_float(-1e+30)))
            * surviving.v[k_]);
    const Floats bracket_3 = FLOATS((*p).abs_mean.v[k_] + sd_times_scaled_time.v[k_]);
    const Floats term_3 = FLOATS((1.0 + (*p).coefficient_7.v[k_] * bracket_3.v[k_] * v_max(term.v[k_], v_float(0.0)))
            * bracket_3.v[k_] * part.v[k_]);
    const Floats term_4 = FLOATS((*p).inverse_twice_sd_squared.v[k_] * bracket_3.v[k_]
            * v_abs(sd_times_scaled_time_minus_mean.v[k_]));
    const Floats term_5 = FLOATS((*p).coefficient.v[k_] * (term_3.v[k_] + (*p).coefficient_3.v[k_] * (1.0
            - v_max(-term_4.v[k_], v_float(-1e+30))) * exponential.v[k_]));
    const Floats mean_time_size = FLOATS((*p).coefficient_6.v[k_] + term_5.v[k_]);
    const Floats condition_size = FLOATS((*p).cp.v[k_] * surviving_size.v[k_]
            + (*p).abs_cf_minus_cp.v[k_] * mean_time_size.v[k_] * rate.v[k_] + v_abs(cf_times_failed.v[k_]));
    const Floats bracket_4 = FLOATS(part_2.v[k_] - (*p).coefficient_7.v[k_] * sd_times_scaled_time_minus_mean.v[k_]);
    const Floats rate_slope = FLOATS(0.7071067811865476 * bracket_4.v[k_] * rate.v[k_] * scaled_time.v[k_]);
    const Floats slope = FLOATS((*p).cf_minus_cp.v[k_] * mean_time.v[k_] * rate_slope.v[k_]);
    const Floats rate_slope_size = FLOATS(0.7071067811865476 * ((*p).coefficient_7.v[k_] * bracket_3.v[k_]
            + part_2.v[k_]) * rate.v[k_] * scaled_time.v[k_]);
    const Floats slope_size = FLOATS((*p).abs_cf_minus_cp.v[k_] * mean_time_size.v[k_] * rate_slope_size.v[k_]);
    const Floats term_6 = FLOATS(0.7071067811865476 * (0.7071067811865476 * bracket_4.v[k_] * part_2.v[k_]
            - 1.4142135623730951) * scaled_time.v[k_]);
    const Floats bracket_5 = FLOATS((0.7071067811865476 * bracket_4.v[k_] + term_6.v[k_]) * scaled_time.v[k_]
            + 0.5 * (bracket_4.v[k_] * bracket_4.v[k_]) * (scaled_time.v[k_] * scaled_time.v[k_]));
    const Floats bend = FLOATS((*p).cf_minus_cp.v[k_] * bracket_5.v[k_] * mean_time.v[k_] * rate.v[k_]
            + (*p).coefficient_8.v[k_] * rate_slope.v[k_] * scaled_time.v[k_] * surviving.v[k_]);
    const Floats value = FLOATS((cf_times_failed.v[k_] + cp_times_surviving.v[k_]) / mean_time.v[k_]);
    const Floats gain = FLOATS((*p).sd.v[k_] * scaled_time.v[k_] * surviving.v[k_]
            / (mean_time.v[k_] * mean_time.v[k_]));
    return (Local_lanes){condition, condition_size, slope, slope_size, bend, value, gain};
}

BLOCK_ROUTINE Floats step_to_root_lanes(Flags active, Floats condition, Floats slope, Floats bend, Floats unworn) {
    (void)active;
    const Floats inverse = FLOATS(1.0 / slope.v[k_]);
    const Floats newton = FLOATS(-condition.v[k_] * inverse.v[k_]);
    const Floats rate = FLOATS(bend.v[k_] * inverse.v[k_]);
    const Floats growth = FLOATS(rate.v[k_] * newton.v[k_]);
    Floats step = FLOATS(newton.v[k_] * (1.0
            - growth.v[k_] * (0.5 - growth.v[k_] * (1.0 / 3.0 - 0.25 * growth.v[k_]))));
    const Flags taken = FLAGS(active.v[k_] & v_gt(v_abs(growth.v[k_]), v_float(0.05)));
    if (any_lane(taken)) {
        // From afar the curve is unworn + exp(a parabola), or failing that a + b exp(rate * s).
        const Floats excess = FLOATS(-condition.v[k_] / unworn.v[k_]);
        const Flags parabolic = FLAGS(v_gt(excess.v[k_], v_float(-0.999999)) & v_lt(excess.v[k_], v_float(HUGE_VAL)));
        const Floats logarithm = log1p_lanes(FLOATS(v_select(parabolic.v[k_], excess.v[k_], growth.v[k_])));
        const Floats length = FLOATS((condition.v[k_] - unworn.v[k_]) * inverse.v[k_]);
        const Floats radical = FLOATS(v_sqrt(v_max(1.0 + 2.0 * logarithm.v[k_] * (1.0 - rate.v[k_] * length.v[k_]),
                v_float(0.0))));
        step = FLOATS(v_select(taken.v[k_], logarithm.v[k_] * v_select(parabolic.v[k_], -2.0 * length.v[k_],
                v_float(1.0)) / v_select(parabolic.v[k_], 1.0 + radical.v[k_], rate.v[k_]), step.v[k_]));
    }
    return step;
}

BLOCK_ROUTINE Flags is_last_step_lanes(Flags active, const Local_lanes *here) {
    (void)active;
    const Floats distance = FLOATS(v_abs((*here).condition.v[k_] / (*here).slope.v[k_]));
    const Flags nearby = FLAGS(v_lt(distance.v[k_] * ((*here).slope.v[k_] + v_abs((*here).bend.v[k_])),
            1e-05 * (*here).slope.v[k_]) & v_lt(v_abs((*here).condition.v[k_]), 1e-05 * (*here).size.v[k_]));
    const Flags reliable = FLAGS(v_gt((*here).slope.v[k_], (*here).slope_size.v[k_] * (1e-12 + 0.25 * distance.v[k_])));
    return FLAGS(nearby.v[k_] & reliable.v[k_] & v_lt((*here).size.v[k_], v_float(HUGE_VAL)));
}

BLOCK_ROUTINE Root_lanes follow_slope_lanes(Flags active, const Model_lanes *p, const Outline_lanes *ends,
        Floats start) {
    (void)active;
    Floats s = start;
    Floats value = FLOATS(v_float(NAN));
    Floats error = FLOATS(v_float(HUGE_VAL));
    Flags running = active;
    for (int64_t turn = 0; turn < 7; turn++) {
        const Local_lanes here = local_lanes(running, &(*p), s);
        Floats step = step_to_root_lanes(running, here.condition, here.slope, here.bend, (*ends).unworn);
        const Flags taken = FLAGS(running.v[k_] & ~(v_gt(here.slope.v[k_], v_float(0.0)) & v_lt(v_abs(step.v[k_]),
                v_float(3.0))));
        if (any_lane(taken)) {
            const Floats towards_rise = FLOATS(v_select(v_gt((*ends).early.v[k_], v_float(0.0)), v_float(-1.0),
                    v_float(1.0)));
            step = FLOATS(v_select(taken.v[k_], v_select(v_gt(here.slope.v[k_], v_float(0.0)),
                    v_select(v_lt(here.condition.v[k_], v_float(0.0)), v_float(3.0), v_float(-3.0)),
                    towards_rise.v[k_]), step.v[k_]));
        }
        s = FLOATS(v_select(running.v[k_], s.v[k_] + step.v[k_], s.v[k_]));
        const Flags taken2 = FLAGS(running.v[k_] & v_lt(v_abs(here.condition.v[k_]), 1e-05 * here.size.v[k_]));
        if (any_lane(taken2)) {
            value = FLOATS(v_select(taken2.v[k_], here.value.v[k_] + 0.5 * here.gain.v[k_] * here.condition.v[k_]
                    * step.v[k_], value.v[k_]));
            const Flags is_last_step_value = is_last_step_lanes(taken2, &here);
            error = FLOATS(v_select(taken2.v[k_], v_select(is_last_step_value.v[k_],
                    2.2e-16 * here.size.v[k_] / here.slope.v[k_], v_float(HUGE_VAL)), error.v[k_]));
        }
        running = FLAGS(running.v[k_] & ~v_lt(error.v[k_], v_float(HUGE_VAL)));
        if (!any_lane(running)) break;
    }
    return (Root_lanes){s, value, error, FLAGS(v_lt(error.v[k_], v_float(HUGE_VAL))), FLAGS(v_flag(false))};
}

BLOCK_ROUTINE Floats optimum_at_lanes(Flags active, const Model_lanes *p, Floats s) {
    (void)active;
    const Floats scaled_time = exp_lanes(s);
    return FLOATS((*p).sd.v[k_] * scaled_time.v[k_]);
}

BLOCK_ROUTINE AnswerFloatTuple_lanes solve_directly_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    const Outline_lanes ends = outline_lanes(active, &(*p));
    Root_lanes root = (Root_lanes){FLOATS(v_float(0.0)), FLOATS(v_float(NAN)), FLOATS(v_float(HUGE_VAL)),
            FLAGS(v_flag(true)), FLAGS(v_flag(false))};
    const Flags taken = FLAGS(active.v[k_] & (ends.proved.v[k_] & (v_gt(ends.early.v[k_], v_float(0.0))
            | v_gt(ends.late.v[k_], v_float(0.0)))));
    if (any_lane(taken)) {
        Floats start = rough_root_lanes(taken, &(*p));
        start = FLOATS(v_select(v_lt(v_abs(start.v[k_]), v_float(100.0)), start.v[k_], v_float(0.0)));
        const Root_lanes result = follow_slope_lanes(taken, &(*p), &ends, start);
        root = (Root_lanes){FLOATS(v_select(taken.v[k_], result.s.v[k_], root.s.v[k_])),
                FLOATS(v_select(taken.v[k_], result.value.v[k_], root.value.v[k_])),
                FLOATS(v_select(taken.v[k_], result.error.v[k_], root.error.v[k_])),
                FLAGS(v_select_flag(taken.v[k_], result.ended.v[k_], root.ended.v[k_])),
                FLAGS(v_select_flag(taken.v[k_], result.out_of_range.v[k_], root.out_of_range.v[k_]))};
        const Flags taken2 = FLAGS(taken.v[k_] & ~root.ended.v[k_]);
        if (any_lane(taken2)) {
            const Root_lanes result2 = bracket_root_lanes(taken2, &(*p), &ends, start);
            root = (Root_lanes){FLOATS(v_select(taken2.v[k_], result2.s.v[k_], root.s.v[k_])),
                    FLOATS(v_select(taken2.v[k_], result2.value.v[k_], root.value.v[k_])),
                    FLOATS(v_select(taken2.v[k_], result2.error.v[k_], root.error.v[k_])),
                    FLAGS(v_select_flag(taken2.v[k_], result2.ended.v[k_], root.ended.v[k_])),
                    FLAGS(v_select_flag(taken2.v[k_], result2.out_of_range.v[k_], root.out_of_range.v[k_]))};
        }
    }
    Floats optimum = optimum_at_lanes(active, &(*p), root.s);
    Floats value = root.value;
    const Flags found = FLAGS(v_lt(root.error.v[k_], v_float(HUGE_VAL)));
    const Floats tie = FLOATS(1e-15 * v_abs(value.v[k_]));
    Flags interior = FLAGS(found.v[k_] & v_gt(optimum.v[k_], v_float(0.0)) & v_lt(optimum.v[k_], v_float(HUGE_VAL)));
    interior = FLAGS(interior.v[k_] & (v_gt(ends.early.v[k_], v_float(0.0))
            | v_le(value.v[k_], ends.at_zero.v[k_] + tie.v[k_])));
    interior = FLAGS(interior.v[k_] & (v_gt(ends.late.v[k_], v_float(0.0)) | v_le(value.v[k_], ends.at_infinity.v[k_]
            + tie.v[k_])));
    Flags sound = FLAGS(v_le(root.error.v[k_], v_float(1e-06)));
    Ints status = INTS(v_int(INTERIOR));
    const Flags taken3 = FLAGS(active.v[k_] & ~interior.v[k_]);
    if (any_lane(taken3)) {
        const Flags zero = FLAGS(v_le(ends.at_zero.v[k_], ends.at_infinity.v[k_]));
        const Floats end = FLOATS(v_select(zero.v[k_], ends.at_zero.v[k_], ends.at_infinity.v[k_]));
        const Flags beaten = FLAGS(found.v[k_] & v_lt(value.v[k_], end.v[k_] - 1e-09 * v_abs(end.v[k_])));
        // A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
        const Flags at_end = FLAGS(v_le(v_abs(value.v[k_] - end.v[k_]), 1e-09 * v_abs(end.v[k_]))
                | ~root.out_of_range.v[k_]);
        sound = FLAGS(v_select_flag(taken3.v[k_], at_end.v[k_] & ~beaten.v[k_], sound.v[k_]));
        status = INTS(v_select_int(taken3.v[k_], v_select_int(zero.v[k_], v_int(ZERO), v_int(NEVER)), status.v[k_]));
        optimum = FLOATS(v_select(taken3.v[k_], v_select(zero.v[k_], v_float(0.0), v_float(HUGE_VAL)), optimum.v[k_]));
        value = FLOATS(v_select(taken3.v[k_], end.v[k_], value.v[k_]));
    }
    // A minimum that is infinite has overflowed.
    sound = FLAGS(sound.v[k_] & ends.proved.v[k_] & root.ended.v[k_] & v_lt(value.v[k_], v_float(HUGE_VAL)));
    const Flags taken4 = FLAGS(active.v[k_] & (~sound.v[k_] | v_isnan(ends.at_zero.v[k_])
            | v_isnan(ends.at_infinity.v[k_])));
    if (any_lane(taken4)) {
        status = INTS(v_select_int(taken4.v[k_], v_int(UNDETERMINED), status.v[k_]));
        optimum = FLOATS(v_select(taken4.v[k_], v_float(NAN), optimum.v[k_]));
        value = FLOATS(v_select(taken4.v[k_], v_float(NAN), value.v[k_]));
    }
    return (AnswerFloatTuple_lanes){(Answer_lanes){optimum, value, ends.at_infinity, status, FLAGS(v_flag(true))},
            FLOATS(v_select(interior.v[k_], root.error.v[k_], v_float(0.0)))};
}

BLOCK_ROUTINE Floats level_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    (void)(*p);
    return t;
}

BLOCK_ROUTINE Answer_lanes search_all_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    const Answer_lanes found = search_lanes(active, &(*p));
    Floats optimum = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_eq_int(found.status.v[k_], v_int(INTERIOR)));
    if (any_lane(taken)) {
        optimum = level_lanes(taken, &(*p), found.optimum);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        optimum = FLOATS(v_select(not_taken.v[k_], found.optimum.v[k_], optimum.v[k_]));
    }
    return (Answer_lanes){optimum, found.value, found.baseline, found.status, FLAGS(v_flag(false))};
}

BLOCK_ROUTINE Answer_lanes solve_or_search_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    const AnswerFloatTuple_lanes result = solve_directly_lanes(active, &(*p));
    Answer_lanes answer = result.item0;
    const Floats error = result.item1;
    const Flags taken = FLAGS(active.v[k_] & (v_lt_int(answer.status.v[k_], v_int(0))
            | v_gt(error.v[k_], v_float(1e-13))));
    if (any_lane(taken)) {
        const Answer_lanes found = search_all_lanes(taken, &(*p));
        const Flags taken2 = FLAGS(taken.v[k_] & (v_lt_int(answer.status.v[k_], v_int(0)) | v_eq_int(found.status.v[k_],
                answer.status.v[k_])));
        if (any_lane(taken2)) {
            answer = (Answer_lanes){FLOATS(v_select(taken2.v[k_], found.optimum.v[k_], answer.optimum.v[k_])),
                    FLOATS(v_select(taken2.v[k_], found.value.v[k_], answer.value.v[k_])),
                    FLOATS(v_select(taken2.v[k_], found.baseline.v[k_], answer.baseline.v[k_])),
                    INTS(v_select_int(taken2.v[k_], found.status.v[k_], answer.status.v[k_])),
                    FLAGS(v_select_flag(taken2.v[k_], v_ge_int(answer.status.v[k_], v_int(0)), answer.proved.v[k_]))};
        }
    }
    return answer;
}

BLOCK_ROUTINE Answer_lanes kernel_lanes(Flags active, Floats mean, Floats sd, Floats cp, Floats cf) {
    (void)active;
    Answer_lanes result = (Answer_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            INTS(v_int(BAD_PARAMETER)), FLAGS(v_flag(false))};
    const Model_lanes p = prepare_lanes(active, mean, sd, cp, cf);
    const Flags taken = FLAGS(active.v[k_] & (v_isfinite(mean.v[k_]) & v_gt(sd.v[k_], v_float(0.0))
            & v_isfinite(sd.v[k_]) & v_gt(cp.v[k_], v_float(0.0)) & v_isfinite(cp.v[k_]) & v_gt(cf.v[k_], v_float(0.0))
            & v_isfinite(cf.v[k_])));
    if (any_lane(taken)) {
        const Answer_lanes result2 = solve_or_search_lanes(taken, &p);
        result = (Answer_lanes){FLOATS(v_select(taken.v[k_], result2.optimum.v[k_], result.optimum.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.value.v[k_], result.value.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.baseline.v[k_], result.baseline.v[k_])),
                INTS(v_select_int(taken.v[k_], result2.status.v[k_], result.status.v[k_])),
                FLAGS(v_select_flag(taken.v[k_], result2.proved.v[k_], result.proved.v[k_]))};
    }
    return result;
}

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i += BLOCK_LANES) {
        const int64_t count = stop - i < BLOCK_LANES ? stop - i : BLOCK_LANES;
        const Answer_lanes found = kernel_lanes(first_lanes(count), load_lanes(in[0] + i * steps[0], steps[0], count),
                load_lanes(in[1] + i * steps[1], steps[1], count), load_lanes(in[2] + i * steps[2], steps[2], count),
                load_lanes(in[3] + i * steps[3], steps[3], count));
        store_floats((double *)out[0] + i, found.optimum, count);
        store_floats((double *)out[1] + i, found.value, count);
        store_floats((double *)out[2] + i, found.baseline, count);
        store_bytes((int8_t *)out[3] + i, found.status, count);
        store_bytes((int8_t *)out[4] + i, INTS(v_select_int(found.proved.v[k_], v_int(1), v_int(0))), count);
    }
}

#else

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i++) {
        const Answer found = kernel(in[0][i * steps[0]], in[1][i * steps[1]], in[2][i * steps[2]], in[3][i * steps[3]]);
        ((double *)out[0])[i] = (double)found.optimum;
        ((double *)out[1])[i] = (double)found.value;
        ((double *)out[2])[i] = (double)found.baseline;
        ((int8_t *)out[3])[i] = (int8_t)found.status;
        ((int8_t *)out[4])[i] = (int8_t)found.proved;
    }
}

#endif
