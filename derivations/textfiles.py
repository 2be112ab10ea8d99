"""Text files as people save them: with a byte-order mark, in UTF-16 or a code page, with any line ends."""

import codecs
import os
import re
import tomllib
import unicodedata
from contextlib import suppress
from typing import Any

from wearout.derivations.errors import InputError

MAX_BYTES = 10_000_000
STRAY_BYTES = "wearout.stray-bytes"
"""A way to handle decoding errors: a byte that an old editor left in a UTF-8 file is read as cp1252."""

_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp866", "cp932", "cp949", "cp950", "gb18030", "cp1252")

# For TOML that does not parse as it is. Each keeps the line numbers.
_MENDS = (
    (r"^```\w*[ \t]*$", ""),
    (r"[\xa0\u2000-\u200a\u202f\u3000]", " "),
    (r"[“„”]([^\"“”\n]*)[“”](?=[ \t]*(?:$|[#,=\]]))", r'"\1"'),
    (r"(=[ \t]*)[‘’](.*)’[ \t]*$", r"\1'\2'"),
    (r"^([ \t]*)(?=\w*[^\0-\x7f])(\w+)(?=[ \t]*=)", r'\1"\2"'),  # TOML wants a Greek key in quotes.
)
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: str | os.PathLike[str]) -> str:
    """The contents of a small text file, with "\\n" for line ends."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is larger than {MAX_BYTES // 10**6} MB; is it the right file?")
    try:
        text = data.decode(marked_encoding(data) or unmarked_encoding(data), STRAY_BYTES)
    except UnicodeError:
        raise InputError(f"{path} is damaged or is not text; save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as UTF-8 text")
    return re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").rstrip("\x1a")


def unreadable(path: str | os.PathLike[str], error: OSError) -> InputError:
    """The error for a file that cannot be opened."""
    return InputError(f"cannot read {path}: {(error.strerror or str(error)).lower()}")


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes show, by a byte-order mark or by the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(start), 4096) // 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def unmarked_encoding(data: bytes) -> str:
    """UTF-8 if the bytes mostly are, else the likeliest legacy code page. Decode with errors=STRAY_BYTES."""
    text = data.decode("utf-8", "replace")
    invalid = text.count("\ufffd") - data.count("\ufffd".encode())
    if invalid <= len(re.findall(r"[^\0-\x7f\ufffd]", text)):
        return "utf-8"
    # Latin scripts have an accent here and there, too few for statistics. Other scripts fill whole words.
    if 2 * sum(map(len, re.findall(rb"[\x80-\xff]{3,}", data))) < len(re.findall(rb"[\x80-\xff]", data)):
        return min(_LATIN_PAGES, key=lambda page: _oddities(data.decode(page, "replace")))
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=list(_OTHER_PAGES)).best()
    return best.encoding if best else _LATIN_PAGES[0]


def _oddities(text: str) -> int:
    """How often a word holds what words do not: a sign, or a capital in the middle."""
    inside = re.findall(r"(?<=[a-zA-Z])[^\0-\x7f](?=[a-z])", text)
    signs = sum(not character.islower() and character not in "×·÷’–—\xa0" for character in inside)
    return signs + sum(map(str.isupper, re.findall(r"(?<=[a-z])[^\0-\x7f]", text))) + text.count("\ufffd")


def _stray_byte(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError) or error.encoding not in ("utf-8", "charmap"):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _stray_byte)


def read_toml(text: str, name: str) -> dict[str, Any]:
    """The tables of a TOML document, even one pasted from a web page. `name` is what an error calls it."""
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    for pattern, replacement in _MENDS:
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        advice = "; put LaTeX in single quotes, as in '$\\lambda t$'" if re.search("escape|hex", str(error)) else ""
        raise InputError(f"{name} is not valid TOML: {error}{advice}") from None


def keyword(value: str) -> str:
    """A word from a fixed list, such as "positive", however it was capitalised, spaced or closed."""
    return " ".join(unicodedata.normalize("NFKC", value).casefold().split()).removesuffix(".")
