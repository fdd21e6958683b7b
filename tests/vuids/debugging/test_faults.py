import typing

from pyvalidation.vuids.rules.debugging.faults import loss_returned
from tests.support import Device, pages, registry, row, rows, twin, vk


def lost_device(gpu, lost=True):
    """A device of its own, as a loss is for life."""
    gpu = gpu.another(Device())
    if lost:
        gpu.driver.fail("vkDeviceWaitIdle", vk.ERROR_DEVICE_LOST)
        gpu.vkDeviceWaitIdle(check=False)
    return gpu


@rows(
    row("device-07336", lost=False, warning=True, owners="vkGetDeviceFaultInfoEXT"),
    row("device-12383", lost=False, warning=True, owners="vkGetDeviceFaultDebugInfoKHR"),
    row("queue-02025", lost=False, warning=True, owners="vkGetQueueCheckpointDataNV"),
    row("queue-03892", lost=False, warning=True, owners="vkGetQueueCheckpointData2NV"),
)
def test_loss(gpu, owner, lost=True):
    gpu = lost_device(gpu, lost)
    gpu.call(owner, *[gpu.queue()] * ("Queue" in owner))


def test_every_command_that_can_tell_of_a_loss_is_followed():
    followed = {each.__name__ for each in typing.get_args(loss_returned.__annotations__["call"])}
    assert followed == {
        name
        for name, command in registry.commands.items()
        if "VK_ERROR_DEVICE_LOST" in command.error_codes and registry.is_device_level(registry.dispatcher(command))
    }


@rows(
    row("pFaultCounts-07337", addressInfoCount=twin(1, 2), given={"array": "pAddressInfos", "room": 24}),
    row("pFaultCounts-07338", vendorInfoCount=twin(1, 2), given={"array": "pVendorInfos", "room": 272}),
    row("pFaultCounts-07339", vendorBinarySize=twin(56, 57), given={"array": "pVendorBinaryData", "room": 56}),
    owners="vkGetDeviceFaultInfoEXT",
)
def test_room(gpu, owner, array, room, **counts):
    lost_device(gpu).call(owner, pFaultCounts=counts, pFaultInfo={array: pages.at_edge(room)})
