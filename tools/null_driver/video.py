"""What the video engine can do, whatever the profile. The numbers are near those of a desktop GPU."""

from __future__ import annotations

_QUANTIZERS = {"minQp": 1, "maxQp": 51}
_REFERENCES = {"maxPPictureL0ReferenceCount": 4, "maxBPictureL0ReferenceCount": 4, "maxL1ReferenceCount": 2}

# Structure -> member -> its value in C. Flags that are not listed have every bit.
CAPABILITIES: dict[str, dict[str, object]] = {
    "VkVideoCapabilitiesKHR": {
        "minBitstreamBufferOffsetAlignment": 64,
        "minBitstreamBufferSizeAlignment": 32,
        "minCodedExtent": "{32, 32}",
        "maxCodedExtent": "{4096, 4096}",
        "maxDpbSlots": 17,
        "maxActiveReferencePictures": 16,
    },
    "VkVideoDecodeH264CapabilitiesKHR": {
        "maxLevelIdc": "STD_VIDEO_H264_LEVEL_IDC_5_1",
        "fieldOffsetGranularity": "{0, 16}",
    },
    "VkVideoDecodeH265CapabilitiesKHR": {"maxLevelIdc": "STD_VIDEO_H265_LEVEL_IDC_5_1"},
    "VkVideoDecodeAV1CapabilitiesKHR": {"maxLevel": "STD_VIDEO_AV1_LEVEL_5_1"},
    "VkVideoDecodeVP9CapabilitiesKHR": {"maxLevel": "STD_VIDEO_VP9_LEVEL_5_1"},
    "VkVideoEncodeCapabilitiesKHR": {"maxRateControlLayers": 4, "maxBitrate": 120_000_000, "maxQualityLevels": 4},
    "VkVideoEncodeH264CapabilitiesKHR": {
        "maxLevelIdc": "STD_VIDEO_H264_LEVEL_IDC_5_1",
        "maxSliceCount": 32,
        "maxTemporalLayerCount": 4,
        **_QUANTIZERS,
        **_REFERENCES,
    },
    "VkVideoEncodeH265CapabilitiesKHR": {
        "maxLevelIdc": "STD_VIDEO_H265_LEVEL_IDC_5_1",
        "maxSliceSegmentCount": 32,
        "maxTiles": "{4, 4}",
        "maxSubLayerCount": 4,
        **_QUANTIZERS,
        **_REFERENCES,
    },
    "VkVideoEncodeAV1CapabilitiesKHR": {
        "maxLevel": "STD_VIDEO_AV1_LEVEL_5_1",
        "codedPictureAlignment": "{8, 8}",
        "maxTiles": "{4, 4}",
        "minTileSize": "{32, 32}",
        "maxTileSize": "{4096, 2304}",
        "maxSingleReferenceCount": 2,
        "singleReferenceNameMask": 0x7F,
        "maxUnidirectionalCompoundReferenceCount": 2,
        "maxUnidirectionalCompoundGroup1ReferenceCount": 2,
        "unidirectionalCompoundReferenceNameMask": 0x5F,
        "maxBidirectionalCompoundReferenceCount": 3,
        "maxBidirectionalCompoundGroup1ReferenceCount": 2,
        "maxBidirectionalCompoundGroup2ReferenceCount": 1,
        "bidirectionalCompoundReferenceNameMask": 0x7F,
        "maxTemporalLayerCount": 4,
        "maxSpatialLayerCount": 2,
        "maxOperatingPoints": 4,
        "minQIndex": 1,
        "maxQIndex": 255,
    },
    "VkVideoEncodeIntraRefreshCapabilitiesKHR": {
        "maxIntraRefreshCycleDuration": 64,
        "maxIntraRefreshActiveReferencePictures": 1,
    },
    "VkVideoEncodeQuantizationMapCapabilitiesKHR": {"maxQuantizationMapExtent": "{256, 256}"},
    "VkVideoEncodeH264QuantizationMapCapabilitiesKHR": {"minQpDelta": -51, "maxQpDelta": 51},
    "VkVideoEncodeH265QuantizationMapCapabilitiesKHR": {"minQpDelta": -51, "maxQpDelta": 51},
    "VkVideoEncodeAV1QuantizationMapCapabilitiesKHR": {"minQIndexDelta": -127, "maxQIndexDelta": 127},
    "VkVideoEncodeFeedback2CapabilitiesKHR": {"maxPerPartitionFeedbackEntries": 32},
    "VkVideoEncodeRgbConversionCapabilitiesVALVE": {},
    "VkVideoDecodeCapabilitiesKHR": {},
    "VkVideoEncodeQualityLevelPropertiesKHR": {
        "preferredRateControlMode": "VK_VIDEO_ENCODE_RATE_CONTROL_MODE_VBR_BIT_KHR",
        "preferredRateControlLayerCount": 1,
    },
    "VkQueueFamilyQueryResultStatusPropertiesKHR": {},
}
