"""Each dynamic state, by its name without the prefix: the command that sets it, and harmless arguments."""

from tests.support import vk

BOTH = vk.STENCIL_FACE_FRONT_AND_BACK
VIEWPORT, SCISSOR = {"width": 64, "height": 64, "maxDepth": 1}, {"extent": (64, 64)}
SWIZZLE = {"x": 0, "y": 2, "z": 4, "w": 6}


def locations(samples=1, width=1, height=1):
    points = [(0.5, 0.5)] * samples * width * height
    return {"sampleLocationsPerPixel": samples, "sampleLocationGridSize": (width, height), "pSampleLocations": points}


# What shader objects always need, each with the feature or extension on which that depends.
BASIC = {
    "VIEWPORT_WITH_COUNT": (([VIEWPORT],), None),
    "SCISSOR_WITH_COUNT": (([SCISSOR],), None),
    "RASTERIZER_DISCARD_ENABLE": (0, None),
    "PRIMITIVE_TOPOLOGY": (vk.PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, None),
    "PRIMITIVE_RESTART_ENABLE": (0, None),
    "VERTEX_INPUT_EXT": (([], []), None),
    "POLYGON_MODE_EXT": (0, None),
    "CULL_MODE": (0, None),
    "FRONT_FACE": (0, None),
    "DEPTH_BIAS_ENABLE": (0, None),
    "DEPTH_TEST_ENABLE": (0, None),
    "STENCIL_TEST_ENABLE": (0, None),
    "RASTERIZATION_SAMPLES_EXT": (1, None),
    "SAMPLE_MASK_EXT": ((8, [255]), None),
    "ALPHA_TO_COVERAGE_ENABLE_EXT": (0, None),
    "COLOR_BLEND_ENABLE_EXT": ((0, [0, 0]), None),
    "COLOR_WRITE_MASK_EXT": ((0, [15, 15]), None),
    "TESSELLATION_DOMAIN_ORIGIN_EXT": (0, "tessellationShader"),
    "PATCH_CONTROL_POINTS_EXT": (3, "tessellationShader"),
    "RASTERIZATION_STREAM_EXT": (0, "geometryStreams"),
    "DEPTH_CLIP_ENABLE_EXT": (1, "depthClipEnable"),
    "DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT": (0, "depthClipControl"),
    "DEPTH_CLAMP_ENABLE_EXT": (0, "depthClamp"),
    "DEPTH_BOUNDS_TEST_ENABLE": (0, "depthBounds"),
    "ALPHA_TO_ONE_ENABLE_EXT": (0, "alphaToOne"),
    "LOGIC_OP_ENABLE_EXT": (0, "logicOp"),
    "COLOR_WRITE_ENABLE_EXT": (([1, 1],), "colorWriteEnable"),
    "ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT": (0, "attachmentFeedbackLoopDynamicState"),
    "FRAGMENT_SHADING_RATE_KHR": (({"width": 1, "height": 1}, [0, 0]), "pipelineFragmentShadingRate"),
    "EXCLUSIVE_SCISSOR_ENABLE_NV": ((0, [0]), "exclusiveScissor"),
    "SHADING_RATE_IMAGE_ENABLE_NV": (0, "shadingRateImage"),
    "VIEWPORT_COARSE_SAMPLE_ORDER_NV": (0, "shadingRateImage"),
    "REPRESENTATIVE_FRAGMENT_TEST_ENABLE_NV": (0, "representativeFragmentTest"),
    "COVERAGE_REDUCTION_MODE_NV": (0, "coverageReductionMode"),
    "VIEWPORT_W_SCALING_ENABLE_NV": (0, "VK_NV_clip_space_w_scaling"),
    "VIEWPORT_SWIZZLE_NV": ((0, [SWIZZLE] * 2), "VK_NV_viewport_swizzle"),
    "PROVOKING_VERTEX_MODE_EXT": (0, "VK_EXT_provoking_vertex"),
    "CONSERVATIVE_RASTERIZATION_MODE_EXT": (0, "VK_EXT_conservative_rasterization"),
    "DISCARD_RECTANGLE_ENABLE_EXT": (0, "VK_EXT_discard_rectangles"),
    "SAMPLE_LOCATIONS_ENABLE_EXT": (0, "VK_EXT_sample_locations"),
    "COVERAGE_TO_COLOR_ENABLE_NV": (0, "VK_NV_fragment_coverage_to_color"),
    "COVERAGE_MODULATION_MODE_NV": (0, "VK_NV_framebuffer_mixed_samples"),
}
DEFAULTS = {name: arguments for name, (arguments, _) in BASIC.items()} | {
    "VIEWPORT": (0, [VIEWPORT]),
    "SCISSOR": (0, [SCISSOR]),
    "LINE_WIDTH": 1.0,
    "DEPTH_BIAS": (),
    "BLEND_CONSTANTS": ([0.0] * 4,),
    "DEPTH_BOUNDS": (0.0, 1.0),
    "STENCIL_COMPARE_MASK": (BOTH, 0),
    "STENCIL_WRITE_MASK": (BOTH, 0),
    "STENCIL_REFERENCE": (BOTH, 0),
    "STENCIL_OP": (BOTH,),
    "LINE_STIPPLE": (1, 1),
    "VIEWPORT_W_SCALING_NV": (0, [(1.0, 1.0)]),
    "VIEWPORT_SHADING_RATE_PALETTE_NV": (0, [{"pShadingRatePaletteEntries": [0]}]),
    "EXCLUSIVE_SCISSOR_NV": (0, [SCISSOR]),
    "DISCARD_RECTANGLE_EXT": (0, [SCISSOR] * 4),
    "SAMPLE_LOCATIONS_EXT": (locations(),),
    "COVERAGE_MODULATION_TABLE_NV": ([1.0],),
    "COLOR_BLEND_EQUATION_EXT": (0, [{}]),
    "COLOR_BLEND_ADVANCED_EXT": (0, [{"advancedBlendOp": vk.BLEND_OP_MULTIPLY_EXT}]),
    "EXTRA_PRIMITIVE_OVERESTIMATION_SIZE_EXT": 0.0,
}
SET, UNSET = "its default", None


def setter(name):
    words = name.removeprefix("VIEWPORT_" * ("COARSE" in name)).split("_")
    return "vkCmdSet" + "".join(word if word in ("EXT", "KHR", "NV") else word.title() for word in words)


def basic_settings(gpu):
    enabled = {None, *gpu.selection.features, *gpu.selection.extensions(instance=False)}
    return {name: SET for name, (_, condition) in BASIC.items() if condition in enabled}


def apply(gpu, commands, settings):
    """A value is the arguments of the command, `SET` or `UNSET`."""
    for name, given in settings.items():
        arguments = DEFAULTS.get(name, 0) if given == SET else given
        if arguments is not UNSET:
            gpu.call(setter(name), commands, *arguments if isinstance(arguments, tuple) else [arguments])
