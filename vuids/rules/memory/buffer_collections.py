"""Memory that is imported from a Fuchsia buffer collection."""

from typing import NamedTuple

from ... import Findings, checks, show, tracks, vk
from ...knowledge.allocations import dedicated_buffer, dedicated_image
from ...knowledge.requirements import requirements_of
from ...state import Buffer, Image


class Membership(NamedTuple):
    from_any_collection: str
    from_this_slot: str


MEMBERSHIP = {
    Buffer: Membership(from_any_collection="buffer-06385", from_this_slot="buffer-06380"),
    Image: Membership(from_any_collection="image-06384", from_this_slot="image-06381"),
}


@checks
def import_suits_the_resource(info: vk.VkMemoryAllocateInfo) -> Findings:
    source = info.find(vk.VkImportMemoryBufferCollectionFUCHSIA)
    if not source:
        return
    if image := dedicated_image(info):
        yield from _suits(info, source, image)
    elif buffer := dedicated_buffer(info):
        yield from _suits(info, source, buffer)
    else:
        yield "pNext-06383", f"{show(source)} needs a VkMemoryDedicatedAllocateInfo that names an image or a buffer"


def _suits(
    info: vk.VkMemoryAllocateInfo, source: vk.VkImportMemoryBufferCollectionFUCHSIA, resource: Buffer | Image
) -> Findings:
    from_any, from_this = MEMBERSHIP[Image if isinstance(resource, Image) else Buffer]
    if not resource.from_collection:
        yield from_any, f"{show(source)} is given, but {resource} was not created from a buffer collection"
    elif resource not in source.collection.members or source.collection.members[resource] != source.index:
        yield from_this, f"{resource} was not created from {show(source).index} of {show(source).collection}"
    if (size := requirements_of(resource).size) and info.allocationSize != size:
        yield "allocationSize-06382", f"{show(info).allocationSize} is not the {size} bytes that {resource} requires"


@checks
def memory_type_suits_the_collection(info: vk.VkMemoryAllocateInfo) -> Findings:
    source = info.find(vk.VkImportMemoryBufferCollectionFUCHSIA)
    if source and (allowed := source.collection.memory_types) and not allowed >> min(info.memoryTypeIndex, 32) & 1:
        yield (
            "memoryTypeIndex-06386",
            f"{show(info).memoryTypeIndex} is not among the memoryTypeBits ({allowed:#b}) of {source.collection}",
        )


@tracks
def properties_found(call: vk.vkGetBufferCollectionPropertiesFUCHSIA) -> None:
    """The layer never asks for itself, as the answer may wait for the collection's other participants."""
    call.collection.memory_types = call.pProperties.memoryTypeBits


@tracks
def buffer_joined(call: vk.vkCreateBuffer) -> None:
    if slot := call.pCreateInfo.find(vk.VkBufferCollectionBufferCreateInfoFUCHSIA):
        slot.collection.members[call.pBuffer[0]] = slot.index


@tracks
def image_joined(call: vk.vkCreateImage) -> None:
    if slot := call.pCreateInfo.find(vk.VkBufferCollectionImageCreateInfoFUCHSIA):
        slot.collection.members[call.pImage[0]] = slot.index
