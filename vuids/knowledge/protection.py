"""What protected command buffers cannot do."""

from .. import Findings
from ..state import CommandBuffer


def is_unprotected(identifier: str, commands: CommandBuffer) -> Findings:
    if commands.protected:
        yield identifier, f"{commands} is protected, so it cannot take parameters from a buffer"
