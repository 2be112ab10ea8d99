/* exp, expm1, log, log1p and pow on blocks, within about one ulp, with libm's answers at 0, infinity and NaN.
 * The polynomials are Chebyshev fits. */

/* The first part has 40 bits, so its product with an exponent is exact. */
#define LN2_HIGH 0.6931471805592082
#define LN2_LOW 7.371002565167799e-13
#define LOG2_E 1.4426950408889634
/* Adding this rounds to a whole number, which is then in the lowest bits. */
#define ROUNDER 6755399441055744.0
#define HORNER(total, x, coefficient) EACH_PART(total.v[k_] = v_fma(total.v[k_], x.v[k_], v_float(coefficient)))

VECTOR_INLINE FloatVector power_of_two(FloatVector n) { return (FloatVector)((BitVector)(n + (ROUNDER + 1023.0)) << 52); }

/* NaN stays NaN: the x86 instructions give their last operand when either is NaN. */
VECTOR_INLINE FloatVector clamped(FloatVector x, double low, double high) {
#if VECTOR_WIDTH == 2
    return v_select(v_lt(x, v_float(low)), v_float(low), v_select(v_gt(x, v_float(high)), v_float(high), x));
#else
    __asm__("vmaxpd %1, %2, %0" : "=v"(x) : "v"(x), "v"(v_float(low)));
    __asm__("vminpd %1, %2, %0" : "=v"(x) : "v"(x), "v"(v_float(high)));
    return x;
#endif
}

#if VECTOR_WIDTH == 8
VECTOR_INLINE FloatVector times_two_to(FloatVector x, FloatVector n) {
    __asm__("vscalefpd %2, %1, %0" : "=v"(x) : "v"(x), "v"(n));
    return x;
}

/* The n for which x/2^n lies between sqrt(1/2) and sqrt(2), for a positive and finite x. */
VECTOR_INLINE FloatVector nearest_exponent(FloatVector x) {
    FloatVector n, mantissa;
    __asm__("vgetexppd %1, %0" : "=v"(n) : "v"(x));
    __asm__("vgetmantpd $0, %1, %0" : "=v"(mantissa) : "v"(x));
    return n + v_floor(mantissa * 0.7071067811865475);
}
#else
/* In two halves, so that the result may be subnormal or overflow. */
VECTOR_INLINE FloatVector times_two_to(FloatVector x, FloatVector n) {
    const FloatVector half = v_floor(0.5 * n);
    return x * power_of_two(half) * power_of_two(n - half);
}

VECTOR_INLINE FloatVector nearest_exponent(FloatVector x) {
    const FlagVector tiny = v_lt(x, v_float(0x1p-1000));
    const BitVector bits = (BitVector)v_select(tiny, x * 0x1p100, x);
    const BitVector biased = (bits + ((BitVector)v_float(1.0) - (BitVector)v_float(0.7071067811865476))) >> 52;
    const FloatVector bias = v_select(tiny, v_float(ROUNDER + 1123.0), v_float(ROUNDER + 1023.0));
    return (FloatVector)(biased | (BitVector)v_float(ROUNDER)) - bias;
}
#endif

/* (exp(r) - 1 - r)/r^2, for |r| <= log(2)/2. Even and odd powers go side by side, which halves the wait. */
VECTOR_INLINE Floats exp_series(Floats r, Floats square) {
    Floats even = FLOATS(v_float(2.09147553258932e-09)), odd = FLOATS(v_float(2.5105312729622103e-08));
    HORNER(even, square, 2.755727347871858e-07)
    HORNER(odd, square, 2.755725517000089e-06)
    HORNER(even, square, 2.480158732567746e-05)
    HORNER(odd, square, 0.0001984126987500228)
    HORNER(even, square, 0.0013888888888883711)
    HORNER(odd, square, 0.008333333333326084)
    HORNER(even, square, 0.04166666666666667)
    HORNER(odd, square, 0.1666666666666667)
    Floats series = FLOATS(v_fma(even.v[k_], r.v[k_], odd.v[k_]));
    HORNER(series, r, 0.5)
    return series;
}

/* exp(x + low) = 2^n (1 + head + tail), where head is exact and tail is far smaller. */
typedef struct { Floats n, head, tail; } ExpParts;

VECTOR_INLINE ExpParts exp_parts(Floats x, const Floats *low) {
    ExpParts parts;
    parts.n = FLOATS(v_fma(x.v[k_], v_float(LOG2_E), v_float(ROUNDER)) - ROUNDER);
    parts.head = FLOATS(v_fma(parts.n.v[k_], v_float(-LN2_HIGH), x.v[k_]));
    const Floats rest = FLOATS(low ? v_fma(parts.n.v[k_], v_float(-LN2_LOW), low->v[k_]) : parts.n.v[k_] * -LN2_LOW);
    const Floats r = FLOATS(parts.head.v[k_] + rest.v[k_]);
    const Floats square = FLOATS(r.v[k_] * r.v[k_]);
    const Floats series = exp_series(r, square);
    parts.tail = FLOATS(v_fma(series.v[k_], square.v[k_], rest.v[k_]));
    return parts;
}

VECTOR_INLINE Floats exp_of_sum(Floats x, const Floats *low) {
    const ExpParts parts = exp_parts(FLOATS(clamped(x.v[k_], -750.0, 710.0)), low);
    return FLOATS(times_two_to(1.0 + (parts.head.v[k_] + parts.tail.v[k_]), parts.n.v[k_]));
}

BLOCK_FUNCTION Floats exp_lanes(Floats x) {
    const bool careful = any_lane(FLAGS(~v_lt(v_abs(x.v[k_]), v_float(700.0))));
    if (careful) x = FLOATS(clamped(x.v[k_], -750.0, 710.0));
    const Floats rounded = FLOATS(v_fma(x.v[k_], v_float(LOG2_E), v_float(ROUNDER)));
    const Floats n = FLOATS(rounded.v[k_] - ROUNDER);
    const Floats r = FLOATS(v_fma(n.v[k_], v_float(-LN2_LOW), v_fma(n.v[k_], v_float(-LN2_HIGH), x.v[k_])));
    const Floats square = FLOATS(r.v[k_] * r.v[k_]);
    const Floats series = exp_series(r, square);
    const Floats reduced = FLOATS(1.0 + v_fma(series.v[k_], square.v[k_], r.v[k_]));
    if (careful) return FLOATS(times_two_to(reduced.v[k_], rounded.v[k_] - ROUNDER));
    /* The result is a normal number, so n can be added to its exponent's bits. */
    return FLOATS((FloatVector)((BitVector)reduced.v[k_] + ((BitVector)rounded.v[k_] << 52)));
}

BLOCK_FUNCTION Floats expm1_lanes(Floats x) {
    const ExpParts parts = exp_parts(FLOATS(clamped(x.v[k_], -40.0, 710.0)), 0);
    /* Half of the result is formed first, since 2^n alone may overflow. */
    const Floats scale = FLOATS(power_of_two(parts.n.v[k_] - 1.0));
    const Floats leading = FLOATS(v_fma(parts.head.v[k_], scale.v[k_], scale.v[k_] - 0.5));
    const Floats half = FLOATS(v_fma(parts.tail.v[k_], scale.v[k_], leading.v[k_]));
    return FLOATS(v_select(v_lt(v_abs(x.v[k_]), v_float(0x1p-60)), x.v[k_], half.v[k_] + half.v[k_]));
}

/* Puts the logarithms of 0, infinity, NaN and negative numbers in place. They are rare, so most blocks skip it. */
VECTOR_INLINE Floats with_log_limits(Floats x, Floats logarithm) {
    const Flags usual = FLAGS(v_gt(x.v[k_], v_float(0.0)) & v_lt(x.v[k_], v_float(HUGE_VAL)));
    if (!any_lane(FLAGS(~usual.v[k_]))) return logarithm;
    const Floats limit = FLOATS(v_select(v_eq(x.v[k_], v_float(0.0)), v_float(-HUGE_VAL), v_sqrt(x.v[k_])));
    return FLOATS(v_select(usual.v[k_], logarithm.v[k_], limit.v[k_]));
}

/* log(x) + low. With x = 2^n (1 + f) and s = f/(2 + f), log(1 + f) = 2 atanh(s) = f - s (f - 2 s^2/3 - ...). */
VECTOR_INLINE Floats log_plus(Floats x, const Floats *low) {
    const Floats n = FLOATS(nearest_exponent(x.v[k_]));
    const Floats f = FLOATS(times_two_to(x.v[k_], -n.v[k_]) - 1.0);
    const Floats s = FLOATS(f.v[k_] / (2.0 + f.v[k_]));
    const Floats square = FLOATS(s.v[k_] * s.v[k_]);
    Floats series = FLOATS(v_float(0.14617807153417325));
    HORNER(series, square, 0.15331611722055008)
    HORNER(series, square, 0.1818289243253687)
    HORNER(series, square, 0.22222211089379496)
    HORNER(series, square, 0.28571428626253836)
    HORNER(series, square, 0.3999999999989889)
    HORNER(series, square, 0.666666666666667)
    const Floats rest = FLOATS(low ? v_fma(n.v[k_], v_float(LN2_LOW), low->v[k_]) : n.v[k_] * LN2_LOW);
    const Floats tail = FLOATS(v_fma(v_fma(series.v[k_], square.v[k_], -f.v[k_]), s.v[k_], rest.v[k_]));
    return with_log_limits(x, FLOATS(v_fma(n.v[k_], v_float(LN2_HIGH), f.v[k_]) + tail.v[k_]));
}

BLOCK_FUNCTION Floats log_lanes(Floats x) { return log_plus(x, 0); }

BLOCK_FUNCTION Floats log1p_lanes(Floats x) {
    const Floats sum = FLOATS(1.0 + x.v[k_]);
    const Floats lost = FLOATS((x.v[k_] - (sum.v[k_] - 1.0)) / sum.v[k_]);
    const Floats result = log_plus(sum, &lost);
    return FLOATS(v_copysign(result.v[k_], x.v[k_]));
}

/* log(x) as the sum of the result and `low`, good to 2^-63: pow multiplies its error by up to 700. */
VECTOR_INLINE Floats long_log(Floats x, Floats *low) {
    const Floats n = FLOATS(nearest_exponent(x.v[k_]));
    const Floats f = FLOATS(times_two_to(x.v[k_], -n.v[k_]) - 1.0);
    const Floats inverse = FLOATS(1.0 / (2.0 + f.v[k_]));
    const Floats s = FLOATS(f.v[k_] * inverse.v[k_]);
    const Floats s_low = FLOATS(v_fma(-s.v[k_], f.v[k_], v_fma(v_float(-2.0), s.v[k_], f.v[k_])) * inverse.v[k_]);
    const Floats square = FLOATS(s.v[k_] * s.v[k_]);
    Floats series = FLOATS(v_float(0.1291471218393509));
    HORNER(series, square, 0.13285868837545742)
    HORNER(series, square, 0.15385577463308145)
    HORNER(series, square, 0.18181808210921882)
    HORNER(series, square, 0.22222222271326808)
    HORNER(series, square, 0.2857142857133801)
    HORNER(series, square, 0.4000000000000003)
    /* What the double nearest to 2/3 lacks. */
    HORNER(series, square, 3.700743415417188e-17)
    const Floats cube = FLOATS(square.v[k_] * s.v[k_]);
    const Floats cube_low = FLOATS(v_fma(v_fma(s.v[k_], s.v[k_], -square.v[k_]), s.v[k_], v_fma(square.v[k_], s.v[k_], -cube.v[k_])));
    const Floats whole = FLOATS(n.v[k_] * LN2_HIGH);
    const Floats first = FLOATS(v_fma(v_float(2.0), s.v[k_], whole.v[k_]));
    const Floats second = FLOATS(v_fma(v_float(2.0 / 3.0), cube.v[k_], first.v[k_]));
    Floats rest = FLOATS(v_fma(v_float(2.0), s.v[k_], whole.v[k_] - first.v[k_]));
    rest = FLOATS(rest.v[k_] + v_fma(v_float(2.0 / 3.0), cube.v[k_], first.v[k_] - second.v[k_]));
    rest = FLOATS(v_fma(cube_low.v[k_], v_float(2.0 / 3.0), v_fma(n.v[k_], v_float(LN2_LOW), rest.v[k_])));
    rest = FLOATS(v_fma(s_low.v[k_] + s_low.v[k_], v_fma(square.v[k_], 1.0 + square.v[k_], v_float(1.0)), rest.v[k_]));
    rest = FLOATS(v_fma(series.v[k_], cube.v[k_], rest.v[k_]));
    const Floats high = FLOATS(second.v[k_] + rest.v[k_]);
    *low = FLOATS((second.v[k_] - high.v[k_]) + rest.v[k_]);
    return with_log_limits(x, high);
}

OUT_OF_LINE Floats pow_lanes(Flags active, Floats x, Floats y) {
    Floats low;
    const Floats logarithm = long_log(x, &low);
    const Floats product = FLOATS(y.v[k_] * logarithm.v[k_]);
    low = FLOATS(v_fma(low.v[k_], y.v[k_], v_fma(logarithm.v[k_], y.v[k_], -product.v[k_])));
    low = FLOATS(v_select(v_lt(v_abs(product.v[k_]), v_float(750.0)), low.v[k_], v_float(0.0)));
    Floats result = exp_of_sum(product, &low);
    /* Negative bases, and forms such as 0^0, go to libm. */
    const Flags unusual = FLAGS(active.v[k_] & (v_isnan(product.v[k_]) | v_lt_int((IntVector)x.v[k_], v_int(0))));
    if (any_lane(unusual)) {
        for (int lane = 0; lane < BLOCK_LANES; lane++) {
            if (FLAG(unusual, lane)) LANE(result, lane) = pow(LANE(x, lane), LANE(y, lane));
        }
    }
    return result;
}
