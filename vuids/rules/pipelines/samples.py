"""A graphics pipeline's samples, against those of its attachments."""

from ... import Findings, checks, current, extensions, features, limits, named, show, vk
from ...api.caching import only_if
from ...api.driver import ask, blank
from ...knowledge.mixed_samples import is_supported_mixture
from ...knowledge.pipeline_gates import has_chained_state
from ...knowledge.pipeline_state import (
    FRAGMENT_OUTPUT,
    FRAGMENT_SHADER,
    Info,
    color_attachment_count,
    color_format,
    depth_stencil_state,
    is_dynamic,
    multisample_state,
    subpass_of,
    subsets,
)
from ...state.render_passes import Subpass

Multisampling = vk.VkPipelineMultisampleStateCreateInfo

FRAGMENT_REGION = vk.VK_SUBPASS_DESCRIPTION_FRAGMENT_REGION_BIT_EXT
GRID_SIDES = (("width", "pDynamicStates-07610"), ("height", "pDynamicStates-07611"))
TESTS = (
    ("depthTestEnable", vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE),
    ("stencilTestEnable", vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE),
    ("depthBoundsTestEnable", vk.VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE),
)
COVERAGE_FORMATS = frozenset(
    getattr(vk, f"VK_FORMAT_R{bits}_{kind}") for bits in (8, 16, 32) for kind in ("UINT", "SINT")
)


def _static_samples(info: Info, subset: int) -> Multisampling | None:
    in_use = subsets(info) & subset != 0 and not is_dynamic(info, vk.VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT)
    return multisample_state(info) if in_use else None


def _color_samples(subpass: Subpass) -> int:
    """The most that any has, or 0."""
    most = 0
    for color in subpass.colors:
        most = max(most, color.samples if color.used else 0)
    return most


def _depth_samples(subpass: Subpass) -> int:
    return subpass.depth.samples if subpass.depth.used else 0


def _tests_depth_or_stencil(info: Info) -> bool:
    state = depth_stencil_state(info)
    return state is not None and any(
        getattr(state.raw, member) != 0 and not is_dynamic(info, dynamic) for member, dynamic in TESTS
    )


@checks
def samples_suit_the_subpass(info: Info) -> Findings:
    state = _static_samples(info, FRAGMENT_OUTPUT)
    if not state or not (subpass := subpass_of(info)):
        return
    samples, shown = state.rasterizationSamples, show(state).rasterizationSamples
    colors, depth = _color_samples(subpass), _depth_samples(subpass)
    most = max(colors, depth)
    if subpass.rasterization_samples:
        if samples != subpass.rasterization_samples and not features.multisampledRenderToSingleSampled:
            yield (
                "renderPass-06854",
                f"{shown} differs from the {subpass.rasterization_samples} that the subpass renders",
            )
    elif not most:
        if not samples & limits.framebufferNoAttachmentsSampleCounts:
            supported = named("VkSampleCountFlags", limits.framebufferNoAttachmentsSampleCounts)
            yield "subpass-00758", f"{shown} is not in framebufferNoAttachmentsSampleCounts ({supported})"
    elif extensions.VK_NV_framebuffer_mixed_samples:
        if depth and samples != depth and _tests_depth_or_stencil(info):
            yield "subpass-01411", f"{shown} differs from the {depth} of the depth/stencil attachment, which is tested"
        if samples < colors:
            yield "subpass-01412", f"{shown} is less than the {colors} of the subpass's colour attachments"
    elif samples != most and extensions.VK_AMD_mixed_attachment_samples:
        yield "subpass-01505", f"{shown} differs from the most that an attachment of the subpass has ({most})"
    elif samples != most and not features.multisampledRenderToSingleSampled:
        yield "multisampledRenderToSingleSampled-06853", f"{shown} differs from the {most} of the subpass's attachments"


@checks
def fragment_region(info: Info) -> Findings:
    state = multisample_state(info)
    if not state or not subsets(info) & FRAGMENT_SHADER:
        return
    subpass = subpass_of(info)
    if not subpass or not subpass.flags & FRAGMENT_REGION:
        return
    if state.sampleShadingEnable:
        yield (
            "sampleShadingEnable-04900",
            f"{show(state).sampleShadingEnable!s} is set, but the subpass has "
            f"{named('VkSubpassDescriptionFlags', FRAGMENT_REGION)}",
        )
    if is_dynamic(info, vk.VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT):
        return
    for index, source in enumerate(subpass.inputs):
        if source.used and source.samples != state.rasterizationSamples:
            yield (
                "rasterizationSamples-04899",
                f"{show(state).rasterizationSamples} differs from the {source.samples} of input attachment {index}, "
                "in a subpass that reads fragment regions",
            )


@checks
@only_if(has_chained_state)
def sample_locations(info: Info) -> Findings:
    state = _static_samples(info, FRAGMENT_SHADER | FRAGMENT_OUTPUT)
    if not state or not (given := state.find(vk.VkPipelineSampleLocationsStateCreateInfoEXT)):
        return
    if not given.sampleLocationsEnable or is_dynamic(info, vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT):
        return
    pattern, samples = given.sampleLocationsInfo, state.rasterizationSamples
    if pattern.sampleLocationsPerPixel != samples:
        yield (
            "pDynamicStates-07612",
            f"{show(pattern).sampleLocationsPerPixel} differs from {show(state).rasterizationSamples}",
        )
    supported = blank(vk.VkMultisamplePropertiesEXT)
    ask(vk.vkGetPhysicalDeviceMultisamplePropertiesEXT, current.device.physical_device, samples, supported)
    for member, identifier in GRID_SIDES:
        side, bound = (
            getattr(pattern.sampleLocationGridSize, member),
            getattr(supported.maxSampleLocationGridSize, member),
        )
        if not side or bound % side:
            yield (
                identifier,
                f"{getattr(show(pattern).sampleLocationGridSize, member)} does not divide that of "
                f"maxSampleLocationGridSize ({bound})",
            )


# Fewer colour samples than are rasterized


@checks
@only_if(has_chained_state)
def coverage_reduction(info: Info) -> Findings:
    state = _static_samples(info, FRAGMENT_OUTPUT)
    if not state or not (reduction := state.find(vk.VkPipelineCoverageReductionStateCreateInfoNV)):
        return
    if not features.coverageReductionMode or is_dynamic(info, vk.VK_DYNAMIC_STATE_COVERAGE_REDUCTION_MODE_NV):
        return
    subpass = subpass_of(info)
    if not subpass:
        return
    colors, depth = _color_samples(subpass), _depth_samples(subpass)
    if is_supported_mixture(reduction.coverageReductionMode, state.rasterizationSamples, colors, depth):
        return
    yield (
        "coverageReductionMode-02722",
        f"{show(reduction).coverageReductionMode} with {show(state).rasterizationSamples}, {colors} colour samples "
        f"and {depth} depth samples is no combination that the device supports",
    )


def _may_truncate(info: Info, state: Multisampling) -> bool:
    reduction = state.find(vk.VkPipelineCoverageReductionStateCreateInfoNV)
    truncates = (
        reduction is not None and reduction.raw.coverageReductionMode == vk.VK_COVERAGE_REDUCTION_MODE_TRUNCATE_NV
    )
    return features.coverageReductionMode and (
        truncates or is_dynamic(info, vk.VK_DYNAMIC_STATE_COVERAGE_REDUCTION_MODE_NV)
    )


@checks
def mixed_samples(info: Info) -> Findings:
    if not extensions.VK_NV_framebuffer_mixed_samples or not (state := _static_samples(info, FRAGMENT_OUTPUT)):
        return
    subpass = subpass_of(info)
    if not subpass or subpass.rasterization_samples or not (colors := _color_samples(subpass)):
        return
    samples = state.rasterizationSamples
    if state.sampleShadingEnable and samples > colors and not _may_truncate(info, state):
        yield (
            "VUID-VkPipelineMultisampleStateCreateInfo-rasterizationSamples-01415",
            f"{show(state).sampleShadingEnable!s} is set, but {show(state).rasterizationSamples} exceeds the {colors} "
            "of the colour attachments",
        )
    modulation = state.find(vk.VkPipelineCoverageModulationStateCreateInfoNV)
    if not modulation or not modulation.coverageModulationTableEnable:
        return
    if is_dynamic(info, vk.VK_DYNAMIC_STATE_COVERAGE_MODULATION_TABLE_ENABLE_NV):
        return
    is_static = not is_dynamic(info, vk.VK_DYNAMIC_STATE_COVERAGE_MODULATION_TABLE_NV)
    if is_static and modulation.coverageModulationTableCount != samples // colors:
        yield (
            "VUID-VkPipelineCoverageModulationStateCreateInfoNV-coverageModulationTableEnable-01405",
            f"{show(modulation).coverageModulationTableCount} must be {samples // colors}, for {samples} samples "
            f"that are rasterized and {colors} of colour",
        )


@checks
@only_if(has_chained_state)
def coverage_to_color(info: Info) -> Findings:
    state = multisample_state(info)
    if not state or not (given := state.find(vk.VkPipelineCoverageToColorStateCreateInfoNV)):
        return
    if not given.coverageToColorEnable or not info.raw.renderPass:
        return
    if is_dynamic(info, vk.VK_DYNAMIC_STATE_COVERAGE_TO_COLOR_ENABLE_NV):
        return
    if is_dynamic(info, vk.VK_DYNAMIC_STATE_COVERAGE_TO_COLOR_LOCATION_NV):
        return
    location = given.coverageToColorLocation
    if location >= color_attachment_count(info) or color_format(info, location) not in COVERAGE_FORMATS:
        yield (
            "VUID-VkPipelineCoverageToColorStateCreateInfoNV-coverageToColorEnable-01404",
            f"{show(given).coverageToColorLocation} is no colour attachment of one 8, 16 or 32-bit integer",
        )
