"""Lists, sets and maps for the fields of records.

An element is a number, a tracked object or a Row. Loops pass over objects that have been destroyed.
A Row is a view of its element, valid until the container next changes size.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Generic, TypeVar, overload

from ..generated.commands import HANDLES
from .context import thread
from .fields import Container, FieldType, field_type
from .native import WORD, WORD_MASK, Skip, native
from .records import BLOCK_WORDS, KIND, load, referent, shape, slot_of, store, word_of

K = TypeVar("K")
V = TypeVar("V")


def _destroyed(address: int, stored: FieldType) -> bool:
    return stored.form == "object" and not stored.optional and referent(native.words[address // WORD]) is None


def must(address: int) -> int:
    if not address:
        raise Skip
    return address


def scratch(kind: type[V]) -> V:
    """An empty container or a zeroed Row, as `scratch(List[int])`, which lasts until the rule ends."""
    stored = field_type(kind)
    return load(must(native.pv_scratch_take(thread.call.address, shape(stored.name))), stored)  # type: ignore[no-any-return]


def of_process(kind: type[V]) -> V:
    """The one Row of a class that all instances share. No lock guards it."""
    stored = field_type(kind)
    return load(must(native.pv_process_row(shape(stored.name))), stored)  # type: ignore[no-any-return]


class Elements(Container):
    _key: Any
    _value: Any

    def __init__(self, address: int, stored: FieldType) -> None:
        super().__init__(address, stored)
        self._key, self._value = stored.key, stored.value
        self._size = stored.element_words * WORD

    @property
    def _block(self) -> int:
        return native.words[self._address // WORD]

    @property
    def _shape(self) -> int:
        return shape(self._type.name)

    def __len__(self) -> int:
        """The number of elements, which may include destroyed objects."""
        block = self._block
        return native.words[block // WORD] if block else 0

    def clear(self) -> None:
        native.pv_copy(self._address, 0, self._shape)

    def _at(self, position: int) -> int:
        position += len(self) * (position < 0)
        if not 0 <= position < len(self):
            raise Skip
        return self._block + BLOCK_WORDS * WORD + position * self._size

    def _live(self, first_part: FieldType) -> Iterator[int]:
        position = 0
        while position < len(self):
            if not _destroyed(address := self._at(position), first_part):
                yield address
            position += 1


class List(Elements, Generic[V]):
    form = "list"

    def __getitem__(self, position: int) -> V:
        """A rule that reads past the end is skipped."""
        return load(self._at(position), self._value)  # type: ignore[no-any-return]

    def __setitem__(self, position: int, value: V) -> None:
        store(self._at(position), self._value, value)

    def __iter__(self) -> Iterator[V]:
        return (load(address, self._value) for address in self._live(self._value))

    def append(self, value: V) -> None:
        store(must(native.pv_list_add(self._address, self._shape)), self._value, value)

    def add(self) -> V:
        """Append a zeroed Row, and return it for filling in."""
        return load(must(native.pv_list_add(self._address, self._shape)), self._value)  # type: ignore[no-any-return]

    def resize(self, count: int) -> None:
        """Drop elements from the end, or add zeroed ones."""
        must(0 <= count <= WORD_MASK and native.pv_list_resize(self._address, self._shape, count))

    def pop(self) -> V:
        """Remove the last element. A Row stays valid until the next is added."""
        last = self[-1]
        self.remove(len(self) - 1)
        return last

    def remove(self, first: int, count: int = 1) -> None:
        """Remove by position, keeping the order of the rest."""
        native.pv_list_remove(self._block, self._shape, first, count)


class _Keyed(Elements, Generic[K]):
    def _find(self, key: K | None) -> int:
        return native.pv_map_find(self._block, self._shape, word_of(self._key, key))

    def _add(self, key: K) -> int:
        return must(native.pv_map_add(self._address, self._shape, word_of(self._key, key)))

    def __contains__(self, key: K | None) -> bool:
        return bool(self._find(key))

    def __iter__(self) -> Iterator[K]:
        return (load(address, self._key) for address in self._live(self._key))

    def discard(self, key: K) -> None:
        """The last element takes the place of the removed one, so a loop must not discard from its own map."""
        native.pv_map_discard(self._block, self._shape, word_of(self._key, key))

    def has_lost(self) -> bool:
        """Whether an object that was added has been destroyed since."""
        return native.pv_map_has_lost(self._block, self._shape)

    def lost(self) -> str:
        """Describes such an object, for a message."""
        for position in range(len(self)):
            if _destroyed(address := self._at(position), self._key):
                return f"a {HANDLES[native.words[slot_of(native.words[address // WORD]) // WORD + KIND]]}"
        return "an object"


class Set(_Keyed[K]):
    form = "set"

    def add(self, key: K) -> None:
        self._add(key)


class Map(_Keyed[K], Generic[K, V]):
    form = "map"

    def __getitem__(self, key: K) -> V:
        """A rule that reads a missing key is skipped."""
        return load(must(self._find(key)) + WORD, self._value)  # type: ignore[no-any-return]

    def __setitem__(self, key: K, value: V) -> None:
        store(self._add(key) + WORD, self._value, value)

    @overload
    def get(self, key: K) -> V | None: ...
    @overload
    def get(self, key: K, default: V) -> V: ...
    def get(self, key: K, default: V | None = None) -> V | None:
        address = self._find(key)
        return load(address + WORD, self._value) if address and not _destroyed(address + WORD, self._value) else default

    def add(self, key: K) -> V:
        """The key's Row, which is new and zeroed if the key was missing."""
        return load(self._add(key) + WORD, self._value)  # type: ignore[no-any-return]

    def items(self) -> Iterator[tuple[K, V]]:
        for address in self._live(self._key):
            if not _destroyed(address + WORD, self._value):
                yield load(address, self._key), load(address + WORD, self._value)

    def values(self) -> Iterator[V]:
        return (value for _, value in self.items())
