import struct

from tests.support import Device, row, rows, twin, valid, vk
from tests.vuids.pipelines.scenes import COMPUTE, COMPUTE_INFO, binaries, create, flag

EXCLUSIVE = vk.PIPELINE_CACHE_CREATE_EXTERNALLY_SYNCHRONIZED_BIT
MERGES = vk.PIPELINE_CACHE_CREATE_INTERNALLY_SYNCHRONIZED_MERGE_BIT_KHR
MODEL = "VkPipelineCacheHeaderVersionDataGraphQCOM"
CAPTURE = flag("CAPTURE_DATA_BIT_KHR")


def model(size=28):
    return struct.pack("II", size, vk.PIPELINE_CACHE_HEADER_VERSION_DATA_GRAPH_QCOM).ljust(64, b"\0")


def cache(gpu, data=b"", flags=0):
    return gpu.vkCreatePipelineCache(flags=flags, initialDataSize=len(data), pInitialData=gpu.pin(data) if data else 0)


@rows(
    row("pipelineCreationCacheControl-02892", without="pipelineCreationCacheControl", given={"flags": EXCLUSIVE}),
    row("maintenance8-10200", without="maintenance8", given={"flags": MERGES}),
    row("flags-10201", flags=twin(MERGES, MERGES | EXCLUSIVE)),
    row(f"{MODEL}-None-11835", without="dataGraphModel", given={"data": model()}),
    row(f"{MODEL}-headerSize-11836", data=twin(model(), model(32))),
    valid("stale data", data=bytes(range(64))),
    owners="VkPipelineCacheCreateInfo",
)
def test_cache(gpu, owner, **changes):
    cache(gpu, **changes)


@rows(
    row("dstCache-00770", itself=True),
    row("dstCache-11832", target=model()),
    row("headerVersion-11833", source=model()),
    owners="vkMergePipelineCaches",
)
def test_merge(gpu, owner, target=b"", source=b"", itself=False):
    target = cache(gpu, target)
    gpu.call(owner, target, [cache(gpu), target if itself else cache(gpu, source)])


@rows(row("pipelineCache-11834", data=model()), owners="vkGetPipelineCacheData")
def test_data(gpu, owner, data=b""):
    gpu.call(owner, cache(gpu, data))


def wrapped(gpu, chain=()):
    info = vk.ComputePipelineCreateInfo(stage=gpu.shader_stage(COMPUTE), layout=gpu.pipeline_layout())
    return {"pNext": [info, *chain]}


def with_binaries(gpu):
    return wrapped(gpu, [binaries(gpu)])


@rows(
    row("pNext-09605", info=with_binaries),
    row("VkPipelineCreateInfoKHR-pNext-09604", info={}),
    row("VkPipelineCreateInfoKHR-pNext-09604", info={"pNext": [vk.PipelineCreateFlags2CreateInfo()]}),
    owners="vkGetPipelineKeyKHR",
    info=wrapped,
)
def test_key(gpu, owner, info):
    gpu.call(owner, info)


def captured(gpu):
    return create(gpu, COMPUTE_INFO, flags=CAPTURE)


def released(gpu):
    gpu.vkReleaseCapturedPipelineDataKHR({"pipeline": (pipeline := captured(gpu))})
    return pipeline


def plain(gpu):
    return gpu.compute_pipeline()


@rows(
    row("pipeline-09607", pipeline=twin(captured, plain)),
    row("pipeline-09608", pipeline=twin(captured, released)),
    row("pKeysAndDataInfo-09619", pipeline=twin(captured, 0)),
    row("pKeysAndDataInfo-09619", pipeline=captured, given={"pPipelineCreateInfo": wrapped}),
    row("pPipelineCreateInfo-09606", pPipelineCreateInfo=twin(wrapped, with_binaries)),
    row(
        "pipelineBinaryInternalCache-09609",
        device=Device(limits={"pipelineBinaryInternalCache": 0}),
        given={"pPipelineCreateInfo": wrapped},
    ),
    owners="VkPipelineBinaryCreateInfoKHR",
)
def test_binaries(gpu, owner, **info):
    gpu.vkCreatePipelineBinariesKHR(info, pBinaries={"pPipelineBinaries": [0]})


@rows(row("device-09610", disabled=True), owners="VkPipelineBinaryCreateInfoKHR")
def test_internal_cache(gpu, owner, disabled=False):
    gpu.vkGetPhysicalDeviceQueueFamilyProperties()
    info = gpu.device_info()
    control = vk.DevicePipelineBinaryInternalCacheControlKHR(disableInternalCache=disabled)
    device = gpu.vkCreateDevice(info | {"pNext": [*info["pNext"], control]})
    wrapper = {"pNext": [vk.ComputePipelineCreateInfo()]}
    gpu.vkCreatePipelineBinariesKHR(device=device, pCreateInfo={"pPipelineCreateInfo": wrapper}, pBinaries={})


@rows(
    row("pipeline-09613", pipeline=twin(captured, plain)),
    row("pipeline-09618", pipeline=twin(captured, released)),
    owners="VkReleaseCapturedPipelineDataInfoKHR",
)
def test_release(gpu, owner, pipeline):
    gpu.vkReleaseCapturedPipelineDataKHR({"pipeline": pipeline})
