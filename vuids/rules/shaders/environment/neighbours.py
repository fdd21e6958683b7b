"""Each stage's inputs against the outputs of the one before it: in a pipeline, its libraries or linked objects."""

from .... import Findings, checks, features, vk
from ....api.caching import may_use_cache, only_if
from ....api.containers import Map, scratch
from ....api.records import Row
from ....generated.spirv import Capability, ExecutionModel, Op, StorageClass
from ....knowledge.pipeline_gates import has_extras
from ....knowledge.pipeline_state import FRAGMENT_SHADER, PRE_RASTERIZATION, has_binaries, libraries, needed, subsets
from ....knowledge.tolerance import tolerated
from ....models.spirv.reach import block_of
from ....models.spirv.stages import shader_of
from ....state.shaders import FLOAT, READ, SINT, UINT, Shader, Varying
from .common import where

_FRAGMENT, _TASK, _MESH = (
    vk.VK_SHADER_STAGE_FRAGMENT_BIT,
    vk.VK_SHADER_STAGE_TASK_BIT_EXT,
    vk.VK_SHADER_STAGE_MESH_BIT_EXT,
)
_IN_ORDER = (
    vk.VK_SHADER_STAGE_VERTEX_BIT,
    vk.VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
    vk.VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
    vk.VK_SHADER_STAGE_GEOMETRY_BIT,
    _MESH,
    _FRAGMENT,
)
_TYPE_NAMES = {FLOAT: "float", SINT: "int", UINT: "uint"}


class LinkedStage(Row):
    shader: Shader | None  # None if its code is not known
    library: int  # the handle of the one that it comes from, or 0


def _may_mismatch(info: vk.VkGraphicsPipelineCreateInfo) -> bool:
    """False for a vertex and a fragment shader that have matched before."""
    if has_extras(info) or info.stageCount != 2:
        return True
    producer, consumer = shader_of(info.pStages[0]), shader_of(info.pStages[1])
    return not producer or not consumer or producer.stage != _IN_ORDER[0] or consumer.fed_by != producer.handle


@checks
@only_if(_may_mismatch)
def stages_of_pipeline_match(info: vk.VkGraphicsPipelineCreateInfo) -> Findings:
    if has_binaries(info):
        return
    stages, own = scratch(Map[int, LinkedStage]), subsets(info)
    if own & (PRE_RASTERIZATION | FRAGMENT_SHADER):
        for stage in info.pStages:
            if own & (FRAGMENT_SHADER if stage.stage == _FRAGMENT else PRE_RASTERIZATION):
                shader = shader_of(stage)
                stages.add(stage.stage).shader = shader
    for library in libraries(info):
        for bit in _IN_ORDER:
            if library.stages & bit and (bit != _FRAGMENT or needed(info) & FRAGMENT_SHADER):
                stages.add(bit).library = library.handle
        for linked in library.shaders:
            if linked.stage in stages:
                stages[linked.stage].shader = linked
    yield from _chain(stages)
    if own & PRE_RASTERIZATION:
        yield from _payload(stages)


@checks
def linked_objects_match(call: vk.vkCreateShadersEXT) -> Findings:
    stages = scratch(Map[int, LinkedStage])
    for info in call.pCreateInfos:
        if info.flags & vk.VK_SHADER_CREATE_LINK_STAGE_BIT_EXT:
            shader = shader_of(info)
            stages.add(info.stage).shader = shader
    yield from _chain(stages)
    if _TASK in stages:
        yield from _payload(stages)


def _chain(stages: Map[int, LinkedStage]) -> Findings:
    previous = 0
    for bit in _IN_ORDER:
        if bit not in stages:
            continue
        # Two stages of one library were compared when that was made.
        if previous and (not stages[bit].library or stages[bit].library != stages[previous].library):
            producer, consumer = stages[previous].shader, stages[bit].shader
            if producer and consumer and not (consumer.fed_by == producer.handle and may_use_cache()):
                yield from _match(producer, consumer)
                if may_use_cache():
                    consumer.fed_by = producer.handle
        previous = bit


def _slot(location: int, component: int, patch: bool) -> int:
    return location << 4 | (component & 7) << 1 | patch


def _match(producer: Shader, consumer: Shader) -> Findings:
    if Capability.GeometryShaderPassthroughNV in producer.spirv.capabilities:
        return
    written = scratch(Map[int, int])  # the position of the output in each slot
    for position, output in enumerate(producer.outputs):
        for component in range(output.component, output.component + output.components):
            written[_slot(output.location, component, output.patch)] = position
    reported = 0
    for wanted in consumer.inputs:
        for component in range(wanted.component, wanted.component + wanted.components):
            if wanted.variable == reported:
                break
            slot = _slot(wanted.location, component, wanted.patch)
            if slot in written or slot ^ 1 in written:
                given = producer.outputs[written[slot] if slot in written else written[slot ^ 1]]
                if _differ(given, wanted) or _is_narrowed(given, wanted):
                    reported = wanted.variable
                    yield from _mismatch(producer, given, consumer, wanted)
            elif not producer.interface_is_partial:
                reported = wanted.variable
                yield (
                    "VUID-RuntimeSpirv-OpEntryPoint-08743",
                    tolerated(
                        "08743",
                        f"{where(consumer, wanted.variable)} takes component {component} of location "
                        f"{wanted.location}, where {where(producer)} has no output",
                        harmless=not wanted.uses,
                    ),
                )


def _differ(given: Varying, wanted: Varying) -> bool:
    return (
        given.patch != wanted.patch
        or given.per_primitive != wanted.per_primitive
        or given.numeric_type != wanted.numeric_type
        or given.width != wanted.width
    )


def _is_narrowed(given: Varying, wanted: Varying) -> bool:
    return not features.maintenance4 and given.vector_size > wanted.vector_size > 1


def _mismatch(producer: Shader, given: Varying, consumer: Shader, wanted: Varying) -> Findings:
    shown = (
        f"{where(consumer, wanted.variable)} is {_described(wanted)} at location {wanted.location}, but "
        f"{where(producer, given.variable)} is {_described(given)}"
    )
    if given.patch != wanted.patch or given.per_primitive != wanted.per_primitive:
        yield "VUID-RuntimeSpirv-OpVariable-08746", shown
    elif _differ(given, wanted):
        yield (
            "VUID-RuntimeSpirv-OpEntryPoint-07754",
            tolerated(
                "07754", shown, given.width == wanted.width and FLOAT not in (given.numeric_type, wanted.numeric_type)
            ),
        )
    else:
        yield "VUID-RuntimeSpirv-maintenance4-06817", f"{shown}. Reading fewer components needs maintenance4"


def _described(varying: Varying) -> str:
    rate = " per patch" * varying.patch + " per primitive" * varying.per_primitive
    return f"{varying.vector_size} x {_TYPE_NAMES.get(varying.numeric_type)}{varying.width}{rate}"


def _payload(stages: Map[int, LinkedStage]) -> Findings:
    mesh = stages[_MESH].shader if _MESH in stages else None
    if not mesh or mesh.model != ExecutionModel.MeshEXT or not (variable := _payload_always_read(mesh)):
        return
    if _TASK in stages:
        task = stages[_TASK].shader
        if not task or _has_payload(task):
            return
    yield "VUID-RuntimeSpirv-MeshEXT-12380", f"{where(mesh, variable)} is read, but no task shader passes a payload"


def _has_payload(task: Shader) -> bool:
    return any(task.spirv.variables[each] == StorageClass.TaskPayloadWorkgroupEXT for each in task.variables)


def _payload_always_read(mesh: Shader) -> int:
    """The variable, if the first block names it. A read in any other may never happen."""
    module = mesh.spirv
    start = module.definition(module.operand(mesh.entry_point, 2))
    for variable, usage in mesh.variables.items():
        if usage.uses & READ and module.variables[variable] == StorageClass.TaskPayloadWorkgroupEXT:
            label = block_of(module, usage.place)
            if module.opcode(start) == Op.Function and block_of(module, label) < start < label:
                return variable
    return 0
