from tests.support import Device, limits, row, rows, twin, up_to, valid, vk

from .sequences import (
    COMPUTE,
    FRAGMENT,
    MESH,
    RAYGEN,
    VERTEX,
    choosing,
    constants,
    indices,
    layout,
    pushing,
    token,
    vertices,
)

ALL, GEOMETRY = vk.SHADER_STAGE_ALL, vk.SHADER_STAGE_GEOMETRY_BIT
MESHES = {"stages": MESH | FRAGMENT}
FOUR_TOKENS = Device(limits={"maxIndirectCommandsTokenCount": 4})
WITH_LAYOUT = {"pipelineLayout": constants}
RANGES = [{"stageFlags": VERTEX, "size": 8}, {"stageFlags": FRAGMENT, "offset": 8, "size": 8}]
CHAINED = [vk.PipelineLayoutCreateInfo(pPushConstantRanges=RANGES)]


def index(offset, name="SEQUENCE_INDEX"):
    return pushing(name, offset)


@rows(
    row("vkCreateIndirectCommandsLayoutEXT-deviceGeneratedCommands-11089", without="deviceGeneratedCommands"),
    row("indirectStride-11090", indirectStride=up_to(limits.maxIndirectCommandsIndirectStride, 4)),
    row(
        "shaderStages-11091",
        stages=VERTEX | GEOMETRY,
        given={"device": Device(limits={"supportedIndirectCommandsShaderStages": VERTEX | FRAGMENT})},
    ),
    row(
        "tokenCount-11092",
        tokens=twin([*map(vertices, range(3)), "DRAW"], [*map(vertices, range(4)), "DRAW"]),
        given={"device": FOUR_TOKENS},
    ),
    row("pTokens-11093", tokens=twin([choosing(), "DRAW"], [choosing(), choosing(), "DRAW"])),
    row("pTokens-11139", tokens=twin([choosing(), vertices(), "DRAW"], [vertices(), choosing(), "DRAW"])),
    row("pTokens-11145", tokens=twin([index(0), "DRAW"], [index(0), index(4), "DRAW"]), given=WITH_LAYOUT),
    row("pTokens-11094", tokens=[index(0), index(4, "PUSH_DATA_SEQUENCE_INDEX"), "DRAW"], given=WITH_LAYOUT),
    row("pTokens-11095", tokens=twin([indices(), "DRAW_INDEXED_COUNT"], [indices(), "DRAW"])),
    row("pTokens-11096", tokens=twin(["DRAW_MESH_TASKS"], [vertices(), "DRAW_MESH_TASKS"]), given=MESHES),
    row("pTokens-11097", tokens=twin([vertices(0), vertices(1), "DRAW"], [vertices(1), vertices(1), "DRAW"])),
    row(
        "pTokens-11099",
        tokens=twin([pushing(size=8), index(8), "DRAW"], [pushing(size=8), index(4), "DRAW"]),
        given=WITH_LAYOUT,
        says="[4, 8)",
    ),
    row("pTokens-11100", tokens=["DRAW", vertices()], says="last"),
    row("pTokens-11100", tokens=[vertices()], says="must end"),
    row(
        "pTokens-11101",
        without="dynamicGeneratedPipelineLayout",
        given={"tokens": [pushing(), "DRAW"], "pNext": CHAINED},
    ),
    row("pTokens-11102", pNext=twin(CHAINED, []), given={"tokens": [index(0), "DRAW"]}),
    valid("push data needs no layout", tokens=[pushing("PUSH_DATA"), "DRAW"]),
    row("pTokens-11103", pTokens__0__offset=twin(16, 20), given={"tokens": [vertices(), "DRAW"]}),
    row("pTokens-11104", stages=COMPUTE),
    row("pTokens-11105", stages=twin(COMPUTE, VERTEX), given={"tokens": ["DISPATCH"]}),
    row("pTokens-11106", stages=twin(MESH, VERTEX), given={"tokens": ["DRAW_MESH_TASKS_COUNT"]}),
    row("pTokens-11107", stages=twin(MESH, VERTEX), given={"tokens": ["DRAW_MESH_TASKS_NV"]}),
    row("pTokens-11108", stages=twin(RAYGEN, COMPUTE), given={"tokens": ["TRACE_RAYS2"]}),
    row("shaderStages-11112", stages=VERTEX | MESH),
    row("shaderStages-11112", without="descriptorHeap", given={"stages": ALL}),
    row("shaderStages-11113", stages=FRAGMENT),
    row(
        "VkIndirectCommandsPushConstantTokenEXT-updateRange-11132",
        tokens=twin([pushing(offset=4, size=12), "DRAW"], [pushing(offset=4, size=16), "DRAW"]),
        given={"pNext": CHAINED},
    ),
    row(
        "VkIndirectCommandsPushConstantTokenEXT-updateRange-11132",
        tokens=twin([index(12), "DRAW"], [index(16), "DRAW"]),
        given=WITH_LAYOUT,
    ),
    owners="VkIndirectCommandsLayoutCreateInfoEXT",
)
def test_layout(gpu, owner, **changes):
    layout(gpu, **changes)


def counted(number, name, **given):
    device = Device(limits={"deviceGeneratedCommandsMultiDrawIndirectCount": 0})
    return row(f"deviceGeneratedCommandsMultiDrawIndirectCount-{number}", device=device, given={"first": name} | given)


ONLY_VULKAN = Device(limits={"supportedIndirectCommandsInputModes": 1})
ONLY_VERTEX = Device(
    limits={f"supportedIndirectCommandsShaderStages{each}Binding": VERTEX for each in ("Pipeline", "Shader")}
)
LAST_OFFSET = limits.maxIndirectCommandsTokenOffset // 4 * 4


@rows(
    row("offset-11124", pTokens__0__offset=up_to(LAST_OFFSET, 4)),
    row("offset-11125", pTokens__0__offset=twin(4, 2)),
    row("meshShader-11126", without="meshShader", given={"first": "DRAW_MESH_TASKS"} | MESHES),
    row("meshShader-11126", without="taskShader", given={"first": "DRAW_MESH_TASKS"} | MESHES),
    row(
        "rayTracingMaintenance1-11128",
        without="rayTracingMaintenance1",
        given={"first": "TRACE_RAYS2", "stages": RAYGEN},
    ),
    counted("11129", "DRAW_COUNT"),
    counted("11129", "DRAW_INDEXED_COUNT"),
    counted("11130", "DRAW_MESH_TASKS_COUNT", **MESHES),
    counted("11131", "DRAW_MESH_TASKS_COUNT_NV", **MESHES),
    row("descriptorHeap-11332", without="descriptorHeap", given={"first": pushing("PUSH_DATA")}),
    row("type-11333", first=twin(pushing("PUSH_DATA"), pushing("PUSH_DATA", stages=VERTEX))),
    row(
        "VkIndirectCommandsPushConstantTokenEXT-size-11133",
        first=twin(index(0), pushing("SEQUENCE_INDEX", size=8)),
        given=WITH_LAYOUT,
    ),
    row(
        "VkIndirectCommandsIndexBufferTokenEXT-mode-11136",
        first=twin(indices(1), indices(2)),
        given={"device": ONLY_VULKAN},
    ),
    row("VkIndirectCommandsIndexBufferTokenEXT-mode-parameter", first=twin(indices(1), indices(0))),
    row(
        "VkIndirectCommandsExecutionSetTokenEXT-shaderStages-11137",
        first=twin(choosing(VERTEX), choosing()),
        given={"device": ONLY_VERTEX},
    ),
    owners="VkIndirectCommandsLayoutTokenEXT",
)
def test_token(gpu, owner, first="DRAW", **changes):
    layout(gpu, [token(first)] if isinstance(first, str) else [first, "DRAW_INDEXED"], **changes)
