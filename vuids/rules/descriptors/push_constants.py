"""Push constants, and their ranges in a pipeline layout."""

from ... import Findings, checks, limits, show, vk
from ...knowledge.comparisons import is_multiple
from ...knowledge.push_ranges import push_suits_ranges

Push = vk.vkCmdPushConstants | vk.VkPushConstantsInfo


def _bounds(
    span: Push | vk.VkPushConstantRange, odd_offset: str, odd_size: str, too_far: str, too_long: str
) -> Findings:
    yield from is_multiple(odd_offset, span.offset, 4, show(span).offset)
    yield from is_multiple(odd_size, span.size, 4, show(span).size)
    limit = limits.maxPushConstantsSize
    if span.offset >= limit:
        yield too_far, f"{show(span).offset} is not below maxPushConstantsSize ({limit})"
    elif span.offset + span.size > limit:
        yield too_long, f"{show(span).size} from offset {span.offset} ends past maxPushConstantsSize ({limit})"


@checks
def range_bounds(given: vk.VkPushConstantRange) -> Findings:
    if not given.size:
        yield "size-00296", f"{show(given).size} must be greater than 0"
    yield from _bounds(
        given, odd_offset="offset-00295", odd_size="size-00297", too_far="offset-00294", too_long="size-00298"
    )


@checks
def push_bounds(push: Push) -> Findings:
    yield from _bounds(
        push, odd_offset="offset-00368", odd_size="size-00369", too_far="offset-00370", too_long="size-00371"
    )


@checks
def push_suits_layout(push: Push) -> Findings:
    if layout := push.layout:
        end, shown = push.offset + push.size, show(push).stageFlags
        yield from push_suits_ranges(
            layout, push.offset, end, push.stageFlags, shown, stage_lacking="offset-01796", no_range="offset-01795"
        )
