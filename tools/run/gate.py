"""What `pyvalidation run` and the pytest plugin share: the environment to run in, and the judging of findings."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from ...layer.typos import typo
from ..doctor import probe
from . import baseline, environment, specification
from .errors import NOT_VALIDATED, Refusal
from .findings import Finding, merged
from .options import Options
from .stacks import Locator


def typos(patterns: Sequence[str], seen: Iterable[str]) -> list[str]:
    """Remarks on the patterns that look mistyped."""
    identifiers = sorted(set(seen))
    return [remark for pattern in patterns if (remark := typo(pattern, identifiers))]


class Gate:
    """Creating one checks the options, so that a mistake in them shows before the command has run for an hour."""

    def __init__(self, options: Options, current: Mapping[str, str]) -> None:
        self.options = options
        self.locator = Locator(options.skip_frames)
        self.accepted = baseline.read(options.baseline) if options.baseline else []
        for path in options.rules:
            if not path.is_file():
                raise Refusal(f"there is no rule file {path}")
            if os.pathsep in str(path.absolute()):
                raise Refusal(f"the path of a rule file cannot hold '{os.pathsep}': {path.absolute()}")
        self._chosen_statements = specification.Statements(options.validusage) if options.validusage else None
        enabling = environment.enabling(
            current, driver=options.driver, khronos=options.khronos, block=options.block, hazards=options.hazards
        )
        self._environment = {**current, **enabling}
        # The loader passes over a missing layer in VK_INSTANCE_LAYERS without a word.
        if options.khronos and (cause := self._obstacle(environment.KHRONOS_LAYER)):
            advice = "the Khronos layer comes with the Vulkan SDK, and on Debian with vulkan-validationlayers"
            raise Refusal(f"cannot use --khronos: {cause} ({advice})", NOT_VALIDATED)

    def environment(self, journal: Path) -> dict[str, str]:
        return self._environment | environment.recording(self._environment, journal, self.options.rules)

    def judge(self, findings: Sequence[Finding]) -> baseline.Comparison:
        """Locate, merge and document the findings, and mark those that are ignored or in the baseline."""
        located = merged(self.locator.locate(findings))
        return baseline.compare(self.accepted, map(self._annotated, located))

    def typos(self, seen: Iterable[str]) -> list[str]:
        """Remarks on the `ignore` patterns that look mistyped."""
        return [f"ignore: {remark}" for remark in typos(self.options.ignore, seen)]

    def why_nothing_could_be_validated(self) -> str | None:
        """None where the layer would have loaded."""
        cause = self._obstacle(environment.LAYER)
        return f"nothing was validated: {cause} (`pyvalidation doctor` tells more)" if cause else None

    def why_nothing_was_validated(self) -> str:
        return self.why_nothing_could_be_validated() or (
            "nothing was validated: no process loaded the layer, though it works here. Either the command created no"
            " Vulkan instance, or it did so without the VK_* variables (env -i, sudo, a container, a setuid program)"
        )

    def _obstacle(self, layer: str) -> str | None:
        """What keeps a program from creating an instance under a layer."""
        with tempfile.TemporaryDirectory(prefix="pyvalidation-") as scratch:
            return probe.ask(self._environment | {environment.JOURNAL: scratch}, layer).obstacle

    def _annotated(self, finding: Finding) -> Finding:
        from ...vuids.knowledge.identifiers import cited, matches_any  # slow to import, and a clean run does without

        closest = cited(finding.message) or finding.vuid
        ignored = matches_any(self.options.ignore, finding.vuid) or matches_any(self.options.ignore, closest)
        return replace(
            finding,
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
