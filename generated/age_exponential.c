/**
 * age: Replace at failure or at age t.
 * Law: exponential, hazard rate
 * Model: minimise (cf*F(t) + cp*R(t))/I(t)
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

static inline double lesser(double a, double b) { return a < b || isnan(a) ? a : b; }

static inline double greater(double a, double b) { return a > b || isnan(a) ? a : b; }

/** The parameters, and constants made from them. */
typedef struct {
    double rate;
    double cp;
    double cf;
    double final_value;
    double unworn;
    double coefficient;
    double inverse_rate;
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

static Model prepare(double rate, double cp, double cf) {
    const double final_value = cf * rate;
    const double unworn = -cp;
    const double cf_minus_cp = cf - cp;
    const double coefficient = rate * cf_minus_cp;
    const double inverse_rate = 1.0 / rate;
    const double first_guess = NAN / cf_minus_cp;
    const double term = (0.06944444444444445 + 0.019097222222222224 * first_guess) * first_guess;
    const double starting_wear = first_guess * (first_guess < 2.0 ? 1.0 + (0.25 + term) * first_guess : 1.0);
    const double start = log(inverse_rate * starting_wear);
    return MAKE(Model){rate, cp, cf, final_value, unworn, coefficient, inverse_rate, start};
}

static Outline outline(Model p) {
    return MAKE(Outline){0.0, 0.0, true, HUGE_VAL, p.final_value, p.unworn};
}

static double rough_root(Model p) {
    return p.start;
}

static Local local(Model p, double s) {
    const double scaled_time = exp(s);
    const double rate_times_scaled_time = p.rate * scaled_time;
    const double part = expm1(-rate_times_scaled_time);
    const double mean_time = -p.inverse_rate * part;
    const double term = p.coefficient * mean_time;
    const double failed = -part;
    const double cf_times_failed = p.cf * failed;
    const double surviving = part > -0.5 ? 1.0 + part : exp(-rate_times_scaled_time);
    const double cp_times_surviving = p.cp * surviving;
    const double condition = term - cf_times_failed - cp_times_surviving;
    const double condition_size = cf_times_failed + cp_times_surviving + fabs(term);
    const double value = (cf_times_failed + cp_times_surviving) / mean_time;
    const double gain = scaled_time * surviving / (mean_time * mean_time);
    return MAKE(Local){condition, condition_size, 0.0, 0.0, 0.0, value, gain};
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
    (void)p;
    const double scaled_time = exp(s);
    return scaled_time;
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

static Answer kernel(double rate, double cp, double cf) {
    Answer result = MAKE(Answer){NAN, NAN, NAN, BAD_PARAMETER, false};
    const Model p = prepare(rate, cp, cf);
    if (rate > 0.0 && is_finite(rate) && cp > 0.0 && is_finite(cp) && cf > 0.0 && is_finite(cf)) {
        result = solve_directly(p).item0;
    }
    return result;
}

const char wearout_layout[] = "optimum:d value:d baseline:d status:b proved:?";

void wearout_one(const double *in, Answer *out) {
    *out = kernel(in[0], in[1], in[2]);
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
    Floats final_value;
    Floats unworn;
    Floats coefficient;
    Floats inverse_rate;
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
        const Root one = bracket_root((Model){LANE((*p).rate, k_), LANE((*p).cp, k_), LANE((*p).cf, k_),
                LANE((*p).final_value, k_), LANE((*p).unworn, k_), LANE((*p).coefficient, k_),
                LANE((*p).inverse_rate, k_), LANE((*p).start, k_)}, (Outline){LANE((*ends).early, k_),
                LANE((*ends).late, k_), FLAG((*ends).proved, k_), LANE((*ends).at_zero, k_), LANE((*ends).at_infinity,
                k_), LANE((*ends).unworn, k_)}, LANE(start, k_));
        LANE(returned.s, k_) = one.s;
        LANE(returned.value, k_) = one.value;
        LANE(returned.error, k_) = one.error;
        SET_FLAG(returned.ended, k_, one.ended);
        SET_FLAG(returned.out_of_range, k_, one.out_of_range);
    }
    return returned;
}

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats rate, Floats cp, Floats cf) {
    (void)active;
    const Floats final_value = FLOATS(cf.v[k_] * rate.v[k_]);
    const Floats unworn = FLOATS(-cp.v[k_]);
    const Floats cf_minus_cp = FLOATS(cf.v[k_] - cp.v[k_]);
    const Floats coefficient = FLOATS(rate.v[k_] * cf_minus_cp.v[k_]);
    const Floats inverse_rate = FLOATS(1.0 / rate.v[k_]);
    const Floats first_guess = FLOATS(NAN / cf_minus_cp.v[k_]);
    const Floats term = FLOATS((0.06944444444444445 + 0.019097222222222224 * first_guess.v[k_]) * first_guess.v[k_]);
    const Floats starting_wear = FLOATS(first_guess.v[k_] * v_select(v_lt(first_guess.v[k_], v_float(2.0)),
            1.0 + (0.25 + term.v[k_]) * first_guess.v[k_], v_float(1.0)));
    const Floats start = log_lanes(FLOATS(inverse_rate.v[k_] * starting_wear.v[k_]));
    return (Model_lanes){rate, cp, cf, final_value, unworn, coefficient, inverse_rate, start};
}

BLOCK_ROUTINE Outline_lanes outline_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return (Outline_lanes){FLOATS(v_float(0.0)), FLOATS(v_float(0.0)), FLAGS(v_flag(true)), FLOATS(v_float(HUGE_VAL)),
            (*p).final_value, (*p).unworn};
}

BLOCK_ROUTINE Floats rough_root_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return (*p).start;
}

BLOCK_ROUTINE Local_lanes local_lanes(Flags active, const Model_lanes *p, Floats s) {
    (void)active;
    const Floats scaled_time = exp_lanes(s);
    const Floats rate_times_scaled_time = FLOATS((*p).rate.v[k_] * scaled_time.v[k_]);
    const Floats part = expm1_lanes(FLOATS(-rate_times_scaled_time.v[k_]));
    const Floats mean_time = FLOATS(-(*p).inverse_rate.v[k_] * part.v[k_]);
    const Floats term = FLOATS((*p).coefficient.v[k_] * mean_time.v[k_]);
    const Floats failed = FLOATS(-part.v[k_]);
    const Floats cf_times_failed = FLOATS((*p).cf.v[k_] * failed.v[k_]);
    Floats surviving = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_gt(part.v[k_], v_float(-0.5)));
    if (any_lane(taken)) {
        surviving = FLOATS(1.0 + part.v[k_]);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats result = exp_lanes(FLOATS(-rate_times_scaled_time.v[k_]));
        surviving = FLOATS(v_select(not_taken.v[k_], result.v[k_], surviving.v[k_]));
    }
    const Floats cp_times_surviving = FLOATS((*p).cp.v[k_] * surviving.v[k_]);
    const Floats condition = FLOATS(term.v[k_] - cf_times_failed.v[k_] - cp_times_surviving.v[k_]);
    const Floats condition_size = FLOATS(cf_times_failed.v[k_] + cp_times_surviving.v[k_] + v_abs(term.v[k_]));
    const Floats value = FLOATS((cf_times_failed.v[k_] + cp_times_surviving.v[k_]) / mean_time.v[k_]);
    const Floats gain = FLOATS(scaled_time.v[k_] * surviving.v[k_] / (mean_time.v[k_] * mean_time.v[k_]));
    return (Local_lanes){condition, condition_size, FLOATS(v_float(0.0)), FLOATS(v_float(0.0)), FLOATS(v_float(0.0)),
            value, gain};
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
    (void)(*p);
    const Floats scaled_time = exp_lanes(s);
    return scaled_time;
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

BLOCK_ROUTINE Answer_lanes kernel_lanes(Flags active, Floats rate, Floats cp, Floats cf) {
    (void)active;
    Answer_lanes result = (Answer_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            INTS(v_int(BAD_PARAMETER)), FLAGS(v_flag(false))};
    const Model_lanes p = prepare_lanes(active, rate, cp, cf);
    const Flags taken = FLAGS(active.v[k_] & (v_gt(rate.v[k_], v_float(0.0)) & v_isfinite(rate.v[k_])
            & v_gt(cp.v[k_], v_float(0.0)) & v_isfinite(cp.v[k_]) & v_gt(cf.v[k_], v_float(0.0))
            & v_isfinite(cf.v[k_])));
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
                load_lanes(in[1] + i * steps[1], steps[1], count), load_lanes(in[2] + i * steps[2], steps[2], count));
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
        const Answer found = kernel(in[0][i * steps[0]], in[1][i * steps[1]], in[2][i * steps[2]]);
        ((double *)out[0])[i] = (double)found.optimum;
        ((double *)out[1])[i] = (double)found.value;
        ((double *)out[2])[i] = (double)found.baseline;
        ((int8_t *)out[3])[i] = (int8_t)found.status;
        ((int8_t *)out[4])[i] = (int8_t)found.proved;
    }
}

#endif
