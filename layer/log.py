"""Writes findings as text."""

from __future__ import annotations

import contextlib
import os

from .bridge import fault
from .finding import Finding, Frame, Related
from .settings import STREAMS
from .sites import Site


class Log:
    """A file is appended to and held only while writing, so processes can share it and none is left open."""

    def __init__(self, name: str) -> None:
        self._stream = STREAMS.get(name.lower())
        if self._stream is None:
            self._path = os.path.abspath(name)
            self.write("")

    def write(self, text: str) -> None:
        data = text.encode(errors="backslashreplace")
        if self._stream is None:
            try:
                with open(self._path, "ab") as file:
                    file.write(data)
                return
            except OSError as error:
                fault(f"log_filename: cannot write {self._path}: {error.strerror}. Logging to standard error instead.")
                self._stream = STREAMS["stderr"]
        with contextlib.suppress(OSError):
            os.write(self._stream, data)


def as_text(finding: Finding, site: Site, is_last: bool) -> str:
    lines = [f"{finding.severity}: {finding.vuid}", finding.sentence]
    if finding.objects:
        lines.append("objects: " + ", ".join(map(str, finding.objects)))
    if finding.labels:
        lines.append("labels: " + " > ".join(finding.labels))
    # Of a Python program, its own line says more than one of an installed package.
    own = (frame for frame in site.frames if "-packages" + os.sep not in str(dict(frame).get("file")))
    here = next(own, site.frames[0] if site.frames else ())
    if finding.recorded or here:
        lines.append(f"at {_place(finding.recorded or here)}")
    found = [Related("found in", finding.found_in, here)] if finding.found_in else []
    for label, command, frame in (*finding.related, *found):
        lines.append(f"{label}: {command}" + (f" at {_place(frame)}" if frame else ""))
    if is_last:
        lines.append("further findings with this identifier are not shown (duplicate_message_limit)")
    printable = ("".join(c if c.isprintable() else ascii(c)[1:-1] for c in line) for line in lines)
    return "\n  ".join(printable) + "\n"


def _place(frame: Frame) -> str:
    where = dict(frame)
    return f"{where['file']}:{where['line']}" if "file" in where else f"{where['module']}+{where['offset']:#x}"
