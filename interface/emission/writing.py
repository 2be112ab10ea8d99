"""Writes a kernel's files, all or none, and never over a file that someone else wrote or changed."""

import hashlib
import os
import re
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from wearout.derivations.errors import InputError
from wearout.files import replacing

_MARK = "Written by wearout emit. Checksum: "
STAMP = _MARK + "0" * 16
"""Goes into each file, and gets the file's checksum as it is written."""
_STAMPS = re.compile(re.escape(_MARK) + "[0-9a-f]{16}")


def _stamped(text: str) -> str:
    checksum = hashlib.sha256(_STAMPS.sub(STAMP, text).encode()).hexdigest()[:16]
    return _STAMPS.sub(_MARK + checksum, text)


def _objection(path: Path) -> str | None:
    """Why a file must not be replaced."""
    if not os.path.lexists(path):
        return None
    try:
        # Read as text, so that a checkout that changed the line ends does not count as an edit.
        text = path.read_text(encoding="utf-8") if path.is_file() else ""
    except (OSError, UnicodeError):
        text = ""
    if not _STAMPS.search(text):
        return "was not written by wearout"
    return None if text == _stamped(text) else "was changed after wearout wrote it"


def write_files(files: Mapping[str, str], folder: Path, force: bool) -> list[Path]:
    paths = [folder / name for name in files]
    for path in paths:
        if not force and (objection := _objection(path)):
            raise InputError(f"{path} {objection}. Choose another name or folder, or replace it with --force.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "it is a file" if folder.exists() else (error.strerror or "").lower()
        raise InputError(f"cannot make the folder {folder}: {reason}.") from None
    with ExitStack() as stack:
        for path, text in zip(paths, files.values(), strict=True):
            stack.enter_context(replacing(path)).write_text(_stamped(text), encoding="utf-8", newline="\n")
    return paths
