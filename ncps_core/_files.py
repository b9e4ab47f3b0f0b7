"""Writing a file whole or not at all."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path

from ._errors import InputError, quoted


@contextlib.contextmanager
def whole_file(name: str, endings: Collection[str], field: str) -> Iterator[Path]:
    """A draft, which is checked before the work starts, and put in place only when it is whole."""
    path = Path(name)
    if path.suffix.lower().lstrip(".") not in endings:
        wanted = " or ".join(f".{ending}" for ending in endings)
        raise InputError(field, f"{field} = {quoted(name)} must end in {wanted}.")
    try:
        deliver = _pouring_into if path.exists() and not path.is_file() else _replacing
        with deliver(path) as draft:
            yield draft
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            field, f"{field}: cannot write {quoted(name)}: {error.strerror}."
        ) from None


@contextlib.contextmanager
def _draft(name: str, parent: Path | None = None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix=".ncps-", dir=parent) as folder:
        (draft := Path(folder, name)).touch()
        yield draft


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    target = Path(os.path.realpath(path))
    with _draft(path.name, target.parent) as draft:
        yield draft
        with contextlib.suppress(FileNotFoundError):
            old = target.stat()
            if hasattr(os, "chown"):  # the mode means little under another owner or group
                for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
                    with contextlib.suppress(OSError):
                        os.chown(draft, owner, group)
            shutil.copymode(target, draft)
        draft.replace(target)


@contextlib.contextmanager
def _pouring_into(path: Path) -> Iterator[Path]:
    """A pipe or a device. It is opened first, so that its reader also ends if the work fails."""
    with path.open("wb") as target, _draft(path.name) as draft:
        yield draft
        with draft.open("rb") as whole:
            shutil.copyfileobj(whole, target)
