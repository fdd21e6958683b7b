"""What the layer found, and how the findings of many processes become one list."""

import functools
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple


class Source(NamedTuple):
    file: str
    line: int
    function: str = ""


class Address(NamedTuple):
    """A return address, relative to where its executable or library was loaded."""

    module: str
    offset: int


class Frame(NamedTuple):
    """One call of a stack. Inlined calls have the address of the call that holds them."""

    source: Source | None
    address: Address | None
    function: str = ""  # a symbol table may know it where there is no source
    skipped: bool = False  # it is a wrapper's, and so no site

    @property
    def site(self) -> Source | Address | None:
        return self.source or self.address


class Related(NamedTuple):
    """Another call that has a part in a mistake."""

    label: str
    command: str
    frame: Frame | None


class Object(NamedTuple):
    type: str
    handle: int
    name: str | None

    def __str__(self) -> str:
        return f"{self.type} {self.handle:#x}" + (f' "{self.name}"' if self.name else "")


class Finding(NamedTuple):
    """One mistake at one call site. Its message, objects, labels and stack are those of the first occurrence."""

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
    count: int  # type: ignore[assignment]  # it hides a tuple's method
    programs: tuple[str, ...]
    link: str | None = None
    statement: str | None = None
    suppressed: Literal["ignore", "baseline"] | None = None
    stack: tuple[Frame, ...] = ()  # innermost first
    related: tuple[Related, ...] = ()
    tests: tuple[str, ...] = ()
    found_in: str = ""  # if `command` was recorded earlier: the one that brought the mistake to light
    recorded: Frame | None = None  # and the caller of that earlier command

    @property
    def member(self) -> str:
        """The path without its indices."""
        return re.sub(r"\[\d*\]", "[]", self.path)

    @property
    def site(self) -> Source | Address | None:
        return self.source or self.address

    def fails(self, strict: bool) -> bool:
        return strict or self.severity == "error"


@functools.cache
def bare_name(function: str) -> str:
    """Drop what differs between builds and symbolizers: types, parameters, clone suffixes and Rust's hashes."""
    if re.fullmatch(r"<\w+>", function):  # Python's <module> and <lambda>
        return function
    name, replaced = function.replace("(anonymous namespace)::", ""), 1
    while replaced:
        name, replaced = re.subn(r"<[^<>]*>", "", name)
    name = re.sub(r"(::h[0-9a-f]{16})?( ?[(\[].*|\.[a-z_]+\.\d+.*|\.cold)?$", "", name, count=1)
    return name.rpartition(" ")[2]


def merged(findings: Sequence[Finding]) -> list[Finding]:
    """One finding for each mistake and site, errors first, in an order that does not depend on timing."""
    if not findings:
        return []
    from ...vuids.knowledge.identifiers import cited  # slow to import, and a clean run does without

    groups = defaultdict(list)
    for finding in findings:
        key = (finding.vuid, cited(finding.message), finding.severity, finding.command, finding.member, finding.site)
        groups[key].append(finding)
    return sorted(map(_as_one, groups.values()), key=_reading_order)


def _as_one(group: Sequence[Finding]) -> Finding:
    return group[0]._replace(
        count=sum(finding.count for finding in group),
        programs=tuple(sorted({program for finding in group for program in finding.programs})),
        tests=tuple(sorted({test for finding in group for test in finding.tests})),
    )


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
