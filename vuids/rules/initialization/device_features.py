"""The features and extensions that a device can have together."""

from ... import Findings, checks, current, show, vk
from ...api.driver import ask, blank
from ...knowledge.capabilities import add_names, requested_features
from ...knowledge.tolerance import tolerated
from .support import properties

Info = vk.VkDeviceCreateInfo

# The structure of each version, and those that it replaces, without "VkPhysicalDevice" and "Features".
REPLACED = {
    "pNext-02829": (
        vk.VkPhysicalDeviceVulkan11Features,
        "16BitStorage Multiview VariablePointers ProtectedMemory SamplerYcbcrConversion ShaderDrawParameters",
    ),
    "pNext-02830": (
        vk.VkPhysicalDeviceVulkan12Features,
        """8BitStorage ShaderAtomicInt64 ShaderFloat16Int8 DescriptorIndexing ScalarBlockLayout ImagelessFramebuffer
        UniformBufferStandardLayout ShaderSubgroupExtendedTypes SeparateDepthStencilLayouts HostQueryReset
        TimelineSemaphore BufferDeviceAddress VulkanMemoryModel""",
    ),
    "pNext-06532": (
        vk.VkPhysicalDeviceVulkan13Features,
        """DynamicRendering ImageRobustness InlineUniformBlock Maintenance4 PipelineCreationCacheControl PrivateData
        ShaderDemoteToHelperInvocation ShaderIntegerDotProduct ShaderTerminateInvocation SubgroupSizeControl
        Synchronization2 TextureCompressionASTCHDR ZeroInitializeWorkgroupMemory""",
    ),
    "pNext-10360": (
        vk.VkPhysicalDeviceVulkan14Features,
        """GlobalPriorityQuery ShaderSubgroupRotate ShaderFloatControls2 ShaderExpectAssume LineRasterization
        VertexAttributeDivisor IndexTypeUint8 DynamicRenderingLocalRead Maintenance5 Maintenance6
        PipelineProtectedAccess PipelineRobustness HostImageCopy""",
    ),
}

SUMMARIES = tuple(
    (identifier, summary, tuple(getattr(vk, f"VkPhysicalDevice{part}Features") for part in parts.split()))
    for identifier, (summary, parts) in REPLACED.items()
)

# Extensions that became features, which a version's structure must not contradict.
PROMOTED = (
    (
        "ppEnabledExtensionNames-04476",
        "VK_KHR_shader_draw_parameters",
        vk.VkPhysicalDeviceVulkan11Features,
        "shaderDrawParameters",
    ),
    (
        "ppEnabledExtensionNames-02831",
        "VK_KHR_draw_indirect_count",
        vk.VkPhysicalDeviceVulkan12Features,
        "drawIndirectCount",
    ),
    (
        "ppEnabledExtensionNames-02832",
        "VK_KHR_sampler_mirror_clamp_to_edge",
        vk.VkPhysicalDeviceVulkan12Features,
        "samplerMirrorClampToEdge",
    ),
    (
        "ppEnabledExtensionNames-02833",
        "VK_EXT_descriptor_indexing",
        vk.VkPhysicalDeviceVulkan12Features,
        "descriptorIndexing",
    ),
    (
        "ppEnabledExtensionNames-02834",
        "VK_EXT_sampler_filter_minmax",
        vk.VkPhysicalDeviceVulkan12Features,
        "samplerFilterMinmax",
    ),
    (
        "ppEnabledExtensionNames-02835",
        "VK_EXT_shader_viewport_index_layer",
        vk.VkPhysicalDeviceVulkan12Features,
        "shaderOutputViewportIndex",
    ),
    (
        "ppEnabledExtensionNames-02835",
        "VK_EXT_shader_viewport_index_layer",
        vk.VkPhysicalDeviceVulkan12Features,
        "shaderOutputLayer",
    ),
    ("ppEnabledExtensionNames-10858", "VK_KHR_push_descriptor", vk.VkPhysicalDeviceVulkan14Features, "pushDescriptor"),
)

# Pairs of features or extensions.
EXCLUSIVE = (
    ("ppEnabledExtensionNames-00374", "VK_KHR_maintenance1", "VK_AMD_negative_viewport_height"),
    ("ppEnabledExtensionNames-03328", "VK_KHR_buffer_device_address", "VK_EXT_buffer_device_address"),
    ("shadingRateImage-04478", "shadingRateImage", "pipelineFragmentShadingRate"),
    ("shadingRateImage-04479", "shadingRateImage", "primitiveFragmentShadingRate"),
    ("shadingRateImage-04480", "shadingRateImage", "attachmentFragmentShadingRate"),
    ("fragmentDensityMap-04481", "fragmentDensityMap", "pipelineFragmentShadingRate"),
    ("fragmentDensityMap-04482", "fragmentDensityMap", "primitiveFragmentShadingRate"),
    ("fragmentDensityMap-04483", "fragmentDensityMap", "attachmentFragmentShadingRate"),
    ("None-08095", "descriptorBuffer", "VK_AMD_shader_fragment_mask"),
)

# A feature, and the one that it builds on.
DEPENDENT = (
    ("None-04896", "sparseImageInt64Atomics", "shaderImageInt64Atomics"),
    ("None-04897", "sparseImageFloat32Atomics", "shaderImageFloat32Atomics"),
    ("None-04898", "sparseImageFloat32AtomicAdd", "shaderImageFloat32AtomicAdd"),
    ("sparseImageFloat32AtomicMinMax-04975", "sparseImageFloat32AtomicMinMax", "shaderImageFloat32AtomicMinMax"),
    (
        "VUID-VkPhysicalDeviceVariablePointersFeatures-variablePointers-01431",
        "variablePointers",
        "variablePointersStorageBuffer",
    ),
    ("VUID-VkPhysicalDeviceMultiviewFeatures-multiviewGeometryShader-00580", "multiviewGeometryShader", "multiview"),
    (
        "VUID-VkPhysicalDeviceMultiviewFeatures-multiviewTessellationShader-00581",
        "multiviewTessellationShader",
        "multiview",
    ),
    ("VUID-VkPhysicalDeviceMeshShaderFeaturesEXT-multiviewMeshShader-07032", "multiviewMeshShader", "multiview"),
    (
        "VUID-VkPhysicalDeviceMeshShaderFeaturesEXT-primitiveFragmentShadingRateMeshShader-07033",
        "primitiveFragmentShadingRateMeshShader",
        "primitiveFragmentShadingRate",
    ),
    (
        "VUID-VkPhysicalDeviceRayTracingPipelineFeaturesKHR-rayTracingPipelineShaderGroupHandleCaptureReplayMixed-03575",
        "rayTracingPipelineShaderGroupHandleCaptureReplayMixed",
        "rayTracingPipelineShaderGroupHandleCaptureReplay",
    ),
    (
        "VUID-VkPhysicalDeviceRobustness2FeaturesKHR-robustBufferAccess2-04000",
        "robustBufferAccess2",
        "robustBufferAccess",
    ),
)

BUFFER_UPDATES = tuple(
    f"descriptorBinding{kind}BufferUpdateAfterBind" for kind in ("Uniform", "Storage", "UniformTexel", "StorageTexel")
)


@checks
def features_are_given_once(info: Info) -> Findings:
    if info.raw.pEnabledFeatures and info.find(vk.VkPhysicalDeviceFeatures2):
        yield "pNext-00373", f"{show(info).pEnabledFeatures!s} must be NULL, as the chain has VkPhysicalDeviceFeatures2"
    for identifier, summary, parts in SUMMARIES:
        for part in parts:
            if info.find(summary) and (repeated := info.find(part)):
                yield (
                    identifier,
                    f"{show(repeated)} must not be chained beside {summary.__name__}, which has its features",
                )


@checks
def extensions_agree_with_versions(info: Info) -> Findings:
    enabled = info.ppEnabledExtensionNames
    for identifier, extension, structure, feature in PROMOTED:
        if extension in enabled and (summary := info.find(structure)) and not getattr(summary, feature):
            yield identifier, f"{getattr(show(summary), feature)} must be VK_TRUE, as {extension} is enabled"
    core = info.find(vk.VkPhysicalDeviceVulkan12Features)
    if core and core.bufferDeviceAddress and "VK_EXT_buffer_device_address" in enabled:
        yield "pNext-04748", f"{show(core).bufferDeviceAddress} excludes VK_EXT_buffer_device_address, which is enabled"


@checks
def extensions_suit_the_device(info: Info) -> Findings:
    enabled, gpu, shown = info.ppEnabledExtensionNames, current.physical_device, show(info).ppEnabledExtensionNames
    if "VK_AMD_negative_viewport_height" in enabled and gpu.api_version >= vk.VK_API_VERSION_1_1:
        yield (
            "ppEnabledExtensionNames-01840",
            f"{shown!s} has VK_AMD_negative_viewport_height, but {gpu} supports Vulkan 1.1, which replaces it",
        )
    if "VK_KHR_portability_subset" in gpu.supported_extensions and "VK_KHR_portability_subset" not in enabled:
        yield "pProperties-04451", f"{shown!s} must have VK_KHR_portability_subset, as {gpu} offers it"


@checks
def combinations(info: Info) -> Findings:
    enabled = requested_features(info)
    add_names(enabled, info.ppEnabledExtensionNames)
    for identifier, first, second in EXCLUSIVE:
        if first in enabled and second in enabled:
            yield identifier, f"{show(info)} enables both {first} and {second}, which exclude each other"
    for identifier, feature, basis in DEPENDENT:
        if feature in enabled and basis not in enabled:
            yield identifier, f"{show(info)} enables {feature}, but not {basis}, which that needs"
    has_updates = any(feature in enabled for feature in BUFFER_UPDATES)
    if has_updates and "robustBufferAccess" in enabled and not _updates_are_robust():
        updates = [feature for feature in BUFFER_UPDATES if feature in enabled]
        yield (
            "robustBufferAccess-10247",
            f"{show(info)} enables robustBufferAccess and {', '.join(updates)}, but robustBufferAccessUpdateAfterBind "
            "is VK_FALSE",
        )


def _updates_are_robust() -> bool:
    answer = blank(vk.VkPhysicalDeviceDescriptorIndexingProperties)
    ask(vk.vkGetPhysicalDeviceProperties2, current.physical_device, blank(vk.VkPhysicalDeviceProperties2, pNext=answer))
    return bool(answer.robustBufferAccessUpdateAfterBind)


@checks
def no_device_layers(info: Info) -> Findings:
    if info.enabledLayerCount:
        yield (
            "enabledLayerCount-12384",
            tolerated("12384", f"{show(info).enabledLayerCount} must be 0: layers belong to the instance"),
        )
    # A layer above that copies the structure may point to an empty array where the application gave NULL.
    if info.enabledLayerCount and info.raw.ppEnabledLayerNames:
        yield (
            "ppEnabledLayerNames-12385",
            tolerated("12385", f"{show(info).ppEnabledLayerNames} must be NULL: layers belong to the instance"),
        )


@checks
def internal_cache(control: vk.VkDevicePipelineBinaryInternalCacheControlKHR) -> Findings:
    supported = properties(vk.VkPhysicalDevicePipelineBinaryPropertiesKHR, "VK_KHR_pipeline_binary")
    if control.disableInternalCache and not supported.pipelineBinaryInternalCacheControl:
        yield (
            "disableInternalCache-09602",
            f"{show(control).disableInternalCache} needs pipelineBinaryInternalCacheControl, which the device lacks",
        )
