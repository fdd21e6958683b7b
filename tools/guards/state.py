"""Reading and writing tracked state in C, as vuids/api/records.py and containers.py do in Python."""

from __future__ import annotations

from collections.abc import Sequence

from ...vuids.api.fields import FieldType, token_of
from ...vuids.api.native import WORD
from ...vuids.api.records import KINDS, OBJECT_CLASSES, Tracked
from ...vuids.generated.commands import HANDLES
from . import arithmetic
from .code import Code
from .inference import join
from .layouts import field_c_type, symbol
from .values import (
    BOOL,
    FLOAT,
    NONE,
    TEXT,
    U32,
    U64,
    Choice,
    Container,
    Dynamic,
    Int,
    Record,
    Static,
    Untranslatable,
    Value,
    literal,
    type_of,
)

_NUMBERS = ("int", "signed", "bool", "float")
_HANDLE_TYPES = Choice(HANDLES)


def any_object(code: Code, pointer: str, cls: type | None = None, nullable: bool = True) -> Dynamic:
    of = Record(cls or OBJECT_CLASSES[""], nullable)
    return Dynamic(of, f"(({code.unit.c_type(of)}){pointer})")


def pointer_to(code: Code, value: Value) -> str:
    """An object or None, as a pv_object pointer."""
    if isinstance(value, Static) and value.value is None:
        return "NULL"
    if isinstance(value, Dynamic) and isinstance(value.type, Record) and issubclass(value.type.cls, Tracked):
        return f"((pv_object *){value.code})"
    raise Untranslatable("a tracked object is needed here")


def of_class(code: Code, pointer: str, cls: type) -> Dynamic:
    handle = next((handle for handle, each in OBJECT_CLASSES.items() if each is cls), None)
    if handle is None:
        raise Untranslatable(f"{cls.__name__} is the class of no one handle type")
    return any_object(code, f"pv_of_kind({pointer}, KIND_{handle})" if handle in KINDS else pointer, cls)


def _place_of(code: Code, record: Dynamic, name: str) -> tuple[str, FieldType] | None:
    field = code.unit.layouts.member(record.type.cls, name)
    return (f"FIELD({code.present(record)}, {record.type.cls.__name__}, {name})", field) if field else None


def read_field(code: Code, record: Dynamic, name: str) -> Dynamic | None:
    if not (found := _place_of(code, record, name)):
        return None
    (place, field), token = found, token_of(record.type.cls, name)
    code.effects.read |= {token, token_of(record.type.cls)}
    if field.key or field.value:
        code.effects.reached.add((token, symbol(field)))
    if code.unit.tracking and field.form != "row":
        place = f"(*NOTED(&{place}, {field.size}, {literal(token)}))"
    return load(code, place, field)


def write_field(code: Code, record: Dynamic, name: str, value: Value) -> None:
    if not (found := _place_of(code, record, name)):
        raise Untranslatable(f"`{name}` is not a native field")
    code.effects.assigned.add(token_of(record.type.cls, name))
    store(code, *found, value)


def header_field(code: Code, record: Dynamic, name: str) -> Value | None:
    header = f"{code.present(record)}->header"
    if not issubclass(record.type.cls, Tracked):
        return None
    if name == "parent":
        return any_object(code, f"pv_deref({header}.parent)")
    return {"handle": Dynamic(U64, f"{header}.handle"), "handle_type": Dynamic(_HANDLE_TYPES, f"{header}.kind")}.get(
        name
    )


def _bounds(field: FieldType) -> Int:
    values = 2 if field.form == "bool" else 1 << 8 * field.size
    return Int(-values // 2, values // 2 - 1) if field.form == "signed" else Int(0, values - 1)


def load(code: Code, place: str, field: FieldType) -> Dynamic:
    if field.form == "float":
        return Dynamic(FLOAT, place)
    if field.form in _NUMBERS:
        return Dynamic(_bounds(field), f"({_bounds(field).c}){place}")
    if field.form == "object":
        target = f"pv_deref({place})"
        return any_object(code, target if field.optional else f"OR_SKIP({target})", field.record, field.optional)
    if field.form == "row":
        return Dynamic(Record(field.record), f"(&{place})")
    if field.form == "text":
        return Dynamic(TEXT, f"pv_stored_text({place})")
    return Dynamic(Container(field), f"(&{place})")


def _word(code: Code, field: FieldType, value: Value) -> str:
    if field.form == "object":
        return f"pv_ref_of({pointer_to(code, value)})"
    if field.form == "float":
        return arithmetic.as_float(code, value)
    return f"({field_c_type(field)}){code.integer(code.truth(value) if field.form == 'bool' else value).code}"


def store(code: Code, place: str, field: FieldType, value: Value) -> None:
    """`value` must have been kept, as Python evaluates it before the place."""
    of = type_of(value)
    if field.form in (*_NUMBERS, "object"):
        code.emit(f"{place} = {_word(code, field, value)};")
    elif field.form == "text":
        code.emit(f"pv_store_text(&{place}, {code.convert(value, TEXT)});")
    elif isinstance(value, Dynamic) and isinstance(of, Record) and of.cls is field.record:
        source, shape = f"(const uint64_t *){code.present(value)}", code.unit.layouts.shape(field)
        if code.unit.tracking:
            source = f"NOTED({source}, {WORD} * ({shape})->words, {literal(token_of(of.cls))})"
        code.emit(f"pv_copy_row((uint64_t *)&{place}, {source}, {shape});")
    elif isinstance(value, Dynamic) and isinstance(of, Container) and symbol(of.field) == symbol(field):
        code.emit(f"pv_copy(&{place}, *{value.code}, {code.unit.layouts.shape(field)});")
    else:
        raise Untranslatable(f"this cannot be stored in a {field.form} field")


def reset(code: Code, row: Dynamic) -> Dynamic:
    shape = code.unit.layouts.shape(FieldType("row", row.type.cls))
    code.effects.assigned.add(token_of(row.type.cls))
    return Dynamic(NONE, f"(pv_reset_row({code.present(row)}, {shape}), 0)")


def number_set(code: Code) -> str:
    """The shape of a rule's own `set()`."""
    return code.unit.layouts.shape(FieldType("set", key=FieldType("int")))


def standalone(code: Code, field: FieldType, source: str) -> Dynamic:
    """A row or container outside any object. `source` is the call that gives it, with `{}` for its shape."""
    if field.form == "row":
        code.unit.layouts.record(field.record)
    memory = f"OR_SKIP({source.format(code.unit.layouts.shape(field))})"
    return load(code, f"(*({field_c_type(field)} *){memory})", field)


class Elements:
    """The operations of one List, Set or Map."""

    def __init__(self, code: Code, container: Dynamic) -> None:
        self.code, self.container, self.field = code, container.code, container.type.field
        self.key, self.value = self.field.key, self.field.value
        self.shape = code.unit.layouts.shape(self.field)

    def place(self, element: str, of_value: bool = True) -> str:
        part = self.value if of_value else self.key
        if part.form == "row":
            self.code.unit.layouts.record(part.record)
        return f"(*({field_c_type(part)} *)((uint64_t *){element} + {self.field.head_words * of_value}))"

    def at(self, position: str) -> str:
        return f"pv_element(*{self.container}, {self.code.unit.layouts.element_words(self.field)}, {position})"

    def find(self, key: Value) -> str:
        if self.key is None:
            words, position = (
                self.code.unit.layouts.element_words(self.field),
                self.code.position(key, "pv_count(list_)"),
            )
            return f"({{ const pv_block *list_ = *{self.container}; pv_element(list_, {words}, {position}); }})"
        return f"pv_map_find(*{self.container}, {self.shape}, {_word(self.code, self.key, key)})"

    def _add(self, *key: Value) -> str:
        if self.key is None:
            return f"OR_SKIP(pv_list_add({self.container}, {self.shape}))"
        return f"OR_SKIP(pv_map_add({self.container}, {self.shape}, {_word(self.code, self.key, key[0])}))"

    def item(self, key: Value) -> Dynamic:
        return load(self.code, self.place(f"OR_SKIP({self.find(key)})"), self.value)

    def change(self) -> None:
        self.code.effects.changed.add(symbol(self.field))

    def set_item(self, key: Value, value: Value) -> None:
        self.change()
        store(self.code, self.place(self._add(key) if self.key else f"OR_SKIP({self.find(key)})"), self.value, value)

    def length(self) -> Dynamic:
        return Dynamic(U32, f"pv_count(*{self.container})")

    def call(self, name: str, arguments: Sequence[Value]) -> Value:
        code, block = self.code, f"*{self.container}"
        if name not in ("get", "has_lost"):
            self.change()
        match name, arguments:
            case "add", _ if self.value:
                return load(code, self.place(self._add(*arguments)), self.value)
            case "add", [key]:
                return Dynamic(NONE, f"((void){self._add(key)}, 0)")
            case "append", [value]:
                return code.inline(lambda: self._append(value))
            case "get", [key, *default]:
                return code.inline(lambda: self._get(key, default[0] if default else Static(None)))
            case "clear", []:
                return Dynamic(NONE, f"(pv_clear({block}), 0)")
            case "discard", [key]:
                return Dynamic(NONE, f"(pv_map_discard({block}, {self.shape}, {_word(code, self.key, key)}), 0)")
            case "remove", [first, *count]:
                span = f"{code.word(first)}, {code.word(count[0]) if count else 1}"
                return Dynamic(NONE, f"(pv_list_remove({block}, {self.shape}, {span}), 0)")
            case "resize", [count]:
                return Dynamic(
                    NONE, f"(OR_SKIP(pv_list_resize({self.container}, {self.shape}, {code.word(count)})), 0)"
                )
            case "pop", []:
                return load(code, self.place(f"OR_SKIP(pv_list_pop({block}, {self.shape}))"), self.value)
            case "has_lost", []:
                return Dynamic(BOOL, f"pv_map_has_lost({block}, {self.shape})")
        raise Untranslatable(f"`{name}` of a container needs Python")

    def _append(self, value: Value) -> Value:
        kept = self.code.keep(value)
        store(self.code, self.place(self._add()), self.value, kept)
        return Static(None)

    def is_destroyed(self, element: str, of_value: bool) -> str:
        part = self.value if of_value else self.key
        is_reference = part is not None and part.form == "object" and not part.optional
        return f"!pv_deref({self.place(element, of_value)})" if is_reference else ""

    def _get(self, key: Value, default: Value) -> Value:
        code = self.code
        element = code.keep_dynamic(Dynamic(U64, f"(uint64_t){self.find(key)}"), "element").code
        found = load(code, self.place(element), self.value)
        missing = " || ".join(filter(None, [f"!{element}", self.is_destroyed(element, True)]))
        both = join(found.type, type_of(default))
        return Dynamic(both, f"({missing} ? {code.convert(default, both)} : {code.convert(found, both)})")
