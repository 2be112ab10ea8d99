/* Blocks of lanes for GCC and Clang, on AVX-512, on AVX2 with FMA, and on 64-bit ARM.
 *
 * A block is four of the processor's vectors. Each statement is repeated for the four, so that the processor
 * always has independent work while it waits for a result. A flag is a lane of all ones or all zeros.
 */

#if defined(__AVX512F__) && defined(__AVX512DQ__)
#define VECTOR_WIDTH 8
#elif defined(__AVX2__)
#define VECTOR_WIDTH 4
#else
#define VECTOR_WIDTH 2
#endif
#define BLOCK_LANES (4 * VECTOR_WIDTH)

typedef double FloatVector __attribute__((vector_size(8 * VECTOR_WIDTH)));
typedef int64_t IntVector __attribute__((vector_size(8 * VECTOR_WIDTH)));
typedef uint64_t BitVector __attribute__((vector_size(8 * VECTOR_WIDTH)));
typedef struct { FloatVector v[4]; } Floats;
typedef struct { IntVector v[4]; } Ints;

#define ONE_PART(part, ...) { enum { k_ = part }; __VA_ARGS__; }
#define EACH_PART(...) ONE_PART(0, __VA_ARGS__) ONE_PART(1, __VA_ARGS__) ONE_PART(2, __VA_ARGS__) ONE_PART(3, __VA_ARGS__)
#define FLOATS(...) __extension__({ Floats block_; EACH_PART(block_.v[k_] = __VA_ARGS__) block_; })
#define INTS(...) __extension__({ Ints block_; EACH_PART(block_.v[k_] = (IntVector)(__VA_ARGS__)) block_; })
#define LANE(block, lane) (block).v[(lane) / VECTOR_WIDTH][(lane) % VECTOR_WIDTH]
#define VECTOR_INLINE static inline __attribute__((always_inline, unused))
#define BLOCK_ROUTINE static __attribute__((unused))
#define BLOCK_FUNCTION static __attribute__((noinline, unused))

VECTOR_INLINE FloatVector v_float(double x) { const FloatVector zero = {0}; return x - zero; }
VECTOR_INLINE IntVector v_int(int64_t n) { const IntVector zero = {0}; return n + zero; }
VECTOR_INLINE IntVector v_flag(bool flag) { return v_int(-(int64_t)flag); }
VECTOR_INLINE IntVector v_select_int(IntVector flag, IntVector yes, IntVector no) { return (flag & yes) | (~flag & no); }
VECTOR_INLINE FloatVector v_select(IntVector flag, FloatVector yes, FloatVector no) {
    return (FloatVector)v_select_int(flag, (IntVector)yes, (IntVector)no);
}
VECTOR_INLINE FloatVector v_abs(FloatVector x) { return (FloatVector)((IntVector)x & INT64_MAX); }
VECTOR_INLINE FloatVector v_copysign(FloatVector x, FloatVector sign) {
    return v_select(v_int(INT64_MAX), x, sign);
}
VECTOR_INLINE IntVector v_isnan(FloatVector x) { return (IntVector)(x != x); }
VECTOR_INLINE IntVector v_isinf(FloatVector x) { return (IntVector)(v_abs(x) == HUGE_VAL); }
VECTOR_INLINE IntVector v_isfinite(FloatVector x) { return (IntVector)(v_abs(x) < HUGE_VAL); }
VECTOR_INLINE FloatVector v_min(FloatVector a, FloatVector b) { return v_select((IntVector)(a < b) | v_isnan(a), a, b); }
VECTOR_INLINE FloatVector v_max(FloatVector a, FloatVector b) { return v_select((IntVector)(a > b) | v_isnan(a), a, b); }
VECTOR_INLINE IntVector v_min_int(IntVector a, IntVector b) { return v_select_int((IntVector)(a < b), a, b); }
VECTOR_INLINE IntVector v_max_int(IntVector a, IntVector b) { return v_select_int((IntVector)(a > b), a, b); }
VECTOR_INLINE IntVector v_abs_int(IntVector n) { return v_max_int(n, -n); }
VECTOR_INLINE FloatVector v_from_int(IntVector n) { return __builtin_convertvector(n, FloatVector); }
#define v_each(function, x) __extension__({ \
    FloatVector each_ = x; \
    for (int lane_ = 0; lane_ < VECTOR_WIDTH; lane_++) each_[lane_] = function(each_[lane_]); \
    each_; })

/* Single instructions are named directly: the intrinsics' header would take longer to compile than a kernel. */
#if VECTOR_WIDTH == 2
VECTOR_INLINE FloatVector v_fma(FloatVector a, FloatVector b, FloatVector c) {
    __asm__("fmla %0.2d, %1.2d, %2.2d" : "+w"(c) : "w"(a), "w"(b));
    return c;
}
#define ONE_INSTRUCTION(name, arm, avx2, avx512) \
    VECTOR_INLINE FloatVector name(FloatVector x) { __asm__(arm " %0.2d, %1.2d" : "=w"(x) : "w"(x)); return x; }
#else
VECTOR_INLINE FloatVector v_fma(FloatVector a, FloatVector b, FloatVector c) {
    __asm__("vfmadd213pd %2, %1, %0" : "+v"(a) : "v"(b), "v"(c));
    return a;
}
#if VECTOR_WIDTH == 4
#define ONE_INSTRUCTION(name, arm, avx2, avx512) \
    VECTOR_INLINE FloatVector name(FloatVector x) { __asm__(avx2 " %1, %0" : "=x"(x) : "x"(x)); return x; }
#else
#define ONE_INSTRUCTION(name, arm, avx2, avx512) \
    VECTOR_INLINE FloatVector name(FloatVector x) { __asm__(avx512 " %1, %0" : "=v"(x) : "v"(x)); return x; }
#endif
#endif
ONE_INSTRUCTION(v_sqrt, "fsqrt", "vsqrtpd", "vsqrtpd")
ONE_INSTRUCTION(v_floor, "frintm", "vroundpd $9,", "vrndscalepd $9,")

VECTOR_INLINE bool any_lane(Ints flags) {
    const IntVector joined = (flags.v[0] | flags.v[1]) | (flags.v[2] | flags.v[3]);
#if VECTOR_WIDTH == 8
    unsigned char signs;
    __asm__("vpmovq2m %1, %0" : "=k"(signs) : "v"(joined));
#elif VECTOR_WIDTH == 4
    int signs;
    __asm__("vmovmskpd %1, %0" : "=r"(signs) : "x"(joined));
#else
    const int64_t signs = joined[0] | joined[1];
#endif
    return signs != 0;
}

VECTOR_INLINE Ints first_lanes(int64_t count) {
    IntVector lanes = {0};
    for (int lane = 0; lane < VECTOR_WIDTH; lane++) lanes[lane] = lane;
    return INTS(lanes + k_ * VECTOR_WIDTH < count);
}

/* A block from a column with any step. Lanes past `count` repeat the first, so that they take no other branch. */
BLOCK_FUNCTION Floats load_lanes(const double *column, int64_t step, int64_t count) {
    Floats block = FLOATS(v_float(*column));
    if (step == 1 && count == BLOCK_LANES) {
        EACH_PART(__builtin_memcpy(&block.v[k_], column + k_ * VECTOR_WIDTH, sizeof(FloatVector)))
    } else if (step != 0) {
        for (int lane = 1; lane < count; lane++) LANE(block, lane) = column[lane * step];
    }
    return block;
}

/* Stores the first `count` lanes as `type`. */
#define STORE_LANES(type, column, block, count) \
    if ((count) == BLOCK_LANES) { \
        typedef type Stored __attribute__((vector_size(sizeof(type) * VECTOR_WIDTH))); \
        EACH_PART(const Stored part = __builtin_convertvector((block).v[k_], Stored); \
                  __builtin_memcpy((type *)(column) + k_ * VECTOR_WIDTH, &part, sizeof part)) \
    } else { \
        for (int lane = 0; lane < (count); lane++) ((type *)(column))[lane] = (type)LANE(block, lane); \
    }
