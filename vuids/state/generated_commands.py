"""The objects of the three extensions for device-generated commands."""

from __future__ import annotations

from ..api.containers import List, Map, Set
from ..api.records import Row
from .bound import ShaderObject
from .objects import Object
from .pipelines import DynamicStates, Layout, Pipeline


class CommandsLayout(Object):
    """What the tokens of an indirect commands layout do."""

    flags: int
    action: int  # the type of the token that causes work
    bind_point: int  # of that token; knowledge.bind_points.NO_POINT if there is none
    vertex_bindings: int  # a bit for each that a token binds
    pushed_words: int  # a bit for each 4 bytes of push constants or push data that a token sets
    draws_vertices: bool
    chooses_shaders: bool  # by an execution set, a shader group or a pipeline's address
    binds_indices: bool
    pushes_data: bool
    sets_front_face: bool


class Update(Row):
    """The bytes that a token pushes."""

    token: int
    start: int
    end: int


class CommandsLayoutEXT(CommandsLayout, handle="VkIndirectCommandsLayoutEXT"):
    chosen_stages: int  # those of its execution set token
    pipeline_layout: Layout
    updates: List[Update]


class CommandsLayoutNV(CommandsLayout, handle="VkIndirectCommandsLayoutNV"):
    streams: int
    push_ranges: Set[int]  # the `ranges` of the pipeline layouts that its tokens push with


class FragmentInterface(Row):
    """What the fragment shaders of an execution set must have in common."""

    is_known: bool
    floats: int  # a bit for each location of that numeric type
    integers: int
    declared: int  # a bit for each built-in of rules.generated_commands.ext.fragments.BUILT_INS
    written: int


class InitialShader(Row):
    shader: ShaderObject | None
    layout: Layout


class ExecutionSet(Object, handle="VkIndirectExecutionSetEXT"):
    """Its initial pipeline or shaders are copied, as they may be destroyed."""

    holds_shaders: bool
    described: bool  # else only `holds_shaders` and `capacity` mean something
    uses_heaps: bool
    was_measured: bool  # the application has asked for memory requirements with it
    has_changed: bool  # after that, so that the driver's answer may be another by now
    capacity: int
    stages: int
    fragment: FragmentInterface
    pipeline: Pipeline | None
    layout: Layout  # the pipeline's
    dynamic: DynamicStates
    values: List[int]  # as `Drawing.values`
    shaders: Map[int, InitialShader]  # by stage


class Preprocessing(Row):
    """What a command buffer knows of the contents of a preprocess buffer."""

    site: int  # of the command that generated them; 0 if it was not seen
    used_at: int  # the site of the command that has executed them since, or 0
    inputs: int  # a digest of the VkGeneratedCommandsInfoEXT
    family: int  # this and the next two are of the state command buffer
    program: int  # a digest; 0 if it is not known
    sets: int  # likewise
    may_be_conditional: bool
    may_be_unconditional: bool


# VK_NVX_device_generated_commands


class TableEntry(Row):
    resource: Object | None  # the slot stays taken when its resource is destroyed


class TableSection(Row):
    """Each entry type numbers its own slots."""

    capacity: int
    entries: Map[int, TableEntry]


class ObjectTable(Object, handle="VkObjectTableNVX"):
    sections: Map[int, TableSection]  # by VkObjectEntryTypeNVX

    def holds(self, entry_type: int, index: int) -> bool:
        return entry_type in self.sections and index in self.sections[entry_type].entries


class IndirectCommandsLayout(Object, handle="VkIndirectCommandsLayoutNVX"):
    token_types: List[int]


class Reservation(Row):
    """Space in a secondary command buffer for commands that the device generates."""

    made: bool
    table: ObjectTable | None
    layout: IndirectCommandsLayout | None
    max_sequences: int
