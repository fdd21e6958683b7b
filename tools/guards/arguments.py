"""Reading the application's structures and arrays in C, as vuids/api/views.py does in Python."""

from __future__ import annotations

from collections.abc import Callable

from ...vuids.api.views import Form, view_class
from .code import Code
from .constants import bounds_of
from .effects import is_command
from .values import FLOAT, TEXT, U64, Attribute, Dynamic, Elements, Int, Record, Structure, Untranslatable, Value

# Evaluates the expression for an array's length, in which `s` is the given structure.
Counter = Callable[[str, Dynamic], Value]

_RECORDED_INTO = 0, ("handle", "VkCommandBuffer", False)  # the offset and form of a first argument

C_TYPES = {
    "b": "int8_t", "B": "uint8_t", "h": "int16_t", "H": "uint16_t", "i": "int32_t", "I": "uint32_t",
    "q": "int64_t", "Q": "uint64_t", "f": "float", "d": "double",
}  # fmt: skip


def form_of(view: Dynamic, name: str) -> Form:
    members = view_class(view.type.name)._members
    if name not in members:
        raise Untranslatable(f"{view.type.name} has no member {name}")
    return members[name][1]


def attribute(code: Code, view: Dynamic, name: str, count: Counter) -> Value:
    code.effects.ask(view.type.name, type if name in ("find", "cast") else name)
    if name in ("raw", "find", "cast"):
        return Attribute(Dynamic(Structure(view.type.name), code.present(view)), name)
    form = form_of(view, name)
    if is_command(view.type.name) and view_class(view.type.name)._members[name] == _RECORDED_INTO:
        of = Record(code.unit.layouts.class_of("VkCommandBuffer"))
        found = f"pv_own_commands(call, (uint64_t){code.present(view)}->{name})"
        return Dynamic(of, f"(({code.unit.c_type(of)})OR_SKIP({found}))")
    if form[0] != "array":
        return read(code, form, f"{code.present(view)}->{name}")

    def build() -> Value:
        _, element, size, length, stride, nullable = form
        owner = code.keep_dynamic(Dynamic(Structure(view.type.name), code.present(view)), "owner")
        data, elements = f"{owner.code}->{name}", code.word(count(length, owner))
        elements = f"{data} ? {elements} : 0" if nullable else elements
        step = f"{owner.code}->{stride}" if stride else size
        return Dynamic(Elements(element), f"TRY(pv_array_of(call, {data}, {elements}, {step}, {size}))")

    return code.inline(build)


def raw(code: Code, view: Dynamic, name: str) -> Value:
    code.effects.ask(view.type.name, name)
    form = form_of(view, name)
    if form[0] in ("number", "bits"):
        return read(code, form, f"{view.code}->{name}")
    return Dynamic(U64, f"(uint64_t){'&' * (form[0] == 'struct')}{view.code}->{name}")


def view_at(pointer: str, name: str) -> Dynamic:
    of = Structure(name)
    return Dynamic(of, f"(({of.c})OR_SKIP(pv_view(call, {pointer}, sizeof({name}))))")


def _unless_null(place: str, nullable: bool, follow: Callable[[str], Dynamic]) -> Dynamic:
    if not nullable:
        return follow(place)
    value = follow("given_")
    of = type(value.type)(value.type.name if isinstance(value.type, Structure) else value.type.cls, True)
    return Dynamic(of, f"({{ const void *given_ = {place}; given_ ? {value.code} : NULL; }})")


def read(code: Code, form: Form, place: str) -> Dynamic:
    match form:
        case ("number", "f" | "d", _):
            return Dynamic(FLOAT, f"(double){place}")
        case ("number", struct_code, _):
            return Dynamic(bounds_of(struct_code), f"({bounds_of(struct_code).c}){place}")
        case ("bits", _, width, _):
            return Dynamic(Int(0, 2**width - 1), f"((uint64_t){place} & {2**width - 1})")
        case ("address",):
            return Dynamic(U64, f"(uint64_t){place}")
        case ("text", nullable):
            return Dynamic(TEXT, f"TRY(pv_text_at(call, {place}, {int(nullable)}))")
        case ("chars", size):
            return Dynamic(TEXT, f"pv_text_within({place}, {size})")
        case ("struct", name):
            return Dynamic(Structure(name), f"(&{place})")
        case ("pointer", name, nullable):
            return _unless_null(place, nullable, lambda pointer: view_at(pointer, name))
        case ("handle", name, nullable):
            of = Record(code.unit.layouts.class_of(name))
            cast = code.unit.c_type(of)
            return _unless_null(
                place,
                nullable,
                lambda h: Dynamic(of, f"(({cast})OR_SKIP(pv_tracked(call, KIND_{name}, (uint64_t){h})))"),
            )
        case ("fixed", element, size, length):
            return Dynamic(Elements(element), f"((pv_array){{(const char *){place}, {length}, {size}}})")
    raise Untranslatable(f"a member of the form {form[0]} needs Python")


def element(code: Code, array: Dynamic, position: str) -> Dynamic:
    """`array` must be a name, and the position in range."""
    form = array.type.form
    c_type = C_TYPES[form[1]] if form[0] == "number" else form[1] if form[0] == "struct" else "void *"
    return read(code, form, f"(*({c_type} const *)({array.code}.data + {position} * {array.code}.stride))")


def item(code: Code, array: Dynamic, index: Value) -> Value:
    def build() -> Value:
        kept = code.keep_dynamic(array, "array")
        position = code.keep_dynamic(Dynamic(U64, code.position(index, f"{kept.code}.count")), "index").code
        code.emit(f"if ({position} >= {kept.code}.count) SKIP;")
        return element(code, kept, position)

    return code.inline(build)


def part(code: Code, array: Dynamic, first: Value, end: Value) -> Dynamic:
    return Dynamic(array.type, f"pv_part({array.code}, {code.integer(first).code}, {code.integer(end).code})")


def find(view: Dynamic, name: str) -> Dynamic:
    of = Structure(name, nullable=True)
    search = f"TRY(pv_find_chained(call, head_, {view_class(name)._stype}, sizeof({name})))"
    return Dynamic(of, f"({{ {view.type.c}head_ = {view.code}; ({of.c})(UNLIKELY(head_->pNext) ? {search} : NULL); }})")


def cast(view: Dynamic, name: str) -> Dynamic:
    if view_class(name)._size > view_class(view.type.name)._size:
        return view_at(view.code, name)
    return Dynamic(Structure(name), f"((const {name} *){view.code})")
