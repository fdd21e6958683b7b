"""Emits the module `vk` and its type stub, through which mypy checks the members and constants in rules."""

from __future__ import annotations

from collections.abc import Mapping

from ..registry import Registry
from . import layouts, source
from .facts import Facts, version_number
from .layouts import Form

_LOOK_UP = '''\
def __getattr__(name):
    """Structures and commands become classes when a rule first names them."""
    from .api.views import LAYOUTS, view_class

    if name in LAYOUTS:
        return globals().setdefault(name, view_class(name))
    if name.startswith(("vk", "Vk")):
        from .generated.names import ALIASES

        if ALIASES.get(name) in LAYOUTS:
            return view_class(ALIASES[name])
    raise AttributeError(f"Vulkan has no constant, structure or command named {name}")'''


def _constants(registry: Registry) -> dict[str, int | float]:
    versions = {name.replace("VK_", "VK_API_"): version_number(name) for name in registry.versions}
    return registry.constants | versions | {"VK_NULL_HANDLE": 0}


def emit_module(registry: Registry) -> str:
    constants = "\n".join(f"{name} = {value!r}" for name, value in _constants(registry).items())
    return source.module("Vulkan's constants, structures and commands.", constants, _LOOK_UP)


def _number(code: str) -> str:
    return "float" if code in "fd" else "int"


def _annotation(form: Form, classes: Mapping[str, str]) -> str:
    match form:
        case ("number", code, _):
            return _number(code)
        case ("handle", name, nullable):
            return f"{classes.get(name, classes[''])}{' | None' * nullable}"
        case ("pointer", name, nullable):
            return f"{name}{' | None' * nullable}"
        case ("struct", name):
            return str(name)
        case ("text" | "chars", _):
            return "str"
        case ("array" | "fixed", element, *_):
            return f"Array[{_annotation(element, classes)}]"
    return "int"


def _class(name: str, base: str, members: Mapping[str, str]) -> str:
    return "\n".join(source.block(f"class {name}{base}", [f"{k}: {v}" for k, v in members.items()] or ["..."]))


def emit_stub(facts: Facts, state_classes: Mapping[str, type]) -> str:
    """`state_classes` gives the class of each handle type, and under "" that of all others."""
    registry, owners = facts.registry, layouts.owners(facts.registry)
    classes = {handle: each.__name__ for handle, each in state_classes.items()}
    imports = [
        f"from .{each.__module__.partition('.vuids.')[2]} import {each.__name__}" for each in state_classes.values()
    ]
    views = [
        _class(
            name, "(View)", {m.name: _annotation(layouts.form_of(registry, owner, m), classes) for m in owner.members}
        )
        for name, owner in owners.items()
    ]
    limits = {
        name: f"tuple[{_number(code)}, ...]" if n else _number(code) for name, (_, code, n) in facts.limits.items()
    }
    return source.module(
        "Vulkan's constants, structures and commands.",
        "\n".join(["from .api.views import Array, View", *sorted(imports)]),
        "\n".join(f"{name}: {type(value).__name__}" for name, value in _constants(registry).items()),
        *views,
        "\n".join(f"{alias} = {name}" for alias, name in registry.aliases.items() if name in owners),
        _class("Features", "", dict.fromkeys(facts.features, "bool")),
        _class("Limits", "", limits),
        _class("Extensions", "", dict.fromkeys(facts.extensions, "bool")),
    )
