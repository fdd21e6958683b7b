/* Video profiles, their formats, and the memory of sessions. Every codec takes 4:2:0 pictures of 8 or 10 bits. */
#include "driver.h"

#define DECODING 0xffffu /* the codec operations */
#define MAP_USAGE \
    (VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR | VK_IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR)
#define PICTURE_USAGE                                                                    \
    (VK_IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR | VK_IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR | \
     VK_IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR | VK_IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR)
#define PLAIN_USAGE (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT)
#define IMAGE_FLAGS                                                                                         \
    (VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT | VK_IMAGE_CREATE_ALIAS_BIT | \
     VK_IMAGE_CREATE_PROTECTED_BIT)

static const char *header_name(VkVideoCodecOperationFlagBitsKHR operation) {
    switch (operation) {
    case VK_VIDEO_CODEC_OPERATION_DECODE_H264_BIT_KHR: return "VK_STD_vulkan_video_codec_h264_decode";
    case VK_VIDEO_CODEC_OPERATION_DECODE_H265_BIT_KHR: return "VK_STD_vulkan_video_codec_h265_decode";
    case VK_VIDEO_CODEC_OPERATION_DECODE_AV1_BIT_KHR: return "VK_STD_vulkan_video_codec_av1_decode";
    case VK_VIDEO_CODEC_OPERATION_DECODE_VP9_BIT_KHR: return "VK_STD_vulkan_video_codec_vp9_decode";
    case VK_VIDEO_CODEC_OPERATION_ENCODE_H264_BIT_KHR: return "VK_STD_vulkan_video_codec_h264_encode";
    case VK_VIDEO_CODEC_OPERATION_ENCODE_H265_BIT_KHR: return "VK_STD_vulkan_video_codec_h265_encode";
    case VK_VIDEO_CODEC_OPERATION_ENCODE_AV1_BIT_KHR: return "VK_STD_vulkan_video_codec_av1_encode";
    }
    return NULL;
}

static VkResult support(const VkVideoProfileInfoKHR *profile) {
    if (!header_name(profile->videoCodecOperation)) return VK_ERROR_VIDEO_PROFILE_OPERATION_NOT_SUPPORTED_KHR;
    bool has_depth = profile->lumaBitDepth == VK_VIDEO_COMPONENT_BIT_DEPTH_8_BIT_KHR ||
                     profile->lumaBitDepth == VK_VIDEO_COMPONENT_BIT_DEPTH_10_BIT_KHR;
    return profile->chromaSubsampling == VK_VIDEO_CHROMA_SUBSAMPLING_420_BIT_KHR && has_depth
               ? VK_SUCCESS
               : VK_ERROR_VIDEO_PROFILE_FORMAT_NOT_SUPPORTED_KHR;
}

VkResult null_vkGetPhysicalDeviceVideoCapabilitiesKHR(VkPhysicalDevice gpu, const VkVideoProfileInfoKHR *profile,
                                                      VkVideoCapabilitiesKHR *out) {
    VkResult result = support(profile);
    if (result) return result;
    answer(out);
    out->stdHeaderVersion = (VkExtensionProperties){.specVersion = VK_MAKE_API_VERSION(0, 1, 0, 0)};
    strcpy(out->stdHeaderVersion.extensionName, header_name(profile->videoCodecOperation));
    return VK_SUCCESS;
}

VkResult null_vkGetPhysicalDeviceVideoFormatPropertiesKHR(VkPhysicalDevice gpu,
                                                          const VkPhysicalDeviceVideoFormatInfoKHR *info,
                                                          uint32_t *count, VkVideoFormatPropertiesKHR *out) {
    static const struct { VkFormat format; VkImageUsageFlags usage; uint32_t depths, texel; } all[] = {
        {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, PICTURE_USAGE, VK_VIDEO_COMPONENT_BIT_DEPTH_8_BIT_KHR, 0},
        {VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, PICTURE_USAGE, VK_VIDEO_COMPONENT_BIT_DEPTH_8_BIT_KHR, 0},
        {VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16, PICTURE_USAGE, VK_VIDEO_COMPONENT_BIT_DEPTH_10_BIT_KHR, 0},
        {VK_FORMAT_R8_SINT, VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR, ~0u, 16},
        {VK_FORMAT_R8_SINT, VK_IMAGE_USAGE_VIDEO_ENCODE_QUANTIZATION_DELTA_MAP_BIT_KHR, ~0u, 32},
        {VK_FORMAT_R8_UNORM, VK_IMAGE_USAGE_VIDEO_ENCODE_EMPHASIS_MAP_BIT_KHR, ~0u, 16},
    };
    const VkVideoProfileListInfoKHR *list = CHAINED(info, VIDEO_PROFILE_LIST_INFO_KHR);
    uint32_t depths = 0, found = 0;
    for (uint32_t i = 0; list && list->pProfiles && i < list->profileCount; i++) {
        VkResult result = support(&list->pProfiles[i]);
        if (result) return result;
        depths |= list->pProfiles[i].lumaBitDepth;
    }
    for (size_t i = 0; i < LENGTH(all); i++) {
        if (info->imageUsage & (PICTURE_USAGE | MAP_USAGE) & ~all[i].usage || depths & ~all[i].depths) continue;
        if (out && found < *count) {
            VkVideoFormatPropertiesKHR *each = &out[found];
            VkVideoFormatQuantizationMapPropertiesKHR *map = CHAINED(each, VIDEO_FORMAT_QUANTIZATION_MAP_PROPERTIES_KHR);
            answer(each->pNext);
            *each = (VkVideoFormatPropertiesKHR){each->sType, each->pNext, all[i].format, {}, IMAGE_FLAGS,
                                                 VK_IMAGE_TYPE_2D, VK_IMAGE_TILING_OPTIMAL, all[i].usage | PLAIN_USAGE};
            if (map) map->quantizationMapTexelSize = (VkExtent2D){all[i].texel, all[i].texel};
        }
        found++;
    }
    VkResult result = settle_count(count, out, found);
    return found ? result : VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult null_vkGetVideoSessionMemoryRequirementsKHR(VkDevice device, VkVideoSessionKHR session, uint32_t *count,
                                                     VkVideoSessionMemoryRequirementsKHR *out) {
    VkResult result = settle_count(count, out, 2);
    for (uint32_t i = 0; out && i < *count; i++) {
        out[i].memoryBindIndex = i;
        out[i].memoryRequirements =
            (VkMemoryRequirements){4096, 256, 1u << MEMORY_TYPE_DEVICE_LOCAL | 1u << MEMORY_TYPE_PROTECTED};
    }
    return result;
}

/* A family has the codecs of the directions that it supports, and reports results if it has any. */
void null_vkGetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice gpu, uint32_t *count,
                                                    VkQueueFamilyProperties2 *out) {
    ENUMERATE(count, out, answers.all_VkQueueFamilyProperties);
    for (uint32_t i = 0; out && i < *count; i++) {
        VkQueueFamilyVideoPropertiesKHR *video = CHAINED(&out[i], QUEUE_FAMILY_VIDEO_PROPERTIES_KHR);
        VkQueueFamilyQueryResultStatusPropertiesKHR *status =
            CHAINED(&out[i], QUEUE_FAMILY_QUERY_RESULT_STATUS_PROPERTIES_KHR);
        VkQueueFlags flags = out[i].queueFamilyProperties.queueFlags;
        uint32_t operations = (flags & VK_QUEUE_VIDEO_DECODE_BIT_KHR ? DECODING : 0) |
                              (flags & VK_QUEUE_VIDEO_ENCODE_BIT_KHR ? ~DECODING : 0);
        if (video) video->videoCodecOperations &= operations;
        if (status && !operations) status->queryResultStatusSupport = false;
    }
}
