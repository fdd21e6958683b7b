"""The state that is never in doubt, even after a tracker that writes it has ended early."""

from .command_buffers import CommandBuffer, Recording
from .debugging import Label, Messenger, ReportCallback
from .objects import Object

# Findings are delivered with these, and what is missing from the rest can hide a mistake but not invent one.
TRUSTED_CLASSES = (Object, Label, Messenger, ReportCallback)
# "" is the row as a whole: a recording is reset, and its state set, before a tracker does anything that may fail.
TRUSTED_FIELDS: dict[type, tuple[str, ...]] = {
    Recording: ("", "references", "revisions", "labels"),
    CommandBuffer: ("state", "generation"),
}
