"""Objects that must outlive the work that uses them."""

from typing import TYPE_CHECKING, Any, Union

from ... import Findings, checks, show, vk

DESTROYED = {
    vk.vkFreeMemory: ("memory", "memory-00677"),
    vk.vkDestroyBuffer: ("buffer", "buffer-00922"),
    vk.vkDestroyBufferView: ("bufferView", "bufferView-00936"),
    vk.vkDestroyImage: ("image", "image-01000"),
    vk.vkDestroyImageView: ("imageView", "imageView-01026"),
    vk.vkDestroyTensorARM: ("tensor", "tensor-09730"),
    vk.vkDestroyTensorViewARM: ("tensorView", "tensorView-09750"),
    vk.vkDestroySampler: ("sampler", "sampler-01082"),
    vk.vkDestroyAccelerationStructureKHR: ("accelerationStructure", "accelerationStructure-02442"),
    vk.vkDestroyAccelerationStructureNV: ("accelerationStructure", "accelerationStructure-03752"),
    vk.vkDestroyMicromapEXT: ("micromap", "micromap-07441"),
    vk.vkDestroyPipeline: ("pipeline", "pipeline-00765"),
    vk.vkDestroyFramebuffer: ("framebuffer", "framebuffer-00892"),
    vk.vkDestroyRenderPass: ("renderPass", "renderPass-00873"),
    vk.vkDestroyQueryPool: ("queryPool", "queryPool-00793"),
    vk.vkDestroyVideoSessionKHR: ("videoSession", "videoSession-07192"),
    vk.vkDestroyVideoSessionParametersKHR: ("videoSessionParameters", "videoSessionParameters-07212"),
    vk.vkDestroyDataGraphPipelineSessionARM: ("session", "session-09793"),
    vk.vkDestroyGpaSessionAMD: ("gpaSession", "gpaSession-12408"),
    vk.vkDestroyShaderEXT: ("shader", "shader-08482"),
    vk.vkDestroyIndirectExecutionSetEXT: ("indirectExecutionSet", "indirectExecutionSet-11025"),
    vk.vkDestroyIndirectCommandsLayoutEXT: ("indirectCommandsLayout", "indirectCommandsLayout-11114"),
    vk.vkDestroyIndirectCommandsLayoutNV: ("indirectCommandsLayout", "indirectCommandsLayout-02938"),
    vk.vkDestroyObjectTableNVX: ("objectTable", "objectTable-01361"),
    vk.vkDestroyIndirectCommandsLayoutNVX: ("indirectCommandsLayout", "indirectCommandsLayout-01352"),
}


if TYPE_CHECKING:
    Destruction = Any
else:
    Destruction = Union[tuple(DESTROYED)]  # noqa: UP007


@checks
def destruction(call: Destruction) -> Findings:
    member, identifier = DESTROYED[type(call)]
    if (doomed := getattr(call, member)) and doomed.in_use:
        yield identifier, f"{getattr(show(call), member)} is used by submitted work that is not known to have finished"
