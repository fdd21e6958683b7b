"""One object that an array names twice, where the first element uses it up."""

from .. import Array, Findings
from ..api.lifetime import lookup


def freed_once(identifier: str, handle_type: str, handles: Array[int], shown: object) -> Findings:
    for position, handle in enumerate(handles):
        if noted := lookup(handle_type, handle):
            noted.position = position
    for position, handle in enumerate(handles):
        if (doomed := lookup(handle_type, handle)) and doomed.position != position:
            yield identifier, f"{shown!s} frees {doomed} twice, as elements {position} and {doomed.position}"
