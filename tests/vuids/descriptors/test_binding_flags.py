from pyvalidation.vuids.knowledge.descriptor_kinds import (
    ACCELERATION,
    AFTER_BIND,
    COMBINED,
    INLINE,
    INPUT_ATTACHMENT,
    PARTIALLY_BOUND,
    PUSH_LAYOUT,
    SAMPLED_IMAGE,
    STORAGE,
    STORAGE_DYNAMIC,
    STORAGE_IMAGE,
    STORAGE_TEXELS,
    TENSOR,
    UNIFORM,
    UNIFORM_DYNAMIC,
    UNIFORM_TEXELS,
    VARIABLE_COUNT,
    WHILE_PENDING,
)
from tests.support import row, rows, twin, vk
from tests.vuids.descriptors.scenes import (
    ONE_BINDING,
    binding,
    set_layout,
)

FLAGS, LAYOUT = "VkDescriptorSetLayoutBindingFlagsCreateInfo", "VkDescriptorSetLayoutCreateInfo"


def needs(identifier, kind=UNIFORM, flags=AFTER_BIND):
    return row(identifier, without=identifier.partition("-")[0], given={"bindings": [binding(kind, 4, flags=flags)]})


@rows(
    needs("descriptorBindingUniformBufferUpdateAfterBind-03005", UNIFORM),
    needs("descriptorBindingSampledImageUpdateAfterBind-03006", COMBINED),
    needs("descriptorBindingStorageImageUpdateAfterBind-03007", STORAGE_IMAGE),
    needs("descriptorBindingStorageBufferUpdateAfterBind-03008", STORAGE),
    needs("descriptorBindingUniformTexelBufferUpdateAfterBind-03009", UNIFORM_TEXELS),
    needs("descriptorBindingStorageTexelBufferUpdateAfterBind-03010", STORAGE_TEXELS),
    needs("descriptorBindingInlineUniformBlockUpdateAfterBind-02211", INLINE),
    needs("descriptorBindingAccelerationStructureUpdateAfterBind-03570", ACCELERATION),
    needs("descriptorBindingStorageTensorUpdateAfterBind-09697", TENSOR),
    needs("descriptorBindingUpdateUnusedWhilePending-03012", flags=WHILE_PENDING),
    needs("descriptorBindingPartiallyBound-03013", flags=PARTIALLY_BOUND),
    needs("descriptorBindingVariableDescriptorCount-03014", flags=VARIABLE_COUNT),
    row(
        "bindingCount-03002",
        pNext=twin(*([vk.DescriptorSetLayoutBindingFlagsCreateInfo(pBindingFlags=[0] * n)] for n in (0, 2))),
    ),
    row(
        "flags-03003",
        bindings=twin([binding(flags=PARTIALLY_BOUND)], [binding(flags=WHILE_PENDING)]),
        given={"flags": PUSH_LAYOUT},
    ),
    row("pBindingFlags-03004", bindings=twin(*([binding(binding=n, flags=VARIABLE_COUNT), binding()] for n in (2, 0)))),
    row(
        "pBindingFlags-03015",
        bindings=twin(*([binding(kind, flags=VARIABLE_COUNT)] for kind in (STORAGE, STORAGE_DYNAMIC))),
    ),
    row(
        "None-03011", bindings=twin(*([binding(kind, flags=AFTER_BIND)] for kind in (SAMPLED_IMAGE, INPUT_ATTACHMENT)))
    ),
    row("flags-03000", flags=0, given={"bindings": [binding(flags=AFTER_BIND)]}, owners=LAYOUT),
    row(
        "descriptorType-03001",
        bindings=twin(*([binding(flags=AFTER_BIND), binding(kind)] for kind in (UNIFORM, UNIFORM_DYNAMIC))),
        owners=LAYOUT,
    ),
    owners=FLAGS,
)
def test_flags(gpu, owner, bindings=ONE_BINDING, **changes):
    set_layout(gpu, *bindings, **changes)


def test_billions_of_missing_bindings_are_not_searched_for_flags(gpu):
    with gpu.expect("VUID-VkDescriptorSetLayoutCreateInfo-pBindings-parameter"):
        gpu.vkCreateDescriptorSetLayout(bindingCount=0xFFFFFFFF, pBindings=8)
