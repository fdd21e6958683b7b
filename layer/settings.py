"""The settings of one instance: from the environment, over vk_layer_settings.txt, over VK_EXT_layer_settings."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from .text import UnreadableFile, read_text, suggestion

VARIABLE_PREFIX = "VK_PY_VALIDATION_"
FILE_PREFIX = "py_validation."
FILE_NAME = "vk_layer_settings.txt"
FORMAT_VERSION = 1

ACTION_PREFIX = "VK_DBG_LAYER_ACTION_"
ACTIONS = ("DEFAULT", "IGNORE", "CALLBACK", "LOG_MSG", "DEBUG_OUTPUT", "BREAK")
SEVERITIES = ("error", "warn", "perf", "info", "debug")
GUARD_MODES = ("on", "off", "verify")  # as pv_mode

_SET_BY_RUN = ("journal", "fold_khronos")


class Settings(NamedTuple):
    debug_action: frozenset[str] = frozenset({"DEFAULT"})
    log_filename: str = ""
    report_flags: frozenset[str] = frozenset({"error", "warn"})
    message_id_filter: tuple[str, ...] = ()
    enable_message_limit: bool = True
    duplicate_message_limit: int = 10
    rules: tuple[str, ...] = ()
    guards: str = "on"
    settings_version: int = FORMAT_VERSION


class Assignment(NamedTuple):
    origin: str  # for messages
    key: str
    value: str
    folder: str = ""  # what relative paths start from


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _items(text: str, separators: str) -> list[str]:
    for separator in separators:
        text = text.replace(separator, ",")
    return [item for item in (part.strip().strip("\"'") for part in text.split(",")) if item]


def _one_of(word: str, choices: Iterable[str], prefix: str = "") -> str:
    for choice in choices:
        if word.lower() in (choice.lower(), (prefix + choice).lower()):
            return choice
    known = [prefix + choice for choice in choices]
    raise ValueError(f"'{word}' is not one of {', '.join(known)}{suggestion(word, known)}")


def _switch(text: str) -> bool:
    words = ("true", "on", "yes", "1", "false", "off", "no", "0")
    return _one_of(text, words) in words[:4]


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise ValueError(f"'{text}' is not a whole number from 0 up")
    return int(text)


def _version(text: str) -> int:
    if _count(text) > FORMAT_VERSION:
        raise ValueError(f"version {text} is newer than this pyvalidation, which reads up to {FORMAT_VERSION}")
    return int(text)


def _guards(text: str) -> str:
    return {"true": "on", "1": "on", "false": "off", "0": "off"}.get(text.lower()) or _one_of(text, GUARD_MODES)


_LIST = ";: \t"
_PARSERS: dict[str, Callable[[str], Any]] = {
    "debug_action": lambda text: frozenset(_one_of(each, ACTIONS, ACTION_PREFIX) for each in _items(text, _LIST)),
    "log_filename": str,
    "report_flags": lambda text: frozenset(_one_of(each, SEVERITIES) for each in _items(text, _LIST)),
    "message_id_filter": lambda text: tuple(
        each.replace("\0", "::") for each in _items(text.replace("::", "\0"), _LIST)
    ),
    "enable_message_limit": _switch,
    "duplicate_message_limit": _count,
    "rules": lambda text: tuple(_items(text, os.pathsep)),
    "guards": _guards,
    "settings_version": _version,
}


def named_filters(settings: Settings) -> list[str]:
    """Those of `message_id_filter` that are no message number."""
    return [each for each in settings.message_id_filter if not each.isdigit() and not each.lower().startswith("0x")]


def find_file(environment: Mapping[str, str]) -> str | None:
    """The one that VK_LAYER_SETTINGS_PATH names, else that of the working folder, else Vulkan Configurator's."""
    if named := environment.get("VK_LAYER_SETTINGS_PATH"):
        path = os.path.join(named, FILE_NAME)
        return named if not os.path.isdir(named) else path if os.path.exists(path) else None
    data = environment.get("XDG_DATA_HOME") or os.path.join(environment.get("HOME", "/"), ".local", "share")
    return next(filter(os.path.isfile, (FILE_NAME, os.path.join(data, "vulkan", "settings.d", FILE_NAME))), None)


def _from_file(path: str, problems: list[str]) -> Iterator[Assignment]:
    try:
        lines = read_text(path).split("\n")
    except UnreadableFile as error:
        problems.append(str(error))
        return
    for number, line in enumerate(lines, 1):
        statement = line.replace("\t#", " #").partition(" #")[0].strip().strip("\u200b")
        name, equals, value = (part.strip() for part in statement.partition("="))
        layer, dot, key = name.partition(".")
        if layer.strip().lower() + dot == FILE_PREFIX and equals:
            yield Assignment(f"{path}:{number}", key.strip().lower(), _unquoted(value), os.path.dirname(path))
        elif name.lower().startswith(FILE_PREFIX):
            problems.append(f"{path}:{number}: '=' is missing: write {FILE_PREFIX}<key> = <value>")
        elif "".join(filter(str.isalpha, layer.lower())).endswith("pyvalidation") and not name.startswith("#"):
            problems.append(f"{path}:{number}: '{name}' must begin with '{FILE_PREFIX}'")


def _from_environment(environment: Mapping[str, str]) -> Iterator[Assignment]:
    for name, value in environment.items():
        key = name[len(VARIABLE_PREFIX) :].lower()
        if name.upper().startswith(VARIABLE_PREFIX) and key not in _SET_BY_RUN:
            yield Assignment(name, key, value.strip())


def load(environment: Mapping[str, str], from_application: Mapping[str, str]) -> tuple[Settings, list[str]]:
    """The settings, and what is wrong with their sources. A bad or empty value leaves the earlier one in force."""
    problems: list[str] = []
    # The specification has layers ignore the names that they do not know.
    assignments = [
        Assignment("VK_EXT_layer_settings", *each) for each in from_application.items() if each[0] in _PARSERS
    ]
    if path := find_file(environment):
        assignments += _from_file(path, problems)
    values: dict[str, Any] = {}
    for origin, key, text, folder in (*assignments, *_from_environment(environment)):
        if key not in _PARSERS:
            problems.append(f"{origin}: there is no setting '{key}'{suggestion(key, _PARSERS)}")
            continue
        try:
            if text:
                value = _PARSERS[key](text)
                values[key] = tuple(os.path.join(folder, each) for each in value) if key == "rules" else value
        except ValueError as error:
            problems.append(f"{origin}: {key}: {error}")
    return Settings(**values), problems
