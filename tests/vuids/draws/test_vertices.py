from tests.support import PORTABLE, limits, row, rows, twin, valid, vk
from tests.support.shaders import spirv
from tests.vuids.pipelines.scenes import INPUT, part

from .scenes import (
    CONTROL,
    DEVICE,
    EVALUATION,
    INDEXED_DRAWS,
    INSTANCED_DRAWS,
    VERTEX,
    VERTEX_DRAWS,
    Scene,
    address_range,
    device,
    draw,
)  # fmt: skip
from .settings import SET

FLOATS, DOUBLES = vk.FORMAT_R32G32B32A32_SFLOAT, vk.FORMAT_R64G64_SFLOAT
POINTS, STRIP = vk.PRIMITIVE_TOPOLOGY_POINT_LIST, vk.PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP
PATCHES, TRIANGLES = vk.PRIMITIVE_TOPOLOGY_PATCH_LIST, vk.PRIMITIVE_TOPOLOGY_TRIANGLE_LIST
STRICT = device(
    "nullDescriptor", "legacyVertexAttributes", "vertexAttributeRobustness", "maintenance9", "robustBufferAccess",
    "maintenance6", "primitiveTopologyListRestart", "primitiveTopologyPatchListRestart",
    supportsNonZeroFirstInstance=0, dynamicPrimitiveTopologyUnrestricted=0,
)  # fmt: skip
TESSELLATED = {"extra": [CONTROL, EVALUATION]}
DYNAMIC = {"dynamic_input": True}


def consuming(scalar="%float", size=4, used=True):
    """A vertex shader with one input."""
    kind = "%vec4" if scalar == "%float" else "%vector"
    return spirv(
        VERTEX,
        capabilities="Float64",
        interface="%input",
        decorations="OpDecorate %input Location 0",
        declarations=f"""%double = OpTypeFloat 64  %vector = OpTypeVector %double {size}
            %pointer = OpTypePointer Input {kind}  %input = OpVariable %pointer Input""",
        body=f"%loaded = OpLoad {kind} %input" * used,
    )


def bind(gpu, commands, how, offset, size):
    buffer = gpu.bound_buffer(size=size)
    if how == "plainly":
        gpu.vkCmdBindVertexBuffers(commands, 0, [buffer], [offset])
    elif how == "with a stride":
        gpu.vkCmdBindVertexBuffers2(commands, 0, [buffer], [offset], pStrides=[32])
    elif how in ("by address", "by address with a stride"):
        stride = 32 * ("stride" in how)
        given = address_range(gpu, vk.BUFFER_USAGE_VERTEX_BUFFER_BIT, stride=stride)
        gpu.vkCmdBindVertexBuffers3KHR(commands, 0, [{"addressRange": given, "setStride": bool(stride)}])
    elif how == "null":  # which is reported too
        with gpu.expect("VUID-vkCmdBindVertexBuffers-pBuffers-04001", forward=True):
            gpu.vkCmdBindVertexBuffers(commands, 0, [0], [0])


INSTANCES = {"rate": vk.VERTEX_INPUT_RATE_INSTANCE}
STRIDED = {"dynamic": ["VERTEX_INPUT_BINDING_STRIDE"]}
DIVIDED = INSTANCES | {"divisor": 2}


@rows(
    row("None-04007", how="not at all", says="binding 0"),
    row("format-10389", offset=twin(4, 2), given={"attribute": vk.FORMAT_A2B10G10R10_UNORM_PACK32}),
    row("format-10390", offset=twin(4, 2)),
    row("pStrides-04913", how=twin("with a stride", "plainly"), given=STRIDED),
    row(
        "vkCmdBindVertexBuffers2-pStrides-06209",
        start=twin(16, 20),
        given=STRIDED | {"how": "with a stride"},
        owners="vkCmdDraw",
    ),
    row(
        "vkCmdBindVertexBuffers3KHR-addressRange-13073",
        start=twin(16, 20),
        given=STRIDED | {"how": "by address with a stride"},
        owners="vkCmdDraw",
    ),
    row("None-13118", how=twin("by address", "by address with a stride")),
    row("Input-07939", location=1, given=DYNAMIC),
    row("Input-08734", attribute=vk.FORMAT_R32G32B32A32_UINT, given=DYNAMIC),
    row("format-08936", attribute=DOUBLES, given=DYNAMIC),
    row("format-08937", attribute=twin(DOUBLES, FLOATS), given=DYNAMIC | {"shader": consuming("%double", 2)}),
    row(
        "None-09203",
        shader=twin(consuming("%double", 2), consuming("%double", 3)),
        given=DYNAMIC | {"attribute": DOUBLES},
    ),
    row("None-02721", call=twin({"instanceCount": 8}, {"instanceCount": 9}), given=INSTANCES, owners=INSTANCED_DRAWS),
    row("None-02721", size=twin(80, 79), owners=["vkCmdDraw", "vkCmdDrawMultiEXT"], says="3 vertices"),
    row("pNext-09461", call={"firstInstance": 1}, given=DIVIDED, owners=INSTANCED_DRAWS),
    row("None-09462", call={"firstInstance": 1}, given=DIVIDED | DYNAMIC, owners=INSTANCED_DRAWS),
    valid("an input that is not used", how="not at all", shader=consuming(used=False), owners="vkCmdDraw"),
    valid(
        "a wide vector",
        shader=consuming("%double", 4),
        attribute=vk.FORMAT_R64G64B64A64_SFLOAT,
        **DYNAMIC,
        owners="vkCmdDraw",
    ),
    valid("no vertices", size=4, call={"vertexCount": 0}, **INSTANCES, owners="vkCmdDraw"),
    valid("no indices", size=4, call={"indexCount": 0}, **INSTANCES, owners="vkCmdDrawIndexed"),
    valid("no draws", size=4, call={"pVertexInfo": []}, **INSTANCES, owners="vkCmdDrawMultiEXT"),
    valid("no instances", size=4, call={"instanceCount": 0}, owners="vkCmdDraw"),
    row("None-04007", how="not at all", given=DYNAMIC | {"objects": True}, owners="vkCmdDraw"),
    valid("robust access", size=4, device=DEVICE, owners="vkCmdDraw"),
    row("None-04008", how="null"),
    owners=VERTEX_DRAWS,
    device=STRICT,
)
def test_attributes(
    gpu, owner, shader=None, attribute=FLOATS, location=0, rate=0, divisor=1, dynamic_input=False, how="plainly",
    start=0, offset=0, size=256, call=(), **changes,
):  # fmt: skip
    binding, attributes = (
        {"stride": 32, "inputRate": rate},
        [{"location": location, "format": attribute, "offset": start}],
    )
    if dynamic_input:
        changes["VERTEX_INPUT_EXT"] = [binding | {"divisor": divisor}], attributes
    else:
        divisors = vk.PipelineVertexInputDivisorStateCreateInfo(pVertexBindingDivisors=[{"divisor": divisor}])
        changes["pVertexInputState"] = {
            "pVertexBindingDescriptions": [binding],
            "pVertexAttributeDescriptions": attributes,
            "pNext": [divisors] * rate,
        }
    scene = Scene(gpu, owner, code={VERTEX: shader or consuming()}, **changes)
    bind(gpu, scene.commands, how, offset, size)
    scene.run(**dict(call))


def indices(count, first=0):
    return {"indexCount": count, "firstIndex": first}


def restarting(index):
    return [("vkCmdSetPrimitiveRestartIndexEXT", index)]


POINT_SIZE = spirv(
    VERTEX,
    interface="%size",
    decorations="OpDecorate %size BuiltIn PointSize",
    declarations="""%pointer = OpTypePointer Output %float
        %size = OpVariable %pointer Output  %unit = OpConstant %float 1""",
    body="OpStore %size %unit",
)


@rows(
    row("primitiveTopology-10286", PRIMITIVE_TOPOLOGY=twin(PATCHES, SET), given=TESSELLATED | {"device": DEVICE}),
    row("primitiveTopology-10747", PRIMITIVE_TOPOLOGY=twin(SET, PATCHES), given={"device": DEVICE}),
    row(
        "primitiveTopology-10748",
        code=twin({VERTEX: POINT_SIZE}, {}),
        given={"PRIMITIVE_TOPOLOGY": POINTS, "device": device("maintenance5")},
    ),
    row("dynamicPrimitiveTopologyUnrestricted-07500", PRIMITIVE_TOPOLOGY=twin(STRIP, vk.PRIMITIVE_TOPOLOGY_LINE_LIST)),
    row(
        "None-09637",
        pInputAssemblyState__topology=twin(STRIP, TRIANGLES),
        given={"PRIMITIVE_RESTART_ENABLE": 1},
    ),
    row("None-10909", PRIMITIVE_RESTART_ENABLE=twin(0, 1), given=TESSELLATED),
    row("None-07312", indexed=False, owners=INDEXED_DRAWS),
    row("primitiveRestartIndex-12401", then=twin(restarting(0xFFFF), restarting(0x10000)), owners=INDEXED_DRAWS),
    row("robustBufferAccess2-08798", call=twin(indices(28, 100), indices(29, 100)), owners="vkCmdDrawIndexed"),
    row(
        "robustBufferAccess2-08798",
        call=twin(*({"pIndexInfo": [indices(3), indices(count)]} for count in (128, 129))),
        says="pIndexInfo[1]",
        owners="vkCmdDrawMultiIndexedEXT",
    ),
    row(
        "maxMultiviewInstanceIndex-02688",
        call=twin(*({"instanceCount": limits.maxMultiviewInstanceIndex + more} for more in (1, 2))),
        given={"instance": {"viewMask": 1}},
        owners=INSTANCED_DRAWS,
    ),
    owners=VERTEX_DRAWS,
    device=STRICT,
)
def test_assembly(gpu, owner, **changes):
    draw(gpu, owner, **changes)


@rows(row("primitiveRestartIndex-12395", without="primitiveRestartIndex"), owners="vkCmdSetPrimitiveRestartIndexEXT")
def test_restart_index(gpu, owner):
    gpu.call(owner, gpu.recording(), 1)


@rows(
    row("topology-06252", restart=1, given={"without": "primitiveTopologyListRestart"}),
    row("topology-06253", restart=1, given={"without": "primitiveTopologyPatchListRestart", "topology": PATCHES}),
    row(
        "topology-00429",
        topology=vk.PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY,
        given={"without": "geometryShader"},
    ),
    row("topology-00430", without="tessellationShader", given={"topology": PATCHES}),
    row(
        "triangleFans-04452",
        without="triangleFans",
        given={"topology": vk.PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, "device": PORTABLE},
    ),
    valid(
        "restart is dynamic", restart=1, dynamic=["PRIMITIVE_RESTART_ENABLE"], without="primitiveTopologyListRestart"
    ),
    owners="VkPipelineInputAssemblyStateCreateInfo",
)
def test_static_assembly(gpu, owner, topology=TRIANGLES, restart=0, **changes):
    state = {"topology": topology, "primitiveRestartEnable": restart}
    part(gpu, INPUT, pInputAssemblyState=state, **changes)
