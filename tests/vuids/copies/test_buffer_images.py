from tests.support import Family, MemoryType, fires, format_lacking, row, rows, twin, valid, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import DEPTH, STENCIL, owned, turned

UPLOADS = {"vkCmdCopyBufferToImage": "vkCmdCopyBufferToImage", "vkCmdCopyBufferToImage2": "VkCopyBufferToImageInfo2"}
DOWNLOADS = {"vkCmdCopyImageToBuffer": "vkCmdCopyImageToBuffer", "vkCmdCopyImageToBuffer2": "VkCopyImageToBufferInfo2"}
REGION = {"imageSubresource": s.layers(), "imageExtent": s.PATCH}
BYTES = {"format": vk.FORMAT_R8_UNORM}


def record(gpu, owner, commands, buffer, image, regions, layout=s.GENERAL):
    reads, writes = ("Buffer", "Image") if owner in UPLOADS else ("Image", "Buffer")
    operands = {"Buffer": buffer, "Image": image}
    members = {f"src{reads}": operands[reads], f"dst{writes}": operands[writes]}
    members["dstImageLayout" if owner in UPLOADS else "srcImageLayout"] = layout
    gpu.call(owner, commands, pRegions=regions, **members)


def copy(gpu, owner, buffer=None, image=None, size=4096, layout=s.GENERAL, barrier=None, second=None, **changes):
    commands = s.recording(gpu, changes.pop("family", Family.UNIVERSAL), changes.pop("protected", False))
    buffer, image = s.make_buffer(gpu, size=size, **buffer or {}), s.make_image(gpu, **image or {})
    if barrier:
        s.transition(gpu, commands, image, barrier)
    record(gpu, owner, commands, buffer, image, s.regions(REGION, changes, second), layout)


def aspect_of(aspect, vk_format):
    return {"image": {"format": vk_format}, "imageSubresource__aspectMask": aspect}


def buffer_rows(too_small, image):
    def needs(size, **given):
        return row(too_small, size=twin(size, size - 1), given=given, says=f"({size - 1})")

    return [
        needs(256),
        needs(260, bufferOffset=4),
        needs(7 * 40 + 32, bufferRowLength=10),
        needs(3 * 320 + 256, bufferImageHeight=10, image=s.LAYERED, imageSubresource__layerCount=s.REMAINING),
        needs(512, image=s.VOLUME, imageExtent__depth=2),
        needs(32, image=s.BC1),
        needs(64, image=s.CUBES, imageExtent__depth=4),
        needs(256, **aspect_of(DEPTH, vk.FORMAT_D32_SFLOAT_S8_UINT)),
        needs(64, **aspect_of(STENCIL, vk.FORMAT_D24_UNORM_S8_UINT)),
        needs(128, **aspect_of(s.PLANE_1, s.PLANAR["format"])),
        row(too_small, bufferOffset=2**64 - 4),
        row(f"{image}-07975", bufferOffset=twin(4, 2)),
        row(f"{image}-07976", bufferOffset=twin(2, 1), given=aspect_of(s.PLANE_1, s.PLANAR["format"])),
        row(f"{image}-07978", bufferOffset=twin(4, 2), given=aspect_of(DEPTH, vk.FORMAT_D16_UNORM)),
    ]


def queue_rows(word_offset, granularity):
    return [
        row(
            word_offset,
            bufferOffset=twin(4, 2),
            given={"family": Family.TRANSFER, "image": BYTES, "without": "maintenance11"},
        ),
        valid("maintenance11", bufferOffset=2, family=Family.TRANSFER, image=BYTES),
        row(granularity, imageExtent__width=6, given={"family": Family.TRANSFER}),
    ]


@rows(
    *buffer_rows("pRegions-00171", "dstImage"),
    row("srcBuffer-00174", buffer={"usage": vk.BUFFER_USAGE_TRANSFER_DST_BIT}),
    row("srcBuffer-00176", buffer=s.UNBOUND),
    row("dstImage-00177", image={"usage": s.SRC}),
    row("dstImage-01997", device=format_lacking(s.RGBA, vk.FORMAT_FEATURE_TRANSFER_DST_BIT)),
    row("dstImageLayout-01396", layout=twin(s.FOR_WRITING, s.READ_ONLY)),
    row("dstImageLayout-00180", barrier=twin(s.GENERAL, s.READ_ONLY)),
    row("pRegions-12483", second=twin({"imageOffset__x": 8}, {"imageOffset__x": 7})),
    *owned(
        list(UPLOADS),
        *s.protection_rows("commandBuffer-01828", "commandBuffer-01829", "commandBuffer-01830", "buffer", "image"),
        *s.depth_queue_rows("commandBuffer-07739", (11778, 11779, 11780, 11781), aspect_of),
        *queue_rows("commandBuffer-07737", "imageOffset-07738"),
    ),
    owners=UPLOADS,
)
def test_upload(gpu, owner, **changes):
    copy(gpu, owner, **changes)


@rows(
    *buffer_rows("pRegions-00183", "srcImage"),
    row("dstBuffer-00191", buffer={"usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}),
    row("dstBuffer-00192", buffer=s.UNBOUND),
    row("srcImage-00186", image={"usage": s.DST}),
    row("srcImage-01998", device=format_lacking(s.RGBA, vk.FORMAT_FEATURE_TRANSFER_SRC_BIT)),
    row("srcImageLayout-01397", layout=twin(s.FOR_READING, s.READ_ONLY)),
    row("srcImageLayout-00189", barrier=twin(s.GENERAL, s.READ_ONLY)),
    row("pRegions-12485", second=twin({"bufferOffset": 256}, {"bufferOffset": 252})),
    row("pRegions-12485", bufferOffset=twin(32, 28), given={"bufferRowLength": 16, "second": {"bufferOffset": 0}}),
    *owned(
        list(DOWNLOADS),
        *s.protection_rows("commandBuffer-01831", "commandBuffer-01832", "commandBuffer-01833", "image", "buffer"),
        *s.depth_queue_rows("commandBuffer-10216", (11790, 11791, 11792, 11793), aspect_of),
        *queue_rows("commandBuffer-07746", "imageOffset-07747"),
    ),
    owners=DOWNLOADS,
)
def test_download(gpu, owner, **changes):
    copy(gpu, owner, **changes)


@rows(
    row("pRegions-00173", bufferOffset=twin(3840, 3844), owners=UPLOADS),
    row("pRegions-00184", bufferOffset=twin(3840, 3844), owners=DOWNLOADS),
)
def test_buffer_aliases_image(gpu, owner, **region):
    memory = gpu.memory(memory_type=MemoryType.DEVICE_LOCAL)
    buffer, image = gpu.bind(gpu.buffer(size=8192), memory), gpu.bind(gpu.image(), memory, 4096)
    record(gpu, owner, gpu.recording(), buffer, image, [REGION | region])


def rotation_rows(command, contained, blocks, flat, planes):
    wide, plain = {"imageExtent__width": 16}, {"pNext": turned(0)}
    return owned(
        {command: (UPLOADS | DOWNLOADS)[command] + "KHR"},
        row(contained, imageOffset__x=twin(8, 7), given=wide | {"pNext": turned(90)}),
        row(contained, imageOffset=twin((64, 8, 0), (64, 7, 0)), given=wide | {"pNext": turned(180)}),
        row(contained, imageOffset__y=twin(16, 15), given=wide | {"pNext": turned(270)}),
        row(blocks, image=s.BC1, given=plain),
        row(blocks, image=s.PAIRS, given=plain),
        row(flat, image=s.VOLUME, given=plain),
        row(planes, image=s.PLANAR, imageSubresource__aspectMask=s.PLANE_0, given=plain),
    )


@rows(
    *rotation_rows("vkCmdCopyBufferToImage2", "pRegions-04554", "pRegions-04555", "pRegions-06203", "pRegions-06204"),
    *rotation_rows("vkCmdCopyImageToBuffer2", "pRegions-04557", "pRegions-04558", "pRegions-06205", "pRegions-06206"),
)
def test_rotation(gpu, owner, **changes):
    copy(gpu, owner, **changes)


@fires("VkCopyCommandTransformInfoQCOM-transform-04560")
def test_mirroring(gpu, broken):
    mirror = [vk.CopyCommandTransformInfoQCOM(transform=vk.SURFACE_TRANSFORM_HORIZONTAL_MIRROR_BIT_KHR)]
    copy(gpu, "vkCmdCopyBufferToImage2", pNext=mirror if broken else turned(0))


@fires("vkCmdCopyBufferToImage-dstImage-00177")
def test_external_format_has_no_block_size(gpu, broken):
    external = {
        "format": vk.FORMAT_UNDEFINED,
        "usage": s.SAMPLED,
        "pNext": [vk.ExternalFormatANDROID(externalFormat=1)],
    }
    copy(gpu, "vkCmdCopyBufferToImage", image=external if broken else None)
