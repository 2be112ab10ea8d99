/**
 * age: Replace at failure or at age t.
 * Law: lognormal, survival erfc(sqrt(2)*(-mu + log(t))/(2*sigma))/2
 * Model: evaluate (cf*F(t) + cp*R(t))/I(t)
 * Source: the notes
 * Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: mu real, sigma positive, cp positive, cf positive
 */

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

static inline bool is_nan(double x) { return isnan(x); }

static inline bool is_finite(double x) { return fabs(x) < HUGE_VAL; }

/** The parameters, and constants made from them. */
typedef struct {
    double mu;
    double sigma;
    double cp;
    double cf;
    double at;
    double constant;
    double constant_2;
    double minus_mu_minus_sigma_squared;
    double exp_mu;
    double inverse_exp_mu;
    double exp_mu_over_2;
    double minus_mu;
    double constant_3;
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

static inline Model make_Model(double mu, double sigma, double cp, double cf, double at, double constant,
        double constant_2, double minus_mu_minus_sigma_squared, double exp_mu, double inverse_exp_mu,
        double exp_mu_over_2, double minus_mu, double constant_3) {
    const Model returned = {mu, sigma, cp, cf, at, constant, constant_2, minus_mu_minus_sigma_squared, exp_mu,
            inverse_exp_mu, exp_mu_over_2, minus_mu, constant_3};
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

static const double ERFCX[24] = {8.44785278432295e-10, 1.1159123899250384e-11, -8.887844891516947e-09,
        -3.5913611171610954e-09, 5.166814761898454e-08, 5.001320184291237e-08, -2.3454670002624263e-07,
        -4.117597591893759e-07, 9.994379361081014e-07, 2.7678112255272805e-06, -4.749391032132141e-06,
        -1.7471605752302332e-05, 3.03981905221208e-05, 0.00010756178250002073, -0.0002767778482009659,
        -0.0005483097452477533, 0.0030340620011959822, -0.0012124166215147798, -0.026827234624480615,
        0.11952776128697859, -0.31046726190056667, 0.5902283571041085, -0.8833944531698836, 1.0740069070883396};

static const int64_t UNDETERMINED = -2;

static Model prepare(double mu, double sigma, double cp, double cf, double at) {
    const double part = sigma * sigma;
    const double part_2 = 1.0 / sigma;
    const double exponential = exp(mu);
    const double exponential_2 = exp(-mu);
    return make_Model(mu, sigma, cp, cf, at, 0.5 * exp(mu + 0.5 * part), 0.5 * 1.4142135623730951 * part_2, -mu - part,
            exponential, exponential_2, 0.5 * exponential, -mu, 0.5 * 1.4142135623730951 * part_2 * exponential_2);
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

/** exp(x^2) erfc(x). */
static double erfcx(double x) {
    double result = erfcx_right(fabs(x));
    if (x < 0.0) {
        result = 2.0 * exp_square(1.0, -x) - result;
    }
    return result;
}

/** The rate at which log(erfc(x)) falls. */
static double erfc_decay(double x) {
    return 1.1283791670955126 / erfcx(x);
}

static FloatFloatFloatFloatFloatTuple point_values(Model p, double t) {
    const double scaled_time = p.inverse_exp_mu * t;
    const double logarithm = log(p.exp_mu * scaled_time);
    const double part = p.constant * erfc_(-p.constant_2 * (p.minus_mu_minus_sigma_squared + logarithm));
    const double part_2 = logarithm + p.minus_mu;
    const double part_3 = p.constant_2 * part_2;
    const double part_4 = erfc_(part_3);
    const double mean_time = part + p.exp_mu_over_2 * part_4 * scaled_time;
    const double failed = 0.5 * erfc_(-part_3);
    const double surviving_2 = 0.5 * part_4;
    const double rate = p.constant_3 * erfc_decay(part_3) / scaled_time;
    return make_FloatFloatFloatFloatFloatTuple((p.cf * failed + p.cp * surviving_2) / mean_time, rate, surviving_2,
            failed, mean_time);
}

static Point kernel(double mu, double sigma, double cp, double cf, double at) {
    Point result = make_Point(NAN, NAN, NAN, NAN, NAN, BAD_PARAMETER);
    const Model p = prepare(mu, sigma, cp, cf, at);
    if (is_finite(mu) && sigma > 0.0 && is_finite(sigma) && cp > 0.0 && is_finite(cp) && cf > 0.0 && is_finite(cf)
            && at > 0.0 && is_finite(at)) {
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
    Floats mu;
    Floats sigma;
    Floats cp;
    Floats cf;
    Floats at;
    Floats constant;
    Floats constant_2;
    Floats minus_mu_minus_sigma_squared;
    Floats exp_mu;
    Floats inverse_exp_mu;
    Floats exp_mu_over_2;
    Floats minus_mu;
    Floats constant_3;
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

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats mu, Floats sigma, Floats cp, Floats cf, Floats at) {
    (void)active;
    const Floats part = FLOATS(sigma.v[k_] * sigma.v[k_]);
    const Floats part_2 = FLOATS(1.0 / sigma.v[k_]);
    const Floats exponential = exp_lanes(mu);
    const Floats exponential_2 = exp_lanes(FLOATS(-mu.v[k_]));
    const Floats exp_value = exp_lanes(FLOATS(mu.v[k_] + 0.5 * part.v[k_]));
    return (Model_lanes){mu, sigma, cp, cf, at, FLOATS(0.5 * exp_value.v[k_]),
            FLOATS(0.5 * 1.4142135623730951 * part_2.v[k_]), FLOATS(-mu.v[k_] - part.v[k_]), exponential, exponential_2,
            FLOATS(0.5 * exponential.v[k_]), FLOATS(-mu.v[k_]), FLOATS(0.5 * 1.4142135623730951 * part_2.v[k_]
            * exponential_2.v[k_])};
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

BLOCK_ROUTINE Floats erfc_decay_lanes(Flags active, Floats x) {
    (void)active;
    const Floats erfcx_value = erfcx_lanes(active, x);
    return FLOATS(1.1283791670955126 / erfcx_value.v[k_]);
}

BLOCK_ROUTINE FloatFloatFloatFloatFloatTuple_lanes point_values_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    const Floats scaled_time = FLOATS((*p).inverse_exp_mu.v[k_] * t.v[k_]);
    const Floats logarithm = log_lanes(FLOATS((*p).exp_mu.v[k_] * scaled_time.v[k_]));
    const Floats erfc_value = erfc__lanes(active,
            FLOATS(-(*p).constant_2.v[k_] * ((*p).minus_mu_minus_sigma_squared.v[k_] + logarithm.v[k_])));
    const Floats part = FLOATS((*p).constant.v[k_] * erfc_value.v[k_]);
    const Floats part_2 = FLOATS(logarithm.v[k_] + (*p).minus_mu.v[k_]);
    const Floats part_3 = FLOATS((*p).constant_2.v[k_] * part_2.v[k_]);
    const Floats part_4 = erfc__lanes(active, part_3);
    const Floats mean_time = FLOATS(part.v[k_] + (*p).exp_mu_over_2.v[k_] * part_4.v[k_] * scaled_time.v[k_]);
    const Floats erfc_value2 = erfc__lanes(active, FLOATS(-part_3.v[k_]));
    const Floats failed = FLOATS(0.5 * erfc_value2.v[k_]);
    const Floats surviving_2 = FLOATS(0.5 * part_4.v[k_]);
    const Floats erfc_decay_value = erfc_decay_lanes(active, part_3);
    const Floats rate = FLOATS((*p).constant_3.v[k_] * erfc_decay_value.v[k_] / scaled_time.v[k_]);
    return (FloatFloatFloatFloatFloatTuple_lanes){FLOATS(((*p).cf.v[k_] * failed.v[k_]
            + (*p).cp.v[k_] * surviving_2.v[k_]) / mean_time.v[k_]), rate, surviving_2, failed, mean_time};
}

BLOCK_ROUTINE Point_lanes kernel_lanes(Flags active, Floats mu, Floats sigma, Floats cp, Floats cf, Floats at) {
    (void)active;
    Point_lanes result = (Point_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), INTS(v_int(BAD_PARAMETER))};
    const Model_lanes p = prepare_lanes(active, mu, sigma, cp, cf, at);
    const Flags taken = FLAGS(active.v[k_] & (v_isfinite(mu.v[k_]) & v_gt(sigma.v[k_], v_float(0.0))
            & v_isfinite(sigma.v[k_]) & v_gt(cp.v[k_], v_float(0.0)) & v_isfinite(cp.v[k_])
            & v_gt(cf.v[k_], v_float(0.0)) & v_isfinite(cf.v[k_]) & v_gt(at.v[k_], v_float(0.0))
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
