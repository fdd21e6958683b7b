"""Events, as the host uses them."""

from ... import Findings, checks, show, vk


@checks
def destruction(call: vk.vkDestroyEvent) -> Findings:
    if call.event and call.event.in_use:
        yield "event-01145", f"{show(call).event} is used by submitted work that is not known to have finished"
