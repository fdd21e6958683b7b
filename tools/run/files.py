"""Reads files as people save them, and writes files so that nobody ever sees half of one."""

from __future__ import annotations

import os
import re
from pathlib import Path

from ...layer import text
from .errors import Refusal

_DESCRIPTOR = re.compile(r"/dev/std(out|err)|/(dev|proc/self)/fd/\d+")


def on_disk(name: str) -> str:
    """A path from text that we have decoded. What the locale cannot spell is taken to be UTF-8 there."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return os.fsdecode(name.encode(errors="surrogateescape"))
    return name


def read_text(path: Path) -> str:
    try:
        return text.read_text(path)
    except text.UnreadableFile as error:
        raise Refusal(str(error)) from None


def is_stream(path: Path) -> bool:
    """Whether this is a pipe, a device or an open descriptor, which is written to and never replaced."""
    return bool(_DESCRIPTOR.fullmatch(str(path))) or (path.exists() and not path.is_file() and not path.is_dir())


def check_writable(path: Path) -> None:
    """Refuse now what `write` would fail at after the command has run."""
    try:
        if path.is_dir():
            raise Refusal(f"cannot write {path}: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise Refusal(f"cannot write {path}: it is read-only")
        if not is_stream(path):
            target = Path(os.path.realpath(path))
            if not target.parent.is_dir():
                raise Refusal(f"cannot write {path}: there is no folder {target.parent}")
            trial = _neighbour(target)
            trial.touch(exist_ok=False)
            trial.unlink()
    except OSError as error:
        raise Refusal(f"cannot write {path}: {error.strerror}") from None


def write(path: Path, contents: str) -> None:
    """Replace a file in one step. It keeps its permissions, and a symbolic link stays one."""
    data = contents.encode()
    if is_stream(path):
        with path.open("ab") as stream:
            stream.write(data)
        return
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)  # the command may have cleaned its build folder
    draft = _neighbour(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _neighbour(target: Path) -> Path:
    return target.with_name(f".pyvalidation-{os.urandom(8).hex()}")


def repository(folder: Path) -> Path | None:
    """The top of the Git checkout that holds this folder."""
    return next((parent for parent in (folder, *folder.parents) if (parent / ".git").exists()), None)
