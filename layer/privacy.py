"""Keeps a team's rules to what `vuids.objects` publishes: they change no field, and hear when they read another."""

from __future__ import annotations

import functools
import sys
from typing import Any

from ..vuids import objects, state
from ..vuids.api.fields import CLASSES
from ..vuids.api.records import Tracked, expose_fields
from .log import Log

_OURS = __name__.partition(".")[0] + "."

_remarked_on: set[tuple[str, str]] = set()


def _public_names(cls: type) -> set[str]:
    """Those of a base class are public if any object that has them publishes them."""
    views = [view for name, view in vars(objects).items() if issubclass(CLASSES.get(name, object), cls)]
    return {name for view in views for name in dir(view)}


def _foreign_line() -> str:
    """Where the attribute is being used, unless that is our own code."""
    frame = sys._getframe(2)
    is_ours = frame.f_globals.get("__name__", "").startswith(_OURS)
    return "" if is_ours else f"{frame.f_code.co_filename}:{frame.f_lineno}"


def _watched(name: str, member: Any, is_public: bool) -> property:
    def read(thing: Tracked) -> Any:
        if (line := _foreign_line()) and (thing.handle_type, name) not in _remarked_on:
            _remarked_on.add((thing.handle_type, name))
            remark = f"`{name}` of a {thing.handle_type} is not public, and may change in any release"
            Log("stderr").write(f"pyvalidation: warning: {line}: {remark}\n")
        return member.__get__(thing)

    def write(thing: Tracked, value: Any) -> None:
        if _foreign_line():
            raise AttributeError(f"`{name}` of a {thing.handle_type} is read-only; keep your own state in `notes`")
        member.__set__(thing, value)

    return property(member.fget if is_public else read, write)


@functools.cache
def watch_records() -> None:
    """From now on. A process without rules of its own does not pay for it."""
    for cls in [each for each in CLASSES.values() if issubclass(each, state.Object) or each is Tracked]:
        expose_fields(cls)
        public = _public_names(cls)
        for name, member in list(vars(cls).items()):
            if not name.startswith("_") and hasattr(member, "__get__"):
                setattr(cls, name, _watched(name, member, name in public))
