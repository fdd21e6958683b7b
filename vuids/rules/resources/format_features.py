"""What images and views need of their format's features."""

from ... import Findings, checks, named, show, vk
from ...formats import plane_count, support
from ...state.resources import ANY_FEATURES
from .parameters import DRM_TILING, LINEAR, external_format, features_under, image_flags, image_usage, modifiers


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
    available = features_under(info.image, support(info.format))
    if not available:
        yield "None-02273", f"{show(info).format} has no features with {named('VkImageTiling', info.image.tiling)}"
