"""The rasterization samples suit the attachments, the sample mask and the sample locations."""

from typing import NamedTuple

from ... import Findings, checks, current, extensions, features, limits, named, vk
from ...api.caching import cached
from ...api.driver import ask, blank
from ...generated.spirv import Glsl, Op
from ...knowledge.attachments import as_view
from ...knowledge.bound import FRAGMENT, drawn_with, is_dynamic_now, is_set, knows, rasterizes, shader_at, value
from ...knowledge.mixed_samples import is_supported_mixture
from ...knowledge.work import Draw
from ...models.spirv.index import key_of_text
from ...models.spirv.walk import GLSL, instructions_in
from ...state import CommandBuffer, Shader
from ...state.bound import Bound
from ...state.render_passes import Attachment, Subpass
from .common import SAMPLES, about

MASK, LOCATIONS = vk.VK_DYNAMIC_STATE_SAMPLE_MASK_EXT, vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT
LOCATING = vk.VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT
REDUCTION = vk.VK_DYNAMIC_STATE_COVERAGE_REDUCTION_MODE_NV


class Slots(NamedTuple):
    color: str
    depth: str
    stencil: str


STATIC = Slots(
    color="multisampledRenderToSingleSampled-07285",
    depth="multisampledRenderToSingleSampled-07286",
    stencil="multisampledRenderToSingleSampled-07287",
)
DYNAMIC = Slots(color="None-08644", depth="None-08644", stencil="None-08644")
BY_ATTACHMENT = Slots(
    color="colorAttachmentCount-06185", depth="pDepthAttachment-06186", stencil="pStencilAttachment-06187"
)
RESOLVED = Slots(color="colorAttachmentCount-11871", depth="pDepthAttachment-11872", stencil="pStencilAttachment-11873")


def _rasterizing(commands: CommandBuffer) -> Bound | None:
    bound = drawn_with(commands)
    return bound if bound and rasterizes(bound) and value(bound, SAMPLES) else None


def _source(bound: Bound) -> str:
    return "vkCmdSetRasterizationSamplesEXT" if is_dynamic_now(bound, SAMPLES) else about(bound.graphics)


def _has_samples(identifier: str, slot: Attachment, samples: int, name: str, source: str) -> Findings:
    if slot.used and slot.samples and samples and slot.samples != samples:
        yield identifier, f"{name} has {slot.samples} sample(s), but {source} gives {samples}"


def _all_have_samples(slots: Slots, subpass: Subpass, bound: Bound) -> Findings:
    samples = value(bound, SAMPLES)
    for index, color in enumerate(subpass.colors):
        yield from _has_samples(slots.color, color, samples, f"colour attachment {index}", f"{_source(bound)}")
    yield from _has_samples(slots.depth, subpass.depth, samples, "the depth attachment", f"{_source(bound)}")
    yield from _has_samples(slots.stencil, subpass.stencil, samples, "the stencil attachment", f"{_source(bound)}")


def _each_has_its_own(subpass: Subpass, expected: Subpass, source: str) -> Findings:
    slots = BY_ATTACHMENT
    for index in range(min(len(subpass.colors), len(expected.colors))):
        samples = expected.colors[index].samples
        yield from _has_samples(slots.color, subpass.colors[index], samples, f"colour attachment {index}", source)
    yield from _has_samples(slots.depth, subpass.depth, expected.depth.samples, "the depth attachment", source)
    yield from _has_samples(slots.stencil, subpass.stencil, expected.stencil.samples, "the stencil attachment", source)


def _resolves_have_samples(subpass: Subpass, samples: int, source: str) -> Findings:
    for index, color in enumerate(subpass.resolves):
        yield from _has_samples(RESOLVED.color, color, samples, f"resolve attachment {index}", source)
    yield from _has_samples(RESOLVED.depth, subpass.depth_resolve, samples, "the depth resolve attachment", source)
    yield from _has_samples(
        RESOLVED.stencil, subpass.stencil_resolve, samples, "the stencil resolve attachment", source
    )


@checks
@cached
def samples_of_attachments(call: Draw) -> Findings:
    """Static samples in a render pass object were compared when the pipeline was created."""
    bound, rendering = _rasterizing(call.commandBuffer), call.commandBuffer.recording.rendering
    if not bound:
        return
    pipeline, subpass = bound.graphics.pipeline, rendering.subpass
    may_mix = extensions.VK_AMD_mixed_attachment_samples or extensions.VK_NV_framebuffer_mixed_samples
    if rendering.custom_resolve_begun:
        if pipeline:
            yield from _resolves_have_samples(subpass, value(bound, SAMPLES), f"{_source(bound)}")
    elif pipeline and rendering.dynamic and pipeline.targets.samples_by_attachment:
        yield from _each_has_its_own(subpass, pipeline.targets.subpass, f"{pipeline}")
    elif features.multisampledRenderToSingleSampled:
        return
    elif is_dynamic_now(bound, SAMPLES):
        if not may_mix:
            yield from _all_have_samples(DYNAMIC, subpass, bound)
    elif rendering.dynamic:
        yield from _all_have_samples(STATIC, subpass, bound)


@checks
@cached
def samples_of_instance(call: Draw) -> Findings:
    bound, rendering = _rasterizing(call.commandBuffer), call.commandBuffer.recording.rendering
    if not bound:
        return
    samples, subpass = value(bound, SAMPLES), rendering.subpass
    if subpass.rasterization_samples and samples != subpass.rasterization_samples:
        yield (
            "None-09211" if is_dynamic_now(bound, SAMPLES) else "pNext-07935",
            f"{_source(bound)} gives {samples} sample(s), but VkMultisampledRenderToSingleSampledInfoEXT has "
            f"{subpass.rasterization_samples}",
        )
    attached = subpass.depth.used or subpass.stencil.used or any(color.used for color in subpass.colors)
    is_judged = bound.graphics.has_pipeline and is_dynamic_now(bound, SAMPLES) and not rendering.external_format
    if is_judged and not attached and not samples & limits.framebufferNoAttachmentsSampleCounts:
        yield (
            "rasterizationSamples-07471",
            f"{_source(bound)} gives {samples} samples, which without attachments is not among "
            f"framebufferNoAttachmentsSampleCounts ({limits.framebufferNoAttachmentsSampleCounts:#x})",
        )


@checks
@cached
def sample_mask(call: Draw) -> Findings:
    bound = _rasterizing(call.commandBuffer)
    if bound and is_set(bound, MASK) and value(bound, MASK) < value(bound, SAMPLES):
        yield (
            "samples-07473" if is_dynamic_now(bound, SAMPLES) else "samples-07472",
            f"vkCmdSetSampleMaskEXT has covered {value(bound, MASK)} sample(s), "
            f"but {_source(bound)} gives {value(bound, SAMPLES)}",
        )


def _color_samples(subpass: Subpass) -> int:
    for color in subpass.colors:
        if color.used:
            return color.samples
    return 0


def _mixture_is_supported(bound: Bound, subpass: Subpass) -> Findings:
    """A driver need not list the combinations in which nothing is mixed."""
    samples, colors = value(bound, SAMPLES), _color_samples(subpass)
    depth = subpass.depth.samples if subpass.depth.used else subpass.stencil.samples if subpass.stencil.used else 0
    if colors in (0, samples) and depth in (0, samples):
        return
    if not knows(bound, REDUCTION) or not (is_dynamic_now(bound, REDUCTION) or is_dynamic_now(bound, SAMPLES)):
        return
    if not is_supported_mixture(value(bound, REDUCTION), samples, colors, depth):
        yield (
            "coverageReductionMode-07491",
            f"{named('VkCoverageReductionModeNV', value(bound, REDUCTION))} with {samples} rasterization, {colors} "
            f"colour and {depth} depth samples is no combination that the device supports",
        )


@checks
@cached
def mixed_samples(call: Draw) -> Findings:
    bound, rendering = _rasterizing(call.commandBuffer), call.commandBuffer.recording.rendering
    subpass, table = rendering.subpass, vk.VK_DYNAMIC_STATE_COVERAGE_MODULATION_TABLE_NV
    if not bound or not extensions.VK_NV_framebuffer_mixed_samples:
        return
    if subpass.rasterization_samples or rendering.custom_resolve_begun or not is_dynamic_now(bound, SAMPLES):
        samples = 0  # other statements compare them
    else:
        samples = value(bound, SAMPLES)
    pipeline, colors = bound.graphics.pipeline, _color_samples(subpass)
    if (
        value(bound, vk.VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE)
        or value(bound, vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE)
        or value(bound, vk.VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE)
    ):
        slot = subpass.depth if subpass.depth.used else subpass.stencil
        name = "the depth/stencil attachment"
        yield from _has_samples("rasterizationSamples-07489", slot, samples, name, f"{_source(bound)}")
    if features.coverageReductionMode and not subpass.rasterization_samples and not rendering.custom_resolve_begun:
        yield from _mixture_is_supported(bound, subpass)
    truncates = features.coverageReductionMode and (value(bound, REDUCTION) or not knows(bound, REDUCTION))
    if pipeline and pipeline.state.multisample.sample_shading and 0 < colors < samples and not truncates:
        yield "rasterizationSamples-07494", f"{pipeline} shades samples, but {samples} are rasterized into {colors}"
    switch = vk.VK_DYNAMIC_STATE_COVERAGE_MODULATION_TABLE_ENABLE_NV
    if colors and is_set(bound, switch) and value(bound, switch) and is_set(bound, table):
        entries = value(bound, SAMPLES) // colors
        if value(bound, table) != entries:
            yield (
                "coverageModulationTableEnable-07488",
                f"vkCmdSetCoverageModulationTableNV has set {value(bound, table)} entries, and not {entries}",
            )


# Sample locations


def _divides(identifier: str, side: int, largest: int, name: str) -> Findings:
    if side and largest % side:
        yield identifier, f"the {name} of the sample location grid ({side}) does not divide the largest ({largest})"


def _grid_fits(across: str, down: str, width: int, height: int, samples: int) -> Findings:
    supported = blank(vk.VkMultisamplePropertiesEXT)
    ask(vk.vkGetPhysicalDeviceMultisamplePropertiesEXT, current.device.physical_device, samples, supported)
    yield from _divides(across, width, supported.maxSampleLocationGridSize.width, "width")
    yield from _divides(down, height, supported.maxSampleLocationGridSize.height, "height")


@checks
@cached
def sample_locations(call: Draw) -> Findings:
    bound = _rasterizing(call.commandBuffer)
    if not bound or not value(bound, LOCATING):
        return
    pipeline, samples, per_pixel = bound.graphics.pipeline, value(bound, SAMPLES), value(bound, LOCATIONS)
    if per_pixel and per_pixel != samples and (is_dynamic_now(bound, LOCATIONS) or is_dynamic_now(bound, SAMPLES)):
        identifier = (
            "sampleLocationsPerPixel-07483" if is_dynamic_now(bound, SAMPLES) else "sampleLocationsPerPixel-07482"
        )
        yield (
            identifier if is_dynamic_now(bound, LOCATIONS) else "sampleLocationsEnable-07938",
            f"there are sample locations for {per_pixel} sample(s), but {_source(bound)} gives {samples}",
        )
    elif is_set(bound, LOCATIONS) and is_dynamic_now(bound, LOCATING):
        width, height = bound.grid_width, bound.grid_height
        yield from _grid_fits(
            across="sampleLocationsEnable-07485",
            down="sampleLocationsEnable-07486",
            width=width,
            height=height,
            samples=samples,
        )
    elif pipeline and not is_dynamic_now(bound, LOCATIONS) and is_dynamic_now(bound, SAMPLES):
        width, height = pipeline.state.multisample.grid_width, pipeline.state.multisample.grid_height
        yield from _grid_fits(
            across="sampleLocationsEnable-07936",
            down="sampleLocationsEnable-07937",
            width=width,
            height=height,
            samples=samples,
        )


def _interpolates_at_samples(shader: Shader) -> bool:
    module = shader.spirv
    for place in instructions_in(shader):
        is_candidate = module.opcode(place) == Op.ExtInst and module.operand(place, 4) == Glsl.InterpolateAtSample
        if is_candidate and key_of_text(module, module.definition(module.operand(place, 3)), 2) == GLSL:
            return True
    return False


@checks
@cached
def users_of_sample_locations(call: Draw) -> Findings:
    if not extensions.VK_EXT_sample_locations:
        return
    bound = drawn_with(call.commandBuffer)
    if not bound or not value(bound, LOCATING) or not _rasterizing(call.commandBuffer):
        return
    attached = call.commandBuffer.recording.rendering.subpass.depth.view
    view, shader = as_view(attached), shader_at(bound.graphics, FRAGMENT)
    flag = vk.VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT
    if view and view.image.aspects & vk.VK_IMAGE_ASPECT_DEPTH_BIT and not view.image.flags & flag:
        yield (
            "sampleLocationsEnable-07484" if is_dynamic_now(bound, LOCATING) else "sampleLocationsEnable-02689",
            f"sample locations are enabled, but {view.image}, the depth attachment, lacks "
            "VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT",
        )
    if is_dynamic_now(bound, LOCATING) and shader and _interpolates_at_samples(shader):
        yield (
            "sampleLocationsEnable-07487",
            f"sample locations are enabled, but the fragment shader of {about(bound.graphics)} has InterpolateAtSample",
        )
