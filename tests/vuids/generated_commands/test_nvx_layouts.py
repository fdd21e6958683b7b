from tests.support import fires, limits, row, rows, twin, up_to, vk
from tests.vuids.generated_commands.object_tables import NO_COMPUTE, layout, process, table

DISPATCH = {"tokens": ["DISPATCH"], "pipelineBindPoint": vk.PIPELINE_BIND_POINT_COMPUTE}
DYNAMIC_BUFFERS = limits.maxDescriptorSetUniformBuffersDynamic + limits.maxDescriptorSetStorageBuffersDynamic


@rows(
    row("bindingUnit-01342", bindingUnit=up_to(limits.maxVertexInputBindings - 1)),
    row("bindingUnit-01342", bindingUnit=up_to(limits.maxBoundDescriptorSets - 1), given={"kind": "DESCRIPTOR_SET"}),
    row("bindingUnit-01342", bindingUnit=up_to(limits.maxPushConstantsSize - 1), given={"kind": "PUSH_CONSTANT"}),
    row("dynamicCount-01343", dynamicCount=up_to(DYNAMIC_BUFFERS), given={"kind": "DESCRIPTOR_SET"}),
    row(
        "dynamicCount-01343",
        dynamicCount=up_to(limits.maxPushConstantsSize - 4),
        given={"kind": "PUSH_CONSTANT", "bindingUnit": 4},
    ),
    row("divisor-01344", divisor=0),
    row("divisor-01344", divisor=twin(4, 6)),
    owners="VkIndirectCommandsLayoutTokenNVX",
)
def test_token(gpu, owner, kind="VERTEX_BUFFER", **changes):
    layout(gpu, [kind, "DRAW"], **{f"pTokens__0__{name}": value for name, value in changes.items()})


def of_length(count):
    return ["VERTEX_BUFFER"] * (count - 1) + ["DRAW"]


@rows(
    row(
        "tokenCount-01347",
        tokens=twin(
            of_length(limits.maxIndirectCommandsLayoutTokenCount - 1),
            of_length(limits.maxIndirectCommandsLayoutTokenCount),
        ),
    ),
    row("tokenCount-arraylength", tokenCount=0),
    row("computeBindingPointSupport-01348", device=NO_COMPUTE, given=DISPATCH),
    row("pTokens-01349", tokens=twin(["PIPELINE", "INDEX_BUFFER", "DRAW"], ["INDEX_BUFFER", "PIPELINE", "DRAW"])),
    row("pTokens-01349", tokens=["PIPELINE", "PIPELINE", "DRAW"]),
    row("pTokens-01350", tokens=twin(["INDEX_BUFFER", "DRAW_INDEXED"], ["DRAW_INDEXED", "INDEX_BUFFER"])),
    row("pTokens-01351", tokens=["PIPELINE"]),
    row("pTokens-01351", tokens=["DRAW", "DRAW"]),
    row("pTokens-01351", tokens=["DISPATCH"], says="BIND_POINT_COMPUTE"),
    owners="VkIndirectCommandsLayoutCreateInfoNVX",
)
def test_layout(gpu, owner, **changes):
    layout(gpu, **changes)


@fires("vkDestroyIndirectCommandsLayoutNVX-indirectCommandsLayout-01352")
def test_destruction_in_use(gpu, broken):
    used, unused = layout(gpu), layout(gpu)
    gpu.held_submission(process(gpu, table(gpu), used))
    gpu.destroy(used if broken else unused)
