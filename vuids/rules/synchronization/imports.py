"""Giving a fence or semaphore a payload from outside."""

from typing import NamedTuple

from ... import Findings, checks, show, vk
from ...api.inspection import file_identity
from ...models.progress import UNFINISHED
from .external import FENCE_COPY, FENCE_NT, OPAQUE_SEMAPHORE, SEMAPHORE_COPY, SEMAPHORE_NT

# The structure's parameter, its member that is imported into, and the identifier for that being in use.
IDLE = {
    vk.vkImportFenceFdKHR: ("pImportFenceFdInfo", "fence", "fence-01463"),
    vk.vkImportFenceWin32HandleKHR: ("pImportFenceWin32HandleInfo", "fence", "fence-04448"),
    vk.vkImportSemaphoreFdKHR: ("pImportSemaphoreFdInfo", "semaphore", "semaphore-01142"),
    vk.vkImportSemaphoreZirconHandleFUCHSIA: ("pImportSemaphoreZirconHandleInfo", "semaphore", "semaphore-04764"),
}


class Naming(NamedTuple):
    nameable: int
    unnameable: str
    both: str
    no_name: str
    no_handle: str


NAMES = {
    vk.VkImportFenceWin32HandleInfoKHR: Naming(
        nameable=FENCE_NT,
        unnameable="handleType-01459",
        both="handle-01462",
        no_name="handleType-01460",
        no_handle="handleType-01461",
    ),
    vk.VkImportSemaphoreWin32HandleInfoKHR: Naming(
        nameable=SEMAPHORE_NT,
        unnameable="handleType-01466",
        both="handle-01469",
        no_name="handleType-01467",
        no_handle="handleType-01468",
    ),
}


@checks
def target_is_idle(
    call: vk.vkImportFenceFdKHR
    | vk.vkImportFenceWin32HandleKHR
    | vk.vkImportSemaphoreFdKHR
    | vk.vkImportSemaphoreZirconHandleFUCHSIA,
) -> Findings:
    parameter, member, identifier = IDLE[type(call)]
    info = getattr(call, parameter)
    if getattr(info, member).in_use:
        yield identifier, f"{getattr(show(info), member)} is used by {UNFINISHED}"


@checks
def handle_or_name(info: vk.VkImportFenceWin32HandleInfoKHR | vk.VkImportSemaphoreWin32HandleInfoKHR) -> Findings:
    nameable, unnameable, both, no_name, no_handle = NAMES[type(info)]
    if info.raw.name and not info.handleType & nameable:
        yield unnameable, f"{show(info).name} must be NULL, as a handle of {show(info).handleType} has no name"
    if info.raw.name and info.raw.handle:
        yield both, f"{show(info).name} must be NULL, as {show(info).handle} is given"
    if not info.raw.name and not info.raw.handle:
        yield no_name, f"{show(info).name} must name what to import, as there is no handle"
        yield no_handle, f"{show(info).handle} must be what to import, as there is no name"


@checks
def descriptor_is_open(info: vk.VkImportFenceFdInfoKHR | vk.VkImportSemaphoreFdInfoKHR) -> Findings:
    if isinstance(info, vk.VkImportFenceFdInfoKHR):
        identifier, sync_file = "fd-01541", FENCE_COPY
    else:
        identifier, sync_file = "fd-01544", SEMAPHORE_COPY
    stands_for_signal = info.fd == -1 and info.handleType == sync_file
    if not stands_for_signal and file_identity(info.fd) is None:
        yield identifier, f"{show(info).fd} is not an open file descriptor. An earlier import may have consumed it"


@checks
def fence_copy_is_temporary(info: vk.VkImportFenceFdInfoKHR) -> Findings:
    if info.handleType == FENCE_COPY and not info.flags & vk.VK_FENCE_IMPORT_TEMPORARY_BIT:
        yield "handleType-07306", f"{show(info).flags} needs VK_FENCE_IMPORT_TEMPORARY_BIT for a sync file"


@checks
def semaphore_copy_is_temporary(info: vk.VkImportSemaphoreFdInfoKHR) -> Findings:
    if info.handleType == SEMAPHORE_COPY and not info.flags & vk.VK_SEMAPHORE_IMPORT_TEMPORARY_BIT:
        yield "handleType-07307", f"{show(info).flags} needs VK_SEMAPHORE_IMPORT_TEMPORARY_BIT for a sync file"


@checks
def timeline_is_permanent(info: vk.VkImportSemaphoreFdInfoKHR | vk.VkImportSemaphoreWin32HandleInfoKHR) -> Findings:
    """An opaque handle comes from a semaphore of the same type as the one that imports it."""
    temporary = info.flags & vk.VK_SEMAPHORE_IMPORT_TEMPORARY_BIT
    if temporary and info.handleType & OPAQUE_SEMAPHORE and info.semaphore.is_timeline:
        yield (
            "flags-03323" if isinstance(info, vk.VkImportSemaphoreFdInfoKHR) else "flags-03322",
            f"{show(info).flags} cannot make the import of a timeline into {info.semaphore} temporary",
        )
