"""Prints a program for each target."""

from wearout.codegen.program import Program


def backend_sources(program: Program) -> tuple[str, str]:
    """The NumPy module and the C source that the runtime loads."""
    # Running a kernel imports this package for its support files, and should not pay for the printers.
    from wearout.codegen.printers.c_library import c_library
    from wearout.codegen.printers.numpy_module import numpy_files
    from wearout.codegen.printers.package import Package

    return numpy_files(Package("kernel", program))["kernel.py"], c_library(program)
