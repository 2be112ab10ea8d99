"""The user's cache. Writes are atomic and entries carry a checksum, so a damaged one is only a miss."""

import hashlib
import os
import tempfile
from contextlib import suppress
from pathlib import Path

_DIGEST_SIZE = 32


def cache_directory() -> Path | None:
    """WEAROUT_CACHE or the platform's place for caches, or None where it cannot be made."""
    chosen = os.environ.get("WEAROUT_CACHE")
    if not chosen:
        import platformdirs

        chosen = platformdirs.user_cache_dir("wearout", appauthor=False)
    try:
        directory = Path(chosen).expanduser().absolute()
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return directory


def digest(*parts: str) -> str:
    """A file name's worth of hash."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def sealed(content: bytes) -> bytes:
    return content + hashlib.sha256(content).digest()


def load_bytes(name: str) -> bytes | None:
    """An entry's content, or None where it is missing or damaged."""
    directory = cache_directory()
    try:
        stored = (directory / name).read_bytes() if directory else b""
    except OSError:
        return None
    content = stored[:-_DIGEST_SIZE]
    return content if stored == sealed(content) else None


def store_bytes(name: str, content: bytes) -> bool:
    """Whether the entry could be written. Of several writers at once, one wins whole."""
    directory = cache_directory()
    if directory is None:
        return False
    temporary = None
    try:
        handle, temporary = tempfile.mkstemp(dir=directory, suffix=".partial")
        with os.fdopen(handle, "wb") as file:
            file.write(sealed(content))
        os.replace(temporary, directory / name)
    except OSError:
        return False
    finally:
        with suppress(OSError):
            os.unlink(temporary or "")
    return True


def load_text(name: str) -> str | None:
    content = load_bytes(name)
    return None if content is None else content.decode()


def store_text(name: str, text: str) -> bool:
    return store_bytes(name, text.encode())
