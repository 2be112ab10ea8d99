"""Claims files as people write them, and the errors for those that are broken."""

import pytest

from wearout.derivations.claims.reading import read_ledger
from wearout.derivations.errors import InputError
from wearout.derivations.textfiles import read_text
from wearout.reports.readings import claim_lines

HEAD = '[define]\n"K(z)" = "1/z"\n[symbols]\nx = "positive"\nlambda = "positive"\n[law]\ncdf = "F"\nhazard = "r"\n'
CLAIM = '[[claim]]\nid = "7"\n'
GREEK = '[symbols]\nλ = "Positive."\n\n[[claim]]\nid = 1\nstatement = "exp(−λ) ≥ 1 − λ"\n'


def reading(text):
    return {line.label: line.text for line in claim_lines(read_ledger(text, "f.toml").claims[0])}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_marks_line_ends_minus_signs_and_greek_are_ordinary(tmp_path, encoding, newline):
    path = tmp_path / "f.toml"
    path.write_text(GREEK, encoding=encoding, newline=newline)
    assert reading(read_text(path)) == {"statement": "exp(-λ) >= 1 - λ"}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (r"statement = '$\bar{F}(x) = 1 - F(x)$'", {"statement": "Fbar(x) = 1 - F(x)", "hazard": "any"}),
        (r"statement = '$x^2 < x \quad \text{for } x < 1$'", {"statement": "x^2 < x", "assume": "x < 1"}),
        (r"statement = '$e^{10} \approx 2.20 \times 10^{4}$'", {"statement": "exp(10) ~ 2.20e4"}),
        ('statement = "x ~ sin(x)"\ntolerance = "1%"', {"statement": "x ~ sin(x)", "tolerance": "1%"}),
        ('objective = "x^2"\nvariable = "x"\nminimum = 0', {"objective": "x^2", "minimum": "x = 0"}),
    ],
)
def test_how_a_claim_is_read(keys, expected):
    assert reading(HEAD + CLAIM + keys) == expected


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('statment = "x = x"', "unknown key .*statment.*statement"),
        ('statement = "x + y = 1"', r"statement: the name y is not declared.*(column|position|character) 5"),
        ('statement = "x + * 2 = 1"', r"statement: .*missing.*(column|position|character) 5"),
        ('statement = "x + 1"', "has no relation"),
        ('statement = "g(x) = 1"', "g is not a known function"),
        ("statement = '$1/2x = 1$'", "two ways"),
        ('statement = "$\\frac{1}{x} > 0$"', "single quotes"),
        ('statement = "x ~ lambda"', "as it is printed"),
        ('statement = "x = 1"\ntolerance = "1%"', "a tolerance goes with ~"),
        ('statement = "x ~ 1"\ntolerance = "-1"', "positive number"),
        ('statement = "x = 1"\nminimum = "1"', "exactly one of"),
        ('statement = "x = 1"\nvariable = "x"', "variable does not go with statement"),
        ('statement = "x = 1"\nassume = [1]', "list of conditions"),
        ('statement = "x = 1"\nassume = ["x >"]', "assume: .*ends too soon"),
        ('statement = "x = 1"\ntrend = "upward"', "trend cannot be"),
        ("statement = true", "text in quotes"),
        ('objective = "x"\nminimum = "1"', "variable is missing"),
        ('objective = "x"\nvariable = "2*x"\nminimum = "1"', "one name from"),
        ('objective = "x"\nvariable = "x"\nminimum = "x/2"', "cannot depend on x"),
        ('objective = "x"\nvariable = "x"\nstationary = "x > 1"', "one equation"),
        ('objective = "x"\nvariable = "x"\nstationary = "x = K(0)"', "stationary: .*zero"),
        ('objective = "x"\nvariable = "x"\npolicy = "agee"', "agee.*age"),
        ('statement = "x = x"\n' + CLAIM + 'statement = "x = x"', "another claim has this id"),
        ('statement = "9^9^9^9 = x"', "limit"),
    ],
)
def test_a_bad_claim_is_named(keys, message):
    with pytest.raises(InputError, match=f"(?is)^f.toml, claim 7: .*{message}"):
        read_ledger(HEAD + CLAIM + keys, "f.toml")


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("[symbols\n", "not valid TOML.*line 1"),
        ("[symbol]\n", "unknown key.*symbols"),
        ('[symbols]\nx = "big"\n', r"\[symbols\]: x cannot be"),
        ('[symbols]\n"2x" = "real"\n', "not a name"),
        ('[law]\nhazard = "r"\ncdf = "r"\n', "r is declared twice"),
        ('[define]\na = "b + 1"\nb = "2*a"\n', "in terms of itself"),
        ('[define]\n"K(1)" = "1"\n', "name with its arguments"),
        ('[define]\n"K(z)" = "z + w"\n', r"\[define\] K\(z\): the name w is not declared"),
    ],
)
def test_a_bad_file_says_where(start, message):
    with pytest.raises(InputError, match=f"(?is)^f.toml.*{message}"):
        read_ledger(start + CLAIM + 'statement = "1 = 1"', "f.toml")


def test_a_file_needs_claims():
    with pytest.raises(InputError, match="no claims"):
        read_ledger(HEAD, "f.toml")
