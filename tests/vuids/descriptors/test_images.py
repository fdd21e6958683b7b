from pyvalidation.vuids.knowledge.descriptor_kinds import (
    BLOCK_MATCH_IMAGE,
    COMBINED,
    INPUT_ATTACHMENT,
    SAMPLED_IMAGE,
    SAMPLER,
    STORAGE_IMAGE,
    WEIGHT_IMAGE,
)
from tests.support import PORTABLE, fires, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import (
    DEAD,
    PLANAR,
    SHADER_USAGE,
    binding,
    conversion,
    image_view,
    plain_sampler,
    write_one,
    ycbcr_sampler,
)

WRITE, INFO, UPDATE = (
    "VkWriteDescriptorSet-descriptorType",
    "VkDescriptorImageInfo",
    "vkUpdateDescriptorSets-pDescriptorWrites",
)
DEPTH, COLOR = vk.IMAGE_ASPECT_DEPTH_BIT, vk.IMAGE_ASPECT_COLOR_BIT
SAMPLED = vk.IMAGE_USAGE_SAMPLED_BIT
DEPTH_STENCIL = {"format": vk.FORMAT_D32_SFLOAT_S8_UINT, "usage": SAMPLED}
AS_ARRAY, AS_2D = vk.IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT, vk.IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT


def lacks(number, kind, usage):
    return row(
        f"{WRITE}-{number}",
        image=twin({"usage": SHADER_USAGE | usage}, {"usage": SHADER_USAGE & ~usage}),
        given={"kind": kind},
    )


def wrong_layout(number, kind, good, bad):
    return row(f"{WRITE}-{number}", imageLayout=twin(good, bad), given={"kind": kind})


def volume(flags=AS_ARRAY | AS_2D):
    return {"imageType": vk.IMAGE_TYPE_3D, "flags": flags}


def min_lod(value):
    return {"pNext": [vk.ImageViewMinLodCreateInfoEXT(minLod=value)], "subresourceRange__levelCount": 2}


SLICE = {"image": volume(), "view": {"viewType": vk.IMAGE_VIEW_TYPE_2D}}
ONLY_DEPTH = {"image": DEPTH_STENCIL, "view": {"subresourceRange__aspectMask": DEPTH}}


@rows(
    row(f"{WRITE}-00325", sampler=DEAD),
    row(f"{WRITE}-00325", sampler=0, given={"kind": SAMPLER}),
    valid("an immutable sampler is ignored", sampler=DEAD, immutable=True),
    valid("a sampler has no view", kind=SAMPLER, imageView=DEAD, imageLayout=12345),
    valid("an image has no sampler", kind=SAMPLED_IMAGE, sampler=DEAD),
    row(f"{UPDATE}-06238", sampler=lambda gpu: gpu.another().sampler(), given={"kind": SAMPLER}),
    row(f"{INFO}-commonparent", sampler=lambda gpu: gpu.another().sampler(), also=f"{UPDATE}-06238"),
    row(f"{UPDATE}-06239", imageView=lambda gpu: gpu.another().image_view()),
    row(f"{WRITE}-02996", imageView=DEAD),
    row(f"{WRITE}-02997", without="nullDescriptor", given={"imageView": 0, "imageLayout": 0}),
    row(f"{WRITE}-07683", kind=INPUT_ATTACHMENT, given={"imageView": 0}),
    lacks("00337", COMBINED, SAMPLED),
    lacks("00338", INPUT_ATTACHMENT, vk.IMAGE_USAGE_INPUT_ATTACHMENT_BIT),
    lacks("00339", STORAGE_IMAGE, vk.IMAGE_USAGE_STORAGE_BIT),
    lacks("06942", WEIGHT_IMAGE, vk.IMAGE_USAGE_SAMPLE_WEIGHT_BIT_QCOM),
    lacks("06943", BLOCK_MATCH_IMAGE, vk.IMAGE_USAGE_SAMPLE_BLOCK_MATCH_BIT_QCOM),
    row(
        f"{WRITE}-00336",
        view=twin({"components": {"r": vk.COMPONENT_SWIZZLE_R}}, {"components": {"r": vk.COMPONENT_SWIZZLE_G}}),
        given={"kind": STORAGE_IMAGE},
    ),
    row(
        f"{WRITE}-06450", view=twin(min_lod(0), min_lod(1)), given={"kind": INPUT_ATTACHMENT, "image": {"mipLevels": 2}}
    ),
    wrong_layout("04149", SAMPLED_IMAGE, vk.IMAGE_LAYOUT_READ_ONLY_OPTIMAL, vk.IMAGE_LAYOUT_UNDEFINED),
    wrong_layout("04150", COMBINED, vk.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, vk.IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL),
    wrong_layout(
        "04151", INPUT_ATTACHMENT, vk.IMAGE_LAYOUT_RENDERING_LOCAL_READ, vk.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
    ),
    wrong_layout("04152", STORAGE_IMAGE, vk.IMAGE_LAYOUT_GENERAL, vk.IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL),
    valid("sampled as a tensor", kind=SAMPLED_IMAGE, imageLayout=vk.IMAGE_LAYOUT_TENSOR_ALIASING_ARM),
    valid("combined as a tensor", kind=COMBINED, imageLayout=vk.IMAGE_LAYOUT_TENSOR_ALIASING_ARM),
    row(f"{INFO}-imageView-01976", view={}, given=ONLY_DEPTH),
    row(
        f"{INFO}-imageLayout-09425",
        imageLayout=twin(vk.IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL, vk.IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL),
        given=ONLY_DEPTH,
        also=f"{WRITE}-04150",
    ),
    row(f"{INFO}-imageLayout-09426", imageLayout=vk.IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL),
    row(f"{INFO}-imageView-06712", view={"viewType": vk.IMAGE_VIEW_TYPE_2D_ARRAY}, given=SLICE),
    row(f"{INFO}-imageView-07795", kind=INPUT_ATTACHMENT, given=SLICE),
    row(f"{INFO}-imageView-07796", image=volume(AS_ARRAY), given=SLICE),
    row(
        (f"{INFO}-imageView-07796", f"{INFO}-descriptorType-06714"),
        image=volume(AS_ARRAY),
        without="sampler2DViewOf3D",
        given=SLICE,
    ),
    row(f"{INFO}-descriptorType-06713", without="image2DViewOf3D", given=SLICE | {"kind": STORAGE_IMAGE}),
    row(f"{INFO}-descriptorType-06714", without="sampler2DViewOf3D", given=SLICE),
    row(
        f"{INFO}-mutableComparisonSamplers-04450",
        sampler=lambda gpu: gpu.sampler(compareEnable=True),
        given={"device": PORTABLE, "without": "mutableComparisonSamplers"},
    ),
)
def test_image(gpu, kind=COMBINED, image=None, view=None, immutable=False, **members):
    info = {"sampler": gpu.sampler(), "imageLayout": vk.IMAGE_LAYOUT_GENERAL}
    info["imageView"] = image_view(gpu, image, **view or {})
    write_one(gpu, binding(kind, immutable=immutable and plain_sampler), pImageInfo=[info | members])


@rows(
    row(f"{WRITE}-01946", kind=SAMPLED_IMAGE),
    row(f"{WRITE}-02738", sampler="written", also=f"{INFO}-sampler-01564"),
    row(f"{WRITE}-02738", sampler="plain"),
    row(f"{WRITE}-01948", sampler="another"),
    row(f"{WRITE}-01948", imageView=lambda gpu: gpu.image_view()),
    row(f"{WRITE}-09506", imageView=0),
)
def test_conversion(gpu, kind=COMBINED, sampler="same", **members):
    converted = conversion(gpu)
    immutable = {
        "same": lambda gpu: ycbcr_sampler(gpu, converted),
        "another": lambda gpu: ycbcr_sampler(gpu, conversion(gpu, ycbcrRange=vk.SAMPLER_YCBCR_RANGE_ITU_NARROW)),
        "plain": plain_sampler,
    }.get(sampler)
    view = image_view(gpu, {"format": PLANAR, "usage": SAMPLED}, pNext=[converted])
    info = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": vk.IMAGE_LAYOUT_GENERAL}
    write_one(gpu, binding(kind, immutable=immutable), pImageInfo=[info | members])


@fires(f"{INFO}-sampler-01564", also=f"{WRITE}-02738")
def test_plane(gpu, broken):
    image = {"format": PLANAR, "usage": SAMPLED, "flags": vk.IMAGE_CREATE_MUTABLE_FORMAT_BIT}
    plane = {"format": vk.FORMAT_R8_UNORM, "subresourceRange__aspectMask": vk.IMAGE_ASPECT_PLANE_0_BIT}
    view = image_view(gpu, image, **{"pNext": [conversion(gpu)]} if broken else plane)
    info = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": vk.IMAGE_LAYOUT_GENERAL}
    write_one(gpu, binding(COMBINED), pImageInfo=[info])
