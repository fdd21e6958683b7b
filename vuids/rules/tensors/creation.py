"""Creating tensors and their views."""

from ... import Findings, checks, current, limits, named, show, tracks, vk
from ...api.driver import ask, blank
from ...knowledge.bits import each_bit
from ...knowledge.comparisons import needs
from ...knowledge.formats import compatible
from ...knowledge.gates import Gate, need_feature, need_features
from ...knowledge.resources import needs_replay_flag
from ...knowledge.tensors import tensor_features, tensor_has_memory
from .descriptions import OPTIMAL

FLAGS, VIEW_FLAGS, USAGE = "VkTensorCreateFlagsARM", "VkTensorViewCreateFlagsARM", "VkTensorUsageFlagsARM"

PROTECTED = vk.VK_TENSOR_CREATE_PROTECTED_BIT_ARM
BUFFER_REPLAY = vk.VK_TENSOR_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_ARM
HEAP_REPLAY = vk.VK_TENSOR_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_ARM
VIEW_REPLAY = vk.VK_TENSOR_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_ARM
VIEWABLE = vk.VK_TENSOR_USAGE_SHADER_BIT_ARM | vk.VK_TENSOR_USAGE_DATA_GRAPH_BIT_ARM

NEEDS_TENSORS = {vk.vkCreateTensorARM: "tensors-09832", vk.vkGetDeviceTensorMemoryRequirementsARM: "tensors-09831"}
FLAG_GATES = (
    Gate("flags-09726", "descriptorBufferCaptureReplay", BUFFER_REPLAY),
    Gate("protectedMemory-09729", "protectedMemory", PROTECTED),
)
VIEW_GATE = Gate("flags-09745", "descriptorBufferCaptureReplay", VIEW_REPLAY)
FEATURE_OF_USAGE = (
    (vk.VK_TENSOR_USAGE_TRANSFER_SRC_BIT_ARM, vk.VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT),
    (vk.VK_TENSOR_USAGE_TRANSFER_DST_BIT_ARM, vk.VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT),
    (vk.VK_TENSOR_USAGE_IMAGE_ALIASING_BIT_ARM, vk.VK_FORMAT_FEATURE_2_TENSOR_IMAGE_ALIASING_BIT_ARM),
    (vk.VK_TENSOR_USAGE_SHADER_BIT_ARM, vk.VK_FORMAT_FEATURE_2_TENSOR_SHADER_BIT_ARM),
    (vk.VK_TENSOR_USAGE_DATA_GRAPH_BIT_ARM, vk.VK_FORMAT_FEATURE_2_TENSOR_DATA_GRAPH_BIT_ARM),
)
ELEMENTS_BOUND = (1 << 63) - 1  # keeps their product within what compiles


def _format_serves(identifier: str, vk_format: int, tiling: int, usage: int, shown: object) -> Findings:
    supported = tensor_features(vk_format, tiling)
    for wanted, feature in FEATURE_OF_USAGE:
        if usage & wanted and not supported & feature:
            yield (
                identifier,
                f"{shown} lacks {named('VkFormatFeatureFlags2', feature)} with {named('VkTensorTilingARM', tiling)}, "
                f"which {named(USAGE, wanted)} needs",
            )


def _sharing(info: vk.VkTensorCreateInfoARM, handle_type: int) -> vk.VkExternalMemoryProperties:
    question = blank(
        vk.VkPhysicalDeviceExternalTensorInfoARM,
        flags=info.flags,
        pDescription=info.raw.pDescription,
        handleType=handle_type,
    )
    answer = blank(vk.VkExternalTensorPropertiesARM)
    ask(vk.vkGetPhysicalDeviceExternalTensorPropertiesARM, current.device.physical_device, question, answer)
    return answer.externalMemoryProperties


# Tensors


@checks
def enabled(call: vk.vkCreateTensorARM | vk.vkGetDeviceTensorMemoryRequirementsARM) -> Findings:
    yield from needs(NEEDS_TENSORS[type(call)], True, "tensors", "this command")


@checks
def size(info: vk.VkTensorCreateInfoARM) -> Findings:
    elements = 1
    for side in info.pDescription.pDimensions:
        elements = min(elements * max(side, 0), ELEMENTS_BOUND)
    if elements > limits.maxTensorElements:
        yield (
            "tensorElements-09721",
            f"{show(info).pDescription.pDimensions!s} make {elements} elements, "
            f"which exceeds maxTensorElements ({limits.maxTensorElements})",
        )


@checks
def description(info: vk.VkTensorCreateInfoARM) -> Findings:
    shape = info.pDescription
    if shape.tiling == OPTIMAL and shape.raw.pStrides:
        yield "pDescription-09720", f"{show(shape).pStrides} must be NULL with {show(shape).tiling}"
    if not shape.usage & VIEWABLE:
        yield from _format_serves("pDescription-09728", shape.format, shape.tiling, shape.usage, show(shape).format)


@checks
def flags(info: vk.VkTensorCreateInfoARM) -> Findings:
    yield from need_features(FLAG_GATES, info.flags, FLAGS, show(info).flags)
    if info.find(vk.VkOpaqueCaptureDescriptorDataCreateInfoEXT):
        yield from needs_replay_flag("pNext-09727", info.flags, BUFFER_REPLAY, FLAGS, show(info).flags)


@checks
def replayed_into_a_heap(info: vk.VkTensorCreateInfoARM) -> Findings:
    """The statement names the size of an image's data, but a capture yields a tensor's. Either passes."""
    replay = info.find(vk.VkOpaqueCaptureDataCreateInfoEXT)
    if not replay or not (data := replay.pData):
        return
    yield from needs_replay_flag("flags-11395", info.flags, HEAP_REPLAY, FLAGS, show(info).flags)
    captured = limits.tensorCaptureReplayOpaqueDataSize
    if info.flags & HEAP_REPLAY and data.size not in (captured, limits.imageCaptureReplayOpaqueDataSize):
        yield "flags-11396", f"{show(data).size} is not the {captured} bytes that a capture yields"


@checks
def handle_types(info: vk.VkTensorCreateInfoARM) -> Findings:
    external = info.find(vk.VkExternalMemoryTensorCreateInfoARM)
    if external and external.handleTypes.bit_count() > 1:
        wanted = external.handleTypes
        if any(wanted & ~_sharing(info, each).compatibleHandleTypes for each in each_bit(wanted)):
            yield "pNext-09864", f"{show(external).handleTypes} has types that this tensor cannot have together"


@tracks
def tensor_created(call: vk.vkCreateTensorARM) -> None:
    tensor, info, shape = call.pTensor[0], call.pCreateInfo, call.pCreateInfo.pDescription
    tensor.flags, tensor.concurrent = info.flags, info.sharingMode == vk.VK_SHARING_MODE_CONCURRENT
    tensor.usage, tensor.format, tensor.tiling = shape.raw.usage, shape.format, shape.tiling
    tensor.rank, tensor.features = shape.dimensionCount, tensor_features(shape.format, shape.tiling)
    for side in shape.pDimensions:
        tensor.dimensions.append(side)
    if external := info.find(vk.VkExternalMemoryTensorCreateInfoARM):
        tensor.external_types = external.handleTypes
    for handle_type in each_bit(tensor.external_types):
        if _sharing(info, handle_type).externalMemoryFeatures & vk.VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT:
            tensor.dedicated_types |= handle_type


@checks
def capture(call: vk.vkGetTensorOpaqueCaptureDataARM) -> Findings:
    yield from needs("descriptorHeapCaptureReplay-11391", True, "descriptorHeapCaptureReplay", "this command")
    yield from needs("device-11393", call.device.group_size > 1, "bufferDeviceAddressMultiDevice", "a device group")
    for position, tensor in enumerate(call.pTensors):
        if not tensor.flags & HEAP_REPLAY:
            yield "pTensors-11394", f"{show(call).pTensors[position]} was created without {named(FLAGS, HEAP_REPLAY)}"
    for data in call.pDatas:
        if data.size != (captured := limits.tensorCaptureReplayOpaqueDataSize):
            yield "size-11392", f"{show(data).size} must be tensorCaptureReplayOpaqueDataSize ({captured})"


# Views


@checks
def view_suits_tensor(info: vk.VkTensorViewCreateInfoARM) -> Findings:
    tensor, shown = info.tensor, show(info).format
    yield from tensor_has_memory("tensor-09749", tensor, show(info).tensor)
    if not tensor.usage & VIEWABLE:
        yield "usage-09747", f"{show(info).tensor} has only {named(USAGE, tensor.usage)}, which needs no view"
    if not tensor.flags & vk.VK_TENSOR_CREATE_MUTABLE_FORMAT_BIT_ARM:
        if info.format != tensor.format:
            yield "tensor-09743", f"{shown} must be {named('VkFormat', tensor.format)}, as {tensor} is not mutable"
    elif not compatible(info.format, tensor.format):
        yield "tensor-09744", f"{shown} is not compatible with {named('VkFormat', tensor.format)} of {tensor}"
    yield from _format_serves("usage-09748", info.format, tensor.tiling, tensor.usage, shown)


@checks
def view_flags(info: vk.VkTensorViewCreateInfoARM) -> Findings:
    yield from need_feature(VIEW_GATE, info.flags, show(info).flags, VIEW_FLAGS)
    if info.find(vk.VkOpaqueCaptureDescriptorDataCreateInfoEXT):
        yield from needs_replay_flag("pNext-09746", info.flags, VIEW_REPLAY, VIEW_FLAGS, show(info).flags)


@tracks
def view_created(call: vk.vkCreateTensorViewARM) -> None:
    view, info = call.pView[0], call.pCreateInfo
    view.flags, view.format, view.basis = info.flags, info.format, info.tensor
