"""Copies the log of a secondary into that of the command buffer that executes it."""

from ... import tracks, vk
from ...knowledge.secondaries import taken_over
from ...state.command_buffers import Recording
from ...state.hazards import DRAWN, Entry
from .attachments import draw_to
from .log import forget_reads, log_of


def _draw_for(recording: Recording, drawn: Entry) -> None:
    """The accesses keep the command and the line of the secondary's draw."""
    log = recording.log
    first, log.drawn, log.opening = len(log.entries), 0, drawn.traits
    draw_to(log, recording.rendering, drawn.start)
    for position in range(first, len(log.entries)):
        log.entries[position].site = drawn.site


def _execute(recording: Recording, secondary: Recording) -> None:
    for entry in secondary.log.entries:
        if entry.kind != DRAWN:
            recording.log.entries.append(entry)
        elif recording.in_render_pass:
            _draw_for(recording, entry)


@tracks
def executed(call: vk.vkCmdExecuteCommands) -> None:
    if log := log_of(call.commandBuffer):
        for secondary in taken_over(call):
            _execute(call.commandBuffer.recording, secondary.recording)
        forget_reads(log)
        log.drawn = 0
