"""The code of a graphics pipeline's stages, whether its create info or a linked library has it."""

from ... import vk
from ...api.caching import rare
from ...api.containers import scratch
from ...api.records import Row
from ...knowledge.pipeline_state import FRAGMENT_SHADER, Info, libraries, subsets
from ...models.spirv.questions import stages_with_code
from ...models.spirv.stages import shader_of
from ...state import Shader
from .merged import all_stages

# Those that can be the last before rasterization, in their order.
SHAPING_STAGES = (
    ("vertex", vk.VK_SHADER_STAGE_VERTEX_BIT),
    ("evaluation", vk.VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT),
    ("geometry", vk.VK_SHADER_STAGE_GEOMETRY_BIT),
    ("mesh", vk.VK_SHADER_STAGE_MESH_BIT_EXT),
)


class GraphicsCode(Row):
    """A stage that is in `stages` still has no shader if it is given by an identifier, or its code is not valid."""

    stages: int
    vertex: Shader | None
    control: Shader | None
    evaluation: Shader | None
    geometry: Shader | None
    task: Shader | None
    mesh: Shader | None
    fragment: Shader | None
    last: Shader | None  # before rasterization


def _add(code: GraphicsCode, shader: Shader) -> None:
    match shader.stage:
        case vk.VK_SHADER_STAGE_VERTEX_BIT:
            code.vertex = shader
        case vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
            code.control = shader
        case vk.VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT:
            code.evaluation = shader
        case vk.VK_SHADER_STAGE_GEOMETRY_BIT:
            code.geometry = shader
        case vk.VK_SHADER_STAGE_TASK_BIT_EXT:
            code.task = shader
        case vk.VK_SHADER_STAGE_MESH_BIT_EXT:
            code.mesh = shader
        case vk.VK_SHADER_STAGE_FRAGMENT_BIT:
            code.fragment = shader


def vertex_shader_of(info: Info) -> Shader | None:
    found = None
    for stage in stages_with_code(info):
        if stage.raw.stage == vk.VK_SHADER_STAGE_VERTEX_BIT and (own := shader_of(stage)):
            found = own
    for library in libraries(info):
        for shader in library.shaders:
            if shader.stage == vk.VK_SHADER_STAGE_VERTEX_BIT:
                found = shader
    return found


@rare
def code_of(info: Info) -> GraphicsCode:
    code = scratch(GraphicsCode)
    code.stages = all_stages(info)
    for stage in stages_with_code(info):
        is_void = stage.raw.stage == vk.VK_SHADER_STAGE_FRAGMENT_BIT and not subsets(info) & FRAGMENT_SHADER
        if not is_void and (own := shader_of(stage)):
            _add(code, own)
    for library in libraries(info):
        for shader in library.shaders:
            _add(code, shader)
    for member, bit in SHAPING_STAGES:
        if code.stages & bit:
            code.last = getattr(code, member)
    return code
