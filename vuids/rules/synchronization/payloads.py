"""How the payloads of fences and semaphores are consumed, replaced and given away."""

from ...models.progress import PRESUMED, finish
from ...state.synchronization import Payload, Payloads


def unsignal(payloads: Payloads) -> None:
    """Resetting a fence, waiting for a binary semaphore and exporting a copy all end a temporary import."""
    if payloads.is_temporary:
        payloads.active = payloads.permanent
        payloads.is_temporary = False
    else:
        payloads.active.signals = max(payloads.active.signals - 1, 0)
        if not payloads.active.signals:
            payloads.active.signaller.reset()


def share(payload: Payload) -> None:
    payload.shared = True
    finish(payload.signaller, PRESUMED)


def export(payloads: Payloads, handle_type: int, copies: bool) -> None:
    payloads.exported_types |= handle_type
    if copies:
        finish(payloads.active.signaller, PRESUMED)
        unsignal(payloads)
    else:
        share(payloads.active)


def replace(payloads: Payloads, handle_type: int, temporary: bool) -> None:
    if temporary and not payloads.is_temporary:
        payloads.permanent = payloads.active
    payloads.is_temporary = temporary
    payloads.active.reset()
    payloads.active.shared, payloads.active.import_type = True, handle_type
