"""One instance's settings, and the way of its findings to callbacks, the log and the journal."""

from __future__ import annotations

import os

from ..vuids.api.context import Invocation
from ..vuids.api.native import DOMAIN_OWNER, WORD, native
from ..vuids.api.records import referent
from ..vuids.knowledge.identifiers import cited, matches
from . import journal, message_numbers, opening, sites
from .bridge import CALL_NEEDS_PYTHON, CALL_TRAIL, call_word, fault, runtime
from .finding import ERROR, Finding
from .log import Log, as_text
from .messengers import Callback, Notices, callbacks_of
from .settings import VARIABLE_PREFIX, Settings, load, named_filters
from .team_rules import TeamRules
from .typos import typos

_SIGTRAP = 5

_remarked_on: set[str] = set()


class Session:
    def __init__(self, domain: int, serial: int) -> None:
        given = opening.recalled(domain) if domain else opening.Opening({}, "", {}, [])
        settings, problems = load(given.environment, given.settings, given.folder) if domain else (Settings(), [])
        for problem in problems:
            fault(problem)
        self.domain, self.serial = domain, serial
        self.settings = settings
        if not settings.shader_cache:  # the cache is the process's, so any instance turns it off for all
            native.pv_keep_verdicts_on_disk(False)
        self.team_rules = TeamRules(settings.rules)
        self.folding = given.environment.get(VARIABLE_PREFIX + "FOLD_KHRONOS") == "1"  # its findings join ours
        self._chained_callbacks = given.callbacks
        self._log = Log(settings.log_filename)
        self._limit = settings.duplicate_message_limit if settings.enable_message_limit else 0
        self._seen: dict[str, int] = {}
        self._filtered: dict[str, bool] = {}
        self._refused: set[str] = set()  # what the application blocked the last time that it was asked
        patterns = [each for each in named_filters(settings) if each not in _remarked_on]
        _remarked_on.update(patterns)
        for remark in typos(patterns):
            self._log.write(f"pyvalidation: message_id_filter: {remark}\n")

    def is_filtered(self, vuid: str) -> bool:
        if self.settings.message_id_filter and vuid not in self._filtered:
            numbers = message_numbers.numbers_of(vuid)
            self._filtered[vuid] = any(
                message_numbers.parsed(each) in numbers or matches(each, vuid)
                for each in self.settings.message_id_filter
            )
        return self._filtered.get(vuid, False)

    def _cites_filtered(self, finding: Finding) -> bool:
        return bool(statement := cited(finding.message)) and self.is_filtered(statement)

    def report(self, call: Invocation, findings: list[Finding], notices: Notices) -> bool:
        """Record and deliver findings. Returns whether the call is blocked, whatever the callbacks will say."""
        site = sites.locate(call.address)
        findings = [
            finding for finding in findings if not (self.is_filtered(finding.vuid) or self._cites_filtered(finding))
        ]
        counters = [journal.record(finding, site) for finding in findings]
        muted = [finding for finding in findings if not self._deliver(call, finding, site, notices)]
        blocked = any(finding.vuid in self._refused for finding in muted)
        blocked |= "FAIL" in self.settings.debug_action and any(finding.severity == ERROR for finding in findings)
        repeatable = call_word(call.address, CALL_TRAIL) and not call_word(call.address, CALL_NEEDS_PYTHON)
        # The trail and the callers of this call say nothing of the earlier ones that a finding names.
        repeatable = repeatable and not any(finding.found_in or finding.related for finding in findings)
        if repeatable and len(muted) == len(findings) and not site.in_python and not self.folding:
            runtime.pv_remember_repeat(call.address, counters, len(counters), blocked)
        return blocked

    def conclude(self, notices: Notices) -> bool:
        refused = notices.refused()
        self._refused = self._refused.difference(finding.vuid for finding in notices.findings) | refused
        return bool(refused)

    def _callbacks(self, call: Invocation) -> list[Callback]:
        instance = referent(native.words[self.domain // WORD + DOMAIN_OWNER]) if self.domain else None
        chained = self._chained_callbacks if call.command in ("vkCreateInstance", "vkDestroyInstance") else []
        return list(dict.fromkeys([*(callbacks_of(instance) if instance else ()), *chained]))

    def _deliver(self, call: Invocation, finding: Finding, site: sites.Site, notices: Notices) -> bool:
        if ("error" if finding.severity == ERROR else "warn") not in self.settings.report_flags:
            return False
        seen = self._seen[finding.vuid] = self._seen.get(finding.vuid, 0) + 1
        if 0 < self._limit < seen:
            return False
        callbacks = [callback for callback in self._callbacks(call) if callback.wants(finding)]
        for callback in callbacks:
            notices.add(callback, finding)
        actions = self.settings.debug_action
        unheard = not callbacks and not runtime.pv_journal_is_open()
        if "LOG_MSG" in actions or ("DEFAULT" in actions and (unheard or self.settings.log_filename)):
            self._log.write(as_text(finding, site, is_last=seen == self._limit))
        if "BREAK" in actions:
            os.kill(os.getpid(), _SIGTRAP)
        return True
