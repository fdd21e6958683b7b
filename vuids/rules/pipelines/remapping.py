"""How dynamic rendering maps attachments to a shader's locations and input indices, in a pipeline or by a command."""

from typing import Any, NamedTuple

from ... import Array, Findings, checks, features, show, vk
from ...api.caching import only_if
from ...api.containers import Set, scratch
from ...knowledge.comparisons import below, needs
from ...knowledge.pipeline_gates import has_extras
from ...knowledge.pipeline_state import FRAGMENT_OUTPUT, FRAGMENT_SHADER, Info, subsets
from ...state import CommandBuffer

UNUSED = vk.VK_ATTACHMENT_UNUSED
FEATURE = "dynamicRenderingLocalRead"
TOO_HIGH = "VUID-VkRenderingInputAttachmentIndexInfo-pDepthInputAttachmentIndex-12274"


class InputIndex(NamedTuple):
    member: str
    without_feature: str
    shared_with_color: str


DEPTH_AND_STENCIL = (
    InputIndex(
        "pDepthInputAttachmentIndex",
        without_feature="VUID-VkRenderingInputAttachmentIndexInfo-dynamicRenderingLocalRead-09520",
        shared_with_color="VUID-VkRenderingInputAttachmentIndexInfo-pColorAttachmentInputIndices-09523",
    ),
    InputIndex(
        "pStencilInputAttachmentIndex",
        without_feature="VUID-VkRenderingInputAttachmentIndexInfo-dynamicRenderingLocalRead-09521",
        shared_with_color="VUID-VkRenderingInputAttachmentIndexInfo-pColorAttachmentInputIndices-09524",
    ),
)


@checks
@only_if(has_extras)
def pipeline_remaps(info: Info) -> Findings:
    if info.raw.renderPass:
        return
    if (locations := info.find(vk.VkRenderingAttachmentLocationInfo)) and subsets(info) & FRAGMENT_OUTPUT:
        yield from _locations(locations)
    if (indices := info.find(vk.VkRenderingInputAttachmentIndexInfo)) and subsets(info) & FRAGMENT_SHADER:
        yield from _input_indices(indices)


@checks
def locations_are_set(call: vk.vkCmdSetRenderingAttachmentLocations) -> Findings:
    yield from needs("dynamicRenderingLocalRead-09509", True, FEATURE, "this command")
    if features.dynamicRenderingLocalRead:
        info = call.pLocationInfo
        yield from _suits_the_instance(
            call.commandBuffer,
            info.colorAttachmentCount,
            show(info).colorAttachmentCount,
            not_begun="commandBuffer-09511",
            other_count="pLocationInfo-09510",
        )
        yield from _locations(info)


@checks
def input_indices_are_set(call: vk.vkCmdSetRenderingInputAttachmentIndices) -> Findings:
    yield from needs("dynamicRenderingLocalRead-09516", True, FEATURE, "this command")
    if features.dynamicRenderingLocalRead:
        info = call.pInputAttachmentIndexInfo
        yield from _suits_the_instance(
            call.commandBuffer,
            info.colorAttachmentCount,
            show(info).colorAttachmentCount,
            not_begun="commandBuffer-09518",
            other_count="pInputAttachmentIndexInfo-09517",
        )
        yield from _input_indices(info)


def _suits_the_instance(
    commands: CommandBuffer, count: int, shown: object, *, not_begun: str, other_count: str
) -> Findings:
    rendering = commands.recording.rendering
    if not commands.recording.in_render_pass:
        return
    if not rendering.dynamic or rendering.inherited:
        yield not_begun, f"the render pass instance was not begun by vkCmdBeginRendering in {commands}"
    elif count != len(rendering.subpass.colors):
        yield other_count, f"{shown} differs from the {len(rendering.subpass.colors)} of the render pass instance"


def _are_unique(identifier: str, values: Array[int], shown: Any) -> Findings:
    seen = scratch(Set[int])
    for index, value in enumerate(values):
        if value != UNUSED and value in seen:
            yield identifier, f"{shown[index]} is also an earlier element"
        seen.add(value)


def _locations(info: vk.VkRenderingAttachmentLocationInfo) -> Findings:
    locations, shown = info.pColorAttachmentLocations, show(info).pColorAttachmentLocations
    for index, location in enumerate(locations):
        identifier = "VUID-VkRenderingAttachmentLocationInfo-dynamicRenderingLocalRead-09512"
        yield from needs(identifier, location != index, FEATURE, shown[index])
        if location != UNUSED:
            identifier = "VUID-VkRenderingAttachmentLocationInfo-pColorAttachmentLocations-09515"
            yield from below(identifier, location, "maxColorAttachments", shown[index])
    yield from _are_unique("VUID-VkRenderingAttachmentLocationInfo-pColorAttachmentLocations-09513", locations, shown)


def _input_indices(info: vk.VkRenderingInputAttachmentIndexInfo) -> Findings:
    colors, shown = info.pColorAttachmentInputIndices, show(info).pColorAttachmentInputIndices
    for position, index in enumerate(colors):
        if index != UNUSED:
            identifier = "VUID-VkRenderingInputAttachmentIndexInfo-dynamicRenderingLocalRead-09519"
            yield from needs(identifier, True, FEATURE, shown[position])
            yield from below(TOO_HIGH, index, "maxPerStageDescriptorInputAttachments", shown[position])
    yield from _are_unique("VUID-VkRenderingInputAttachmentIndexInfo-pColorAttachmentInputIndices-09522", colors, shown)
    for member, without_feature, shared in DEPTH_AND_STENCIL:
        given, path = getattr(info, member), getattr(show(info), member)
        yield from needs(without_feature, not len(given) or given[0] != UNUSED, FEATURE, path)
        if len(given) and given[0] != UNUSED:
            yield from below(TOO_HIGH, given[0], "maxPerStageDescriptorInputAttachments", path[0])
            if any(index == given[0] for index in colors):
                yield shared, f"{path[0]} is also in {shown!s}"
