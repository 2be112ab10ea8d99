/**
 * age: Replace at failure or at age t.
 * Law: lognormal, survival erfc(sqrt(2)*(-mu + log(t))/(2*sigma))/2
 * Model: evaluate (cf*F(t) + cp*R(t))/I(t)
 * Source: lecture notes on block and age replacement
 * Condition: -cf + (cf - cp)*I(t)*r(t) + (cf - cp)*R(t) = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: mu real, sigma positive, cp positive, cf positive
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
    double mu;
    double cp;
    double cf;
    double inverse_exp_mu;
    double coefficient;
    double exp_mu;
    double coefficient_2;
    double minus_mu_minus_sigma_squared;
    double coefficient_3;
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

/** (x + 3) erfcx(x) in (x - 3)/(x + 3), for x >= 0, highest power first. */
static const double ERFCX[24] = {8.44785278432295e-10, 1.1159123899250384e-11, -8.887844891516947e-09,
        -3.5913611171610954e-09, 5.166814761898454e-08, 5.001320184291237e-08, -2.3454670002624263e-07,
        -4.117597591893759e-07, 9.994379361081014e-07, 2.7678112255272805e-06, -4.749391032132141e-06,
        -1.7471605752302332e-05, 3.03981905221208e-05, 0.00010756178250002073, -0.0002767778482009659,
        -0.0005483097452477533, 0.0030340620011959822, -0.0012124166215147798, -0.026827234624480615,
        0.11952776128697859, -0.31046726190056667, 0.5902283571041085, -0.8833944531698836, 1.0740069070883396};

static Model prepare(double mu, double sigma, double cp, double cf, double at) {
    (void)at;
    const double inverse_exp_mu = exp(-mu);
    const double inverse_sigma = 1.0 / sigma;
    const double coefficient = 0.5 * 1.4142135623730951 * inverse_sigma;
    const double exp_mu = exp(mu);
    const double sigma_squared = sigma * sigma;
    const double coefficient_2 = 0.5 * exp(mu + 0.5 * sigma_squared);
    const double minus_mu_minus_sigma_squared = -mu - sigma_squared;
    const double coefficient_3 = 0.5 * 1.4142135623730951 * inverse_sigma * inverse_exp_mu;
    return MAKE(Model){mu, cp, cf, inverse_exp_mu, coefficient, exp_mu, coefficient_2, minus_mu_minus_sigma_squared,
            coefficient_3};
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

/** log(erfc(x)/2). */
static double log_half_erfc(double x) {
    return x < 0.0 ? log1p(-0.5 * erfc_(-x)) : log(0.5 * erfcx(fabs(x))) - x * x;
}

/** The rate at which log(erfc(x)) falls. */
static double erfc_decay(double x) {
    return 1.1283791670955126 / erfcx(x);
}

static FloatFloatFloatFloatFloatTuple point_values(Model p, double t) {
    const double scaled_time = p.inverse_exp_mu * t;
    const double log_scaled_time_times_exp_mu = log(p.exp_mu * scaled_time);
    const double term = p.coefficient * (log_scaled_time_times_exp_mu - p.mu);
    const double term_2 = p.coefficient * (p.minus_mu_minus_sigma_squared + log_scaled_time_times_exp_mu);
    const double mean_time = scaled_time * exp(p.mu + log_half_erfc(term)) + p.coefficient_2 * erfc_(-term_2);
    const double failed = 0.5 * erfc_(-term);
    const double surviving = 0.5 * erfc_(term);
    const double rate = p.coefficient_3 * erfc_decay(term) / scaled_time;
    return MAKE(FloatFloatFloatFloatFloatTuple){(p.cf * failed + p.cp * surviving) / mean_time, rate, surviving, failed,
            mean_time};
}

static Point kernel(double mu, double sigma, double cp, double cf, double at) {
    Point result = MAKE(Point){NAN, NAN, NAN, NAN, NAN, BAD_PARAMETER};
    const Model p = prepare(mu, sigma, cp, cf, at);
    if (is_finite(mu) && sigma > 0.0 && is_finite(sigma) && cp > 0.0 && is_finite(cp) && cf > 0.0 && is_finite(cf)
            && at > 0.0 && is_finite(at)) {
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
    Floats mu;
    Floats cp;
    Floats cf;
    Floats inverse_exp_mu;
    Floats coefficient;
    Floats exp_mu;
    Floats coefficient_2;
    Floats minus_mu_minus_sigma_squared;
    Floats coefficient_3;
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
    (void)at;
    const Floats inverse_exp_mu = exp_lanes(FLOATS(-mu.v[k_]));
    const Floats inverse_sigma = FLOATS(1.0 / sigma.v[k_]);
    const Floats coefficient = FLOATS(0.5 * 1.4142135623730951 * inverse_sigma.v[k_]);
    const Floats exp_mu = exp_lanes(mu);
    const Floats sigma_squared = FLOATS(sigma.v[k_] * sigma.v[k_]);
    const Floats exp_value = exp_lanes(FLOATS(mu.v[k_] + 0.5 * sigma_squared.v[k_]));
    const Floats coefficient_2 = FLOATS(0.5 * exp_value.v[k_]);
    const Floats minus_mu_minus_sigma_squared = FLOATS(-mu.v[k_] - sigma_squared.v[k_]);
    const Floats coefficient_3 = FLOATS(0.5 * 1.4142135623730951 * inverse_sigma.v[k_] * inverse_exp_mu.v[k_]);
    return (Model_lanes){mu, cp, cf, inverse_exp_mu, coefficient, exp_mu, coefficient_2, minus_mu_minus_sigma_squared,
            coefficient_3};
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

BLOCK_ROUTINE Floats erfc_decay_lanes(Flags active, Floats x) {
    (void)active;
    const Floats erfcx_value = erfcx_lanes(active, x);
    return FLOATS(1.1283791670955126 / erfcx_value.v[k_]);
}

BLOCK_ROUTINE FloatFloatFloatFloatFloatTuple_lanes point_values_lanes(Flags active, const Model_lanes *p, Floats t) {
    (void)active;
    const Floats scaled_time = FLOATS((*p).inverse_exp_mu.v[k_] * t.v[k_]);
    const Floats log_scaled_time_times_exp_mu = log_lanes(FLOATS((*p).exp_mu.v[k_] * scaled_time.v[k_]));
    const Floats term = FLOATS((*p).coefficient.v[k_] * (log_scaled_time_times_exp_mu.v[k_] - (*p).mu.v[k_]));
    const Floats term_2 = FLOATS((*p).coefficient.v[k_] * ((*p).minus_mu_minus_sigma_squared.v[k_]
            + log_scaled_time_times_exp_mu.v[k_]));
    const Floats log_half_erfc_value = log_half_erfc_lanes(active, term);
    const Floats exp_value = exp_lanes(FLOATS((*p).mu.v[k_] + log_half_erfc_value.v[k_]));
    const Floats erfc_value = erfc__lanes(active, FLOATS(-term_2.v[k_]));
    const Floats mean_time = FLOATS(scaled_time.v[k_] * exp_value.v[k_] + (*p).coefficient_2.v[k_] * erfc_value.v[k_]);
    const Floats erfc_value2 = erfc__lanes(active, FLOATS(-term.v[k_]));
    const Floats failed = FLOATS(0.5 * erfc_value2.v[k_]);
    const Floats erfc_value3 = erfc__lanes(active, term);
    const Floats surviving = FLOATS(0.5 * erfc_value3.v[k_]);
    const Floats erfc_decay_value = erfc_decay_lanes(active, term);
    const Floats rate = FLOATS((*p).coefficient_3.v[k_] * erfc_decay_value.v[k_] / scaled_time.v[k_]);
    return (FloatFloatFloatFloatFloatTuple_lanes){FLOATS(((*p).cf.v[k_] * failed.v[k_]
            + (*p).cp.v[k_] * surviving.v[k_]) / mean_time.v[k_]), rate, surviving, failed, mean_time};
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
