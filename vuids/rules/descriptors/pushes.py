"""Push descriptors, given as writes or by a template."""

from collections.abc import Iterator

from ... import Findings, checks, current, show, tracks, vk
from ...api.lifetime import lookup
from ...state.descriptors import Binding, Definition, TemplateEntry, UpdateTemplate
from .definitions import definition_of
from .kinds import BUFFERS, IMAGES, SAMPLER, SAMPLERS, TEXELS
from .pipeline_layouts import is_not_pushed
from .recording import supports_bind_point, supports_stages
from .set_layouts import push_descriptors_enabled
from .templates import buffer_info, check_entry, elements_to_read, handle_in, image_info
from .writes import check_write

Push = vk.vkCmdPushDescriptorSet | vk.VkPushDescriptorSetInfo
TemplatePush = vk.vkCmdPushDescriptorSetWithTemplate | vk.VkPushDescriptorSetWithTemplateInfo

NOT_ENABLED = {
    vk.vkCmdPushDescriptorSet: "None-10356",
    vk.vkCmdPushDescriptorSet2: "None-10357",
    vk.vkCmdPushDescriptorSetWithTemplate: "None-10358",
    vk.VkPushDescriptorSetWithTemplateInfo: "None-10359",
}


@checks
def enabled(push: vk.vkCmdPushDescriptorSet | vk.vkCmdPushDescriptorSet2 | TemplatePush) -> Findings:
    yield from push_descriptors_enabled(NOT_ENABLED[type(push)])


@checks
def bind_point(call: vk.vkCmdPushDescriptorSet) -> Findings:
    yield from supports_bind_point(call.pipelineBindPoint, "pipelineBindPoint-00363")


@checks
def pushed_stages(call: vk.vkCmdPushDescriptorSet2) -> Findings:
    yield from supports_stages(call.pPushDescriptorSetInfo, "pPushDescriptorSetInfo-09468")


def _pushed_set(push: Push | TemplatePush) -> Definition | None:
    layout = push.layout
    if not layout or push.set >= layout.set_count or is_not_pushed(layout.sets[push.set]):
        return None
    return definition_of(layout.sets[push.set].definition)


def _set_takes_pushes(push: Push | TemplatePush, too_high: str, null: str, not_pushed: str) -> Findings:
    if not (layout := push.layout):
        return
    if push.set >= layout.set_count:
        yield too_high, f"{show(push).set} is not below the {layout.set_count} sets of {layout}"
    elif not layout.sets[push.set].present:
        yield null, f"{show(push).set} has no set layout in {layout}"
    elif is_not_pushed(layout.sets[push.set]):
        yield not_pushed, f"{show(push).set} is not the set of push descriptors in {layout}"


@checks
def writes(push: Push) -> Findings:
    if not (definition := _pushed_set(push)):
        yield from _set_takes_pushes(push, "set-00364", "set-00365", "set-00365")
        return
    for write in push.pDescriptorWrites:
        binding = definition.binding(write.dstBinding)
        yield from check_write(write, definition, binding, definition.size, "pDescriptorWrites-06494")


def _entries(template: UpdateTemplate, definition: Definition) -> Iterator[tuple[TemplateEntry, Binding]]:
    """One that does not fit was reported with the template, and its count may be garbage."""
    for entry in template.entries:
        binding = definition.binding(entry.binding)
        if binding and definition.holds(binding, entry.element + entry.count, definition.size):
            yield entry, binding


@checks
def template_suits_push(push: TemplatePush) -> Findings:
    template, layout = push.descriptorUpdateTemplate, push.layout
    if not template.pushes:
        yield "descriptorUpdateTemplate-07994", f"{show(push).descriptorUpdateTemplate} is for sets, not for pushes"
        return
    yield from supports_bind_point(template.bind_point, "commandBuffer-00366")
    if push.set != template.set:
        yield "set-07995", f"{show(push).set} is not the set that {template} was created for, {template.set}"
    if not layout or not (definition := _pushed_set(push)):
        yield from _set_takes_pushes(push, "set-07304", "set-11854", "set-07305")
    elif template.compatibility and template.compatibility != layout.sets[push.set].compatibility:
        yield "layout-07993", f"{show(push).layout} is not compatible for set {push.set} with that of {template}"
    else:
        for entry, binding in _entries(template, definition):
            yield from check_entry(entry, push.pData, definition, binding, "pData-01686")


# The command buffer needs what is pushed into it.


def _refer(handle_type: str, handle: int) -> None:
    current.command_buffer.refer(lookup(handle_type, handle))


def _refer_to_image(info: vk.VkDescriptorImageInfo, kind: int, immutable: bool) -> None:
    if kind in SAMPLERS and not immutable:
        _refer("VkSampler", info.raw.sampler)
    if kind != SAMPLER:
        _refer("VkImageView", info.raw.imageView)


@tracks
def pushed(call: vk.vkCmdPushDescriptorSet | vk.vkCmdPushDescriptorSet2) -> None:
    push = call if isinstance(call, vk.vkCmdPushDescriptorSet) else call.pPushDescriptorSetInfo
    if not (definition := _pushed_set(push)):
        return
    for write in push.pDescriptorWrites:
        kind, binding = write.descriptorType, definition.binding(write.dstBinding)
        if kind in BUFFERS:
            for buffer in write.pBufferInfo:
                _refer("VkBuffer", buffer.raw.buffer)
        elif kind in TEXELS:
            for handle in write.pTexelBufferView.raw:
                _refer("VkBufferView", handle)
        elif kind in IMAGES and binding and not (kind == SAMPLER and binding.immutable):
            for image in write.pImageInfo:
                _refer_to_image(image, kind, binding.immutable)


@tracks
def pushed_with_template(call: vk.vkCmdPushDescriptorSetWithTemplate | vk.vkCmdPushDescriptorSetWithTemplate2) -> None:
    push = call if isinstance(call, vk.vkCmdPushDescriptorSetWithTemplate) else call.pPushDescriptorSetWithTemplateInfo
    if not (definition := _pushed_set(push)):
        return
    for entry, binding in _entries(push.descriptorUpdateTemplate, definition):
        kind = entry.type
        for index in range(elements_to_read(entry)):
            if kind in BUFFERS:
                _refer("VkBuffer", buffer_info(entry, index, push.pData).raw.buffer)
            elif kind in TEXELS:
                _refer("VkBufferView", handle_in(entry, index, push.pData))
            elif kind in IMAGES and not (kind == SAMPLER and binding.immutable):
                _refer_to_image(image_info(entry, index, push.pData), kind, binding.immutable)
