"""Decompressing memory, in the forms of VK_EXT_memory_decompression and of its predecessor."""

from ... import Findings, checks, limits, named, show, vk
from ...knowledge.address_ranges import address_has_room, address_has_usage
from ...knowledge.addresses import buffer_at
from ...knowledge.comparisons import at_most, intersect, is_multiple, needs

Region = vk.VkDecompressMemoryRegionEXT | vk.VkDecompressMemoryRegionNV
Indirect = vk.vkCmdDecompressMemoryIndirectCountEXT | vk.vkCmdDecompressMemoryIndirectCountNV

GDEFLATE = vk.VK_MEMORY_DECOMPRESSION_METHOD_GDEFLATE_1_0_BIT_EXT
GDEFLATE_TILE = 1 << 16
ALIGNMENT = 4
DECOMPRESSION, INDIRECT = vk.VK_BUFFER_USAGE_2_MEMORY_DECOMPRESSION_BIT_EXT, vk.VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT

NEEDS_FEATURE = {
    vk.vkCmdDecompressMemoryEXT: "memoryDecompression-11761",
    vk.vkCmdDecompressMemoryNV: "None-07684",
    vk.vkCmdDecompressMemoryIndirectCountEXT: "None-07692",
    vk.vkCmdDecompressMemoryIndirectCountNV: "None-07692",
}
UNSUPPORTED = {
    vk.VkDecompressMemoryInfoEXT: "decompressionMethod-11763",
    vk.vkCmdDecompressMemoryIndirectCountEXT: "decompressionMethod-11810",
}
STRIDES = {
    vk.vkCmdDecompressMemoryIndirectCountEXT: ("stride-11767", vk.VkDecompressMemoryRegionEXT._size),
    vk.vkCmdDecompressMemoryIndirectCountNV: ("stride-11770", vk.VkDecompressMemoryRegionNV._size),
}


def _has_usage(identifier: str, usage: int, address: int, shown: object) -> Findings:
    yield from address_has_usage(identifier, address, usage, shown)
    if address and not buffer_at(address):
        yield identifier, f"{shown} lies in no live buffer whose address has been retrieved"


def _fits_a_tile(identifier: str, method: int, region: Region) -> Findings:
    if method == GDEFLATE and region.decompressedSize > GDEFLATE_TILE:
        yield identifier, f"{show(region).decompressedSize} exceeds the {GDEFLATE_TILE} bytes of a GDeflate tile"


@checks
def enabled(call: vk.vkCmdDecompressMemoryEXT | vk.vkCmdDecompressMemoryNV | Indirect) -> Findings:
    yield from needs(NEEDS_FEATURE[type(call)], True, "memoryDecompression", "this command")


@checks
def method_is_supported(owner: vk.VkDecompressMemoryInfoEXT | vk.vkCmdDecompressMemoryIndirectCountEXT) -> Findings:
    if owner.decompressionMethod & ~limits.decompressionMethods:
        supported = named("VkMemoryDecompressionMethodFlagsEXT", limits.decompressionMethods)
        yield (
            UNSUPPORTED[type(owner)],
            f"{show(owner).decompressionMethod} is not in decompressionMethods ({supported})",
        )


# Regions


@checks
def ranges(region: Region) -> Findings:
    source, target, shown = region.srcAddress, region.dstAddress, show(region)
    if not region.compressedSize:
        yield "compressedSize-11795", f"{shown.compressedSize} must be greater than 0"
    if not region.decompressedSize:
        yield "decompressedSize-11796", f"{shown.decompressedSize} must be greater than 0"
    yield from is_multiple("srcAddress-07685", source, ALIGNMENT, shown.srcAddress)
    yield from is_multiple("dstAddress-07687", target, ALIGNMENT, shown.dstAddress)
    yield from address_has_room("srcAddress-07686", source, region.compressedSize, shown.srcAddress)
    yield from address_has_room("dstAddress-07688", target, region.decompressedSize, shown.dstAddress)
    if intersect(source, region.compressedSize, target, region.decompressedSize):
        yield (
            "srcAddress-07691",
            f"{shown.compressedSize} from {shown.srcAddress} overlaps what is written at {target:#x}",
        )


@checks
def buffers_allow_it(region: vk.VkDecompressMemoryRegionEXT) -> Findings:
    yield from _has_usage("srcAddress-11764", DECOMPRESSION, region.srcAddress, show(region).srcAddress)
    yield from _has_usage("dstAddress-11765", DECOMPRESSION, region.dstAddress, show(region).dstAddress)


@checks
def tiles(info: vk.VkDecompressMemoryInfoEXT) -> Findings:
    for region in info.pRegions:
        yield from _fits_a_tile("decompressionMethod-11762", info.decompressionMethod, region)


@checks
def tile(region: vk.VkDecompressMemoryRegionNV) -> Findings:
    yield from _fits_a_tile("decompressionMethod-09395", region.decompressionMethod, region)


# Indirect commands


@checks
def parameters(call: Indirect) -> Findings:
    commands, shown = call.indirectCommandsAddress, show(call).indirectCommandsAddress
    yield from _has_usage("indirectCommandsAddress-07694", INDIRECT, commands, shown)
    yield from is_multiple("indirectCommandsAddress-07695", commands, ALIGNMENT, shown)
    count, shown_count = call.indirectCommandsCountAddress, show(call).indirectCommandsCountAddress
    yield from _has_usage("indirectCommandsCountAddress-07697", INDIRECT, count, shown_count)
    yield from is_multiple("indirectCommandsCountAddress-07698", count, ALIGNMENT, shown_count)
    identifier, least = STRIDES[type(call)]
    if call.stride % ALIGNMENT or call.stride < least:
        yield identifier, f"{show(call).stride} must be a multiple of {ALIGNMENT}, and at least {least}"


@checks
def most_regions(call: vk.vkCmdDecompressMemoryIndirectCountEXT) -> Findings:
    shown = show(call).maxDecompressionCount
    yield from at_most(
        "maxDecompressionCount-11768", call.maxDecompressionCount, "maxDecompressionIndirectCount", shown
    )
