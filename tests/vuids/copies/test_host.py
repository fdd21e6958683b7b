from tests.support import MemoryType, pages, row, rows, twin, valid, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import DEPTH, HOST, STENCIL, owned
from tests.vuids.synchronization.layouts import moving

UPLOAD = {"vkCopyMemoryToImage": "VkCopyMemoryToImageInfo"}
DOWNLOAD = {"vkCopyImageToMemory": "VkCopyImageToMemoryInfo"}
BETWEEN = {"vkCopyImageToImage": "VkCopyImageToImageInfo"}

MEMCPY = vk.HOST_IMAGE_COPY_MEMCPY_BIT
WHOLE = {"flags": MEMCPY, "extent": {"width": 64, "height": 64, "depth": 1}}
UNLISTED = vk.IMAGE_LAYOUT_PRESENT_SRC_KHR
SPARSE = {"flags": vk.IMAGE_CREATE_SPARSE_BINDING_BIT | vk.IMAGE_CREATE_SPARSE_RESIDENCY_BIT}
ROOM = 1 << 16


def record(gpu, owner, images, flags=0, layouts=None, second=None, aspects=s.COLOR, extent=s.PATCH, **changes):
    """`images` has the source, the target, or both."""
    if owner in BETWEEN:
        default = {"srcSubresource": s.layers(aspects), "dstSubresource": s.layers(aspects), "extent": extent}
    else:
        default = {"imageSubresource": s.layers(aspects), "imageExtent": extent, "pHostPointer": pages.writable(ROOM)}
    layouts = {f"{name}Layout": (layouts or {}).get(name, s.GENERAL) for name in images}
    gpu.call(owner, flags=flags, pRegions=s.regions(default, changes, second), **images, **layouts)


def names_in(owner):
    return ["dstImage"] if owner in UPLOAD else ["srcImage"] if owner in DOWNLOAD else ["srcImage", "dstImage"]


def image_rows(owners, offsets, unlisted):
    images = names_in(*owners)

    def each(number):
        return tuple(f"{image}-{number}" for image in images)

    separate = s.D24_S8 | s.stencil_usage(s.SAMPLED)
    return owned(
        owners,
        row(each("09109"), resident=False, given={"image": SPARSE}),
        row(each("09111"), image=twin(s.D24_S8, s.D24_S8 | {"usage": s.SAMPLED}), given={"aspects": STENCIL}),
        row(each("09112"), aspects=twin(DEPTH, STENCIL), given={"image": separate}),
        row(each("09113"), image={"usage": s.SAMPLED}),
        row(each("09115"), extent=twin(WHOLE["extent"], s.PATCH), given={"flags": MEMCPY}),
        row(
            tuple(f"{offset}-09114" for offset in offsets),
            **{f"{offset}__x": 8 for offset in offsets},
            extent=twin(WHOLE["extent"], s.PATCH),
            given={"flags": MEMCPY},
            also=each("09115"),
        ),
        *(row(identifier, layouts={image: UNLISTED}) for image, identifier in zip(images, unlisted, strict=True)),
    )


@rows(
    *image_rows(UPLOAD, ["imageOffset"], ["dstImageLayout-09060"]),
    *image_rows(DOWNLOAD, ["imageOffset"], ["srcImageLayout-09065"]),
    *image_rows(BETWEEN, ["srcOffset", "dstOffset"], ["srcImageLayout-09072", "dstImageLayout-09073"]),
    row("flags-09393", memoryRowLength=64, given=WHOLE, owners=UPLOAD),
    row("flags-09394", memoryImageHeight=64, given=WHOLE, owners=DOWNLOAD),
    row("pRegions-12474", second=twin({"imageOffset__x": 8}, {"imageOffset__x": 7}), owners=UPLOAD),
    row("pRegions-12477", second=twin({"dstOffset__x": 8}, {"dstOffset__x": 7}), owners=BETWEEN),
    row("pRegions-12476", dstOffset__x=twin(8, 7), given={"same": True}, owners=BETWEEN),
    row("srcImage-09069", target={"mipLevels": 2}, says="mipLevels", owners=BETWEEN),
)
def test_copy(gpu, owner, image=None, target=None, same=False, resident=True, **changes):
    image = image or {}
    images = {name: s.host_image(gpu, **target if target and name == "dstImage" else image) for name in names_in(owner)}
    if image is SPARSE and resident:
        for each in images.values():
            bind = {"size": gpu.requirements(each).size, "memory": gpu.memory(each, MemoryType.DEVICE_LOCAL)}
            gpu.vkQueueBindSparse(gpu.queue(), [{"pImageOpaqueBinds": [{"image": each, "pBinds": [bind]}]}])
        gpu.vkDeviceWaitIdle()
    for name, layout in changes.get("layouts", {}).items():
        gpu.finish(gpu.held_submission(moving(gpu, images[name], layout)))
    record(gpu, owner, dict.fromkeys(images, images["srcImage"]) if same else images, **changes)


@rows(
    row("VkMemoryToImageCopy-pHostPointer-09061", room=255, owners=list(UPLOAD)),
    row("VkImageToMemoryCopy-pHostPointer-09066", room=255, owners=list(DOWNLOAD)),
    row("pRegions-12475", step=twin(256, 255), given={"room": 512}, owners=DOWNLOAD),
    valid("the driver sizes a plain copy", room=16, **WHOLE, owners=UPLOAD),
)
def test_host_memory(gpu, owner, room=256, step=None, **changes):
    address = pages.at_edge(room)
    second = step and {"pHostPointer": address + step}
    record(gpu, owner, {names_in(owner)[0]: s.host_image(gpu)}, pHostPointer=address, second=second, **changes)


@rows(
    row("pRegions-09062", start=twin(3840, 3841), owners=UPLOAD),
    row("VkImageToMemoryCopy-pRegions-09067", start=twin(3840, 3841), owners=list(DOWNLOAD)),
)
def test_pointer_into_the_image(gpu, owner, start):
    memory = gpu.memory()
    image = gpu.bind(gpu.image(usage=HOST), memory, 4096)
    on_host(gpu, image, s.GENERAL)
    address = gpu.vkMapMemory(memory, 0, vk.WHOLE_SIZE)
    record(gpu, owner, {names_in(owner)[0]: image}, pHostPointer=address + start)


def on_host(gpu, image, layout):
    gpu.vkTransitionImageLayout(
        [{"image": image, "newLayout": layout, "subresourceRange": gpu.subresource_range(image)}]
    )


@rows(
    row("dstImageLayout-09059", dstImage=None, says="is in VK_IMAGE_LAYOUT_UNDEFINED", owners=UPLOAD),
    row("dstImageLayout-09059", dstImage=s.FOR_WRITING, says="TRANSFER_DST_OPTIMAL", owners=UPLOAD),
    row("srcImageLayout-09064", srcImage=s.FOR_READING, owners=DOWNLOAD),
    row("srcImageLayout-09070", srcImage=s.FOR_READING, owners=BETWEEN),
    row("dstImageLayout-09071", dstImage=s.FOR_WRITING, owners=BETWEEN),
)
def test_current_layout(gpu, owner, **actual):
    images = {name: gpu.bound_image(usage=HOST | s.SRC | s.DST) for name in names_in(owner)}
    for name, image in images.items():
        if layout := actual.get(name, s.GENERAL):
            on_host(gpu, image, layout)
    record(gpu, owner, images)
