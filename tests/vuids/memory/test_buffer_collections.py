from tests.support import MemoryType, row, rows, vk
from tests.vuids.memory.constraints import SLOTS, constrain
from tests.vuids.memory.sharing import dedicated_to


def collection(gpu):
    return gpu.vkCreateBufferCollectionFUCHSIA(collectionToken=4)


@rows(
    row("buffer-06380", index=2),
    row("buffer-06380", collection=collection),
    row("image-06381", index=2, given={"kind": "image"}),
    row("allocationSize-06382", excess=256),
    row("pNext-06383", dedicated=False),
    row("image-06384", member=False, given={"kind": "image"}),
    row("buffer-06385", member=False),
    row("memoryTypeIndex-06386", memory_type=MemoryType.LAZILY_ALLOCATED),
    owners="VkMemoryAllocateInfo",
)
def test_import(gpu, owner, kind="buffer", member=True, dedicated=True, excess=0, memory_type=0, **changes):
    slot = {"collection": collection(gpu), "index": 1}
    constrain(gpu, slot["collection"], kind)
    gpu.vkGetBufferCollectionPropertiesFUCHSIA(slot["collection"])
    resource = getattr(gpu, kind)(pNext=[SLOTS[kind](**slot)] * member)
    chain = [vk.ImportMemoryBufferCollectionFUCHSIA(**slot | changes), *dedicated_to(dedicated and resource)]
    gpu.memory(allocationSize=gpu.requirements(resource).size + excess, memory_type=memory_type, pNext=chain)
