/**
 * downtime: Repair minimally at failure, overhaul after t of service.
 * Law: Weibull, cumulative hazard (t/scale)^shape
 * Model: minimise (tau*H(t) + theta)/(t + tau*H(t) + theta)
 * Source: Braglia (7)
 * Condition: t*tau*r(t) - tau*H(t) - theta = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: shape positive, scale positive, theta positive, tau positive
 */

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

static inline bool is_nan(double x) { return isnan(x); }

static inline bool is_finite(double x) { return fabs(x) < HUGE_VAL; }

static inline double lesser(double a, double b) { return a < b || isnan(a) ? a : b; }

static inline double greater(double a, double b) { return a > b || isnan(a) ? a : b; }

static inline int64_t quotient(int64_t a, int64_t b) { return a / b - (a % b && (a < 0) != (b < 0)); }

static inline int64_t modulo(int64_t a, int64_t b) { return a - b * quotient(a, b); }

/** The parameters, and constants made from them. */
typedef struct {
    double shape;
    double scale;
    double theta;
    double tau;
    double constant;
    double final_value;
    double minus_theta;
    double constant_2;
    double scale_tau;
    double shape_minus_1;
    double shape_over_scale;
    double shape_minus_1_squared;
    double constant_3;
} Model;

/** The signs of the condition's slope at early and at late times, and the minimised objective at both ends. */
typedef struct {
    double early;
    double late;
    bool proved;
    double at_zero;
    double at_infinity;
} Outline;

typedef struct {
    double item0;
    double item1;
    double item2;
} FloatFloatFloatTuple;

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

static inline Model make_Model(double shape, double scale, double theta, double tau, double constant,
        double final_value, double minus_theta, double constant_2, double scale_tau, double shape_minus_1,
        double shape_over_scale, double shape_minus_1_squared, double constant_3) {
    const Model returned = {shape, scale, theta, tau, constant, final_value, minus_theta, constant_2, scale_tau,
            shape_minus_1, shape_over_scale, shape_minus_1_squared, constant_3};
    return returned;
}

static inline Outline make_Outline(double early, double late, bool proved, double at_zero, double at_infinity) {
    const Outline returned = {early, late, proved, at_zero, at_infinity};
    return returned;
}

static inline FloatFloatFloatTuple make_FloatFloatFloatTuple(double item0, double item1, double item2) {
    const FloatFloatFloatTuple returned = {item0, item1, item2};
    return returned;
}

static inline Local make_Local(double condition, double size, double slope, double slope_size, double bend,
        double value, double gain) {
    const Local returned = {condition, size, slope, slope_size, bend, value, gain};
    return returned;
}

static inline Answer make_Answer(double optimum, double value, double baseline, int64_t status, bool proved) {
    const Answer returned = {optimum, value, baseline, status, proved};
    return returned;
}

static inline AnswerFloatTuple make_AnswerFloatTuple(Answer item0, double item1) {
    const AnswerFloatTuple returned = {item0, item1};
    return returned;
}

static const int64_t BAD_PARAMETER = -1;

static const double LOWEST = -690.0;

static const double HIGHEST = 709.0;

static const int64_t INTERIOR = 0;

static const int64_t ZERO = 1;

static const int64_t NEVER = 2;

static const int64_t UNDETERMINED = -2;

static Model prepare(double shape, double scale, double theta, double tau) {
    const double part = shape + -1.0;
    const double part_2 = shape > 1.0 ? HUGE_VAL : shape < 1.0 ? 0.0 : shape * pow(scale, -shape);
    const double part_3 = tau * part_2 / (1.0 + tau * part_2);
    const double part_4 = greater(-part_2, -1e+150);
    const double final_value = is_nan(part_3) ? -tau * part_4 / (1.0 - tau * part_4) : part_3;
    return make_Model(shape, scale, theta, tau, tau * part, final_value, -theta, fabs(-theta), scale * tau, part,
            shape / scale, part * part, 2.0 * scale * tau);
}

static Outline outline(Model p) {
    return make_Outline(p.constant, p.constant, true, 1.0, p.final_value);
}

static FloatFloatFloatTuple rough_start(Model p) {
    (void)p;
    return make_FloatFloatFloatTuple(0.0, 1.0, 0.0);
}

/** The step to the root of the curve a + b exp(rate * s) that osculates the condition. It is of third order. */
static double curved_step(double newton, double rate) {
    const double growth = rate * newton;
    const double series = 1.0 - growth * (0.5 - growth * (1.0 / 3.0 - 0.25 * growth));
    return fabs(growth) > 0.01 ? log1p(growth) / rate : newton * series;
}

static Local local(Model p, double s) {
    const double exponential = exp(p.shape * s);
    const double part = p.constant * exponential;
    const double condition = part + p.minus_theta;
    const double condition_size = p.constant_2 + fabs(part);
    const double scaled_time = exp(s);
    const double rate = p.shape_over_scale * exponential / scaled_time;
    const double rate_slope = p.shape_minus_1 * rate;
    const double slope = p.scale_tau * rate_slope * scaled_time;
    const double part_2 = p.scale_tau * (p.shape_minus_1_squared * rate - rate_slope) * scaled_time;
    const double wear = exponential;
    const double part_3 = p.tau * wear;
    const double part_4 = p.theta + p.scale * scaled_time + part_3;
    return make_Local(condition, condition_size, slope, fabs(slope), part_2 + p.constant_3 * rate_slope * scaled_time,
            (p.theta + part_3) / part_4, p.scale * scaled_time / (part_4 * part_4));
}

static double optimum_at(Model p, double s) {
    const double scaled_time = exp(s);
    return p.scale * scaled_time;
}

/** The minimum, and how far rounding could move it, relatively. */
static AnswerFloatTuple solve_directly(Model p) {
    const Outline ends = outline(p);
    double condition;
    double slope;
    double bend;
    {
        const FloatFloatFloatTuple returned = rough_start(p);
        condition = returned.item0;
        slope = returned.item1;
        bend = returned.item2;
    }
    double s = curved_step(-condition / slope, bend / slope);
    s = fabs(s) < 100.0 ? s : 0.0;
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
    bool searching = ends.proved && (ends.early > 0.0 || ends.late > 0.0);
    const bool searched = searching;
    for (int64_t iteration = 0; iteration < 150; iteration++) {
        if (!searching) {
            break;
        }
        const Local here = local(p, s);
        const double inverse = 1.0 / here.slope;
        const double newton = -here.condition * inverse;
        const double rate = here.bend * inverse;
        double step = curved_step(newton, rate);
        const bool usable = is_finite(here.size);
        const bool reliable = here.slope > 1e-12 * here.slope_size;
        const double distance = fabs(here.condition);
        bool close = distance < 1e-05 * here.size && fabs(newton) * (1.0 + fabs(rate)) < 1e-05;
        close = close && reliable && fabs(newton) * here.slope_size <= 4.0 * here.slope;
        const bool lost = usable && distance <= 4e-16 * here.size;
        if (usable && (close || (lost && reliable))) {
            step = close ? step : 0.0;
            s += step;
            value = here.value + 0.5 * here.gain * here.condition * step;
            error = 2.2e-16 * here.size * inverse;
            searching = false;
        } else if (iteration < 2 && usable && reliable && fabs(step) < 2.0) {
            // Most searches end after one or two short steps, which need no bracket.
            s += step;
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
            value = usable ? here.value : value;
            const bool crossing = low_kind > 0.0 && high_kind > 0.0;
            const double width = high - low;
            // Every other late step halves the bracket, so that the search ends whatever the steps do.
            bool fitting = reliable && fabs(step) <= reach && s + step > low && s + step < high;
            fitting = fitting && (iteration < 10 || modulo(iteration, 2) == 0);
            const double leap = rightwards ? s + reach : s - reach;
            s = fitting ? s + step : width < HUGE_VAL ? 0.5 * (low + high) : leap;
            s = lesser(greater(s, LOWEST), HIGHEST);
            reach = fitting ? reach : 2.0 * reach;
            const bool narrow = width < (crossing ? 5e-16 * (1.0 + fabs(s)) : 1e-06);
            error = narrow && crossing ? (first_lost < HUGE_VAL ? fabs(s - first_lost) : 0.0) : error;
            searching = !(narrow || low >= HIGHEST || high <= LOWEST);
        }
    }
    double optimum = optimum_at(p, s);
    const bool found = error < HUGE_VAL;
    const double tie = 1e-15 * fabs(value);
    bool inside = found && optimum > 0.0 && optimum < HUGE_VAL;
    inside = inside && (ends.early > 0.0 || value <= ends.at_zero + tie);
    inside = inside && (ends.late > 0.0 || value <= ends.at_infinity + tie);
    const bool zero = ends.at_zero <= ends.at_infinity;
    const double end = zero ? ends.at_zero : ends.at_infinity;
    bool sound = ends.proved && !searching && (zero || ends.at_infinity < ends.at_zero);
    // A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
    const bool unbounded = searched && !found && low_kind * high_kind != 0.0;
    const bool beaten = found && value < end - 1e-09 * fabs(end);
    const bool at_end = !beaten && (fabs(value - end) <= 1e-09 * fabs(end) || !unbounded);
    sound = sound && (inside ? error <= 1e-06 : at_end);
    const int64_t status = inside ? INTERIOR : zero ? ZERO : NEVER;
    optimum = inside ? optimum : zero ? 0.0 : HUGE_VAL;
    value = inside ? value : end;
    const Answer answer = make_Answer(sound ? optimum : NAN, sound ? value : NAN, ends.at_infinity, sound ? status
            : UNDETERMINED, true);
    return make_AnswerFloatTuple(answer, inside ? error : 0.0);
}

static Answer kernel(double shape, double scale, double theta, double tau) {
    Answer result = make_Answer(NAN, NAN, NAN, BAD_PARAMETER, false);
    const Model p = prepare(shape, scale, theta, tau);
    if (shape > 0.0 && is_finite(shape) && scale > 0.0 && is_finite(scale) && theta > 0.0 && is_finite(theta)
            && tau > 0.0 && is_finite(tau)) {
        {
            const AnswerFloatTuple returned = solve_directly(p);
            result = returned.item0;
        }
    }
    return result;
}

const char wearout_layout[] = "optimum:d value:d baseline:d status:b proved:?";

void wearout_one(const double *in, Answer *out) {
    *out = kernel(in[0], in[1], in[2], in[3]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
#include "lanes.h"

typedef struct {
    Floats shape;
    Floats scale;
    Floats theta;
    Floats tau;
    Floats constant;
    Floats final_value;
    Floats minus_theta;
    Floats constant_2;
    Floats scale_tau;
    Floats shape_minus_1;
    Floats shape_over_scale;
    Floats shape_minus_1_squared;
    Floats constant_3;
} Model_lanes;

typedef struct {
    Floats early;
    Floats late;
    Flags proved;
    Floats at_zero;
    Floats at_infinity;
} Outline_lanes;

typedef struct {
    Floats item0;
    Floats item1;
    Floats item2;
} FloatFloatFloatTuple_lanes;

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

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats shape, Floats scale, Floats theta, Floats tau) {
    (void)active;
    const Floats part = FLOATS(shape.v[k_] + -1.0);
    Floats part_2 = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_gt(shape.v[k_], v_float(1.0)));
    if (any_lane(taken)) {
        part_2 = FLOATS(v_float(HUGE_VAL));
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Flags taken2 = FLAGS(not_taken.v[k_] & v_lt(shape.v[k_], v_float(1.0)));
        if (any_lane(taken2)) {
            part_2 = FLOATS(v_select(taken2.v[k_], v_float(0.0), part_2.v[k_]));
        }
        const Flags not_taken2 = FLAGS(not_taken.v[k_] & ~taken2.v[k_]);
        if (any_lane(not_taken2)) {
            const Floats pow_value = pow_lanes(not_taken2, scale, FLOATS(-shape.v[k_]));
            part_2 = FLOATS(v_select(not_taken2.v[k_], shape.v[k_] * pow_value.v[k_], part_2.v[k_]));
        }
    }
    const Floats part_3 = FLOATS(tau.v[k_] * part_2.v[k_] / (1.0 + tau.v[k_] * part_2.v[k_]));
    const Floats part_4 = FLOATS(v_max(-part_2.v[k_], v_float(-1e+150)));
    const Floats final_value = FLOATS(v_select(v_isnan(part_3.v[k_]), -tau.v[k_] * part_4.v[k_] / (1.0
            - tau.v[k_] * part_4.v[k_]), part_3.v[k_]));
    return (Model_lanes){shape, scale, theta, tau, FLOATS(tau.v[k_] * part.v[k_]), final_value, FLOATS(-theta.v[k_]),
            FLOATS(v_abs(-theta.v[k_])), FLOATS(scale.v[k_] * tau.v[k_]), part, FLOATS(shape.v[k_] / scale.v[k_]),
            FLOATS(part.v[k_] * part.v[k_]), FLOATS(2.0 * scale.v[k_] * tau.v[k_])};
}

BLOCK_ROUTINE Outline_lanes outline_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return (Outline_lanes){(*p).constant, (*p).constant, FLAGS(v_flag(true)), FLOATS(v_float(1.0)), (*p).final_value};
}

BLOCK_ROUTINE FloatFloatFloatTuple_lanes rough_start_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    (void)(*p);
    return (FloatFloatFloatTuple_lanes){FLOATS(v_float(0.0)), FLOATS(v_float(1.0)), FLOATS(v_float(0.0))};
}

BLOCK_ROUTINE Floats curved_step_lanes(Flags active, Floats newton, Floats rate) {
    (void)active;
    const Floats growth = FLOATS(rate.v[k_] * newton.v[k_]);
    const Floats series = FLOATS(1.0 - growth.v[k_] * (0.5 - growth.v[k_] * (1.0 / 3.0 - 0.25 * growth.v[k_])));
    Floats chosen = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_gt(v_abs(growth.v[k_]), v_float(0.01)));
    if (any_lane(taken)) {
        const Floats log1p_value = log1p_lanes(growth);
        chosen = FLOATS(log1p_value.v[k_] / rate.v[k_]);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        chosen = FLOATS(v_select(not_taken.v[k_], newton.v[k_] * series.v[k_], chosen.v[k_]));
    }
    return chosen;
}

BLOCK_ROUTINE Local_lanes local_lanes(Flags active, const Model_lanes *p, Floats s) {
    (void)active;
    const Floats exponential = exp_lanes(FLOATS((*p).shape.v[k_] * s.v[k_]));
    const Floats part = FLOATS((*p).constant.v[k_] * exponential.v[k_]);
    const Floats condition = FLOATS(part.v[k_] + (*p).minus_theta.v[k_]);
    const Floats condition_size = FLOATS((*p).constant_2.v[k_] + v_abs(part.v[k_]));
    const Floats scaled_time = exp_lanes(s);
    const Floats rate = FLOATS((*p).shape_over_scale.v[k_] * exponential.v[k_] / scaled_time.v[k_]);
    const Floats rate_slope = FLOATS((*p).shape_minus_1.v[k_] * rate.v[k_]);
    const Floats slope = FLOATS((*p).scale_tau.v[k_] * rate_slope.v[k_] * scaled_time.v[k_]);
    const Floats part_2 = FLOATS((*p).scale_tau.v[k_] * ((*p).shape_minus_1_squared.v[k_] * rate.v[k_]
            - rate_slope.v[k_]) * scaled_time.v[k_]);
    const Floats wear = exponential;
    const Floats part_3 = FLOATS((*p).tau.v[k_] * wear.v[k_]);
    const Floats part_4 = FLOATS((*p).theta.v[k_] + (*p).scale.v[k_] * scaled_time.v[k_] + part_3.v[k_]);
    return (Local_lanes){condition, condition_size, slope, FLOATS(v_abs(slope.v[k_])),
            FLOATS(part_2.v[k_] + (*p).constant_3.v[k_] * rate_slope.v[k_] * scaled_time.v[k_]),
            FLOATS(((*p).theta.v[k_] + part_3.v[k_]) / part_4.v[k_]),
            FLOATS((*p).scale.v[k_] * scaled_time.v[k_] / (part_4.v[k_] * part_4.v[k_]))};
}

BLOCK_ROUTINE Floats optimum_at_lanes(Flags active, const Model_lanes *p, Floats s) {
    (void)active;
    const Floats scaled_time = exp_lanes(s);
    return FLOATS((*p).scale.v[k_] * scaled_time.v[k_]);
}

BLOCK_ROUTINE AnswerFloatTuple_lanes solve_directly_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    const Outline_lanes ends = outline_lanes(active, &(*p));
    const FloatFloatFloatTuple_lanes result = rough_start_lanes(active, &(*p));
    const Floats condition = result.item0;
    const Floats slope = result.item1;
    const Floats bend = result.item2;
    Floats s = curved_step_lanes(active, FLOATS(-condition.v[k_] / slope.v[k_]), FLOATS(bend.v[k_] / slope.v[k_]));
    s = FLOATS(v_select(v_lt(v_abs(s.v[k_]), v_float(100.0)), s.v[k_], v_float(0.0)));
    Floats low = FLOATS(v_float(-HUGE_VAL));
    Floats high = FLOATS(v_float(HUGE_VAL));
    // At each end of the bracket: 1 where the condition has the sign of a crossing, 0 where it heads away from
    // one, and -1 where nothing is known because that end is open or overflows.
    Floats low_kind = FLOATS(v_float(-1.0));
    Floats high_kind = FLOATS(v_float(-1.0));
    Floats reach = FLOATS(v_float(2.0));
    Floats value = FLOATS(v_float(NAN));
    Floats error = FLOATS(v_float(HUGE_VAL));
    Floats first_lost = FLOATS(v_float(HUGE_VAL));
    Flags searching = FLAGS(ends.proved.v[k_] & (v_gt(ends.early.v[k_], v_float(0.0))
            | v_gt(ends.late.v[k_], v_float(0.0))));
    const Flags searched = searching;
    Flags running = active;
    for (int64_t iteration = 0; iteration < 150; iteration++) {
        running = FLAGS(running.v[k_] & searching.v[k_]);
        if (!any_lane(running)) break;
        const Local_lanes here = local_lanes(running, &(*p), s);
        const Floats inverse = FLOATS(1.0 / here.slope.v[k_]);
        const Floats newton = FLOATS(-here.condition.v[k_] * inverse.v[k_]);
        const Floats rate = FLOATS(here.bend.v[k_] * inverse.v[k_]);
        Floats step = curved_step_lanes(running, newton, rate);
        const Flags usable = FLAGS(v_isfinite(here.size.v[k_]));
        const Flags reliable = FLAGS(v_gt(here.slope.v[k_], 1e-12 * here.slope_size.v[k_]));
        const Floats distance = FLOATS(v_abs(here.condition.v[k_]));
        Flags close = FLAGS(v_lt(distance.v[k_], 1e-05 * here.size.v[k_])
                & v_lt(v_abs(newton.v[k_]) * (1.0 + v_abs(rate.v[k_])), v_float(1e-05)));
        close = FLAGS(close.v[k_] & reliable.v[k_] & v_le(v_abs(newton.v[k_]) * here.slope_size.v[k_],
                4.0 * here.slope.v[k_]));
        const Flags lost = FLAGS(usable.v[k_] & v_le(distance.v[k_], 4e-16 * here.size.v[k_]));
        const Flags taken = FLAGS(running.v[k_] & (usable.v[k_] & (close.v[k_] | (lost.v[k_] & reliable.v[k_]))));
        if (any_lane(taken)) {
            step = FLOATS(v_select(taken.v[k_], v_select(close.v[k_], step.v[k_], v_float(0.0)), step.v[k_]));
            s = FLOATS(v_select(taken.v[k_], s.v[k_] + step.v[k_], s.v[k_]));
            value = FLOATS(v_select(taken.v[k_], here.value.v[k_] + 0.5 * here.gain.v[k_] * here.condition.v[k_]
                    * step.v[k_], value.v[k_]));
            error = FLOATS(v_select(taken.v[k_], 2.2e-16 * here.size.v[k_] * inverse.v[k_], error.v[k_]));
            searching = FLAGS(v_select_flag(taken.v[k_], v_flag(false), searching.v[k_]));
        }
        const Flags not_taken = FLAGS(running.v[k_] & ~taken.v[k_]);
        if (any_lane(not_taken)) {
            const Flags taken2 = FLAGS(not_taken.v[k_] & (v_flag(iteration < 2) & usable.v[k_] & reliable.v[k_]
                    & v_lt(v_abs(step.v[k_]), v_float(2.0))));
            if (any_lane(taken2)) {
                // Most searches end after one or two short steps, which need no bracket.
                s = FLOATS(v_select(taken2.v[k_], s.v[k_] + step.v[k_], s.v[k_]));
            }
            const Flags not_taken2 = FLAGS(not_taken.v[k_] & ~taken2.v[k_]);
            if (any_lane(not_taken2)) {
                // Without a slope to go by, the error is judged from where rounding first hid the sign.
                first_lost = FLOATS(v_select(not_taken2.v[k_],
                        v_select(lost.v[k_] & v_eq(first_lost.v[k_], v_float(HUGE_VAL)), s.v[k_], first_lost.v[k_]),
                        first_lost.v[k_]));
                const Flags below = FLAGS(v_lt(here.condition.v[k_], v_float(0.0)));
                const Flags away = FLAGS(v_lt(here.slope.v[k_], v_float(0.0)) & v_select_flag(below.v[k_],
                        v_le(ends.late.v[k_], v_float(0.0)), v_le(ends.early.v[k_], v_float(0.0))));
                const Flags rightwards = FLAGS(v_select_flag(usable.v[k_], v_select_flag(below.v[k_], ~away.v[k_],
                        away.v[k_]), v_lt(s.v[k_], v_float(0.0))));
                const Floats kind = FLOATS(v_select(usable.v[k_], v_select(away.v[k_], v_float(0.0), v_float(1.0)),
                        v_float(-1.0)));
                low = FLOATS(v_select(not_taken2.v[k_], v_select(rightwards.v[k_], s.v[k_], low.v[k_]), low.v[k_]));
                low_kind = FLOATS(v_select(not_taken2.v[k_], v_select(rightwards.v[k_], kind.v[k_], low_kind.v[k_]),
                        low_kind.v[k_]));
                high = FLOATS(v_select(not_taken2.v[k_], v_select(rightwards.v[k_], high.v[k_], s.v[k_]), high.v[k_]));
                high_kind = FLOATS(v_select(not_taken2.v[k_], v_select(rightwards.v[k_], high_kind.v[k_], kind.v[k_]),
                        high_kind.v[k_]));
                value = FLOATS(v_select(not_taken2.v[k_], v_select(usable.v[k_], here.value.v[k_], value.v[k_]),
                        value.v[k_]));
                const Flags crossing = FLAGS(v_gt(low_kind.v[k_], v_float(0.0)) & v_gt(high_kind.v[k_], v_float(0.0)));
                const Floats width = FLOATS(high.v[k_] - low.v[k_]);
                // Every other late step halves the bracket, so that the search ends whatever the steps do.
                Flags fitting = FLAGS(reliable.v[k_] & v_le(v_abs(step.v[k_]), reach.v[k_]) & v_gt(s.v[k_] + step.v[k_],
                        low.v[k_]) & v_lt(s.v[k_] + step.v[k_], high.v[k_]));
                fitting = FLAGS(fitting.v[k_] & v_flag(iteration < 10 || modulo(iteration, 2) == 0));
                const Floats leap = FLOATS(v_select(rightwards.v[k_], s.v[k_] + reach.v[k_], s.v[k_] - reach.v[k_]));
                s = FLOATS(v_select(not_taken2.v[k_], v_select(fitting.v[k_], s.v[k_] + step.v[k_],
                        v_select(v_lt(width.v[k_], v_float(HUGE_VAL)), 0.5 * (low.v[k_] + high.v[k_]), leap.v[k_])),
                        s.v[k_]));
                s = FLOATS(v_select(not_taken2.v[k_], v_min(v_max(s.v[k_], v_float(LOWEST)), v_float(HIGHEST)),
                        s.v[k_]));
                reach = FLOATS(v_select(not_taken2.v[k_], v_select(fitting.v[k_], reach.v[k_], 2.0 * reach.v[k_]),
                        reach.v[k_]));
                const Flags narrow = FLAGS(v_lt(width.v[k_], v_select(crossing.v[k_], 5e-16 * (1.0 + v_abs(s.v[k_])),
                        v_float(1e-06))));
                error = FLOATS(v_select(not_taken2.v[k_], v_select(narrow.v[k_] & crossing.v[k_],
                        v_select(v_lt(first_lost.v[k_], v_float(HUGE_VAL)), v_abs(s.v[k_] - first_lost.v[k_]),
                        v_float(0.0)), error.v[k_]), error.v[k_]));
                searching = FLAGS(v_select_flag(not_taken2.v[k_], ~(narrow.v[k_] | v_ge(low.v[k_], v_float(HIGHEST))
                        | v_le(high.v[k_], v_float(LOWEST))), searching.v[k_]));
            }
        }
    }
    Floats optimum = optimum_at_lanes(active, &(*p), s);
    const Flags found = FLAGS(v_lt(error.v[k_], v_float(HUGE_VAL)));
    const Floats tie = FLOATS(1e-15 * v_abs(value.v[k_]));
    Flags inside = FLAGS(found.v[k_] & v_gt(optimum.v[k_], v_float(0.0)) & v_lt(optimum.v[k_], v_float(HUGE_VAL)));
    inside = FLAGS(inside.v[k_] & (v_gt(ends.early.v[k_], v_float(0.0)) | v_le(value.v[k_], ends.at_zero.v[k_]
            + tie.v[k_])));
    inside = FLAGS(inside.v[k_] & (v_gt(ends.late.v[k_], v_float(0.0)) | v_le(value.v[k_], ends.at_infinity.v[k_]
            + tie.v[k_])));
    const Flags zero = FLAGS(v_le(ends.at_zero.v[k_], ends.at_infinity.v[k_]));
    const Floats end = FLOATS(v_select(zero.v[k_], ends.at_zero.v[k_], ends.at_infinity.v[k_]));
    Flags sound = FLAGS(ends.proved.v[k_] & ~searching.v[k_]
            & (zero.v[k_] | v_lt(ends.at_infinity.v[k_], ends.at_zero.v[k_])));
    // A root beyond the range of doubles counts as the end next to it, provided that the value there is the end's.
    const Flags unbounded = FLAGS(searched.v[k_] & ~found.v[k_] & v_ne(low_kind.v[k_] * high_kind.v[k_], v_float(0.0)));
    const Flags beaten = FLAGS(found.v[k_] & v_lt(value.v[k_], end.v[k_] - 1e-09 * v_abs(end.v[k_])));
    const Flags at_end = FLAGS(~beaten.v[k_] & (v_le(v_abs(value.v[k_] - end.v[k_]), 1e-09 * v_abs(end.v[k_]))
            | ~unbounded.v[k_]));
    sound = FLAGS(sound.v[k_] & v_select_flag(inside.v[k_], v_le(error.v[k_], v_float(1e-06)), at_end.v[k_]));
    const Ints status = INTS(v_select_int(inside.v[k_], v_int(INTERIOR), v_select_int(zero.v[k_], v_int(ZERO),
            v_int(NEVER))));
    optimum = FLOATS(v_select(inside.v[k_], optimum.v[k_], v_select(zero.v[k_], v_float(0.0), v_float(HUGE_VAL))));
    value = FLOATS(v_select(inside.v[k_], value.v[k_], end.v[k_]));
    const Answer_lanes answer = (Answer_lanes){FLOATS(v_select(sound.v[k_], optimum.v[k_], v_float(NAN))),
            FLOATS(v_select(sound.v[k_], value.v[k_], v_float(NAN))), ends.at_infinity,
            INTS(v_select_int(sound.v[k_], status.v[k_], v_int(UNDETERMINED))), FLAGS(v_flag(true))};
    return (AnswerFloatTuple_lanes){answer, FLOATS(v_select(inside.v[k_], error.v[k_], v_float(0.0)))};
}

BLOCK_ROUTINE Answer_lanes kernel_lanes(Flags active, Floats shape, Floats scale, Floats theta, Floats tau) {
    (void)active;
    Answer_lanes result = (Answer_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            INTS(v_int(BAD_PARAMETER)), FLAGS(v_flag(false))};
    const Model_lanes p = prepare_lanes(active, shape, scale, theta, tau);
    const Flags taken = FLAGS(active.v[k_] & (v_gt(shape.v[k_], v_float(0.0)) & v_isfinite(shape.v[k_])
            & v_gt(scale.v[k_], v_float(0.0)) & v_isfinite(scale.v[k_]) & v_gt(theta.v[k_], v_float(0.0))
            & v_isfinite(theta.v[k_]) & v_gt(tau.v[k_], v_float(0.0)) & v_isfinite(tau.v[k_])));
    if (any_lane(taken)) {
        const AnswerFloatTuple_lanes result2 = solve_directly_lanes(taken, &p);
        result = (Answer_lanes){FLOATS(v_select(taken.v[k_], result2.item0.optimum.v[k_], result.optimum.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.item0.value.v[k_], result.value.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.item0.baseline.v[k_], result.baseline.v[k_])),
                INTS(v_select_int(taken.v[k_], result2.item0.status.v[k_], result.status.v[k_])),
                FLAGS(v_select_flag(taken.v[k_], result2.item0.proved.v[k_], result.proved.v[k_]))};
    }
    return result;
}

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i += BLOCK_LANES) {
        const int64_t count = stop - i < BLOCK_LANES ? stop - i : BLOCK_LANES;
        const Answer_lanes found = kernel_lanes(first_lanes(count), load_lanes(in[0] + i * steps[0], steps[0], count),
                load_lanes(in[1] + i * steps[1], steps[1], count), load_lanes(in[2] + i * steps[2], steps[2], count),
                load_lanes(in[3] + i * steps[3], steps[3], count));
        STORE_LANES(double, (double *)out[0] + i, found.optimum, count)
        STORE_LANES(double, (double *)out[1] + i, found.value, count)
        STORE_LANES(double, (double *)out[2] + i, found.baseline, count)
        STORE_LANES(int8_t, (int8_t *)out[3] + i, found.status, count)
        const Ints flag4 = INTS(v_select_int(found.proved.v[k_], v_int(1), v_int(0)));
        STORE_LANES(int8_t, (int8_t *)out[4] + i, flag4, count)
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
