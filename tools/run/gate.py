"""What `pyvalidation run` and the pytest plugin share: the environment to run in, and why it validated nothing."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ..doctor import freshness, probe
from . import environment
from .errors import NOT_VALIDATED, Refusal
from .options import Options
from .scratch import scratch_folder

if TYPE_CHECKING:
    from .judge import Judge


class Gate:
    """Creating one checks the options, so that a mistake in them shows before the command has run for an hour."""

    def __init__(self, options: Options, current: Mapping[str, str]) -> None:
        self.options = options
        self.judge: Judge | None = None  # until there is something to judge: it is slow to import
        if options.baseline or options.validusage or options.ignore:
            self.summon_judge()
        for path in options.rules:
            if not path.is_file():
                raise Refusal(f"there is no rule file {path}")
            if os.pathsep in str(path.absolute()):
                raise Refusal(f"the path of a rule file cannot hold '{os.pathsep}': {path.absolute()}")
        enabling = environment.enabling(
            current, driver=options.driver, khronos=options.khronos, block=options.block, hazards=options.hazards
        )
        self._environment = {**current, **enabling}
        # The loader passes over a missing layer in VK_INSTANCE_LAYERS without a word.
        if options.khronos and (cause := self._obstacle(environment.KHRONOS_LAYER)):
            advice = "the Khronos layer comes with the Vulkan SDK, and on Debian with vulkan-validationlayers"
            raise Refusal(f"cannot use --khronos: {cause} ({advice})", NOT_VALIDATED)

    def summon_judge(self) -> Judge:
        from .judge import Judge

        self.judge = self.judge or Judge(self.options)
        return self.judge

    def environment(self, journal: Path) -> dict[str, str]:
        return self._environment | environment.recording(self._environment, journal, self.options.rules)

    @staticmethod
    def notes_on_the_build() -> list[str]:
        is_stale = freshness.seems_changed() and freshness.is_stale()
        return [f"{freshness.STALE}: run `make build` in {freshness.CHECKOUT}"] if is_stale else []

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
        with scratch_folder() as scratch:
            return probe.ask(self._environment | {environment.JOURNAL: str(scratch)}, layer).obstacle
