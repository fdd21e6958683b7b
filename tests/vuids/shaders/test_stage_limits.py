from tests.support import Device, row, rows, twin, valid, vk
from tests.support.shaders import glsl, spirv
from tests.vuids.pipelines.scenes import COMPUTE, CONTROL, FRAGMENT, GEOMETRY, TESSELLATED, VERTEX, graphics

from .common import specialization

STAGE, OBJECT = "VkPipelineShaderStageCreateInfo", "VkShaderCreateInfoEXT"
VARYING, FULL = 1, 2  # as the flags of a stage; those of a shader object are twice that


def both(pipeline, shader_object, **changes):
    yield row(pipeline, owners=STAGE, **changes)
    yield row(shader_object, owners=OBJECT, **changes)


def patches(size):
    return spirv(CONTROL, modes=f"OutputVertices {size}")


def geometry(vertices=3, invocations=1):
    modes = "Triangles", "OutputTriangleStrip", f"OutputVertices {vertices}", f"Invocations {invocations}"
    return spirv(GEOMETRY, modes=modes)


def distances(clip, cull):
    source = f"out float gl_ClipDistance[{clip}]; out float gl_CullDistance[{cull}];"
    return lambda _: glsl(VERTEX, source + "void main() { gl_ClipDistance[0] = gl_CullDistance[0] = 1; }")


def sample_mask(words):
    declarations = (
        f"%words = OpConstant %uint {words}  %array = OpTypeArray %int %words  %input = OpTypePointer Input %array "
        "%mask = OpVariable %input Input"
    )
    decorations = "OpDecorate %mask BuiltIn SampleMask  OpDecorate %mask Flat"
    body = "%all = OpLoad %array %mask"
    return spirv(FRAGMENT, interface="%mask", decorations=decorations, declarations=declarations, body=body)


FEW = {"stage": VERTEX, "device": Device(limits={"maxClipDistances": 2, "maxCullDistances": 2})}


@rows(
    *both("stage-00713", "pCode-08453", code=twin(patches(32), patches(33)), given={"stage": CONTROL}),
    *both("stage-00714", "pCode-08454", code=twin(geometry(256), geometry(257)), given={"stage": GEOMETRY}),
    *both("stage-00715", "pCode-08455", code=twin(geometry(3, 32), geometry(3, 33)), given={"stage": GEOMETRY}),
    *both("stage-00714", "pCode-08454", code=geometry(0), given={"stage": GEOMETRY}),
    *both("maxClipDistances-00708", "pCode-08448", code=twin(distances(2, 2), distances(3, 2)), given=FEW),
    *both("maxCullDistances-00709", "pCode-08449", code=twin(distances(2, 2), distances(2, 3)), given=FEW),
    *both("maxSampleMaskWords-00711", "pCode-08451", code=twin(*map(sample_mask, (1, 2))), given={"stage": FRAGMENT}),
    row(
        "maxCombinedClipAndCullDistances-00710",
        code=twin(distances(2, 2), distances(3, 2)),
        given={"stage": VERTEX, "device": Device(limits={"maxCombinedClipAndCullDistances": 4})},
        owners=STAGE,
    ),
    valid(
        "distances that glslang only declares",
        stage=VERTEX,
        code=lambda _: glsl(VERTEX, "void main() { gl_Position = vec4(0); }"),
        device=Device(limits={"maxCullDistances": 0}),
        owners=STAGE,
    ),
)
def test_graphics(gpu, owner, stage, code=None):
    if owner == OBJECT:
        gpu.shader_object(stage, code)
        return
    changes = TESSELLATED if stage == CONTROL else {"stages": dict.fromkeys([VERTEX, stage])}
    stages = [gpu.shader_stage(each, code if each == stage else None) for each in changes["stages"]]
    graphics(gpu, pStages=stages, **changes)


SIZED = "layout(local_size_x_id = 0, local_size_y_id = 1) in; void main() {}"


def matrices(scope, width, height=1):
    return spirv(
        capabilities=("CooperativeMatrixKHR", "VulkanMemoryModel"),
        extensions="SPV_KHR_cooperative_matrix",
        memory_model="Logical Vulkan",
        modes=f"LocalSize {width} {height} 1",
        declarations=f"%scope = OpConstant %uint {scope}  %side = OpConstant %uint 16 "
        "%matrix = OpTypeCooperativeMatrixKHR %float %scope %side %side %zero",
        version=(1, 5),
    )


WORKGROUP, SUBGROUP = 2, 3


@rows(
    *both("flags-02758", "flags-08416", width=twin(64, 32), given={"flags": FULL | VARYING}),
    *both("flags-02759", "flags-08417", width=twin(32, 16), given={"flags": FULL}, says="is 16 wide"),
    row("pNext-02757", width=twin(64, 32), given={"flags": FULL, "required": 64}),
    row(
        "pNext-02756",
        height=twin(2, 3),
        given={"required": 32, "device": Device(limits={"maxComputeWorkgroupSubgroups": 2})},
    ),
    row("module-08987", code=twin(matrices(SUBGROUP, 32), matrices(SUBGROUP, 16, 2))),
    row("module-10169", code=twin(matrices(WORKGROUP, 64), matrices(WORKGROUP, 96))),
    owners=STAGE,
)
def test_subgroups(gpu, owner, width=32, height=1, flags=0, required=0, code=None):
    chain = [vk.PipelineShaderStageRequiredSubgroupSizeCreateInfo(requiredSubgroupSize=required)] * bool(required)
    code, members = code or glsl(COMPUTE, SIZED), {"pSpecializationInfo": specialization(width, height), "pNext": chain}
    if owner == OBJECT:
        gpu.shader_object(COMPUTE, code, flags=2 * flags, **members)
    else:
        gpu.compute_pipeline(stage=gpu.shader_stage(COMPUTE, code, flags=flags, **members))
