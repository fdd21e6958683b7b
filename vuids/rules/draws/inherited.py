"""The viewports and scissors that a secondary inherits are set when it is executed."""

from ... import Findings, checks, current, features, named, tracks, vk
from ...api.caching import cached
from ...api.wording import located
from ...knowledge.bound import drawn_with, is_certain, is_dynamic_now, rasterizes
from ...knowledge.dynamic_states import has
from ...knowledge.sites import as_recorded
from ...knowledge.work import Draw
from ...state import CommandBuffer
from ...state.drawing import Marks
from .common import about

UNSET = "None-07850"
VIEWPORT, VIEWPORTS = vk.VK_DYNAMIC_STATE_VIEWPORT, vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT
SCISSOR, SCISSORS = vk.VK_DYNAMIC_STATE_SCISSOR, vk.VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT


@checks
@cached
def still_inherits(call: Draw) -> Findings:
    """Only the counts can be lost, as a pipeline with static viewports or scissors cannot be bound here."""
    bound = drawn_with(call.commandBuffer)
    if not bound or not call.commandBuffer.recording.inheritance.viewports:
        return
    for state in (VIEWPORTS, SCISSORS):
        if (
            rasterizes(bound)
            and is_dynamic_now(bound, state)
            and has(bound.revoked, state)
            and not has(bound.given, state)
        ):
            yield (
                UNSET,
                f"{about(bound.graphics)} needs the inherited {named('VkDynamicState', state)}, which was lost when a "
                "pipeline with that state static was bound",
            )


def note_reliance(commands: CommandBuffer) -> None:
    bound = drawn_with(commands)
    if not bound or not rasterizes(bound):
        return
    reliance = bound.reliance
    if not reliance.viewport_site and (is_dynamic_now(bound, VIEWPORT) or is_dynamic_now(bound, VIEWPORTS)):
        reliance.identifier, reliance.viewport_site = UNSET, current.site
    if not reliance.scissor_site and (is_dynamic_now(bound, SCISSOR) or is_dynamic_now(bound, SCISSORS)):
        reliance.identifier, reliance.scissor_site = UNSET, current.site


@tracks
def drawn(call: Draw) -> None:
    if call.commandBuffer.recording.inheritance.viewports:
        note_reliance(call.commandBuffer)


def _has_either(marks: Marks, plain: int, counted: int) -> bool:
    return has(marks, plain) or has(marks, counted)


def _is_handed_down(call: vk.vkCmdExecuteCommands, plain: int, counted: int, things: str) -> Findings:
    """Each secondary takes what the one before it leaves."""
    is_set = _has_either(call.commandBuffer.recording.bound.given, plain, counted)
    for secondary in call.pCommandBuffers:
        bound = secondary.recording.bound
        site = bound.reliance.viewport_site if plain == VIEWPORT else bound.reliance.scissor_site
        if site and not is_set:
            yield (
                as_recorded(bound.reliance.identifier, site),
                located(
                    f"{secondary} inherits its {things}, but none are set where {call.commandBuffer} executes it",
                    at=site,
                    related={"it was executed here": current.site},
                ),
            )
        if bound.is_obscured or _has_either(bound.given, plain, counted):
            is_set = True
        elif has(bound.revoked, plain) and has(bound.revoked, counted):
            is_set = False


@checks
def viewports_are_handed_down(call: vk.vkCmdExecuteCommands) -> Findings:
    recording = call.commandBuffer.recording
    if features.inheritedViewportScissor2D and is_certain(recording.bound) and not recording.inheritance.viewports:
        yield from _is_handed_down(call, VIEWPORT, VIEWPORTS, "viewports")
        yield from _is_handed_down(call, SCISSOR, SCISSORS, "scissors")
