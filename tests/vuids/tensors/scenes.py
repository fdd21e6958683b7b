"""Valid tensors."""

from tests.support import vk

R8, R32 = vk.FORMAT_R8_UINT, vk.FORMAT_R32_UINT
SHADER, SOURCE, TARGET = (
    getattr(vk, f"TENSOR_USAGE_{name}_BIT_ARM") for name in ("SHADER", "TRANSFER_SRC", "TRANSFER_DST")
)
BUFFER_REPLAY = vk.TENSOR_CREATE_DESCRIPTOR_BUFFER_CAPTURE_REPLAY_BIT_ARM
HEAP_REPLAY = vk.TENSOR_CREATE_DESCRIPTOR_HEAP_CAPTURE_REPLAY_BIT_ARM
PROTECTED = vk.TENSOR_CREATE_PROTECTED_BIT_ARM

_DESCRIPTION = {
    "tiling": vk.TENSOR_TILING_LINEAR_ARM,
    "format": R32,
    "pDimensions": [8, 4],
    "pStrides": None,
    "usage": SHADER | SOURCE | TARGET,
}


def tensor_info(**changes):
    """The changes are to the create info or its description."""
    description = {name: changes.pop(name, value) for name, value in _DESCRIPTION.items()}
    return {"pDescription": {name: value for name, value in description.items() if value is not None}, **changes}


def tensor(gpu, **changes):
    return gpu.vkCreateTensorARM(tensor_info(**changes))


def bound_tensor(gpu, bound=True, **changes):
    made = tensor(gpu, **changes)
    if bound:
        gpu.vkBindTensorMemoryARM([{"tensor": made, "memory": gpu.memory()}])
    return made
