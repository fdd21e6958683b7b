"""Creating buffer views."""

from ... import Findings, checks, limits, named, show, tracks, vk
from ...knowledge.descriptor_data import BUFFER_USAGES, address_is_aligned
from ...knowledge.descriptor_kinds import STORAGE_TEXELS, UNIFORM_TEXELS
from ...knowledge.formats import FORMATS, support
from ...knowledge.resources import has_memory, has_usage, size_from

UNIFORM = vk.VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT
STORAGE = vk.VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT

FEATURE_OF_USAGE = (
    ("format-08778", UNIFORM, vk.VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT),
    ("format-08779", STORAGE, vk.VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT),
)
ALIGNMENTS = (("buffer-02750", STORAGE_TEXELS), ("buffer-02751", UNIFORM_TEXELS))


def _usage(info: vk.VkBufferViewCreateInfo) -> int:
    own = info.find(vk.VkBufferUsageFlags2CreateInfo)
    return own.usage if own else info.buffer.usage


@checks
def format_features(info: vk.VkBufferViewCreateInfo) -> Findings:
    available = support(info.format).buffer
    for identifier, usage, feature in FEATURE_OF_USAGE:
        if _usage(info) & usage and not available & feature:
            yield (
                identifier,
                f"{show(info).format} lacks {named('VkFormatFeatureFlags', feature)}, "
                f"but the view has {named('VkBufferUsageFlags', usage)}",
            )


@checks
def buffer_suits(info: vk.VkBufferViewCreateInfo) -> Findings:
    yield from has_usage("buffer-00932", info.buffer, UNIFORM | STORAGE, show(info).buffer)
    yield from has_memory("buffer-00935", info.buffer, show(info).buffer)
    if own := info.find(vk.VkBufferUsageFlags2CreateInfo):
        if own.usage & ~(UNIFORM | STORAGE):
            yield "pNext-08780", f"{show(own).usage} may only have the uniform and storage texel buffer bits"
        if stray := own.usage & ~info.buffer.usage:
            yield (
                "pNext-08781",
                f"{show(own).usage} has {named('VkBufferUsageFlags2', stray)}, but {info.buffer} has not",
            )


@checks
def range_fits(info: vk.VkBufferViewCreateInfo) -> Findings:
    buffer, whole = info.buffer, info.range == vk.VK_WHOLE_SIZE
    if info.offset >= buffer.size:
        yield "offset-00925", f"{show(info).offset} must be less than the size ({buffer.size}) of {buffer}"
    if not info.range:
        yield "range-00928", f"{show(info).range} must be greater than 0, or VK_WHOLE_SIZE"
    if not whole and info.offset + info.range > buffer.size:
        yield (
            "offset-00931",
            f"{show(info).range} from offset {info.offset} exceeds the size ({buffer.size}) of {buffer}",
        )
    described = FORMATS[info.format]
    if not described.block_size:
        return
    if not whole and info.range % described.block_size:
        yield "range-00929", f"{show(info).range} is not a multiple of the format's block size ({described.block_size})"
    texels = size_from(buffer, info.offset, info.range) // described.block_size * described.texels_per_block
    if texels > limits.maxTexelBufferElements:
        yield (
            "range-04059" if whole else "range-00930",
            f"{show(info).range} holds {texels} texels, more than maxTexelBufferElements "
            f"({limits.maxTexelBufferElements})",
        )


@checks
def offset_is_aligned(info: vk.VkBufferViewCreateInfo) -> Findings:
    for identifier, kind in ALIGNMENTS:
        if info.buffer.usage & _usage(info) & BUFFER_USAGES[kind]:
            yield from address_is_aligned(identifier, kind, info.offset, info.format, show(info).offset)


@tracks
def buffer_view_created(call: vk.vkCreateBufferView) -> None:
    view, info = call.pView[0], call.pCreateInfo
    view.usage = UNIFORM | STORAGE  # stays if the buffer is unknown
    view.basis, view.usage = info.buffer, _usage(info)
