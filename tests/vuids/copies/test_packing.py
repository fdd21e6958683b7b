"""The statements about a region that copies between buffers, host memory and images all share."""

from tests.support import pages, row, rows, twin, valid
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import COLOR, DEPTH, STENCIL, owned

ROOM = 1 << 16
BLOCKS = {"image": s.CUBES, "extent__depth": 4}
ON_PLANE = {"image": s.PLANAR, "part__aspectMask": s.PLANE_1}


def copy(gpu, owner, image=None, **changes):
    """A region is written as `part`, `offset`, `extent`, `RowLength` and `ImageHeight`, whatever their real names."""
    (given,) = s.regions({"part": s.layers(), "offset": {}, "extent": s.PATCH}, changes, None)
    part, offset, extent = given.pop("part"), given.pop("offset"), given.pop("extent")
    if owner == "vkCopyImageToImage":
        region = {"srcSubresource": part, "dstSubresource": part, "srcOffset": offset, "dstOffset": offset}
        images = {name: s.host_image(gpu, **image or {}) for name in ("srcImage", "dstImage")}
        layouts = {"srcImageLayout": s.GENERAL, "dstImageLayout": s.GENERAL}
        gpu.call(owner, pRegions=[region | {"extent": extent}], **images, **layouts)
        return
    if owner.endswith("KHR"):
        region = {f"address{name}": value for name, value in given.items()}
        region |= {"imageSubresource": part, "imageOffset": offset, "imageExtent": extent, "imageLayout": s.GENERAL}
        region["addressRange"] = {"address": s.address(gpu, size=ROOM), "size": ROOM}
        gpu.call(owner, gpu.recording(), {"image": s.make_image(gpu, **image or {}), "pRegions": [region]})
        return
    on_host, side = owner.startswith("vkCopy"), "dst" if "ToImage" in owner else "src"
    region = {("memory" if on_host else "buffer") + name: value for name, value in given.items()}
    region |= {"imageSubresource": part, "imageOffset": offset, "imageExtent": extent}
    members = {f"{side}Image": (s.host_image if on_host else s.make_image)(gpu, **image or {})}
    members[f"{side}ImageLayout"] = s.GENERAL
    if on_host:
        gpu.call(owner, pRegions=[region | {"pHostPointer": pages.writable(ROOM)}], **members)
    else:
        members["srcBuffer" if side == "dst" else "dstBuffer"] = gpu.bound_buffer(size=ROOM)
        gpu.call(owner, gpu.recording(), pRegions=[region], **members)


def box_rows(owners, images, parts=("imageSubresource",), offsets=("imageOffset",), x=None, y=None, contained=()):
    def each(members, number):
        return tuple(f"{member}-{number}" for member in members)

    x, y, z = x or each(parts, "07971"), y or each(parts, "07972"), each(offsets, "09104")
    return owned(
        owners,
        row(each(images, "07966"), image=s.UNBOUND),
        row(each(images, "07969"), image=s.SUBSAMPLED, given=s.WITH_SUBSAMPLING),
        row(each(parts, "07967"), part__mipLevel=twin(1, 2), given={"image": {"mipLevels": 2}}),
        row(each(parts, "07968"), part__layerCount=twin(4, 5), given={"image": s.LAYERED}),
        row(each(parts, "09105"), part__aspectMask=twin(DEPTH, STENCIL), given={"image": s.D32}),
        row(each(images, "07981"), part__aspectMask=twin(s.PLANE_1, COLOR), given={"image": s.PLANAR}),
        row(each(images, "07983"), part__layerCount=2, given={"image": s.VOLUME}, also=each(parts, "07968")),
        row(x, offset__x=twin(56, 57), also=contained),
        row(x, offset__x=twin(24, 25), given=ON_PLANE, also=contained),
        row(y, offset__y=-1, also=contained),
        row((*z, *contained), offset__z=twin(7, 8), given={"image": s.VOLUME}),
        row(each(images, "07979"), extent__height=twin(1, 2), given={"image": s.LINE}, also=(*y, *contained)),
        row(each(images, "07980"), extent__depth=2, also=(*z, *contained)),
        row(each(images, "07274"), offset__x=twin(4, 2), given={"image": s.BC1}),
        row(each(images, "07274"), offset__x=twin(2, 1), given={"image": s.PAIRS}),
        row(each(images, "07275"), offset__y=twin(4, 2), given={"image": s.BC1}),
        row(each(images, "07276"), offset__z=twin(4, 2), given=BLOCKS),
        row(each(images, "00207"), extent__width=6, given={"image": s.BC1}),
        row(each(images, "00208"), extent__height=6, given={"image": s.BC1}),
        row(each(images, "00209"), extent__depth=twin(4, 3), given={"image": s.CUBES}),
        valid("a level smaller than a block", image=s.BC1 | {"mipLevels": 7}, part__mipLevel=6, extent=(1, 1, 1)),
    )


def packed_rows(command, info, region, image, **bounds):
    memory = "memory" if command.startswith("vkCopy") else "address" if command.endswith("KHR") else "buffer"
    return [
        *box_rows({command: info}, (image,), **bounds),
        *owned(
            {command: info},
            row(f"{image}-07973", image=s.MULTISAMPLED),
            row(f"{memory}RowLength-09106", RowLength=twin(12, 10), given={"image": s.BC1}),
            row(f"{memory}ImageHeight-09107", ImageHeight=twin(12, 10), given={"image": s.BC1}),
            row(f"{memory}RowLength-09108", RowLength=twin(2**29 - 1, 2**29), given={"extent__height": 1}),
        ),
        *owned(
            {command: region},
            row(f"{memory}RowLength-09101", RowLength=twin(8, 7)),
            row(f"{memory}ImageHeight-09102", ImageHeight=twin(8, 7)),
            row("aspectMask-09103", part__aspectMask=twin(DEPTH, DEPTH | STENCIL), given={"image": s.D24_S8}),
            row("imageExtent-06659", extent__width=0),
            row("imageExtent-06660", extent__height=0),
            row("imageExtent-06661", extent__depth=0, given={"image": s.VOLUME}),
        ),
    ]


@rows(
    *packed_rows("vkCmdCopyBufferToImage", "vkCmdCopyBufferToImage", "VkBufferImageCopy", "dstImage"),
    *packed_rows("vkCmdCopyImageToBuffer", "vkCmdCopyImageToBuffer", "VkBufferImageCopy", "srcImage"),
    *packed_rows(
        "vkCmdCopyBufferToImage2",
        "VkCopyBufferToImageInfo2",
        "VkBufferImageCopy2",
        "dstImage",
        x=("pRegions-06223",),
        y=("pRegions-06224",),
        contained=("pRegions-04565",),
    ),
    *packed_rows(
        "vkCmdCopyImageToBuffer2",
        "VkCopyImageToBufferInfo2",
        "VkBufferImageCopy2",
        "srcImage",
        x=("imageOffset-00197",),
        y=("imageOffset-00198",),
        contained=("pRegions-04566",),
    ),
    *packed_rows("vkCopyMemoryToImage", "VkCopyMemoryToImageInfo", "VkMemoryToImageCopy", "dstImage"),
    *packed_rows("vkCopyImageToMemory", "VkCopyImageToMemoryInfo", "VkImageToMemoryCopy", "srcImage"),
    *packed_rows(
        "vkCmdCopyMemoryToImageKHR",
        "VkCopyDeviceMemoryImageInfoKHR",
        "VkDeviceMemoryImageCopyKHR",
        "image",
        x=("pRegions-13032",),
        y=("pRegions-13032",),
        contained=("pRegions-13032",),
    ),
    *box_rows(
        {"vkCopyImageToImage": "VkCopyImageToImageInfo"},
        ("srcImage", "dstImage"),
        ("srcSubresource", "dstSubresource"),
        ("srcOffset", "dstOffset"),
    ),
)
def test_region(gpu, owner, **changes):
    copy(gpu, owner, **changes)
