"""Ways to break an implicit statement, worked out from its identifier and the registry, never from the generator."""

import contextlib
import ctypes
import functools
import types

from pyvalidation.tools.coverage import identifiers
from pyvalidation.tools.null_driver.hardware import FAMILIES, Family
from pyvalidation.vuids.generated.claims import IMPLICIT_IDENTIFIERS
from tests.support import Struct, pages, registry, vk
from tests.support.routes import route_to
from tests.support.specimens import handle_members, member_of, members_in
from tests.support.structures import Arena, size_of

from .stage import unheard

NEVER_CREATED = 0xDEAD0000
_UNDEFINED_TYPE = 999
# The loader walks these chains itself, ahead of any layer.
_WALKED_BY_LOADER = ("VkInstanceCreateInfo", "VkDeviceCreateInfo")
# It follows these too, unless they are null.
_FOLLOWED_BY_LOADER = ("pQueue", "pPhysicalDevices")
_OF_COMMAND_BUFFER = ("recording", "bufferlevel", "renderpass", "videocoding", "suspended")


@functools.cache
def _dropped():
    """Between a change of the pin and a refresh of the list, the registry may have dropped statements."""
    is_current = identifiers.version() == ".".join(map(str, registry.version))
    return set() if is_current else identifiers.load().keys() - IMPLICIT_IDENTIFIERS


def is_stated(vuid):
    return vuid in identifiers.load() and vuid not in _dropped()


@contextlib.contextmanager
def _changed(call, values, **changes):
    before = values.copy()
    values.update(changes)
    try:
        yield call
    finally:
        values.clear()
        values.update(before)


def undefined_bit(flags_name):
    """The highest. A value that stands for all bits, such as VK_SHADER_STAGE_ALL, makes them defined."""
    flags = registry.flags[flags_name]
    defined = functools.reduce(int.__or__, registry.enums[flags.bits].values.values())
    return next(1 << position for position in reversed(range(flags.width)) if not defined >> position & 1)


def _bad_elements(member):
    if member.type in registry.handles:
        return [NEVER_CREATED, *[0] * (not member.is_optional(member.pointers))]
    if member.type in registry.flags:
        return [undefined_bit(member.type)] if registry.flags[member.type].bits else []
    if member.type in registry.enums:
        return [0x7FFFFFFE]
    is_required = member.type == "VkDeviceAddress" or member.type in registry.callbacks
    return [0] if is_required and not member.pointers else []


def _bad_values(member, valid):
    if not member.pointers:
        return _bad_elements(member)
    null = [0] * (not member.is_optional())
    if member.type == "void" and not member.count and member.pointers == 1:
        return null
    bad = [*null, pages.unreadable()]
    if member.type == "char":
        bad.append([b"\xff\0"] if member.pointers > 1 else b"\xff\0")
    elif not member.is_output and member.pointers == 1:
        bad += [[*valid[:-1], element] for element in _bad_elements(member)]
    return bad


class Breaker:
    """Each `_kind` method gives contexts, within each of which one call breaks that statement and no other."""

    def __init__(self, stage, owner, as_input):
        self.stage, self.owner = stage, owner
        self.route = route_to(owner, unchained=True) or route_to(owner, as_input=as_input)
        self.specimens = stage.ready(self.route.command)
        self.call = self.specimens.call(self.route, full=True)

    def breaks(self, identifier):
        name = identifier.ending.rpartition("-")[0]
        if identifier.kind in _OF_COMMAND_BUFFER:
            return [self._on(self.stage.ready(self.owner, wrong=identifier.kind))]
        return getattr(self, f"_{identifier.kind}")(name)

    def _with(self, **changes):
        return _changed(self.call, self.call.target, **changes)

    def _on(self, specimens):
        with unheard():
            return contextlib.nullcontext(specimens.call(self.route))

    def _chained(self, *links):
        return self._with(pNext=[*self.call.target.get("pNext", ()), *links])

    def companions(self, identifier):
        """A link with a wrong sType breaks the chain that it is in, too."""
        if identifier.kind != "sType" or not self.route.is_chained:
            return set()
        head = next(step.structure for step in reversed(self.route.steps) if step.member != "pNext")
        return {f"VUID-{head}-pNext-pNext" if is_stated(f"VUID-{head}-pNext-pNext") else "PY-pNext-chain"}

    def _declared_link(self, address):
        arena, holder = Arena(), self.call.way[-2]
        link = Struct(self.owner, self.call.target | {"sType": _UNDEFINED_TYPE})
        ctypes.memmove(address, arena.pointer(self.owner, link), size_of(self.owner))
        with _changed(self.call, holder, pNext=[*holder["pNext"][:-1], address]):
            return self.call.make()

    def _sType(self, _):
        if self.route.is_chained:
            make = functools.partial(self.stage.holding, self.owner, self._declared_link)
            return [contextlib.nullcontext(types.SimpleNamespace(make=make))]
        return [self._with(sType=vk.STRUCTURE_TYPE_SUBMIT_INFO if self.owner == "VkApplicationInfo" else 0)]

    def _pNext(self, _):
        stray = vk.ApplicationInfo()
        unreadable = [] if self.owner in _WALKED_BY_LOADER else [pages.unreadable()]
        return [self._chained(link) for link in (stray, vk.ApplicationInfo(sType=_UNDEFINED_TYPE), *unreadable)]

    def _unique(self, _):
        links = (registry.structs[name] for name in registry.structs[self.owner].extended_by)
        link = min((each for each in links if not each.allow_duplicate), key=lambda each: each.size)
        return [self._chained(self.specimens.members(link.name), self.specimens.members(link.name))]

    def _parameter(self, name):
        member, values = member_of(self.owner, name), self.call.target
        if not member:
            return self._of_union(name)
        command = registry.commands.get(self.owner)
        if command and registry.dispatcher(command) and member is command.params[0]:
            return self._of_dispatcher(member)
        if name in _FOLLOWED_BY_LOADER and not member.is_optional():
            return [self._with(**{name: 0})]
        return [self._with(**{name: bad}) for bad in _bad_values(member, values[name])] + self._read_only(member)

    def _read_only(self, member):
        is_written = member.is_output and self.owner in registry.commands and member.type not in registry.opaque
        is_sized = member.type != "void" or member.count or member.pointers > 1
        return [self._with(**{member.name: pages.read_only()})] if is_written and is_sized else []

    def _of_union(self, name):
        call = self.specimens.call(self.route)
        union = self.specimens.choose(call.target, name)
        bad = _bad_values(member_of(union.struct_type, name), union[name])
        return [_changed(call, union, **{name: value}) for value in bad]

    def _of_dispatcher(self, member):
        """A handle of another type, which the loader can dispatch on."""
        if registry.is_device_level(member.type):
            other = "VkQueue" if member.type == "VkDevice" else "VkDevice"
            specimens = self.stage.ready(self.owner)  # the loader frees a device even if the layer refuses the call
            call = specimens.call(self.route)
            return [_changed(call, call.target, **{member.name: specimens.object(other)})]
        return [self._meddled()]

    @contextlib.contextmanager
    def _meddled(self):
        """The classic mistake of a layer: the application's handle of a physical device, which the loader wraps."""
        specimens = self.stage.ready(self.owner, self.stage.meddled)
        call = specimens.call(self.route)
        with self.stage.substituting(self.owner, specimens.gpu.physical_device):
            yield call
        assert call.make() == []

    def _requiredbitmask(self, name):
        return [self._with(**{name: [0] if member_of(self.owner, name).pointers else 0})]

    def _zerobitmask(self, name):
        return [self._with(**{name: 1})]

    def _arraylength(self, name):
        holder, _, inner = name.partition("::")
        if inner:
            return [_changed(self.call, self.call.target[holder], **{inner: 0})]
        return [self._with(**{name: [0] if member_of(self.owner, name).pointers else 0})]

    def _parent(self, name):
        member = member_of(self.owner, name)
        foreign = self.stage.foreign.object(member.type)
        return [self._with(**{name: [foreign] if member.pointers else foreign})]

    def _commonparent(self, _):
        handles = handle_members(self.owner)
        if self.owner in registry.commands:
            present = {each.type for each in handles}
            handles = [each for each in handles[1:] if present.isdisjoint(registry.ancestors(each.type))]
        judged = (each for each in handles if each.auto_validity or self.owner in registry.commands)
        return [context for each in judged for context in self._parent(each.name)]

    def _cmdpool(self, _):
        needed = {name.removeprefix("VK_QUEUE_") for name in registry.commands[self.owner].queues}
        family = next(each for each in (Family.SPARSE, Family.DATA_GRAPH) if needed.isdisjoint(FAMILIES[each][0]))
        return [self._on(self.stage.ready(self.owner, family=family))]

    def _queuetype(self, _):
        return [self._with(queue=self.specimens.gpu.queue(Family.TRANSFER))]

    def _queuecount(self, _):
        return [self._on(self.stage.queueless)]

    def valid_calls(self):
        """With all that is optional; without it; and with garbage behind each count of 0."""
        yield self.call
        yield self.stage.ready(self.route.command).call(self.route)
        call = self.stage.ready(self.route.command).call(self.route)
        empty = [each.name for each in members_in(self.owner) if each.pointers and call.target.get(each.count) == 0]
        if empty:
            call.target.update(dict.fromkeys(empty, pages.unreadable()))
            yield call
