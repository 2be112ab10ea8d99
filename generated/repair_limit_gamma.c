/**
 * repair-limit: Give up a repair that has lasted t, and replace.
 * Law: gamma, survival uppergamma(shape, t/scale)/gamma(shape)
 * Model: maximise (c0*uptime + c2*I(t) + c3*R(t))/(uptime + I(t))
 * Source: Nakagawa (11)
 * Condition: c3*uptime*r(t) + c3*I(t)*r(t) + c3*R(t) + uptime*(c0 - c2) = 0
 * R is survival, F = 1 - R, r the hazard, H its integral, I the integral of R, M the renewal function.
 * Domain: shape positive, scale positive, c0 real, c2 real, c3 negative, uptime positive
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
    double c0;
    double c2;
    double c3;
    double uptime;
    double constant;
    double constant_2;
    double final_value;
    double constant_3;
    double uptime_c3;
    double inverse_scale;
    double constant_4;
    double scale_shape;
    double shape_plus_1;
    double shape_minus_1;
    double constant_5;
    double constant_6;
    double scale_c3;
    double c0_uptime;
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

static inline Model make_Model(double shape, double scale, double c0, double c2, double c3, double uptime,
        double constant, double constant_2, double final_value, double constant_3, double uptime_c3,
        double inverse_scale, double constant_4, double scale_shape, double shape_plus_1, double shape_minus_1,
        double constant_5, double constant_6, double scale_c3, double c0_uptime) {
    const Model returned = {shape, scale, c0, c2, c3, uptime, constant, constant_2, final_value, constant_3, uptime_c3,
            inverse_scale, constant_4, scale_shape, shape_plus_1, shape_minus_1, constant_5, constant_6, scale_c3,
            c0_uptime};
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

static inline FloatFloatTuple make_FloatFloatTuple(double item0, double item1) {
    const FloatFloatTuple returned = {item0, item1};
    return returned;
}

static inline Incomplete make_Incomplete(double lower, double upper, double density, double hazard, double log_upper,
        double deficit, double log_scaled) {
    const Incomplete returned = {lower, upper, density, hazard, log_upper, deficit, log_scaled};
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

/** Highest power first: (1/gamma(1 + z) - 1)/z on [-1/2, 1/2], and x times Stirling's correction in 1/x^2. */
static const double RECIPROCAL_GAMMA[16] = {5.1041498417163275e-09, 4.939580133523849e-09, -2.056750434568255e-07,
        1.1335045480626792e-06, -1.250484796492716e-06, -2.01349556850396e-05, 0.0001280502813722699,
        -0.00021524166229467653, -0.0011651675917944975, 0.007218943245911072, -0.00962197152787899,
        -0.04219773455552084, 0.1665386113822915, -0.042002635034095515, -0.6558780715202539, 0.5772156649015329};

static const double STIRLING[8] = {-0.029550653594771242, 0.00641025641025641, -0.0019175269175269176,
        0.0008417508417508417, -0.0005952380952380953, 0.0007936507936507937, -0.002777777777777778,
        0.08333333333333333};

static const double LOWEST = -690.0;

static const double HIGHEST = 709.0;

static const int64_t INTERIOR = 0;

static const int64_t ZERO = 1;

static const int64_t NEVER = 2;

static const int64_t UNDETERMINED = -2;

static Model prepare(double shape, double scale, double c0, double c2, double c3, double uptime) {
    const double part = shape + -1.0;
    const double part_2 = c0 * uptime;
    const double part_3 = scale * shape;
    const double part_4 = -(part_2 + c2 * scale * shape) / (uptime + part_3);
    const double part_5 = greater(-part_3, -1e+150);
    const double part_6 = is_nan(part_4) ? -(part_2 - c2 * part_5) / (uptime - part_5) : part_4;
    const double final_value = part_6;
    const double part_7 = fabs(c3);
    return make_Model(shape, scale, c0, c2, c3, uptime, c3 * part, (-c3 - part_2) / uptime, final_value, c3 + part_2
            - c2 * uptime, uptime * c3, 1.0 / scale, uptime * (c0 - c2), part_3, 1.0 + shape, part, uptime * part_7,
            part_7, scale * c3, part_2);
}

static Outline outline(Model p) {
    return make_Outline(p.constant, p.constant, true, p.constant_2, p.final_value);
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

static Local local(Model p, double s) {
    const double scaled_time = exp(s);
    const Incomplete gamma_law = incomplete_gamma(p.shape, scaled_time);
    const double part = gamma_law.upper;
    const double surviving_2 = part;
    const double part_2 = p.constant_3 * surviving_2;
    const double part_3 = gamma_law.hazard;
    const double rate = p.inverse_scale * part_3;
    const double part_4 = p.uptime_c3 * rate;
    const double failed = gamma_law.lower;
    const double part_5 = p.constant_4 * failed;
    const Incomplete gamma_law_2 = incomplete_gamma(p.shape_plus_1, scaled_time);
    const double mean_time = p.scale_shape * gamma_law_2.lower + p.scale * part * scaled_time;
    const double part_6 = p.c3 * mean_time * rate;
    const double condition = part_2 + part_4 + part_5 + part_6;
    const double condition_size = fabs(part_2) + fabs(part_4) + fabs(part_5) + fabs(part_6);
    const double part_7 = p.shape_minus_1 / scaled_time;
    const double part_8 = part_7 + -gamma_law.deficit;
    const double rate_slope = part_8 * rate * scaled_time;
    const double slope = p.uptime_c3 * rate_slope + p.c3 * mean_time * rate_slope;
    const double rate_slope_size = (fabs(-gamma_law.deficit) + fabs(part_7)) * rate * scaled_time;
    const double part_9 = p.constant_5 * rate_slope_size + p.constant_6 * mean_time * rate_slope_size;
    const double slope_size = part_9;
    const double part_10 = (part_8 * part_3 - p.shape_minus_1 / (scaled_time * scaled_time)) * scaled_time;
    const double part_11 = part_8 * part_8 * (scaled_time * scaled_time) + (part_7 + part_10 + -gamma_law.deficit)
            * scaled_time;
    const double part_12 = p.uptime_c3 * part_11 * rate + p.c3 * part_11 * mean_time * rate + p.scale_c3 * rate_slope
            * scaled_time * surviving_2;
    const double part_13 = p.uptime + mean_time;
    return make_Local(condition, condition_size, slope, slope_size, part_12, -(p.c0_uptime + p.c2 * mean_time
            + p.c3 * surviving_2) / part_13, p.scale * scaled_time * surviving_2 / (part_13 * part_13));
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

static Answer kernel(double shape, double scale, double c0, double c2, double c3, double uptime) {
    Answer result = make_Answer(NAN, NAN, NAN, BAD_PARAMETER, false);
    const Model p = prepare(shape, scale, c0, c2, c3, uptime);
    if (shape > 0.0 && is_finite(shape) && scale > 0.0 && is_finite(scale) && is_finite(c0) && is_finite(c2) && c3 < 0.0
            && is_finite(c3) && uptime > 0.0 && is_finite(uptime)) {
        {
            const AnswerFloatTuple returned = solve_directly(p);
            result = returned.item0;
        }
        result = make_Answer(result.optimum, -result.value, -result.baseline, result.status, result.proved);
    }
    return result;
}

const char wearout_layout[] = "optimum:d value:d baseline:d status:b proved:?";

void wearout_one(const double *in, Answer *out) {
    *out = kernel(in[0], in[1], in[2], in[3], in[4], in[5]);
}

#if defined(WEAROUT_LANES) && defined(__GNUC__) && !defined(__cplusplus) && (defined(__clang__) || (__GNUC__ >= 9 && !defined(_WIN32))) \
    && ((defined(__x86_64__) && defined(__AVX2__) && defined(__FMA__)) || defined(__aarch64__))
#include "lanes.h"

typedef struct {
    Floats shape;
    Floats scale;
    Floats c0;
    Floats c2;
    Floats c3;
    Floats uptime;
    Floats constant;
    Floats constant_2;
    Floats final_value;
    Floats constant_3;
    Floats uptime_c3;
    Floats inverse_scale;
    Floats constant_4;
    Floats scale_shape;
    Floats shape_plus_1;
    Floats shape_minus_1;
    Floats constant_5;
    Floats constant_6;
    Floats scale_c3;
    Floats c0_uptime;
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

BLOCK_ROUTINE Model_lanes prepare_lanes(Flags active, Floats shape, Floats scale, Floats c0, Floats c2, Floats c3,
        Floats uptime) {
    (void)active;
    const Floats part = FLOATS(shape.v[k_] + -1.0);
    const Floats part_2 = FLOATS(c0.v[k_] * uptime.v[k_]);
    const Floats part_3 = FLOATS(scale.v[k_] * shape.v[k_]);
    const Floats part_4 = FLOATS(-(part_2.v[k_] + c2.v[k_] * scale.v[k_] * shape.v[k_]) / (uptime.v[k_]
            + part_3.v[k_]));
    const Floats part_5 = FLOATS(v_max(-part_3.v[k_], v_float(-1e+150)));
    const Floats part_6 = FLOATS(v_select(v_isnan(part_4.v[k_]), -(part_2.v[k_] - c2.v[k_] * part_5.v[k_])
            / (uptime.v[k_] - part_5.v[k_]), part_4.v[k_]));
    const Floats final_value = part_6;
    const Floats part_7 = FLOATS(v_abs(c3.v[k_]));
    return (Model_lanes){shape, scale, c0, c2, c3, uptime, FLOATS(c3.v[k_] * part.v[k_]),
            FLOATS((-c3.v[k_] - part_2.v[k_]) / uptime.v[k_]), final_value, FLOATS(c3.v[k_] + part_2.v[k_]
            - c2.v[k_] * uptime.v[k_]), FLOATS(uptime.v[k_] * c3.v[k_]), FLOATS(1.0 / scale.v[k_]),
            FLOATS(uptime.v[k_] * (c0.v[k_] - c2.v[k_])), part_3, FLOATS(1.0 + shape.v[k_]), part,
            FLOATS(uptime.v[k_] * part_7.v[k_]), part_7, FLOATS(scale.v[k_] * c3.v[k_]), part_2};
}

BLOCK_ROUTINE Outline_lanes outline_lanes(Flags active, const Model_lanes *p) {
    (void)active;
    return (Outline_lanes){(*p).constant, (*p).constant, FLAGS(v_flag(true)), (*p).constant_2, (*p).final_value};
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

BLOCK_ROUTINE Local_lanes local_lanes(Flags active, const Model_lanes *p, Floats s) {
    (void)active;
    const Floats scaled_time = exp_lanes(s);
    const Incomplete_lanes gamma_law = incomplete_gamma_lanes(active, (*p).shape, scaled_time);
    const Floats part = gamma_law.upper;
    const Floats surviving_2 = part;
    const Floats part_2 = FLOATS((*p).constant_3.v[k_] * surviving_2.v[k_]);
    const Floats part_3 = gamma_law.hazard;
    const Floats rate = FLOATS((*p).inverse_scale.v[k_] * part_3.v[k_]);
    const Floats part_4 = FLOATS((*p).uptime_c3.v[k_] * rate.v[k_]);
    const Floats failed = gamma_law.lower;
    const Floats part_5 = FLOATS((*p).constant_4.v[k_] * failed.v[k_]);
    const Incomplete_lanes gamma_law_2 = incomplete_gamma_lanes(active, (*p).shape_plus_1, scaled_time);
    const Floats mean_time = FLOATS((*p).scale_shape.v[k_] * gamma_law_2.lower.v[k_] + (*p).scale.v[k_] * part.v[k_]
            * scaled_time.v[k_]);
    const Floats part_6 = FLOATS((*p).c3.v[k_] * mean_time.v[k_] * rate.v[k_]);
    const Floats condition = FLOATS(part_2.v[k_] + part_4.v[k_] + part_5.v[k_] + part_6.v[k_]);
    const Floats condition_size = FLOATS(v_abs(part_2.v[k_]) + v_abs(part_4.v[k_]) + v_abs(part_5.v[k_])
            + v_abs(part_6.v[k_]));
    const Floats part_7 = FLOATS((*p).shape_minus_1.v[k_] / scaled_time.v[k_]);
    const Floats part_8 = FLOATS(part_7.v[k_] + -gamma_law.deficit.v[k_]);
    const Floats rate_slope = FLOATS(part_8.v[k_] * rate.v[k_] * scaled_time.v[k_]);
    const Floats slope = FLOATS((*p).uptime_c3.v[k_] * rate_slope.v[k_] + (*p).c3.v[k_] * mean_time.v[k_]
            * rate_slope.v[k_]);
    const Floats rate_slope_size = FLOATS((v_abs(-gamma_law.deficit.v[k_]) + v_abs(part_7.v[k_])) * rate.v[k_]
            * scaled_time.v[k_]);
    const Floats part_9 = FLOATS((*p).constant_5.v[k_] * rate_slope_size.v[k_] + (*p).constant_6.v[k_] * mean_time.v[k_]
            * rate_slope_size.v[k_]);
    const Floats slope_size = part_9;
    const Floats part_10 = FLOATS((part_8.v[k_] * part_3.v[k_] - (*p).shape_minus_1.v[k_]
            / (scaled_time.v[k_] * scaled_time.v[k_])) * scaled_time.v[k_]);
    const Floats part_11 = FLOATS(part_8.v[k_] * part_8.v[k_] * (scaled_time.v[k_] * scaled_time.v[k_])
            + (part_7.v[k_] + part_10.v[k_] + -gamma_law.deficit.v[k_]) * scaled_time.v[k_]);
    const Floats part_12 = FLOATS((*p).uptime_c3.v[k_] * part_11.v[k_] * rate.v[k_] + (*p).c3.v[k_] * part_11.v[k_]
            * mean_time.v[k_] * rate.v[k_] + (*p).scale_c3.v[k_] * rate_slope.v[k_] * scaled_time.v[k_] * surviving_2.v[k_]);
    const Floats part_13 = FLOATS((*p).uptime.v[k_] + mean_time.v[k_]);
    return (Local_lanes){condition, condition_size, slope, slope_size, part_12,
            FLOATS(-((*p).c0_uptime.v[k_] + (*p).c2.v[k_] * mean_time.v[k_] + (*p).c3.v[k_] * surviving_2.v[k_])
            / part_13.v[k_]), FLOATS((*p).scale.v[k_] * scaled_time.v[k_] * surviving_2.v[k_] / (part_13.v[k_] * part_13.v[k_]))};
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

BLOCK_ROUTINE Answer_lanes kernel_lanes(Flags active, Floats shape, Floats scale, Floats c0, Floats c2, Floats c3,
        Floats uptime) {
    (void)active;
    Answer_lanes result = (Answer_lanes){FLOATS(v_float(NAN)), FLOATS(v_float(NAN)), FLOATS(v_float(NAN)),
            INTS(v_int(BAD_PARAMETER)), FLAGS(v_flag(false))};
    const Model_lanes p = prepare_lanes(active, shape, scale, c0, c2, c3, uptime);
    const Flags taken = FLAGS(active.v[k_] & (v_gt(shape.v[k_], v_float(0.0)) & v_isfinite(shape.v[k_])
            & v_gt(scale.v[k_], v_float(0.0)) & v_isfinite(scale.v[k_]) & v_isfinite(c0.v[k_]) & v_isfinite(c2.v[k_])
            & v_lt(c3.v[k_], v_float(0.0)) & v_isfinite(c3.v[k_]) & v_gt(uptime.v[k_], v_float(0.0))
            & v_isfinite(uptime.v[k_])));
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
