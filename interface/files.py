"""Output files that are either complete or absent."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wearout.derivations.errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Give a temporary path, with the same suffix, that takes the place of `path` if the block ends well."""
    temporary = None
    try:
        if os.path.isdir(path):
            raise InputError(f"cannot write {path}: it is a folder; give a file name")
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe must stay what it is.
            yield Path(path)
            return
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {Path(path).parent}")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        temporary = target.with_name(f".{target.stem[:40]}.{os.urandom(6).hex()}{Path(path).suffix}")
        temporary.touch(exist_ok=False)
        if target.exists():
            shutil.copymode(target, temporary)
        yield temporary
        os.replace(temporary, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {(error.strerror or str(error)).lower()}") from None
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()
