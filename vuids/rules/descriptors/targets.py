"""What all ways of updating descriptors share: whether a set may change now."""

from ... import Findings, current
from ...knowledge.descriptor_kinds import UPDATABLE_IN_USE
from ...knowledge.implicit import contested
from ...state.descriptors import Binding, Definition, DescriptorSet


def foreign(identifier: str) -> str:
    """Only vkUpdateDescriptorSets has statements on the device that a descriptor's objects come from."""
    return identifier if current.command == "vkUpdateDescriptorSets" else "PY-foreign-object"


def too_far(count: int, definition: Definition, binding: Binding, size: int) -> str:
    return (
        f"plus descriptorCount ({count}) runs past the {definition.room(binding, size)} elements "
        f"of binding {binding.number} and those of its type that follow it"
    )


def is_uncontested(target: DescriptorSet, identifier: str) -> Findings:
    if contested(target):
        yield identifier, f"{target} is being updated by another thread"


def may_change(target: DescriptorSet, binding: Binding) -> Findings:
    if not binding.flags & UPDATABLE_IN_USE and target.in_use:
        yield (
            "VUID-vkUpdateDescriptorSets-None-03047",
            f"{target} is bound in a pending command buffer, and its binding {binding.number} has neither "
            "UPDATE_AFTER_BIND nor UPDATE_UNUSED_WHILE_PENDING",
        )
