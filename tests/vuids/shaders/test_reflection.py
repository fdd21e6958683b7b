"""What the layer reads of real compilers' output."""

import pytest

from pyvalidation.vuids.generated.spirv import BuiltIn, Dim, ExecutionMode
from pyvalidation.vuids.models.spirv.stages import mode_operand
from pyvalidation.vuids.models.spirv.wording import in_shader, name_of
from pyvalidation.vuids.state import shaders as state
from pyvalidation.vuids.state.shaders import ACCESSED, FLOAT, READ, SAMPLED, SINT, UINT, UNKNOWN, USED, WRITTEN
from tests.support import vk
from tests.support.shaders import glsl, hlsl, slang, spirv

from . import sources
from .common import COMPUTE, FRAGMENT, VERTEX, record_of, reflect

COMPILATIONS = {
    "glsl": lambda: glsl(FRAGMENT, sources.GLSL),
    "glsl, optimised": lambda: glsl(FRAGMENT, sources.GLSL, "-Os"),
    "glsl, SPIR-V 1.6": lambda: glsl(FRAGMENT, sources.GLSL, "--target-env", "vulkan1.3"),
    "glsl, stripped": lambda: glsl(FRAGMENT, sources.GLSL, "-g0"),
    "glsl, lines": lambda: glsl(FRAGMENT, sources.GLSL, "-g"),
    "hlsl": lambda: hlsl(FRAGMENT, sources.FOR_GLSLANG),
    "hlsl, lines": lambda: hlsl(FRAGMENT, sources.FOR_GLSLANG, "-g"),
    "slang": lambda: slang(sources.FOR_SLANG, "-O0"),
    "slang, optimised": lambda: slang(sources.FOR_SLANG, "-O3"),
    "slang, debug information": lambda: slang(sources.FOR_SLANG, "-g2", "-O0"),
}


def by_binding(shader):
    return {(each.set, each.binding): each for each in shader.descriptors.values()}


def samplings(shader):
    binding = {variable: (each.set, each.binding) for variable, each in shader.descriptors.items()}
    return {
        (binding[each.image], each.image_index, binding[each.sampler]): each.uses for each in shader.samplings.values()
    }


def layout(varyings):
    return sorted((each.location, each.component, each.components, each.numeric_type, each.width) for each in varyings)


@pytest.mark.parametrize("compilation", COMPILATIONS)
def test_every_compiler_gives_the_same_picture(gpu, compilation):
    shader = reflect(gpu, FRAGMENT, COMPILATIONS[compilation]())
    found = by_binding(shader)
    assert {key: (each.type, each.count, each.uses & ACCESSED) for key, each in found.items()} == {
        (0, 0): (vk.DESCRIPTOR_TYPE_UNIFORM_BUFFER, 1, READ),
        (0, 1): (vk.DESCRIPTOR_TYPE_SAMPLED_IMAGE, 4, READ),
        (0, 2): (vk.DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, READ),
        (1, 0): (vk.DESCRIPTOR_TYPE_SAMPLER, 1, 0),
        (1, 1): (vk.DESCRIPTOR_TYPE_SAMPLER, 1, 0),
        (1, 2): (vk.DESCRIPTOR_TYPE_STORAGE_IMAGE, 1, READ | WRITTEN),
        (1, 3): (vk.DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, WRITTEN),
    }
    albedo, counts = found[0, 1], found[1, 2]
    index = UNKNOWN if compilation in ("slang", "slang, debug information") else 2  # there it is a parameter
    assert (albedo.dim, albedo.numeric_type, list(albedo.elements)) == (Dim.Dim2D, FLOAT, [index])
    assert (counts.format, counts.numeric_type, counts.uses & state.ATOMIC) == (vk.FORMAT_R32_UINT, UINT, state.ATOMIC)
    assert samplings(shader) == {
        ((0, 1), index, (1, 0)): USED | READ | SAMPLED | state.IMPLICIT_LOD,
        ((0, 2), 0, (1, 1)): USED | READ | SAMPLED | state.DREF,
    }
    assert [(each.offset, each.size, each.used) for each in shader.pushed][-2:] == [(16, 16, True), (32, 4, False)]
    assert (layout(shader.inputs), layout(shader.outputs)) == ([(1, 0, 3, FLOAT, 32)], [(0, 0, 4, FLOAT, 32)])
    assert shader.outputs[0].uses & WRITTEN


@pytest.mark.parametrize(
    ("compilation", "expected"),
    [
        ("glsl", '"counts" in entry point "main"'),
        ("glsl, lines", '"counts" in entry point "main" (shader.frag:16)'),
        ("hlsl, lines", '"counts" in entry point "main" (shader.frag:15)'),
        ("slang, debug information", "shader.slang:15)"),
    ],
)
def test_a_variable_is_pointed_at(gpu, compilation, expected):
    shader = reflect(gpu, FRAGMENT, COMPILATIONS[compilation]())
    assert in_shader(shader, by_binding(shader)[1, 2].variable).endswith(expected)


def test_glslang_s_debug_information_gives_lines_and_uses_nothing(gpu):
    source = (
        "layout(binding = 0) buffer A { int a; };\nlayout(binding = 1) buffer B { int b; };\nvoid main() {\nb = 1;\n}"
    )
    shader = reflect(gpu, COMPUTE, glsl(COMPUTE, source, "-gV"))
    (variable,) = shader.descriptors
    assert in_shader(shader, variable) == '"B" in entry point "main" (shader.comp:4)'


def test_a_helper_uses_each_texture_with_its_own_sampler(gpu):
    shader = reflect(gpu, FRAGMENT, glsl(FRAGMENT, sources.HELPERS))
    sampled = USED | READ | SAMPLED | state.IMPLICIT_LOD
    assert samplings(shader) == {
        ((0, 0), 0, (0, 2)): sampled | state.OFFSET,
        ((0, 1), UNKNOWN, (0, 3)): sampled | state.OFFSET,
        ((0, 4), 0, (0, 4)): sampled | state.PROJECTED | state.BIASED,
    }
    assert by_binding(shader)[0, 5].uses == USED | state.QUERIED


def test_kinds_of_descriptor(gpu):
    shader = reflect(gpu, FRAGMENT, glsl(FRAGMENT, sources.KINDS))
    texels, written, attached, unbounded, addresses = (by_binding(shader)[0, binding] for binding in range(5))
    assert (texels.type, texels.numeric_type) == (vk.DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, SINT)
    assert (written.type, written.format) == (vk.DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, vk.FORMAT_R8G8B8A8_UNORM)
    assert (written.uses, written.written_components) == (USED | WRITTEN, 4)
    assert (attached.type, attached.input_attachment, attached.multisampled) == (
        vk.DESCRIPTOR_TYPE_INPUT_ATTACHMENT,
        3,
        True,
    )
    assert (unbounded.count, unbounded.dim, list(unbounded.elements)) == (0, Dim.Cube, [UNKNOWN])
    assert addresses.uses == USED | READ


@pytest.mark.parametrize(
    ("values", "width", "count", "index", "bindings"), [((), 1, 5, 1, [0]), ((8, 1), 8, 17, 4, [0, 1, 2])]
)
def test_specialization_changes_sizes_indices_and_what_is_reached(gpu, values, width, count, index, bindings):
    shader = reflect(gpu, COMPUTE, glsl(COMPUTE, sources.SPECIALIZED), values=values)
    many = by_binding(shader)[0, 0]
    assert (shader.size_x, shader.size_y, shader.size_z) == (width, 3, 1)
    assert (many.count, list(many.elements)) == (count, [index])
    assert sorted(binding for _, binding in by_binding(shader)) == bindings


@pytest.mark.parametrize(
    ("operation", "a", "b", "expected"),
    [
        ("IAdd", -1, 3, 2), ("ISub", 1, 3, -2), ("IMul", -2, 3, -6), ("SDiv", -7, 2, -3), ("SRem", -7, 2, -1),
        ("SMod", -7, 2, 1), ("UDiv", -2, 2, 2**31 - 1), ("UMod", 7, 4, 3), ("SDiv", 1, 0, None),
        ("ShiftLeftLogical", 3, 31, 2**31), ("ShiftRightLogical", -1, 31, 1), ("ShiftRightArithmetic", -8, 1, -4),
        ("ShiftLeftLogical", 1, 32, None), ("BitwiseAnd", 6, 3, 2), ("BitwiseOr", 6, 3, 7), ("BitwiseXor", 6, 3, 5),
        ("SLessThan", -1, 0, 1), ("ULessThan", -1, 0, 0), ("SGreaterThanEqual", 0, 0, 1), ("INotEqual", 2, 2, 0),
    ],
)  # fmt: skip
def test_operations_on_constants(gpu, operation, a, b, expected):
    result = "%bool" if "Than" in operation or "Equal" in operation else "%int"
    code = spirv(
        decorations='OpName %c "c"  OpDecorate %a SpecId 0  OpDecorate %b SpecId 1',
        declarations=f"%a = OpSpecConstant %int 1  %b = OpSpecConstant %int 1  "
        f"%c = OpSpecConstantOp {result} {operation} %a %b",
    )
    shader = reflect(gpu, COMPUTE, code, values=(a, b))
    values = {name_of(shader.spirv, constant): value for constant, value in shader.constants.items()}
    assert values.get('"c"') == (expected and expected % 2**32)


def test_locations_of_matrices_blocks_and_wide_vectors(gpu):
    shader = reflect(gpu, VERTEX, glsl(VERTEX, sources.LOCATIONS))
    assert layout(shader.inputs) == [
        (0, 0, 3, FLOAT, 32), (1, 0, 3, FLOAT, 32), (2, 0, 4, FLOAT, 64), (3, 0, 2, FLOAT, 64), (5, 2, 2, UINT, 32),
    ]  # fmt: skip
    assert layout(shader.outputs) == [
        (1, 0, 2, SINT, 32),
        (2, 0, 1, FLOAT, 32),
        (3, 0, 1, FLOAT, 32),
        (7, 0, 4, FLOAT, 32),
    ]
    outputs = shader.built_in_outputs
    assert (outputs[BuiltIn.Position].uses, outputs[BuiltIn.PointSize].uses) == (USED | WRITTEN, 0)
    assert (outputs[BuiltIn.ClipDistance].length, list(shader.built_in_inputs)) == (3, [BuiltIn.VertexIndex])
    assert not shader.interface_is_partial


def test_the_array_of_vertices_takes_no_locations(gpu):
    shader = reflect(gpu, sources.CONTROL, glsl(sources.CONTROL, sources.PATCHES))
    assert layout(shader.inputs) == [(0, 0, 2, FLOAT, 32)]
    assert sorted((each.location, each.patch) for each in shader.outputs) == [
        (0, False),
        (1, False),
        (2, True),
        (3, True),
    ]
    outputs = shader.built_in_outputs
    assert (outputs[BuiltIn.PointSize].uses, outputs[BuiltIn.Position].uses) == (USED | WRITTEN, 0)
    assert (outputs[BuiltIn.TessLevelOuter].length, mode_operand(shader, ExecutionMode.OutputVertices)) == (4, 4)


def test_sizes_of_push_constants(gpu):
    shader = reflect(gpu, COMPUTE, glsl(COMPUTE, sources.PUSHED))
    assert [(each.offset, each.size, each.used) for each in shader.pushed] == [
        (0, 44, False),
        (48, 28, False),
        (80, 52, True),
    ]


def test_each_entry_point_has_its_own_uses_and_modes(gpu):
    code = slang("""
        [[vk::binding(0)]] RWStructuredBuffer<int> a; [[vk::binding(1)]] RWStructuredBuffer<int> b;
        [shader("compute")] [numthreads(8, 1, 1)] void fill() { a[0] = 1; }
        [shader("compute")] [numthreads(2, 4, 1)] void copy() { b[0] = a[0]; }
    """)
    fill, copy = (reflect(gpu, COMPUTE, code, name) for name in ("fill", "copy"))
    assert ({key: each.uses for key, each in by_binding(fill).items()}, fill.size_x) == ({(0, 0): USED | WRITTEN}, 8)
    assert {key: each.uses for key, each in by_binding(copy).items()} == {(0, 0): USED | READ, (0, 1): USED | WRITTEN}
    assert (copy.size_x, copy.size_y) == (2, 4)


def test_decorations_of_a_group(gpu):
    code = spirv(
        decorations="""OpDecorate %group DescriptorSet 3  %group = OpDecorationGroup  OpGroupDecorate %group %sampler
                       OpDecorate %sampler Binding 5""",
        declarations="""%type = OpTypeSampler  %pointer = OpTypePointer UniformConstant %type
                        %sampler = OpVariable %pointer UniformConstant""",
        body="%loaded = OpLoad %type %sampler",
    )
    assert list(by_binding(reflect(gpu, COMPUTE, code))) == [(3, 5)]


def test_equal_code_is_read_once_and_forgotten_with_its_last_user(gpu):
    code = spirv(declarations="%unique = OpConstant %uint 31337")
    first, second = gpu.shader_module(code), gpu.shader_module(code)
    read = record_of(gpu, first).spirv
    assert record_of(gpu, second).spirv is read
    pipeline = gpu.compute_pipeline(stage={"stage": COMPUTE, "module": first, "pName": "main"})
    gpu.destroy(first)
    gpu.destroy(second)
    (shader,) = record_of(gpu, pipeline).shaders
    assert (shader.spirv, shader.size_x) == (read, 1)
    gpu.destroy(pipeline)
    assert not read._current_reference()
