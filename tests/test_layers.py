"""Imports run one way, and the quick paths import nothing slow."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

from wearout.cli import COMMANDS

ROOT = Path(__file__).parent.parent
SLOW = {"sympy", "mpmath", "rich", "matplotlib", "lark", "pandas", "openpyxl"}


def imports(folder):
    """Every (file, dotted name) that a folder imports, inside functions too."""
    for path in sorted((ROOT / folder).rglob("*.py")):
        package = ["wearout", *path.relative_to(ROOT).parts[:-1]]
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = package[: len(package) + 1 - node.level] if node.level else []
                module = ".".join([*base, *filter(None, [node.module])])
                yield from ((path, f"{module}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [("derivations", {"derivations"}), ("codegen", {"derivations", "codegen"})],
)
def test_a_layer_imports_only_those_below_it(folder, allowed):
    own = [(path, name.split(".")) for path, name in imports(folder) if name.split(".")[0] == "wearout"]
    assert own
    assert [(path, name) for path, name in own if len(name) < 2 or name[1] not in allowed] == []


def test_the_library_does_not_import_the_command_line():
    users = {path.relative_to(ROOT / "interface").parts[0] for path, name in imports("interface") if ".cli" in name}
    assert users == {"cli", "__main__.py"}


def test_generated_kernels_import_only_numpy_and_scipy():
    sources = "\n".join(path.read_text("utf-8") for path in (ROOT / "generated").glob("*.py"))
    packages = set(
        re.findall(r"^ *(?:from|import) ([\w]+)(?:[\w.]* import |[\w.]*(?: as \w+)?$)", sources, re.MULTILINE)
    )
    assert "numpy" in packages
    assert packages - sys.stdlib_module_names <= {"numpy", "scipy"}


def loaded_by(code):
    """The packages that a fresh interpreter holds after running the code."""
    script = f"import sys\n{code}\nprint(*{{name.split('.')[0] for name in sys.modules}}, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=100)
    assert done.returncode == 0, done.stderr
    return set(done.stderr.split())


def command(line):
    return f"from wearout.cli import main\nassert main({line.split()}) == 0\n"


def test_help_imports_nothing_slow():
    assert not loaded_by(command("--help")) & {*SLOW, "numpy", "scipy"}
    assert not loaded_by("".join(command(f"{name} --help") for name in COMMANDS)) & SLOW


@pytest.mark.parametrize("backend", ["numpy", "auto"])
def test_solving_a_checked_in_pair_imports_nothing_slow(backend):
    model = f"--law weibull shape=2.5 scale=1000 cp=1 cf=5 --backend {backend}"
    lines = [f"solve age {model} --at 300 --window 1", f"solve age {model} --json", f"solve block {model}"]
    call = "import wearout\nwearout.solve('age', law='weibull', shape=[2, 3], scale=1, cp=1, cf=5)\n"
    assert not loaded_by("".join(map(command, lines)) + call + "from wearout.generated import age_weibull") & SLOW
