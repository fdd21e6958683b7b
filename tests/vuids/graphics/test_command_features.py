from pyvalidation.vuids.rules.graphics.command_features import OPTIONAL, PROMOTED
from tests.support import Device, registry, row, rows, twin, vk

VIEWPORT = {"width": 1, "height": 1}
ARGUMENTS = {
    "vkCmdBindVertexBuffers2": {"pBuffers": [0], "pOffsets": [0]},
    "vkCmdSetColorBlendAdvancedEXT": {"pColorBlendAdvanced": [{"advancedBlendOp": vk.BLEND_OP_MULTIPLY_EXT}]},
    "vkCmdSetColorBlendEnableEXT": {"pColorBlendEnables": [0]},
    "vkCmdSetColorBlendEquationEXT": {"pColorBlendEquations": [{}]},
    "vkCmdSetColorWriteMaskEXT": {"pColorWriteMasks": [0]},
    "vkCmdSetCoverageModulationTableNV": {"pCoverageModulationTable": [1.0]},
    "vkCmdSetPatchControlPointsEXT": {"patchControlPoints": 3},
    "vkCmdSetRasterizationSamplesEXT": {"rasterizationSamples": 1},
    "vkCmdSetSampleMaskEXT": {"samples": 1, "pSampleMask": [1]},
    "vkCmdSetScissorWithCount": {"pScissors": [{}]},
    "vkCmdSetStencilOp": {"faceMask": 1},
    "vkCmdSetViewportSwizzleNV": {"pViewportSwizzles": [{}]},
    "vkCmdSetViewportWithCount": {"pViewports": [VIEWPORT]},
}


def _features(table):
    return tuple(sorted({feature for _, feature in table.values()}))


# One device lacks all the features of a table, as making a device for each row would take long.
NEITHER = ("shaderObject", *_features(PROMOTED), *_features(OPTIONAL))
OLD = (1, 2)


def _rows(table, *twins, broken):
    for command, (identifier, _) in table.items():
        for device in twins:
            yield row(identifier, owners=command.__name__, device=twin(device, broken))


@rows(
    *_rows(
        PROMOTED,
        Device(without=NEITHER),
        Device(api=OLD, without="shaderObject"),
        broken=Device(api=OLD, without=NEITHER),
    ),
    *_rows(OPTIONAL, Device(without="shaderObject"), Device(without=NEITHER[1:]), broken=Device(without=NEITHER)),
)
def test_dynamic_state(gpu, owner):
    name = owner if gpu.api > OLD else registry.commands[owner].names[-1]
    gpu.call(name, gpu.recording(), **ARGUMENTS.get(owner, {}))


def test_each_feature_is_named_for_its_command():
    for command, (_, feature) in OPTIONAL.items():
        state = command.__name__.removeprefix("vkCmdSet").removesuffix("EXT").removesuffix("NV")
        assert state.lower() in feature.lower()
