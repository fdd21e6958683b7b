"""A finding, as it is delivered and recorded."""

from __future__ import annotations

from typing import NamedTuple

ERROR, WARNING = "error", "warning"


class Subject(NamedTuple):
    type: str
    handle: int
    name: str

    def __str__(self) -> str:
        return f"{self.type} {self.handle:#x}" + (f' "{self.name}"' if self.name else "")


class Finding(NamedTuple):
    vuid: str
    severity: str
    command: str
    path: str
    message: str
    objects: tuple[Subject, ...] = ()
    labels: tuple[str, ...] = ()
    layer: str = "pyvalidation"

    @property
    def sentence(self) -> str:
        return f"{self.command}(): {self.message}"
