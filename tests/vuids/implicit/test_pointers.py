"""Bad memory is reported with its path, and what is ignored is never read."""

import pytest

from tests.support import fires, pages, row, rows, twin, valid, vk
from tests.support.structures import size_of
from tests.vuids.descriptor_buffers.scenes import SIZE, structure_address


@rows(
    row("pScissors-parameter", count=twin(2, 3), says=["pScissors", "48 readable bytes", "ends sooner"]),
    owners="vkCmdSetScissor",
)
def test_a_count_runs_off_the_mapping(gpu, owner, count):
    gpu.vkCmdSetScissor(gpu.recording(), 0, scissorCount=count, pScissors=pages.at_edge(2 * size_of("VkRect2D")))


@rows(row("pFences-parameter", count=twin(1, 0xFFFFFFFF)), owners="vkResetFences")
def test_the_largest_count(gpu, owner, count):
    gpu.vkResetFences(fenceCount=count, pFences=pages.at_edge(gpu.fence().to_bytes(8, "little")))


@fires("vkCreateFence-pCreateInfo-parameter", says="ends sooner")
def test_a_structure_crosses_into_unreadable_memory(gpu, broken):
    whole = vk.STRUCTURE_TYPE_FENCE_CREATE_INFO.to_bytes(size_of("VkFenceCreateInfo"), "little")
    gpu.vkCreateFence(pages.at_edge(whole[: 16 if broken else None]))


@rows(
    row("pFence-parameter", pFence=twin(lambda _: pages.writable(), lambda _: pages.read_only()), says="writable"),
    row("pFence-parameter", pFence=twin(lambda _: pages.at_edge(8), lambda _: pages.at_edge(4)), says="ends sooner"),
    row("pFence-parameter", pFence=twin(lambda _: pages.writable(), 0), says="pFence is NULL"),
    owners="vkCreateFence",
)
def test_an_output_must_be_writable(gpu, owner, pFence):
    gpu.driver.fail("vkCreateFence", vk.ERROR_OUT_OF_HOST_MEMORY)
    gpu.vkCreateFence(pFence=pFence, check=False)


@fires("vkGetPipelineCacheData-pData-parameter", says="64 writable bytes")
def test_an_enumeration_is_measured_by_its_count(gpu, broken):
    gpu.vkGetPipelineCacheData(gpu.vkCreatePipelineCache(), pDataSize=[64], pData=pages.at_edge(63 if broken else 64))


@fires("VkPipelineCreationFeedbackCreateInfo-pPipelineCreationFeedback-parameter", says="writable")
def test_an_output_within_an_input(gpu, broken):
    memory = pages.read_only() if broken else pages.writable()
    gpu.compute_pipeline(pNext=[vk.PipelineCreationFeedbackCreateInfo(pPipelineCreationFeedback=memory)])


@fires("VkDebugUtilsLabelEXT-pLabelName-parameter", says="pLabelInfo->pLabelName")
def test_a_string_runs_off_the_mapping(gpu, broken):
    gpu.vkCmdInsertDebugUtilsLabelEXT(gpu.recording(), pLabelName=pages.at_edge(b"name" + b"\0" * (not broken)))


@fires("VkSubpassDescription-pColorAttachments-parameter", says="pCreateInfo->pSubpasses[1].pColorAttachments")
def test_the_path_leads_to_the_element(gpu, broken):
    gpu.render_pass(pSubpasses=[{}, {"colorAttachmentCount": int(broken), "pColorAttachments": pages.unreadable()}])


@fires("PY-bad-pointer", says="blendConstants is NULL")
def test_a_pointer_without_a_statement(gpu, broken):
    gpu.vkCmdSetBlendConstants(gpu.recording(), 0 if broken else [0.0] * 4)


def test_an_array_of_a_returned_structure(gpu):
    modifiers = vk.DrmFormatModifierPropertiesListEXT(
        drmFormatModifierCount=1, pDrmFormatModifierProperties=pages.read_only()
    )
    with gpu.expect("PY-bad-pointer"):
        gpu.vkGetPhysicalDeviceFormatProperties2(vk.FORMAT_R8_UNORM, pFormatProperties={"pNext": [modifiers]})


@pytest.mark.parametrize("builder", ["buffer", "image"])
def test_queue_families_of_an_exclusive_resource_are_ignored(gpu, builder):
    assert getattr(gpu, builder)(queueFamilyIndexCount=4, pQueueFamilyIndices=pages.unreadable())


def test_a_primary_command_buffer_inherits_nothing(gpu):
    assert gpu.recording(pInheritanceInfo=pages.unreadable())


@rows(
    row("pSampler-parameter", type=twin(vk.DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, vk.DESCRIPTOR_TYPE_SAMPLER)),
    owners="VkDescriptorGetInfoEXT",
)
def test_only_the_selected_member_of_a_union_is_read(gpu, owner, type):
    """To the host, a device address is unreadable."""
    data = {"pSampler": structure_address(gpu)}
    gpu.vkGetDescriptorEXT({"type": type, "data": data}, dataSize=SIZE, pDescriptor=gpu.pin(bytes(SIZE)))


@rows(
    row("bindingCount-arraylength", pStrides=[4]),
    valid("no optional array"),
    owners="vkCmdBindVertexBuffers2",
)
def test_a_count_of_zero_depends_on_the_optional_arrays(gpu, owner, **arrays):
    gpu.vkCmdBindVertexBuffers2(gpu.recording(), bindingCount=0, **arrays)
