"""A whole NumPy module: the routines, the helpers that they need, and the function that users call."""

from wearout.codegen.printers.numpy import NumpyPrinter, docstring
from wearout.codegen.printers.numpy_support import support_for
from wearout.codegen.printers.text import paragraphs
from wearout.codegen.program import Program
from wearout.codegen.syntax.linking import link


def numpy_module(program: Program) -> str:
    unit = link(program.source)
    printer = NumpyPrinter(unit, ("solve", "PARAMETERS", "FIELDS"))
    parts = printer.definitions()
    fields = "None" if program.series else repr({name: kind.name for name, kind in unit.entry.result.fields})
    parts.append([f"FIELDS = {fields}", f"PER_ASSET = {unit.entry.per_asset}"])
    code = paragraphs(parts, 2, only_in_brackets=True)
    return paragraphs([docstring("\n".join(program.header)), *support_for(code)], 2) + "\n\n" + code
