"""What a graphics create info says of the things on which it must agree with the libraries that it is linked to."""

from .. import vk
from ..api.caching import rare
from ..state.pipelines import Layout, Part
from .digests import digest
from .pipeline_state import HEAPS, SHADERS, AnyInfo, Info, flags_of, is_dynamic, multisample_state, subsets, view_mask

# The places of the members of VkPipelineMultisampleStateCreateInfo in one word.
_SAMPLES, _ALPHA_TO_COVERAGE, _ALPHA_TO_ONE, SAMPLE_SHADING = 0x7F, 0x80, 0x100, 0x200
_MASK_SHIFT = 16
_MASK = 0xFFFFFFFF << _MASK_SHIFT
_OVERRIDDEN = (
    (vk.VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, _SAMPLES | _MASK),
    (vk.VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, _ALPHA_TO_COVERAGE),
    (vk.VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, _ALPHA_TO_ONE),
    (vk.VK_DYNAMIC_STATE_SAMPLE_MASK_EXT, _MASK),
)


def keep_layout(kept: Layout, info: AnyInfo) -> None:
    if not flags_of(info) & HEAPS and (layout := info.layout):
        kept.given, kept.flags = True, layout.flags
        kept.sets = layout.sets
        kept.push_ranges = layout.push_ranges


def _shading_rate(info: Info) -> int:
    if not subsets(info) & SHADERS or is_dynamic(info, vk.VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR):
        return 0
    if rate := info.find(vk.VkPipelineFragmentShadingRateStateCreateInfoKHR):
        return digest(rate.fragmentSize.width, rate.fragmentSize.height, rate.combinerOps[0], rate.combinerOps[1])
    return digest(1, 1, 0, 0)


def _keep_multisampling(part: Part, state: vk.VkPipelineMultisampleStateCreateInfo, info: Info) -> None:
    static = _SAMPLES | _ALPHA_TO_COVERAGE | _ALPHA_TO_ONE | SAMPLE_SHADING | _MASK
    for dynamic, members in _OVERRIDDEN:
        if is_dynamic(info, dynamic):
            static &= ~members
    samples = state.raw.rasterizationSamples & _SAMPLES
    mask = (1 << min(samples, 32)) - 1
    if static & _MASK and state.raw.pSampleMask:
        mask &= state.pSampleMask[0]
    part.static_multisampling, part.multisampling = static, samples | mask << _MASK_SHIFT
    part.multisampling |= _ALPHA_TO_COVERAGE if state.alphaToCoverageEnable else 0
    part.multisampling |= _ALPHA_TO_ONE if state.alphaToOneEnable else 0
    if state.sampleShadingEnable:
        part.multisampling |= SAMPLE_SHADING
        part.min_sample_shading = state.minSampleShading


@rare
def describe_part(part: Part, info: Info) -> None:
    """For a create info with more than vertex input state, as else its render pass is ignored."""
    part.subsets, part.view_mask, part.shading_rate = subsets(info), view_mask(info), _shading_rate(info)
    if render_pass := info.renderPass:
        part.has_render_pass, part.subpass = True, info.subpass
        part.signature = render_pass.signature
    if attributes := info.find(vk.VkMultiviewPerViewAttributesInfoNVX):
        part.per_view = attributes.perViewAttributes != 0
        part.per_view_x_only = attributes.perViewAttributesPositionXOnly != 0
    if resolve := info.find(vk.VkCustomResolveCreateInfoEXT):
        part.custom_resolve = resolve.customResolve != 0
    if state := multisample_state(info):
        _keep_multisampling(part, state, info)
    if part.subsets & SHADERS:
        keep_layout(part.layout, info)
