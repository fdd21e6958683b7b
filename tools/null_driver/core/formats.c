/* Format and image format properties, in every form of the queries. */
#include "driver.h"

#define OLD_FEATURES 0x7fffffffu /* the bits that VkFormatFeatureFlags has */

const Format *format_info(VkFormat format) {
    static const Format unknown = {.block_size = 4, .block_width = 1, .block_height = 1, .aspects = 1};
    const Format *info = formats;
    while (info->format && info->format != format) info++;
    return info->format ? info : &unknown;
}

static const FormatOverride *override_of(VkFormat format) {
    static const FormatOverride none;
    for (size_t i = 0; i < LENGTH(controls.formats); i++)
        if (controls.formats[i].format == format) return &controls.formats[i];
    return &none;
}

FormatFeatures format_features(VkFormat format) {
    return override_of(format)->has_features ? override_of(format)->features : format_info(format)->features;
}

void null_vkGetPhysicalDeviceFormatProperties(VkPhysicalDevice gpu, VkFormat format, VkFormatProperties *out) {
    FormatFeatures all = format_features(format);
    *out = (VkFormatProperties){all.linear & OLD_FEATURES, all.optimal & OLD_FEATURES, all.buffer & OLD_FEATURES};
}

/* The one DRM format modifier is 0, the linear layout. */
void null_vkGetPhysicalDeviceFormatProperties2(VkPhysicalDevice gpu, VkFormat format, VkFormatProperties2 *out) {
    FormatFeatures all = format_features(format);
    uint32_t planes = MAX(format_info(format)->planes, 1), modifiers = all.linear != 0;
    VkFormatProperties3 *wide = CHAINED(out, FORMAT_PROPERTIES_3);
    VkDrmFormatModifierPropertiesListEXT *list = CHAINED(out, DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT);
    VkDrmFormatModifierPropertiesList2EXT *list2 = CHAINED(out, DRM_FORMAT_MODIFIER_PROPERTIES_LIST_2_EXT);
    VkDrmFormatModifierPropertiesEXT linear = {0, planes, all.linear & OLD_FEATURES};
    VkDrmFormatModifierProperties2EXT linear2 = {0, planes, all.linear};
    null_vkGetPhysicalDeviceFormatProperties(gpu, format, &out->formatProperties);
    if (wide) *wide = (VkFormatProperties3){wide->sType, wide->pNext, all.linear, all.optimal, all.buffer};
    VkTensorFormatPropertiesARM *tensor = CHAINED(out, TENSOR_FORMAT_PROPERTIES_ARM);
    VkTensorExplicitTilingFormatPropertiesARM *tiled = CHAINED(out, TENSOR_EXPLICIT_TILING_FORMAT_PROPERTIES_ARM);
    if (tensor) *tensor = (VkTensorFormatPropertiesARM){tensor->sType, tensor->pNext, all.optimal, all.linear};
    if (tiled)
        *tiled = (VkTensorExplicitTilingFormatPropertiesARM){
            tiled->sType, tiled->pNext, all.optimal, all.optimal, all.optimal, all.optimal, all.optimal};
    if (list)
        enumerate(&list->drmFormatModifierCount, list->pDrmFormatModifierProperties, sizeof linear, &linear,
                  sizeof linear, modifiers);
    if (list2)
        enumerate(&list2->drmFormatModifierCount, list2->pDrmFormatModifierProperties, sizeof linear2, &linear2,
                  sizeof linear2, modifiers);
}

static bool allows(VkFormatFeatureFlags2 features, VkImageUsageFlags usage) {
    static const struct { VkImageUsageFlags usage; VkFormatFeatureFlags2 needs; } table[] = {
        {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT},
        {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT},
        {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT},
        {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT},
    };
    for (size_t i = 0; i < LENGTH(table); i++)
        if (usage & table[i].usage && !(features & table[i].needs)) return false;
    return true;
}

VkResult null_vkGetPhysicalDeviceImageFormatProperties(VkPhysicalDevice gpu, VkFormat format, VkImageType type,
                                                       VkImageTiling tiling, VkImageUsageFlags usage,
                                                       VkImageCreateFlags flags, VkImageFormatProperties *out) {
    const VkPhysicalDeviceLimits *limits = &answers.VkPhysicalDeviceProperties.limits;
    const FormatOverride *override = override_of(format);
    bool optimal = tiling == VK_IMAGE_TILING_OPTIMAL, cube = flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
    VkFormatFeatureFlags2 features = optimal ? format_features(format).optimal : format_features(format).linear;
    *out = override->limits;
    if (override->has_limits) return out->maxMipLevels ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED;
    /* Overridden features limit no usage, so that a test can make an image and then misuse it. */
    bool any_usage = flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT || override->has_features;
    if (!features || !(any_usage || allows(features, usage))) return VK_ERROR_FORMAT_NOT_SUPPORTED;

    uint32_t side = type == VK_IMAGE_TYPE_1D   ? limits->maxImageDimension1D
                    : type == VK_IMAGE_TYPE_3D ? limits->maxImageDimension3D
                    : cube                     ? limits->maxImageDimensionCube
                                               : limits->maxImageDimension2D;
    bool multisampled = optimal && type == VK_IMAGE_TYPE_2D && !cube &&
                        features & (VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT |
                                    VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT);
    *out = (VkImageFormatProperties){
        .maxExtent = {side, type == VK_IMAGE_TYPE_1D ? 1 : side, type == VK_IMAGE_TYPE_3D ? side : 1},
        .maxMipLevels = 32 - __builtin_clz(side | 1),
        .maxArrayLayers = type == VK_IMAGE_TYPE_3D ? 1 : limits->maxImageArrayLayers,
        .sampleCounts = multisampled ? limits->framebufferColorSampleCounts : VK_SAMPLE_COUNT_1_BIT,
        .maxResourceSize = 1ull << 40,
    };
    return VK_SUCCESS;
}

VkResult null_vkGetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice gpu,
                                                        const VkPhysicalDeviceImageFormatInfo2 *info,
                                                        VkImageFormatProperties2 *out) {
    const VkPhysicalDeviceExternalImageFormatInfo *wanted = CHAINED(info, PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO);
    VkExternalImageFormatProperties *external = CHAINED(out, EXTERNAL_IMAGE_FORMAT_PROPERTIES);
    const VkPhysicalDeviceImageViewImageFormatInfoEXT *view = CHAINED(info, PHYSICAL_DEVICE_IMAGE_VIEW_IMAGE_FORMAT_INFO_EXT);
    VkFilterCubicImageViewImageFormatPropertiesEXT *cubic = CHAINED(out, FILTER_CUBIC_IMAGE_VIEW_IMAGE_FORMAT_PROPERTIES_EXT);
    VkSamplerYcbcrConversionImageFormatProperties *ycbcr = CHAINED(out, SAMPLER_YCBCR_CONVERSION_IMAGE_FORMAT_PROPERTIES);
    answer(out->pNext);
    if (ycbcr) ycbcr->combinedImageSamplerDescriptorCount = MAX(format_info(info->format)->planes, 1);
    if (external) external->externalMemoryProperties = external_memory(wanted ? wanted->handleType : 0);
    if (view && cubic) {
        cubic->filterCubic = view->imageViewType != VK_IMAGE_VIEW_TYPE_1D;
        cubic->filterCubicMinmax = view->imageViewType == VK_IMAGE_VIEW_TYPE_2D;
    }
    return null_vkGetPhysicalDeviceImageFormatProperties(gpu, info->format, info->type, info->tiling, info->usage,
                                                         info->flags, &out->imageFormatProperties);
}

VkResult null_vkGetPhysicalDeviceExternalImageFormatPropertiesNV(VkPhysicalDevice gpu, VkFormat format,
                                                                 VkImageType type, VkImageTiling tiling,
                                                                 VkImageUsageFlags usage, VkImageCreateFlags flags,
                                                                 VkExternalMemoryHandleTypeFlagsNV handle_type,
                                                                 VkExternalImageFormatPropertiesNV *out) {
    *out = answers.VkExternalImageFormatPropertiesNV;
    out->externalMemoryFeatures = external_memory(handle_type).externalMemoryFeatures;
    out->compatibleHandleTypes = handle_type | controls.compatible_handle_types;
    return null_vkGetPhysicalDeviceImageFormatProperties(gpu, format, type, tiling, usage, flags,
                                                         &out->imageFormatProperties);
}

VkSparseImageFormatProperties sparse_format(VkFormat format) {
    return (VkSparseImageFormatProperties){format_info(format)->aspects, {128, 128, 1}, 0};
}

void null_vkGetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice gpu, VkFormat format, VkImageType type,
                                                         VkSampleCountFlagBits samples, VkImageUsageFlags usage,
                                                         VkImageTiling tiling, uint32_t *count,
                                                         VkSparseImageFormatProperties *out) {
    VkSparseImageFormatProperties all[] = {sparse_format(format)};
    ENUMERATE(count, out, all);
}

void null_vkGetPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice gpu,
                                                          const VkPhysicalDeviceSparseImageFormatInfo2 *info,
                                                          uint32_t *count, VkSparseImageFormatProperties2 *out) {
    VkSparseImageFormatProperties all[] = {sparse_format(info->format)};
    ENUMERATE(count, out, all);
}
