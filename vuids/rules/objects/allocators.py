"""The application's allocation callbacks.

An object is destroyed with them if, and only if, it was created with some. Whether two sets are compatible depends on
what they do, so any set passes for any other.
"""

from typing import TYPE_CHECKING, Any, Union

from ... import Findings, checks, show, vk
from ...state import Object

# The parameter that is destroyed, and the identifiers for missing and for surplus callbacks.
DESTRUCTIONS = {
    vk.vkDestroyAccelerationStructureKHR: (
        "accelerationStructure",
        "accelerationStructure-02443",
        "accelerationStructure-02444",
    ),
    vk.vkDestroyAccelerationStructureNV: (
        "accelerationStructure",
        "accelerationStructure-03753",
        "accelerationStructure-03754",
    ),
    vk.vkDestroyBuffer: ("buffer", "buffer-00923", "buffer-00924"),
    vk.vkDestroyBufferView: ("bufferView", "bufferView-00937", "bufferView-00938"),
    vk.vkDestroyCommandPool: ("commandPool", "commandPool-00042", "commandPool-00043"),
    vk.vkDestroyDataGraphPipelineSessionARM: ("session", "session-09794", "session-09795"),
    vk.vkDestroyDebugReportCallbackEXT: ("callback", "instance-01242", "instance-01243"),
    vk.vkDestroyDebugUtilsMessengerEXT: ("messenger", "messenger-01915", "messenger-01916"),
    vk.vkDestroyDeferredOperationKHR: ("operation", "operation-03434", "operation-03435"),
    vk.vkDestroyDescriptorPool: ("descriptorPool", "descriptorPool-00304", "descriptorPool-00305"),
    vk.vkDestroyDescriptorSetLayout: ("descriptorSetLayout", "descriptorSetLayout-00284", "descriptorSetLayout-00285"),
    vk.vkDestroyDescriptorUpdateTemplate: (
        "descriptorUpdateTemplate",
        "descriptorSetLayout-00356",
        "descriptorSetLayout-00357",
    ),
    vk.vkDestroyDevice: ("device", "device-00379", "device-00380"),
    vk.vkDestroyEvent: ("event", "event-01146", "event-01147"),
    vk.vkDestroyFence: ("fence", "fence-01121", "fence-01122"),
    vk.vkDestroyFramebuffer: ("framebuffer", "framebuffer-00893", "framebuffer-00894"),
    vk.vkDestroyImage: ("image", "image-01001", "image-01002"),
    vk.vkDestroyImageView: ("imageView", "imageView-01027", "imageView-01028"),
    vk.vkDestroyIndirectCommandsLayoutEXT: (
        "indirectCommandsLayout",
        "indirectCommandsLayout-11115",
        "indirectCommandsLayout-11116",
    ),
    vk.vkDestroyIndirectCommandsLayoutNV: (
        "indirectCommandsLayout",
        "indirectCommandsLayout-02939",
        "indirectCommandsLayout-02940",
    ),
    vk.vkDestroyIndirectCommandsLayoutNVX: ("indirectCommandsLayout", "objectTable-01353", "objectTable-01354"),
    vk.vkDestroyInstance: ("instance", "instance-00630", "instance-00631"),
    vk.vkDestroyMicromapEXT: ("micromap", "micromap-07442", "micromap-07443"),
    vk.vkDestroyObjectTableNVX: ("objectTable", "objectTable-01362", "objectTable-01363"),
    vk.vkDestroyPipeline: ("pipeline", "pipeline-00766", "pipeline-00767"),
    vk.vkDestroyPipelineBinaryKHR: ("pipelineBinary", "pipelineBinary-09614", "pipelineBinary-09615"),
    vk.vkDestroyPipelineCache: ("pipelineCache", "pipelineCache-00771", "pipelineCache-00772"),
    vk.vkDestroyPipelineLayout: ("pipelineLayout", "pipelineLayout-00299", "pipelineLayout-00300"),
    vk.vkDestroyPrivateDataSlot: ("privateDataSlot", "privateDataSlot-04062", "privateDataSlot-04063"),
    vk.vkDestroyQueryPool: ("queryPool", "queryPool-00794", "queryPool-00795"),
    vk.vkDestroyRenderPass: ("renderPass", "renderPass-00874", "renderPass-00875"),
    vk.vkDestroySampler: ("sampler", "sampler-01083", "sampler-01084"),
    vk.vkDestroySemaphore: ("semaphore", "semaphore-01138", "semaphore-01139"),
    vk.vkDestroyShaderEXT: ("shader", "pAllocator-08483", "pAllocator-08484"),
    vk.vkDestroyShaderModule: ("shaderModule", "shaderModule-01092", "shaderModule-01093"),
    vk.vkDestroySurfaceKHR: ("surface", "surface-01267", "surface-01268"),
    vk.vkDestroySwapchainKHR: ("swapchain", "swapchain-01283", "swapchain-01284"),
    vk.vkDestroyTensorARM: ("tensor", "tensor-09731", "tensor-09732"),
    vk.vkDestroyTensorViewARM: ("tensorView", "tensorView-09751", "tensorView-09752"),
    vk.vkDestroyValidationCacheEXT: ("validationCache", "validationCache-01537", "validationCache-01538"),
    vk.vkDestroyVideoSessionKHR: ("videoSession", "videoSession-07193", "videoSession-07194"),
    vk.vkDestroyVideoSessionParametersKHR: (
        "videoSessionParameters",
        "videoSessionParameters-07213",
        "videoSessionParameters-07214",
    ),
}

if TYPE_CHECKING:
    Destruction = Any
else:
    Destruction = Union[tuple(DESTRUCTIONS)]  # noqa: UP007


@checks
def callbacks_are_complete(allocator: vk.VkAllocationCallbacks) -> Findings:
    if not allocator.pfnAllocation:
        yield "pfnAllocation-00632", f"{show(allocator).pfnAllocation!s} is NULL"
    if not allocator.pfnReallocation:
        yield "pfnReallocation-00633", f"{show(allocator).pfnReallocation!s} is NULL"
    if not allocator.pfnFree:
        yield "pfnFree-00634", f"{show(allocator).pfnFree!s} is NULL"
    if bool(allocator.pfnInternalAllocation) != bool(allocator.pfnInternalFree):
        yield (
            "pfnInternalAllocation-00635",
            f"{show(allocator).pfnInternalAllocation} and {show(allocator).pfnInternalFree} must be set together",
        )


def _as_at_creation(made: Object | None, callbacks: int, shown: Any, missing: str, surplus: str) -> Findings:
    if made and made.custom_allocator and not callbacks:
        yield missing, f"{shown!s} is NULL, but {made} was created with allocation callbacks"
    if made and not made.custom_allocator and callbacks:
        yield surplus, f"{shown} must be NULL, as {made} was created without allocation callbacks"


@checks
def callbacks_of_destruction(call: Destruction) -> Findings:
    parameter, missing, surplus = DESTRUCTIONS[type(call)]
    yield from _as_at_creation(getattr(call, parameter), call.raw.pAllocator, show(call).pAllocator, missing, surplus)


@checks
def callbacks_of_release(call: vk.vkReleaseCapturedPipelineDataKHR) -> Findings:
    pipeline = call.pInfo.pipeline
    yield from _as_at_creation(
        pipeline, call.raw.pAllocator, show(call).pAllocator, missing="pipeline-09611", surplus="pipeline-09612"
    )
