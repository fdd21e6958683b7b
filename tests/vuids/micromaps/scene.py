"""Micromaps, and the arguments of valid commands on them, for the host and the device alike."""

import struct

from tests.support import MemoryType, pages, vk
from tests.vuids.rays import scenes as rays
from tests.vuids.rays.scenes import SCRATCH

SIZE = 1024  # of a micromap and of its scratch memory, says the null driver
OPACITY, DISPLACEMENT = vk.MICROMAP_TYPE_OPACITY_MICROMAP_EXT, vk.MICROMAP_TYPE_DISPLACEMENT_MICROMAP_NV
COMPACTION = vk.BUILD_MICROMAP_ALLOW_COMPACTION_BIT_EXT
COMPACTED_SIZE = vk.QUERY_TYPE_MICROMAP_COMPACTED_SIZE_EXT
SERIALIZATION_SIZE = vk.QUERY_TYPE_MICROMAP_SERIALIZATION_SIZE_EXT
INPUT = vk.BUFFER_USAGE_MICROMAP_BUILD_INPUT_READ_ONLY_BIT_EXT


def storage(gpu, usage=INPUT | SCRATCH, **changes):
    return rays.storage(gpu, usage | vk.BUFFER_USAGE_MICROMAP_STORAGE_BIT_EXT, **changes)


def micromap(gpu, memory_type=MemoryType.HOST_COHERENT, buffer=None, **changes):
    return gpu.vkCreateMicromapEXT({"buffer": buffer or storage(gpu, memory_type=memory_type), "size": SIZE}, **changes)


def built(gpu, memory_type=MemoryType.HOST_COHERENT, flags=COMPACTION):
    """Constructed by a recorded command, which takes any memory."""
    made = micromap(gpu, memory_type)
    run(gpu, "vkCmdBuildMicromapsEXT", [build_info(gpu, "vkCmdBuildMicromapsEXT", dstMicromap=made, flags=flags)])
    return made


def orphan(gpu):
    """A built micromap whose memory has been freed."""
    made = built(gpu)
    gpu.destroy(made.info.buffer.memory)
    return made


def triangles(*listed, stride=8):
    """Each as its data offset, subdivision level and format. Nothing is readable behind the last."""
    return pages.at_edge(bytes(stride - 8).join(struct.pack("IHH", *each) for each in listed))


def on_device(command):
    return command.startswith("vkCmd")


def place(gpu, command):
    """Memory that the command can read and write."""
    return {"deviceAddress": storage(gpu).address} if on_device(command) else {"hostAddress": pages.writable()}


def build_info(gpu, command, **changes):
    """One triangle of level 0 and format 1, which both types of micromap have."""
    info = {
        "dstMicromap": changes.get("dstMicromap") or micromap(gpu, type=changes.get("type", OPACITY)),
        "pUsageCounts": [{"count": 1, "format": 1}],
        "data": place(gpu, command),
        "scratchData": place(gpu, command),
        "triangleArray": place(gpu, command) if on_device(command) else {"hostAddress": triangles((0, 0, 1))},
        "triangleArrayStride": 8,
    }
    return info | changes


def copy_info(gpu, command, **changes):
    if "MemoryTo" in command:
        return {
            "src": place(gpu, command),
            "dst": micromap(gpu),
            "mode": vk.COPY_MICROMAP_MODE_DESERIALIZE_EXT,
        } | changes
    source = changes.get("src") or built(gpu)
    if "ToMemory" in command:
        return {"src": source, "dst": place(gpu, command), "mode": vk.COPY_MICROMAP_MODE_SERIALIZE_EXT} | changes
    return {"src": source, "dst": micromap(gpu), "mode": vk.COPY_MICROMAP_MODE_CLONE_EXT} | changes


def run(gpu, command, argument, commands=None, operation=0):
    """Call a build or a copy, or record it."""
    return gpu.call(command, (commands or gpu.recording()) if on_device(command) else operation, argument)


def measure(gpu, command, micromaps, commands=None, **changes):
    arguments = {"pMicromaps": micromaps, "queryType": COMPACTED_SIZE}
    if not on_device(command):
        return gpu.call(command, **arguments | {"dataSize": 8 * len(micromaps), "stride": 8} | changes)
    commands = commands or gpu.recording()
    pool = changes.get("queryPool") or gpu.query_pool(queryType=changes.get("queryType", COMPACTED_SIZE))
    gpu.vkCmdResetQueryPool(commands, pool, 0, 4)
    return gpu.call(command, commands, **arguments | {"queryPool": pool} | changes)
