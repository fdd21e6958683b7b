"""What each instruction does with the memory or image that it is given."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...generated.spirv import ImageOperands, Op
from ...state import shaders
from ...state.shaders import ATOMIC, FETCHED, GATHERED, QUERIED, READ, SAMPLED, USED, WRITTEN


class Access(NamedTuple):
    word: int  # of the pointer or image
    uses: int
    image_operands: int = 0  # the word of their mask


# The first pattern that matches an instruction's name decides.
_BY_NAME = (
    ("Load|Cooperative(Matrix|Vector)Load.*|TensorReadARM", Access(3, READ)),
    ("Store|Cooperative(Matrix|Vector)Store.*|TensorWriteARM", Access(1, WRITTEN)),
    ("CopyMemory(Sized)?", Access(1, WRITTEN)),
    ("AtomicLoad", Access(3, ATOMIC | READ)),
    ("AtomicStore|AtomicFlagClear", Access(1, ATOMIC | WRITTEN)),
    ("Atomic.*", Access(3, ATOMIC | READ | WRITTEN)),
    ("Image(Sparse)?Sample.*Dref.*Lod", Access(3, READ | SAMPLED, 6)),
    ("Image(Sparse)?Sample.*Lod", Access(3, READ | SAMPLED, 5)),
    ("Image(Sparse)?(Dref)?Gather", Access(3, READ | GATHERED, 6)),
    ("Image(Sparse)?Fetch", Access(3, READ | FETCHED, 5)),
    ("Image(Sparse)?Read", Access(3, READ, 5)),
    ("ImageWrite", Access(1, WRITTEN, 4)),
    ("ImageSampleWeightedQCOM", Access(3, READ | shaders.WEIGHTED)),
    ("ImageBoxFilterQCOM", Access(3, READ | shaders.BOX_FILTERED)),
    ("ImageBlockMatchSSDQCOM", Access(3, READ | shaders.MATCHED_SSD)),
    ("ImageBlockMatchSADQCOM", Access(3, READ | shaders.MATCHED_SAD)),
    ("ImageBlockMatch.*QCOM", Access(3, READ | shaders.MATCHED_AREA)),
    ("Image.*QCOM|Fragment(Mask)?FetchAMD", Access(3, READ)),
    ("ImageQuery.*|ImageSampleFootprintNV|ArrayLength|TensorQuerySizeARM", Access(3, QUERIED)),
    ("UntypedArrayLengthKHR", Access(4, QUERIED)),
    ("Trace(Ray)?(Motion)?(KHR|NV)", Access(1, READ)),
    ("RayQueryInitializeKHR|HitObjectTraceRay.*", Access(2, READ)),
)
_IN_NAME = {
    "Dref": shaders.DREF,
    "ImplicitLod": shaders.IMPLICIT_LOD,
    "Proj": shaders.PROJECTED,
    "Sparse": shaders.SPARSE,
    "CooperativeMatrix": shaders.AS_MATRIX,
}
_OFFSETS = ImageOperands.ConstOffset | ImageOperands.Offset | ImageOperands.ConstOffsets | ImageOperands.Offsets
_IN_OPERANDS = (
    (ImageOperands.Bias, shaders.BIASED),
    (_OFFSETS, shaders.OFFSET),
    (ImageOperands.SignExtend | ImageOperands.ZeroExtend, shaders.EXTENDED),
)

ACCESSES = {
    opcode: access._replace(uses=USED | access.uses | sum(use for part, use in _IN_NAME.items() if part in name))
    for pattern, access in reversed(_BY_NAME)
    for name, opcode in vars(Op).items()
    if re.fullmatch(pattern, name)
}


def uses_of_image_operands(mask: int) -> int:
    return sum(use for bits, use in _IN_OPERANDS if mask & bits) & 0xFFFF
