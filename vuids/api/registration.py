"""Attaches rules and trackers to the commands and structures that their parameter's annotation names."""

from __future__ import annotations

import importlib
import typing
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from .views import View

Findings = Iterator[tuple[str, str]]
"""What a check yields: identifiers and messages. An identifier such as "size-00115" is completed with its owner."""

Check = TypeVar("Check", bound=Callable[[Any], Findings])
Tracker = TypeVar("Tracker", bound=Callable[[Any], None])

# As pv_phase.
CHECK, TRACK_BEFORE, CHECK_RESULT, TRACK, TRACK_FAILURE = PHASES = range(5)

_PACKAGE = __name__.rpartition(".api.")[0]
_IS_GENERATOR = 0x20  # inspect.CO_GENERATOR, whose module is slow to import


class Rule(NamedTuple):
    function: Callable[..., Any]
    owner: str
    phase: int

    @property
    def is_built_in(self) -> bool:
        return self.function.__module__.startswith(_PACKAGE + ".")

    @property
    def is_generated(self) -> bool:
        return self.function.__module__.startswith(_PACKAGE + ".generated.")

    @property
    def symbol(self) -> str:
        """Its name in C."""
        module = self.function.__module__.removeprefix(_PACKAGE + ".").replace(".", "_")
        return f"{module}_{self.function.__name__}_{self.owner}_{self.phase}"

    @property
    def order(self) -> tuple[bool, bool, str, int]:
        """Independent of the order of imports. Objects are created first and forgotten last."""
        late = self.is_generated == (self.phase == TRACK_BEFORE)
        return not self.is_built_in, late, self.function.__module__, self.function.__code__.co_firstlineno


registered: dict[tuple[str, int], list[Rule]] = {}


def _register(function: Any, phase: int) -> Any:
    code = getattr(function, "__code__", None)
    if not code:
        raise TypeError("the decorator takes no arguments: annotate the rule's parameter, as call: vk.vkCreateBuffer")
    if not code.co_argcount or code.co_argcount - len(function.__defaults__ or ()) > 1:
        raise TypeError(f"{function.__name__} must take one parameter, such as call: vk.vkCreateBuffer")
    if code.co_flags & _IS_GENERATOR and phase not in (CHECK, CHECK_RESULT):
        raise TypeError(f"{function.__name__} yields, which a tracker cannot: mark it with @checks")
    annotation = function.__annotations__.get(code.co_varnames[0])
    if isinstance(annotation, str):
        annotation = eval(annotation, function.__globals__)
    for owner in typing.get_args(annotation) or (annotation,):
        if not (isinstance(owner, type) and issubclass(owner, View)):
            raise TypeError(f"annotate the parameter of {function.__name__} with what it is for, as vk.vkCreateBuffer")
        if phase != CHECK and not owner.__name__.startswith("vk"):
            raise TypeError(f"{function.__name__} must be attached to a command, which {owner.__name__} is not")
        known = registered.get((owner.__name__, phase), [])
        rule = Rule(function, owner.__name__, phase)
        registered[owner.__name__, phase] = sorted([*known, rule], key=lambda each: each.order)
    return function


def checks(function: Check) -> Check:
    """Run before the call is forwarded. A structure's rule runs wherever that structure is an input."""
    return _register(function, CHECK)  # type: ignore[no-any-return]


def checks_result(function: Check) -> Check:
    """Run after the driver has succeeded, and before the trackers."""
    return _register(function, CHECK_RESULT)  # type: ignore[no-any-return]


def tracks(function: Tracker) -> Tracker:
    """Run after the driver has succeeded. `call.result` tells which kind of success it was."""
    return _register(function, TRACK)  # type: ignore[no-any-return]


def tracks_before(function: Tracker) -> Tracker:
    """Run just before the call is forwarded: for destruction, and for what other threads may see meanwhile."""
    return _register(function, TRACK_BEFORE)  # type: ignore[no-any-return]


def tracks_failure(function: Tracker) -> Tracker:
    """Run after the driver has returned an error."""
    return _register(function, TRACK_FAILURE)  # type: ignore[no-any-return]


_loaded: set[str] = set()


def rules_of(owner: str, phase: int) -> list[Rule]:
    """The rules of one command or structure. Their modules are imported now, which keeps start-up short."""
    if owner not in _loaded:
        from ..generated.index import MODULES_OF_OWNER

        for module in MODULES_OF_OWNER.get(owner, ()):
            importlib.import_module(module, _PACKAGE)
        _loaded.add(owner)
    return registered.get((owner, phase), [])


def load_all() -> list[Rule]:
    """Every rule that is registered once all our modules are imported."""
    import pkgutil

    for name in (".models", ".rules", ".generated.implicit"):
        package = importlib.import_module(name, _PACKAGE)
        for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
            importlib.import_module(module.name)
    return [rule for key in sorted(registered) for rule in registered[key]]


def complete(identifier: str, owner: str) -> str:
    return (
        identifier if identifier.startswith(("VUID-", "PY-", "SYNC-", "UNASSIGNED-")) else f"VUID-{owner}-{identifier}"
    )
