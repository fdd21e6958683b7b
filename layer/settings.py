"""The settings of one instance: from the environment, over vk_layer_settings.txt, over VK_EXT_layer_settings."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from . import message_numbers
from .text import UnreadableFile, read_text, suggestion

VARIABLE_PREFIX = "VK_PY_VALIDATION_"
FILE_PREFIX = "py_validation."
FILE_NAME = "vk_layer_settings.txt"
FORMAT_VERSION = 1

ACTION_PREFIX = "VK_DBG_LAYER_ACTION_"
ACTIONS = ("DEFAULT", "IGNORE", "CALLBACK", "LOG_MSG", "DEBUG_OUTPUT", "BREAK", "FAIL")
SEVERITIES = ("error", "warn", "perf", "info", "verbose", "debug")
GUARD_MODES = ("on", "off", "verify")
STREAMS = {"": 2, "stderr": 2, "stdout": 1}  # what `log_filename` can name besides a file

_SET_BY_RUN = ("journal", "fold_khronos", "block", "vetted")  # as in runtime/opening.c
_PATHS = ("log_filename", "rules")


class Settings(NamedTuple):
    debug_action: frozenset[str] = frozenset({"DEFAULT"})
    log_filename: str = ""
    report_flags: frozenset[str] = frozenset({"error", "warn"})
    message_id_filter: tuple[str, ...] = ()
    enable_message_limit: bool = True
    duplicate_message_limit: int = 10
    rules: tuple[str, ...] = ()
    guards: str = "on"
    shader_cache: bool = True
    validate_sync: bool = False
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
    if not re.fullmatch(r"[0-9]{1,19}|0[xX][0-9a-fA-F]{1,16}", text):
        raise ValueError(f"'{text}' is not a whole number from 0 up")
    return int(text, 16 if "x" in text.lower() else 10)


def _version(text: str) -> int:
    if _count(text) > FORMAT_VERSION:
        raise ValueError(f"version {text} is newer than this pyvalidation, which reads up to {FORMAT_VERSION}")
    return _count(text)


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
    "shader_cache": _switch,
    "validate_sync": _switch,
    "settings_version": _version,
}


def named_filters(settings: Settings) -> list[str]:
    """Those of `message_id_filter` that are no message number."""
    return [each for each in settings.message_id_filter if message_numbers.parsed(each) is None]


def candidate_files(environment: Mapping[str, str], folder: str = "") -> list[str]:
    """The one that VK_LAYER_SETTINGS_PATH names, else that of the working folder and Vulkan Configurator's."""
    if named := environment.get("VK_LAYER_SETTINGS_PATH"):
        named = os.path.join(folder, named)
        return list(filter(os.path.exists, [os.path.join(named, FILE_NAME)])) if os.path.isdir(named) else [named]
    data = environment.get("XDG_DATA_HOME") or os.path.join(environment.get("HOME", "/"), ".local", "share")
    places = folder, os.path.join(folder, data, "vulkan", "settings.d")
    return list(filter(os.path.isfile, (os.path.join(place, FILE_NAME) for place in places)))


def find_file(environment: Mapping[str, str], folder: str = "") -> str | None:
    """The first that has something to say to this layer. All layers share the name."""
    for path in candidate_files(environment, folder):
        problems: list[str] = []
        if from_file(path, problems) or problems:
            return path
    return None


def _is_for_other_layers(path: str) -> bool:
    """Whatever its encoding. The runtime asks the same before it starts Python."""
    try:
        with open(path, "rb") as file:
            return b"pyvalidation" not in re.sub(rb"[^a-z]", b"", file.read().lower())
    except OSError:
        return False


def _value(key: str, text: str) -> str:
    """A path may have a # in it, so after one a comment needs a space before it."""
    return _unquoted(re.split(r"\s#" if key in _PATHS else "#", text)[0])


def from_file(path: str, problems: list[str]) -> list[Assignment]:
    try:
        lines = [] if _is_for_other_layers(path) else read_text(path).split("\n")
    except UnreadableFile as error:
        problems.append(str(error))
        return []
    assignments = []
    for number, line in enumerate(lines, 1):
        name, equals, value = line.strip().strip("\u200b").partition("=")
        name, comment, _ = name.partition("#")
        layer, dot, key = (part.strip().lower() for part in name.partition("."))
        if layer + dot == FILE_PREFIX and equals and not comment:
            assignments.append(Assignment(f"{path}:{number}", key, _value(key, value), os.path.dirname(path)))
        elif layer + dot == FILE_PREFIX:
            problems.append(f"{path}:{number}: '=' is missing: write {FILE_PREFIX}<key> = <value>")
        elif "".join(filter(str.isalpha, layer)).endswith("pyvalidation"):
            problems.append(f"{path}:{number}: '{name.strip()}' must begin with '{FILE_PREFIX}'")
    return assignments


def from_variables(environment: Mapping[str, str], folder: str = "") -> list[Assignment]:
    keys = {
        name: name[len(VARIABLE_PREFIX) :].lower() for name in environment if name.upper().startswith(VARIABLE_PREFIX)
    }
    return [
        Assignment(name, key, environment[name].strip(), folder) for name, key in keys.items() if key not in _SET_BY_RUN
    ]


def resolved(assignments: Iterable[Assignment], problems: list[str]) -> Settings:
    """A later one wins. A bad or empty value leaves the earlier one in force."""
    values: dict[str, Any] = {}
    for origin, key, text, folder in assignments:
        if key not in _PARSERS:
            problems.append(f"{origin}: there is no setting '{key}'{suggestion(key, _PARSERS)}")
            continue
        try:
            if text:
                value = _PARSERS[key](text)
                values[key] = tuple(os.path.join(folder, each) for each in value) if key == "rules" else value
        except ValueError as error:
            problems.append(f"{origin}: {key}: {error}")
    return Settings(**values)


def load(
    environment: Mapping[str, str], from_application: Mapping[str, str], folder: str = ""
) -> tuple[Settings, list[str]]:
    """The settings, and what is wrong with their sources. `folder` stands for the working one."""
    problems: list[str] = []
    # The specification has layers ignore the names that they do not know.
    known = ((key, value) for key, value in from_application.items() if key in _PARSERS)
    assignments = [Assignment("VK_EXT_layer_settings", key, value, folder) for key, value in known]
    if path := find_file(environment, folder):
        assignments += from_file(path, problems)
    chosen = resolved([*assignments, *from_variables(environment, folder)], problems)
    if environment.get(VARIABLE_PREFIX + "BLOCK") == "1":
        chosen = chosen._replace(debug_action=chosen.debug_action | {"FAIL"})
    if chosen.log_filename.lower() not in STREAMS:
        chosen = chosen._replace(log_filename=os.path.join(folder, chosen.log_filename))
    return chosen, problems
