"""The stages, storage classes and types of the built-ins that SPIRV-Tools does not judge. Extensions bring them all."""

from typing import NamedTuple

from .... import Findings, checks, extensions, vk
from ....generated.spirv import BuiltIn, Decoration, ExecutionMode, ExecutionModel, Op, StorageClass
from ....knowledge.pipeline_state import view_mask
from ....models.spirv.constants import length_of
from ....models.spirv.index import decoration, is_decorated
from ....models.spirv.questions import stages_with_code
from ....models.spirv.stages import mode_operand, shader_of
from ....models.spirv.types import (
    is_array,
    member_count,
    opcode_of,
    operand_of,
    scalar_of,
    type_of_variable,
    vector_size_of,
    width_of,
    without_arrays,
)
from ....models.spirv.wording import name_in
from ....state.shaders import UNKNOWN, BuiltInVariable, Shader
from .common import WORD, where


class Form(NamedTuple):
    noun: str
    scalar: int
    components: int = 1
    arrays: int = 0  # the fewest round it: mesh shaders may add one for their vertices or primitives
    length: int = 0  # 0 for any


BOOLEAN = Form("a boolean", Op.TypeBool)
INT = Form("a 32-bit integer", Op.TypeInt)
IVEC2 = Form("a vector of two 32-bit integers", Op.TypeInt, 2)
INTS = Form("an array of 32-bit integers", Op.TypeInt, arrays=1)
FLOAT = Form("a 32-bit float", Op.TypeFloat)
VEC2 = Form("a vector of two 32-bit floats", Op.TypeFloat, 2)
VEC3 = Form("a vector of three 32-bit floats", Op.TypeFloat, 3)
VEC4S = Form("an array of vectors of four 32-bit floats", Op.TypeFloat, 4, arrays=1)
DISTANCES = Form("an array of arrays of 32-bit floats", Op.TypeFloat, arrays=2)
RADII = Form("an array of two 32-bit floats", Op.TypeFloat, arrays=1, length=2)
ENDS = Form("an array of two vectors of three 32-bit floats", Op.TypeFloat, 3, arrays=1, length=2)
CORNERS = Form("an array of three vectors of three 32-bit floats", Op.TypeFloat, 3, arrays=1, length=3)

INPUT, OUTPUT = StorageClass.Input, StorageClass.Output
FRAGMENT, MESH, TASK = ("Fragment",), ("MeshNV",), ("TaskNV",)
HITS = ("AnyHitKHR", "ClosestHitKHR")
LAST_STAGES = ("Vertex", "TessellationEvaluation", "Geometry", "MeshNV")
BEFORE_RASTERIZATION = (*LAST_STAGES, "TessellationControl")

# What each must be, every time with the number of the statement. None: another rule judges it, or none can.
_TABLE = {
    "BaryCoordNoPerspAMD": ((FRAGMENT, 4157), (INPUT, 4158), (VEC2, 4159)),
    "BaryCoordNoPerspCentroidAMD": ((FRAGMENT, 4163), (INPUT, 4164), None),
    "BaryCoordNoPerspSampleAMD": ((FRAGMENT, 4166), (INPUT, 4167), (VEC2, 4168)),
    "BaryCoordPullModelAMD": ((FRAGMENT, 4169), (INPUT, 4170), (VEC3, 4171)),
    "BaryCoordSmoothAMD": ((FRAGMENT, 4172), (INPUT, 4173), (VEC2, 4174)),
    "BaryCoordSmoothCentroidAMD": ((FRAGMENT, 4175), (INPUT, 4176), (VEC2, 4177)),
    "BaryCoordSmoothSampleAMD": ((FRAGMENT, 4178), (INPUT, 4179), (VEC2, 4180)),
    "ClipDistancePerViewNV": ((MESH, 4192), (OUTPUT, 4193), (DISTANCES, 4195)),
    "ClusterIDNV": ((HITS, 10531), (INPUT, 10532), (INT, 10533)),
    "CullDistancePerViewNV": ((MESH, 4201), (OUTPUT, 4202), (DISTANCES, 4204)),
    "CurrentRayTimeNV": (((*HITS, "IntersectionKHR", "MissKHR"), 4942), (INPUT, 4943), (FLOAT, 4944)),
    "HitIsLSSNV": ((HITS, 10516), (INPUT, 10517), (BOOLEAN, 10518)),
    "HitIsSphereNV": ((HITS, 10513), (INPUT, 10514), (BOOLEAN, 10515)),
    "HitLSSPositionsNV": ((HITS, 10525), (INPUT, 10526), (ENDS, 10527)),
    "HitLSSRadiiNV": ((HITS, 10528), (INPUT, 10529), (RADII, 10530)),
    "HitSpherePositionNV": ((HITS, 10519), (INPUT, 10520), (VEC3, 10521)),
    "HitSphereRadiusNV": ((HITS, 10522), (INPUT, 10523), (FLOAT, 10524)),
    "HitTriangleVertexPositionsKHR": ((HITS, 8747), (INPUT, 8748), (CORNERS, 8749)),
    "LayerPerViewNV": ((MESH, 4277), (OUTPUT, 4278), (INTS, 4280)),
    "MeshViewCountNV": ((MESH + TASK, 4287), (INPUT, 4288), (INT, 4289)),
    "MeshViewIndicesNV": ((MESH + TASK, 4290), (INPUT, 4291), (INTS, 4292)),
    "PositionPerViewNV": ((BEFORE_RASTERIZATION, 4322), None, (VEC4S, 4325)),
    "PrimitiveCountNV": ((MESH, 4327), (OUTPUT, 4328), (INT, 4329)),
    "PrimitiveIndicesNV": ((MESH, 4338), (OUTPUT, 4339), (INTS, 4340)),
    "ShaderIndexAMDX": (None, (INPUT, 9175), (INT, 9176)),
    "TaskCountNV": ((TASK, 4384), (OUTPUT, 4385), (INT, 4386)),
    "TileApronSizeQCOM": (None, (INPUT, 10633), (IVEC2, 10634)),
    "TileDimensionQCOM": (None, (INPUT, 10630), None),
    "TileOffsetQCOM": (None, (INPUT, 10627), (IVEC2, 10628)),
    "ViewportMaskNV": ((LAST_STAGES, 4409), (OUTPUT, 4410), (INTS, 4411)),
    "ViewportMaskPerViewNV": ((BEFORE_RASTERIZATION, 4412), (OUTPUT, 4413), (INTS, 4414)),
}


class Stages(NamedTuple):
    identifier: str
    models: int  # bits of _MODEL_BITS
    names: str


class Storage(NamedTuple):
    identifier: str
    storage_class: int


class Type(NamedTuple):
    identifier: str
    form: Form


def _identifier(name: str, number: int) -> str:
    return f"VUID-{name}-{name}-{number:05}"


def _models(names: tuple[str, ...]) -> int:
    return sum(_MODEL_BITS[getattr(ExecutionModel, name)] for name in names)


_ALL_MODELS = sorted({model for name, model in vars(ExecutionModel).items() if name[0] != "_"})
_MODEL_BITS = {model: 1 << position for position, model in enumerate(_ALL_MODELS)}
_STAGES = {
    getattr(BuiltIn, name): Stages(_identifier(name, stages[1]), _models(stages[0]), ", ".join(stages[0]))
    for name, (stages, _, _) in _TABLE.items()
    if stages
}
_STORAGE = {
    getattr(BuiltIn, name): Storage(_identifier(name, storage[1]), storage[0])
    for name, (_, storage, _) in _TABLE.items()
    if storage
}
_TYPES = {
    getattr(BuiltIn, name): Type(_identifier(name, form[1]), form[0]) for name, (_, _, form) in _TABLE.items() if form
}
_PER_VIEW = {
    BuiltIn.ClipDistancePerViewNV: "VUID-ClipDistancePerViewNV-ClipDistancePerViewNV-04194",
    BuiltIn.CullDistancePerViewNV: "VUID-CullDistancePerViewNV-CullDistancePerViewNV-04203",
    BuiltIn.LayerPerViewNV: "VUID-LayerPerViewNV-LayerPerViewNV-04279",
}
# With the vertices of a primitive.
_INDICES = (
    ("VUID-PrimitiveIndicesNV-OutputPoints-04342", ExecutionMode.OutputPoints, 1),
    ("VUID-PrimitiveIndicesNV-OutputLinesNV-04343", ExecutionMode.OutputLinesEXT, 2),
    ("VUID-PrimitiveIndicesNV-OutputTrianglesNV-04344", ExecutionMode.OutputTrianglesEXT, 3),
)
_FOR_EACH_VIEW = (
    ("VUID-PositionPerViewNV-PositionPerViewNV-04325", BuiltIn.PositionPerViewNV),
    ("VUID-ViewportMaskPerViewNV-ViewportMaskPerViewNV-04416", BuiltIn.ViewportMaskPerViewNV),
)
_JUDGED = frozenset(getattr(BuiltIn, name) for name in _TABLE)
_WITHOUT_VERTEX_INPUTS = (ExecutionModel.Vertex, ExecutionModel.MeshNV)
_MOST_VIEWPORT_MASKS = 32


def vendor_built_ins(shader: Shader) -> Findings:
    """Only those that are used, as compilers declare whole blocks of them."""
    module = shader.spirv
    for variable in shader.variables:
        if (which := decoration(module, variable, Decoration.BuiltIn)) in _JUDGED:
            is_per_view = is_decorated(module, variable, Decoration.PerViewNV)
            yield from _built_in(shader, which, variable, type_of_variable(module, variable), is_per_view)
    for which, found in shader.built_in_inputs.items():
        yield from _member(shader, which, found)
    for which, found in shader.built_in_outputs.items():
        yield from _member(shader, which, found)


def _member(shader: Shader, which: int, found: BuiltInVariable) -> Findings:
    if which not in _JUDGED or not found.uses:
        return
    module = shader.spirv
    block = without_arrays(module, type_of_variable(module, found.variable))
    for member in range(member_count(module, block)):
        if decoration(module, block, Decoration.BuiltIn, member) == which:
            is_per_view = is_decorated(module, block, Decoration.PerViewNV, member)
            yield from _built_in(shader, which, found.variable, found.type, is_per_view)


def _built_in(shader: Shader, which: int, variable: int, of_type: int, is_per_view: bool) -> Findings:
    shown = f"the built-in {name_in(BuiltIn, which)}, {where(shader, variable)},"
    storage = shader.spirv.variables[variable]
    if which in _STAGES and not _STAGES[which].models & _MODEL_BITS.get(shader.model, 0):
        yield _STAGES[which].identifier, f"{shown} exists only in {_STAGES[which].names}"
    elif which in _STORAGE and storage != _STORAGE[which].storage_class:
        wanted = f"{name_in(StorageClass, _STORAGE[which].storage_class)}"
        yield _STORAGE[which].identifier, f"{shown} is {name_in(StorageClass, storage)}, not {wanted}"
    elif which in _TYPES and not _has_form(shader, of_type, _TYPES[which].form):
        yield _TYPES[which].identifier, f"{shown} is not {_TYPES[which].form.noun}"
    elif which in _PER_VIEW and not is_per_view:
        yield _PER_VIEW[which], f"{shown} lacks the decoration PerViewNV"
    elif which == BuiltIn.PositionPerViewNV:
        yield from _position_storage(shader, storage, shown)
    elif which == BuiltIn.PrimitiveIndicesNV:
        yield from _index_count(shader, length_of(shader, of_type), shown)
    elif which == BuiltIn.ViewportMaskPerViewNV and shader.model != ExecutionModel.MeshNV:
        length = length_of(shader, of_type)
        if _MOST_VIEWPORT_MASKS < length < UNKNOWN:
            identifier = "VUID-ViewportMaskPerViewNV-ViewportMaskPerViewNV-04415"
            yield identifier, f"{shown} has {length} elements, more than {_MOST_VIEWPORT_MASKS}"


def _has_form(shader: Shader, of_type: int, form: Form) -> bool:
    module = shader.spirv
    if form.length and length_of(shader, of_type) not in (form.length, UNKNOWN):
        return False
    for _ in range(form.arrays):
        if not is_array(module, of_type):
            return False
        of_type = operand_of(module, of_type, 2)
    element = without_arrays(module, of_type) if form.arrays else of_type
    scalar = scalar_of(module, element)
    return (
        opcode_of(module, scalar) == form.scalar
        and (form.scalar == Op.TypeBool or width_of(module, scalar) == 32)
        and vector_size_of(module, element) == form.components
    )


def _position_storage(shader: Shader, storage: int, shown: object) -> Findings:
    if storage == OUTPUT:
        return
    if shader.model in _WITHOUT_VERTEX_INPUTS:
        yield (
            "VUID-PositionPerViewNV-PositionPerViewNV-04323",
            f"{shown} is {name_in(StorageClass, storage)}, not Output",
        )
    elif storage != INPUT:
        yield "VUID-PositionPerViewNV-PositionPerViewNV-04324", f"{shown} is neither an input nor an output"


def _index_count(shader: Shader, length: int, shown: object) -> Findings:
    primitives = mode_operand(shader, ExecutionMode.OutputPrimitivesEXT)
    for identifier, mode, vertices in _INDICES:
        if mode in shader.modes and UNKNOWN not in (length, primitives) and length != vertices * (primitives & WORD):
            yield identifier, f"{shown} has {length} elements, not {vertices} for each of {primitives} primitives"


@checks
def arrays_hold_all_views(info: vk.VkGraphicsPipelineCreateInfo) -> Findings:
    """Mesh shaders index theirs by the views of one workgroup."""
    if not extensions.VK_NVX_multiview_per_view_attributes:
        return
    for stage in stages_with_code(info):
        shader = shader_of(stage)
        if not shader or shader.model == ExecutionModel.MeshNV:
            continue
        views = view_mask(info).bit_length()
        for identifier, which in _FOR_EACH_VIEW:
            if (found := shader.built_in_outputs.get(which)) and found.uses and 0 < found.length < views:
                shown = f"{name_in(BuiltIn, which)} in {where(shader)} has {found.length} elements"
                yield identifier, f"{shown}, but the subpass renders to view {views - 1}"
