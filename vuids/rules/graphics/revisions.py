"""Dynamic states that came with the second revision of their extension."""

from typing import NamedTuple

from ... import Findings, checks, current, named, show, vk
from ...api.caching import only_if
from ...knowledge.comparisons import needs
from ...knowledge.pipeline_gates import has_newer_states

RECTANGLES, SCISSORS = "VK_EXT_discard_rectangles", "VK_NV_scissor_exclusive"


class Addition(NamedTuple):
    extension: str
    state: int
    in_pipeline: str
    in_command: str


ADDITIONS = {
    vk.vkCmdSetDiscardRectangleEnableEXT: Addition(
        RECTANGLES,
        vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_ENABLE_EXT,
        in_pipeline="pDynamicStates-07855",
        in_command="specVersion-07851",
    ),
    vk.vkCmdSetDiscardRectangleModeEXT: Addition(
        RECTANGLES,
        vk.VK_DYNAMIC_STATE_DISCARD_RECTANGLE_MODE_EXT,
        in_pipeline="pDynamicStates-07856",
        in_command="specVersion-07852",
    ),
    vk.vkCmdSetExclusiveScissorEnableNV: Addition(
        SCISSORS,
        vk.VK_DYNAMIC_STATE_EXCLUSIVE_SCISSOR_ENABLE_NV,
        in_pipeline="pDynamicStates-07854",
        in_command="exclusiveScissor-07853",
    ),
}
STATES = tuple((each.state, each.extension, each.in_pipeline) for each in ADDITIONS.values())


def _is_revised(identifier: str, extension: str, shown: object) -> Findings:
    if extension in current.device.physical_device.first_revisions:
        yield identifier, f"{shown} needs a specVersion of 2 of {extension}, but the device has 1"


@checks
def command(
    call: vk.vkCmdSetDiscardRectangleEnableEXT
    | vk.vkCmdSetDiscardRectangleModeEXT
    | vk.vkCmdSetExclusiveScissorEnableNV,
) -> Findings:
    addition = ADDITIONS[type(call)]
    yield from _is_revised(addition.in_command, addition.extension, "this command")
    yield from needs(addition.in_command, addition.extension == SCISSORS, "exclusiveScissor", "this command")


@checks
@only_if(has_newer_states)
def dynamic_states(info: vk.VkGraphicsPipelineCreateInfo) -> Findings:
    if not (dynamic := info.pDynamicState):
        return
    for given in dynamic.pDynamicStates:
        for state, extension, identifier in STATES:
            if given == state:
                shown = f"{show(dynamic).pDynamicStates!s} has {named('VkDynamicState', state)}, which"
                yield from _is_revised(identifier, extension, shown)
