"""Memory requirements: the queries for them, and what they say of a binding."""

from ... import Findings, checks, current, features, show, tracks, vk
from ...api.driver import ask, blank
from ...generated.enumerants import VkImageAspectFlagBits as ASPECT_CONDITIONS
from ...knowledge.allocations import ANDROID_BUFFER, LAID_OUT_BY_IMPORT, SCREEN_BUFFER
from ...knowledge.bindings import Binding, Fit, fits_memory
from ...knowledge.create_infos import DISJOINT, DRM_TILING, ExternalFormat, image_flags
from ...knowledge.formats import is_plane_of, plane_count
from ...knowledge.implicit import unavailable
from ...knowledge.requirements import may_ask_as_a_whole, note_requirements
from ...state import Buffer, DeviceMemory, Image
from ...state.resources import Requirements
from .subresource_layouts import is_laid_out, is_memory_plane

NO_DEVICE_QUERY: tuple[tuple[str, ExternalFormat], ...] = (
    ("pNext-06996", vk.VkExternalFormatANDROID),
    ("pNext-08962", vk.VkExternalFormatQNX),
)
FLAG_BITS = 16

# Queries


def is_plane(of_format: str, of_memory: str, image: Image, aspect: int, shown: object) -> Findings:
    """An alias of one plane is disjoint too, but its format has no plane to name."""
    if image.tiling == DRM_TILING:
        yield from is_memory_plane(of_memory, image, aspect, shown)
    elif image.plane_count > 1 and not is_plane_of(image.format, aspect):
        yield of_format, f"{shown} must be one of the {image.plane_count} planes of {image}"


@checks
def query(call: vk.vkGetImageMemoryRequirements) -> Findings:
    if call.image.disjoint:
        yield "image-01588", f"{show(call).image} is disjoint: ask about each plane with vkGetImageMemoryRequirements2"
    yield from is_laid_out("image-04004", call.image, ANDROID_BUFFER, show(call).image)
    yield from is_laid_out("image-08960", call.image, SCREEN_BUFFER, show(call).image)


@checks
def query_of_plane(info: vk.VkImageMemoryRequirementsInfo2) -> Findings:
    image, plane = info.image, info.find(vk.VkImagePlaneMemoryRequirementsInfo)
    yield from is_laid_out("image-01897", image, ANDROID_BUFFER, show(info).image)
    yield from is_laid_out("image-08961", image, SCREEN_BUFFER, show(info).image)
    if not plane:
        if image.disjoint and image.plane_count > 1:
            yield "image-01589", f"{show(info).image} is disjoint, so the chain must name a plane"
        if image.disjoint and image.tiling == DRM_TILING:
            yield "image-02279", f"{show(info).image} is disjoint, so the chain must name a memory plane"
        return
    if not image.disjoint:
        yield "image-01590", f"{show(info).image} is not disjoint, so the chain must not name a plane"
    if image.plane_count == 1 and image.tiling != DRM_TILING and not image.external_format:
        yield "image-02280", f"{show(info).image} has one plane, so the chain must not name any"
    yield from is_plane(
        of_format="VUID-VkImagePlaneMemoryRequirementsInfo-planeAspect-02281",
        of_memory="VUID-VkImagePlaneMemoryRequirementsInfo-planeAspect-02282",
        image=image,
        aspect=plane.planeAspect,
        shown=show(plane).planeAspect,
    )


@checks
def query_without_image(question: vk.VkDeviceImageMemoryRequirements) -> Findings:
    info, aspect = question.pCreateInfo, question.planeAspect
    if chained := info.find(vk.VkImageSwapchainCreateInfoKHR):
        yield "pCreateInfo-06416", f"{show(chained)} must not be in the chain: such an image takes no memory of its own"
    for identifier, structure in NO_DEVICE_QUERY:
        if (external := info.find(structure)) and external.externalFormat:
            yield identifier, f"{show(external).externalFormat} must be 0: such an image is laid out by its import"
    if info.tiling == DRM_TILING:
        yield "pCreateInfo-12489", f"{show(info).tiling} can only be asked about once the image exists"
    elif not image_flags(info) & DISJOINT:
        if aspect and unavailable(ASPECT_CONDITIONS.get(aspect, 0)):
            yield "planeAspect-12399", f"{show(question).planeAspect} must be 0 or one aspect"
    elif plane_count(info.format) > 1 and not is_plane_of(info.format, aspect):
        yield "pCreateInfo-06419", f"{show(question).planeAspect} must be one plane of {show(info).format}"
        if not aspect:
            yield "pCreateInfo-06417", f"{show(question).planeAspect} names no plane, but the image is disjoint"


def _note_buffer(buffer: Buffer, reported: vk.VkMemoryRequirements) -> None:
    note_requirements(buffer.requirements, reported)
    if not buffer.external_types and not buffer.from_collection:
        note_requirements(current.device.resources.buffer_kinds.add(_kind(buffer)), reported)


def _note_dedication(resource: Buffer | Image, reported: vk.VkMemoryRequirements2) -> None:
    if dedication := reported.find(vk.VkMemoryDedicatedRequirements):
        resource.requirements.dedication_is_optional = not dedication.requiresDedicatedAllocation


def _kind(buffer: Buffer) -> int:
    return buffer.usage << FLAG_BITS | buffer.flags


def _of_plane(image: Image, aspect: int) -> Requirements:
    return image.planes.add(aspect).requirements if aspect else image.requirements


@tracks
def buffer_queried(call: vk.vkGetBufferMemoryRequirements | vk.vkGetBufferMemoryRequirements2) -> None:
    if isinstance(call, vk.vkGetBufferMemoryRequirements):
        _note_buffer(call.buffer, call.pMemoryRequirements)
    else:
        _note_buffer(call.pInfo.buffer, call.pMemoryRequirements.memoryRequirements)
        _note_dedication(call.pInfo.buffer, call.pMemoryRequirements)


@tracks
def image_queried(call: vk.vkGetImageMemoryRequirements | vk.vkGetImageMemoryRequirements2) -> None:
    if isinstance(call, vk.vkGetImageMemoryRequirements):
        note_requirements(call.image.requirements, call.pMemoryRequirements)
    else:
        plane = call.pInfo.find(vk.VkImagePlaneMemoryRequirementsInfo)
        note_requirements(
            _of_plane(call.pInfo.image, plane.planeAspect if plane else 0), call.pMemoryRequirements.memoryRequirements
        )
        _note_dedication(call.pInfo.image, call.pMemoryRequirements)


# Bindings


def _ask(resource: Buffer | Image, aspect: int, extra: object) -> vk.VkMemoryRequirements:
    """By the oldest command that can tell, as the newer may not be enabled."""
    answer = blank(vk.VkMemoryRequirements2, pNext=extra)
    is_buffer, device = isinstance(resource, Buffer), current.device
    if not aspect and not extra:
        oldest = vk.vkGetBufferMemoryRequirements if is_buffer else vk.vkGetImageMemoryRequirements
        ask(oldest, device, resource, answer.memoryRequirements)
    elif is_buffer:
        ask(
            vk.vkGetBufferMemoryRequirements2,
            device,
            blank(vk.VkBufferMemoryRequirementsInfo2, buffer=resource),
            answer,
        )
    else:
        plane = blank(vk.VkImagePlaneMemoryRequirementsInfo, planeAspect=aspect) if aspect else None
        question = blank(vk.VkImageMemoryRequirementsInfo2, pNext=plane, image=resource)
        ask(vk.vkGetImageMemoryRequirements2, device, question, answer)
    return answer.memoryRequirements


def _fits_like_its_kind(buffer: Buffer, memory: DeviceMemory, offset: int) -> bool:
    """With maintenance4, buffers of the same usage and flags differ only in a size that is at most rounded up."""
    kind = current.device.resources.buffer_kinds.get(_kind(buffer))
    if not kind or not kind.alignment or not features.maintenance4 or buffer.external_types or buffer.from_collection:
        return False
    padded = (buffer.size + kind.alignment - 1) // kind.alignment * kind.alignment
    return (
        bool(kind.memory_types >> memory.type_index & 1)
        and not offset % kind.alignment
        and offset + padded <= memory.size
    )


def fits_tile_memory(says: Fit, resource: Buffer | Image, memory: DeviceMemory, bind: Binding) -> Findings:
    tile = blank(vk.VkTileMemoryRequirementsQCOM)
    _ask(resource, 0, tile)
    yield from fits_memory(says, tile.size, tile.alignment, memory, bind)


def of_buffer(buffer: Buffer, memory: DeviceMemory, offset: int) -> Requirements | None:
    """None if the binding is known to fit. The driver is asked only where the application has not asked it."""
    if not buffer.requirements.known:
        if _fits_like_its_kind(buffer, memory, offset):
            return None
        _note_buffer(buffer, _ask(buffer, 0, None))
    return buffer.requirements


def of_image(image: Image, aspect: int) -> Requirements | None:
    """`aspect` is a plane of a disjoint image, or 0. None if the driver must not be asked."""
    if image.external_types & LAID_OUT_BY_IMPORT:
        return None
    if not _of_plane(image, aspect).known:
        reported = _ask(image, aspect, None)
        note_requirements(_of_plane(image, aspect), reported)
    return _of_plane(image, aspect)


def needs_dedication(resource: Buffer | Image) -> bool:
    """Only for external resources, and images with a modifier, may a driver require it."""
    if resource.requirements.dedication_is_optional or not may_ask_as_a_whole(resource):
        return False
    if not resource.external_types and not (isinstance(resource, Image) and resource.tiling == DRM_TILING):
        return False
    answer = blank(vk.VkMemoryDedicatedRequirements)
    _ask(resource, 0, answer)
    return bool(answer.requiresDedicatedAllocation)
