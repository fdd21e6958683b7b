"""Finds a finding's site in its stack: the first frame in the user's own code."""

from __future__ import annotations

import fnmatch
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from .findings import Finding, Frame, Related, bare_name
from .suites import with_google_test
from .symbols import Symbolizer

WRAPPERS = (
    # Vulkan-Hpp by its files' names, as `vulkan_device.hpp` may well be the user's.
    *(f"vulkan{part}.hpp" for part in ("", "_funcs", "_handles", "_raii", "_shared", "_structs")),
    "vulkan.cppm",
    "vk_mem_alloc.h",
    "/usr/include/*",
    "include/c++/*",
    "ash/src/*",
    "ash-[0-9]*/src/*",
    "registry/src/*-????????????????/*",  # Cargo's, wherever its home is
    "git/checkouts/*-????????????????/*",
    "/rustc/*",
    "/usr/src/rustc-*",  # the same, as Debian builds it
    "rustlib/src/*",
    "site-packages/*.py",
    "dist-packages/*.py",
    "lib/python3.*/*.py",
    "libstdc++.so*",
)
_THREAD_STARTERS = re.compile(r"/(libc|libpthread|ld-linux[\w-]*)[.-][^/]*$")


class Locator:
    def __init__(self, skipped: Sequence[str]) -> None:
        self.symbolizer = Symbolizer()
        self._globs = (*WRAPPERS, *skipped)
        self._verdicts: dict[Frame, Frame] = {}

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        self.symbolizer.learn(frame for finding in findings for frame in _frames_of(finding))
        return list(map(self._located, findings))

    def _located(self, finding: Finding) -> Finding:
        stack = self._resolved(_callers(finding))
        finding = with_google_test(finding, stack)
        related = [each._replace(frame=_site(self._resolved([each.frame]))) for each in finding.related]
        if finding.found_in:
            # Of a recorded command only one address is kept. If that is a wrapper's, the later call tells more.
            recorded = self._resolved([finding.recorded])
            is_own = not all(frame.skipped for frame in recorded)
            related.append(Related("found in", finding.found_in, _site(stack) if is_own else None))
            stack = recorded if is_own else stack
        site = _site(stack) or Frame(None, None)
        return finding._replace(source=site.source, address=site.address, stack=stack, related=tuple(related))

    def _resolved(self, frames: Iterable[Frame | None]) -> tuple[Frame, ...]:
        return tuple(map(self._judged, self.symbolizer.expanded(filter(None, frames))))

    def _judged(self, frame: Frame) -> Frame:
        if frame not in self._verdicts:
            self._verdicts[frame] = frame._replace(skipped=any(_matches(glob, frame) for glob in self._globs))
        return self._verdicts[frame]


def _matches(glob: str, frame: Frame) -> bool:
    """A glob names a function, or the end of the path of a source file or module."""
    paths = [frame.source.file] if frame.source else []
    paths += [frame.address.module] if frame.address else []
    if any(fnmatch.fnmatchcase(path, each) for path in paths for each in (glob, f"*/{glob.removeprefix('./')}")):
        return True
    return bool(frame.function) and fnmatch.fnmatchcase(bare_name(frame.function), glob)


def _site(stack: Sequence[Frame]) -> Frame | None:
    return next((frame for frame in stack if not frame.skipped), stack[0] if stack else None)


def _callers(finding: Finding) -> Iterator[Frame]:
    """What lies beyond the C library only started the thread."""
    yield from finding.stack[:1]
    yield from itertools.takewhile(
        lambda frame: not (frame.address and _THREAD_STARTERS.search(frame.address.module)), finding.stack[1:]
    )


def _frames_of(finding: Finding) -> Iterator[Frame]:
    return filter(None, [*_callers(finding), finding.recorded, *(each.frame for each in finding.related)])
