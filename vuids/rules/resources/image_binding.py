"""Binding an image: whole, plane by plane, or to a swapchain."""

from typing import NamedTuple

from ... import Findings, checks, named, show, vk
from ...api.containers import Map, scratch
from ...api.lifetime import DEAD, misuse
from ...api.records import Row
from ...knowledge.bindings import Fit, fits_memory, has_right_type
from ...knowledge.create_infos import DRM_TILING
from ...knowledge.formats import PLANES
from ...knowledge.implicit import about_handle
from ...state import DeviceMemory, Image
from . import requirements
from .binding import ImageBinding
from .subresource_layouts import known_memory_planes


class FirstBinds(Row):
    by_plane: Map[int, int]  # positions in pBindInfos


class WholeImage(NamedTuple):
    wrong_type: str
    fit: Fit
    fit_in_tiles: Fit


OF_WHOLE_IMAGE = {
    vk.vkBindImageMemory: WholeImage(
        wrong_type="memory-01047",
        fit=Fit(misaligned="None-10735", too_small="None-10737"),
        fit_in_tiles=Fit(misaligned="memory-10736", too_small="memory-10738"),
    ),
    vk.VkBindImageMemoryInfo: WholeImage(
        wrong_type="pNext-01615",
        fit=Fit(misaligned="pNext-01616", too_small="pNext-01617"),
        fit_in_tiles=Fit(misaligned="pNext-12329", too_small="pNext-12330"),
    ),
}


def _plane(bind: ImageBinding) -> int:
    """0 for the whole image."""
    if isinstance(bind, vk.VkBindImageMemoryInfo) and (chosen := bind.find(vk.VkBindImagePlaneMemoryInfo)):
        return chosen.planeAspect
    return 0


def _separate_planes(image: Image) -> int:
    """The aspects that are bound one by one, as far as is known."""
    if not image.disjoint:
        return 0
    if image.tiling == DRM_TILING:
        return known_memory_planes(image)
    return image.aspects & PLANES


def _whole_image_fits(image: Image, memory: DeviceMemory, bind: ImageBinding) -> Findings:
    says = OF_WHOLE_IMAGE[type(bind)]
    in_tiles = memory.heap_flags & vk.VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM
    needed = requirements.of_image(image, 0)
    if not needed:
        return
    if not in_tiles or isinstance(bind, vk.vkBindImageMemory):
        yield from has_right_type(says.wrong_type, needed.memory_types, memory, show(bind).memory)
    if in_tiles:
        yield from requirements.fits_tile_memory(says.fit_in_tiles, image, memory, bind)
    else:
        yield from fits_memory(says.fit, needed.size, needed.alignment, memory, bind)


@checks
def image_fits(bind: ImageBinding) -> Findings:
    image, memory, plane = bind.image, bind.memory, _plane(bind)
    if not memory or image.swapchain:
        return
    if not plane and not image.disjoint:
        yield from _whole_image_fits(image, memory, bind)
    elif plane & _separate_planes(image) and (needed := requirements.of_image(image, plane)):
        yield from has_right_type("pNext-01619", needed.memory_types, memory, show(bind).memory)
        yield from fits_memory(
            Fit(misaligned="pNext-01620", too_small="pNext-01621"), needed.size, needed.alignment, memory, bind
        )


@checks
def is_not_disjoint(call: vk.vkBindImageMemory) -> Findings:
    if call.image.disjoint:
        yield "image-01608", f"{show(call).image} is disjoint: bind each plane with vkBindImageMemory2"


@checks
def plane_is_named(bind: vk.VkBindImageMemoryInfo) -> Findings:
    image, chosen = bind.image, bind.find(vk.VkBindImagePlaneMemoryInfo)
    if not chosen:
        if image.disjoint and (image.plane_count > 1 or image.tiling == DRM_TILING):
            yield "image-07736", f"{show(bind).image} is disjoint, so the chain needs a VkBindImagePlaneMemoryInfo"
        return
    if not image.disjoint:
        yield "pNext-01618", f"{show(bind).image} is not disjoint, so the chain must not name a plane"
    if (earlier := image.planes.get(chosen.planeAspect)) and earlier.was_bound:
        yield "image-07460", f"{show(chosen).planeAspect} of {image} has been bound before, and a binding is for life"
    yield from requirements.is_plane(
        of_format="VUID-VkBindImagePlaneMemoryInfo-planeAspect-02283",
        of_memory="VUID-VkBindImagePlaneMemoryInfo-planeAspect-02284",
        image=image,
        aspect=chosen.planeAspect,
        shown=show(chosen).planeAspect,
    )


@checks
def each_part_once(call: vk.vkBindImageMemory2) -> Findings:
    binds, firsts = call.pBindInfos, scratch(Map[int, FirstBinds])
    for index, bind in enumerate(binds):
        by_plane, plane = firsts.add(bind.raw.image).by_plane, _plane(bind)
        if plane in by_plane:
            yield "pBindInfos-04006", f"{show(bind).image} is bound by {show(binds[by_plane[plane]])} too"
        else:
            by_plane[plane] = index


@checks
def every_plane(call: vk.vkBindImageMemory2) -> Findings:
    given = scratch(Map[Image, int])  # the planes that the call binds
    for bind in call.pBindInfos:
        if _separate_planes(bind.image):
            given[bind.image] = given.get(bind.image, 0) | _plane(bind)
    for bind in call.pBindInfos:
        image = bind.image
        if image not in given:
            continue
        missing = _separate_planes(image) & ~given[image]
        given.discard(image)
        for aspect, plane in image.planes.items():
            missing &= ~aspect if plane.was_bound else missing
        if missing:
            yield (
                "pBindInfos-02858",
                f"{show(bind).image} is disjoint, but nothing binds {named('VkImageAspectFlags', missing)}",
            )


@checks
def memory_or_swapchain(bind: vk.VkBindImageMemoryInfo) -> Findings:
    chained = bind.find(vk.VkBindImageMemorySwapchainInfoKHR)
    if chained and bind.raw.memory:
        yield "pNext-01631", f"{show(bind).memory} must be VK_NULL_HANDLE, as the image is bound to a swapchain"
    if not chained and misuse("VkDeviceMemory", bind.raw.memory, False) == DEAD:
        yield "pNext-01632", about_handle(show(bind).memory, DEAD)
    image = bind.image
    if image.swapchain and not image.presentable and not (chained and chained.swapchain is image.swapchain):
        yield "image-01630", f"{show(bind).image} was created for {image.swapchain}, so the chain must bind it to that"


@checks
def swapchain_image_exists(chained: vk.VkBindImageMemorySwapchainInfoKHR) -> Findings:
    count = chained.swapchain.image_count
    if count and chained.imageIndex >= count:
        yield (
            "imageIndex-01644",
            f"{show(chained).imageIndex} must be less than the {count} images of {chained.swapchain}",
        )
