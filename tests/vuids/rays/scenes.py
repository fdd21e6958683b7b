"""Acceleration structures, and the arguments of valid commands on them, for the host and the device alike."""

import struct
from collections.abc import Callable
from typing import NamedTuple

from tests.support import Device, MemoryType, pages, vk
from tests.support.findings import listener
from tests.support.structures import changed

DIRECT, INDIRECT = "vkCmdBuildAccelerationStructuresKHR", "vkCmdBuildAccelerationStructuresIndirectKHR"
HOST = "vkBuildAccelerationStructuresKHR"
RECORDED, WITH_RANGES, BUILDS = (DIRECT, INDIRECT), (DIRECT, HOST), (DIRECT, INDIRECT, HOST)
SUBMITTED = {f"submitted {command}": command for command in RECORDED}  # as owners: the submission reports

SIZE = 1024  # of a structure and of its scratch memory, says the null driver
TOP, BOTTOM = vk.ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR, vk.ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR
GENERIC, MICROMAP = vk.ACCELERATION_STRUCTURE_TYPE_GENERIC_KHR, vk.ACCELERATION_STRUCTURE_TYPE_OPACITY_MICROMAP_KHR
UPDATE = vk.BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR
NO_INDICES, SHORTS, WORDS = vk.INDEX_TYPE_NONE_KHR, vk.INDEX_TYPE_UINT16, vk.INDEX_TYPE_UINT32
VECTOR = vk.FORMAT_R32G32B32_SFLOAT
MOVES = vk.ACCELERATION_STRUCTURE_CREATE_MOTION_BIT_NV
TWO_STATES, FOUR_STATES = vk.OPACITY_MICROMAP_FORMAT_2_STATE_KHR, vk.OPACITY_MICROMAP_FORMAT_4_STATE_KHR
IDENTITY = struct.pack("12f", 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0)

INPUT = vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR
STORAGE, SCRATCH = vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR, vk.BUFFER_USAGE_STORAGE_BUFFER_BIT
ADDRESSED = vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT
EVERY_USE = INPUT | STORAGE | SCRATCH | vk.BUFFER_USAGE_INDIRECT_BUFFER_BIT
NOWHERE = 1 << 20  # a device address in no buffer

GROUP, REPLICATED = Device(group=True), MemoryType.MULTI_INSTANCE_HOST_VISIBLE


def flag(name):
    return getattr(vk, f"BUILD_ACCELERATION_STRUCTURE_{name}")


UPDATABLE, COMPACTABLE = flag("ALLOW_UPDATE_BIT_KHR"), flag("ALLOW_COMPACTION_BIT_KHR")


def storage(gpu, usage=EVERY_USE, memory_type=MemoryType.HOST_COHERENT, size=8 * SIZE, **changes):
    """A bound buffer, with its `address`."""
    buffer = gpu.bound_buffer(memory_type, usage=usage | ADDRESSED, size=size, **changes)
    buffer.address = gpu.address(buffer)
    return buffer


def address(offset=0, **changes):
    return lambda gpu: storage(gpu, **changes).address + offset


def at(offset=0, **changes):
    return lambda gpu: {"deviceAddress": storage(gpu, **changes).address + offset}


def structure(gpu, type=BOTTOM, memory_type=MemoryType.HOST_COHERENT, buffer=None, by_address=False, **changes):
    """With its `buffer`. Where a test has taken the feature away, it is about a later command."""
    buffer = buffer or storage(gpu, memory_type=memory_type)
    with listener.collecting(forward=True):
        if by_address or type == MICROMAP:
            flags = vk.ADDRESS_COMMAND_UNKNOWN_STORAGE_BUFFER_USAGE_BIT_KHR
            area = {"address": buffer.address + changes.pop("offset", 0), "size": SIZE}
            made = gpu.vkCreateAccelerationStructure2KHR(addressRange=area, addressFlags=flags, type=type, **changes)
        else:
            made = gpu.vkCreateAccelerationStructureKHR({"buffer": buffer, "size": SIZE, "type": type}, **changes)
    made.buffer = buffer
    return made


def open_ended(buffer, offset):
    """The members of a structure that is given the rest of its buffer."""
    return {"buffer": buffer, "offset": offset, "size": buffer.info["size"] - offset}


def made(**changes):
    return lambda gpu: structure(gpu, **changes)


def orphan(gpu, **changes):
    """A built structure whose memory has been freed."""
    result = built(gpu, **changes)
    gpu.destroy(result.buffer.memory)
    return result


def run(gpu, commands):
    gpu.submit(gpu.end(commands))
    gpu.vkQueueWaitIdle(gpu.queue())


def built(gpu, kind="triangles", flags=UPDATABLE | COMPACTABLE, **changes):
    """By a recorded command that has run, which takes any memory."""
    scene = Scene(gpu, DIRECT)
    result = structure(gpu, LEVELS.get(kind, BOTTOM), **changes)
    with listener.collecting(forward=True):
        scene.build(scene.job(kind, dstAccelerationStructure=result, flags=flags))
    scene.submit()
    return result


def ready(**changes):
    return lambda gpu: built(gpu, **changes)


def instance(reference, flags=0, transform=IDENTITY):
    return transform + struct.pack("IIQ", 0xFF << 24, flags << 24, reference)


class later(NamedTuple):
    """A change that depends on the scene."""

    make: Callable


def placed(content=b""):
    return later(lambda scene: scene.place(content))


LEVELS = {"instances": TOP, "micromap": MICROMAP}
_TYPES = {
    "triangles": vk.GEOMETRY_TYPE_TRIANGLES_KHR,
    "aabbs": vk.GEOMETRY_TYPE_AABBS_KHR,
    "instances": vk.GEOMETRY_TYPE_INSTANCES_KHR,
    "spheres": vk.GEOMETRY_TYPE_SPHERES_NV,
    "swept": vk.GEOMETRY_TYPE_LINEAR_SWEPT_SPHERES_NV,
    "dense": vk.GEOMETRY_TYPE_DENSE_GEOMETRY_FORMAT_TRIANGLES_AMDX,
    "micromap": vk.GEOMETRY_TYPE_MICROMAP_KHR,
}


class Scene:
    """For one of the commands that build, or any other whose name tells the host from the device."""

    def __init__(self, gpu, command):
        self.gpu, self.command = gpu, command.removeprefix("submitted ")
        self.on_device = self.command.startswith("vkCmd")
        self.commands = gpu.recording() if self.on_device else None

    def place(self, content=b""):
        """Memory that the command can read and write."""
        if self.on_device:
            return {"deviceAddress": storage(self.gpu).address}
        return {"hostAddress": pages.writable(content=content)}

    def _data(self, kind):
        if kind == "triangles":
            vertices = {"vertexFormat": VECTOR, "vertexData": self.place(), "vertexStride": 12, "maxVertex": 2}
            return vertices | {"indexType": NO_INDICES}
        if kind in ("aabbs", "instances"):
            return {"data": self.place()} | ({"stride": 24} if kind == "aabbs" else {})
        if kind == "dense":
            usage = vk.BUFFER_USAGE_2_COMPRESSED_DATA_DGF1_BIT_AMDX | ADDRESSED
            buffer = storage(self.gpu, pNext=[vk.BufferUsageFlags2CreateInfo(usage=usage)])
            return vk.AccelerationStructureDenseGeometryFormatTrianglesDataAMDX(
                compressedData={"deviceAddress": buffer.address}, dataSize=128, numTriangles=1, numVertices=3
            )
        if kind == "micromap":
            start = storage(self.gpu).address
            usages = [{"count": 2, "format": FOUR_STATES}]
            return vk.AccelerationStructureGeometryMicromapDataKHR(
                pUsageCounts=usages, data=start, triangleArray=start + SIZE, triangleArrayStride=8
            )
        spheres = vk.AccelerationStructureGeometrySpheresDataNV
        return (spheres if kind == "spheres" else vk.AccelerationStructureGeometryLinearSweptSpheresDataNV)(
            vertexFormat=VECTOR, vertexData=self.place(), vertexStride=12, indexType=NO_INDICES,
            radiusFormat=vk.FORMAT_R32_SFLOAT, radiusData=self.place(), radiusStride=4,
        )  # fmt: skip

    def job(self, kind="triangles", *, then=(), **changes):
        """One element of pInfos, with its ranges. `then` lists the kinds of further geometries.

        Changes are to the info; or by `data__`, `geometry__`, `range__` and `link__` to parts of the first geometry,
        where `link` is a structure in the chain of its data; or to the `ranges` as a whole.
        """
        changes = {key: value.make(self) if isinstance(value, later) else value for key, value in changes.items()}
        parts = {"data": self._data(kind), "geometry": {}, "range": {"primitiveCount": 1}, "link": None, "ranges": ()}
        parts = changed(parts, {key: changes.pop(key) for key in list(changes) if key.split("__")[0] in parts})
        if parts["link"] is not None:
            parts["data"]["pNext"] = [parts["link"]]
        listed = [_geometry(kind, parts["data"]) | parts["geometry"], *(_geometry(k, self._data(k)) for k in then)]
        level = LEVELS.get(kind, BOTTOM)
        info = {"type": level, changes.pop("array", "pGeometries"): listed, "scratchData": self.place()}
        if "dstAccelerationStructure" not in changes:
            info["dstAccelerationStructure"] = structure(self.gpu, level)
        ranges = None if kind in ("dense", "micromap") else [parts["range"]] + [{"primitiveCount": 1}] * len(then)
        return changed(info, changes), ranges if parts["ranges"] == () else parts["ranges"]

    def call(self, *arguments, operation=0, **members):
        return self.gpu.call(self.command, self.commands if self.on_device else operation, *arguments, **members)

    def build(self, *jobs, **changes):
        arguments = {"pInfos": [info for info, _ in jobs]}
        if self.command == INDIRECT:
            counts = [[each["primitiveCount"] for each in ranges] if ranges else [0, 0] for _, ranges in jobs]
            arguments |= {"ppMaxPrimitiveCounts": counts, "pIndirectStrides": [16] * len(jobs)}
            arguments["pIndirectDeviceAddresses"] = [storage(self.gpu).address] * len(jobs)
        else:
            arguments["ppBuildRangeInfos"] = [ranges for _, ranges in jobs]
        self.call(**arguments | changes)

    def submit(self):
        """Run what was recorded, and begin anew."""
        if self.on_device:
            run(self.gpu, self.commands)
            self.commands = self.gpu.recording()


def _geometry(kind, data):
    place = {"geometry": {kind: data}} if kind in ("triangles", "aabbs", "instances") else {"pNext": [data]}
    return {"geometryType": _TYPES[kind], **place}


def build(gpu, command, kind="triangles", **changes):
    scene = Scene(gpu, command)
    scene.build(scene.job(kind, **changes))
    return scene
