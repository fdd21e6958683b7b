from tests.support import format_lacking, pages, row, rows, twin, valid, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import COLOR, DEPTH, STENCIL

RESTRICTED = {"without": "VK_EXT_depth_range_unrestricted"}


def clear(gpu, owner, image, value, target=None, layout=s.GENERAL, barrier=None, protected=False, **part):
    commands, image = s.recording(gpu, protected=protected), s.make_image(gpu, **image | (target or {}))
    if barrier:
        s.transition(gpu, commands, image, barrier)
    gpu.call(owner, commands, image, layout, value, [{"levelCount": 1, "layerCount": 1} | part])


def range_rows(base_level, levels, base_layer, layers):
    given = {"target": {"mipLevels": 2, "arrayLayers": 4}}
    return [
        row(base_level, baseMipLevel=twin(1, 2), given=given | {"levelCount": vk.REMAINING_MIP_LEVELS}),
        row(levels, levelCount=twin(2, 3), given=given),
        row(base_layer, baseArrayLayer=twin(3, 4), given=given | {"layerCount": s.REMAINING}),
        row(layers, layerCount=twin(4, 5), given=given),
    ]


@rows(
    row("image-01993", device=format_lacking(s.RGBA, vk.FORMAT_FEATURE_TRANSFER_DST_BIT)),
    row("image-00002", target={"usage": s.SRC}),
    row("image-01545", target=s.PLANAR),
    row("image-00003", target=s.UNBOUND),
    row("imageLayout-00004", barrier=twin(s.GENERAL, s.FOR_WRITING)),
    row("imageLayout-01394", layout=twin(s.FOR_WRITING, s.FOR_READING)),
    row("aspectMask-02498", aspectMask=DEPTH),
    row("image-00007", target=s.BC1),
    row("image-00007", target=s.D32),
    row("image-09678", target=twin({"format": vk.FORMAT_R64G64_UINT}, {"format": vk.FORMAT_R64G64B64_UINT})),
    row("pColor-04961", value=0),
    row("pColor-04961", value=twin(lambda _: pages.at_edge(16), lambda _: pages.at_edge(12))),
    *range_rows("baseMipLevel-01470", "pRanges-01692", "baseArrayLayer-01472", "pRanges-01693"),
    *s.protection_rows(None, "commandBuffer-01805", "commandBuffer-01806"),
    owners="vkCmdClearColorImage",
    aspectMask=COLOR,
    value={},
)
def test_color(gpu, owner, **changes):
    clear(gpu, owner, {}, **changes)


@rows(
    row("image-01994", device=format_lacking(s.D24_S8["format"], vk.FORMAT_FEATURE_TRANSFER_DST_BIT)),
    row("pRanges-02658", aspectMask=STENCIL, given={"target": {"usage": s.DST} | s.stencil_usage(s.SRC)}),
    row("pRanges-02659", target={"usage": s.SRC}, given={"aspectMask": STENCIL}),
    row("pRanges-02660", aspectMask=twin(STENCIL, DEPTH), given={"target": {"usage": s.SRC} | s.stencil_usage(s.DST)}),
    row("image-00010", target=s.UNBOUND),
    row("imageLayout-00011", barrier=twin(s.GENERAL, s.FOR_WRITING)),
    row("imageLayout-00012", layout=twin(s.FOR_WRITING, s.FOR_READING)),
    row("aspectMask-02824", aspectMask=COLOR),
    row("image-02825", target=s.D32, given={"aspectMask": DEPTH | STENCIL}),
    row("image-02826", target={"format": vk.FORMAT_S8_UINT}),
    row("image-00014", target={"format": s.RGBA}, also="image-02826"),
    row("VkClearDepthStencilValue-depth-00022", value=twin({"depth": 1}, {"depth": 1.5}), given=RESTRICTED),
    row("VkClearDepthStencilValue-depth-00022", value={"depth": float("nan")}, given=RESTRICTED),
    valid("unrestricted depth", value={"depth": 2}),
    *range_rows("baseMipLevel-01474", "pRanges-01694", "baseArrayLayer-01476", "pRanges-01695"),
    *s.protection_rows(None, "commandBuffer-01807", "commandBuffer-01808"),
    owners="vkCmdClearDepthStencilImage",
    aspectMask=DEPTH,
    value={},
)
def test_depth_stencil(gpu, owner, **changes):
    clear(gpu, owner, s.D24_S8, **changes)
