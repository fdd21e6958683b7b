"""Emits the part of an implicit rule that judges one member or parameter: a value, a handle or a pointer."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..registry import Command, Member, Struct, abi
from . import layouts, ledger
from .facts import Facts
from .source import block
from .usage import Usage, is_written_through

Lines = list[str]

# The specification leaves out the implicit statements of these.
UNSTATED = ("VkDecompressMemoryRegionNV",)
# Waiting for a presentation may overlap with any other use of the swapchain.
OVERLAPPING = ("vkWaitForPresentKHR", "vkWaitForPresent2KHR")
# Explicit statements say which device the handles in these must come from.
FOREIGN_IS_EXPLICIT = (
    "VkWriteDescriptorSetAccelerationStructureKHR",
    "VkWriteDescriptorSetAccelerationStructureNV",
    "VkWriteDescriptorSetTensorARM",
)
# These lead to structures, and may be ignored with all that lies below them: see vuids/api/ignorable.py.
IGNORABLE_STRUCTURES = (
    ("VkPipelineColorBlendStateCreateInfo", "pAttachments"),
    ("VkPipelineSampleLocationsStateCreateInfoEXT", "sampleLocationsInfo"),
    ("VkPipelineViewportCoarseSampleOrderStateCreateInfoNV", "pCustomSampleOrders"),
    ("VkPipelineViewportDepthClampControlCreateInfoEXT", "pDepthClampRange"),
    ("VkPipelineViewportSwizzleStateCreateInfoNV", "pViewportSwizzles"),
)


@dataclass(frozen=True)
class Place:
    """Python expressions for one value: itself, its bits, and its description in a message."""

    value: str
    raw: str
    shown: str

    @staticmethod
    def of(member: Member, owner: str = "s") -> Place:
        return Place(f"{owner}.{member.name}", f"{owner}.raw.{member.name}", f"show({owner}).{member.name}")

    def element(self) -> Place:
        return Place("item", "item", f"{self.shown}[i]")


def when(condition: str, body: Lines) -> Lines:
    return block(f"if {condition}", body) if condition else body


class MemberWriter:
    """Writes the checks of one owner's members, and enters their statements in the ledger."""

    def __init__(self, facts: Facts, usage: Usage, statements: ledger.Ledger, owner: Struct) -> None:
        self.facts, self.registry, self.usage, self.ledger, self.owner = facts, facts.registry, usage, statements, owner
        self.command: Command | None = self.registry.commands.get(owner.name)
        self.members = self.command.params if self.command else owner.members
        self.gap = "" if self.command or usage.is_passed(owner.name) else ledger.NEVER_PASSED

    def _claim(self, *parts: str, gap: str = "") -> str:
        if self.owner.name in UNSTATED:
            return "PY-bad-value"
        self.ledger.enter(f"VUID-{self.owner.name}-{'-'.join(parts)}", self.gap or gap)
        return "-".join(parts)

    def _report(self, condition: str, identifier: str, message: str) -> Lines:
        return block(f"if {condition}", [f'yield "{identifier}", {message}'])

    # Values

    def _member(self, member: Member, place: Place | None = None) -> Lines:
        is_ignorable = (self.owner.name, member.name) in IGNORABLE_STRUCTURES
        return when(f'is_in_use(s, "{member.name}")' * is_ignorable, self._used(member, place or Place.of(member)))

    def _used(self, member: Member, place: Place) -> Lines:
        if member.selector:
            return self._union(member)
        if member.valid_structs:
            return self._one_of(member, place)
        if member.unused or not member.auto_validity:
            return self._parents_only(member, place)
        if member.pointers:
            return self._pointer(member, place)
        if member.type == "char":
            self._claim(member.name, "parameter", gap=ledger.WRITTEN_BY_DRIVER)
        if member.dimensions:
            return self._loop(member, place, self._value(member, place.element(), False))
        lines = self._value(member, place, member.is_optional())
        return when(f"not s.find(vk.{member.superseded_by})" if member.superseded_by else "", lines)

    def _loop(self, member: Member, place: Place, body: Lines) -> Lines:
        as_bits = member.pointers > 1 or member.type in self.registry.handles
        return block(f"for i, item in enumerate({place.value}{'.raw' * as_bits})", body)

    def _union(self, member: Member) -> Lines:
        lines = []
        for choice in self.registry.structs[member.type].members:
            selected = ", ".join(f"vk.{name}" for name in choice.selection if name in self.registry.constants)
            if choice.type == "VkDeviceAddress":  # 0 stands for a null descriptor
                self._claim(choice.name, "parameter", gap=ledger.OPTIONAL_ADDRESS)
            elif selected:
                body = self._member(choice, Place.of(choice, f"s.{member.name}"))
                lines += block(f"if s.raw.{member.selector} in ({selected},)", body)
        return lines

    def _one_of(self, member: Member, place: Place) -> Lines:
        """A pointer to VkBaseOutStructure, which can be judged while only one structure is allowed for it."""
        if len(member.valid_structs) > 1:
            return []
        only = f'array_at(vk.{member.valid_structs[0]}, {place.raw}, 1, "{member.name}")[0]'
        return [f"yield from inspect({only}, OUTPUT)"]

    def _value(self, member: Member, place: Place, optional: bool) -> Lines:
        registry, type_name = self.registry, member.type
        if type_name in registry.handles:
            return self._handle(member, place, optional)
        if type_name in registry.flags:
            return self._flags(member, place, optional)
        if type_name in registry.enums and not type_name.startswith("Std"):
            condition = f"enumerants.{type_name}.get({place.value}, 0)"
            test = (
                f"{place.value} and unavailable({condition})"
                if optional and registry.enums[type_name].bitmask
                else f"unavailable({condition})"
            )
            return self._report(
                test, self._claim(member.name, "parameter"), f"about_enumerant({place.shown}, {condition})"
            )
        if type_name in registry.callbacks and not optional:
            return self._report(
                f"not {place.value}", self._claim(member.name, "parameter"), f'f"{{{place.shown}!s}} is NULL"'
            )
        if type_name == "VkDeviceAddress" and not member.pointers:
            identifier = self._claim(member.name, "parameter", gap=ledger.OPTIONAL_ADDRESS * optional)
            message = f'f"{{{place.shown}!s}} is 0, but must be an address in a buffer"'
            return [] if optional else self._report(f"not {place.value}", identifier, message)
        return self._nested(member, place) if type_name in registry.structs else []

    def _nested(self, member: Member, place: Place) -> Lines:
        role = ", OUTPUT" if self._is_written(member) else ""
        if not member.pointers and not self.command:
            role = ", role & OUTPUT"
            is_union = self.registry.structs[member.type].union
            self._claim(member.name, "parameter", gap=ledger.UNION if is_union else ledger.NESTED)
        return [f"yield from inspect({place.value}{role})"]

    def _flags(self, member: Member, place: Place, optional: bool) -> Lines:
        bits = self.registry.enums.get(self.registry.flags[member.type].bits)
        if not bits or not bits.values:
            message = f'f"{{{place.shown}}} must be 0: no bit is defined for it"'
            return self._report(f"reserved_bits({place.value})", self._claim(member.name, "zerobitmask"), message)
        test = f"stray_bits({place.value}, {self.facts.masks[bits.name]})"
        if catch_all := self.facts.catch_all(bits.name):
            test += f" and not made_from({place.value}, {catch_all[0]:#x}, {catch_all[1]:#x})"
        lines = self._report(test, self._claim(member.name, "parameter"), f'about_bits({place.shown}, "{bits.name}")')
        if not optional:
            message = f'f"{{{place.shown}!s}} is 0, but must have a bit of {bits.name}"'
            lines += block(
                f"elif not {place.value}", [f'yield "{self._claim(member.name, "requiredbitmask")}", {message}']
            )
        return lines

    # Handles

    def _input_handles(self) -> list[Member]:
        return [member for member in self.members if member.type in self.registry.handles and not member.is_output]

    def _parent_parameter(self, member: Member) -> Member | None:
        """The nearest of a handle's ancestors that the command also takes."""
        handles = self._input_handles() if self.command else []
        return next(
            (each for name in self.registry.ancestors(member.type) for each in handles if each.type == name), None
        )

    def _foreign_identifier(self, member: Member) -> str:
        if self._parent_parameter(member):
            return self._claim(member.name, "parent")
        unparented = [each for each in self._input_handles() if not self._parent_parameter(each)]
        shares_parent = member in unparented and len(unparented) > 1
        return self._claim("commonparent") if shares_parent else "PY-foreign-object"

    def _handle(self, member: Member, place: Place, optional: bool, dead: str = "") -> Lines:
        externsync = "" if self.owner.name in OVERLAPPING else member.externsync
        dead = dead or self._claim(member.name, "parameter")
        identifiers = f'("", "{dead}", "{self._foreign_identifier(member)}", READ_CONFLICT, WRITE_CONFLICT)'
        found = f'lookup("{member.type}", {place.raw})'
        exclusive = f"is_exclusive({found})" if externsync == "maybe" else externsync == "true"
        if externsync == "maybe" and self.owner.name == "vkMergePipelineCaches":
            exclusive = f"is_exclusive_in_merge({found})"
        misuse = f'(fault := misuse("{member.type}", {place.raw}, {exclusive}))'
        misuse += " and fault != FOREIGN" * (self.owner.name in FOREIGN_IS_EXPLICIT)
        condition = f"{place.raw} and {misuse}" if optional else misuse
        lines = block(f"if {condition}", [f"yield {identifiers}[fault], about_handle({place.shown}, fault)"])
        parent = self._parent_parameter(member)
        if parent and parent.type not in ("VkDevice", "VkInstance"):
            message = f'f"{{{place.shown}}} does not come from {{show(s).{parent.name}}}"'
            lines += block(f"elif is_stranger({found}, s.{parent.name})", [f'yield "{member.name}-parent", {message}'])
        return lines

    def _parents_only(self, member: Member, place: Place) -> Lines:
        """A handle that may be ignored, or null, is judged here only if it is alive."""
        if member not in self._input_handles() or not self.command or member.pointers != 1:
            return []
        element = place.element()
        alive = f'lookup("{member.type}", {element.raw})'
        body = block(f"if {alive}", self._handle(member, element, False, dead="PY-dead-object"))
        count = layouts.count_expression(self.registry, self.owner, member)
        return block(f"if readable({place.raw}, {count} * 8)", self._loop(member, place, body))

    # Pointers

    def _is_written(self, member: Member) -> bool:
        in_output = self.command or self.owner.returned_only or self.usage.is_only_output(self.owner.name)
        return member.is_output and bool(in_output or is_written_through(member))

    def _bad_pointer(self, member: Member) -> str:
        """There is no statement on the members of what is only returned, nor on a fixed number of plain numbers."""
        is_plain = member.count.isdigit() and member.type == "float"
        return "PY-bad-pointer" if self.owner.returned_only or is_plain else self._claim(member.name, "parameter")

    def _memory(self, member: Member, place: Place, size: str, contents: Lines) -> Lines:
        is_opaque = member.type in self.registry.opaque and member.pointers == 1
        access = "writable" if self._is_written(member) and not is_opaque else "readable"
        message = f'about_memory({place.shown}, {place.raw}, {size}, "{access}")'
        test = f"not {access}({place.raw}, {size})"
        return self._report(test, self._bad_pointer(member), message) + block("else", contents)

    def _text(self, member: Member, place: Place) -> Lines:
        message = f"about_text({place.shown}, {place.raw})"
        return self._report(f"not is_text({place.raw})", self._claim(member.name, "parameter"), message)

    def _pointee(self, member: Member, place: Place) -> Lines:
        """One thing behind one pointer."""
        if member.type == "char":
            return self._text(member, place)
        if member.type == "void" and member.is_optional():
            return []
        if member.type == "void":
            return self._report(
                f"not {place.raw}", self._claim(member.name, "parameter"), f'f"{{{place.shown}!s}} is NULL"'
            )
        contents = self._value(member, place, False) if member.type in self.registry.structs else []
        return self._memory(member, place, str(abi.size_of(self.registry, member.type)), contents)

    def _pointer(self, member: Member, place: Place) -> Lines:
        form = layouts.form_of(self.registry, self.owner, member)
        present = [place.raw] if member.is_optional() or self.owner.returned_only else []
        if form[0] != "array" and not member.count:
            return when(" and ".join(present), self._pointee(member, place))
        count = layouts.count_expression(self.registry, self.owner, member)
        size = form[2] if form[0] == "array" else 1
        if member.pointers > 1:
            # Where only the first level has a count, the length of each inner array is in an explicit rule.
            known = (
                member.const and member.type != "void" and (len(member.lengths) > 1 or self.owner.name.endswith("NVX"))
            )
            elements = self._pointee(member, replace(place.element(), value=f"{place.value}[i]")) if known else []
        elif member.is_output and member.type not in self.registry.structs:
            elements = []
        else:
            elements = self._value(member, place.element(), member.is_optional(1))
        loop = self._loop(member, place, elements)
        if not member.count or count.isdigit():
            return when(" and ".join(present), self._memory(member, place, str(int(count) * size), loop))
        total = f"({count} - 1) * s.{member.stride} + {size}" if member.stride else f"({count}) * {size}"
        return when(
            " and ".join([*present, *self._count_is_readable(member), count]), self._memory(member, place, total, loop)
        )

    def _count_is_readable(self, member: Member) -> list[str]:
        holder = next((each for each in self.members if each.name == member.count.partition("->")[0]), None)
        if not holder or not holder.pointers:
            return []
        return [f"readable(s.raw.{holder.name}, {abi.size_of(self.registry, holder.type)})"]

    def _lengths(self) -> Lines:
        """A count must not be 0 unless it is optional, or a command goes without the optional arrays that it counts."""
        lines = []
        for count in dict.fromkeys(member.count for member in self.members if member.pointers and member.count):
            arrays = [member for member in self.members if member.count == count]
            name, _, inner = count.partition("->")
            holder = next((member for member in self.members if member.name == name), None)
            if not holder or not holder.auto_validity:
                continue
            counter = self.registry.structs[holder.type].member(inner) if inner else holder
            if any(counter.optional) or (inner and all(each.const for each in arrays)):
                continue
            optional = [f"s.raw.{each.name}" for each in arrays if each.is_optional() and each.auto_validity]
            conditions = [f"({' or '.join(optional)})"] if optional and self.command else []
            value = layouts.count_expression(self.registry, self.owner, arrays[0])
            test = " and ".join([*conditions, *self._count_is_readable(arrays[0]), f"not {value}"])
            message = f'f"{{show(s){value[1:]}!s}} is 0, but must be greater"'
            lines += self._report(test, self._claim(count.replace("->", "::"), "arraylength"), message)
        return lines
