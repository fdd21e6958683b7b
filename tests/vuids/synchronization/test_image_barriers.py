from tests.support import row, rows, twin, valid, vk
from tests.vuids.synchronization.transitions import TRANSITIONS, image_for, transition

COLOR, DEPTH, STENCIL = vk.IMAGE_ASPECT_COLOR_BIT, vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_STENCIL_BIT
PLANE_0, PLANE_1 = vk.IMAGE_ASPECT_PLANE_0_BIT, vk.IMAGE_ASPECT_PLANE_1_BIT
ALL_LAYERS = vk.REMAINING_ARRAY_LAYERS
BOTH, PLANAR = vk.FORMAT_D24_UNORM_S8_UINT, vk.FORMAT_G8_B8R8_2PLANE_420_UNORM
ARRAY = {"mipLevels": 3, "arrayLayers": 4}
SLICES = {
    "imageType": vk.IMAGE_TYPE_3D,
    "flags": vk.IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT,
    "extent__depth": 8,
    "mipLevels": 3,
}


@rows(
    row("subresourceRange-01486", baseMipLevel=twin(2, 3), given={"levelCount": vk.REMAINING_MIP_LEVELS}),
    row("subresourceRange-01724", levelCount=twin(2, 3), given={"baseMipLevel": 1}),
    row("subresourceRange-01488", baseArrayLayer=twin(3, 4), given={"layerCount": ALL_LAYERS}),
    row("subresourceRange-01725", layerCount=twin(3, 4), given={"baseArrayLayer": 1}),
    row("subresourceRange-01725", without="maintenance9", given={"image": SLICES, "layerCount": 2}),
    row(
        "maintenance9-10798",
        baseArrayLayer=twin(3, 4),
        given={"image": SLICES, "baseMipLevel": 1, "layerCount": ALL_LAYERS},
    ),
    row("maintenance9-10799", layerCount=twin(ALL_LAYERS, 8), given={"image": SLICES, "levelCount": 2}),
    row("maintenance9-10800", layerCount=twin(4, 5), given={"image": SLICES, "baseMipLevel": 1}),
    row("image-01932", image={"bound": False}),
    row("image-09241", aspectMask=DEPTH),
    row("image-09242", aspectMask=PLANE_0, given={"image": {"format": PLANAR}}),
    row("image-09242", aspectMask=PLANE_0 | PLANE_1, given={"image": {"format": PLANAR}}, warning=True),
    row("image-03320", without="separateDepthStencilLayouts", given={"image": {"format": BOTH}, "aspectMask": DEPTH}),
    row("image-03319", aspectMask=twin(STENCIL, COLOR), given={"image": {"format": BOTH}}),
    row("image-10749", aspectMask=DEPTH | STENCIL, given={"image": {"format": vk.FORMAT_D16_UNORM}}),
    row("image-10750", aspectMask=DEPTH, given={"image": {"format": vk.FORMAT_S8_UINT}}),
    row("subresourceRange-09601", aspectMask=DEPTH | STENCIL | COLOR, given={"image": {"format": BOTH}}),
    owners=TRANSITIONS,
)
def test_subresources(gpu, owner, image=ARRAY, **part):
    transition(gpu, owner, image_for(gpu, owner, **image), part=part)


@rows(
    row("image-01672", aspects=twin(PLANE_0, DEPTH)),
    row("image-01932", aspects=twin(PLANE_0, PLANE_1), given={"second_freed": True}),
    valid("colour for all", aspects=COLOR),
    owners=TRANSITIONS,
)
def test_disjoint(gpu, owner, aspects, second_freed=False):
    image = image_for(gpu, owner, bound=False, format=PLANAR, flags=vk.IMAGE_CREATE_DISJOINT_BIT)
    bindings = [
        {"pNext": [vk.BindImagePlaneMemoryInfo(planeAspect=plane)], "image": image, "memory": gpu.memory(memory_type=0)}
        for plane in (PLANE_0, PLANE_1)
    ]
    gpu.vkBindImageMemory2(bindings)
    if second_freed:
        gpu.destroy(bindings[1]["memory"])
    transition(gpu, owner, image, part={"aspectMask": aspects})
