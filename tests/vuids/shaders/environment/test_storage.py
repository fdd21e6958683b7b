from tests.support import row, twin, valid, vk
from tests.vuids.pipelines.scenes import FRAGMENT, HEAPS, VERTEX, flag

from .scenes import ATTACHMENT, BLOCK, BOUND, BUFFER, IMAGE, STANDALONE, TEXTURE, UNIFORM, limited, shader_rows

NUMBERS = {
    "i8": ("OpTypeInt 8 0", "Int8"),
    "i16": ("OpTypeInt 16 0", "Int16"),
    "i64": ("OpTypeInt 64 0", "Int64"),
    "f16": ("OpTypeFloat 16", "Float16"),
    "f64": ("OpTypeFloat 64", "Float64"),
}


def _variable(storage, number, body="%loaded = OpLoad %number %member", capabilities=(), **rest):
    """%var is a block whose first member, %member, is a %number."""
    declared, capability = NUMBERS.get(number, ("", "Shader"))
    bindings = {"StorageBuffer": [BUFFER], "Uniform": [UNIFORM]}.get(storage, [])
    decorations = f"{BLOCK} {BOUND if bindings else ''}" + " OpDecorate %var Location 0" * (storage == "Output")
    declarations = f"""{f"%number = {declared}" * bool(declared)}  %null = OpConstantNull %number
        %block = OpTypeStruct %number  %to_block = OpTypePointer {storage} %block
        %to_number = OpTypePointer {storage} %number  %var = OpVariable %to_block {storage}"""
    assembly = {"declarations": declarations, "body": f"%member = OpAccessChain %to_number %var %zero  {body}"}
    is_shared = storage == "Workgroup"
    return (
        {key: text if declared else text.replace("%number", "%float") for key, text in assembly.items()}
        | {
            "capabilities": (capability, *capabilities, *["WorkgroupMemoryExplicitLayoutKHR"] * is_shared),
            "extensions": ["SPV_KHR_workgroup_memory_explicit_layout"] * is_shared,
            "decorations": decorations.replace("OpMemberDecorate %block 0 Offset 0", "")
            if storage == "Output"
            else decorations,
            "interface": "%var",
            "bindings": bindings,
            "pushes": storage == "PushConstant",
        }
        | rest
    )


def _narrow(identifier, storage, number, *others):
    lacking = ("shaderUntypedPointers", *others)
    return row(
        identifier,
        without=twin(lacking, (*lacking, identifier.split("-")[0])),
        given={"storage": storage, "number": number},
    )


UNIFORM_8, UNIFORM_16 = "uniformAndStorageBuffer8BitAccess", "uniformAndStorageBuffer16BitAccess"
test_narrow_numbers = shader_rows(
    _narrow("storageBuffer8BitAccess-06328", "StorageBuffer", "i8", UNIFORM_8),
    _narrow("uniformAndStorageBuffer8BitAccess-06329", "Uniform", "i8"),
    _narrow("storagePushConstant8-06330", "PushConstant", "i8"),
    _narrow("workgroupMemoryExplicitLayout8BitAccess-10756", "Workgroup", "i8"),
    _narrow("storageBuffer16BitAccess-11161", "StorageBuffer", "f16", "storageBuffer8BitAccess", UNIFORM_8, UNIFORM_16),
    _narrow("uniformAndStorageBuffer16BitAccess-06332", "Uniform", "i16", UNIFORM_8),
    _narrow("storagePushConstant16-06333", "PushConstant", "i16", "storagePushConstant8"),
    _narrow(
        "workgroupMemoryExplicitLayout16BitAccess-10757", "Workgroup", "i16", "workgroupMemoryExplicitLayout8BitAccess"
    ),
    valid(
        "16 bits by way of 8",
        storage="PushConstant",
        number="i16",
        without=("shaderUntypedPointers", "storagePushConstant16"),
    ),
    row(
        "storageInputOutput16-11162",
        without="storageInputOutput16",
        given={"storage": "Output", "number": "f16", "stage": VERTEX},
    ),
    row("None-10980", number=twin("i16", "i8"), given={"storage": "Output", "stage": VERTEX}),
    shape=_variable,
)

test_narrow_numbers_at_an_address = shader_rows(
    row("storageBuffer8BitAccess-06328", without=("shaderUntypedPointers", "storageBuffer8BitAccess", UNIFORM_8)),
    capabilities=("Int8", "Int64", "PhysicalStorageBufferAddresses"),
    memory_model="PhysicalStorageBuffer64 GLSL450",
    declarations="""%byte = OpTypeInt 8 0  %long = OpTypeInt 64 0  %address = OpConstant %long 64
        %to_byte = OpTypePointer PhysicalStorageBuffer %byte""",
    body="%pointer = OpConvertUToPtr %to_byte %address  %loaded = OpLoad %byte %pointer Aligned 1",
)


def _floats(memories, widths):
    kinds = ("Atomics", "AtomicAdd", "AtomicMinMax")
    return [f"shader{memory}Float{width}{kind}" for memory in memories for width in widths for kind in kinds]


EXCHANGE = "%old = OpAtomicExchange %number %member %one %zero %null"
WIDE = {"number": "i64", "capabilities": ["Int64Atomics"]}
MEMORIES, WIDTHS, VECTORS = ("Buffer", "Shared"), (16, 32, 64), "shaderFloat16VectorAtomics"
test_atomics = shader_rows(
    row("None-06278", without="shaderBufferInt64Atomics", given=WIDE),
    row("None-06279", without="shaderSharedInt64Atomics", given=WIDE | {"storage": "Workgroup"}),
    row("None-06284", without=(*_floats(["Buffer"], WIDTHS), VECTORS)),
    row("None-06285", without=(*_floats(["Shared"], WIDTHS), VECTORS), given={"storage": "Workgroup"}),
    row("None-06337", without=_floats(MEMORIES, [16]), given={"number": "f16"}),
    row("None-06338", without=_floats((*MEMORIES, "Image"), [32])),
    row("None-06339", without=_floats(MEMORIES, [64]), given={"number": "f64"}),
    row("vulkanMemoryModel-06265", without="vulkanMemoryModelDeviceScope"),
    valid("no memory model", without=("vulkanMemoryModel", "vulkanMemoryModelDeviceScope")),
    shape=_variable,
    storage="StorageBuffer",
    number="f32",
    body=EXCHANGE,
)

STORAGE = "layout(binding = 0) {} buffer B {{ float f; }}; void main() {{ float g = f; }}"
SWITCHED = (
    "layout(binding = 0) buffer B { float f; }; layout(constant_id = 0) const bool ON = false; "
    "void main() { if (ON) f = 1; }"
)
test_stores = shader_rows(
    row(
        "None-06286",
        without=_floats(["Image"], [32]),
        given={
            "bindings": [IMAGE],
            "source": "layout(binding = 0, r32f) uniform image2D i; "
            "void main() { imageAtomicExchange(i, ivec2(0), 1.0); }",
        },
    ),
    *(
        row(
            identifier,
            source=twin(STORAGE.format("readonly"), STORAGE.format("")),
            given={"stage": stage, "without": feature},
            says='"B"',
        )
        for identifier, stage, feature in (
            ("NonWritable-06340", FRAGMENT, "fragmentStoresAndAtomics"),
            ("NonWritable-06341", VERTEX, "vertexPipelineStoresAndAtomics"),
        )
    ),
    row(
        "NonWritable-06340",
        without="fragmentStoresAndAtomics",
        given={"stage": FRAGMENT, "source": SWITCHED, "values": [1]},
    ),
    bindings=[BUFFER],
)


def _indexed(identifier, kind, declared, use):
    source = f"layout(binding = 0{declared} a[2]; layout(push_constant) uniform P {{ int i; }};"
    source += f"void main() {{ vec4 v = {use}; }}"
    feature = "shader" + identifier.split("-")[0]
    return row(STANDALONE + identifier, without=feature, given={"source": source, "bindings": [kind]}, warning=True)


test_dynamic_indices = shader_rows(
    _indexed("UniformBufferArrayDynamicIndexing-10127", UNIFORM, ") uniform U { vec4 v; }", "a[i].v"),
    _indexed("SampledImageArrayDynamicIndexing-10128", TEXTURE, ") uniform sampler2D", "texture(a[i], vec2(0))"),
    _indexed("StorageBufferArrayDynamicIndexing-10129", BUFFER, ") buffer U { vec4 v; }", "a[i].v"),
    _indexed("StorageImageArrayDynamicIndexing-10130", IMAGE, ", r32f) uniform image2D", "imageLoad(a[i], ivec2(0))"),
    count=2,
    pushes=True,
)


def _array_of_images(image, use, capabilities, decorations="", **rest):
    return {
        "capabilities": capabilities,
        "interface": "%var",
        "decorations": f"{BOUND} {decorations}",
        "declarations": f"""%image = OpTypeImage %float {image}  %two = OpConstant %uint 2
        %array = OpTypeArray %image %two
            %to_array = OpTypePointer UniformConstant %array  %to_image = OpTypePointer UniformConstant %image
            %var = OpVariable %to_array UniformConstant  %ivec2 = OpTypeVector %int 2
            %origin = OpConstantNull %ivec2""",
        "body": f"""%index = OpIAdd %uint %zero %one  %element = OpAccessChain %to_image %var %index
            %loaded = OpLoad %image %element  %texel = {use}""",
        "count": 2,
    } | rest


def _indexed_image(identifier, kind, image, use, capability, **given):
    given |= {"image": image, "use": use, "capabilities": capability, "bindings": [kind]}
    return row(STANDALONE + identifier, without="shader" + identifier.split("-")[0], given=given, warning=True)


test_dynamic_indices_of_later_versions = shader_rows(
    _indexed_image(
        "InputAttachmentArrayDynamicIndexing-10131",
        ATTACHMENT,
        "SubpassData 0 0 0 2 Unknown",
        "OpImageRead %vec4 %loaded %origin",
        "InputAttachment",
        stage=FRAGMENT,
        decorations="OpDecorate %var InputAttachmentIndex 0",
    ),
    _indexed_image(
        "UniformTexelBufferArrayDynamicIndexing-10132",
        vk.DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
        "Buffer 0 0 0 1 Unknown",
        "OpImageFetch %vec4 %loaded %zero",
        "SampledBuffer",
    ),
    _indexed_image(
        "StorageTexelBufferArrayDynamicIndexing-10133",
        vk.DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
        "Buffer 0 0 0 2 R32f",
        "OpImageRead %vec4 %loaded %zero",
        "ImageBuffer",
    ),
    shape=_array_of_images,
)

test_lengths_and_push_data = shader_rows(
    row("OpArrayLength-11807", flags=twin(flag("64_BIT_INDEXING_BIT_EXT"), 0)),
    row(
        "OpArrayLength-11807", stage_flags=twin(vk.SHADER_CREATE_64_BIT_INDEXING_BIT_EXT, 0), given={"as_object": True}
    ),
    row(
        "maxPushDataSize-12455",
        device=limited(maxPushDataSize=128),
        given={
            "flags": HEAPS,
            "source": "layout(push_constant) uniform P { float f[33]; }; void main() { float g = f[0]; }",
        },
    ),
    capabilities="Int64",
    interface="%var",
    decorations=f"{BLOCK} {BOUND} OpDecorate %array ArrayStride 4",
    declarations="""%long = OpTypeInt 64 0  %array = OpTypeRuntimeArray %uint  %block = OpTypeStruct %array
        %to_block = OpTypePointer StorageBuffer %block  %var = OpVariable %to_block StorageBuffer""",
    body="%length = OpArrayLength %long %var 0",
    bindings=[BUFFER],
)
