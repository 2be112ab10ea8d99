"""Picks the helpers that a NumPy kernel needs from support/."""

import ast
from collections.abc import Iterator

from wearout.codegen.printers.support import support_text


def _definitions() -> Iterator[tuple[str, str]]:
    for part in [part for file in ("lanes.py", "entries.py") for part in support_text(file).split("\n\n\n")]:
        node = ast.parse(part).body[0]
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, part.rstrip()
        elif "CHUNK" in part:
            yield "CHUNK", part[part.index("CHUNK") :]


_SUPPORT = dict(_definitions())
SUPPORT_NAMES = frozenset({*_SUPPORT, "Any", "Callable", "Iterator"})


def _global_names(node: ast.AST) -> set[str]:
    """The names that are read and never bound, which is all that can refer to a helper."""
    nodes = list(ast.walk(node))
    read = {name.id for name in nodes if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Load)}
    bound = {name.id for name in nodes if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store)}
    return read - bound - {name.arg for name in nodes if isinstance(name, ast.arg)}


def support_for(code: str) -> tuple[list[str], list[str]]:
    """The imports and the helpers for a module's code."""
    used: set[str] = set()
    pending = [code]
    while pending:
        new = {name for node in ast.parse(pending.pop()).body for name in _global_names(node)} - used
        used |= new
        pending += [_SUPPORT[name] for name in new & set(_SUPPORT)]
    imports = [
        f"from {module} import {', '.join(wanted)}"
        for module, names in (("collections.abc", ("Callable", "Iterator")), ("typing", ("Any", "NamedTuple")))
        if (wanted := [name for name in names if name in used])
    ]
    return [*imports, "", "import numpy as np"], [text for name, text in _SUPPORT.items() if name in used]
