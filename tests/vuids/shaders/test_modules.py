import pytest

from tests.support import Device, interpreter, row, rows, twin, valid, vk
from tests.support.shaders import assemble, glsl, spirv

from .common import CODE_OWNERS, COMPUTE, MODULE_OWNERS, create

NOTHING = spirv()
GLSL_TEXT = b"#version 450\nvoid main() {}\n"
WITHOUT_SHADER = """
    OpCapability Matrix  OpMemoryModel Logical GLSL450  OpEntryPoint GLCompute %main "main"
    %void = OpTypeVoid  %type = OpTypeFunction %void  %main = OpFunction %void None %type  %entry = OpLabel
    OpReturn  OpFunctionEnd
"""
FRAGMENT_SIZE = {"interface": "%size", "decorations": "OpDecorate %size BuiltIn FragCoord"}
FRAGMENT_SIZE["declarations"] = "%pointer = OpTypePointer Input %vec4  %size = OpVariable %pointer Input"
FRAGMENT_SIZE["body"] = "%loaded = OpLoad %vec4 %size"


@rows(
    row("codeSize-08735", code=NOTHING + b"\0\0", says="not a multiple of 4"),
    row("pCode-08737", code=spirv(body="%sum = OpFAdd %float %one %one"), says="OpFAdd"),
    row("pCode-08737", code=spirv(**FRAGMENT_SIZE), says="VUID-FragCoord-FragCoord-04210"),
    row("pCode-08738", code=assemble(WITHOUT_SHADER)),
    row("pCode-08739", code=spirv(capabilities="Addresses"), says="Addresses"),
    row("pCode-08740", without="shaderInt64", given={"code": spirv(capabilities="Int64")}, says="shaderInt64 feature"),
    row("pCode-08741", code=spirv(extensions="SPV_INTEL_subgroups"), says="SPV_INTEL_subgroups"),
    row(
        "pCode-08742",
        without="VK_KHR_shader_clock",
        given={"code": spirv(extensions="SPV_KHR_shader_clock")},
        says="VK_KHR_shader_clock",
    ),
    valid("Shader declared by implication", code=assemble(WITHOUT_SHADER.replace("Matrix", "Geometry").replace(
        '"main"', '"main"  OpExecutionMode %main LocalSize 1 1 1'))),
    valid("an extension that the validator lacks, in code that it accepts", code=spirv(extensions="SPV_KHR_tomorrow")),
    owners=CODE_OWNERS,
)  # fmt: skip
def test_code(gpu, owner, code=NOTHING, **members):
    create(gpu, owner, code, **members)


@rows(
    row("pCode-08736", code=NOTHING[:16], says="header"),
    row("pCode-08737", codeSize=twin(len(NOTHING), 24), says="the whole size, in bytes"),
    row("pCode-08737", code=NOTHING + bytes(8), says="instruction of 0 words"),
    owners={"vkCreateShaderModule": "VkShaderModuleCreateInfo"},  # elsewhere the Khronos layer may hang on them
)
def test_broken_stream(gpu, owner, code=NOTHING, **members):
    create(gpu, owner, code, **members)


@rows(
    row("codeSize-01085", codeSize=twin(len(NOTHING), 0)),
    row("pCode-07912", without="VK_NV_glsl_shader", given={"code": GLSL_TEXT}, says="0x72657623"),
    owners=MODULE_OWNERS,
)
def test_module(gpu, owner, code=NOTHING, **members):
    create(gpu, owner, code, **members)


@rows(
    row("pCode-08736", codeType=twin(vk.SHADER_CODE_TYPE_BINARY_EXT, vk.SHADER_CODE_TYPE_SPIRV_EXT), says="magic"),
    owners="VkShaderCreateInfoEXT",
)
def test_binary_given_as_spirv(gpu, owner, codeType):
    aligned = gpu.pin(bytes(48)) + 15 & ~15
    gpu.shader_object(COMPUTE, pCode=aligned, codeSize=32, codeType=codeType, check=False)


@rows(
    row("pCreateInfo-06904", link=twin(vk.ValidationFeaturesEXT(), vk.PipelineRobustnessCreateInfo())),
    owners="vkCreateShaderModule",
)
def test_chain(gpu, owner, link):
    gpu.shader_module(NOTHING, pNext=[link])


VOTES = spirv(capabilities="GroupNonUniformVote", version=(1, 3))
BASIC_AND_VOTE = vk.SUBGROUP_FEATURE_BASIC_BIT | vk.SUBGROUP_FEATURE_VOTE_BIT


def _subgroups(operations):
    return Device(limits={"subgroupSupportedOperations": operations, "supportedOperations": operations})


def _block(layout, members):
    source = (
        f"#extension GL_EXT_scalar_block_layout : require\nlayout({layout}, binding = 0) uniform U {{ {members} }};"
    )
    return lambda gpu: glsl(COMPUTE, source + "void main() {}")


BY_ID = spirv(modes="LocalSizeId %one %one %one", version=(1, 3))
VARIABLE_OFFSET = spirv(
    capabilities="ImageGatherExtended",
    decorations="OpDecorate %texture DescriptorSet 0  OpDecorate %texture Binding 0",
    declarations="""%image = OpTypeImage %float 2D 0 0 0 1 Unknown  %pointer = OpTypePointer UniformConstant %image
                    %texture = OpVariable %pointer UniformConstant  %ivec2 = OpTypeVector %int 2""",
    body="%at = OpUndef %ivec2  %loaded = OpLoad %image %texture  %texel = OpImageFetch %vec4 %loaded %at Offset %at",
)
SCALAR_WORKGROUP = spirv(
    capabilities="WorkgroupMemoryExplicitLayoutKHR",
    extensions="SPV_KHR_workgroup_memory_explicit_layout",
    interface="%shared",
    decorations="OpDecorate %block Block  OpMemberDecorate %block 0 Offset 0  OpMemberDecorate %block 1 Offset 4",
    declarations="""%block = OpTypeStruct %float %vec4  %pointer = OpTypePointer Workgroup %block
                    %shared = OpVariable %pointer Workgroup""",
    version=(1, 4),
)
NARROW_BITS = spirv(
    capabilities="Int16",
    declarations="%short = OpTypeInt 16 0  %bits = OpConstant %short 5",
    body="%count = OpBitCount %short %bits",
)


@rows(
    row("pCode-08740", device=twin(_subgroups(BASIC_AND_VOTE), _subgroups(1)), given={"code": VOTES}, says="VOTE_BIT"),
    row("pCode-08737", device=twin(Device(api=(1, 1)), Device(api=(1, 0))), given={"code": spirv(version=(1, 3))}),
    row("pCode-08737", device=twin(Device(api=(1, 3)), Device(api=(1, 2))), given={"code": spirv(version=(1, 6))}),
    row(
        "pCode-08737",
        device=twin(Device(api=(1, 1)), Device(api=(1, 1), without="VK_KHR_spirv_1_4")),
        given={"code": spirv(version=(1, 4))},
    ),
    row("pCode-08737", without="scalarBlockLayout", given={"code": _block("scalar", "vec3 a; vec3 b;")}),
    row(
        "pCode-08737",
        without=("scalarBlockLayout", "uniformBufferStandardLayout"),
        given={"code": _block("std430", "float a[4];")},
    ),
    row(
        "pCode-08737",
        device=twin(Device(api=(1, 2)), Device(api=(1, 2), without="maintenance4")),
        given={"code": BY_ID},
    ),
    row("pCode-08737", without="maintenance9", given={"code": NARROW_BITS}),
    row("pCode-08737", without="maintenance8", given={"code": VARIABLE_OFFSET}),
    row("pCode-08737", without="workgroupMemoryExplicitLayoutScalarBlockLayout", given={"code": SCALAR_WORKGROUP}),
    valid("std430 without the scalar layout", without="scalarBlockLayout", code=_block("std430", "float a[4];")),
    owners="VkShaderModuleCreateInfo",
)
def test_what_the_device_allows(gpu, owner, code):
    gpu.shader_module(code)


NEWER = {
    "SPV_KHR_tomorrow": spirv(extensions="SPV_KHR_tomorrow", body="!0x0001FFF0"),
    "the capability 60000": spirv(capabilities="!60000"),
    "SPIR-V 1.7": NOTHING[:4] + (0x10700).to_bytes(4, "little") + NOTHING[8:],
}


@pytest.mark.parametrize("novelty", NEWER)
def test_what_is_newer_than_the_validator_is_noted_and_not_accused(gpu, novelty):
    with gpu.expect("PY-shader-not-validated", forward=True) as (findings):
        gpu.shader_module(NEWER[novelty])
    assert findings[0].severity == "warning"
    assert novelty in findings[0].message


@pytest.mark.parametrize("command", CODE_OWNERS)
def test_valid_code_does_not_enter_python(gpu, command):
    code = spirv(declarations=f"%unique = OpSpecConstant %uint {len(command)}")
    create(gpu, command, NOTHING)
    before = interpreter.visits()
    gpu.destroy(create(gpu, command, code))
    assert interpreter.visits() == before or gpu.guards != "on"
