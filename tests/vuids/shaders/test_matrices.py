from tests.support import Device, pages, row, rows, twin, valid, vk

HALF, EIGHT_BITS = vk.COMPONENT_TYPE_FLOAT16_KHR, vk.COMPONENT_TYPE_FLOAT8_E4M3_EXT
UNLISTED = vk.COMPONENT_TYPE_FLOAT8_E5M2_EXT
OPTIMAL = vk.COOPERATIVE_VECTOR_MATRIX_LAYOUT_INFERENCING_OPTIMAL_NV
CONVERSION = "VUID-VkConvertCooperativeVectorMatrixInfoNV"


def conversion(room=128, **members):
    """Of 8 by 8 halves, by rows."""
    shape = {"numRows": 8, "numColumns": 8, "srcStride": 16, "dstStride": 16, "srcSize": 128, "pDstSize": [room]}
    return shape | {"srcComponentType": HALF, "dstComponentType": HALF} | members


@rows(
    row("pInfo-10073", source=None),
    row("pInfo-10074", srcSize=127),
    row("pInfo-10075", room=127),
    row("pInfo-10076", target=twin(128, 64)),
    valid("asking for the size", source=None, target=None, room=0, srcSize=0),
    row(f"{CONVERSION}-srcLayout-10077", srcStride=14),
    row(f"{CONVERSION}-dstLayout-10078", dstStride=twin(18, 17), given={"room": 256}),
    row(f"{CONVERSION}-srcComponentType-10079", srcComponentType=twin(EIGHT_BITS, UNLISTED)),
    row(
        f"{CONVERSION}-dstComponentType-10080",
        dstComponentType=twin(EIGHT_BITS, UNLISTED),
        given={"dstLayout": OPTIMAL},
    ),
    row(f"{CONVERSION}-srcComponentType-10081", dstComponentType=vk.COMPONENT_TYPE_SINT8_KHR),
    row(f"{CONVERSION}-dstComponentType-10082", dstLayout=twin(OPTIMAL, 0), given={"dstComponentType": EIGHT_BITS}),
    owners="vkConvertCooperativeVectorMatrixNV",
)
def test_on_the_host(gpu, owner, source=0, target=1024, **changes):
    memory = pages.writable()
    source, target = ({"hostAddress": 0 if offset is None else memory + offset} for offset in (source, target))
    gpu.call(owner, conversion(srcData=source, dstData=target, **changes))


@rows(
    row("pInfo-10083", source=1 << 20),
    row("pInfo-10895", targets=[1 << 20]),
    row("pInfo-10084", source=32),
    row("pInfo-10085", targets=[544]),
    row("pInfo-10086", srcSize=127),
    row("pInfo-10087", room=127),
    row("None-10088", targets=twin([512, 640], [512, 576])),
    row("None-10088", targets=twin([128], [64])),
    owners="vkCmdConvertCooperativeVectorMatrixNV",
)
def test_on_the_device(gpu, owner, source=0, targets=(512,), **changes):
    start = gpu.address(gpu.bound_buffer(size=1024, usage=vk.BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT))
    infos = [
        conversion(srcData={"deviceAddress": start + source}, dstData={"deviceAddress": start + target}, **changes)
        for target in targets
    ]
    gpu.call(owner, gpu.recording(), infos)


def lacking(feature):
    return Device(limits={feature: 0}, without=feature)


QUESTION = "VUID-VkPhysicalDeviceCooperativeMatrixInfo2EXT"
WORKGROUP = {"scope": vk.SCOPE_WORKGROUP_KHR, "invocations": 64}


@rows(
    row("cooperativeMatrixProperties2-13371", device=lacking("cooperativeMatrixProperties2")),
    row(f"{QUESTION}-scope-13372", scope=vk.SCOPE_DEVICE_KHR),
    row(
        f"{QUESTION}-cooperativeMatrixWorkgroupScope-13373",
        device=lacking("cooperativeMatrixWorkgroupScope"),
        given=WORKGROUP,
    ),
    row(f"{QUESTION}-subgroupSize-13374", subgroupSize=48),
    row(f"{QUESTION}-scope-13375", subgroupSize=twin(32, 16)),
    row(f"{QUESTION}-scope-13376", subgroupSize=twin(64, 128)),
    row(f"{QUESTION}-scope-13377", subgroupSize=twin(32, 64), given={"device": lacking("subgroupSizeControl")}),
    row(f"{QUESTION}-invocations-13378", invocations=96, given=WORKGROUP),
    row(f"{QUESTION}-subgroupSize-13379", invocations=32, given=WORKGROUP | {"subgroupSize": 64}),
    row(f"{QUESTION}-scope-13380", invocations=twin(1024, 2048), given=WORKGROUP),
    row(f"{QUESTION}-invocations-13381", invocations=32),
    owners="vkGetPhysicalDeviceCooperativeMatrixProperties2EXT",
)
def test_question(gpu, owner, **members):
    gpu.call(owner, {"scope": vk.SCOPE_SUBGROUP_KHR} | members)
