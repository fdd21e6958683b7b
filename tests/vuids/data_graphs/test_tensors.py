from tests.support import row, rows, twin, valid, vk

from .scenes import code, constant, create, description, from_module, resources

RUNTIME, STANDALONE = "VUID-RuntimeSpirv-pNext-", "VUID-StandaloneSpirv-"
FITS = constant(description())


def described(*descriptions, **changes):
    return [resources()[0], {"binding": 1, "pNext": list(descriptions)} | changes]


@rows(
    row(STANDALONE + "OpGraphInputARM-09931", input_index="%undefined"),
    row(STANDALONE + "OpGraphSetOutputARM-09932", output_index="%undefined"),
    row(RUNTIME + "09919", shape=""),
    row(RUNTIME + "09920", constant="%shapeless", given={"constant": "%tensor", "constants": [FITS]}),
    row(RUNTIME + "09921", constants=twin([FITS], []), given={"constant": "%tensor"}, says="0 descriptions"),
    row(RUNTIME + "09921", constants=twin([FITS], [FITS, FITS]), given={"constant": "%tensor"}),
    row(RUNTIME + "09921", constants=twin([FITS], [FITS | {"id": 1}]), given={"constant": "%tensor"}),
    row(RUNTIME + "09923", given_resources=described(description(pDimensions=[5])), says="shape (4)"),
    row(RUNTIME + "09923", given_resources=described(description(pDimensions=[4, 1]))),
    row(RUNTIME + "09923", given_resources=described(description(format=vk.FORMAT_R32_SFLOAT))),
    row(RUNTIME + "09923", given_resources=described(description(), binding=2)),
    valid("integers without a sign", given_resources=described(description(format=vk.FORMAT_R32_UINT))),
)
def test_tensors(gpu, constants=(), given_resources=None, **changes):
    source = from_module(gpu, module=gpu.shader_module(code(**changes)), pConstants=list(constants))
    create(gpu, [source], pResourceInfos=given_resources or resources())
