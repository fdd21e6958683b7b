"""Tracked state, declared as annotated classes and stored where both Python and the guards can reach it.

A field is native if its annotation is `int` (unsigned, 64 bits), `Signed`, `U8`, `U16`, `U32`, `I32`, `bool`,
`float`, `str`, a tracked object, a `Row`, or a container. A number that does not fit wraps around.

A field starts as zero, empty or None. One that refers to an object reads as None
once that is destroyed; if it is not annotated `| None`, the rule that reads it is skipped instead.
"""

from __future__ import annotations

import sys
import types
import typing
import zlib
from collections.abc import Callable, Iterator
from typing import Annotated, Any, ClassVar, NamedTuple, TypeVar

from ..generated.commands import HANDLES
from .native import WORD, WORD_MASK, Skip, native, thread

Signed = Annotated[int, "signed", 8]
I32 = Annotated[int, "signed", 4]
U32 = Annotated[int, "int", 4]
U16 = Annotated[int, "int", 2]
U8 = Annotated[int, "int", 1]

# Words of a pv_object, and of a pv_block.
SELF, HANDLE, KIND, DOMAIN, AMBIGUOUS, _USER, _NEXT, PARENT = range(8)
HEADER_WORDS = 13
BLOCK_COUNT, BLOCK_LOST, _CAPACITY, _SPARE, BLOCK_WORDS = range(5)
RANGE_WORDS = 3  # of a pv_range
_GENERATION_BITS, _ALIGNMENT_BITS = 22, 6

KINDS = {name: kind for kind, name in enumerate(HANDLES)}
CLASSES: dict[str, type[Record]] = {}
OBJECT_CLASSES: dict[str, type[Tracked]] = {}  # by handle type; "" for the class of all the others

T = TypeVar("T", bound="Tracked")


class FieldType(NamedTuple):
    form: str  # int, signed, bool, float, text, object, row, list, set, map or ranges
    record: Any = None  # the class of an object, row or container
    optional: bool = False
    key: FieldType | None = None
    value: FieldType | None = None
    size: int = WORD  # in bytes, and the alignment of a row

    @property
    def words(self) -> int:
        return layout_of(self.record).words if self.form == "row" else 1

    @property
    def head_words(self) -> int:
        """What precedes the value in a container's element."""
        return RANGE_WORDS if self.form == "ranges" else int(self.key is not None)

    @property
    def element_words(self) -> int:
        return self.head_words + (self.value.words if self.value else 0)

    def spell(self, row_name: Callable[[Any], str]) -> str:
        """Types that the runtime treats alike are spelled alike."""
        if self.form == "row":
            return row_name(self.record)
        if self.form == "text":
            return "list_word"
        if not (self.key or self.value):
            return "word"
        by_object = ["objects"] if self.key and self.key.form == "object" else []
        return "_".join([self.form, *by_object, *([self.value.spell(row_name)] if self.value else [])])

    @property
    def name(self) -> str:
        """Names the layout, so that a library built from other declarations is noticed."""
        return self.spell(lambda row: layout_of(row).name)


class Field(NamedTuple):
    offset: int
    type: FieldType


class Layout(NamedTuple):
    name: str
    size: int  # in bytes, without the padding at its end
    fields: dict[str, Field]

    @property
    def words(self) -> int:
        return -(-self.size // WORD)


class Container:
    """The base of List, Set, Map and RangeMap: one field's worth of elements."""

    form: ClassVar[str]

    def __init__(self, address: int, field_type: FieldType) -> None:
        self._address = address
        self._type = field_type


_SIMPLE_FORMS: dict[object, str] = {int: "int", bool: "bool", float: "float", str: "text"}


def field_type(annotation: Any) -> FieldType:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if annotation in _SIMPLE_FORMS:
        return FieldType(_SIMPLE_FORMS[annotation], size=1 if annotation is bool else WORD)
    if origin is Annotated:
        return FieldType(arguments[1], size=arguments[2])
    if origin in (types.UnionType, typing.Union) and arguments[1:] == (type(None),):
        return field_type(arguments[0])._replace(optional=True)
    if isinstance(origin, type) and issubclass(origin, Container):
        parts = [field_type(argument) for argument in arguments]
        key, value = (None, parts[0]) if origin.form in ("list", "ranges") else (*parts, None)[:2]
        return FieldType(origin.form, origin, key=key, value=value)
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return FieldType("object" if issubclass(annotation, Tracked) else "row", annotation)
    raise TypeError(f"{annotation} cannot be the type of a native field")


_layouts: dict[type[Record], Layout] = {}


def layout_of(record: type[Record]) -> Layout:
    """Lay a class out on first use, since start-up needs few of them."""
    if record in _layouts:
        return _layouts[record]
    if record in (Row, Tracked):
        return Layout(record.__name__, HEADER_WORDS * WORD if record is Tracked else 0, {})
    inherited = layout_of(record.__bases__[0])
    fields, size = dict(inherited.fields), inherited.size
    for name, annotation in record.__annotations__.items():
        if isinstance(annotation, str):
            annotation = eval(annotation, vars(sys.modules[record.__module__]), CLASSES)
        stored = field_type(annotation)
        fields[name] = Field(size + -size % stored.size, stored)
        size = fields[name].offset + stored.size * stored.words
        setattr(record, name, _accessor(fields[name], token_of(record, name)))
    checksum = zlib.crc32(
        repr([(name, field.offset, field.type.form, field.type.name) for name, field in fields.items()]).encode()
    )
    _layouts[record] = Layout(f"{record.__name__}_{checksum:08x}", size, fields)
    return _layouts[record]


def declarer(record: type[Record], name: str) -> type[Record]:
    return next(each for each in record.__mro__ if name in getattr(each, "__annotations__", ()))


def token_of(record: type[Record], name: str = "") -> int:
    """Names a field to the runtime, or with no name all fields of a Row."""
    return zlib.crc32((declarer(record, name) if name else record).__name__.encode()) << 32 | zlib.crc32(name.encode())


def _check_trust(address: int, size: int, token: int) -> None:
    call = getattr(thread, "call", None)
    if call and native.pv_doubted(call.address, address, size, token):
        raise Skip


def _accessor(field: Field, token: int) -> property:
    offset, stored = field

    def read(record: Record) -> Any:
        if stored.form != "row":
            _check_trust(record._address + offset, stored.size, token)
        return load(record._address + offset, stored)

    return property(read, lambda record, value: store(record._address + offset, stored, value))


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


class Record:
    def __init_subclass__(cls) -> None:
        if CLASSES.setdefault(cls.__name__, cls) is not cls:
            raise TypeError(f"two records are named {cls.__name__}")

    def __init__(self, address: int) -> None:
        layout_of(type(self))
        self._address = address


class Row(Record):
    """A group of fields inside an object or a container."""

    def reset(self) -> None:
        layout = layout_of(type(self))
        native.pv_reset(self._address, shape(layout.name), 0)
        native.pv_trust(self._address, layout.words * WORD)


class Tracked(Record):
    """A Vulkan object. There is one instance for each, so `is` compares objects."""

    def __init_subclass__(cls, handle: str = "") -> None:
        super().__init_subclass__()
        OBJECT_CLASSES.setdefault(handle, cls)  # a later class without a handle only holds common fields

    def __init__(self, address: int) -> None:
        super().__init__(address)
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
