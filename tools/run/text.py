"""Keeps the application's text from being anything but text, and describes a finding in words."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from .files import on_disk
from .findings import Finding, Frame, Related

_TESTS_SHOWN = 3
_RAW, _UNDECODED = "surrogateescape", "[\udc80-\udcff]+"
_SURROGATES = "\ud800-\udfff"
# What a terminal or a log viewer would obey, what reorders a line, and what XML cannot hold.
# Such wide ranges take milliseconds to compile, which a clean run is spared.
_UNPRINTABLE = f"\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff{_SURROGATES}"


def encodable(text: str) -> str:
    r"""Spell the bytes that were not UTF-8 as `\xff`, since no report format can hold a lone surrogate."""
    return text if text.isprintable() else re.sub(f"[{_SURROGATES}]", _escape, _as_utf8(text))


def printable(text: str) -> str:
    r"""One line that shows what the text holds, with escapes such as `\n` and `\x1b`."""
    return text if text.isprintable() else re.sub(f"[{_UNPRINTABLE}]", _escape, _as_utf8(text))


def _as_utf8(text: str) -> str:
    """In an ASCII locale, Python leaves every other byte of a path undecoded."""
    return re.sub(_UNDECODED, lambda run: run[0].encode(errors=_RAW).decode(errors=_RAW), text)


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    if 0xDC80 <= code <= 0xDCFF:
        return f"\\x{code & 0xFF:02x}"
    return match[0].encode("unicode_escape").decode()


def counted(number: int, noun: str) -> str:
    ending = "" if number == 1 else "es" if noun.endswith("s") else "s"
    return f"{number:,} {noun}{ending}"


def relative(file: str, root: Path) -> str:
    """The path from `root` to a file below it. Any other file keeps its path."""
    if os.path.isabs(file):
        for spelling in (str, os.path.realpath):  # the compiler may have seen the checkout through a link
            with contextlib.suppress(ValueError):
                return str(Path(spelling(on_disk(file))).relative_to(root))
    return file


def where(place: Finding | Frame, root: Path) -> str:
    if source := place.source:
        function = f" in {source.function}" if source.function else ""
        return printable(f"{relative(source.file, root)}:{source.line}{function}")
    if address := place.address:
        return printable(f"{relative(address.module, root)}+{address.offset:#x}")
    return ""


def other_call(related: Related, root: Path) -> str:
    return related.command + (f" at {where(related.frame, root)}" if related.frame else "")


def headline(finding: Finding) -> str:
    return printable(f"{finding.command}(): {finding.message}" if finding.command else finding.message)


def details(finding: Finding, root: Path) -> Iterator[tuple[str, str]]:
    """The lines below a finding's headline, each as a caption and a value."""
    if finding.objects:
        yield "objects:", printable(", ".join(map(str, finding.objects)))
    if finding.labels:
        yield "labels:", printable(", ".join(f'"{label}"' for label in finding.labels))
    if finding.site:
        yield "at", where(finding, root)
    for related in finding.related:
        yield f"{printable(related.label)}:", other_call(related, root)
    if tests := finding.tests:
        more = f" and {len(tests) - _TESTS_SHOWN:,} more" if len(tests) > _TESTS_SHOWN else ""
        yield "tests:" if tests[1:] else "test:", printable(", ".join(tests[:_TESTS_SHOWN])) + more
    if finding.statement:
        yield "spec:", printable(finding.statement)
    if finding.link:
        yield "see", finding.link


def remarks(finding: Finding) -> str:
    """What follows a finding's identifier: how often it arose, and who found it."""
    said = [f"{finding.count:,} times"] if finding.count > 1 else []
    said += ["Khronos layer"] if finding.layer == "khronos" else []
    return f" ({', '.join(said)})" if said else ""


def paragraph(finding: Finding, root: Path) -> str:
    lines = [headline(finding), *(" ".join(detail) for detail in details(finding, root))]
    return "\n  ".join([f"{finding.severity}: {printable(finding.vuid)}{remarks(finding)}", *lines])
