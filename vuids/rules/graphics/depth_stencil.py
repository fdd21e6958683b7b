"""Depth bounds, depth clamping and the stencil test."""

from ... import Findings, checks, extensions, features, show, vk
from ...knowledge.comparisons import is_depth, needs
from ...knowledge.pipeline_state import PRE_RASTERIZATION, Info, depth_stencil_state, is_dynamic, subsets

ORDERED_ACCESS = (
    (
        "rasterizationOrderDepthAttachmentAccess-06463",
        vk.VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_DEPTH_ACCESS_BIT_EXT,
        "rasterizationOrderDepthAttachmentAccess",
    ),
    (
        "rasterizationOrderStencilAttachmentAccess-06464",
        vk.VK_PIPELINE_DEPTH_STENCIL_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_STENCIL_ACCESS_BIT_EXT,
        "rasterizationOrderStencilAttachmentAccess",
    ),
)


@checks
def depth_bounds(call: vk.vkCmdSetDepthBounds) -> Findings:
    yield from is_depth("minDepthBounds-00600", call.minDepthBounds, show(call).minDepthBounds)
    yield from is_depth("maxDepthBounds-00601", call.maxDepthBounds, show(call).maxDepthBounds)
    if call.minDepthBounds > call.maxDepthBounds:
        yield "minDepthBounds-10912", f"{show(call).minDepthBounds} exceeds {show(call).maxDepthBounds}"


@checks
def clamp_range_is_given(
    owner: vk.VkPipelineViewportDepthClampControlCreateInfoEXT | vk.vkCmdSetDepthClampRangeEXT,
) -> Findings:
    if owner.depthClampMode == vk.VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT and not owner.raw.pDepthClampRange:
        dynamic = isinstance(owner, vk.vkCmdSetDepthClampRangeEXT)
        yield (
            "pDepthClampRange-09647" if dynamic else "pDepthClampRange-09646",
            f"{show(owner).pDepthClampRange!s} is NULL, but {show(owner).depthClampMode} needs it",
        )


@checks
def clamp_range(given: vk.VkDepthClampRangeEXT) -> Findings:
    if given.minDepthClamp > given.maxDepthClamp:
        yield "pDepthClampRange-00999", f"{show(given).minDepthClamp} exceeds {show(given).maxDepthClamp}"
    if extensions.VK_EXT_depth_range_unrestricted:
        return
    if not given.minDepthClamp >= 0:
        yield (
            "pDepthClampRange-09648",
            f"{show(given).minDepthClamp} must be at least 0 without VK_EXT_depth_range_unrestricted",
        )
    if not given.maxDepthClamp <= 1:
        yield (
            "pDepthClampRange-09649",
            f"{show(given).maxDepthClamp} must be at most 1 without VK_EXT_depth_range_unrestricted",
        )


@checks
def ordered_access(state: vk.VkPipelineDepthStencilStateCreateInfo) -> Findings:
    for identifier, flag, feature in ORDERED_ACCESS:
        yield from needs(identifier, state.flags & flag != 0, feature, show(state).flags)


@checks
def one_stencil_reference(info: Info) -> Findings:
    if not extensions.VK_KHR_portability_subset or features.separateStencilMaskRef:
        return
    if is_dynamic(info, vk.VK_DYNAMIC_STATE_CULL_MODE) or is_dynamic(info, vk.VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE):
        return
    state = depth_stencil_state(info)
    if not state or not state.stencilTestEnable or not subsets(info) & PRE_RASTERIZATION:
        return
    rasterization = info.pRasterizationState
    if rasterization and not rasterization.cullMode and state.front.reference != state.back.reference:
        yield (
            "VUID-VkPipelineDepthStencilStateCreateInfo-separateStencilMaskRef-04453",
            f"{show(state).front.reference} differs from {show(state).back.reference}, which needs the "
            "separateStencilMaskRef feature",
        )
