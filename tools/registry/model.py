"""The registry's entities. Type names in them are canonical: aliases are already resolved."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class Member:
    """A member of a structure, or a parameter of a command."""

    name: str
    type: str
    pointers: int = 0
    const: bool = False
    dimensions: tuple[int, ...] = ()  # of a fixed array
    bits: int = 0  # of a bit field
    lengths: tuple[str, ...] = ()  # one C expression per level of pointer
    optional: tuple[bool, ...] = ()  # one per level of pointer, then the value
    auto_validity: bool = True
    externsync: str = ""
    selector: str = ""
    selection: tuple[str, ...] = ()
    stride: str = ""
    valid_structs: tuple[str, ...] = ()
    limit_type: str = ""
    superseded_by: str = ""  # the chained structure whose wider flags replace this member
    unused: bool = False
    declaration: str = ""
    offset: int = 0
    shift: int = 0  # of a bit field, within the 32 bits at `offset`

    def is_optional(self, level: int = 0) -> bool:
        return level < len(self.optional) and self.optional[level]

    @property
    def count(self) -> str:
        """The expression that gives the number of elements pointed to, if this is an array."""
        return self.lengths[0] if self.lengths and self.lengths[0] != "null-terminated" else ""

    @property
    def is_output(self) -> bool:
        return self.pointers > 0 and not self.const


@dataclass
class Struct:
    name: str
    members: list[Member]
    union: bool = False
    stype: str = ""
    extends: tuple[str, ...] = ()
    extended_by: list[str] = field(default_factory=list)
    returned_only: bool = False
    allow_duplicate: bool = False
    size: int = 0
    alignment: int = 1

    def member(self, name: str) -> Member:
        return next(member for member in self.members if member.name == name)


@dataclass
class Command:
    name: str
    result: str
    params: list[Member]
    arguments: Struct  # the parameters, then the result, as the layer stores them during a call
    aliases: list[str] = field(default_factory=list)
    queues: tuple[str, ...] = ()
    levels: tuple[str, ...] = ()
    tasks: tuple[str, ...] = ()
    render_pass: str = ""
    video_coding: str = ""
    success_codes: tuple[str, ...] = ()
    error_codes: tuple[str, ...] = ()
    allow_no_queues: bool = False
    implicit_externsync: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        return [self.name, *self.aliases]

    @property
    def destroys(self) -> bool:
        """Whether it ends the life of the handles in its last parameter that has any."""
        return self.name.startswith(("vkDestroy", "vkFree", "vkReleasePerformanceConfiguration"))

    @property
    def interrupts_suspension(self) -> bool:
        """Whether it must not come between a suspended render pass instance and its resumption."""
        return bool({"action", "synchronization"} & set(self.tasks)) and self.name != "vkCmdBeginRendering"


@dataclass
class Handle:
    name: str
    parent: str
    dispatchable: bool
    object_type: str


@dataclass
class Enum:
    """An enumeration, or the bits of a flags type."""

    name: str
    bitmask: bool
    width: int
    values: dict[str, int] = field(default_factory=dict)  # without aliases
    providers: dict[int, set[str]] = field(default_factory=dict)  # empty set: comes with the type


@dataclass
class Flags:
    name: str
    bits: str  # the name of its Enum, or "" where no bit is defined yet
    width: int


@dataclass
class Extension:
    name: str
    revision: int
    instance: bool
    promoted_to: str
    depends: str


@dataclass
class Registry:
    version: tuple[int, int, int]
    structs: dict[str, Struct] = field(default_factory=dict)  # each after those that it contains
    commands: dict[str, Command] = field(default_factory=dict)
    handles: dict[str, Handle] = field(default_factory=dict)
    enums: dict[str, Enum] = field(default_factory=dict)
    flags: dict[str, Flags] = field(default_factory=dict)
    callbacks: dict[str, Command] = field(default_factory=dict)
    scalars: dict[str, str] = field(default_factory=dict)  # type name -> C type
    opaque: set[str] = field(default_factory=set)  # platform types that are only ever pointed to
    constants: dict[str, int | float] = field(default_factory=dict)  # every enumerant, aliases too
    aliases: dict[str, str] = field(default_factory=dict)  # of types and commands
    extensions: dict[str, Extension] = field(default_factory=dict)
    versions: list[str] = field(default_factory=list)
    providers: dict[str, set[str]] = field(default_factory=dict)  # type or command -> versions and extensions

    @property
    def entry_points(self) -> list[tuple[str, Command]]:
        """Every name that a command can be called by. A position in this list is an entry number."""
        return [(name, command) for command in self.commands.values() for name in command.names]

    def dispatcher(self, command: Command) -> str:
        """The handle type that a command is dispatched on, or "" for a global command."""
        handle = self.handles.get(command.params[0].type)
        return handle.name if handle and handle.dispatchable and not command.params[0].pointers else ""

    def ancestors(self, handle: str) -> list[str]:
        parent = self.handles[handle].parent
        return [parent, *self.ancestors(parent)] if parent else []

    def is_device_level(self, handle: str) -> bool:
        return bool(handle) and "VkDevice" in (handle, *self.ancestors(handle))

    def providers_of(self, type_name: str) -> set[str]:
        """The versions and extensions that bring a type, under any of its names."""
        names = [type_name, *(alias for alias, name in self.aliases.items() if name == type_name)]
        return {provider for name in names for provider in self.providers.get(name, ())}
