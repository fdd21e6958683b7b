"""Descriptor update templates, and the data that they are used with."""

from ... import Findings, checks, show, tracks, vk
from ...api.inspection import readable
from ...api.lifetime import DEAD, FOREIGN, misuse
from ...generated import enumerants
from ...knowledge.descriptor_kinds import (
    BUFFERS,
    IMAGES,
    INLINE,
    MUTABLE,
    NOT_WORDS,
    SAMPLER,
    TEXELS,
)
from ...knowledge.descriptor_sets import (
    ELEMENT_SIZES,
    buffer_info,
    definition_of,
    elements_to_read,
    handle_in,
    image_info,
    is_not_pushed,
    offset_in,
)
from ...knowledge.implicit import about_enumerant, about_handle, unavailable
from ...state.descriptors import Binding, Definition, TemplateEntry
from .buffers import buffer_descriptor, texel_descriptor
from .images import image_descriptor
from .set_layouts import push_descriptors_enabled
from .targets import is_uncontested, may_change, too_far

FOR_SETS = vk.VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET
FOR_PUSHES = vk.VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS
NO_BINDING = "VUID-VkDescriptorUpdateTemplateEntry-dstBinding-00354"
TOO_FAR = "VUID-VkDescriptorUpdateTemplateEntry-dstArrayElement-00355"

# Creation


def _unusable(handle_type: str, handle: int, shown: object, identifier: str) -> Findings:
    if (fault := misuse(handle_type, handle, False)) in (DEAD, FOREIGN):
        yield identifier if fault == DEAD else "commonparent", about_handle(shown, fault)


@checks
def template_for_sets(info: vk.VkDescriptorUpdateTemplateCreateInfo) -> Findings:
    if info.templateType != FOR_SETS:
        return
    shown = show(info).descriptorSetLayout
    yield from _unusable("VkDescriptorSetLayout", info.raw.descriptorSetLayout, shown, "templateType-00350")
    if (layout := info.descriptorSetLayout) and (definition := definition_of(layout.definition)):
        if any(binding.type == MUTABLE for binding in definition.bindings):
            yield "templateType-04615", f"{shown} has a mutable binding, which no template can update"
        yield from _entries_fit(info, definition)


@checks
def template_for_pushes(info: vk.VkDescriptorUpdateTemplateCreateInfo) -> Findings:
    if info.templateType != FOR_PUSHES:
        return
    yield from push_descriptors_enabled("templateType-10355")
    condition = enumerants.VkPipelineBindPoint.get(info.pipelineBindPoint, 0)
    if unavailable(condition):
        yield "templateType-00351", about_enumerant(show(info).pipelineBindPoint, condition)
    yield from _unusable("VkPipelineLayout", info.raw.pipelineLayout, show(info).pipelineLayout, "templateType-00352")
    if not (layout := info.pipelineLayout):
        return
    if info.set >= layout.set_count or is_not_pushed(layout.sets[info.set]):
        yield "templateType-00353", f"{show(info).set} is not the set of push descriptors in {layout}"
    elif definition := definition_of(layout.sets[info.set].definition):
        yield from _entries_fit(info, definition)


def _entries_fit(info: vk.VkDescriptorUpdateTemplateCreateInfo, definition: Definition) -> Findings:
    for entry in info.pDescriptorUpdateEntries:
        binding, count = definition.binding(entry.dstBinding), entry.descriptorCount
        if not binding:
            yield NO_BINDING, f"{show(entry).dstBinding} is not in the set layout"
        elif not definition.holds(binding, entry.dstArrayElement + count, definition.size):
            yield TOO_FAR, f"{show(entry).dstArrayElement} {too_far(count, definition, binding, definition.size)}"


@checks
def inline_entry(entry: vk.VkDescriptorUpdateTemplateEntry) -> Findings:
    if entry.descriptorType == INLINE and entry.dstArrayElement % 4:
        yield "descriptor-02226", f"{show(entry).dstArrayElement} {NOT_WORDS}"
    if entry.descriptorType == INLINE and entry.descriptorCount % 4:
        yield "descriptor-02227", f"{show(entry).descriptorCount} {NOT_WORDS}"


@tracks
def template_created(call: vk.vkCreateDescriptorUpdateTemplate) -> None:
    template, info = call.pDescriptorUpdateTemplate[0], call.pCreateInfo
    for given in info.pDescriptorUpdateEntries:
        if given.descriptorCount:
            entry = template.entries.add()
            entry.binding, entry.element, entry.count = given.dstBinding, given.dstArrayElement, given.descriptorCount
            entry.type, entry.offset, entry.stride = given.descriptorType, given.offset, given.stride
    if info.templateType == FOR_PUSHES:
        template.pushes, template.bind_point, template.set = True, info.pipelineBindPoint, info.set
        if layout := info.pipelineLayout:
            template.compatibility = layout.sets[info.set].compatibility


# Use


def check_entry(entry: TemplateEntry, data: int, definition: Definition, binding: Binding, bad_data: str) -> Findings:
    if entry.type == SAMPLER and binding.immutable:
        return
    kind = entry.type
    for index in range(1 if kind == INLINE else elements_to_read(entry)):
        offset, size = offset_in(entry, index), entry.count if kind == INLINE else ELEMENT_SIZES.get(kind, 1)
        if not readable(data + offset, size):
            yield (
                bad_data,
                f"pData ({data:#x}) has no {size} readable bytes at offset {offset}, for binding {entry.binding}",
            )
            return
        if kind in BUFFERS:
            yield from buffer_descriptor(buffer_info(entry, index, data), kind)
        elif kind in IMAGES:
            yield from image_descriptor(
                image_info(entry, index, data), kind, definition, binding, entry.element + index
            )
        elif kind in TEXELS:
            yield from texel_descriptor(handle_in(entry, index, data), kind, f"pData + {offset}")


@checks
def update(call: vk.vkUpdateDescriptorSetWithTemplate) -> Findings:
    target, template = call.descriptorSet, call.descriptorUpdateTemplate
    yield from is_uncontested(target, "descriptorSet-06995")
    if not (definition := definition_of(target.definition)):
        return
    for entry in template.entries:
        binding = definition.binding(entry.binding)
        if not binding:
            yield NO_BINDING, f"{template} updates binding {entry.binding}, which is not in the layout of {target}"
        elif not definition.holds(binding, entry.element + entry.count, target.size):
            yield (
                TOO_FAR,
                f"in {template}, dstArrayElement ({entry.element}) "
                f"{too_far(entry.count, definition, binding, target.size)} in {target}",
            )
        else:
            yield from may_change(target, binding)
            yield from check_entry(entry, call.pData, definition, binding, "pData-01685")
