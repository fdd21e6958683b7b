"""What the plugin does once it is switched on."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Generator, Mapping
from pathlib import Path
from typing import Any

import pytest

from ...layer.typos import typos
from ...vuids.knowledge.identifiers import matches
from ..run import environment, options, text
from ..run.errors import ERRORS_FOUND, NOT_VALIDATED, Refusal
from ..run.gate import Gate
from .watcher import News, Watcher

_AWAITED = pytest.StashKey[list[str]]()


class Hooks:
    def __init__(self, config: pytest.Config, given: Mapping[str, object]) -> None:
        self._root = config.rootpath
        try:
            self._gate = Gate(options.configured(self._root).overridden(given), os.environ)
        except Refusal as refusal:
            raise pytest.UsageError(f"pyvalidation: {refusal}") from None
        self._judge = self._gate.summon_judge()
        self._watcher = Watcher(self._journal(config))
        patch = pytest.MonkeyPatch()
        config.add_cleanup(patch.undo)
        for name, value in self._gate.environment(self._watcher.folder).items() - os.environ.items():
            patch.setenv(name, value)

        self._seen: set[str] = set()
        self._calls = 0
        self._ran_a_test = self._in_body = False
        # What belongs to no test, and fails the session.
        self._errors: list[str] = []
        self._faults: list[str] = []
        self._notes: list[str] = []

    @staticmethod
    def _journal(config: pytest.Config) -> Path:
        """Under `pyvalidation run`, a folder inside its journal, so that its reports cover these tests."""
        outer = os.environ.get(environment.JOURNAL)
        if outer and os.path.isdir(outer):
            return Path(tempfile.mkdtemp(prefix="pytest-", dir=outer)).absolute()
        folder = tempfile.TemporaryDirectory(prefix="pyvalidation-", ignore_cleanup_errors=True)
        config.add_cleanup(folder.cleanup)
        return Path(folder.name).absolute()

    # These are wrappers in the older style, which is the only one that Debian 12's pytest knows.
    @pytest.hookimpl(hookwrapper=True)
    def pytest_collection_finish(self) -> Generator[None, Any, None]:
        self._outside_tests(self._watcher.news())
        yield

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_call(self) -> Generator[None, Any, None]:
        self._in_body = True
        yield
        self._in_body = False

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, None]:
        """Has the last word on a report: an exception would pass for the failure that `xfail` expects."""
        report = (yield).get_result()
        if self._in_body:  # a subtest's
            return
        if report.when == "setup":
            item.stash[_AWAITED] = _globs(item)
        failure = self._failure(item, report) or (self._unmet(item, report.when) if report.passed else "")
        if failure and report.failed:
            # The test's own failure stays the headline, and ours may well explain it.
            report.sections.append((f"Captured Vulkan validation {report.when}", failure))
        elif failure:
            report.outcome, report.longrepr = "failed", failure
            vars(report).pop("wasxfail", None)

    def _unmet(self, item: pytest.Item, phase: str) -> str:
        """What is wrong with a test's `expect_findings`, if anything."""
        for marker in item.iter_markers("expect_findings") if phase == "setup" else ():
            if not marker.args or marker.kwargs or not all(isinstance(glob, str) for glob in marker.args):
                return 'expect_findings takes identifiers or globs, such as "VUID-vkCmdDraw-*"'
        if phase == "call" and (missing := item.stash.get(_AWAITED, [])):
            return "\n".join(
                [f"expected a finding that did not arise: {', '.join(missing)}", *typos(missing, self._seen)]
            )
        return ""

    def _failure(self, item: pytest.Item, report: pytest.TestReport) -> str:
        """Account for what happened during one phase of a test, and say why that fails it, if it does."""
        news = self._watcher.news(_globs(item))
        arisen = {finding.vuid for finding in news.expected}
        awaited = item.stash.get(_AWAITED, [])
        item.stash[_AWAITED] = [glob for glob in awaited if not any(matches(glob, vuid) for vuid in arisen)]
        errors, warnings = self._described(news)
        for warning in warnings:
            self._notes.append(f"{item.nodeid}: {warning}")
        if calls := "\n".join(map(text.printable, news.interruptions)):
            report.sections.append((f"Captured Vulkan calls in progress {report.when}", calls))
        faults = _faults_in(news)
        self._faults += faults  # an xfail marker must not hide that checking has stopped
        return "\n\n".join([*errors, *faults])

    def _described(self, news: News) -> tuple[list[str], list[str]]:
        self._seen.update(finding.vuid for finding in (*news.findings, *news.expected))
        findings = [finding for finding in self._judge.compare(news.findings).findings if not finding.suppressed]
        strict = self._gate.options.strict
        return (
            [text.paragraph(finding, self._root) for finding in findings if finding.fails(strict)],
            [text.paragraph(finding, self._root) for finding in findings if not finding.fails(strict)],
        )

    def _outside_tests(self, news: News) -> None:
        errors, warnings = self._described(news)
        self._errors += [f"outside any test: {error}" for error in errors]
        self._notes += [f"outside any test: {warning}" for warning in warnings]
        self._faults += _faults_in(news)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self._ran_a_test = True

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        """Under pytest-xdist each worker has a journal of its own, and hands over what no test report carries."""
        calls, seen, errors, faults, notes = getattr(node, "workeroutput", {}).get("pyvalidation", (0, [], [], [], []))
        self._calls += calls
        self._seen.update(seen)
        self._errors += errors
        self._faults += faults
        self._notes += notes

    @pytest.hookimpl(trylast=True)  # after the last fixtures are torn down
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        self._outside_tests(self._watcher.news(final=True))
        self._calls += self._watcher.calls
        if (output := getattr(session.config, "workeroutput", None)) is not None:
            output["pyvalidation"] = self._calls, sorted(self._seen), self._errors, self._faults, self._notes
            return
        self._notes += self._judge.typos(self._seen) + self._gate.notes_on_the_build()
        executed = self._ran_a_test and not session.config.getoption("setupplan", False)
        if executed and not self._calls and not self._faults:
            self._faults.append(self._gate.why_nothing_was_validated())
        if session.exitstatus == pytest.ExitCode.OK and (self._faults or self._errors):
            session.exitstatus = NOT_VALIDATED if self._faults else ERRORS_FOUND

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        terminalreporter.section("Vulkan validation")
        for note in dict.fromkeys(self._notes):
            terminalreporter.line(note, yellow=True)
        for failure in dict.fromkeys([*self._errors, *self._faults]):
            terminalreporter.line(failure, red=True)
        terminalreporter.line(f"{text.counted(self._calls, 'call')} checked")


def _faults_in(news: News) -> list[str]:
    return [f"the validation layer failed: {text.printable(fault)}" for fault in news.faults]


def _globs(item: pytest.Item) -> list[str]:
    return [glob for marker in item.iter_markers("expect_findings") for glob in marker.args if isinstance(glob, str)]
