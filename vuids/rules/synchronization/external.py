"""Fences and semaphores that are shared with other APIs and processes."""

from typing import NamedTuple

from ... import Findings, checks, current, named, show, vk
from ...api.driver import ask, blank
from ...knowledge.chains import each_chained
from ...knowledge.sync_scopes import positions
from ...models.progress import is_stuck
from ...state import Fence, Semaphore

FenceExport = vk.VkFenceGetFdInfoKHR | vk.VkFenceGetWin32HandleInfoKHR
SemaphoreExport = (
    vk.VkSemaphoreGetFdInfoKHR | vk.VkSemaphoreGetWin32HandleInfoKHR | vk.VkSemaphoreGetZirconHandleInfoFUCHSIA
)
FenceImport = vk.VkImportFenceFdInfoKHR | vk.VkImportFenceWin32HandleInfoKHR
SemaphoreImport = (
    vk.VkImportSemaphoreFdInfoKHR | vk.VkImportSemaphoreWin32HandleInfoKHR | vk.VkImportSemaphoreZirconHandleInfoFUCHSIA
)

# An export or import of these two copies the payload. All others share it.
FENCE_COPY = vk.VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT
SEMAPHORE_COPY = vk.VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT

FENCE_FD = vk.VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT | FENCE_COPY
FENCE_NT = vk.VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_WIN32_BIT
FENCE_WIN32 = FENCE_NT | vk.VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_WIN32_KMT_BIT
SEMAPHORE_FD = vk.VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT | SEMAPHORE_COPY
D3D12_FENCE = vk.VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_D3D12_FENCE_BIT
SEMAPHORE_NT = vk.VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_WIN32_BIT | D3D12_FENCE
SEMAPHORE_WIN32 = SEMAPHORE_NT | vk.VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_WIN32_KMT_BIT
ZIRCON_EVENT = vk.VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_ZIRCON_EVENT_BIT_FUCHSIA
OPAQUE_SEMAPHORE = (SEMAPHORE_FD | SEMAPHORE_WIN32) & ~(SEMAPHORE_COPY | D3D12_FENCE)

FENCE_TYPES, SEMAPHORE_TYPES = "VkExternalFenceHandleTypeFlags", "VkExternalSemaphoreHandleTypeFlags"


class Support(NamedTuple):
    exportable: bool
    compatible: int
    from_imported: int


def _fence_support(handle_type: int) -> Support:
    question = blank(vk.VkPhysicalDeviceExternalFenceInfo, handleType=handle_type)
    answer = blank(vk.VkExternalFenceProperties)
    ask(vk.vkGetPhysicalDeviceExternalFenceProperties, current.device.physical_device, question, answer)
    exportable = answer.externalFenceFeatures & vk.VK_EXTERNAL_FENCE_FEATURE_EXPORTABLE_BIT != 0
    return Support(exportable, answer.compatibleHandleTypes, answer.exportFromImportedHandleTypes)


def _semaphore_support(handle_type: int, timeline: bool) -> Support:
    kind = blank(vk.VkSemaphoreTypeCreateInfo, semaphoreType=vk.VK_SEMAPHORE_TYPE_TIMELINE) if timeline else None
    question = blank(vk.VkPhysicalDeviceExternalSemaphoreInfo, handleType=handle_type, pNext=kind)
    answer = blank(vk.VkExternalSemaphoreProperties)
    ask(vk.vkGetPhysicalDeviceExternalSemaphoreProperties, current.device.physical_device, question, answer)
    exportable = answer.externalSemaphoreFeatures & vk.VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT != 0
    return Support(exportable, answer.compatibleHandleTypes, answer.exportFromImportedHandleTypes)


# Creation


def _can_export(
    identifier: str, info: vk.VkExportFenceCreateInfo | vk.VkExportSemaphoreCreateInfo, bit: int, support: Support
) -> Findings:
    kind = FENCE_TYPES if isinstance(info, vk.VkExportFenceCreateInfo) else SEMAPHORE_TYPES
    if not support.exportable:
        yield identifier, f"{show(info).handleTypes} has {named(kind, bit)}, which the device cannot export"
    elif rivals := info.handleTypes & ~support.compatible & ~bit:
        yield identifier, f"{show(info).handleTypes} has {named(kind, bit)}, which excludes {named(kind, rivals)}"


@checks
def fence_is_exportable(info: vk.VkExportFenceCreateInfo) -> Findings:
    for position in positions(info.handleTypes):
        yield from _can_export("handleTypes-01446", info, 1 << position, _fence_support(1 << position))


@checks
def semaphore_is_exportable(info: vk.VkSemaphoreCreateInfo) -> Findings:
    if export := info.find(vk.VkExportSemaphoreCreateInfo):
        kind = info.find(vk.VkSemaphoreTypeCreateInfo)
        timeline = kind is not None and kind.semaphoreType == vk.VK_SEMAPHORE_TYPE_TIMELINE
        for position in positions(export.handleTypes):
            support = _semaphore_support(1 << position, timeline)
            yield from _can_export("VUID-VkExportSemaphoreCreateInfo-handleTypes-01124", export, 1 << position, support)


@checks
def fence_attributes(info: vk.VkFenceCreateInfo) -> Findings:
    export = info.find(vk.VkExportFenceCreateInfo)
    if (attributes := info.find(vk.VkExportFenceWin32HandleInfoKHR)) and not (export and export.handleTypes & FENCE_NT):
        yield (
            "VUID-VkExportFenceWin32HandleInfoKHR-handleTypes-01447",
            f"{show(attributes)} needs a VkExportFenceCreateInfo with {named(FENCE_TYPES, FENCE_NT)}",
        )


@checks
def semaphore_attributes(info: vk.VkSemaphoreCreateInfo) -> Findings:
    export, attributes = info.find(vk.VkExportSemaphoreCreateInfo), info.find(vk.VkExportSemaphoreWin32HandleInfoKHR)
    if attributes and not (export and export.handleTypes & SEMAPHORE_NT):
        yield (
            "VUID-VkExportSemaphoreWin32HandleInfoKHR-handleTypes-01125",
            f"{show(attributes)} needs VkExportSemaphoreCreateInfo with one of {named(SEMAPHORE_TYPES, SEMAPHORE_NT)}",
        )


def exports_shared_event(identifier: str, info: vk.VkSemaphoreCreateInfo | vk.VkEventCreateInfo) -> Findings:
    for link in each_chained(info, vk.VkExportMetalObjectCreateInfoEXT):
        if link.exportObjectType != vk.VK_EXPORT_METAL_OBJECT_TYPE_METAL_SHARED_EVENT_BIT_EXT:
            yield identifier, f"{show(link).exportObjectType} must be a Metal shared event"


@checks
def metal_export(info: vk.VkSemaphoreCreateInfo) -> Findings:
    yield from exports_shared_event("pNext-06789", info)


# The handle types that each structure is for, and the identifier for any other.
HANDLE_TYPES = {
    vk.VkFenceGetFdInfoKHR: (FENCE_TYPES, FENCE_FD, "handleType-01456"),
    vk.VkFenceGetWin32HandleInfoKHR: (FENCE_TYPES, FENCE_WIN32, "handleType-01452"),
    vk.VkImportFenceFdInfoKHR: (FENCE_TYPES, FENCE_FD, "handleType-01464"),
    vk.VkImportFenceWin32HandleInfoKHR: (FENCE_TYPES, FENCE_WIN32, "handleType-01457"),
    vk.VkSemaphoreGetFdInfoKHR: (SEMAPHORE_TYPES, SEMAPHORE_FD, "handleType-01136"),
    vk.VkSemaphoreGetWin32HandleInfoKHR: (SEMAPHORE_TYPES, SEMAPHORE_WIN32, "handleType-01131"),
    vk.VkSemaphoreGetZirconHandleInfoFUCHSIA: (SEMAPHORE_TYPES, ZIRCON_EVENT, "handleType-04762"),
    vk.VkImportSemaphoreFdInfoKHR: (SEMAPHORE_TYPES, SEMAPHORE_FD, "handleType-01143"),
    vk.VkImportSemaphoreWin32HandleInfoKHR: (SEMAPHORE_TYPES, SEMAPHORE_WIN32, "handleType-01140"),
    vk.VkImportSemaphoreZirconHandleInfoFUCHSIA: (SEMAPHORE_TYPES, ZIRCON_EVENT, "handleType-04765"),
}


@checks
def handle_type_suits_platform(info: FenceExport | SemaphoreExport | FenceImport | SemaphoreImport) -> Findings:
    kind, allowed, identifier = HANDLE_TYPES[type(info)]
    if not info.handleType & allowed or info.handleType.bit_count() > 1:
        yield identifier, f"{show(info).handleType} must be one of {named(kind, allowed)}"


# Exports


class Export(NamedTuple):
    unrequested: str
    imported: str
    unsignalled: str


EXPORTS = {
    vk.VkFenceGetFdInfoKHR: Export(
        unrequested="handleType-01453", imported="fence-01455", unsignalled="handleType-01454"
    ),
    vk.VkFenceGetWin32HandleInfoKHR: Export(
        unrequested="handleType-01448", imported="fence-01450", unsignalled="handleType-01451"
    ),
    vk.VkSemaphoreGetFdInfoKHR: Export(
        unrequested="handleType-01132",
        imported="semaphore-01133",
        unsignalled="handleType-01135",
    ),
    vk.VkSemaphoreGetWin32HandleInfoKHR: Export(
        unrequested="handleType-01126",
        imported="semaphore-01128",
        unsignalled="handleType-01130",
    ),
    vk.VkSemaphoreGetZirconHandleInfoFUCHSIA: Export(
        unrequested="handleType-04758",
        imported="semaphore-04759",
        unsignalled="handleType-04761",
    ),
}


def _reexportable(source: Fence | Semaphore, handle_type: int) -> int:
    if isinstance(source, Fence):
        return _fence_support(handle_type).from_imported
    return _semaphore_support(handle_type, source.is_timeline).from_imported


def _is_exportable(
    statements: Export, info: FenceExport | SemaphoreExport, source: Fence | Semaphore, kind: str
) -> Findings:
    payloads = source.payloads
    origin = payloads.active.import_type
    if not origin and not payloads.export_types & info.handleType:
        yield (
            statements.unrequested,
            f"{show(info).handleType} is not among the types that {source} was created to export "
            f"({named(kind, payloads.export_types)})",
        )
    if origin and not _reexportable(source, info.handleType) & origin:
        yield (
            statements.imported,
            f"{show(info).handleType} cannot be exported from the {named(kind, origin)} that {source} has imported",
        )


@checks
def fence_export(info: FenceExport) -> Findings:
    statements = EXPORTS[type(info)]
    if info.handleType == FENCE_COPY and info.fence.payloads.active.lacks_signal:
        yield statements.unsignalled, f"{show(info).fence} is neither signalled nor submitted, so has nothing to copy"
    yield from _is_exportable(statements, info, info.fence, FENCE_TYPES)


@checks
def semaphore_export(info: SemaphoreExport) -> Findings:
    statements, semaphore = EXPORTS[type(info)], info.semaphore
    if info.handleType == SEMAPHORE_COPY and not semaphore.is_timeline and semaphore.payloads.active.lacks_signal:
        yield statements.unsignalled, f"{show(info).semaphore} has no signal to copy, neither done nor submitted"
    yield from _is_exportable(statements, info, semaphore, SEMAPHORE_TYPES)


@checks
def sync_file_export(info: vk.VkSemaphoreGetFdInfoKHR) -> Findings:
    if info.handleType != SEMAPHORE_COPY:
        return
    if info.semaphore.is_timeline:
        yield "handleType-03253", f"{show(info).semaphore} is a timeline semaphore, whose payload cannot be copied"
    elif is_stuck(info.semaphore.payloads.active.signaller):
        yield (
            "handleType-03254",
            f"the signal of {show(info).semaphore} waits for a timeline value that no submitted work signals",
        )


@checks
def one_nt_handle(info: vk.VkFenceGetWin32HandleInfoKHR | vk.VkSemaphoreGetWin32HandleInfoKHR) -> Findings:
    if isinstance(info, vk.VkFenceGetWin32HandleInfoKHR):
        if info.fence.payloads.exported_types & info.handleType & FENCE_NT:
            yield "handleType-01449", f"{show(info).handleType} has already been exported from {info.fence}"
    elif info.semaphore.payloads.exported_types & info.handleType & SEMAPHORE_NT:
        yield "handleType-01127", f"{show(info).handleType} has already been exported from {info.semaphore}"


@checks
def zircon_is_binary(
    info: vk.VkSemaphoreGetZirconHandleInfoFUCHSIA | vk.VkImportSemaphoreZirconHandleInfoFUCHSIA,
) -> Findings:
    if info.semaphore.is_timeline:
        yield (
            "semaphore-04763" if isinstance(info, vk.VkSemaphoreGetZirconHandleInfoFUCHSIA) else "semaphoreType-04768",
            f"{show(info).semaphore} is a timeline semaphore, which a Zircon event cannot stand for",
        )
