from pyvalidation.vuids.knowledge.descriptor_kinds import (
    BUFFER_LAYOUT,
    HOST_ONLY_LAYOUT,
    PUSH_LAYOUT,
)
from tests.support import limits, row, rows, twin, vk
from tests.vuids.descriptors.scenes import (
    FRAGMENT,
    VERTEX,
    binding,
    set_layout,
)

INDEPENDENT = vk.PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT
NO_TASKS = vk.PIPELINE_LAYOUT_CREATE_NO_TASK_SHADER_BIT_KHR


def ranges(*stages):
    return [{"stageFlags": each, "size": 4} for each in stages]


@rows(
    row(
        "setLayoutCount-00286",
        sets=twin([0] * limits.maxBoundDescriptorSets, [0] * (limits.maxBoundDescriptorSets + 1)),
    ),
    row("pSetLayouts-00293", sets=twin([PUSH_LAYOUT, 0], [PUSH_LAYOUT, 0, PUSH_LAYOUT])),
    row("pSetLayouts-04606", sets=[HOST_ONLY_LAYOUT]),
    row("pSetLayouts-08008", sets=twin([BUFFER_LAYOUT, None, BUFFER_LAYOUT], [0, BUFFER_LAYOUT])),
    row("graphicsPipelineLibrary-06753", without="graphicsPipelineLibrary", given={"sets": [None, 0]}),
    row("flags-13352", flags=twin(NO_TASKS | INDEPENDENT, NO_TASKS)),
    row(
        "pPushConstantRanges-00292",
        pPushConstantRanges=twin(ranges(VERTEX, FRAGMENT), ranges(VERTEX, VERTEX | FRAGMENT)),
    ),
    owners="VkPipelineLayoutCreateInfo",
)
def test_pipeline_layout(gpu, owner, sets=(0,), **changes):
    """Each set is given by the flags of its layout."""
    gpu.pipeline_layout(*(0 if flags is None else set_layout(gpu, binding(), flags=flags) for flags in sets), **changes)
