from tests.support import PORTABLE, format_lacking, limits, row, rows, twin, up_to, valid, vk

STATIC, DYNAMIC = "vkCreateGraphicsPipelines", "vkCmdSetVertexInputEXT"
FORMAT = vk.FORMAT_R32G32_SFLOAT
INSTANCED = vk.VERTEX_INPUT_RATE_INSTANCE
BINDINGS, ATTRIBUTES = limits.maxVertexInputBindings, limits.maxVertexInputAttributes
NO_VERTICES = format_lacking(FORMAT, vk.FORMAT_FEATURE_VERTEX_BUFFER_BIT)

# A library, since attributes that no shader reads are wasteful.
ONLY_VERTEX_INPUT = {
    "flags": vk.PIPELINE_CREATE_LIBRARY_BIT_KHR,
    "pNext": vk.GraphicsPipelineLibraryCreateInfoEXT(flags=vk.GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT),
    "pStages": None,
}

# The owners of the static and of the dynamic statement.
STATE = ("VkPipelineVertexInputStateCreateInfo", DYNAMIC)
BINDING = ("VkVertexInputBindingDescription", "VkVertexInputBindingDescription2EXT")
ATTRIBUTE = ("VkVertexInputAttributeDescription", "VkVertexInputAttributeDescription2EXT")
DIVISOR = ("VkVertexInputBindingDivisorDescription", BINDING[1])


def both(owners, static, dynamic, also=((), ()), **changes):
    for command, owner, identifier, others in zip((STATIC, DYNAMIC), owners, (static, dynamic), also, strict=True):
        yield row(identifier, owners={command: owner}, also=others, **changes)


@rows(
    *both(
        STATE,
        "vertexBindingDescriptionCount-00613",
        "vertexBindingDescriptionCount-04791",
        (f"{BINDING[0]}-binding-00618", f"{BINDING[1]}-binding-04796"),
        bindings=twin(range(BINDINGS), range(BINDINGS + 1)),
    ),
    *both(
        STATE,
        "vertexAttributeDescriptionCount-00614",
        "vertexAttributeDescriptionCount-04792",
        (f"{ATTRIBUTE[0]}-location-00620", f"{ATTRIBUTE[1]}-location-06228"),
        locations=twin(range(ATTRIBUTES), range(ATTRIBUTES + 1)),
    ),
    *both(STATE, "binding-00615", "binding-04793", bindings=[1]),
    *both(STATE, "pVertexBindingDescriptions-00616", "pVertexBindingDescriptions-04794", bindings=twin([0, 1], [0, 0])),
    *both(
        STATE,
        "pVertexAttributeDescriptions-00617",
        "pVertexAttributeDescriptions-04795",
        locations=twin([0, 1], [0, 0]),
    ),
    *both(BINDING, "binding-00618", "binding-04796", bindings=twin([0, BINDINGS - 1], [0, BINDINGS])),
    *both(BINDING, "stride-00619", "stride-04797", stride=up_to(limits.maxVertexInputBindingStride)),
    valid("dynamic stride", owners=STATIC, stride=1 << 30, dynamic=["VERTEX_INPUT_BINDING_STRIDE"]),
    row("stride-04456", owners={STATIC: BINDING[0]}, stride=twin(12, 10), given={"device": PORTABLE}),
    *both(ATTRIBUTE, "location-00620", "location-06228", locations=twin([ATTRIBUTES - 1], [ATTRIBUTES])),
    *both(
        ATTRIBUTE,
        "binding-00621",
        "binding-06229",
        (f"{STATE[0]}-binding-00615", f"{DYNAMIC}-binding-04793"),
        binding=BINDINGS,
    ),
    *both(ATTRIBUTE, "offset-00622", "offset-06230", offset=up_to(limits.maxVertexInputAttributeOffset)),
    *both(ATTRIBUTE, "format-00623", "format-04805", device=NO_VERTICES),
    *both(
        ATTRIBUTE,
        "vertexAttributeAccessBeyondStride-04457",
        "vertexAttributeAccessBeyondStride-04806",
        offset=twin(8, 12),
        given={"device": PORTABLE, "without": "vertexAttributeAccessBeyondStride"},
    ),
    *both(
        DIVISOR,
        "vertexAttributeInstanceRateZeroDivisor-02228",
        "divisor-04798",
        without="vertexAttributeInstanceRateZeroDivisor",
        given={"divisor": 0},
    ),
    *both(
        DIVISOR,
        "vertexAttributeInstanceRateDivisor-02229",
        "divisor-04799",
        without="vertexAttributeInstanceRateDivisor",
        given={"divisor": 2},
    ),
    *both(DIVISOR, "divisor-01870", "divisor-06226", divisor=up_to(limits.maxVertexAttribDivisor)),
    *both(DIVISOR, "inputRate-01871", "divisor-06227", rate=vk.VERTEX_INPUT_RATE_VERTEX, given={"divisor": 2}),
    row("binding-01869", owners={STATIC: DIVISOR[0]}, divided=BINDINGS),
)
def test_description(
    gpu, owner, bindings=(0,), locations=(0,), stride=16, rate=INSTANCED, divisor=1, divided=0, dynamic=(), **attribute
):
    extra = {"divisor": divisor} if owner == DYNAMIC else {}
    described = [{"binding": each, "stride": stride, "inputRate": rate} | extra for each in bindings]
    attributes = [{"location": each, "format": FORMAT} | attribute for each in locations]
    if owner == DYNAMIC:
        gpu.call(owner, gpu.recording(), described, attributes)
    else:
        divisors = vk.PipelineVertexInputDivisorStateCreateInfo(
            pVertexBindingDivisors=[{"binding": divided, "divisor": divisor}]
        )
        state = {"pVertexBindingDescriptions": described, "pVertexAttributeDescriptions": attributes, "pNext": divisors}
        gpu.graphics_pipeline(dynamic, pVertexInputState=state, **ONLY_VERTEX_INPUT)
