from tests.support import Device, pages, row, rows, vk
from tests.vuids.resources.common import ANDROID, SAMPLED, SCREEN, external


@rows(
    row("externalFormat-01894", error=1, owners="VkExternalFormatANDROID"),
    row("externalFormat-08956", error=1, owners="VkExternalFormatQNX"),
)
def test_external_format(gpu, owner, error=0):
    gpu = gpu.another(Device())  # the scenarios of other tests make up their formats
    if owner == "VkExternalFormatANDROID":
        query, answer, kind = (
            gpu.vkGetAndroidHardwareBufferPropertiesANDROID,
            vk.AndroidHardwareBufferFormatPropertiesANDROID,
            ANDROID,
        )
    else:
        query, answer, kind = gpu.vkGetScreenBufferPropertiesQNX, vk.ScreenBufferFormatPropertiesQNX, SCREEN
    found = query(pages.writable(), pProperties={"pNext": [answer()]}).pNext[0]
    chosen = getattr(vk, owner[2:])(externalFormat=found.externalFormat + error)
    gpu.image(format=0, usage=SAMPLED, pNext=[external(kind), chosen])
