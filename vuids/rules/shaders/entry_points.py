"""A stage's entry point, and its specialization."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...generated.spirv import ExecutionModel, Op
from ...knowledge.identifiers import VALIDATOR_SAYS
from ...models.spirv.constants import size_of_constant
from ...models.spirv.index import instructions
from ...models.spirv.stages import StageInfo, shader_in, shader_of, spirv_of
from ...models.spirv.validity import complaint_once_specialized, is_invalid_once_specialized
from ...models.spirv.wording import entry_point_of, name_in, name_of, text_at
from ...state.shaders import Shader, Spirv

_LISTED = 8


class _Statements(NamedTuple):
    entry_point: str
    specialized: str


_STATEMENTS = {
    vk.VkPipelineShaderStageCreateInfo: _Statements(entry_point="pName-00707", specialized="pSpecializationInfo-06849"),
    vk.VkShaderCreateInfoEXT: _Statements(entry_point="pName-08440", specialized="pCode-08460"),
}


@checks
def entry_point_and_specialization(info: StageInfo) -> Findings:
    shader = shader_of(info)  # which the other rules of the call then find at once
    if not shader and (module := spirv_of(info)):
        shader = shader_in(module, info)
    if not shader:
        return
    statements = _STATEMENTS[type(info)]
    if not shader.entry_point:
        yield (
            statements.entry_point,
            f"{show(info).pName} names no entry point for {named('VkShaderStageFlagBits', info.stage)}. "
            f"The code has {_entry_points(shader.spirv)}",
        )
    elif shader.misfits and (given := info.pSpecializationInfo):
        yield from _entry_sizes(shader, given)
    elif is_invalid_once_specialized(shader):
        yield _objection(statements.specialized, info, shader)


def _objection(identifier: str, info: StageInfo, shader: Shader) -> tuple[str, str]:
    """Left to Python, as in modules.py."""
    subject = f"with {show(info).pSpecializationInfo}, the code of {entry_point_of(shader)}"
    return identifier, f"{subject} is not valid. {VALIDATOR_SAYS}{complaint_once_specialized(shader)}"


def _entry_points(module: Spirv) -> str:
    places = list(instructions(module, Op.EntryPoint))
    listed = [
        f'"{text_at(module, each, 3)}" ({name_in(ExecutionModel, module.operand(each, 1))})'
        for each in places[:_LISTED]
    ]
    return ", ".join(listed) + ", ..." * (len(places) > _LISTED) or "none"


def _entry_sizes(shader: Shader, given: vk.VkSpecializationInfo) -> Findings:
    module = shader.spirv
    for position, place in shader.misfits.items():
        entry = given.pMapEntries[position]
        if entry.size != size_of_constant(module, place):
            yield (
                "VUID-VkSpecializationMapEntry-constantID-00776",
                f"{show(entry).size} is not the size of the constant {name_of(module, module.operand(place, 2))} "
                f"({size_of_constant(module, place)}), which {show(entry).constantID} stands for",
            )
