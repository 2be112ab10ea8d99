/* Blocks of lanes for GCC and Clang, on AVX-512, on AVX2 with FMA, and on 64-bit ARM.
 *
 * A block is a few of the processor's vectors. Each statement is repeated for them, so that the processor always
 * has independent work while it waits for a result. With the 16 registers of AVX2, three are faster than four.
 */

#if defined(__AVX512F__) && defined(__AVX512DQ__)
#define VECTOR_WIDTH 8
#elif defined(__AVX2__)
#define VECTOR_WIDTH 4
#else
#define VECTOR_WIDTH 2
#endif
#define ONE_PART(part, ...) { enum { k_ = part }; __VA_ARGS__; }
#define THREE_PARTS(...) ONE_PART(0, __VA_ARGS__) ONE_PART(1, __VA_ARGS__) ONE_PART(2, __VA_ARGS__)
#if VECTOR_WIDTH == 4
#define BLOCK_PARTS 3
#define EACH_PART THREE_PARTS
#else
#define BLOCK_PARTS 4
#define EACH_PART(...) THREE_PARTS(__VA_ARGS__) ONE_PART(3, __VA_ARGS__)
#endif
#define BLOCK_LANES (BLOCK_PARTS * VECTOR_WIDTH)

typedef double FloatVector __attribute__((vector_size(8 * VECTOR_WIDTH)));
typedef long long IntVector __attribute__((vector_size(8 * VECTOR_WIDTH)));
typedef uint64_t BitVector __attribute__((vector_size(8 * VECTOR_WIDTH)));
typedef struct { FloatVector v[BLOCK_PARTS]; } Floats;
typedef struct { IntVector v[BLOCK_PARTS]; } Ints;

#define FLOATS(...) __extension__({ Floats block_; EACH_PART(block_.v[k_] = __VA_ARGS__) block_; })
#define INTS(...) __extension__({ Ints block_; EACH_PART(block_.v[k_] = (IntVector)(__VA_ARGS__)) block_; })
#define LANE(block, lane) (block).v[(lane) / VECTOR_WIDTH][(lane) % VECTOR_WIDTH]
#define UNROLLED _Pragma("GCC unroll 24")
#define VECTOR_INLINE static inline __attribute__((always_inline, unused))
#define OUT_OF_LINE static __attribute__((noinline, unused))
/* Blocks go to a function through memory. Only a small kernel can avoid that and still compile quickly. */
#ifdef SMALL_KERNEL
#define BLOCK_ROUTINE VECTOR_INLINE
#define BLOCK_FUNCTION VECTOR_INLINE
#else
#define BLOCK_ROUTINE static __attribute__((unused))
#define BLOCK_FUNCTION OUT_OF_LINE
#endif

VECTOR_INLINE FloatVector v_float(double x) { const FloatVector zero = {0}; return x - zero; }
VECTOR_INLINE IntVector v_int(int64_t n) { const IntVector zero = {0}; return n + zero; }

#if VECTOR_WIDTH == 8 && !defined(__clang__)
/* A flag is one bit, as in the processor's mask registers. Clang finds that form by itself. */
typedef unsigned char FlagVector;
#define FLAG(block, lane) ((block).v[(lane) / 8] >> (lane) % 8 & 1)
#define SET_FLAG(block, lane, flag) ((block).v[(lane) / 8] |= (flag) << (lane) % 8)
#define COMPARISON(name, sign, for_floats, for_ints) \
    VECTOR_INLINE FlagVector name(FloatVector a, FloatVector b) { \
        return __builtin_ia32_cmppd512_mask(a, b, for_floats, 0xff, 4); \
    } \
    VECTOR_INLINE FlagVector name##_int(IntVector a, IntVector b) { \
        return __builtin_ia32_cmpq512_mask(a, b, for_ints, 0xff); \
    }
VECTOR_INLINE FlagVector v_flag(bool flag) { return flag ? 0xff : 0; }
VECTOR_INLINE FloatVector v_select(FlagVector flag, FloatVector yes, FloatVector no) {
    return __builtin_ia32_blendmpd_512_mask(no, yes, flag);
}
#else
/* A flag is a lane of all ones or all zeros. */
typedef IntVector FlagVector;
#define FLAG(block, lane) (LANE(block, lane) != 0)
#define SET_FLAG(block, lane, flag) (LANE(block, lane) = -(int64_t)(flag))
#define COMPARISON(name, sign, for_floats, for_ints) \
    VECTOR_INLINE FlagVector name(FloatVector a, FloatVector b) { return (FlagVector)(a sign b); } \
    VECTOR_INLINE FlagVector name##_int(IntVector a, IntVector b) { return (FlagVector)(a sign b); }
VECTOR_INLINE FlagVector v_flag(bool flag) { return v_int(-(int64_t)flag); }
VECTOR_INLINE FloatVector v_select(FlagVector flag, FloatVector yes, FloatVector no) {
#if VECTOR_WIDTH == 4 && !defined(__clang__)
    /* GCC finds this instruction only straight after a comparison. */
    FloatVector chosen;
    __asm__("vblendvpd %3, %2, %1, %0" : "=x"(chosen) : "x"(no), "xm"(yes), "x"(flag));
    return chosen;
#else
    return (FloatVector)((flag & (IntVector)yes) | (~flag & (IntVector)no));
#endif
}
#endif
typedef struct { FlagVector v[BLOCK_PARTS]; } Flags;
#define FLAGS(...) __extension__({ Flags block_; EACH_PART(block_.v[k_] = (FlagVector)(__VA_ARGS__)) block_; })

COMPARISON(v_eq, ==, 0, 0)
COMPARISON(v_lt, <, 17, 1)
COMPARISON(v_le, <=, 18, 2)
COMPARISON(v_ne, !=, 4, 4)
COMPARISON(v_ge, >=, 29, 5)
COMPARISON(v_gt, >, 30, 6)
VECTOR_INLINE FlagVector v_ne_flag(FlagVector a, FlagVector b) { return a ^ b; }
VECTOR_INLINE FlagVector v_eq_flag(FlagVector a, FlagVector b) { return ~(a ^ b); }
VECTOR_INLINE FlagVector v_select_flag(FlagVector flag, FlagVector yes, FlagVector no) { return (flag & yes) | (~flag & no); }
VECTOR_INLINE IntVector v_select_int(FlagVector flag, IntVector yes, IntVector no) {
    return (IntVector)v_select(flag, (FloatVector)yes, (FloatVector)no);
}
VECTOR_INLINE FloatVector v_abs(FloatVector x) { return (FloatVector)((IntVector)x & INT64_MAX); }
VECTOR_INLINE FloatVector v_copysign(FloatVector x, FloatVector sign) {
    return (FloatVector)(((IntVector)x & INT64_MAX) | ((IntVector)sign & INT64_MIN));
}
VECTOR_INLINE FlagVector v_isnan(FloatVector x) { return v_ne(x, x); }
VECTOR_INLINE FlagVector v_isinf(FloatVector x) { return v_eq(v_abs(x), v_float(HUGE_VAL)); }
VECTOR_INLINE FlagVector v_isfinite(FloatVector x) { return v_lt(v_abs(x), v_float(HUGE_VAL)); }
VECTOR_INLINE FloatVector v_min(FloatVector a, FloatVector b) { return v_select(v_lt(a, b) | v_isnan(a), a, b); }
VECTOR_INLINE FloatVector v_max(FloatVector a, FloatVector b) { return v_select(v_gt(a, b) | v_isnan(a), a, b); }
VECTOR_INLINE IntVector v_min_int(IntVector a, IntVector b) { return v_select_int(v_lt_int(a, b), a, b); }
VECTOR_INLINE IntVector v_max_int(IntVector a, IntVector b) { return v_select_int(v_gt_int(a, b), a, b); }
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
#if defined(__clang__)
    __asm__("vfmadd213pd %2, %1, %0" : "+v"(a) : "v"(b), "v"(c));
    return a;
#elif VECTOR_WIDTH == 4
    return __builtin_ia32_vfmaddpd256(a, b, c);
#else
    return __builtin_ia32_vfmaddpd512_mask(a, b, c, 0xff, 4);
#endif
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

VECTOR_INLINE bool any_lane(Flags flags) {
    FlagVector joined = flags.v[0];
    EACH_PART(joined |= flags.v[k_])
#if VECTOR_WIDTH == 8 && !defined(__clang__)
    const FlagVector signs = joined;
#elif VECTOR_WIDTH == 8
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

VECTOR_INLINE Flags first_lanes(int64_t count) {
    IntVector lanes = {0};
    for (int lane = 0; lane < VECTOR_WIDTH; lane++) lanes[lane] = lane;
    return FLAGS(v_lt_int(lanes, v_int(count - k_ * VECTOR_WIDTH)));
}

/* Blocks come too seldom for the processor to see a stream in them. The address may be past an array's end. */
#define FETCH_AHEAD(place, writing) __builtin_prefetch((const void *)((uintptr_t)(place) + 512), writing)

/* Lanes past `count` repeat the first, so that they take no other branch. */
OUT_OF_LINE Floats gather_lanes(const double *column, int64_t step, int64_t count) {
    Floats block = FLOATS(v_float(*column));
    for (int lane = 1; lane < count && step != 0; lane++) LANE(block, lane) = column[lane * step];
    return block;
}

/* A block from a column with any step. */
VECTOR_INLINE Floats load_lanes(const double *column, int64_t step, int64_t count) {
    if (step != 1 || count != BLOCK_LANES) return gather_lanes(column, step, count);
    Floats block;
    EACH_PART(__builtin_memcpy(&block.v[k_], column + k_ * VECTOR_WIDTH, sizeof(FloatVector)))
    EACH_PART(FETCH_AHEAD(column + k_ * VECTOR_WIDTH, 0))
    return block;
}

/* These store the first `count` lanes. */
VECTOR_INLINE void store_floats(double *column, Floats block, int64_t count) {
    if (count == BLOCK_LANES) {
        EACH_PART(__builtin_memcpy(column + k_ * VECTOR_WIDTH, &block.v[k_], sizeof(FloatVector)))
        EACH_PART(FETCH_AHEAD(column + k_ * VECTOR_WIDTH, 1))
    } else {
        for (int lane = 0; lane < count; lane++) column[lane] = LANE(block, lane);
    }
}

VECTOR_INLINE void store_ints(int64_t *column, Ints block, int64_t count) {
    for (int lane = 0; lane < count; lane++) column[lane] = LANE(block, lane);
}

/* Narrowing a vector is slow, and statuses are mostly all the same. */
VECTOR_INLINE void store_bytes(int8_t *column, Ints block, int64_t count) {
    const int64_t first = block.v[0][0];
    if (count == BLOCK_LANES && !any_lane(FLAGS(v_ne_int(block.v[k_], v_int(first))))) {
        __builtin_memset(column, (int)first, BLOCK_LANES);
    } else {
        for (int lane = 0; lane < count; lane++) column[lane] = (int8_t)LANE(block, lane);
    }
}
