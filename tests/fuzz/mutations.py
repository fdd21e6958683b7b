"""The ways in which one slot is changed: a little, so that the call is nearly valid, or wildly."""

import ctypes
import functools
import math
import struct
from collections import defaultdict
from typing import NamedTuple

from tests.support import pages, registry
from tests.support.structures import size_of

from .slots import STRUCTURE_OF_TYPE, Slots, peek, poke

_FLOATS = (math.nan, -math.nan, math.inf, -math.inf, 0.0, -0.0, 1.0, -1.0, 0.5, 2.0, 1e-45, 3.4e38, -3.4e38, 2.0**31,
           -(2.0**31), 2.0**32, 2.0**63, 2.0**64, 1 + 2.0**-23, 1 - 2.0**-24, 16384.0, 32767.0, -32768.0)  # fmt: skip
_NOT_ADDRESSES = (1, 8, 0xFFF, 1 << 47, 1 << 63, 0xCDCDCDCDCDCDCDCD, -1, -8, -4096)
_EXTREMES = (0, -1, -1, -2, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, 1 << 28)


@functools.cache
def _enumerants(name):
    return sorted(set(registry.enums[name].values.values())) if name in registry.enums else []


class Patch(NamedTuple):
    """A mutation that can be made again."""

    description: str
    shapes: bool
    writes: tuple  # of an address and its bytes


class Mutator:
    """Each method named after a kind of slot gives the new bits for one."""

    def __init__(self, random, region, foreign):
        self.random, self.region, self.foreign = random, region, foreign
        self.handles = defaultdict(list)  # by type, all that were seen: some are dead by now
        self.numbers = [0]
        self.renew()

    def renew(self):
        """A long loop takes two values that agree, such as a pool of 2**32 - 1 queries and a reset of them all."""
        self.favourite = self.random.choice(_EXTREMES)

    def learn(self, slots):
        for slot in slots:
            known = self.handles[slot.type] if slot.kind == "handle" else self.numbers
            if slot.kind in ("handle", "integer") and (value := peek(slot.address, slot.size)) not in known[-30:]:
                known.append(value)

    def mutate(self, slot):
        """Gives a description."""
        value = getattr(self, slot.kind)(slot, peek(slot.address, slot.size))
        poke(slot.address, value, slot.size)
        return f"{slot.path}={value % (1 << 8 * slot.size):#x}"

    def patch(self, slot):
        description = self.mutate(slot)
        places = (slot.address, slot.size), *((slot.address + offset, 8) for offset in slot.arrays)
        return Patch(description, slot.shapes, tuple((at, ctypes.string_at(at, size)) for at, size in places))

    def integer(self, slot, old):
        pick, bits = self.random.choice, 8 * slot.size
        if slot.type == "VkBool32" and self.random.random() < 0.9:
            return not old
        power = 1 << self.random.randrange(bits)
        near = old + 1, old - 1, old * 2, old // 2, old + pick((2, 4, 16, 64, 256)), self.random.randrange(9)
        seen = pick(self.numbers[-30:]), pick(self.numbers[-30:]) + pick((-1, 1))
        far = power, power - 1, power + 1, old ^ power, -old, -pick(self.numbers[-30:]), self.random.getrandbits(bits)
        return pick(pick((near, near, seen, far, (*_EXTREMES, 1 << bits - 1), [self.favourite], [self.favourite])))

    def real(self, slot, old):
        code = "f" if slot.size == 4 else "d"
        bits = int.from_bytes(struct.pack(code, self.random.choice(_FLOATS)), "little")
        return self.random.choice((bits, bits, bits, old + 1, old - 1, old ^ 1 << 8 * slot.size - 1))

    def enum(self, slot, old):
        values = _enumerants(slot.type)
        return self.random.choice(values) if values and self.random.random() < 0.85 else self.integer(slot, old)

    def flags(self, slot, old):
        values, pick = _enumerants(registry.flags[slot.type].bits), self.random.choice
        if not values or self.random.random() < 0.1:
            return self.integer(slot, old)
        one, every = pick(values), functools.reduce(int.__or__, values)
        return pick((old ^ one, old ^ one, old ^ one, one, one | pick(values), old & old - 1, 0, every))

    def handle(self, slot, old):
        pick = self.random.choice
        alike, any_type = self.handles[slot.type] or [0], pick([*filter(None, self.handles.values()), [0]])
        wild = old + 1, pick(_NOT_ADDRESSES), pick(any_type)
        return pick((pick(alike), pick(alike[-4:]), pick(alike[-4:]), 0, self.foreign.get(slot.type, 0), pick(wild)))

    def callback(self, slot, old):
        """Nobody can tell a function from other code, and the layer calls some."""
        return 0

    def count(self, slot, old):
        """Half of the time, the arrays grow to match."""
        pointers = [slot.address + offset for offset in slot.arrays if peek(slot.address + offset) in self.region.sizes]
        if not pointers or not 0 < old < 100 or self.random.random() < 0.5:
            return self.integer(slot, old)
        times = self.random.choice((2, 2, 2, 2, 2, 2, 3, 3, 3, 9, 9, 70))
        for pointer in pointers:
            poke(pointer, self.region.holding(self._content(peek(pointer)) * times))
        return old * times

    def _content(self, address):
        return ctypes.string_at(address, self.region.sizes[address]) if address in self.region.sizes else bytes(64)

    def pointer(self, slot, old):
        content, pick = self._content(old), self.random.choice
        ways = (
            lambda: 0,
            lambda: pick(_NOT_ADDRESSES),
            pages.unreadable,
            lambda: pages.read_only(content),
            lambda: pages.at_edge(content),
            lambda: pages.at_edge(content[: -pick((1, 4, 8, len(content) // 2 + 1))]),
            lambda: self.region.holding(bytes(skew := pick((1, 2, 4, 7))) + content) + skew,
            lambda: self.region.holding(content[: pick((0, 16))].ljust(len(content), pick((b"\0", b"\xff")))),
            lambda: self.region.holding(self.random.randbytes(len(content))),
        )
        # Noise in place of a callback would be called.
        return pick(ways[:-2] if _has_callbacks(slot.type) else ways)()

    def chain(self, slot, old):
        links = [name for name in registry.structs[slot.type].extended_by if not _has_callbacks(name)]
        way = self.random.random()
        if way < 0.5:
            return self._link(self.random.choice(links), old) if links else self.pointer(slot, old)
        if way < 0.6:
            return slot.address - 8  # a cycle
        if way < 0.7:
            link = self._link(self.random.choice(links or list(STRUCTURE_OF_TYPE.values())), 0)
            poke(link + 8, self.random.choice((link, slot.address - 8)))
            return link
        link_type = STRUCTURE_OF_TYPE.get(peek(old, 4)) if old in self.region.sizes else None
        return self.pointer(slot._replace(type=link_type), old)

    def _link(self, name, following):
        address, _ = self.region.allocate(size_of(name))
        for slot in Slots(self.region, name, address):
            if slot.kind != "chain" and self.random.random() < 0.5:
                self.mutate(slot)
        poke(address, registry.constants[registry.structs[name].stype], 4)
        poke(address + 8, following)
        return address


@functools.cache
def _has_callbacks(type_name):
    members = registry.structs[type_name].members if type_name in registry.structs else ()
    return any(member.type in registry.callbacks for member in members)
