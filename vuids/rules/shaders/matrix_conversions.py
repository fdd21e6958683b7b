"""Conversions of matrices for cooperative vectors."""

from typing import NamedTuple

from ... import Findings, checks, current, show, vk
from ...api.containers import scratch
from ...api.driver import ask_all
from ...api.ranges import RangeMap
from ...knowledge.addresses import buffer_at
from ...knowledge.comparisons import intersect, is_multiple

Conversion = vk.VkConvertCooperativeVectorMatrixInfoNV

ADDRESS_ALIGNMENT = 64
ROW_MAJOR = vk.VK_COOPERATIVE_VECTOR_MATRIX_LAYOUT_ROW_MAJOR_NV
PLAIN_LAYOUTS = (ROW_MAJOR, vk.VK_COOPERATIVE_VECTOR_MATRIX_LAYOUT_COLUMN_MAJOR_NV)


def _types(names: str) -> tuple[int, ...]:
    return tuple(getattr(vk, f"VK_COMPONENT_TYPE_{name}") for name in names.split())


EIGHT_BIT_FLOATS = _types("FLOAT8_E4M3_EXT FLOAT8_E5M2_EXT")
SMALL_FLOATS = EIGHT_BIT_FLOATS + _types("FLOAT6_E2M3_EXT FLOAT6_E3M2_EXT FLOAT4_E2M1_EXT FLOAT8_UNSIGNED_E8M0_EXT")
LOWER_PRECISIONS = {
    vk.VK_COMPONENT_TYPE_FLOAT32_KHR: SMALL_FLOATS + _types("FLOAT16_KHR BFLOAT16_KHR"),
    vk.VK_COMPONENT_TYPE_FLOAT16_KHR: SMALL_FLOATS + _types("BFLOAT16_KHR"),
}
SIZES = {
    component: size
    for size, components in (
        (1, EIGHT_BIT_FLOATS + _types("SINT8_KHR UINT8_KHR")),
        (2, _types("FLOAT16_KHR BFLOAT16_KHR SINT16_KHR UINT16_KHR")),
        (4, _types("FLOAT32_KHR SINT32_KHR UINT32_KHR")),
        (8, _types("FLOAT64_KHR SINT64_KHR UINT64_KHR")),
    )
    for component in components
}


class Side(NamedTuple):
    """The members that describe a conversion's source or destination."""

    type: str
    layout: str
    stride: str
    wrong_stride: str


SOURCE = Side("srcComponentType", "srcLayout", "srcStride", "srcLayout-10077")
TARGET = Side("dstComponentType", "dstLayout", "dstStride", "dstLayout-10078")


def _element_size(info: Conversion, side: Side) -> int:
    return SIZES.get(getattr(info, side.type), 0)


def _line_size(info: Conversion, side: Side) -> int:
    return _element_size(info, side) * (info.numColumns if getattr(info, side.layout) == ROW_MAJOR else info.numRows)


def _packed_size(info: Conversion, side: Side) -> int:
    return _element_size(info, side) * info.numRows * info.numColumns


def _least_size(info: Conversion, side: Side) -> int:
    """The driver's own layouts may take more."""
    if getattr(info, side.layout) not in PLAIN_LAYOUTS:
        return _packed_size(info, side)
    lines = info.numRows if getattr(info, side.layout) == ROW_MAJOR else info.numColumns
    return int((lines - 1) * getattr(info, side.stride) + _line_size(info, side)) if lines else 0


def _dense_size(info: Conversion, side: Side) -> int:
    """The bytes from its start that it is sure to access. Another matrix may lie between its lines."""
    has_gaps = getattr(info, side.layout) in PLAIN_LAYOUTS and getattr(info, side.stride) != _line_size(info, side)
    return min(_line_size(info, side), _packed_size(info, side)) if has_gaps else _packed_size(info, side)


def _holds(identifier: str, info: Conversion, side: Side, size: int, shown: object) -> Findings:
    if size < _least_size(info, side):
        yield identifier, f"{shown} is too small for the matrix, which takes at least {_least_size(info, side)} bytes"


@checks
def strides_hold_a_line(info: Conversion) -> Findings:
    for side in (SOURCE, TARGET):
        stride, shown = getattr(info, side.stride), getattr(show(info), side.stride)
        if getattr(info, side.layout) not in PLAIN_LAYOUTS or not _element_size(info, side):
            continue
        if stride < _line_size(info, side):
            yield side.wrong_stride, f"{shown} is less than the {_line_size(info, side)} bytes of a row or column"
        else:
            yield from is_multiple(side.wrong_stride, stride, _element_size(info, side), shown)


def _is_lower(one: int, other: int) -> bool:
    return any(one == each for each in LOWER_PRECISIONS.get(other, ()))


@checks
def types_can_be_converted(info: Conversion) -> Findings:
    source, target = info.srcComponentType, info.dstComponentType
    if source != target and not _is_lower(source, target) and not _is_lower(target, source):
        yield (
            "srcComponentType-10081",
            f"{show(info).srcComponentType} cannot be converted to {show(info).dstComponentType}",
        )
    if target in EIGHT_BIT_FLOATS and info.dstLayout in PLAIN_LAYOUTS:
        yield "dstComponentType-10082", f"{show(info).dstComponentType} needs an optimal {show(info).dstLayout}"


@checks
def types_are_supported(info: Conversion) -> Findings:
    gpu = current.device.physical_device
    offers = ask_all(
        vk.vkGetPhysicalDeviceCooperativeVectorPropertiesNV, gpu, element=vk.VkCooperativeVectorPropertiesNV
    )
    for identifier, side in (("srcComponentType-10079", SOURCE), ("dstComponentType-10080", TARGET)):
        kind = getattr(info, side.type)
        if kind != vk.VK_COMPONENT_TYPE_FLOAT32_KHR and not any(each.matrixInterpretation == kind for each in offers):
            yield identifier, f"{getattr(show(info), side.type)} is no matrixInterpretation that the device lists"


@checks
def host_converts(call: vk.vkConvertCooperativeVectorMatrixNV) -> Findings:
    info, shown = call.pInfo, show(call).pInfo
    source, target = info.srcData.raw.hostAddress, info.dstData.raw.hostAddress
    if source:
        yield from _holds("pInfo-10074", info, SOURCE, info.srcSize, shown.srcSize)
    if not target:
        return
    yield from _holds("pInfo-10075", info, TARGET, info.pDstSize[0], shown.pDstSize[0])
    if not source:
        yield "pInfo-10073", f"{shown.dstData.hostAddress} must be NULL, as srcData.hostAddress is"
    elif intersect(source, _dense_size(info, SOURCE), target, _dense_size(info, TARGET)):
        yield "pInfo-10076", f"the matrices at {shown.srcData.hostAddress} and {shown.dstData.hostAddress} overlap"


@checks
def device_converts(call: vk.vkCmdConvertCooperativeVectorMatrixNV) -> Findings:
    for info in call.pInfos:
        source, target, shown = info.srcData.deviceAddress, info.dstData.deviceAddress, show(info)
        if not buffer_at(source):
            yield "pInfo-10083", f"{shown.srcData.deviceAddress} is in no buffer"
        if not buffer_at(target):
            yield "pInfo-10895", f"{shown.dstData.deviceAddress} is in no buffer"
        yield from is_multiple("pInfo-10084", source, ADDRESS_ALIGNMENT, shown.srcData.deviceAddress)
        yield from is_multiple("pInfo-10085", target, ADDRESS_ALIGNMENT, shown.dstData.deviceAddress)
        yield from _holds("pInfo-10086", info, SOURCE, info.srcSize, shown.srcSize)
        yield from _holds("pInfo-10087", info, TARGET, info.pDstSize[0], shown.pDstSize[0])


def _end(start: int, info: Conversion, side: Side) -> int:
    return min(start + _dense_size(info, side), vk.VK_WHOLE_SIZE)


@checks
def conversions_are_apart(call: vk.vkCmdConvertCooperativeVectorMatrixNV) -> Findings:
    written = scratch(RangeMap[int])
    for info in call.pInfos:
        start = info.dstData.deviceAddress
        if any(True for _ in written.parts(start, _end(start, info, TARGET))):
            yield "None-10088", f"the matrix at {show(info).dstData.deviceAddress} overlaps an earlier destination"
        written.set(start, _end(start, info, TARGET), 1)
    for info in call.pInfos:
        start = info.srcData.deviceAddress
        if any(True for _ in written.parts(start, _end(start, info, SOURCE))):
            yield "None-10088", f"the matrix at {show(info).srcData.deviceAddress} overlaps a destination"
