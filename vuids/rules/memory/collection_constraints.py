"""The constraints of a Fuchsia buffer collection, and the buffers and images that are created from it."""

from ... import Findings, checks, features, named, show, tracks, vk
from ...knowledge.bindings import Binding
from ...knowledge.bits import any_of
from ...knowledge.create_infos import SHADING_RATE, buffer_usage, image_flags, image_usage
from ...knowledge.digests import digest
from ...state import BufferCollection, DeviceMemory

Constrain = vk.vkSetBufferCollectionBufferConstraintsFUCHSIA | vk.vkSetBufferCollectionImageConstraintsFUCHSIA
Slot = vk.VkBufferCollectionBufferCreateInfoFUCHSIA | vk.VkBufferCollectionImageCreateInfoFUCHSIA

CONSTRAINED_TWICE = {
    vk.vkSetBufferCollectionBufferConstraintsFUCHSIA: "collection-06403",
    vk.vkSetBufferCollectionImageConstraintsFUCHSIA: "collection-06394",
}
NO_SUCH_BUFFER = {
    vk.VkBufferCollectionBufferCreateInfoFUCHSIA: "index-06388",
    vk.VkBufferCollectionImageCreateInfoFUCHSIA: "index-06391",
}
_COLOR, _DEPTH = vk.VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT, vk.VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT
# A usage, and the format features of which it needs one.
FEATURES_OF_USAGE = (
    ("pFormatConstraints-06396", vk.VK_IMAGE_USAGE_SAMPLED_BIT, vk.VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT),
    ("pFormatConstraints-06397", vk.VK_IMAGE_USAGE_STORAGE_BIT, vk.VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT),
    ("pFormatConstraints-06398", vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, _COLOR),
    ("pFormatConstraints-06399", vk.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, _DEPTH),
    ("pFormatConstraints-06400", vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, _COLOR | _DEPTH),
    (
        "attachmentFragmentShadingRate-06401",
        SHADING_RATE,
        vk.VK_FORMAT_FEATURE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR,
    ),
)
BUFFER_FEATURES = (
    vk.VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT
    | vk.VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT
    | vk.VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_ATOMIC_BIT
    | vk.VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT
    | vk.VK_FORMAT_FEATURE_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR
)


def _kind(info: vk.VkBufferCreateInfo | vk.VkImageCreateInfo) -> int:
    """An image's format and tiling are left out, as Sysmem may choose them where the constraints do not."""
    if isinstance(info, vk.VkBufferCreateInfo):
        return digest(info.flags, info.size, buffer_usage(info), info.sharingMode)
    return digest(image_flags(info), info.imageType, info.mipLevels, info.arrayLayers, info.samples)


# Constraints


@checks
def constrained_once(call: Constrain) -> Findings:
    if call.collection.is_constrained:
        yield CONSTRAINED_TWICE[type(call)], f"{show(call).collection} has its constraints already"


@checks
def buffer_features(info: vk.VkBufferConstraintsInfoFUCHSIA) -> Findings:
    if stray := info.requiredFormatFeatures & ~BUFFER_FEATURES:
        yield (
            "requiredFormatFeatures-06404",
            f"{show(info).requiredFormatFeatures} has {named('VkFormatFeatureFlags', stray)}, which no buffer has",
        )


@checks
def image_features(info: vk.VkImageConstraintsInfoFUCHSIA) -> Findings:
    for choice in info.pFormatConstraints:
        usage = image_usage(choice.imageCreateInfo) & ~(0 if features.attachmentFragmentShadingRate else SHADING_RATE)
        for identifier, bit, needed in FEATURES_OF_USAGE:
            if usage & bit and not choice.requiredFormatFeatures & needed:
                yield (
                    identifier,
                    f"{show(choice).requiredFormatFeatures} needs {any_of('VkFormatFeatureFlags', needed)}, "
                    f"for {named('VkImageUsageFlags', bit)}",
                )


@tracks
def constrained(call: Constrain) -> None:
    call.collection.is_constrained = True
    if isinstance(call, vk.vkSetBufferCollectionBufferConstraintsFUCHSIA):
        call.collection.kinds.append(_kind(call.pBufferConstraintsInfo.createInfo))
    else:
        for choice in call.pImageConstraintsInfo.pFormatConstraints:
            call.collection.kinds.append(_kind(choice.imageCreateInfo))


@checks
def properties_are_settled(call: vk.vkGetBufferCollectionPropertiesFUCHSIA) -> Findings:
    if not call.collection.is_constrained:
        yield "None-06405", f"{show(call).collection} has not been given its constraints"


@tracks
def buffers_counted(call: vk.vkGetBufferCollectionPropertiesFUCHSIA) -> None:
    call.collection.buffer_count = call.pProperties.bufferCount


# Members


@checks
def buffer_exists(slot: Slot) -> Findings:
    if (count := slot.collection.buffer_count) and slot.index >= count:
        yield NO_SUCH_BUFFER[type(slot)], f"{show(slot).index} is not below the {count} buffers of {slot.collection}"


def _is_offered(
    identifier: str, collection: BufferCollection, info: vk.VkBufferCreateInfo | vk.VkImageCreateInfo
) -> Findings:
    if collection.is_constrained and not any(kind == _kind(info) for kind in collection.kinds):
        yield identifier, f"{show(info)} differs from what the constraints of {collection} describe"


@checks
def buffer_is_as_constrained(call: vk.vkCreateBuffer) -> Findings:
    if slot := call.pCreateInfo.find(vk.VkBufferCollectionBufferCreateInfoFUCHSIA):
        yield from _is_offered("pNext-06387", slot.collection, call.pCreateInfo)


@checks
def image_is_as_constrained(call: vk.vkCreateImage) -> Findings:
    if slot := call.pCreateInfo.find(vk.VkBufferCollectionImageCreateInfoFUCHSIA):
        yield from _is_offered("pNext-06389", slot.collection, call.pCreateInfo)


def _is_imported(identifier: str, resource: object, memory: DeviceMemory, bind: Binding) -> Findings:
    if not memory.imported or memory.import_type:
        yield identifier, f"{show(bind).memory} must be imported from the buffer collection of {resource}"


@checks
def buffer_memory(bind: vk.vkBindBufferMemory | vk.VkBindBufferMemoryInfo) -> Findings:
    if bind.buffer.from_collection:
        yield from _is_imported("buffer-06408", bind.buffer, bind.memory, bind)


@checks
def image_memory(bind: vk.vkBindImageMemory) -> Findings:
    if bind.image.from_collection:
        yield from _is_imported("image-06392", bind.image, bind.memory, bind)
