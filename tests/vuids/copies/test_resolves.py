from tests.support import Device, format_lacking, row, rows, twin, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import COLOR, DEPTH, REMAINING, STENCIL, owned

COMMANDS = ["vkCmdResolveImage", "vkCmdResolveImage2"]
INFOS = {"vkCmdResolveImage": "vkCmdResolveImage", "vkCmdResolveImage2": "VkResolveImageInfo2"}
REGIONS = {"vkCmdResolveImage": "VkImageResolve", "vkCmdResolveImage2": "VkImageResolve2"}

NONE, ZERO, AVERAGE, MIN = 0, vk.RESOLVE_MODE_SAMPLE_ZERO_BIT, vk.RESOLVE_MODE_AVERAGE_BIT, vk.RESOLVE_MODE_MIN_BIT
SKIP, ENABLE = vk.RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR, vk.RESOLVE_IMAGE_ENABLE_TRANSFER_FUNCTION_BIT_KHR
TRANSFERS_ONLY = {"usage": s.SRC | s.DST}
SRGB = {"both": {"format": vk.FORMAT_R8G8B8A8_SRGB}}
BOTH_ASPECTS = {"both": s.D24_S8, "aspects": DEPTH | STENCIL}
ATTACHMENTS = vk.FORMAT_FEATURE_COLOR_ATTACHMENT_BIT | vk.FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT


def unrenderable(**config):
    def steer(driver):
        driver.set_format_features(s.RGBA, remove=ATTACHMENTS)
        driver.set_image_format(s.RGBA)  # still multisampled

    return Device(steer=steer, **config)


def resolve(gpu, owner, source=None, **changes):
    s.between_images(gpu, owner, {"extent": s.PATCH}, source=s.MULTISAMPLED | (source or {}), **changes)


def side_rows(side, image, other_usage, feature):
    part, offset = f"{side}Subresource", f"{side}Offset"

    def own(source, target):
        return source if side == "src" else target

    return [
        row(own("srcImage-00256", "dstImage-00258"), **{image: s.UNBOUND}),
        row(own("srcImage-06762", "dstImage-06764"), **{image: {"usage": other_usage}}),
        row(own("srcImage-06763", "dstImage-06765"), device=format_lacking(s.RGBA, feature)),
        row("dstImage-02546", given=s.WITH_SUBSAMPLING, **{image: s.SUBSAMPLED}),
        row(own("srcSubresource-01709", "dstSubresource-01710"), **{f"{part}__mipLevel": 1}),
        row(
            own("srcSubresource-01711", "dstSubresource-01712"),
            given={"both": s.LAYERED},
            **{f"{part}__baseArrayLayer": twin(3, 4)},
        ),
        row(own("srcOffset-00269", "dstOffset-00274"), **{f"{offset}__x": twin(56, 57)}),
        row(own("srcOffset-00270", "dstOffset-00275"), **{f"{offset}__y": twin(56, 57)}),
        row(
            (own("srcOffset-00272", "dstOffset-00277"), own("srcImage-00273", "dstImage-00278")), **{f"{offset}__z": 1}
        ),
    ]


def region_rows(command, not_color):
    info, region = INFOS[command], REGIONS[command]
    plane = {"also": (f"{region}-{not_color}", "srcSubresource-11802")}
    return owned(
        {command: info},
        row("srcSubresource-11800", srcSubresource__aspectMask=s.PLANE_0, **plane),
        row("dstSubresource-11801", dstSubresource__aspectMask=s.PLANE_0, **plane),
        row(
            ("srcSubresource-11802", f"{region}-{not_color}"),
            dstSubresource__aspectMask=COLOR | s.PLANE_0,
            also="dstSubresource-11801",
        ),
        row(
            "srcImage-04446",
            srcSubresource__layerCount=2,
            given={"source": s.LAYERED, "target": s.VOLUME},
            also=f"{region}-layerCount-08803",
        ),
    )


@rows(
    *side_rows("src", "source", s.DST, vk.FORMAT_FEATURE_TRANSFER_SRC_BIT),
    *side_rows("dst", "target", s.SRC, vk.FORMAT_FEATURE_TRANSFER_DST_BIT),
    *s.layout_rows("srcImageLayout-01400", "dstImageLayout-01401", "srcImageLayout-00260", "dstImageLayout-00262"),
    *owned(COMMANDS, *s.protection_rows("commandBuffer-01837", "commandBuffer-01838", "commandBuffer-01839")),
    *region_rows("vkCmdResolveImage", "aspectMask-10981"),
    *region_rows("vkCmdResolveImage2", "aspectMask-10993"),
    row("srcImage-00257", source={"samples": 1}),
    row("dstImage-00259", target=s.MULTISAMPLED),
    row("srcImage-01386", target={"format": vk.FORMAT_B8G8R8A8_UNORM}),
    row("pRegions-00255", target="aliased"),
    row("maintenance10-11799", device=unrenderable(), given={"both": TRANSFERS_ONLY}),
    row("dstImage-02003", device=unrenderable(without="maintenance10"), given={"both": TRANSFERS_ONLY}),
    row(
        "linearColorAttachment-06519",
        device=format_lacking(s.RGBA, vk.FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV),
        given={"target": TRANSFERS_ONLY | {"tiling": vk.IMAGE_TILING_LINEAR}},
    ),
    row("srcImage-00271", source=s.LINE | {"samples": 1}, also=("srcImage-00257", "srcOffset-00270")),
    row("dstImage-00276", extent__height=twin(1, 2), given={"target": s.LINE}, also="dstOffset-00275"),
    row("srcImage-04447", dstSubresource__baseArrayLayer=1, given={"target": s.VOLUME}, also="dstSubresource-01712"),
    *owned(
        REGIONS,
        row("layerCount-08803", dstSubresource__layerCount=2, given={"both": s.LAYERED}),
        row(
            "layerCount-08804",
            dstSubresource__layerCount=twin(4, 1),
            given={"both": s.LAYERED, "srcSubresource__layerCount": REMAINING},
        ),
    ),
    owners=INFOS,
)
def test_resolve(gpu, owner, **changes):
    resolve(gpu, owner, **changes)


@rows(
    row("pNext-10982", both={}, given={"flags": SKIP} | SRGB),
    row("srcImage-10983", mode=NONE, also="srcImage-10984"),
    row("srcImage-10984", mode=ZERO),
    row("srcImage-10985", mode=twin(ZERO, AVERAGE), given={"both": {"format": vk.FORMAT_R8_UINT}}),
    row("srcImage-10986", mode=twin(ZERO, None), given=BOTH_ASPECTS),
    row("srcImage-10987", mode=twin(ZERO, NONE), given=BOTH_ASPECTS),
    row("srcImage-10988", stencil=NONE, given=BOTH_ASPECTS),
    row("srcImage-10989", device=Device(limits={"supportedDepthResolveModes": ZERO}), given=BOTH_ASPECTS),
    row(
        "srcImage-10990",
        device=Device(limits={"supportedStencilResolveModes": ZERO}),
        given=BOTH_ASPECTS | {"stencil": MIN},
    ),
    row("srcImage-10991", device=Device(limits={"independentResolve": 0}), given=BOTH_ASPECTS),
    row("srcImage-10992", device=Device(limits={"independentResolveNone": 0}), given=BOTH_ASPECTS | {"aspects": DEPTH}),
    row(
        "VkImageResolve2-maintenance10-10994",
        without="maintenance10",
        given=BOTH_ASPECTS,
        also="VkResolveImageInfo2-dstImage-02003",
    ),
    row("VkResolveImageModeInfoKHR-flags-10995", flags=twin(SKIP, SKIP | ENABLE), given=SRGB),
    row(
        "VkResolveImageModeInfoKHR-flags-10996",
        device=Device(limits={"resolveSrgbFormatSupportsTransferFunctionControl": 0}),
        given={"flags": SKIP} | SRGB,
    ),
    row("VkResolveImageModeInfoKHR-flags-10997", mode=ZERO, given={"flags": SKIP} | SRGB, also="srcImage-10984"),
    owners={"vkCmdResolveImage2": "VkResolveImageInfo2"},
)
def test_modes(gpu, owner, mode=AVERAGE, stencil=ZERO, flags=0, **changes):
    chain = (
        [] if mode is None else [vk.ResolveImageModeInfoKHR(flags=flags, resolveMode=mode, stencilResolveMode=stencil)]
    )
    resolve(gpu, owner, call={"pNext": chain}, **changes)
