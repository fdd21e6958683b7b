from tests.support import Family, MemoryType, fires, row, rows, twin, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import DEPTH, SECRET, address_range, flag_rows, owned, turned

COPY, UPLOAD, DOWNLOAD = "vkCmdCopyMemoryKHR", "vkCmdCopyMemoryToImageKHR", "vkCmdCopyImageToMemoryKHR"
INFO = {UPLOAD: "VkCopyDeviceMemoryImageInfoKHR", DOWNLOAD: "VkCopyDeviceMemoryImageInfoKHR"}
ONLY_READ, ONLY_WRITTEN = {"usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}, {"usage": vk.BUFFER_USAGE_TRANSFER_DST_BIT}
REGION = {"imageSubresource": s.layers(), "imageExtent": s.PATCH, "imageLayout": s.GENERAL}
ON_PLANE = {"image": s.PLANAR, "imageSubresource__aspectMask": s.PLANE_1}
OF_DEPTH = {"image": {"format": vk.FORMAT_D16_UNORM}, "imageSubresource__aspectMask": DEPTH}


@rows(
    *flag_rows("source", "srcRange", "srcFlags", {"target": SECRET}),
    *flag_rows("target", "dstRange", "dstFlags"),
    row("size-13016", target=twin({"size": 17}, {"size": 15})),
    row("srcRange-13017", source=ONLY_WRITTEN),
    row("dstRange-13018", target=ONLY_READ),
    row(f"{COPY}-commandBuffer-13012", source=SECRET),
    row(f"{COPY}-commandBuffer-13013", target=SECRET),
    row(f"{COPY}-commandBuffer-13014", target=twin(SECRET, {}), given=s.PROTECTED),
    row("VkCopyDeviceMemoryInfoKHR-srcRange-13015", distance=twin(16, 15)),
    owners={COPY: "VkDeviceMemoryCopyKHR"},
)
def test_between_ranges(gpu, owner, source=None, target=None, distance=None, **pool):
    (read, read_flags), (written, written_flags) = address_range(gpu, source), address_range(gpu, target)
    written["address"] = read["address"] + distance if distance else written["address"]
    region = {"srcRange": read, "srcFlags": read_flags, "dstRange": written, "dstFlags": written_flags}
    gpu.call(owner, s.recording(gpu, **pool), {"pRegions": [region]})


def offsets(good, bad):
    return twin({"offset": good}, {"offset": bad})


@rows(
    *owned({DOWNLOAD: "VkDeviceMemoryImageCopyKHR"}, *flag_rows("memory", "addressRange", "addressFlags")),
    row("VkDeviceMemoryImageCopyKHR-size-13037", memory={"size": 255}),
    row("image-13029", memory=offsets(4, 2)),
    row("image-13030", memory=offsets(2, 1), given=ON_PLANE),
    row("image-13031", memory=offsets(4, 2), given=OF_DEPTH),
    row("pRegions-13033", imageOffset__x=twin(8, 7), given={"pNext": turned(90)}),
    row("pRegions-13034", pNext=turned(0), given={"image": s.BC1}),
    row("pRegions-13035", pNext=turned(0), given={"image": s.VOLUME}),
    row("pRegions-13036", pNext=turned(0), given=ON_PLANE),
    row("imageLayout-13028", barrier=twin(s.GENERAL, s.READ_ONLY)),
    row("pRegions-12473", second=twin({"imageOffset__x": 8}, {}), owners={UPLOAD: INFO[UPLOAD]}),
    row("pRegions-12473", second={"imageOffset__x": 8}, owners={DOWNLOAD: INFO[DOWNLOAD]}),
    *owned(
        [UPLOAD, DOWNLOAD],
        row("commandBuffer-13102", memory=SECRET),
        row("commandBuffer-13103", image=s.PROTECTED),
        row(
            "commandBuffer-13104",
            memory=offsets(4, 2),
            given={"family": Family.TRANSFER, "image": {"format": vk.FORMAT_R8_UINT}, "without": "maintenance11"},
        ),
        row("imageOffset-13105", imageOffset__x=twin(4, 2), given={"family": Family.TRANSFER}),
        row("commandBuffer-13106", family=Family.COMPUTE, given=OF_DEPTH | {"without": "maintenance10"}),
    ),
    *owned(
        UPLOAD,
        row("imageLayout-13019", imageLayout=twin(s.FOR_WRITING, s.FOR_READING)),
        row("pCopyMemoryInfo-13020", image={"usage": s.SRC}),
        row("commandBuffer-13021", image=twin(s.PROTECTED, {}), given=s.PROTECTED),
        row("addressRange-13128", memory=ONLY_WRITTEN),
    ),
    *owned(
        DOWNLOAD,
        row("imageLayout-13023", imageLayout=twin(s.FOR_READING, s.FOR_WRITING)),
        row("pCopyMemoryInfo-13024", image={"usage": s.DST}),
        row("commandBuffer-13025", memory=twin(SECRET, {}), given=s.PROTECTED),
        row("addressRange-13129", memory=ONLY_READ),
    ),
    owners=INFO,
)
def test_with_an_image(gpu, owner, memory=None, image=None, barrier=None, second=None, **changes):
    commands = s.recording(gpu, changes.pop("family", Family.UNIVERSAL), changes.pop("protected", False))
    image, (area, flags) = s.make_image(gpu, **image or {}), address_range(gpu, memory, size=256)
    if barrier:
        s.transition(gpu, commands, image, barrier)
    regions = s.regions(REGION | {"addressRange": area, "addressFlags": flags}, changes, second)
    gpu.call(owner, commands, {"image": image, "pRegions": regions})


@fires("addressRange-13027", owners=INFO)
def test_range_aliases_image(gpu, owner, broken):
    addressable = vk.MemoryAllocateFlagsInfo(flags=vk.MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT)
    memory = gpu.memory(memory_type=MemoryType.DEVICE_LOCAL, pNext=[addressable])
    buffer = gpu.bind(gpu.buffer(size=8192, usage=s.TRANSFERS | vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT), memory)
    area = {"address": gpu.address(buffer) + (3844 if broken else 3840), "size": 256}
    copy = {"image": gpu.bind(gpu.image(), memory, 4096), "pRegions": [REGION | {"addressRange": area}]}
    gpu.call(owner, gpu.recording(), copy)
