"""What a shader gets from each format."""

from typing import NamedTuple

from ..generated.formats import FORMATS
from ..state.shaders import FLOAT, SINT, UINT


class Texel(NamedTuple):
    numeric_type: int
    bits: int  # of its first component
    components: int


TEXELS_OF = {
    number: Texel(
        {"SINT": SINT, "UINT": UINT}.get(described.numeric, FLOAT),
        described.components[0].bits,
        len(described.components),
    )
    for number, described in FORMATS.items()
    if described.components
}
