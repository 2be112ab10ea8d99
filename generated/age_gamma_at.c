/**
 * age: Replace at failure or at age t.
 * Law: gamma, survival uppergamma(shape, t/scale)/gamma(shape)
 * Model: evaluate (cf*F(t) + cp*R(t))/I(t)
 * Source: the notes
 * Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: shape positive, scale positive, cp positive, cf positive
 */

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

static inline bool is_nan(double x) { return isnan(x); }

static inline bool is_finite(double x) { return fabs(x) < HUGE_VAL; }

/** The parameters, and constants made from them. */
typedef struct {
    double shape;
    double scale;
    double cp;
    double cf;
    double at;
    double scale_shape;
    double shape_plus_1;
    double inverse_scale;
} Model;

typedef struct {
    double item0;
    double item1;
} FloatFloatTuple;

/** The gamma law of unit scale at one point. */
typedef struct {
    double lower;
    double upper;
    double density;
    double hazard;
    double log_upper;
    double deficit;
    double log_scaled;
} Incomplete;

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

static inline Model make_Model(double shape, double scale, double cp, double cf, double at, double scale_shape,
        double shape_plus_1, double inverse_scale) {
    const Model returned = {shape, scale, cp, cf, at, scale_shape, shape_plus_1, inverse_scale};
    return returned;
}

static inline FloatFloatTuple make_FloatFloatTuple(double item0, double item1) {
    const FloatFloatTuple returned = {item0, item1};
    return returned;
}

static inline Incomplete make_Incomplete(double lower, double upper, double density, double hazard, double log_upper,
        double deficit, double log_scaled) {
    const Incomplete returned = {lower, upper, density, hazard, log_upper, deficit, log_scaled};
    return returned;
}

static inline FloatFloatFloatFloatFloatTuple make_FloatFloatFloatFloatFloatTuple(double item0, double item1,
        double item2, double item3, double item4) {
    const FloatFloatFloatFloatFloatTuple returned = {item0, item1, item2, item3, item4};
    return returned;
}

static inline Point make_Point(double value, double hazard, double survival, double failures, double length,
        int64_t status) {
    const Point returned = {value, hazard, survival, failures, length, status};
    return returned;
}

static const int64_t BAD_PARAMETER = -1;

/** Highest power first: (1/gamma(1 + z) - 1)/z on [-1/2, 1/2], and x times Stirling's correction in 1/x^2. */
static const double RECIPROCAL_GAMMA[16] = {5.1041498417163275e-09, 4.939580133523849e-09, -2.056750434568255e-07,
        1.1335045480626792e-06, -1.250484796492716e-06, -2.01349556850396e-05, 0.0001280502813722699,
        -0.00021524166229467653, -0.0011651675917944975, 0.007218943245911072, -0.00962197152787899,
        -0.04219773455552084, 0.1665386113822915, -0.042002635034095515, -0.6558780715202539, 0.5772156649015329};

static const double STIRLING[8] = {-0.029550653594771242, 0.00641025641025641, -0.0019175269175269176,
        0.0008417508417508417, -0.0005952380952380953, 0.0007936507936507937, -0.002777777777777778,
        0.08333333333333333};

static const int64_t UNDETERMINED = -2;

static Model prepare(double shape, double scale, double cp, double cf, double at) {
    return make_Model(shape, scale, cp, cf, at, scale * shape, 1.0 + shape, 1.0 / scale);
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
    return make_FloatFloatTuple(density, weight);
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

/** log(gamma(x)), for x >= 0. */
static double log_gamma(double x) {
    double result;
    if (x >= 10.0) {
        result = (x - 0.5) * (log(x) - 1.0) + (0.4189385332046727 + stirling_correction(x));
    } else if (x >= 0.5 && x <= 2.5) {
        // gamma(x) - 1 keeps its digits at the zeros 1 and 2.
        const double z = x > 1.5 ? x - 2.0 : x - 1.0;
        const double slope = reciprocal_gamma_slope(z);
        result = log1p(z * (x > 1.5 ? 1.0 - slope : -slope) / (1.0 + z * slope));
    } else {
        result = x < 0.0 ? NAN : log(gamma_(x));
    }
    return result;
}

/** The sum of x^n/(a (a + 1) ... (a + n)) over n >= 0, kept as one fraction to save the divisions. */
static double gamma_series(double a, double x) {
    double power = 1.0;
    double top = 1.0;
    double bottom = a;
    for (int64_t i = 0; i < 10000; i++) {
        for (int64_t j = 1; j < 5; j++) {
            const double factor = a + (double)(4 * i + j);
            power *= x;
            top = top * factor + power;
            bottom *= factor;
        }
        if (!(power * x > 5e-17 * top * (a + (double)(4 * i + 5) - x))) {
            break;
        }
        if (top > 1e+100) {
            power /= top;
            bottom /= top;
            top = 1.0;
        }
    }
    return power * x > 1e-16 * top * (a + 40001.0 - x) ? NAN : top / bottom;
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
    double density;
    double weight;
    {
        const FloatFloatTuple returned = gamma_density(a, y);
        density = returned.item0;
        weight = returned.item1;
    }
    double upper;
    double lower;
    double hazard;
    double deficit;
    double log_scaled;
    double log_upper;
    if (x >= (a < 1.5 ? 1.0 : a + 0.5)) {
        const double tail = gamma_fraction(a, y);
        const double rate = y - a + 1.0 + (a - 1.0) * tail;
        upper = weight / rate;
        lower = 1.0 - upper;
        hazard = rate / y;
        deficit = (a - 1.0) * (1.0 - tail) / x;
        const double log_hazard = deficit > 0.5 ? log(hazard) : log1p(-deficit);
        if (a < 10.0) {
            log_scaled = a == 1.0 ? 0.0 : (a - 1.0) * log(x) - log_gamma(a) - log_hazard;
        } else {
            log_scaled = a + (a - 1.0) * log(x / a) - 0.5 * log(2.0 * 3.141592653589793 * a) - stirling_correction(a)
                    - log_hazard;
        }
        log_upper = upper > 1e-250 ? log(upper) : -HUGE_VAL;
        if (!(upper > 1e-250) && x < HUGE_VAL) {
            log_upper = log_scaled - x;
        }
    } else {
        lower = x < 0.0 ? NAN : weight * gamma_series(a, x);
        upper = 1.0 - lower;
        double near_pole = 0.0;
        if (a < 1.5 && x > 0.0) {
            near_pole = upper_gamma_near_pole(a < 0.5 ? a : a - 1.0, x) / gamma_(a);
            upper = a < 0.5 ? near_pole : upper;
        }
        hazard = density / upper;
        // upper - density is the upper function of shape a - 1, which keeps its digits as a tends to 1.
        deficit = a >= 0.5 && a < 1.5 && x > 0.0 ? (a - 1.0) * near_pole / upper : 1.0 - hazard;
        log_upper = lower > 0.5 ? log(upper) : log1p(-lower);
        log_scaled = a == 1.0 ? 0.0 : log_upper + x;
    }
    return make_Incomplete(lower, upper, density, hazard, log_upper, deficit, log_scaled);
}

static FloatFloatFloatFloatFloatTuple point_values(Model p, double t) {
    const double scaled_time = p.inverse_scale * t;
    const Incomplete gamma_law = incomplete_gamma(p.shape_plus_1, scaled_time);
    const Incomplete gamma_law_2 = incomplete_gamma(p.shape, scaled_time);
    const double part = gamma_law_2.upper;
    const double mean_time = p.scale_shape * gamma_law.lower + p.scale * part * scaled_time;
    const double failed = gamma_law_2.lower;
    const double surviving_2 = part;
    const double rate = p.inverse_scale * gamma_law_2.hazard;
    return make_FloatFloatFloatFloatFloatTuple((p.cf * failed + p.cp * surviving_2) / mean_time, rate, surviving_2,
            failed, mean_time);
}

static Point kernel(double shape, double scale, double cp, double cf, double at) {
    Point result = make_Point(NAN, NAN, NAN, NAN, NAN, BAD_PARAMETER);
    const Model p = prepare(shape, scale, cp, cf, at);
    if (shape > 0.0 && is_finite(shape) && scale > 0.0 && is_finite(scale) && cp > 0.0 && is_finite(cp) && cf > 0.0
            && is_finite(cf) && at > 0.0 && is_finite(at)) {
        double found;
        double failing;
        double surviving;
        double failures;
        double length;
        {
            const FloatFloatFloatFloatFloatTuple returned = point_values(p, at);
            found = returned.item0;
            failing = returned.item1;
            surviving = returned.item2;
            failures = returned.item3;
            length = returned.item4;
        }
        const int64_t status = is_nan(found) ? UNDETERMINED : 0;
        result = make_Point(found, failing, surviving, failures, length, status);
    }
    return result;
}

const char wearout_layout[] = "value:d hazard:d survival:d failures:d length:d status:b";

void wearout_one(const double *in, Point *out) {
    *out = kernel(in[0], in[1], in[2], in[3], in[4]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
#include "lanes.h"

typedef struct {
    Floats shape;
    Floats scale;
    Floats cp;
    Floats cf;
    Floats at;
    Floats scale_shape;
    Floats shape_plus_1;
    Floats inverse_scale;
} Model_lanes;

typedef struct {
    Floats item0;
    Floats item1;
} FloatFloatTuple_lanes;

typedef struct {
    Floats lower;
    Floats upper;
    Floats density;
    Floats hazard;
    Floats log_upper;
    Floats deficit;
    Floats log_scaled;
} Incomplete_lanes;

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

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats shape, Floats scale, Floats cp, Floats cf, Floats at) {
    (void)active;
    return (Model_lanes){shape, scale, cp, cf, at, FLOATS(scale.v[k_] * shape.v[k_]), FLOATS(1.0 + shape.v[k_]),
            FLOATS(1.0 / scale.v[k_])};
}

BLOCK_ROUTINE Floats reciprocal_gamma_slope_lanes(Flags active, Floats z) {
    (void)active;
    Floats total = FLOATS(v_float(RECIPROCAL_GAMMA[0]));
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

BLOCK_ROUTINE Floats log_gamma_lanes(Flags active, Floats x) {
    (void)active;
    Floats result = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_ge(x.v[k_], v_float(10.0)));
    if (any_lane(taken)) {
        const Floats log_value = log_lanes(x);
        const Floats stirling_correction_value = stirling_correction_lanes(taken, x);
        result = FLOATS((x.v[k_] - 0.5) * (log_value.v[k_] - 1.0)
                + (0.4189385332046727 + stirling_correction_value.v[k_]));
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Flags taken2 = FLAGS(not_taken.v[k_] & (v_ge(x.v[k_], v_float(0.5)) & v_le(x.v[k_], v_float(2.5))));
        if (any_lane(taken2)) {
            // gamma(x) - 1 keeps its digits at the zeros 1 and 2.
            const Floats z = FLOATS(v_select(v_gt(x.v[k_], v_float(1.5)), x.v[k_] - 2.0, x.v[k_] - 1.0));
            const Floats slope = reciprocal_gamma_slope_lanes(taken2, z);
            const Floats result2 = log1p_lanes(FLOATS(z.v[k_] * v_select(v_gt(x.v[k_], v_float(1.5)), 1.0 - slope.v[k_],
                    -slope.v[k_]) / (1.0 + z.v[k_] * slope.v[k_])));
            result = FLOATS(v_select(taken2.v[k_], result2.v[k_], result.v[k_]));
        }
        const Flags not_taken2 = FLAGS(not_taken.v[k_] & ~taken2.v[k_]);
        if (any_lane(not_taken2)) {
            const Flags taken3 = FLAGS(not_taken2.v[k_] & v_lt(x.v[k_], v_float(0.0)));
            if (any_lane(taken3)) {
                result = FLOATS(v_select(taken3.v[k_], v_float(NAN), result.v[k_]));
            }
            const Flags not_taken3 = FLAGS(not_taken2.v[k_] & ~taken3.v[k_]);
            if (any_lane(not_taken3)) {
                const Floats gamma_value = gamma__lanes(not_taken3, x);
                const Floats result3 = log_lanes(gamma_value);
                result = FLOATS(v_select(not_taken3.v[k_], result3.v[k_], result.v[k_]));
            }
        }
    }
    return result;
}

BLOCK_ROUTINE Floats gamma_series_lanes(Flags active, Floats a, Floats x) {
    (void)active;
    Floats power = FLOATS(v_float(1.0));
    Floats top = FLOATS(v_float(1.0));
    Floats bottom = a;
    for (int64_t i = 0; i < 10000; i++) {
        for (int64_t j = 1; j < 5; j++) {
            const Floats factor = FLOATS(a.v[k_] + (double)(4 * i + j));
            power = FLOATS(power.v[k_] * x.v[k_]);
            top = FLOATS(v_fma(top.v[k_], factor.v[k_], power.v[k_]));
            bottom = FLOATS(bottom.v[k_] * factor.v[k_]);
        }
        if (!any_lane(FLAGS(active.v[k_] & v_gt(power.v[k_] * x.v[k_], 5e-17 * top.v[k_] * (a.v[k_]
                + (double)(4 * i + 5) - x.v[k_]))))) break;
        const Flags taken = FLAGS(active.v[k_] & v_gt(top.v[k_], v_float(1e+100)));
        if (any_lane(taken)) {
            power = FLOATS(v_select(taken.v[k_], power.v[k_] / top.v[k_], power.v[k_]));
            bottom = FLOATS(v_select(taken.v[k_], bottom.v[k_] / top.v[k_], bottom.v[k_]));
            top = FLOATS(v_select(taken.v[k_], v_float(1.0), top.v[k_]));
        }
    }
    return FLOATS(v_select(v_gt(power.v[k_] * x.v[k_], 1e-16 * top.v[k_] * (a.v[k_] + 40001.0 - x.v[k_])), v_float(NAN),
            top.v[k_] / bottom.v[k_]));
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
    const Floats density = result.item0;
    const Floats weight = result.item1;
    Floats upper = FLOATS(v_float(NAN));
    Floats lower = FLOATS(v_float(NAN));
    Floats hazard = FLOATS(v_float(NAN));
    Floats deficit = FLOATS(v_float(NAN));
    Floats log_scaled = FLOATS(v_float(NAN));
    Floats log_upper = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_ge(x.v[k_], v_select(v_lt(a.v[k_], v_float(1.5)), v_float(1.0), a.v[k_]
            + 0.5)));
    if (any_lane(taken)) {
        const Floats tail = gamma_fraction_lanes(taken, a, y);
        const Floats rate = FLOATS(y.v[k_] - a.v[k_] + 1.0 + (a.v[k_] - 1.0) * tail.v[k_]);
        upper = FLOATS(weight.v[k_] / rate.v[k_]);
        lower = FLOATS(1.0 - upper.v[k_]);
        hazard = FLOATS(rate.v[k_] / y.v[k_]);
        deficit = FLOATS((a.v[k_] - 1.0) * (1.0 - tail.v[k_]) / x.v[k_]);
        Floats log_hazard = FLOATS(v_float(NAN));
        const Flags taken2 = FLAGS(taken.v[k_] & v_gt(deficit.v[k_], v_float(0.5)));
        if (any_lane(taken2)) {
            log_hazard = log_lanes(hazard);
        }
        const Flags not_taken = FLAGS(taken.v[k_] & ~taken2.v[k_]);
        if (any_lane(not_taken)) {
            const Floats result2 = log1p_lanes(FLOATS(-deficit.v[k_]));
            log_hazard = FLOATS(v_select(not_taken.v[k_], result2.v[k_], log_hazard.v[k_]));
        }
        const Flags taken3 = FLAGS(taken.v[k_] & v_lt(a.v[k_], v_float(10.0)));
        if (any_lane(taken3)) {
            const Flags taken4 = FLAGS(taken3.v[k_] & v_eq(a.v[k_], v_float(1.0)));
            if (any_lane(taken4)) {
                log_scaled = FLOATS(v_float(0.0));
            }
            const Flags not_taken2 = FLAGS(taken3.v[k_] & ~taken4.v[k_]);
            if (any_lane(not_taken2)) {
                const Floats log_value = log_lanes(x);
                const Floats log_gamma_value = log_gamma_lanes(not_taken2, a);
                log_scaled = FLOATS(v_select(not_taken2.v[k_], (a.v[k_] - 1.0) * log_value.v[k_] - log_gamma_value.v[k_]
                        - log_hazard.v[k_], log_scaled.v[k_]));
            }
        }
        const Flags not_taken3 = FLAGS(taken.v[k_] & ~taken3.v[k_]);
        if (any_lane(not_taken3)) {
            const Floats log_value2 = log_lanes(FLOATS(x.v[k_] / a.v[k_]));
            const Floats log_value3 = log_lanes(FLOATS(2.0 * 3.141592653589793 * a.v[k_]));
            const Floats stirling_correction_value = stirling_correction_lanes(not_taken3, a);
            log_scaled = FLOATS(v_select(not_taken3.v[k_], a.v[k_] + (a.v[k_] - 1.0) * log_value2.v[k_]
                    - 0.5 * log_value3.v[k_] - stirling_correction_value.v[k_] - log_hazard.v[k_], log_scaled.v[k_]));
        }
        const Flags taken5 = FLAGS(taken.v[k_] & v_gt(upper.v[k_], v_float(1e-250)));
        if (any_lane(taken5)) {
            log_upper = log_lanes(upper);
        }
        const Flags not_taken4 = FLAGS(taken.v[k_] & ~taken5.v[k_]);
        if (any_lane(not_taken4)) {
            log_upper = FLOATS(v_select(not_taken4.v[k_], v_float(-HUGE_VAL), log_upper.v[k_]));
        }
        const Flags taken6 = FLAGS(taken.v[k_] & (~v_gt(upper.v[k_], v_float(1e-250))
                & v_lt(x.v[k_], v_float(HUGE_VAL))));
        if (any_lane(taken6)) {
            log_upper = FLOATS(v_select(taken6.v[k_], log_scaled.v[k_] - x.v[k_], log_upper.v[k_]));
        }
    }
    const Flags not_taken5 = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken5)) {
        const Flags taken7 = FLAGS(not_taken5.v[k_] & v_lt(x.v[k_], v_float(0.0)));
        if (any_lane(taken7)) {
            lower = FLOATS(v_select(taken7.v[k_], v_float(NAN), lower.v[k_]));
        }
        const Flags not_taken6 = FLAGS(not_taken5.v[k_] & ~taken7.v[k_]);
        if (any_lane(not_taken6)) {
            const Floats gamma_series_value = gamma_series_lanes(not_taken6, a, x);
            lower = FLOATS(v_select(not_taken6.v[k_], weight.v[k_] * gamma_series_value.v[k_], lower.v[k_]));
        }
        upper = FLOATS(v_select(not_taken5.v[k_], 1.0 - lower.v[k_], upper.v[k_]));
        Floats near_pole = FLOATS(v_float(0.0));
        const Flags taken8 = FLAGS(not_taken5.v[k_] & (v_lt(a.v[k_], v_float(1.5)) & v_gt(x.v[k_], v_float(0.0))));
        if (any_lane(taken8)) {
            const Floats upper_gamma_near_pole_value = upper_gamma_near_pole_lanes(taken8,
                    FLOATS(v_select(v_lt(a.v[k_], v_float(0.5)), a.v[k_], a.v[k_] - 1.0)), x);
            const Floats gamma_value = gamma__lanes(taken8, a);
            near_pole = FLOATS(v_select(taken8.v[k_], upper_gamma_near_pole_value.v[k_] / gamma_value.v[k_],
                    near_pole.v[k_]));
            upper = FLOATS(v_select(taken8.v[k_], v_select(v_lt(a.v[k_], v_float(0.5)), near_pole.v[k_], upper.v[k_]),
                    upper.v[k_]));
        }
        hazard = FLOATS(v_select(not_taken5.v[k_], density.v[k_] / upper.v[k_], hazard.v[k_]));
        // upper - density is the upper function of shape a - 1, which keeps its digits as a tends to 1.
        deficit = FLOATS(v_select(not_taken5.v[k_], v_select(v_ge(a.v[k_], v_float(0.5)) & v_lt(a.v[k_], v_float(1.5))
                & v_gt(x.v[k_], v_float(0.0)), (a.v[k_] - 1.0) * near_pole.v[k_] / upper.v[k_], 1.0 - hazard.v[k_]),
                deficit.v[k_]));
        const Flags taken9 = FLAGS(not_taken5.v[k_] & v_gt(lower.v[k_], v_float(0.5)));
        if (any_lane(taken9)) {
            const Floats result3 = log_lanes(upper);
            log_upper = FLOATS(v_select(taken9.v[k_], result3.v[k_], log_upper.v[k_]));
        }
        const Flags not_taken7 = FLAGS(not_taken5.v[k_] & ~taken9.v[k_]);
        if (any_lane(not_taken7)) {
            const Floats result4 = log1p_lanes(FLOATS(-lower.v[k_]));
            log_upper = FLOATS(v_select(not_taken7.v[k_], result4.v[k_], log_upper.v[k_]));
        }
        log_scaled = FLOATS(v_select(not_taken5.v[k_], v_select(v_eq(a.v[k_], v_float(1.0)), v_float(0.0),
                log_upper.v[k_] + x.v[k_]), log_scaled.v[k_]));
    }
    return (Incomplete_lanes){lower, upper, density, hazard, log_upper, deficit, log_scaled};
}

BLOCK_ROUTINE FloatFloatFloatFloatFloatTuple_lanes point_values_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    const Floats scaled_time = FLOATS((*p).inverse_scale.v[k_] * t.v[k_]);
    const Incomplete_lanes gamma_law = incomplete_gamma_lanes(active, (*p).shape_plus_1, scaled_time);
    const Incomplete_lanes gamma_law_2 = incomplete_gamma_lanes(active, (*p).shape, scaled_time);
    const Floats part = gamma_law_2.upper;
    const Floats mean_time = FLOATS((*p).scale_shape.v[k_] * gamma_law.lower.v[k_] + (*p).scale.v[k_] * part.v[k_]
            * scaled_time.v[k_]);
    const Floats failed = gamma_law_2.lower;
    const Floats surviving_2 = part;
    const Floats rate = FLOATS((*p).inverse_scale.v[k_] * gamma_law_2.hazard.v[k_]);
    return (FloatFloatFloatFloatFloatTuple_lanes){FLOATS(((*p).cf.v[k_] * failed.v[k_]
            + (*p).cp.v[k_] * surviving_2.v[k_]) / mean_time.v[k_]), rate, surviving_2, failed, mean_time};
}

BLOCK_ROUTINE Point_lanes kernel_lanes(Flags active, Floats shape, Floats scale, Floats cp, Floats cf, Floats at) {
    (void)active;
    Point_lanes result = (Point_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), INTS(v_int(BAD_PARAMETER))};
    const Model_lanes p = prepare_lanes(active, shape, scale, cp, cf, at);
    const Flags taken = FLAGS(active.v[k_] & (v_gt(shape.v[k_], v_float(0.0)) & v_isfinite(shape.v[k_])
            & v_gt(scale.v[k_], v_float(0.0)) & v_isfinite(scale.v[k_]) & v_gt(cp.v[k_], v_float(0.0))
            & v_isfinite(cp.v[k_]) & v_gt(cf.v[k_], v_float(0.0)) & v_isfinite(cf.v[k_]) & v_gt(at.v[k_], v_float(0.0))
            & v_isfinite(at.v[k_])));
    if (any_lane(taken)) {
        const FloatFloatFloatFloatFloatTuple_lanes result2 = point_values_lanes(taken, &p, at);
        const Floats found = result2.item0;
        const Floats failing = result2.item1;
        const Floats surviving = result2.item2;
        const Floats failures = result2.item3;
        const Floats length = result2.item4;
        const Ints status = INTS(v_select_int(v_isnan(found.v[k_]), v_int(UNDETERMINED), v_int(0)));
        result = (Point_lanes){FLOATS(v_select(taken.v[k_], found.v[k_], result.value.v[k_])),
                FLOATS(v_select(taken.v[k_], failing.v[k_], result.hazard.v[k_])),
                FLOATS(v_select(taken.v[k_], surviving.v[k_], result.survival.v[k_])),
                FLOATS(v_select(taken.v[k_], failures.v[k_], result.failures.v[k_])),
                FLOATS(v_select(taken.v[k_], length.v[k_], result.length.v[k_])),
                INTS(v_select_int(taken.v[k_], status.v[k_], result.status.v[k_]))};
    }
    return result;
}

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i += BLOCK_LANES) {
        const int64_t count = stop - i < BLOCK_LANES ? stop - i : BLOCK_LANES;
        const Point_lanes found = kernel_lanes(first_lanes(count), load_lanes(in[0] + i * steps[0], steps[0], count),
                load_lanes(in[1] + i * steps[1], steps[1], count), load_lanes(in[2] + i * steps[2], steps[2], count),
                load_lanes(in[3] + i * steps[3], steps[3], count), load_lanes(in[4] + i * steps[4], steps[4], count));
        STORE_LANES(double, (double *)out[0] + i, found.value, count)
        STORE_LANES(double, (double *)out[1] + i, found.hazard, count)
        STORE_LANES(double, (double *)out[2] + i, found.survival, count)
        STORE_LANES(double, (double *)out[3] + i, found.failures, count)
        STORE_LANES(double, (double *)out[4] + i, found.length, count)
        STORE_LANES(int8_t, (int8_t *)out[5] + i, found.status, count)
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
