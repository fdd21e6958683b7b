"""Execution modes and single instructions that not every device has."""

from .... import Findings, extensions, features, limits
from ....generated.spirv import Capability, ExecutionMode, Op, Scope
from ....knowledge.comparisons import needs
from ....knowledge.pipeline_state import MESH_STAGES
from ....models.spirv.reach import first_reached, reached
from ....models.spirv.wording import name_in
from ....state.shaders import Shader
from .common import constant_at, instruction, opcodes, suits_stage, where

_EARLY_AND_LATE = {
    ExecutionMode.EarlyAndLateFragmentTestsAMD: "VUID-RuntimeSpirv-shaderEarlyAndLateFragmentTests-06767",
    ExecutionMode.StencilRefUnchangedFrontAMD: "VUID-RuntimeSpirv-shaderEarlyAndLateFragmentTests-06768",
    ExecutionMode.StencilRefUnchangedBackAMD: "VUID-RuntimeSpirv-shaderEarlyAndLateFragmentTests-06769",
    ExecutionMode.StencilRefGreaterFrontAMD: "VUID-RuntimeSpirv-shaderEarlyAndLateFragmentTests-06770",
    ExecutionMode.StencilRefGreaterBackAMD: "VUID-RuntimeSpirv-shaderEarlyAndLateFragmentTests-06771",
    ExecutionMode.StencilRefLessFrontAMD: "VUID-RuntimeSpirv-shaderEarlyAndLateFragmentTests-06772",
    ExecutionMode.StencilRefLessBackAMD: "VUID-RuntimeSpirv-shaderEarlyAndLateFragmentTests-06773",
}
_UNIFORM_FLOW = "VUID-RuntimeSpirv-SubgroupUniformControlFlowKHR-06379"
_MODES = {mode: (identifier, "shaderEarlyAndLateFragmentTests") for mode, identifier in _EARLY_AND_LATE.items()} | {
    ExecutionMode.LocalSizeId: ("VUID-RuntimeSpirv-LocalSizeId-06434", "maintenance4"),
    ExecutionMode.SubgroupUniformControlFlowKHR: (_UNIFORM_FLOW, "shaderSubgroupUniformControlFlow"),
}
_NOT_PORTABLE = {
    ExecutionMode.Isolines: ("VUID-RuntimeSpirv-tessellationShader-06326", "tessellationIsolines"),
    ExecutionMode.PointMode: ("VUID-RuntimeSpirv-tessellationShader-06327", "tessellationPointMode"),
}
_WITHOUT_REPACKING = {
    ExecutionMode.SubgroupUniformControlFlowKHR: _UNIFORM_FLOW,
    ExecutionMode.MaximallyReconvergesKHR: "VUID-StandaloneSpirv-MaximallyReconvergesKHR-09565",
}
_REPACKING = opcodes("TraceRay(KHR|MotionNV)|ExecuteCallableKHR|ReportIntersectionKHR")
_DERIVATIVES = (ExecutionMode.DerivativeGroupLinearKHR, ExecutionMode.DerivativeGroupQuadsKHR)
_CLOCKS = {
    Scope.Subgroup: ("VUID-RuntimeSpirv-shaderSubgroupClock-06267", "shaderSubgroupClock"),
    Scope.Device: ("VUID-RuntimeSpirv-shaderDeviceClock-06268", "shaderDeviceClock"),
}


def optional_modes(shader: Shader) -> Findings:
    for mode in shader.modes:
        shown = f"the mode {name_in(ExecutionMode, mode)} of {where(shader)}"
        if mode in _MODES:
            identifier, feature = _MODES[mode]
            yield from needs(identifier, True, feature, shown)
        if mode in _NOT_PORTABLE and extensions.VK_KHR_portability_subset:
            identifier, feature = _NOT_PORTABLE[mode]
            yield from needs(identifier, bool(features.tessellationShader), feature, shown)
        if mode in _WITHOUT_REPACKING and (place := _first_repacking(shader)):
            yield (
                _WITHOUT_REPACKING[mode],
                f"{shown} rules out {instruction(shader, place)}, which regroups invocations",
            )
        if mode == ExecutionMode.SubgroupUniformControlFlowKHR:
            yield from suits_stage(_UNIFORM_FLOW, shader, "supportedStages", shown)
        if mode in _DERIVATIVES and shader.stage & MESH_STAGES and not limits.meshAndTaskShaderDerivatives:
            yield (
                "VUID-RuntimeSpirv-meshAndTaskShaderDerivatives-10153",
                f"{shown} needs meshAndTaskShaderDerivatives, which the device lacks",
            )


def _first_repacking(shader: Shader) -> int:
    for opcode in _REPACKING:
        if place := first_reached(shader, opcode):
            return place
    return 0


def optional_instructions(shader: Shader) -> Findings:
    module = shader.spirv
    for place in reached(shader, Op.ReadClockKHR):
        scope = constant_at(shader, place, 3)
        if scope in _CLOCKS:
            identifier, feature = _CLOCKS[scope]
            yield from needs(identifier, True, feature, f"{instruction(shader, place)}")
    yield from needs(
        "VUID-RuntimeSpirv-shaderRelaxedExtendedInstruction-10773",
        Op.ExtInstWithForwardRefsKHR in module.places,
        "shaderRelaxedExtendedInstruction",
        f"OpExtInstWithForwardRefsKHR, in the module of {where(shader)},",
    )
    if extensions.VK_KHR_portability_subset:
        yield from needs(
            "VUID-RuntimeSpirv-shaderSampleRateInterpolationFunctions-06325",
            Capability.InterpolationFunction in module.capabilities,
            "shaderSampleRateInterpolationFunctions",
            f"the capability InterpolationFunction of {where(shader)}",
        )
