"""Render pass objects and framebuffers."""

from .. import tracks, vk
from ..api.containers import List
from ..api.lifetime import lookup
from ..knowledge.digests import MODULUS, digest
from ..knowledge.formats import COLOR, DEPTH, STENCIL
from ..knowledge.subpasses import (
    PassInfo,
    Reference,
    SubpassInfo,
    aspects_of,
    attachment_external_format,
    density_map,
    masks,
    rasterization_samples,
    stencil_layout,
    subpass_view_mask,
)
from ..state import RenderPass
from ..state.render_passes import (
    AS_COLOR,
    AS_DENSITY_MAP,
    AS_DEPTH_STENCIL,
    AS_DEPTH_STENCIL_RESOLVE,
    AS_INPUT,
    AS_PRESERVED,
    AS_RESOLVE,
    AS_SHADING_RATE,
    Attachment,
    Dependency,
    Description,
    Signature,
    Subpass,
    TileShading,
)

CLEAR = vk.VK_ATTACHMENT_LOAD_OP_CLEAR


def describe_tiles(tiles: TileShading, given: vk.VkRenderPassTileShadingCreateInfoQCOM) -> None:
    tiles.flags = given.flags
    tiles.apron_width, tiles.apron_height = given.tileApronSize.width, given.tileApronSize.height


def _describe(described: Description, given: vk.VkAttachmentDescription | vk.VkAttachmentDescription2) -> None:
    described.flags, described.format, described.samples = given.flags, given.format, given.samples
    described.external_format = attachment_external_format(given)
    described.load_op, described.store_op = given.loadOp, given.storeOp
    described.stencil_load_op, described.stencil_store_op = given.stencilLoadOp, given.stencilStoreOp
    described.initial_layout = described.stencil_initial_layout = given.initialLayout
    described.final_layout = described.stencil_final_layout = given.finalLayout
    described.first_subpass = described.last_subpass = vk.VK_SUBPASS_EXTERNAL
    if isinstance(given, vk.VkAttachmentDescription2) and (own := given.find(vk.VkAttachmentDescriptionStencilLayout)):
        described.stencil_initial_layout = own.stencilInitialLayout
        described.stencil_final_layout = own.stencilFinalLayout


def _use(render_pass: RenderPass, slot: Attachment, reference: Reference, role: int) -> None:
    """For a slot of the subpass that was added last."""
    if reference.attachment >= len(render_pass.attachments):
        return
    described, number = render_pass.attachments[reference.attachment], len(render_pass.subpasses) - 1
    subpass = render_pass.subpasses[number]
    slot.used, slot.index = True, reference.attachment
    slot.format, slot.samples, slot.aspects = described.format, described.samples, aspects_of(described.format)
    slot.layout, slot.stencil_layout = reference.layout, stencil_layout(reference)
    if role == AS_INPUT and isinstance(reference, vk.VkAttachmentReference2):
        slot.aspects = reference.raw.aspectMask
    described.roles |= role
    described.view_mask |= subpass.view_mask
    described.first_subpass, described.last_subpass = min(described.first_subpass, number), number
    if role & (AS_COLOR | AS_DEPTH_STENCIL | AS_INPUT) and described.samples == 1:
        described.rasterization_samples |= subpass.rasterization_samples


def _split(depth: Attachment, stencil: Attachment) -> None:
    """Both start as the whole depth/stencil attachment."""
    depth.aspects &= DEPTH
    stencil.aspects &= STENCIL
    stencil.layout = stencil.stencil_layout


def _extend(render_pass: RenderPass, subpass: Subpass, given: vk.VkSubpassDescription2) -> None:
    resolve = given.find(vk.VkSubpassDescriptionDepthStencilResolve)
    if resolve and (target := resolve.pDepthStencilResolveAttachment):
        _use(render_pass, subpass.depth_resolve, target, AS_DEPTH_STENCIL_RESOLVE)
        subpass.stencil_resolve = subpass.depth_resolve
        _split(subpass.depth_resolve, subpass.stencil_resolve)
        if subpass.depth_resolve.aspects:
            subpass.depth_resolve.resolve_mode = resolve.raw.depthResolveMode
        if subpass.stencil_resolve.aspects:
            subpass.stencil_resolve.resolve_mode = resolve.raw.stencilResolveMode
    rates = given.find(vk.VkFragmentShadingRateAttachmentInfoKHR)
    if rates and (source := rates.pFragmentShadingRateAttachment):
        _use(render_pass, subpass.shading_rate, source, AS_SHADING_RATE)
        if subpass.shading_rate.used:
            described, texel = render_pass.attachments[source.attachment], rates.shadingRateAttachmentTexelSize
            described.texel_width = max(described.texel_width, texel.width)
            described.texel_height = max(described.texel_height, texel.height)


def _add_subpass(render_pass: RenderPass, info: PassInfo, given: SubpassInfo, number: int) -> None:
    subpass = render_pass.subpasses.add()
    subpass.flags, subpass.bind_point = given.flags, given.pipelineBindPoint
    subpass.view_mask, subpass.rasterization_samples = subpass_view_mask(info, number), rasterization_samples(given)
    render_pass.view_mask |= subpass.view_mask
    for color in given.pColorAttachments:
        _use(render_pass, subpass.colors.add(), color, AS_COLOR)
    for resolve in given.pResolveAttachments:
        _use(render_pass, subpass.resolves.add(), resolve, AS_RESOLVE)
    for source in given.pInputAttachments:
        _use(render_pass, subpass.inputs.add(), source, AS_INPUT)
    if depth_stencil := given.pDepthStencilAttachment:
        _use(render_pass, subpass.depth, depth_stencil, AS_DEPTH_STENCIL)
        subpass.stencil = subpass.depth
        _split(subpass.depth, subpass.stencil)
    for preserved in given.pPreserveAttachments:
        if preserved < info.attachmentCount:
            render_pass.attachments[preserved].roles |= AS_PRESERVED
    if density := density_map(info):
        _use(render_pass, subpass.density_map, density.fragmentDensityMapAttachment, AS_DENSITY_MAP)
    if isinstance(given, vk.VkSubpassDescription2):
        _extend(render_pass, subpass, given)


def _narrow_inputs(render_pass: RenderPass, given: vk.VkRenderPassInputAttachmentAspectCreateInfo) -> None:
    for each in given.pAspectReferences:
        if each.subpass < len(render_pass.subpasses):
            inputs = render_pass.subpasses[each.subpass].inputs
            if each.inputAttachmentIndex < len(inputs) and inputs[each.inputAttachmentIndex].used:
                inputs[each.inputAttachmentIndex].aspects = each.aspectMask


def _operate(render_pass: RenderPass, number: int, slot: Attachment) -> None:
    if not slot.used:
        return
    described, stencil = render_pass.attachments[slot.index], slot.aspects == STENCIL
    slot.load_op, slot.store_op = vk.VK_ATTACHMENT_LOAD_OP_NONE, vk.VK_ATTACHMENT_STORE_OP_NONE
    if described.first_subpass == number:
        slot.load_op = described.stencil_load_op if stencil else described.load_op
    if described.last_subpass == number:
        slot.store_op = described.stencil_store_op if stencil else described.store_op


def _depend(described: Dependency, given: vk.VkSubpassDependency | vk.VkSubpassDependency2) -> None:
    scopes = masks(given)
    described.source, described.destination, described.flags = given.srcSubpass, given.dstSubpass, given.dependencyFlags
    described.source_stages, described.destination_stages = scopes.source_stages, scopes.destination_stages
    described.source_accesses, described.destination_accesses = scopes.source_accesses, scopes.destination_accesses
    if isinstance(given, vk.VkSubpassDependency2):
        described.view_offset = given.viewOffset


def _add_dependencies(render_pass: RenderPass, info: PassInfo) -> None:
    for given in info.pDependencies:
        _depend(render_pass.dependencies.add(), given)
    if isinstance(info, vk.VkRenderPassCreateInfo) and (multiview := info.find(vk.VkRenderPassMultiviewCreateInfo)):
        for index in range(min(multiview.dependencyCount, info.dependencyCount)):
            render_pass.dependencies[index].view_offset = multiview.pViewOffsets[index]
    for dependency in render_pass.dependencies:
        render_pass.source_stages |= dependency.source_stages
        render_pass.destination_stages |= dependency.destination_stages
        if dependency.source == dependency.destination < info.subpassCount:
            render_pass.subpasses[dependency.source].self_dependencies.append(dependency)


def _is_cleared(described: Description) -> bool:
    aspects = aspects_of(described.format)
    if aspects & STENCIL and described.stencil_load_op == CLEAR:
        return True
    return aspects & (COLOR | DEPTH) != 0 and described.load_op == CLEAR


@tracks
def render_pass_created(call: vk.vkCreateRenderPass | vk.vkCreateRenderPass2) -> None:
    render_pass, info = call.pRenderPass[0], call.pCreateInfo
    render_pass.flags, render_pass.second_form = info.flags, isinstance(call, vk.vkCreateRenderPass2)
    for index in range(len(info.pAttachments)):
        _describe(render_pass.attachments.add(), info.pAttachments[index])
        if _is_cleared(render_pass.attachments[index]):
            render_pass.clear_values = index + 1
    for number in range(len(info.pSubpasses)):
        _add_subpass(render_pass, info, info.pSubpasses[number], number)
    if isinstance(info, vk.VkRenderPassCreateInfo) and (
        aspects := info.find(vk.VkRenderPassInputAttachmentAspectCreateInfo)
    ):
        _narrow_inputs(render_pass, aspects)
    for number, subpass in enumerate(render_pass.subpasses):
        for slot in subpass.slots():
            _operate(render_pass, number, slot)
    if tiles := info.find(vk.VkRenderPassTileShadingCreateInfoQCOM):
        describe_tiles(render_pass.tile_shading, tiles)
    _add_dependencies(render_pass, info)
    _sign(render_pass)


def _sign_slot(signature: Signature, subpass: int, role: int, position: int, attachment: Attachment) -> None:
    """Digests are summed, so an unused slot equals a missing one."""
    if attachment.used:
        slot = digest(subpass, role, position, attachment.format, attachment.samples)
        signature.attachments = (signature.attachments + slot) % MODULUS


def _sign_slots(signature: Signature, subpass: int, role: int, attachments: List[Attachment]) -> None:
    for position, attachment in enumerate(attachments):
        _sign_slot(signature, subpass, role, position, attachment)


def _sign(render_pass: RenderPass) -> None:
    signature = render_pass.signature
    signature.subpass_count, signature.options = len(render_pass.subpasses), render_pass.flags
    for number, subpass in enumerate(render_pass.subpasses):
        signature.view_masks = digest(signature.view_masks, subpass.view_mask)
        signature.options = digest(signature.options, subpass.flags, subpass.bind_point)
        _sign_slot(signature, number, AS_DEPTH_STENCIL, 0, subpass.depth)
        _sign_slot(signature, number, AS_SHADING_RATE, 0, subpass.shading_rate)
        _sign_slot(signature, number, AS_DENSITY_MAP, 0, subpass.density_map)
        _sign_slots(signature, number, AS_COLOR, subpass.colors)
        _sign_slots(signature, number, AS_INPUT, subpass.inputs)
        if signature.subpass_count > 1:
            _sign_slots(signature, number, AS_RESOLVE, subpass.resolves)
            _sign_slot(signature, number, AS_DEPTH_STENCIL_RESOLVE, 0, subpass.depth_resolve)
    for each in render_pass.dependencies:
        scopes = digest(each.source_stages, each.destination_stages, each.source_accesses, each.destination_accesses)
        edge = digest(each.source, each.destination, each.flags, each.view_offset & 0xFFFFFFFF, scopes)
        signature.dependencies = (signature.dependencies + edge) % MODULUS


@tracks
def framebuffer_created(call: vk.vkCreateFramebuffer) -> None:
    framebuffer, info = call.pFramebuffer[0], call.pCreateInfo
    framebuffer.width, framebuffer.height, framebuffer.layers = info.width, info.height, info.layers
    framebuffer.imageless = info.flags & vk.VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT != 0
    framebuffer.signature = info.renderPass.signature
    if not framebuffer.imageless:
        for handle in info.pAttachments.raw:
            framebuffer.views.append(lookup("VkImageView", handle))
        framebuffer.knew_views = all(view is not None for view in framebuffer.views)
