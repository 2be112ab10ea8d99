"""The C source that the runtime compiles: the routines, with entry points for one asset and for a batch."""

from wearout.codegen.printers.c import INCLUDES, CPrinter
from wearout.codegen.printers.simd import HAS_LANES, SimdPrinter
from wearout.codegen.printers.text import indented, paragraphs
from wearout.codegen.program import Program
from wearout.codegen.syntax.linking import link
from wearout.codegen.syntax.tree import BOOL, FLOAT, Type

_ENTRY_POINTS = ("wearout_layout", "wearout_one", "wearout_batch", "wearout_series")
_STORES = {"double": "store_floats", "int64_t": "store_ints", "int8_t": "store_bytes"}
_BATCH = (
    "void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, int64_t stop) {"
)


def c_library(program: Program) -> str:
    printer = CPrinter(link(program.source), _ENTRY_POINTS)
    parts = printer.definitions()
    if program.series:
        parts += _series_entry(printer)
    else:
        parts += _single_entry(printer) + _batch_entry(printer)
    return paragraphs([printer.doc("\n".join(program.header)), INCLUDES, *printer.helpers(parts), *parts])


def _storage(name: str, kind: Type) -> tuple[str, str]:
    """The C type and the `struct` code in which a batch keeps a field."""
    if kind in (FLOAT, BOOL):
        return ("double", "d") if kind == FLOAT else ("int8_t", "?")
    return ("int8_t", "b") if name == "status" else ("int64_t", "q")


def _series_entry(printer: CPrinter) -> list[list[str]]:
    arguments = "".join(f"in[{k}], " for k in range(len(printer.unit.entry.parameters) - 3))
    return [
        ['const char wearout_layout[] = "series";'],
        [
            "int64_t wearout_series(const double *in, double *points, double *values, int64_t count) {",
            *([] if arguments else ["    (void)in;"]),
            f"    return kernel({arguments}points, values, count);",
            "}",
        ],
    ]


def _single_entry(printer: CPrinter) -> list[list[str]]:
    entry = printer.unit.entry
    layout = " ".join(f"{name}:{_storage(name, kind)[1]}" for name, kind in entry.result.fields)
    return [
        [f'const char wearout_layout[] = "{layout}";'],
        [
            f"void wearout_one(const double *in, {printer.type_name(entry.result)} *out) {{",
            *([] if entry.parameters else ["    (void)in;"]),
            f"    *out = kernel({', '.join(f'in[{k}]' for k in range(len(entry.parameters)))});",
            "}",
        ],
    ]


def _batch_entry(printer: CPrinter) -> list[list[str]]:
    result, positions = printer.unit.entry.result, range(len(printer.unit.entry.parameters))
    fields = [(f"found.{printer.members(result)[name]}", kind, _storage(name, kind)[0]) for name, kind in result.fields]

    def function(advance: str, work: list[str]) -> list[str]:
        loop = [f"for (int64_t i = start; i < stop; {advance}) {{", *indented(work), "}"]
        return [_BATCH, *indented(([] if positions else ["(void)in, (void)steps;"]) + loop), "}"]

    loads = ", ".join(f"in[{k}][i * steps[{k}]]" for k in positions)
    stores = [f"(({stored} *)out[{k}])[i] = ({stored}){field};" for k, (field, _, stored) in enumerate(fields)]
    one_at_a_time = function("i++", [f"const {printer.type_name(result)} found = kernel({loads});", *stores])
    simd = SimdPrinter(printer)
    twins = simd.twins()
    if not twins:
        return [one_at_a_time]
    loads = "".join(f", load_lanes(in[{k}] + i * steps[{k}], steps[{k}], count)" for k in positions)
    work = [
        "const int64_t count = stop - i < BLOCK_LANES ? stop - i : BLOCK_LANES;",
        f"const {simd.block_type(result)} found = kernel_lanes(first_lanes(count){loads});",
    ]
    for k, (field, kind, stored) in enumerate(fields):
        block = f"INTS(v_select_int({field}.v[k_], v_int(1), v_int(0)))" if kind == BOOL else field
        work.append(f"{_STORES[stored]}(({stored} *)out[{k}] + i, {block}, count);")
    switch = [f"#if defined(WEAROUT_LANES) && {HAS_LANES}", *simd.settings(), '#include "lanes.h"']
    return [switch, *twins, function("i += BLOCK_LANES", work), ["#else"], one_at_a_time, ["#endif"]]
