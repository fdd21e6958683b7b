"""Dynamic state that a draw needs has been set, and static state has not."""

from typing import NamedTuple

from ... import Findings, checks, extensions, features, named, vk
from ...api.caching import cached
from ...api.wording import located
from ...knowledge import bound as stages
from ...knowledge.bound import FRAGMENT, drawn_with, is_certain, is_dynamic_now, rasterizes, value, why_unbound
from ...knowledge.dynamic_states import GEOMETRY_BITS, SUBSETS_OF, has, states
from ...knowledge.work import Draw, VertexDraw
from ...state import CommandBuffer
from ...state.bound import Bound
from . import common
from .common import about, active_colors, assembled, equations_of, rasterized

# The circumstances in which a state is needed.
RASTERIZING, LINES, PATCHES, COLORS, CONSTANTS, STIPPLING, OWN_VIEWPORTS, COUNTED, OVERESTIMATING = (
    1 << place for place in range(9)
)


class Need(NamedTuple):
    identifier: str
    state: int
    when: int
    switch: int  # another state, which must be on; the state itself if there is none
    stage: int  # that must be bound, or 0
    feature: str
    extension: str


def need(
    identifier: str, name: str, when: int = RASTERIZING, on: str = "", stage: int = 0, feature: str = "", ext: str = ""
) -> Need:
    state, switch = states(f"{name} {on or name}")
    return Need(identifier, state, when, switch, stage, feature, ext)


_LOCATIONS, _RECTANGLES = "VK_EXT_sample_locations", "VK_EXT_discard_rectangles"
_CONSERVATIVE, _SCALING = "VK_EXT_conservative_rasterization", "VK_NV_clip_space_w_scaling"
_COVERAGE, _MIXED = "VK_NV_fragment_coverage_to_color", "VK_NV_framebuffer_mixed_samples"

# fmt: off
OF_DRAWS = (
    need("None-07831", "VIEWPORT", OWN_VIEWPORTS),
    need("None-07832", "SCISSOR", OWN_VIEWPORTS),
    need("viewportCount-03417", "VIEWPORT_WITH_COUNT", OWN_VIEWPORTS),
    need("scissorCount-03418", "SCISSOR_WITH_COUNT", OWN_VIEWPORTS),
    need("None-07640", "VIEWPORT_W_SCALING_ENABLE_NV", 0, ext=_SCALING),
    need("viewportCount-04138", "VIEWPORT_W_SCALING_NV", COUNTED, "VIEWPORT_W_SCALING_ENABLE_NV", ext=_SCALING),
    need("None-07641", "VIEWPORT_SWIZZLE_NV", 0, ext="VK_NV_viewport_swizzle"),
    need("None-07878", "EXCLUSIVE_SCISSOR_ENABLE_NV", 0, feature="exclusiveScissor"),
    need("None-07879", "EXCLUSIVE_SCISSOR_NV", 0, "EXCLUSIVE_SCISSOR_ENABLE_NV", feature="exclusiveScissor"),
    need("None-07647", "SHADING_RATE_IMAGE_ENABLE_NV", feature="shadingRateImage"),
    need("shadingRateImage-09233", "VIEWPORT_COARSE_SAMPLE_ORDER_NV", feature="shadingRateImage"),
    need("shadingRateImage-09234", "VIEWPORT_SHADING_RATE_PALETTE_NV", RASTERIZING | COUNTED,
         "SHADING_RATE_IMAGE_ENABLE_NV", feature="shadingRateImage"),
    need("pipelineFragmentShadingRate-09238", "FRAGMENT_SHADING_RATE_KHR", feature="pipelineFragmentShadingRate"),

    need("None-04876", "RASTERIZER_DISCARD_ENABLE", 0),
    need("None-07630", "RASTERIZATION_STREAM_EXT", 0, stage=stages.GEOMETRY, feature="geometryStreams"),
    need("None-07633", "DEPTH_CLIP_ENABLE_EXT", 0, feature="depthClipEnable"),
    need("None-07639", "DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT", 0, feature="depthClipControl"),
    need("None-07620", "DEPTH_CLAMP_ENABLE_EXT", feature="depthClamp"),
    need("None-09650", "DEPTH_CLAMP_RANGE_EXT", 0, "DEPTH_CLAMP_ENABLE_EXT", feature="depthClampControl"),
    need("None-07621", "POLYGON_MODE_EXT"),
    need("None-07840", "CULL_MODE"),
    need("None-07841", "FRONT_FACE"),
    need("None-04877", "DEPTH_BIAS_ENABLE"),
    need("None-07834", "DEPTH_BIAS", on="DEPTH_BIAS_ENABLE"),
    need("None-07636", "PROVOKING_VERTEX_MODE_EXT", stage=stages.VERTEX, ext="VK_EXT_provoking_vertex"),
    need("None-07631", "CONSERVATIVE_RASTERIZATION_MODE_EXT", ext=_CONSERVATIVE),
    need("None-07632", "EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT", RASTERIZING | OVERESTIMATING, ext=_CONSERVATIVE),
    need("None-08617", "LINE_WIDTH", RASTERIZING | LINES),
    need("None-08666", "LINE_RASTERIZATION_MODE_EXT", RASTERIZING | LINES | STIPPLING),
    need("None-08669", "LINE_STIPPLE_ENABLE_EXT", RASTERIZING | LINES | STIPPLING),
    need("None-07849", "LINE_STIPPLE", RASTERIZING | STIPPLING, "LINE_STIPPLE_ENABLE_EXT"),
    need("None-07880", "DISCARD_RECTANGLE_ENABLE_EXT", RASTERIZING | OWN_VIEWPORTS, ext=_RECTANGLES),
    need("None-07881", "DISCARD_RECTANGLE_MODE_EXT", RASTERIZING | OWN_VIEWPORTS,
         on="DISCARD_RECTANGLE_ENABLE_EXT", ext=_RECTANGLES),

    need("None-07843", "DEPTH_TEST_ENABLE"),
    need("None-07844", "DEPTH_WRITE_ENABLE", on="DEPTH_TEST_ENABLE"),
    need("None-07845", "DEPTH_COMPARE_OP", on="DEPTH_TEST_ENABLE"),
    need("None-07846", "DEPTH_BOUNDS_TEST_ENABLE", feature="depthBounds"),
    need("None-07836", "DEPTH_BOUNDS", on="DEPTH_BOUNDS_TEST_ENABLE"),
    need("None-07847", "STENCIL_TEST_ENABLE"),
    need("None-07848", "STENCIL_OP", on="STENCIL_TEST_ENABLE"),
    need("None-07837", "STENCIL_COMPARE_MASK", on="STENCIL_TEST_ENABLE"),
    need("None-07838", "STENCIL_WRITE_MASK", on="STENCIL_TEST_ENABLE"),
    need("None-07839", "STENCIL_REFERENCE", on="STENCIL_TEST_ENABLE"),
    need("None-07648", "REPRESENTATIVE_FRAGMENT_TEST_ENABLE_NV", feature="representativeFragmentTest"),

    need("None-07622", "RASTERIZATION_SAMPLES_EXT"),
    need("None-07623", "SAMPLE_MASK_EXT"),
    need("None-07624", "ALPHA_TO_COVERAGE_ENABLE_EXT"),
    need("None-07625", "ALPHA_TO_ONE_ENABLE_EXT", feature="alphaToOne"),
    need("None-07634", "SAMPLE_LOCATIONS_ENABLE_EXT", ext=_LOCATIONS),
    need("None-06666", "SAMPLE_LOCATIONS_EXT", on="SAMPLE_LOCATIONS_ENABLE_EXT", ext=_LOCATIONS),
    need("None-07642", "COVERAGE_TO_COLOR_ENABLE_NV", ext=_COVERAGE),
    need("None-07643", "COVERAGE_TO_COLOR_LOCATION_NV", on="COVERAGE_TO_COLOR_ENABLE_NV", ext=_COVERAGE),
    need("None-07644", "COVERAGE_MODULATION_MODE_NV", ext=_MIXED),
    need("None-07645", "COVERAGE_MODULATION_TABLE_ENABLE_NV", on="COVERAGE_MODULATION_MODE_NV", ext=_MIXED),
    need("None-07646", "COVERAGE_MODULATION_TABLE_NV", on="COVERAGE_MODULATION_TABLE_ENABLE_NV", ext=_MIXED),
    need("None-07649", "COVERAGE_REDUCTION_MODE_NV", feature="coverageReductionMode"),

    need("None-07626", "LOGIC_OP_ENABLE_EXT", stage=FRAGMENT, feature="logicOp"),
    need("logicOp-04878", "LOGIC_OP_EXT", on="LOGIC_OP_ENABLE_EXT", stage=FRAGMENT),
    need("None-07627", "COLOR_BLEND_ENABLE_EXT", RASTERIZING | COLORS, stage=FRAGMENT),
    need("None-07629", "COLOR_WRITE_MASK_EXT", RASTERIZING | COLORS, stage=FRAGMENT),
    need("None-07749", "COLOR_WRITE_ENABLE_EXT", stage=FRAGMENT, feature="colorWriteEnable"),
    need("None-07835", "BLEND_CONSTANTS", RASTERIZING | CONSTANTS, stage=FRAGMENT),
    need("None-08877", "ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT", stage=FRAGMENT,
         feature="attachmentFeedbackLoopDynamicState"),
)
# fmt: on
OF_VERTEX_DRAWS = (
    need("None-07842", "PRIMITIVE_TOPOLOGY", 0, stage=stages.VERTEX),
    need("None-04879", "PRIMITIVE_RESTART_ENABLE", 0, stage=stages.VERTEX),
    need("None-04914", "VERTEX_INPUT_EXT", 0, stage=stages.VERTEX),
    need("None-04875", "PATCH_CONTROL_POINTS_EXT", PATCHES, stage=stages.CONTROL),
    need("None-07619", "TESSELLATION_DOMAIN_ORIGIN_EXT", 0, stage=stages.EVALUATION),
)

# A pipeline needs the state of these stages even if it lacks them.
_OPTIONAL = stages.VERTEX | FRAGMENT
_STRIDE = GEOMETRY_BITS[vk.VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE]


def setter_of(state: int) -> str:
    if state == vk.VK_DYNAMIC_STATE_VIEWPORT_COARSE_SAMPLE_ORDER_NV:
        return "vkCmdSetCoarseSampleOrderNV"
    words = named("VkDynamicState", state).removeprefix("VK_DYNAMIC_STATE_").split("_")
    return "vkCmdSet" + "".join(word if word in ("EXT", "KHR", "NV") else word.title() for word in words)


def is_missing(bound: Bound, state: int) -> bool:
    return not has(bound.given, state) and (has(bound.revoked, state) or is_certain(bound))


def about_missing(bound: Bound, state: int) -> str:
    since = f"in this recording{why_unbound(bound)}"
    if has(bound.revoked, state):
        since = "since a pipeline with that state static was bound"
    return (
        f"{named('VkDynamicState', state)} is needed by {about(bound.graphics)}, "
        f"but {setter_of(state)} has not been called {since}"
    )


def _circumstances(commands: CommandBuffer, bound: Bound) -> int:
    colors, equations = active_colors(commands.recording.rendering.subpass), equations_of(bound)
    blended = colors & value(bound, vk.VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT)
    pipeline = bound.graphics.pipeline
    discards = pipeline is not None and pipeline.state.pre_rasterization.discards
    stipples = features.stippledRectangularLines or features.stippledBresenhamLines or features.stippledSmoothLines
    conservative = value(bound, vk.VK_DYNAMIC_STATE_CONSERVATIVE_RASTERIZATION_MODE_EXT)
    return (
        (RASTERIZING if rasterizes(bound) else 0)
        | (LINES if rasterized(bound) == common.LINES else 0)
        | (PATCHES if assembled(bound) == common.PATCHES else 0)
        | (COLORS if colors else 0)
        | (CONSTANTS if equations and equations.constants & blended else 0)
        | (STIPPLING if stipples else 0)
        | (0 if commands.recording.inheritance.viewports or discards else OWN_VIEWPORTS)
        | (COUNTED if is_dynamic_now(bound, vk.VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT) else 0)
        | (OVERESTIMATING if conservative == vk.VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT else 0)
    )


def _applies(bound: Bound, row: Need) -> bool:
    present = bound.graphics.stages | (_OPTIONAL if bound.graphics.has_pipeline else 0)
    return (
        not row.stage & ~present
        and (row.switch == row.state or value(bound, row.switch) != 0)
        and (not row.feature or getattr(features, row.feature))
        and (not row.extension or getattr(extensions, row.extension))
    )


def all_are_set(commands: CommandBuffer, table: tuple[Need, ...]) -> Findings:
    bound = drawn_with(commands)
    if (
        not bound
        or not bound.dynamic.geometry & ~bound.given.geometry | bound.dynamic.fragments & ~bound.given.fragments
    ):
        return
    circumstances = _circumstances(commands, bound)
    for row in table:
        if row.when & ~circumstances or not is_dynamic_now(bound, row.state):
            continue
        if is_missing(bound, row.state) and _applies(bound, row):
            yield row.identifier, about_missing(bound, row.state)


@checks
@cached
def state_of_draws(call: Draw) -> Findings:
    yield from all_are_set(call.commandBuffer, OF_DRAWS)


@checks
@cached
def state_of_vertex_draws(call: VertexDraw) -> Findings:
    yield from all_are_set(call.commandBuffer, OF_VERTEX_DRAWS)


def _about_static(bound: Bound) -> str:
    pipeline = bound.graphics.pipeline
    changed = [
        each for each in SUBSETS_OF if pipeline and has(pipeline.drawing.static, each) and has(bound.since_bind, each)
    ]
    setters = ", ".join(setter_of(each) for each in changed if each != vk.VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE)
    return f"{setters} came after {pipeline} was bound, in which that state is not dynamic"


@checks
@cached
def static_state_is_left_alone(call: Draw) -> Findings:
    bound = drawn_with(call.commandBuffer)
    if not bound or not (pipeline := bound.graphics.pipeline):
        return
    static, changed = pipeline.drawing.static, bound.since_bind
    if static.geometry & changed.geometry & ~_STRIDE or static.fragments & changed.fragments:
        yield "None-08608", located(f"{_about_static(bound)}", related={"it was bound here": bound.bind_site})
