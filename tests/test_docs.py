"""Runs the manual: every `python` block and `$` line of the README and docs/, and every cell of the notebooks.

A page runs from top to bottom in a scratch folder that holds a copy of examples/. Output that a page shows
must be what is printed, with `...` for what it leaves out. A block whose first line is `# NAME.toml`, or whose
fence reads `csv NAME.csv`, is saved under that name.
"""

import ast
import contextlib
import doctest
import inspect
import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import wearout
from wearout.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOKS = sorted((ROOT / "examples").glob("*.ipynb"))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("COLUMNS", "120")
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.syspath_prepend(tmp_path)


def matches(shown, printed):
    """The last digits of a double, which differ between processors, and spacing do not count."""

    def settled(text):
        return re.sub(r"\d+\.\d{12,}(e[-+]?\d+)?", lambda number: f"{float(number[0]):.10e}", text)

    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    checker = doctest.OutputChecker()
    return any(checker.check_output(form(shown), form(printed), flags) for form in (str, settled))


def run_command(line):
    """The status, standard output and standard error. A plain wearout command runs in this process."""
    lexer = shlex.shlex(line, posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    words = list(lexer)
    if words[0] == "wearout" and not any(set(word) <= set(lexer.punctuation_chars) for word in words):
        out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            status = main(words[1:])
        return status, out.buffer.getvalue().decode("utf-8-sig"), err.buffer.getvalue().decode()
    done = subprocess.run(line, shell=True, capture_output=True, text=True, timeout=200)
    if done.returncode == 127 and not os.environ.get("CI"):
        pytest.skip(f"a tool is missing: {done.stderr.strip()}")
    return done.returncode, done.stdout, done.stderr


def check_console(block):
    for session in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        line, _, shown = session.partition("\n")
        status, out, err = run_command(line)
        report = f"$ {line}\n{out}{err}"
        if status != 0:
            assert "error:" in shown or (status == 1 and line.startswith("wearout ") and "Traceback" not in err), report
        if shown.strip():
            assert any(matches(shown, printed) for printed in (out, out + err, err + out)), report


def run_cell(source, names):
    """Run code as a notebook does. Returns what it printed, and the value of its last expression."""
    tree = ast.parse(source)
    last = tree.body.pop().value if isinstance(tree.body[-1], ast.Expr) else ast.parse("None", mode="eval").body
    with contextlib.redirect_stdout(io.StringIO()) as out:
        exec(compile(tree, "<manual>", "exec"), names)
        value = eval(compile(ast.Expression(last), "<manual>", "eval"), names)
    return out.getvalue(), value


def check_python(block, names):
    if not block.startswith(">>>"):
        run_cell(block, names)
        return
    for example in doctest.DocTestParser().get_examples(block):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            try:
                exec(compile(example.source, "<manual>", "single"), names)
            except Exception as error:
                if example.exc_msg is None:
                    raise
                assert matches(example.exc_msg, f"{type(error).__module__}.{type(error).__name__}: {error}\n"), error
                continue
        assert matches(example.want, out.getvalue()), f">>> {example.source}{out.getvalue()}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page_runs_and_prints_what_it_shows(page, scratch):
    names = {"__name__": "manual"}
    for token in MarkdownIt().parse(page.read_text("utf-8")):
        if token.type != "fence":
            continue
        language, _, name = token.info.partition(" ")
        if titled := re.match(r"# ([\w-]+\.toml)\n", token.content):
            name = titled[1]
        if name:
            Path(name).write_text(token.content, "utf-8")
        elif language == "console":
            check_console(token.content)
        elif language == "python":
            check_python(token.content, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    inline = [
        child
        for token in MarkdownIt("gfm-like", {"linkify": False}).parse(page.read_text("utf-8"))
        for child in token.children or ()
    ]
    targets = [
        token.attrGet("href") or token.attrGet("src") for token in inline if token.type in ("link_open", "image")
    ]
    local = [target.partition("#")[0] for target in targets if "://" not in target]
    assert [target for target in local if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda notebook: notebook.name)
def test_notebook_runs_and_prints_what_it_shows(notebook, scratch):
    names = {"__name__": "notebook"}
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            printed, value = run_cell("".join(cell["source"]), names)
            shown = "".join("".join(output["text"]) for output in cell["outputs"] if output.get("name") == "stdout")
            assert matches(shown, printed), printed
            (result,) = ["".join(one["data"]["text/plain"]) for one in cell["outputs"] if "data" in one] or ["None"]
            # How a long result is laid out depends on the front end.
            assert "\n" in result or matches(result, repr(value)), repr(value)


def test_wrong_output_or_a_failing_command_is_caught(scratch):
    check_console("$ wearout --help\nusage: wearout COMMAND\n...\n")
    with pytest.raises(AssertionError):
        check_console("$ wearout --help\nusage: something else\n...\n")
    with pytest.raises(AssertionError):
        check_console("$ wearout solve nothing\n")
    with pytest.raises(AssertionError):
        check_python(">>> 1 + 1\n3\n", {})


def test_the_api_page_names_every_export_and_keyword():
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`.*?`", (ROOT / "docs" / "api.md").read_text("utf-8")))))
    calls = filter(inspect.isfunction, (getattr(wearout, name) for name in wearout.__all__))
    keywords = {
        one.name
        for call in calls
        for one in inspect.signature(call).parameters.values()
        if one.kind == one.KEYWORD_ONLY
    }
    assert {*wearout.__all__, *keywords} - words == set()
