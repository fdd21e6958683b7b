from tests.support import PORTABLE, row, rows, twin, valid, vk
from tests.support.shaders import spirv
from tests.vuids.pipelines import scenes
from tests.vuids.pipelines.scenes import COMPUTE, EVALUATION, FRAGMENT, MESH, VERTEX

from .scenes import limited, shader_rows, using

WIDTHS = {16: "Float16", 32: "Shader", 64: "Float64"}
SCOPE = "%subgroup = OpConstant %uint 3  %short = OpTypeInt 16 0  %small = OpConstant %short 1"
COMPUTED = "%index = OpIAdd %uint %zero %one"
ONLY_COMPUTE = limited(supportedStages=COMPUTE, subgroupSupportedStages=COMPUTE)


def _broadcast(kind, index):
    return f"{COMPUTED}  %result = OpGroupNonUniform{kind} %uint %subgroup %one {index}"


test_subgroups = shader_rows(
    row(
        "None-06275",
        without="shaderSubgroupExtendedTypes",
        given={"body": "%first = OpGroupNonUniformBroadcastFirst %short %subgroup %small"},
    ),
    row(
        "None-06275",
        without="shaderSubgroupExtendedTypes",
        given={"body": "%same = OpGroupNonUniformAllEqual %bool %subgroup %small"},
    ),
    *(
        row(
            identifier,
            body=twin(_broadcast(kind, "%one"), _broadcast(kind, "%index")),
            given={"without": "subgroupBroadcastDynamicId"},
        )
        for identifier, kind in (
            ("subgroupBroadcastDynamicId-06276", "QuadBroadcast"),
            ("subgroupBroadcastDynamicId-06277", "Broadcast"),
        )
    ),
    row(
        "None-06343",
        stage=VERTEX,
        given={"device": ONLY_COMPUTE, "body": "%first = OpGroupNonUniformElect %bool %subgroup"},
    ),
    row(
        "None-06342",
        stage=twin(FRAGMENT, VERTEX),
        given={
            "device": limited(quadOperationsInAllStages=0, subgroupQuadOperationsInAllStages=0),
            "body": _broadcast("QuadBroadcast", "%one"),
        },
    ),
    row(
        "shaderSubgroupRotateClustered-09566",
        without="shaderSubgroupRotateClustered",
        given={
            "capabilities": ("Int16", "GroupNonUniformRotateKHR"),
            "extensions": "SPV_KHR_subgroup_rotate",
            "body": "%rotated = OpGroupNonUniformRotateKHR %uint %subgroup %one %one %one",
        },
    ),
    valid(
        "a function that is never called",
        stage=VERTEX,
        device=ONLY_COMPUTE,
        functions="""%other = OpFunction %void None %main_type  %start = OpLabel
            %first = OpGroupNonUniformElect %bool %subgroup  OpReturn  OpFunctionEnd""",
    ),
    capabilities=("Int16", "GroupNonUniformBallot", "GroupNonUniformVote", "GroupNonUniformQuad"),
    declarations=SCOPE,
)


def _controls(controls, **rest):
    return {"modes": ("LocalSize 1 1 1", *controls), "capabilities": [each.split()[0] for each in controls]} | rest


def _independence(limit, number, first, second):
    return (
        row(
            f"{limit}-0{number}",
            controls=twin((f"{first} 16", f"{second} 32"), (f"{first} 16", f"{second} 64")),
            given={"device": limited(**{limit: vk.SHADER_FLOAT_CONTROLS_INDEPENDENCE_32_BIT_ONLY})},
        ),
        row(
            f"{limit}-0{number + 1}",
            controls=twin((f"{first} 16", f"{first} 32"), (f"{first} 16", f"{second} 32")),
            given={"device": limited(**{limit: vk.SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE})},
        ),
    )


MODES = "SignedZeroInfNanPreserve", "DenormPreserve", "DenormFlushToZero", "RoundingModeRTE", "RoundingModeRTZ"
test_float_controls = shader_rows(
    *(
        row(
            f"shader{mode}Float{width}-0{number}",
            device=limited(**{f"shader{mode}Float{width}": 0}),
            given={"controls": [f"{mode} {width}"]},
        )
        for number, (mode, width) in enumerate(((mode, width) for mode in MODES for width in WIDTHS), 6293)
    ),
    *_independence("denormBehaviorIndependence", 6289, "DenormPreserve", "DenormFlushToZero"),
    *_independence("roundingModeIndependence", 6291, "RoundingModeRTE", "RoundingModeRTZ"),
    shape=_controls,
)


def _arithmetic(width, default=None, fast=None, fused=False):
    real = "%float" if width == 32 else "%real"
    return {
        "capabilities": (WIDTHS[width], "FMAKHR" if fused else "FloatControls2"),
        "extensions": "SPV_KHR_fma" if fused else "SPV_KHR_float_controls2",
        "modes": ("LocalSize 1 1 1", *[f"FPFastMathDefault {real} %default"] * (default is not None)),
        "decorations": f"OpDecorate %result FPFastMathMode {fast}" if fast else "",
        "declarations": f"%real = OpTypeFloat {width} " * (width != 32)
        + f"%x = OpConstant {real} 1  %default = OpConstant %uint {default or 0}",
        "body": f"%result = OpFmaKHR {real} %x %x %x" if fused else "%result = OpFOrdEqual %bool %x %x",
    }


def _fast_math(position, width):
    limit = f"shaderSignedZeroInfNanPreserveFloat{width}"
    given = {"width": width, "device": limited(**{limit: 0})}
    return (
        row(f"{limit}-0{9559 + 2 * position}", default=twin(7, 3), given=given),
        row(f"{limit}-0{9560 + 2 * position}", fast=twin("NSZ|NotInf|NotNaN", "NSZ"), given=given),
        row(
            f"shaderFmaFloat{width}-{10977 + position}",
            without=f"shaderFmaFloat{width}",
            given={"width": width, "fused": True},
        ),
    )


test_arithmetic = shader_rows(*(each for pair in enumerate(WIDTHS) for each in _fast_math(*pair)), shape=_arithmetic)

EARLY_AND_LATE = (
    "EarlyAndLateFragmentTestsAMD",
    *(f"StencilRef{kind}{face}AMD" for kind in ("Unchanged", "Greater", "Less") for face in ("Front", "Back")),
)
CLOCKS = using("ARB_shader_clock", "EXT_shader_realtime_clock")
UNIFORM_FLOW = {
    "stage": VERTEX,
    "modes": "SubgroupUniformControlFlowKHR",
    "extensions": "SPV_KHR_subgroup_uniform_control_flow",
}
RELAXED = "SPV_KHR_relaxed_extended_instruction"
test_optional = shader_rows(
    *(
        row(
            f"shaderEarlyAndLateFragmentTests-0{number}",
            without="shaderEarlyAndLateFragmentTests",
            given={
                "stage": FRAGMENT,
                "modes": ("OriginUpperLeft", mode),
                "capabilities": "StencilExportEXT",
                "extensions": ("SPV_AMD_shader_early_and_late_fragment_tests", "SPV_EXT_shader_stencil_export"),
            },
        )
        for number, mode in enumerate(EARLY_AND_LATE, 6767)
    ),
    row(
        "shaderSubgroupClock-06267",
        without="shaderSubgroupClock",
        given={"source": CLOCKS + "void main() { clock2x32ARB(); }"},
    ),
    row(
        "shaderDeviceClock-06268",
        without="shaderDeviceClock",
        given={"source": CLOCKS + "void main() { clockRealtime2x32EXT(); }"},
    ),
    row(
        "shaderRelaxedExtendedInstruction-10773",
        without="shaderRelaxedExtendedInstruction",
        given={
            # The skeleton has no place for an import, which must follow the extensions.
            "extensions": (
                "SPV_KHR_non_semantic_info",
                f'{RELAXED}"  %set = OpExtInstImport "NonSemantic.Shader.DebugInfo.100',
            ),
            "declarations": """%early = OpExtInstWithForwardRefsKHR %void %set DebugExpression %late
                %late = OpExtInst %void %set DebugOperation %zero""",
        },
    ),
    row("SubgroupUniformControlFlowKHR-06379", without="shaderSubgroupUniformControlFlow", given=UNIFORM_FLOW),
    row("SubgroupUniformControlFlowKHR-06379", device=ONLY_COMPUTE, given=UNIFORM_FLOW),
    row(
        "shaderSampleRateInterpolationFunctions-06325",
        without="shaderSampleRateInterpolationFunctions",
        given={"device": PORTABLE, "stage": FRAGMENT, "capabilities": "InterpolationFunction"},
    ),
    row(
        "tessellationShader-06326",
        without="tessellationIsolines",
        given={"device": PORTABLE, "stage": EVALUATION, "modes": ("Isolines", "SpacingEqual", "VertexOrderCw")},
    ),
    row(
        "tessellationShader-06327",
        without="tessellationPointMode",
        given={
            "device": PORTABLE,
            "stage": EVALUATION,
            "modes": ("Quads", "PointMode", "SpacingEqual", "VertexOrderCw"),
        },
    ),
    row(
        "meshAndTaskShaderDerivatives-10153",
        device=limited(meshAndTaskShaderDerivatives=0),
        given={
            "stage": MESH,
            "capabilities": "ComputeDerivativeGroupLinearKHR",
            "extensions": "SPV_KHR_compute_shader_derivatives",
            "modes": (
                "LocalSize 4 1 1",
                "OutputVertices 3",
                "OutputPrimitivesEXT 1",
                "OutputTrianglesEXT",
                "DerivativeGroupLinearKHR",
            ),
        },
    ),
)

TILE_READ = {
    "capabilities": "TileImageDepthReadAccessEXT",
    "extensions": "SPV_EXT_shader_tile_image",
    "body": "%depth = OpDepthAttachmentReadEXT %float",
}


@rows(
    row(
        "SampleRateShading-06378",
        subpass=vk.SUBPASS_DESCRIPTION_FRAGMENT_REGION_BIT_EXT,
        given={"capabilities": "SampleRateShading"},
    ),
    row("minSampleShading-08732", shading=0.5, given=TILE_READ),
    owners="RuntimeSpirv",
)
def test_fragment_state(gpu, owner, subpass=None, shading=1, **assembly):
    stages = [gpu.shader_stage(VERTEX), gpu.shader_stage(FRAGMENT, spirv(FRAGMENT, **assembly))]
    if "body" in assembly:
        state = {"rasterizationSamples": 1, "sampleShadingEnable": 1, "minSampleShading": shading}
        scenes.graphics(gpu, pStages=stages, formats={}, pMultisampleState=state)
    else:
        scenes.graphics(gpu, pStages=stages, renderPass=scenes.render_pass(gpu, flags=subpass or 0))
