"""The C source that the runtime compiles: the routines, with entry points for one asset and for a batch."""

from wearout.codegen.printers.c import INCLUDES, CPrinter
from wearout.codegen.printers.text import indented, paragraphs
from wearout.codegen.program import Program
from wearout.codegen.syntax.linking import link
from wearout.codegen.syntax.tree import BOOL, FLOAT, Type

_ENTRY_POINTS = ("wearout_layout", "wearout_one", "wearout_batch", "wearout_series")


def _storage(name: str, kind: Type) -> tuple[str, str]:
    """The C type and the `struct` code in which a batch keeps a field."""
    if kind in (FLOAT, BOOL):
        return ("double", "d") if kind == FLOAT else ("bool", "?")
    return ("int8_t", "b") if name == "status" else ("int64_t", "q")


def c_library(program: Program) -> str:
    unit = link(program.source)
    printer = CPrinter(unit, _ENTRY_POINTS)
    parts = printer.definitions()
    entries = _series_entry(printer) if program.series else _record_entries(printer)
    return paragraphs([printer.doc("\n".join(program.header)), INCLUDES, *printer.helpers(parts), *parts, *entries])


def _series_entry(printer: CPrinter) -> list[list[str]]:
    arguments = [f"in[{position}]" for position in range(len(printer.unit.entry.parameters) - 3)]
    return [
        ['const char wearout_layout[] = "series";'],
        [
            "int64_t wearout_series(const double *in, double *points, double *values, int64_t count) {",
            *([] if arguments else ["    (void)in;"]),
            f"    return {printer.globals['kernel']}({', '.join([*arguments, 'points, values, count'])});",
            "}",
        ],
    ]


def _record_entries(printer: CPrinter) -> list[list[str]]:
    entry = printer.unit.entry
    result, members = printer.type_name(entry.result), printer.members(entry.result)
    positions = range(len(entry.parameters))
    fields = [(members[name], *_storage(name, kind)) for name, kind in entry.result.fields]
    layout = " ".join(f"{name}:{_storage(name, kind)[1]}" for name, kind in entry.result.fields)
    kernel = printer.globals["kernel"]
    loads = ", ".join(f"in[{k}][i * steps[{k}]]" for k in positions)
    stores = [f"(({kind} *)out[{k}])[i] = ({kind})found.{name};" for k, (name, kind, _) in enumerate(fields)]
    unused = [] if positions else ["    (void)in, (void)steps;"]
    return [
        [f'const char wearout_layout[] = "{layout}";'],
        [
            f"void wearout_one(const double *in, {result} *out) {{",
            *([] if positions else ["    (void)in;"]),
            f"    *out = {kernel}({', '.join(f'in[{k}]' for k in positions)});",
            "}",
        ],
        [
            "void wearout_batch(const double *const *in, const int64_t *steps, void *const *out, int64_t start, "
            "int64_t stop) {",
            *unused,
            "    for (int64_t i = start; i < stop; i++) {",
            *indented([f"const {result} found = {kernel}({loads});", *stores], 2),
            "    }",
            "}",
        ],
    ]
