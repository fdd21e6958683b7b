from tests.support import PORTABLE, Device, changed, row, rows, twin, valid, vk

STATE, ATTACHMENT, WRITES = (
    "VkPipelineColorBlendStateCreateInfo",
    "VkPipelineColorBlendAttachmentState",
    "VkPipelineColorWriteCreateInfoEXT",
)
FACTORS = ("srcColorBlendFactor", "dstColorBlendFactor", "srcAlphaBlendFactor", "dstAlphaBlendFactor")
SECOND_SOURCE = range(vk.BLEND_FACTOR_SRC1_COLOR, vk.BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA + 1)
MULTIPLY, XOR = vk.BLEND_OP_MULTIPLY_EXT, vk.BLEND_OP_XOR_EXT


def lacking(name):
    return Device(limits={name: 0})


def operation(color, alpha=None):
    return {"blendEnable": True, "colorBlendOp": color, "alphaBlendOp": color if alpha is None else alpha}


def dual_source(owner, *identifiers):
    for identifier, factor, value in zip(identifiers, FACTORS, SECOND_SOURCE, strict=True):
        yield row(identifier, owners=owner, without="dualSrcBlend", given={"each": {factor: value}})


def constant_alpha(owner, *numbers):
    feature = "constantAlphaColorBlendFactors"
    for number, factor in zip(numbers, FACTORS, strict=False):
        given = {"each": {factor: vk.BLEND_FACTOR_CONSTANT_ALPHA}, "device": PORTABLE}
        yield row(f"{feature}-{number}", owners=owner, without=feature, given=given)


def advanced(owner, name, build, source, destination, overlap):
    return (
        row(
            f"srcPremultiplied-{source}",
            owners=owner,
            device=lacking("advancedBlendNonPremultipliedSrcColor"),
            given={name: build(dstPremultiplied=1)},
        ),
        row(
            f"dstPremultiplied-{destination}",
            owners=owner,
            device=lacking("advancedBlendNonPremultipliedDstColor"),
            given={name: build(srcPremultiplied=1)},
        ),
        row(
            f"blendOverlap-{overlap}",
            owners=owner,
            device=lacking("advancedBlendCorrelatedOverlap"),
            given={name: build(blendOverlap=1)},
        ),
    )


def writes(*enables):
    return vk.PipelineColorWriteCreateInfoEXT(pColorWriteEnables=enables)


@rows(
    row("pAttachments-00605", owners=STATE, without="independentBlend", given={"pAttachments__1__blendEnable": 1}),
    valid(
        "masks that are dynamic",
        without="independentBlend",
        pAttachments__1__colorWriteMask=1,
        dynamic=["COLOR_WRITE_MASK_EXT"],
    ),
    row("logicOpEnable-00606", owners=STATE, without="logicOp", given={"logicOpEnable": True}),
    row("logicOpEnable-00607", owners=STATE, logicOpEnable=True, given={"logicOp": 16}),
    row(
        "rasterizationOrderColorAttachmentAccess-06465",
        owners=STATE,
        without="rasterizationOrderColorAttachmentAccess",
        given={"flags": 1},
    ),
    row("pAttachments-07353", owners=STATE, pAttachments=None, given={"attachmentCount": 2}),
    *dual_source(ATTACHMENT, *(f"{factor}-00{608 + i}" for i, factor in enumerate(FACTORS))),
    *constant_alpha(ATTACHMENT, "04454", "04455"),
    row("colorBlendOp-01406", each=twin(operation(MULTIPLY), operation(vk.BLEND_OP_ADD, MULTIPLY))),
    row(
        ("advancedBlendIndependentBlend-01407", "advancedBlendIndependentBlend-01408"),
        device=lacking("advancedBlendIndependentBlend"),
        given={"pAttachments__1": operation(MULTIPLY)},
    ),
    row(
        "advancedBlendAllOperations-01409",
        each=twin(operation(MULTIPLY), operation(XOR)),
        given={"device": lacking("advancedBlendAllOperations")},
    ),
    row(
        "colorBlendOp-01410",
        each=operation(MULTIPLY),
        given={"device": Device(limits={"advancedBlendMaxColorAttachments": 1})},
    ),
    *advanced(
        "VkPipelineColorBlendAdvancedStateCreateInfoEXT",
        "pNext",
        vk.PipelineColorBlendAdvancedStateCreateInfoEXT,
        "01424",
        "01425",
        "01426",
    ),
    row("pAttachments-04801", owners=WRITES, without="colorWriteEnable", given={"pNext": writes(1, 0)}),
    row("attachmentCount-07608", owners=WRITES, pNext=twin(writes(1, 1), writes(1))),
    row(
        "attachmentCount-06655", owners=WRITES, pNext=twin(writes(1, 1), writes(*[1] * 9)), also="attachmentCount-07608"
    ),
    owners=ATTACHMENT,
)
def test_pipeline(gpu, owner, each=None, dynamic=(), **changes):
    ordered = vk.SUBPASS_DESCRIPTION_RASTERIZATION_ORDER_ATTACHMENT_COLOR_ACCESS_BIT_EXT * changes.get("flags", 0)
    colors = [{"attachment": index, "layout": vk.IMAGE_LAYOUT_GENERAL} for index in (0, 1)]
    attachments = gpu.render_pass().info.pAttachments * 2
    render_pass = gpu.render_pass(
        pAttachments=attachments, pSubpasses=[{"flags": ordered, "pColorAttachments": colors}]
    )
    state = changed({"pAttachments": [each or {}] * 2}, changes)
    gpu.graphics_pipeline(dynamic, renderPass=render_pass, pColorBlendState=state)


EQUATION = {"vkCmdSetColorBlendEquationEXT": "VkColorBlendEquationEXT"}


@rows(
    *dual_source(EQUATION, *(f"dualSrcBlend-0{7357 + i}" for i in range(4))),
    *constant_alpha(EQUATION, "07362", "07363"),
    row(
        "colorBlendOp-07361", owners=EQUATION, each=twin({"alphaBlendOp": vk.BLEND_OP_MAX}, {"alphaBlendOp": MULTIPLY})
    ),
    *advanced(
        {"vkCmdSetColorBlendAdvancedEXT": "VkColorBlendAdvancedEXT"},
        "each",
        lambda **members: members | {"advancedBlendOp": MULTIPLY},
        "07505",
        "07506",
        "07507",
    ),
)
def test_command(gpu, owner, each):
    gpu.call(owner, gpu.recording(), 0, [each])
