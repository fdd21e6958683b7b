"""Dependencies between subpasses."""

from typing import NamedTuple

from ... import Findings, checks, features, show, vk
from ...knowledge.bound import MASK_BITS, bit
from ...knowledge.stages import (
    BOTTOM,
    FRAMEBUFFER_SPACE,
    NOT_GRAPHICS,
    TILE_SPACE,
    are_enabled,
    are_given,
    gates,
    stage_names,
)
from ...knowledge.subpasses import DependencyInfo, PassInfo, SubpassInfo, masks
from ...knowledge.sync_scopes import are_performed
from ...knowledge.tolerance import tolerated
from .forms import depth_stencil_resolve, of_pass, of_subpass, references, shading_rate
from .multiview import VIEW_LOCAL
from .subpasses import CUSTOM_RESOLVE
from .tiles import shades_tiles

EXTERNAL = vk.VK_SUBPASS_EXTERNAL
SOURCE_GATES, DESTINATION_GATES = gates("srcStageMask"), gates("dstStageMask")


class Statements(NamedTuple):
    backwards: str
    both_external: str
    local_from_external: str
    local_to_external: str
    ownership: str
    leaves_framebuffer: str
    by_region: str
    source_access: str
    destination_access: str


STATEMENTS = {
    vk.VkSubpassDependency: Statements(
        backwards="srcSubpass-00864",
        both_external="srcSubpass-00865",
        local_from_external="dependencyFlags-02520",
        local_to_external="dependencyFlags-02521",
        ownership="dependencyFlags-10203",
        leaves_framebuffer="srcSubpass-06809",
        by_region="srcSubpass-02243",
        source_access="srcAccessMask-00868",
        destination_access="dstAccessMask-00869",
    ),
    vk.VkSubpassDependency2: Statements(
        backwards="srcSubpass-03084",
        both_external="srcSubpass-03085",
        local_from_external="dependencyFlags-03090",
        local_to_external="dependencyFlags-03091",
        ownership="dependencyFlags-10204",
        leaves_framebuffer="srcSubpass-06810",
        by_region="srcSubpass-02245",
        source_access="srcAccessMask-03088",
        destination_access="dstAccessMask-03089",
    ),
}


class End(NamedTuple):
    missing: str
    foreign_stages: str


SOURCE = {
    vk.VkRenderPassCreateInfo: End(missing="pDependencies-06866", foreign_stages="pDependencies-00837"),
    vk.VkRenderPassCreateInfo2: End(missing="srcSubpass-02526", foreign_stages="pDependencies-03054"),
}
DESTINATION = {
    vk.VkRenderPassCreateInfo: End(missing="pDependencies-06867", foreign_stages="pDependencies-00838"),
    vk.VkRenderPassCreateInfo2: End(missing="dstSubpass-02527", foreign_stages="pDependencies-03055"),
}
PRESERVED_FROM_NOWHERE = of_pass(first="None-10915", second="None-10916")
RESOLVE_NOT_LAST = of_subpass(first="flags-03343", second="flags-04909")


@checks
def direction(dependency: DependencyInfo) -> Findings:
    statements, shown = STATEMENTS[type(dependency)], show(dependency)
    source, destination, flags = dependency.srcSubpass, dependency.dstSubpass, dependency.dependencyFlags
    if source != EXTERNAL and source > destination:
        yield statements.backwards, f"{shown.srcSubpass} must not come after {shown.dstSubpass}"
    if source == destination == EXTERNAL:
        yield statements.both_external, f"{shown.srcSubpass!s} and {shown.dstSubpass!s} are both VK_SUBPASS_EXTERNAL"
    if flags & VIEW_LOCAL and source == EXTERNAL:
        yield statements.local_from_external, f"{shown.dependencyFlags} cannot be view-local from VK_SUBPASS_EXTERNAL"
    if flags & VIEW_LOCAL and destination == EXTERNAL:
        yield statements.local_to_external, f"{shown.dependencyFlags} cannot be view-local to VK_SUBPASS_EXTERNAL"
    if flags & vk.VK_DEPENDENCY_QUEUE_FAMILY_OWNERSHIP_TRANSFER_USE_ALL_STAGES_BIT_KHR:
        yield statements.ownership, f"{shown.dependencyFlags} is for transfers of ownership, which no subpass makes"


@checks
def on_itself(dependency: DependencyInfo) -> Findings:
    statements, scopes = STATEMENTS[type(dependency)], masks(dependency)
    source, destination = scopes.source_stages & FRAMEBUFFER_SPACE, scopes.destination_stages
    if not source or not dependency.srcSubpass == dependency.dstSubpass != EXTERNAL:
        return
    if stray := destination & ~FRAMEBUFFER_SPACE & ~BOTTOM & ~(TILE_SPACE if features.tileShading else 0):
        yield (
            statements.leaves_framebuffer,
            f"{show(dependency)} leads within one subpass from {stage_names(source)} to {stage_names(stray)}, "
            "which is not in framebuffer space",
        )
    if destination & FRAMEBUFFER_SPACE and not dependency.dependencyFlags & vk.VK_DEPENDENCY_BY_REGION_BIT:
        yield (
            statements.by_region,
            f"{show(dependency).dependencyFlags} needs VK_DEPENDENCY_BY_REGION_BIT between stages "
            "of one subpass that are in framebuffer space",
        )


@checks
def own_masks(dependency: DependencyInfo) -> Findings:
    if isinstance(dependency, vk.VkSubpassDependency2) and dependency.find(vk.VkMemoryBarrier2):
        return
    statements, shown = STATEMENTS[type(dependency)], show(dependency)
    source, destination = dependency.srcStageMask, dependency.dstStageMask
    yield from are_given("srcStageMask-03937", source, shown.srcStageMask)
    yield from are_given("dstStageMask-03937", destination, shown.dstStageMask)
    yield from are_enabled(SOURCE_GATES, source, shown.srcStageMask)
    yield from are_enabled(DESTINATION_GATES, destination, shown.dstStageMask)
    yield from are_performed(statements.source_access, dependency.srcAccessMask, source, shown.srcAccessMask)
    yield from are_performed(statements.destination_access, dependency.dstAccessMask, destination, shown.dstAccessMask)


def _end(statements: End, info: PassInfo, subpass: int, stages: int, shown: object) -> Findings:
    if subpass == EXTERNAL:
        return
    if subpass >= info.subpassCount:
        yield statements.missing, f"{shown} must be VK_SUBPASS_EXTERNAL or less than {show(info).subpassCount}"
    elif stray := stages & NOT_GRAPHICS & ~(TILE_SPACE if shades_tiles(info) else 0):
        yield statements.foreign_stages, f"{shown} is a subpass, which has no {stage_names(stray)}"


@checks
def ends_are_subpasses(info: PassInfo) -> Findings:
    for dependency in info.pDependencies:
        source, destination, scopes = dependency.srcSubpass, dependency.dstSubpass, masks(dependency)
        yield from _end(SOURCE[type(info)], info, source, scopes.source_stages, show(dependency).srcSubpass)
        yield from _end(
            DESTINATION[type(info)], info, destination, scopes.destination_stages, show(dependency).dstSubpass
        )
        if source < destination < info.subpassCount:
            subpass = info.pSubpasses[source]
            if subpass.flags & CUSTOM_RESOLVE:
                yield (
                    RESOLVE_NOT_LAST[type(subpass)],
                    f"{show(subpass).flags} makes shaders resolve, so subpass {destination} cannot depend on it",
                )


def _ancestors(info: PassInfo, subpass: int) -> int:
    """The subpasses that it depends on, directly or not, as a mask."""
    found, known = bit(subpass), 0
    while found != known:
        known = found
        for dependency in info.pDependencies:
            if dependency.srcSubpass < dependency.dstSubpass and found & bit(dependency.dstSubpass):
                found |= bit(dependency.srcSubpass)
    return found & ~bit(subpass)


def _written(subpass: SubpassInfo) -> int:
    """Depth and stencil are left out, as only the pipelines decide whether they are."""
    found = 0
    for color in subpass.pColorAttachments:
        found |= bit(color.attachment)
    for resolve in subpass.pResolveAttachments:
        found |= bit(resolve.attachment)
    if isinstance(subpass, vk.VkSubpassDescription2) and (target := depth_stencil_resolve(subpass)):
        found |= bit(target.attachment)
    return found


def _used(subpass: SubpassInfo) -> int:
    found = _written(subpass)
    for reference in references(subpass):
        found |= bit(reference.attachment)
    if isinstance(subpass, vk.VkSubpassDescription2) and (source := shading_rate(subpass)):
        found |= bit(source.attachment)
    return found


def _handed_down(info: PassInfo, subpass: int) -> int:
    """The attachments that the subpasses on which it depends use or preserve."""
    ancestors, found = _ancestors(info, subpass), 0
    for number in range(subpass):
        if ancestors & bit(number):
            earlier = info.pSubpasses[number]
            found |= _used(earlier)
            for preserved in earlier.pPreserveAttachments:
                found |= bit(preserved)
    return found


def _is_used_before(info: PassInfo, subpass: int, attachment: int) -> bool:
    return any(_used(info.pSubpasses[number]) & bit(attachment) for number in range(subpass))


@checks
def preserved_have_a_past(info: PassInfo) -> Findings:
    if info.subpassCount > MASK_BITS:
        return
    for number in range(info.subpassCount):
        subpass = info.pSubpasses[number]
        if not subpass.preserveAttachmentCount:
            continue
        known = _handed_down(info, number) | _used(subpass)
        for index, preserved in enumerate(subpass.pPreserveAttachments):
            if preserved < info.attachmentCount and bit(preserved) & ~known:
                yield (
                    PRESERVED_FROM_NOWHERE[type(info)],
                    tolerated(
                        PRESERVED_FROM_NOWHERE[type(info)],
                        f"{show(subpass).pPreserveAttachments[index]} is neither used nor preserved by any subpass "
                        f"that subpass {number} depends on",
                        not _is_used_before(info, number, preserved),
                    ),
                )


@checks
def writers_are_ordered(info: vk.VkRenderPassCreateInfo2) -> Findings:
    if not 1 < info.subpassCount <= MASK_BITS:
        return
    for number, subpass in enumerate(info.pSubpasses):
        ancestors, used, written = _ancestors(info, number), _used(subpass), _written(subpass)
        for other in range(number):
            earlier = info.pSubpasses[other]
            if not ancestors & bit(other) and (shared := written & _used(earlier) | used & _written(earlier)):
                yield (
                    "None-03049",
                    f"{show(subpass)} and subpass {other} share attachment {shared.bit_length() - 1}, which one of "
                    "them writes, but no chain of dependencies leads from the one to the other",
                )
                break
