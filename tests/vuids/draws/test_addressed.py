from tests.support import row, rows, twin, vk

from .scenes import DEVICE, INDIRECT, Scene, address_range, device
from .test_parameters import COUNTING, run

INDICES, CONDITIONS = vk.BUFFER_USAGE_INDEX_BUFFER_BIT, vk.BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT
STORAGE, FEEDBACK = vk.BUFFER_USAGE_STORAGE_BUFFER_BIT, vk.BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT
PROTECTED = vk.ADDRESS_COMMAND_PROTECTED_BIT_KHR
IS_STORAGE = vk.ADDRESS_COMMAND_STORAGE_BUFFER_USAGE_BIT_KHR
MAYBE_STORAGE = vk.ADDRESS_COMMAND_UNKNOWN_STORAGE_BUFFER_USAGE_BIT_KHR
IS_FEEDBACK = vk.ADDRESS_COMMAND_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR
MAYBE_FEEDBACK = vk.ADDRESS_COMMAND_UNKNOWN_TRANSFORM_FEEDBACK_BUFFER_USAGE_BIT_KHR

BINDING, CONDITION = "VkBindIndexBuffer3InfoKHR", "VkConditionalRenderingBeginInfo2EXT"
DRAWN, COUNTED, DISPATCHED = "VkDrawIndirect2InfoKHR", "VkDrawIndirectCount2InfoKHR", "VkDispatchIndirect2InfoKHR"
PARAMETERS = {
    DRAWN: "vkCmdDrawIndirect2KHR",
    COUNTED: "vkCmdDrawIndirectCount2KHR",
    DISPATCHED: "vkCmdDispatchIndirect2KHR",
}


def of_flags(area, flags, owners, **given):
    return (
        row(f"{area}-13099", flags=PROTECTED, given=given, owners=owners),
        row(f"{flags}-13100", flags=twin(MAYBE_STORAGE, MAYBE_STORAGE | IS_STORAGE), given=given, owners=owners),
        row(f"{flags}-13101", flags=twin(MAYBE_FEEDBACK, MAYBE_FEEDBACK | IS_FEEDBACK), given=given, owners=owners),
        row(f"{area}-13122", flags=twin(IS_STORAGE, 0), given=given | {"more": STORAGE}, owners=owners),
        row(f"{area}-13123", flags=IS_STORAGE, given=given, owners=owners),
        row(f"{area}-13124", flags=twin(IS_FEEDBACK, 0), given=given | {"more": FEEDBACK}, owners=owners),
        row(f"{area}-13125", flags=IS_FEEDBACK, given=given, owners=owners),
    )


HIDDEN = {"protected": True, "usage": vk.BUFFER_USAGE_TRANSFER_SRC_BIT}
COUNT = {"of_count": True}


@rows(
    *of_flags("addressRange", "addressFlags", [BINDING, CONDITION, *PARAMETERS]),
    *of_flags("countAddressRange", "countAddressFlags", COUNTED, **COUNT),
    row("addressRange-13098", **HIDDEN, also="addressRange-13051", owners=BINDING),
    row("addressRange-13098", **HIDDEN, also="addressRange-13064", owners=CONDITION),
    row("addressRange-13098", **HIDDEN, also="protectedNoFault-13108", owners=list(PARAMETERS)),
    row("countAddressRange-13098", **HIDDEN, also="countAddressRange-13114", given=COUNT, owners=COUNTED),
    row("protectedNoFault-13108", **HIDDEN, flags=PROTECTED, owners=list(PARAMETERS)),
    row("addressRange-13107", usage=INDICES, owners=list(PARAMETERS)),
    row("addressRange-13109", skip=2, owners=list(PARAMETERS)),
    row("countAddressRange-13114", usage=INDICES, given=COUNT, owners=COUNTED),
    row("countAddressRange-13115", skip=2, given=COUNT, owners=COUNTED),
    row("countAddressRange-13117", size=twin(4, 3), given=COUNT, owners=COUNTED),
    row("addressRange-13051", usage=INDIRECT, owners=BINDING),
    row("addressRange-13052", skip=twin(2, 1), owners=BINDING),
    row("indexType-13053", index_type=vk.INDEX_TYPE_NONE_KHR, owners=BINDING),
    row("addressRange-13056", size=0, owners=BINDING),
    row("addressRange-13064", usage=INDIRECT, owners=CONDITION),
    row("addressRange-13065", skip=2, owners=CONDITION),
    row("addressRange-13066", size=twin(4, 3), owners=CONDITION),
    row("indexType-13054", without="indexTypeUint8", given={"index_type": vk.INDEX_TYPE_UINT8}, owners=BINDING),
    row("None-13055", without="nullDescriptor", given={"size": 0, "address": 0}, owners=BINDING),
    device=DEVICE,
)
def test_range(gpu, owner, usage=0, more=0, flags=0, index_type=vk.INDEX_TYPE_UINT16, of_count=False, **changes):
    usage = usage or {BINDING: INDICES, CONDITION: CONDITIONS}.get(owner, INDIRECT)
    given = address_range(gpu, usage | more, **changes)
    info = (
        {"countAddressRange": given, "countAddressFlags": flags}
        if of_count
        else {"addressRange": given, "addressFlags": flags}
    )
    if owner == BINDING:
        gpu.vkCmdBindIndexBuffer3KHR(gpu.recording(), info | {"indexType": index_type})
    elif owner == CONDITION:
        gpu.vkCmdBeginConditionalRendering2EXT(gpu.recording(), info)
    else:
        Scene(gpu, PARAMETERS[owner]).run(**{f"pInfo__{member}": value for member, value in info.items()})


FIXED = ["vkCmdDrawIndirect2KHR", "vkCmdDrawIndexedIndirect2KHR"]
STORED = ["vkCmdDrawIndirectCount2KHR", "vkCmdDrawIndexedIndirectCount2KHR"]
BYTES, TWO = "vkCmdDrawIndirectByteCount2EXT", {"pInfo__drawCount": 2}


@rows(
    row("pInfo-13110", pInfo__addressRange__size=twin(52, 44), given=TWO, owners=FIXED),
    row("pInfo-13110", pInfo__addressRange__size=twin(52, 44), given={"pInfo__maxDrawCount": 2}, owners=STORED),
    row("pInfo-13111", pInfo__drawCount=2, given={"pInfo__addressRange__stride": 0}, owners=FIXED),
    row("pInfo-13111", pInfo__maxDrawCount=2, given={"pInfo__addressRange__stride": 0}, owners=STORED),
    row("pInfo-13112", pInfo__addressRange__stride=twin(20, 12), owners=FIXED + STORED),
    row("pInfo-13113", pInfo__addressRange__stride=22, owners=FIXED + STORED),
    row("pInfo-13050", pInfo__addressRange__size=twin(12, 8), owners="vkCmdDispatchIndirect2KHR"),
    row("pInfo-13061", pCounterInfo__addressRange=lambda gpu: address_range(gpu, INDICES), owners=BYTES),
    row("pInfo-13062", pCounterInfo__addressRange=lambda gpu: address_range(gpu, skip=2), owners=BYTES),
    row("commandBuffer-13049", protected=True, owners="vkCmdDispatchIndirect2KHR"),
    row("commandBuffer-13057", protected=True, owners=FIXED[0]),
    row("commandBuffer-13058", protected=True, owners=STORED[0]),
    row("commandBuffer-13059", protected=True, owners=FIXED[1]),
    row("commandBuffer-13060", protected=True, owners=STORED[1]),
    row("commandBuffer-13067", protected=True, owners="vkCmdDrawMeshTasksIndirect2EXT"),
    row("commandBuffer-13068", protected=True, owners="vkCmdDrawMeshTasksIndirectCount2EXT"),
    row("drawIndirectCount-13119", device=COUNTING, owners=STORED[0]),
    row("drawIndirectCount-13120", device=COUNTING, owners=STORED[1]),
    row("drawIndirectCount-13069", device=COUNTING, owners="vkCmdDrawMeshTasksIndirectCount2EXT"),
    row("drawCount-02718", without="multiDrawIndirect", given=TWO, owners={FIXED[0]: DRAWN}),
    row(
        "drawCount-02719",
        pInfo__drawCount=twin(2, 3),
        given={"device": device(maxDrawIndirectCount=2)},
        owners={FIXED[0]: DRAWN},
    ),
    device=DEVICE,
)
def test_command(gpu, owner, **changes):
    run(gpu, owner, **changes)
