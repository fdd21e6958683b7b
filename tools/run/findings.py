"""What the layer found, and how the findings of many processes become one list."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from ...vuids.knowledge.identifiers import cited


@dataclass(frozen=True, order=True)
class Source:
    file: str
    line: int
    function: str = ""


@dataclass(frozen=True, order=True)
class Address:
    """A return address, relative to where its executable or library was loaded."""

    module: str
    offset: int


@dataclass(frozen=True)
class Object:
    type: str
    handle: int
    name: str | None

    def __str__(self) -> str:
        return f"{self.type} {self.handle:#x}" + (f' "{self.name}"' if self.name else "")


@dataclass(frozen=True)
class Finding:
    """One mistake at one call site. Its message, objects and labels are those of the first occurrence."""

    vuid: str
    severity: str
    layer: str
    command: str
    path: str
    message: str
    objects: tuple[Object, ...]
    labels: tuple[str, ...]
    source: Source | None
    address: Address | None
    count: int
    programs: tuple[str, ...]
    link: str | None = None
    statement: str | None = None
    suppressed: Literal["ignore", "baseline"] | None = None

    @property
    def member(self) -> str:
        """The path without its indices."""
        return re.sub(r"\[\d*\]", "[]", self.path)

    @property
    def site(self) -> Source | Address | None:
        return self.source or self.address


def merged(findings: Iterable[Finding]) -> list[Finding]:
    """One finding for each mistake and site, errors first, in an order that does not depend on timing."""
    groups: dict[object, Finding] = {}
    for finding in findings:
        key = (finding.vuid, cited(finding.message), finding.severity, finding.command, finding.member, finding.site)
        if first := groups.get(key):
            programs = tuple(sorted({*first.programs, *finding.programs}))
            finding = replace(first, count=first.count + finding.count, programs=programs)
        groups[key] = finding
    return sorted(groups.values(), key=_reading_order)


def _reading_order(finding: Finding) -> tuple[bool, bool, Source, Address, str, str, str]:
    return (
        finding.severity != "error",
        finding.source is None,
        finding.source or Source("", 0),
        finding.address or Address("", 0),
        finding.vuid,
        finding.command,
        finding.member,
    )
