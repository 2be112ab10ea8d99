"""A user's own policy: the inspection example against mpmath, and files as people type them."""

from pathlib import Path

import mpmath as mp
import pytest

import wearout
from wearout.derivations.policy_file import read_policy
from wearout.derivations.textfiles import read_text

INSPECTION = Path(__file__).parent.parent / "examples" / "inspection.toml"
PLAIN = 'minimize = "(cp + β*H(t))/t"\n[symbols]\ncp = "positive"\n"β" = "nonnegative"\n'


def test_the_inspection_example_agrees_with_mpmath():
    def cost(t):
        def failed(u):
            return -mp.expm1(-((u / 1000) ** 2))

        return (50 + 200 * failed(t) + 5 * mp.quad(failed, [0, t])) / t

    best = wearout.solve(INSPECTION, law="weibull", shape=2, scale=1000, ci=[50, 1e4], cr=200, cd=5, backend="numpy")
    with mp.workdps(25):
        optimum = mp.findroot(lambda t: mp.diff(cost, t), 240)
        assert (best.optimum[0], best.value[0]) == pytest.approx((float(optimum), float(cost(optimum))), rel=1e-11)
    # An inspection that costs more than a mean life of downtime never pays, and the unit then lies failed for good.
    assert list(best.regime) == ["interior", "never"]
    assert best.baseline == pytest.approx([5, 5])


@pytest.mark.parametrize(
    "typed",
    [
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("minimize", "Minimise").replace("symbols", "Symbols").encode("utf-8-sig"),
        PLAIN.replace('"positive"', "“ Positive. ”").replace("nonn", "non-n").replace('"β"', "β").encode(),
        f"```toml\n{PLAIN}```\n".replace(" = ", "\xa0= ").replace("positive", "ｐｏｓｉｔｉｖｅ").encode(),
    ],
    ids=["utf-16", "capitals", "word processor", "web page"],
)
def test_a_file_as_people_type_it(tmp_path, typed):
    (tmp_path / "mine.toml").write_bytes(typed)
    policy, plain = read_policy("mine", read_text(tmp_path / "mine.toml")), read_policy("mine", PLAIN)
    assert (policy.objective(), policy.parameters) == (plain.objective(), plain.parameters)
    assert not policy.maximize


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "give one objective"),
        ('maximize = "t"\n' + PLAIN, "give one objective"),
        ('minimise = "t"\n' + PLAIN, "given twice"),
        (PLAIN.replace("[symbols]\n", ""), r"below a line \[symbols\]"),
        (PLAIN + 'maximize = "t"', "move maximize above"),
        (PLAIN.replace('"positive"', '"postive"'), "Did you mean positive"),
        (PLAIN + '"c f" = "real"', "cannot name a symbol"),
        (PLAIN.replace("cp +", "cq +"), "cq"),
        (PLAIN.replace("*H(t))/t", ")"), "a formula in t"),
        (PLAIN.replace("]", ""), "not valid TOML"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_bad_file_is_refused(text, message):
    with pytest.raises(wearout.InputError, match=message):
        read_policy("mine.toml", text)
