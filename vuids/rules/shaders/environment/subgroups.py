"""Operations on subgroups."""

from .... import Findings, features, limits, vk
from ....generated.spirv import Capability, Op, Scope
from ....knowledge.comparisons import needs
from ....models.spirv.reach import reached
from ....models.spirv.types import numeric_type_of, opcode_of, scalar_of, type_of, width_of
from ....state.shaders import FLOAT, Shader
from .common import constant_at, instruction, opcodes, suits_stage

_WITH_SCOPE = opcodes("GroupNonUniform(?!QuadAll|QuadAny|Partition).*")
_ON_QUADS = (Op.GroupNonUniformQuadBroadcast, Op.GroupNonUniformQuadSwap)
_CONSTANTS = opcodes("(Spec)?Constant.*")
_BROADCASTS = {
    Op.GroupNonUniformQuadBroadcast: "VUID-RuntimeSpirv-subgroupBroadcastDynamicId-06276",
    Op.GroupNonUniformBroadcast: "VUID-RuntimeSpirv-subgroupBroadcastDynamicId-06277",
}
_WITH_QUADS = vk.VK_SHADER_STAGE_FRAGMENT_BIT | vk.VK_SHADER_STAGE_COMPUTE_BIT


def subgroup_operations(shader: Shader) -> Findings:
    if Capability.GroupNonUniform in shader.spirv.capabilities:
        for opcode in _WITH_SCOPE:
            for place in reached(shader, opcode):
                yield from _operands(shader, place)
                yield from _stage(shader, place)


def _operands(shader: Shader, place: int) -> Findings:
    module = shader.spirv
    opcode, fifth = module.opcode(place), module.operand(place, 5)
    is_vote = opcode == Op.GroupNonUniformAllEqual
    scalar = scalar_of(module, type_of(module, module.operand(place, 4)) if is_vote else module.operand(place, 1))
    width = width_of(module, scalar)
    if width in (8, 16) or (width == 64 and numeric_type_of(module, scalar) != FLOAT):
        shown = f"{instruction(shader, place)}, on numbers of {width} bits,"
        yield from needs("VUID-RuntimeSpirv-None-06275", True, "shaderSubgroupExtendedTypes", shown)
    if opcode in _BROADCASTS and opcode_of(module, fifth) not in _CONSTANTS and not features.subgroupBroadcastDynamicId:
        yield (
            _BROADCASTS[opcode],
            f"{instruction(shader, place)} has an index that is no constant, which needs the "
            "subgroupBroadcastDynamicId feature",
        )
    if opcode == Op.GroupNonUniformRotateKHR and module.operand(place, 6):
        yield from needs(
            "VUID-RuntimeSpirv-shaderSubgroupRotateClustered-09566",
            True,
            "shaderSubgroupRotateClustered",
            f"the cluster size of {instruction(shader, place)}",
        )


def _stage(shader: Shader, place: int) -> Findings:
    if constant_at(shader, place, 3) == Scope.Subgroup and not limits.supportedStages & shader.stage:
        yield from suits_stage(
            "VUID-RuntimeSpirv-None-06343", shader, "supportedStages", f"{instruction(shader, place)}"
        )
    if shader.spirv.opcode(place) in _ON_QUADS and not (shader.stage & _WITH_QUADS or limits.quadOperationsInAllStages):
        yield (
            "VUID-RuntimeSpirv-None-06342",
            f"{instruction(shader, place)} needs quadOperationsInAllStages, which the device lacks",
        )
