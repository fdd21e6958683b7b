"""Follows a live journal, and tells what has happened since it was last asked."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...vuids.knowledge.identifiers import matches_any
from ..run import journal, process
from ..run.findings import Finding
from ..run.outcome import Interruption


@dataclass
class News:
    findings: list[Finding] = field(default_factory=list)
    expected: list[Finding] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    interruptions: list[str] = field(default_factory=list)


class Watcher:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._recordings: dict[Path, journal.Recording] = {}
        self._expected: defaultdict[Path, Counter[int]] = defaultdict(Counter)
        self._ended: set[Path] = set()

    @property
    def calls(self) -> int:
        return sum(recording.calls.total() for recording in self._recordings.values())

    def news(self, expecting: Sequence[str] = (), *, final: bool = False) -> News:
        """Ended processes are read again only in the `final` look: a child that they forked may have gone on."""
        news = News()
        if not self.folder.is_dir():
            news.faults.append(f"the journal {self.folder} was deleted")
        for path in journal.files(self.folder):
            if final or path not in self._ended:
                self._catch_up(path, expecting, news, final)
        return news

    def _catch_up(self, path: Path, expecting: Sequence[str], news: News, final: bool) -> None:
        now = journal.read(path)
        if not now.pid and not final:  # its process is creating the files at this moment
            return
        if path not in self._ended and not process.exists(now.pid):
            now = journal.read(path)  # it may have written more just before it ended
            self._ended.add(path)
            news.faults += now.lost
            news.interruptions += [str(Interruption(now.program, now.pid, call)) for call in now.in_progress]
        before = self._recordings.get(path, journal.Recording())
        self._recordings[path] = now
        news.faults += (Counter(now.faults) - Counter(before.faults)).keys()
        for counter, finding in now.findings.items():
            fresh = finding.count - (before.findings[counter].count if counter in before.findings else 0)
            if fresh <= 0:
                continue
            if matches_any(expecting, finding.vuid):
                news.expected.append(finding)
                self._expected[path][counter] += fresh
                journal.excuse(path, self._expected[path])
            else:
                news.findings.append(finding._replace(count=fresh))
