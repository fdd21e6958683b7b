"""The value of each member of an output structure, as a C initializer.

A member has one value under every structure that spells it, so promoted structures agree with their originals.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable

from ..registry import Member, Registry, abi

_BY_VALUE: dict[int | float | str, str] = {
    0: """deviceLUIDValid deviceNodeMask residencyAlignedMipSize protectedNoFault hasPrimary hasRender
        storageTexelBufferOffsetSingleTexelAlignment uniformTexelBufferOffsetSingleTexelAlignment
        drmFormatModifier maxVariableDescriptorCount pciDomain pciDevice pciFunction currentStackIndex""",
    1: """maxSampleMaskWords maxFragmentDualSrcAttachments timestampPeriod minImageCount currentTransform
        combinedImageSamplerDescriptorCount drmFormatModifierPlaneCount maxDeviceFaultCount""",
    2: "discreteQueuePriorities maxSubsampledArrayLayers",
    3: "maxCombinedImageSamplerDescriptorCount samplerYcbcrConversionCount",
    4: """maxTransformFeedbackStreams maxTransformFeedbackBuffers maxDiscardRectangles maxCommandBufferNestingLevel
        maxFragmentSizeAspectRatio maxMeshMultiviewViewCount maxFragmentDensityMapLayers maxExternalQueues
        minVertexInputBindingStrideAlignment robustStorageBufferAccessSizeAlignment maxApronSize
        maxFragmentShadingRateRasterizationSamples maxFragmentShadingRateInvocationCount maxRateControlLayers
        maxResourceDescriptorBufferBindings maxSamplerDescriptorBufferBindings maxQualityLevels
        executionGraphDispatchAddressAlignment""",
    5: "maxDisplacementMicromapSubdivisionLevel",
    7: "maxTexelOffset",
    8: """maxBoundDescriptorSets maxColorAttachments maxFragmentOutputAttachments maxClipDistances maxCullDistances
        maxCombinedClipAndCullDistances maxMultiviewViewCount advancedBlendMaxColorAttachments maxImageCount
        maxDescriptorBufferBindings maxTensorDimensionCount splitBarrierReservedSharedMemory""",
    12: "maxOpacity2StateSubdivisionLevel maxOpacity4StateSubdivisionLevel maxOpacityLossy4StateSubdivisionLevel",
    16: """maxViewports maxSamplerLodBias maxSamplerAnisotropy shadingRatePaletteSize shadingRateMaxCoarseSamples
        maxDescriptorSetUniformBuffersDynamic maxDescriptorSetStorageBuffersDynamic maxActiveReferencePictures
        maxDescriptorSetUpdateAfterBindUniformBuffersDynamic maxDescriptorSetUpdateAfterBindStorageBuffersDynamic
        maxDescriptorSetTotalUniformBuffersDynamic maxDescriptorSetTotalStorageBuffersDynamic maxDpbSlots
        maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic maxFragmentShadingRateCoverageSamples
        maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic maxIndirectCommandsTokenCount
        maxIndirectCommandsStreamCount maxIndirectCommandsLayoutTokenCount minTexelBufferOffsetAlignment
        storageTexelBufferOffsetAlignmentBytes uniformTexelBufferOffsetAlignmentBytes""",
    24: "maxDescriptorSetTotalBuffersDynamic maxDescriptorSetUpdateAfterBindTotalBuffersDynamic",
    31: "maxTexelGatherOffset maxRayRecursionDepth maxRecursionDepth",
    32: """maxVertexInputAttributes maxVertexInputBindings maxTessellationPatchSize maxGeometryShaderInvocations
        subgroupSize minSubgroupSize maxPushDescriptors shaderGroupHandleSize shaderGroupHandleCaptureReplaySize
        shaderGroupHandleAlignment maxRayHitAttributeSize minWidth minHeight identifierSize keySize
        samplerDescriptorAlignment imageDescriptorAlignment bufferDescriptorAlignment tensorDescriptorAlignment
        maxRenderPassStripes meshOutputPerVertexGranularity meshOutputPerPrimitiveGranularity
        clusterTemplateByteAlignment clusterTemplateBoundsByteAlignment""",
    64: "maxTessellationGenerationLevel maxSubgroupSize wavefrontSize nonCoherentAtomSize",
    128: """maxVertexOutputComponents maxFragmentInputComponents maxGeometryInputComponents
        maxGeometryOutputComponents maxTessellationControlPerVertexInputComponents
        maxTessellationControlPerVertexOutputComponents maxTessellationControlPerPatchOutputComponents
        maxTessellationEvaluationInputComponents maxTessellationEvaluationOutputComponents""",
    256: """maxPushConstantsSize maxPushDataSize maxFramebufferLayers maxGeometryOutputVertices
        maxInlineUniformBlockSize minAccelerationStructureScratchOffsetAlignment maxMeshOutputVertices
        maxMeshOutputPrimitives cooperativeMatrixFlexibleDimensionsMaxDimension""",
    2047: "maxVertexInputAttributeOffset maxIndirectCommandsTokenOffset",
    2048: """maxImageDimension3D maxImageArrayLayers maxVertexInputBindingStride maxTransformFeedbackBufferDataStride
        maxIndirectCommandsStreamStride maxIndirectCommandsIndirectStride maxEmbeddedImmutableSamplers
        maxDescriptorSetUniformBuffers maxDescriptorSetStorageBuffers maxDescriptorSetSampledImages""",
    4096: """maxMemoryAllocationCount maxSamplerAllocationCount maxTessellationControlTotalOutputComponents
        minMemoryMapAlignment maxPerStageResources maxPerSetDescriptors maxGraphicsShaderGroupCount
        maxShaderGroupStride maxWidth maxHeight maxDescriptorHeapEmbeddedSamplers maxIndirectPipelineCount
        minImportedHostPointerAlignment minPlacedMemoryMapAlignment""",
    8192: "maxImageDimensionCube maxFramebufferWidth maxFramebufferHeight",
    16384: "maxImageDimension1D maxImageDimension2D",
    32768: """maxComputeSharedMemorySize maxTaskSharedMemorySize maxMeshSharedMemorySize maxTaskTotalMemorySize
        maxMeshTotalMemorySize maxTaskPayloadSize maxTaskPayloadAndSharedMemorySize maxMeshOutputMemorySize
        maxMeshPayloadAndSharedMemorySize maxExecutionGraphShaderPayloadSize""",
    65536: """maxUniformBufferRange maxTexelBufferElements maxDrawMeshTasksCount maxVertexAttribDivisor
        maxTaskOutputCount maxMeshPayloadAndOutputMemorySize""",
    1 << 20: """maxUpdateAfterBindDescriptorsInAllPools maxPerStageUpdateAfterBindResources maxIndirectSequenceCount
        maxPerStageDescriptorUpdateAfterBindSamplers maxDescriptorSetUpdateAfterBindSamplers
        maxPerStageDescriptorUpdateAfterBindUniformBuffers maxDescriptorSetUpdateAfterBindUniformBuffers
        maxPerStageDescriptorUpdateAfterBindStorageBuffers maxDescriptorSetUpdateAfterBindStorageBuffers
        maxPerStageDescriptorUpdateAfterBindSampledImages maxDescriptorSetUpdateAfterBindSampledImages
        maxPerStageDescriptorUpdateAfterBindStorageImages maxDescriptorSetUpdateAfterBindStorageImages
        maxPerStageDescriptorUpdateAfterBindStorageTensors maxDescriptorSetUpdateAfterBindStorageTensors
        maxPerStageDescriptorUpdateAfterBindAccelerationStructures
        maxDescriptorSetUpdateAfterBindAccelerationStructures""",
    1 << 22: "maxTaskWorkGroupTotalCount maxMeshWorkGroupTotalCount",
    1 << 24: "maxClusterGeometryIndex maxPartitionCount maxExecutionGraphWorkgroups",
    1 << 27: "maxStorageBufferRange maxMultiviewInstanceIndex",
    1 << 28: "maxShaderBindingTableRecordIndex",
    1 << 30: "maxDrawIndirectCount maxRayDispatchInvocationCount",
    1 << 32: "maxMemoryAllocationSize maxBufferSize maxTimelineSemaphoreValueDifference",
    1 << 40: "sparseAddressSpaceSize",
    1 << 41: "extendedSparseAddressSpaceSize",
    -8: "minTexelOffset",
    -32: "minTexelGatherOffset",
    -0.5: "minInterpolationOffset",
    0.125: "pointSizeGranularity lineWidthGranularity extraPrimitiveOverestimationSizeGranularity",
    0.5: "maxInterpolationOffset primitiveOverestimationSize maxExtraPrimitiveOverestimationSize",
    "UINT32_MAX": "maxDrawIndexedIndexValue",
    "{65535, 65535, 65535}": "maxComputeWorkGroupCount maxTaskWorkGroupCount maxMeshWorkGroupCount",
    "{65536, 65536, 65536}": "maxWorkGroupCount maxExecutionGraphWorkgroupCount",
    "{1024, 1024, 64}": "maxComputeWorkGroupSize",
    "{8192, 8192}": "maxViewportDimensions maxImageExtent maxCodedExtent maxSrcExtent maxDstExtent",
    "{256, 256}": "currentExtent",
    "{64, 64}": "maxWeightFilterDimension maxBlockMatchRegion maxBoxFilterBlockSize",
    "{1, 1}": "minImageExtent minSrcExtent minDstExtent",
    "{4, 4}": "maxFragmentSize maxSampleLocationGridSize",
    "{-16384, 16383}": "viewportBoundsRange",
    "{1, 256}": "pointSizeRange",
    "{1, 8}": "lineWidthRange",
    "{0, 0.9375}": "sampleLocationCoordinateRange",
    "{1, 4, 0, 0}": "conformanceVersion",
    "VK_HEADER_VERSION_COMPLETE": "apiVersion driverVersion",
    "VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU": "deviceType",
    '"pyvalidation null driver"': "deviceName driverName",
    "0xffff": "vendorID",
    "VK_FORMAT_R8G8B8A8_UNORM": "format colorAttachmentFormat",
    "ORDINARY_MEMORY_TYPES": "memoryTypeBits",
}
_VALUES = {name: str(value) for value, names in _BY_VALUE.items() for name in names.split()}
_SAMPLE_COUNTS = "0xf"
_EXTENTS = {"min": "{8, 8}", "max": "{32, 32}"}


def braces(items: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, items)) + "}"


def every_bit(registry: Registry, flags: str) -> int:
    enum = registry.enums.get(registry.flags[flags].bits)
    single_bits = (bit for bit in enum.values.values() if not bit & (bit - 1)) if enum else ()
    return functools.reduce(operator.or_, single_bits, 0)


def initializer(registry: Registry, struct_name: str, **given: object) -> str:
    """Every member but the pointers and their counts, which stay zero."""
    owner = registry.structs[struct_name]
    counts = {member.count for member in owner.members if member.pointers}
    members = [m for m in owner.members if not m.pointers and m.name not in counts and m.name != "sType"]
    values = [f".{m.name} = {given.get(m.name) or _value(registry, m)}" for m in members[: 1 if owner.union else None]]
    return braces([f".sType = {owner.stype}", *values] if owner.stype else values)


def _value(registry: Registry, member: Member) -> str:
    if member.name in _VALUES and _fits(registry, member, _VALUES[member.name]):
        return _VALUES[member.name]
    if member.type == "char":
        return '"null"'
    if len(member.dimensions) == 1 and member.type == "uint8_t":
        return braces(range(1, member.dimensions[0] + 1))
    if member.dimensions:
        limit = len(member.dimensions) == 1 and member.limit_type.startswith("max")
        return braces([_element(registry, member)] * member.dimensions[0]) if limit else "{}"
    return _element(registry, member)


def _fits(registry: Registry, member: Member, value: str) -> bool:
    """Unrelated structures share some names, for members of another shape."""
    if member.dimensions or member.type in registry.structs:
        return value[0] in '{"'
    return value[0] not in '{"' and not (value.isdigit() and int(value) >> 8 * abi.size_of(registry, member.type))


def _element(registry: Registry, member: Member) -> str:
    name, kind = member.name, member.limit_type
    if member.type == "VkExtent2D":
        return _EXTENTS.get(name[:3], "{16, 16}")
    if member.type in registry.structs:
        return initializer(registry, member.type)
    if member.type == "VkBool32":
        return "0" if kind == "min" or name.startswith(("requires", "prefers")) else "1"
    if member.type == "VkSampleCountFlags":
        return _SAMPLE_COUNTS
    if member.type in registry.flags:
        return f"{every_bit(registry, member.type):#x}u"
    if member.type in registry.enums:
        return next(iter(registry.enums[member.type].values), "0")
    if member.type in registry.handles or registry.scalars.get(member.type) == "void*":
        return "0"
    return "1" if member.bits else str(_number(member, abi.size_of(registry, member.type)))


def _number(member: Member, size: int) -> int:
    name, kind = member.name, member.limit_type
    if name.endswith("Alignment") or "Granularity" in name:
        return 64
    if name.endswith(("DescriptorSize", "DataSize")) and not name.startswith("max"):
        return 32
    if kind == "bits" or name.startswith("min") or size < 4:
        return 8
    if name.startswith("max") or name.endswith("AddressSpaceSize"):
        return 1 << 30 if size == 8 else 1024
    return 1024 if name.endswith("Size") or name == "size" else 16
