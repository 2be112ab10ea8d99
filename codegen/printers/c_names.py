"""The identifiers that C, C++ and their standard headers claim."""

import re

KEYWORDS = frozenset(
    """alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class
    co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype default
    delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline int long main
    mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register
    reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast std struct switch
    template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using virtual
    void volatile wchar_t while xor xor_eq int64_t int8_t size_t ptrdiff_t""".split()  # noqa: SIM905
)

_MACROS = re.compile(
    r"""(M_(E|LOG2E|LOG10E|LN2|LN10|PI|PI_2|PI_4|1_PI|2_PI|2_SQRTPI|SQRT2|SQRT1_2)([fl]\w*)?
    |(FP|MATH|HUGE|DBL|FLT|LDBL|EXIT|SEEK|FD|MB|SIG|BYTE|BIG|LITTLE|PDP|WCHAR|WINT|PTRDIFF|SIZE|RAND)_[A-Z0-9_]*[A-Z0-9]
    |U?(INT|LONG|LLONG|SHRT|CHAR)\w*_(MIN|MAX|WIDTH|C|BIT)|SNAN[A-Z0-9]*|W(NOHANG|UNTRACED|STOPPED|EXITED|CONTINUED|NOWAIT)
    |NAN|INFINITY|HUGE|MAXFLOAT|NULL|EOF|BUFSIZ|NFDBITS|EDOM|ERANGE|DOMAIN|SING|OVERFLOW|UNDERFLOW|TLOSS|PLOSS|I
    |errno|linux|unix|sun|i386|WIN32|WIN64|near|far|pascal|cdecl|complex|imaginary|stdin|stdout|stderr|environ|min|max
    |k_|active|v_[a-z_]*[a-z]|\w+_lanes|(Float|Int|Bit|Flag)Vector|Floats|Ints|Flags
    |FLAGS?|SET_FLAG|FETCH_AHEAD|COMPARISON|FLOATS|INTS|LANE|HORNER|ROUNDER|LN2_(HIGH|LOW)
    |VECTOR_(WIDTH|INLINE)|BLOCK_(LANES|PARTS|FUNCTION|ROUTINE)|(ONE|EACH)_PART|THREE_PARTS|ONE_INSTRUCTION
    |SMALL_KERNEL|OUT_OF_LINE|LOG2_E|UNROLLED|store_(floats|ints|bytes)|block_|each_|lane_|any_lane
    |math_errhandling|signgam|isnan|isinf|isfinite|isnormal|signbit|fpclassify|assert|offsetof|major|minor)""",
    re.VERBOSE,
)

_LIBRARY = re.compile(
    r"""((a?(sin|cos|tan)(h|pi)?|atan2|sincos|exp(2|10|m1)?|log(2|10|1p|b)?|[il]logb|[lt]?gamma|erfc?|[jy][01n]|sqrt|cbrt
    |rsqrt|pow[nr]?|pow10|hypot|fabs|floor|ceil|l?l?round|roundeven|l?l?rint|nearbyint|trunc|fmod|modf|frexp|ldexp
    |scalbl?n?|remainder|remquo|drem|nan|next(after|toward|up|down)|fdim|fm(ax|in)\w*|fma|copysign|finite|significand
    |[fd](add|sub|mul|div)|canonicalize|totalorder|compoundn|rootn|lerp)(f|l|f\d+x?)?(_r)?
    |l?l?(abs|div)|[a-z]?rand(om|48)?|ato[fil]l?|strto\w+|[mc]alloc|realloc|alloca|valloc|free|exit|abort|atexit|system
    |(get|put|set|unset)env|qsort|bsearch|[efg]cvt|select|index|time|clock|signal|raise|remove|rename|read|write|open
    |close|link|sleep|pause|f?(printf|scanf|puts|putc|getc|gets)|is(alpha|digit|space|less|greater|zero|unordered)
    |clamped|power_of_two|times_two_to|nearest_exponent|ExpParts|exp_(parts|series|of_sum)
    |with_log_limits|log_plus|long_log
    |mem(cpy|set|cmp|move|chr)|str(len|n?cpy|n?cmp|n?cat|chr|str|tok|dup)|u(int|long|short)|timeval|timespec|FILE|\w+_t)""",
    re.VERBOSE,
)


def is_macro(name: str) -> bool:
    return bool(_MACROS.fullmatch(name))


def is_taken_by_library(name: str) -> bool:
    """Such a name will do for a variable, but not at the top level of a file."""
    return bool(_LIBRARY.fullmatch(name))
