"""What a translated function does besides giving its result, those that it calls included."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ...vuids.api.views import view_class

# What code may depend on in a command's arguments: a member by its name, `isinstance` by its classes, or else `type`.
Question = Any


@dataclass
class Effects:
    uses_scratch: bool = False
    read: set[int] = field(default_factory=set)  # the tokens of fields, and of the classes that have them
    assigned: set[int] = field(default_factory=set)  # the tokens of fields, and of classes whose rows are overwritten
    reached: set[tuple[int, str]] = field(default_factory=set)  # the fields that are containers, each with its shape
    changed: set[str] = field(default_factory=set)  # the shapes of containers
    questions: set[Question] = field(default_factory=set)
    ignores: set[str] = field(default_factory=set)  # the structures that are given to `ignore`

    def include(self, other: Effects) -> None:
        self.uses_scratch |= other.uses_scratch
        self.read |= other.read
        self.assigned |= other.assigned
        self.reached |= other.reached
        self.changed |= other.changed
        self.questions |= other.questions
        self.ignores |= other.ignores

    @property
    def writes(self) -> tuple[int, ...]:
        """A container does not know its field, so a change counts for all those of its shape that were reached."""
        return tuple(sorted(self.assigned | {token for token, shape in self.reached if shape in self.changed}))

    def ask(self, structure: str, question: Question) -> None:
        if is_command(structure):
            self.questions.add(question)

    def cannot_tell_apart(self, first: str, second: str) -> bool:
        """Whether code that was translated for one command's arguments serves another's."""
        return first == second or all(_answer(first, each) == _answer(second, each) for each in self.questions)


def is_command(structure: str) -> bool:
    return structure.startswith("vk")


def _answer(command: str, question: Question) -> object:
    if isinstance(question, str):
        return view_class(command)._members.get(question)
    return command if question is type else issubclass(view_class(command), question)
