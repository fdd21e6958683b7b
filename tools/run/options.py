"""The options of a run, and `[tool.pyvalidation]` in `pyproject.toml`, which gives their defaults."""

import math
import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ...layer.text import suggestion
from . import files
from .environment import DRIVERS
from .errors import Refusal

_TABLE = "pyvalidation"


class Options(NamedTuple):
    driver: str = "system"
    khronos: bool = False
    block: bool = False
    hazards: bool = False
    rules: tuple[Path, ...] = ()
    timeout: float | None = None
    ignore: tuple[str, ...] = ()
    skip_frames: tuple[str, ...] = ()
    strict: bool = False
    baseline: Path | None = None
    validusage: Path | None = None
    json: Path | None = None
    junit: Path | None = None
    sarif: Path | None = None
    html: Path | None = None
    github: bool | None = None

    def overridden(self, given: Mapping[str, Any]) -> "Options":
        """With what the command line gives: a list is extended, anything else is replaced."""
        changes = {name: value for name, value in given.items() if value is not None}
        changes |= {name: (*getattr(self, name), *value) for name, value in changes.items() if isinstance(value, list)}
        return self._replace(**changes)


class _Expected(Exception):
    """A value is of the wrong kind. The message describes the right one."""


def _text(value: object) -> str:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise _Expected("a string that is not empty")
    return value.strip()


def _texts(value: object) -> tuple[str, ...]:
    try:
        return tuple(map(_text, value if isinstance(value, list) else [value]))
    except _Expected:
        raise _Expected("a list of strings that are not empty") from None


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise _Expected("true or false")
    return value


def _seconds(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise _Expected("a number of seconds above 0")
    return float(value)


def _driver(value: object) -> str:
    if (name := str(value).strip().lower()) not in DRIVERS:
        raise _Expected(" or ".join(f'"{driver}"' for driver in DRIVERS))
    return name


def _readers(folder: Path) -> dict[str, Callable[[object], object]]:
    paths = ("baseline", "validusage", "json", "junit", "sarif", "html")
    return {
        "driver": _driver,
        "khronos": _switch,
        "block": _switch,
        "hazards": _switch,
        "github": _switch,
        "timeout": _seconds,
        "ignore": _texts,
        "skip-frames": _texts,
        "strict": _switch,
        "rules": lambda value: tuple(folder / files.on_disk(name) for name in _texts(value)),
        **dict.fromkeys(paths, lambda value: folder / files.on_disk(_text(value))),
    }


def configured(folder: Path) -> Options:
    """The options in the nearest `pyproject.toml` that has our table, from `folder` up to the top of its checkout."""
    top = files.repository(folder)
    for parent in (folder, *folder.parents):
        if os.path.isfile(path := parent / "pyproject.toml") and (options := read(path)):
            return options
        if parent == top:
            break
    return Options()


def read(path: Path) -> Options | None:
    """The options in one file, or None if it has no table of ours."""
    # Other tools' files are not ours to judge. Dropping zero bytes lets this see into UTF-16.
    if os.access(path, os.R_OK) and b"valid" not in path.read_bytes().replace(b"\0", b"").lower():
        return None
    if sys.version_info >= (3, 11):  # slow to import, and most projects have no such file
        import tomllib
    else:
        import tomli as tomllib

    text = files.read_text(path)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, position = str(error).rpartition(" (at ")
        line = match[0] if (match := re.search(r"\d+", position)) else text.rstrip().count("\n") + 1
        raise Refusal(f"{path}:{line}: not valid TOML: {cause}") from None

    def refusal(key: str, cause: str) -> Refusal:
        return Refusal(f"{path}:{_line_of(key, text)}: {cause}")

    tools = [each for name, each in document.items() if _tidy(name) == "tool" and isinstance(each, dict)]
    tables = []
    for name, table in (item for tool in tools for item in tool.items()):
        if _tidy(name) == _TABLE:
            if not isinstance(table, dict):
                raise refusal(name, f"tool.{name} must be a table")
            tables.append(table)
        elif hint := suggestion(f"tool.{name}".replace("vk-", ""), [f"tool.{_TABLE}"], cutoff=0.92):
            raise refusal(name, f"unknown table 'tool.{name}'{hint}")

    readers = _readers(path.parent)
    values: dict[str, Any] = {}
    for key, value in (item for table in tables for item in table.items()):
        if (name := _tidy(key).replace("_", "-")) not in readers:
            hint = suggestion(name, readers) or f"; the keys are {', '.join(sorted(readers))}"
            raise refusal(key, f"unknown key '{key}' in [tool.{_TABLE}]{hint}")
        if name in values:
            raise refusal(key, f"'{name}' is set twice")
        try:
            values[name] = readers[name](value)
        except _Expected as expected:
            raise refusal(key, f"'{key}' must be {expected}, not {value!r}") from None
    return Options(**{name.replace("-", "_"): value for name, value in values.items()}) if tables else None


def _tidy(key: str) -> str:
    return key.strip().lower()


def _line_of(key: str, text: str) -> int:
    """TOML parsers keep no positions. This is the key's first definition from our table's heading on."""
    heading = re.search(rf"^[ \t]*\[[^\]\n]*{_TABLE}", text, re.IGNORECASE | re.MULTILINE)
    definition = re.compile(rf"^[^#\n]*(?<![\w-]){re.escape(key)}[\"' \t]*[=.\]]", re.MULTILINE)
    match = definition.search(text, heading.start() if heading else 0) or definition.search(text)
    return text.count("\n", 0, match.start()) + 1 if match else 1
