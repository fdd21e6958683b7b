"""Task and mesh shaders."""

from .... import Findings, features, limits
from ....api.containers import Set, scratch
from ....generated.spirv import BuiltIn, ExecutionMode, ExecutionModel, Op, StorageClass
from ....knowledge.comparisons import at_most
from ....knowledge.tolerance import tolerated
from ....models.spirv.questions import uses_output
from ....models.spirv.reach import first_reached, reached
from ....models.spirv.stages import mode_operand
from ....state.shaders import READ, UNKNOWN, WRITTEN, Shader
from .common import WORD, constant_at, fits, instruction, where
from .workgroups import Extent, bytes_in, extent_fits, workgroup_fits

_TASK_WORKGROUP = Extent(
    x="VUID-RuntimeSpirv-TaskEXT-07291",
    y="VUID-RuntimeSpirv-TaskEXT-07292",
    z="VUID-RuntimeSpirv-TaskEXT-07293",
    total="VUID-RuntimeSpirv-TaskEXT-07294",
    total_limit="maxTaskWorkGroupInvocationsEXT",
)
_MESH_WORKGROUP = Extent(
    x="VUID-RuntimeSpirv-MeshEXT-07295",
    y="VUID-RuntimeSpirv-MeshEXT-07296",
    z="VUID-RuntimeSpirv-MeshEXT-07297",
    total="VUID-RuntimeSpirv-MeshEXT-07298",
    total_limit="maxMeshWorkGroupInvocationsEXT",
)
_EMITTED = Extent(
    x="VUID-RuntimeSpirv-TaskEXT-07299",
    y="VUID-RuntimeSpirv-TaskEXT-07300",
    z="VUID-RuntimeSpirv-TaskEXT-07301",
    total="VUID-RuntimeSpirv-TaskEXT-07302",
    total_limit="maxMeshWorkGroupTotalCount",
)
_VERTICES, _PRIMITIVES = ExecutionMode.OutputVertices, ExecutionMode.OutputPrimitivesEXT
_OUTPUT_COUNTS = (
    ("VUID-RuntimeSpirv-MeshNV-07113", ExecutionModel.MeshNV, _VERTICES, "maxMeshOutputVerticesNV"),
    ("VUID-RuntimeSpirv-MeshNV-07114", ExecutionModel.MeshNV, _PRIMITIVES, "maxMeshOutputPrimitivesNV"),
    ("VUID-RuntimeSpirv-MeshEXT-07115", ExecutionModel.MeshEXT, _VERTICES, "maxMeshOutputVerticesEXT"),
    ("VUID-RuntimeSpirv-MeshEXT-07116", ExecutionModel.MeshEXT, _PRIMITIVES, "maxMeshOutputPrimitivesEXT"),
)
# With the word of OpSetMeshOutputsEXT.
_SET_COUNTS = (("VUID-RuntimeSpirv-MeshEXT-07332", 1, _VERTICES), ("VUID-RuntimeSpirv-MeshEXT-07333", 2, _PRIMITIVES))
_NOUNS = {_VERTICES: "vertices", _PRIMITIVES: "primitives"}
_LOCATION_SIZE = 16


def _memory_fits(identifier: str, shader: Shader, size: int, limit: str, what: object) -> Findings:
    yield from at_most(identifier, size, limit, f"the {what} of {where(shader)} ({size} bytes)")


def task_shader(shader: Shader) -> Findings:
    if shader.model != ExecutionModel.TaskEXT:
        return
    yield from workgroup_fits(_TASK_WORKGROUP, shader, "maxTaskWorkGroupSizeEXT")
    for place in reached(shader, Op.EmitMeshTasksEXT):
        x, y, z = constant_at(shader, place, 1), constant_at(shader, place, 2), constant_at(shader, place, 3)
        shown = f"the group count of {instruction(shader, place)}"
        yield from extent_fits(_EMITTED, x, y, z, "maxMeshWorkGroupCount", shown)
    payload, shared = bytes_in(shader, StorageClass.TaskPayloadWorkgroupEXT), bytes_in(shader, StorageClass.Workgroup)
    yield from _memory_fits(
        "VUID-RuntimeSpirv-maxTaskPayloadSize-08758", shader, payload, "maxTaskPayloadSize", "payload"
    )
    yield from _memory_fits(
        "VUID-RuntimeSpirv-maxTaskSharedMemorySize-08759", shader, shared, "maxTaskSharedMemorySize", "shared memory"
    )
    if payload and shared:
        yield from _memory_fits(
            "VUID-RuntimeSpirv-maxTaskPayloadAndSharedMemorySize-08760",
            shader,
            payload + shared,
            "maxTaskPayloadAndSharedMemorySize",
            "payload and shared memory",
        )


def mesh_shader(shader: Shader) -> Findings:
    for identifier, model, mode, limit in _OUTPUT_COUNTS:
        if shader.model == model:
            count = mode_operand(shader, mode)
            yield from fits(identifier, count, limit, f"the most {_NOUNS[mode]} of {where(shader)} ({count})")
    if shader.model == ExecutionModel.MeshEXT:
        yield from workgroup_fits(_MESH_WORKGROUP, shader, "maxMeshWorkGroupSizeEXT")
        yield from _counts(shader)
        yield from _outputs(shader)
        yield from _mesh_memory(shader)


def _counts(shader: Shader) -> Findings:
    for place in reached(shader, Op.SetMeshOutputsEXT):
        for identifier, word, mode in _SET_COUNTS:
            count, most = constant_at(shader, place, word), mode_operand(shader, mode)
            if count != UNKNOWN and count > most:
                yield identifier, f"{instruction(shader, place)} asks for {count} {_NOUNS[mode]} of the {most} declared"
        if constant_at(shader, place, 2) not in (0, UNKNOWN) and _lacks_point_size(shader):
            yield (
                "VUID-RuntimeSpirv-MeshEXT-09218",
                f"{where(shader, 0, place)} emits points without writing PointSize, which needs maintenance5",
            )


def _lacks_point_size(shader: Shader) -> bool:
    if features.maintenance5 or ExecutionMode.OutputPoints not in shader.modes:
        return False
    return not uses_output(shader, BuiltIn.PointSize)


def _outputs(shader: Shader) -> Findings:
    has_counts = first_reached(shader, Op.SetMeshOutputsEXT) != 0
    for variable, usage in shader.variables.items():
        if shader.spirv.variables[variable] != StorageClass.Output:
            continue
        if usage.uses & READ:
            yield (
                "VUID-StandaloneSpirv-MeshEXT-07107",
                tolerated("07107", f"the output {where(shader, variable)} is read"),
            )
        if usage.uses & WRITTEN and not has_counts:
            yield (
                "VUID-StandaloneSpirv-MeshEXT-07106",
                f"{where(shader, variable)} is written, but OpSetMeshOutputsEXT is never called",
            )


def _output_bytes(shader: Shader, per_primitive: bool, mode: int, granularity: int) -> int:
    """Without built-ins, and as if nothing depended on the view."""
    count, locations = mode_operand(shader, mode), scratch(Set[int])
    if count == UNKNOWN or not granularity:
        return 0
    for output in shader.outputs:
        if output.uses and output.per_primitive == per_primitive:
            locations.add(output.location)
    rounded = ((count & WORD) + granularity - 1) // granularity * granularity
    return (len(locations) & 0xFFFF) * _LOCATION_SIZE * (rounded & WORD)


def _mesh_memory(shader: Shader) -> Findings:
    payload, shared = bytes_in(shader, StorageClass.TaskPayloadWorkgroupEXT), bytes_in(shader, StorageClass.Workgroup)
    outputs = _output_bytes(shader, False, _VERTICES, limits.meshOutputPerVertexGranularity)
    outputs += _output_bytes(shader, True, _PRIMITIVES, limits.meshOutputPerPrimitiveGranularity)
    yield from _memory_fits(
        "VUID-RuntimeSpirv-maxMeshSharedMemorySize-08754", shader, shared, "maxMeshSharedMemorySize", "shared memory"
    )
    yield from _memory_fits(
        "VUID-RuntimeSpirv-maxMeshOutputMemorySize-08756", shader, outputs, "maxMeshOutputMemorySize", "output"
    )
    if payload:
        yield from _memory_fits(
            "VUID-RuntimeSpirv-maxMeshPayloadAndSharedMemorySize-08755",
            shader,
            payload + shared,
            "maxMeshPayloadAndSharedMemorySize",
            "payload and shared memory",
        )
        yield from _memory_fits(
            "VUID-RuntimeSpirv-maxMeshPayloadAndOutputMemorySize-08757",
            shader,
            payload + outputs,
            "maxMeshPayloadAndOutputMemorySize",
            "payload and output",
        )
