"""The C target: a header, a source file, an optional header with SIMD code for batches, and a self-test."""

from wearout.codegen.printers.c import INCLUDES, CPrinter
from wearout.codegen.printers.c_names import is_macro, is_taken_by_library
from wearout.codegen.printers.names import safe_names
from wearout.codegen.printers.package import REGIMES, Package
from wearout.codegen.printers.simd import HAS_LANES, SimdPrinter
from wearout.codegen.printers.support import lanes_header
from wearout.codegen.printers.text import paragraphs, prose

_OWN_VARIABLES = ("optimum", "value", "values", "status", "count", "failed", "found", "i", "lanes", "outcome", "good")
_TEST_NAMES = (
    "row",
    "results",
    "as_batch",
    "test_case",
    "test_status",
    "test_passes",
    "TestCase",
    "TEST_CASES",
    "TOLERANCE",
)
_HEADERS = (
    "math",
    "stdio",
    "stdlib",
    "stddef",
    "stdint",
    "stdbool",
    "string",
    "limits",
    "features",
    "locale",
    "endian",
)


def is_unusable(name: str) -> bool:
    """Whether a function or a header of this name would clash with C's, or with the files' own."""
    own = (
        *CPrinter.RESERVED,
        *_TEST_NAMES,
        *_HEADERS,
        "in_blocks",
        "status",
        "count",
        "failed",
        "value",
        "optimum",
        "i",
    )
    return name in own or is_macro(name) or is_taken_by_library(name)


def c_files(package: Package) -> dict[str, str]:
    name = package.name
    prefix = name.upper() if name.islower() else name
    statuses = (
        {code: (regime, f'the regime is "{regime}"') for code, regime in REGIMES.items()} if package.solves else {}
    )
    statuses = (statuses or {0: ("ok", "there is an answer")}) | package.failures
    constants = {code: f"{prefix}_{word.upper().replace(' ', '_')}" for code, (word, _) in statuses.items()}
    public = (
        name,
        f"{name}_batch",
        f"{name}_series",
        f"{prefix}_H",
        f"{prefix}_SIMD",
        *constants.values(),
        "in_blocks",
    )
    printer = CPrinter(package.unit, public)
    kernel, parts = printer.globals["kernel"], printer.definitions()
    taken = {*printer.globals.values(), *public, *_OWN_VARIABLES}
    names = list(safe_names(package.parameters, printer.is_reserved, taken).values())
    simd = SimdPrinter(printer)
    twins = simd.twins() if package.solves else []
    fill = package.template(
        "c.txt",
        prefix=prefix,
        kernel=kernel,
        result=printer.type_name(package.unit.entry.result),
        statuses=[f"{constants[code]} = {code}, /* {' '.join(prose(text))} */" for code, (_, text) in statuses.items()],
        described=[f"* {line}" for line in prose(package.described(names))],
        declared="".join(f"double {one}, " for one in names),
        declared_but_last="".join(f"double {one}, " for one in names[:-1]),
        columns="".join(f"const double *{one}, " for one in names),
        passed=", ".join(names),
        passed_columns="".join(f"{one}, " for one in names),
        passed_but_last="".join(f"{one}, " for one in names[:-1]),
        last=names[-1] if names else "",
        from_columns="".join(f"{one}[i], " for one in names),
        from_blocks="".join(f", load_lanes({one} + i, 1, lanes)" for one in names),
        outputs=", ".join(f"double *{output}" for output in package.outputs),
        has_lanes=f"#if defined(__has_include) && {HAS_LANES}".splitlines(),
        count=str(max(len(names), 1)),
        rows=[
            f"{{{{{printer.numbers(case.arguments or (0.0,))}}}, {case.status}, {{{printer.numbers(case.expected)}}}}},"
            for case in package.cases
        ],
        from_row="".join(f"row[{k}], " for k in range(len(names))),
        from_row_as_columns="".join(f"&row[{k}], " for k in range(len(names))),
    )
    head, how = printer.doc(package.header), f"cc -O2 {name}.c {name}_test.c -lm -o {name}_test && ./{name}_test"
    source = [head, fill("guard"), [f'#include "{name}.h"'], INCLUDES, *printer.helpers(parts + twins), *parts]
    files = {
        f"{name}.h": paragraphs([head, fill("header")]),
        f"{name}.c": paragraphs([*source, fill("single"), fill("SIMD") if twins else [], fill("batch")]),
        f"{name}_test.c": paragraphs([printer.doc(package.test_header(how)), fill("test")]),
    }
    if twins:
        note = f"Speeds up {name}_batch with GCC or Clang and -march=native. {name}.c also works without this file."
        opening = paragraphs([printer.doc(f"{note}\n{package.stamp}"), simd.settings()])
        files[f"{name}_simd.h"] = "\n".join([opening, lanes_header(), paragraphs([*twins, fill("blocks")])])
    return files
