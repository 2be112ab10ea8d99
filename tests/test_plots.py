"""Pictures, and how a solution shows in a notebook."""

import pickle
import sys
from dataclasses import replace

import numpy as np
import pytest

import wearout
from wearout.decisions.wording import advice
from wearout.derivations.policies import POLICIES
from wearout.derivations.spec import Spec

PUMP = {"law": "weibull", "shape": 2.5, "scale": 1000, "cp": 1, "cf": 5}


def marks(figure):
    """The labelled points of the top panel. All must be in view."""
    top = figure.axes[0]
    found = {line.get_label(): line.get_xydata() for line in top.lines if line.get_linestyle() == "None"}
    times, values = np.concatenate(list(found.values())).T
    assert top.get_xlim()[0] <= times.min() <= times.max() <= top.get_xlim()[1]
    assert top.get_ylim()[0] < values.min() <= values.max() < top.get_ylim()[1]
    return found


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_each_format_is_written(tmp_path, suffix, start):
    wearout.solve("age", **PUMP).plot(tmp_path / f"pump.{suffix}")
    assert (tmp_path / f"pump.{suffix}").read_bytes().startswith(start)


def test_never_shows_the_local_optimum_that_loses():
    figure = wearout.solve("age", law="lognormal", mu=3, sigma=0.9, cp=1, cf=8).plot(at=30)
    found = marks(figure)
    assert set(found) == {"optimum: never", "other local optima", "at 30"}
    times, values = figure.axes[0].lines[0].get_xydata().T
    assert found["other local optima"][:, 1] == pytest.approx([values[times < 30].min()])
    assert values[times > found["other local optima"][0, 0]].max() < figure.axes[0].get_ylim()[1]
    assert figure.axes[1].get_ylabel() == "hazard"


def test_a_hazard_that_no_unit_lives_to_meet_does_not_flatten_the_rest():
    best = wearout.solve("age", **PUMP | {"shape": 50})
    at_optimum = 50 / 1000 * (best.optimum / 1000) ** 49
    assert at_optimum < best.plot(at=5000).axes[1].get_ylim()[1] < 1


def test_zero_and_a_cost_limit_just_above_the_starting_cost_are_in_view():
    hopeless = {"shape": 2, "scale": 30, "c0": 10, "c2": -5, "c3": -100, "uptime": 100}
    best = wearout.solve("repair-limit", law="weibull", **hopeless, backend="numpy")
    assert set(marks(best.plot())) == {"optimum: 0"}
    figure = wearout.solve(
        "cost-limit", cost_rate="z0*exp(W)", z0=1e4, C=1, mu=0.01, sigma=0.01, backend="numpy"
    ).plot()
    assert len(marks(figure)) == len(figure.axes) == 1
    assert figure.axes[0].get_xlim()[0] > 9000


def test_users_text_is_neither_mathtext_nor_html():
    best = wearout.solve("age", **PUMP)
    best.description = replace(best.description, value_name="<script>")
    assert "<script>" not in best._repr_html_()
    figure = wearout.solve("minimal-repair", hazard=r"$\frac a 2 t$", a=1, cp=1, cm=1, backend="numpy").plot()
    assert r"$\frac a 2 t$" in figure.axes[0].get_title()
    assert not figure.axes[0].title.get_parse_math()
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_long_array_shows_its_ends():
    best = wearout.solve("age", **PUMP | {"shape": np.linspace(0.5, 2.5, 1000)})
    lines = str(best).splitlines()
    assert lines[2].split()[:2] == ["0", "never"]
    assert lines[-1].split()[:3] == ["999", "interior", "493.047"]
    assert pickle.loads(pickle.dumps(best)).as_dict()["regime"][-1] == "interior"
    assert best._repr_html_().count("<tr>") == len(lines) - 1 == 12
    with pytest.raises(wearout.InputError, match="one asset"):
        best.plot()


def test_every_policy_has_words_of_its_own():
    assert len({advice(Spec(name, "law", "")).interior for name in (*POLICIES, "mine.toml")}) >= len(POLICIES)
    assert advice(Spec("mine.toml", "law", "")) not in [advice(Spec(name, "law", "")) for name in POLICIES]


def test_without_matplotlib_the_error_says_what_to_install(monkeypatch):
    monkeypatch.delitem(sys.modules, "wearout.decisions.plots", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(wearout.InputError, match="pip install matplotlib"):
        wearout.solve("age", **PUMP).plot()
