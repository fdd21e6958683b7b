"""Each access of a barrier is one that its stages perform."""

from ... import Findings, checks, features, show, vk
from ...knowledge.barriers import Barrier, Barrier2, OldCommand, destination_is_elsewhere, source_is_elsewhere
from ...knowledge.stages import stage_names
from ...knowledge.sync_scopes import (
    STRUCTURE_READ,
    about_stray,
    are_performed,
    needs_ray_queries,
    positions,
    stray_accesses,
)

# Which stages each needs is in the registry.
STATEMENTS = {
    vk.VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT: "03900",
    vk.VK_ACCESS_2_INDEX_READ_BIT: "03901",
    vk.VK_ACCESS_2_VERTEX_ATTRIBUTE_READ_BIT: "03902",
    vk.VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT: "03903",
    vk.VK_ACCESS_2_UNIFORM_READ_BIT: "03904",
    vk.VK_ACCESS_2_SHADER_SAMPLED_READ_BIT: "03905",
    vk.VK_ACCESS_2_SHADER_STORAGE_READ_BIT: "03906",
    vk.VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT: "03907",
    vk.VK_ACCESS_2_SHADER_READ_BIT: "07454",
    vk.VK_ACCESS_2_SHADER_WRITE_BIT: "03909",
    vk.VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT: "03910",
    vk.VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT: "03911",
    vk.VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT: "03912",
    vk.VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT: "03913",
    vk.VK_ACCESS_2_TRANSFER_READ_BIT: "03914",
    vk.VK_ACCESS_2_TRANSFER_WRITE_BIT: "03915",
    vk.VK_ACCESS_2_HOST_READ_BIT: "03916",
    vk.VK_ACCESS_2_HOST_WRITE_BIT: "03917",
    vk.VK_ACCESS_2_CONDITIONAL_RENDERING_READ_BIT_EXT: "03918",
    vk.VK_ACCESS_2_FRAGMENT_DENSITY_MAP_READ_BIT_EXT: "03919",
    vk.VK_ACCESS_2_TRANSFORM_FEEDBACK_WRITE_BIT_EXT: "03920",
    vk.VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT: "04747",
    vk.VK_ACCESS_2_TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT: "03922",
    vk.VK_ACCESS_2_FRAGMENT_SHADING_RATE_ATTACHMENT_READ_BIT_KHR: "03923",
    vk.VK_ACCESS_2_INVOCATION_MASK_READ_BIT_HUAWEI: "04994",
    vk.VK_ACCESS_2_COMMAND_PREPROCESS_READ_BIT_EXT: "03924",
    vk.VK_ACCESS_2_COMMAND_PREPROCESS_WRITE_BIT_EXT: "03925",
    vk.VK_ACCESS_2_COLOR_ATTACHMENT_READ_NONCOHERENT_BIT_EXT: "03926",
    vk.VK_ACCESS_2_ACCELERATION_STRUCTURE_READ_BIT_KHR: "03927",
    vk.VK_ACCESS_2_ACCELERATION_STRUCTURE_WRITE_BIT_KHR: "03928",
    vk.VK_ACCESS_2_SHADER_BINDING_TABLE_READ_BIT_KHR: "07272",
    vk.VK_ACCESS_2_VIDEO_DECODE_READ_BIT_KHR: "04858",
    vk.VK_ACCESS_2_VIDEO_DECODE_WRITE_BIT_KHR: "04859",
    vk.VK_ACCESS_2_VIDEO_ENCODE_READ_BIT_KHR: "04860",
    vk.VK_ACCESS_2_VIDEO_ENCODE_WRITE_BIT_KHR: "04861",
    vk.VK_ACCESS_2_OPTICAL_FLOW_READ_BIT_NV: "07455",
    vk.VK_ACCESS_2_OPTICAL_FLOW_WRITE_BIT_NV: "07456",
    vk.VK_ACCESS_2_MICROMAP_WRITE_BIT_EXT: "07457",
    vk.VK_ACCESS_2_MICROMAP_READ_BIT_EXT: "07458",
    vk.VK_ACCESS_2_DESCRIPTOR_BUFFER_READ_BIT_EXT: "08118",
    vk.VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM: "10670",
    vk.VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM: "10671",
    vk.VK_ACCESS_2_MEMORY_DECOMPRESSION_READ_BIT_EXT: "11771",
    vk.VK_ACCESS_2_MEMORY_DECOMPRESSION_WRITE_BIT_EXT: "11772",
    vk.VK_ACCESS_2_SAMPLER_HEAP_READ_BIT_EXT: "11294",
    vk.VK_ACCESS_2_RESOURCE_HEAP_READ_BIT_EXT: "11294",
}
SOURCE = {access: f"srcAccessMask-{number}" for access, number in STATEMENTS.items()}
DESTINATION = {access: f"dstAccessMask-{number}" for access, number in STATEMENTS.items()}


def _without_ray_queries(identifier: str, accesses: int, stages: int, shown: object) -> Findings:
    if needs_ray_queries(accesses, stages):
        yield (
            identifier,
            f"{shown} reads acceleration structures in {stage_names(stages)}, but without the rayQuery feature "
            "only ray tracing shaders, builds and copies can",
        )


def _each_performed(identifiers: dict[int, str], accesses: int, stages: int, shown: object) -> Findings:
    for position in positions(stray_accesses(accesses, stages)):
        access = 1 << position
        if access in identifiers and (access != STRUCTURE_READ or features.rayQuery):
            yield identifiers[access], f"{shown} {about_stray(access, stages)}"


@checks
def accesses_of_barrier(barrier: Barrier2 | vk.VkMemoryRangeBarrierKHR) -> Findings:
    if not source_is_elsewhere(barrier):
        accesses, stages = barrier.srcAccessMask, barrier.srcStageMask
        yield from _each_performed(SOURCE, accesses, stages, show(barrier).srcAccessMask)
        yield from _without_ray_queries("srcAccessMask-06256", accesses, stages, show(barrier).srcAccessMask)
    if not destination_is_elsewhere(barrier):
        accesses, stages = barrier.dstAccessMask, barrier.dstStageMask
        yield from _each_performed(DESTINATION, accesses, stages, show(barrier).dstAccessMask)
        yield from _without_ray_queries("dstAccessMask-06256", accesses, stages, show(barrier).dstAccessMask)


def _suit_command(source: str, destination: str, barrier: Barrier, call: OldCommand) -> Findings:
    if not source_is_elsewhere(barrier):
        accesses, stages = barrier.srcAccessMask, call.srcStageMask
        yield from are_performed(source, accesses, stages, show(barrier).srcAccessMask)
        yield from _without_ray_queries("srcAccessMask-06257", accesses, stages, show(barrier).srcAccessMask)
    if not destination_is_elsewhere(barrier):
        accesses, stages = barrier.dstAccessMask, call.dstStageMask
        yield from are_performed(destination, accesses, stages, show(barrier).dstAccessMask)
        yield from _without_ray_queries("dstAccessMask-06257", accesses, stages, show(barrier).dstAccessMask)


@checks
def accesses_of_command(call: OldCommand) -> Findings:
    for everywhere in call.pMemoryBarriers:
        yield from _suit_command(
            source="srcAccessMask-02815", destination="dstAccessMask-02816", barrier=everywhere, call=call
        )
    for buffer in call.pBufferMemoryBarriers:
        yield from _suit_command(
            source="pBufferMemoryBarriers-02817", destination="pBufferMemoryBarriers-02818", barrier=buffer, call=call
        )
    for image in call.pImageMemoryBarriers:
        yield from _suit_command(
            source="pImageMemoryBarriers-02819", destination="pImageMemoryBarriers-02820", barrier=image, call=call
        )
