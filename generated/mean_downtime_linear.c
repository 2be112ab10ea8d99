/**
 * mean-downtime.
 * Law: linear hazard, hazard alpha + 2*beta*t
 * Domain: alpha nonnegative, beta nonnegative, alpha + beta > 0
 * Gives the mean time spent in minimal repairs by t.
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

static inline int64_t lesser_int(int64_t a, int64_t b) { return a < b ? a : b; }

static inline int64_t greater_int(int64_t a, int64_t b) { return a > b ? a : b; }

static inline int64_t quotient(int64_t a, int64_t b) { return a / b - (a % b && (a < 0) != (b < 0)); }

static inline int64_t to_int(double x) { return isnan(x) ? 0 : (int64_t)(x > 9e18 ? 9e18 : x < -9e18 ? -9e18 : x); }

/** The parameters, and constants made from them. */
typedef struct {
    double alpha;
    double beta;
    double twice_beta;
    double alpha_plus_beta;
} Model;

/** One number. Its status is 0 or negative. */
typedef struct {
    double value;
    int64_t status;
} Quantity;

typedef struct {
    double item0;
    double item1;
} FloatFloatTuple;

/** The gamma law of unit scale at one point. */
typedef struct {
    double lower;
    double upper;
} Incomplete;

static const double WEIGHTS[16] = {0.02889713901681433, 0.06618950861013644, 0.10099567962178391, 0.13192569993306813,
        0.157786921804202, 0.1775847927527395, 0.1905582942553551, 0.19620878823903168, 0.19431908971156783,
        0.18496178148866535, 0.16849639784992249, 0.14555554522020225, 0.11702035310386005, 0.08398528144496518,
        0.04770222694768572, 0.0078125};
static const double EPSILON = 1.1e-16;
static const double MOST_TERMS = 200000.0;
static const int64_t BAD_PARAMETER = -1;
static const int64_t PROBES = 64;
static const int64_t BAD_START = -4;
static const int64_t NEGATIVE_HAZARD = -3;
static const int64_t UNDETERMINED = -2;
static const int64_t TRIAL = 8;
static const int64_t LEGENDRE = 24;
static const int64_t MONOMIALS = 280;
static const int64_t HEADER = 536;
static const int64_t FIRST_CAPACITY = 256;
static const int64_t POWERS = 4;
static const int64_t ROW = 36;
static const int64_t CAPACITY = 1;
static const int64_t WISH = 2;
static const int64_t CUT = 3;
static const int64_t UNDER_REPAIR = 1;
static const int64_t END = 1;
static const int64_t TOTAL = 2;
static const int64_t ERROR = 3;
static const int64_t ORIGIN = 4;

/** Radau's rule. It is exact for a product of two of the polynomials, and collocation at its nodes is stable. */
static const double NODES[16] = {-0.9887186220549766, -0.941035402704115, -0.8571740937696823, -0.7403379488928179,
        -0.5950144898997919, -0.42678782748494587, -0.24212262270604393, -0.04811538307353028, 0.14777832181337175,
        0.33803039005991975, 0.5153294780626855, 0.6728619212112202, 0.8045734013587561, 0.9054008198116666,
        0.9714610905263484, 1.0};

/** (1/gamma(1 + z) - 1)/z on [-1/2, 1/2], highest power first. */
static const double RECIPROCAL_GAMMA[16] = {5.1041498417163275e-09, 4.939580133523849e-09, -2.056750434568255e-07,
        1.1335045480626792e-06, -1.250484796492716e-06, -2.01349556850396e-05, 0.0001280502813722699,
        -0.00021524166229467653, -0.0011651675917944975, 0.007218943245911072, -0.00962197152787899,
        -0.04219773455552084, 0.1665386113822915, -0.042002635034095515, -0.6558780715202539, 0.5772156649015329};

/** x times Stirling's correction, in 1/x^2, highest power first. */
static const double STIRLING[8] = {-0.029550653594771242, 0.00641025641025641, -0.0019175269175269176,
        0.0008417508417508417, -0.0005952380952380953, 0.0007936507936507937, -0.002777777777777778,
        0.08333333333333333};

/** The powers of eta in its first term. */
static const double TEMME[8] = {-0.3333333333333333, 0.08333333333333333, -0.014814814814814815, 0.0011574074074074073,
        0.0003527336860670194, -0.0001787551440329218, 3.919263178522438e-05, -2.185448510679992e-06};

/** (x + 3) erfcx(x) in (x - 3)/(x + 3), for x >= 0, highest power first. */
static const double ERFCX[24] = {8.44785278432295e-10, 1.1159123899250384e-11, -8.887844891516947e-09,
        -3.5913611171610954e-09, 5.166814761898454e-08, 5.001320184291237e-08, -2.3454670002624263e-07,
        -4.117597591893759e-07, 9.994379361081014e-07, 2.7678112255272805e-06, -4.749391032132141e-06,
        -1.7471605752302332e-05, 3.03981905221208e-05, 0.00010756178250002073, -0.0002767778482009659,
        -0.0005483097452477533, 0.0030340620011959822, -0.0012124166215147798, -0.026827234624480615,
        0.11952776128697859, -0.31046726190056667, 0.5902283571041085, -0.8833944531698836, 1.0740069070883396};

/** Of the outer nodes of Gauss's three-point rule from the middle of [0, 1]. */
static const double GAUSS_OFFSET = 0.3872983346207417;

/** From this many breakdowns on, Temme's expansion gives their chances to within rounding (DLMF 8.12). */
static const double MANY = 100000.0;

/** A panel this narrow, relative to its end, is kept whatever its error: its nodes can hardly be told apart. */
static const double NARROWEST = 6e-14;

/** The same for the first panel, in units of time. */
static const double SHORTEST = 1e-280;

/** Coefficients of a polynomial, and nodes of the rule. */
static const int64_t ORDER = 16;

/** What is summed. The last two add up to 1: one is exact where it is small, and the other is quicker. */
static const int64_t BREAKDOWNS = 0;

/** The header. */
static const int64_t COUNT = 0;

/** A row. TOTAL is the integral up to START, and POWERS are the coefficients of the powers of z. */
static const int64_t START = 0;

static Model prepare(double alpha, double beta, double t, double tau) {
    (void)t; (void)tau;
    const double twice_beta = 2.0 * beta;
    const double alpha_plus_beta = alpha + beta;
    return MAKE(Model){alpha, beta, twice_beta, alpha_plus_beta};
}

static bool consistent(Model p) {
    return p.alpha_plus_beta > 0.0;
}

static double hazard(Model p, double t) {
    return p.alpha + p.twice_beta * t;
}

static double cumulative_hazard(Model p, double t) {
    return t * (p.alpha + p.beta * t);
}

/** BAD_START if H does not tend to 0 with t, else 0. */
static int64_t start_status(Model p) {
    const double sooner = cumulative_hazard(p, 1e-150);
    const double later = cumulative_hazard(p, 1e-75);
    return fabs(sooner) > 1e-09 && !(fabs(sooner) < 0.99 * fabs(later)) ? BAD_START : 0;
}

/** A count by time t with its status. If the hazard is negative before t, the value is a time at which it is. */
static Quantity checked_count(Model p, double t, double value) {
    double fault = HUGE_VAL;
    for (int64_t i = 0; i < PROBES; i++) {
        // Evenly spaced at first, and then ever closer to 0.
        const double age = t * (1.0 - (double)i / (double)PROBES) * pow(0.5, pow(2.0 * (double)i / (double)PROBES,
                8.0));
        fault = age > 0.0 && hazard(p, age) < 0.0 ? age : fault;
    }
    const int64_t status = start_status(p);
    Quantity result;
    if (status < 0) {
        result = MAKE(Quantity){NAN, status};
    } else if (fault < HUGE_VAL) {
        result = MAKE(Quantity){fault, NEGATIVE_HAZARD};
    } else {
        result = MAKE(Quantity){value, is_nan(value) ? UNDETERMINED : 0};
    }
    return result;
}

/** Prepares an array of HEADER + capacity * ROW zeros. `width` is the first panel to try. */
static void open_table(double *table, int64_t capacity, double width) {
    table[CAPACITY] = (double)capacity;
    table[WISH] = width;
    table[CUT] = HUGE_VAL;
    // Legendre's polynomials by their recurrence: their values at the nodes, and their powers of z.
    for (int64_t j = 0; j < ORDER; j++) {
        table[LEGENDRE + j] = 1.0;
        table[LEGENDRE + ORDER + j] = NODES[j];
    }
    table[MONOMIALS] = 1.0;
    table[MONOMIALS + ORDER + 1] = 1.0;
    for (int64_t k = 2; k < ORDER; k++) {
        for (int64_t j = 0; j < ORDER; j++) {
            int64_t at = LEGENDRE + k * ORDER + j;
            table[at] = ((double)(2 * k - 1) * NODES[j] * table[at - ORDER] - (double)(k - 1) * table[at - 2 * ORDER])
                    / (double)k;
            at = MONOMIALS + k * ORDER + j;
            table[at] = ((double)(2 * k - 1) * table[at - ORDER - 1] * (double)lesser_int(j, 1)
                    - (double)(k - 1) * table[at - 2 * ORDER]) / (double)k;
        }
    }
}

/** (1/gamma(1 + z) - 1)/z, for |z| <= 1/2. */
static double reciprocal_gamma_slope(double z) {
    double total = RECIPROCAL_GAMMA[0];
    for (int64_t i = 1; i < 16; i++) {
        total = total * z + RECIPROCAL_GAMMA[i];
    }
    return total;
}

/** The gamma function, by its recurrence from [1/2, 3/2]. */
static double gamma_(double x) {
    double y = x > 172.0 ? 172.0 : x;
    double above = 1.0;
    for (int64_t turn = 0; turn < 172; turn++) {
        if (!(y > 1.5)) {
            break;
        }
        above = y > 1.5 ? above * (y - 1.0) : above;
        y = y > 1.5 ? y - 1.0 : y;
    }
    double below = y < 0.5 ? y : 1.0;
    double z = y < 0.5 ? y : y - 1.0;
    if (z < -0.5) {
        // By the last step the product has overflowed, and the result is 0.
        for (int64_t turn2 = 0; turn2 < 180; turn2++) {
            if (!(z < -0.5)) {
                break;
            }
            below = z < -0.5 ? below * (z + 1.0) : below;
            z = z < -0.5 ? z + 1.0 : z;
        }
        below = x == floor(x) ? NAN : below;
    }
    return above / (below * (1.0 + z * reciprocal_gamma_slope(z)));
}

/** x - a - a log(x/a), without cancellation near x = a. */
static double log_shortfall(double a, double x) {
    const double v = (x - a) / (x + a);
    double result;
    if (fabs(v) < 0.4) {
        // log(x/a) = 2 atanh(v)
        double total = 0.0;
        for (int64_t i = 0; i < 19; i++) {
            total = (total + 1.0 / (double)(39 - 2 * i)) * (v * v);
        }
        result = v * (x - a - 2.0 * a * total);
    } else {
        result = x - a - a * log(x / a);
    }
    return result;
}

/** log(gamma(x)) less Stirling's formula, for x >= 10. */
static double stirling_correction(double x) {
    const double inverse = 1.0 / x;
    double total = STIRLING[0];
    for (int64_t i = 1; i < 8; i++) {
        total = total * (inverse * inverse) + STIRLING[i];
    }
    return total * inverse;
}

/** The density x^(a - 1) exp(-x)/gamma(a), and x times it. Neither underflows before its time. */
static FloatFloatTuple gamma_density(double a, double x) {
    double density;
    double weight;
    if (a < 10.0) {
        const double base = x > 800.0 ? 0.0 : pow(x, a < 1.0 ? a : a - 1.0) * exp(-x) / gamma_(a);
        density = a < 1.0 ? (x == 0.0 ? HUGE_VAL : base / x) : base;
        weight = a < 1.0 ? base : base * x;
    } else {
        weight = exp(-log_shortfall(a, x) - stirling_correction(a)) * sqrt(a / (2.0 * 3.141592653589793));
        density = x == 0.0 ? 0.0 : weight / x;
    }
    return MAKE(FloatFloatTuple){density, weight};
}

static double poisson(double k, double mean) {
    const double chance = gamma_density(k + 1.0, lesser(mean, 1e+300)).item0;
    return k == 0.0 ? exp(-mean) : chance;
}

/** H, which is 0 before the start. */
static double wear(Model p, double service) {
    double total = 0.0;
    if (service > 0.0) {
        total = cumulative_hazard(p, service);
        // Quadrature fails on a hazard that overflows.
        if (is_nan(total)) {
            total = service * hazard(p, service) > 1e+100 ? HUGE_VAL : NAN;
        }
    }
    return total;
}

/**
 * The tail T of Legendre's continued fraction: upper_gamma(a, x) = x^a exp(-x)/(x - a + 1 + (a - 1) T).
 *
 * It needs x >= max(a, 1), or a far below 0. The differences of its convergents are summed.
 */
static double gamma_fraction(double a, double x) {
    const double gap = x - a;
    double ratio = 1.0 / (gap + 3.0);
    const double first = ratio;
    double term = ratio;
    double rest = 0.0;
    for (int64_t i = 2; i < 5000; i++) {
        const double n = (double)i;
        const double pull = n * (n - a) * ratio;
        ratio = 1.0 / (gap + (2.0 * n + 1.0) - pull);
        term *= pull * ratio;
        rest += term;
        if (!(fabs(term) > 3e-17 * first)) {
            break;
        }
    }
    return fabs(term) > 1e-16 * first ? NAN : first + rest;
}

/** The sum of x^n/(a (a + 1) ... (a + n)) over n >= 0, kept as one fraction to save the divisions. */
static double gamma_series(double a, double x) {
    double power = 1.0;
    double top = 1.0;
    double bottom = a;
    bool unfinished = true;
    for (int64_t i = 0; i < 48000; i += 6) {
        const double base = a + (double)i;
        for (int64_t j = 1; j < 7; j++) {
            const double factor = base + (double)j;
            power *= x;
            top = top * factor + power;
            bottom *= factor;
        }
        // Once the terms are this small, the rest is below x/6 times the last.
        unfinished = power * x > 3e-16 * top;
        if (!unfinished) {
            break;
        }
        if (top > 1e+100) {
            power /= top;
            bottom /= top;
            top = 1.0;
        }
    }
    return unfinished ? NAN : top / bottom;
}

/** upper_gamma(a, x) for |a| <= 1/2 and 0 < x <= 1, with the pole of gamma(a) cancelled by hand. */
static double upper_gamma_near_pole(double a, double x) {
    double term = -1.0;
    double total = 0.0;
    for (int64_t i = 1; i < 20; i++) {
        term *= x * (-1.0 / (double)i);
        total += term / (a + (double)i);
        if (!(fabs(term) > 1e-16)) {
            break;
        }
    }
    const double slope = reciprocal_gamma_slope(a);
    const double logarithm = log(x);
    const double power = pow(x, a);
    const double rise = power > 2.0 ? power - 1.0 : expm1(a * logarithm);
    return power * total - slope / (1.0 + a * slope) - (fabs(a) < 1e-100 ? logarithm : rise / a);
}

/** The regularised incomplete gamma functions and their kin, for x >= 0. NaN near x = a once a passes 2e7. */
static Incomplete incomplete_gamma(double a, double x) {
    const double y = x > 1e+300 ? 1e+300 : x;
    const double weight = gamma_density(a, y).item1;
    double upper;
    double lower;
    if (x >= (a < 1.5 ? 1.0 : a + 0.5)) {
        const double tail = gamma_fraction(a, y);
        const double rate = y - a + 1.0 + (a - 1.0) * tail;
        upper = weight / rate;
        lower = 1.0 - upper;
    } else {
        const double first_term = x < 0.0 ? NAN : weight / a;
        const double next_lower = first_term * x * gamma_series(a + 1.0, x);
        lower = first_term + next_lower;
        upper = 1.0 - lower;
        if (a < 1.5 && x > 0.0) {
            const double near_pole = upper_gamma_near_pole(a < 0.5 ? a : a - 1.0, x) / gamma_(a);
            upper = a < 0.5 ? near_pole : upper;
        }
        // upper - density is the upper function of shape a - 1, which keeps its digits as a tends to 1.
    }
    return MAKE(Incomplete){lower, upper};
}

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

/** The chances of at least k events, and of fewer. */
static FloatFloatTuple poisson_tails(double k, double mean) {
    double reached;
    double short_;
    if (k < MANY) {
        const Incomplete both = incomplete_gamma(k, mean);
        reached = both.lower;
        short_ = both.upper;
    } else {
        const double exponent = lesser(log_shortfall(k, lesser(mean, 2.0 * k)), 800.0);
        const double eta = copysign(sqrt(2.0 * exponent / k), mean - k);
        double series = 0.0;
        for (int64_t i = 0; i < 8; i++) {
            series = series * eta + TEMME[7 - i];
        }
        series += (-1.0 / 540.0 + eta * (-1.0 / 288.0 + eta * (1.0 / 378.0 - eta / 1010.0)) + 25.0 / 6048.0 / k) / k;
        const double tail = 0.5 * erfc_(sqrt(exponent)) + copysign(1.0, eta) * series * exp(-exponent)
                / sqrt(2.0 * 3.141592653589793 * k);
        const FloatFloatTuple parts = mean < k ? MAKE(FloatFloatTuple){tail, 1.0 - tail} : MAKE(FloatFloatTuple){1.0
                - tail, tail};
        reached = parts.item0;
        short_ = parts.item1;
    }
    return MAKE(FloatFloatTuple){reached, short_};
}

/** The chance that the k-th breakdown comes in the last `length` of this much service. NaN if H falls there. */
static double come_within(Model p, double k, double service, double length) {
    const double low = wear(p, service - length);
    const double high = wear(p, service);
    const double rise = high - low;
    double chance = 0.0;
    bool settled = high == 0.0 || low == HUGE_VAL;
    // Over a short stretch the two chances cancel, and their density is integrated instead.
    if (length < service && rise * (fabs(low - k + 1.0) + sqrt(k - 1.0)) <= 0.05 * low && !settled) {
        double gathered = 0.0;
        for (int64_t i = 0; i < 3; i++) {
            const double age = service - length * (0.5 + GAUSS_OFFSET * (double)(i - 1));
            const double part = length * (i == 1 ? 8.0 : 5.0) / 18.0 * hazard(p, age);
            gathered += part;
            chance += part * poisson(k - 1.0, cumulative_hazard(p, age));
        }
        // The rule is trusted where it gives the rise of H to within rounding.
        settled = fabs(gathered - rise) <= 16.0 * EPSILON * (high + service * gathered / length);
    }
    if (!settled) {
        const FloatFloatTuple results = poisson_tails(k, low);
        const double came = results.item0;
        const double waiting = results.item1;
        const FloatFloatTuple results2 = poisson_tails(k, high);
        const double come = results2.item0;
        const double still_waiting = results2.item1;
        chance = came < 0.5 ? come - came : waiting - still_waiting;
    }
    return rise < -1e-12 * fabs(high) || low < 0.0 ? NAN : greater(chance, 0.0);
}

/** p(k, t): the k-th repair is over and nothing has failed since, or it is still going on. */
static double breakdown_chance(Model p, double k, double t, double tau) {
    double chance = poisson(k, wear(p, t - k * tau));
    if (k > 0.0 && tau > 0.0) {
        chance += come_within(p, k, t - (k - 1.0) * tau, tau);
    }
    return chance;
}

/** A number that a Poisson count with this mean stays below, with a chance of 1 to within rounding. */
static double most_breakdowns(double mean) {
    return mean + 9.0 * sqrt(mean) + 25.0;
}

/** The last breakdown that has surely come by t (or the first of all), and one that surely has not. */
static FloatFloatTuple window(Model p, double t, double tau) {
    const double bound = floor(lesser(t / tau, most_breakdowns(wear(p, t)))) + 1.0;
    double sure = 1.0;
    double unsure = bound;
    double possible = 1.0;
    double impossible = bound;
    for (int64_t turn = 0; turn < 64; turn++) {
        if (!(greater(unsure - sure, impossible - possible) > 1.0)) {
            break;
        }
        double k = floor(0.5 * (sure + unsure));
        const bool come = wear(p, t - k * tau) >= most_breakdowns(k) + 15.0;
        const FloatFloatTuple parts = come ? MAKE(FloatFloatTuple){k, unsure} : MAKE(FloatFloatTuple){sure, k};
        sure = parts.item0;
        unsure = parts.item1;
        k = floor(0.5 * (possible + impossible));
        const bool absent = k >= most_breakdowns(wear(p, t - (k - 1.0) * tau));
        const FloatFloatTuple parts2 = absent ? MAKE(FloatFloatTuple){possible, k} : MAKE(FloatFloatTuple){k,
                impossible};
        possible = parts2.item0;
        impossible = parts2.item1;
    }
    return MAKE(FloatFloatTuple){sure, impossible};
}

/** The chance that the k-th breakdown comes within this much service. */
static double come_by(Model p, double k, double service) {
    const double total = wear(p, service);
    double chance = 0.0;
    if (total != 0.0) {
        chance = poisson_tails(k, total).item0;
    }
    return chance;
}

static double term(Model p, int64_t what, double k, double t, double tau) {
    const double service = t - (k - 1.0) * tau;
    double chance;
    if (what == BREAKDOWNS) {
        chance = come_by(p, k, service);
    } else if (what == UNDER_REPAIR) {
        chance = come_within(p, k, service, tau);
    } else {
        chance = poisson(k - 1.0, wear(p, service));
    }
    return chance;
}

/** The sums from every so many terms, by the trapezoidal rule. With a stride of 1 they are the sums themselves. */
static void strided_sums(Model p, int64_t what, double tau, const double *times, const double *firsts,
        const double *spans, const double *strides, double *sums) {
    double terms = 0.0;
    for (int64_t j = 0; j < ORDER; j++) {
        terms = greater(terms, spans[j] / strides[j]);
    }
    const int64_t count = terms < MOST_TERMS ? to_int(terms) + 2 : 0;
    for (int64_t j = 0; j < ORDER; j++) {
        double total2 = 0.0;
        for (int64_t i = 0; i < count; i++) {
            total2 += term(p, what, firsts[j] + strides[j] * (double)i, times[j], tau);
        }
        const double total = strides[j] * total2;
        const double passed = what == BREAKDOWNS ? firsts[j] - 0.5 * (strides[j] + 1.0) : 0.0;
        sums[j] = count > 0 ? passed + total : NAN;
    }
}

/**
 * One of the sums at ORDER times. Gives a bound on their relative rounding error.
 *
 * Where thousands of breakdowns are in doubt, the terms change smoothly and a hundred of them give the sum.
 */
static double breakdown_sums(Model p, int64_t what, double tau, const double *times, double *sums) {
    double firsts[16] = {0.0};
    (void)ORDER;
    double spans[16] = {0.0};
    (void)ORDER;
    double strides[16] = {0.0};
    (void)ORDER;
    for (int64_t j = 0; j < ORDER; j++) {
        const FloatFloatTuple results = window(p, times[j], tau);
        const double first = results.item0;
        const double last = results.item1;
        firsts[j] = first;
        spans[j] = last - first;
        strides[j] = first > 1.0 && last - first > 144.0 ? floor((last - first) / 48.0) : 1.0;
    }
    const double noise = EPSILON * (what == BREAKDOWNS ? 8.0 : 100.0 + 20.0 * sqrt(firsts[ORDER - 1]));
    strided_sums(p, what, tau, times, firsts, spans, strides, sums);
    // A kink or a season among the terms shows as a difference between two strides. Then all of them are added.
    double total = 0.0;
    for (int64_t j = 0; j < ORDER; j++) {
        total += strides[j];
    }
    if (total > (double)ORDER) {
        double others[16] = {0.0};
        (void)ORDER;
        for (int64_t j = 0; j < ORDER; j++) {
            strides[j] = greater(strides[j] - 1.0, 1.0);
        }
        strided_sums(p, what, tau, times, firsts, spans, strides, others);
        double total2 = 0.0;
        for (int64_t j = 0; j < ORDER; j++) {
            total2 += fabs(sums[j] - others[j]) > 4.0 * noise * sums[j] ? 1.0 : 0.0;
        }
        if (total2 > 0.0) {
            for (int64_t j = 0; j < ORDER; j++) {
                strides[j] = 1.0;
            }
            strided_sums(p, what, tau, times, firsts, spans, strides, sums);
        }
    }
    return noise;
}

static double mean_breakdowns(Model p, double t, double tau) {
    double times[16] = {0.0};
    (void)ORDER;
    double sums[16] = {0.0};
    (void)ORDER;
    for (int64_t j = 0; j < ORDER; j++) {
        times[j] = t;
    }
    breakdown_sums(p, BREAKDOWNS, tau, times, sums);
    return sums[0];
}

static int64_t last_row(const double *table) {
    return HEADER + (to_int(table[COUNT]) - 1) * ROW;
}

/** Where the table ends. */
static double frontier(const double *table) {
    return table[COUNT] > 0.0 ? table[last_row(table) + END] : 0.0;
}

static bool is_full(const double *table) {
    return table[COUNT] + 1.0 >= table[CAPACITY];
}

/** The end of the next panel to try, which does not pass `kink`. */
static double trial_end(const double *table, double kink) {
    const double start = frontier(table);
    const double limit = lesser(kink, table[CUT]);
    const double width = greater(table[WISH], greater(0.5 * NARROWEST * start, SHORTEST));
    return limit <= start + 1.1 * width ? limit : start + width;
}

/** Makes the trial polynomial the one that takes these values at the nodes. */
static void interpolate(double *table, const double *values) {
    for (int64_t k = 0; k < ORDER; k++) {
        double moment = 0.0;
        for (int64_t j = 0; j < ORDER; j++) {
            moment += WEIGHTS[j] * values[j] * table[LEGENDRE + k * ORDER + j];
        }
        table[TRIAL + k] = ((double)k + 0.5) * moment;
    }
}

/** The trial polynomial's last coefficients, which bound its error. */
static double tail(const double *table) {
    return fabs(table[TRIAL + ORDER - 2]) + fabs(table[TRIAL + ORDER - 1]);
}

/** The trial polynomial's error, given the true value at the panel's start, where there is no node. */
static double error_from(const double *table, double first) {
    double reached = 0.0;
    for (int64_t k = 0; k < quotient(ORDER, 2); k++) {
        reached += table[TRIAL + 2 * k] - table[TRIAL + 2 * k + 1];
    }
    return greater(tail(table), 0.25 * fabs(reached - first));
}

/** The integral up to the frontier. It waits in the next row. */
static double grand_total(const double *table) {
    return table[last_row(table) + ROW + TOTAL];
}

/** How much wider the trial panel could have been, judged by the degree that it really needed. */
static double spare_width(const double *table, double tolerance) {
    int64_t degree = ORDER;
    for (int64_t k = ORDER - 1; k > 0; k--) {
        if (fabs(table[TRIAL + k]) > tolerance) {
            break;
        }
        degree = k;
    }
    const double decades = log(greater((fabs(table[TRIAL]) + fabs(table[TRIAL + 1])) / tolerance, 1000.0));
    return lesser(exp(decades * (1.0 / (double)degree - 1.0 / ((double)ORDER - 2.5))), 4.0);
}

/** Keeps the trial panel if its error allows, and chooses the next width. `kink` is where it had to stop. */
static bool settle(double *table, double end, double error, double tolerance, double kink) {
    const double start = frontier(table);
    const double width = end - start;
    const bool kept = error <= tolerance || width <= greater(NARROWEST * end, 2.0 * SHORTEST);
    if (kept) {
        const int64_t row = last_row(table) + ROW;
        table[row + START] = start;
        table[row + END] = end;
        table[row + ERROR] = error;
        table[row + ROW + TOTAL] = table[row + TOTAL] + width * table[TRIAL];
        for (int64_t j = 0; j < ORDER; j++) {
            double total = 0.0;
            for (int64_t k = 0; k < ORDER; k++) {
                total += table[TRIAL + k] * table[MONOMIALS + k * ORDER + j];
            }
            table[row + POWERS + j] = total;
        }
        table[COUNT] += 1.0;
        const double growth = error <= tolerance ? spare_width(table, greater(tolerance, SHORTEST)) : 2.0;
        if (end >= lesser(kink, table[CUT])) {
            table[WISH] = greater(table[WISH], width * growth);
            table[ORIGIN] = end;
        } else if (start > table[ORIGIN] && 4.0 * width > start - table[ORIGIN]) {
            // Panels that leave a singular point widen with their distance from it.
            table[WISH] = width * lesser(growth * lesser((end - table[ORIGIN]) / (start - table[ORIGIN]), 2.0), 6.0);
        } else {
            table[WISH] = width * growth;
        }
    } else {
        const double shrinkage = 0.8 * pow(tolerance / error, 1.0 / 12.0);
        table[WISH] = width * (shrinkage > 0.1 ? lesser(shrinkage, 0.7) : 0.1);
    }
    table[CUT] = HUGE_VAL;
    return kept;
}

static double next_kink(Model p, double t) {
    (void)p; (void)t;
    const double kink = HUGE_VAL;
    return kink;
}

/** A time between these two that is 0 or a kink of the law, plus a whole number of repairs. Else infinity. */
static double shifted_kink(Model p, double tau, double low, double high) {
    double found = HUGE_VAL;
    double kink = 0.0;
    const double margin = 1e-13 * high;
    for (int64_t turn = 0; turn < 64; turn++) {
        if (!(kink < high)) {
            break;
        }
        found = lesser(found, kink + tau * greater(floor((low + margin - kink) / tau) + 1.0, 0.0));
        kink = next_kink(p, kink);
    }
    return found < high - margin ? found : HUGE_VAL;
}

/** After a refusal of the panel up to `end`: if a kink is suspected inside it, the next trial ends there. */
static void cut_at(double *table, double end, double suspect) {
    if (suspect < end) {
        table[CUT] = suspect;
        table[WISH] = end - frontier(table);
    }
}

/**
 * The integral over the last tau before t of N, or for k > 0 of the chance that exactly k breakdowns come by t,
 * the last of them by then. Both rise, so the panels run back from t and the largest part comes first.
 */
static double last_repair_integral(Model p, double k, double t, double tau) {
    const double length = lesser(tau, t - greater(k - 1.0, 0.0) * tau);
    double *const table = (double *)calloc((size_t)greater_int(HEADER + FIRST_CAPACITY * ROW, 1), sizeof(double));
    if (!table) {
        return NAN;
    }
    open_table(table, FIRST_CAPACITY, length);
    double times[16] = {0.0};
    (void)ORDER;
    double values[16] = {0.0};
    (void)ORDER;
    double first = k > 0.0 ? breakdown_chance(p, k, t, tau) : mean_breakdowns(p, t, tau);
    for (int64_t turn = 0; turn < 10 * FIRST_CAPACITY; turn++) {
        const double start = frontier(table);
        if (start >= length || is_full(table) || !(first > 0.0)) {
            break;
        }
        const double end = trial_end(table, length);
        const double width = end - start;
        for (int64_t j = 0; j < ORDER; j++) {
            const double back = end - 0.5 * width * (1.0 - NODES[j]);
            times[j] = t - back;
            if (k > 0.0) {
                const double done = poisson(k, wear(p, t - k * tau));
                values[j] = done + come_within(p, k, t - (k - 1.0) * tau - back, tau - back);
            }
        }
        if (k == 0.0) {
            breakdown_sums(p, BREAKDOWNS, tau, times, values);
        }
        interpolate(table, values);
        const double error = error_from(table, first);
        double tolerance = 1e-12 * (grand_total(table) / width + table[TRIAL]);
        tolerance += 16.0 * EPSILON * t * (first - values[ORDER - 1]) / width;
        if (is_nan(error)) {
            first = NAN;
        } else {
            const bool settle_value = settle(table, end, error, tolerance, length);
            if (settle_value) {
                first = values[ORDER - 1];
            } else {
                const double kink = shifted_kink(p, tau, t - end, t - start);
                cut_at(table, end, kink < HUGE_VAL ? t - kink : HUGE_VAL);
            }
        }
    }
    const double returned = first == 0.0 || (frontier(table) >= length && first > 0.0) ? grand_total(table) : NAN;
    free(table);
    return returned;
}

/** The mean time spent in repairs by calendar time t. */
static double mean_downtime(Model p, double t, double tau) {
    return t > 0.0 && tau > 0.0 ? last_repair_integral(p, 0.0, t, tau) : 0.0;
}

static Quantity kernel(double alpha, double beta, double t, double tau) {
    Quantity result = MAKE(Quantity){NAN, BAD_PARAMETER};
    const Model p = prepare(alpha, beta, t, tau);
    if (alpha >= 0.0 && is_finite(alpha) && beta >= 0.0 && is_finite(beta) && t >= 0.0 && is_finite(t) && tau >= 0.0
            && is_finite(tau) && consistent(p)) {
        result = checked_count(p, t, mean_downtime(p, t, tau));
    }
    return result;
}

const char wearout_layout[] = "value:d status:b";

void wearout_one(const double *in, Quantity *out) {
    *out = kernel(in[0], in[1], in[2], in[3]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) \
    && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
#define SMALL_KERNEL
#include "lanes.h"

typedef struct {
    Floats alpha;
    Floats beta;
    Floats twice_beta;
    Floats alpha_plus_beta;
} Model_lanes;

typedef struct {
    Floats value;
    Ints status;
} Quantity_lanes;

typedef struct {
    Floats item0;
    Floats item1;
} FloatFloatTuple_lanes;

typedef struct {
    Floats lower;
    Floats upper;
} Incomplete_lanes;

OUT_OF_LINE Floats mean_downtime_lanes(Flags active, const Model_lanes *p, Floats t, Floats tau) {
    Floats returned = {0};
    for (int k_ = 0; k_ < BLOCK_LANES; k_++) {
        if (!FLAG(active, k_)) continue;
        const double one = mean_downtime((Model){LANE((*p).alpha, k_), LANE((*p).beta, k_), LANE((*p).twice_beta, k_),
                LANE((*p).alpha_plus_beta, k_)}, LANE(t, k_), LANE(tau, k_));
        LANE(returned, k_) = one;
    }
    return returned;
}

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats alpha, Floats beta, Floats t, Floats tau) {
    (void)active;
    (void)t; (void)tau;
    const Floats twice_beta = FLOATS(2.0 * beta.v[k_]);
    const Floats alpha_plus_beta = FLOATS(alpha.v[k_] + beta.v[k_]);
    return (Model_lanes){alpha, beta, twice_beta, alpha_plus_beta};
}

BLOCK_ROUTINE Flags consistent_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return FLAGS(v_gt((*p).alpha_plus_beta.v[k_], v_float(0.0)));
}

BLOCK_ROUTINE Floats hazard_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    return FLOATS((*p).alpha.v[k_] + (*p).twice_beta.v[k_] * t.v[k_]);
}

BLOCK_ROUTINE Floats cumulative_hazard_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    return FLOATS(t.v[k_] * ((*p).alpha.v[k_] + (*p).beta.v[k_] * t.v[k_]));
}

BLOCK_ROUTINE Ints start_status_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    const Floats sooner = cumulative_hazard_lanes(active, &(*p), FLOATS(v_float(1e-150)));
    const Floats later = cumulative_hazard_lanes(active, &(*p), FLOATS(v_float(1e-75)));
    return INTS(v_select_int(v_gt(v_abs(sooner.v[k_]), v_float(1e-09)) & ~v_lt(v_abs(sooner.v[k_]),
            0.99 * v_abs(later.v[k_])), v_int(BAD_START), v_int(0)));
}

BLOCK_ROUTINE Quantity_lanes checked_count_lanes(Flags active, const Model_lanes *p, Floats t, Floats value) {
    (void)active;
    Floats fault = FLOATS(v_float(HUGE_VAL));
    for (int64_t i = 0; i < PROBES; i++) {
        // Evenly spaced at first, and then ever closer to 0.
        const double pow_value2 = pow(2.0 * (double)i / (double)PROBES, 8.0);
        const double pow_value = pow(0.5, pow_value2);
        const Floats age = FLOATS(t.v[k_] * (1.0 - (double)i / (double)PROBES) * pow_value);
        Flags chosen = FLAGS(v_flag(false));
        const Flags taken = FLAGS(active.v[k_] & v_gt(age.v[k_], v_float(0.0)));
        if (any_lane(taken)) {
            const Floats hazard_value = hazard_lanes(taken, &(*p), age);
            chosen = FLAGS(v_lt(hazard_value.v[k_], v_float(0.0)));
        }
        const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
        if (any_lane(not_taken)) {
            chosen = FLAGS(v_select_flag(not_taken.v[k_], v_flag(false), chosen.v[k_]));
        }
        fault = FLOATS(v_select(chosen.v[k_], age.v[k_], fault.v[k_]));
    }
    const Ints status = start_status_lanes(active, &(*p));
    Quantity_lanes result = (Quantity_lanes){FLOATS(v_float(NAN)), INTS(v_int(0))};
    const Flags taken2 = FLAGS(active.v[k_] & v_lt_int(status.v[k_], v_int(0)));
    if (any_lane(taken2)) {
        result = (Quantity_lanes){FLOATS(v_float(NAN)), status};
    }
    const Flags not_taken2 = FLAGS(active.v[k_] & ~taken2.v[k_]);
    if (any_lane(not_taken2)) {
        const Flags taken3 = FLAGS(not_taken2.v[k_] & v_lt(fault.v[k_], v_float(HUGE_VAL)));
        if (any_lane(taken3)) {
            result = (Quantity_lanes){FLOATS(v_select(taken3.v[k_], fault.v[k_], result.value.v[k_])),
                    INTS(v_select_int(taken3.v[k_], v_int(NEGATIVE_HAZARD), result.status.v[k_]))};
        }
        const Flags not_taken3 = FLAGS(not_taken2.v[k_] & ~taken3.v[k_]);
        if (any_lane(not_taken3)) {
            result = (Quantity_lanes){FLOATS(v_select(not_taken3.v[k_], value.v[k_], result.value.v[k_])),
                    INTS(v_select_int(not_taken3.v[k_], v_select_int(v_isnan(value.v[k_]), v_int(UNDETERMINED),
                    v_int(0)), result.status.v[k_]))};
        }
    }
    return result;
}

BLOCK_ROUTINE Quantity_lanes kernel_lanes(Flags active, Floats alpha, Floats beta, Floats t, Floats tau) {
    (void)active;
    Quantity_lanes result = (Quantity_lanes){FLOATS(v_float(NAN)), INTS(v_int(BAD_PARAMETER))};
    const Model_lanes p = prepare_lanes(active, alpha, beta, t, tau);
    Flags chosen = FLAGS(v_flag(false));
    const Flags taken = FLAGS(active.v[k_] & (v_ge(alpha.v[k_], v_float(0.0)) & v_isfinite(alpha.v[k_])
            & v_ge(beta.v[k_], v_float(0.0)) & v_isfinite(beta.v[k_]) & v_ge(t.v[k_], v_float(0.0))
            & v_isfinite(t.v[k_]) & v_ge(tau.v[k_], v_float(0.0)) & v_isfinite(tau.v[k_])));
    if (any_lane(taken)) {
        chosen = consistent_lanes(taken, &p);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        chosen = FLAGS(v_select_flag(not_taken.v[k_], v_flag(false), chosen.v[k_]));
    }
    const Flags taken2 = FLAGS(active.v[k_] & chosen.v[k_]);
    if (any_lane(taken2)) {
        const Floats mean_downtime_value = mean_downtime_lanes(taken2, &p, t, tau);
        const Quantity_lanes result2 = checked_count_lanes(taken2, &p, t, mean_downtime_value);
        result = (Quantity_lanes){FLOATS(v_select(taken2.v[k_], result2.value.v[k_], result.value.v[k_])),
                INTS(v_select_int(taken2.v[k_], result2.status.v[k_], result.status.v[k_]))};
    }
    return result;
}

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i += BLOCK_LANES) {
        const int64_t count = stop - i < BLOCK_LANES ? stop - i : BLOCK_LANES;
        const Quantity_lanes found = kernel_lanes(first_lanes(count), load_lanes(in[0] + i * steps[0], steps[0], count),
                load_lanes(in[1] + i * steps[1], steps[1], count), load_lanes(in[2] + i * steps[2], steps[2], count),
                load_lanes(in[3] + i * steps[3], steps[3], count));
        store_floats((double *)out[0] + i, found.value, count);
        store_bytes((int8_t *)out[1] + i, found.status, count);
    }
}

#else

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i++) {
        const Quantity found = kernel(in[0][i * steps[0]], in[1][i * steps[1]], in[2][i * steps[2]],
                in[3][i * steps[3]]);
        ((double *)out[0])[i] = (double)found.value;
        ((int8_t *)out[1])[i] = (int8_t)found.status;
    }
}

#endif
