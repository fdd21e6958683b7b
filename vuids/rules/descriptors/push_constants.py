"""Push constants, and their ranges in a pipeline layout."""

from ... import Findings, checks, limits, named, show, vk

Push = vk.vkCmdPushConstants | vk.VkPushConstantsInfo


def _bounds(
    span: Push | vk.VkPushConstantRange, odd_offset: str, odd_size: str, too_far: str, too_long: str
) -> Findings:
    if span.offset % 4:
        yield odd_offset, f"{show(span).offset} is not a multiple of 4"
    if span.size % 4:
        yield odd_size, f"{show(span).size} is not a multiple of 4"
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
def push_suits_ranges(push: Push) -> Findings:
    """A stage has one range at most, so that one must hold all the bytes."""
    if not (layout := push.layout):
        return
    start, end, stages = push.offset, push.offset + push.size, push.stageFlags
    uncovered = stages
    for given in layout.push_ranges:
        if given.start <= start and end <= given.end:
            uncovered &= ~given.stages
        if given.start < end and start < given.end and given.stages & ~stages:
            yield (
                "offset-01796",
                f"{show(push).stageFlags} lacks {named('VkShaderStageFlags', given.stages & ~stages)}, "
                f"whose range [{given.start}, {given.end}) in {layout} overlaps the bytes [{start}, {end})",
            )
    if uncovered:
        yield (
            "offset-01795",
            f"{show(push).stageFlags!s} has {named('VkShaderStageFlags', uncovered)}, "
            f"for which no range of {layout} holds the bytes [{start}, {end})",
        )
