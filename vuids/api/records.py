"""Tracked state, declared as annotated classes and stored where both Python and the guards can reach it.

A field is native if its annotation is `int` (unsigned, 64 bits), `Signed`, `U8`, `U16`, `U32`, `I32`, `bool`,
`float`, `str`, a tracked object, a `Row`, or a container. A number that does not fit wraps around.

A field starts as zero, empty or None. One that refers to an object reads as None
once that is destroyed; if it is not annotated `| None`, the rule that reads it is skipped instead.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Any, TypeVar

from ..generated.commands import HANDLES
from .fields import Container, Field, FieldType, Record, layout_of, token_of
from .native import WORD, WORD_MASK, Skip, native, thread

Signed = Annotated[int, "signed", 8]
I32 = Annotated[int, "signed", 4]
U32 = Annotated[int, "int", 4]
U16 = Annotated[int, "int", 2]
U8 = Annotated[int, "int", 1]

# Words of a pv_object, and of a pv_block.
SELF, HANDLE, KIND, _DOMAIN, _AMBIGUOUS, _USER, _NEXT, PARENT = range(8)
_COUNT, _LOST, _CAPACITY, _SPARE, BLOCK_WORDS = range(5)
_GENERATION_BITS, _ALIGNMENT_BITS = 22, 6

KINDS = {name: kind for kind, name in enumerate(HANDLES)}
OBJECT_CLASSES: dict[str, type[Tracked]] = {}  # by handle type; "" for the class of all the others

T = TypeVar("T", bound="Tracked")


def _check_trust(address: int, size: int, token: int) -> None:
    call = getattr(thread, "call", None)
    if call and native.pv_doubted(call.address, address, size, token):
        raise Skip


def _accessor(field: Field, token: int) -> property:
    offset, stored = field

    def read(record: Row | Tracked) -> Any:
        if stored.form != "row":
            _check_trust(record._address + offset, stored.size, token)
        return load(record._address + offset, stored)

    return property(read, lambda record, value: store(record._address + offset, stored, value))


_exposed: set[type[Record]] = set()


def expose_fields(record: type[Record]) -> None:
    """Make the fields of a class, and those that it inherits, attributes."""
    if record not in _exposed and Record not in record.__bases__:
        expose_fields(record.__bases__[0])
        for name in record.__annotations__:
            setattr(record, name, _accessor(layout_of(record).fields[name], token_of(record, name)))
        _exposed.add(record)


_shapes: dict[str, int] = {}


def shape(name: str) -> int:
    if not _shapes.get(name):
        _shapes[name] = native.pv_shape_named(name.encode())
        if not _shapes[name]:
            raise RuntimeError(f"the layer's library was built without {name}: build it again")
    return _shapes[name]


def _bytes_at(address: int, size: int) -> memoryview[int]:
    index, first = divmod(address, WORD)
    return native.words[index : index + 1].cast("B")[first : first + size]


def load(address: int, stored: FieldType) -> Any:
    index = address // WORD
    match stored.form:
        case "int" if stored.size == WORD:
            return native.words[index]
        case "int" | "signed":
            return int.from_bytes(_bytes_at(address, stored.size), "little", signed=stored.form == "signed")
        case "bool":
            return bool(_bytes_at(address, 1)[0])
        case "object":
            target = referent(native.words[index])
            if target is None and not stored.optional:
                raise Skip
            return target
        case "row":
            return stored.record(address)
        case "float":
            return native.floats[index]
        case "text":
            first = native.words[index] // WORD + BLOCK_WORDS
            count = native.words[first - BLOCK_WORDS] if native.words[index] else 0
            return native.words[first : first + count].tobytes().rstrip(b"\0").decode(errors="surrogateescape")
    return stored.record(address, stored)


def word_of(stored: FieldType, value: Any) -> int:
    if stored.form == "object":
        return 0 if value is None else value._current_reference()
    if stored.form == "bool":
        return int(bool(value))
    values = 1 << 8 * stored.size
    lowest = -values // 2 if stored.form == "signed" else 0
    return (int(value) - lowest) % values + lowest & WORD_MASK


def store(address: int, stored: FieldType, value: Any) -> None:
    """Assigning a row or a container copies it."""
    if stored.form == "float":
        native.floats[address // WORD] = value
    elif stored.form == "text":
        text = value.encode(errors="surrogateescape")
        native.pv_set_text(address, text, len(text))
    elif stored.form == "row":
        _check_trust(value._address, stored.words * WORD, token_of(stored.record))
        native.pv_copy_row(address, value._address, shape(stored.name))
    elif isinstance(value, Container):
        native.pv_copy(address, native.words[value._address // WORD], shape(stored.name))
    else:
        _bytes_at(address, stored.size)[:] = word_of(stored, value).to_bytes(WORD, "little")[: stored.size]


class Row(Record):
    """A group of fields inside an object or a container."""

    def __init__(self, address: int) -> None:
        expose_fields(type(self))
        self._address = address

    def reset(self) -> None:
        layout = layout_of(type(self))
        native.pv_reset(self._address, shape(layout.name))
        native.pv_trust(self._address, layout.words * WORD)


class Tracked(Record):
    """A Vulkan object. There is one instance for each, so `is` compares objects."""

    _form = "object"
    _header_words = 13

    def __init_subclass__(cls, handle: str = "") -> None:
        super().__init_subclass__()
        OBJECT_CLASSES.setdefault(handle, cls)  # a later class without a handle only holds common fields

    def __init__(self, address: int) -> None:
        expose_fields(type(self))
        self._address = address
        self._reference = self._word(SELF)
        self.handle = self._word(HANDLE)
        self.handle_type = HANDLES[self._word(KIND)]
        self.notes: dict[str, Any] = {}
        """Room for ordinary Python state. A rule that uses it always runs in Python."""

    def _word(self, word: int) -> int:
        return native.words[self._address // WORD + word]

    def _current_reference(self) -> int:
        return self._reference if self._word(SELF) == self._reference else 0

    @property
    def parent(self) -> Tracked | None:
        """What it was created, allocated or retrieved from."""
        return referent(self._word(PARENT))

    def to(self, kind: type[T]) -> T | None:
        """This object, if it is of that class."""
        return self if isinstance(self, kind) else None

    def children(self, kind: type[T]) -> Iterator[T]:
        child = native.pv_next_child(self._address, 0)
        while child:
            if isinstance(found := object_at(child), kind):
                yield found
            child = native.pv_next_child(self._address, child)


_objects: dict[int, Tracked] = {}


def object_at(address: int) -> Tracked | None:
    reference = native.words[address // WORD] if address else 0
    if not reference:
        return None
    known = _objects.get(address)
    if known is None or known._reference != reference:
        handle_type = HANDLES[native.words[address // WORD + KIND]]
        known = _objects[address] = object_class(handle_type)(address)
    return known


def object_class(handle_type: str) -> type[Tracked]:
    return OBJECT_CLASSES.get(handle_type) or OBJECT_CLASSES[""]


def slot_of(reference: int) -> int:
    return reference >> _GENERATION_BITS << _ALIGNMENT_BITS


def referent(reference: int) -> Tracked | None:
    address = slot_of(reference)
    return object_at(address) if reference and native.words[address // WORD] == reference else None


def trusted(handle_type: str, handle: int) -> Any:
    """The object behind a handle, or None if there is none or its state may be a twin's."""
    return object_at(native.pv_tracked(thread.call.address, KINDS[handle_type], handle))
