from tests.support import Family, format_lacking, row, rows, twin, valid, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import COLOR, DEPTH, REMAINING, STENCIL, owned

COMMANDS = ["vkCmdCopyImage", "vkCmdCopyImage2"]
INFOS = {"vkCmdCopyImage": "vkCmdCopyImage", "vkCmdCopyImage2": "VkCopyImageInfo2"}
REGIONS = {"vkCmdCopyImage": "VkImageCopy", "vkCmdCopyImage2": "VkImageCopy2"}

R8, RG8, R32 = {"format": vk.FORMAT_R8_UINT}, {"format": vk.FORMAT_R8G8_UNORM}, {"format": vk.FORMAT_R32_UINT}
EIGHT_BYTES = {"format": vk.FORMAT_R32G32_UINT}
TEN_TEXELS = s.BC1 | {"extent": (10, 10, 1)}
ALL_LAYERS = {"srcSubresource__layerCount": REMAINING, "dstSubresource__layerCount": REMAINING}
LINES = {"both": s.LINE, "extent__height": 1}
BLOCKS = {"both": s.CUBES, "extent__depth": 4}
SAME = {"target": "same", "dstOffset__x": 8}


def copy(gpu, owner, **changes):
    s.between_images(gpu, owner, {"extent": s.PATCH}, **changes)


def side_rows(side, image, other_usage, feature):
    """What is asked alike of the source and the target."""
    part, offset, member = f"{side}Subresource", f"{side}Offset", f"{side}Image"

    def own(source, target):
        return source if side == "src" else target

    separate = s.D24_S8 | {"usage": other_usage} | s.stencil_usage(s.SRC | s.DST)
    on_plane = {"both": s.PLANAR, "aspects": s.PLANE_0}
    return [
        row(f"{member}-07966", **{image: s.UNBOUND}),
        row(f"{member}-07969", given=s.WITH_SUBSAMPLING, **{image: s.SUBSAMPLED}),
        row(own("srcImage-01995", "dstImage-01996"), device=format_lacking(s.RGBA, feature)),
        row(own("aspect-06662", "aspect-06663"), **{image: {"usage": other_usage}}),
        row(
            own("aspect-06662", "aspect-06663"), aspects=twin(STENCIL, DEPTH), given={"both": s.D24_S8, image: separate}
        ),
        row(
            own("aspect-06662", "aspect-06663"),
            given={"both": s.D24_S8, "aspects": STENCIL},
            **{image: {"usage": other_usage}},
        ),
        row(
            own("aspect-06664", "aspect-06665"),
            aspects=twin(DEPTH, STENCIL),
            given={"both": s.D24_S8, image: {"usage": s.SRC | s.DST} | s.stencil_usage(other_usage)},
        ),
        row(f"{part}-07967", given={"both": {"mipLevels": 2}}, **{f"{part}__mipLevel": twin(1, 2)}),
        row(f"{part}-07968", given={"both": s.LAYERED}, **{f"{part}__baseArrayLayer": twin(3, 4)}),
        row(
            own("aspectMask-00142", "aspectMask-00143"),
            given={"both": s.D24_S8, "aspects": STENCIL},
            also="srcImage-01548",
            **{image: s.D32},
        ),
        row(own("srcImage-08713", "dstImage-08714"), given=on_plane, **{f"{part}__aspectMask": COLOR}),
        row(
            own("srcImage-04443", "dstImage-04444"),
            given={"both": s.VOLUME},
            also=f"{part}-07968",
            **{f"{part}__baseArrayLayer": 1},
        ),
        row(
            own("srcOffset-00144", "dstOffset-00150"),
            says=("x = 57 to 65", "width of 64"),
            **{f"{offset}__x": twin(56, 57)},
        ),
        row(own("srcOffset-00144", "dstOffset-00150"), **{f"{offset}__x": -1}),
        row(
            own("srcOffset-00144", "dstOffset-00150"),
            given=on_plane | {"aspects": s.PLANE_1},
            **{f"{offset}__x": twin(24, 25)},
        ),
        row(
            own("srcOffset-00145", "dstOffset-00151"),
            given={"both": {"mipLevels": 2}, f"{part}__mipLevel": 1},
            **{f"{offset}__y": twin(24, 25)},
        ),
        row(own("srcOffset-00147", "dstOffset-00153"), given={"both": s.VOLUME}, **{f"{offset}__z": twin(7, 8)}),
        row(own("srcImage-01787", "dstImage-01788"), **{f"{offset}__z": 1}),
        row(own("pRegions-07278", "pRegions-07281"), given={"both": s.BC1}, **{f"{offset}__x": twin(4, 2)}),
        row(own("pRegions-07279", "pRegions-07282"), given={"both": s.BC1}, **{f"{offset}__y": twin(4, 2)}),
        row(own("pRegions-07280", "pRegions-07283"), given=BLOCKS, **{f"{offset}__z": twin(4, 2)}),
    ]


@rows(
    *side_rows("src", "source", s.DST, vk.FORMAT_FEATURE_TRANSFER_SRC_BIT),
    *side_rows("dst", "target", s.SRC, vk.FORMAT_FEATURE_TRANSFER_DST_BIT),
    *s.layout_rows("srcImageLayout-01917", "dstImageLayout-01395", "srcImageLayout-00128", "dstImageLayout-00133"),
    *owned(COMMANDS, *s.protection_rows("commandBuffer-01825", "commandBuffer-01826", "commandBuffer-01827")),
    row("srcImage-00136", target=s.MULTISAMPLED),
    valid(
        "no transfer features in Vulkan 1.0",
        device=format_lacking(s.RGBA, vk.FORMAT_FEATURE_TRANSFER_SRC_BIT, s.VULKAN_1_0),
    ),
    owners=INFOS,
)
def test_each_image(gpu, owner, **changes):
    copy(gpu, owner, **changes)


@rows(
    row("srcImage-01548", target=twin(R32, R8)),
    row("srcImage-01548", target=twin(R8, {"format": vk.FORMAT_A8_UNORM}), given={"source": R8}),
    row(
        "srcImage-09247",
        target=twin({"format": vk.FORMAT_ASTC_4x4_UNORM_BLOCK}, {"format": vk.FORMAT_ASTC_8x8_UNORM_BLOCK}),
        given={"source": {"format": vk.FORMAT_BC7_UNORM_BLOCK}},
    ),
    row("None-01549", target=twin(RG8, R8), given={"source": s.PLANAR, "srcSubresource__aspectMask": s.PLANE_1}),
    row(
        "srcImage-01556",
        dstSubresource__aspectMask=s.PLANE_0,
        given={"source": s.PLANAR, "target": R8, "srcSubresource__aspectMask": s.PLANE_0},
        also="aspectMask-00143",
    ),
    row(
        "dstImage-01557",
        srcSubresource__aspectMask=s.PLANE_0,
        given={"source": R8, "target": s.PLANAR, "dstSubresource__aspectMask": s.PLANE_0},
        also="aspectMask-00142",
    ),
    row(
        "srcImage-01551",
        without="maintenance8",
        given={"source": R32, "target": s.D32, "dstSubresource__aspectMask": DEPTH},
        also="srcImage-01548",
    ),
    row("pRegions-12201", dstSubresource__aspectMask=STENCIL, given={"both": s.D24_S8, "aspects": DEPTH}),
    row(
        "srcSubresource-10214",
        dstSubresource__aspectMask=twin(DEPTH, DEPTH | STENCIL),
        given={"source": R32, "target": s.D24_S8},
    ),
    row(
        "dstSubresource-10215",
        srcSubresource__aspectMask=twin(DEPTH, DEPTH | STENCIL),
        given={"source": s.D24_S8, "target": R32},
    ),
    row("srcSubresource-10211", source=twin(R32, {}), given={"target": s.D32, "dstSubresource__aspectMask": DEPTH}),
    row(
        "srcSubresource-10212", target=twin(R8, R32), given={"source": s.D24_S8, "srcSubresource__aspectMask": STENCIL}
    ),
    row("srcImage-01728", extent__width=6, given={"both": s.BC1}),
    row("srcImage-01728", extent__width=7, given={"both": s.PAIRS}),
    row("srcImage-01729", extent__height=6, given={"both": s.BC1}),
    row("srcImage-01730", extent__depth=twin(4, 3), given={"both": s.CUBES}),
    valid("a part of a block at the edge", both=s.BC1 | {"extent": (6, 6, 1)}, extent=(6, 6, 1)),
    row("dstOffset-00150", extent__width=twin(12, 16), given={"source": s.BC1, "target": TEN_TEXELS}),
    row("dstOffset-00151", extent__height=twin(12, 16), given={"source": s.BC1, "target": TEN_TEXELS}),
    row("dstOffset-00150", dstOffset__x=twin(32, 36), given={"source": EIGHT_BYTES, "target": s.BC1}),
    row("dstOffset-00150", dstOffset__x=twin(62, 63), given={"source": s.BC1, "target": EIGHT_BYTES}),
    valid(
        "one texel to a level smaller than a block",
        source=EIGHT_BYTES,
        target=s.BC1 | {"mipLevels": 7},
        dstSubresource__mipLevel=5,
        extent=(1, 1, 1),
    ),
    owners=INFOS,
)
def test_formats(gpu, owner, **changes):
    copy(gpu, owner, **changes)


@rows(
    row("srcImage-00146", srcOffset__y=1, given=LINES, also="srcOffset-00145"),
    row("srcImage-01785", srcOffset__z=1, given=LINES),
    row("dstImage-00152", dstOffset__y=1, given=LINES, also="dstOffset-00151"),
    row("dstImage-01786", dstOffset__z=1, given=LINES),
    row("srcImage-10907", extent__depth=2, given={"source": s.VOLUME, "target": s.LINE, "extent__height": 1}),
    row("srcImage-10908", extent__height=twin(1, 2), given={"target": s.LINE}, also="dstOffset-00151"),
    row("srcImage-07743", without="maintenance5", given={"source": s.LINE, "extent__height": 1}),
    row("srcImage-08793", srcSubresource__layerCount=2, given={"both": s.LAYERED}),
    row(
        "srcImage-08794",
        dstSubresource__layerCount=twin(4, 3),
        given={"both": s.LAYERED, "srcSubresource__layerCount": REMAINING},
    ),
    row("srcImage-08794", dstSubresource__baseArrayLayer=1, given={"both": s.LAYERED} | ALL_LAYERS, warning=True),
    row(
        ("srcSubresource-07968", "dstSubresource-07968"),
        srcSubresource__baseArrayLayer=twin(3, 4),
        dstSubresource__baseArrayLayer=twin(3, 4),
        given={"both": s.LAYERED} | ALL_LAYERS,
        warning=True,
    ),
    row(
        "srcImage-10908",
        extent__height=twin(4, 8),
        given={"source": s.BC1, "target": s.LINE | EIGHT_BYTES},
        also="dstOffset-00151",
    ),
    row("srcImage-01790", extent__depth=2),
    row(
        "srcImage-01791",
        extent__depth=twin(4, 3),
        given={"source": s.LAYERED, "target": s.VOLUME, "srcSubresource__layerCount": REMAINING},
    ),
    row(
        "dstImage-01792",
        extent__depth=twin(2, 3),
        given={"source": s.VOLUME, "target": s.LAYERED, "dstSubresource__layerCount": 2},
    ),
    row("apiVersion-07933", device=twin(s.MAINTENANCE_1, s.VULKAN_1_0), given={"target": s.VOLUME}),
    row(
        "apiVersion-07932",
        device=twin(s.MAINTENANCE_1, s.VULKAN_1_0),
        given={"source": s.LAYERED, "target": s.VOLUME, "srcSubresource__baseArrayLayer": 1},
        also="apiVersion-07933",
    ),
    row("apiVersion-08969", extent__depth=2, given={"device": s.VULKAN_1_0}, also="srcImage-01790"),
    owners=INFOS,
)
def test_types_and_layers(gpu, owner, **changes):
    copy(gpu, owner, **changes)


@rows(
    row("pRegions-00124", dstOffset__x=twin(8, 7), given={"target": "same"}),
    row("pRegions-00124", second=twin({"dstOffset__x": 16}, {"dstOffset__x": 16, "srcOffset__x": 1}), given=SAME),
    row("pRegions-00124", target="aliased"),
    row("pRegions-12484", second=twin({"dstOffset__y": 8}, {"dstOffset__y": 7})),
    row("srcImage-09460", call={"dstImageLayout": s.FOR_WRITING}, given=SAME),
    valid(
        "to another layer",
        target="same",
        both=s.LAYERED,
        dstSubresource__baseArrayLayer=1,
        call={"srcImageLayout": s.FOR_READING, "dstImageLayout": s.FOR_WRITING},
    ),
    valid(
        "depth, then stencil",
        both=s.D24_S8,
        aspects=DEPTH,
        second={"srcSubresource__aspectMask": STENCIL, "dstSubresource__aspectMask": STENCIL},
    ),
    owners=INFOS,
)
def test_overlaps(gpu, owner, **changes):
    copy(gpu, owner, **changes)


def as_color(color, image, side):
    def given(aspect, vk_format):
        stand_in = R32 if aspect == DEPTH else R8
        return {color: stand_in, image: {"format": vk_format}, f"{side}Subresource__aspectMask": aspect}

    return given


@rows(
    *s.depth_queue_rows("commandBuffer-10217", (11782, 11783, 11784, 11785), as_color("source", "target", "dst")),
    *s.depth_queue_rows("commandBuffer-10218", (11786, 11787, 11788, 11789), as_color("target", "source", "src")),
    row("commandBuffer-12449", family=Family.COMPUTE, given={"both": s.D32 | s.MULTISAMPLED, "aspects": DEPTH}),
    *owned(
        INFOS,
        row("srcOffset-01783", srcOffset__x=twin(4, 2), given={"family": Family.TRANSFER}),
        row("dstOffset-01784", dstOffset__y=twin(4, 2), given={"family": Family.TRANSFER}),
        row(
            ("srcOffset-01783", "dstOffset-01784"),
            extent=twin((16, 16, 1), (8, 16, 1)),
            given={"family": Family.TRANSFER, "both": s.BC1},
        ),
        row(
            ("srcOffset-01783", "dstOffset-01784"),
            extent=twin((64, 64, 1), (64, 32, 1)),
            given={"family": Family.WHOLE_MIP_TRANSFER},
        ),
        valid("to the edge", family=Family.TRANSFER, both={"extent": (6, 6, 1)}, extent=(6, 6, 1)),
        valid(
            "whole layers to slices",
            family=Family.WHOLE_MIP_TRANSFER,
            source={"arrayLayers": 8},
            target=s.VOLUME,
            srcSubresource__layerCount=8,
            extent=(64, 64, 8),
        ),
    ),
    owners=COMMANDS,
)
def test_queues(gpu, owner, **changes):
    copy(gpu, owner, **changes)


def both_parts(**members):
    return {f"{side}Subresource__{name}": value for side in ("src", "dst") for name, value in members.items()}


def mixed(owner, *names):
    return tuple(f"{INFOS[owner]}-{name}" for name in names)


ABSENT = ("aspectMask-00142", "aspectMask-00143")


@rows(
    row("extent-06668", extent__width=0),
    row("extent-06669", extent__height=0),
    row("extent-06670", extent__depth=0, given={"both": s.VOLUME}),
    *(
        row(
            f"{REGIONS[owner]}-apiVersion-07940",
            dstSubresource__aspectMask=STENCIL,
            given={"device": s.VULKAN_1_0, "both": s.D24_S8, "aspects": DEPTH},
            also=mixed(owner, "srcImage-01551", "pRegions-12201"),
            owners=owner,
        )
        for owner in COMMANDS
    ),
    *(
        row(
            f"{REGIONS[owner]}-apiVersion-07941",
            dstSubresource__layerCount=2,
            given={"device": s.VULKAN_1_0, "both": s.LAYERED},
            also=mixed(owner, "srcImage-08793"),
            owners=owner,
        )
        for owner in COMMANDS
    ),
    *owned(
        {"vkCmdCopyImage": "VkImageSubresourceLayers"},
        row("aspectMask-00167", aspects=COLOR | DEPTH, also=mixed("vkCmdCopyImage", *ABSENT)),
        row("aspectMask-00168", aspects=vk.IMAGE_ASPECT_METADATA_BIT, also=mixed("vkCmdCopyImage", *ABSENT)),
        row("aspectMask-02247", aspects=vk.IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT, also=mixed("vkCmdCopyImage", *ABSENT)),
        row("layerCount-09243", without="maintenance5", given=both_parts(layerCount=REMAINING)),
        row("layerCount-01700", **both_parts(layerCount=0)),
    ),
    owners=REGIONS,
)
def test_region_alone(gpu, owner, **changes):
    copy(gpu, owner, **changes)
