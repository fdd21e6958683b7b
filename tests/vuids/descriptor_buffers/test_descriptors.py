from pyvalidation.vuids.knowledge import descriptor_kinds as kinds
from tests.support import Device, of_kind, row, rows, twin, valid, vk
from tests.vuids.descriptors.scenes import DEAD, PLANAR, conversion, image_view, ycbcr_sampler

from .scenes import SIZE, address, older_handle, structure_address, tensor_view

INFO, DATA, ADDRESS = "VkDescriptorGetInfoEXT", "VkDescriptorDataEXT", "VkDescriptorAddressInfoEXT"
COMMAND = "vkGetDescriptorEXT"
MEMBERS = {
    kinds.COMBINED: "pCombinedImageSampler",
    kinds.SAMPLED_IMAGE: "pSampledImage",
    kinds.STORAGE_IMAGE: "pStorageImage",
    kinds.INPUT_ATTACHMENT: "pInputAttachmentImage",
    kinds.UNIFORM: "pUniformBuffer",
    kinds.STORAGE: "pStorageBuffer",
    kinds.UNIFORM_TEXELS: "pUniformTexelBuffer",
    kinds.STORAGE_TEXELS: "pStorageTexelBuffer",
}
COLOR_ONLY = vk.IMAGE_USAGE_COLOR_ATTACHMENT_BIT
INDICES = vk.BUFFER_USAGE_INDEX_BUFFER_BIT


def get(gpu, kind, size=SIZE, chain=(), **data):
    info = {"type": kind, "data": data, "pNext": list(chain)}
    gpu.vkGetDescriptorEXT(pDescriptorInfo=info, dataSize=size, pDescriptor=gpu.pin(bytes(256)))


@rows(
    row("None-08015", without="descriptorBuffer", owners=COMMAND),
    row("dataSize-08125", size=SIZE + 1, says="samplerDescriptorSize", owners=COMMAND),
    row("type-08018", kind=kinds.UNIFORM_DYNAMIC, owners=INFO),
)
def test_sampler(gpu, owner, kind=kinds.SAMPLER, **changes):
    get(gpu, kind, pSampler=[gpu.sampler()], **changes)


@rows(
    of_kind(kinds.COMBINED, f"{INFO}-type-08019", sampler=0),
    of_kind(kinds.COMBINED, f"{INFO}-type-08019", sampler=DEAD),
    of_kind(kinds.COMBINED, f"{INFO}-type-08020", imageView=DEAD),
    of_kind(kinds.INPUT_ATTACHMENT, f"{INFO}-type-08021", imageView=0),
    of_kind(kinds.SAMPLED_IMAGE, f"{INFO}-type-08022", imageView=DEAD),
    of_kind(kinds.STORAGE_IMAGE, f"{INFO}-type-08023", imageView=DEAD),
    of_kind(kinds.COMBINED, f"{INFO}-type-12216", usage=COLOR_ONLY),
    of_kind(kinds.SAMPLED_IMAGE, f"{INFO}-type-12217", usage=COLOR_ONLY),
    of_kind(kinds.STORAGE_IMAGE, f"{INFO}-type-12218", usage=COLOR_ONLY),
    of_kind(kinds.INPUT_ATTACHMENT, f"{INFO}-type-12219", usage=COLOR_ONLY),
    of_kind(kinds.COMBINED, f"{DATA}-type-08034", {"imageView": 0}, without="nullDescriptor"),
    of_kind(kinds.SAMPLED_IMAGE, f"{DATA}-type-08035", {"imageView": 0}, without="nullDescriptor"),
    of_kind(kinds.STORAGE_IMAGE, f"{DATA}-type-08036", {"imageView": 0}, without="nullDescriptor"),
    of_kind(kinds.COMBINED, f"{COMMAND}-dataSize-08125", size=SIZE * 2),
    of_kind(kinds.STORAGE_IMAGE, f"{COMMAND}-dataSize-08125", size=SIZE // 2),
    of_kind(kinds.COMBINED, f"{COMMAND}-pDescriptorInfo-09507", {"imageView": 0}, size=SIZE * 2),
    valid("the sampler of a sampled image is ignored", kind=kinds.SAMPLED_IMAGE, sampler=DEAD),
)
def test_image(gpu, kind, usage=None, size=SIZE, **changes):
    view = image_view(gpu, usage and {"usage": usage})
    given = {"sampler": gpu.sampler(), "imageView": view, "imageLayout": vk.IMAGE_LAYOUT_GENERAL}
    get(gpu, kind, size, **{MEMBERS[kind]: given | changes})


@rows(
    of_kind(kinds.SAMPLED_IMAGE, "type-08035", without="nullDescriptor"),
    of_kind(kinds.STORAGE_IMAGE, "type-08036", without="nullDescriptor"),
    of_kind(kinds.UNIFORM_TEXELS, "type-08037", without="nullDescriptor"),
    of_kind(kinds.STORAGE_TEXELS, "type-08038", without="nullDescriptor"),
    of_kind(kinds.UNIFORM, "type-08039", without="nullDescriptor"),
    of_kind(kinds.STORAGE, "type-08040", without="nullDescriptor"),
    of_kind(kinds.ACCELERATION, "type-08041", without="nullDescriptor"),
    of_kind(kinds.ACCELERATION_NV, "type-08042", without="nullDescriptor"),
    owners=DATA,
)
def test_null(gpu, owner, kind):
    get(gpu, kind)


@rows(row("descriptorType-09469", size=twin(2 * SIZE, SIZE)), owners=COMMAND)
def test_conversion(gpu, owner, size):
    converted = conversion(gpu)
    view = gpu.image_view(gpu.bound_image(format=PLANAR), pNext=[converted])
    given = {"sampler": ycbcr_sampler(gpu, converted), "imageView": view, "imageLayout": vk.IMAGE_LAYOUT_GENERAL}
    get(gpu, kinds.COMBINED, size, pCombinedImageSampler=given)


NULL = {"address": 0, "range": vk.WHOLE_SIZE}
MOST_TEXELS = 4 * 65536
FULL_PLANES = {"format": vk.FORMAT_G8_B8R8_2PLANE_444_UNORM, "device": Device(api=(1, 2))}
ROBUST = {"device": Device(limits={"robustUniformBufferDescriptorSize": 64})}


@rows(
    of_kind(kinds.UNIFORM_TEXELS, f"{INFO}-type-09427", range=twin(MOST_TEXELS, MOST_TEXELS + 4)),
    of_kind(kinds.STORAGE_TEXELS, f"{INFO}-type-09428", range=twin(MOST_TEXELS, MOST_TEXELS + 4)),
    of_kind(kinds.UNIFORM, f"{INFO}-type-12220", usage=INDICES),
    of_kind(kinds.UNIFORM, f"{INFO}-type-12220", address=0x1000, says="no live buffer"),
    of_kind(kinds.STORAGE, f"{INFO}-type-12221", usage=INDICES),
    of_kind(kinds.UNIFORM_TEXELS, f"{INFO}-type-12222", usage=INDICES),
    of_kind(kinds.STORAGE_TEXELS, f"{INFO}-type-12223", usage=INDICES),
    of_kind(kinds.UNIFORM, f"{INFO}-type-12265", skip=twin(64, 32)),
    of_kind(kinds.STORAGE, f"{INFO}-type-12266", skip=twin(64, 32)),
    of_kind(kinds.UNIFORM_TEXELS, f"{INFO}-type-12269", skip=twin(16, 8)),
    of_kind(kinds.STORAGE_TEXELS, f"{INFO}-type-12270", skip=twin(16, 8)),
    of_kind(kinds.UNIFORM_TEXELS, f"{ADDRESS}-None-09508", format=vk.FORMAT_UNDEFINED),
    of_kind(kinds.UNIFORM, f"{ADDRESS}-address-08043", NULL, without="nullDescriptor"),
    of_kind(kinds.UNIFORM, f"{ADDRESS}-nullDescriptor-08938", NULL, range=64),
    of_kind(kinds.UNIFORM, f"{ADDRESS}-nullDescriptor-08939", range=vk.WHOLE_SIZE),
    of_kind(kinds.STORAGE, f"{ADDRESS}-range-08045", {"range": 2 * MOST_TEXELS}, skip=64),
    of_kind(kinds.UNIFORM, f"{ADDRESS}-range-08940", range=0),
    of_kind(kinds.UNIFORM, f"{ADDRESS}-None-12271", FULL_PLANES, without="ycbcr2plane444Formats"),
    of_kind(kinds.UNIFORM, f"{COMMAND}-dataSize-08125", ROBUST, size=twin(64, SIZE), says="robustUniform"),
    valid("without robustness", kind=kinds.UNIFORM, without="robustBufferAccess", **ROBUST),
)
def test_buffer(gpu, kind, usage=0x3C, skip=0, size=SIZE, **changes):
    given = {"address": address(gpu, usage, 2 * MOST_TEXELS) + skip, "range": 64, "format": vk.FORMAT_R32_UINT}
    get(gpu, kind, size, **{MEMBERS[kind]: given | changes})


def placed(gpu):
    return address(gpu, vk.BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR)


@rows(
    of_kind(kinds.ACCELERATION, "type-08028", value=twin(structure_address, address)),
    of_kind(kinds.ACCELERATION_NV, "type-08029", value=twin(older_handle, 0x1200)),
    valid("an address in a buffer for structures", kind=kinds.ACCELERATION, value=placed),
    owners=INFO,
)
def test_acceleration_structure(gpu, owner, kind, value):
    get(gpu, kind, accelerationStructure=value)


@rows(
    row(f"{INFO}-type-09701", chained=False),
    row("VkDescriptorGetTensorInfoARM-nullDescriptor-09899", without="nullDescriptor", given={"null": True}),
    row(f"{COMMAND}-dataSize-08125", size=SIZE + 1, says="tensorDescriptorSize"),
)
def test_tensor(gpu, chained=True, null=False, size=SIZE):
    get(gpu, kinds.TENSOR, size, [vk.DescriptorGetTensorInfoARM(tensorView=0 if null else tensor_view(gpu))] * chained)
