from tests.support import row, rows, twin, vk
from tests.vuids.memory.sharing import D3D11_TEXTURE, OPAQUE_WIN32, importing

NO_TEXTURE = "VkWin32KeyedMutexAcquireReleaseInfoKHR-pAcquireSyncs-00081"


@rows(row(NO_TEXTURE, acquired=twin(D3D11_TEXTURE, OPAQUE_WIN32)), row(NO_TEXTURE, released=twin(D3D11_TEXTURE, 0)))
def test_mutexes(gpu, acquired=D3D11_TEXTURE, released=D3D11_TEXTURE):
    first, second = (gpu.memory(pNext=importing(each)) for each in (acquired, released))
    mutexes = vk.Win32KeyedMutexAcquireReleaseInfoKHR(
        pAcquireSyncs=[first], pAcquireKeys=[0], pAcquireTimeouts=[0], pReleaseSyncs=[second], pReleaseKeys=[1]
    )
    gpu.submit(pNext=[mutexes])
