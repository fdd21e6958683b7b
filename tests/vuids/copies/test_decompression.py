from tests.support import Device, row, rows, twin, vk

EXT, NV = "vkCmdDecompressMemoryEXT", "vkCmdDecompressMemoryNV"
INDIRECT_EXT, INDIRECT_NV = "vkCmdDecompressMemoryIndirectCountEXT", "vkCmdDecompressMemoryIndirectCountNV"
GDEFLATE, TILE = vk.MEMORY_DECOMPRESSION_METHOD_GDEFLATE_1_0_BIT_EXT, 1 << 16
DECOMPRESSION, INDIRECT = vk.BUFFER_USAGE_2_MEMORY_DECOMPRESSION_BIT_EXT, vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT
OTHER = vk.BUFFER_USAGE_TRANSFER_DST_BIT
UNABLE = Device(limits={"decompressionMethods": 0})
INFO = {EXT: "VkDecompressMemoryInfoEXT"}


def address(gpu, usage):
    """Of two tiles."""
    usage |= vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    narrow = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    return gpu.address(
        gpu.bound_buffer(size=2 * TILE, usage=narrow, pNext=[vk.BufferUsageFlags2CreateInfo(usage=usage)])
    )


@rows(
    row("compressedSize-11795", compressedSize=0),
    row("decompressedSize-11796", decompressedSize=0),
    row("srcAddress-07685", source=twin(4, 2)),
    row("dstAddress-07687", target=twin(4, 2)),
    row("srcAddress-07686", source=twin(2 * TILE - 64, 2 * TILE - 60)),
    row("dstAddress-07688", target=twin(2 * TILE - 256, 2 * TILE - 252)),
    row("srcAddress-07691", target=twin(64, 60), given={"in_place": True}),
    row("srcAddress-11764", source_usage=OTHER, owners={EXT: "VkDecompressMemoryRegionEXT"}),
    row("dstAddress-11765", target_usage=OTHER, owners={EXT: "VkDecompressMemoryRegionEXT"}),
    row("decompressionMethod-09395", decompressedSize=twin(TILE, TILE + 1), owners={NV: "VkDecompressMemoryRegionNV"}),
    row("decompressionMethod-11762", decompressedSize=twin(TILE, TILE + 1), owners=INFO),
    row("decompressionMethod-11763", device=UNABLE, owners=INFO),
    row("memoryDecompression-11761", without="memoryDecompression", owners=EXT),
    row("None-07684", without="memoryDecompression", owners=NV),
    owners={EXT: "VkDecompressMemoryRegionEXT", NV: "VkDecompressMemoryRegionNV"},
)
def test_direct(
    gpu, owner, source=0, target=0, source_usage=DECOMPRESSION, target_usage=DECOMPRESSION, in_place=False, **sizes
):
    start = address(gpu, source_usage)
    region = {"srcAddress": start + source, "dstAddress": (start if in_place else address(gpu, target_usage)) + target}
    region |= {"compressedSize": 64, "decompressedSize": 256} | sizes
    method = {"decompressionMethod": GDEFLATE}
    gpu.call(owner, gpu.recording(), method | {"pRegions": [region]} if owner == EXT else [region | method])


@rows(
    row("None-07692", without="memoryDecompression"),
    row("indirectCommandsAddress-07694", commands_usage=OTHER),
    row("indirectCommandsAddress-07695", commands=twin(4, 2)),
    row("indirectCommandsCountAddress-07697", count_usage=OTHER),
    row("indirectCommandsCountAddress-07698", count=twin(4, 2)),
    row("stride-11767", stride=twin(32, 28), owners=INDIRECT_EXT),
    row("stride-11770", stride=twin(44, 42), owners=INDIRECT_NV),
    row("decompressionMethod-11810", device=UNABLE, owners=INDIRECT_EXT),
    row(
        "maxDecompressionCount-11768",
        most=twin(16, 17),
        given={"device": Device(limits={"maxDecompressionIndirectCount": 16})},
        owners=INDIRECT_EXT,
    ),
    owners=(INDIRECT_EXT, INDIRECT_NV),
)
def test_indirect(gpu, owner, commands=0, count=0, commands_usage=INDIRECT, count_usage=INDIRECT, stride=40, most=1):
    addresses = address(gpu, commands_usage) + commands, address(gpu, count_usage) + count
    gpu.call(owner, gpu.recording(), *((GDEFLATE, *addresses, most) if owner == INDIRECT_EXT else addresses), stride)
