"""Whether a command buffer has become invalid.

A command buffer is examined when it is ended, executed or submitted. While it records, it is examined only once
`Object.disturb` has made it suspect, which keeps both recording and destruction cheap.
"""

from .. import vk
from ..state import CommandBuffer
from ..state.command_buffers import EXECUTABLE, INITIAL, INVALID, RECORDING

ONE_TIME = vk.VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT
SIMULTANEOUS = vk.VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT
CONTINUES = vk.VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT

PENDING = "is pending: it has been submitted, and no wait has shown that it has finished"
NOT_SIMULTANEOUS = "was begun without VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT"

_DESCRIPTIONS = {
    INITIAL: "is in the initial state: it has not been begun since it was allocated or reset",
    RECORDING: "is still recording",
    EXECUTABLE: "has been ended, and not reset since",
    INVALID: "is invalid: vkEndCommandBuffer failed",
}


def is_simultaneous(commands: CommandBuffer) -> bool:
    return commands.recording.usage & SIMULTANEOUS != 0


def _is_spent(commands: CommandBuffer) -> bool:
    return commands.recording.submissions > 0 and commands.recording.usage & ONE_TIME != 0 and not commands.in_use


def _is_stale(commands: CommandBuffer) -> bool:
    """Looks at its own commands only."""
    recording = commands.recording
    return (
        _is_spent(commands)
        or recording.references.has_lost()
        or any(used.revision != revision for used, revision in recording.revisions.items())
    )


def is_executable_itself(commands: CommandBuffer) -> bool:
    return commands.state == EXECUTABLE and not _is_stale(commands)


def _spoilt_secondary(commands: CommandBuffer) -> CommandBuffer | None:
    for secondary, generation in commands.recording.secondaries.items():
        if secondary.generation != generation or not is_executable_itself(secondary):
            return secondary
    for taken in commands.recording.exclusive_secondaries:
        if taken.recording.executor is not commands:
            return taken
    return None


def state_of(commands: CommandBuffer) -> int:
    """A pending command buffer counts as executable."""
    return INVALID if _is_stale(commands) or _spoilt_secondary(commands) is not None else commands.state


def about_state(commands: CommandBuffer) -> str:
    """What state a command buffer is in, and why, as the end of a sentence."""
    recording = commands.recording
    if _is_spent(commands):
        return "is invalid: it was begun with VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT, and has been submitted"
    if recording.references.has_lost():
        return f"is invalid: {recording.references.lost()} that its commands use has been destroyed"
    for used, revision in recording.revisions.items():
        if used.revision != revision:
            return f"is invalid: {used} has been updated since its commands used it"
    if secondary := _spoilt_secondary(commands):
        return f"is invalid: it executes {secondary}, which {_about_secondary(commands, secondary)}"
    return _DESCRIPTIONS[commands.state]


def _about_secondary(commands: CommandBuffer, secondary: CommandBuffer) -> str:
    if secondary.generation != commands.recording.secondaries[secondary]:
        return "has been reset or recorded again since"
    if secondary.state != EXECUTABLE:  # it may even be `commands`
        return _DESCRIPTIONS[secondary.state]
    if _is_stale(secondary):
        return about_state(secondary)
    return f"{NOT_SIMULTANEOUS}, and has been recorded into another primary command buffer since"


def has_become_invalid(commands: CommandBuffer) -> bool:
    """Of one that is suspect. A race with its reset can have made it so without cause."""
    commands.recording.is_suspect = state_of(commands) == INVALID
    return commands.recording.is_suspect
