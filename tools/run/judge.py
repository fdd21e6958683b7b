"""Locates, merges and documents findings, and sets them against what is ignored or in the baseline."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from ...layer.typos import typos
from . import baseline, files, specification, symbols
from .errors import Refusal
from .findings import Finding, merged
from .options import Options
from .outcome import Outcome
from .stacks import Locator
from .text import counted


class Judge:
    """Creating one reads the files that the options name, and refuses a bad one."""

    def __init__(self, options: Options) -> None:
        self._ignored = options.ignore
        self._locator = Locator(options.skip_frames)
        self._accepted = baseline.read(options.baseline) if options.baseline else []
        self._chosen_statements = specification.Statements(options.validusage) if options.validusage else None

    def compare(self, findings: Sequence[Finding]) -> baseline.Comparison:
        located = merged(self._locator.locate(findings))
        return baseline.compare(self._accepted, map(self._annotated, located))

    def typos(self, seen: Iterable[str]) -> list[str]:
        """Remarks on the `ignore` patterns that look mistyped."""
        return [f"ignore: {remark}" for remark in typos(self._ignored, seen)]

    def conclude(self, found: Sequence[Finding], outcome: Outcome) -> None:
        """Enter the findings in the outcome, with all that there is to remark on them."""
        comparison = self.compare(found)
        outcome.findings = [finding for finding in comparison.findings if not finding.suppressed]
        outcome.suppressed = [finding for finding in comparison.findings if finding.suppressed]
        seen = {finding.vuid for finding in found}
        if not outcome.failures:  # what a broken run did not reach is not stale
            outcome.stale = comparison.stale
            unseen = sorted({entry.vuid for entry in comparison.stale})
            outcome.notes += [f"baseline: {remark}" for remark in typos(unseen, seen)]
        for entry in comparison.exceeded:
            outcome.notes.append(f"the baseline accepts {counted(entry.sites, 'site')} of {entry}; there are more now")
        for entry in comparison.broad:
            outcome.notes.append(f"the baseline accepts any caller of a wrapper, {entry}; --update-baseline narrows it")
        outcome.notes += self.typos(seen)
        if not self._locator.symbolizer.programs and any(finding.address for finding in found):
            outcome.notes.append(symbols.MISSING)

    def accept(self, found: Sequence[Finding], path: Path, outcome: Outcome) -> None:
        """Make these findings the baseline, and keep it at `path`."""
        if outcome.failures:
            outcome.notes.append(f"{path} was not updated, as a run that fails may have missed findings")
            return
        findings = [finding for finding in self.compare(found).findings if finding.suppressed != "ignore"]
        entries = baseline.entries_for(findings, path)
        try:
            files.write(path, baseline.render(entries))
        except OSError as error:
            outcome.problems.append(f"cannot write {path}: {error.strerror}")
            return
        added, removed = set(entries) - set(self._accepted), set(self._accepted) - set(entries)
        changes = f"+{len(added)} -{len(removed)} lines"
        outcome.notes.append(f"{path} now accepts {counted(len(findings), 'finding')} ({changes})")
        self._accepted = entries

    def _annotated(self, finding: Finding) -> Finding:
        from ...vuids.knowledge.identifiers import cited, matches_any  # slow to import, and a clean run does without

        closest = cited(finding.message) or finding.vuid
        ignored = matches_any(self._ignored, finding.vuid) or matches_any(self._ignored, closest)
        return finding._replace(
            link=specification.link(closest),
            statement=self._statements.quote(closest) if self._statements else None,
            suppressed="ignore" if ignored else None,
        )

    @cached_property
    def _statements(self) -> specification.Statements | None:
        if self._chosen_statements or not (path := specification.installed()):
            return self._chosen_statements
        try:
            return specification.Statements(path)
        except Refusal:  # nobody asked for this file, so its damage only costs the quotations
            return None
