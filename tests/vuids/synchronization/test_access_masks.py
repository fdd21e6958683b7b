from tests.support import Family, row, rows, twin, valid, vk
from tests.vuids.synchronization.barriers import (
    BARRIERS2,
    BUFFER,
    IMAGE,
    MEMORY,
    OLD_COMMANDS,
    record,
    record_structure,
)

# An access, a stage that performs it, and its statement
PAIRS = """
    INDIRECT_COMMAND_READ_BIT DRAW_INDIRECT_BIT 03900
    INDEX_READ_BIT INDEX_INPUT_BIT 03901
    VERTEX_ATTRIBUTE_READ_BIT VERTEX_INPUT_BIT 03902
    INPUT_ATTACHMENT_READ_BIT FRAGMENT_SHADER_BIT 03903
    UNIFORM_READ_BIT PRE_RASTERIZATION_SHADERS_BIT 03904
    SHADER_SAMPLED_READ_BIT ALL_GRAPHICS_BIT 03905
    SHADER_STORAGE_READ_BIT COMPUTE_SHADER_BIT 03906
    SHADER_STORAGE_WRITE_BIT VERTEX_SHADER_BIT 03907
    SHADER_READ_BIT ACCELERATION_STRUCTURE_BUILD_BIT_KHR 07454
    SHADER_WRITE_BIT ALL_COMMANDS_BIT 03909
    COLOR_ATTACHMENT_READ_BIT COLOR_ATTACHMENT_OUTPUT_BIT 03910
    COLOR_ATTACHMENT_WRITE_BIT ALL_GRAPHICS_BIT 03911
    DEPTH_STENCIL_ATTACHMENT_READ_BIT EARLY_FRAGMENT_TESTS_BIT 03912
    DEPTH_STENCIL_ATTACHMENT_WRITE_BIT LATE_FRAGMENT_TESTS_BIT 03913
    TRANSFER_READ_BIT ALL_TRANSFER_BIT 03914
    TRANSFER_WRITE_BIT CLEAR_BIT 03915
    HOST_READ_BIT HOST_BIT 03916
    HOST_WRITE_BIT HOST_BIT 03917
    CONDITIONAL_RENDERING_READ_BIT_EXT CONDITIONAL_RENDERING_BIT_EXT 03918
    FRAGMENT_DENSITY_MAP_READ_BIT_EXT ALL_GRAPHICS_BIT 03919
    TRANSFORM_FEEDBACK_WRITE_BIT_EXT TRANSFORM_FEEDBACK_BIT_EXT 03920
    TRANSFORM_FEEDBACK_COUNTER_READ_BIT_EXT DRAW_INDIRECT_BIT 04747
    TRANSFORM_FEEDBACK_COUNTER_WRITE_BIT_EXT TRANSFORM_FEEDBACK_BIT_EXT 03922
    FRAGMENT_SHADING_RATE_ATTACHMENT_READ_BIT_KHR FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR 03923
    INVOCATION_MASK_READ_BIT_HUAWEI INVOCATION_MASK_BIT_HUAWEI 04994
    COMMAND_PREPROCESS_READ_BIT_EXT COMMAND_PREPROCESS_BIT_EXT 03924
    COMMAND_PREPROCESS_WRITE_BIT_EXT COMMAND_PREPROCESS_BIT_EXT 03925
    COLOR_ATTACHMENT_READ_NONCOHERENT_BIT_EXT COLOR_ATTACHMENT_OUTPUT_BIT 03926
    ACCELERATION_STRUCTURE_READ_BIT_KHR COMPUTE_SHADER_BIT 03927
    ACCELERATION_STRUCTURE_WRITE_BIT_KHR ACCELERATION_STRUCTURE_COPY_BIT_KHR 03928
    SHADER_BINDING_TABLE_READ_BIT_KHR RAY_TRACING_SHADER_BIT_KHR 07272
    VIDEO_DECODE_READ_BIT_KHR VIDEO_DECODE_BIT_KHR 04858
    VIDEO_DECODE_WRITE_BIT_KHR VIDEO_DECODE_BIT_KHR 04859
    VIDEO_ENCODE_READ_BIT_KHR VIDEO_ENCODE_BIT_KHR 04860
    VIDEO_ENCODE_WRITE_BIT_KHR VIDEO_ENCODE_BIT_KHR 04861
    OPTICAL_FLOW_READ_BIT_NV OPTICAL_FLOW_BIT_NV 07455
    OPTICAL_FLOW_WRITE_BIT_NV OPTICAL_FLOW_BIT_NV 07456
    MICROMAP_WRITE_BIT_EXT MICROMAP_BUILD_BIT_EXT 07457
    MICROMAP_READ_BIT_EXT ACCELERATION_STRUCTURE_BUILD_BIT_KHR 07458
    DESCRIPTOR_BUFFER_READ_BIT_EXT FRAGMENT_SHADER_BIT 08118
    SHADER_TILE_ATTACHMENT_READ_BIT_QCOM FRAGMENT_SHADER_BIT 10670
    SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM COMPUTE_SHADER_BIT 10671
    MEMORY_DECOMPRESSION_READ_BIT_EXT MEMORY_DECOMPRESSION_BIT_EXT 11771
    MEMORY_DECOMPRESSION_WRITE_BIT_EXT MEMORY_DECOMPRESSION_BIT_EXT 11772
    SAMPLER_HEAP_READ_BIT_EXT FRAGMENT_SHADER_BIT 11294
    RESOURCE_HEAP_READ_BIT_EXT COMPUTE_SHADER_BIT 11294
"""
TRANSFER, COMPUTE = vk.PIPELINE_STAGE_TRANSFER_BIT, vk.PIPELINE_STAGE_COMPUTE_SHADER_BIT
WRITE = vk.ACCESS_SHADER_WRITE_BIT
SIDES = ("src", "dst")
# The transfers, for a universal queue, in which each side is this queue's and in which it is another's
OUT, IN = ({"srcQueueFamilyIndex": a, "dstQueueFamilyIndex": b} for a, b in ((0, Family.COMPUTE), (Family.COMPUTE, 0)))
HERE, ELSEWHERE = {"src": OUT, "dst": IN}, {"src": IN, "dst": OUT}


def performed(side, access, stage, number):
    other = vk.PIPELINE_STAGE_ALL_COMMANDS_BIT if "HOST" in access else vk.PIPELINE_STAGE_2_RESOLVE_BIT
    other = COMPUTE if access.startswith("TRANSFER") else other
    return row(
        f"{side}AccessMask-{number}",
        **{f"{side}StageMask": twin(getattr(vk, f"PIPELINE_STAGE_2_{stage}"), other)},
        given={f"{side}AccessMask": getattr(vk, f"ACCESS_2_{access}")},
    )


def ray_queries(side, number):
    read = {f"{side}AccessMask": vk.ACCESS_ACCELERATION_STRUCTURE_READ_BIT_KHR}
    stage = twin(vk.PIPELINE_STAGE_RAY_TRACING_SHADER_BIT_KHR, COMPUTE)
    return row(f"{side}AccessMask-{number}", **{f"{side}StageMask": stage}, given=read | {"without": "rayQuery"})


def stray(side):
    return {f"{side}AccessMask": WRITE, f"{side}StageMask": TRANSFER}


@rows(
    *(performed(side, *line.split()) for side in SIDES for line in PAIRS.strip().splitlines()),
    *(ray_queries(side, "06256") for side in SIDES),
    *(valid(f"ignored {side}", **stray(side), **ELSEWHERE[side], owners=BARRIERS2[1:]) for side in SIDES),
    valid("any memory", srcAccessMask=vk.ACCESS_MEMORY_WRITE_BIT, srcStageMask=0),
    owners=BARRIERS2,
)
def test_barrier(gpu, owner, **changes):
    record_structure(gpu, owner, **changes)


def suits(identifier, side, array, **given):
    given |= {"array": array, f"{side}AccessMask": WRITE}
    return row(identifier, **{f"{side}StageMask": twin(COMPUTE, TRANSFER)}, given=given, says="SHADER_WRITE")


@rows(
    suits("srcAccessMask-02815", "src", MEMORY),
    suits("dstAccessMask-02816", "dst", MEMORY),
    suits("pBufferMemoryBarriers-02817", "src", BUFFER),
    suits("pBufferMemoryBarriers-02818", "dst", BUFFER),
    suits("pImageMemoryBarriers-02819", "src", IMAGE),
    suits("pImageMemoryBarriers-02820", "dst", IMAGE),
    row(
        "srcAccessMask-02815",
        srcStageMask=twin(vk.PIPELINE_STAGE_HOST_BIT, vk.PIPELINE_STAGE_ALL_GRAPHICS_BIT),
        given={"srcAccessMask": vk.ACCESS_HOST_WRITE_BIT},
    ),
    valid(
        "a host access passes with all commands",
        srcStageMask=vk.PIPELINE_STAGE_ALL_COMMANDS_BIT,
        srcAccessMask=vk.ACCESS_HOST_WRITE_BIT,
    ),
    *(ray_queries(side, "06257") for side in SIDES),
    owners=OLD_COMMANDS,
)
def test_command(gpu, owner, **changes):
    record(gpu, owner, **changes)


@rows(
    row("pBufferMemoryBarriers-02817", families=twin(ELSEWHERE["src"], HERE["src"]), given=stray("src")),
    row("pBufferMemoryBarriers-02818", families=twin(ELSEWHERE["dst"], HERE["dst"]), given=stray("dst")),
    owners="vkCmdPipelineBarrier",
)
def test_half_of_a_transfer(gpu, owner, families, **changes):
    record(gpu, owner, array=BUFFER, **families, **changes)
