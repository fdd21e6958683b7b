from tests.support import MemoryType, row, rows, twin, vk

from .scenes import PROTECTED_SESSION, STATISTICS, bind, create, session

BIND = "VkBindDataGraphPipelineSessionMemoryInfoARM"
CACHE = vk.DATA_GRAPH_PIPELINE_SESSION_BIND_POINT_OPTICAL_FLOW_CACHE_ARM
COUNTING = {
    "pNext": [vk.DataGraphPipelineSessionNeuralStatisticsCreateInfoARM()],
    "pipeline": lambda gpu: create(gpu, chain=STATISTICS),
}


@rows(
    row("dataGraphPipeline-09781", pipeline=lambda gpu: gpu.compute_pipeline()),
    row("protectedMemory-09782", without="protectedMemory", given={"flags": PROTECTED_SESSION}),
    row("pNext-09852", pipeline=create, given=COUNTING),
    row("flags-09853", flags=PROTECTED_SESSION, given=COUNTING),
    owners="VkDataGraphPipelineSessionCreateInfoARM",
)
def test_creation(gpu, owner, **changes):
    session(gpu, **changes)


@rows(
    row("vkGetDataGraphPipelineSessionMemoryRequirementsARM-bindPoint-09784", bindPoint=CACHE),
    row("vkGetDataGraphPipelineSessionMemoryRequirementsARM-bindPoint-09784", retrieves=False),
    row("VkDataGraphPipelineSessionMemoryRequirementsInfoARM-objectIndex-09855", objectIndex=twin(1, 2)),
)
def test_requirements(gpu, retrieves=True, **changes):
    gpu.vkGetDataGraphPipelineSessionMemoryRequirementsARM({"session": session(gpu, retrieves=retrieves)} | changes)


def of_type(kind):
    return lambda gpu: gpu.memory(memory_type=kind)


@rows(
    row("session-09785", objectIndex=0),
    row("bindPoint-09786", bindPoint=CACHE),
    row("objectIndex-09805", objectIndex=2),
    row("memoryOffset-09787", memoryOffset=1 << 16),
    row("memory-09788", memory=of_type(MemoryType.LAZILY_ALLOCATED)),
    row("memoryOffset-09789", memoryOffset=twin(16, 8)),
    row("size-09790", memoryOffset=twin(64512, 64528)),
    row("session-09791", memory=of_type(MemoryType.DEVICE_LOCAL), given={"flags": PROTECTED_SESSION}),
    row("session-09792", memory=of_type(MemoryType.PROTECTED)),
    owners=BIND,
)
def test_binding(gpu, owner, flags=0, **changes):
    target = session(gpu, flags=flags)
    bind(gpu, target)
    bind(gpu, target, **{"objectIndex": 1} | changes)
