"""Command pools and command buffers."""

from __future__ import annotations

from ..api.containers import List, Map, Set
from ..api.records import Row, Signed
from ..api.shader_code import Counter
from .acceleration import Rays
from .bound import Bound
from .bound_sets import Descriptors
from .debugging import Label, StrayEnds
from .descriptor_memory import BoundBuffer
from .generated_commands import Preprocessing, Reservation
from .graphs import BoundGraphs, Engines
from .hazards import Log
from .heaps import Heaps
from .layouts import Effects
from .micromaps import Micromap
from .objects import Object
from .queries import QueryLog
from .render_passes import Instances, Remapping, Rendering
from .sample_patterns import SamplePatterns
from .sparse import Promise
from .synchronization import Synchronization
from .video import VideoScope

# The life cycle. A command buffer is pending while it is `in_use`, and knowledge.validity finds it invalid.
INITIAL, RECORDING, EXECUTABLE, INVALID = range(4)
STATE_NAMES = ("initial", "recording", "executable", "invalid")

# What must not come between a suspended render pass instance and its resumption, and a resumption of nothing.
ACTION, RENDER_PASS, UNSUSPENDED = 1, 2, 4
# Set with any work. A rule may clear it, to learn whether more follows.
RECENT = 8


class CommandPool(Object, handle="VkCommandPool"):
    flags: int
    family: int
    capabilities: int  # the family's VkQueueFlags; all bits if the family is unknown
    engines: Engines


class Clear(Row):
    """A VkClearRect."""

    x: Signed
    y: Signed
    width: int
    height: int
    first_layer: int
    layers: int
    site: int


class Inheritance(Row):
    """What a secondary command buffer was begun with, besides the instance that it continues."""

    occlusion: bool
    query_flags: int
    statistics: int
    viewports: bool  # and scissors, by VkCommandBufferInheritanceViewportScissorInfoNV
    tile_memory_size: int  # 0 if it names no tile memory
    samples_by_attachment: bool  # given by VkAttachmentSampleCountInfoAMD
    remapping: Remapping
    sampler_heap: bool
    resource_heap: bool


class Suspensions(Row):
    """How commands fit round suspended render pass instances. Numbers are masks of `ACTION` and its kin."""

    resumes: bool  # it resumes an instance that an earlier command buffer must have suspended
    before: int  # the work ahead of that, or all the work if it resumes none
    open: bool  # it leaves an instance suspended
    since: int  # the work after that
    faults: int  # what is wrong whatever comes before and after

    def add_work(self, kinds: int = ACTION) -> None:
        if self.open:
            self.since |= kinds
        elif not self.resumes:
            self.before |= kinds | RECENT if kinds else 0


class Recording(Row):
    """All that a reset clears."""

    usage: int
    submissions: int
    references: Set[Object]
    revisions: Map[Object, int]  # those that must not change, each with its `revision` then
    is_suspect: bool  # one of its objects may have been destroyed or changed
    labels: List[Label]
    markers: int  # those of VK_EXT_debug_marker that are open
    device_mask: int  # the one that it began with
    in_render_pass: bool
    rendering: Rendering
    instances: Instances
    subpasses: int  # counts those that were entered, in all instances
    suspends: bool  # the current render pass instance ends by being suspended
    suspended: bool
    has_rendering: bool  # it begins or resumes a render pass instance
    micromap_demands: Map[Micromap, int]  # what it needs of each: see rules.micromaps.contents
    rays: Rays
    effects: Effects
    log: Log
    in_video_coding: bool
    video: VideoScope
    in_conditional_rendering: bool
    in_transform_feedback: bool
    transform_feedback_buffers: int  # one more than the highest binding that was set
    in_per_tile_execution: bool
    tile_depth: int  # of dynamic rendering with tile shading; 0 if unknown
    rate_image: Object | None  # the view that vkCmdBindShadingRateImageNV has bound
    rate_image_layout: int
    in_shader_instrumentation: bool
    reservation: Reservation
    preprocessings: Map[int, Preprocessing]  # by preprocessAddress
    secondaries: Map[CommandBuffer, int]  # those that it executes at any depth, each with its `generation` then
    exclusive_secondaries: Set[CommandBuffer]  # those that another primary takes away by executing them
    executor: CommandBuffer | None  # the last primary to execute it, unless it allows simultaneous use
    nesting: int  # the levels of secondaries below it
    inheritance: Inheritance
    clears: List[Clear]  # of a secondary, which does not learn the render area
    suspensions: Suspensions
    bound: Bound
    conditional_subpass: int  # `subpasses` plus one if conditional rendering began in a render pass instance
    descriptors: Descriptors
    descriptor_buffers: List[BoundBuffer]
    heaps: Heaps
    graphs: BoundGraphs
    queries: QueryLog
    synchronization: Synchronization
    profiling_lock: int  # the device's when it began
    gpa_session: Object | None  # the one that it has begun, and not ended
    sample_patterns: SamplePatterns
    stray_labels: StrayEnds
    stray_markers: StrayEnds
    promises: List[Promise]


class Allocations(Row):
    """Of the whole process."""

    command_buffers: Counter


class CommandBuffer(Object, handle="VkCommandBuffer"):
    pool: CommandPool
    primary: bool
    protected: bool
    state: int
    generation: int  # counts resets, from a start of its own, so that no two recordings have the same
    recording: Recording

    def refer(self, used: Object | None) -> None:
        """Note that the recorded commands need an object."""
        while used and used.recorded_in != self.generation and used not in self.recording.references:
            self.recording.references.add(used)
            used.recorder, used.recorded_in = self, self.generation
            used = used.basis

    def rely_on(self, used: Object) -> None:
        """Note that the command buffer is invalid once the object's `revision` is raised."""
        if used not in self.recording.revisions:
            self.recording.revisions[used] = used.revision
