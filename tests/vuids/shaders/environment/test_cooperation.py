from tests.support import row, twin, vk
from tests.vuids.pipelines.scenes import COMPUTE, FRAGMENT, flag

from .scenes import BLOCK, BOUND, BUFFER, limited, shader_rows

LISTED = "cooperativeMatrixProperties2"
FIXED = {"without": (LISTED, "cooperativeMatrixFlexibleDimensions")}
FLEXIBLE = {"without": LISTED, "scope": 2}
QUERIED = {"without": "cooperativeMatrixFlexibleDimensions"}
MEMORY = {
    "memory_model": "Logical Vulkan",
    "modes": "LocalSize 32 1 1",
    "decorations": f"{BLOCK} {BOUND} OpDecorate %halves ArrayStride 2",
    "bindings": [BUFFER],
    "version": (1, 6),
}
DECLARED = """%half = OpTypeFloat 16  %false = OpConstantFalse %bool  %true = OpConstantTrue %bool
    %halves = OpTypeRuntimeArray %half  %block = OpTypeStruct %halves  %to_block = OpTypePointer StorageBuffer %block
    %var = OpVariable %to_block StorageBuffer  %to_half = OpTypePointer StorageBuffer %half
    %to_halves = OpTypePointer StorageBuffer %halves"""
CAPABILITIES = "Float16", "VulkanMemoryModel", "StorageBuffer16BitAccess"


def _constants(**values):
    return " ".join(f"%{name} = OpConstant %uint {value}" for name, value in values.items())


def _matrices(vendor="KHR", side=16, scope=3, stride=16, operands="", shared=1, **rest):
    is_khr = vendor == "KHR"
    kinds = (("a", "%zero"), ("b", "%one"), ("c", "%two")) if is_khr else (("c", ""),)
    types = " ".join(
        f"%{name}_type = OpTypeCooperativeMatrix{vendor} %half %scope %side %side {use}" for name, use in kinds
    )
    values = " ".join(f"%{name} = OpUndef %{name if is_khr else 'c'}_type" for name in "ab")
    return (
        MEMORY
        | {
            "capabilities": (*CAPABILITIES, f"CooperativeMatrix{vendor}"),
            "extensions": f"SPV_{vendor}_cooperative_matrix",
            "interface": "%var %shared",
            "declarations": f"""{DECLARED} {_constants(two=2, side=side, scope=scope, stride=stride, length=shared)} {
                types
            }
            %words = OpTypeArray %uint %length  %to_words = OpTypePointer Workgroup %words
            %shared = OpVariable %to_words Workgroup""",
            "body": f"""%copy = OpCopyObject %to_words %shared
            %start = OpAccessChain %to_half %var %zero %zero  {values}
            %c = OpCooperativeMatrixLoad{vendor} %c_type %start {"%zero %stride" if is_khr else "%stride %false"}
            {f"%d = OpCooperativeMatrixMulAddKHR %c_type %a %b %c {operands}" * is_khr}""",
        }
        | rest
    )


SATURATING = {"operands": "SaturatingAccumulationKHR"}
NOT_IN_COMPUTE = limited(cooperativeMatrixSupportedStages=FRAGMENT)
OLD = {"version": (1, 5)}
test_matrices = shader_rows(
    row("OpTypeCooperativeMatrixKHR-10163", side=32, given=FIXED, says="32 x 32"),
    row("OpCooperativeMatrixMulAddKHR-10060", **SATURATING, given=FIXED),
    row("cooperativeMatrixFlexibleDimensions-10165", side=twin(32, 24), given=FLEXIBLE),
    row("cooperativeMatrixFlexibleDimensions-10165", modes="LocalSize 64 1 1", given=FLEXIBLE),
    row("cooperativeMatrixFlexibleDimensions-10166", **SATURATING, given=FLEXIBLE),
    row("cooperativeMatrixFlexibleDimensions-10165", side=twin(16, 20)),
    row("cooperativeMatrixFlexibleDimensions-10166", side=twin(16, 24)),
    row("cooperativeMatrixProperties2-13382", side=twin(16, 24), given=QUERIED),
    row("cooperativeMatrixProperties2-13383", side=twin(16, 8), given=QUERIED),
    row("cooperativeMatrixFlexibleDimensionsMaxDimension-10167", side=twin(256, 272), given=FLEXIBLE),
    row("cooperativeMatrixWorkgroupScope-10164", without=(LISTED, "cooperativeMatrixWorkgroupScope"), given=FLEXIBLE),
    row("maxComputeSharedMemorySize-10168", shared=twin(4096, 8192), given=FLEXIBLE),
    row("cooperativeMatrixSupportedStages-08985", device=NOT_IN_COMPUTE, given=FIXED),
    row("OpCooperativeMatrixLoadKHR-08986", stride=twin(24, 20), given=FIXED, says="40 bytes"),
    row(
        "OpTypeCooperativeMatrixKHR-10770",
        stage_flags=twin(vk.PIPELINE_SHADER_STAGE_CREATE_REQUIRE_FULL_SUBGROUPS_BIT, 0),
        given=FIXED | OLD,
    ),
    row(
        "OpTypeCooperativeMatrixKHR-10771",
        stage_flags=twin(vk.SHADER_CREATE_REQUIRE_FULL_SUBGROUPS_BIT_EXT, 0),
        given=FIXED | OLD | {"as_object": True},
    ),
    row("OpTypeCooperativeMatrixNV-06316", side=32, given={"vendor": "NV"}),
    row("OpTypeCooperativeMatrixNV-06322", device=NOT_IN_COMPUTE, given={"vendor": "NV"}),
    row("OpCooperativeMatrixLoadNV-06324", stride=20, given={"vendor": "NV"}),
    shape=_matrices,
)


def _product_of_nv(swapped):
    """The device multiplies halves and sums them as floats."""
    factor = "%floats" if swapped else "%halves_type"
    return {
        "capabilities": (*CAPABILITIES, "CooperativeMatrixNV"),
        "extensions": "SPV_NV_cooperative_matrix",
        "memory_model": "Logical Vulkan",
        "declarations": f"""%half = OpTypeFloat 16  {_constants(side=16, scope=3)}
            %halves_type = OpTypeCooperativeMatrixNV %half %scope %side %side
            %floats = OpTypeCooperativeMatrixNV %float %scope %side %side""",
        "body": f"%a = OpUndef {factor}  %c = OpUndef %floats  %d = OpCooperativeMatrixMulAddNV %floats %a %a %c",
    }


test_product_of_nv = shader_rows(
    row("OpTypeCooperativeMatrixMulAddNV-10059", swapped=twin(False, True)), shape=_product_of_nv
)


def _sub_array(whole=16, part=16, start=0):
    return {
        "capabilities": ("VulkanMemoryModel", "CooperativeMatrixKHR", "CooperativeMatrixConversionQCOM"),
        "extensions": ("SPV_KHR_cooperative_matrix", "SPV_QCOM_cooperative_matrix_conversion"),
        "memory_model": "Logical Vulkan",
        "declarations": f"""{_constants(whole=whole, part=part)}  %start = OpConstant %int {start}
            %source = OpTypeArray %float %whole  %result = OpTypeArray %float %part  %array = OpConstantNull %source""",
        "body": "%taken = OpExtractSubArrayQCOM %result %array %start",
    }


test_sub_arrays = shader_rows(
    row("NSize-12352", whole=32),
    row("KSize-12353", part=8),
    row("OpExtractSubArrayQCOM-12354", start=4),
    shape=_sub_array,
)

OPERATIONS = {
    "load": "%loaded = OpCooperativeVectorLoadNV %vector %start %offset",
    "product": "%r = OpCooperativeVectorMatrixMulNV %vector %v %zero %start %offset %kind %length %length "
    "%layout %false %stride",
    "biased": """%r = OpCooperativeVectorMatrixMulAddNV %vector %v %zero %start %zero %kind %start %offset %zero
        %length %length %layout %false %stride""",
    "sum": "OpCooperativeVectorReduceSumAccumulateNV %start %offset %v",
    "outer": "OpCooperativeVectorOuterProductAccumulateNV %start %offset %v %v %layout %kind",
}


def _vectors(
    operation="load", scalar="%half", offset=0, offset_type="%uint", length=16, kind=0, layout=0, stride=32, **rest
):
    return (
        MEMORY
        | {
            "capabilities": (*CAPABILITIES, "Int64", "CooperativeVectorNV", "CooperativeVectorTrainingNV"),
            "extensions": "SPV_NV_cooperative_vector",
            "interface": "%var",
            "declarations": f"""{DECLARED} {_constants(length=length, kind=kind, layout=layout, stride=stride)}
            %long = OpTypeInt 64 0  %offset = OpConstant {offset_type} {offset}
            %vector = OpTypeCooperativeVectorNV {scalar} %length""",
            "body": f"%start = OpAccessChain %to_halves %var %zero  %v = OpUndef %vector  {OPERATIONS[operation]}",
        }
        | rest
    )


PRODUCT, OUTER = {"operation": "product"}, {"operation": "outer", "layout": 3}
WIDE = twin(flag("64_BIT_INDEXING_BIT_EXT"), 0)
NO_HALVES = limited(cooperativeVectorTrainingFloat16Accumulation=0)
test_vectors = shader_rows(
    row("OpCooperativeVectorMatrixMulNV-10089", kind=vk.COMPONENT_TYPE_FLOAT32_KHR, given=PRODUCT),
    row(
        "OpCooperativeVectorMatrixMulNV-10090",
        kind=vk.COMPONENT_TYPE_FLOAT8_E4M3_EXT,
        given=PRODUCT,
    ),
    row("cooperativeVectorSupportedStages-10091", device=limited(cooperativeVectorSupportedStages=FRAGMENT)),
    row("OpCooperativeVectorReduceSumAccumulateNV-10092", device=NO_HALVES, given={"operation": "sum"}),
    row("OpCooperativeVectorOuterProductAccumulateNV-10093", device=NO_HALVES, given=OUTER),
    row("OpCooperativeVectorOuterProductAccumulateNV-10093", layout=2, given=OUTER),
    row("maxCooperativeVectorComponents-10094", length=twin(1024, 1025)),
    row("OpTypeCooperativeVector-10095", scalar="%int"),
    row("OpCooperativeVectorMatrixMulNV-10096", stride=40, given=PRODUCT),
    row("OpCooperativeVectorMatrixMulNV-10097", offset=twin(64, 32), given=PRODUCT),
    row("OpCooperativeVectorMatrixMulAddNV-10098", offset=twin(16, 8), given={"operation": "biased"}),
    row("OpCooperativeVectorLoadNV-10099", offset=twin(16, 8)),
    row("OpCooperativeVectorReduceSumAccumulateNV-10100", offset=twin(16, 8), given={"operation": "sum"}),
    row("OpCooperativeVectorOuterProductAccumulateNV-10101", offset=twin(64, 32), given=OUTER),
    row("OpCooperativeVectorMatrixMulAddNV-11808", flags=WIDE, given=PRODUCT | {"offset_type": "%long"}),
    row("OpCooperativeVectorLoadNV-11809", flags=WIDE, given={"offset_type": "%long"}),
    shape=_vectors,
)


def _tensor(operands="%one", count=None, **rest):
    return {
        "capabilities": "TensorsARM",
        "extensions": "SPV_ARM_tensors",
        "interface": "%var",
        "decorations": BOUND,
        "declarations": f"""%index = OpTypeArray %uint %one  %place = OpConstantComposite %index %one
            %tensor = OpTypeTensorARM %float {operands}  %to_tensor = OpTypePointer UniformConstant %tensor
            %var = OpVariable %to_tensor UniformConstant  {_constants(count=count or 1)}
            %read = OpTypeArray %float %count""",
        "body": "%loaded = OpLoad %tensor %var " + "%elements = OpTensorReadARM %read %loaded %place" * bool(count),
        "bindings": [vk.DESCRIPTOR_TYPE_TENSOR_ARM],
    } | rest


SHAPED = """%index = OpTypeArray %uint %one  %place = OpConstantComposite %index %one
    %tensor = OpTypeTensorARM %float %one %place  %to_tensor = OpTypePointer UniformConstant %tensor
    %var = OpVariable %to_tensor UniformConstant"""
GRAPH = """OpGraphEntryPointARM %graph "graph" %var  %graph = OpGraphARM %graph_type
    OpGraphSetOutputARM %weights %zero  OpGraphEndARM"""
GRAPH_TYPES = "  %graph_type = OpTypeGraphARM 0 %tensor  %weights = OpGraphConstantARM %tensor 1"

test_tensors = shader_rows(
    row(
        "shaderTensorSupportedStages-09901",
        stage=FRAGMENT,
        given={"device": limited(shaderTensorSupportedStages=COMPUTE)},
    ),
    row("OpTypeTensorARM-09902", operands="%one %place"),
    row("OpTypeTensorARM-09907", operands=""),
    row(
        "GraphARM-09922",
        capabilities=twin("TensorsARM", ("TensorsARM", "GraphARM", "VulkanMemoryModel")),
        extensions=twin("SPV_ARM_tensors", ("SPV_ARM_tensors", "SPV_ARM_graph")),
        memory_model=twin("Logical GLSL450", "Logical Vulkan"),
        functions=twin("", GRAPH),
        declarations=twin(SHAPED.replace("%one %place", "%one"), SHAPED + GRAPH_TYPES),
        given={"interface": "", "body": ""},
    ),
    row(
        "maxTensorShaderAccessArrayLength-09903",
        count=twin(4, 5),
        given={"device": limited(maxTensorShaderAccessArrayLength=4)},
    ),
    row("maxTensorShaderAccessSize-09904", count=twin(4, 5), given={"device": limited(maxTensorShaderAccessSize=16)}),
    shape=_tensor,
)
