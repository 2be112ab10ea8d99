/**
 * earning-rate: Repair at failure or maintain at age t, for the most earnings.
 * Law: gamma, survival uppergamma(shape, t/scale)/gamma(shape)
 * Model: maximise (c0*I(t) + c1*repair_time*R(t) + c2*repair_time*F(t))/(repair_time + I(t))
 * Source: Nakagawa (1), (10)
 * Condition: -c0 + c2 + repair_time*(c1 - c2)*r(t) + (c1 - c2)*I(t)*r(t) + (c1 - c2)*R(t) = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: shape positive, scale positive, c0 real, c1 real, c2 real, repair_time positive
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
    double c0;
    double c1;
    double repair_time;
    double coefficient;
    double final_value;
    double unworn;
    double c1_minus_c0;
    double c2_minus_c0;
    double coefficient_2;
    double inverse_scale;
    double c1_minus_c2;
    double scale_times_shape;
    double shape_minus_1;
    double coefficient_3;
    double abs_c1_minus_c2;
    double coefficient_4;
    double c1_times_repair_time;
    double c2_times_repair_time;
    double repair_time_times_scale;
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

typedef struct {
    double item0;
    double item1;
} FloatFloatTuple;

/** The gamma law of unit scale at one point. */
typedef struct {
    double lower;
    double upper;
    double hazard;
    double deficit;
    double next_lower;
} Incomplete;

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

/** (1/gamma(1 + z) - 1)/z on [-1/2, 1/2], highest power first. */
static const double RECIPROCAL_GAMMA[16] = {5.1041498417163275e-09, 4.939580133523849e-09, -2.056750434568255e-07,
        1.1335045480626792e-06, -1.250484796492716e-06, -2.01349556850396e-05, 0.0001280502813722699,
        -0.00021524166229467653, -0.0011651675917944975, 0.007218943245911072, -0.00962197152787899,
        -0.04219773455552084, 0.1665386113822915, -0.042002635034095515, -0.6558780715202539, 0.5772156649015329};

/** x times Stirling's correction, in 1/x^2, highest power first. */
static const double STIRLING[8] = {-0.029550653594771242, 0.00641025641025641, -0.0019175269175269176,
        0.0008417508417508417, -0.0005952380952380953, 0.0007936507936507937, -0.002777777777777778,
        0.08333333333333333};

static Model prepare(double shape, double scale, double c0, double c1, double c2, double repair_time) {
    const double shape_minus_1 = shape - 1.0;
    const double c1_minus_c2 = c1 - c2;
    const double coefficient = shape_minus_1 * c1_minus_c2;
    const double scale_times_shape = scale * shape;
    const double c2_times_repair_time = c2 * repair_time;
    const double term = (c2_times_repair_time + c0 * scale * shape) / (repair_time + scale_times_shape);
    const double plain = -term;
    const double part = greater(-scale_times_shape, -1e+150);
    const double final_value = is_nan(plain) ? -(c2_times_repair_time - c0 * part) / (repair_time - part) : plain;
    const double c1_minus_c0 = c1 - c0;
    const double c2_minus_c0 = c2 - c0;
    const double coefficient_2 = repair_time * c1_minus_c2;
    const double inverse_scale = 1.0 / scale;
    const double abs_c1_minus_c2 = fabs(c1_minus_c2);
    const double coefficient_3 = repair_time * abs_c1_minus_c2;
    const double coefficient_4 = scale * c1_minus_c2;
    const double c1_times_repair_time = c1 * repair_time;
    const double repair_time_times_scale = repair_time * scale;
    return MAKE(Model){shape, scale, c0, c1, repair_time, coefficient, final_value, c1_minus_c0, c1_minus_c0,
            c2_minus_c0, coefficient_2, inverse_scale, c1_minus_c2, scale_times_shape, shape_minus_1, coefficient_3,
            abs_c1_minus_c2, coefficient_4, c1_times_repair_time, c2_times_repair_time, repair_time_times_scale};
}

static Outline outline(Model p) {
    return MAKE(Outline){p.coefficient, p.coefficient, true, -p.c1, p.final_value, p.unworn};
}

static double rough_root(Model p) {
    (void)p;
    return 0.0;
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
    const FloatFloatTuple results = gamma_density(a, y);
    const double density = results.item0;
    const double weight = results.item1;
    double upper;
    double lower;
    double next_lower;
    double hazard;
    double deficit;
    if (x >= (a < 1.5 ? 1.0 : a + 0.5)) {
        const double tail = gamma_fraction(a, y);
        const double rate = y - a + 1.0 + (a - 1.0) * tail;
        upper = weight / rate;
        lower = 1.0 - upper;
        next_lower = lower - weight / a;
        hazard = rate / y;
        deficit = (a - 1.0) * (1.0 - tail) / x;
    } else {
        const double first_term = x < 0.0 ? NAN : weight / a;
        next_lower = first_term * x * gamma_series(a + 1.0, x);
        lower = first_term + next_lower;
        upper = 1.0 - lower;
        double near_pole = 0.0;
        if (a < 1.5 && x > 0.0) {
            near_pole = upper_gamma_near_pole(a < 0.5 ? a : a - 1.0, x) / gamma_(a);
            upper = a < 0.5 ? near_pole : upper;
        }
        hazard = density / upper;
        // upper - density is the upper function of shape a - 1, which keeps its digits as a tends to 1.
        deficit = a >= 0.5 && a < 1.5 && x > 0.0 ? (a - 1.0) * near_pole / upper : 1.0 - hazard;
    }
    return MAKE(Incomplete){lower, upper, hazard, deficit, next_lower};
}

static Local local(Model p, double s) {
    const double scaled_time = exp(s);
    const Incomplete gamma_law = incomplete_gamma(p.shape, scaled_time);
    const double surviving = gamma_law.upper;
    const double term = p.c1_minus_c0 * surviving;
    const double failed = gamma_law.lower;
    const double term_2 = p.c2_minus_c0 * failed;
    const double rate = p.inverse_scale * gamma_law.hazard;
    const double term_3 = p.coefficient_2 * rate;
    const double mean_time = p.scale_times_shape * gamma_law.next_lower + p.scale * surviving * scaled_time;
    const double term_4 = p.c1_minus_c2 * mean_time * rate;
    const double condition = term + term_2 + term_3 + term_4;
    const double condition_size = fabs(term) + fabs(term_2) + fabs(term_3) + fabs(term_4);
    const double shape_minus_1_over_scaled_time = p.shape_minus_1 / scaled_time;
    const double bracket = shape_minus_1_over_scaled_time - gamma_law.deficit;
    const double rate_slope = bracket * rate * scaled_time;
    const double slope = p.coefficient_2 * rate_slope + p.c1_minus_c2 * mean_time * rate_slope;
    const double rate_slope_size = (fabs(shape_minus_1_over_scaled_time) + fabs(gamma_law.deficit)) * rate
            * scaled_time;
    const double slope_size = p.coefficient_3 * rate_slope_size + p.abs_c1_minus_c2 * mean_time * rate_slope_size;
    const double bracket_2 = bracket * gamma_law.hazard - p.shape_minus_1 / (scaled_time * scaled_time);
    const double bracket_3 = shape_minus_1_over_scaled_time + bracket_2 * scaled_time - gamma_law.deficit;
    const double bracket_4 = bracket * bracket * (scaled_time * scaled_time) + bracket_3 * scaled_time;
    const double bend = p.coefficient_2 * bracket_4 * rate + p.c1_minus_c2 * bracket_4 * mean_time * rate
            + p.coefficient_4 * rate_slope * scaled_time * surviving;
    const double repair_time_plus_mean_time = p.repair_time + mean_time;
    const double bracket_5 = p.c0 * mean_time + p.c1_times_repair_time * surviving + p.c2_times_repair_time * failed;
    const double value = -bracket_5 / repair_time_plus_mean_time;
    const double gain = p.repair_time_times_scale * scaled_time * surviving
            / (repair_time_plus_mean_time * repair_time_plus_mean_time);
    return MAKE(Local){condition, condition_size, slope, slope_size, bend, value, gain};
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

static Answer kernel(double shape, double scale, double c0, double c1, double c2, double repair_time) {
    Answer result = MAKE(Answer){NAN, NAN, NAN, BAD_PARAMETER, false};
    const Model p = prepare(shape, scale, c0, c1, c2, repair_time);
    if (shape > 0.0 && is_finite(shape) && scale > 0.0 && is_finite(scale) && is_finite(c0) && is_finite(c1)
            && is_finite(c2) && repair_time > 0.0 && is_finite(repair_time)) {
        result = solve_directly(p).item0;
        result = MAKE(Answer){result.optimum, -result.value, -result.baseline, result.status, result.proved};
    }
    return result;
}

const char wearout_layout[] = "optimum:d value:d baseline:d status:b proved:?";

void wearout_one(const double *in, Answer *out) {
    *out = kernel(in[0], in[1], in[2], in[3], in[4], in[5]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) \
    && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
#define SMALL_KERNEL
#include "lanes.h"

typedef struct {
    Floats shape;
    Floats scale;
    Floats c0;
    Floats c1;
    Floats repair_time;
    Floats coefficient;
    Floats final_value;
    Floats unworn;
    Floats c1_minus_c0;
    Floats c2_minus_c0;
    Floats coefficient_2;
    Floats inverse_scale;
    Floats c1_minus_c2;
    Floats scale_times_shape;
    Floats shape_minus_1;
    Floats coefficient_3;
    Floats abs_c1_minus_c2;
    Floats coefficient_4;
    Floats c1_times_repair_time;
    Floats c2_times_repair_time;
    Floats repair_time_times_scale;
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
    Floats item0;
    Floats item1;
} FloatFloatTuple_lanes;

typedef struct {
    Floats lower;
    Floats upper;
    Floats hazard;
    Floats deficit;
    Floats next_lower;
} Incomplete_lanes;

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
        const Root one = bracket_root((Model){LANE((*p).shape, k_), LANE((*p).scale, k_), LANE((*p).c0, k_),
                LANE((*p).c1, k_), LANE((*p).repair_time, k_), LANE((*p).coefficient, k_), LANE((*p).final_value, k_),
                LANE((*p).unworn, k_), LANE((*p).c1_minus_c0, k_), LANE((*p).c2_minus_c0, k_),
                LANE((*p).coefficient_2, k_), LANE((*p).inverse_scale, k_), LANE((*p).c1_minus_c2, k_),
                LANE((*p).scale_times_shape, k_), LANE((*p).shape_minus_1, k_), LANE((*p).coefficient_3, k_),
                LANE((*p).abs_c1_minus_c2, k_), LANE((*p).coefficient_4, k_), LANE((*p).c1_times_repair_time, k_),
                LANE((*p).c2_times_repair_time, k_), LANE((*p).repair_time_times_scale, k_)},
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

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats shape, Floats scale, Floats c0, Floats c1, Floats c2,
        Floats repair_time) {
    (void)active;
    const Floats shape_minus_1 = FLOATS(shape.v[k_] - 1.0);
    const Floats c1_minus_c2 = FLOATS(c1.v[k_] - c2.v[k_]);
    const Floats coefficient = FLOATS(shape_minus_1.v[k_] * c1_minus_c2.v[k_]);
    const Floats scale_times_shape = FLOATS(scale.v[k_] * shape.v[k_]);
    const Floats c2_times_repair_time = FLOATS(c2.v[k_] * repair_time.v[k_]);
    const Floats term = FLOATS((c2_times_repair_time.v[k_] + c0.v[k_] * scale.v[k_] * shape.v[k_]) / (repair_time.v[k_]
            + scale_times_shape.v[k_]));
    const Floats plain = FLOATS(-term.v[k_]);
    const Floats part = FLOATS(v_max(-scale_times_shape.v[k_], v_float(-1e+150)));
    const Floats final_value = FLOATS(v_select(v_isnan(plain.v[k_]),
            -(c2_times_repair_time.v[k_] - c0.v[k_] * part.v[k_]) / (repair_time.v[k_] - part.v[k_]), plain.v[k_]));
    const Floats c1_minus_c0 = FLOATS(c1.v[k_] - c0.v[k_]);
    const Floats c2_minus_c0 = FLOATS(c2.v[k_] - c0.v[k_]);
    const Floats coefficient_2 = FLOATS(repair_time.v[k_] * c1_minus_c2.v[k_]);
    const Floats inverse_scale = FLOATS(1.0 / scale.v[k_]);
    const Floats abs_c1_minus_c2 = FLOATS(v_abs(c1_minus_c2.v[k_]));
    const Floats coefficient_3 = FLOATS(repair_time.v[k_] * abs_c1_minus_c2.v[k_]);
    const Floats coefficient_4 = FLOATS(scale.v[k_] * c1_minus_c2.v[k_]);
    const Floats c1_times_repair_time = FLOATS(c1.v[k_] * repair_time.v[k_]);
    const Floats repair_time_times_scale = FLOATS(repair_time.v[k_] * scale.v[k_]);
    return (Model_lanes){shape, scale, c0, c1, repair_time, coefficient, final_value, c1_minus_c0, c1_minus_c0,
            c2_minus_c0, coefficient_2, inverse_scale, c1_minus_c2, scale_times_shape, shape_minus_1, coefficient_3,
            abs_c1_minus_c2, coefficient_4, c1_times_repair_time, c2_times_repair_time, repair_time_times_scale};
}

BLOCK_ROUTINE Outline_lanes outline_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return (Outline_lanes){(*p).coefficient, (*p).coefficient, FLAGS(v_flag(true)), FLOATS(-(*p).c1.v[k_]),
            (*p).final_value, (*p).unworn};
}

BLOCK_ROUTINE Floats rough_root_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    (void)(*p);
    return FLOATS(v_float(0.0));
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
    const Floats density = result.item0;
    const Floats weight = result.item1;
    Floats upper = FLOATS(v_float(NAN));
    Floats lower = FLOATS(v_float(NAN));
    Floats next_lower = FLOATS(v_float(NAN));
    Floats hazard = FLOATS(v_float(NAN));
    Floats deficit = FLOATS(v_float(NAN));
    const Flags taken = FLAGS(active.v[k_] & v_ge(x.v[k_], v_select(v_lt(a.v[k_], v_float(1.5)), v_float(1.0),
            a.v[k_] + 0.5)));
    if (any_lane(taken)) {
        const Floats tail = gamma_fraction_lanes(taken, a, y);
        const Floats rate = FLOATS(y.v[k_] - a.v[k_] + 1.0 + (a.v[k_] - 1.0) * tail.v[k_]);
        upper = FLOATS(weight.v[k_] / rate.v[k_]);
        lower = FLOATS(1.0 - upper.v[k_]);
        next_lower = FLOATS(lower.v[k_] - weight.v[k_] / a.v[k_]);
        hazard = FLOATS(rate.v[k_] / y.v[k_]);
        deficit = FLOATS((a.v[k_] - 1.0) * (1.0 - tail.v[k_]) / x.v[k_]);
    }
    const Flags not_taken = FLAGS(active.v[k_] & ~taken.v[k_]);
    if (any_lane(not_taken)) {
        const Floats first_term = FLOATS(v_select(v_lt(x.v[k_], v_float(0.0)), v_float(NAN), weight.v[k_] / a.v[k_]));
        const Floats gamma_series_value = gamma_series_lanes(not_taken, FLOATS(a.v[k_] + 1.0), x);
        next_lower = FLOATS(v_select(not_taken.v[k_], first_term.v[k_] * x.v[k_] * gamma_series_value.v[k_],
                next_lower.v[k_]));
        lower = FLOATS(v_select(not_taken.v[k_], first_term.v[k_] + next_lower.v[k_], lower.v[k_]));
        upper = FLOATS(v_select(not_taken.v[k_], 1.0 - lower.v[k_], upper.v[k_]));
        Floats near_pole = FLOATS(v_float(0.0));
        const Flags taken2 = FLAGS(not_taken.v[k_] & (v_lt(a.v[k_], v_float(1.5)) & v_gt(x.v[k_], v_float(0.0))));
        if (any_lane(taken2)) {
            const Floats upper_gamma_near_pole_value = upper_gamma_near_pole_lanes(taken2,
                    FLOATS(v_select(v_lt(a.v[k_], v_float(0.5)), a.v[k_], a.v[k_] - 1.0)), x);
            const Floats gamma_value = gamma__lanes(taken2, a);
            near_pole = FLOATS(v_select(taken2.v[k_], upper_gamma_near_pole_value.v[k_] / gamma_value.v[k_],
                    near_pole.v[k_]));
            upper = FLOATS(v_select(taken2.v[k_], v_select(v_lt(a.v[k_], v_float(0.5)), near_pole.v[k_], upper.v[k_]),
                    upper.v[k_]));
        }
        hazard = FLOATS(v_select(not_taken.v[k_], density.v[k_] / upper.v[k_], hazard.v[k_]));
        // upper - density is the upper function of shape a - 1, which keeps its digits as a tends to 1.
        deficit = FLOATS(v_select(not_taken.v[k_], v_select(v_ge(a.v[k_], v_float(0.5)) & v_lt(a.v[k_], v_float(1.5))
                & v_gt(x.v[k_], v_float(0.0)), (a.v[k_] - 1.0) * near_pole.v[k_] / upper.v[k_], 1.0 - hazard.v[k_]),
                deficit.v[k_]));
    }
    return (Incomplete_lanes){lower, upper, hazard, deficit, next_lower};
}

BLOCK_ROUTINE Local_lanes local_lanes(Flags active, const Model_lanes *p, Floats s) {
    (void)active;
    const Floats scaled_time = exp_lanes(s);
    const Incomplete_lanes gamma_law = incomplete_gamma_lanes(active, (*p).shape, scaled_time);
    const Floats surviving = gamma_law.upper;
    const Floats term = FLOATS((*p).c1_minus_c0.v[k_] * surviving.v[k_]);
    const Floats failed = gamma_law.lower;
    const Floats term_2 = FLOATS((*p).c2_minus_c0.v[k_] * failed.v[k_]);
    const Floats rate = FLOATS((*p).inverse_scale.v[k_] * gamma_law.hazard.v[k_]);
    const Floats term_3 = FLOATS((*p).coefficient_2.v[k_] * rate.v[k_]);
    const Floats mean_time = FLOATS((*p).scale_times_shape.v[k_] * gamma_law.next_lower.v[k_]
            + (*p).scale.v[k_] * surviving.v[k_] * scaled_time.v[k_]);
    const Floats term_4 = FLOATS((*p).c1_minus_c2.v[k_] * mean_time.v[k_] * rate.v[k_]);
    const Floats condition = FLOATS(term.v[k_] + term_2.v[k_] + term_3.v[k_] + term_4.v[k_]);
    const Floats condition_size = FLOATS(v_abs(term.v[k_]) + v_abs(term_2.v[k_]) + v_abs(term_3.v[k_])
            + v_abs(term_4.v[k_]));
    const Floats shape_minus_1_over_scaled_time = FLOATS((*p).shape_minus_1.v[k_] / scaled_time.v[k_]);
    const Floats bracket = FLOATS(shape_minus_1_over_scaled_time.v[k_] - gamma_law.deficit.v[k_]);
    const Floats rate_slope = FLOATS(bracket.v[k_] * rate.v[k_] * scaled_time.v[k_]);
    const Floats slope = FLOATS((*p).coefficient_2.v[k_] * rate_slope.v[k_] + (*p).c1_minus_c2.v[k_] * mean_time.v[k_]
            * rate_slope.v[k_]);
    const Floats rate_slope_size = FLOATS((v_abs(shape_minus_1_over_scaled_time.v[k_]) + v_abs(gamma_law.deficit.v[k_]))
            * rate.v[k_] * scaled_time.v[k_]);
    const Floats slope_size = FLOATS((*p).coefficient_3.v[k_] * rate_slope_size.v[k_]
            + (*p).abs_c1_minus_c2.v[k_] * mean_time.v[k_] * rate_slope_size.v[k_]);
    const Floats bracket_2 = FLOATS(bracket.v[k_] * gamma_law.hazard.v[k_] - (*p).shape_minus_1.v[k_]
            / (scaled_time.v[k_] * scaled_time.v[k_]));
    const Floats bracket_3 = FLOATS(shape_minus_1_over_scaled_time.v[k_] + bracket_2.v[k_] * scaled_time.v[k_]
            - gamma_law.deficit.v[k_]);
    const Floats bracket_4 = FLOATS(bracket.v[k_] * bracket.v[k_] * (scaled_time.v[k_] * scaled_time.v[k_])
            + bracket_3.v[k_] * scaled_time.v[k_]);
    const Floats bend = FLOATS((*p).coefficient_2.v[k_] * bracket_4.v[k_] * rate.v[k_]
            + (*p).c1_minus_c2.v[k_] * bracket_4.v[k_] * mean_time.v[k_] * rate.v[k_]
            + (*p).coefficient_4.v[k_] * rate_slope.v[k_] * scaled_time.v[k_] * surviving.v[k_]);
    const Floats repair_time_plus_mean_time = FLOATS((*p).repair_time.v[k_] + mean_time.v[k_]);
    const Floats bracket_5 = FLOATS((*p).c0.v[k_] * mean_time.v[k_] + (*p).c1_times_repair_time.v[k_] * surviving.v[k_]
            + (*p).c2_times_repair_time.v[k_] * failed.v[k_]);
    const Floats value = FLOATS(-bracket_5.v[k_] / repair_time_plus_mean_time.v[k_]);
    const Floats gain = FLOATS((*p).repair_time_times_scale.v[k_] * scaled_time.v[k_] * surviving.v[k_]
            / (repair_time_plus_mean_time.v[k_] * repair_time_plus_mean_time.v[k_]));
    return (Local_lanes){condition, condition_size, slope, slope_size, bend, value, gain};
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

BLOCK_ROUTINE Answer_lanes kernel_lanes(Flags active, Floats shape, Floats scale, Floats c0, Floats c1, Floats c2,
        Floats repair_time) {
    (void)active;
    Answer_lanes result = (Answer_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            INTS(v_int(BAD_PARAMETER)), FLAGS(v_flag(false))};
    const Model_lanes p = prepare_lanes(active, shape, scale, c0, c1, c2, repair_time);
    const Flags taken = FLAGS(active.v[k_] & (v_gt(shape.v[k_], v_float(0.0)) & v_isfinite(shape.v[k_])
            & v_gt(scale.v[k_], v_float(0.0)) & v_isfinite(scale.v[k_]) & v_isfinite(c0.v[k_]) & v_isfinite(c1.v[k_])
            & v_isfinite(c2.v[k_]) & v_gt(repair_time.v[k_], v_float(0.0)) & v_isfinite(repair_time.v[k_])));
    if (any_lane(taken)) {
        const AnswerFloatTuple_lanes result2 = solve_directly_lanes(taken, &p);
        result = (Answer_lanes){FLOATS(v_select(taken.v[k_], result2.item0.optimum.v[k_], result.optimum.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.item0.value.v[k_], result.value.v[k_])),
                FLOATS(v_select(taken.v[k_], result2.item0.baseline.v[k_], result.baseline.v[k_])),
                INTS(v_select_int(taken.v[k_], result2.item0.status.v[k_], result.status.v[k_])),
                FLAGS(v_select_flag(taken.v[k_], result2.item0.proved.v[k_], result.proved.v[k_]))};
        result = (Answer_lanes){FLOATS(v_select(taken.v[k_], result.optimum.v[k_], result.optimum.v[k_])),
                FLOATS(v_select(taken.v[k_], -result.value.v[k_], result.value.v[k_])),
                FLOATS(v_select(taken.v[k_], -result.baseline.v[k_], result.baseline.v[k_])),
                INTS(v_select_int(taken.v[k_], result.status.v[k_], result.status.v[k_])),
                FLAGS(v_select_flag(taken.v[k_], result.proved.v[k_], result.proved.v[k_]))};
    }
    return result;
}

void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {
    for (int64_t i = start; i < stop; i += BLOCK_LANES) {
        const int64_t count = stop - i < BLOCK_LANES ? stop - i : BLOCK_LANES;
        const Answer_lanes found = kernel_lanes(first_lanes(count), load_lanes(in[0] + i * steps[0], steps[0], count),
                load_lanes(in[1] + i * steps[1], steps[1], count), load_lanes(in[2] + i * steps[2], steps[2], count),
                load_lanes(in[3] + i * steps[3], steps[3], count), load_lanes(in[4] + i * steps[4], steps[4], count),
                load_lanes(in[5] + i * steps[5], steps[5], count));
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
        const Answer found = kernel(in[0][i * steps[0]], in[1][i * steps[1]], in[2][i * steps[2]], in[3][i * steps[3]],
                in[4][i * steps[4]], in[5][i * steps[5]]);
        ((double *)out[0])[i] = (double)found.optimum;
        ((double *)out[1])[i] = (double)found.value;
        ((double *)out[2])[i] = (double)found.baseline;
        ((int8_t *)out[3])[i] = (int8_t)found.status;
        ((int8_t *)out[4])[i] = (int8_t)found.proved;
    }
}

#endif
