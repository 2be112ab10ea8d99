/**
 * age: Replace at failure or at age t.
 * Law: exponential, hazard rate
 * Model: evaluate (cf*F(t) + cp*R(t))/I(t)
 * Source: lecture notes on block and age replacement
 * Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: rate positive, cp positive, cf positive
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
    double rate;
    double cp;
    double cf;
    double inverse_rate;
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

static Model prepare(double rate, double cp, double cf, double at) {
    (void)at;
    const double inverse_rate = 1.0 / rate;
    return MAKE(Model){rate, cp, cf, inverse_rate};
}

static FloatFloatFloatFloatFloatTuple point_values(Model p, double t) {
    const double rate_times_t = p.rate * t;
    const double part = expm1(-rate_times_t);
    const double mean_time = -p.inverse_rate * part;
    const double failed = -part;
    const double surviving = exp(-rate_times_t);
    return MAKE(FloatFloatFloatFloatFloatTuple){(p.cf * failed + p.cp * surviving) / mean_time, p.rate, surviving,
            failed, mean_time};
}

static Point kernel(double rate, double cp, double cf, double at) {
    Point result = MAKE(Point){NAN, NAN, NAN, NAN, NAN, BAD_PARAMETER};
    const Model p = prepare(rate, cp, cf, at);
    if (rate > 0.0 && is_finite(rate) && cp > 0.0 && is_finite(cp) && cf > 0.0 && is_finite(cf) && at > 0.0
            && is_finite(at)) {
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
    *out = kernel(in[0], in[1], in[2], in[3]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) \
    && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
#define SMALL_KERNEL
#include "lanes.h"

typedef struct {
    Floats rate;
    Floats cp;
    Floats cf;
    Floats inverse_rate;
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

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats rate, Floats cp, Floats cf, Floats at) {
    (void)active;
    (void)at;
    const Floats inverse_rate = FLOATS(1.0 / rate.v[k_]);
    return (Model_lanes){rate, cp, cf, inverse_rate};
}

BLOCK_ROUTINE FloatFloatFloatFloatFloatTuple_lanes point_values_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    const Floats rate_times_t = FLOATS((*p).rate.v[k_] * t.v[k_]);
    const Floats part = expm1_lanes(FLOATS(-rate_times_t.v[k_]));
    const Floats mean_time = FLOATS(-(*p).inverse_rate.v[k_] * part.v[k_]);
    const Floats failed = FLOATS(-part.v[k_]);
    const Floats surviving = exp_lanes(FLOATS(-rate_times_t.v[k_]));
    return (FloatFloatFloatFloatFloatTuple_lanes){FLOATS(((*p).cf.v[k_] * failed.v[k_]
            + (*p).cp.v[k_] * surviving.v[k_]) / mean_time.v[k_]), (*p).rate, surviving, failed, mean_time};
}

BLOCK_ROUTINE Point_lanes kernel_lanes(Flags active, Floats rate, Floats cp, Floats cf, Floats at) {
    (void)active;
    Point_lanes result = (Point_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), INTS(v_int(BAD_PARAMETER))};
    const Model_lanes p = prepare_lanes(active, rate, cp, cf, at);
    const Flags taken = FLAGS(active.v[k_] & (v_gt(rate.v[k_], v_float(0.0)) & v_isfinite(rate.v[k_])
            & v_gt(cp.v[k_], v_float(0.0)) & v_isfinite(cp.v[k_]) & v_gt(cf.v[k_], v_float(0.0)) & v_isfinite(cf.v[k_])
            & v_gt(at.v[k_], v_float(0.0)) & v_isfinite(at.v[k_])));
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
                load_lanes(in[3] + i * steps[3], steps[3], count));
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
        const Point found = kernel(in[0][i * steps[0]], in[1][i * steps[1]], in[2][i * steps[2]], in[3][i * steps[3]]);
        ((double *)out[0])[i] = (double)found.value;
        ((double *)out[1])[i] = (double)found.hazard;
        ((double *)out[2])[i] = (double)found.survival;
        ((double *)out[3])[i] = (double)found.failures;
        ((double *)out[4])[i] = (double)found.length;
        ((int8_t *)out[5])[i] = (int8_t)found.status;
    }
}

#endif
