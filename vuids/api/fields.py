"""The types of the fields that a record declares, and where they lie in it."""

from __future__ import annotations

import sys
import types
import typing
import zlib
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, NamedTuple

from .native import WORD

RANGE_WORDS = 3  # of a pv_range

CLASSES: dict[str, type[Record]] = {}


class Record:
    """The base of Row and Tracked. Its attributes have no annotations, which would make them fields."""

    _form = "row"
    _header_words = 0

    def __init_subclass__(cls) -> None:
        if CLASSES.setdefault(cls.__name__, cls) is not cls:
            raise TypeError(f"two records are named {cls.__name__}")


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
        return FieldType(annotation._form, annotation)
    raise TypeError(f"{annotation} cannot be the type of a native field")


_layouts: dict[type[Record], Layout] = {}


def layout_of(record: type[Record]) -> Layout:
    """Lay a class out on first use, since start-up needs few of them."""
    if record in _layouts:
        return _layouts[record]
    if Record in record.__bases__:
        return Layout(record.__name__, record._header_words * WORD, {})
    inherited = layout_of(record.__bases__[0])
    fields, size = dict(inherited.fields), inherited.size
    for name, annotation in record.__annotations__.items():
        if isinstance(annotation, str):
            annotation = eval(annotation, vars(sys.modules[record.__module__]), CLASSES)
        stored = field_type(annotation)
        fields[name] = Field(size + -size % stored.size, stored)
        size = fields[name].offset + stored.size * stored.words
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
