"""What images and views need of their format's features."""

from ... import Findings, checks, features, named, show, vk
from ...knowledge.bits import any_of
from ...knowledge.create_infos import (
    DENSITY_MAP,
    DRM_TILING,
    LINEAR,
    SHADING_RATE,
    external_format,
    features_under,
    image_flags,
    image_usage,
    modifiers,
    view_usage,
)
from ...knowledge.formats import plane_count, support
from ...state.resources import ANY_FEATURES

RENDERED = vk.VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT
DEPTH_TESTED = vk.VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT

# Any one of the features will do.
FEATURES_OF_VIEW_USAGE = (
    ("usage-02274", vk.VK_IMAGE_USAGE_SAMPLED_BIT, vk.VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT),
    ("usage-02275", vk.VK_IMAGE_USAGE_STORAGE_BIT, vk.VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT),
    ("usage-08931", vk.VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, RENDERED),
    ("usage-02277", vk.VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, DEPTH_TESTED),
    ("usage-08932", vk.VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, RENDERED | DEPTH_TESTED),
    ("usage-12488", DENSITY_MAP, vk.VK_FORMAT_FEATURE_2_FRAGMENT_DENSITY_MAP_BIT_EXT),
    ("usage-04550", SHADING_RATE, vk.VK_FORMAT_FEATURE_2_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR),
)


def _creation_features(info: vk.VkImageCreateInfo) -> int:
    if external_format(info) or info.find(vk.VkBufferCollectionImageCreateInfoFUCHSIA):
        return ANY_FEATURES
    supported = support(info.format)
    if info.tiling != DRM_TILING:
        return supported.linear if info.tiling == LINEAR else supported.optimal
    common = ANY_FEATURES
    for modifier in modifiers(info):
        if described := supported.modifiers.get(modifier):
            common &= described.features
    return common


def _lacks(info: vk.VkImageCreateInfo, feature: int) -> str:
    return f"{show(info).format} lacks {named('VkFormatFeatureFlags2', feature)} with {show(info).tiling}"


@checks
def image_features(info: vk.VkImageCreateInfo) -> Findings:
    available = _creation_features(info)
    disjoint, host_transfer = vk.VK_FORMAT_FEATURE_2_DISJOINT_BIT, vk.VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT
    if image_usage(info) & vk.VK_IMAGE_USAGE_HOST_TRANSFER_BIT and not available & host_transfer:
        yield "imageCreateFormatFeatures-09048", f"the usage has host transfers, but {_lacks(info, host_transfer)}"
    if (
        image_flags(info) & vk.VK_IMAGE_CREATE_DISJOINT_BIT
        and plane_count(info.format) > 1
        and not available & disjoint
    ):
        yield "imageCreateFormatFeatures-02260", f"the image is disjoint, but {_lacks(info, disjoint)}"


@checks
def view_features(info: vk.VkImageViewCreateInfo) -> Findings:
    image, usage = info.image, view_usage(info)
    available = features_under(image, support(info.format))
    if not available:
        yield "None-02273", f"{show(info).format} has no features with {named('VkImageTiling', image.tiling)}"
        return
    if available & vk.VK_FORMAT_FEATURE_2_LINEAR_COLOR_ATTACHMENT_BIT_NV:
        available |= RENDERED
    if features.shadingRateImage:  # it shares the usage bit, and has no format feature
        usage &= ~SHADING_RATE
    for identifier, bit, needed in FEATURES_OF_VIEW_USAGE:
        if usage & bit and not available & needed:
            yield (
                identifier,
                f"{show(info).format} lacks {any_of('VkFormatFeatureFlags2', needed)} with "
                f"{named('VkImageTiling', image.tiling)}, but the view has {named('VkImageUsageFlags', bit)}",
            )
