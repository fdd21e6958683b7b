"""The source lines around a site."""

from __future__ import annotations

import os
from pathlib import Path

from ..run import text
from ..run.files import on_disk
from ..run.findings import Source

_CONTEXT = 3  # lines on each side
_LONGEST_LINE = 200
_LARGEST_FILE = 16 << 20


class Excerpts:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._files: dict[str, list[bytes]] = {}

    def around(self, source: Source | None) -> list[tuple[int, str]]:
        """Numbered lines, or none if the file is not here or no longer has that line."""
        if not source or source.line > len(lines := self._lines(source.file)):
            return []
        numbers = range(max(source.line - _CONTEXT, 1), min(source.line + _CONTEXT, len(lines)) + 1)
        return [(number, _shown(lines[number - 1])) for number in numbers]

    def _lines(self, file: str) -> list[bytes]:
        if file not in self._files:
            path = self._root / on_disk(file)
            try:
                is_text = os.path.isfile(path) and path.stat().st_size <= _LARGEST_FILE
                self._files[file] = path.read_bytes().splitlines() if is_text else []
            except OSError:
                self._files[file] = []
        return self._files[file]


def _shown(line: bytes) -> str:
    decoded = line.decode("utf-8-sig", "surrogateescape").expandtabs(4)
    return text.printable(decoded[:_LONGEST_LINE]) + "…" * (len(decoded) > _LONGEST_LINE)
