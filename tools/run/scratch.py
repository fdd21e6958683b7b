"""A temporary folder. tempfile and shutil take a twentieth of a short run to import, so they get the hard cases."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from .errors import NOT_VALIDATED, Refusal

_PREFIX = "pyvalidation-"


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    folder = _made().resolve()
    try:
        yield folder
    finally:
        _remove(folder)


def _made() -> Path:
    parent = next(filter(None, map(os.environ.get, ("TMPDIR", "TEMP", "TMP"))), "/tmp")
    with contextlib.suppress(OSError):
        (folder := Path(parent, _PREFIX + os.urandom(8).hex())).mkdir(0o700)
        return folder
    import tempfile

    try:
        return Path(tempfile.mkdtemp(prefix=_PREFIX))
    except OSError as error:
        raise Refusal(f"cannot make a folder for the journal: {error}", NOT_VALIDATED) from None


def _remove(folder: Path) -> None:
    try:
        for path in () if folder.is_symlink() else list(folder.iterdir()):
            path.unlink()
        folder.rmdir()
    except OSError:
        import shutil

        shutil.rmtree(folder, ignore_errors=True)
