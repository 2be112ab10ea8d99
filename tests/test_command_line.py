"""The frame of the command line, and `list` and `solve` through it."""

import csv
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import wearout.solving
from wearout.cli import COMMANDS, main

PUMP = "age --law weibull shape=2.5 scale=1000 cp=1 cf=5"
OPTIMUM = 493.04695759663410229
"""From data/optima.json."""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_the_commands_are_the_command_modules():
    folder = Path(__file__).parent.parent / "interface" / "cli"
    assert {path.stem.removesuffix("_command") for path in folder.glob("*_command.py")} == set(COMMANDS)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_each_help_has_an_example(run, command):
    status, out, _ = run(f"{command} --help")
    assert status == 0
    assert f"  wearout {command}" in out[out.lower().index("example") :]


@pytest.mark.parametrize(
    "line",
    [
        f"solve {PUMP} --json",
        "--json solve cf=5 --law weibull age scale=1e3 --backend numpy shape=5/2 cp=1",
        "solve --law=weibull --json age -- shape=2.5 scale=1000 cp=1 cf=5",
    ],
)
def test_words_come_in_any_order(run, line):
    status, out, err = run(line)
    assert (status, err) == (0, "")
    assert strict(out)["optimum"] == pytest.approx(OPTIMUM, rel=1e-12)


def test_formulas_and_values_may_start_with_a_minus(run):
    _, out, _ = run("solve minimal-repair --hazard -a*t a=-2 cp=9 cm=1 --backend numpy --json")
    assert strict(out)["optimum"] == pytest.approx(3)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("slove", "Did you mean solve?"),
        ("solve cp=1", "POLICY is missing"),
        (f"solve {PUMP} cp=2", "cp is given twice"),
        (f"solve {PUMP} --law gamma", "--law is given twice"),
        (f"solve {PUMP} --hazard t", "--law and --hazard"),
        (f"solve {PUMP} tp=", "tp has no value"),
        (f"solve {PUMP} tp = 2", "no spaces"),
        (f"solve {PUMP} tp", "tp needs a value"),
        (f"solve {PUMP} --tp 2", "name=value"),
        (f"solve {PUMP} backend=c", "--backend"),
        (f"solve {PUMP} threads=2", "threads"),
        (f"solve {PUMP} --at", "--at needs a value"),
        (f"solve {PUMP} --at -3", "at must be positive"),
        (f"solve {PUMP} --digits many", "--digits"),
        (f"solve {PUMP} --window -1", "percentage"),
        (f"solve {PUMP} --sheet 1", "--sheet needs --table"),
        (f"solve {PUMP} --table a.csv --plot a.png", "does not go with --table"),
        (f"solve {PUMP} --plot a.gif", ".png, .svg or .pdf"),
        (f"solve {PUMP} -o a.xlsx", "--table"),
        (f"solve {PUMP} -o nowhere/a.json", "no folder"),
        ("list wiebull", "Did you mean weibull?"),
    ],
)
def test_bad_input_gives_one_object_a_message_and_status_2(run, line, message):
    status, out, err = run(f"{line} --json")
    assert status == strict(out)["status"] == 2
    assert message in strict(out)["error"]
    assert err == f"wearout: error: {strict(out)['error']}\n"
    assert not os.listdir()


@pytest.mark.parametrize(
    ("fault", "expected"),
    [(KeyboardInterrupt(), 130), (wearout.UndeterminedError("unsure"), 3), (RecursionError(), 3), (MemoryError(), 3)],
)
def test_whatever_stops_a_command_becomes_a_status(run, monkeypatch, fault, expected):
    def stop(*_, **__):
        raise fault

    monkeypatch.setattr(wearout.solving, "solve", stop)
    status, out, err = run(f"solve {PUMP}")
    assert (status, out) == (expected, "")
    assert err.startswith("wearout: error: ")


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "wearout", "--help"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_an_ascii_console_takes_greek_letters():
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-m", "wearout", "β", "--json"], capture_output=True, env=ascii_only)
    assert done.returncode == 2
    assert "β" in strict(done.stdout)["error"]


def test_never_is_null_and_an_ordinary_answer(run):
    model = "age --law exponential rate=0.01 cp=1 cf=50 --backend numpy"
    status, out, _ = run(f"solve {model} --at 100 --window 5% --sensitivities --json")
    result = strict(out)
    assert (status, result["regime"], result["optimum"], result["saving"]) == (0, "never", None, 0)
    assert result["replacements"] == pytest.approx({"planned": 0, "failure": 0.01})
    assert result["at"]["value"] == pytest.approx(0.5 + 0.01 / 1.718281828459045)
    # The excess is 1/(50 (exp(t/100) - 1)).
    assert result["window"] == {"percent": 5, "intervals": [[pytest.approx(33.64722366212129), None]]}
    assert result["sensitivities"]["value"] == pytest.approx({"rate": 50, "cp": 0, "cf": 0.01})


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (PUMP, ["Replace at age 493.047,", "saves 38.6% against running to failure", "proved"]),
        (f"{PUMP} --digits 18", ["Replace at age 493.046957596634102,", "saves 38.6%"]),
        ("age --law lognormal mu=3 sigma=0.9 cp=1 cf=8 --digits 5", ["Run to failure", "0.26565"]),
        ("minimal-repair --law weibull shape=2 scale=1 cp=4 cm=1", ["Replace every 2,", "has no bound"]),
        ("repair-limit --law weibull shape=2 scale=30 c0=10 c2=-5 c3=-100 uptime=100", ["every failure", "raises"]),
        ("cost-limit --cost-rate z0*exp(W) z0=2 C=10000 mu=0.0002 sigma=0.01", ["cost rate reaches 4.04149"]),
    ],
)
def test_the_text_says_what_to_do(run, line, words):
    _, out, _ = run(f"solve {line} --backend numpy")
    assert [word for word in words if word not in out] == []


def test_the_result_is_written_in_the_format_of_its_name(run):
    for name in ("a.json", "a.csv", "a.txt"):
        _, out, _ = run(f"solve {PUMP} -o {name}")
    assert Path("a.txt").read_text() == out
    (row,) = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert float(row["optimum"]) == strict(Path("a.json").read_text())["optimum"] == pytest.approx(OPTIMUM)


def test_list_shows_what_can_be_named(run):
    listing, text = strict(run("list --json")[1]), run("list")[1]
    names = [entry["name"] for part in ("policies", "laws", "quantities") for entry in listing[part]]
    assert {"age", "economic-life", "weibull", "renewal"} <= set(names) <= set(text.split())
    for quantity in listing["quantities"]:
        assert "unknown quantity" not in run(f"eval {quantity['name']}")[2]
    assert listing["targets"] == ["numpy", "c", "rust", "js"]
    assert "Nakagawa (11)" in text
    assert "mean time to failure" in run("list repair-limit")[1]
