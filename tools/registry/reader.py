"""Reads the registry's XML into the model."""

from __future__ import annotations

import functools
import importlib.util
import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from . import abi
from .model import Command, Enum, Extension, Flags, Handle, Member, Registry, Struct

Element = etree._Element

SUPPLEMENT = Path(__file__).parents[2] / "vuids" / "supplement.xml"
FIRST_EXTENSION_VALUE = 1_000_000_000
VALUES_PER_EXTENSION = 1000
# Arrays whose explicit statements allow null elements, though the registry does not mark them so.
NULLABLE_ELEMENTS = {"VkBindDescriptorSetsInfo": "pDescriptorSets"}


@functools.cache
def load() -> Registry:
    """The registry of the pinned `vulkan-object`, with the retired extensions of our supplement."""
    package = importlib.util.find_spec("vulkan_object")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("vk.xml is missing: install the package vulkan-object as pinned in pyproject.toml")
    folder = Path(package.origin).parent
    return read(folder / "vk.xml", folder / "video.xml", SUPPLEMENT)


def read(*files: Path) -> Registry:
    """Merge files in the registry's schema. A later definition of a type replaces an earlier one."""
    return _Reader([etree.parse(str(file)).getroot() for file in files]).read()


def _split(element: Element, attribute: str) -> tuple[str, ...]:
    return tuple(filter(None, element.get(attribute, "").split(",")))


def _for_vulkan(element: Element) -> bool:
    return "vulkan" in (_split(element, "api") or _split(element, "supported") or ("vulkan",))


def _select(parent: Element, path: str) -> Iterator[Element]:
    return filter(_for_vulkan, parent.iterfind(path))


def _name(element: Element) -> str:
    return element.get("name") or element.findtext("name") or element.findtext("proto/name") or ""


def _code(element: Element) -> str:
    """The C text of an element, without its comments."""
    parts = [element.text or ""]
    for child in element:
        parts += [(child.text or "") if child.tag in ("type", "name", "enum") else "", child.tail or ""]
    return " ".join("".join(parts).split())


def _number(text: str, c_type: str) -> int | float | None:
    if inverted := re.fullmatch(r"\(~(\d+)U(LL)?\)", text):
        return ~int(inverted[1]) % (1 << (64 if inverted[2] else 32))
    if c_type == "float":
        return float(text.rstrip("Ff"))
    literal = re.fullmatch(r"(-?(?:0x[0-9A-Fa-f]+|\d+))U?L*", text)
    return int(literal[1], 0) if literal else None


class _Reader:
    def __init__(self, roots: list[Element]) -> None:
        self.roots = roots
        self.types = {_name(element): element for element in self.every("types/type")}
        self.commands = {_name(element): element for element in self.every("commands/command")}
        major, minor = re.findall(r"\d+", _code(self.types["VK_HEADER_VERSION_COMPLETE"]).split("(")[-1])[-2:]
        patch = _code(self.types["VK_HEADER_VERSION"]).split()[-1]
        self.registry = Registry((int(major), int(minor), int(patch)))
        self.enumerant_aliases: list[tuple[str, str, Enum | None, str]] = []

    def every(self, path: str) -> Iterator[Element]:
        for root in self.roots:
            yield from _select(root, path)

    def canonical(self, name: str) -> str:
        element = self.types.get(name, self.commands.get(name))
        alias = None if element is None else element.get("alias")
        return self.canonical(alias) if alias else name

    def read(self) -> Registry:
        registry = self.registry
        self.read_enums()
        self.read_interfaces()
        self.resolve_enumerant_aliases()
        for name in list(registry.providers):
            if name in self.commands:
                self.add_command(name)
            else:
                self.add_type(name)
        for owner in registry.structs.values():
            for extended in owner.extends:
                if extended in registry.structs:
                    registry.structs[extended].extended_by.append(owner.name)
        return registry

    def read_enums(self) -> None:
        self.enums: dict[str, Enum] = {}
        for group in self.every("enums"):
            enum = None
            if group.get("type") != "constants":
                enum = Enum(_name(group), group.get("type") == "bitmask", int(group.get("bitwidth", "32")))
                self.enums[enum.name] = enum
            for element in _select(group, "enum"):
                self.add_enumerant(element, enum, "", 0)

    def read_interfaces(self) -> None:
        for feature in self.every("feature"):
            version = "VK_VERSION_" + feature.get("number", "").replace(".", "_")
            if version not in self.registry.versions:
                self.registry.versions.append(version)
            self.read_requirements(feature, version, 0)
        for element in self.every("extensions/extension"):
            name = _name(element)
            self.read_requirements(element, name, int(element.get("number", "0")))
            if name.startswith("VK_"):  # video.xml files its headers as extensions
                revision = next(e for e in element.iter("enum") if _name(e).endswith("_SPEC_VERSION"))
                self.registry.extensions[name] = Extension(
                    name,
                    int(revision.get("value", "1")),
                    instance=element.get("type") == "instance",
                    promoted_to=element.get("promotedto", ""),
                    depends=element.get("depends", ""),
                )

    def read_requirements(self, interface: Element, provider: str, number: int) -> None:
        for block in _select(interface, "require"):
            for element in _select(block, "*"):
                if element.tag == "enum":
                    self.add_enumerant(element, self.enums.get(element.get("extends", "")), provider, number)
                elif element.tag in ("type", "command"):
                    self.registry.providers.setdefault(_name(element), set()).add(provider)

    def add_enumerant(self, element: Element, enum: Enum | None, provider: str, extension_number: int) -> None:
        name = _name(element)
        if alias := element.get("alias"):
            self.enumerant_aliases.append((name, alias, enum, provider))
            return
        value: int | float | None
        if offset := element.get("offset"):
            number = int(element.get("extnumber", extension_number))
            value = FIRST_EXTENSION_VALUE + (number - 1) * VALUES_PER_EXTENSION + int(offset)
            value *= -1 if element.get("dir") else 1
        elif position := element.get("bitpos"):
            value = 1 << int(position)
        else:
            value = _number(element.get("value", ""), element.get("type", ""))
        if value is None:
            return
        self.registry.constants[name] = value
        if enum:
            enum.values[name] = int(value)
            self.provide(enum, int(value), provider)

    @staticmethod
    def provide(enum: Enum, value: int, provider: str) -> None:
        if not provider:
            enum.providers[value] = set()
        elif value not in enum.providers or enum.providers[value]:
            enum.providers.setdefault(value, set()).add(provider)

    def resolve_enumerant_aliases(self) -> None:
        targets = {name: target for name, target, _, _ in self.enumerant_aliases}
        for name, target, enum, provider in self.enumerant_aliases:
            while target in targets:
                target = targets[target]
            if target in self.registry.constants:
                value = self.registry.constants[name] = self.registry.constants[target]
                if enum and provider:
                    self.provide(enum, int(value), provider)

    def add_type(self, name: str) -> None:
        registry, element = self.registry, self.types.get(name)
        if element is None:
            return
        if element.get("alias"):
            registry.aliases[name] = self.canonical(name)
            self.add_type(registry.aliases[name])
            return
        del self.types[name]  # structures may point to themselves
        match element.get("category"):
            case "struct" | "union":
                self.add_struct(name, element)
            case "handle":
                dispatchable = element.findtext("type") == "VK_DEFINE_HANDLE"
                parent = self.canonical(element.get("parent", ""))
                registry.handles[name] = Handle(name, parent, dispatchable, element.get("objtypeenum", ""))
            case "enum":
                registry.enums[name] = self.enums.get(name) or Enum(name, "FlagBits" in name, 32)
            case "bitmask":
                bits = element.get("bitvalues") or element.get("requires", "")
                registry.flags[name] = Flags(name, bits, 64 if element.findtext("type") == "VkFlags64" else 32)
                self.add_type(bits)
            case "funcpointer":
                registry.callbacks[name] = self.read_command(name, element)
            case "basetype" | None if name not in abi.CODES and name != "void":
                self.add_foreign_type(name, element)

    def add_foreign_type(self, name: str, element: Element) -> None:
        if re.search(rf"\* ?{name};", _code(element)):
            self.registry.scalars[name] = "void*"
        elif c_type := abi.PLATFORM_SCALARS.get(name) or element.findtext("type"):
            self.registry.scalars[name] = c_type
        else:
            self.registry.opaque.add(name)

    def add_struct(self, name: str, element: Element) -> None:
        members = list(_select(element, "member"))
        owner = Struct(
            name,
            [self.read_member(member, parameter=False) for member in members],
            union=element.get("category") == "union",
            stype=members[0].get("values", ""),
            extends=tuple(self.canonical(extended) for extended in _split(element, "structextends")),
            returned_only=element.get("returnedonly") == "true",
            allow_duplicate=element.get("allowduplicate") == "true",
        )
        if name in NULLABLE_ELEMENTS:
            owner.member(NULLABLE_ELEMENTS[name]).optional = (False, True)
        abi.lay_out(self.registry, owner)
        self.registry.structs[name] = owner

    def add_command(self, name: str) -> None:
        canonical = self.canonical(name)
        if canonical not in self.registry.commands:
            self.registry.commands[canonical] = self.read_command(canonical, self.commands[canonical])
        if name != canonical:
            self.registry.aliases[name] = canonical
            self.registry.commands[canonical].aliases.append(name)

    def read_command(self, name: str, element: Element) -> Command:
        params = [self.read_member(param, parameter=True) for param in _select(element, "param")]
        proto = self.read_member(next(element.iterfind("proto")), parameter=True)
        result = proto.type + "*" * proto.pointers
        returned = Member("result", proto.type, proto.pointers, declaration=f"{result} result")
        arguments = Struct(name, params if result == "void" else [*params, returned])
        abi.lay_out(self.registry, arguments)
        return Command(
            name,
            result,
            params,
            arguments,
            queues=_split(element, "queues"),
            levels=_split(element, "cmdbufferlevel"),
            tasks=_split(element, "tasks"),
            render_pass=element.get("renderpass", ""),
            video_coding=element.get("videocoding", "outside" if element.get("cmdbufferlevel") else ""),
            success_codes=_split(element, "successcodes"),
            error_codes=_split(element, "errorcodes"),
            allow_no_queues=element.get("allownoqueues") == "true",
            implicit_externsync=tuple(map(_code, element.iterfind("implicitexternsyncparams/param"))),
        )

    def read_member(self, element: Element, *, parameter: bool) -> Member:
        name, spelt_type = element.findtext("name", ""), element.findtext("type", "")
        self.add_type(spelt_type)
        type_name, code = self.canonical(spelt_type), _code(element)
        sizes = re.findall(r"\[(\w+)\]", code)
        bits = re.search(r":\s*(\d+)$", code)
        member = Member(
            name,
            type_name,
            pointers=code.count("*"),
            const=code.startswith("const"),
            dimensions=tuple(int(self.registry.constants.get(size, size)) for size in sizes),
            bits=int(bits[1]) if bits else 0,
            lengths=_split(element, "altlen") or _split(element, "len"),
            optional=tuple(level == "true" for level in _split(element, "optional")),
            auto_validity=element.get("noautovalidity") != "true",
            externsync=element.get("externsync", ""),
            selector=element.get("selector", ""),
            selection=_split(element, "selection"),
            stride=element.get("stride", ""),
            valid_structs=_split(element, "validstructs"),
            limit_type=element.get("limittype", ""),
            superseded_by=self.canonical(element.get("flagsextend", "")),
            unused=element.get("deprecated") == "unused",
        )
        stars = "".join(re.findall(r"\*(?: ?const\b)?", code))
        if parameter and member.dimensions:  # C passes such an array as a pointer
            member.pointers, member.lengths, member.dimensions, stars = 1, (str(member.dimensions[0]),), (), "*"
        suffix = "".join(f"[{size}]" for size in member.dimensions) + (f" : {member.bits}" if member.bits else "")
        member.declaration = f"{'const ' * member.const}{type_name}{stars} {name}{suffix}"
        return member
