"""`wearout verify` and its Python call, from a file to verdicts and reports."""

import json
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

import wearout
from wearout import verifying
from wearout.cli import main
from wearout.derivations.claims import pool
from wearout.derivations.errors import InputError
from wearout.reports.terminal import show

SAMPLE = Path(__file__).parent / "data" / "sample-claims.toml"
HOSTILE = r"</dd><script>alert(1)</script> \input{x} 100% [red] `a` & $b_c$ ß"
MIXED = f"""
title = '{HOSTILE}'
symbols = {{ x = "positive", "β" = "positive", a_b_c = "real" }}
law = {{ cdf = "F", hazard = "r" }}
define = {{ "K_1(z)" = "Piecewise((z, z < 1), (1, True))" }}
claim = [
    {{ id = '{HOSTILE}', note = '{HOSTILE}', statement = "(x + β)^2 = x^2 + x*β + β^2" }},
    {{ id = "hole", statement = "(x^2 - 1)/(x - 1) = x + 1" }},
    {{ id = "empty", assume = ["x < 0"], statement = "K_1(a_b_c) <= r'(x)*Fbar(x)" }},
    {{ id = "digits", statement = "pi ~ 3.14" }},
    {{ id = "near", statement = "pi ~ 22/7", tolerance = "1%" }},
]
"""


def write(folder, *claims):
    path = folder / "claims.toml"
    path.write_text('symbols = { x = "positive" }\n' + "".join(f"[[claim]]\n{claim}\n" for claim in claims))
    return str(path)


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    path = tmp_path_factory.mktemp("claims") / "mixed.toml"
    path.write_text(MIXED, encoding="utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool.sys, "frozen", True, raising=False)
        patch.setattr(verifying, "_EFFORT_ON_NEW_CLAIMS", 0.5)
        return wearout.verify(path)


def report(verification, path):
    verification.report(path)
    return path.read_text(encoding="utf-8")


def test_the_sample_gets_its_ten_verdicts(capsys, monkeypatch):
    monkeypatch.setattr(verifying, "_EFFORT_ON_NEW_CLAIMS", 0.3)
    assert main(["verify", str(SAMPLE), "--json"]) == 1
    claims = {claim["id"]: claim for claim in json.loads(capsys.readouterr().out)["claims"]}
    right = {id: word for word, id in re.findall(r'# (holds|refuted).*\nid = "(.*)"', SAMPLE.read_text())}
    assert len(right) == 10
    assert {id: re.sub("proved|confirmed", "holds", each["verdict"]) for id, each in claims.items()} == right
    assert claims["age"]["verdict"] == "proved"
    assert claims["narrow"]["counterexample"]["point"] == {"x": "3/2"}
    assert claims["wrong-trend"]["counterexample"]["hazard"] == "t"
    assert claims["cas-is-wrong"]["correction"].endswith("= -4/9")
    assert claims["local-only"]["correction"] == "4"


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ('statement = "1 < 2"', 0),
        ('statement = "2 < 1"\nexpect = "refuted"', 0),
        ('statement = "1 < 2"\nexpect = "refuted"', 1),
        ('statement = "x < 2"\nassume = ["x < 0"]', 3),
        ('statement = "y < 2"', 2),
    ],
)
def test_exit_status_where_no_process_can_be_started(tmp_path, monkeypatch, claim, status):
    monkeypatch.setattr(pool.sys, "frozen", True, raising=False)
    assert main(["verify", write(tmp_path, claim)]) == status


def test_a_slow_claim_does_not_block_the_rest(tmp_path):
    slow = 'statement = "integrate(integrate(integrate(sqrt(x + sin(a*b*c)^2), (a, 0, 9)), (b, 0, 9)), (c, 0, 9)) > 0"'
    steps = []
    found = wearout.verify(
        write(tmp_path, slow, slow, 'statement = "2 < 1"'), timeout=0.7, progress=lambda *step: steps.append(step)
    )
    assert [claim.verdict for claim in found] == ["undecided", "undecided", "refuted"]
    assert "0.7 s" in found.claims[0].reason
    assert steps == [(0, 3), (1, 3), (2, 3), (3, 3)]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["nakagava"], {}, "nakagawa"),
        (["missing.toml"], {}, "cannot read missing.toml"),
        ([3], {}, "name or a file"),
        (["notes"], {"timeout": 0}, "positive"),
    ],
)
def test_bad_arguments(arguments, options, message):
    with pytest.raises(InputError, match=message):
        wearout.verify(*arguments, **options)


@pytest.mark.parametrize("path", ["report.pdf", "nowhere/report.html"])
def test_a_report_that_cannot_be_written_is_refused_before_the_work(tmp_path, capsys, path):
    assert main(["verify", "--report", str(tmp_path / path)]) == 2
    assert "report." in capsys.readouterr().err


def test_findings(mixed):
    slip, hole, empty, digits, near = mixed
    assert (slip.counterexample.left, slip.counterexample.right) == ("4", "3")
    assert "2*x*β" in slip.correction
    assert hole.holds and hole.exception == "the left side divides by zero with x = 1"
    assert empty.verdict == "undecided" and "assumptions" in empty.reason
    assert digits.holds
    assert near.error == "0.0402%"
    json.dumps(mixed.as_dict(), allow_nan=False)


def test_terminal_table_shows_text_as_typed(mixed, capsys):
    show(mixed, every_claim=True)
    assert HOSTILE in (out := capsys.readouterr().out) and "22/7" in out
    show(mixed, every_claim=False)
    assert "22/7" not in (out := capsys.readouterr().out) and "counterexample: with x = 1, β = 1" in out


def test_html_is_typeset_inert_and_self_contained(mixed, tmp_path):
    page = report(mixed, tmp_path / "r.html")
    root = ElementTree.fromstring(re.sub(r"<(meta|input)([^>]*)>", r"<\1\2/>", page))
    tags = {element.tag.rpartition("}")[2] for element in root.iter()}
    assert {"math", "msup", "mfrac"} <= tags and not {"script", "link", "img"} & tags
    assert root.find(".//h2").text == HOSTILE
    assert len(root.findall(".//article")) == 5
    assert not re.search(r"url\(|@import|src=", page)
    assert not [each.text for math in root.iterfind(".//{*}math") for each in math.iter() if "\\" in (each.text or "")]


def test_markdown_keeps_text_as_text(mixed, tmp_path):
    tokens = MarkdownIt().parse(report(mixed, tmp_path / "r.md"))
    inline = [token.children for token in tokens if token.type == "inline"]
    assert [(child.type, child.content) for child in inline[1]] == [("text", HOSTILE)]
    assert not [child for children in inline for child in children if child.type == "html_inline"]


def test_latex_is_balanced_and_runs_no_users_command(mixed, tmp_path):
    text = report(mixed, tmp_path / "r.tex")
    bare = re.sub(r"\\[{}$%\\]|%.*", "", text)
    assert bare.count("{") == bare.count("}") and bare.count("$") % 2 == 0
    assert re.findall(r"\\begin\{(\w+)\}", text)[::-1] == re.findall(r"\\end\{(\w+)\}", text)
    assert r"\input" not in text and r"\beta" in text and "β" not in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles(mixed, tmp_path):
    mixed.report(tmp_path / "r.tex")
    done = subprocess.run(["pdflatex", "-halt-on-error", "r.tex"], cwd=tmp_path, capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-800:]
