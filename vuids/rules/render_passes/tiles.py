"""Tile shading, and tile memory."""

from ... import Findings, checks, current, features, show, vk
from ...knowledge.comparisons import at_most, needs
from ...knowledge.subpasses import PassInfo, density_map
from ...knowledge.validity import SIMULTANEOUS
from ...state import ImageView
from .forms import of_pass, of_subpass

ENABLE = vk.VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM
PER_TILE = vk.VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM
TILE_HEAP = vk.VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM

STARTS_PER_TILE = {
    vk.vkCreateRenderPass: "flags-10646",
    vk.vkCreateRenderPass2: "flags-10649",
    vk.vkCmdBeginRendering: "flags-10642",
}
WITH_DENSITY_MAP = of_pass(first="fragmentDensityMapAttachment-10648", second="fragmentDensityMapAttachment-10651")
NO_APRON = of_subpass(first="flags-10683", second="flags-10683")
NOT_TILED = {vk.vkCmdBeginPerTileExecutionQCOM: "None-10664", vk.vkCmdEndPerTileExecutionQCOM: "None-10667"}


def shades_tiles(info: PassInfo | vk.VkRenderingInfo) -> bool:
    tiles = info.find(vk.VkRenderPassTileShadingCreateInfoQCOM)
    return tiles is not None and tiles.flags & ENABLE != 0


def _runs_per_tile() -> bool:
    return features.tileShadingPerTileDispatch or features.tileShadingPerTileDraw


@checks
def tile_shading(tiles: vk.VkRenderPassTileShadingCreateInfoQCOM) -> Findings:
    enabled, apron, shown = tiles.flags & ENABLE != 0, tiles.tileApronSize, show(tiles)
    yield from needs("tileShading-10658", enabled, "tileShading", shown.flags)
    if tiles.flags & PER_TILE and not (enabled and _runs_per_tile()):
        yield (
            "flags-10660",
            f"{shown.flags} executes per tile, which needs VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM and the "
            "tileShadingPerTileDispatch or tileShadingPerTileDraw feature",
        )
    if not apron.width and not apron.height:
        return
    if not (enabled and features.tileShadingApron):
        yield (
            "flags-10659",
            f"{shown.tileApronSize!s} is {apron.width} x {apron.height}, which needs "
            "VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM and the tileShadingApron feature",
        )
    if apron.width != apron.height and not features.tileShadingAnisotropicApron:
        yield (
            "tileShadingAnisotropicApron-10661",
            f"{shown.tileApronSize!s} is {apron.width} x {apron.height}, but must be square "
            "without the tileShadingAnisotropicApron feature",
        )
    yield from at_most("tileApronSize-10662", apron.width, "maxApronSize", show(apron).width)
    yield from at_most("tileApronSize-10663", apron.height, "maxApronSize", show(apron).height)


@checks
def starts_whole(call: vk.vkCreateRenderPass | vk.vkCreateRenderPass2 | vk.vkCmdBeginRendering) -> Findings:
    info = call.pRenderingInfo if isinstance(call, vk.vkCmdBeginRendering) else call.pCreateInfo
    if (tiles := info.find(vk.VkRenderPassTileShadingCreateInfoQCOM)) and tiles.flags & PER_TILE:
        yield STARTS_PER_TILE[type(call)], f"{show(tiles).flags} executes per tile, which only a secondary may inherit"


@checks
def suits_pass(info: PassInfo) -> Findings:
    tiles = info.find(vk.VkRenderPassTileShadingCreateInfoQCOM)
    has_apron = tiles is not None and tiles.tileApronSize.width + tiles.tileApronSize.height > 0
    for subpass in info.pSubpasses:
        if subpass.flags & vk.VK_SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM and not has_apron:
            yield NO_APRON[type(subpass)], f"{show(subpass).flags} uses an apron, but the render pass has none"
    if shades_tiles(info) and (density := density_map(info)):
        yield WITH_DENSITY_MAP[type(info)], f"{show(density).fragmentDensityMapAttachment} rules out tile shading"


@checks
def submitted_one_at_a_time(call: vk.vkCmdBeginRenderPass2 | vk.vkCmdBeginRendering) -> Findings:
    if not call.commandBuffer.recording.usage & SIMULTANEOUS:
        return
    about = f"{call.commandBuffer} allows simultaneous use, which rules out tile shading"
    if isinstance(call, vk.vkCmdBeginRendering):
        if shades_tiles(call.pRenderingInfo):
            yield "flags-10641", about
    elif call.pRenderPassBegin.renderPass.tile_shading.flags & ENABLE:
        yield "flags-10652", about


@checks
def per_tile_execution(call: vk.vkCmdBeginPerTileExecutionQCOM | vk.vkCmdEndPerTileExecutionQCOM) -> Findings:
    commands, recording = call.commandBuffer, call.commandBuffer.recording
    if not recording.in_render_pass:
        return
    if not recording.rendering.tile_shading.flags & ENABLE:
        yield NOT_TILED[type(call)], f"{commands} is in a render pass instance without tile shading"
    elif isinstance(call, vk.vkCmdBeginPerTileExecutionQCOM):
        if not _runs_per_tile():
            yield (
                "None-10665",
                "neither the tileShadingPerTileDispatch nor the tileShadingPerTileDraw feature is enabled",
            )
    elif not recording.in_per_tile_execution:
        yield "None-10666", f"{commands} has not begun per-tile execution"


@checks
def fits_tile_memory(info: vk.VkTileMemorySizeInfoQCOM) -> Findings:
    largest = 0
    for memory_type in current.device.physical_device.memory_types:
        if memory_type.heap_flags & TILE_HEAP:
            largest = max(largest, memory_type.heap_size)
    if info.size > largest:
        yield "size-10729", f"{show(info).size} exceeds the largest heap of tile memory ({largest})"


def is_outside_tile_memory(identifier: str, view: ImageView, shown: object) -> Findings:
    if (memory := view.image.memory) and memory.heap_flags & TILE_HEAP:
        yield identifier, f"{shown} is resolved to, so it cannot be bound to {memory}, which is tile memory"
