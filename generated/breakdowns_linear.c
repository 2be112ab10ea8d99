/**
 * breakdowns.
 * Law: linear hazard, hazard alpha + 2*beta*t
 * Domain: alpha nonnegative, beta nonnegative, alpha + beta > 0
 * Gives the probability of k breakdowns by t, with minimal repairs.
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

static const double EPSILON = 1.1e-16;
static const int64_t BAD_PARAMETER = -1;
static const int64_t PROBES = 64;
static const int64_t BAD_START = -4;
static const int64_t NEGATIVE_HAZARD = -3;
static const int64_t UNDETERMINED = -2;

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

static Model prepare(double alpha, double beta, double t, double k, double tau) {
    (void)t; (void)k; (void)tau;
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

static Quantity kernel(double alpha, double beta, double t, double k, double tau) {
    Quantity result = MAKE(Quantity){NAN, BAD_PARAMETER};
    const Model p = prepare(alpha, beta, t, k, tau);
    if (alpha >= 0.0 && is_finite(alpha) && beta >= 0.0 && is_finite(beta) && t >= 0.0 && is_finite(t) && k >= 0.0
            && is_finite(k) && floor(k) == k && tau >= 0.0 && is_finite(tau) && consistent(p)) {
        result = checked_count(p, t, breakdown_chance(p, k, t, tau));
    }
    return result;
}

const char wearout_layout[] = "value:d status:b";

void wearout_one(const double *in, Quantity *out) {
    *out = kernel(in[0], in[1], in[2], in[3], in[4]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) \
    && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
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

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats alpha, Floats beta, Floats t, Floats k, Floats tau) {
    (void)active;
    (void)t; (void)k; (void)tau;
    const Floats twice_beta = FLOATS(2.0 * beta.v[k_]);
    const Floats alpha_plus_beta = FLOATS(alpha.v[k_] + beta.v[k_]);
    return (Model_lanes){alpha, beta, twice_beta, alpha_plus_beta};
}

BLOCK_ROUTINE Flags consistent_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return FLAGS(v_gt((*p).alpha_plus_beta.v[k_], v_float(0.0)));
}

BLOCK_ROUTINE Floats cumulative_hazard_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    return FLOATS(t.v[k_] * ((*p).alpha.v[k_] + (*p).beta.v[k_] * t.v[k_]));
}

BLOCK_ROUTINE Floats hazard_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    return FLOATS((*p).alpha.v[k_] + (*p).twice_beta.v[k_] * t.v[k_]);
}

BLOCK_ROUTINE Floats wear_lanes(Flags active, const Model_lanes *p, Floats service) {
    (void)active;
    Floats total = FLOATS(v_float(0.0));
    const Flags taken = FLAGS(active.v[k_] & v_gt(service.v[k_], v_float(0.0)));
    if (any_lane(taken)) {
        const Floats result = cumulative_hazard_lanes(taken, &(*p), service);
        total = FLOATS(v_select(taken.v[k_], result.v[k_], total.v[k_]));
        // Quadrature fails on a hazard that overflows.
        const Flags taken2 = FLAGS(taken.v[k_] & v_isnan(total.v[k_]));
        if (any_lane(taken2)) {
            const Floats hazard_value = hazard_lanes(taken2, &(*p), service);
            total = FLOATS(v_select(taken2.v[k_], v_select(v_gt(service.v[k_] * hazard_value.v[k_], v_float(1e+100)),
                    v_float(HUGE_VAL), v_float(NAN)), total.v[k_]));
        }
    }
    return total;
}

BLOCK_ROUTINE Floats reciprocal_gamma_slope_lanes(Flags active, Floats z) {
    (void)active;
    Floats total = FLOATS(v_float(RECIPROCAL_GAMMA[0]));
    UNROLLED
    for (int64_t i = 1; i < 16; i++) {
        total = FLOATS(v_fma(total.v[k_], z.v[k_], v_float(RECIPROCAL_GAMMA[i])));
    }
    return total;
}

BLOCK_ROUTINE Floats gamma__lanes(Flags active, Floats x) {
    (void)active;
    Floats y = FLOATS(v_select(v_gt(x.v[k_], v_float(172.0)), v_float(172.0), x.v[k_]));
    Floats above = FLOATS(v_float(1.0));
    for (int64_t turn = 0; turn < 172; turn++) {
        if (!any_lane(FLAGS(active.v[k_] & v_gt(y.v[k_], v_float(1.5))))) break;
        above = FLOATS(v_select(v_gt(y.v[k_], v_float(1.5)), above.v[k_] * (y.v[k_] - 1.0), above.v[k_]));
        y = FLOATS(v_select(v_gt(y.v[k_], v_float(1.5)), y.v[k_] - 1.0, y.v[k_]));
    }
    Floats below = FLOATS(v_select(v_lt(y.v[k_], v_float(0.5)), y.v[k_], v_float(1.0)));
    Floats z = FLOATS(v_select(v_lt(y.v[k_], v_float(0.5)), y.v[k_], y.v[k_] - 1.0));
    const Flags taken = FLAGS(active.v[k_] & v_lt(z.v[k_], v_float(-0.5)));
    if (any_lane(taken)) {
        // By the last step the product has overflowed, and the result is 0.
        for (int64_t turn2 = 0; turn2 < 180; turn2++) {
            if (!any_lane(FLAGS(taken.v[k_] & v_lt(z.v[k_], v_float(-0.5))))) break;
            below = FLOATS(v_select(taken.v[k_], v_select(v_lt(z.v[k_], v_float(-0.5)), below.v[k_] * (z.v[k_] + 1.0),
                    below.v[k_]), below.v[k_]));
            z = FLOATS(v_select(taken.v[k_], v_select(v_lt(z.v[k_], v_float(-0.5)), z.v[k_] + 1.0, z.v[k_]), z.v[k_]));
        }
        below = FLOATS(v_select(taken.v[k_], v_select(v_eq(x.v[k_], v_floor(x.v[k_])), v_float(NAN), below.v[k_]),
                below.v[k_]));
    }
    const Floats reciprocal_gamma_slope_value = reciprocal_gamma_slope_lanes(active, z);
    return FLOATS(above.v[k_] / (below.v[k_] * (1.0 + z.v[k_] * reciprocal_gamma_slope_value.v[k_])));
}

BLOCK_ROUTINE Floats log_shortfall_lanes(Flags active, Floats a, Floats x) {
    (void)active;
    const Floats v = FLOATS((x.v[k_] - a.v[k_]) / (x.v[k_] + a.v[k_]));
    Floats result = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_lt(v_abs(v.v[k_]), v_float(0.4)));
    if (any_lane(taken)) {
        // log(x/a) = 2 atanh(v)
        Floats total = FLOATS(v_float(0.0));
        UNROLLED
        for (int64_t i = 0; i < 19; i++) {
            total = FLOATS((total.v[k_] + 1.0 / (double)(39 - 2 * i)) * (v.v[k_] * v.v[k_]));
        }
        result = FLOATS(v.v[k_] * (x.v[k_] - a.v[k_] - 2.0 * a.v[k_] * total.v[k_]));
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats log_value = log_lanes(FLOATS(x.v[k_] / a.v[k_]));
        result = FLOATS(v_select(not_taken.v[k_], x.v[k_] - a.v[k_] - a.v[k_] * log_value.v[k_], result.v[k_]));
    }
    return result;
}

BLOCK_ROUTINE Floats stirling_correction_lanes(Flags active, Floats x) {
    (void)active;
    const Floats inverse = FLOATS(1.0 / x.v[k_]);
    Floats total = FLOATS(v_float(STIRLING[0]));
    UNROLLED
    for (int64_t i = 1; i < 8; i++) {
        total = FLOATS(v_fma(total.v[k_], inverse.v[k_] * inverse.v[k_], v_float(STIRLING[i])));
    }
    return FLOATS(total.v[k_] * inverse.v[k_]);
}

BLOCK_ROUTINE FloatFloatTuple_lanes gamma_density_lanes(Flags active, Floats a, Floats x) {
    (void)active;
    Floats density = FLOATS(v_float(NAN));
    Floats weight = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_lt(a.v[k_], v_float(10.0)));
    if (any_lane(taken)) {
        Floats base = FLOATS(v_float(NAN));
        const Flags taken2 = FLAGS(taken.v[k_] & v_gt(x.v[k_], v_float(800.0)));
        if (any_lane(taken2)) {
            base = FLOATS(v_float(0.0));
        }
        const Flags not_taken = FLAGS(taken.v[k_] & ~taken2.v[k_]);
        if (any_lane(not_taken)) {
            const Floats pow_value = pow_lanes(not_taken, x, FLOATS(v_select(v_lt(a.v[k_], v_float(1.0)), a.v[k_],
                    a.v[k_] - 1.0)));
            const Floats exp_value = exp_lanes(FLOATS(-x.v[k_]));
            const Floats gamma_value = gamma__lanes(not_taken, a);
            base = FLOATS(v_select(not_taken.v[k_], pow_value.v[k_] * exp_value.v[k_] / gamma_value.v[k_], base.v[k_]));
        }
        density = FLOATS(v_select(v_lt(a.v[k_], v_float(1.0)), v_select(v_eq(x.v[k_], v_float(0.0)), v_float(HUGE_VAL),
                base.v[k_] / x.v[k_]), base.v[k_]));
        weight = FLOATS(v_select(v_lt(a.v[k_], v_float(1.0)), base.v[k_], base.v[k_] * x.v[k_]));
    }
    const Flags not_taken2 = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken2)) {
        const Floats log_shortfall_value = log_shortfall_lanes(not_taken2, a, x);
        const Floats stirling_correction_value = stirling_correction_lanes(not_taken2, a);
        const Floats exp_value2 = exp_lanes(FLOATS(-log_shortfall_value.v[k_] - stirling_correction_value.v[k_]));
        weight = FLOATS(v_select(not_taken2.v[k_], exp_value2.v[k_] * v_sqrt(a.v[k_] / (2.0 * 3.141592653589793)),
                weight.v[k_]));
        density = FLOATS(v_select(not_taken2.v[k_], v_select(v_eq(x.v[k_], v_float(0.0)), v_float(0.0),
                weight.v[k_] / x.v[k_]), density.v[k_]));
    }
    return (FloatFloatTuple_lanes){density, weight};
}

BLOCK_ROUTINE Floats poisson_lanes(Flags active, Floats k, Floats mean) {
    (void)active;
    const FloatFloatTuple_lanes result = gamma_density_lanes(active, FLOATS(k.v[k_] + 1.0),
            FLOATS(v_min(mean.v[k_], v_float(1e+300))));
    const Floats chance = result.item0;
    Floats chosen = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_eq(k.v[k_], v_float(0.0)));
    if (any_lane(taken)) {
        chosen = exp_lanes(FLOATS(-mean.v[k_]));
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        chosen = FLOATS(v_select(not_taken.v[k_], chance.v[k_], chosen.v[k_]));
    }
    return chosen;
}

BLOCK_ROUTINE Floats gamma_fraction_lanes(Flags active, Floats a, Floats x) {
    (void)active;
    const Floats gap = FLOATS(x.v[k_] - a.v[k_]);
    Floats ratio = FLOATS(1.0 / (gap.v[k_] + 3.0));
    const Floats first = ratio;
    Floats term = ratio;
    Floats rest = FLOATS(v_float(0.0));
    for (int64_t i = 2; i < 5000; i++) {
        const double n = (double)i;
        const Floats pull = FLOATS(n * (n - a.v[k_]) * ratio.v[k_]);
        ratio = FLOATS(1.0 / (gap.v[k_] + (2.0 * n + 1.0) - pull.v[k_]));
        term = FLOATS(term.v[k_] * (pull.v[k_] * ratio.v[k_]));
        rest = FLOATS(rest.v[k_] + term.v[k_]);
        if (!any_lane(FLAGS(active.v[k_] & v_gt(v_abs(term.v[k_]), 3e-17 * first.v[k_])))) break;
    }
    return FLOATS(v_select(v_gt(v_abs(term.v[k_]), 1e-16 * first.v[k_]), v_float(NAN), first.v[k_] + rest.v[k_]));
}

BLOCK_ROUTINE Floats gamma_series_lanes(Flags active, Floats a, Floats x) {
    (void)active;
    Floats power = FLOATS(v_float(1.0));
    Floats top = FLOATS(v_float(1.0));
    Floats bottom = a;
    Flags unfinished = FLAGS(v_flag(true));
    for (int64_t i = 0; i < 48000; i += 6) {
        const Floats base = FLOATS(a.v[k_] + (double)i);
        UNROLLED
        for (int64_t j = 1; j < 7; j++) {
            const Floats factor = FLOATS(base.v[k_] + (double)j);
            power = FLOATS(power.v[k_] * x.v[k_]);
            top = FLOATS(v_fma(top.v[k_], factor.v[k_], power.v[k_]));
            bottom = FLOATS(bottom.v[k_] * factor.v[k_]);
        }
        // Once the terms are this small, the rest is below x/6 times the last.
        unfinished = FLAGS(v_gt(power.v[k_] * x.v[k_], 3e-16 * top.v[k_]));
        if (!any_lane(FLAGS(active.v[k_] & unfinished.v[k_]))) break;
        const Flags taken = FLAGS(active.v[k_] & v_gt(top.v[k_], v_float(1e+100)));
        if (any_lane(taken)) {
            power = FLOATS(v_select(taken.v[k_], power.v[k_] / top.v[k_], power.v[k_]));
            bottom = FLOATS(v_select(taken.v[k_], bottom.v[k_] / top.v[k_], bottom.v[k_]));
            top = FLOATS(v_select(taken.v[k_], v_float(1.0), top.v[k_]));
        }
    }
    return FLOATS(v_select(unfinished.v[k_], v_float(NAN), top.v[k_] / bottom.v[k_]));
}

BLOCK_ROUTINE Floats upper_gamma_near_pole_lanes(Flags active, Floats a, Floats x) {
    (void)active;
    Floats term = FLOATS(v_float(-1.0));
    Floats total = FLOATS(v_float(0.0));
    for (int64_t i = 1; i < 20; i++) {
        term = FLOATS(term.v[k_] * (x.v[k_] * (-1.0 / (double)i)));
        total = FLOATS(total.v[k_] + term.v[k_] / (a.v[k_] + (double)i));
        if (!any_lane(FLAGS(active.v[k_] & v_gt(v_abs(term.v[k_]), v_float(1e-16))))) break;
    }
    const Floats slope = reciprocal_gamma_slope_lanes(active, a);
    const Floats logarithm = log_lanes(x);
    const Floats power = pow_lanes(active, x, a);
    Floats rise = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_gt(power.v[k_], v_float(2.0)));
    if (any_lane(taken)) {
        rise = FLOATS(power.v[k_] - 1.0);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats result = expm1_lanes(FLOATS(a.v[k_] * logarithm.v[k_]));
        rise = FLOATS(v_select(not_taken.v[k_], result.v[k_], rise.v[k_]));
    }
    return FLOATS(power.v[k_] * total.v[k_] - slope.v[k_] / (1.0 + a.v[k_] * slope.v[k_])
            - v_select(v_lt(v_abs(a.v[k_]), v_float(1e-100)), logarithm.v[k_], rise.v[k_] / a.v[k_]));
}

BLOCK_ROUTINE Incomplete_lanes incomplete_gamma_lanes(Flags active, Floats a, Floats x) {
    (void)active;
    const Floats y = FLOATS(v_select(v_gt(x.v[k_], v_float(1e+300)), v_float(1e+300), x.v[k_]));
    const FloatFloatTuple_lanes result = gamma_density_lanes(active, a, y);
    const Floats weight = result.item1;
    Floats upper = FLOATS(v_float(NAN));
    Floats lower = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_ge(x.v[k_], v_select(v_lt(a.v[k_], v_float(1.5)), v_float(1.0),
            a.v[k_] + 0.5)));
    if (any_lane(taken)) {
        const Floats tail = gamma_fraction_lanes(taken, a, y);
        const Floats rate = FLOATS(y.v[k_] - a.v[k_] + 1.0 + (a.v[k_] - 1.0) * tail.v[k_]);
        upper = FLOATS(weight.v[k_] / rate.v[k_]);
        lower = FLOATS(1.0 - upper.v[k_]);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats first_term = FLOATS(v_select(v_lt(x.v[k_], v_float(0.0)), v_float(NAN), weight.v[k_] / a.v[k_]));
        const Floats gamma_series_value = gamma_series_lanes(not_taken, FLOATS(a.v[k_] + 1.0), x);
        const Floats next_lower = FLOATS(first_term.v[k_] * x.v[k_] * gamma_series_value.v[k_]);
        lower = FLOATS(v_select(not_taken.v[k_], first_term.v[k_] + next_lower.v[k_], lower.v[k_]));
        upper = FLOATS(v_select(not_taken.v[k_], 1.0 - lower.v[k_], upper.v[k_]));
        const Flags taken2 = FLAGS(not_taken.v[k_] & (v_lt(a.v[k_], v_float(1.5)) & v_gt(x.v[k_], v_float(0.0))));
        if (any_lane(taken2)) {
            const Floats upper_gamma_near_pole_value = upper_gamma_near_pole_lanes(taken2,
                    FLOATS(v_select(v_lt(a.v[k_], v_float(0.5)), a.v[k_], a.v[k_] - 1.0)), x);
            const Floats gamma_value = gamma__lanes(taken2, a);
            const Floats near_pole = FLOATS(upper_gamma_near_pole_value.v[k_] / gamma_value.v[k_]);
            upper = FLOATS(v_select(taken2.v[k_], v_select(v_lt(a.v[k_], v_float(0.5)), near_pole.v[k_], upper.v[k_]),
                    upper.v[k_]));
        }
        // upper - density is the upper function of shape a - 1, which keeps its digits as a tends to 1.
    }
    return (Incomplete_lanes){lower, upper};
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

BLOCK_ROUTINE FloatFloatTuple_lanes poisson_tails_lanes(Flags active, Floats k, Floats mean) {
    (void)active;
    Floats reached = FLOATS(v_float(NAN));
    Floats short_ = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_lt(k.v[k_], v_float(MANY)));
    if (any_lane(taken)) {
        const Incomplete_lanes both = incomplete_gamma_lanes(taken, k, mean);
        reached = both.lower;
        short_ = both.upper;
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats log_shortfall_value = log_shortfall_lanes(not_taken, k, FLOATS(v_min(mean.v[k_], 2.0 * k.v[k_])));
        const Floats exponent = FLOATS(v_min(log_shortfall_value.v[k_], v_float(800.0)));
        const Floats eta = FLOATS(v_copysign(v_sqrt(2.0 * exponent.v[k_] / k.v[k_]), mean.v[k_] - k.v[k_]));
        Floats series = FLOATS(v_float(0.0));
        UNROLLED
        for (int64_t i = 0; i < 8; i++) {
            series = FLOATS(v_fma(series.v[k_], eta.v[k_], v_float(TEMME[7 - i])));
        }
        series = FLOATS(series.v[k_]
                + (-1.0 / 540.0 + eta.v[k_] * (-1.0 / 288.0 + eta.v[k_] * (1.0 / 378.0 - eta.v[k_] / 1010.0))
                + 25.0 / 6048.0 / k.v[k_]) / k.v[k_]);
        const Floats erfc_value = erfc__lanes(not_taken, FLOATS(v_sqrt(exponent.v[k_])));
        const Floats exp_value = exp_lanes(FLOATS(-exponent.v[k_]));
        const Floats tail = FLOATS(0.5 * erfc_value.v[k_] + v_copysign(v_float(1.0), eta.v[k_]) * series.v[k_]
                * exp_value.v[k_] / v_sqrt(2.0 * 3.141592653589793 * k.v[k_]));
        const FloatFloatTuple_lanes parts = (FloatFloatTuple_lanes){FLOATS(v_select(v_lt(mean.v[k_], k.v[k_]),
                tail.v[k_], 1.0 - tail.v[k_])), FLOATS(v_select(v_lt(mean.v[k_], k.v[k_]), 1.0 - tail.v[k_],
                tail.v[k_]))};
        reached = FLOATS(v_select(not_taken.v[k_], parts.item0.v[k_], reached.v[k_]));
        short_ = FLOATS(v_select(not_taken.v[k_], parts.item1.v[k_], short_.v[k_]));
    }
    return (FloatFloatTuple_lanes){reached, short_};
}

BLOCK_ROUTINE Floats come_within_lanes(Flags active, const Model_lanes *p, Floats k, Floats service, Floats length) {
    (void)active;
    const Floats low = wear_lanes(active, &(*p), FLOATS(service.v[k_] - length.v[k_]));
    const Floats high = wear_lanes(active, &(*p), service);
    const Floats rise = FLOATS(high.v[k_] - low.v[k_]);
    Floats chance = FLOATS(v_float(0.0));
    Flags settled = FLAGS(v_eq(high.v[k_], v_float(0.0)) | v_eq(low.v[k_], v_float(HUGE_VAL)));
    // Over a short stretch the two chances cancel, and their density is integrated instead.
    const Flags taken = FLAGS(active.v[k_] & (v_lt(length.v[k_], service.v[k_])
            & v_le(rise.v[k_] * (v_abs(low.v[k_] - k.v[k_] + 1.0) + v_sqrt(k.v[k_] - 1.0)), 0.05 * low.v[k_])
            & ~settled.v[k_]));
    if (any_lane(taken)) {
        Floats gathered = FLOATS(v_float(0.0));
        for (int64_t i = 0; i < 3; i++) {
            const Floats age = FLOATS(service.v[k_] - length.v[k_] * (0.5 + GAUSS_OFFSET * (double)(i - 1)));
            const Floats hazard_value = hazard_lanes(taken, &(*p), age);
            const Floats part = FLOATS(length.v[k_] * (i == 1 ? 8.0 : 5.0) / 18.0 * hazard_value.v[k_]);
            gathered = FLOATS(gathered.v[k_] + part.v[k_]);
            const Floats cumulative_hazard_value = cumulative_hazard_lanes(taken, &(*p), age);
            const Floats poisson_value = poisson_lanes(taken, FLOATS(k.v[k_] - 1.0), cumulative_hazard_value);
            chance = FLOATS(v_select(taken.v[k_], chance.v[k_] + part.v[k_] * poisson_value.v[k_], chance.v[k_]));
        }
        // The rule is trusted where it gives the rise of H to within rounding.
        settled = FLAGS(v_select_flag(taken.v[k_], v_le(v_abs(gathered.v[k_] - rise.v[k_]),
                16.0 * EPSILON * (high.v[k_] + service.v[k_] * gathered.v[k_] / length.v[k_])), settled.v[k_]));
    }
    const Flags taken2 = FLAGS(active.v[k_] & ~settled.v[k_]);
    if (any_lane(taken2)) {
        const FloatFloatTuple_lanes result = poisson_tails_lanes(taken2, k, low);
        const Floats came = result.item0;
        const Floats waiting = result.item1;
        const FloatFloatTuple_lanes result2 = poisson_tails_lanes(taken2, k, high);
        const Floats come = result2.item0;
        const Floats still_waiting = result2.item1;
        chance = FLOATS(v_select(taken2.v[k_], v_select(v_lt(came.v[k_], v_float(0.5)), come.v[k_] - came.v[k_],
                waiting.v[k_] - still_waiting.v[k_]), chance.v[k_]));
    }
    return FLOATS(v_select(v_lt(rise.v[k_], -1e-12 * v_abs(high.v[k_])) | v_lt(low.v[k_], v_float(0.0)), v_float(NAN),
            v_max(chance.v[k_], v_float(0.0))));
}

BLOCK_ROUTINE Floats breakdown_chance_lanes(Flags active, const Model_lanes *p, Floats k, Floats t, Floats tau) {
    (void)active;
    const Floats wear_value = wear_lanes(active, &(*p), FLOATS(t.v[k_] - k.v[k_] * tau.v[k_]));
    Floats chance = poisson_lanes(active, k, wear_value);
    const Flags taken = FLAGS(active.v[k_] & (v_gt(k.v[k_], v_float(0.0)) & v_gt(tau.v[k_], v_float(0.0))));
    if (any_lane(taken)) {
        const Floats come_within_value = come_within_lanes(taken, &(*p), k,
                FLOATS(t.v[k_] - (k.v[k_] - 1.0) * tau.v[k_]), tau);
        chance = FLOATS(v_select(taken.v[k_], chance.v[k_] + come_within_value.v[k_], chance.v[k_]));
    }
    return chance;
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

BLOCK_ROUTINE Quantity_lanes kernel_lanes(Flags active, Floats alpha, Floats beta, Floats t, Floats k, Floats tau) {
    (void)active;
    Quantity_lanes result = (Quantity_lanes){FLOATS(v_float(NAN)), INTS(v_int(BAD_PARAMETER))};
    const Model_lanes p = prepare_lanes(active, alpha, beta, t, k, tau);
    Flags chosen = FLAGS(v_flag(false));
    const Flags taken = FLAGS(active.v[k_] & (v_ge(alpha.v[k_], v_float(0.0)) & v_isfinite(alpha.v[k_])
            & v_ge(beta.v[k_], v_float(0.0)) & v_isfinite(beta.v[k_]) & v_ge(t.v[k_], v_float(0.0))
            & v_isfinite(t.v[k_]) & v_ge(k.v[k_], v_float(0.0)) & v_isfinite(k.v[k_]) & v_eq(v_floor(k.v[k_]), k.v[k_])
            & v_ge(tau.v[k_], v_float(0.0)) & v_isfinite(tau.v[k_])));
    if (any_lane(taken)) {
        chosen = consistent_lanes(taken, &p);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        chosen = FLAGS(v_select_flag(not_taken.v[k_], v_flag(false), chosen.v[k_]));
    }
    const Flags taken2 = FLAGS(active.v[k_] & chosen.v[k_]);
    if (any_lane(taken2)) {
        const Floats breakdown_chance_value = breakdown_chance_lanes(taken2, &p, k, t, tau);
        const Quantity_lanes result2 = checked_count_lanes(taken2, &p, t, breakdown_chance_value);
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
                load_lanes(in[3] + i * steps[3], steps[3], count), load_lanes(in[4] + i * steps[4], steps[4], count));
        store_floats((double *)out[0] + i, found.value, count);
        store_bytes((int8_t *)out[1] + i, found.status, count);
    }
}

#else

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i++) {
        const Quantity found = kernel(in[0][i * steps[0]], in[1][i * steps[1]], in[2][i * steps[2]],
                in[3][i * steps[3]], in[4][i * steps[4]]);
        ((double *)out[0])[i] = (double)found.value;
        ((int8_t *)out[1])[i] = (int8_t)found.status;
    }
}

#endif
