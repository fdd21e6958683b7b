"""A finding, as it is delivered and recorded."""

from __future__ import annotations

from typing import NamedTuple

ERROR, WARNING = "error", "warning"

# The items of {"module", "offset"} or {"file", "line", "function"}. Empty where the place is not known.
Frame = tuple[tuple[str, str | int], ...]


class Subject(NamedTuple):
    type: str
    handle: int
    name: str

    def __str__(self) -> str:
        return f"{self.type} {self.handle:#x}" + (f' "{self.name}"' if self.name else "")


class Related(NamedTuple):
    """An earlier call that has a part in a mistake."""

    label: str
    command: str
    frame: Frame


class Finding(NamedTuple):
    vuid: str
    severity: str
    command: str
    path: str
    message: str
    objects: tuple[Subject, ...] = ()
    labels: tuple[str, ...] = ()
    layer: str = "pyvalidation"
    found_in: str = ""  # if `command` was recorded earlier: the one that has brought the mistake to light
    recorded: Frame = ()  # and the caller of that earlier command
    related: tuple[Related, ...] = ()

    @property
    def sentence(self) -> str:
        return f"{self.command}(): {self.message}"
