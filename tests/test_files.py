"""Reading text files, and replacing output files."""

import pytest

from wearout.derivations.errors import InputError
from wearout.derivations.textfiles import read_text, read_toml
from wearout.files import replacing

TEXT = '# Coût à Malmö – µ\ntitle = "é"\n'


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_text_as_people_save_it(tmp_path, encoding, ending):
    (tmp_path / "a").write_bytes(TEXT.replace("\n", ending).encode(encoding))
    assert read_text(tmp_path / "a") == TEXT


def test_what_is_not_text_is_refused(tmp_path):
    (tmp_path / "a").write_bytes(b"PK\3\4\0\0\0\0" + bytes(range(256)))
    for path in (tmp_path / "a", tmp_path / "missing", tmp_path):
        with pytest.raises(InputError, match=path.name):
            read_text(path)


def test_toml_pasted_from_a_page():
    pasted = "```toml\nλ\xa0= “positive”\nassume = [“a > 1”, “b”]  # so\nstatement = ‘$\\tau$’\n```\n"
    assert read_toml(pasted, "a") == {"λ": "positive", "assume": ["a > 1", "b"], "statement": "$\\tau$"}
    assert read_toml('title = "a\xa0“b”"', "a") == {"title": "a\xa0“b”"}


def test_broken_toml_says_where():
    with pytest.raises(InputError, match=r"a\.toml.*line 2.*single quotes"):
        read_toml('a = 1\nb = "$\\lambda$"', "a.toml")


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.csv", "old")]
    with replacing(path) as temporary:
        temporary.write_text("new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.csv", "new")]


def test_a_place_that_cannot_be_written(tmp_path):
    for path in (tmp_path, tmp_path / "missing" / "out.csv"):
        with pytest.raises(InputError, match="folder"), replacing(path):
            pass
