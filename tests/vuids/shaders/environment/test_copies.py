from tests.support import row, twin

from .scenes import BLOCK, BOUND, BUFFER, shader_rows

BYTES = ("storageBuffer8BitAccess", "uniformAndStorageBuffer8BitAccess")
HALVES = ("storageBuffer16BitAccess", "uniformAndStorageBuffer16BitAccess")


def _copy(size):
    """With Int8, SPIRV-Tools accepts any size."""
    return {
        "capabilities": ("UntypedPointersKHR", "Int8"),
        "extensions": "SPV_KHR_untyped_pointers",
        "interface": "%var",
        "decorations": f"{BLOCK}  OpMemberDecorate %block 1 Offset 16  {BOUND}",
        "declarations": f"""%block = OpTypeStruct %vec4 %vec4  %pointer = OpTypeUntypedPointerKHR StorageBuffer
            %var = OpUntypedVariableKHR %pointer StorageBuffer %block  %size = OpConstant %uint {size}""",
        "body": "%second = OpUntypedAccessChainKHR %pointer %block %var %one  OpCopyMemorySized %second %var %size",
        "bindings": [BUFFER],
    }


test_sized_copies = shader_rows(
    row("Size-11165", size=twin(4, 6), given={"without": (*BYTES, *HALVES)}),
    row("Size-11165", size=twin(6, 7), given={"without": BYTES}),
    row("Size-11165", without=BYTES, given={"size": 7}),
    shape=_copy,
)
