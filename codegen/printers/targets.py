"""The languages that `emit` writes."""

import keyword
import sys
from collections.abc import Callable
from typing import NamedTuple

from wearout.codegen.printers import c_files, javascript, numpy_module, rust
from wearout.codegen.printers.package import Package


class Target(NamedTuple):
    files: Callable[[Package], dict[str, str]]
    refuses: Callable[[str], bool]
    """Whether a kernel of this name could not be used."""


def _hides_a_module(name: str) -> bool:
    return name in {*sys.stdlib_module_names, "numpy", "scipy"} or keyword.iskeyword(name)


TARGETS = {
    "numpy": Target(numpy_module.numpy_files, _hides_a_module),
    "c": Target(c_files.c_files, c_files.is_unusable),
    "rust": Target(rust.rust_files, lambda name: name in rust.KEYWORDS),
    "js": Target(javascript.javascript_files, lambda _: False),
}
