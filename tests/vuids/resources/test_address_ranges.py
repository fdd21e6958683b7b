import traceback
from concurrent.futures import ThreadPoolExecutor, wait

from pyvalidation.vuids.api.containers import Set
from tests.support import MemoryType, fires, row, rows, twin, vk

STRIDED, PLAIN = "vkCmdBindVertexBuffers3KHR", "vkCmdBindTransformFeedbackBuffers2EXT"
USAGES = {STRIDED: vk.BUFFER_USAGE_VERTEX_BUFFER_BIT, PLAIN: vk.BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT}
STORAGE, FEEDBACK = vk.BUFFER_USAGE_STORAGE_BUFFER_BIT, USAGES[PLAIN]
IS_STORAGE, MAYBE_STORAGE, IS_FEEDBACK, MAYBE_FEEDBACK = (
    getattr(vk, f"ADDRESS_COMMAND_{doubt}{kind}_BUFFER_USAGE_BIT_KHR")
    for kind in ("STORAGE", "TRANSFORM_FEEDBACK")
    for doubt in ("", "UNKNOWN_")
)
PROTECTED = vk.ADDRESS_COMMAND_PROTECTED_BIT_KHR


def bind(gpu, owner, offset=0, gone=None, usage=0, flags=0, feedback=MAYBE_FEEDBACK, protected=False, **members):
    usage |= vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
    usage |= 0 if protected else USAGES[owner]  # a protected buffer cannot have either usage
    memory_type = MemoryType.PROTECTED if protected else MemoryType.DEVICE_LOCAL
    buffer = gpu.bound_buffer(memory_type, usage=usage, flags=vk.BUFFER_CREATE_PROTECTED_BIT * protected)
    info = {
        "addressRange": {"address": gpu.address(buffer) + offset, "size": 256} | members,
        "addressFlags": flags | feedback,
    }
    if gone:
        gpu.destroy(buffer if gone == "buffer" else buffer.memory)
    gpu.call(owner, gpu.recording(), 0, [info | {"setStride": True} if owner == STRIDED else info])


@rows(
    row("size-11411", address=0),
    row("address-11365", size=twin(252, 256), given={"offset": 4}),
    row("VkDeviceAddress-size-11364", offset=twin(252, 256), given={"size": 4}),
    row("VkDeviceAddress-size-11364", gone="buffer"),
    row("VkDeviceAddress-None-10894", gone="memory", says="freed"),
    row("VkStridedDeviceAddressRangeKHR-stride-10957", owners=STRIDED, stride=twin(256, 260)),
    owners={STRIDED: "VkStridedDeviceAddressRangeKHR", PLAIN: "VkDeviceAddressRangeKHR"},
)
def test_range(gpu, owner, **changes):
    bind(gpu, owner, **changes)


VERTICES = {STRIDED: "VkBindVertexBuffer3InfoKHR"}
CAPTURES = {PLAIN: "VkBindTransformFeedbackBuffer2InfoEXT"}


@rows(
    row("addressRange-13098", owners=VERTICES, protected=True, also="addressRange-13074"),
    row("addressRange-13098", owners=CAPTURES, protected=True, also=f"{PLAIN}-addressRange-13091"),
    row("addressRange-13099", flags=PROTECTED),
    row("addressFlags-13100", flags=twin(MAYBE_STORAGE, MAYBE_STORAGE | IS_STORAGE)),
    row("addressFlags-13101", flags=IS_FEEDBACK),
    row("addressRange-13122", flags=twin(IS_STORAGE, 0), given={"usage": STORAGE}),
    row("addressRange-13123", flags=IS_STORAGE),
    row("addressRange-13124", feedback=twin(IS_FEEDBACK, 0), given={"usage": FEEDBACK}),
    row("addressRange-13125", owners=VERTICES, feedback=twin(0, IS_FEEDBACK)),
    owners=VERTICES | CAPTURES,
)
def test_flags(gpu, owner, **changes):
    bind(gpu, owner, **changes)


@fires(
    "VkBindTransformFeedbackBuffer2InfoEXT-addressRange-13125",
    also="vkCmdBindTransformFeedbackBuffers2EXT-addressRange-13091",
)
def test_capturing_to_an_ordinary_buffer(gpu, broken):
    buffer = gpu.bound_buffer(usage=vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT | (0 if broken else FEEDBACK))
    info = {"addressRange": {"address": gpu.address(buffer), "size": 4}, "addressFlags": IS_FEEDBACK}
    gpu.call(PLAIN, gpu.recording(), 0, [info])


def test_other_thread_destroys_an_unrelated_buffer(gpu, monkeypatch):
    """That moves the entries of the table of addresses. The size brings the rule to Python, where it can be held."""
    usage = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT | USAGES[STRIDED]
    unrelated, used = gpu.bound_buffer(usage=usage), gpu.bound_buffer(usage=usage)
    gpu.address(unrelated)
    info = {"addressRange": {"address": gpu.address(used), "size": used.info.size + 4, "stride": 8}, "setStride": True}
    commands, iterate, destructions = gpu.recording(), Set.__iter__, []

    def iterate_late(elements):
        if not destructions and any(frame.name == "within_a_buffer" for frame in traceback.extract_stack()):
            destructions.append(threads.submit(gpu.destroy, unrelated))
            wait(destructions, timeout=0.2)
        return iterate(elements)

    monkeypatch.setattr(Set, "__iter__", iterate_late)
    with gpu.expect("VUID-VkStridedDeviceAddressRangeKHR-address-11365"), ThreadPoolExecutor() as threads:
        gpu.call(STRIDED, commands, 0, [info])
    destructions[0].result()
