"""Acceleration structures, and what a command buffer does with them and with rays."""

from __future__ import annotations

from ..api.containers import List, Map
from ..api.records import U32, Row
from .deferred import DeferredOperation
from .memory import DeviceMemory
from .micromaps import Micromap, Placed
from .resources import ImageView

# What the chain of a geometry's triangles says of a micromap of VK_KHR_opacity_micromap.
NO_MICROMAP_INFO, NULL_MICROMAP, WITH_MICROMAP = range(3)


class Geometry(Row):
    """What an update must repeat. Members keep Vulkan's names, and are zero in a geometry that lacks them."""

    geometryType: U32
    flags: U32
    vertexFormat: U32
    maxVertex: U32
    indexType: U32
    fewest_primitives: U32  # an indirect build gives only the most
    most_primitives: U32
    has_transform: bool
    micromap_use: U32
    micromap: int  # its handle
    numTriangles: U32
    numVertices: U32
    maxPrimitiveIndex: U32
    maxGeometryIndex: U32
    dataSize: int


class Built(Row):
    """What a structure holds once the host commands and the submitted work have run."""

    constructed: bool
    described: bool  # else the rest means nothing: it was deserialized, or the order of the work is not known
    type: int
    flags: int
    micromap_triangles: int  # if it is a micromap
    geometries: List[Geometry]


class Structure(Placed):
    """What the acceleration structures of both extensions share."""

    bottom_level: bool
    type: int
    flags: int  # those of its creation. VK_NV_ray_tracing gives the flags of its builds there
    contents: Built


class AccelerationStructure(Structure, handle="VkAccelerationStructureKHR"):
    by_address: bool  # vkCreateAccelerationStructure2KHR made it
    operation: DeferredOperation | None  # of the last host command to construct it, if that was deferred
    deferral: int  # the operation's `deferrals` for that command
    measured: Map[int, int]  # by VkQueryType, the sizes that the host has learned of its present contents


class Capacity(Row):
    """The counts of a geometry of VK_NV_ray_tracing."""

    vertices: int
    indices: int
    boxes: int


class AccelerationStructureNV(Structure, handle="VkAccelerationStructureNV"):
    for_compaction: bool  # it was created by its size, and not by the counts below
    instances: int
    capacities: List[Capacity]
    was_bound: bool
    memory: DeviceMemory | None  # in which `offset` is


class StructureStep(Row):
    """A recorded command reads `source` or `micromap`, and constructs `target`. See rules/rays/recorded.py."""

    need: int
    effect: int
    source: Structure | None
    micromap: Micromap | None
    target: Structure | None
    given: Built
    index: int  # in the command's pInfos
    last_triangle: int  # that is read of a micromap; 0 if that is not known
    site: int


class IndirectTrace(Row):
    address: int
    has_tables: bool
    site: int


class Rays(Row):
    steps: List[StructureStep]
    builds: Map[Structure, int]  # for those whose last construction here is a build, its step
    has_stack_size: bool
    overrides_stack_size: bool  # it was set after a ray tracing pipeline was last bound
    invocation_mask: ImageView | None
    indirect_traces: List[IndirectTrace]  # those that nothing earlier in the command buffer can feed
    awaits_parameters: bool  # a dependency lets indirect commands read what the device has written
