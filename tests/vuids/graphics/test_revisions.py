from tests.support import Device, row, rows

OLD = Device(steer=lambda driver: driver.offer_first_revisions())


@rows(
    row("specVersion-07851", device=OLD, owners="vkCmdSetDiscardRectangleEnableEXT"),
    row("specVersion-07852", device=OLD, owners="vkCmdSetDiscardRectangleModeEXT"),
    row("exclusiveScissor-07853", device=OLD, owners="vkCmdSetExclusiveScissorEnableNV"),
    row("exclusiveScissor-07853", without="exclusiveScissor", owners="vkCmdSetExclusiveScissorEnableNV"),
)
def test_command(gpu, owner):
    gpu.call(owner, gpu.recording(), *((0, [0]) if owner.endswith("NV") else (0,)))


@rows(
    row("pDynamicStates-07854", device=OLD, given={"state": "EXCLUSIVE_SCISSOR_ENABLE_NV"}),
    row("pDynamicStates-07855", device=OLD, given={"state": "DISCARD_RECTANGLE_ENABLE_EXT"}),
    row("pDynamicStates-07856", device=OLD, given={"state": "DISCARD_RECTANGLE_MODE_EXT"}),
    owners="VkGraphicsPipelineCreateInfo",
)
def test_pipeline(gpu, owner, state):
    gpu.graphics_pipeline(dynamic=[state])
