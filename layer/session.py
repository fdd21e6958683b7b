"""One instance's settings, and the way of its findings to callbacks, the log and the journal."""

from __future__ import annotations

import contextlib
import os

from ..vuids.api.context import Invocation
from ..vuids.api.native import CHAIN_OWNER, WORD, native
from ..vuids.api.records import referent
from ..vuids.state import Listener, Messenger
from . import journal, messengers, sites
from .bridge import CALL_TRAIL, CALL_UNSURE, call_word, runtime
from .finding import Finding
from .settings import Settings

_STANDARD_ERROR = 2


class Session:
    def __init__(self, chain: int, settings: Settings) -> None:
        self.chain = chain
        self.settings = settings
        self._seen: dict[str, int] = {}
        self._refused: set[str] = set()  # what the application blocked the last time that it was asked

    def listeners(self) -> list[Listener]:
        instance = referent(native.words[self.chain // WORD + CHAIN_OWNER]) if self.chain else None
        return [messenger.listener for messenger in instance.children(Messenger)] if instance else []

    def report(self, call: Invocation, findings: list[Finding], notices: messengers.Notices) -> bool:
        """Record and deliver findings. Returns whether the call is blocked by one past the duplicate limit."""
        site = sites.locate(call.address)
        counters = [journal.record(finding, site) for finding in findings]
        muted = [finding for finding in findings if not self._deliver(finding, notices)]
        blocked = any(finding.vuid in self._refused for finding in muted)
        repeatable = call_word(call.address, CALL_TRAIL) and not call_word(call.address, CALL_UNSURE)
        if repeatable and len(muted) == len(findings) and not site.in_python:
            runtime.pv_remember_repeat(call.address, not site.direct, counters, len(counters), blocked)
        return blocked

    def conclude(self, notices: messengers.Notices) -> bool:
        refused = notices.refused()
        self._refused = self._refused.difference(finding.vuid for finding in notices.findings) | refused
        return bool(refused)

    def _deliver(self, finding: Finding, notices: messengers.Notices) -> bool:
        seen = self._seen[finding.vuid] = self._seen.get(finding.vuid, 0) + 1
        if 0 < self.settings.duplicate_message_limit < seen:
            return False
        listeners = self.listeners()
        for listener in listeners:
            if messengers.wants(listener, finding):
                notices.add(listener, finding)
        if not listeners and not runtime.pv_journal_is_open():
            with contextlib.suppress(OSError):
                os.write(_STANDARD_ERROR, _as_text(finding).encode(errors="backslashreplace"))
        return True


def _as_text(finding: Finding) -> str:
    lines = [f"{finding.severity}: {finding.vuid}", finding.sentence]
    if finding.objects:
        lines.append("objects: " + ", ".join(map(str, finding.objects)))
    if finding.labels:
        lines.append("labels: " + " > ".join(finding.labels))
    printable = ("".join(c if c.isprintable() else ascii(c)[1:-1] for c in line) for line in lines)
    return "\n  ".join(printable) + "\n"
