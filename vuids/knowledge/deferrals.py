"""Whether a deferred host command is still at work."""

from .. import current, vk
from ..api.driver import ask
from ..state import DeferredOperation


def is_pending(operation: DeferredOperation | None) -> bool:
    """The driver has the last word, as another thread's join may have finished the work but not yet returned."""
    if not operation or not operation.pending:
        return False
    return ask(vk.vkGetDeferredOperationResultKHR, current.device, operation) == vk.VK_NOT_READY
