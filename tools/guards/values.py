"""What an expression is to the compiler: known now (Static), or C code of some type (Dynamic)."""

from __future__ import annotations

import functools
import hashlib
import math
from dataclasses import dataclass
from typing import Any, NoReturn

from ...vuids.api.fields import FieldType
from ...vuids.api.views import Form


class Untranslatable(Exception):
    """This needs Python. The message says why."""


def digest(text: str) -> str:
    return hashlib.blake2s(text.encode(), digest_size=4).hexdigest()


@dataclass(frozen=True)
class Int:
    """An integer within known bounds, which choose a C type in which it cannot wrap."""

    low: int
    high: int

    def within(self, other: Int) -> bool:
        return other.low <= self.low and self.high <= other.high

    @property
    def widened(self) -> Int:
        return next(each for each in (BOOL, U32, I33, U64, I64, WIDE) if self.within(each))

    @property
    def c(self) -> str:
        return "uint64_t" if self.within(U64) else "int64_t" if self.within(I64) else "pv_wide"


BOOL, U32, U64 = Int(0, 1), Int(0, 2**32 - 1), Int(0, 2**64 - 1)
I33, I64, WIDE = Int(-(2**32), 2**32), Int(-(2**63), 2**63 - 1), Int(-(2**127), 2**127 - 1)


@dataclass(frozen=True)
class Plain:
    """A type about which there is nothing more to know."""

    name: str
    c: str


FLOAT, NONE = Plain("float", "double"), Plain("None", "int")
TEXT, LOCAL_SET = Plain("string", "pv_text"), Plain("set", "pv_block **")


@dataclass(frozen=True)
class Maybe:
    """An integer or None."""

    number: Int
    c = "pv_wide"


@dataclass(frozen=True)
class AnyStructure:
    """One of several structures, or None. It can only be tested, and linked into a question."""

    c = "const void *"


@dataclass(frozen=True)
class Structure:
    name: str
    nullable: bool = False

    @property
    def c(self) -> str:
        return f"const {self.name}{'_arguments' * self.name.startswith('vk')} *"


@dataclass(frozen=True)
class Record:
    """A tracked object or a row."""

    cls: Any
    nullable: bool = False

    @property
    def c(self) -> str:
        return f"struct {self.cls.__name__} *"


@dataclass(frozen=True)
class Elements:
    """An array of the application's."""

    form: Form
    c = "pv_array"


@dataclass(frozen=True)
class Container:
    field: FieldType
    c = "pv_block **"


_first_equal: dict[object, object] = {}  # by type and parts
_compounds: dict[int, tuple[object, int]] = {}  # by address, which stays taken because the constant is kept here


def identity(value: object) -> object:
    """Tells constants apart without asking them: 1 is not True, and a message cannot be compared.

    Each attempt at a function computes its constants anew, so equal ones must count as one or its types never settle.
    """
    if type(value) in (int, bool, str, bytes, range, type(None)):
        return type(value), value
    if isinstance(value, float):
        return float, value.hex()
    if not isinstance(value, tuple | frozenset):
        return id(value)
    if id(value) not in _compounds:
        parts = (tuple if isinstance(value, tuple) else frozenset)(map(identity, value))
        _compounds[id(value)] = value, id(_first_equal.setdefault((type(value), parts), value))
    return _compounds[id(value)][1]


class Choice:
    """One of some constants of any kind. In C it is only the index; what is done to it is tabulated."""

    c = "uint64_t"
    __match_args__ = ("values",)

    def __init__(self, values: tuple[Any, ...]) -> None:
        self.values = values
        self._key = tuple(map(identity, values))
        self._hash = hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Choice) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    @staticmethod
    def distinct(values: Any) -> Choice:
        return Choice(tuple({identity(value): value for value in values}.values()))

    def positions(self) -> dict[object, int]:
        return {key: position for position, key in enumerate(self._key)}


@dataclass(frozen=True)
class Tuple:
    parts: tuple[Type, ...]
    cls: Any = tuple

    @property
    def c(self) -> str:
        return f"struct tuple_{digest(repr([part.c for part in self.parts]))}"


@dataclass(frozen=True)
class MaybeTuple:
    """A tuple or None. In C the tuple follows a flag."""

    given: Tuple

    @property
    def pair(self) -> Tuple:
        return Tuple((BOOL, self.given))

    @property
    def c(self) -> str:
        return self.pair.c


Type = Int | Maybe | MaybeTuple | AnyStructure | Plain | Structure | Record | Elements | Container | Choice | Tuple


@dataclass(eq=False)
class Static:
    value: Any


@dataclass
class Dynamic:
    """`code` may have effects and may end the rule, so it must be used exactly once unless it is a name."""

    type: Any
    code: str


@dataclass
class Group:
    """A tuple with parts that are not all static."""

    items: tuple[Value, ...]
    cls: Any = tuple


@dataclass
class Attribute:
    """A method, or `raw`, still waiting for its arguments or member."""

    receiver: Dynamic
    name: str


Value = Static | Dynamic | Group | Attribute


class Wording:
    """Stands for a part of a message. Guards build no strings, so it absorbs what is done to it."""

    def __init__(self, certainly_true: bool, ignorable: int) -> None:
        self._certainly_true = certainly_true
        self.ignorable = ignorable  # the members on the path that it shows first: see ignoring.py

    def __bool__(self) -> bool:
        return self._certainly_true or self._refuse()

    def _refuse(self, *_: object) -> NoReturn:
        raise Untranslatable("the text of a message is not known to a guard")

    __eq__ = __ne__ = __lt__ = __gt__ = __contains__ = __iter__ = __str__ = __format__ = _refuse
    __hash__ = _refuse


wording = functools.cache(Wording)
WORDING = wording(False, 0)


def is_wording(value: Value) -> bool:
    if isinstance(value, Dynamic) and isinstance(value.type, Choice):
        return any(isinstance(each, Wording) for each in value.type.values)
    return isinstance(value, Static) and isinstance(value.value, Wording)


def type_of(value: Value) -> Type:
    match value:
        case Dynamic():
            return value.type  # type: ignore[no-any-return]
        case Group():
            return Tuple(tuple(map(type_of, value.items)), value.cls)
        case Static(int() as number):
            if not Int(number, number).within(WIDE):
                raise Untranslatable("an integer is too large")
            return Int(number, number)
        case Static(float()):
            return FLOAT
        case Static(None):
            return NONE
        case Static():
            return Choice((value.value,))
    raise Untranslatable(f"`{value.name}` cannot be kept as a value")


def literal(number: int | float) -> str:
    if isinstance(number, float):
        if math.isfinite(number):
            return number.hex()
        return "NAN" if math.isnan(number) else f"({'-' * (number < 0)}INFINITY)"
    if -(2**31) < number < 0:
        return f"({int(number)})"
    if 0 <= number < 2**64:
        return (
            str(int(number)) if number < 1024 else f"{number:#x}" + "u" * (number >= 2**63) + "ll" * (number >= 2**31)
        )
    return f"((pv_wide){literal(number >> 32)} * 0x100000000ll + {literal(number & 0xFFFFFFFF)})"


def quoted(text: str) -> str:
    if not isinstance(text, str) or "\0" in text:
        raise Untranslatable("a string is needed here")
    plain = (chr(byte) if 32 <= byte < 127 and chr(byte) not in '"\\?' else f"\\{byte:03o}" for byte in text.encode())
    return f'"{"".join(plain)}"'


def declare(c_type: str, name: str) -> str:
    return f"{c_type}{'' if c_type.endswith('*') else ' '}{name}"
