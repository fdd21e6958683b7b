"""The render pass instance that a command buffer is in: of a render pass object, dynamic, or inherited."""

from .. import Array, tracks, vk
from ..api.containers import List
from ..api.lifetime import lookup
from ..knowledge.attachments import EXTERNAL_RESOLVE
from ..knowledge.formats import COLOR, DEPTH, STENCIL
from ..state import CommandBuffer, Framebuffer, ImageView, Object
from ..state.render_passes import Attachment, Remapping, Rendering, Subpass
from .render_passes import describe_tiles

# Instances of render pass objects


def _view(handle: int) -> Object | None:
    return lookup("VkImageView", handle)


def _attach(attachment: Attachment, rendering: Rendering) -> None:
    if attachment.used and attachment.index < len(rendering.views):
        attachment.view = rendering.views[attachment.index]


def enter_subpass(rendering: Rendering, index: int) -> None:
    render_pass, subpass = rendering.render_pass, rendering.subpass
    rendering.subpass_index = index
    if not render_pass or index >= len(render_pass.subpasses):
        return
    rendering.subpass = render_pass.subpasses[index]
    for color in subpass.colors:
        _attach(color, rendering)
    for resolve in subpass.resolves:
        _attach(resolve, rendering)
    for source in subpass.inputs:
        _attach(source, rendering)
    _attach(subpass.depth, rendering)
    _attach(subpass.stencil, rendering)
    _attach(subpass.depth_resolve, rendering)
    _attach(subpass.stencil_resolve, rendering)
    _attach(subpass.shading_rate, rendering)
    _attach(subpass.density_map, rendering)


def use_framebuffer(rendering: Rendering, framebuffer: Framebuffer) -> None:
    rendering.framebuffer, rendering.layers = framebuffer, framebuffer.layers
    rendering.views = framebuffer.views


def _begin(commands: CommandBuffer, info: vk.VkRenderPassBeginInfo | vk.VkRenderingInfo) -> Rendering:
    commands.recording.in_render_pass = True
    commands.recording.subpasses += 1
    rendering, area = commands.recording.rendering, info.renderArea
    rendering.reset()
    rendering.x, rendering.y = area.offset.x, area.offset.y
    rendering.width, rendering.height = area.extent.width, area.extent.height
    rendering.has_area, rendering.device_mask = True, commands.recording.device_mask
    if info.raw.pNext:
        if group := info.find(vk.VkDeviceGroupRenderPassBeginInfo):
            rendering.has_area, rendering.device_mask = not group.deviceRenderAreaCount, group.deviceMask
        if stripes := info.find(vk.VkRenderPassStripeBeginInfoARM):
            rendering.stripes = stripes.stripeInfoCount
    return rendering


@tracks
def render_pass_begun(call: vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2) -> None:
    commands, info = call.commandBuffer, call.pRenderPassBegin
    rendering = _begin(commands, info)
    rendering.contents = call.contents if isinstance(call, vk.vkCmdBeginRenderPass) else call.pSubpassBeginInfo.contents
    render_pass = info.renderPass
    rendering.render_pass, rendering.signature = render_pass, render_pass.signature
    if render_pass.tile_shading.flags | render_pass.tile_shading.apron_width | render_pass.tile_shading.apron_height:
        rendering.tile_shading = render_pass.tile_shading
    framebuffer = info.framebuffer
    use_framebuffer(rendering, framebuffer)
    if framebuffer.imageless and (given := info.find(vk.VkRenderPassAttachmentBeginInfo)):
        for handle in given.pAttachments.raw:
            rendering.views.append(_view(handle))
    if turned := info.find(vk.VkRenderPassTransformBeginInfoQCOM):
        rendering.transform = turned.raw.transform
    enter_subpass(rendering, 0)
    for view in rendering.views:
        commands.refer(view)


@tracks
def next_subpass(call: vk.vkCmdNextSubpass | vk.vkCmdNextSubpass2) -> None:
    rendering = call.commandBuffer.recording.rendering
    call.commandBuffer.recording.subpasses += 1
    enter_subpass(rendering, rendering.subpass_index + 1)
    rendering.contents = call.contents if isinstance(call, vk.vkCmdNextSubpass) else call.pSubpassBeginInfo.contents


@tracks
def render_pass_ended(call: vk.vkCmdEndRenderPass | vk.vkCmdEndRenderPass2) -> None:
    call.commandBuffer.recording.in_render_pass = False


# Dynamic rendering


def _fill(attachment: Attachment, view: ImageView, layout: int, aspects: int) -> None:
    attachment.used, attachment.view, attachment.aspects = True, view, aspects
    attachment.format, attachment.samples = view.format, view.samples
    attachment.layout = attachment.stencil_layout = layout


def _render_to(attachment: Attachment, info: vk.VkRenderingAttachmentInfo, aspect: int) -> None:
    if view := info.imageView:
        _fill(attachment, view, info.imageLayout, aspect)
        attachment.load_op, attachment.store_op = info.raw.loadOp, info.raw.storeOp
        if info.raw.pNext and (own := info.find(vk.VkRenderingAttachmentFlagsInfoKHR)):
            attachment.allows_feedback = (
                own.raw.flags & vk.VK_RENDERING_ATTACHMENT_INPUT_ATTACHMENT_FEEDBACK_BIT_KHR != 0
            )


def _resolve_to(commands: CommandBuffer, slot: Attachment, info: vk.VkRenderingAttachmentInfo, aspect: int) -> None:
    mode = info.raw.resolveMode
    found = _view(info.raw.resolveImageView) if mode and (info.raw.imageView or mode == EXTERNAL_RESOLVE) else None
    if found and (view := found.to(ImageView)):
        _fill(slot, view, info.raw.resolveImageLayout, aspect)
        slot.resolve_mode, slot.load_op = mode, vk.VK_ATTACHMENT_LOAD_OP_NONE
        commands.refer(view)
        if mode == EXTERNAL_RESOLVE:
            commands.recording.rendering.external_format = view.image.external_format


def _read_from(attachment: Attachment, view: ImageView | None, layout: int) -> None:
    if view:
        _fill(attachment, view, layout, COLOR)
        attachment.store_op = vk.VK_ATTACHMENT_STORE_OP_NONE


def _extend(commands: CommandBuffer, rendering: Rendering, info: vk.VkRenderingInfo) -> None:
    subpass = rendering.subpass
    multisampled = info.find(vk.VkMultisampledRenderToSingleSampledInfoEXT)
    if multisampled and multisampled.multisampledRenderToSingleSampledEnable:
        rendering.multisampled_to_single, subpass.rasterization_samples = True, multisampled.raw.rasterizationSamples
    if tiles := info.find(vk.VkRenderPassTileShadingCreateInfoQCOM):
        describe_tiles(rendering.tile_shading, tiles)
    if rates := info.find(vk.VkRenderingFragmentShadingRateAttachmentInfoKHR):
        _read_from(subpass.shading_rate, rates.imageView, rates.raw.imageLayout)
        commands.refer(subpass.shading_rate.view)
    density = info.find(vk.VkRenderingFragmentDensityMapAttachmentInfoEXT)
    if density and density.raw.imageView:
        _read_from(subpass.density_map, density.imageView, density.raw.imageLayout)
        commands.refer(subpass.density_map.view)


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    commands, info = call.commandBuffer, call.pRenderingInfo
    rendering = _begin(commands, info)
    subpass, modes = rendering.subpass, 0
    rendering.dynamic, rendering.flags, rendering.layers = True, info.flags, info.layerCount
    subpass.view_mask = info.viewMask
    for color in info.pColorAttachments:
        _render_to(subpass.colors.add(), color, COLOR)
        modes |= color.raw.resolveMode
    if modes:
        for color in info.pColorAttachments:
            _resolve_to(commands, subpass.resolves.add(), color, COLOR)
            rendering.external_resolve |= color.raw.resolveMode == EXTERNAL_RESOLVE
    if depth := info.pDepthAttachment:
        _render_to(subpass.depth, depth, DEPTH)
        _resolve_to(commands, subpass.depth_resolve, depth, DEPTH)
    if stencil := info.pStencilAttachment:
        _render_to(subpass.stencil, stencil, STENCIL)
        _resolve_to(commands, subpass.stencil_resolve, stencil, STENCIL)
    if info.raw.pNext:
        _extend(commands, rendering, info)


@tracks
def custom_resolve_begun(call: vk.vkCmdBeginCustomResolveEXT) -> None:
    call.commandBuffer.recording.rendering.custom_resolve_begun = True


def _copy_mapping(target: List[int], given: Array[int]) -> None:
    target.clear()
    for value in given:
        target.append(value)


def _input_index(given: Array[int]) -> int:
    return given[0] + 1 if given else 0


def remap_locations(remapping: Remapping, info: vk.VkRenderingAttachmentLocationInfo) -> None:
    _copy_mapping(remapping.locations, info.pColorAttachmentLocations)


def remap_inputs(remapping: Remapping, info: vk.VkRenderingInputAttachmentIndexInfo) -> None:
    _copy_mapping(remapping.input_indices, info.pColorAttachmentInputIndices)
    remapping.depth_input = _input_index(info.pDepthInputAttachmentIndex)
    remapping.stencil_input = _input_index(info.pStencilInputAttachmentIndex)


@tracks
def locations_set(call: vk.vkCmdSetRenderingAttachmentLocations) -> None:
    remap_locations(call.commandBuffer.recording.rendering.remapping, call.pLocationInfo)


@tracks
def input_indices_set(call: vk.vkCmdSetRenderingInputAttachmentIndices) -> None:
    remap_inputs(call.commandBuffer.recording.rendering.remapping, call.pInputAttachmentIndexInfo)


# Instances that a secondary command buffer continues


def _expect(attachment: Attachment, attachment_format: int, samples: int) -> None:
    attachment.used = attachment_format != vk.VK_FORMAT_UNDEFINED
    attachment.format, attachment.samples = attachment_format, samples


def _expect_samples(subpass: Subpass, counts: vk.VkAttachmentSampleCountInfoAMD) -> None:
    subpass.depth.samples = subpass.stencil.samples = counts.raw.depthStencilAttachmentSamples
    for index in range(min(len(subpass.colors), len(counts.pColorAttachmentSamples))):
        subpass.colors[index].samples = counts.pColorAttachmentSamples[index]


def _expect_resolves(rendering: Rendering, custom: vk.VkCustomResolveCreateInfoEXT) -> None:
    rendering.inherits_custom_resolve, rendering.custom_resolve_begun = True, custom.customResolve != 0
    for color in custom.pColorAttachmentFormats:
        _expect(rendering.subpass.resolves.add(), color, 1)
    _expect(rendering.subpass.depth_resolve, custom.depthAttachmentFormat, 1)
    _expect(rendering.subpass.stencil_resolve, custom.stencilAttachmentFormat, 1)


def _expect_transform(rendering: Rendering, turned: vk.VkCommandBufferInheritanceRenderPassTransformInfoQCOM) -> None:
    area = turned.renderArea
    rendering.transform, rendering.x, rendering.y = turned.raw.transform, area.offset.x, area.offset.y
    rendering.width, rendering.height = area.extent.width, area.extent.height


def continue_instance(commands: CommandBuffer, info: vk.VkCommandBufferInheritanceInfo) -> None:
    rendering = commands.recording.rendering
    commands.recording.in_render_pass = rendering.inherited = True
    rendering.device_mask = commands.recording.device_mask
    rendering.dynamic = not info.raw.renderPass
    if tiles := info.find(vk.VkRenderPassTileShadingCreateInfoQCOM):
        describe_tiles(rendering.tile_shading, tiles)
        per_tile = tiles.flags & vk.VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM
        commands.recording.in_per_tile_execution = per_tile != 0
    if turned := info.find(vk.VkCommandBufferInheritanceRenderPassTransformInfoQCOM):
        _expect_transform(rendering, turned)
    if render_pass := info.renderPass:
        rendering.render_pass, rendering.signature = render_pass, render_pass.signature
        if framebuffer := info.framebuffer:
            use_framebuffer(rendering, framebuffer)
        enter_subpass(rendering, info.subpass)
    elif formats := info.find(vk.VkCommandBufferInheritanceRenderingInfo):
        subpass, samples = rendering.subpass, formats.raw.rasterizationSamples
        rendering.flags, subpass.view_mask = formats.flags, formats.viewMask
        rendering.inherited_samples = samples
        if external := info.find(vk.VkExternalFormatANDROID):
            rendering.external_format = external.externalFormat
        if custom := info.find(vk.VkCustomResolveCreateInfoEXT):
            _expect_resolves(rendering, custom)
        for color in formats.pColorAttachmentFormats:
            _expect(subpass.colors.add(), color, samples)
        _expect(subpass.depth, formats.depthAttachmentFormat, samples)
        _expect(subpass.stencil, formats.stencilAttachmentFormat, samples)
        if locations := info.find(vk.VkRenderingAttachmentLocationInfo):
            remap_locations(rendering.remapping, locations)
        if inputs := info.find(vk.VkRenderingInputAttachmentIndexInfo):
            remap_inputs(rendering.remapping, inputs)
        if counts := info.find(vk.VkAttachmentSampleCountInfoAMD):
            commands.recording.inheritance.samples_by_attachment = True
            _expect_samples(subpass, counts)
