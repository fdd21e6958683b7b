"""The specification's identifiers, as listed in identifiers.txt.

After its header, that file has a `[chapter]` line for each chapter, and a line for each command or structure: its name,
then the ends of its identifiers. A star marks what is core: an owner that needs no extension, or a statement that
names none.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

LIST = Path(__file__).with_name("identifiers.txt")
HEADER = "format 1, Vulkan "
CORE = "*"

# Today's specification has dropped this extension, which our supplement to the registry describes.
RETIRED = "VK_NVX_device_generated_commands"


class Identifier(NamedTuple):
    owner: str
    ending: str
    chapter: str
    core: bool
    core_owner: bool

    @property
    def vuid(self) -> str:
        return f"VUID-{self.owner}-{self.ending}"

    @property
    def kind(self) -> str:
        """The number of an explicit statement, or the last word of an implicit one, such as "parameter"."""
        return self.ending.rpartition("-")[2]

    @property
    def is_implicit(self) -> bool:
        return not self.kind.isdigit()


def _lines() -> list[str]:
    lines = LIST.read_text(encoding="utf-8").splitlines()
    if not lines[0].startswith(HEADER):
        raise ValueError(f"{LIST} does not start with '{HEADER}'")
    return lines


def version() -> str:
    return _lines()[0].removeprefix(HEADER)


@functools.cache
def load() -> Mapping[str, Identifier]:
    found, chapter = [], ""
    for line in _lines()[1:]:
        if line.startswith("["):
            chapter = line.strip("[]")
            continue
        owner, *endings = line.split()
        found += [
            Identifier(owner.rstrip(CORE), ending.rstrip(CORE), chapter, ending.endswith(CORE), owner.endswith(CORE))
            for ending in endings
        ]
    return {each.vuid: each for each in found}


def render(identifiers: Iterable[Identifier], vulkan_version: str) -> str:
    chapters: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for each in sorted(identifiers):
        chapters[each.chapter][each.owner + CORE * each.core_owner].append(each.ending + CORE * each.core)
    lines = [HEADER + vulkan_version]
    for chapter, owners in sorted(chapters.items()):
        lines += [f"[{chapter}]", *(" ".join([owner, *endings]) for owner, endings in owners.items())]
    return "\n".join(lines) + "\n"
