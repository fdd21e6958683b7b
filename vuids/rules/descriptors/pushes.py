"""Push descriptors, given as writes or by a template."""

from ... import Findings, checks, show, vk
from ...knowledge.descriptor_sets import definition_of, fitting_entries, is_not_pushed
from ...state.descriptors import Definition
from .recording import supports_bind_point, supports_stages
from .set_layouts import push_descriptors_enabled
from .templates import check_entry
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
        yield from _set_takes_pushes(push, too_high="set-00364", null="set-00365", not_pushed="set-00365")
        return
    for write in push.pDescriptorWrites:
        binding = definition.binding(write.dstBinding)
        yield from check_write(write, definition, binding, definition.size, "pDescriptorWrites-06494")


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
        yield from _set_takes_pushes(push, too_high="set-07304", null="set-11854", not_pushed="set-07305")
    elif template.compatibility and template.compatibility != layout.sets[push.set].compatibility:
        yield "layout-07993", f"{show(push).layout} is not compatible for set {push.set} with that of {template}"
    else:
        for entry, binding in fitting_entries(template, definition):
            yield from check_entry(entry, push.pData, definition, binding, "pData-01686")
