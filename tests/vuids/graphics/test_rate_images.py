from tests.support import row, rows, twin, vk
from tests.vuids.draws import scenes as draws
from tests.vuids.synchronization.layouts import GENERAL, moving

OPTIMAL = vk.IMAGE_LAYOUT_SHADING_RATE_OPTIMAL_NV
WRONG_LAYOUT = "VUID-vkCmdBindShadingRateImageNV-imageView-02062"
PALETTE = {"pShadingRatePaletteEntries": [vk.SHADING_RATE_PALETTE_ENTRY_1_INVOCATION_PER_PIXEL_NV]}


@rows(
    row(WRONG_LAYOUT, layout=twin(GENERAL, OPTIMAL)),
    row(WRONG_LAYOUT, enabled=twin(False, True)),
    device=draws.device(enable=("shadingRateImage",)),
)
def test_layout(gpu, layout=OPTIMAL, enabled=True):
    image = gpu.bound_image(format=vk.FORMAT_R8_UINT, usage=vk.IMAGE_USAGE_SHADING_RATE_IMAGE_BIT_NV)
    target = gpu.bound_image()
    for each in (image, target):
        gpu.finish(gpu.held_submission(moving(gpu, each, GENERAL)))
    state = vk.PipelineViewportShadingRateImageStateCreateInfoNV(
        shadingRateImageEnable=enabled, pShadingRatePalettes=[PALETTE]
    )
    colors = [{"imageView": gpu.image_view(target)}]
    scene = draws.Scene(gpu, "vkCmdDraw", colors=colors, pViewportState__pNext=[state])
    scene.record(("vkCmdBindShadingRateImageNV", gpu.image_view(image), layout))
    scene.run()
    scene.record(("vkCmdEndRendering",))
    gpu.submit(gpu.end(scene.commands))
