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
    double shape;
    double scale;
    double theta;
    double tau;
    double coefficient;
    double final_value;
    double unworn;
    double scale_times_tau;
    double shape_minus_1;
    double shape_over_scale;
    double shape_minus_1_squared;
    double twice_scale_times_tau;
    double start;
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

static const double LOWEST = -690.0;
static const double HIGHEST = 709.0;
static const int64_t BAD_PARAMETER = -1;
static const int64_t INTERIOR = 0;
static const int64_t ZERO = 1;
static const int64_t NEVER = 2;
static const int64_t UNDETERMINED = -2;

static Model prepare(double shape, double scale, double theta, double tau) {
    const double shape_minus_1 = shape - 1.0;
    const double coefficient = tau * shape_minus_1;
    const double part = shape > 1.0 ? HUGE_VAL : shape < 1.0 ? 0.0 : shape * pow(scale, -shape);
    const double plain = tau * part / (1.0 + tau * part);
    const double part_2 = greater(-part, -1e+150);
    const double final_value = is_nan(plain) ? -tau * part_2 / (1.0 - tau * part_2) : plain;
    const double unworn = -theta;
    const double scale_times_tau = scale * tau;
    const double shape_over_scale = shape / scale;
    const double shape_minus_1_squared = shape_minus_1 * shape_minus_1;
    const double twice_scale_times_tau = 2.0 * scale * tau;
    const double first_guess = theta / tau / shape_minus_1;
    const double start = log(first_guess) / shape;
    return MAKE(Model){shape, scale, theta, tau, coefficient, final_value, unworn, scale_times_tau, shape_minus_1,
            shape_over_scale, shape_minus_1_squared, twice_scale_times_tau, start};
}

static Outline outline(Model p) {
    return MAKE(Outline){p.coefficient, p.coefficient, true, 1.0, p.final_value, p.unworn};
}

static double rough_root(Model p) {
    return p.start;
}

static Local local(Model p, double s) {
    const double wear = exp(p.shape * s);
    const double term = p.coefficient * wear;
    const double condition = term - p.theta;
    const double condition_size = p.theta + fabs(term);
    const double scaled_time = exp(s);
    const double rate = p.shape_over_scale * wear / scaled_time;
    const double rate_slope = p.shape_minus_1 * rate;
    const double slope = p.scale_times_tau * rate_slope * scaled_time;
    const double term_2 = p.scale_times_tau * (p.shape_minus_1_squared * rate - rate_slope) * scaled_time;
    const double bend = term_2 + p.twice_scale_times_tau * rate_slope * scaled_time;
    const double tau_times_wear = p.tau * wear;
    const double bracket = p.theta + p.scale * scaled_time + tau_times_wear;
    const double value = (p.theta + tau_times_wear) / bracket;
    const double gain = p.scale * scaled_time / (bracket * bracket);
    return MAKE(Local){condition, condition_size, slope, fabs(slope), bend, value, gain};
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
    return p.scale * scaled_time;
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

static Answer kernel(double shape, double scale, double theta, double tau) {
    Answer result = MAKE(Answer){NAN, NAN, NAN, BAD_PARAMETER, false};
    const Model p = prepare(shape, scale, theta, tau);
    if (shape > 0.0 && is_finite(shape) && scale > 0.0 && is_finite(scale) && theta > 0.0 && is_finite(theta)
            && tau > 0.0 && is_finite(tau)) {
        result = solve_directly(p).item0;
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
    Floats shape;
    Floats scale;
    Floats theta;
    Floats tau;
    Floats coefficient;
    Floats final_value;
    Floats unworn;
    Floats scale_times_tau;
    Floats shape_minus_1;
    Floats shape_over_scale;
    Floats shape_minus_1_squared;
    Floats twice_scale_times_tau;
    Floats start;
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

OUT_OF_LINE Root_lanes bracket_root_lanes(Flags active, const Model_lanes *p, const Outline_lanes *ends, Floats start) {
    Root_lanes returned = {0};
    for (int k_ = 0; k_ < BLOCK_LANES; k_++) {
        if (!FLAG(active, k_)) continue;
        const Root one = bracket_root((Model){LANE((*p).shape, k_), LANE((*p).scale, k_), LANE((*p).theta, k_),
                LANE((*p).tau, k_), LANE((*p).coefficient, k_), LANE((*p).final_value, k_), LANE((*p).unworn, k_),
                LANE((*p).scale_times_tau, k_), LANE((*p).shape_minus_1, k_), LANE((*p).shape_over_scale, k_),
                LANE((*p).shape_minus_1_squared, k_), LANE((*p).twice_scale_times_tau, k_), LANE((*p).start, k_)},
                (Outline){LANE((*ends).early, k_), LANE((*ends).late, k_), FLAG((*ends).proved, k_),
                LANE((*ends).at_zero, k_), LANE((*ends).at_infinity, k_), LANE((*ends).unworn, k_)}, LANE(start, k_));
        LANE(returned.s, k_) = one.s;
        LANE(returned.value, k_) = one.value;
        LANE(returned.error, k_) = one.error;
        SET_FLAG(returned.ended, k_, one.ended);
        SET_FLAG(returned.out_of_range, k_, one.out_of_range);
    }
    return returned;
}

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats shape, Floats scale, Floats theta, Floats tau) {
    (void)active;
    const Floats shape_minus_1 = FLOATS(shape.v[k_] - 1.0);
    const Floats coefficient = FLOATS(tau.v[k_] * shape_minus_1.v[k_]);
    Floats part = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_gt(shape.v[k_], v_float(1.0)));
    if (any_lane(taken)) {
        part = FLOATS(v_float(HUGE_VAL));
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Flags taken2 = FLAGS(not_taken.v[k_] & v_lt(shape.v[k_], v_float(1.0)));
        if (any_lane(taken2)) {
            part = FLOATS(v_select(taken2.v[k_], v_float(0.0), part.v[k_]));
        }
        const Flags not_taken2 = FLAGS(not_taken.v[k_] & ~taken2.v[k_]);
        if (any_lane(not_taken2)) {
            const Floats pow_value = pow_lanes(not_taken2, scale, FLOATS(-shape.v[k_]));
            part = FLOATS(v_select(not_taken2.v[k_], shape.v[k_] * pow_value.v[k_], part.v[k_]));
        }
    }
    const Floats plain = FLOATS(tau.v[k_] * part.v[k_] / (1.0 + tau.v[k_] * part.v[k_]));
    const Floats part_2 = FLOATS(v_max(-part.v[k_], v_float(-1e+150)));
    const Floats final_value = FLOATS(v_select(v_isnan(plain.v[k_]),
            -tau.v[k_] * part_2.v[k_] / (1.0 - tau.v[k_] * part_2.v[k_]), plain.v[k_]));
    const Floats unworn = FLOATS(-theta.v[k_]);
    const Floats scale_times_tau = FLOATS(scale.v[k_] * tau.v[k_]);
    const Floats shape_over_scale = FLOATS(shape.v[k_] / scale.v[k_]);
    const Floats shape_minus_1_squared = FLOATS(shape_minus_1.v[k_] * shape_minus_1.v[k_]);
    const Floats twice_scale_times_tau = FLOATS(2.0 * scale.v[k_] * tau.v[k_]);
    const Floats first_guess = FLOATS(theta.v[k_] / tau.v[k_] / shape_minus_1.v[k_]);
    const Floats log_value = log_lanes(first_guess);
    const Floats start = FLOATS(log_value.v[k_] / shape.v[k_]);
    return (Model_lanes){shape, scale, theta, tau, coefficient, final_value, unworn, scale_times_tau, shape_minus_1,
            shape_over_scale, shape_minus_1_squared, twice_scale_times_tau, start};
}

BLOCK_ROUTINE Outline_lanes outline_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return (Outline_lanes){(*p).coefficient, (*p).coefficient, FLAGS(v_flag(true)), FLOATS(v_float(1.0)),
            (*p).final_value, (*p).unworn};
}

BLOCK_ROUTINE Floats rough_root_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return (*p).start;
}

BLOCK_ROUTINE Local_lanes local_lanes(Flags active, const Model_lanes *p, Floats s) {
    (void)active;
    const Floats wear = exp_lanes(FLOATS((*p).shape.v[k_] * s.v[k_]));
    const Floats term = FLOATS((*p).coefficient.v[k_] * wear.v[k_]);
    const Floats condition = FLOATS(term.v[k_] - (*p).theta.v[k_]);
    const Floats condition_size = FLOATS((*p).theta.v[k_] + v_abs(term.v[k_]));
    const Floats scaled_time = exp_lanes(s);
    const Floats rate = FLOATS((*p).shape_over_scale.v[k_] * wear.v[k_] / scaled_time.v[k_]);
    const Floats rate_slope = FLOATS((*p).shape_minus_1.v[k_] * rate.v[k_]);
    const Floats slope = FLOATS((*p).scale_times_tau.v[k_] * rate_slope.v[k_] * scaled_time.v[k_]);
    const Floats term_2 = FLOATS((*p).scale_times_tau.v[k_] * ((*p).shape_minus_1_squared.v[k_] * rate.v[k_]
            - rate_slope.v[k_]) * scaled_time.v[k_]);
    const Floats bend = FLOATS(term_2.v[k_] + (*p).twice_scale_times_tau.v[k_] * rate_slope.v[k_] * scaled_time.v[k_]);
    const Floats tau_times_wear = FLOATS((*p).tau.v[k_] * wear.v[k_]);
    const Floats bracket = FLOATS((*p).theta.v[k_] + (*p).scale.v[k_] * scaled_time.v[k_] + tau_times_wear.v[k_]);
    const Floats value = FLOATS(((*p).theta.v[k_] + tau_times_wear.v[k_]) / bracket.v[k_]);
    const Floats gain = FLOATS((*p).scale.v[k_] * scaled_time.v[k_] / (bracket.v[k_] * bracket.v[k_]));
    return (Local_lanes){condition, condition_size, slope, FLOATS(v_abs(slope.v[k_])), bend, value, gain};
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
    return FLOATS((*p).scale.v[k_] * scaled_time.v[k_]);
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
