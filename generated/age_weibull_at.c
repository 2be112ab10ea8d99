/**
 * age: Replace at failure or at age t.
 * Law: Weibull, cumulative hazard (t/scale)^shape
 * Model: evaluate (cf*F(t) + cp*R(t))/I(t)
 * Source: lecture notes on block and age replacement
 * Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: shape positive, scale positive, cp positive, cf positive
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

/** The parameters, and constants made from them. */
typedef struct {
    double shape;
    double cp;
    double cf;
    double scale_over_shape;
    double inverse_shape;
    double inverse_scale;
    double shape_over_scale;
} Model;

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

static const int64_t BAD_PARAMETER = -1;
static const int64_t UNDETERMINED = -2;

/** (1/gamma(1 + z) - 1)/z on [-1/2, 1/2], highest power first. */
static const double RECIPROCAL_GAMMA[16] = {5.1041498417163275e-09, 4.939580133523849e-09, -2.056750434568255e-07,
        1.1335045480626792e-06, -1.250484796492716e-06, -2.01349556850396e-05, 0.0001280502813722699,
        -0.00021524166229467653, -0.0011651675917944975, 0.007218943245911072, -0.00962197152787899,
        -0.04219773455552084, 0.1665386113822915, -0.042002635034095515, -0.6558780715202539, 0.5772156649015329};

static Model prepare(double shape, double scale, double cp, double cf, double at) {
    (void)at;
    const double inverse_shape = 1.0 / shape;
    const double scale_over_shape = scale * inverse_shape;
    const double inverse_scale = 1.0 / scale;
    const double shape_over_scale = shape * inverse_scale;
    return MAKE(Model){shape, cp, cf, scale_over_shape, inverse_shape, inverse_scale, shape_over_scale};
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

/** The integral of u^(a - 1) exp(-u) over [0, x], for a > 0, given weight = x^a exp(-x). */
static double lower_gamma(double a, double x, double weight) {
    double result;
    if (x > a + 14.0) {
        result = gamma_(a);
        // Further out the upper part is below rounding.
        if (x < 2.0 * a + 40.0 || result == HUGE_VAL) {
            const double upper = weight / (x - a + 1.0 + (a - 1.0) * gamma_fraction(a, x));
            result = result == HUGE_VAL ? result : result - upper;
        }
    } else {
        result = (x < 0.0 ? NAN : weight) * gamma_series(a, x);
    }
    return result;
}

static FloatFloatFloatFloatFloatTuple point_values(Model p, double t) {
    const double scaled_time = p.inverse_scale * t;
    const double power = pow(scaled_time, p.shape);
    const double surviving = exp(-power);
    const double mean_time = p.scale_over_shape * lower_gamma(p.inverse_shape, power, scaled_time * surviving);
    const double failed = -expm1(-power);
    const double rate = p.shape_over_scale * power / scaled_time;
    return MAKE(FloatFloatFloatFloatFloatTuple){(p.cf * failed + p.cp * surviving) / mean_time, rate, surviving, failed,
            mean_time};
}

static Point kernel(double shape, double scale, double cp, double cf, double at) {
    Point result = MAKE(Point){NAN, NAN, NAN, NAN, NAN, BAD_PARAMETER};
    const Model p = prepare(shape, scale, cp, cf, at);
    if (shape > 0.0 && is_finite(shape) && scale > 0.0 && is_finite(scale) && cp > 0.0 && is_finite(cp) && cf > 0.0
            && is_finite(cf) && at > 0.0 && is_finite(at)) {
        const FloatFloatFloatFloatFloatTuple results = point_values(p, at);
        const double found = results.item0;
        const double failing = results.item1;
        const double surviving = results.item2;
        const double failures = results.item3;
        const double length = results.item4;
        const int64_t status = is_nan(found) ? UNDETERMINED : 0;
        result = MAKE(Point){found, failing, surviving, failures, length, status};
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
    Floats shape;
    Floats cp;
    Floats cf;
    Floats scale_over_shape;
    Floats inverse_shape;
    Floats inverse_scale;
    Floats shape_over_scale;
} Model_lanes;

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
    (void)at;
    const Floats inverse_shape = FLOATS(1.0 / shape.v[k_]);
    const Floats scale_over_shape = FLOATS(scale.v[k_] * inverse_shape.v[k_]);
    const Floats inverse_scale = FLOATS(1.0 / scale.v[k_]);
    const Floats shape_over_scale = FLOATS(shape.v[k_] * inverse_scale.v[k_]);
    return (Model_lanes){shape, cp, cf, scale_over_shape, inverse_shape, inverse_scale, shape_over_scale};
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

BLOCK_ROUTINE Floats lower_gamma_lanes(Flags active, Floats a, Floats x, Floats weight) {
    (void)active;
    Floats result = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_gt(x.v[k_], a.v[k_] + 14.0));
    if (any_lane(taken)) {
        result = gamma__lanes(taken, a);
        // Further out the upper part is below rounding.
        const Flags taken2 = FLAGS(taken.v[k_] & (v_lt(x.v[k_], 2.0 * a.v[k_] + 40.0)
                | v_eq(result.v[k_], v_float(HUGE_VAL))));
        if (any_lane(taken2)) {
            const Floats gamma_fraction_value = gamma_fraction_lanes(taken2, a, x);
            const Floats upper = FLOATS(weight.v[k_] / (x.v[k_] - a.v[k_] + 1.0
                    + (a.v[k_] - 1.0) * gamma_fraction_value.v[k_]));
            result = FLOATS(v_select(taken2.v[k_], v_select(v_eq(result.v[k_], v_float(HUGE_VAL)), result.v[k_],
                    result.v[k_] - upper.v[k_]), result.v[k_]));
        }
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats gamma_series_value = gamma_series_lanes(not_taken, a, x);
        result = FLOATS(v_select(not_taken.v[k_], v_select(v_lt(x.v[k_], v_float(0.0)), v_float(NAN),
                weight.v[k_]) * gamma_series_value.v[k_], result.v[k_]));
    }
    return result;
}

BLOCK_ROUTINE FloatFloatFloatFloatFloatTuple_lanes point_values_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    const Floats scaled_time = FLOATS((*p).inverse_scale.v[k_] * t.v[k_]);
    const Floats power = pow_lanes(active, scaled_time, (*p).shape);
    const Floats surviving = exp_lanes(FLOATS(-power.v[k_]));
    const Floats lower_gamma_value = lower_gamma_lanes(active, (*p).inverse_shape, power,
            FLOATS(scaled_time.v[k_] * surviving.v[k_]));
    const Floats mean_time = FLOATS((*p).scale_over_shape.v[k_] * lower_gamma_value.v[k_]);
    const Floats expm1_value = expm1_lanes(FLOATS(-power.v[k_]));
    const Floats failed = FLOATS(-expm1_value.v[k_]);
    const Floats rate = FLOATS((*p).shape_over_scale.v[k_] * power.v[k_] / scaled_time.v[k_]);
    return (FloatFloatFloatFloatFloatTuple_lanes){FLOATS(((*p).cf.v[k_] * failed.v[k_]
            + (*p).cp.v[k_] * surviving.v[k_]) / mean_time.v[k_]), rate, surviving, failed, mean_time};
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
