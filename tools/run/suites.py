"""Names the test in which a finding arose, under CTest and GoogleTest. Neither tells a process its test."""

from __future__ import annotations

import contextlib
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from .findings import Finding, Frame, bare_name
from .journal import Launch
from .text import encodable

_CTEST_LOG = "Testing/Temporary/LastTest.log"
_LOGGED_TEST = re.compile(r'^\d+/\d+ Test: (.*)\nCommand: (".*")\nDirectory: (.*)$', re.MULTILINE)
_ONE_GOOGLE_TEST = re.compile(r"--gtest_filter=([\w/]+\.[\w/]+)")
_GOOGLE_TEST_BODY = re.compile(r"(\w+)_Test::TestBody$")
_INTERPRETER_WORDS = 2  # that a script's first line may put before its command


class Suite:
    """Looks a process's command line up in the log that CTest has written since a given time."""

    def __init__(self, since: float) -> None:
        self._since = since
        self._logs: dict[Path, dict[str, list[tuple[str, str]]]] = {}

    def test_of(self, launch: Launch) -> str | None:
        filters = (match[1] for word in launch.arguments if (match := _ONE_GOOGLE_TEST.fullmatch(word)))
        return _joined(self._ctest_name(launch), next(filters, None))

    def _ctest_name(self, launch: Launch) -> str | None:
        words = launch.ctest_arguments
        commands = [" ".join(f'"{word}"' for word in words[skip:]) for skip in range(_INTERPRETER_WORDS + 1)]
        for folder in _build_folders(launch):
            logged = self._log(folder / _CTEST_LOG)
            tests = next((logged[command] for command in commands if command in logged), [])
            if len({name for name, _ in tests}) > 1:
                tests = [test for test in tests if os.path.realpath(test[1]) == launch.ctest_folders[0]]
            if tests:
                return encodable(tests[0][0]) if len({name for name, _ in tests}) == 1 else None
        return None

    def _log(self, path: Path) -> dict[str, list[tuple[str, str]]]:
        """The name and folder of the tests, by their command."""
        if path not in self._logs:
            self._logs[path] = defaultdict(list)
            with contextlib.suppress(OSError):
                text = os.fsdecode(path.read_bytes()) if path.stat().st_mtime >= self._since else ""
                for name, command, folder in _LOGGED_TEST.findall(text):
                    self._logs[path][command].append((name, folder))
        return self._logs[path]


def _build_folders(launch: Launch) -> Iterator[Path]:
    """The log is at the top of the build tree, which most likely holds the test's folder or its program."""
    programs = [os.path.dirname(word) for word in launch.ctest_arguments[: _INTERPRETER_WORDS + 1]]
    for start in map(Path, filter(os.path.isabs, (*launch.ctest_folders, *programs))):
        yield from (start, *start.parents)


def with_google_test(finding: Finding, stack: Sequence[Frame]) -> Finding:
    """Add the test whose body is on the stack, to what the command line has told."""
    bodies = (_GOOGLE_TEST_BODY.search(bare_name(frame.function)) for frame in stack)
    body = next((match[1] for match in bodies if match), None)
    if not body:
        return finding
    # With more underscores, there is no telling where the suite's name ends.
    name = body.replace("_", ".") if body.count("_") == 1 else body
    known: Sequence[str | None] = finding.tests or [None]
    return finding._replace(tests=tuple(_joined(outer, name) or name for outer in known))


def _joined(outer: str | None, inner: str | None) -> str | None:
    if outer and inner and inner.replace(".", "_") not in outer.replace(".", "_"):
        return f"{outer} > {inner}"
    return outer or inner
