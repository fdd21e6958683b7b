"""The keyed mutexes of imported Direct3D 11 textures."""

from ... import Findings, checks, show, vk
from ...knowledge.allocations import D3D11_KMT, D3D11_TEXTURE


@checks
def are_of_textures(info: vk.VkWin32KeyedMutexAcquireReleaseInfoKHR) -> Findings:
    for member in ("pAcquireSyncs", "pReleaseSyncs"):
        for position, memory in enumerate(getattr(info, member)):
            if not memory.import_type & (D3D11_TEXTURE | D3D11_KMT):
                yield (
                    "pAcquireSyncs-00081",
                    f"{getattr(show(info), member)[position]} was not imported from a Direct3D 11 texture",
                )
