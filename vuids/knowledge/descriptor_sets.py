"""Look-ups for set layouts, pipeline layouts and the data of update templates."""

from collections.abc import Iterator

from .. import current, vk
from ..api.containers import List
from ..api.lifetime import lookup
from ..api.views import array_at
from ..state.descriptors import Binding, Definition, PushRange, SetSlot, TemplateEntry, UpdateTemplate
from ..state.resources import Sampler
from .descriptor_kinds import ACCELERATION, ACCELERATION_NV, BUFFERS, IMAGES, PUSH_LAYOUT, TEXELS
from .digests import digest

INDEPENDENT_SETS = vk.VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT

ELEMENT_SIZES = {**dict.fromkeys((*BUFFERS, *IMAGES), 24), **dict.fromkeys((*TEXELS, ACCELERATION, ACCELERATION_NV), 8)}
MOST_REPEATED = 1024

# The commands that give shaders their resources in another way than descriptor heaps do.
WithoutHeaps = (
    vk.vkCmdBindDescriptorSets
    | vk.vkCmdBindDescriptorSets2
    | vk.vkCmdPushDescriptorSet
    | vk.vkCmdPushDescriptorSet2
    | vk.vkCmdPushDescriptorSetWithTemplate
    | vk.vkCmdPushDescriptorSetWithTemplate2
    | vk.vkCmdPushConstants
    | vk.vkCmdPushConstants2
    | vk.vkCmdBindDescriptorBuffersEXT
    | vk.vkCmdSetDescriptorBufferOffsetsEXT
    | vk.vkCmdSetDescriptorBufferOffsets2EXT
    | vk.vkCmdBindDescriptorBufferEmbeddedSamplersEXT
    | vk.vkCmdBindDescriptorBufferEmbeddedSamplers2EXT
)


def definition_of(number: int) -> Definition | None:
    return current.device.set_definitions.known[number - 1] if number else None


def sampler_of(handle: int) -> Sampler | None:
    """Drivers may give equal samplers one handle, which a look-up does not mind."""
    found = lookup("VkSampler", handle)
    return found.to(Sampler) if found else None


# Pipeline layouts


def is_not_pushed(slot: SetSlot) -> bool:
    """Whether a set is known to be no set of push descriptors."""
    definition = definition_of(slot.definition)
    return not definition.flags & PUSH_LAYOUT if definition else not slot.present


def signature_of(number: int) -> int:
    definition = definition_of(number)
    return definition.signature if definition else 0


def keep_set_layouts(
    sets: List[SetSlot],
    info: vk.VkPipelineLayoutCreateInfo | vk.VkShaderCreateInfoEXT | vk.VkIndirectExecutionSetShaderLayoutInfoEXT,
) -> None:
    for set_layout in info.pSetLayouts:
        slot = sets.add()
        slot.present, slot.definition = set_layout is not None, set_layout.definition if set_layout else 0


def work_out_compatibility(sets: List[SetSlot], push_ranges: List[PushRange], independent: int) -> None:
    constants = 0
    for each in push_ranges:
        constants ^= digest(each.stages, each.start, each.end)
    lower = digest(independent, constants)
    for slot in sets:
        slot.compatibility = digest(lower, signature_of(slot.definition))
        if not independent:  # else the lower sets may be left out
            lower = slot.compatibility


# Templates


def fitting_entries(template: UpdateTemplate, definition: Definition) -> Iterator[tuple[TemplateEntry, Binding]]:
    """One that does not fit was reported with the template, and its count may be garbage."""
    for entry in template.entries:
        binding = definition.binding(entry.binding)
        if binding and definition.holds(binding, entry.element + entry.count, definition.size):
            yield entry, binding


def offset_in(entry: TemplateEntry, index: int) -> int:
    return entry.offset + index * entry.stride


def elements_to_read(entry: TemplateEntry) -> int:
    """The end of the data stops a loop over them, unless they lie in one place or their type is not read."""
    return entry.count if entry.stride and entry.type in ELEMENT_SIZES else min(entry.count, MOST_REPEATED)


def buffer_info(entry: TemplateEntry, index: int, data: int) -> vk.VkDescriptorBufferInfo:
    offset = offset_in(entry, index)
    return array_at(vk.VkDescriptorBufferInfo, data + offset, 1, f"(pData + {offset})")[0]


def image_info(entry: TemplateEntry, index: int, data: int) -> vk.VkDescriptorImageInfo:
    offset = offset_in(entry, index)
    return array_at(vk.VkDescriptorImageInfo, data + offset, 1, f"(pData + {offset})")[0]


def handle_in(entry: TemplateEntry, index: int, data: int) -> int:
    """Any structure of one word would do to read it."""
    return array_at(vk.VkDeviceOrHostAddressConstKHR, data + offset_in(entry, index), 1, "")[0].deviceAddress
