"""Finds what a name means in a module of the kernel language. Modules are parsed and never run."""

import ast
import io
import tokenize
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import pairwise

from wearout.codegen.syntax.tree import LanguageError

BUILT_IN_MODULES = ("math", "typing", "wearout.codegen.language")
PYTHON_BUILT_INS = ("float", "int", "bool", "abs", "min", "max", "sum", "range", "len", "tuple")


class Module:
    """The top-level names of one source text."""

    def __init__(self, name: str, source: str) -> None:
        self.name = name
        self.definitions: dict[str, ast.stmt] = {}
        self.imports: dict[str, tuple[str, str]] = {}
        self.docs: dict[str, str] = {}
        self.comments = {
            token.start[0]: token.string[1:].strip()
            for token in tokenize.generate_tokens(io.StringIO(source).readline)
            if token.type == tokenize.COMMENT and token.line.lstrip().startswith("#")
        }
        for node, following in pairwise([*ast.parse(source).body, ast.Pass()]):
            match node:
                case ast.ImportFrom(module=str(origin), names=names):
                    self.imports |= {alias.asname or alias.name: (origin, alias.name) for alias in names}
                case ast.FunctionDef() | ast.ClassDef():
                    self.definitions[node.name] = node
                case ast.Assign(targets=[ast.Name(id=target)]) | ast.AnnAssign(target=ast.Name(id=target)):
                    self.definitions[target] = node
                    self.docs[target] = docstring(following) or self._comment_above(node.lineno)
                case _ if not docstring(node):
                    raise self.error(node, "only `from` imports, constants, records and routines belong here")

    def _comment_above(self, line: int) -> str:
        if line - 1 not in self.comments:
            return ""
        return f"{self._comment_above(line - 1)}\n{self.comments[line - 1]}".strip()

    def error(self, node: ast.stmt | ast.expr, message: str) -> LanguageError:
        return LanguageError(f"{self.name}, line {node.lineno}: {message}: `{ast.unparse(node).splitlines()[0]}`")


@dataclass(frozen=True)
class Definition:
    module: Module
    name: str

    @property
    def node(self) -> ast.stmt:
        return self.module.definitions[self.name]

    def marked(self, decorator: str) -> bool:
        return any(ast.unparse(mark) == decorator for mark in getattr(self.node, "decorator_list", ()))


def docstring(node: ast.stmt) -> str:
    match node:
        case ast.Expr(value=ast.Constant(value=str(text))):
            return text
    return ""


@cache
def library_module(name: str) -> Module:
    package, _, stem = name.rpartition(".")
    try:
        return Module(name, (files(package) / f"{stem}.py").read_text(encoding="utf-8"))
    except (OSError, ImportError, ValueError) as error:
        raise LanguageError(f"cannot read the module {name}: {error}") from error


def resolve(module: Module, name: str, model: Module) -> Definition | str:
    """The definition that `name` refers to in `module`, or the plain name of a built-in."""
    if name in module.definitions:
        definition = Definition(module, name)
        if not definition.marked("hook"):
            return definition
        supplied = _follow(model, name)
        if not isinstance(supplied, Definition) or supplied.marked("hook"):
            raise LanguageError(f"the model does not define the hook `{name}` of {module.name}")
        return supplied
    found = _follow(module, name)
    if found is None:
        raise LanguageError(f"{module.name}: `{name}` is not defined")
    return resolve(found.module, found.name, model) if isinstance(found, Definition) else found


def _follow(module: Module, name: str) -> Definition | str | None:
    if name in module.definitions:
        return Definition(module, name)
    if name in module.imports:
        origin, original = module.imports[name]
        return original if origin in BUILT_IN_MODULES else _follow(library_module(origin), original)
    return name if name in PYTHON_BUILT_INS else None
