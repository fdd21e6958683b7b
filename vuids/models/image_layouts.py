"""The layout of every subresource.

A recording keeps the layouts that it leaves, and lists those that it needs from before. A command that uses an image
is checked with `is_in`, and tracked with `need`; one that changes a layout is tracked with `transition`. What a
recording cannot decide is decided when it is executed, by a primary or by a queue.
"""

from collections.abc import Iterator
from typing import NamedTuple

from .. import Findings, current, named, tracks, vk
from ..api.containers import Map
from ..api.wording import located
from ..knowledge.formats import DEPTH, DEPTH_STENCIL, STENCIL
from ..knowledge.layout_names import unlike_aspects
from ..knowledge.secondaries import taken_over
from ..knowledge.spans import Part, about, aspects_between, number_subresources, part_in, spans
from ..knowledge.subresources import slices_are_layers
from ..state import Image, ImageView
from ..state.layouts import LOST, NEEDED, SET, Effects, Known, Layouts

ALIASING = vk.VK_IMAGE_CREATE_ALIAS_BIT | vk.VK_IMAGE_CREATE_SPARSE_ALIASED_BIT
USED_UNSEEN = vk.VK_IMAGE_USAGE_TENSOR_ALIASING_BIT_ARM


class Use(NamedTuple):
    """A short identifier is completed with the command that is being recorded, also if it is reported later."""

    identifier: str
    image: Image
    part: Part
    layout: int
    shown: object  # the member that gives the layout, or words that end in the layout's name


class Conflict(NamedTuple):
    subresource: int
    layout: int  # the one that it is in
    site: int


def use_of_view(identifier: str, view: ImageView, layout: int, shown: object) -> Use:
    return Use(identifier, view.image, part_in(view, view.aspects), layout, shown)


# Which images are followed


def start_following(image: Image, is_shared: bool) -> None:
    """`is_shared` if something else stands for the same image. In a device group, each instance has its own layouts."""
    if image.subresources.count:  # a swapchain hands its images out any number of times
        return
    number_subresources(image)
    initial = image.subresources.layouts.rest
    initial.layout, initial.how, initial.site = image.initial_layout, SET, current.site
    is_foreign = image.external_types != 0 or image.from_collection or image.metal_exports != 0
    is_elusive = image.flags & ALIASING != 0 or image.usage & USED_UNSEEN != 0 or current.device.group_size > 1
    image.subresources.is_followed = not (is_shared or slices_are_layers(image) or is_foreign or is_elusive)


# Reading


def _conflict(image: Image, start: int, end: int, known: Known, layout: int) -> Conflict | None:
    if known.layout == layout or known.how != SET:
        return None
    present, unlike = aspects_between(image, start, end), unlike_aspects(known.layout, layout)
    wrong = unlike & (present if present & DEPTH_STENCIL else DEPTH)
    if not wrong:
        return None
    only_stencil = wrong == STENCIL and present & DEPTH != 0
    return Conflict(image.subresources.count // 2 if only_stencil else start, known.layout, known.site)


def conflict_in(layouts: Layouts, image: Image, start: int, end: int, layout: int) -> Conflict | None:
    for low, high, known in layouts.within(start, end):
        if found := _conflict(image, low, high, known, layout):
            return found
    return None


def conflict_after(
    changes: Layouts, before: Layouts | None, image: Image, start: int, end: int, layout: int
) -> Conflict | None:
    for low, high, known in changes.within(start, end):
        if found := _conflict(image, low, high, known, layout):
            return found
        if known.how < SET and before and (earlier := conflict_in(before, image, low, high, layout)):
            return earlier
    return None


def conflicts(layouts: Layouts | None, use: Use) -> Iterator[Conflict]:
    """At most one."""
    if layouts and not layouts.is_wholly(use.layout) and use.image.subresources.is_followed:
        for start, end in spans(use.image, use.part):
            if found := conflict_in(layouts, use.image, start, end, use.layout):
                yield found
                return


def recorded(image: Image) -> Layouts | None:
    return current.command_buffer.recording.effects.images.get(image)


def on_host(image: Image) -> Layouts | None:
    """Work that is held back may have run by now, on a signal from outside."""
    if any(image in effects.images for effects in current.device.work.backlog.effects.values()):
        return None
    return image.subresources.layouts


def about_conflict(image: Image, found: Conflict) -> str:
    return f"{about(image, found.subresource)} is in {named('VkImageLayout', found.layout)}"


def agrees(layouts: Layouts | None, use: Use) -> Findings:
    for found in conflicts(layouts, use):
        yield (
            use.identifier,
            located(
                f"{use.shown} is not the current layout: {about_conflict(use.image, found)}",
                related={"that layout was set here": found.site},
            ),
        )


def is_in(use: Use) -> Findings:
    """For the check of a command that is being recorded."""
    yield from agrees(recorded(use.image), use)


# Writing


def _assign(known: Known, layout: int, how: int, site: int) -> None:
    known.layout, known.how, known.site = layout, how, site


def put(layouts: Layouts, image: Image, start: int, end: int, layout: int, how: int, site: int) -> None:
    if end - start == image.subresources.count:
        if len(layouts.parts):
            layouts.parts.clear()
        _assign(layouts.rest, layout, how, site)
        return
    below = layouts.parts.get(start - 1) if start else None
    goes_on = below is not None and below.layout == layout and below.how == how and below.site == site
    if not goes_on or not layouts.parts.stretch(start, end):
        for _, _, known in layouts.parts.edit(start, end):
            _assign(known, layout, how, site)


def apply(layouts: Layouts, image: Image, changes: Layouts) -> None:
    if changes.rest.how >= SET:
        put(layouts, image, 0, image.subresources.count, changes.rest.layout, changes.rest.how, changes.rest.site)
    for start, end, known in changes.parts.parts():
        if known.how >= SET:
            put(layouts, image, start, end, known.layout, known.how, known.site)


def apply_all(images: Map[Image, Layouts], effects: Effects) -> None:
    for image, changes in effects.images.items():
        apply(images.add(image), image, changes)


def _list_need(effects: Effects, identifier: str, image: Image, start: int, end: int, layout: int, site: int) -> None:
    if len(effects.needs):
        last = effects.needs[-1]
        goes_on = last.end == start and last.image is image and last.site == site
        if goes_on and last.layout == layout and last.identifier == identifier:
            last.end = end
            return
    added = effects.needs.add()
    added.image, added.start, added.end = image, start, end
    added.layout, added.site, added.identifier = layout, site, identifier


def _is_open(known: Known, layout: int) -> bool:
    """Of two commands that need different layouts from before, only the execution shows which one is wrong."""
    return known.how < NEEDED or (known.how == NEEDED and known.layout != layout)


def _need(effects: Effects, identifier: str, image: Image, start: int, end: int, layout: int, site: int) -> None:
    layouts = effects.images.add(image)
    for low, high, known in layouts.within(start, end):
        if _is_open(known, layout):
            _list_need(effects, identifier, image, low, high, layout, site)
            put(layouts, image, low, high, layout, NEEDED, 0)


def need(use: Use) -> None:
    """For the tracker of a command that `is_in` has checked."""
    effects = current.command_buffer.recording.effects
    known = effects.images.get(use.image)
    if use.image.subresources.is_followed and not (known and known.is_wholly(use.layout)):
        for start, end in spans(use.image, use.part):
            _need(effects, use.identifier, use.image, start, end, use.layout, current.site)


def change(layouts: Layouts, image: Image, part: Part, layout: int, how: int = SET) -> None:
    for start, end in spans(image, part):
        put(layouts, image, start, end, layout, how, current.site)


def transition(image: Image, part: Part, layout: int, how: int = SET) -> None:
    if image.subresources.is_followed:
        effects = current.command_buffer.recording.effects
        effects.changes += 1
        change(effects.images.add(image), image, part, layout, how)


def move_on(use: Use, layout: int) -> None:
    """`need`, then `transition`, in one step."""
    image, site = use.image, current.site
    if not image.subresources.is_followed:
        return
    effects = current.command_buffer.recording.effects
    effects.changes += 1
    layouts = effects.images.add(image)
    for start, end in spans(image, use.part):
        if not layouts.is_wholly(use.layout):
            for low, high, known in layouts.within(start, end):
                if _is_open(known, use.layout):
                    _list_need(effects, use.identifier, image, low, high, use.layout, site)
        put(layouts, image, start, end, layout, SET, site)


def lose(image: Image, part: Part) -> None:
    """The layout is unknown until its next transition."""
    transition(image, part, vk.VK_IMAGE_LAYOUT_UNDEFINED, LOST)


@tracks
def secondaries_executed(call: vk.vkCmdExecuteCommands) -> None:
    effects = call.commandBuffer.recording.effects
    effects.changes += 1
    for secondary in taken_over(call):
        inner = secondary.recording.effects
        for each in inner.needs:
            if image := each.image:
                _need(effects, each.identifier, image, each.start, each.end, each.layout, each.site)
        apply_all(effects.images, inner)
        for transfer in inner.transfers:
            effects.transfers.append(transfer)
