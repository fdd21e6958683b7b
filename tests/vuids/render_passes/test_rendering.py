from tests.support import row, rows, twin, valid, vk

from . import scenes as s
from .scenes import D16, D24S8, S8, SAMPLED, SWIZZLED, layouts, rect

INFO, COMMAND, ATTACHMENT = "VkRenderingInfo", "vkCmdBeginRendering", "VkRenderingAttachmentInfo"
CUSTOM_FLAG, CUSTOM = vk.RENDERING_CUSTOM_RESOLVE_BIT_EXT, vk.RESOLVE_MODE_CUSTOM_BIT_EXT
CONTROL = vk.RENDERING_LOCAL_READ_CONCURRENT_ACCESS_CONTROL_BIT_KHR
PER_LAYER = vk.RENDERING_PER_LAYER_FRAGMENT_DENSITY_BIT_VALVE
FEEDBACK = vk.RENDERING_ATTACHMENT_INPUT_ATTACHMENT_FEEDBACK_BIT_KHR
SKIP = vk.RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR
ENABLE = vk.RENDERING_ATTACHMENT_RESOLVE_ENABLE_TRANSFER_FUNCTION_BIT_KHR
AVERAGE, SAMPLE_ZERO, MINIMUM = vk.RESOLVE_MODE_AVERAGE_BIT, vk.RESOLVE_MODE_SAMPLE_ZERO_BIT, vk.RESOLVE_MODE_MIN_BIT

NOTHING = {"colors": ()}
FOUR = {"image": {"samples": 4}}
RESOLVED = FOUR | {"resolve": {}}
PACKED = {"image": {"format": D24S8}}
PACKED_RESOLVED = {"image": {"format": D24S8, "samples": 4}, "resolve": {"format": D24S8}}
BOTH_RESOLVED = NOTHING | {"depth": PACKED_RESOLVED, "stencil": {}}
UNMIXED = {"without": (*s.MIXED_SAMPLES, "multisampledRenderToSingleSampled")}
IN_PLACE = {"image": {"flags": s.TO_SINGLE}, "resolveMode": AVERAGE}
TO_SINGLE = {"pNext": [s.to_single()], "colors": [IN_PLACE]}


def flagged(flags):
    return [vk.RenderingAttachmentFlagsInfoKHR(flags=flags)]


def device_area(area):
    return [vk.DeviceGroupRenderPassBeginInfo(deviceMask=1, pDeviceRenderAreas=[area])]


@rows(
    row(f"{COMMAND}-dynamicRendering-06446", without="dynamicRendering"),
    row(
        f"{COMMAND}-commandBuffer-06068",
        without="nestedCommandBuffer",
        given={"commands": lambda gpu: gpu.recording(secondary=True), "flags": 1},
    ),
    row(
        f"{COMMAND}-flags-10641",
        commands=lambda gpu: gpu.recording(flags=vk.COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT),
        given={"pNext": [s.tiles()]},
    ),
    row(f"{COMMAND}-flags-10642", pNext=twin([s.tiles()], [s.tiles(s.TILES | s.PER_TILE)])),
    row(f"{COMMAND}-pRenderingInfo-11750", without="maintenance10", given={"flags": CONTROL}),
    row(f"{COMMAND}-pRenderingInfo-11751", flags=twin(CONTROL, 0), given={"colors": [{"pNext": flagged(FEEDBACK)}]}),
    row("viewMask-06069", layerCount=0),
    valid("views replace layers", layerCount=0, viewMask=1),
    row("layerCount-07817", layerCount=twin(256, 257), given=NOTHING),
    row("colorAttachmentCount-06106", colors=twin([{"image": None}] * 8, [{"image": None}] * 9)),
    row("multiview-06127", without="multiview", given={"viewMask": 1}),
    row("viewMask-06128", viewMask=twin(1 << 7, 1 << 8), given=NOTHING),
    row("flags-11514", without="customResolve", given={"flags": CUSTOM_FLAG}),
    row("flags-10012", without=twin("maintenance7", ("maintenance7", "nestedCommandBuffer")), given={"flags": 0x10}),
    row("fragmentDensityMapLayered-10827", without="fragmentDensityMapLayered", given={"flags": PER_LAYER}),
    row("flags-10826", layerCount=twin(4, 5), given=NOTHING | {"flags": PER_LAYER}),
    row("None-08994", renderArea=rect(width=0)),
    row("None-08995", renderArea=rect(height=0)),
    row("pNext-06077", renderArea=rect(x=-1)),
    row("pNext-06078", renderArea=rect(y=-1)),
    row("pNext-07815", renderArea=twin(rect(x=8128), rect(x=8129)), given=NOTHING),
    row("pNext-07816", renderArea=twin(rect(y=8128), rect(y=8129)), given=NOTHING),
    row("pNext-06079", renderArea=rect(x=1), says="has a width of 64, but needs 65"),
    row("pNext-06080", renderArea=rect(y=1)),
    row("pNext-06083", pNext=twin(device_area(rect()), device_area(rect(x=1)))),
    row("pNext-06084", pNext=twin(device_area(rect()), device_area(rect(y=1)))),
    row("imageView-09429", colors=twin([FOUR, FOUR], [FOUR, {}]), given=UNMIXED),
    row("multisampledRenderToSingleSampled-06857", colors=[FOUR], given=UNMIXED | {"depth": PACKED}),
    valid("mixed samples", colors=[FOUR], depth=PACKED, without="multisampledRenderToSingleSampled"),
    row("imageView-06858", colors=twin([FOUR], [{"image": {"samples": 2}}]), given=TO_SINGLE),
    row("imageView-06859", colors=[IN_PLACE | {"image": {}}], given=TO_SINGLE),
    row(f"{ATTACHMENT}-imageView-06863", colors=[IN_PLACE | {"resolve": {}}], given=TO_SINGLE),
    row(f"{ATTACHMENT}-None-12256", colors=[IN_PLACE | {"resolveMode": 0}], given=TO_SINGLE),
    row("VkMultisampledRenderToSingleSampledInfoEXT-pNext-06880", device=s.few_samples(s.RGBA), given=TO_SINGLE),
    row("pColorAttachments-11515", flags=twin(CUSTOM_FLAG, 0), given={"colors": [RESOLVED | {"resolveMode": CUSTOM}]}),
    row("flags-11516", flags=CUSTOM_FLAG, given={"colors": [RESOLVED]}),
    row("pDepthAttachment-06085", stencil=twin({}, PACKED), given={"depth": PACKED}),
    row(
        "pDepthAttachment-06086",
        pStencilAttachment__resolveImageView=lambda gpu: s.view(gpu, D24S8),
        given=BOTH_RESOLVED,
    ),
    row("pDepthAttachment-06547", depth=twin(PACKED, {"image": {"format": S8}})),
    row("pStencilAttachment-06548", stencil=twin(PACKED, {"image": {"format": D16}})),
    row(
        "pDepthAttachment-06102",
        pDepthAttachment__resolveMode=MINIMUM,
        given=BOTH_RESOLVED | {"device": s.limited(supportedDepthResolveModes=1)},
    ),
    row(
        "pStencilAttachment-06103",
        stencil={"resolveMode": MINIMUM},
        given=BOTH_RESOLVED | {"device": s.limited(supportedStencilResolveModes=1)},
    ),
    row(
        "pDepthAttachment-06104",
        stencil={"resolveMode": 0},
        given=BOTH_RESOLVED | {"device": s.limited(independentResolve=0, independentResolveNone=0)},
    ),
    row(
        "pDepthAttachment-06105",
        stencil=twin({"resolveMode": 0}, {"resolveMode": MINIMUM}),
        given=BOTH_RESOLVED | {"device": s.limited(independentResolve=0)},
    ),
    owners=INFO,
)
def test_rendering(gpu, owner, **changes):
    s.rendering(gpu, **changes)


@rows(row("None-09044", layer=twin(1, 0)), row("None-09044", layer=twin(1, 0), given={"resolve": True}), owners=INFO)
def test_aliases(gpu, owner, layer, resolve=False):
    image = gpu.bound_image(arrayLayers=2)
    views = [gpu.image_view(image, subresourceRange__baseArrayLayer=each) for each in (0, layer)]
    member, plain = ("resolveImageView", RESOLVED) if resolve else ("imageView", {})
    s.rendering(gpu, [plain | {member: view} for view in views])


def role_rows(role, *, usage, swizzle, layers, views, rendered, resolved):
    """`usage` and `swizzle` are for the view that is rendered to and for that which is resolved to."""
    for member, use, unswizzled in zip(("image", "resolve"), usage, swizzle, strict=True):
        yield row(use, given={"role": role}, **{member: {"usage": SAMPLED}})
        yield row(unswizzled, given={"role": role}, **{member: SWIZZLED})
        layered = {"role": role, "image": {"layers": 2}, "resolve": {"layers": 2}}
        yield row(layers, given=layered | {"info": {"layerCount": 2}}, **{member: {}})
        yield row(views, given=layered | {"info": {"viewMask": 2}}, **{member: {}})
    for member, bans in (("imageLayout", rendered), ("resolveImageLayout", resolved)):
        for identifier, layout in bans.items():
            yield row(identifier, given={"role": role}, **{member: layout})


@rows(
    *role_rows(
        "colors",
        usage=("colorAttachmentCount-06087", "colorAttachmentCount-09476"),
        swizzle=("colorAttachmentCount-09479", "colorAttachmentCount-09480"),
        layers="viewMask-10859",
        views="viewMask-12403",
        rendered={
            "colorAttachmentCount-06090": layouts.DEPTH_STENCIL_READ_ONLY,
            "colorAttachmentCount-06096": layouts.DEPTH_READ_ONLY_STENCIL_ATTACHMENT,
            "colorAttachmentCount-06100": layouts.DEPTH_ATTACHMENT,
        },
        resolved={
            "colorAttachmentCount-06091": layouts.DEPTH_STENCIL_ATTACHMENT,
            "colorAttachmentCount-06097": layouts.DEPTH_ATTACHMENT_STENCIL_READ_ONLY,
            "colorAttachmentCount-06101": layouts.STENCIL_ATTACHMENT,
        },
    ),
    *role_rows(
        "depth",
        usage=("pDepthAttachment-06088", "pDepthAttachment-09477"),
        swizzle=("pDepthAttachment-09481", "pDepthAttachment-09482"),
        layers="viewMask-10860",
        views="viewMask-12404",
        rendered={
            "pDepthAttachment-06092": layouts.COLOR_ATTACHMENT,
            "pDepthAttachment-07732": layouts.STENCIL_READ_ONLY,
        },
        resolved={
            "pDepthAttachment-06093": layouts.COLOR_ATTACHMENT,
            "pDepthAttachment-06098": layouts.DEPTH_READ_ONLY_STENCIL_ATTACHMENT,
            "pDepthAttachment-07733": layouts.STENCIL_ATTACHMENT,
            f"{ATTACHMENT}-imageView-06137": layouts.DEPTH_READ_ONLY,
        },
    ),
    *role_rows(
        "stencil",
        usage=("pStencilAttachment-06089", "pStencilAttachment-09478"),
        swizzle=("pStencilAttachment-09483", "pStencilAttachment-09484"),
        layers="viewMask-10861",
        views="viewMask-12405",
        rendered={
            "pStencilAttachment-06094": layouts.COLOR_ATTACHMENT,
            "pStencilAttachment-07734": layouts.DEPTH_READ_ONLY,
        },
        resolved={
            "pStencilAttachment-06095": layouts.COLOR_ATTACHMENT,
            "pStencilAttachment-06099": layouts.DEPTH_ATTACHMENT_STENCIL_READ_ONLY,
            "pStencilAttachment-07735": layouts.DEPTH_ATTACHMENT,
        },
    ),
    owners=INFO,
)
def test_roles(gpu, owner, role, image=(), resolve=(), info=(), **changes):
    plain = {"format": s.RGBA if role == "colors" else D24S8}
    attachment = {"image": plain | {"samples": 4} | dict(image), "resolve": plain | dict(resolve)} | changes
    s.rendering(gpu, **NOTHING | {role: [attachment] if role == "colors" else attachment}, **dict(info))


SRGB_SKIP = {"image": {"format": s.SRGB, "samples": 4}, "resolve": {"format": s.SRGB}, "pNext": flagged(SKIP)}
INTEGERS = {"image": {"format": s.R8, "samples": 4}, "resolve": {"format": s.R8}}
LOOP_USAGE = {"usage": s.usual_usage(s.RGBA) | vk.IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT}
LOOP = {"pNext": [vk.AttachmentFeedbackLoopInfoEXT(feedbackLoopEnable=True)], "image": LOOP_USAGE}
READ_BACK = {"pNext": flagged(FEEDBACK), "flags": CONTROL}
RATE_IMAGES = {"device": s.limited(enable="shadingRateImage")}
RATE_LAYOUT = layouts.FRAGMENT_SHADING_RATE_ATTACHMENT
FLAGS = "VkRenderingAttachmentFlagsInfoKHR-flags"


@rows(
    row("imageView-06129", resolveMode=SAMPLE_ZERO, given=RESOLVED),
    row("imageView-06130", resolveMode=twin(SAMPLE_ZERO, AVERAGE), given=INTEGERS),
    row("imageView-06861", image={}, given=RESOLVED),
    row("imageView-06862", resolveImageView=0, given=RESOLVED),
    row("imageView-06864", resolve={"samples": 4}, given=RESOLVED),
    row("imageView-06865", resolve={"format": s.BGRA}, given=RESOLVED),
    row("imageView-06135", imageLayout=layouts.UNDEFINED),
    row("imageView-06138", imageLayout=RATE_LAYOUT, given=RATE_IMAGES),
    row("imageView-06140", imageLayout=layouts.FRAGMENT_DENSITY_MAP),
    row("imageView-06143", imageLayout=RATE_LAYOUT),
    row("imageView-06145", imageLayout=layouts.PRESENT_SRC),
    row("imageView-06136", resolveImageLayout=layouts.TRANSFER_DST, given=RESOLVED),
    row("imageView-06139", resolveImageLayout=RATE_LAYOUT, given=RESOLVED | RATE_IMAGES),
    row("imageView-06141", resolveImageLayout=layouts.FRAGMENT_DENSITY_MAP, given=RESOLVED),
    row("imageView-06142", resolveImageLayout=layouts.READ_ONLY, given=RESOLVED),
    row("imageView-06144", resolveImageLayout=RATE_LAYOUT, given=RESOLVED),
    row("imageView-06146", resolveImageLayout=layouts.PRESENT_SRC, given=RESOLVED),
    valid("without a view the rest is ignored", image=None, imageLayout=0, resolveMode=AVERAGE),
    valid("without a mode the resolve is ignored", resolve=SWIZZLED, resolveMode=0, resolveImageLayout=0),
    row("imageView-10780", image={}, given=LOOP),
    row("imageView-10780", image=twin(LOOP_USAGE, {}), given={"imageLayout": layouts.ATTACHMENT_FEEDBACK_LOOP}),
    row("VkAttachmentFeedbackLoopInfoEXT-unifiedImageLayouts-10782", without="unifiedImageLayouts", given=LOOP),
    row("resolveImageView-10728", resolve={"tile": True}, given=RESOLVED),
    row("imageView-12470", image=twin({"volume": vk.IMAGE_VIEW_TYPE_2D}, s.VOLUME)),
    row("resolveImageView-12471", resolve=s.VOLUME, given=RESOLVED),
    row("imageView-12486", image={"levels": 2}),
    row("resolveImageView-12487", resolve={"levels": 2}, given=RESOLVED),
    row("pNext-11752", given=SRGB_SKIP, **RESOLVED),
    row("pNext-11753", resolveMode=0, given=SRGB_SKIP),
    row("pNext-11754", image={"usage": s.COLOR_USAGE}, given=READ_BACK),
    row(f"{FLAGS}-11755", without="dynamicRenderingLocalRead", given=READ_BACK),
    row(f"{FLAGS}-11756", pNext=flagged(SKIP | ENABLE), given=SRGB_SKIP),
    row(f"{FLAGS}-11757", device=s.limited(resolveSrgbFormatSupportsTransferFunctionControl=0), given=SRGB_SKIP),
    owners=ATTACHMENT,
)
def test_attachment(gpu, owner, flags=0, **changes):
    s.rendering(gpu, [changes], flags=flags)


@rows(
    row("attachmentFeedbackLoopDynamicState-08862", without="attachmentFeedbackLoopDynamicState"),
    row("aspectMask-08863", aspects=twin(7, vk.IMAGE_ASPECT_PLANE_0_BIT)),
    row("attachmentFeedbackLoopLayout-08864", aspects=1, given={"without": "attachmentFeedbackLoopLayout"}),
    owners="vkCmdSetAttachmentFeedbackLoopEnableEXT",
)
def test_dynamic_feedback_loop(gpu, owner, aspects=0):
    gpu.call(owner, gpu.recording(), aspects)
