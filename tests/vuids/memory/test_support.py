from tests.support import MemoryType, row, rows, twin, valid, vk
from tests.support.interpreter import visits
from tests.vuids.memory.sharing import (
    ANDROID,
    HOST_ALLOCATION,
    METAL_BUFFER,
    OPAQUE_FD,
    OPAQUE_WIN32,
    SCREEN,
    dedicated_to,
    exporting,
    external,
    importing,
    size_for,
)

IMPORTS = {
    "VkImportMemoryWin32HandleInfoKHR-handleType-09861": OPAQUE_WIN32,
    "VkImportMemoryFdInfoKHR-handleType-09862": OPAQUE_FD,
    "VkImportMemoryHostPointerInfoEXT-handleType-01747": HOST_ALLOCATION,
    "VkImportAndroidHardwareBufferInfoANDROID-buffer-09863": ANDROID,
    "VkImportScreenBufferInfoQNX-buffer-08966": SCREEN,
    "VkImportMemoryMetalHandleInfoEXT-handleType-10408": METAL_BUFFER,
}
EXPORT = "VkExportMemoryAllocateInfo-handleTypes-09860"
FD = {"kind": OPAQUE_FD}
BOTH = OPAQUE_FD | OPAQUE_WIN32


@rows(
    *(row(name, imports=False, given={"kind": kind, "imported": True}) for name, kind in IMPORTS.items()),
    row(EXPORT, exports=False, given=FD),
    row(EXPORT, exports=False, given=FD | {"resource": "image"}),
    row(EXPORT, exports=False, given=FD | {"resource": "image", "dedicated": True}),
    row(EXPORT, exports=False, given=FD | {"dedicated": True}),
    row(EXPORT, compatible=twin(BOTH, OPAQUE_FD), given={"kind": BOTH}, says="along with"),
    row("VkMemoryAllocateInfo-pNext-00639", dedicated=twin(True, False), given=FD | {"dedicated_only": True}),
    row("VkMemoryAllocateInfo-pNext-00639", dedicated_only=True, given=FD | {"resource": "image"}),
    valid("an import where nothing can be exported", **FD, imported=True, exports=False),
    owners=["", "2"],
)
def test_sharing(gpu, kind, owner="", resource="buffer", imported=False, dedicated=False, **support):
    gpu.driver.set_external_support(compatible=kind)
    made = external(gpu, resource, kind)
    gpu.driver.set_external_support(**support)
    chain = [*(importing(kind) if imported else exporting(kind)), *dedicated_to(dedicated and made)]
    memory = gpu.memory(memory_type=MemoryType.HOST_COHERENT, allocationSize=size_for(kind), pNext=chain)
    if owner:
        gpu.call(f"vkBind{resource.title()}Memory2", [{resource: made, "memory": memory}])
    else:
        gpu.bind(made, memory)


def test_importing_host_memory_for_every_frame_stays_out_of_python(gpu, request):
    def frame():
        buffer, chain = external(gpu, "buffer", HOST_ALLOCATION), importing(HOST_ALLOCATION)
        gpu.vkGetBufferMemoryRequirements2(
            buffer=buffer, pMemoryRequirements={"pNext": [vk.MemoryDedicatedRequirements()]}
        )
        gpu.vkGetMemoryHostPointerPropertiesEXT(HOST_ALLOCATION, chain[0].pHostPointer)
        size = size_for(HOST_ALLOCATION)
        gpu.bind(buffer, gpu.memory(memory_type=MemoryType.HOST_COHERENT, allocationSize=size, pNext=chain))

    frame()
    before = visits()
    frame()
    assert (visits() == before) == (request.config.getoption("--guards") == "on")
