import os

from tests.support import Device, pages, row, rows, twin, valid, vk

# Fences and semaphores number these alike, but for sync files.
OPAQUE_FD, NT, KMT = 1, 2, 4
FENCE_SYNC_FD = vk.EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT
SYNC_FD = vk.EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT
ZIRCON = vk.EXTERNAL_SEMAPHORE_HANDLE_TYPE_ZIRCON_EVENT_BIT_FUCHSIA
TEMPORARY = 1
SIGNALLED = {"fd": -1, "flags": TEMPORARY}

FENCE_FD, FENCE_WIN32 = "VkFenceGetFdInfoKHR", "VkFenceGetWin32HandleInfoKHR"
FD, WIN32, FUCHSIA = (f"VkSemaphoreGet{end}" for end in ("FdInfoKHR", "Win32HandleInfoKHR", "ZirconHandleInfoFUCHSIA"))
FENCE_FROM_FD, FENCE_FROM_WIN32 = "VkImportFenceFdInfoKHR", "VkImportFenceWin32HandleInfoKHR"
FROM_FD, FROM_WIN32, FROM_FUCHSIA = (
    name.replace("VkSemaphoreGet", "VkImportSemaphore") for name in (FD, WIN32, FUCHSIA)
)

NO_EXPORTS = Device(steer=lambda driver: driver.set_external_support(exports=False))
COMPATIBLE = Device(steer=lambda driver: driver.set_external_support(compatible=NT | KMT))
NO_REEXPORTS = Device(limits={"exportFromImportedHandleTypes": 0})


def kind_of(owner):
    return "fence" if "Fence" in owner else "semaphore"


def native_type(owner):
    return OPAQUE_FD if "Fd" in owner else NT if "Win32" in owner else ZIRCON


def create(gpu, owner, types=0, timeline=False, chain=()):
    if kind_of(owner) == "fence":
        return gpu.fence(pNext=[vk.ExportFenceCreateInfo(handleTypes=types), *chain])
    chain = [vk.ExportSemaphoreCreateInfo(handleTypes=types), *chain]
    return gpu.timeline(pNext=chain) if timeline else gpu.semaphore(pNext=chain)


def signal(gpu, target, **changes):
    gpu.submit(**{"fence": target} if target.type == "VkFence" else {"signal": [target]}, **changes)


def export(gpu, owner, source, handle_type):
    command = "vkGet" + owner[2:].replace("Get", "").replace("Info", "")
    handle = gpu.call(command, {kind_of(owner): source, "handleType": handle_type})
    if "Fd" in owner:
        os.close(handle)


def take(gpu, owner, target, **changes):
    info = {kind_of(owner): target, "handleType": native_type(owner)}
    if "Fd" in owner:
        info["fd"] = changes.get("fd") or os.memfd_create("payload")
    else:
        info["handle" if "Win32" in owner else "zirconHandle"] = 4
    try:
        gpu.call("vk" + owner[2:].replace("Info", ""), info | changes)
    finally:
        if "Fd" in owner and "fd" not in changes:  # the null driver closes only descriptors of its own
            os.close(info["fd"])


@rows(
    row("handleTypes-01446", device=NO_EXPORTS, owners="VkExportFenceCreateInfo"),
    row(
        "handleTypes-01446",
        device=twin(COMPATIBLE, Device()),
        given={"types": NT | KMT},
        owners="VkExportFenceCreateInfo",
    ),
    row("handleTypes-01124", device=NO_EXPORTS, owners="VkExportSemaphoreCreateInfo"),
    row(
        "handleTypes-01124",
        device=twin(COMPATIBLE, Device()),
        given={"types": NT | KMT},
        owners="VkExportSemaphoreCreateInfo",
    ),
    row("handleTypes-01447", types=KMT, owners="VkExportFenceWin32HandleInfoKHR"),
    row("handleTypes-01125", types=KMT, owners="VkExportSemaphoreWin32HandleInfoKHR"),
)
def test_creation(gpu, owner, types=NT):
    create(gpu, owner, types, chain=[getattr(vk, owner[2:])()] if "Win32" in owner else [])


@rows(
    row("pNext-06789", kind=vk.EXPORT_METAL_OBJECT_TYPE_METAL_BUFFER_BIT_EXT, owners="VkSemaphoreCreateInfo"),
    row("pNext-06790", kind=vk.EXPORT_METAL_OBJECT_TYPE_METAL_BUFFER_BIT_EXT, owners="VkEventCreateInfo"),
)
def test_metal(gpu, owner, kind=vk.EXPORT_METAL_OBJECT_TYPE_METAL_SHARED_EVENT_BIT_EXT):
    make = gpu.event if "Event" in owner else gpu.semaphore
    make(pNext=[vk.ExportMetalObjectCreateInfoEXT(exportObjectType=kind)])


def exporting(owner, platform, unrequested, imported, unsignalled):
    copy = FENCE_SYNC_FD if "Fence" in owner else SYNC_FD
    yield row(platform, handle_type=KMT if "Fd" in owner else OPAQUE_FD, owners=owner)
    yield row(unrequested, requested=False, owners=owner)
    yield row(imported, device=NO_REEXPORTS, given={"steps": ["import"]}, owners=owner)
    if "Fd" in owner:
        signalled = {"handle_type": copy}
        yield row(unsignalled, steps=twin(["signal"], []), given=signalled, owners=owner)
        yield row(unsignalled, steps=twin(["signal"], ["signal", "export"]), given=signalled, owners=owner)
    else:  # no handle type of these platforms copies its payload
        yield row(unsignalled, handle_type=copy, also=platform, owners=owner)
    if owner == FD:
        yield row(unsignalled, steps=twin(["signal"], ["signal", "wait"]), given=signalled, owners=owner)


@rows(
    *exporting(FENCE_FD, "handleType-01456", "handleType-01453", "fence-01455", "handleType-01454"),
    *exporting(FENCE_WIN32, "handleType-01452", "handleType-01448", "fence-01450", "handleType-01451"),
    *exporting(FD, "handleType-01136", "handleType-01132", "semaphore-01133", "handleType-01135"),
    *exporting(WIN32, "handleType-01131", "handleType-01126", "semaphore-01128", "handleType-01130"),
    *exporting(FUCHSIA, "handleType-04762", "handleType-04758", "semaphore-04759", "handleType-04761"),
    row("handleType-01449", handle_type=twin(KMT, NT), given={"steps": ["export"]}, owners=FENCE_WIN32),
    row("handleType-01127", handle_type=twin(KMT, NT), given={"steps": ["export"]}, owners=WIN32),
    row("handleType-03253", handle_type=SYNC_FD, given={"timeline": True}, owners=FD),
    row("handleType-03254", steps=twin(["signal"], ["stall", "signal"]), given={"handle_type": SYNC_FD}, owners=FD),
    row("semaphore-04763", timeline=True, owners=FUCHSIA),
    valid("signalled again", handle_type=SYNC_FD, steps=["signal", "wait", "signal", "export", "signal"], owners=FD),
)
def test_export(gpu, owner, handle_type=None, requested=True, timeline=False, steps=()):
    handle_type = handle_type or native_type(owner)
    source = create(gpu, owner, handle_type * requested, timeline)
    actions = {
        "signal": lambda: signal(gpu, source),
        "wait": lambda: gpu.submit(wait=[source]),
        "stall": lambda: gpu.submit(wait=[(gpu.timeline(), 1)]),
        "export": lambda: export(gpu, owner, source, handle_type),
        "import": lambda: take(gpu, "VkImport" + owner[2:].replace("Get", ""), source),
    }
    for step in (*steps, "export"):
        actions[step]()


def named(owner, unnameable, both, *neither):
    name = {"name": lambda gpu: pages.writable()}
    yield row(unnameable, handleType=KMT, given=name | {"handle": 0}, owners=owner)
    yield row(both, handle=twin(0, 4), given=name, owners=owner)
    yield row(neither, handle=0, owners=owner)


@rows(
    row("handleType-01464", handleType=NT, owners=FENCE_FROM_FD),
    row("handleType-01457", handleType=OPAQUE_FD, owners=FENCE_FROM_WIN32),
    row("handleType-01143", handleType=NT, owners=FROM_FD),
    row("handleType-01140", handleType=OPAQUE_FD, owners=FROM_WIN32),
    row("handleType-04765", handleType=OPAQUE_FD, owners=FROM_FUCHSIA),
    *named(FENCE_FROM_WIN32, "handleType-01459", "handle-01462", "handleType-01460", "handleType-01461"),
    *named(FROM_WIN32, "handleType-01466", "handle-01469", "handleType-01467", "handleType-01468"),
    row("handleType-07306", flags=twin(TEMPORARY, 0), given={"handleType": FENCE_SYNC_FD}, owners=FENCE_FROM_FD),
    row("handleType-07307", flags=twin(TEMPORARY, 0), given={"handleType": SYNC_FD}, owners=FROM_FD),
    row("fd-01541", handleType=twin(FENCE_SYNC_FD, OPAQUE_FD), given=SIGNALLED, owners=FENCE_FROM_FD),
    row("fd-01544", fd=twin(-1, 1 << 30), given=SIGNALLED | {"handleType": SYNC_FD}, owners=FROM_FD),
    row("flags-03323", flags=TEMPORARY, given={"timeline": True}, owners=FROM_FD),
    row("flags-03322", flags=TEMPORARY, given={"timeline": True}, owners=FROM_WIN32),
    row("semaphoreType-04768", timeline=True, owners=FROM_FUCHSIA),
    row("vkImportFenceFdKHR-fence-01463", busy=True, owners=FENCE_FROM_FD),
    row("vkImportFenceWin32HandleKHR-fence-04448", busy=True, owners=FENCE_FROM_WIN32),
    row("vkImportSemaphoreFdKHR-semaphore-01142", busy=True, owners=FROM_FD),
    row("vkImportSemaphoreZirconHandleFUCHSIA-semaphore-04764", busy=True, owners=FROM_FUCHSIA),
)
def test_import(gpu, owner, timeline=False, busy=False, **changes):
    target = create(gpu, owner, timeline=timeline)
    if busy:
        signal(gpu, target)
    take(gpu, owner, target, **changes)


@rows(row("pWaitSemaphores-03238", flags=twin(0, TEMPORARY)), owners="vkQueueSubmit")
def test_a_wait_ends_a_temporary_import(gpu, owner, flags):
    semaphore = gpu.semaphore()
    take(gpu, FROM_FD, semaphore, flags=flags)
    gpu.submit(wait=[semaphore])
    gpu.submit(wait=[semaphore])


@rows(row("fence-00063", reset=twin(True, False)), owners="vkQueueSubmit")
def test_a_reset_reaches_the_restored_payload(gpu, owner, reset):
    fence = gpu.fence(signaled=True)
    if reset:
        take(gpu, FENCE_FROM_FD, fence, flags=TEMPORARY)
        gpu.vkResetFences([fence])
    gpu.submit(fence=fence)
