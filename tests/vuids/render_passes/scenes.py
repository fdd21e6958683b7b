"""Render passes and views, described by what differs from a plain one."""

from tests.support import Device, MemoryType, changed, pages, row, vk

CREATE, CREATE2 = "vkCreateRenderPass", "vkCreateRenderPass2"
BEGIN, BEGIN2 = "vkCmdBeginRenderPass", "vkCmdBeginRenderPass2"
UNUSED, EXTERNAL = vk.ATTACHMENT_UNUSED, vk.SUBPASS_EXTERNAL
LOAD, CLEAR, DONT_CARE = vk.ATTACHMENT_LOAD_OP_LOAD, vk.ATTACHMENT_LOAD_OP_CLEAR, vk.ATTACHMENT_LOAD_OP_DONT_CARE

RGBA, BGRA, SRGB = vk.FORMAT_R8G8B8A8_UNORM, vk.FORMAT_B8G8R8A8_UNORM, vk.FORMAT_R8G8B8A8_SRGB
R8, RG8, BC1 = vk.FORMAT_R8_UINT, vk.FORMAT_R8G8_UNORM, vk.FORMAT_BC1_RGB_UNORM_BLOCK
D16, D32, S8, D24S8 = vk.FORMAT_D16_UNORM, vk.FORMAT_D32_SFLOAT, vk.FORMAT_S8_UINT, vk.FORMAT_D24_UNORM_S8_UINT
ASPECTS = {D16: 2, D32: 2, S8: 4, D24S8: 6}

COLOR_USAGE, DEPTH_USAGE = vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT, vk.IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT
INPUT_USAGE, SAMPLED = vk.IMAGE_USAGE_INPUT_ATTACHMENT_BIT, vk.IMAGE_USAGE_SAMPLED_BIT
RATE_USAGE = vk.IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR
DENSITY_USAGE = vk.IMAGE_USAGE_FRAGMENT_DENSITY_MAP_BIT_EXT
TO_SINGLE = vk.IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT
SUBSAMPLED = vk.IMAGE_CREATE_SUBSAMPLED_BIT_EXT
TILES, PER_TILE = (
    vk.TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM,
    vk.TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM,
)

MIXED_SAMPLES = ("VK_AMD_mixed_attachment_samples", "VK_NV_framebuffer_mixed_samples")
DENSITY = {"device": Device(enable="fragmentDensityMap")}
NULL_COLOR = {"device": Device(limits={"nullColorAttachmentWithExternalFormatResolve": 1})}
RATES = {"format": R8, "usage": RATE_USAGE}
DENSITIES = {"format": RG8, "usage": DENSITY_USAGE}
SWIZZLED = {"components": {"r": vk.COMPONENT_SWIZZLE_ZERO}}
VOLUME = {"volume": vk.IMAGE_VIEW_TYPE_3D}


class Layouts:
    """`layouts.COLOR_ATTACHMENT` is VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, and so on."""

    def __getattr__(self, name):
        spellings = (f"IMAGE_LAYOUT_{name}{end}" for end in ("", "_OPTIMAL", "_KHR", "_OPTIMAL_KHR", "_OPTIMAL_EXT"))
        for spelling in spellings:
            if hasattr(vk, spelling):
                return getattr(vk, spelling)
        raise AttributeError(name)


layouts = Layouts()
GENERAL = layouts.GENERAL


def limited(enable=(), **limits):
    return Device(enable=enable, limits=limits)


def few_samples(vk_format):
    return Device(steer=lambda driver: driver.set_image_format(vk_format, sampleCounts=0b11))


def forms(structure):
    return {CREATE: structure, CREATE2: f"{structure}2"}


def both(structure, first, second, /, **changes):
    """A row for each form of creation."""
    return [
        row(first, owners={CREATE: structure}, **changes),
        row(second, owners={CREATE2: f"{structure}2"}, **changes),
    ]


def rect(x=0, y=0, width=64, height=64):
    return {"offset": {"x": x, "y": y}, "extent": {"width": width, "height": height}}


def tiles(flags=TILES, apron=(0, 0)):
    return vk.RenderPassTileShadingCreateInfoQCOM(flags=flags, tileApronSize=apron)


def to_single(samples=4):
    return vk.MultisampledRenderToSingleSampledInfoEXT(
        multisampledRenderToSingleSampledEnable=True, rasterizationSamples=samples
    )


def attachment(vk_format=RGBA, samples=1, **changes):
    ignored = {"loadOp": DONT_CARE, "stencilLoadOp": DONT_CARE, "storeOp": vk.ATTACHMENT_STORE_OP_DONT_CARE}
    return {"format": vk_format, "samples": samples, "finalLayout": GENERAL} | ignored | changes


def external_attachment(number=7):
    return attachment(vk.FORMAT_UNDEFINED, pNext=[vk.ExternalFormatANDROID(externalFormat=number)])


def ref(index, layout=GENERAL, **changes):
    return index if isinstance(index, dict) else {"attachment": index, "layout": layout} | changes


def subpass(colors=(), resolves=(), inputs=(), depth=None, **changes):
    """A reference is an index, or a `ref`."""
    lists = {"pColorAttachments": colors, "pResolveAttachments": resolves, "pInputAttachments": inputs}
    members = {name: [ref(each) for each in given] for name, given in lists.items() if given}
    return members | ({} if depth is None else {"pDepthStencilAttachment": ref(depth)}) | changes


def dependency(source=0, destination=1, **changes):
    stage = vk.PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT
    return {"srcSubpass": source, "dstSubpass": destination, "srcStageMask": stage, "dstStageMask": stage} | changes


def depth_resolve(target=1, depth=1, stencil=1):
    members = {} if target is None else {"pDepthStencilResolveAttachment": ref(target)}
    return vk.SubpassDescriptionDepthStencilResolve(depthResolveMode=depth, stencilResolveMode=stencil, **members)


def rate_attachment(source=1, texel=(8, 8)):
    return vk.FragmentShadingRateAttachmentInfoKHR(
        pFragmentShadingRateAttachment=ref(source), shadingRateAttachmentTexelSize=texel
    )


def density_attachment(source=1):
    return vk.RenderPassFragmentDensityMapCreateInfoEXT(fragmentDensityMapAttachment=ref(source))


def render_pass(gpu, command=CREATE2, attachments=None, subpasses=None, dependencies=(), views=(), **changes):
    """By default one subpass with one colour attachment. `views` has the view mask of each subpass."""
    attachments = [attachment()] if attachments is None else attachments
    subpasses = [dict(each) for each in subpasses or [subpass([0])]]
    if command == CREATE2:
        for each, mask in zip(subpasses, views, strict=False):
            each["viewMask"] = mask
        for each in subpasses:
            each["pInputAttachments"] = [{"aspectMask": 1} | source for source in each.get("pInputAttachments", ())]
    elif views:
        changes["pNext"] = [vk.RenderPassMultiviewCreateInfo(pViewMasks=views), *changes.get("pNext", ())]
    info = {"pAttachments": attachments, "pSubpasses": subpasses, "pDependencies": list(dependencies)}
    return gpu.call(command, changed(info, changes))


def usual_usage(vk_format):
    return (DEPTH_USAGE if vk_format in ASPECTS else COLOR_USAGE) | INPUT_USAGE


def _external_view(gpu, number, layers, samples):
    """Of an image that is bound to an imported hardware buffer."""
    kind = vk.EXTERNAL_MEMORY_HANDLE_TYPE_ANDROID_HARDWARE_BUFFER_BIT_ANDROID
    chain = [vk.ExternalFormatANDROID(externalFormat=number)]
    image = gpu.image(
        format=vk.FORMAT_UNDEFINED,
        usage=COLOR_USAGE,
        arrayLayers=layers,
        samples=samples,
        pNext=[vk.ExternalMemoryImageCreateInfo(handleTypes=kind), *chain],
    )
    buffer = pages.writable()
    size = gpu.vkGetAndroidHardwareBufferPropertiesANDROID(buffer).allocationSize
    imported = [vk.ImportAndroidHardwareBufferInfoANDROID(buffer=buffer), vk.MemoryDedicatedAllocateInfo(image=image)]
    gpu.bind(image, gpu.memory(allocationSize=size, pNext=imported))
    conversion = vk.SamplerYcbcrConversionInfo(conversion=gpu.vkCreateSamplerYcbcrConversion(pNext=chain))
    flat = vk.IMAGE_VIEW_TYPE_2D_ARRAY
    return gpu.image_view(image, viewType=flat, subresourceRange__layerCount=layers, pNext=[conversion])


def view(
    gpu, format=RGBA, usage=None, size=(64, 64), layers=1, levels=1, level=0, volume=None, external=0, tile=False,
    components=None, formats=(), samples=1, **changes,
):  # fmt: skip
    """Of a new image. `volume` is the type of a view of a 3D image, and `level` the one at which it starts."""
    if external:
        return _external_view(gpu, external, layers, samples)
    info = {"format": format, "usage": usage or usual_usage(format), "extent": (*size, 1), "samples": samples}
    info |= {"arrayLayers": layers, "mipLevels": level + levels}
    if volume is not None:
        info |= {"imageType": vk.IMAGE_TYPE_3D, "flags": vk.IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT}
    if formats:
        info["pNext"] = [vk.ImageFormatListCreateInfo(pViewFormats=formats)]
    if tile:
        info["usage"] |= vk.IMAGE_USAGE_TILE_MEMORY_BIT_QCOM
    image = gpu.bound_image(MemoryType.TILE if tile else MemoryType.DEVICE_LOCAL, **info | changes)
    part = gpu.subresource_range(image, baseMipLevel=level, levelCount=levels, layerCount=vk.REMAINING_ARRAY_LAYERS)
    kind = volume or (vk.IMAGE_VIEW_TYPE_2D_ARRAY if layers > 1 else vk.IMAGE_VIEW_TYPE_2D)
    return gpu.image_view(image, viewType=kind, subresourceRange=part, components=components or {})


def fitting(description, changes):
    """The keywords of `view` for an attachment of a render pass."""
    external = 0 if description["format"] else description["pNext"][0].externalFormat
    return {"format": description["format"], "samples": description["samples"], "external": external} | changes


def views_for(gpu, attachments, *changes):
    """One view for each attachment, the first ones with these changes."""
    changes = [*changes, *[{}] * len(attachments)]
    return [view(gpu, **fitting(each, changes[index])) for index, each in enumerate(attachments)]


def begin(gpu, command, commands, render_pass, framebuffer, contents=0, **changes):
    info = changed({"renderPass": render_pass, "framebuffer": framebuffer, "renderArea": rect()}, changes)
    gpu.call(command, commands, info, contents if command == BEGIN else {"contents": contents})
    return commands


def target(gpu, image=(), resolve=None, **changes):
    """An attachment of dynamic rendering. `image` and `resolve` are keywords of `view`, or None for no view."""
    members = {"imageLayout": GENERAL}
    if image is not None:
        members["imageView"] = view(gpu, **dict(image))
    if resolve is not None:
        members |= {"resolveImageView": view(gpu, **resolve), "resolveImageLayout": GENERAL}
        members["resolveMode"] = 1 if resolve.get("format") in ASPECTS else vk.RESOLVE_MODE_AVERAGE_BIT
    return members | changes


def rendering(gpu, colors=({},), depth=None, stencil=None, rates=None, density=None, commands=None, **changes):
    """Attachments are keywords of `target`. A stencil one that has no `image` shares the views of the depth one."""
    info = {"renderArea": rect(), "layerCount": 1, "pColorAttachments": [target(gpu, **each) for each in colors]}
    if depth is not None:
        info["pDepthAttachment"] = target(gpu, **depth)
    if stencil is not None:
        info["pStencilAttachment"] = (
            target(gpu, **stencil) if "image" in stencil else info["pDepthAttachment"] | stencil
        )
    chain = list(changes.pop("pNext", ()))
    if rates is not None:
        members = target(gpu, **{"image": RATES, "shadingRateAttachmentTexelSize": (8, 8)} | rates)
        chain.append(vk.RenderingFragmentShadingRateAttachmentInfoKHR(**members))
    if density is not None:
        chain.append(vk.RenderingFragmentDensityMapAttachmentInfoEXT(**target(gpu, **{"image": DENSITIES} | density)))
    commands = commands or gpu.recording()
    gpu.vkCmdBeginRendering(commands, changed(info | {"pNext": chain}, changes))
    return commands


def _placeholder(view):
    image = view.info.image.info
    extent = image.extent if isinstance(image.extent, tuple) else (64, 64)
    members = {"flags": image.get("flags", 0), "usage": image.usage, "layerCount": image.arrayLayers}
    return members | {"width": extent[0], "height": extent[1], "pViewFormats": [image.format]}


def imageless(views, promise=()):
    """The members of a framebuffer that describes these views. `promise` changes the first description."""
    images = [_placeholder(each) for each in views]
    images[0] |= dict(promise)
    chain = [vk.FramebufferAttachmentsCreateInfo(pAttachmentImageInfos=images)]
    flags = vk.FRAMEBUFFER_CREATE_IMAGELESS_BIT
    return {"flags": flags, "pNext": chain, "pAttachments": 0, "attachmentCount": len(views)}
