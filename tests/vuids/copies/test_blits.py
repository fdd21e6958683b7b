from tests.support import Device, format_lacking, row, rows, twin, valid, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import DEPTH, REMAINING, STENCIL, owned

COMMANDS = ["vkCmdBlitImage", "vkCmdBlitImage2"]
INFOS = {"vkCmdBlitImage": "vkCmdBlitImage", "vkCmdBlitImage2": "VkBlitImageInfo2"}
REGIONS = {"vkCmdBlitImage": "VkImageBlit", "vkCmdBlitImage2": "VkImageBlit2"}

LINEAR, CUBIC = {"filter": vk.FILTER_LINEAR}, {"filter": vk.FILTER_CUBIC_EXT}
SINT, UINT = {"format": vk.FORMAT_R8_SINT}, {"format": vk.FORMAT_R8_UINT}
D16 = {"format": vk.FORMAT_D16_UNORM}
PACKED_422 = {"format": vk.FORMAT_G8B8G8R8_422_UNORM}
TURN = s.turned(90)
BLIT_FEATURES = vk.FORMAT_FEATURE_BLIT_SRC_BIT | vk.FORMAT_FEATURE_BLIT_DST_BIT


def add_blits(driver):
    for kind in (PACKED_422, s.PLANAR, s.D32, s.D24_S8, D16):
        driver.set_format_features(kind["format"], add=BLIT_FEATURES)


BLITS_ANYTHING = {"device": Device(steer=add_blits)}
DEPTHS = BLITS_ANYTHING | {"both": s.D32, "aspects": DEPTH}
STENCILS = BLITS_ANYTHING | {"both": s.D24_S8, "aspects": STENCIL}


def corners(x=(0, 8), y=(0, 8), z=(0, 1)):
    return list(zip(x, y, z, strict=True))


def side_rows(side, image, other_usage, feature):
    part, offsets = f"{side}Subresource", f"{side}Offsets"

    def own(source, target):
        return source if side == "src" else target

    return [
        row(own("srcImage-00220", "dstImage-00225"), **{image: s.UNBOUND}),
        row(own("srcImage-00219", "dstImage-00224"), **{image: {"usage": other_usage}}),
        row(own("srcImage-01999", "dstImage-02000"), device=format_lacking(s.RGBA, feature)),
        row(own("srcImage-06421", "dstImage-06422"), given=BLITS_ANYTHING, **{image: PACKED_422}),
        row(own("srcImage-00233", "dstImage-00234"), **{image: s.MULTISAMPLED}),
        row("dstImage-02545", given=s.WITH_SUBSAMPLING, **{image: s.SUBSAMPLED}),
        row(own("srcSubresource-01705", "dstSubresource-01706"), **{f"{part}__mipLevel": 1}),
        row(
            own("srcSubresource-01707", "dstSubresource-01708"),
            given={"both": s.LAYERED},
            **{f"{part}__baseArrayLayer": twin(3, 4)},
        ),
        row(
            own("aspectMask-00241", "aspectMask-00242"),
            given=STENCILS,
            also="srcImage-00231",
            **{image: s.D32},
        ),
        row(own("srcOffset-00243", "dstOffset-00248"), **{offsets: twin(corners(x=(64, 0)), corners(x=(65, 0)))}),
        row(own("srcOffset-00244", "dstOffset-00249"), **{offsets: corners(y=(8, -1))}),
        row(
            own("srcOffset-00246", "dstOffset-00251"),
            given={"both": s.VOLUME},
            **{offsets: twin(corners(z=(0, 8)), corners(z=(0, 9)))},
        ),
        row(
            own("srcImage-00245", "dstImage-00250"),
            given={image: s.LINE},
            **{offsets: twin(corners(y=(0, 1)), corners(y=(1, 0)))},
        ),
        row(own("srcImage-00247", "dstImage-00252"), **{offsets: corners(z=(0, 0))}),
    ]


@rows(
    *side_rows("src", "source", s.DST, vk.FORMAT_FEATURE_BLIT_SRC_BIT),
    *side_rows("dst", "target", s.SRC, vk.FORMAT_FEATURE_BLIT_DST_BIT),
    *s.layout_rows("srcImageLayout-01398", "dstImageLayout-01399", "srcImageLayout-00221", "dstImageLayout-00226"),
    *owned(COMMANDS, *s.protection_rows("commandBuffer-01834", "commandBuffer-01835", "commandBuffer-01836")),
    row("srcImage-00229", target=twin(SINT, {}), given={"source": SINT}),
    row("srcImage-00230", source=twin(UINT, {}), given={"target": UINT}),
    row("srcImage-00231", target=D16, given=DEPTHS),
    row("srcImage-00232", call=LINEAR, given=DEPTHS),
    row("filter-02001", call=LINEAR, given={"both": UINT}),
    row("filter-02002", call=CUBIC, given={"both": UINT}),
    row("filter-00237", both=s.VOLUME, given={"call": CUBIC}),
    row("pRegions-00217", dstOffsets=twin(corners(x=(16, 8)), corners(x=(16, 7))), given={"target": "same"}),
    row("pRegions-00217", target="aliased"),
    row(
        "srcImage-09459",
        call={"srcImageLayout": s.FOR_READING},
        given={"target": "same", "dstOffsets": corners(x=(8, 16))},
    ),
    valid(
        "to the next level",
        target="same",
        both={"mipLevels": 2},
        dstSubresource__mipLevel=1,
        call={"srcImageLayout": s.FOR_READING, "dstImageLayout": s.FOR_WRITING},
    ),
    row(
        "srcImage-00240",
        without="maintenance8",
        given={"source": s.LAYERED, "target": s.VOLUME, "srcSubresource__baseArrayLayer": 1},
    ),
    row("maintenance8-10207", srcSubresource__baseArrayLayer=1, given={"both": s.VOLUME}, also="srcSubresource-01707"),
    row("maintenance8-10208", dstSubresource__baseArrayLayer=1, given={"both": s.VOLUME}, also="dstSubresource-01708"),
    row("maintenance8-10579", dstOffsets=twin(corners(z=(2, 1)), corners(z=(0, 2))), given={"target": s.VOLUME}),
    row("maintenance8-10580", srcOffsets=twin(corners(z=(2, 1)), corners(z=(0, 2))), given={"source": s.VOLUME}),
    *owned(
        REGIONS,
        row("aspectMask-00238", dstSubresource__aspectMask=DEPTH, given=STENCILS),
        row("layerCount-08800", dstSubresource__layerCount=2, given={"both": s.LAYERED}),
        row(
            "layerCount-08801",
            srcSubresource__layerCount=twin(4, 3),
            given={"both": s.LAYERED, "dstSubresource__layerCount": REMAINING},
        ),
    ),
    *owned(
        {"vkCmdBlitImage2": "VkBlitImageInfo2"},
        row("pRegions-04561", pNext=TURN, given={"source": s.BC1}),
        row("VkBlitImageInfo2KHR-pRegions-06207", pNext=TURN, given={"both": s.VOLUME}),
        row(
            "VkBlitImageInfo2KHR-pRegions-06208",
            source=s.PLANAR,
            given={"pNext": TURN} | BLITS_ANYTHING,
            also="VkBlitImageInfo2-srcImage-06421",
        ),
        row(
            "filter-09204",
            without="selectableCubicWeights",
            given={"call": CUBIC | {"pNext": [vk.BlitImageCubicWeightsInfoQCOM(cubicWeights=1)]}},
        ),
    ),
    owners=INFOS,
)
def test_blit(gpu, owner, **changes):
    s.between_images(gpu, owner, {"srcOffsets": corners(), "dstOffsets": corners()}, **changes)
