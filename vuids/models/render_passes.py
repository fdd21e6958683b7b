"""Render passes, framebuffers and render pass instances, as far as the rules of other topics read them."""

from .. import Array, tracks, vk
from ..api.containers import List
from ..api.lifetime import lookup
from ..knowledge.digests import MODULUS, digest
from ..state import CommandBuffer, Framebuffer, Object, RenderPass
from ..state.render_passes import Attachment, Dependency, Remapping, Rendering, Signature, Subpass

PassInfo = vk.VkRenderPassCreateInfo | vk.VkRenderPassCreateInfo2
Reference = vk.VkAttachmentReference | vk.VkAttachmentReference2

COLOR, RESOLVE, INPUT, DEPTH_STENCIL = range(4)

# Render passes and framebuffers


def _describe(attachment: Attachment, reference: Reference, info: PassInfo) -> None:
    if reference.attachment < info.attachmentCount:
        description = info.pAttachments[reference.attachment]
        attachment.used, attachment.index, attachment.layout = True, reference.attachment, reference.layout
        attachment.format, attachment.samples = description.format, description.samples


def _dependency(described: Dependency, given: vk.VkSubpassDependency | vk.VkSubpassDependency2) -> None:
    described.flags = given.dependencyFlags
    described.source_stages, described.destination_stages = given.srcStageMask, given.dstStageMask
    described.source_accesses, described.destination_accesses = given.srcAccessMask, given.dstAccessMask
    if isinstance(given, vk.VkSubpassDependency2) and (barrier := given.find(vk.VkMemoryBarrier2)):
        described.source_stages, described.destination_stages = barrier.srcStageMask, barrier.dstStageMask
        described.source_accesses, described.destination_accesses = barrier.srcAccessMask, barrier.dstAccessMask


@tracks
def render_pass_created(call: vk.vkCreateRenderPass | vk.vkCreateRenderPass2) -> None:
    render_pass, info = call.pRenderPass[0], call.pCreateInfo
    for given in info.pSubpasses:
        subpass = render_pass.subpasses.add()
        for color in given.pColorAttachments:
            _describe(subpass.colors.add(), color, info)
        for resolve in given.pResolveAttachments:
            _describe(subpass.resolves.add(), resolve, info)
        for source in given.pInputAttachments:
            _describe(subpass.inputs.add(), source, info)
        if depth_stencil := given.pDepthStencilAttachment:
            _describe(subpass.depth, depth_stencil, info)
            subpass.stencil = subpass.depth
        if isinstance(given, vk.VkSubpassDescription2):
            subpass.view_mask = given.viewMask
    if isinstance(info, vk.VkRenderPassCreateInfo) and (multiview := info.find(vk.VkRenderPassMultiviewCreateInfo)):
        for index in range(min(multiview.subpassCount, info.subpassCount)):
            render_pass.subpasses[index].view_mask = multiview.pViewMasks[index]
    for dependency in info.pDependencies:
        if dependency.srcSubpass == dependency.dstSubpass < info.subpassCount:
            _dependency(render_pass.subpasses[dependency.srcSubpass].self_dependencies.add(), dependency)
    _sign(render_pass, info)


def _sign_slot(signature: Signature, subpass: int, role: int, position: int, attachment: Attachment) -> None:
    """Digests are summed, so an unused slot equals a missing one."""
    if attachment.used:
        slot = digest(subpass, role, position, attachment.format, attachment.samples)
        signature.attachments = (signature.attachments + slot) % MODULUS


def _sign_slots(signature: Signature, subpass: int, role: int, attachments: List[Attachment]) -> None:
    for position, attachment in enumerate(attachments):
        _sign_slot(signature, subpass, role, position, attachment)


def _sign(render_pass: RenderPass, info: PassInfo) -> None:
    signature = render_pass.signature
    signature.subpass_count = info.subpassCount
    for number, subpass in enumerate(render_pass.subpasses):
        signature.view_masks = digest(signature.view_masks, subpass.view_mask)
        _sign_slot(signature, number, DEPTH_STENCIL, 0, subpass.depth)
        _sign_slots(signature, number, COLOR, subpass.colors)
        _sign_slots(signature, number, INPUT, subpass.inputs)
        if info.subpassCount > 1:
            _sign_slots(signature, number, RESOLVE, subpass.resolves)
    # Masks are left out, since the two creation forms have several ways to spell the same scope.
    for dependency in info.pDependencies:
        edge = digest(dependency.srcSubpass, dependency.dstSubpass, dependency.dependencyFlags)
        signature.dependencies = (signature.dependencies + edge) % MODULUS


def _view(handle: int) -> Object | None:
    return lookup("VkImageView", handle)


@tracks
def framebuffer_created(call: vk.vkCreateFramebuffer) -> None:
    framebuffer, info = call.pFramebuffer[0], call.pCreateInfo
    framebuffer.layers = info.layers
    framebuffer.signature = info.renderPass.signature
    if not info.flags & vk.VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT:
        for handle in info.pAttachments.raw:
            framebuffer.views.append(_view(handle))


# Instances of render pass objects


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
    if group := info.find(vk.VkDeviceGroupRenderPassBeginInfo):
        rendering.has_area, rendering.device_mask = not group.deviceRenderAreaCount, group.deviceMask
    return rendering


@tracks
def render_pass_begun(call: vk.vkCmdBeginRenderPass | vk.vkCmdBeginRenderPass2) -> None:
    info = call.pRenderPassBegin
    rendering = _begin(call.commandBuffer, info)
    rendering.contents = call.contents if isinstance(call, vk.vkCmdBeginRenderPass) else call.pSubpassBeginInfo.contents
    rendering.render_pass, rendering.signature = info.renderPass, info.renderPass.signature
    use_framebuffer(rendering, info.framebuffer)
    if imageless := info.find(vk.VkRenderPassAttachmentBeginInfo):
        for handle in imageless.pAttachments.raw:
            rendering.views.append(_view(handle))
    enter_subpass(rendering, 0)
    for view in rendering.views:
        call.commandBuffer.refer(view)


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


def _render_to(commands: CommandBuffer, attachment: Attachment, info: vk.VkRenderingAttachmentInfo | None) -> None:
    if info and (view := info.imageView):
        attachment.used, attachment.view, attachment.layout = True, view, info.imageLayout
        attachment.format, attachment.samples = view.format, view.samples
        if info.raw.resolveMode != vk.VK_RESOLVE_MODE_NONE:
            commands.refer(_view(info.raw.resolveImageView))


@tracks
def rendering_begun(call: vk.vkCmdBeginRendering) -> None:
    commands, info = call.commandBuffer, call.pRenderingInfo
    rendering = _begin(commands, info)
    rendering.dynamic, rendering.flags, rendering.layers = True, info.flags, info.layerCount
    rendering.subpass.view_mask = info.viewMask
    if multisampled := info.find(vk.VkMultisampledRenderToSingleSampledInfoEXT):
        rendering.multisampled_to_single = multisampled.multisampledRenderToSingleSampledEnable != 0
    for color in info.pColorAttachments:
        _render_to(commands, rendering.subpass.colors.add(), color)
        if color.raw.resolveMode == vk.VK_RESOLVE_MODE_EXTERNAL_FORMAT_DOWNSAMPLE_BIT_ANDROID:
            rendering.external_resolve = True
            commands.refer(_view(color.raw.resolveImageView))
    _render_to(commands, rendering.subpass.depth, info.pDepthAttachment)
    _render_to(commands, rendering.subpass.stencil, info.pStencilAttachment)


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


def continue_instance(commands: CommandBuffer, info: vk.VkCommandBufferInheritanceInfo) -> None:
    rendering = commands.recording.rendering
    commands.recording.in_render_pass = rendering.inherited = True
    rendering.device_mask = commands.recording.device_mask
    rendering.dynamic = not info.raw.renderPass
    if tiles := info.find(vk.VkRenderPassTileShadingCreateInfoQCOM):
        per_tile = tiles.flags & vk.VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM
        commands.recording.in_per_tile_execution = per_tile != 0
    if render_pass := info.renderPass:
        rendering.render_pass, rendering.signature = render_pass, render_pass.signature
        if framebuffer := info.framebuffer:
            use_framebuffer(rendering, framebuffer)
        enter_subpass(rendering, info.subpass)
    elif formats := info.find(vk.VkCommandBufferInheritanceRenderingInfo):
        subpass, samples = rendering.subpass, formats.raw.rasterizationSamples
        rendering.flags, subpass.view_mask = formats.flags, formats.viewMask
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
