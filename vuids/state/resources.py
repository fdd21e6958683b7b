"""Buffers, images, their views, and samplers."""

from __future__ import annotations

from typing import NamedTuple

from .. import vk
from ..api.containers import List, Map, Set
from ..api.ranges import RangeMap
from ..api.records import U16, Row
from ..api.shader_code import Counter
from .hazards import Footprint
from .layouts import Handover, Subresources
from .memory import DeviceMemory
from .objects import Object
from .presentation import Presenting

# The format features of what the layer cannot ask about, so that no rule misses one.
ANY_FEATURES = (1 << 64) - 1


class Requirements(Row):
    """What the driver asks of the memory."""

    known: bool
    size: int
    alignment: int
    memory_types: int
    dedication_is_optional: bool  # False until the driver has said so


class LateWrite(Row):
    """To a range that has been released, and not acquired yet."""

    site: int  # 0 if it is not certain


class Resource(Object):
    """What buffers and images share."""

    flags: int
    usage: int  # the effective flags, from whichever structure gave them
    sparse: bool
    protected: bool
    concurrent: bool
    families: List[int]  # empty unless it is concurrent
    external_types: int  # VkExternalMemoryHandleTypeFlags
    dedicated_nv: bool
    from_collection: bool  # a Fuchsia buffer collection chooses its layout

    needs_memory: bool  # false if it is sparse, or a swapchain or Metal backs it
    was_bound: bool  # stays true once the memory is freed
    memory: DeviceMemory | None
    memory_offset: int
    requirements: Requirements
    sparse_total: int  # its share of those of `Resources`
    sparse_basic: int
    releases: RangeMap[Handover]  # of ownership, by byte or subresource: those that nothing has acquired yet
    late_writes: RangeMap[LateWrite]  # to parts of those
    owner_is_unknown: bool
    hazards: Footprint
    video_profiles: Set[int]  # as digests


class Buffer(Resource, handle="VkBuffer"):
    size: int
    address: int  # 0 until the application has asked for it
    resident: RangeMap[int]  # of a sparse one: the ranges that may have memory. The values mean nothing

    @property
    def is_backed(self) -> bool:
        return self.memory is not None or not self.needs_memory


class BufferView(Object, handle="VkBufferView"):
    usage: int
    format: int
    features: int
    offset: int
    size: int


class Extent(NamedTuple):
    width: int
    height: int
    depth: int


class PlaneBinding(Row):
    was_bound: bool
    memory: DeviceMemory | None
    requirements: Requirements


class Image(Resource, handle="VkImage"):
    type: int
    format: int
    width: int
    height: int
    depth: int
    levels: int
    layers: int
    samples: int
    tiling: int
    initial_layout: int
    has_stencil_usage: bool
    stencil_usage: int  # the same as `usage`, unless it has its own
    aspects: int  # those of its format; a multi-planar one has colour and its planes
    plane_count: int  # of its format: 1, 2 or 3
    features: int
    external_format: int
    external_format_type: int  # the handle type of the platform that defines it
    view_formats: List[int]  # empty if it lists none
    modifiers: List[int]  # the DRM format modifiers that it may have
    memory_planes: int  # how many its modifier has; 0 if it has none, or the driver's choice decides

    disjoint: bool
    planes: Map[int, PlaneBinding]  # of a disjoint image, by aspect; `memory` is then unused
    presentable: bool  # it was retrieved from `swapchain`, not created
    swapchain: Swapchain | None  # also of an image that was created to be bound to one
    had_sparse_binding: bool
    subresources: Subresources

    @property
    def is_backed(self) -> bool:
        return self.backs(vk.VK_IMAGE_ASPECT_COLOR_BIT)

    def backs(self, aspects: int) -> bool:
        """Whether there is memory behind these aspects. Colour stands for all planes."""
        if self.memory is not None or not self.needs_memory:
            return True
        if not self.disjoint:
            return False
        backed = sum(aspect for aspect, plane in self.planes.items() if plane.memory is not None)
        if self.tiling == vk.VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT or self.plane_count == 1:
            return backed.bit_count() >= max(self.memory_planes, 1)
        wanted = self.aspects if aspects & vk.VK_IMAGE_ASPECT_COLOR_BIT else self.aspects & aspects
        return wanted & ~vk.VK_IMAGE_ASPECT_COLOR_BIT & ~backed == 0

    def usage_of(self, aspects: int) -> int:
        """The usages that all of these aspects have."""
        if not aspects & vk.VK_IMAGE_ASPECT_STENCIL_BIT:
            return self.usage
        return self.stencil_usage if aspects == vk.VK_IMAGE_ASPECT_STENCIL_BIT else self.usage & self.stencil_usage

    def extent(self, level: int) -> Extent:
        """That of a mip level. For a plane's, see `subresources.extent_of`."""
        return Extent(self._side(self.width, level), self._side(self.height, level), self._side(self.depth, level))

    def _side(self, side: int, level: int) -> int:
        steps = min(level, 32)
        if self.flags & vk.VK_IMAGE_CREATE_CORNER_SAMPLED_BIT_NV and side > 1:
            return max(((side - 1) >> steps) + 1, 2)
        return max(side >> steps, 1)


class ImageView(Object, handle="VkImageView"):
    image: Image
    type: int
    format: int
    samples: int
    aspects: int
    base_level: int
    levels: int  # never VK_REMAINING_MIP_LEVELS
    base_layer: int  # a slice, in a 2D view of a 3D image
    layers: int  # never VK_REMAINING_ARRAY_LAYERS
    width: int  # of its first level, in texels of its plane and its own format
    height: int
    usage: int  # its own, or what it inherits
    features: int  # of its format, with the image's tiling
    identity_swizzle: bool
    min_lod: float
    has_conversion: bool
    conversion: Conversion | None
    flags: int


class Swapchain(Object, handle="VkSwapchainKHR"):
    image_flags: int
    format: int
    width: int
    height: int
    layers: int
    usage: int
    concurrent: bool
    families: List[int]
    view_formats: List[int]
    image_count: int  # 0 until the application has asked
    presenting: Presenting
    has_aliases: bool  # images were created to be bound to its own


class Conversion(Object, handle="VkSamplerYcbcrConversion"):
    format: int
    external_format: int
    chroma_filter: int
    features: int  # the potential format features


class Sampler(Object, handle="VkSampler"):
    flags: int
    traits: int  # see models/descriptor_resources.py
    serial: U16  # tells it from an earlier one of the same handle
    compares: bool
    custom_border: bool
    has_conversion: bool
    conversion: Conversion | None


class Modifier(Row):
    planes: int
    features: int


class ImageLimits(Row):
    """The driver's answer for one kind of image."""

    type: int
    tiling: int
    usage: int
    flags: int
    width: int
    height: int
    depth: int
    levels: int
    layers: int
    samples: int


class FormatSupport(Row):
    """The driver's answers for one format. Features are VkFormatFeatureFlags2."""

    learners: Counter  # the first fills it in
    is_known: bool
    linear: int
    optimal: int
    buffer: int
    potential: int  # under any tiling
    modifiers: Map[int, Modifier]
    images: List[ImageLimits]


class AddressCell(Row):
    buffers: Set[Buffer]


class HostCopyLayouts(Row):
    known: bool
    sources: Set[int]
    targets: Set[int]


class Sharing(Row):
    """A kind of buffer, and a way to share its memory that the driver supports."""

    usage: int
    flags: int
    external_types: int
    exports: int
    imported: int
    dedicated: bool


class HostPointer(Row):
    address: int
    handle_type: int
    memory_types: int


class Resources(Row):
    """What a device knows of its resources as a whole."""

    formats: List[FormatSupport]  # it never grows, so that any thread may learn one without a lock
    address_cells: Map[int, AddressCell]  # see `addresses.py`
    address_scales: int
    host_layouts: HostCopyLayouts
    buffer_kinds: Map[int, Requirements]  # the last answer for each combination of usage and flags
    buffer_sharing: List[Sharing]
    queried_pointer: HostPointer  # the last that the application asked about
    sparse_total: int  # the bytes of address space that sparse resources take at least
    sparse_basic: int  # of those that cannot use the extended address space
    samplers: int
    custom_border_samplers: int
