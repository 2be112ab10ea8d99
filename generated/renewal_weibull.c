/**
 * renewal.
 * Law: Weibull, cumulative hazard (t/scale)^shape
 * Domain: shape positive, scale positive
 * Gives the mean number of failures by t, each followed by a replacement.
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

static inline bool is_infinite(double x) { return fabs(x) == HUGE_VAL; }

static inline bool is_finite(double x) { return fabs(x) < HUGE_VAL; }

static inline double lesser(double a, double b) { return a < b || isnan(a) ? a : b; }

static inline double greater(double a, double b) { return a > b || isnan(a) ? a : b; }

static inline int64_t lesser_int(int64_t a, int64_t b) { return a < b ? a : b; }

static inline int64_t greater_int(int64_t a, int64_t b) { return a > b ? a : b; }

static inline int64_t quotient(int64_t a, int64_t b) { return a / b - (a % b && (a < 0) != (b < 0)); }

static inline int64_t modulo(int64_t a, int64_t b) { return a - b * quotient(a, b); }

static inline int64_t to_int(double x) { return isnan(x) ? 0 : (int64_t)(x > 9e18 ? 9e18 : x < -9e18 ? -9e18 : x); }

/** The parameters, and constants made from them. */
typedef struct {
    double shape;
    double inverse_scale;
} Model;

typedef struct {
    double item0;
    double item1;
} FloatFloatTuple;

typedef struct {
    int64_t item0;
    int64_t item1;
    int64_t item2;
} IntIntIntTuple;

/** The form of the equation, and where its solution has to be accurate. */
typedef struct {
    bool by_density;
    double floor_;
    double earliest;
} Aim;

static const double WEIGHTS[16] = {0.02889713901681433, 0.06618950861013644, 0.10099567962178391, 0.13192569993306813,
        0.157786921804202, 0.1775847927527395, 0.1905582942553551, 0.19620878823903168, 0.19431908971156783,
        0.18496178148866535, 0.16849639784992249, 0.14555554522020225, 0.11702035310386005, 0.08398528144496518,
        0.04770222694768572, 0.0078125};
static const double LEAST_DENSITY = 1e-290;
static const double EPSILON = 1.1e-16;
static const double ACCURACY = 1e-10;
static const int64_t BAD_PARAMETER = -1;
static const int64_t BAD_START = -4;
static const int64_t FIRST_CAPACITY = 256;
static const int64_t MOST_GROWTHS = 3;
static const int64_t TRIAL = 8;
static const int64_t LEGENDRE = 24;
static const int64_t MONOMIALS = 280;
static const int64_t HEADER = 536;
static const int64_t POWERS = 4;
static const int64_t PREFIX = 20;
static const int64_t ROW = 36;
static const int64_t PIECE = 8;
static const int64_t KINK_SUMS = 1024;
static const int64_t CAPACITY = 1;
static const int64_t WISH = 2;
static const int64_t CUT = 3;
static const int64_t END = 1;
static const int64_t COMPLETE = 5;
static const int64_t ERROR = 3;
static const int64_t TOTAL = 2;
static const int64_t ORIGIN = 4;
static const int64_t UNDETERMINED = -2;
static const int64_t FAULT_TIME = 7;
static const int64_t NEGATIVE_HAZARD = -3;
static const int64_t UNDEFINED = -5;
static const int64_t COUNTS_MIDDLE = 1;
static const int64_t COUNTS_HALF = 2;
static const int64_t LAW_ROW = 3;
static const int64_t LAW_MIDDLE = 4;
static const int64_t LAW_HALF = 5;
static const int64_t HALF = 6;
static const int64_t WORK = 6;
static const int64_t PRODUCT = 7;
static const int64_t GROWTH = 6;

/** Radau's rule. It is exact for a product of two of the polynomials, and collocation at its nodes is stable. */
static const double NODES[16] = {-0.9887186220549766, -0.941035402704115, -0.8571740937696823, -0.7403379488928179,
        -0.5950144898997919, -0.42678782748494587, -0.24212262270604393, -0.04811538307353028, 0.14777832181337175,
        0.33803039005991975, 0.5153294780626855, 0.6728619212112202, 0.8045734013587561, 0.9054008198116666,
        0.9714610905263484, 1.0};

/** Values this close, relative to their size, cannot be told apart. */
static const double TIE = 1e-12;

/** Where F(t/2) is below this, M(t) is F(t) to the last digit. */
static const double NEGLIGIBLE = 1e-15;

/** The same for the first panel, in units of time. */
static const double SHORTEST = 1e-280;

/** A panel this narrow, relative to its end, is kept whatever its error: its nodes can hardly be told apart. */
static const double NARROWEST = 6e-14;

/** Products of two panels that one table may cost. */
static const double MOST_WORK = 10000000.0;

/** Coefficients of a polynomial, and nodes of the rule. */
static const int64_t ORDER = 16;

/** The size of the array of pieces, for each row of the tables. */
static const int64_t ROOM = 256;

/** The header. */
static const int64_t COUNT = 0;

/** A row. TOTAL is the integral up to START, and POWERS are the coefficients of the powers of z. */
static const int64_t START = 0;

/** The status of a table that has run out of rows. The caller starts again with GROWTH times as many. */
static const int64_t FULL = 3;

/**
 * A piece of a convolution: the rows of its two polynomials, the range of z in each, its half length and its
 *     value.
 */
static const int64_t COUNTS_ROW = 0;

/** So many panels in next to no time mean that they cannot get past a jump of M. */
static const int64_t CROWD = 200;

static Model prepare(double shape, double scale) {
    const double inverse_scale = 1.0 / scale;
    return MAKE(Model){shape, inverse_scale};
}

static double cumulative_hazard(Model p, double t) {
    return pow(p.inverse_scale * t, p.shape);
}

/** BAD_START if H does not tend to 0 with t, else 0. */
static int64_t start_status(Model p) {
    const double sooner = cumulative_hazard(p, 1e-150);
    const double later = cumulative_hazard(p, 1e-75);
    return fabs(sooner) > 1e-09 && !(fabs(sooner) < 0.99 * fabs(later)) ? BAD_START : 0;
}

/** The limit of a formula, from its values at three times that are each 1e30 times the last. NaN if unclear. */
static double end_limit(double near_, double middle, double far_) {
    double limit;
    if (is_infinite(far_) || fabs(far_ - middle) <= TIE * fabs(far_)) {
        limit = far_;
    } else if (fabs(far_) > fabs(middle) && fabs(far_ - middle) >= 0.5 * fabs(middle - near_)) {
        limit = copysign(HUGE_VAL, far_);
    } else if (far_ == 0.0 || (1.0 - fabs(far_ / middle) >= 0.9999 * (1.0 - fabs(middle / near_))
            && 0.9999 * (1.0 - fabs(middle / near_)) > 0.0)) {
        limit = 0.0;
    } else {
        limit = NAN;
    }
    return limit;
}

static double survival(Model p, double t) {
    return exp(-pow(p.inverse_scale * t, p.shape));
}

static double hazard(Model p, double t) {
    return p.shape * pow(p.inverse_scale * t, p.shape) / t;
}

static double density(Model p, double t) {
    const double part = survival(p, t);
    return part > 0.0 ? hazard(p, t) * part : 0.0;
}

/** The limit of f at 0, where its formula may be 0/0. */
static double first_density(Model p) {
    const double limit = end_limit(density(p, 1e-90), density(p, 1e-120), density(p, 1e-150));
    return is_nan(limit) ? density(p, 0.0) : limit;
}

static double cdf(Model p, double t) {
    return -expm1(-pow(p.inverse_scale * t, p.shape));
}

/** F. Long past the end of life a formula may overflow. Where it is undefined earlier, the table of R says so. */
static double failed_by(Model p, double t) {
    const double chance = t > 0.0 ? cdf(p, t) : 0.0;
    // Adding 0 turns -0 into 0.
    return is_nan(chance) ? 1.0 : chance + 0.0;
}

static FloatFloatTuple missing_range(const double *points, const double *values, int64_t count) {
    double earliest = HUGE_VAL;
    double latest = 0.0;
    for (int64_t i = 0; i < count; i++) {
        if (is_nan(values[i])) {
            earliest = lesser(earliest, points[i]);
            latest = greater(latest, points[i]);
        }
    }
    return MAKE(FloatFloatTuple){earliest, latest};
}

static double next_kink(Model p, double t) {
    (void)p; (void)t;
    const double kink = HUGE_VAL;
    return kink;
}

/** A time, at most `high`, by which a failure has at most this chance. It is within a factor 2 of the largest. */
static double quantile_below(Model p, double chance, double high) {
    double time = high;
    for (int64_t turn = 0; turn < 140; turn++) {
        if (time <= SHORTEST || failed_by(p, time / 256.0) <= chance) {
            break;
        }
        time /= 256.0;
    }
    for (int64_t turn2 = 0; turn2 < 8; turn2++) {
        if (time <= SHORTEST || failed_by(p, time) <= chance) {
            break;
        }
        time /= 2.0;
    }
    return time;
}

/** Prepares an array of HEADER + capacity * ROW zeros. `width` is the first panel to try. */
static void open_table(double *table, int64_t capacity, double width) {
    table[CAPACITY] = (double)capacity;
    table[WISH] = width;
    table[CUT] = HUGE_VAL;
    // Legendre's polynomials by their recurrence: their values at the nodes, and their powers of z.
    for (int64_t j = 0; j < ORDER; j++) {
        table[LEGENDRE + j] = 1.0;
        table[LEGENDRE + ORDER + j] = NODES[j];
    }
    table[MONOMIALS] = 1.0;
    table[MONOMIALS + ORDER + 1] = 1.0;
    for (int64_t k = 2; k < ORDER; k++) {
        for (int64_t j = 0; j < ORDER; j++) {
            int64_t at = LEGENDRE + k * ORDER + j;
            table[at] = ((double)(2 * k - 1) * NODES[j] * table[at - ORDER] - (double)(k - 1) * table[at - 2 * ORDER])
                    / (double)k;
            at = MONOMIALS + k * ORDER + j;
            table[at] = ((double)(2 * k - 1) * table[at - ORDER - 1] * (double)lesser_int(j, 1)
                    - (double)(k - 1) * table[at - 2 * ORDER]) / (double)k;
        }
    }
}

/** The times at which M may bend: sums of the law's kinks, those of fewest terms first. A 0 ends the list. */
static void list_kink_sums(Model p, double *sums) {
    double *const largest_term = (double *)calloc((size_t)greater_int(KINK_SUMS, 1), sizeof(double));
    if (!largest_term) {
        return;
    }
    int64_t kinks = 0;
    double kink = next_kink(p, 0.0);
    for (int64_t turn = 0; turn < 64; turn++) {
        if (!(kink < HUGE_VAL)) {
            break;
        }
        sums[kinks] = kink;
        largest_term[kinks] = (double)kinks;
        kinks += 1;
        kink = next_kink(p, kink);
    }
    int64_t count = kinks;
    for (int64_t source = 0; source < KINK_SUMS; source++) {
        if (source >= count || (kinks == 1 && count > ORDER)) {
            break;
        }
        for (int64_t term = to_int(largest_term[source]); term < kinks; term++) {
            if (count < KINK_SUMS) {
                sums[count] = sums[source] + sums[term];
                largest_term[count] = (double)term;
                count += 1;
            }
        }
    }
    free(largest_term);
}

/** A lower bound on the mean of a life cut off at t. */
static double least_mean(Model p, double t) {
    const double time = t > 0.0 ? quantile_below(p, 0.9, t) : 0.0;
    return time * (1.0 - failed_by(p, time));
}

static int64_t last_row(const double *table) {
    return HEADER + (to_int(table[COUNT]) - 1) * ROW;
}

/** Where the table ends. */
static double frontier(const double *table) {
    return table[COUNT] > 0.0 ? table[last_row(table) + END] : 0.0;
}

/** The end of the next panel to try, which does not pass `kink`. */
static double trial_end(const double *table, double kink) {
    const double start = frontier(table);
    const double limit = lesser(kink, table[CUT]);
    const double width = greater(table[WISH], greater(0.5 * NARROWEST * start, SHORTEST));
    return limit <= start + 1.1 * width ? limit : start + width;
}

/** f at the nodes of a panel. At its end f may jump, and the value from the left is taken. */
static void sample_density(Model p, double start, double end, double *values) {
    for (int64_t j = 0; j < ORDER; j++) {
        values[j] = density(p, lesser(start + 0.5 * (end - start) * (1.0 + NODES[j]), end * (1.0 - 2.0 * EPSILON)));
    }
}

/** Makes the trial polynomial the one that takes these values at the nodes. */
static void interpolate(double *table, const double *values) {
    for (int64_t k = 0; k < ORDER; k++) {
        double moment = 0.0;
        for (int64_t j = 0; j < ORDER; j++) {
            moment += WEIGHTS[j] * values[j] * table[LEGENDRE + k * ORDER + j];
        }
        table[TRIAL + k] = ((double)k + 0.5) * moment;
    }
}

/** The error that leaves every value on a panel right to 11 digits, or as right as the rounding of time does. */
static double relative_tolerance(const double *values, double start, double end, double floor_) {
    double least = fabs(values[0]);
    double flattest = HUGE_VAL;
    for (int64_t j = 1; j < ORDER; j++) {
        least = lesser(least, fabs(values[j]));
        flattest = lesser(flattest, fabs(values[j] - values[j - 1]) / (NODES[j] - NODES[j - 1]));
    }
    return 1e-11 * greater(least, floor_) + 100.0 * EPSILON * flattest * end / (end - start);
}

/** The trial polynomial's last coefficients, which bound its error. */
static double tail(const double *table) {
    return fabs(table[TRIAL + ORDER - 2]) + fabs(table[TRIAL + ORDER - 1]);
}

/** How much wider the trial panel could have been, judged by the degree that it really needed. */
static double spare_width(const double *table, double tolerance) {
    int64_t degree = ORDER;
    for (int64_t k = ORDER - 1; k > 0; k--) {
        if (fabs(table[TRIAL + k]) > tolerance) {
            break;
        }
        degree = k;
    }
    const double decades = log(greater((fabs(table[TRIAL]) + fabs(table[TRIAL + 1])) / tolerance, 1000.0));
    return lesser(exp(decades * (1.0 / (double)degree - 1.0 / ((double)ORDER - 2.5))), 4.0);
}

/** Keeps the trial panel if its error allows, and chooses the next width. `kink` is where it had to stop. */
static bool settle(double *table, double end, double error, double tolerance, double kink) {
    const double start = frontier(table);
    const double width = end - start;
    const bool kept = error <= tolerance || width <= greater(NARROWEST * end, 2.0 * SHORTEST);
    if (kept) {
        const int64_t row = last_row(table) + ROW;
        table[row + START] = start;
        table[row + END] = end;
        table[row + ERROR] = error;
        table[row + ROW + TOTAL] = table[row + TOTAL] + width * table[TRIAL];
        for (int64_t j = 0; j < ORDER; j++) {
            double total = 0.0;
            for (int64_t k = 0; k < ORDER; k++) {
                total += table[TRIAL + k] * table[MONOMIALS + k * ORDER + j];
            }
            table[row + POWERS + j] = total;
        }
        table[COUNT] += 1.0;
        const double growth = error <= tolerance ? spare_width(table, greater(tolerance, SHORTEST)) : 2.0;
        if (end >= lesser(kink, table[CUT])) {
            table[WISH] = greater(table[WISH], width * growth);
            table[ORIGIN] = end;
        } else if (start > table[ORIGIN] && 4.0 * width > start - table[ORIGIN]) {
            // Panels that leave a singular point widen with their distance from it.
            table[WISH] = width * lesser(growth * lesser((end - table[ORIGIN]) / (start - table[ORIGIN]), 2.0), 6.0);
        } else {
            table[WISH] = width * growth;
        }
    } else {
        const double shrinkage = 0.8 * pow(tolerance / error, 1.0 / 12.0);
        table[WISH] = width * (shrinkage > 0.1 ? lesser(shrinkage, 0.7) : 0.1);
    }
    table[CUT] = HUGE_VAL;
    return kept;
}

/** The function on one panel. */
static double polynomial(const double *table, int64_t row, double z) {
    double value = table[row + POWERS + ORDER - 1];
    for (int64_t k = ORDER - 2; k > -1; k--) {
        value = value * z + table[row + POWERS + k];
    }
    return value;
}

/** Applies rules of 2 ORDER points z to each Legendre polynomial. `terms` has the weights, and room to work. */
static void legendre_moments(const double *z, double *terms, int64_t rules, double *moments) {
    const int64_t size = 2 * ORDER * rules;
    for (int64_t j = 0; j < size; j++) {
        terms[size + j] = terms[j] * z[j];
    }
    for (int64_t k = 2; k < ORDER; k++) {
        const double near_ = (double)(2 * k - 1) / (double)k;
        const double far_ = (double)(k - 1) / (double)k;
        for (int64_t j = 0; j < size; j++) {
            terms[k * size + j] = near_ * z[j] * terms[(k - 1) * size + j] - far_ * terms[(k - 2) * size + j];
        }
    }
    for (int64_t i = 0; i < rules * ORDER; i++) {
        const int64_t first = modulo(i, ORDER) * size + quotient(i, ORDER) * 2 * ORDER;
        double total = 0.0;
        for (int64_t j = 0; j < 2 * ORDER; j++) {
            total += terms[first + j];
        }
        moments[i] = total;
    }
}

/**
 * Gives the newest row a rule on [0, its end] for integrating a polynomial against the tabulated function.
 *
 * A convolution then passes in one step over all the narrow panels that crowd towards 0.
 */
static void compress(double *table) {
    const int64_t row = last_row(table);
    const double share = table[row + START] / table[row + END];
    const double half = 0.5 * (table[row + END] - table[row + START]);
    double z[32] = {0.0};
    (void)ORDER;
    double terms[512] = {0.0};
    (void)ORDER;
    (void)ORDER;
    for (int64_t j = 0; j < ORDER; j++) {
        z[j] = share * (NODES[j] + 1.0) - 1.0;
        terms[j] = share > 0.0 ? table[row - ROW + PREFIX + j] : 0.0;
        z[ORDER + j] = 1.0 - (1.0 - share) * (1.0 - NODES[j]);
        terms[ORDER + j] = half * WEIGHTS[j] * polynomial(table, row, NODES[j]);
    }
    double moments[16] = {0.0};
    (void)ORDER;
    legendre_moments(z, terms, 1, moments);
    for (int64_t j = 0; j < ORDER; j++) {
        double shape = 0.0;
        for (int64_t k = 0; k < ORDER; k++) {
            shape += ((double)k + 0.5) * moments[k] * table[LEGENDRE + k * ORDER + j];
        }
        table[row + PREFIX + j] = WEIGHTS[j] * shape;
    }
}

static bool is_full(const double *table) {
    return table[COUNT] + 1.0 >= table[CAPACITY];
}

/** Extends the table of f past `until`, with relative accuracy down to `floor`. The first panel is negligible. */
static int64_t tabulate_density(Model p, double *law, double until, double floor_) {
    double values[16] = {0.0};
    (void)ORDER;
    int64_t status = 0;
    for (int64_t turn = 0; turn < 1000000; turn++) {
        const double start = frontier(law);
        if (status != 0 || start > until || law[COMPLETE] > 0.0) {
            break;
        }
        const double kink = next_kink(p, start);
        const double end = trial_end(law, kink);
        const double width = end - start;
        sample_density(p, start, end, values);
        interpolate(law, values);
        const double left = survival(p, end);
        // A spike between the nodes shows in the mass.
        const bool missed = fabs(width * law[TRIAL] - (survival(p, start) - left)) > 1e-13
                + 8.0 * EPSILON * end * law[TRIAL];
        const double tolerance = start > 0.0 ? relative_tolerance(values, start, end, floor_) : HUGE_VAL;
        const double error = missed ? HUGE_VAL : tail(law);
        const bool settle_value = settle(law, end, error, tolerance, kink);
        if (settle_value) {
            compress(law);
            law[COMPLETE] = left <= 1e-17 * lesser(floor_ * end, 1.0) ? 1.0 : 0.0;
            status = is_full(law) ? FULL : 0;
            // A pole away from 0 holds mass that no panel can place.
            if (!(fabs(law[TRIAL]) * width <= 1e-12) && !(error <= tolerance && width > 1e-09 * end)) {
                status = UNDETERMINED;
            }
        }
    }
    return status;
}

/** The integral up to the frontier. It waits in the next row. */
static double grand_total(const double *table) {
    return table[last_row(table) + ROW + TOTAL];
}

static double chance_noise(Model p, double t) {
    (void)p; (void)t;
    return 0.0;
}

/** The trial polynomial's error, given the true value at the panel's start, where there is no node. */
static double error_from(const double *table, double first) {
    double reached = 0.0;
    for (int64_t k = 0; k < quotient(ORDER, 2); k++) {
        reached += table[TRIAL + 2 * k] - table[TRIAL + 2 * k + 1];
    }
    return greater(tail(table), 0.25 * fabs(reached - first));
}

/** The first node at which a survival function rises by more than rounding, or ORDER. */
static int64_t first_rise(const double *values, double first) {
    int64_t found = ORDER;
    double least = first;
    for (int64_t j = 0; j < ORDER; j++) {
        found = values[j] > least * (1.0 + 1e-11) + 1e-14 ? lesser_int(found, j) : found;
        least = lesser(least, values[j]);
    }
    return found;
}

/** Extends the table of R past `until`, or until nothing is left. Far below the `mean` life it may be coarse. */
static int64_t tabulate_survival(Model p, double *law, double until, double mean) {
    double values[16] = {0.0};
    (void)ORDER;
    int64_t status = 0;
    for (int64_t turn = 0; turn < 1000000; turn++) {
        const double start = frontier(law);
        if (status != 0 || start > until || law[COMPLETE] > 0.0) {
            break;
        }
        const double kink = next_kink(p, start);
        const double end = trial_end(law, kink);
        const double width = end - start;
        for (int64_t j = 0; j < ORDER; j++) {
            values[j] = survival(p, end - 0.5 * width * (1.0 - NODES[j]));
        }
        interpolate(law, values);
        const double first = start > 0.0 ? survival(p, start) : 1.0;
        const double left = values[ORDER - 1];
        // An error in R counts once for each renewal that falls within the panel's width.
        const double renewals = start > 0.0 ? greater(width / (grand_total(law) + width * left), 1.0) : 1.0;
        double tolerance = 2e-14 * greater(0.01 * mean / end, 1.0) / renewals + 8.0 * EPSILON * (first - left) * end
                / width;
        tolerance += 8.0 * chance_noise(p, end);
        const double error = error_from(law, first);
        const int64_t rise = first_rise(values, first);
        if (rise < ORDER) {
            law[FAULT_TIME] = end - 0.5 * width * (1.0 - NODES[rise]);
            status = NEGATIVE_HAZARD;
        } else if (is_nan(error) && width <= NARROWEST * end) {
            // A formula need not be defined past the end of life.
            law[FAULT_TIME] = end;
            law[COMPLETE] = first <= 1e-12 ? 1.0 : 0.0;
            status = first <= 1e-12 ? 0 : UNDEFINED;
        } else {
            const bool settle_value = settle(law, end, error, tolerance, kink);
            if (settle_value) {
                compress(law);
                law[COMPLETE] = left * end <= 1e-17 * grand_total(law) ? 1.0 : 0.0;
                status = is_nan(error) ? UNDEFINED : is_full(law) ? FULL : 0;
            }
        }
    }
    return status;
}

/** The first row that ends at or after t, or else the last. */
static int64_t row_at(const double *table, double t) {
    int64_t low = 0;
    int64_t high = to_int(table[COUNT]) - 1;
    for (int64_t turn = 0; turn < 20; turn++) {
        if (low >= high) {
            break;
        }
        const int64_t middle = quotient(low + high, 2);
        const bool before = table[HEADER + middle * ROW + END] < t;
        low = before ? middle + 1 : low;
        high = before ? high : middle;
    }
    return HEADER + low * ROW;
}

/** At each node of the trial panel, the convolution of the law with each Legendre polynomial on that panel. */
static void convolve_basis(const double *law, double width, double *matrix) {
    double z[512] = {0.0};
    (void)ORDER;
    (void)ORDER;
    double *const terms = (double *)calloc((size_t)greater_int(2 * ORDER * ORDER * ORDER, 1), sizeof(double));
    if (!terms) {
        return;
    }
    double rows[16] = {0.0};
    (void)ORDER;
    for (int64_t i = 0; i < ORDER; i++) {
        rows[i] = (double)row_at(law, 0.5 * width * (1.0 + NODES[i]));
    }
    for (int64_t n = 0; n < ORDER * ORDER; n++) {
        const int64_t node = quotient(n, ORDER);
        const int64_t j = modulo(n, ORDER);
        const int64_t row = to_int(rows[node]);
        const int64_t at = n + node * ORDER;
        const double low = law[row + START];
        z[at] = NODES[node] - low * (1.0 + NODES[j]) / width;
        terms[at] = low > 0.0 ? law[row - ROW + PREFIX + j] : 0.0;
        const double half = 0.5 * (lesser(0.5 * width * (1.0 + NODES[node]), law[row + END]) - low);
        const double passed = half * (1.0 + NODES[j]);
        z[at + ORDER] = NODES[node] - 2.0 * (low + passed) / width;
        terms[at + ORDER] = half * WEIGHTS[j] * polynomial(law, row, 2.0 * passed / (law[row + END] - low) - 1.0);
    }
    legendre_moments(z, terms, ORDER, matrix);
    free(terms);
}

/**
 * Cuts the convolution over the kept panels, at `offset` past the frontier, where either factor changes panel.
 *
 * Gives the new end of the list, and the rows of m and of the law for the last stretch to 0, if there is one.
 * Times count back from the frontier, so that a long horizon costs no digits.
 */
static IntIntIntTuple list_pieces(const double *law, const double *counts, double offset, double *pieces,
        int64_t first) {
    const double now = frontier(counts);
    int64_t row = last_row(counts);
    int64_t law_row = row_at(law, offset);
    const int64_t law_last = last_row(law);
    int64_t at = first;
    double done = 0.0;
    const int64_t stop2 = quotient(row + law_last, ROW) + 1;
    for (int64_t turn = 0; turn < stop2; turn++) {
        if (row < HEADER || law_row > law_last) {
            break;
        }
        const double lag = now - counts[row + END] + offset;
        if (done == 0.0 && now + offset <= law[law_row + END] && lag >= law[law_row + START]) {
            break;
        }
        const double width = counts[row + END] - counts[row + START];
        const double stop = lesser(width, law[law_row + END] - lag);
        if (stop > done) {
            const double law_width = law[law_row + END] - law[law_row + START];
            pieces[at + COUNTS_ROW] = (double)row;
            pieces[at + COUNTS_MIDDLE] = 1.0 - (done + stop) / width;
            pieces[at + COUNTS_HALF] = (stop - done) / width;
            pieces[at + LAW_ROW] = (double)law_row;
            pieces[at + LAW_MIDDLE] = (2.0 * (lag - law[law_row + START]) + done + stop) / law_width - 1.0;
            pieces[at + LAW_HALF] = (stop - done) / law_width;
            pieces[at + HALF] = 0.5 * (stop - done);
            at += PIECE;
        }
        if (stop < width) {
            done = greater(done, stop);
            law_row += ROW;
        } else {
            done = 0.0;
            row -= ROW;
        }
    }
    return MAKE(IntIntIntTuple){at, law_row <= law_last ? row : 0, lesser_int(law_row, law_last)};
}

static double value_at(const double *table, int64_t row, double t) {
    return polynomial(table, row, 2.0 * (t - table[row + START]) / (table[row + END] - table[row + START]) - 1.0);
}

/** At each node of the trial panel, the part of the convolution that the kept panels make. */
static void convolve_past(const double *law, double *counts, double width, double *pieces, double *past) {
    const double now = frontier(counts);
    double ends[17] = {0.0};
    (void)ORDER;
    double rows[16] = {0.0};
    (void)ORDER;
    double law_rows[16] = {0.0};
    (void)ORDER;
    for (int64_t i = 0; i < ORDER; i++) {
        const double offset = 0.5 * width * (1.0 + NODES[i]);
        const IntIntIntTuple parts = list_pieces(law, counts, offset, pieces, to_int(ends[i]));
        ends[i + 1] = (double)parts.item0;
        rows[i] = (double)parts.item1;
        law_rows[i] = (double)parts.item2;
    }
    counts[WORK] += ends[ORDER] / (double)PIECE;
    const int64_t stop = quotient(to_int(ends[ORDER]), PIECE);
    for (int64_t n = 0; n < stop; n++) {
        const int64_t at = n * PIECE;
        const int64_t row = to_int(pieces[at + COUNTS_ROW]);
        const double middle = pieces[at + COUNTS_MIDDLE];
        const double half = pieces[at + COUNTS_HALF];
        const int64_t law_row = to_int(pieces[at + LAW_ROW]);
        const double law_middle = pieces[at + LAW_MIDDLE];
        const double law_half = pieces[at + LAW_HALF];
        double total = 0.0;
        for (int64_t j = 0; j < ORDER; j++) {
            total += WEIGHTS[j] * polynomial(counts, row, middle - half * NODES[j]) * polynomial(law, law_row,
                    law_middle + law_half * NODES[j]);
        }
        pieces[at + PRODUCT] = pieces[at + HALF] * total;
    }
    for (int64_t i = 0; i < ORDER; i++) {
        const double time = now + 0.5 * width * (1.0 + NODES[i]);
        const int64_t prefix_row = greater_int(to_int(rows[i]), HEADER);
        const double reach = 0.5 * counts[prefix_row + END];
        double stretch = 0.0;
        for (int64_t j = 0; j < ORDER; j++) {
            stretch += counts[prefix_row + PREFIX + j] * value_at(law, to_int(law_rows[i]),
                    time - reach * (1.0 + NODES[j]));
        }
        past[i] = rows[i] >= (double)HEADER ? stretch : 0.0;
    }
    for (int64_t i = 0; i < ORDER; i++) {
        double total2 = 0.0;
        for (int64_t n = quotient(to_int(ends[i]), PIECE); n < quotient(to_int(ends[i + 1]), PIECE); n++) {
            total2 += pieces[n * PIECE + PRODUCT];
        }
        past[i] += total2;
    }
}

/** Solves for the trial polynomial, by Gauss-Jordan elimination with row pivoting. */
static void solve_trial(double *matrix, double *right, double *table) {
    double pivots[16] = {0.0};
    (void)ORDER;
    double used[16] = {0.0};
    (void)ORDER;
    double factors[16] = {0.0};
    (void)ORDER;
    double pivot_row[16] = {0.0};
    (void)ORDER;
    for (int64_t k = 0; k < ORDER; k++) {
        int64_t pivot = 0;
        double largest = -1.0;
        for (int64_t i = 0; i < ORDER; i++) {
            if (used[i] == 0.0 && !(fabs(matrix[i * ORDER + k]) <= largest)) {
                pivot = i;
                largest = fabs(matrix[i * ORDER + k]);
            }
        }
        pivots[k] = (double)pivot;
        used[pivot] = 1.0;
        for (int64_t i = 0; i < ORDER; i++) {
            factors[i] = matrix[i * ORDER + k] / matrix[pivot * ORDER + k];
            pivot_row[i] = matrix[pivot * ORDER + i];
        }
        factors[pivot] = 0.0;
        const double known = right[pivot];
        for (int64_t n = 0; n < ORDER * ORDER; n++) {
            matrix[n] -= factors[quotient(n, ORDER)] * pivot_row[modulo(n, ORDER)];
        }
        for (int64_t i = 0; i < ORDER; i++) {
            right[i] -= factors[i] * known;
        }
    }
    for (int64_t k = 0; k < ORDER; k++) {
        table[TRIAL + k] = right[to_int(pivots[k])] / matrix[to_int(pivots[k]) * ORDER + k];
    }
}

/** The integral of the function from 0 to a time in this panel. */
static double total_at(const double *table, int64_t row, double t) {
    const double passed = t - table[row + START];
    const double z = 2.0 * passed / (table[row + END] - table[row + START]) - 1.0;
    // Synthetic division of the antiderivative by z + 1 gives the mean over [-1, z].
    double quotient_ = 0.0;
    double mean = 0.0;
    for (int64_t k = ORDER - 1; k > -1; k--) {
        quotient_ = table[row + POWERS + k] / (double)(k + 1) - quotient_;
        mean = mean * z + quotient_;
    }
    return table[row + TOTAL] + passed * mean;
}

/** Makes the trial polynomial satisfy the equation at the nodes up to `end`. Gives the error allowed in it. */
static double collocate(Model p, Aim aim, const double *law, double *counts, double end, double *pieces) {
    const double start = frontier(counts);
    const double width = end - start;
    double matrix[256] = {0.0};
    (void)ORDER;
    (void)ORDER;
    double past[16] = {0.0};
    (void)ORDER;
    double values[16] = {0.0};
    (void)ORDER;
    convolve_basis(law, width, matrix);
    convolve_past(law, counts, width, pieces, past);
    double tolerance;
    if (aim.by_density) {
        sample_density(p, start, end, values);
        for (int64_t n = 0; n < ORDER * ORDER; n++) {
            matrix[n] = counts[LEGENDRE + modulo(n, ORDER) * ORDER + quotient(n, ORDER)] - matrix[n];
        }
        for (int64_t i = 0; i < ORDER; i++) {
            past[i] += is_nan(values[i]) ? 0.0 : values[i];
        }
        solve_trial(matrix, past, counts);
        for (int64_t i = 0; i < ORDER; i++) {
            double total = 0.0;
            for (int64_t k = 0; k < ORDER; k++) {
                total += counts[TRIAL + k] * counts[LEGENDRE + k * ORDER + i];
            }
            values[i] = total;
        }
        tolerance = start > 0.0 ? relative_tolerance(values, start, end, aim.floor_) : HUGE_VAL;
    } else {
        for (int64_t i = 0; i < ORDER; i++) {
            values[i] = failed_by(p, end - 0.5 * width * (1.0 - NODES[i]));
            past[i] = values[i] - past[i];
        }
        // The residual is the error in m times the mean of a life cut off at the panel's width.
        const double lifetime = matrix[(ORDER - 1) * ORDER];
        solve_trial(matrix, past, counts);
        const double first = failed_by(p, start);
        const double size = failed_by(p, 0.5 * end) <= NEGLIGIBLE ? 1.0 : greater(first, aim.floor_);
        const int64_t law_row = row_at(law, end);
        const double mean = total_at(law, law_row, lesser(end, law[law_row + END]));
        const double rounding = end * (values[ORDER - 1] - first) / width + 4.0 * mean * fabs(counts[TRIAL]);
        const double noise = EPSILON * rounding + chance_noise(p, end);
        tolerance = (1e-12 * size * greater(0.001 * aim.earliest / end, 1.0) + 200.0 * noise) / lifetime;
    }
    return tolerance;
}

/** After a refusal of the panel up to `end`: if a kink is suspected inside it, the next trial ends there. */
static void cut_at(double *table, double end, double suspect) {
    if (suspect < end) {
        table[CUT] = suspect;
        table[WISH] = end - frontier(table);
    }
}

/** The sum of fewest kinks that lies inside a panel, or infinity. */
static double sharpest_kink(const double *sums, double start, double end) {
    double found = HUGE_VAL;
    for (int64_t i = 0; i < KINK_SUMS; i++) {
        if (start * (1.0 + NARROWEST) < sums[i] && sums[i] < end * (1.0 - NARROWEST)) {
            found = sums[i];
        }
        if (found < HUGE_VAL || sums[i] == 0.0) {
            break;
        }
    }
    return found;
}

/** Extends the table of m, and that of the law with it, as far as `until` or a little beyond. */
static int64_t extend_renewal(Model p, Aim aim, double *law, double *counts, const double *sums, double *pieces,
        double until) {
    const double mean = least_mean(p, aim.earliest);
    int64_t status = 0;
    for (int64_t turn = 0; turn < 1000000; turn++) {
        const double start = frontier(counts);
        if (status != 0 || start >= until) {
            break;
        }
        const double kink = next_kink(p, start);
        const double end = trial_end(counts, lesser(kink, 2.0 * until));
        if (aim.by_density) {
            status = tabulate_density(p, law, end, aim.floor_);
        } else {
            status = tabulate_survival(p, law, end, mean);
        }
        if (status != 0) {
            break;
        }
        const double tolerance = collocate(p, aim, law, counts, end, pieces);
        const bool settle_value = settle(counts, end, tail(counts), tolerance, kink);
        if (settle_value) {
            compress(counts);
            status = is_finite(tail(counts)) ? (is_full(counts) ? FULL : 0) : UNDETERMINED;
        } else {
            cut_at(counts, end, sharpest_kink(sums, start, end));
        }
        const bool stuck = counts[greater_int(last_row(counts) - CROWD * ROW, HEADER) + START] > (1.0 - 1e-09) * start;
        status = counts[WORK] > MOST_WORK || stuck ? UNDETERMINED : status;
    }
    return status;
}

/** Solves up to `horizon`, and fills in those missing values whose estimated error is small enough. */
static int64_t fill_from_table(Model p, Aim aim, int64_t capacity, double horizon, bool of_density,
        const double *points, double *values, int64_t count) {
    double *const law = (double *)calloc((size_t)greater_int(HEADER + capacity * ROW, 1), sizeof(double));
    if (!law) {
        return -2;
    }
    double *const counts = (double *)calloc((size_t)greater_int(HEADER + capacity * ROW, 1), sizeof(double));
    if (!counts) {
        free(law);
        return -2;
    }
    double *const pieces = (double *)calloc((size_t)greater_int(capacity * ROOM, 1), sizeof(double));
    if (!pieces) {
        free(law);
        free(counts);
        return -2;
    }
    double *const sums = (double *)calloc((size_t)greater_int(KINK_SUMS, 1), sizeof(double));
    if (!sums) {
        free(law);
        free(counts);
        free(pieces);
        return -2;
    }
    double width = aim.by_density ? quantile_below(p, NEGLIGIBLE, 0.0001 * aim.earliest) : quantile_below(p, 0.1,
            horizon);
    open_table(law, capacity, width);
    open_table(counts, capacity, width);
    list_kink_sums(p, sums);
    const int64_t status = extend_renewal(p, aim, law, counts, sums, pieces, horizon);
    for (int64_t i = 0; i < (status == 0 ? count : 0); i++) {
        const double t = lesser(points[i], horizon);
        const int64_t row = row_at(counts, t);
        const double total = total_at(counts, row, t);
        const double rate = value_at(counts, row, t);
        const double error = counts[row + ERROR];
        width = counts[row + END] - counts[row + START];
        // Where m falls to 0, no more can be asked than the value at a time within rounding of t.
        const double slope = fabs(value_at(counts, row, t + 1e-06 * width) - rate) / (1e-06 * width);
        const bool at_edge = lesser(t - counts[row + START], counts[row + END] - t) <= 1e-14 * t;
        const bool vanishes = at_edge && fabs(rate) <= 10.0 * error && 10.0 * error <= 1e-13 * total / t;
        const bool blurred = vanishes || error <= 2e-14 * t * slope;
        double value;
        bool good;
        if (!of_density) {
            value = total;
            good = 0.25 * error * width <= ACCURACY * total || (t == counts[row + END] && total > 0.001);
        } else if (aim.by_density) {
            // In this form each renewal adds its rounding error.
            value = vanishes ? 0.0 : greater(rate, 0.0);
            good = error + 1e-14 * total * rate <= ACCURACY * greater(rate, aim.floor_);
            good = blurred || (good && (rate >= aim.floor_ || aim.floor_ <= LEAST_DENSITY));
        } else {
            value = rate;
            good = error + 1e-13 * total / t <= ACCURACY * rate;
        }
        if (good && is_nan(values[i])) {
            values[i] = value;
        }
    }
    const int64_t stop = status < 0 && law[FAULT_TIME] > 0.0 ? count : 0;
    for (int64_t i = 0; i < stop; i++) {
        values[i] = law[FAULT_TIME];
    }
    free(law);
    free(counts);
    free(pieces);
    free(sums);
    return status;
}

/**
 * M or m at the points, to ten digits or better. A value that could not be established is NaN.
 *
 * Where the law is at fault, the values hold the time at which that shows.
 */
static int64_t renewal_values(Model p, bool of_density, const double *points, double *values, int64_t count) {
    int64_t status = start_status(p);
    const double first_rate = of_density ? first_density(p) : 0.0;
    for (int64_t i = 0; i < count; i++) {
        const double t = points[i];
        // Two failures by t need one life shorter than t/2.
        const double second = failed_by(p, 0.5 * t);
        const double first = failed_by(p, t);
        if (of_density) {
            const double rate = t > 0.0 ? density(p, t) : first_rate;
            values[i] = second == 0.0 || fabs(second) <= NEGLIGIBLE * lesser(t * rate / first, 1.0) ? rate : NAN;
        } else {
            values[i] = fabs(second) <= NEGLIGIBLE && 0.0 <= first && first <= 1.0 ? first : NAN;
        }
        values[i] = status == 0 ? values[i] : NAN;
    }
    double depth = 1e-06;
    // What the first form leaves goes to the density's form, with a floor that sinks until it is below every value.
    for (int64_t stage = 0; stage < 7; stage++) {
        const FloatFloatTuple results = missing_range(points, values, count);
        const double earliest = results.item0;
        const double horizon = results.item1;
        if (status != 0 || horizon == 0.0) {
            break;
        }
        Aim aim;
        if (stage == 0) {
            // Next to a kink m may have a pole, which magnifies the errors of a coarse start.
            aim = MAKE(Aim){false, 1.0, next_kink(p, 0.0) < horizon ? 0.0 : earliest};
        } else {
            const double floor_ = greater(depth * failed_by(p, earliest) / horizon, LEAST_DENSITY);
            aim = MAKE(Aim){true, stage < 6 ? floor_ : LEAST_DENSITY, earliest};
            depth = depth * depth * depth;
        }
        int64_t capacity = FIRST_CAPACITY;
        for (int64_t turn = 0; turn < MOST_GROWTHS + 1; turn++) {
            status = fill_from_table(p, aim, capacity, horizon, of_density, points, values, count);
            if (status != FULL) {
                break;
            }
            capacity *= GROWTH;
        }
    }
    const double earliest = missing_range(points, values, count).item0;
    return status < 0 ? status : earliest < HUGE_VAL ? UNDETERMINED : 0;
}

/** The same for a kernel's entry point. If the model is not `valid`, or a point is no time, all values are NaN. */
static int64_t renewal_series(Model p, bool valid, bool of_density, const double *points, double *values,
        int64_t count) {
    int64_t status = BAD_PARAMETER;
    bool chosen;
    if (valid) {
        double total = 0.0;
        for (int64_t i = 0; i < count; i++) {
            total += !(0.0 <= points[i] && points[i] < HUGE_VAL) ? 1.0 : 0.0;
        }
        chosen = total == 0.0;
    } else {
        chosen = false;
    }
    if (chosen) {
        status = renewal_values(p, of_density, points, values, count);
    }
    for (int64_t i = 0; i < (status == BAD_PARAMETER ? count : 0); i++) {
        values[i] = NAN;
    }
    return status;
}

static int64_t kernel(double shape, double scale, const double *points, double *values, int64_t count) {
    const Model p = prepare(shape, scale);
    const int64_t renewal_series_value = renewal_series(p, shape > 0.0 && is_finite(shape) && scale > 0.0
            && is_finite(scale), false, points, values, count);
    return renewal_series_value;
}

const char wearout_layout[] = "series";

int64_t wearout_series(const double *in, double *points, double *values, int64_t count) {
    return kernel(in[0], in[1], points, values, count);
}
