from tests.support import Device, Family, format_lacking, row, rows, twin, vk
from tests.vuids.copies import scenarios as s
from tests.vuids.copies.scenarios import DEPTH, STENCIL, owned

MEMORY, IMAGE = "vkCmdCopyMemoryIndirectKHR", "vkCmdCopyMemoryToImageIndirectKHR"
MEMORY_NV, IMAGE_NV = "vkCmdCopyMemoryIndirectNV", "vkCmdCopyMemoryToImageIndirectNV"
MEMORY_INFO, IMAGE_INFO = {MEMORY: "VkCopyMemoryIndirectInfoKHR"}, {IMAGE: "VkCopyMemoryToImageIndirectInfoKHR"}

GRAPHICS_ONLY = {"device": Device(limits={"supportedQueues": vk.QUEUE_GRAPHICS_BIT})}
SLICES = {"image": s.CUBES, "part": {"layerCount": 4}}


def command_rows(owner, feature, disabled, family, protected=None):
    table = [row(disabled, without=feature), row(family, family=Family.COMPUTE, given=GRAPHICS_ONLY)]
    return owned(owner, *table, *([row(protected, protected=True)] if protected else []))


def region_rows(owners, size, address, stride, count=None, usage=None):
    table = [row(address, offset=twin(4, 2)), row(stride, stride=twin(size, size - 4)), row(stride, stride=62)]
    return owned(owners, *table, *([row(count, count=twin(2, 3)), row(usage, usage=s.TRANSFERS)] if count else []))


@rows(
    *command_rows(
        MEMORY, "indirectMemoryCopy", "indirectMemoryCopy-10935", "commandBuffer-10936", "commandBuffer-10937"
    ),
    *command_rows(
        IMAGE,
        "indirectMemoryToImageCopy",
        "indirectMemoryToImageCopy-10947",
        "commandBuffer-10948",
        "commandBuffer-10949",
    ),
    *command_rows(MEMORY_NV, "indirectCopy", "None-07653", "commandBuffer-07656"),
    *command_rows(IMAGE_NV, "indirectCopy", "None-07660", "commandBuffer-10956"),
    *region_rows(
        MEMORY_INFO, 24, "copyAddressRange-10942", "copyAddressRange-10943", "copyCount-10944", "copyAddressRange-12210"
    ),
    *region_rows(
        IMAGE_INFO, 56, "copyAddressRange-10952", "copyAddressRange-10953", "copyCount-10951", "copyAddressRange-12213"
    ),
    *region_rows(MEMORY_NV, 24, "copyBufferAddress-07654", "stride-07655"),
    *region_rows(IMAGE_NV, 56, "offset-07676", "stride-07677"),
    row("srcCopyFlags-10940", srcCopyFlags=vk.ADDRESS_COPY_PROTECTED_BIT_KHR, owners=MEMORY_INFO),
    row("dstCopyFlags-10941", dstCopyFlags=vk.ADDRESS_COPY_PROTECTED_BIT_KHR, owners=MEMORY_INFO),
    row(
        "dstImage-10955",
        device=format_lacking(s.RGBA, vk.FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR),
        owners=IMAGE_INFO,
    ),
    row("dstImage-07661", image=s.PROTECTED),
    row("dstImage-07664", image={"usage": s.SRC}),
    row("dstImage-07665", image=s.UNBOUND),
    row("dstImage-07673", image=s.SUBSAMPLED, given=s.WITH_SUBSAMPLING),
    row("dstImage-07973", image=s.MULTISAMPLED),
    row("dstImage-10974", device=format_lacking(s.RGBA, vk.FORMAT_FEATURE_TRANSFER_DST_BIT)),
    row("dstImageLayout-07667", barrier=twin(s.GENERAL, s.READ_ONLY)),
    row("dstImageLayout-07669", dstImageLayout=twin(s.FOR_WRITING, s.FOR_READING)),
    row("aspectMask-07662", part=twin(s.layers(DEPTH), s.layers(DEPTH | STENCIL)), given={"image": s.D24_S8}),
    row("aspectMask-12287", part=s.layers(DEPTH)),
    row("commandBuffer-07674", family=Family.COMPUTE, given={"image": s.D32, "part": s.layers(DEPTH)}),
    row("mipLevel-07670", part={"mipLevel": 1}),
    row("dstImage-12288", part={"layerCount": 2}),
    row("dstImage-12289", part=twin({"layerCount": 8}, {"layerCount": 9}), given={"image": s.VOLUME}),
    row("dstImage-12290", part={"layerCount": 3}, given=SLICES),
    row("dstImage-12291", part={"layerCount": 4, "baseArrayLayer": 2}, given=SLICES),
    row("dstImage-12292", part={"layerCount": s.REMAINING, "baseArrayLayer": 9}, given={"image": s.VOLUME}),
    owners=IMAGE_INFO | {IMAGE_NV: IMAGE_NV},
)
def test_copy(gpu, owner, offset=0, stride=64, count=1, usage=vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT, **members):
    commands = s.recording(gpu, members.pop("family", Family.UNIVERSAL), members.pop("protected", False))
    address = s.address(gpu, usage) + offset
    if owner in (IMAGE, IMAGE_NV):
        image, part = s.make_image(gpu, **members.pop("image", {})), s.layers() | members.pop("part", {})
        if barrier := members.pop("barrier", None):
            s.transition(gpu, commands, image, barrier)
        members = {"dstImage": image, "dstImageLayout": s.GENERAL, "pImageSubresources": [part] * count} | members
    if owner.endswith("NV"):
        members |= {"copyBufferAddress": address, "stride": stride}
    else:
        members["copyAddressRange"] = {"address": address, "size": 128, "stride": stride}
    gpu.call(owner, commands, copyCount=count, **members)
