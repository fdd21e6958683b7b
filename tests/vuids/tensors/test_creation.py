from pyvalidation.vuids.knowledge.descriptor_kinds import TENSOR
from tests.support import Device, Family, fires, format_lacking, limits, pages, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import write
from tests.vuids.descriptors.test_processing import READ_TENSOR
from tests.vuids.descriptors.work import everywhere, new_set, prepared
from tests.vuids.resources.common import ANDROID, DMA_BUF, FD, GROUP, replay_data
from tests.vuids.tensors.scenes import (
    BUFFER_REPLAY,
    HEAP_REPLAY,
    PROTECTED,
    R8,
    R32,
    SHADER,
    SOURCE,
    bound_tensor,
    tensor,
    tensor_info,
)

LINEAR, OPTIMAL = vk.TENSOR_TILING_LINEAR_ARM, vk.TENSOR_TILING_OPTIMAL_ARM
BRICKS, BLOCKS = vk.TENSOR_TILING_BRICK_8_WIDE_ARM, vk.TENSOR_TILING_BLOCK_U_INTERLEAVED_ARM
ALIASING = vk.TENSOR_USAGE_IMAGE_ALIASING_BIT_ARM
MUTABLE = vk.TENSOR_CREATE_MUTABLE_FORMAT_BIT_ARM
VIEW_REPLAY = vk.TENSOR_VIEW_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_ARM
CONCURRENT = {"sharingMode": vk.SHARING_MODE_CONCURRENT}


def limited(**values):
    return {"device": Device(limits=values)}


def rolling(*wraps):
    return [vk.TensorRollingBackingCreateInfoARM(wraps=[*wraps, 0, 0, 0][:4])]


def external(types):
    return [vk.ExternalMemoryTensorCreateInfoARM(handleTypes=types)]


def heap_data(size):
    return lambda gpu: [vk.OpaqueCaptureDataCreateInfoEXT(pData={"address": gpu.pin(bytes(64)), "size": size})]


@rows(
    row("format-09735", format=vk.FORMAT_R8G8_UINT),
    row("format-09735", format=vk.FORMAT_UNDEFINED),
    row("dimensionCount-09733", pDimensions=twin([1] * 8, [1] * 9)),
    row("pDimensions-09734", pDimensions=twin([8, 1], [8, 0])),
    row("pDimensions-09883", pDimensions=twin([8, 64], [8, 65]), given=limited(maxPerDimensionTensorElements=64)),
    row("pStrides-09736", pStrides=twin([32, 4], [32, 8])),
    row("pStrides-09737", pStrides=twin([20, 4], [18, 4])),
    row("pStrides-09738", pStrides=twin([64, 4], [68, 4]), given=limited(maxTensorStride=64)),
    row("pStrides-09739", pStrides=twin([16, 4], [12, 4])),
    row("pStrides-09884", pStrides=twin([32, 4], [36, 4]), given=limited(maxTensorSize=256)),
    row("None-09740", pStrides=twin([16, 4], [20, 4]), given={"without": "tensorNonPacked"}),
    row("tiling-09741", pDimensions=[8, 5], given={"tiling": OPTIMAL, "usage": ALIASING}),
    row("tiling-09742", tiling=twin(OPTIMAL, LINEAR), given={"usage": ALIASING}),
    row("tiling-09842", pDimensions=[8, 5], given={"tiling": BLOCKS}),
    row("tiling-09843", pStrides=[16, 4], given={"tiling": BRICKS}),
    owners="VkTensorDescriptionARM",
)
def test_description(gpu, owner, **changes):
    tensor(gpu, **changes)


def test_a_query_needs_no_feature(gpu):
    gpu.vkGetPhysicalDeviceExternalTensorPropertiesARM(tensor_info(pStrides=[20, 4], handleType=FD))


@rows(
    row("pDescription-09720", pStrides=[16, 4], given={"tiling": OPTIMAL}),
    row("tensorElements-09721", pDimensions=twin([8, 8], [5, 13]), given=limited(maxTensorElements=64)),
    row("pDescription-09728", usage=SOURCE, given={"device": format_lacking(R32, vk.FORMAT_FEATURE_TRANSFER_SRC_BIT)}),
    row("flags-09726", without="descriptorBufferCaptureReplay", given={"flags": BUFFER_REPLAY}),
    row("protectedMemory-09729", flags=PROTECTED, given={"without": "protectedMemory"}),
    row("pNext-09727", flags=twin(BUFFER_REPLAY, 0), given={"pNext": replay_data}),
    row("flags-11395", flags=twin(HEAP_REPLAY, 0), given={"pNext": heap_data(32)}),
    row("flags-11396", pNext=twin(heap_data(32), heap_data(31)), given={"flags": HEAP_REPLAY}),
    row("pNext-09864", pNext=twin(external(FD | DMA_BUF), external(FD | ANDROID))),
    row("pNext-09833", tiling=twin(BRICKS, OPTIMAL), given={"pNext": rolling(8, 4)}),
    row("pNext-09834", pDimensions=twin([2] * 4, [2] * 5), given={"pNext": rolling(2, 2, 2, 2)}),
    row("maintenance11-13358", pQueueFamilyIndices=twin([0], []), given=CONCURRENT),
    row("sharingMode-09723", pQueueFamilyIndices=twin([0, 1], [0]), given=CONCURRENT | {"without": "maintenance11"}),
    row("sharingMode-09725", pQueueFamilyIndices=twin([0, 1], [0, len(Family)]), given=CONCURRENT),
    row(
        "sharingMode-09722",
        pQueueFamilyIndices=twin([0, 1], lambda gpu: pages.unreadable()),
        given=CONCURRENT | {"queueFamilyIndexCount": 2},
    ),
    owners="VkTensorCreateInfoARM",
)
def test_tensor(gpu, owner, **changes):
    tensor(gpu, **changes)


@rows(
    row("wraps-09835", wraps=twin((8, 4), (9, 4))),
    row("wraps-09836", wraps=twin((65535, 4), (65536, 4)), given={"pDimensions": [65537, 4]}),
    row("wraps-09837", wraps=twin((4, 3), (6, 3))),
    row("wraps-09838", wraps=twin((8, 4), (4, 4)), given={"tiling": BRICKS, "pDimensions": [20, 4]}),
    row("wraps-09839", wraps=twin((8, 2), (8, 1)), given={"tiling": BRICKS}),
    valid("whole dimensions", wraps=(7, 3), tiling=BRICKS, pDimensions=[7, 3]),
    owners="VkTensorRollingBackingCreateInfoARM",
)
def test_rolling_backing(gpu, owner, wraps, **changes):
    tensor(gpu, pNext=rolling(*wraps), **changes)


@rows(
    row("tensors-09832", without="tensors", owners="vkCreateTensorARM"),
    row("tensors-09831", without="tensors", owners="vkGetDeviceTensorMemoryRequirementsARM"),
)
def test_feature(gpu, owner):
    gpu.call(owner, tensor_info() if owner == "vkCreateTensorARM" else {"pCreateInfo": tensor_info()})


@rows(
    row("descriptorHeapCaptureReplay-11391", without="descriptorHeapCaptureReplay"),
    row("size-11392", size=twin(limits.tensorCaptureReplayOpaqueDataSize, 8)),
    row("device-11393", without="bufferDeviceAddressMultiDevice", given={"device": GROUP}),
    row("pTensors-11394", flags=0),
    owners="vkGetTensorOpaqueCaptureDataARM",
)
def test_capture(gpu, owner, flags=HEAP_REPLAY, size=32):
    gpu.call(owner, pTensors=[tensor(gpu, flags=flags)], pDatas=[{"address": gpu.pin(bytes(64)), "size": size}])


@rows(
    row("tensor-09743", format=vk.FORMAT_R32_SINT),
    row("tensor-09744", format=twin(vk.FORMAT_R32_SINT, R8), given={"of": {"flags": MUTABLE}}),
    row("flags-09745", without="descriptorBufferCaptureReplay", given={"flags": VIEW_REPLAY}),
    row("pNext-09746", flags=twin(VIEW_REPLAY, 0), given={"pNext": replay_data}),
    row("usage-09747", of={"usage": SOURCE}),
    row(
        "usage-09748",
        device=format_lacking(R32, vk.FORMAT_FEATURE_2_TENSOR_SHADER_BIT_ARM),
        given={"of": {"usage": SHADER}},
    ),
    row("tensor-09749", of={"bound": False}),
    owners="VkTensorViewCreateInfoARM",
)
def test_view(gpu, owner, of=(), **changes):
    gpu.vkCreateTensorViewARM({"tensor": bound_tensor(gpu, **dict(of)), "format": R32}, **changes)


@fires("vkDestroyTensorARM-tensor-09730")
def test_tensor_in_use(gpu, broken):
    commands, source = gpu.recording(), bound_tensor(gpu)
    gpu.vkCmdCopyTensorARM(commands, srcTensor=source, dstTensor=bound_tensor(gpu), pRegions=[{}])
    fence = gpu.held_submission(gpu.end(commands))
    if not broken:
        gpu.finish(fence)
    gpu.destroy(source)


@fires("vkDestroyTensorViewARM-tensorView-09750")
def test_view_in_use(gpu, broken):
    shape = {"format": vk.FORMAT_R32_SINT}
    view = gpu.vkCreateTensorViewARM(tensor=bound_tensor(gpu, pDimensions=[4], **shape), **shape)
    target = new_set(gpu, everywhere(TENSOR))
    gpu.vkUpdateDescriptorSets([write(target, TENSOR, pNext=[vk.WriteDescriptorSetTensorARM(pTensorViews=[view])])], [])
    work = prepared(gpu, "vkCmdDispatch", READ_TENSOR, target)
    work.run()
    fence = gpu.held_submission(gpu.end(work.commands))
    if not broken:
        gpu.finish(fence)
    gpu.destroy(view)
