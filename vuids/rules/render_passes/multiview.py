"""View masks, and the dependencies and correlations that go with them."""

from ... import Array, Findings, checks, features, limits, show, vk
from ...knowledge.subpasses import DependencyInfo, PassInfo, subpass_view_mask
from .forms import of_pass

VIEW_LOCAL = vk.VK_DEPENDENCY_VIEW_LOCAL_BIT

SOME_MASKS = of_pass(first="pNext-02513", second="viewMask-03058")
LOCAL_WITHOUT_VIEWS = of_pass(first="pNext-02514", second="viewMask-03059")
SELF_NOT_LOCAL = of_pass(first="VUID-VkSubpassDependency-srcSubpass-00872", second="pDependencies-03060")


def mask_is_supported(feature: str, limit: str, mask: int, shown: object) -> Findings:
    if mask and not features.multiview:
        yield feature, f"{shown:#x} needs the multiview feature, which is not enabled"
    elif mask and mask.bit_length() > limits.maxMultiviewViewCount:
        yield (
            limit,
            f"{shown:#x} has view {mask.bit_length() - 1}, but maxMultiviewViewCount is {limits.maxMultiviewViewCount}",
        )


def _are_disjoint(identifier: str, masks: Array[int], shown: Array[int]) -> Findings:
    seen = 0
    for index, mask in enumerate(masks):
        if mask & seen:
            yield identifier, f"{shown[index]:#x} shares the views {mask & seen:#x} with an earlier mask"
        seen |= mask


@checks
def chained_masks(multiview: vk.VkRenderPassMultiviewCreateInfo) -> Findings:
    for index, mask in enumerate(multiview.pViewMasks):
        yield from mask_is_supported(
            feature="multiview-06555", limit="pViewMasks-06697", mask=mask, shown=show(multiview).pViewMasks[index]
        )
    yield from _are_disjoint("pCorrelationMasks-00841", multiview.pCorrelationMasks, show(multiview).pCorrelationMasks)


@checks
def subpass_mask(subpass: vk.VkSubpassDescription2) -> Findings:
    yield from mask_is_supported(
        feature="multiview-06558", limit="viewMask-06706", mask=subpass.viewMask, shown=show(subpass).viewMask
    )


@checks
def rendering_mask(info: vk.VkRenderingInfo) -> Findings:
    yield from mask_is_supported(
        feature="multiview-06127", limit="viewMask-06128", mask=info.viewMask, shown=show(info).viewMask
    )


def _offset_is_local(to_itself: str, not_local: str, dependency: DependencyInfo, shown: object) -> Findings:
    if dependency.srcSubpass == dependency.dstSubpass:
        yield to_itself, f"{shown} must be 0 for a dependency of a subpass on itself"
    if not dependency.dependencyFlags & VIEW_LOCAL:
        yield not_local, f"{shown} must be 0 for a dependency without VK_DEPENDENCY_VIEW_LOCAL_BIT"


@checks
def view_offset(dependency: vk.VkSubpassDependency2) -> Findings:
    if dependency.viewOffset:
        shown = show(dependency).viewOffset
        yield from _offset_is_local(
            to_itself="viewOffset-02530", not_local="dependencyFlags-03092", dependency=dependency, shown=shown
        )


@checks
def chain_fits_pass(info: vk.VkRenderPassCreateInfo) -> Findings:
    if not (multiview := info.find(vk.VkRenderPassMultiviewCreateInfo)):
        return
    if multiview.subpassCount not in (0, info.subpassCount):
        yield "pNext-01928", f"{show(multiview).subpassCount} must be 0 or {show(info).subpassCount}"
    if multiview.correlationMaskCount and not any(mask != 0 for mask in multiview.pViewMasks):
        yield "pNext-02515", f"{show(multiview).correlationMaskCount} must be 0, as no subpass has a view mask"
    if multiview.dependencyCount not in (0, info.dependencyCount):
        yield "pNext-01929", f"{show(multiview).dependencyCount} must be 0 or {show(info).dependencyCount}"
        return
    for index, offset in enumerate(multiview.pViewOffsets):
        if offset:
            shown = show(multiview).pViewOffsets[index]
            yield from _offset_is_local(
                to_itself="pNext-01930", not_local="pNext-02512", dependency=info.pDependencies[index], shown=shown
            )


@checks
def correlations(info: vk.VkRenderPassCreateInfo2) -> Findings:
    yield from _are_disjoint("pCorrelatedViewMasks-03056", info.pCorrelatedViewMasks, show(info).pCorrelatedViewMasks)
    if info.correlatedViewMaskCount and not any(subpass.viewMask != 0 for subpass in info.pSubpasses):
        yield "viewMask-03057", f"{show(info).correlatedViewMaskCount} must be 0, as no subpass has a view mask"


@checks
def all_or_no_subpasses(info: PassInfo) -> Findings:
    if isinstance(info, vk.VkRenderPassCreateInfo):
        multiview = info.find(vk.VkRenderPassMultiviewCreateInfo)
        if not multiview or multiview.subpassCount not in (0, info.subpassCount):
            return
    with_views = sum(subpass_view_mask(info, number) != 0 for number, _ in enumerate(info.pSubpasses))
    if 0 < with_views < info.subpassCount:
        yield (
            SOME_MASKS[type(info)],
            f"{with_views} of {show(info).subpassCount} subpasses have a view mask, but all or none must",
        )
    for dependency in info.pDependencies:
        source, local = dependency.srcSubpass, dependency.dependencyFlags & VIEW_LOCAL
        if local and not with_views:
            yield (
                LOCAL_WITHOUT_VIEWS[type(info)],
                f"{show(dependency).dependencyFlags} is view-local, but no subpass has a view mask",
            )
        if (
            not local
            and source == dependency.dstSubpass < info.subpassCount
            and subpass_view_mask(info, source).bit_count() > 1
        ):
            yield (
                SELF_NOT_LOCAL[type(info)],
                f"{show(dependency).dependencyFlags} needs VK_DEPENDENCY_VIEW_LOCAL_BIT, as subpass {source} "
                f"depends on itself and has the views {subpass_view_mask(info, source):#x}",
            )
