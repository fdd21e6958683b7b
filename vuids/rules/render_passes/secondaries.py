"""What extensions add to the agreement between an instance and the secondary command buffers that continue it."""

from ... import Findings, checks, named, show, vk
from ...state import CommandBuffer
from ...state.command_buffers import Recording
from ...state.render_passes import Attachment, Rendering, TileShading
from .rendering import CUSTOM_RESOLVE
from .tiles import ENABLE, PER_TILE


def _apron(tiles: TileShading) -> str:
    return f"{tiles.apron_width} x {tiles.apron_height}"


@checks
def inherits_tile_shading(call: vk.vkBeginCommandBuffer) -> Findings:
    if call.commandBuffer.primary or not (info := call.pBeginInfo.pInheritanceInfo):
        return
    tiles = info.find(vk.VkRenderPassTileShadingCreateInfoQCOM)
    enabled = tiles is not None and tiles.flags & ENABLE != 0
    continues = call.pBeginInfo.flags & vk.VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT
    if continues and not info.raw.renderPass:  # the statements overlook dynamic rendering, which needs the flag too
        return
    render_pass = info.renderPass if continues else None
    if not render_pass or not render_pass.tile_shading.flags & ENABLE:
        if tiles and enabled:
            yield (
                "VUID-VkCommandBufferBeginInfo-flags-10618",
                f"{show(tiles).flags} enables tile shading, but no render pass with tile shading is continued",
            )
    elif not tiles or not enabled:
        yield (
            "VUID-VkCommandBufferBeginInfo-flags-10617",
            f"{show(info).renderPass} shades tiles, so a VkRenderPassTileShadingCreateInfoQCOM must enable that here",
        )
    else:
        apron, wanted = tiles.tileApronSize, render_pass.tile_shading
        if apron.width != wanted.apron_width or apron.height != wanted.apron_height:
            yield (
                "VUID-VkCommandBufferBeginInfo-flags-10619",
                f"{show(apron)} is {apron.width} x {apron.height}, but {render_pass} has {_apron(wanted)}",
            )


def _same_tiles(wanted: TileShading, recording: Recording, shown: object) -> Findings:
    actual = recording.rendering.tile_shading
    if actual.flags & ENABLE & ~wanted.flags:
        yield "pCommandBuffers-10620", f"{shown} was begun without tile shading, which the instance has"
    elif wanted.flags & ENABLE & ~actual.flags:
        yield "pCommandBuffers-10623", f"{shown} was begun for tile shading, which the instance lacks"
    elif wanted.apron_width != actual.apron_width or wanted.apron_height != actual.apron_height:
        yield "tileApronSize-10622", f"{shown} was begun for an apron of {_apron(wanted)}, not {_apron(actual)}"
    if recording.in_per_tile_execution and not wanted.flags & PER_TILE:
        yield "pCommandBuffers-10621", f"{shown} was not begun for per-tile execution, but is executed in it"
    if wanted.flags & PER_TILE and not recording.in_per_tile_execution:
        yield "pCommandBuffers-10624", f"{shown} was begun for per-tile execution, but is executed outside it"


def _same_transform(wanted: Rendering, actual: Rendering, shown: object) -> Findings:
    if not wanted.transform:
        yield (
            "pNext-02865",
            f"{shown} was begun without VkCommandBufferInheritanceRenderPassTransformInfoQCOM, "
            "but the instance is transformed",
        )
        return
    if wanted.transform != actual.transform:
        yield (
            "pNext-02866",
            f"{shown} was begun for {named('VkSurfaceTransformFlagsKHR', wanted.transform)}, "
            f"but the instance has {named('VkSurfaceTransformFlagsKHR', actual.transform)}",
        )
    if wanted.x != actual.x or wanted.y != actual.y or wanted.width != actual.width or wanted.height != actual.height:
        yield (
            "pNext-02867",
            f"{shown} was begun for a render area of {wanted.width} x {wanted.height} at ({wanted.x}, {wanted.y}), "
            f"but the instance has {actual.width} x {actual.height} at ({actual.x}, {actual.y})",
        )


def _same_format(identifier: str, wanted: int, actual: int, shown: object, role: str) -> Findings:
    if wanted != actual:
        yield (
            identifier,
            f"{shown} was begun to resolve {role} to {named('VkFormat', wanted)}, "
            f"but the instance has {named('VkFormat', actual)}",
        )


def _same_samples(identifier: str, wanted: Rendering, target: Attachment, shown: object) -> Findings:
    if target.view and wanted.inherited_samples != target.samples:
        yield (
            identifier,
            f"{shown} was begun for {wanted.inherited_samples} sample(s), "
            f"but resolves to {target.view}, which has {target.samples}",
        )


def _same_targets(wanted: Rendering, actual: Rendering, shown: object) -> Findings:
    expected, found = wanted.subpass, actual.subpass
    if len(expected.resolves) != len(found.colors):
        yield (
            "colorAttachmentCount-11532",
            f"{shown} was begun to resolve {len(expected.resolves)} colour attachment(s), "
            f"but the instance has {len(found.colors)}",
        )
        return
    for index, resolve in enumerate(expected.resolves):
        vk_format = found.resolves[index].format if index < len(found.resolves) else vk.VK_FORMAT_UNDEFINED
        identifier = "resolveImageView-11533" if vk_format else "resolveImageView-11534"
        yield from _same_format(identifier, resolve.format, vk_format, shown, f"colour attachment {index}")
    if not found.depth_resolve.used:
        yield from _same_format("pDepthAttachment-11537", expected.depth_resolve.format, 0, shown, "depth")
    stencil = "pStencilAttachment-11536" if found.stencil_resolve.used else "pStencilAttachment-11538"
    yield from _same_format(stencil, expected.stencil_resolve.format, found.stencil_resolve.format, shown, "stencil")


def _same_custom_resolve(wanted: Rendering, actual: Rendering, shown: object) -> Findings:
    if not actual.flags & CUSTOM_RESOLVE:
        if wanted.inherits_custom_resolve:
            yield "pCommandBuffers-11501", f"{shown} was begun for a custom resolve, which the instance lacks"
        return
    if not wanted.inherits_custom_resolve:
        yield (
            "pCommandBuffers-11500",
            f"{shown} needs a VkCustomResolveCreateInfoEXT for an instance with a custom resolve",
        )
        return
    yield from _same_targets(wanted, actual, shown)
    if wanted.custom_resolve_begun and not actual.custom_resolve_begun:
        yield "pCommandBuffers-11503", f"{shown} was begun with customResolve, but the resolve has not begun"
    if actual.custom_resolve_begun and not wanted.custom_resolve_begun:
        yield "pCommandBuffers-11502", f"{shown} was begun without customResolve, but the resolve has begun"
    elif actual.custom_resolve_begun:
        for resolve in actual.subpass.resolves:
            yield from _same_samples("resolveImageView-11526", wanted, resolve, shown)
        yield from _same_samples("pDepthAttachment-11527", wanted, actual.subpass.depth_resolve, shown)
        yield from _same_samples("pStencilAttachment-11528", wanted, actual.subpass.stencil_resolve, shown)


def _same_external_format(secondary: CommandBuffer, actual: Rendering, shown: object) -> Findings:
    wanted = secondary.recording.rendering
    if wanted.external_format != actual.external_format:
        yield (
            "pNext-09299",
            f"{shown} was begun for the external format {wanted.external_format}, "
            f"but the instance resolves to {actual.external_format}",
        )
    if wanted.inherited_samples != 1 and not secondary.recording.inheritance.samples_by_attachment:
        yield (
            "pNext-09300",
            f"{shown} was begun for {wanted.inherited_samples} samples, but a resolve to an external format takes one",
        )


@checks
def secondaries_fit(call: vk.vkCmdExecuteCommands) -> Findings:
    recording, actual = call.commandBuffer.recording, call.commandBuffer.recording.rendering
    if not recording.in_render_pass:
        return
    for index, secondary in enumerate(call.pCommandBuffers):
        wanted, shown = secondary.recording.rendering, show(call).pCommandBuffers[index]
        if not wanted.inherited or wanted.dynamic != actual.dynamic:
            continue
        yield from _same_tiles(wanted.tile_shading, recording, shown)
        if actual.transform:
            yield from _same_transform(wanted, actual, shown)
        if actual.dynamic:
            yield from _same_custom_resolve(wanted, actual, shown)
        if actual.external_format:
            yield from _same_external_format(secondary, actual, shown)
